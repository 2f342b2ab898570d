//! Tests of a few instructions, which show that a cast would leave a value as it is.

use seam_core::{Base, Comparison, Node, Prim, Term, Var};

use crate::limits::LARGEST_RANGE;
use crate::machine::shapes::ShapeId;
use crate::machine::templates::{Env, lookup};
use crate::machine::value::{Boxed, Value, Word};

/// No value is stamped with this.
pub(super) const NO_STAMP: u32 = u32::MAX;

/// A value that fails the test may still pass the cast.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quick {
    Never,
    Always,
    Base(Base),
    /// The small integers from `min` to `max`, but for one. `i64::MIN` excepts none.
    Range {
        min: i64,
        max: i64,
        except: i64,
    },
    Function,
    /// It admits nothing, but all that the cast does is to guard a function.
    Guard,
    /// Data that bears the stamp, or whose shape is among those marked from `first` on.
    Data {
        first: u32,
        marked: u32,
        stamp: u32,
    },
}

impl Quick {
    #[inline(always)]
    pub(super) fn admits(self, value: &Value) -> bool {
        match self {
            Quick::Never | Quick::Guard => false,
            Quick::Always => true,
            Quick::Base(Base::Int) if !value.is_counted() => value.as_small().is_some(),
            Quick::Base(Base::Bool) => value.is(Word::TRUE) || value.is(Word::FALSE),
            Quick::Base(base) => has_base(value, base),
            Quick::Range { min, max, except } => {
                value.as_small().is_some_and(|n| min <= n && n <= max && n != except)
            }
            Quick::Function => value.is_function(),
            Quick::Data { first, marked, stamp } => {
                let is_marked = |shape: ShapeId| {
                    marked
                        .checked_shr(shape.0.wrapping_sub(first))
                        .is_some_and(|bits| bits & 1 == 1)
                };
                value.shape().is_some_and(is_marked)
                    || value.as_data().is_some_and(|data| data.note() == stamp)
            }
        }
    }

    /// A test for one cast after the other.
    pub(super) fn and(self, other: Quick) -> Quick {
        use Quick::*;
        match (self, other) {
            _ if self == other => self,
            (Always, only) | (only, Always) => only,
            (Function, Guard) | (Guard, Function) => Guard,
            (Base(seam_core::Base::Int), range @ Range { .. })
            | (range @ Range { .. }, Base(seam_core::Base::Int)) => range,
            // Shape 0 is that of pairs, which are not data.
            (Base(seam_core::Base::AnyData), data @ Data { first: 1.., .. })
            | (data @ Data { first: 1.., .. }, Base(seam_core::Base::AnyData)) => data,
            (Range { min, max, except }, Range { min: low, max: high, except: gap })
                if except == gap || except.min(gap) == i64::MIN =>
            {
                Range { min: min.max(low), max: max.min(high), except: except.max(gap) }
            }
            (Data { first, marked, stamp }, Data { first: start, marked: too, stamp: mark })
                if first == start =>
            {
                Data {
                    first,
                    marked: marked & too,
                    stamp: if stamp == mark { stamp } else { NO_STAMP },
                }
            }
            _ => Never,
        }
    }

    /// The same test, which now also admits all values of this shape, if it has room for that.
    pub(super) fn marking(self, shape: ShapeId) -> Quick {
        let Quick::Data { first, marked, stamp } = self else { return self };
        Quick::Data {
            first,
            marked: marked | 1u32.checked_shl(shape.0.wrapping_sub(first)).unwrap_or(0),
            stamp,
        }
    }

    /// The test for a predicate that only compares `var` with known integers.
    pub(super) fn of_predicate(predicate: &Term, var: Var, env: &Env) -> Quick {
        let is_subject = |term: &Term| matches!(term.node(), Node::Var(found) if *found == var);
        let known = |term: &Term| match term.node() {
            Node::Lit(lit) => Value::from_lit(lit.clone()).as_small(),
            Node::Var(other) if *other != var => lookup(env, *other)?.as_small(),
            _ => None,
        };
        let (prim, a, b) = match predicate.node() {
            Node::And(a, b) if predicate.size() < LARGEST_RANGE => {
                return Quick::of_predicate(a, var, env).and(Quick::of_predicate(b, var, env));
            }
            Node::Prim { prim, operands, .. } if operands.len() == 2 => {
                (*prim, &operands[0], &operands[1])
            }
            _ => return Quick::Never,
        };
        let (bound, mirrored) = match (known(a), known(b)) {
            (None, Some(bound)) if is_subject(a) => (bound, false),
            (Some(bound), None) if is_subject(b) => (bound, true),
            _ => return Quick::Never,
        };
        let (mut min, mut max) = (i64::MIN, i64::MAX);
        let mut except = i64::MIN;
        match prim {
            Prim::NotEqual(_) => except = bound,
            Prim::CompareInt(comparison) => {
                let gap = i64::from(matches!(comparison, Comparison::Less | Comparison::Greater));
                let is_upper_bound =
                    matches!(comparison, Comparison::Less | Comparison::AtMost) != mirrored;
                if is_upper_bound {
                    max = bound - gap;
                } else {
                    min = bound + gap;
                }
            }
            _ => return Quick::Never,
        }
        Quick::Range { min, max, except }
    }
}

/// Never true of `?open`, which takes a look at the constructor.
fn has_base(value: &Value, base: Base) -> bool {
    match (base, value.as_boxed()) {
        (Base::Int, Some(Boxed::Big(_))) | (Base::Float, Some(Boxed::Float(_))) => true,
        (Base::String, Some(Boxed::Str(_))) => true,
        (Base::Unit, _) => value.is(Word::UNIT),
        (Base::Type, _) => value.as_type().is_some(),
        (Base::AnyData, _) => value.shape().is_some_and(|shape| shape != ShapeId::PAIR),
        _ => false,
    }
}
