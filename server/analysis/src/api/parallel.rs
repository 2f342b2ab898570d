//! Checking ahead of the questions: a cold project on all cores, or the proofs of one file.

use rayon::prelude::*;

use crate::base::{FileId, Item};
use crate::front::order::needs;
use crate::queries::{checked, verified};
use crate::snapshot::{Analysis, with_room};

/// Items that one thread takes at a time when a cold project is checked.
const BATCH: usize = 128;

impl Analysis {
    /// Checks the files on all cores, so that later questions are quick. `progress` is told how
    /// many more items are done.
    pub fn check_all(&self, files: &[FileId], progress: impl Fn(usize) + Sync) {
        let size = |file: &FileId| self.file(*file).items.len();
        let total: usize = files.iter().map(size).sum();
        if total <= BATCH {
            return;
        }
        // A file that one thread takes whole is still in its cache when it is checked.
        let share = (total / (4 * rayon::current_num_threads())).max(BATCH);
        let (large, small): (Vec<FileId>, Vec<FileId>) =
            files.iter().partition(|file| size(file) > share);
        small.par_iter().for_each_with(self.clone(), |analysis, file| {
            analysis.ask(*file, |db| analysis.diagnostics_cache(db, *file));
            progress(analysis.file(*file).items.len());
        });
        let batches = large.iter().flat_map(|file| self.file(*file).items.chunks(BATCH));
        let batches: Vec<_> = batches.collect();
        let in_parallel = |work: &(dyn Fn(&Analysis, Item) + Sync), report: bool| {
            batches.par_iter().for_each_with(self.clone(), |analysis, batch| {
                with_room(|| batch.iter().for_each(|item| work(analysis, *item)));
                progress(if report { batch.len() } else { 0 });
            });
        };
        in_parallel(&|analysis, item| _ = needs(&analysis.db, item), false);
        large.iter().for_each(|file| self.ask(*file, |_| ()));
        in_parallel(&|analysis, item| _ = analysis.findings(&analysis.db, item), true);
    }

    /// Finds the file's verdicts, first those of the items whose text has changed. Whenever it calls
    /// `advance`, a [provisional](Self::provisional) snapshot may have more of them.
    pub fn prove(&self, file: FileId, advance: impl Fn() + Sync) {
        self.ask(file, |db| {
            let is_changed = |item: &Item| {
                db.last_verdicts(*item).is_none_or(|last| last.syntax != *item.syntax(db))
            };
            let items = self.file(file).items.iter().copied();
            let (changed, others): (Vec<_>, Vec<_>) =
                items.filter(|item| !checked(db, *item).is_plain).partition(is_changed);
            if changed.len() > BATCH {
                self.check_all(&[file], |_| advance());
            }
            for item in changed.into_iter().chain(others) {
                verified(db, item);
                advance();
            }
            self.diagnostics_cache(db, file);
        });
    }
}
