//! Casts on functions, and calls through them.

use std::rc::Rc;

use smallvec::smallvec;

use super::coercion::Casts;
use super::plan::{Guard, Plan};
use super::{Attempt, Cast, Coercion, Mismatch, Setback};
use crate::PathStep;
use crate::machine::Machine;
use crate::machine::value::{Boxed, Value};
use crate::meet::{self, Label};
use crate::stop::{Flaw, Hop, Outcome, Stop};

/// Casts that mention local variables pile up. Of such a pile an eager cast consults this many
/// layers, and the innermost is among them until then.
const LAYERS_CONSULTED: usize = 64;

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
}

impl Machine<'_> {
    pub(super) fn guard(
        &mut self,
        cast: &Rc<Cast>,
        guard: Option<&Guard>,
        function: Value,
    ) -> Attempt<Value> {
        let Some(guard) = guard else { return Ok(function) };
        if let Some((_, wanted)) = &guard.outlines {
            let layers = std::iter::successors(function.as_boxed(), |layer| match layer {
                Boxed::Guarded { function, .. } => function.as_boxed(),
                _ => None,
            });
            let earlier = layers.take(LAYERS_CONSULTED).flat_map(|layer| match layer {
                Boxed::Guarded { coercion, .. } => coercion.casts().iter().rev(),
                _ => [].iter().rev(),
            });
            let history = [cast].into_iter().chain(earlier);
            let history = history
                .filter_map(|cast| Some((cast.label(), &cast.guard()?.outlines.as_ref()?.0)));
            if let Some((Label { site, party }, rival)) =
                meet::culprit(&self.image.program, cast.label(), wanted, history)
            {
                let (value, expected, flaw) =
                    (function.clone(), cast.to.clone(), Flaw::NoMeet(rival.clone()));
                return Err(Setback::Mismatch(Box::new(Mismatch {
                    site,
                    party,
                    hops: Vec::new(),
                    value,
                    expected,
                    flaw,
                })));
            }
        }
        let coercion = self.coercions.sequence(smallvec![cast.clone()]);
        Ok(self.coercions.wrap(function, &coercion))
    }

    /// Casts the argument of a call through `coercion`, and gives what its result must go through.
    #[inline(always)]
    pub(in crate::machine) fn guard_call(
        &mut self,
        coercion: &Coercion,
        argument: Value,
    ) -> Outcome<(Value, Coercion)> {
        match coercion.call() {
            Some((inward, outward)) => Ok((self.coerce_argument(&inward, argument)?, outward)),
            None => self.guard_call_anew(coercion, argument),
        }
    }

    #[inline(always)]
    fn coerce_argument(&mut self, coercion: &Coercion, argument: Value) -> Outcome<Value> {
        match coercion.admits(&argument) {
            true => Ok(argument),
            false => self.coerce(coercion, argument).map_err(Stop::in_argument),
        }
    }

    #[inline(never)]
    fn guard_call_anew(
        &mut self,
        coercion: &Coercion,
        mut argument: Value,
    ) -> Outcome<(Value, Coercion)> {
        let (mut inward, mut outward, mut is_reusable) = (Casts::new(), Casts::new(), true);
        for cast in coercion.casts().iter().rev() {
            let Some(guard) = cast.guard() else { continue };
            let given = argument.clone();
            let param = self.side(cast, PathStep::Argument, |this| {
                Ok((this.binder_type(&guard.to)?, this.binder_type(&guard.from)?))
            })?;
            let alone = self.coercions.sequence(smallvec![param.clone()]);
            argument = self.coerce_argument(&alone, argument)?;
            let results = |this: &mut Self| {
                Ok((
                    this.result_type(&guard.from, &argument)?,
                    this.result_type(&guard.to, &given)?,
                ))
            };
            outward.push(if guard.is_dependent {
                let (from, to) = results(self)?;
                self.new_part(cast, from, to, Some(Hop::Step(PathStep::Result)), false)
            } else {
                self.side(cast, PathStep::Result, results)?
            });
            inward.push(param);
            is_reusable &= !guard.is_dependent && cast.keeps_parts();
        }
        outward.reverse();
        let outward = self.coercions.sequence(outward);
        if is_reusable {
            coercion.keep_call(&self.coercions.sequence(inward), &outward);
        }
        Ok((argument, outward))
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
        cast.sides.borrow_mut()[index] = cast.keeps_parts().then(|| side.clone());
        Ok(side)
    }
}
