//! What a failed run leaves behind.

use seam_core::{Party, Site, Term, Var};

/// An undecided obligation that failed in a run, and the values with which it did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// A key for the value that was cast, the type, and the definitions that they mention.
    pub check: String,
    /// A hash of that and of all that happens on the way to it.
    pub obligation: String,
    /// The obligation as it was written, for people.
    pub text: String,
    pub witness: Vec<Binding>,
    /// The value, or the part of it, that failed.
    pub value: String,
    pub party: Party,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    /// Which variable of the obligation it is, whatever that is called.
    pub slot: usize,
    pub name: String,
    pub value: String,
}

/// What a run reports of a cast that failed.
pub struct Failure<'a> {
    pub site: Site,
    pub party: Party,
    /// The part of the value that is at fault.
    pub value: &'a str,
    pub locals: &'a [(Var, Term)],
}

impl Counterexample {
    /// A short name by which people can refer to it.
    pub fn id(&self) -> &str {
        self.obligation.get(..8).unwrap_or(&self.obligation)
    }

    pub(crate) fn value_at(&self, slot: usize) -> Option<&str> {
        let binding = self.witness.iter().find(|binding| binding.slot == slot)?;
        Some(&binding.value)
    }
}
