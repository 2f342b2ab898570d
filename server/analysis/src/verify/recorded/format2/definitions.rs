//! Hashing the definitions that something mentions, directly or not.

use super::source::Writer;
use crate::base::{Db, Item, Module, Outline};
use crate::front::Source;
use crate::front::scope::extensions;
use crate::verify::CheckedItems;
use crate::verify::recorded::hash::{Hash, Numbering};

#[derive(PartialEq, Eq)]
pub(crate) struct Digest {
    /// Of the item alone, with a number for each of `mentions`.
    hash: String,
    mentions: Vec<Item>,
}

pub(crate) fn digest(db: &dyn Db, source: Source) -> Digest {
    let mut writer = Writer::new(db, source);
    writer.whole_item();
    Digest { hash: writer.hash.hex(), mentions: writer.mentions.all }
}

/// Writes `items`, and adds to them all that they mention. An open type mentions each `extend` of
/// it that `module` sees.
pub(super) fn write_all(
    db: &dyn Db,
    others: &dyn CheckedItems,
    module: Module,
    items: &mut Numbering<Item>,
    hash: &mut Hash,
) {
    let mut done = 0;
    while let Some(&item) = items.all.get(done) {
        done += 1;
        let digest = others.digest(item);
        hash.word(&digest.hash);
        for mentioned in &digest.mentions {
            hash.word(items.number(*mentioned));
        }
        for extension in extensions_of(db, others, module, item) {
            hash.word(format_args!("extended by {}", items.number(extension)));
        }
    }
}

/// In an order that does not depend on where they stand.
fn extensions_of(db: &dyn Db, others: &dyn CheckedItems, module: Module, data: Item) -> Vec<Item> {
    if !matches!(data.outline(db), Outline::Data { open: true, .. }) {
        return Vec::new();
    }
    let own = extensions(db, module).iter().filter(|(extended, _)| *extended == data.global(db));
    let mut found: Vec<_> = own.map(|(_, extension)| db.item(extension.id)).collect();
    found.sort_by_key(|extension| &others.digest(*extension).hash);
    found
}

/// Of a data type as `module` sees it.
pub(crate) fn type_hash(
    db: &dyn Db,
    others: &dyn CheckedItems,
    module: Module,
    data: Item,
) -> String {
    let mut items = Numbering::default();
    items.number(data);
    let mut hash = Hash::default();
    write_all(db, others, module, &mut items, &mut hash);
    hash.hex()
}
