//! Which items an item uses. This needs no types.

use crate::base::{Db, FileId, Item};
use crate::front::scope::meanings;
use crate::snapshot::Analysis;

impl Analysis {
    /// The items that declare a value or a constructor which the item at `index` names, each by
    /// its file and its index.
    pub fn used_items(&self, file: FileId, index: usize) -> Vec<(FileId, usize)> {
        let db: &dyn Db = &self.db;
        let meanings = meanings(db, self.file(file).items[index]).iter();
        let globals = meanings.flat_map(|it| [it.value.and_then(|value| value.global()), it.ctor]);
        let place = |item: Item| {
            let home = item.home(db).file;
            Some((home, self.file(home).index_of(item)?))
        };
        globals.flatten().filter_map(|global| place(db.item(global.id))).collect()
    }
}
