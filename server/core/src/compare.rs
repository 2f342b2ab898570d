//! Equality of terms: exact, and up to the names of bound variables (α-equivalence).

use rustc_hash::FxHashSet;

use crate::limits::WORTH_REMEMBERING;
use crate::scopes::Scopes;
use crate::{Arm, Binder, Node, Pattern, Site, Term, Var, grow};

impl Term {
    /// Whether the terms are equal but for names of binders, sites and origins.
    pub fn same(&self, other: &Term) -> bool {
        self.is(other) || Comparison::default().terms(self, other)
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.is(other) || Comparison { exact: true, ..Comparison::default() }.terms(self, other)
    }
}

impl Eq for Term {}

impl PartialEq for Pattern {
    fn eq(&self, other: &Pattern) -> bool {
        Comparison { exact: true, ..Comparison::default() }.patterns(self, other)
    }
}

impl Eq for Pattern {}

#[derive(Default)]
struct Comparison {
    exact: bool,
    /// The pairs of binders in scope, innermost last.
    bound: Vec<(Var, Var)>,
    /// How many of those pairs differ. While none does, equal terms are equal in any scope.
    renamed: usize,
    /// Numbers the states of `bound` from the first pair that differs on. Only large terms use it.
    scopes: Option<Scopes>,
    equal: FxHashSet<(usize, usize, u32)>,
}

impl Comparison {
    fn terms(&mut self, a: &Term, b: &Term) -> bool {
        let scope_free = self.renamed == 0 || a.var_bits() == 0;
        if scope_free && a.is(b) {
            return true;
        }
        let mut key = None;
        if a.size() >= WORTH_REMEMBERING {
            // No smaller term holds a large one, so this starts before any variable is bound.
            let scope = self.scopes.get_or_insert_default().current();
            key = Some((a.address(), b.address(), if scope_free { 0 } else { scope }));
        }
        if key.is_some_and(|key| self.equal.contains(&key)) {
            return true;
        }
        let depth = self.bound.len();
        let equal = grow(|| self.nodes(a, b));
        self.unbind(depth);
        if equal && let Some(key) = key {
            self.equal.insert(key);
        }
        equal
    }

    fn nodes(&mut self, left: &Term, right: &Term) -> bool {
        use Node::*;
        match (left.node(), right.node()) {
            (Again(a), Again(b)) => self.terms(a, b),
            (Again(a), _) => !self.exact && self.terms(a, right),
            (_, Again(b)) => !self.exact && self.terms(left, b),
            (Var(a), Var(b)) if self.renamed == 0 => a == b,
            // The innermost binder of either variable must bind both.
            (Var(a), Var(b)) => match self.bound.iter().rfind(|(x, y)| x == a || y == b) {
                Some(pair) => *pair == (*a, *b),
                None => a == b,
            },
            (Global(a), Global(b)) => a == b,
            (Lit(a), Lit(b)) => a == b,
            (Base(a), Base(b)) => a == b,
            (Unknown(a), Unknown(b)) => !self.exact || a == b,
            (Error, Error) => true,
            (
                Lambda { param: p, implicit: i, body: a },
                Lambda { param: q, implicit: j, body: b },
            )
            | (
                Arrow { param: p, implicit: i, result: a },
                Arrow { param: q, implicit: j, result: b },
            ) => i == j && self.bind(p, q) && self.terms(a, b),
            (Refine { binder: p, predicate: a }, Refine { binder: q, predicate: b }) => {
                self.bind(p, q) && self.terms(a, b)
            }
            (Let { binder: p, value: v, body: a }, Let { binder: q, value: w, body: b }) => {
                self.terms(v, w) && self.bind(p, q) && self.terms(a, b)
            }
            (LetRec { binder: p, value: v, body: a }, LetRec { binder: q, value: w, body: b }) => {
                self.bind(p, q) && self.terms(v, w) && self.terms(a, b)
            }
            (
                App { function: f, argument: a, implicit: i, site: s },
                App { function: g, argument: b, implicit: j, site: t },
            ) => i == j && self.sites(s, t) && self.terms(f, g) && self.terms(a, b),
            (
                If { condition: a, then: b, otherwise: c },
                If { condition: x, then: y, otherwise: z },
            ) => self.terms(a, x) && self.terms(b, y) && self.terms(c, z),
            (And(a, b), And(x, y))
            | (Or(a, b), Or(x, y))
            | (Pair(a, b), Pair(x, y))
            | (Product(a, b), Product(x, y)) => self.terms(a, x) && self.terms(b, y),
            (Prim { prim: p, operands: a, site: s }, Prim { prim: q, operands: b, site: t }) => {
                p == q && self.sites(s, t) && self.each(a, b, Self::terms)
            }
            (Construct { ctor: c, fields: a }, Construct { ctor: d, fields: b }) => {
                c == d && self.each(a, b, Self::terms)
            }
            (Data { data: c, args: a }, Data { data: d, args: b }) => {
                c == d && self.each(a, b, Self::terms)
            }
            (
                Field { value: a, label: l, holders: c, site: s },
                Field { value: b, label: m, holders: d, site: t },
            ) => l == m && (!self.exact || (c, s) == (d, t)) && self.terms(a, b),
            (
                Match { scrutinee: v, arms: a, total: i, site: s },
                Match { scrutinee: w, arms: b, total: j, site: t },
            ) => i == j && self.sites(s, t) && self.terms(v, w) && self.each(a, b, Self::arms),
            (
                Cast { value: a, from: b, to: c, site: s },
                Cast { value: x, from: y, to: z, site: t },
            ) => self.sites(s, t) && self.terms(a, x) && self.terms(b, y) && self.terms(c, z),
            _ => false,
        }
    }

    fn arms(&mut self, a: &Arm, b: &Arm) -> bool {
        let depth = self.bound.len();
        let equal = self.patterns(&a.pattern, &b.pattern)
            && self.each(a.guard.as_slice(), b.guard.as_slice(), Self::terms)
            && self.terms(&a.body, &b.body);
        self.unbind(depth);
        equal
    }

    fn patterns(&mut self, a: &Pattern, b: &Pattern) -> bool {
        use Pattern::*;
        grow(|| match (a, b) {
            (Any, Any) => true,
            (Lit(a), Lit(b)) => a == b,
            (Bind(p, a), Bind(q, b)) => self.bind(p, q) && self.patterns(a, b),
            (Pair(a, b), Pair(x, y)) => self.patterns(a, x) && self.patterns(b, y),
            (
                Declared { ctor: c, fields: a, dynamic: s },
                Declared { ctor: d, fields: b, dynamic: t },
            ) => {
                let alike = s.is_some() == t.is_some() && (!self.exact || s == t);
                c == d && alike && self.each(a, b, Self::patterns)
            }
            (Positional { name: c, fields: a }, Positional { name: d, fields: b }) => {
                c == d && self.each(a, b, Self::patterns)
            }
            (Labelled { name: c, fields: a }, Labelled { name: d, fields: b }) => {
                c == d && self.each(a, b, |this, a, b| a.0 == b.0 && this.patterns(&a.1, &b.1))
            }
            (
                Test { from: a, to: b, site: s, inner: c },
                Test { from: x, to: y, site: t, inner: z },
            ) => self.sites(s, t) && self.terms(a, x) && self.terms(b, y) && self.patterns(c, z),
            _ => false,
        })
    }

    fn each<T>(&mut self, a: &[T], b: &[T], equal: fn(&mut Self, &T, &T) -> bool) -> bool {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| equal(self, a, b))
    }

    fn sites(&self, a: &Site, b: &Site) -> bool {
        !self.exact || a == b
    }

    fn bind(&mut self, a: &Binder, b: &Binder) -> bool {
        let equal = (!self.exact || a.var == b.var) && self.terms(&a.ty, &b.ty);
        self.renamed += usize::from(a.var != b.var);
        self.bound.push((a.var, b.var));
        if self.renamed > 0
            && let Some(scopes) = &mut self.scopes
        {
            scopes.enter(a.var, b.var);
        }
        equal
    }

    fn unbind(&mut self, depth: usize) {
        for (a, b) in self.bound.drain(depth..).rev() {
            if self.renamed > 0
                && let Some(scopes) = &mut self.scopes
            {
                scopes.leave();
            }
            self.renamed -= usize::from(a != b);
        }
    }
}
