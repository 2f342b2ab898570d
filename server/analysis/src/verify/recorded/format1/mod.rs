//! Format 1, which is read and no longer written. Its hashes are of elaborated terms, so a change
//! to elaboration can alter them. An entry is therefore also found by its text.

mod fingerprint;
mod library;
mod text;

use self::fingerprint::{Fingerprint, fingerprint};
use super::Relation;
use super::replay::inputs_from;
use crate::base::Counterexample;
use crate::elaborate::Cast;
use crate::verify::Verifier;

/// `text` is that of the cast.
pub(super) fn related<'e>(
    verifier: &Verifier,
    cast: &Cast,
    text: &str,
    entries: &[&'e Counterexample],
) -> Vec<(&'e Counterexample, Relation<'e>)> {
    let mut related = Vec::new();
    if entries.is_empty() {
        return related;
    }
    let own = fingerprint(verifier, cast);
    for &entry in entries {
        if let Some(relation) = own.as_ref().and_then(|own| by_hash(own, entry)) {
            related.push((entry, relation));
        } else if let Some(values) = text::values(cast, text, entry) {
            related.push((entry, Relation::Text { values }));
        }
    }
    related
}

fn by_hash<'e>(own: &Fingerprint, entry: &'e Counterexample) -> Option<Relation<'e>> {
    if entry.check != own.check {
        return None;
    }
    let inputs = inputs_from(entry, own.inputs.iter().map(|slot| (own.vars[*slot], *slot)));
    if entry.obligation != own.obligation {
        return Some(Relation::Check { inputs: inputs? });
    }
    let values = entry.witness.iter();
    let values = values.filter_map(|it| Some((*own.vars.get(it.slot)?, &*it.value))).collect();
    Some(Relation::Obligation { values, inputs })
}
