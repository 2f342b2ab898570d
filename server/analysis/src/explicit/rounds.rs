//! Rounds of edits, each of which leaves a file that checks.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use seam_syntax::{TextRange, TextSize};

use super::edits::{self, Wrap};
use super::names::FreshNames;
use super::sites::Writer;
use super::{CastForm, Explicit, Obstacle};
use crate::check::Cast;
use crate::globals::{Sight, checked};
use crate::{FileId, Host, SourceFile};

/// Most files take two or three. Casts that are left after these are reported as implicit.
const ROUNDS: usize = 32;

/// How often an attempt checks a part of a round's changes, to find those that bring on an error.
/// After that, a round with such a change is dropped whole, and its casts are reported as implicit.
const PARTIAL_CHECKS: usize = 200;

/// An item, counted from the end of the file because imports are added at the start.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ItemKey(usize);

impl ItemKey {
    pub(super) fn all(file: &SourceFile) -> FxHashSet<ItemKey> {
        (1..=file.items.len()).map(ItemKey).collect()
    }

    pub(super) fn at(file: &SourceFile, range: TextRange) -> ItemKey {
        ItemKey(file.items.len() - file.parse.index_at(range.end()))
    }
}

/// How the casts of one item are written.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) form: CastForm,
    /// Obligations are written with `cast`, which is never refuted. An annotation can be, when it
    /// takes away the `?` that made the failure a mere warning.
    pub(super) is_forced: bool,
    /// Arguments that types repeat get names, and types leave nothing to inference.
    pub(super) is_thorough: bool,
}

impl Style {
    /// Whether an item with these casts is sure to need no edit, which saves checking it again.
    fn leaves_alone(self, casts: &[Cast]) -> bool {
        let keeps_written =
            self.form == CastForm::Annotations && !self.is_forced && !self.is_thorough;
        casts.iter().all(|cast| keeps_written && cast.is_explicit())
    }
}

/// Edits that are made together or not at all.
pub(super) type Change = Vec<Wrap>;

/// What one round does to a file.
#[derive(Default)]
pub(super) struct Round {
    pub(super) changes: Vec<Change>,
    pub(super) imports: Vec<String>,
    pub(super) obstacles: FxHashMap<TextRange, Obstacle>,
}

/// One go at a file, from its original text.
pub(super) struct Attempt<'a> {
    host: &'a mut Host,
    file: FileId,
    form: CastForm,
    forced: FxHashSet<ItemKey>,
    thorough: FxHashSet<ItemKey>,
    partial_checks: usize,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(
        host: &'a mut Host,
        file: FileId,
        form: CastForm,
        thorough: FxHashSet<ItemKey>,
    ) -> Self {
        Attempt { host, file, form, forced: FxHashSet::default(), thorough, partial_checks: 0 }
    }

    pub(super) fn run(mut self) -> Explicit {
        let mut round = self.plan();
        for _ in 0..ROUNDS {
            if round.changes.is_empty() || !self.apply(&round.changes) {
                break;
            }
            round = self.plan();
        }
        let mut implicit = Vec::new();
        let analysis = self.host.snapshot();
        for cast in analysis.casts(self.file, None) {
            if !cast.explicit {
                let obstacle = round.obstacles.get(&cast.range).copied();
                // A type that is cut off at some depth has a text that checks one level deeper.
                let is_cut_off = analysis.ask(self.file, |db| {
                    checked(db, db.item(cast.site.item)).sight != Sight::Whole
                });
                let otherwise = if is_cut_off { Obstacle::Circular } else { Obstacle::Unstable };
                implicit.push((cast.range, obstacle.unwrap_or(otherwise)));
            }
        }
        Explicit { text: self.host.file(self.file).text.clone(), implicit }
    }

    fn plan(&self) -> Round {
        let analysis = self.host.snapshot();
        let source = analysis.file(self.file);
        let printing = OnceCell::new();
        let mut round = Round::default();
        analysis.ask(self.file, |db| {
            let mut names = FreshNames::avoiding(&source.text);
            for (index, item) in analysis.items(self.file, None).enumerate() {
                let key = ItemKey(source.items.len() - index);
                let style = Style {
                    form: self.form,
                    is_forced: self.forced.contains(&key),
                    is_thorough: self.thorough.contains(&key),
                };
                if !style.leaves_alone(&checked(db, item.0).casts) {
                    Writer::new(&analysis, db, item, style, &printing, &mut names)
                        .write(&mut round);
                }
            }
        });
        round.imports.sort();
        round.imports.dedup();
        let top = source.parse.item(0).map_or(TextSize::new(0), |item| item.start);
        let import = |line| vec![Wrap::replacing(TextRange::empty(top), line)];
        round.changes.extend(round.imports.drain(..).map(import));
        round
    }

    /// Makes the changes that keep the file free of errors. False if another round is of no use.
    fn apply(&mut self, changes: &[Change]) -> bool {
        let before = self.host.file(self.file).text.clone();
        let all: Vec<_> = changes.iter().collect();
        let broken = self.errors_with(&before, &all);
        if broken.is_empty() {
            return true;
        }
        if !broken.is_subset(&self.forced) {
            self.forced.extend(broken);
            self.host.replace_text(self.file, before);
            return true;
        }
        let harmless = self.harmless(&before, changes);
        self.host.replace_text(self.file, edits::apply(&before, &harmless).into());
        !harmless.is_empty()
    }

    /// Halves changes that bring on an error, until those at fault stand alone.
    fn harmless<'c>(&mut self, text: &str, changes: &'c [Change]) -> Vec<&'c Change> {
        let mut kept = Vec::new();
        let mut harmful = vec![changes];
        while let Some(group) = harmful.pop() {
            if group.len() == 1 {
                continue;
            }
            for half in group.chunks(group.len().div_ceil(2)) {
                if self.partial_checks == PARTIAL_CHECKS {
                    return kept;
                }
                self.partial_checks += 1;
                let count = kept.len();
                kept.extend(half);
                if !self.errors_with(text, &kept).is_empty() {
                    kept.truncate(count);
                    harmful.push(half);
                }
            }
        }
        kept
    }

    /// Sets the file to `text` with the changes, and gives the items that then have errors.
    fn errors_with(&mut self, text: &str, changes: &[&Change]) -> FxHashSet<ItemKey> {
        self.host.replace_text(self.file, edits::apply(text, changes).into());
        let diagnostics = self.host.snapshot().diagnostics(self.file);
        let errors = diagnostics.iter().filter(|it| it.is_error() && it.counterexample.is_none());
        errors.map(|error| ItemKey::at(self.host.file(self.file), error.range)).collect()
    }
}
