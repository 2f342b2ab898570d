//! Chooses names for variables so that no two are confused.

use rustc_hash::FxHashMap;

use crate::limits::SEARCHED_SCOPE;
use crate::{Global, Node, Term, Var};

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Var(Var),
    Global(Global),
}

#[derive(Default)]
pub(super) struct Names {
    /// Innermost last.
    of_var: FxHashMap<Var, Vec<String>>,
    owners: FxHashMap<String, Vec<Owner>>,
    bound: Vec<Var>,
    numbered: usize,
}

impl Names {
    /// Sets aside the names that `term` takes from outside.
    pub(super) fn reserve(&mut self, term: &Term) {
        if term.var_bits() == 0 {
            return;
        }
        for var in term.free_vars() {
            self.free(var);
        }
        term.walk(&mut |part| {
            if let Node::Global(global) | Node::Data { data: global, .. } = part.node() {
                let owner = || vec![Owner::Global(*global)];
                self.owners.entry(global.name.to_string()).or_insert_with(owner);
            }
            true
        });
    }

    pub(super) fn free(&mut self, var: Var) -> &str {
        if self.of_var.get(&var).is_none_or(Vec::is_empty) {
            let name = self.first(var, |_| false);
            self.record(var, name);
        }
        self.of_var[&var].last().expect("the variable was just named")
    }

    /// A name for a binder that hides nothing that `scope` needs.
    pub(super) fn choose(&mut self, var: Var, scope: &[&Term]) -> String {
        if var.name == "_" && !scope.iter().any(|term| var.id != 0 && term.mentions(var)) {
            return "_".to_owned();
        }
        let needs = |term: &Term, owner| match owner {
            _ if term.size() > SEARCHED_SCOPE => true,
            Owner::Var(other) => other != var && term.mentions(other),
            Owner::Global(global) => mentions_global(term, global),
        };
        self.first(var, |owner| !scope.iter().any(|term| needs(term, owner)))
    }

    /// The first of `x`, `x'`, `x''`, `x'3`, … that is unused, or whose owner may be hidden.
    fn first(&mut self, var: Var, may_hide: impl Fn(Owner) -> bool) -> String {
        let stem = if var.name == "_" { "x" } else { &var.name };
        for primes in 0.. {
            let name = if primes < 3 {
                format!("{stem}{}", "'".repeat(primes))
            } else {
                self.numbered += 1;
                format!("{stem}'{}", self.numbered + 2)
            };
            let owner = self.owners.get(&name).and_then(|owners| owners.last());
            if owner.is_none_or(|owner| may_hide(*owner)) {
                return name;
            }
        }
        unreachable!("the numbered names never run out")
    }

    fn record(&mut self, var: Var, name: String) {
        self.owners.entry(name.clone()).or_default().push(Owner::Var(var));
        self.of_var.entry(var).or_default().push(name);
    }

    pub(super) fn bind(&mut self, var: Var, name: String) {
        self.record(var, name);
        self.bound.push(var);
    }

    /// Ends the scopes of the `count` variables that were bound last.
    pub(super) fn unbind(&mut self, count: usize) {
        for _ in 0..count {
            let name = self.bound.pop().and_then(|var| self.of_var.get_mut(&var)?.pop());
            if let Some(owners) = name.and_then(|name| self.owners.get_mut(&name)) {
                owners.pop();
            }
        }
    }
}

fn mentions_global(term: &Term, global: Global) -> bool {
    term.contains(|part| match part.node() {
        Node::Global(own) | Node::Data { data: own, .. } => *own == global,
        _ => false,
    })
}
