//! Looking for values with which evaluation reaches a cast and finds it false.
//!
//! Each try replays all that happens on the way to the cast, so a witness is never a false alarm.

use rustc_hash::FxHashSet;
use seam_core::{Lit, Node, Party, Printer, Term, Var, grow};

use super::Judge;
use super::demands::Unproved;
use super::explain::show;
use crate::budget;
use crate::check::Cast;
use crate::context::{Fact, Role};
use crate::eval::{Env, Evaluator, Hint, Outcome, Stop, Value};
use crate::prove::Hints;

/// Tries with the very smallest values come before those that follow a model.
const FIRST_TRIES: usize = 100;
const TRIES_FOR_A_MODEL: usize = 200;
const MODELS: usize = 3;
const LITERALS: usize = 12;

/// How deep a cast on a function is followed into arguments and results.
const PROBE_DEPTH: usize = 12;

pub(super) struct Witness {
    /// Outermost first.
    pub(super) values: Vec<(Var, String)>,
    /// The arguments that the function which is cast has to be given.
    pub(super) arguments: Vec<String>,
    /// The value that fails, and who is at fault for it.
    pub(super) culprit: String,
    pub(super) party: Party,
}

struct Search<'a, 'db> {
    evaluator: Evaluator<'a, 'db>,
    cast: &'a Cast,
    /// The oldest first.
    facts: Vec<&'a Fact>,
    steps: u64,
    arguments: Vec<Value>,
}

/// What a try does once it has reached the cast.
type Goal<'g, 'a, 'db, T> = &'g dyn Fn(&mut Search<'a, 'db>) -> Outcome<Option<T>>;

impl<'db> Judge<'db> {
    fn search<'a>(&'a self, cast: &'a Cast) -> Search<'a, 'db> {
        let mut facts: Vec<_> = cast.context.facts().collect();
        facts.reverse();
        let (mut evaluator, db) = (Evaluator::new(&self.types, 0), self.types.globals.db);
        evaluator.tries_types = db.item(cast.site.item).is_sage(db);
        Search { evaluator, cast, facts, steps: budget::WITNESS_STEPS, arguments: Vec::new() }
    }

    pub(super) fn witness(&self, cast: &Cast, unproved: &Unproved, steps: u64) -> Option<Witness> {
        let mut search = Search { steps, ..self.search(cast) };
        search.evaluator.choices.literals = self.literals(cast, unproved);
        let models = unproved.goals.iter().map(|goal| &goal.hints).chain(&unproved.leads);
        let models = models.filter(|hints| !hints.is_empty());
        let nothing = &Hints::default();
        let mut run = |hints, tries| search.run(hints, tries, &Search::failure);
        let (culprit, party) = match run(nothing, FIRST_TRIES) {
            Ok(found) => found,
            Err(has_more) => models
                .take(MODELS)
                .find_map(|hints| run(hints, TRIES_FOR_A_MODEL).ok())
                .or_else(|| has_more.then(|| run(nothing, budget::WITNESS_TRIES).ok())?)?,
        };
        let text = |value: &Value| show(value, &search.evaluator.choices);
        Some(Witness {
            values: search.values(self.named(cast)),
            arguments: search.arguments.iter().map(text).collect(),
            culprit: text(&culprit),
            party,
        })
    }

    /// Values with which evaluation reaches the cast while `inputs` print as given.
    pub(super) fn reach(
        &self,
        cast: &Cast,
        hints: &Hints,
        inputs: &[(Var, &str)],
    ) -> Option<Vec<(Var, String)>> {
        let mut search = self.search(cast);
        let are_as_given = |search: &mut Search| {
            for (var, text) in inputs {
                let value = search.evaluator.eval(&Term::var(*var), &Env::default())?;
                if Printer::for_values().print(&search.evaluator.read_back(&value)?) != *text {
                    return Ok(None);
                }
            }
            Ok(Some(()))
        };
        search.run(hints, TRIES_FOR_A_MODEL, &are_as_given).ok()?;
        Some(search.values(self.named(cast)))
    }

    /// The parameters, and the other variables that the check or the conditions mention.
    pub(super) fn named(&self, cast: &Cast) -> Vec<Var> {
        let mut mentioned: FxHashSet<_> =
            [&cast.value, &cast.to.ty].into_iter().flat_map(Term::free_vars).collect();
        let mut bound = Vec::new();
        for fact in cast.context.facts() {
            match fact {
                Fact::Parameter(var) | Fact::Defined(var) => bound.push(*var),
                Fact::Condition(term, _) | Fact::Missed(term) => mentioned.extend(term.free_vars()),
                Fact::Matched(var, pattern) => {
                    mentioned.insert(*var);
                    bound.extend(pattern.binders().iter().map(|binder| binder.var));
                }
                Fact::Evaluated(_) | Fact::Within(..) => {}
            }
        }
        bound.retain(|var| match self.types.vars[*var].role {
            Role::Parameter => var.name != "_",
            Role::Bound => mentioned.contains(var),
            _ => false,
        });
        bound.sort_unstable_by_key(|var| var.id);
        bound
    }

    /// The literals near the cast, and those of the models.
    fn literals(&self, cast: &Cast, unproved: &Unproved) -> Vec<Lit> {
        let mut found = Vec::new();
        let mut add = |lit: &Lit| {
            if found.len() < LITERALS
                && !found.contains(lit)
                && !matches!(lit, Lit::Bool(_) | Lit::Unit)
            {
                found.push(lit.clone());
            }
        };
        for goal in &unproved.goals {
            let mut hints: Vec<_> = goal.hints.iter().collect();
            hints.sort_by_key(|(var, _)| std::cmp::Reverse(var.id));
            for (_, hint) in hints.into_iter().take(LITERALS / 3) {
                if let Hint::Lit(lit) = hint {
                    add(lit);
                }
            }
        }
        let conditions = cast.context.facts().take(budget::FACTS).filter_map(|fact| match fact {
            Fact::Condition(term, _) => Some(term),
            Fact::Parameter(var) => Some(&self.types.vars[*var].ty),
            _ => None,
        });
        let claims = unproved.goals.iter().map(|goal| &goal.claim);
        for term in claims.chain([&cast.value, &cast.to.ty]).chain(conditions) {
            term.walk(&mut |part| {
                part.as_lit().into_iter().for_each(&mut add);
                part.size() <= budget::TERM_SIZE
            });
        }
        found
    }
}

impl<'a, 'db> Search<'a, 'db> {
    fn values(&self, vars: Vec<Var>) -> Vec<(Var, String)> {
        let Evaluator { known, choices, .. } = &self.evaluator;
        let value = |var| Some((var, show(known.get(&var).filter(|it| it.is_shown())?, choices)));
        vars.into_iter().filter_map(value).collect()
    }

    /// If it finds nothing, whether there were more choices to try.
    fn run<T>(
        &mut self,
        hints: &Hints,
        tries: usize,
        goal: Goal<'_, 'a, 'db, T>,
    ) -> Result<T, bool> {
        self.evaluator.choices.restart();
        for _ in 0..tries {
            // A try that never ends must leave steps for the others.
            let allowed = (self.steps / 4).max(self.steps.min(2_000));
            self.evaluator.fuel = allowed;
            let outcome = self.attempt(hints, goal);
            self.steps = self.steps.saturating_sub(allowed - self.evaluator.fuel + 1);
            if let Ok(Some(found)) = outcome {
                return Ok(found);
            }
            if self.steps == 0 || !self.evaluator.choices.advance(tries) {
                return Err(false);
            }
        }
        Err(true)
    }

    fn attempt<T>(&mut self, hints: &Hints, goal: Goal<'_, 'a, 'db, T>) -> Outcome<Option<T>> {
        self.evaluator.known.clear();
        self.arguments.clear();
        for fact in &self.facts {
            if !self.evaluator.replay(fact, hints)? {
                return Ok(None);
            }
        }
        goal(self)
    }

    /// The value that the cast rejects, if it does, and who is at fault.
    fn failure(&mut self) -> Outcome<Option<(Value, Party)>> {
        let (evaluator, env) = (&mut self.evaluator, &Env::default());
        let value = evaluator.eval(&self.cast.value, env)?;
        let from =
            value.has_function().then(|| evaluator.eval(&self.cast.from, env)).transpose()?;
        let to = evaluator.eval(&self.cast.to.ty, env)?;
        self.probe(&value, [from, Some(to)], Party::Expression, 0)
    }

    /// Runs the cast, and if that guards a function, goes on to call it.
    fn probe(
        &mut self,
        value: &Value,
        [from, to]: [Option<Value>; 2],
        party: Party,
        depth: usize,
    ) -> Outcome<Option<(Value, Party)>> {
        let evaluator = &mut self.evaluator;
        if evaluator.cast(value, from.as_ref(), to.as_ref())?.is_none() {
            return Ok(Some((value.clone(), party)));
        }
        if !value.has_function() || depth == PROBE_DEPTH {
            return Ok(None);
        }
        let (from, to) = (evaluator.unrefined(from.as_ref())?, evaluator.unrefined(to.as_ref())?);
        if let Value::Compound(compound) = value {
            let ctor = compound.ctor.as_ref();
            let mut sides = [
                evaluator.part_types(ctor, from.as_ref())?,
                evaluator.part_types(ctor, to.as_ref())?,
            ];
            let chosen = evaluator
                .choices
                .pick(compound.parts.iter().filter(|it| it.has_function()).count());
            let mut functions =
                compound.parts.iter().enumerate().filter(|(_, it)| it.has_function());
            let (index, part) = functions.nth(chosen).ok_or(Stop::GivesUp)?;
            for earlier in &compound.parts[..index] {
                sides.iter_mut().for_each(|side| side.bind(earlier));
            }
            let types = [sides[0].next(evaluator)?, sides[1].next(evaluator)?];
            return grow(|| self.probe(part, types, party, depth + 1));
        }
        let (offered, demanded) =
            (evaluator.domain(to.as_ref())?, evaluator.domain(from.as_ref())?);
        let argument = evaluator.choose(offered.as_ref().ok_or(Stop::GivesUp)?, &Hint::None)?;
        let passed = evaluator.cast(&argument, offered.as_ref(), demanded.as_ref())?;
        let Some(passed) =
            passed.filter(|_| !argument.has_function() || evaluator.choices.pick(2) == 0)
        else {
            return grow(|| self.probe(&argument, [offered, demanded], party.other(), depth + 1));
        };
        let result = evaluator.call(value, passed.clone())?;
        let types = [
            evaluator.codomain(from.as_ref(), &passed)?,
            evaluator.codomain(to.as_ref(), &argument)?,
        ];
        self.arguments.push(argument);
        grow(|| self.probe(&result, types, party, depth + 1))
    }
}

impl Evaluator<'_, '_> {
    /// Makes the fact true, or tells that these choices cannot.
    pub(super) fn replay(&mut self, fact: &Fact, hints: &Hints) -> Outcome<bool> {
        let env = &Env::default();
        let value = |this: &mut Self, var| this.eval(&Term::new(Node::Var(var)), env);
        match fact {
            Fact::Parameter(var) => {
                let ty = self.eval(&self.type_of(*var), env)?;
                let mut chosen = self.choose(&ty, hints.get(var).unwrap_or(&Hint::None))?;
                if matches!(chosen, Value::SomeType) && self.tries_types && self.is_explicit(*var) {
                    chosen = self.choose_type();
                }
                self.known.insert(*var, chosen);
            }
            Fact::Within(var, ty) => {
                let (value, ty) = (value(self, *var)?, self.eval(ty, env)?);
                // A function cannot be tested against a type, so it may not be of this one.
                if value.has_function() && self.unrefined(Some(&ty))?.is_some() {
                    return Err(Stop::GivesUp);
                }
                return Ok(self.cast(&value, None, Some(&ty))?.is_some());
            }
            Fact::Defined(var) => _ = value(self, *var)?,
            Fact::Evaluated(term) => _ = self.eval(term, env)?,
            Fact::Condition(term, holds) => return Ok(self.is_true(term, env)? == *holds),
            Fact::Missed(test) => return Ok(!self.is_true(test, env)?),
            Fact::Matched(var, pattern) => {
                let (value, mut bound) = (value(self, *var)?, Env::default());
                let fits = self.matches(&value, pattern, &mut bound)?;
                self.known.extend(bound.bindings().map(|(var, value)| (var, value.clone())));
                return Ok(fits);
            }
        }
        Ok(true)
    }
}
