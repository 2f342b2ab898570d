//! Which items check anything, as far as typing tells.

use crate::base::{Db, FileId, Item};
use crate::queries::checked;
use crate::snapshot::Analysis;

impl Analysis {
    /// For each item, whether it has a cast that can blame someone or needs a proof. This waits
    /// for no proof.
    pub fn items_have_checks(&self, file: FileId) -> Vec<bool> {
        self.ask(file, |db| self.file(file).items.iter().map(|it| has_checks(db, *it)).collect())
    }
}

fn has_checks(db: &dyn Db, item: Item) -> bool {
    let mut casts = checked(db, item).casts.iter().map(|cast| cast.consistency);
    casts.any(|cast| cast.needs_proof || !cast.blames.is_empty())
}
