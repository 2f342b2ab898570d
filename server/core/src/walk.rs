//! Visiting and rebuilding the children of a term.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::WORTH_REMEMBERING;
use crate::{Arm, Binder, Node, Pattern, Term, Var, grow};

/// A transformation that follows the scopes of variables.
pub trait Rewrite {
    fn term(&mut self, term: &Term) -> Term;

    /// Brings a variable into scope, and returns the one to bind in its place.
    fn enter(&mut self, var: Var) -> Var {
        var
    }

    /// Ends the scopes of the `count` variables that were entered last.
    fn leave(&mut self, _count: usize) {}
}

impl Node {
    /// Calls `visit` on each direct subterm, types included.
    pub fn for_each_child<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        match self {
            Node::Var(_) | Node::Global(_) | Node::Lit(_) => {}
            Node::Base(_) | Node::Unknown(_) | Node::Error => {}
            Node::Lambda { param: binder, body, .. }
            | Node::Arrow { param: binder, result: body, .. }
            | Node::Refine { binder, predicate: body } => {
                visit(&binder.ty);
                visit(body);
            }
            Node::Let { binder, value, body } | Node::LetRec { binder, value, body } => {
                visit(&binder.ty);
                visit(value);
                visit(body);
            }
            Node::App { function: a, argument: b, .. }
            | Node::And(a, b)
            | Node::Or(a, b)
            | Node::Pair(a, b)
            | Node::Product(a, b) => {
                visit(a);
                visit(b);
            }
            Node::If { condition: a, then: b, otherwise: c }
            | Node::Cast { value: a, from: b, to: c, .. } => {
                visit(a);
                visit(b);
                visit(c);
            }
            Node::Prim { operands: terms, .. }
            | Node::Construct { fields: terms, .. }
            | Node::Data { args: terms, .. } => terms.iter().for_each(visit),
            Node::Field { value, .. } | Node::Again(value) => visit(value),
            Node::Match { scrutinee, arms, .. } => {
                visit(scrutinee);
                for arm in arms {
                    arm.pattern.walk(&mut |pattern| match pattern {
                        Pattern::Bind(binder, _) => visit(&binder.ty),
                        Pattern::Test { from, to, .. } => {
                            visit(from);
                            visit(to);
                        }
                        _ => {}
                    });
                    if let Some(guard) = &arm.guard {
                        visit(guard);
                    }
                    visit(&arm.body);
                }
            }
        }
    }

    /// The same node with each child rewritten.
    pub fn rewrite(&self, with: &mut impl Rewrite) -> Node {
        match self {
            Node::Var(_) | Node::Global(_) | Node::Lit(_) => self.clone(),
            Node::Base(_) | Node::Unknown(_) | Node::Error => self.clone(),
            Node::Lambda { param, implicit, body } => {
                let (param, body) = under(with, param, body);
                Node::Lambda { param, implicit: *implicit, body }
            }
            Node::Arrow { param, implicit, result } => {
                let (param, result) = under(with, param, result);
                Node::Arrow { param, implicit: *implicit, result }
            }
            Node::Refine { binder, predicate } => {
                let (binder, predicate) = under(with, binder, predicate);
                Node::Refine { binder, predicate }
            }
            Node::Let { binder, value, body } => {
                let value = with.term(value);
                let (binder, body) = under(with, binder, body);
                Node::Let { binder, value, body }
            }
            Node::LetRec { binder, value, body } => {
                let binder = enter(with, binder);
                let value = with.term(value);
                let body = with.term(body);
                with.leave(1);
                Node::LetRec { binder, value, body }
            }
            Node::App { function, argument, implicit, site } => Node::App {
                function: with.term(function),
                argument: with.term(argument),
                implicit: *implicit,
                site: *site,
            },
            Node::If { condition, then, otherwise } => Node::If {
                condition: with.term(condition),
                then: with.term(then),
                otherwise: with.term(otherwise),
            },
            Node::And(a, b) => Node::And(with.term(a), with.term(b)),
            Node::Or(a, b) => Node::Or(with.term(a), with.term(b)),
            Node::Pair(a, b) => Node::Pair(with.term(a), with.term(b)),
            Node::Product(a, b) => Node::Product(with.term(a), with.term(b)),
            Node::Prim { prim, operands, site } => {
                Node::Prim { prim: *prim, operands: all(with, operands), site: *site }
            }
            Node::Construct { ctor, fields } => {
                Node::Construct { ctor: ctor.clone(), fields: all(with, fields) }
            }
            Node::Data { data, args } => Node::Data { data: *data, args: all(with, args) },
            Node::Field { value, label, holders, site } => Node::Field {
                value: with.term(value),
                label: *label,
                holders: holders.clone(),
                site: *site,
            },
            Node::Match { scrutinee, arms, total, site } => Node::Match {
                scrutinee: with.term(scrutinee),
                arms: arms.iter().map(|arm| rewrite_arm(with, arm)).collect(),
                total: *total,
                site: *site,
            },
            Node::Cast { value, from, to, site } => Node::Cast {
                value: with.term(value),
                from: with.term(from),
                to: with.term(to),
                site: *site,
            },
            Node::Again(value) => Node::Again(with.term(value)),
        }
    }
}

fn all(with: &mut impl Rewrite, terms: &[Term]) -> Vec<Term> {
    terms.iter().map(|term| with.term(term)).collect()
}

fn enter(with: &mut impl Rewrite, binder: &Binder) -> Binder {
    let ty = with.term(&binder.ty);
    Binder { var: with.enter(binder.var), ty }
}

fn under(with: &mut impl Rewrite, binder: &Binder, body: &Term) -> (Binder, Term) {
    let rewritten = (enter(with, binder), with.term(body));
    with.leave(1);
    rewritten
}

fn rewrite_arm(with: &mut impl Rewrite, arm: &Arm) -> Arm {
    let pattern = arm.pattern.rewrite(with);
    let guard = arm.guard.as_ref().map(|guard| with.term(guard));
    let body = with.term(&arm.body);
    with.leave(pattern.binders().len());
    Arm { pattern, guard, body }
}

impl Pattern {
    /// The same pattern with its types rewritten. Its variables are left in scope.
    pub fn rewrite(&self, with: &mut impl Rewrite) -> Pattern {
        grow(|| match self {
            Pattern::Any | Pattern::Lit(_) => self.clone(),
            Pattern::Bind(binder, inner) => {
                Pattern::Bind(enter(with, binder), Box::new(inner.rewrite(with)))
            }
            Pattern::Pair(a, b) => {
                Pattern::Pair(Box::new(a.rewrite(with)), Box::new(b.rewrite(with)))
            }
            Pattern::Declared { ctor, fields, dynamic } => Pattern::Declared {
                ctor: ctor.clone(),
                fields: fields.iter().map(|field| field.rewrite(with)).collect(),
                dynamic: *dynamic,
            },
            Pattern::Positional { name, fields } => Pattern::Positional {
                name: *name,
                fields: fields.iter().map(|field| field.rewrite(with)).collect(),
            },
            Pattern::Labelled { name, fields } => Pattern::Labelled {
                name: *name,
                fields: fields.iter().map(|(label, field)| (*label, field.rewrite(with))).collect(),
            },
            Pattern::Test { from, to, site, inner } => Pattern::Test {
                from: with.term(from),
                to: with.term(to),
                site: *site,
                inner: Box::new(inner.rewrite(with)),
            },
        })
    }
}

impl Term {
    /// Calls `visit` on this term and, wherever it returns true, on the children. A large term
    /// that is shared is visited once.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term) -> bool) {
        let mut pending = vec![self];
        let mut seen = FxHashSet::default();
        while let Some(term) = pending.pop() {
            let repeated = term.size() >= WORTH_REMEMBERING && !seen.insert(term.address());
            if !repeated && visit(term) {
                let first = pending.len();
                term.node().for_each_child(&mut |child| pending.push(child));
                // So that the leftmost child is popped first.
                pending[first..].reverse();
            }
        }
    }

    /// Whether `is_wanted` is true of this term or of any inside it.
    #[doc(hidden)]
    pub fn contains(&self, is_wanted: impl Fn(&Term) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |part| {
            found = found || is_wanted(part);
            !found
        });
        found
    }

    /// Rebuilds the term, putting in what `replace` returns and descending where it returns
    /// nothing. It pays no heed to scopes.
    pub fn replace(&self, replace: &mut impl FnMut(&Term) -> Option<Term>) -> Term {
        struct Replace<'a, F> {
            replace: &'a mut F,
            done: FxHashMap<usize, Term>,
        }
        impl<F: FnMut(&Term) -> Option<Term>> Rewrite for Replace<'_, F> {
            fn term(&mut self, term: &Term) -> Term {
                let large = term.size() >= WORTH_REMEMBERING;
                if large && let Some(known) = self.done.get(&term.address()) {
                    return known.clone();
                }
                let result = match (self.replace)(term) {
                    Some(replacement) => replacement,
                    None if term.size() == 1 => term.clone(),
                    None => grow(|| Term::new(term.node().rewrite(self))),
                };
                if large {
                    self.done.insert(term.address(), result.clone());
                }
                result
            }
        }
        Replace { replace, done: FxHashMap::default() }.term(self)
    }
}
