//! Catching one cast in the act: by running it, and by calling the functions that it guards.

use seam_core::{Party, Site, grow};

use super::{Env, Evaluator, Hint, Outcome, Stop, Value};

/// The cast whose failure evaluation looks out for.
#[derive(Clone, Copy)]
pub struct Watch {
    pub site: Site,
    /// How many arguments may be chosen for the functions that it casts.
    pub choices: usize,
}

/// How a cast has failed.
pub struct Caught {
    /// The value that it rejected, and who is at fault for that.
    pub culprit: Value,
    pub party: Party,
    /// The arguments that the function which is cast was given on the way.
    pub arguments: Vec<Value>,
    /// How many arguments were chosen, those of functions that were passed included.
    pub choices: usize,
    /// The variables at the cast, if it failed at once.
    pub env: Env,
}

impl Caught {
    pub(super) fn new(culprit: &Value, party: Party) -> Caught {
        let culprit = culprit.clone();
        let env = Env::default();
        Caught { culprit, party, arguments: Vec::new(), choices: 0, env }
    }
}

impl Evaluator<'_, '_> {
    /// Runs a cast. If that guards a function, it goes on to call it, with up to `choices` chosen
    /// arguments.
    pub fn probe(
        &mut self,
        value: &Value,
        types: [Option<Value>; 2],
        choices: usize,
    ) -> Outcome<Option<Caught>> {
        let choices = choices.min(self.reasoner.limits.probe_depth);
        self.probe_as(value, types, Party::Expression, choices)
    }

    fn probe_as(
        &mut self,
        value: &Value,
        [from, to]: [Option<Value>; 2],
        party: Party,
        choices: usize,
    ) -> Outcome<Option<Caught>> {
        if self.cast(value, from.as_ref(), to.as_ref(), None)?.is_none() {
            return Ok(Some(Caught::new(value, party)));
        }
        if !value.has_function() || choices == 0 {
            return Ok(None);
        }
        let from = self.unrefine(from.as_ref())?;
        let to = self.unrefine(to.as_ref())?;
        if let Value::Compound(compound) = value {
            let ctor = compound.ctor.as_ref();
            let mut sides =
                [self.part_types(ctor, from.as_ref())?, self.part_types(ctor, to.as_ref())?];
            let mut functions =
                compound.parts.iter().enumerate().filter(|(_, it)| it.has_function());
            let chosen = self.choices.pick(functions.clone().count());
            let (index, part) = functions.nth(chosen).ok_or(Stop::GivesUp)?;
            for earlier in &compound.parts[..index] {
                sides.iter_mut().for_each(|side| side.bind(earlier));
            }
            let types = [sides[0].next(self)?, sides[1].next(self)?];
            return grow(|| self.probe_as(part, types, party, choices));
        }
        let offered = self.domain(to.as_ref())?;
        let demanded = self.domain(from.as_ref())?;
        let argument = self.choose(offered.as_ref().ok_or(Stop::GivesUp)?, &Hint::None)?;
        let passed = self.cast(&argument, offered.as_ref(), demanded.as_ref(), None)?;
        // An argument that is a function may be the one to follow.
        let mut caught = match passed {
            Some(passed) if !argument.has_function() || self.choices.pick(2) == 0 => {
                let result = self.call(value, passed.clone())?;
                let types = [
                    self.codomain(from.as_ref(), &passed)?,
                    self.codomain(to.as_ref(), &argument)?,
                ];
                let mut caught = grow(|| self.probe_as(&result, types, party, choices - 1))?;
                if let Some(caught) = &mut caught {
                    caught.arguments.insert(0, argument.clone());
                }
                caught
            }
            _ => {
                grow(|| self.probe_as(&argument, [offered, demanded], party.other(), choices - 1))?
            }
        };
        if let Some(caught) = &mut caught {
            caught.choices += 1;
        }
        Ok(caught)
    }

    /// The watched cast, at a value that evaluation has brought to it.
    pub(super) fn watched_cast(
        &mut self,
        watch: Watch,
        value: &Value,
        types: [Option<Value>; 2],
        env: &Env,
    ) -> Outcome {
        // What a chosen argument leads to elsewhere is no part of the run.
        self.watch = None;
        let probed = self.probe(value, types.clone(), watch.choices);
        self.watch = Some(watch);
        if let Ok(Some(caught)) = probed {
            return Err(self.catch(Caught { env: env.clone(), ..caught }));
        }
        let [from, to] = types;
        self.cast(value, from.as_ref(), to.as_ref(), Some(Party::Expression))?.ok_or(Stop::Fails)
    }

    pub(super) fn catch(&mut self, caught: Caught) -> Stop {
        self.caught = Some(caught);
        Stop::Fails
    }
}
