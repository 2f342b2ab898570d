//! Numbers for stacks of paired variables, so that a walk can remember a shared term by its
//! address and its scope.

use rustc_hash::FxHashMap;

use crate::Var;

/// Equal stacks have equal numbers, and the empty one has 0.
#[derive(Default)]
pub(crate) struct Scopes {
    stack: Vec<u32>,
    numbers: FxHashMap<(u32, Var, Var), u32>,
}

impl Scopes {
    pub(crate) fn current(&self) -> u32 {
        self.stack.last().copied().unwrap_or(0)
    }

    pub(crate) fn enter(&mut self, a: Var, b: Var) {
        let unused = self.numbers.len() as u32 + 1;
        let number = *self.numbers.entry((self.current(), a, b)).or_insert(unused);
        self.stack.push(number);
    }

    pub(crate) fn leave(&mut self) {
        self.stack.pop();
    }
}
