//! One line of the database. `docs/counterexamples.md` describes it.

use seam_analysis::{Binding, Counterexample};
use seam_core::Party;
use serde::{Deserialize, Serialize};

const VERSION: u64 = 1;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    /// The file in which the cast failed, from the project's root, with `/` between its parts.
    pub(crate) path: String,
    pub(crate) found: Counterexample,
}

pub(crate) enum Line {
    Entry(Box<Entry>),
    Blank,
    /// Written by a later release.
    Newer,
    Damaged,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u64,
    obligation: String,
    check: String,
    path: String,
    text: String,
    witness: Vec<StoredBinding>,
    value: String,
    party: StoredParty,
}

#[derive(Serialize, Deserialize)]
struct StoredBinding {
    slot: usize,
    name: String,
    value: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredParty {
    Expression,
    Context,
}

#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

impl Line {
    pub(super) fn read(bytes: &[u8]) -> Line {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii();
        match serde_json::from_slice(bytes) {
            _ if bytes.is_empty() => Line::Blank,
            Ok(Versioned { version: VERSION }) => serde_json::from_slice::<Stored>(bytes)
                .map_or(Line::Damaged, |stored| Line::Entry(Box::new(stored.into()))),
            Ok(Versioned { version }) if version > VERSION => Line::Newer,
            _ => Line::Damaged,
        }
    }

    pub(crate) fn entry(self) -> Option<Entry> {
        match self {
            Line::Entry(entry) => Some(*entry),
            _ => None,
        }
    }
}

impl From<Stored> for Entry {
    fn from(Stored { obligation, check, path, text, witness, value, party, .. }: Stored) -> Entry {
        let binding = |StoredBinding { slot, name, value }| Binding { slot, name, value };
        let witness = witness.into_iter().map(binding).collect();
        let party = match party {
            StoredParty::Expression => Party::Expression,
            StoredParty::Context => Party::Context,
        };
        Entry { path, found: Counterexample { check, obligation, text, witness, value, party } }
    }
}

impl Entry {
    /// With its line end.
    pub(super) fn line(&self) -> serde_json::Result<String> {
        let Entry { path, found } = self.clone();
        let Counterexample { check, obligation, text, witness, value, party } = found;
        let binding = |Binding { slot, name, value }| StoredBinding { slot, name, value };
        let witness = witness.into_iter().map(binding).collect();
        let party = match party {
            Party::Expression => StoredParty::Expression,
            Party::Context => StoredParty::Context,
        };
        let stored =
            Stored { version: VERSION, obligation, check, path, text, witness, value, party };
        serde_json::to_string(&stored).map(|line| line + "\n")
    }
}
