//! Casts at run time.
//!
//! A [`Cast`] works out its [`Plan`] when it is first used, and remembers the casts of its parts.
//! A [`Coercion`] is a sequence of casts that stays short however often it is composed. Both learn
//! a [`Quick`] test, which lets most values through without a call.

mod audit;
mod check;
mod coercion;
mod data;
mod function;
mod plan;
mod quick;
mod route;

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

use seam_core::{Base, Lit, Party, Site, grow};

pub(super) use self::audit::Postponed;
pub(super) use self::check::Check;
pub(super) use self::coercion::{Coercion, Coercions};
use self::plan::Plan;
use self::quick::Quick;
use self::route::Route;
use super::Machine;
use super::value::{Value, heap};
use crate::PathStep;
use crate::limits::DEEPEST_KEPT;
use crate::stop::{FailedCast, Flaw, Hop, Outcome, Stop};

struct Cast {
    from: Value,
    to: Value,
    site: Site,
    /// Who answers for the value.
    party: Party,
    /// The way from the cast in the source to this part of it.
    hops: Vec<Hop>,
    depth: usize,
    parent: Weak<Cast>,
    /// It lives as long as the machine and is the only one of its kind, so coercions can tell
    /// when it repeats.
    lasting: bool,
    /// It is, or is a part of, a cast that only `--audit` runs.
    is_audited: bool,
    plan: OnceCell<Plan>,
    quick: Cell<Quick>,
    routes: RefCell<Vec<Rc<Route>>>,
    /// The casts of a function's argument and result.
    sides: RefCell<[Option<Rc<Cast>>; 2]>,
}

/// Why a cast gave no value. A pattern recovers from a mismatch, but not from an error.
enum CastError {
    Mismatch(Box<Mismatch>),
    Stop(Stop),
}

type CastResult<T> = Result<T, CastError>;

struct Mismatch {
    site: Site,
    party: Party,
    /// Innermost first.
    hops: Vec<Hop>,
    value: Value,
    expected: Value,
    flaw: Flaw,
}

impl From<Stop> for CastError {
    fn from(stop: Stop) -> CastError {
        CastError::Stop(stop)
    }
}

impl Cast {
    fn new(from: Value, to: Value, site: Site, lasting: bool, is_audited: bool) -> Cast {
        heap::charge(Cast::BYTES);
        Cast {
            from,
            to,
            site,
            party: Party::Expression,
            hops: Vec::new(),
            depth: 0,
            parent: Weak::new(),
            lasting,
            is_audited,
            plan: OnceCell::new(),
            quick: Cell::new(Quick::Never),
            routes: RefCell::default(),
            sides: RefCell::default(),
        }
    }

    /// With its coercion and its path.
    const BYTES: usize = 2 * size_of::<Cast>();

    fn keeps_parts(&self) -> bool {
        self.depth < DEEPEST_KEPT
    }

    /// Who answers for the part at `hop`. The parties swap for an argument.
    fn party_at(&self, hop: Option<Hop>) -> Party {
        if hop == Some(Hop::Step(PathStep::Argument)) { self.party.other() } else { self.party }
    }

    fn reject(&self, value: Value, flaw: Flaw) -> CastError {
        CastError::Mismatch(Box::new(Mismatch {
            site: self.site,
            party: self.party,
            hops: Vec::new(),
            value,
            expected: self.to.clone(),
            flaw,
        }))
    }
}

impl Drop for Cast {
    fn drop(&mut self) {
        heap::refund(Cast::BYTES);
        // A type can hold a function, whose casts hold types in turn, to any depth.
        let types =
            (std::mem::take(&mut self.from), std::mem::take(&mut self.to), self.plan.take());
        grow(|| drop(types));
    }
}

impl Machine<'_> {
    #[inline]
    pub(super) fn coerce(&mut self, coercion: &Coercion, value: Value) -> Outcome<Value> {
        if coercion.only_guards()
            && let Some(guarded) = self.coercions.wrap_as_before(&value, coercion)
        {
            return Ok(guarded);
        }
        self.try_coerce(coercion, value).map_err(|error| self.blame(error))
    }

    #[inline(never)]
    fn try_coerce(&mut self, coercion: &Coercion, mut value: Value) -> CastResult<Value> {
        let function = if value.is_function() { Some(value.clone()) } else { None };
        for cast in coercion.casts() {
            value = if cast.is_audited {
                self.audit(cast, value)?
            } else {
                self.convert_whole(cast, value)?
            };
        }
        coercion.update_quick();
        if let Some(function) = function {
            self.coercions.note_meet(&function, coercion);
        }
        Ok(value)
    }

    /// As [`Self::convert`], with a mismatch's path starting at the cast in the source.
    #[inline]
    fn convert_whole(&mut self, cast: &Rc<Cast>, value: Value) -> CastResult<Value> {
        self.convert(cast, value, false).map_err(|mut error| {
            if let CastError::Mismatch(mismatch) = &mut error {
                mismatch.hops.extend(cast.hops.iter().rev());
            }
            error
        })
    }

    #[cold]
    fn blame(&self, error: CastError) -> Stop {
        let Mismatch { site, party, mut hops, value, expected, flaw } = match error {
            CastError::Mismatch(mismatch) => *mismatch,
            CastError::Stop(stop) => return stop,
        };
        hops.reverse();
        let value = self.excerpt(&value);
        let expected = self.excerpt(&expected);
        let failed = FailedCast { site, party, hops, value, expected, flaw };
        Stop::blame(failed, self.image.is_users(site))
    }

    /// `lenient` is for the inside of a value that is becoming a declared constructor.
    fn convert(&mut self, cast: &Rc<Cast>, value: Value, lenient: bool) -> CastResult<Value> {
        if cast.passes(&value) {
            return Ok(value);
        }
        match self.plan(cast)? {
            Plan::Keep => Ok(value),
            Plan::Base(base) => self.convert_base(cast, *base, value, lenient),
            Plan::Function(guard) if value.is_function() => self.guard(cast, guard.as_ref(), value),
            Plan::Function(_) => Err(cast.reject(value, Flaw::Type)),
            Plan::Parts(parts) => self.convert_parts(cast, parts, value, lenient),
            Plan::Refine { base, refinement, range } => {
                let value = self.convert_under(cast, base, value, lenient)?;
                cast.quick.set(base.quick.get().and(*range));
                if range.admits(&value) || self.satisfies(refinement, &value)? {
                    Ok(value)
                } else {
                    Err(cast.reject(value, Flaw::Type))
                }
            }
        }
    }

    /// Casts to the base type of a refinement. A report names the refinement as it was written.
    fn convert_under(
        &mut self,
        cast: &Cast,
        base: &Rc<Cast>,
        value: Value,
        lenient: bool,
    ) -> CastResult<Value> {
        self.nested(|this| this.convert(base, value, lenient)).map_err(|mut error| {
            if let CastError::Mismatch(mismatch) = &mut error
                && mismatch.hops.is_empty()
            {
                mismatch.expected = cast.to.clone();
            }
            error
        })
    }

    fn convert_base(
        &self,
        cast: &Cast,
        base: Base,
        value: Value,
        lenient: bool,
    ) -> CastResult<Value> {
        if self.has_base(&value, base) {
            return Ok(value);
        }
        match value.as_lit() {
            Some(Lit::Int(n)) if lenient && base == Base::Float => {
                Ok(Value::from_lit(Lit::Float(n.to_f64().value())))
            }
            _ => Err(cast.reject(value, Flaw::Type)),
        }
    }

    fn has_base(&self, value: &Value, base: Base) -> bool {
        match base {
            Base::AnyOpen => self.image.shapes.ctor_of(value).is_some_and(|ctor| ctor.is_open()),
            _ => Quick::Base(base).admits(value),
        }
    }
}
