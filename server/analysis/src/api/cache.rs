//! Lets a keystroke cost one item, not one file.
//!
//! After any edit salsa revalidates each query that is asked, so asking every item for its findings
//! takes time in proportion to the file. The cache remembers which items had any, and all that the
//! other items could see of each. While edits change nothing of that, it is enough to ask those
//! items and the edited ones.

use std::sync::Arc;

use super::diagnostics::findings;
use crate::base::{Db, FileId, Item};
use crate::front::order::needs;
use crate::queries::signature;
use crate::snapshot::{Analysis, DiagnosticsCache, Interface};
use crate::tools::lints;

impl Interface {
    fn of(db: &dyn Db, item: Item, counts_mentions: bool) -> Interface {
        let is_named = item.outline(db).name().is_some();
        Interface {
            signature: is_named.then(|| signature(db, item).clone()),
            needs: if is_named { needs(db, item).into() } else { Box::default() },
            mentions: if counts_mentions {
                lints::mentions(db, item).into()
            } else {
                Box::default()
            },
        }
    }
}

impl Analysis {
    /// Apart from the [edited](Self::edited) items, it tells which have findings. A provisional
    /// snapshot can use one but not make one.
    pub(super) fn diagnostics_cache(
        &self,
        db: &dyn Db,
        file: FileId,
    ) -> Option<Arc<DiagnosticsCache>> {
        let source = self.file(file);
        let counts_mentions = lints::may_be_unused(db, source.module);
        let is_unchanged = |cache: &DiagnosticsCache, item: Item| {
            !self.db.was_inspected(item)
                && cache.unused.iter().all(|(unused, _)| *unused != item)
                && source.index_of(item).is_some_and(|index| {
                    cache.interfaces[index] == Interface::of(db, item, counts_mentions)
                })
        };
        let last = source.cache.lock().ok().and_then(|last| last.clone());
        if let Some(cache) = last.filter(|cache| cache.local_edits == self.local_edits.id)
            && self.edited().iter().all(|item| is_unchanged(&cache, *item))
        {
            debug_assert!(
                cfg!(test)
                    || source.items.iter().all(|item| {
                        let is_asked =
                            cache.with_findings.contains(item) || self.edited().contains(item);
                        is_asked || findings(db, *item).is_empty()
                    })
            );
            return Some(cache);
        }
        if self.is_provisional {
            return None;
        }
        let items = || source.items.iter().copied();
        let cache = Arc::new(DiagnosticsCache {
            local_edits: self.local_edits.id,
            with_findings: items().filter(|item| !findings(db, *item).is_empty()).collect(),
            interfaces: items().map(|item| Interface::of(db, item, counts_mentions)).collect(),
            unused: lints::unused_in(db, source.module).to_vec(),
        });
        if let Ok(mut last) = source.cache.lock() {
            *last = Some(cache.clone());
        }
        Some(cache)
    }

    pub(super) fn edited(&self) -> &[Item] {
        &self.local_edits.items
    }
}
