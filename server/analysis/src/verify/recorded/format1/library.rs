//! The library as it was when format 1 was written, whose printed types are part of the hashes.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use seam_core::Global;

use crate::base::Db;

/// A line has a file, a name, its type, and perhaps the primitive that a full call became, with
/// the number of its operands. It never changes.
const TABLE: &str = include_str!("library.tsv");

#[derive(Clone, Copy)]
pub(super) struct Released {
    pub(super) ty: &'static str,
    pub(super) primitive: Option<(&'static str, usize)>,
}

/// Nothing for the project's own items, and for what the library has gained since.
pub(super) fn released(db: &dyn Db, global: Global) -> Option<Released> {
    static ALL: LazyLock<FxHashMap<(&str, &str), Released>> =
        LazyLock::new(|| TABLE.lines().filter_map(row).collect());
    let path = db.item(global.id).home(db).module.library_path(db)?;
    ALL.get(&(path.as_str(), global.name.as_str())).copied()
}

fn row(line: &'static str) -> Option<((&'static str, &'static str), Released)> {
    let mut columns = line.split('\t');
    let key = (columns.next()?, columns.next()?);
    let ty = columns.next()?;
    let primitive = columns.next().zip(columns.next().and_then(|count| count.parse().ok()));
    Some((key, Released { ty, primitive }))
}
