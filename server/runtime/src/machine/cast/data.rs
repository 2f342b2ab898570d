//! Casts on pairs and data, part by part, with a stack of their own for deep values.

use std::rc::Rc;

use seam_core::Global;

use super::plan::{Parts, Plan};
use super::route::{Action, Route};
use super::{Cast, CastError, CastResult};
use crate::classify;
use crate::machine::Machine;
use crate::machine::types::Form;
use crate::machine::value::{Value, Word};
use crate::stop::{Flaw, Hop, Stop};

/// A value whose fields are being cast.
struct Visit {
    value: Value,
    cast: Rc<Cast>,
    route: Rc<Route>,
    /// The fields so far, once the result is known to differ from the value.
    changed: Option<Vec<Value>>,
    index: u32,
    lenient: bool,
    /// The value is a `Some` that the cast has put around what it was given.
    is_implied: bool,
}

enum Part {
    Done(Value),
    Deep(Visit),
}

impl Visit {
    fn accept(&mut self, field: Value) {
        let index = self.index as usize;
        let fields = self.value.fields();
        match &mut self.changed {
            Some(changed) => changed.push(field),
            None if field.bits() == fields[index].bits() => {}
            None => self.changed = Some(fields[..index].iter().cloned().chain([field]).collect()),
        }
        self.index += 1;
    }

    fn finish(self) -> Value {
        let result =
            self.changed.map_or(self.value, |fields| Value::data_from(self.route.target, fields));
        self.cast.stamp(&result);
        result
    }
}

impl Machine<'_> {
    pub(super) fn convert_parts(
        &mut self,
        cast: &Rc<Cast>,
        parts: &Parts,
        value: Value,
        lenient: bool,
    ) -> CastResult<Value> {
        let mut visit = self.visit(cast, parts, value, lenient, None)?;
        let mut outer = Vec::new();
        loop {
            if visit.index as usize == visit.route.fields.len() {
                let result = visit.finish();
                let Some(parent) = outer.pop() else { return Ok(result) };
                visit = parent;
                visit.accept(result);
                continue;
            }
            match self.next_part(&visit) {
                Ok(Part::Done(field)) => visit.accept(field),
                Ok(Part::Deep(inner)) => {
                    outer.push(std::mem::replace(&mut visit, inner));
                    self.check_memory(size_of_val(&*outer))?;
                }
                Err(CastError::Mismatch(mut mismatch)) => {
                    // A missing field is a fault of the value that lacks it.
                    if visit.route.fields[visit.index as usize].source.is_some() {
                        outer.push(visit);
                    }
                    for visit in outer.iter().rev().filter(|visit| !visit.is_implied) {
                        let ctor = self.image.shapes.ctor(visit.route.target);
                        mismatch.hops.push(Hop::into_part(ctor, visit.index as usize));
                    }
                    return Err(CastError::Mismatch(mismatch));
                }
                Err(stop) => return Err(stop),
            }
        }
    }

    /// `likely` is a route of the same cast, which saves a search if the shape is the same too.
    fn visit(
        &mut self,
        cast: &Rc<Cast>,
        parts: &Parts,
        mut value: Value,
        lenient: bool,
        likely: Option<&Rc<Route>>,
    ) -> CastResult<Visit> {
        let is_implied = lenient
            && matches!(parts.target, Form::Data(data, _) if data.is_option())
            && !self.image.shapes.ctor_of(&value).is_some_and(classify::is_optional);
        if is_implied && let Form::Data(option, _) = &parts.target {
            value = self.optional(*option, value)?;
        }
        let route = match likely.filter(|route| Some(route.source) == value.shape()) {
            Some(route) => route.clone(),
            None => self.route(cast, parts, &value)?,
        };
        let classifies = route.source != route.target;
        let changed = if classifies { Some(Vec::with_capacity(route.fields.len())) } else { None };
        Ok(Visit {
            value,
            cast: cast.clone(),
            route,
            changed,
            index: 0,
            lenient: lenient || classifies,
            is_implied,
        })
    }

    /// `None` for null, and `Some` of anything else.
    fn optional(&mut self, option: Global, value: Value) -> CastResult<Value> {
        let content = if value.is(Word::UNIT) { None } else { Some(value) };
        let ctor = classify::option_ctor(&self.image.program, option, content.is_some())
            .ok_or_else(Stop::stuck)?;
        Ok(Value::data_from(self.image.shape(&ctor), content))
    }

    fn next_part(&mut self, visit: &Visit) -> CastResult<Part> {
        let index = visit.index as usize;
        let fields = visit.value.fields();
        let field = &visit.route.fields[index];
        let value = field.source.map_or_else(Value::unit, |source| fields[source].clone());
        let made;
        let cast = match &field.action {
            Action::Keep => return Ok(Part::Done(value)),
            Action::Repeat => &visit.cast,
            Action::Cast(cast) => cast,
            Action::Dependent => {
                let after = visit.changed.as_deref().unwrap_or_else(|| &fields[..index]);
                made = self.dependent_part(&visit.cast, &visit.route, fields, after)?;
                &made
            }
        };
        // A missing field counts as null, if its type is an option.
        if field.source.is_none()
            && !matches!(self.unrefined_form(&cast.to)?, Form::Data(data, _) if data.is_option())
        {
            let label =
                self.image.shapes.ctor(visit.route.target).ok_or_else(Stop::stuck)?.labels[index];
            return Err(visit.cast.reject(visit.value.clone(), Flaw::MissingField(label)));
        }
        let plan = self.plan(cast)?;
        if cast.quick.get().admits(&value) {
            return Ok(Part::Done(value));
        }
        let likely = if matches!(field.action, Action::Repeat) { Some(&visit.route) } else { None };
        Ok(match plan {
            Plan::Parts(parts) => {
                Part::Deep(self.visit(cast, parts, value, visit.lenient, likely)?)
            }
            _ => Part::Done(self.convert(cast, value, visit.lenient)?),
        })
    }
}
