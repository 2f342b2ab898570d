//! What to record of a cast that failed in a run.

use std::collections::BTreeMap;

use crate::base::{Counterexample, Failure, FileId, Item, Outline};
use crate::front::scope;
use crate::queries::{type_hash, verifier};
use crate::snapshot::Analysis;

/// A counterexample, and the circumstances on which it depends.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recording {
    /// The file in which the cast failed.
    pub file: FileId,
    pub counterexample: Counterexample,
    /// Whether one of the project's counterexamples refutes this cast already.
    pub is_known: bool,
    /// Whether the other semantics might not fail in the same way.
    pub depends_on_semantics: bool,
    /// A hash of each open type that the obligation depends on, as `file` sees it.
    pub open_types: Vec<String>,
}

impl Analysis {
    /// Nothing unless the cast stood for an undecided obligation outside the library.
    pub fn recording(&self, failure: &Failure) -> Option<Recording> {
        let item = *self.db.items.get(failure.site.item as usize)?;
        let home = item.home(&self.db);
        if home.in_library {
            return None;
        }
        self.ask(home.file, |db| {
            let entry = verifier(db, item, 0).entry_for(failure)?;
            let is_open = |it: &&Item| matches!(it.outline(db), Outline::Data { open: true, .. });
            let open = entry.mentioned.iter().filter(is_open);
            let mut involved = entry.mentioned.iter().chain([&item]);
            Some(Recording {
                file: home.file,
                is_known: entry.is_known,
                depends_on_semantics: involved
                    .any(|it| verifier(db, *it, 0).depends_on_semantics()),
                open_types: open.map(|data| type_hash(db, home.module, *data)).collect(),
                counterexample: entry.counterexample,
            })
        })
    }

    /// The part of a [`Recording`] that does not depend on the run's circumstances.
    pub fn counterexample(&self, failure: &Failure) -> Option<(FileId, Counterexample)> {
        self.recording(failure).map(|recording| (recording.file, recording.counterexample))
    }

    /// The open types that have more constructors in `program` than `file` can see. The hash of
    /// each as `file` sees it leads to its hash as `program` does.
    pub fn extended_types(&self, program: FileId, file: FileId) -> BTreeMap<String, String> {
        let inner = self.file(file).module;
        let outer = self.file(program).module;
        self.ask(program, |db| {
            let mut found = BTreeMap::new();
            for extension @ (data, _) in scope::extensions(db, outer) {
                if !scope::extensions(db, inner).contains(extension) {
                    let hash_in = |module| type_hash(db, module, db.item(data.id));
                    found.insert(hash_in(inner), hash_in(outer));
                }
            }
            found
        })
    }
}
