//! What to record of a cast that failed in a run.

use std::collections::BTreeMap;

use seam_core::{Printer, Var};

use super::{Binding, Counterexample, Failure, format2, semantics, text_of};
use crate::check::Written;
use crate::db::{Db, Item};
use crate::globals::checked;
use crate::hybrid::Judge;
use crate::{Analysis, FileId, scope};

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
        self.ask(home.file, |db| recording(db, item, failure))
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
                    let hash_in = |module| format2::type_hash(db, module, db.item(data.id));
                    found.insert(hash_in(inner), hash_in(outer));
                }
            }
            found
        })
    }
}

/// Nothing unless the failure shows that an obligation is false.
pub(crate) fn counterexample(db: &dyn Db, item: Item, failure: &Failure) -> Option<Counterexample> {
    recording(db, item, failure).map(|recording| recording.counterexample)
}

fn recording(db: &dyn Db, item: Item, failure: &Failure) -> Option<Recording> {
    let cast = checked(db, item).casts.iter().find(|cast| cast.site == failure.site)?;
    let mut judge = Judge::new(db, item, 0);
    let is_asked_for = matches!(cast.written, Written::Forced | Written::Form);
    let is_obligation = !is_asked_for && !cast.fit.blames.includes(failure.party);
    if !is_obligation || !judge.apart(|judge| judge.unproved(cast).parties.includes(failure.party))
    {
        return None;
    }
    let keys = format2::keys(&judge.types, cast);
    let mut wanted = judge.named(cast);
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

    let home = item.home(db);
    let mentioned = &keys.obligation.mentioned;
    let open = mentioned.iter().filter(|item| judge.types.globals.is_open(item.global(db)));
    Some(Recording {
        file: home.file,
        is_known: judge.recorded(cast).is_some(),
        depends_on_semantics: mentioned.iter().chain([&item]).any(|it| semantics::matter(db, *it)),
        open_types: open.map(|data| format2::type_hash(db, home.module, *data)).collect(),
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
