//! Why a theory holds a fact, and why it stops.

use batsat::Lit;

use crate::egraph::Term;
use crate::fuel::OutOfFuel;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    /// The SAT solver made this literal true.
    Literal(Lit),
    /// The e-graph merged these terms, and can say why.
    Equal(Term, Term),
    /// Branch and bound assumed it at this depth. Never leaves that search.
    Branch(usize),
    /// It is the constraint with this index in the Omega test. Never leaves that test.
    Constraint(usize),
}

#[derive(Debug)]
pub(crate) enum Stop {
    /// These facts cannot all hold.
    Conflict(Vec<Reason>),
    OutOfFuel,
}

impl From<OutOfFuel> for Stop {
    fn from(_: OutOfFuel) -> Self {
        Stop::OutOfFuel
    }
}

/// A literal that follows from two facts, which may be the same one.
pub(crate) struct Implied {
    pub(crate) literal: Lit,
    pub(crate) because: [Reason; 2],
}
