//! What a file remembers of its diagnostics. `api/cache.rs` says when that still holds.

use crate::base::{Finding, Item};
use crate::elaborate::Signature;
use crate::front::hir::Path;

pub(crate) struct DiagnosticsCache {
    /// The [`LocalEdits`] during which it was made.
    pub(crate) local_edits: u64,
    /// One for each item.
    pub(crate) interfaces: Vec<Interface>,
    pub(crate) with_findings: Vec<Item>,
    pub(crate) unused: Vec<(Item, Finding)>,
}

/// All that other items can learn of an item without looking inside it.
#[derive(PartialEq)]
pub(crate) struct Interface {
    pub(crate) signature: Option<Signature>,
    pub(crate) needs: Box<[Item]>,
    pub(crate) mentions: Box<[Path]>,
}

/// A run of edits that change only the insides of a few items of one file.
#[derive(Clone, Default)]
pub(crate) struct LocalEdits {
    pub(crate) id: u64,
    pub(crate) items: Vec<Item>,
}

impl LocalEdits {
    pub(crate) const MOST_ITEMS: usize = 16;

    /// Any other change starts a new one.
    pub(crate) fn end(&mut self) {
        *self = LocalEdits { id: self.id + 1, items: Vec::new() };
    }
}
