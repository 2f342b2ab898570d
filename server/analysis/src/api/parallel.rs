//! Checking a cold project on all cores.

use rayon::prelude::*;

use super::diagnostics;
use crate::base::{Db, FileId, Item};
use crate::front::order::needs;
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
        let in_parallel = |work: &(dyn Fn(&dyn Db, Item) + Sync), report: bool| {
            batches.par_iter().for_each_with(self.db.clone(), |db, batch| {
                with_room(|| batch.iter().for_each(|item| work(db, *item)));
                progress(if report { batch.len() } else { 0 });
            });
        };
        in_parallel(&|db, item| _ = needs(db, item), false);
        large.iter().for_each(|file| self.ask(*file, |_| ()));
        in_parallel(&|db, item| _ = diagnostics::findings(db, item), true);
    }
}
