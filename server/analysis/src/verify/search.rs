//! Trying one set of values after another, within a budget of steps.

use seam_core::{Term, Var};
use seam_logic::{Caught, Env, Evaluator, Fact, Hint, Hints, Outcome, Stop, Value, Watch};

use super::values::show;
use super::witness::Witness;
use crate::elaborate::Cast;

/// Where a run of the definition begins: in the body of a function whose parameters are chosen.
pub(super) struct Start<'a> {
    /// The oldest first.
    pub(super) facts: &'a [&'a Fact],
    pub(super) body: &'a Term,
    /// If that is the definition's own body, its type, which may take more arguments.
    pub(super) ty: Option<Term>,
}

/// How a run ends in which one cast is watched.
pub(super) enum Ending {
    Caught,
    Returns(Value),
    FailsElsewhere,
    /// Evaluation gave up, before or after it came to the cast's expression.
    Unknown {
        has_reached: bool,
    },
}

pub(super) struct Search<'a, 'db> {
    pub(super) evaluator: Evaluator<'a, 'db>,
    pub(super) steps: u64,
    /// The models of the prover that are followed, and the one that led to the latest try.
    pub(super) models: Vec<&'a Hints>,
    hints: Hints,
    /// Parameters that get the value of this rank among the simplest, whatever is chosen for them.
    varied: Vec<(Var, usize)>,
    /// The arguments that the definition's result has been given, with the parameters that took them.
    pub(super) further: Vec<(Option<Var>, Value)>,
}

type Try<'t, 'a, 'db, T> = &'t dyn Fn(&mut Search<'a, 'db>) -> Outcome<Option<T>>;

impl<'a, 'db> Search<'a, 'db> {
    pub(super) fn new(
        mut evaluator: Evaluator<'a, 'db>,
        steps: u64,
        models: Vec<&'a Hints>,
    ) -> Self {
        // A run that an eager cast ends earlier fails too.
        evaluator.heeds_eager = false;
        let (hints, varied, further) = Default::default();
        Search { evaluator, steps, models, hints, varied, further }
    }

    pub(super) fn values(&self, vars: Vec<Var>, env: &Env) -> Vec<(Var, String)> {
        let Evaluator { known, choices, .. } = &self.evaluator;
        let value = |var| {
            let value = known.get(&var).or_else(|| env.get(var)).filter(|it| it.is_shown())?;
            Some((var, show(value, choices)))
        };
        vars.into_iter().filter_map(value).collect()
    }

    /// False if `env` belongs to a recursive call, whose parameters differ from the chosen ones.
    pub(super) fn is_in_first_call(&self, env: &Env) -> bool {
        let Evaluator { known, choices, .. } = &self.evaluator;
        let differs = |(var, chosen): (&Var, &Value)| {
            env.get(*var).is_some_and(|own| show(own, choices) != show(chosen, choices))
        };
        !known.iter().any(differs)
    }

    /// Whether the culprit or a chosen value may have come out of an unknown type, where a more
    /// precise one might have stopped it.
    pub(super) fn has_passed_unknown(&self, caught: &Caught) -> bool {
        let Evaluator { known, from_unknown, .. } = &self.evaluator;
        let further = self.further.iter().map(|(_, value)| value);
        let suspects: Vec<_> = known.values().chain(further).chain([&caught.culprit]).collect();
        from_unknown.iter().any(|passed| match passed {
            Value::Lit(lit) => {
                suspects.iter().any(|it| matches!(it, Value::Lit(own) if own == lit))
            }
            _ => true,
        })
    }

    pub(super) fn witness(
        &self,
        values: Vec<(Var, String)>,
        caught: &Caught,
        call: Option<String>,
    ) -> Witness {
        let text = |value: &Value| show(value, &self.evaluator.choices);
        let arguments = caught.arguments.iter().map(text).collect();
        Witness {
            values,
            arguments,
            culprit: text(&caught.culprit),
            party: caught.party,
            call,
            is_gradual: false,
        }
    }

    /// Tries the smallest values first, then the models, then larger values.
    pub(super) fn find<T>(&mut self, attempt: Try<'_, 'a, 'db, T>) -> Option<T> {
        let limits = self.evaluator.limits();
        let nothing = &Hints::default();
        let has_more = match self.try_values(nothing, limits.first_tries, attempt) {
            Ok(found) => return Some(found),
            Err(has_more) => has_more,
        };
        for hints in self.models.clone() {
            if let Ok(found) = self.try_values(hints, limits.model_tries, attempt) {
                return Some(found);
            }
        }
        if has_more { self.try_values(nothing, limits.witness_tries, attempt).ok() } else { None }
    }

    /// If it finds nothing, whether there were more choices to try.
    pub(super) fn try_values<T>(
        &mut self,
        hints: &Hints,
        tries: usize,
        attempt: Try<'_, 'a, 'db, T>,
    ) -> Result<T, bool> {
        self.hints = hints.clone();
        self.evaluator.choices.restart();
        for _ in 0..tries {
            if self.steps == 0 || self.evaluator.has_met_error {
                return Err(false);
            }
            // A try that never ends must leave steps for the others.
            let allowed = (self.steps / 4).max(self.steps.min(2_000));
            let outcome = self.try_with(allowed, attempt);
            self.steps = self.steps.saturating_sub(allowed - self.evaluator.fuel + 1);
            if let Some(found) = outcome {
                return Ok(found);
            }
            if !self.evaluator.choices.advance(tries) {
                return Err(false);
            }
        }
        Err(true)
    }

    /// Makes the same choices as the latest try.
    pub(super) fn try_again<T>(&mut self, attempt: Try<'_, 'a, 'db, T>) -> Option<T> {
        self.evaluator.choices.rewind();
        self.try_with(self.evaluator.limits().witness_steps, attempt)
    }

    /// Those of `parameters` without whose chosen values the latest try no longer succeeds. It may
    /// leave the evaluator in the state of another try.
    pub(super) fn needed<T>(
        &mut self,
        mut parameters: Vec<Var>,
        attempt: Try<'_, 'a, 'db, T>,
    ) -> Vec<Var> {
        let limits = self.evaluator.limits();
        let mut steps = limits.witness_steps;
        // One that is not needed stays varied, since of `x` and `y` in `x * y` one is needed.
        parameters.retain(|var| {
            let is_needed = (0..limits.variations).map(|power| (1 << power) / 2).any(|rank| {
                self.varied.retain(|(own, _)| own != var);
                self.varied.push((*var, rank));
                self.evaluator.choices.rewind();
                let outcome = self.try_with(steps, attempt);
                steps = self.evaluator.fuel;
                outcome.is_none()
            });
            self.varied.retain(|(own, _)| !is_needed || own != var);
            is_needed
        });
        self.varied.clear();
        parameters
    }

    fn try_with<T>(&mut self, fuel: u64, attempt: Try<'_, 'a, 'db, T>) -> Option<T> {
        self.evaluator.fuel = fuel;
        self.evaluator.known.clear();
        self.evaluator.from_unknown.clear();
        self.further.clear();
        attempt(self).ok().flatten()
    }

    /// Makes the facts true, or tells that these choices cannot.
    pub(super) fn replay(&mut self, facts: &[&Fact]) -> Outcome<bool> {
        for fact in facts {
            if !self.evaluator.make_true(fact, &self.hints)? {
                return Ok(false);
            }
            if let Fact::Parameter(var) = fact
                && let Some((_, rank)) = self.varied.iter().find(|(own, _)| own == var)
            {
                let ty = self.evaluator.eval(&self.evaluator.type_of(*var), &Env::default())?;
                let other = self.evaluator.example(&ty, *rank).unwrap_or(Value::Hidden);
                self.evaluator.known.insert(*var, other);
            }
        }
        Ok(true)
    }

    pub(super) fn replay_to(&mut self, facts: &[&Fact], cast: &Cast) -> Outcome<Option<Caught>> {
        if !self.replay(facts)? {
            return Ok(None);
        }
        let env = &Env::default();
        let value = self.evaluator.eval(&cast.value, env)?;
        let types = self.evaluator.cast_types(&value, &cast.from, &cast.to.ty, env)?;
        self.evaluator.probe(&value, types, usize::MAX)
    }

    pub(super) fn run(&mut self, start: &Start, watch: Watch) -> Outcome<Option<Caught>> {
        if !self.replay(start.facts)? {
            return Ok(None);
        }
        self.evaluator.watch = Some(watch);
        let outcome = self.evaluate(start);
        self.evaluator.watch = None;
        let caught = self.evaluator.caught.take();
        Ok(if outcome == Err(Stop::Fails) { caught } else { None })
    }

    pub(super) fn run_to_end(&mut self, start: &Start, watch: Watch) -> Outcome<Option<Ending>> {
        if !self.replay(start.facts)? {
            return Ok(None);
        }
        self.evaluator.watch = Some(watch);
        self.evaluator.has_reached_watch = false;
        let outcome = self.evaluator.eval(start.body, &Env::default());
        self.evaluator.watch = None;
        Ok(Some(match (outcome, self.evaluator.caught.take()) {
            (Ok(value), _) => Ending::Returns(value),
            (Err(Stop::Fails), Some(_)) => Ending::Caught,
            (Err(Stop::Fails), None) => Ending::FailsElsewhere,
            (Err(Stop::GivesUp), _) => {
                Ending::Unknown { has_reached: self.evaluator.has_reached_watch }
            }
        }))
    }

    fn evaluate(&mut self, start: &Start) -> Outcome<()> {
        let evaluator = &mut self.evaluator;
        let env = &Env::default();
        let mut value = evaluator.eval(start.body, env)?;
        let (Some(ty), Value::Function(_)) = (&start.ty, &value) else { return Ok(()) };
        let mut ty = Some(evaluator.eval(ty, env)?);
        for _ in 0..evaluator.limits().probe_depth {
            let arrow = evaluator.unrefine(ty.as_ref())?;
            let Some(domain) = evaluator.domain(arrow.as_ref())? else { break };
            let parameter = value.parameter();
            let hint = parameter.and_then(|var| self.hints.get(&var));
            let argument = evaluator.choose(&domain, hint.unwrap_or(&Hint::None))?;
            // Choosing may have tried values that the cast rejects.
            evaluator.caught = None;
            self.further.push((parameter, argument.clone()));
            value = evaluator.call(&value, argument.clone())?;
            ty = evaluator.codomain(arrow.as_ref(), &argument)?;
        }
        Ok(())
    }
}
