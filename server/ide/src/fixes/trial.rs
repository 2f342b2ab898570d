//! Tries a fix on a copy that holds only the items which the fix touches, and what they need.

use seam_analysis::{Code, Diagnostic, FileId, Location, Trial};
use seam_core::Verdict;
use seam_syntax::{Language, TextRange};

use super::{Effect, Problem, Proposal, Stake};
use crate::lookup::{defined_name, item_at, items_with_word};
use crate::needless::needless_text;
use crate::{FileEdit, TextEdit};

/// A new type is tried against this many of the items that use the definition.
const MAX_USERS: usize = 32;

impl Problem<'_> {
    pub(super) fn is_solved_by(&self, proposal: &Proposal, trial: &mut Trial) -> bool {
        let own = self.item_around(self.location());
        let touched = self.touched_items(proposal);
        let omissions = self.omissions(proposal, &touched);
        trial.attempt(proposal.edits.iter().chain(&omissions).map(FileEdit::for_trial));
        let is_removed = |item: &Location| {
            let mut edits = proposal.edits.iter().filter(|it| it.file == item.file);
            edits.any(|it| it.edit.text.is_empty() && it.edit.range.contains_range(item.range))
        };
        for at in touched.into_iter().filter(|item| !is_removed(item)) {
            let outcome = self.outcome(trial, at, proposal.stake);
            if Trial::new_error(&outcome).is_some() || count_rises(&outcome, Code::AlwaysFails) {
                return false;
            }
            // The omitted items may leave other names unused, and those fixes cannot miss.
            let code = self.diagnostic.code;
            let [before, after] = outcome.map(|all| count(&all, code));
            if at == own && code != Code::Unused && after >= before {
                return false;
            }
        }
        proposal.effect != Effect::ShiftsToCallers
            || self.is_still_reached(trial, proposal.edits.iter().chain(&omissions))
    }

    /// The diagnostics of an item before the edits and after them.
    fn outcome(&self, trial: &mut Trial, at: Location, stake: Stake) -> [Vec<Diagnostic>; 2] {
        let before = self.analysis.diagnostics_in(at.file, Some(at.range));
        let copy = trial.copy_of(at.file);
        let edited = trial.snapshot();
        let edited = if stake == Stake::Types { edited.provisional() } else { edited };
        [before, edited.diagnostics_in(copy, Some(trial.moved(at)))]
    }

    /// A precondition can also pass a check by ruling out all calls that get there. Then even a
    /// check of `false` is proved in its place.
    fn is_still_reached<'e>(
        &self,
        trial: &mut Trial,
        edits: impl Iterator<Item = &'e FileEdit>,
    ) -> bool {
        let at = |offset| Location { file: self.file, range: TextRange::empty(offset) };
        let [start, end] = [self.diagnostic.range.start(), self.diagnostic.range.end()].map(at);
        let probe = [(start, "((false : {b: Bool | b}); "), (end, ")")];
        trial.attempt(edits.map(FileEdit::for_trial).chain(probe));
        let range = trial.moved(start);
        let copy = trial.copy_of(self.file);
        let casts = trial.snapshot().casts(copy, Some(range));
        !casts.iter().any(|it| range.contains_range(it.range) && it.verdict == Verdict::Proved)
    }

    /// The diagnostic's item comes first.
    fn touched_items(&self, proposal: &Proposal) -> Vec<Location> {
        let edited =
            proposal.edits.iter().map(|it| Location { file: it.file, range: it.edit.range });
        let mut places = vec![self.location()];
        places.extend(edited.clone());
        if proposal.stake == Stake::Users {
            places.extend(edited.flat_map(|at| self.users(at)));
        }
        let mut items = Vec::new();
        for item in places.into_iter().map(|at| self.item_around(at)) {
            if !items.contains(&item) {
                items.push(item);
            }
        }
        items
    }

    /// A place outside any item, where an import is added, stands for itself.
    fn item_around(&self, at: Location) -> Location {
        let item = item_at(self.analysis, at.file, at.range);
        Location { range: item.map_or(at.range, |item| item.range()), ..at }
    }

    fn index_of(&self, at: Location) -> Option<(FileId, usize)> {
        let parse = self.analysis.file(at.file).parse();
        let index = parse.index_at(at.range.end());
        parse.item(index).map(|_| (at.file, index))
    }

    /// The items that name the definition which holds `inside`, those of its own file first.
    fn users(&self, inside: Location) -> Vec<Location> {
        let item = item_at(self.analysis, inside.file, inside.range);
        let Some(((name, _), definition)) = item.and_then(defined_name).zip(self.index_of(inside))
        else {
            return Vec::new();
        };
        let mut files = self.analysis.dependents(&[inside.file]);
        files.sort_by_key(|file| (*file != inside.file, self.analysis.file(*file).path()));
        let mentions = files.into_iter().flat_map(|file| {
            let items = items_with_word(self.analysis, file, &name);
            items.into_iter().map(move |range| Location { file, range })
        });
        let uses_it = |at: &Location| {
            self.index_of(*at).is_some_and(|(file, index)| {
                self.analysis.used_items(file, index).contains(&definition)
            })
        };
        mentions.filter(uses_it).take(MAX_USERS).collect()
    }

    /// Deletes what the `touched` items do not need from each file that none of the others imports.
    fn omissions(&self, proposal: &Proposal, touched: &[Location]) -> Vec<FileEdit> {
        let mut files: Vec<_> = touched.iter().map(|at| at.file).collect();
        files.sort();
        files.dedup();
        let imports = |file: &FileId| {
            self.analysis
                .dependencies(*file)
                .into_iter()
                .filter(|it| it != file)
                .collect::<Vec<_>>()
        };
        let imported: Vec<_> = files.iter().flat_map(imports).collect();
        files.retain(|file| {
            !imported.contains(file)
                && self.analysis.file(*file).parse().language() == Language::Seam
        });
        let named = proposal.edits.iter().flat_map(|edit| self.definitions_named_in(edit));
        let kept: Vec<_> =
            touched.iter().copied().chain(named).filter_map(|at| self.index_of(at)).collect();
        let deletions = |file| {
            let ranges = needless_text(self.analysis, file, &kept).into_iter();
            ranges
                .map(move |range| FileEdit { file, edit: TextEdit { range, text: String::new() } })
        };
        files.into_iter().flat_map(deletions).collect()
    }

    /// The items that the new text may refer to or clash with.
    fn definitions_named_in(&self, FileEdit { file, edit }: &FileEdit) -> Vec<Location> {
        let words = edit.text.split(|it: char| !it.is_alphanumeric() && !"_'".contains(it));
        let mut found = Vec::new();
        for word in words.filter(|word| seam_syntax::is_name(word)) {
            for range in items_with_word(self.analysis, *file, word) {
                let item = item_at(self.analysis, *file, range);
                if item.and_then(defined_name).is_some_and(|(name, _)| name == word) {
                    found.push(Location { file: *file, range });
                }
            }
        }
        found
    }
}

fn count(all: &[Diagnostic], code: Code) -> usize {
    all.iter().filter(|it| it.code == code).count()
}

fn count_rises([before, after]: &[Vec<Diagnostic>; 2], code: Code) -> bool {
    count(after, code) > count(before, code)
}
