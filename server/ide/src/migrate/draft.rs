//! A file with some text inserted, and the harm that this does to it and its importers.

use rustc_hash::{FxHashMap, FxHashSet};
use seam_analysis::{Analysis, Code, Detail, FileId, Flows, Location, Trial};
use seam_syntax::TextRange;

use crate::{TextEdit, count_casts};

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

pub(super) struct Draft<'a> {
    original: &'a Analysis,
    trial: Trial<'a>,
    /// The edited file and then its importers, each as the original and as the copy.
    files: Vec<(FileId, FileId)>,
    insertions: Vec<TextEdit>,
    pub(super) flows: Flows,
    /// Those of the original.
    known: FxHashSet<(Location, Trouble)>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(original: &'a Analysis, file: FileId) -> Self {
        let mut trial = Trial::new(original);
        let importers =
            original.files().filter(|it| *it != file && original.dependencies(*it).contains(&file));
        let mut importers: Vec<_> = importers.collect();
        importers.sort_by_key(|importer| original.file(*importer).path());
        let files = [file].into_iter().chain(importers);
        let files: Vec<_> = files.map(|file| (file, trial.copy_of(file))).collect();
        let flows = flows(original, &trial, &files);
        let known = FxHashSet::default();
        let mut draft = Draft { original, trial, files, insertions: Vec::new(), flows, known };
        draft.known = draft.troubles(true).into_iter().collect();
        draft
    }

    /// It has to be dropped before the next [`Self::set`].
    pub(super) fn snapshot(&self) -> (Analysis, FileId) {
        (self.trial.snapshot(), self.files[0].1)
    }

    pub(super) fn original_range(&self, range: TextRange) -> TextRange {
        self.trial.moved_back(self.files[0].0, range)
    }

    /// Makes it the original text with these insertions.
    pub(super) fn set(&mut self, insertions: Vec<TextEdit>) {
        if insertions == self.insertions {
            return;
        }
        let file = self.files[0].0;
        self.trial
            .attempt(insertions.iter().map(|it| (Location { file, range: it.range }, &*it.text)));
        self.insertions = insertions;
        self.flows = flows(self.original, &self.trial, &self.files);
    }

    pub(super) fn harms(&mut self, insertions: Vec<TextEdit>) -> Vec<Harm> {
        self.set(insertions);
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
        let analysis = self.trial.snapshot();
        let mut found = Vec::new();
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
        let in_original = |(at, trouble): (Location, Trouble)| {
            let file = *originals.get(&at.file)?;
            Some((Location { file, range: self.trial.moved_back(file, at.range) }, trouble))
        };
        found.into_iter().filter_map(in_original).collect()
    }

    pub(super) fn count_casts(&self) -> usize {
        let analysis = self.trial.snapshot();
        let counts = self.files.iter().map(|(_, file)| count_casts(&analysis, *file, None));
        counts.map(|counts| counts.checked + counts.safe).sum()
    }
}

/// An edit in the editor waits for `original` to be dropped, so this gives way often.
fn flows(original: &Analysis, trial: &Trial, files: &[(FileId, FileId)]) -> Flows {
    let analysis = trial.snapshot();
    let copies: Vec<_> = files.iter().map(|(_, copy)| *copy).collect();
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
