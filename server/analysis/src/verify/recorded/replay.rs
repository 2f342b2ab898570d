//! Trying a cast with the values that an entry has recorded.

use seam_core::{Printer, Term, Var};
use seam_logic::{
    Env, Evaluator, Fact, Goal, Hint, Hints, Outcome, Reasoner, Role, Stop, Unproved,
};

use super::{Values, values};
use crate::base::Counterexample;
use crate::elaborate::{ALL_PARAMS, Cast};
use crate::verify::Verifier;
use crate::verify::witness::Witness;

impl Verifier<'_> {
    /// The parameters in scope for whose names the entry has values.
    pub(super) fn namesakes<'e>(&self, cast: &Cast, entry: &'e Counterexample) -> Values<'e> {
        let mut found = Vec::new();
        for fact in cast.context.facts() {
            if let Fact::Parameter(var) = fact
                && let Some(binding) = entry.witness.iter().find(|it| var.name == *it.name)
            {
                found.push((*var, binding.value.as_str()));
            }
        }
        found
    }

    /// Namesakes are only a guess, but may lead to values that no small choice gives.
    pub(super) fn hints(&self, cast: &Cast, entry: &Counterexample, known: &Values) -> Hints {
        let guessed = self.namesakes(cast, entry);
        guessed.iter().chain(known).map(|(var, text)| (*var, values::hint(text))).collect()
    }

    /// An ordinary search for a witness, which starts from what the entry has.
    pub(super) fn failure_with(
        &self,
        cast: &Cast,
        entry: &Counterexample,
        known: &Values,
    ) -> Option<Witness> {
        // The search tries a goal's literals, also as the arguments of a function that is cast.
        let claim = match values::hint(&entry.value) {
            Hint::Lit(failed) => Term::lit(failed),
            _ => Term::bool(false),
        };
        let hints = self.hints(cast, entry, known);
        let goal = Goal { context: cast.context.clone(), claim, hints };
        let unproved = Unproved { goals: vec![goal], ..Unproved::default() };
        self.witness(cast, &unproved, self.reasoner.limits.witness_steps)
    }

    /// Whether evaluation shows that the failure is gone, for a reason that no hash covers: the
    /// library has changed, or an entry of format 1 does not know of an `extend` or of a caller.
    pub(super) fn is_outdated(&self, cast: &Cast, inputs: Option<&Values>) -> bool {
        if let Some(inputs) = inputs
            && self.passes_with(cast, inputs) == Ok(true)
        {
            return true;
        }
        // An item that comes to a plain value has passed all its checks, and never runs again.
        let mut fuel = self.reasoner.limits.evaluation_steps;
        !cast.consistency.converts
            && self.reasoner.evaluate(&self.checked.term, &mut fuel).is_some()
    }

    fn passes_with(&self, cast: &Cast, inputs: &Values) -> Outcome<bool> {
        let mut evaluator = Evaluator::new(&self.reasoner, self.reasoner.limits.evaluation_steps);
        let env = &Env::default();
        let mut inputs = inputs.clone();
        inputs.sort_by_key(|(var, _)| var.id);
        for (var, text) in inputs {
            let variable = self.reasoner.vars.get(var).ok_or(Stop::GivesUp)?;
            let ty = evaluator.eval(&variable.ty, env)?;
            let value = evaluator.choose(&ty, &values::hint(text))?;
            if Printer::for_values().print(&evaluator.read_back(&value)?) != text {
                return Err(Stop::GivesUp);
            }
            evaluator.known.insert(var, value);
        }
        let value = evaluator.eval(&cast.value, env)?;
        if value.has_function() {
            return Err(Stop::GivesUp);
        }
        Ok(evaluator.cast_between(&value, &cast.from, &cast.to.ty, env)?.is_some())
    }
}

/// A cast on a function fails only in a call. A written type lets a witness choose that call,
/// whereas at an inferred one it gets the calls that the program makes.
pub(super) fn fails_wherever_reached(cast: &Cast) -> bool {
    !cast.consistency.guards || cast.to.written_params == ALL_PARAMS
}

/// Whether a value for `var` comes from outside the check, so that an entry has to supply it.
pub(super) fn is_input(reasoner: &Reasoner, var: Var) -> bool {
    reasoner.vars.get(var).is_none_or(|it| it.value.is_none() && it.role != Role::Generic)
}

/// The entry's value in each slot, for the variable beside it. Nothing if one is missing, or if
/// it is a function, which cannot be read back.
pub(super) fn inputs_from(
    entry: &Counterexample,
    slots: impl Iterator<Item = (Var, usize)>,
) -> Option<Values<'_>> {
    let value = |slot| entry.value_at(slot).filter(|value| !value.contains("<fn>"));
    slots.map(|(var, slot)| Some((var, value(slot)?))).collect()
}
