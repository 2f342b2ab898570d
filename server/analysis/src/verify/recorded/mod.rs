//! Counterexamples that runs have found.
//!
//! One refutes an obligation that is the same as the one that failed. It also refutes the same check
//! in other surroundings, if evaluation reaches that check with the recorded values.

mod format1;
mod format2;
mod hash;
mod recording;
mod replay;
mod semantics;
mod values;

use std::cmp::Reverse;

use seam_core::{Node, Printer, Term, Var};

pub(crate) use self::format2::{Digest, digest, type_hash};
use super::Verifier;
use super::witness::Witness;
use crate::base::Counterexample;
use crate::elaborate::Cast;

/// A longer list in a counterexample refutes only the very obligation that failed.
const LONGEST_REPLAYED: usize = 1_000;

/// The bytes of a value, and of a type, that an entry shows. Format 1 entries are found by them.
const TEXT_BYTES: usize = 200;

/// Variables of the cast in hand, with the values that an entry has for them.
type Values<'e> = Vec<(Var, &'e str)>;

/// What an entry has to do with the cast in hand.
enum Relation<'e> {
    /// It is this very obligation. `inputs` decide its outcome, and are absent if one has no value.
    Obligation { values: Values<'e>, inputs: Option<Values<'e>> },
    /// It is the same check in other surroundings.
    Check { inputs: Values<'e> },
    /// It reads the same, which shows nothing until evaluation finds it false.
    Text { values: Values<'e> },
}

impl Verifier<'_> {
    /// A witness from the project's counterexamples, and the ID of the one that gave it.
    pub(super) fn recorded(&self, cast: &Cast) -> Option<(Witness, String)> {
        let all = self.source.item.home(self.db).module.counterexamples(self.db);
        if all.is_empty() {
            return None;
        }
        let text = text_of(cast);
        let (newer, older): (Vec<_>, Vec<_>) = all.iter().partition(|it| format2::has_written(it));
        let mut related = format2::related(self, cast, &newer);
        related.extend(format1::related(self, cast, &text, &older));
        // Of several, the one that most likely failed at this very place is named.
        related.sort_by_cached_key(|(entry, relation)| {
            let is_exact = matches!(relation, Relation::Obligation { .. });
            Reverse((is_exact, entry.text == text, self.namesakes(cast, entry).len()))
        });
        related.into_iter().find_map(|(entry, relation)| {
            Some((self.witness_from(cast, entry, relation)?, entry.id().to_owned()))
        })
    }

    fn witness_from(
        &self,
        cast: &Cast,
        entry: &Counterexample,
        relation: Relation,
    ) -> Option<Witness> {
        let values = match relation {
            Relation::Obligation { values, inputs } => {
                if self.is_outdated(cast, inputs.as_ref()) {
                    return None;
                }
                let mut shown = self.named(cast);
                shown.extend(inputs.iter().flatten().map(|(var, _)| *var));
                let values = values.into_iter().filter(|(var, _)| shown.contains(var));
                values.map(|(var, value)| (var, value.to_owned())).collect()
            }
            Relation::Check { inputs } if replay::fails_wherever_reached(cast) => {
                self.reach(cast, &self.hints(cast, entry, &inputs), &inputs)?
            }
            Relation::Check { inputs: values } | Relation::Text { values } => {
                return self.failure_with(cast, entry, &values);
            }
        };
        let culprit = entry.value.clone();
        Some(Witness {
            values,
            arguments: Vec::new(),
            culprit,
            party: entry.party,
            call: None,
            is_gradual: false,
        })
    }
}

fn text_of(cast: &Cast) -> String {
    let mut printer = Printer::new().limit(TEXT_BYTES);
    format!("{} : {}", printer.print(&cast.value), printer.print(&cast.to.ty))
}

/// The arguments of a call as they are written.
fn explicit_arguments(mut call: &Term) -> Vec<&Term> {
    let mut arguments = Vec::new();
    while let Node::App { function, argument, implicit, .. } = call.node() {
        if !implicit {
            arguments.push(argument);
        }
        call = function;
    }
    arguments.reverse();
    arguments
}
