//! Traces equalities back to the literals that caused them, by the proof forest of Nieuwenhuis
//! and Oliveras.

use batsat::Lit;

use super::{EGraph, Term};
use crate::reason::Reason;

#[derive(Clone, Copy)]
pub(super) enum Cause {
    Given(Reason),
    /// The two terms apply one symbol to equal arguments.
    Congruence,
}

#[derive(Default)]
struct Vertex {
    parent: Option<(Term, Cause)>,
    /// The last walk that passed here.
    walked: u64,
    /// The last explanation that used the edge to the parent.
    used: u64,
}

/// A tree for each class, with an edge for each merge. Later merges never change the path between
/// two terms, so an equality can be explained long after it was found.
#[derive(Default)]
pub(super) struct ProofForest {
    vertices: Vec<Vertex>,
    clock: u64,
}

impl ProofForest {
    pub(super) fn add_term(&mut self) {
        self.vertices.push(Vertex::default());
    }

    /// Makes `from` the root of its tree, and hangs that tree under `to`.
    pub(super) fn link(&mut self, from: Term, to: Term, cause: Cause) {
        // Each edge on the way to the old root is turned round.
        let mut term = from;
        let mut edge = (to, cause);
        while let Some((parent, cause)) = self.vertices[term].parent.replace(edge) {
            edge = (term, cause);
            term = parent;
        }
    }

    pub(super) fn unlink(&mut self, (a, b): (Term, Term)) {
        let child = if self.parent(a) == Some(b) { a } else { b };
        self.vertices[child].parent = None;
    }

    fn parent(&self, term: Term) -> Option<Term> {
        self.vertices[term].parent.map(|(parent, _)| parent)
    }

    /// Climbs from both terms in turn, so that the work is bounded by the path between them.
    fn common_ancestor(&mut self, a: Term, b: Term) -> Term {
        self.clock += 1;
        let (mut current, mut waiting) = (Some(a), Some(b));
        loop {
            let term = current.or_else(|| waiting.take()).expect("equal terms share a tree");
            if std::mem::replace(&mut self.vertices[term].walked, self.clock) == self.clock {
                return term;
            }
            (current, waiting) = (waiting, self.parent(term));
        }
    }
}

impl EGraph {
    /// The true literals from which `reasons` follow.
    pub(crate) fn explain(&mut self, mut reasons: Vec<Reason>) -> Vec<Lit> {
        self.proofs.clock += 1;
        let explanation = self.proofs.clock;
        let mut literals = Vec::new();
        while let Some(reason) = reasons.pop() {
            self.fuel.spend(1);
            match reason {
                Reason::Literal(literal) => literals.push(literal),
                Reason::Equal(a, b) => {
                    let ancestor = self.proofs.common_ancestor(a, b);
                    self.explain_path(a, ancestor, explanation, &mut reasons);
                    self.explain_path(b, ancestor, explanation, &mut reasons);
                }
                Reason::Branch(_) | Reason::Constraint(_) => {
                    unreachable!("arithmetic discharges its own assumptions")
                }
            }
        }
        literals
    }

    fn explain_path(&mut self, mut term: Term, end: Term, explanation: u64, out: &mut Vec<Reason>) {
        while term != end {
            self.fuel.spend(1);
            let vertex = &mut self.proofs.vertices[term];
            let (parent, cause) = vertex.parent.expect("the path ends at an ancestor");
            if std::mem::replace(&mut vertex.used, explanation) != explanation {
                match cause {
                    Cause::Given(reason) => out.push(reason),
                    Cause::Congruence => {
                        let pairs = self.nodes[term].args.iter().zip(&self.nodes[parent].args);
                        out.extend(pairs.map(|(&x, &y)| Reason::Equal(x, y)));
                    }
                }
            }
            term = parent;
        }
    }
}
