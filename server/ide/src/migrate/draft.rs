//! A file with some text inserted, and the harm that this does to it and its importers.

use rustc_hash::{FxHashMap, FxHashSet};
use seam_analysis::{Analysis, Code, Detail, FileId, Flows, Location, Part, Trial};
use seam_syntax::TextRange;

use super::neighbourhood::{importers, needless_text};
use super::suspects::ItemId;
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

/// What a draft looks at. Files are those of the original.
pub(super) enum Scope {
    /// The file and its importers.
    Whole,
    Only(Part),
    /// It only types these items, and so finds no harm and counts no casts.
    Untried(Part),
}

pub(super) struct Draft<'a> {
    original: &'a Analysis,
    /// Its files are the copies.
    scope: Scope,
    trial: Trial<'a>,
    /// The edited file and then its importers, each as the original and as the copy.
    files: Vec<(FileId, FileId)>,
    /// What the copy of the edited file leaves out.
    needless: Vec<Location>,
    insertions: Vec<TextEdit>,
    pub(super) flows: Flows,
    /// Those of the original.
    known: FxHashSet<(Location, Trouble)>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(original: &'a Analysis, file: FileId, mut scope: Scope) -> Self {
        let mut trial = Trial::new(original);
        let mut files = vec![file];
        let mut needless = Vec::new();
        match &mut scope {
            Scope::Whole => files.extend(importers(original, file)),
            Scope::Only(part) | Scope::Untried(part) => {
                files.extend(part.items.iter().map(|(file, _)| *file));
                files.dedup();
                let ranges = needless_text(original, file, part).into_iter();
                needless.extend(ranges.map(|range| Location { file, range }));
                trial.attempt(needless.iter().map(|place| (*place, "")));
                for item in part.items.iter_mut().chain(&mut part.exposed) {
                    *item = copy_of_item(original, &mut trial, *item);
                }
            }
        }
        let files: Vec<_> = files.into_iter().map(|file| (file, trial.copy_of(file))).collect();
        let flows = flows(original, &trial, &files, &scope);
        let known = FxHashSet::default();
        let insertions = Vec::new();
        let mut draft = Draft { original, scope, trial, files, needless, insertions, flows, known };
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

    /// The index in the original of the item that holds `range` of the edited file.
    pub(super) fn original_item(&self, range: TextRange) -> usize {
        self.original.file(self.files[0].0).parse().index_at(self.original_range(range).end())
    }

    /// Where a place of the original is in the [snapshot](Self::snapshot), if that has it.
    pub(super) fn moved(&self, at: Location) -> Option<Location> {
        if self.needless.iter().any(|it| it.file == at.file && it.range.contains_range(at.range)) {
            return None;
        }
        let (_, copy) = self.files.iter().find(|(file, _)| *file == at.file)?;
        Some(Location { file: *copy, range: self.trial.moved(at) })
    }

    /// Makes it the original text with these insertions.
    pub(super) fn set(&mut self, insertions: Vec<TextEdit>) {
        if insertions == self.insertions {
            return;
        }
        let file = self.files[0].0;
        let inserted = insertions.iter().map(|it| (Location { file, range: it.range }, &*it.text));
        self.trial.attempt(inserted.chain(self.needless.iter().map(|place| (*place, ""))));
        self.insertions = insertions;
        self.flows = flows(self.original, &self.trial, &self.files, &self.scope);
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
        for (file, range) in self.judged(&analysis) {
            let diagnostics = analysis.diagnostics_in(file, range).into_iter();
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
        let counts = self
            .judged(&analysis)
            .into_iter()
            .map(|(file, range)| count_casts(&analysis, file, range));
        counts.map(|counts| counts.checked + counts.safe).sum()
    }

    /// The whole files, or the ends of the items, in which harms are sought and casts counted.
    fn judged(&self, analysis: &Analysis) -> Vec<(FileId, Option<TextRange>)> {
        let end_of = |&(file, index): &ItemId| {
            let end = analysis.file(file).parse().item(index)?.range().end();
            Some((file, Some(TextRange::empty(end))))
        };
        match &self.scope {
            Scope::Whole => self.files.iter().map(|(_, file)| (*file, None)).collect(),
            Scope::Only(part) => part.items.iter().filter_map(end_of).collect(),
            Scope::Untried(_) => Vec::new(),
        }
    }
}

fn copy_of_item(original: &Analysis, trial: &mut Trial, (file, index): ItemId) -> ItemId {
    let item = original.file(file).parse().item(index).expect("a part has only items that exist");
    let end = trial.moved(Location { file, range: item.range() }).end();
    let copy = trial.copy_of(file);
    (copy, trial.snapshot().file(copy).parse().index_at(end))
}

/// An edit in the editor waits for `original` to be dropped, so this gives way often.
fn flows(original: &Analysis, trial: &Trial, files: &[(FileId, FileId)], scope: &Scope) -> Flows {
    let analysis = trial.snapshot();
    if let Scope::Only(part) | Scope::Untried(part) = scope {
        original.stop_if_cancelled();
        return analysis.flows_in(files[0].1, part, matches!(scope, Scope::Only(_)));
    }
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
