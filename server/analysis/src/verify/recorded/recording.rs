//! What to record of a cast that failed in a run.

use seam_core::{Printer, Var};

use super::{format2, text_of};
use crate::base::{Binding, Counterexample, Failure, Item};
use crate::elaborate::Written;
use crate::verify::Verifier;

pub(crate) struct Entry {
    pub(crate) counterexample: Counterexample,
    /// Whether one of the project's counterexamples refutes the cast already.
    pub(crate) is_known: bool,
    /// The project's items on which the obligation depends.
    pub(crate) mentioned: Vec<Item>,
}

impl Verifier<'_> {
    /// Nothing unless the failure shows that an obligation is false.
    pub(crate) fn entry_for(&mut self, failure: &Failure) -> Option<Entry> {
        let cast = self.checked.casts.iter().find(|cast| cast.site == failure.site)?;
        let is_asked_for = matches!(cast.written, Written::Forced | Written::Form);
        let is_obligation = !is_asked_for && !cast.consistency.blames.includes(failure.party);
        if !is_obligation || !self.apart(|this| this.unproved(cast).parties.includes(failure.party))
        {
            return None;
        }
        let keys = format2::keys(self, cast);
        let mut wanted = self.named(cast);
        wanted.extend(&keys.inputs);
        wanted.sort_by_key(|var| var.id);
        wanted.dedup();
        let binding = |var: Var| {
            let slot = keys.obligation.slot_of(var)?;
            let (_, value) = failure.locals.iter().rfind(|(own, _)| *own == var)?;
            let value = Printer::for_values().print(value);
            Some(Binding { slot, name: var.name.to_string(), value })
        };
        let witness = wanted.into_iter().filter_map(binding).collect();
        Some(Entry {
            is_known: self.recorded(cast).is_some(),
            mentioned: keys.obligation.mentioned,
            counterexample: Counterexample {
                check: keys.check,
                obligation: keys.obligation.hash,
                text: text_of(cast),
                witness,
                value: failure.value.to_owned(),
                party: failure.party,
            },
        })
    }
}
