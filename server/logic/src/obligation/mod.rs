//! What has to hold for a cast never to fail.
//!
//! `decompose` turns a cast into an [`Obligation`]: a tree of goals, each with its binders and facts
//! and the party that answers for it. It asks for no proof of any goal. `discharge` then proves the
//! tree, and reports what is left.

mod computation;
mod decompose;
mod discharge;
mod induction;
mod instance;

use seam_core::{Blames, Party, Term, Var};

use self::decompose::Rules;
use crate::context::Context;
use crate::prove::{Effort, Hints};
use crate::reasoner::Reasoner;
use crate::types::Consistency;

/// `Γ ⊢ subject : from <: to`
#[derive(Clone)]
struct Subtyping {
    context: Context,
    /// Names the value, so that what is known of it helps.
    subject: Var,
    from: Term,
    to: Term,
    party: Party,
    /// The named types within whose unfoldings this stands, outermost first.
    unfoldings: Vec<Unfolding>,
    /// It comes from a call at other types, and no cast runs for it.
    is_hypothetical: bool,
}

#[derive(Clone)]
struct Unfolding {
    from: Term,
    to: Term,
    party: Party,
    /// It is being shown for all values of `from`, so it may be assumed within itself.
    is_for_all_values: bool,
}

enum Obligation {
    /// The claim is true.
    Holds {
        context: Context,
        claim: Term,
        party: Party,
    },
    /// The two terms of each pair have one value.
    Identical {
        context: Context,
        pairs: Vec<[Term; 2]>,
        party: Party,
    },
    /// One use of a subtyping rule.
    Subtype {
        context: Context,
        party: Party,
        consistency: Consistency,
        premises: Box<Obligation>,
        /// The terms that computing the target type evaluates, which must all return. Nothing if
        /// they are too many.
        evaluates: Option<Vec<Term>>,
    },
    All(Vec<Obligation>),
    /// The second counts only if the first cannot be shown.
    Either(Box<[Obligation; 2]>),
    /// It cannot be taken apart, so it holds only in code that is never reached.
    OnlyIfUnreachable(Subtyping),
    /// A limit was reached.
    Unknown(Subtyping),
    /// A fallback, which is taken apart only if it is needed.
    Deferred(Fallback, Subtyping),
    /// Two instances of one data type, whose hypothesis is found together with its proof.
    Induction(Subtyping),
}

#[derive(Clone, Copy)]
enum Fallback {
    ByTypes,
    ByUnfolding,
}

impl Obligation {
    const TRUE: Obligation = Obligation::All(Vec::new());

    fn or(self, otherwise: Obligation) -> Obligation {
        Obligation::Either(Box::new([self, otherwise]))
    }
}

impl Subtyping {
    /// A premise for which the same party answers.
    fn premise(&self, context: &Context, subject: Var, from: Term, to: Term) -> Subtyping {
        Subtyping {
            context: context.clone(),
            subject,
            from,
            to,
            unfoldings: self.unfoldings.clone(),
            ..*self
        }
    }

    /// The same value at other types.
    fn between(&self, from: &Term, to: &Term) -> Subtyping {
        self.premise(&self.context, self.subject, from.clone(), to.clone())
    }
}

/// What is left of an obligation.
#[derive(Default)]
pub struct Unproved {
    /// Who answers for the goals and parts that were not proved.
    pub parties: Blames,
    pub goals: Vec<Goal>,
    /// Values that may lead to a part that could not be taken apart.
    pub leads: Vec<Hints>,
    /// Who can be blamed for a change of precision in some part. Comparing the whole types may not
    /// have got to that part.
    pub blames: Blames,
    /// Whether some part changes precision.
    pub changes_precision: bool,
}

impl Unproved {
    /// Whether no one can be blamed.
    pub fn is_empty(&self) -> bool {
        self.parties.is_empty() && self.blames.is_empty()
    }
}

pub struct Goal {
    pub context: Context,
    pub claim: Term,
    /// Values with which the claim may be false.
    pub hints: Hints,
}

impl Reasoner<'_> {
    /// Proves what it can of a cast of `value`.
    pub fn verify_cast(
        &mut self,
        context: &Context,
        value: &Term,
        [from, to]: [&Term; 2],
        effort: Effort,
    ) -> Unproved {
        let mut rules = Rules::new(self);
        let mut context = context.clone();
        let subject = rules.define(&mut context, from, value.clone());
        let obligation = rules.subtype(Subtyping {
            context,
            subject,
            from: from.clone(),
            to: to.clone(),
            party: Party::Expression,
            unfoldings: Vec::new(),
            is_hypothetical: false,
        });
        discharge::discharge(rules, obligation, effort)
    }
}
