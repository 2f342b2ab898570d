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

/// An operand of an expression, by shared or by mutable reference.
macro_rules! operand_of {
    ($node:expr, $index:expr, $get:ident) => {
        match ($node, $index) {
            (Node::App { function: first, .. } | Node::Pair(first, _), 0) => Some(first),
            (Node::App { argument: second, .. } | Node::Pair(_, second), 1) => Some(second),
            (Node::Let { value, .. } | Node::Field { value, .. } | Node::Cast { value, .. }, 0) => {
                Some(value)
            }
            (Node::If { condition: test, .. } | Node::And(test, _) | Node::Or(test, _), 0) => {
                Some(test)
            }
            (Node::Match { scrutinee: value, .. } | Node::Again(value), 0) => Some(value),
            (Node::Prim { operands: all, .. } | Node::Construct { fields: all, .. }, index) => {
                all.$get(index)
            }
            _ => None,
        }
    };
}

/// What can be evaluated before the term, from the left. A type's operands are its parts.
pub(super) fn operand(term: &Term, index: usize) -> Option<&Term> {
    operand_of!(term.node(), index, get).or_else(|| Some(term.parts().get(index)?.ty))
}

pub(super) fn with_operand(term: &Term, index: usize, new: Term) -> Term {
    if operand(term, index).is_some_and(|old| old.is(&new)) {
        return term.clone();
    }
    if term.is_type_former() {
        let mut parts: Vec<Term> = term.parts().iter().map(|part| part.ty.clone()).collect();
        parts[index] = new;
        return term.with_parts(&parts);
    }
    let mut node = term.node().clone();
    *operand_of!(&mut node, index, get_mut).expect("the term has this operand") = new;
    Term::new(node)
}
