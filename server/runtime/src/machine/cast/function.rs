//! Casts on functions, and calls through them. A guarded function is what the papers call a proxy.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::coercion::{Casts, History};
use super::plan::{Guard, Plan};
use super::{Cast, CastError, CastResult, Coercion, Mismatch};
use crate::machine::Machine;
use crate::machine::value::{Boxed, Value};
use crate::meet::{self, Label, Outline};
use crate::stop::{Flaw, Hop, Outcome, Stop};
use crate::{PathStep, Semantics};

impl Cast {
    fn guard(&self) -> Option<&Guard> {
        match self.plan.get() {
            Some(Plan::Function(guard)) => guard.as_ref(),
            _ => None,
        }
    }

    fn label(&self) -> Label {
        Label { site: self.site, party: self.party }
    }

    /// What an eager function remembers of this cast.
    fn source(&self) -> Option<(Label, &Outline)> {
        Some((self.label(), &self.guard()?.outlines.as_ref()?.0))
    }
}

/// The sources of `cast` and of the casts that the function has been through, newest first.
///
/// Casts that mention local variables pile up in layers. Each such layer knows the history of the
/// whole pile, and the layers between them are composed into one, so this looks at two at most.
fn history<'a>(cast: &'a Cast, mut function: &'a Value) -> SmallVec<[(Label, &'a Outline); 8]> {
    let mut history = SmallVec::new();
    history.extend(cast.source());
    while let Some(Boxed::Guarded { function: inner, coercion }) = function.as_boxed() {
        if let Some(known) = coercion.history() {
            history.extend(known.iter().map(|(label, source)| (*label, source)));
            break;
        }
        history.extend(coercion.casts().iter().rev().filter_map(|cast| cast.source()));
        function = inner;
    }
    history
}

/// Of casts with one label and one source, only the newest can be named in a report.
fn distinct(history: &[(Label, &Outline)]) -> History {
    let mut seen = FxHashSet::default();
    let newest = history.iter().filter(|entry| seen.insert(*entry));
    newest.map(|(label, source)| (*label, (*source).clone())).collect()
}

impl Machine<'_> {
    pub(super) fn guard(
        &mut self,
        cast: &Rc<Cast>,
        guard: Option<&Guard>,
        function: Value,
    ) -> CastResult<Value> {
        let Some(guard) = guard else { return Ok(function) };
        if self.image.options.semantics == Semantics::Eager {
            let history = history(cast, &function);
            let sources = history.iter().copied();
            if let Some((_, wanted)) = &guard.outlines
                && let Some((Label { site, party }, rival)) =
                    meet::cast_to_blame(&self.image.program, cast.label(), wanted, sources)
            {
                return Err(CastError::Mismatch(Box::new(Mismatch {
                    site,
                    party,
                    hops: Vec::new(),
                    value: function.clone(),
                    expected: cast.to.clone(),
                    flaw: Flaw::NoMeet(rival.clone()),
                })));
            }
            if !cast.lasting {
                let coercion = Coercion::with_history(cast.clone(), distinct(&history));
                drop(history);
                return Ok(self.coercions.wrap(function, &coercion));
            }
        }
        let coercion = self.coercions.sequence(smallvec![cast.clone()]);
        Ok(self.coercions.wrap(function, &coercion))
    }

    /// Casts the last of `count` arguments of a call through `coercion`, and gives what the result
    /// must go through. The others were cast as they came, by [`Self::guard_early_argument`].
    #[inline(always)]
    pub(in crate::machine) fn guard_call(
        &mut self,
        coercion: &Coercion,
        count: u32,
        argument: Value,
    ) -> Outcome<(Value, Coercion)> {
        match self.nth_call(coercion, count)? {
            Some((inward, outward)) => Ok((self.coerce_argument(&inward, argument)?, outward)),
            None => self.guard_dependent_call(coercion, argument),
        }
    }

    /// Casts argument number `count` of a function that wants more. Nothing unless it is known that
    /// the function in between would only be guarded, in which case it need never be made.
    #[inline]
    pub(in crate::machine) fn guard_early_argument(
        &mut self,
        coercion: &Coercion,
        count: u32,
        argument: &Value,
    ) -> Outcome<Option<Value>> {
        match self.nth_call(coercion, count)? {
            Some((inward, outward))
                if outward.passes_any_function() && self.call_through(&outward)?.is_some() =>
            {
                self.coerce_argument(&inward, argument.clone()).map(Some)
            }
            _ => Ok(None),
        }
    }

    #[inline(always)]
    fn coerce_argument(&mut self, coercion: &Coercion, argument: Value) -> Outcome<Value> {
        if coercion.admits(&argument) {
            return Ok(argument);
        }
        self.coerce(coercion, argument).map_err(Stop::in_argument)
    }

    /// As [`Self::call_through`], for the last of `count` calls in a row.
    #[inline(always)]
    fn nth_call(
        &mut self,
        coercion: &Coercion,
        count: u32,
    ) -> Outcome<Option<(Coercion, Coercion)>> {
        let mut call = self.call_through(coercion)?;
        for _ in 1..count {
            call = self.call_through(&call.ok_or_else(Stop::stuck)?.1)?;
        }
        Ok(call)
    }

    /// What every call does to its argument and its result, if that is the same for all calls.
    #[inline(always)]
    fn call_through(&mut self, coercion: &Coercion) -> Outcome<Option<(Coercion, Coercion)>> {
        match coercion.call() {
            None => self.plan_call(coercion),
            known => Ok(known),
        }
    }

    #[inline(never)]
    fn plan_call(&mut self, coercion: &Coercion) -> Outcome<Option<(Coercion, Coercion)>> {
        let mut inward = Casts::new();
        let mut outward = Casts::new();
        for cast in coercion.casts() {
            let Some(guard) = cast.guard() else { continue };
            if guard.is_dependent || !cast.keeps_parts() {
                return Ok(None);
            }
            inward.push(self.argument_cast(cast, guard)?);
            outward.push(self.result_cast(cast, guard, &Value::unit(), &Value::unit())?);
        }
        // An argument meets the newest cast first, and a result meets it last.
        inward.reverse();
        let call = (self.coercions.sequence(inward), self.coercions.sequence(outward));
        coercion.keep_call(call.clone());
        Ok(Some(call))
    }

    /// Goes layer by layer, since each result type sees the argument as it is on its own side.
    #[inline(never)]
    fn guard_dependent_call(
        &mut self,
        coercion: &Coercion,
        mut argument: Value,
    ) -> Outcome<(Value, Coercion)> {
        let mut outward = Casts::new();
        for cast in coercion.casts().iter().rev() {
            let Some(guard) = cast.guard() else { continue };
            let given = argument.clone();
            let inward = self.argument_cast(cast, guard)?;
            let inward = self.coercions.sequence(smallvec![inward]);
            argument = self.coerce_argument(&inward, argument)?;
            outward.push(self.result_cast(cast, guard, &given, &argument)?);
        }
        outward.reverse();
        Ok((argument, self.coercions.sequence(outward)))
    }

    fn argument_cast(&mut self, cast: &Rc<Cast>, guard: &Guard) -> Outcome<Rc<Cast>> {
        self.side(cast, PathStep::Argument, |this| {
            Ok((this.binder_type(&guard.to)?, this.binder_type(&guard.from)?))
        })
    }

    /// `given` is the argument before its cast, and `passed` after it.
    fn result_cast(
        &mut self,
        cast: &Rc<Cast>,
        guard: &Guard,
        given: &Value,
        passed: &Value,
    ) -> Outcome<Rc<Cast>> {
        let types = |this: &mut Self| {
            Ok((this.result_type(&guard.from, passed)?, this.result_type(&guard.to, given)?))
        };
        if !guard.is_dependent {
            return self.side(cast, PathStep::Result, types);
        }
        let (from, to) = types(self)?;
        Ok(self.new_part(cast, from, to, Some(Hop::Step(PathStep::Result)), false))
    }

    /// The cast of a function's argument or result, made from `types` if it is not known yet.
    fn side(
        &mut self,
        cast: &Rc<Cast>,
        step: PathStep,
        types: impl FnOnce(&mut Self) -> Outcome<(Value, Value)>,
    ) -> Outcome<Rc<Cast>> {
        let index = usize::from(step == PathStep::Result);
        if let Some(known) = &cast.sides.borrow()[index] {
            return Ok(known.clone());
        }
        let (from, to) = types(self)?;
        let side = self.kept_part(cast, from, to, Hop::Step(step));
        if cast.keeps_parts() {
            cast.sides.borrow_mut()[index] = Some(side.clone());
        }
        Ok(side)
    }
}
