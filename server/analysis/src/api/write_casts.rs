//! Writing the casts of a file into its text, in rounds that each leave a file that checks.
//!
//! Each round builds on the last and the caller's host keeps the result, so this is no `Trial`.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use seam_syntax::Edit;

use super::Host;
use crate::base::FileId;
use crate::elaborate::Sight;
use crate::queries::checked;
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
        let original = self.file(file).text.clone();
        let every_item = ItemKey::all(self.file(file));
        let mut best = Attempt::new(self, file, form, FxHashSet::default()).run();

        // Thorough edits are harder to read, so they are kept for where the plain ones fall short:
        // first in the items with such casts, then in all, since a type may come from any.
        let source = self.file(file);
        let with_implicit_casts =
            best.implicit.iter().map(|(range, _)| ItemKey::at(source, *range)).collect();
        let mut choices = vec![with_implicit_casts, every_item];
        choices.dedup();
        for thorough in choices {
            if best.implicit.is_empty() {
                break;
            }
            self.replace_text(file, original.clone());
            let other = Attempt::new(self, file, form, thorough).run();
            if other.implicit.len() < best.implicit.len() {
                best = other;
            }
        }
        self.replace_text(file, best.text.clone());
        best
    }

    fn replace_text(&mut self, file: FileId, text: Arc<str>) {
        if self.file(file).text != text {
            let edit = Edit::between(&self.file(file).text, &text);
            self.edit(file, text, edit);
        }
    }
}

/// One go at a file, from its original text.
struct Attempt<'a> {
    host: &'a mut Host,
    file: FileId,
    form: CastForm,
    forced: FxHashSet<ItemKey>,
    thorough: FxHashSet<ItemKey>,
    partial_checks: usize,
}

impl<'a> Attempt<'a> {
    fn new(host: &'a mut Host, file: FileId, form: CastForm, thorough: FxHashSet<ItemKey>) -> Self {
        Attempt { host, file, form, forced: FxHashSet::default(), thorough, partial_checks: 0 }
    }

    fn run(mut self) -> Explicit {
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
        self.host.snapshot().plan_round(self.file, |key| Style {
            form: self.form,
            is_forced: self.forced.contains(&key),
            is_thorough: self.thorough.contains(&key),
        })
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
        self.host.replace_text(self.file, edits::apply(text, changes).into());
        let diagnostics = self.host.snapshot().diagnostics(self.file);
        let errors = diagnostics.iter().filter(|it| it.is_error() && it.counterexample.is_none());
        errors.map(|error| ItemKey::at(self.host.file(self.file), error.range)).collect()
    }
}
