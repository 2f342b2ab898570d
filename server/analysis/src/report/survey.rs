//! Lets a keystroke cost one item, not one file.
//!
//! After any edit salsa revalidates each query that is asked, so asking every item for its findings
//! takes time in proportion to the file. A survey remembers which items had any, and all that the
//! other items could see of each. While edits change nothing of that, it is enough to ask those
//! items and the edited ones.

use std::sync::Arc;

use super::Analysis;
use super::diagnostics::findings;
use crate::FileId;
use crate::db::{Db, Item};
use crate::diagnostic::Finding;
use crate::globals::{Signature, signature};
use crate::hir::Path;
use crate::inspect::lints;
use crate::order::needs;

pub(crate) struct Survey {
    /// The [`crate::host::Streak`] during which it was made.
    streak: u64,
    /// One for each item.
    outsides: Vec<Outside>,
    pub(super) with_findings: Vec<Item>,
    pub(super) unused: Vec<(Item, Finding)>,
}

/// All that other items can learn of an item without [looking inside](Db::note_inspected) it.
#[derive(PartialEq)]
struct Outside {
    signature: Option<Signature>,
    needs: Box<[Item]>,
    mentions: Box<[Path]>,
}

impl Outside {
    fn of(db: &dyn Db, item: Item, counts_mentions: bool) -> Outside {
        let is_named = item.outline(db).name().is_some();
        Outside {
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
    /// Apart from the [edited](Self::edited) items, it tells which have findings.
    pub(super) fn survey(&self, db: &dyn Db, file: FileId) -> Arc<Survey> {
        let source = self.file(file);
        let counts_mentions = lints::may_be_unused(db, source.module);
        let is_unchanged = |survey: &Survey, item: Item| {
            !self.db.was_inspected(item)
                && survey.unused.iter().all(|(unused, _)| *unused != item)
                && source.index_of(item).is_some_and(|index| {
                    survey.outsides[index] == Outside::of(db, item, counts_mentions)
                })
        };
        let last = source.survey.lock().ok().and_then(|last| last.clone());
        if let Some(survey) = last.filter(|survey| survey.streak == self.streak.id)
            && self.edited().iter().all(|item| is_unchanged(&survey, *item))
        {
            debug_assert!(
                cfg!(test)
                    || source.items.iter().all(|item| {
                        let is_asked =
                            survey.with_findings.contains(item) || self.edited().contains(item);
                        is_asked || findings(db, *item).is_empty()
                    })
            );
            return survey;
        }
        let items = || source.items.iter().copied();
        let survey = Arc::new(Survey {
            streak: self.streak.id,
            with_findings: items().filter(|item| !findings(db, *item).is_empty()).collect(),
            outsides: items().map(|item| Outside::of(db, item, counts_mentions)).collect(),
            unused: lints::unused_in(db, source.module).to_vec(),
        });
        if let Ok(mut last) = source.survey.lock() {
            *last = Some(survey.clone());
        }
        survey
    }

    pub(super) fn edited(&self) -> &[Item] {
        &self.streak.items
    }
}
