//! A private copy of a file and its importers, on which edits are tried.

use rustc_hash::{FxHashMap, FxHashSet};
use seam_analysis::{Analysis, Code, Detail, FileId, Flows, Host, Location};
use seam_syntax::TextRange;

use super::insertions::Insertions;
use crate::count_casts;
use crate::trial::copy_of;

/// A large file is checked in this many parts, between which the work can be cancelled.
const PARTS: usize = 32;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Trouble {
    Diagnostic(Code),
    Check(String),
}

/// A diagnostic, or a check that may fail, that the original does not have.
pub(super) struct Harm {
    /// In the original snapshot and text.
    pub(super) location: Location,
    /// Whether a refinement on the value might mend it.
    pub(super) is_unproved: bool,
}

pub(super) struct Scratch<'a> {
    original: &'a Analysis,
    host: Host,
    /// The edited file and then its importers, each as the original and as the copy.
    files: Vec<(FileId, FileId)>,
    pub(super) insertions: Insertions,
    pub(super) flows: Flows,
    known: FxHashSet<(Location, Trouble)>,
}

impl<'a> Scratch<'a> {
    pub(super) fn new(original: &'a Analysis, file: FileId) -> Self {
        let mut host = copy_of(original);
        let importers =
            original.files().filter(|it| *it != file && original.dependencies(*it).contains(&file));
        let mut importers: Vec<_> = importers.collect();
        importers.sort_by_key(|importer| original.file(*importer).path());
        let open = |file: FileId| {
            let source = original.file(file);
            (file, host.open(source.path(), source.parse().language(), source.text().clone()))
        };
        let files: Vec<_> = [file].into_iter().chain(importers).map(open).collect();
        let (flows, insertions) = (follow(original, &host, &files), Insertions::default());
        let mut scratch =
            Scratch { original, host, files, insertions, flows, known: FxHashSet::default() };
        scratch.known = scratch.troubles(true).into_iter().collect();
        scratch
    }

    /// It has to be dropped before the next [`Self::show`].
    pub(super) fn snapshot(&self) -> (Analysis, FileId) {
        (self.host.snapshot(), self.files[0].1)
    }

    /// Makes the copy the original text with these insertions.
    pub(super) fn show(&mut self, insertions: Insertions) {
        if insertions == self.insertions {
            return;
        }
        let source = self.original.file(self.files[0].0);
        let text = insertions.applied_to(source.text());
        self.host.open(source.path(), source.parse().language(), text.into());
        self.insertions = insertions;
        self.flows = follow(self.original, &self.host, &self.files);
    }

    pub(super) fn harms(&mut self, insertions: Insertions) -> Vec<Harm> {
        self.show(insertions);
        let added = self.troubles(false).into_iter().filter(|it| !self.known.contains(it));
        let harm = |(location, trouble)| {
            use Code::{CanFail, Refuted, WeakSignature};
            let is_unproved = matches!(
                trouble,
                Trouble::Diagnostic(Refuted | CanFail | WeakSignature) | Trouble::Check(_)
            );
            Harm { location, is_unproved }
        };
        added.map(harm).collect()
    }

    fn troubles(&self, with_sure_checks: bool) -> Vec<(Location, Trouble)> {
        let (analysis, mut found) = (self.host.snapshot(), Vec::new());
        for &(_, file) in &self.files {
            let diagnostics = analysis.diagnostics(file).into_iter();
            // A catch-all that a type makes needless is no reason to refuse the type.
            let diagnostics = diagnostics
                .filter(|it| it.code != Code::SimilarConstructor && it.detail != Detail::Covered);
            found.extend(
                diagnostics
                    .map(|it| (Location { file, range: it.range }, Trouble::Diagnostic(it.code))),
            );
        }
        let checks = self.flows.checks().iter().filter(|it| it.may_fail || with_sure_checks);
        found.extend(checks.map(|it| (it.location, Trouble::Check(it.demand.clone()))));
        let originals: FxHashMap<_, _> = self.files.iter().map(|(it, copy)| (*copy, *it)).collect();
        let in_original = |(Location { file, mut range }, trouble)| {
            if file == self.files[0].1 {
                range = self.insertions.original_range(range);
            }
            Some((Location { file: *originals.get(&file)?, range }, trouble))
        };
        found.into_iter().filter_map(in_original).collect()
    }

    pub(super) fn count_casts(&self) -> usize {
        let analysis = self.host.snapshot();
        let counts = self.files.iter().map(|(_, file)| count_casts(&analysis, *file, None));
        counts.map(|counts| counts.checked + counts.safe).sum()
    }
}

/// An edit in the editor waits for `original` to be dropped, so this gives way often.
fn follow(original: &Analysis, host: &Host, files: &[(FileId, FileId)]) -> Flows {
    let (analysis, copies) = (host.snapshot(), files.iter().map(|(_, copy)| *copy));
    let copies: Vec<_> = copies.collect();
    for &file in &copies {
        let items: Vec<_> = analysis.file(file).parse().items().map(|it| it.range()).collect();
        for part in items.chunks(items.len() / PARTS + 1) {
            original.stop_if_cancelled();
            analysis.casts(file, part.iter().copied().reduce(TextRange::cover));
        }
    }
    original.stop_if_cancelled();
    analysis.flows(copies[0], &copies[1..])
}
