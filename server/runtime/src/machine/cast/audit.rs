//! The casts that only `--audit` runs. They must leave no trace on a run in which they pass.
//!
//! A type or a predicate may need a definition that has not been evaluated yet. Evaluating it
//! early is unseen only if it prints nothing, reads nothing and does not fail. Otherwise the cast
//! is given up, before it has learnt anything from that definition, and run again at the end.

use std::rc::Rc;

use seam_core::Term;

use super::{Cast, CastError, CastResult};
use crate::effects::Access;
use crate::machine::Machine;
use crate::machine::value::Value;
use crate::stop::Outcome;

/// A cast that was put off, and the value that it let through.
pub(in crate::machine) struct Postponed {
    cast: Rc<Cast>,
    value: Value,
}

impl Machine<'_> {
    #[inline(never)]
    pub(super) fn audit(&mut self, cast: &Rc<Cast>, value: Value) -> CastResult<Value> {
        // There is nothing to check or to guard, and computing the source might never end.
        let is_scalar = value.as_data().is_none() && !value.is_function();
        if is_scalar && self.image.templates.term(&cast.to).is_some_and(Term::is_unknown) {
            return Ok(value);
        }
        let access = self.effects.access;
        if access == Access::ReadOnly {
            return self.convert_whole(cast, value);
        }
        let muted = self.effects.muted;
        self.effects.access = Access::Denied;
        let outcome = self.convert_whole(cast, value.clone());
        self.effects.access = access;
        self.effects.muted = muted;
        match outcome {
            Err(CastError::Stop(stop)) if !stop.is_limit() => {
                self.postpone(cast, &value)?;
                Ok(value)
            }
            outcome => outcome,
        }
    }

    fn postpone(&mut self, cast: &Rc<Cast>, value: &Value) -> Outcome<()> {
        let is_repeated =
            |last: &Postponed| Rc::ptr_eq(&last.cast, cast) && last.value.bits() == value.bits();
        if !self.postponed.last().is_some_and(is_repeated) {
            self.postponed.push(Postponed { cast: cast.clone(), value: value.clone() });
        }
        self.check_memory(size_of_val(&*self.postponed))
    }

    /// Runs the casts that were put off, now that the run has come to `ending`. One that fails did
    /// so before any error of the run. One that cannot be finished does not hide that error.
    pub(in crate::machine) fn finish_audit(&mut self, ending: Outcome<()>) -> Outcome<()> {
        self.effects.access = Access::ReadOnly;
        for Postponed { cast, value } in std::mem::take(&mut self.postponed) {
            match self.convert_whole(&cast, value) {
                Ok(_) => {}
                Err(CastError::Stop(stop)) => return ending.and(Err(stop)),
                Err(mismatch) => return Err(self.blame(mismatch)),
            }
        }
        ending
    }
}
