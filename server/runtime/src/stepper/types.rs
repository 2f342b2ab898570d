//! The stepper as the meet sees it. Its types are closed terms.

use std::hash::{Hash, Hasher};

use seam_core::{Lit, Node, Program, Term};

use super::Stepper;
use crate::limits::HASHED_NODES;
use crate::meet::Types;
use crate::stop::Outcome;

impl Types for Stepper<'_> {
    type Env = ();
    type Key = Alike;

    fn program(&self) -> &Program {
        self.program
    }

    fn unfold(&mut self, term: &Term, _: &()) -> Outcome<(Term, ())> {
        Ok((self.head(term)?, ()))
    }

    fn key(&mut self, term: &Term, _: &()) -> Outcome<Alike> {
        Ok(Alike(term.clone()))
    }
}

/// A term that equals those of its size that are the [same](Term::same).
pub(super) struct Alike(Term);

impl PartialEq for Alike {
    fn eq(&self, other: &Alike) -> bool {
        self.0.size() == other.0.size() && self.0.same(&other.0)
    }
}

impl Eq for Alike {}

impl Hash for Alike {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.size().hash(state);
        let mut pending = vec![&self.0];
        for _ in 0..HASHED_NODES {
            let Some(mut term) = pending.pop() else { break };
            while let Node::Again(inner) = term.node() {
                term = inner;
            }
            match term.node() {
                Node::Lit(Lit::Int(n)) => n.hash(state),
                Node::Lit(Lit::Str(text)) => text.hash(state),
                Node::Global(global) => global.hash(state),
                node => node.for_each_child(&mut |child| pending.push(child)),
            }
        }
    }
}
