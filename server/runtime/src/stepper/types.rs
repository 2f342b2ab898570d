//! The stepper as the meet sees it. Its types are closed terms.

use std::hash::{Hash, Hasher};

use seam_core::{Lit, Node, Program, Term};

use super::Stepper;
use crate::limits::HASHED_NODES;
use crate::meet::Types;
use crate::stop::Outcome;

impl Types for Stepper<'_> {
    type Env = ();
    type Key = AlphaKey;

    fn program(&self) -> &Program {
        self.program
    }

    fn unfold(&mut self, term: &Term, _: &()) -> Outcome<(Term, ())> {
        Ok((self.whnf(term)?, ()))
    }

    fn key(&mut self, term: &Term, _: &()) -> Outcome<AlphaKey> {
        Ok(AlphaKey(term.clone()))
    }
}

/// A term that equals those of its size that are the [same](Term::same).
pub(super) struct AlphaKey(Term);

impl PartialEq for AlphaKey {
    fn eq(&self, other: &AlphaKey) -> bool {
        self.0.size() == other.0.size() && self.0.same(&other.0)
    }
}

impl Eq for AlphaKey {}

impl Hash for AlphaKey {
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
