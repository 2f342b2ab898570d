//! Free variables, and substitution that avoids capturing them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::WORTH_REMEMBERING;
use crate::scopes::Scopes;
use crate::{Node, Pattern, Rewrite, Term, Var, grow};

impl Term {
    /// The free variables, in the order of their first occurrence.
    pub fn free_vars(&self) -> Vec<Var> {
        let mut search = FreeVars { wanted: !0, ..FreeVars::default() };
        search.visit(self);
        search.found
    }

    pub fn mentions(&self, var: Var) -> bool {
        if self.var_bits() & var.bit() == 0 || self.last_var() < var.id {
            return false;
        }
        let mut search = FreeVars { wanted: var.bit(), ..FreeVars::default() };
        search.visit(self);
        search.found.contains(&var)
    }

    pub fn instantiate(&self, var: Var, value: &Term) -> Term {
        if self.var_bits() & var.bit() == 0 {
            return self.clone();
        }
        self.substitute(&[(var, value.clone())])
    }

    /// Replaces all the variables at once. Of two entries for one variable the later counts.
    pub fn substitute(&self, values: &[(Var, Term)]) -> Term {
        let bits = values.iter().fold(0, |bits, (var, _)| bits | var.bit());
        if self.var_bits() & bits == 0 {
            return self.clone();
        }
        Substitution {
            values,
            bits,
            value_bits: values.iter().fold(0, |bits, (_, value)| bits | value.var_bits()),
            last_var: values
                .iter()
                .map(|(_, value)| value.last_var())
                .fold(self.last_var(), u32::max),
            at_risk: None,
            overrides: Vec::new(),
            entered: Vec::new(),
            scopes: Scopes::default(),
            done: FxHashMap::default(),
        }
        .term(self)
    }
}

#[derive(Default)]
struct FreeVars {
    /// The [bits](Var::bit) of the variables that are looked for.
    wanted: u64,
    /// How many binders of each variable are in scope.
    bound: FxHashMap<Var, u32>,
    found: Vec<Var>,
    listed: FxHashSet<Var>,
    /// The large terms met so far, with the free variables of those that were met again.
    seen: FxHashMap<usize, Option<Vec<Var>>>,
}

impl FreeVars {
    fn visit(&mut self, term: &Term) {
        if term.var_bits() & self.wanted == 0 {
            return;
        }
        if term.size() < WORTH_REMEMBERING {
            return self.descend(term);
        }
        // A shared term may stand under other binders each time, so it is searched on its own.
        let own = match self.seen.get(&term.address()) {
            Some(Some(own)) => own.clone(),
            Some(None) => self.search_apart(term),
            None => {
                self.seen.insert(term.address(), None);
                return self.descend(term);
            }
        };
        for var in own {
            self.note(var);
        }
    }

    fn search_apart(&mut self, term: &Term) -> Vec<Var> {
        let seen = std::mem::take(&mut self.seen);
        let mut search = FreeVars { wanted: self.wanted, seen, ..FreeVars::default() };
        search.descend(term);
        self.seen = search.seen;
        self.seen.insert(term.address(), Some(search.found.clone()));
        search.found
    }

    fn note(&mut self, var: Var) {
        if self.bound.get(&var).is_none_or(|count| *count == 0) && self.listed.insert(var) {
            self.found.push(var);
        }
    }

    fn descend(&mut self, term: &Term) {
        grow(|| match term.node() {
            Node::Var(var) => self.note(*var),
            Node::Lambda { param: binder, body, .. }
            | Node::Arrow { param: binder, result: body, .. }
            | Node::Refine { binder, predicate: body } => {
                self.visit(&binder.ty);
                self.under(binder.var, &[body]);
            }
            Node::Let { binder, value, body } => {
                self.visit(&binder.ty);
                self.visit(value);
                self.under(binder.var, &[body]);
            }
            Node::LetRec { binder, value, body } => {
                self.visit(&binder.ty);
                self.under(binder.var, &[value, body]);
            }
            Node::Match { scrutinee, arms, .. } => {
                self.visit(scrutinee);
                for arm in arms {
                    arm.pattern.walk(&mut |pattern| match pattern {
                        Pattern::Bind(binder, _) => {
                            self.visit(&binder.ty);
                            self.count_binder(binder.var, 1);
                        }
                        Pattern::Test { from, to, .. } => {
                            self.visit(from);
                            self.visit(to);
                        }
                        _ => {}
                    });
                    if let Some(guard) = &arm.guard {
                        self.visit(guard);
                    }
                    self.visit(&arm.body);
                    for binder in arm.pattern.binders() {
                        self.count_binder(binder.var, -1);
                    }
                }
            }
            node => node.for_each_child(&mut |child| self.visit(child)),
        });
    }

    fn under(&mut self, var: Var, terms: &[&Term]) {
        self.count_binder(var, 1);
        for term in terms {
            self.visit(term);
        }
        self.count_binder(var, -1);
    }

    fn count_binder(&mut self, var: Var, change: i32) {
        if var.bit() & self.wanted != 0 && var.id != 0 {
            let count = self.bound.entry(var).or_default();
            *count = count.wrapping_add_signed(change);
        }
    }
}

struct Substitution<'a> {
    values: &'a [(Var, Term)],
    /// Covers the variables of `values` and `overrides`.
    bits: u64,
    value_bits: u64,
    last_var: u32,
    /// The free variables of `values`, which a binder could capture. Computed when first needed.
    at_risk: Option<FxHashSet<Var>>,
    /// Binders in scope that hide an entry of `values` or had to be renamed.
    overrides: Vec<(Var, Var)>,
    /// For each binder in scope, whether it has an override.
    entered: Vec<bool>,
    /// Numbers the states of `overrides`.
    scopes: Scopes,
    done: FxHashMap<(usize, u32), Term>,
}

impl Substitution<'_> {
    fn would_capture(&mut self, var: Var) -> bool {
        let values = self.values;
        let free = || values.iter().flat_map(|(_, value)| value.free_vars()).collect();
        self.value_bits & var.bit() != 0 && self.at_risk.get_or_insert_with(free).contains(&var)
    }
}

impl Rewrite for Substitution<'_> {
    fn term(&mut self, term: &Term) -> Term {
        if term.var_bits() & self.bits == 0 {
            return term.clone();
        }
        if let Node::Var(var) = term.node() {
            if let Some((_, renamed)) = self.overrides.iter().rfind(|(old, _)| old == var) {
                return Term::var(*renamed);
            }
            let value = self.values.iter().rfind(|(old, _)| old == var);
            return value.map_or(term, |(_, value)| value).clone();
        }
        if term.size() < WORTH_REMEMBERING {
            return grow(|| Term::new(term.node().rewrite(self)));
        }
        let key = (term.address(), self.scopes.current());
        if let Some(known) = self.done.get(&key) {
            return known.clone();
        }
        let result = grow(|| Term::new(term.node().rewrite(self)));
        self.done.insert(key, result.clone());
        result
    }

    fn enter(&mut self, var: Var) -> Var {
        // An unused binder may have an id above `last_var`, which a renamed variable could take.
        let is_taken = self.overrides.iter().any(|(old, new)| *new == var && *old != var);
        let capture = self.would_capture(var) || is_taken;
        let mut renamed = var;
        if capture {
            self.last_var += 1;
            renamed.id = self.last_var;
        }
        let overrides = capture
            || (self.bits & var.bit() != 0
                && (self.values.iter().any(|(old, _)| *old == var)
                    || self.overrides.iter().any(|(old, _)| *old == var)));
        if overrides {
            self.bits |= var.bit();
            self.overrides.push((var, renamed));
            self.scopes.enter(var, renamed);
        }
        self.entered.push(overrides);
        renamed
    }

    fn leave(&mut self, count: usize) {
        for _ in 0..count {
            let has_override = self.entered.pop().expect("each scope that ends was entered");
            if has_override {
                self.overrides.pop();
                self.scopes.leave();
            }
        }
    }
}
