//! What checking an item gives.

use std::sync::Arc;

use seam_core::{DataDecl, Node, Pattern, Site, Term, Var};
use seam_logic::{Consistency, Context, Variables};
use seam_syntax::TextRange;

use super::{Expected, Sight};
use crate::base::Finding;

pub(crate) struct Checked {
    pub(crate) ty: Term,
    pub(crate) term: Term,
    pub(crate) data: Option<Arc<DataDecl>>,
    pub(crate) casts: Vec<Cast>,
    pub(crate) partial_matches: Vec<PartialMatch>,
    pub(crate) findings: Vec<Finding>,
    /// The variable that each local became.
    pub(crate) binders: Vec<Option<Var>>,
    pub(crate) local_types: Vec<Option<Term>>,
    pub(crate) vars: Variables,
    pub(crate) sight: Sight,
    /// [`Self::lightened`] has found that its verdicts need no proof and no search.
    pub(crate) is_plain: bool,
}

impl Checked {
    /// Drops the facts, the variables and the types of locals if no verdict needs them, as in most untyped code.
    pub(crate) fn lightened(mut self) -> Checked {
        self.is_plain = self.partial_matches.is_empty()
            && self.casts.iter().all(|cast| cast.is_plain(&self.vars));
        if self.is_plain {
            self.casts.iter_mut().for_each(|cast| cast.context = Context::default());
            self.casts.shrink_to_fit();
            self.local_types = Vec::new();
            self.vars = Variables::default();
        }
        self
    }
}

pub(crate) struct Cast {
    pub(crate) site: Site,
    pub(crate) value: Term,
    /// It keeps its empty types, so that `[]` does not count as having an unknown type.
    pub(crate) from: Term,
    pub(crate) to: Expected,
    pub(crate) consistency: Consistency,
    pub(crate) written: Written,
    pub(crate) context: Context,
    pub(crate) stands_in: Surroundings,
}

/// What an expression is part of, which decides when it runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Surroundings {
    Term,
    /// The form of a type. An eager cast computes that of a function's result before any call.
    Type,
    /// A refinement's condition or an index, which runs only when a value is checked.
    Condition,
}

/// How a cast appears in the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Written {
    Implicit,
    Annotation,
    /// With `cast` or `unbox`, so it is never rejected.
    Forced,
    /// A pattern or a constructor makes it. It fails only later, by a check on a function.
    Form,
}

impl Cast {
    /// Whether its two types say all that there is to say of it.
    fn is_plain(&self, vars: &Variables) -> bool {
        let is_opaque = match self.value.node() {
            Node::Var(var) => vars.value(*var).is_none(),
            node => matches!(node, Node::App { .. } | Node::Field { .. } | Node::Prim { .. }),
        };
        !self.consistency.needs_proof
            && (self.consistency.blames.is_empty() || (is_opaque && self.from.is_unknown()))
    }

    pub(crate) fn is_explicit(&self) -> bool {
        self.written != Written::Implicit
    }
}

/// A `match` whose patterns leave something out, which may yet be impossible.
pub(crate) struct PartialMatch {
    pub(crate) site: Site,
    pub(crate) range: TextRange,
    /// What is known once no case has fitted.
    pub(crate) context: Context,
    pub(crate) scrutinee: Var,
    /// The cases that have to be there, as text and as patterns.
    pub(crate) missing: Vec<(String, Pattern)>,
}
