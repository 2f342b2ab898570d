//! Replaying the facts on the way to a check, with chosen values for its parameters.

use seam_core::Term;

use super::{Env, Evaluator, Hint, Outcome, Stop, Value};
use crate::context::{Fact, Role};
use crate::prove::Hints;

impl Evaluator<'_, '_> {
    /// Makes the fact true, or tells that these choices cannot.
    pub fn make_true(&mut self, fact: &Fact, hints: &Hints) -> Outcome<bool> {
        let env = &Env::default();
        let value = |this: &mut Self, var| this.eval(&Term::var(var), env);
        match fact {
            Fact::Parameter(var) => {
                let ty = self.eval(&self.type_of(*var), env)?;
                let mut chosen = self.choose(&ty, hints.get(var).unwrap_or(&Hint::None))?;
                let is_explicit = self.reasoner.vars[*var].role != Role::Generic;
                if matches!(chosen, Value::SomeType) && self.tries_types && is_explicit {
                    chosen = self.choose_type();
                }
                self.known.insert(*var, chosen);
            }
            Fact::Within(var, ty) => {
                let value = value(self, *var)?;
                let ty = self.eval(ty, env)?;
                // A function cannot be tested against a type, so it may not be of this one.
                if value.has_function() && self.unrefine(Some(&ty))?.is_some() {
                    return Err(Stop::GivesUp);
                }
                return Ok(self.cast(&value, None, Some(&ty), None)?.is_some());
            }
            Fact::Defined(var) => _ = value(self, *var)?,
            Fact::Evaluated(term) => _ = self.eval(term, env)?,
            Fact::Condition(term, holds) => return Ok(self.is_true(term, env)? == *holds),
            Fact::Missed(test) => return Ok(!self.is_true(test, env)?),
            Fact::Matched(var, pattern) => {
                let value = value(self, *var)?;
                let mut bound = Env::default();
                let fits = self.matches(&value, pattern, &mut bound)?;
                self.known.extend(bound.bindings().map(|(var, value)| (var, value.clone())));
                return Ok(fits);
            }
        }
        Ok(true)
    }
}
