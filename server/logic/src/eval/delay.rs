//! A run computes a type only when a cast needs it. So a check in any other type is never refuted.

use seam_core::{Node, Term, grow};

use super::{Env, Evaluator, Outcome, Stop, Value};

impl Evaluator<'_, '_> {
    /// A type whose form and indices a cast needs now. Its other parts are delayed.
    pub(super) fn force(&mut self, ty: &Term, env: &Env) -> Outcome {
        if ty.is_type_former() {
            self.spend(1)?;
            for part in ty.parts().iter().filter(|part| part.ty.computes()) {
                if self.is_index(ty, part.step) && !part.ty.is_type_former() {
                    self.eval(part.ty, env)?;
                } else {
                    grow(|| self.delay(part.ty, env))?;
                }
            }
            return Ok(Value::Type((ty.clone(), env.clone()).into()));
        }
        if let Node::Again(inner) = ty.node() {
            return grow(|| self.force(inner, env));
        }
        match self.eval(ty, env)? {
            Value::Type(delayed) if !delayed.0.is_type_former() => {
                grow(|| self.force(&delayed.0, &delayed.1))
            }
            value => Ok(value),
        }
    }

    /// An implicit argument, a type argument or a component. It is computed at once, but a failure
    /// of the watched cast is put off until it is forced. Any other only ends this try.
    pub(super) fn delay(&mut self, ty: &Term, env: &Env) -> Outcome {
        match self.eval(ty, env) {
            Err(Stop::Fails) if self.caught.take().is_some() => {
                Ok(Value::Type((Term::new(Node::Again(ty.clone())), env.clone()).into()))
            }
            outcome => outcome,
        }
    }

    /// Computes some of the source type of a cast. Whether a run does so depends on the cast and on
    /// the semantics, so a failure tells nothing.
    pub(super) fn in_source<T>(
        &mut self,
        compute: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        compute(self).map_err(|_| {
            self.caught = None;
            Stop::GivesUp
        })
    }
}
