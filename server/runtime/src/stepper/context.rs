//! Evaluation contexts: the terms around the one that is being reduced.

use seam_core::{Node, Term};

/// Each entry is a term and which of its [operands](operand) is the hole. Outermost first.
#[derive(Default)]
pub(super) struct Context(Vec<(Term, usize)>);

impl Context {
    pub(super) fn enter(&mut self, term: &Term, index: usize) {
        self.0.push((term.clone(), index));
    }

    pub(super) fn leave(&mut self) {
        self.0.pop();
    }

    pub(super) fn around(&self, hole: &Term) -> Term {
        self.0
            .iter()
            .rfold(hole.clone(), |inner, (outer, index)| with_operand(outer, *index, inner))
    }
}

macro_rules! operand_of {
    ($node:expr, $index:expr, $get:ident) => {
        match ($node, $index) {
            (
                Node::App { function: first, .. } | Node::Pair(first, _) | Node::Product(first, _),
                0,
            ) => Some(first),
            (
                Node::App { argument: second, .. }
                | Node::Pair(_, second)
                | Node::Product(_, second),
                1,
            ) => Some(second),
            (Node::Let { value, .. } | Node::Field { value, .. } | Node::Cast { value, .. }, 0) => {
                Some(value)
            }
            (Node::If { condition: test, .. } | Node::And(test, _) | Node::Or(test, _), 0) => {
                Some(test)
            }
            (Node::Match { scrutinee: value, .. } | Node::Again(value), 0) => Some(value),
            (
                Node::Prim { operands: all, .. }
                | Node::Construct { fields: all, .. }
                | Node::Data { args: all, .. },
                index,
            ) => all.$get(index),
            _ => None,
        }
    };
}

/// The parts of a term that can be evaluated before it, from the left.
pub(super) fn operand(term: &Term, index: usize) -> Option<&Term> {
    operand_of!(term.node(), index, get)
}

pub(super) fn with_operand(term: &Term, index: usize, new: Term) -> Term {
    if operand(term, index).is_some_and(|old| old.is(&new)) {
        return term.clone();
    }
    let mut node = term.node().clone();
    if let Some(place) = operand_of!(&mut node, index, get_mut) {
        *place = new;
    }
    Term::new(node)
}
