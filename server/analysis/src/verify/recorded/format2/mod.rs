//! Format 2 knows an obligation by what the user wrote. Variables and the project's definitions are
//! numbered, not named, and the library goes by its names alone.
//!
//! Users' databases hold these hashes, so every word that goes into them is spelled out, and stays
//! as it is. New syntax gets new words; what could be written before must keep its hash.

mod check;
mod definitions;
mod obligation;
mod source;
mod target;

use seam_core::Var;

use self::check::Check;
pub(crate) use self::definitions::{Digest, digest, type_hash};
use self::obligation::Obligation;
use super::Relation;
use super::replay::inputs_from;
use crate::base::Counterexample;
use crate::elaborate::Cast;
use crate::verify::Verifier;

/// An entry's `check` is `2:HASH:SLOTS`, with the slot of each input of the check.
const PREFIX: &str = "2:";

pub(super) fn has_written(entry: &Counterexample) -> bool {
    entry.check.starts_with(PREFIX)
}

/// What a new entry is stored under.
pub(super) struct Keys {
    pub(super) obligation: Obligation,
    pub(super) check: String,
    pub(super) inputs: Vec<Var>,
}

pub(super) fn keys(verifier: &Verifier, cast: &Cast) -> Keys {
    let mut obligation = None;
    if obligation::is_decided_on_the_way(cast) {
        obligation = Obligation::on_the_way(verifier, cast);
    }
    let obligation = obligation.unwrap_or_else(|| Obligation::in_whole_item(verifier, cast));
    if let Some(Check { hash, inputs }) = Check::of(verifier, cast) {
        let slots = inputs.iter().map(|var| Some(obligation.slot_of(*var)?.to_string()));
        if let Some(slots) = slots.collect::<Option<Vec<_>>>() {
            let check = format!("{PREFIX}{hash}:{}", slots.join(","));
            return Keys { obligation, check, inputs };
        }
    }
    // With no hash of its check, an entry refutes only its own obligation.
    Keys { obligation, check: PREFIX.to_owned(), inputs: Vec::new() }
}

pub(super) fn related<'e>(
    verifier: &Verifier,
    cast: &Cast,
    entries: &[&'e Counterexample],
) -> Vec<(&'e Counterexample, Relation<'e>)> {
    if entries.is_empty() {
        return Vec::new();
    }
    // Which of the two an entry has was the choice of the release that wrote it.
    let obligations =
        [Obligation::on_the_way(verifier, cast), Some(Obligation::in_whole_item(verifier, cast))];
    let check = Check::of(verifier, cast);
    let relation = |entry: &'e Counterexample| {
        let Some(own) = obligations.iter().flatten().find(|it| it.hash == entry.obligation) else {
            return Some(Relation::Check { inputs: inputs_elsewhere(check.as_ref()?, entry)? });
        };
        let values = entry.witness.iter();
        let values = values.filter_map(|it| Some((own.var_at(it.slot)?, &*it.value))).collect();
        let inputs = check.as_ref().and_then(|check| {
            let slots = check.inputs.iter().map(|var| Some((*var, own.slot_of(*var)?)));
            inputs_from(entry, slots.collect::<Option<Vec<_>>>()?.into_iter())
        });
        Some(Relation::Obligation { values, inputs })
    };
    entries.iter().filter_map(|entry| Some((*entry, relation(entry)?))).collect()
}

/// The values of the inputs, if the entry is of this check.
fn inputs_elsewhere<'e>(check: &Check, entry: &'e Counterexample) -> Option<super::Values<'e>> {
    let (hash, slots) = entry.check.strip_prefix(PREFIX)?.split_once(':')?;
    if hash != check.hash {
        return None;
    }
    let slots = slots.split_terminator(',').map(|slot| slot.parse().ok());
    let slots: Vec<usize> = slots.collect::<Option<_>>()?;
    if slots.len() != check.inputs.len() {
        return None;
    }
    inputs_from(entry, check.inputs.iter().copied().zip(slots))
}
