//! One line of the counterexample database. `docs/counterexamples.md` describes it.

use std::collections::BTreeMap;

use seam_analysis::{Binding, Counterexample};
use seam_core::Party;
use seam_runtime::Semantics;
use serde::{Deserialize, Serialize};

/// The one that is written. All up to it are read.
const VERSION: u64 = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The file in which the cast failed, from the project's root, with `/` between its parts.
    pub path: String,
    pub found: Counterexample,
    /// The semantics of the run, unless the failure is the same under both.
    pub semantics: Option<Semantics>,
    pub program: Option<Program>,
}

/// The file that was run, where that can extend open types in ways that the cast's file cannot see.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Program {
    pub path: String,
    /// From the hash of each open type that the obligation depends on, to its hash in the program.
    pub types: BTreeMap<String, String>,
}

pub enum Line {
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
    #[serde(default)]
    semantics: StoredSemantics,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    program: Option<Program>,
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

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredSemantics {
    Lazy,
    Eager,
    #[default]
    Any,
}

#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

impl Line {
    pub fn read(bytes: &[u8]) -> Line {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii();
        match serde_json::from_slice(bytes) {
            _ if bytes.is_empty() => Line::Blank,
            Ok(Versioned { version: 1..=VERSION }) => serde_json::from_slice::<Stored>(bytes)
                .map_or(Line::Damaged, |stored| Line::Entry(Box::new(stored.into()))),
            Ok(Versioned { version }) if version > VERSION => Line::Newer,
            _ => Line::Damaged,
        }
    }

    pub fn entry(self) -> Option<Entry> {
        match self {
            Line::Entry(entry) => Some(*entry),
            _ => None,
        }
    }
}

impl From<Stored> for Entry {
    fn from(stored: Stored) -> Entry {
        let Stored { obligation, check, path, text, witness, value, party, program, .. } = stored;
        let binding = |StoredBinding { slot, name, value }| Binding { slot, name, value };
        let witness = witness.into_iter().map(binding).collect();
        let party = match party {
            StoredParty::Expression => Party::Expression,
            StoredParty::Context => Party::Context,
        };
        let semantics = match stored.semantics {
            StoredSemantics::Lazy => Some(Semantics::Lazy),
            StoredSemantics::Eager => Some(Semantics::Eager),
            StoredSemantics::Any => None,
        };
        let found = Counterexample { check, obligation, text, witness, value, party };
        Entry { path, found, semantics, program }
    }
}

impl Entry {
    pub fn holds_under(&self, semantics: Semantics) -> bool {
        self.semantics.is_none_or(|own| own == semantics)
    }

    /// Whether `other` would add nothing to it.
    pub fn covers(&self, other: &Entry) -> bool {
        self.found.obligation == other.found.obligation
            && (self.semantics.is_none() || self.semantics == other.semantics)
            && self.program == other.program
    }

    /// With its line end.
    pub fn line(&self) -> serde_json::Result<String> {
        let Entry { path, found, semantics, program } = self.clone();
        let Counterexample { check, obligation, text, witness, value, party } = found;
        let binding = |Binding { slot, name, value }| StoredBinding { slot, name, value };
        let witness = witness.into_iter().map(binding).collect();
        let party = match party {
            Party::Expression => StoredParty::Expression,
            Party::Context => StoredParty::Context,
        };
        let semantics = match semantics {
            Some(Semantics::Lazy) => StoredSemantics::Lazy,
            Some(Semantics::Eager) => StoredSemantics::Eager,
            None => StoredSemantics::Any,
        };
        let stored = Stored {
            version: VERSION,
            obligation,
            check,
            path,
            text,
            witness,
            value,
            party,
            semantics,
            program,
        };
        serde_json::to_string(&stored).map(|line| line + "\n")
    }
}
