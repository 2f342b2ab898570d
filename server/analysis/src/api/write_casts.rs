//! Writing the casts of a file into its text, in rounds that each leave a file that checks.

use rustc_hash::FxHashSet;
use seam_syntax::{Edit, TextRange, TextSize};

use super::{Host, Trial};
use crate::base::{FileId, Location};
use crate::elaborate::Sight;
use crate::queries::checked;
use crate::snapshot::Analysis;
use crate::tools::explicit::rounds::{Change, ItemKey, Round, Style};
use crate::tools::explicit::{CastForm, Explicit, Obstacle, edits};

/// Most files take two or three. Casts that are left after these are reported as implicit.
const ROUNDS: usize = 32;

/// How often an attempt checks a part of a round's changes, to find those that bring on an error.
/// After that, a round with such a change is dropped whole, and its casts are reported as implicit.
const PARTIAL_CHECKS: usize = 200;

impl Host {
    /// Edits an open Seam file that has no errors, so that its casts stand in its text.
    pub fn write_casts(&mut self, file: FileId, form: CastForm) -> Explicit {
        let written = with_casts_written(&self.snapshot(), file, form);
        let edit = Edit::between(&self.file(file).text, &written.text);
        self.edit(file, written.text.clone(), edit);
        written
    }
}

fn with_casts_written(original: &Analysis, file: FileId, form: CastForm) -> Explicit {
    let source = original.file(file);
    let whole = Location { file, range: TextRange::up_to(TextSize::of(&*source.text)) };
    let mut trial = Trial::new(original);
    let copy = trial.copy_of(file);
    let attempt = |trial: &mut Trial, thorough| {
        let forced = FxHashSet::default();
        Attempt { trial, whole, copy, form, forced, thorough, partial_checks: 0 }.run(&source.text)
    };
    let mut best = attempt(&mut trial, FxHashSet::default());

    // Thorough edits are harder to read, so they are kept for where the plain ones fall short:
    // first in the items with such casts, then in all, since a type may come from any.
    let item_at = |range| ItemKey::at(trial.snapshot().file(copy), range);
    let with_implicit_casts = best.implicit.iter().map(|(range, _)| item_at(*range)).collect();
    let mut choices = vec![with_implicit_casts, ItemKey::all(source)];
    choices.dedup();
    for thorough in choices {
        if best.implicit.is_empty() {
            break;
        }
        let other = attempt(&mut trial, thorough);
        if other.implicit.len() < best.implicit.len() {
            best = other;
        }
    }
    best
}

/// One go at a file, from its original text.
struct Attempt<'a, 'original> {
    trial: &'a mut Trial<'original>,
    /// All of the original file. Rounds build on each other, so each replaces the whole text.
    whole: Location,
    copy: FileId,
    form: CastForm,
    forced: FxHashSet<ItemKey>,
    thorough: FxHashSet<ItemKey>,
    partial_checks: usize,
}

impl Attempt<'_, '_> {
    fn run(mut self, original: &str) -> Explicit {
        self.set_text(original, &[]);
        let mut round = self.plan();
        for _ in 0..ROUNDS {
            if round.changes.is_empty() || !self.apply(&round.changes) {
                break;
            }
            round = self.plan();
        }
        let mut implicit = Vec::new();
        let analysis = self.trial.snapshot();
        for cast in analysis.casts(self.copy, None) {
            if !cast.explicit {
                let obstacle = round.obstacles.get(&cast.range).copied();
                // A type that is cut off at some depth has a text that checks one level deeper.
                let is_cut_off = analysis.ask(self.copy, |db| {
                    checked(db, db.item(cast.site.item)).sight != Sight::Whole
                });
                let otherwise = if is_cut_off { Obstacle::Circular } else { Obstacle::Unstable };
                implicit.push((cast.range, obstacle.unwrap_or(otherwise)));
            }
        }
        Explicit { text: analysis.file(self.copy).text.clone(), implicit }
    }

    fn plan(&self) -> Round {
        self.trial.snapshot().plan_round(self.copy, |key| Style {
            form: self.form,
            is_forced: self.forced.contains(&key),
            is_thorough: self.thorough.contains(&key),
        })
    }

    /// Makes the changes that keep the file free of errors. False if another round is of no use.
    fn apply(&mut self, changes: &[Change]) -> bool {
        let before = self.trial.snapshot().file(self.copy).text.clone();
        let all: Vec<_> = changes.iter().collect();
        let broken = self.errors_with(&before, &all);
        if broken.is_empty() {
            return true;
        }
        if !broken.is_subset(&self.forced) {
            self.forced.extend(broken);
            self.set_text(&before, &[]);
            return true;
        }
        let harmless = self.harmless(&before, changes);
        self.set_text(&before, &harmless);
        !harmless.is_empty()
    }

    /// Bisects changes that bring on an error, until those at fault stand alone.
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
        self.set_text(text, changes);
        let analysis = self.trial.snapshot();
        let diagnostics = analysis.diagnostics(self.copy);
        let errors = diagnostics.iter().filter(|it| it.is_error() && it.counterexample.is_none());
        errors.map(|error| ItemKey::at(analysis.file(self.copy), error.range)).collect()
    }

    fn set_text(&mut self, text: &str, changes: &[&Change]) {
        self.trial.attempt([(self.whole, edits::apply(text, changes).as_str())]);
    }
}
