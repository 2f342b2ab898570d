//! Types that the rules show, but on which no result may depend.
//!
//! The machine runs no safe cast under `lazy`, and computes a source type only if that may have to
//! guard a function. The stepper tries to compute these types too, and does without if it cannot.

use seam_core::{Base, Node, Term, Verdict};

use super::labels::Label;
use super::{Stepper, Strategy};
use crate::effects::Access;
use crate::first_order::{builds_only_first_order_types, scalar_under};
use crate::limits::{TENTATIVE_STEPS, UNSHOWN_STEPS};
use crate::stop::Outcome;

impl Stepper<'_> {
    /// Whether the cast, or the one that it is a part of, can change no result.
    pub(super) fn is_idle(&self, label: &Label) -> bool {
        // A pattern's cast runs whatever its verdict.
        let is_skipped = self.strategy != Strategy::Eager
            && self.attempted != Some(label.site)
            && self.program.casts.get(&label.site) == Some(&Verdict::Safe);
        is_skipped || label.is_prechecked
    }

    /// Whether a failure to compute `from` ends the run. `target` is in weak head normal form.
    pub(super) fn needs_source(&self, label: &Label, from: &Term, target: &Term) -> bool {
        let may_guard = match target.node() {
            Node::Base(base) => matches!(base, Base::AnyData | Base::AnyOpen),
            Node::Refine { .. } => false,
            Node::Unknown(_) => scalar_under(self.program, from).is_none(),
            _ => true,
        };
        may_guard && !self.is_idle(label) && !builds_only_first_order_types(self.program, from)
    }

    /// Does `work`, which must show no step. Unless it `is_needed`, there is no result and no trace
    /// of it if it fails, takes long, or needs a definition that prints or reads.
    pub(super) fn compute_type<T>(
        &mut self,
        is_needed: bool,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        if is_needed {
            return work(self).map(Some);
        }
        let access = self.effects.access;
        let deadline = self.deadline;
        let limit = deadline.unwrap_or(self.max_steps.saturating_add(UNSHOWN_STEPS));
        let item = self.item.take();
        self.effects.access = Access::Denied;
        self.deadline = Some(limit.min(self.unshown_steps + TENTATIVE_STEPS));
        let outcome = work(self);
        self.item = item;
        self.effects.access = access;
        self.deadline = deadline;
        Ok(outcome.ok())
    }
}
