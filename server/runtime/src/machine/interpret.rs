//! The interpreter's loop. Each instruction has its common case here and the rest elsewhere.

use seam_core::{Arithmetic, Comparison, Prim};

use super::Machine;
use super::code::{CodeId, Op};
use super::shapes::ShapeId;
use super::stack::{Frame, Stack, Window};
use super::value::{Boxed, Value, Word};
use crate::stop::{Outcome, Stop};

static HALT: Op = Op::Halt;

/// Returns what is in register 0, through the casts that wait for it.
pub(super) static PASS_ON: Op = Op::Return { src: 0, live: 0 };

impl Machine<'_> {
    /// Runs `code`, whose arguments are in `window`, on an otherwise empty stack.
    pub(super) fn interpret(
        &mut self,
        stack: &mut Stack,
        mut window: Window,
        code: CodeId,
    ) -> Outcome<Value> {
        stack.frames.push(Frame::new(&HALT, 0));
        let mut pc = self.image.code(code).ops.as_ptr();
        let stop = 'run: loop {
            macro_rules! attempt {
                ($outcome:expr) => {
                    match $outcome {
                        Ok(value) => value,
                        Err(stop) => break 'run stop,
                    }
                };
            }
            macro_rules! jump {
                ($to:expr) => {
                    pc = pc.wrapping_offset($to as isize)
                };
            }
            macro_rules! enter {
                ($code:expr) => {{
                    attempt!(self.count_call(stack));
                    let code = self.image.code($code);
                    window = stack.with_room(window, code.registers);
                    pc = code.ops.as_ptr();
                }};
            }
            macro_rules! call {
                ($base:expr) => {{
                    stack.frames.push(Frame::new(pc, $base));
                    window = window.up($base);
                }};
            }
            macro_rules! apply {
                ($count:expr) => {
                    match plain_callee(window, $count) {
                        Some(code) => enter!(code),
                        None => (pc, window) = attempt!(self.apply(stack, window, 0, $count)),
                    }
                };
            }
            macro_rules! arithmetic {
                ($op:ident, $dst:expr, $a:expr, $b:expr, $small:expr) => {{
                    let (a, b) = ($a, $b);
                    let result = match $small(a, b) {
                        Some(result) => result,
                        None => {
                            attempt!(self.operate(Prim::Int(Arithmetic::$op), a.clone(), b.clone()))
                        }
                    };
                    window.set($dst, result);
                }};
            }
            macro_rules! jump_if_less {
                ($when:expr, $a:expr, $b:expr, $to:expr) => {{
                    let (a, b) = ($a, $b);
                    let less = match a.less_small(b) {
                        Some(less) => less,
                        None => {
                            let prim = Prim::CompareInt(Comparison::Less);
                            attempt!(self.operate(prim, a.clone(), b.clone())).is(Word::TRUE)
                        }
                    };
                    if less == $when {
                        jump!($to);
                    }
                }};
            }

            // SAFETY: code lives as long as the image, its jumps stay within it, and its last
            // instruction never falls through.
            let op = unsafe { &*pc };
            jump!(1);
            match *op {
                Op::Word { dst, word } => window.set(dst, word.value()),
                Op::Constant { dst, index } => {
                    window.set(dst, self.image.constants[index as usize].clone());
                }
                Op::Copy { dst, src } => window.set(dst, window.get(src).clone()),
                Op::Move { dst, src } => window.set(dst, window.take(src)),
                Op::Captured { dst, index } => {
                    let closure = window.get(0).as_function().expect("only closures capture");
                    window.set(dst, closure.fields()[index as usize].clone());
                }
                Op::Global { dst, slot } => {
                    let value = match &self.image.slots[slot as usize].value {
                        Some(value) => value.clone(),
                        None => attempt!(self.force(slot)),
                    };
                    window.set(dst, value);
                }

                Op::Add { dst, a, b } => {
                    arithmetic!(Add, dst, window.get(a), window.get(b), Value::add_small)
                }
                Op::AddWord { dst, a, b } => {
                    arithmetic!(Add, dst, window.get(a), &*b.borrowed(), Value::add_small)
                }
                Op::Subtract { dst, a, b } => {
                    arithmetic!(Subtract, dst, window.get(a), window.get(b), Value::subtract_small)
                }
                Op::Multiply { dst, a, b } => {
                    arithmetic!(Multiply, dst, window.get(a), window.get(b), multiply)
                }
                Op::Divide { dst, a, b } => {
                    arithmetic!(Divide, dst, window.get(a), window.get(b), divide)
                }
                Op::Remainder { dst, a, b } => {
                    arithmetic!(Remainder, dst, window.get(a), window.get(b), remainder)
                }

                Op::Float { op, dst, a, b } => {
                    let (a, b) = attempt!(floats(window.get(a), window.get(b)));
                    window.set(dst, Value::boxed(Boxed::Float(op.on_floats(a, b))));
                }

                Op::Jump { to } => jump!(to),
                Op::JumpFloat { when, comparison, a, b, to } => {
                    let (a, b) = attempt!(floats(window.get(a), window.get(b)));
                    if a.partial_cmp(&b).is_some_and(|order| comparison.accepts(order)) == when {
                        jump!(to);
                    }
                }
                Op::JumpBool { when, src, to } => {
                    if attempt!(window.get(src).as_bool().ok_or_else(Stop::stuck)) == when {
                        jump!(to);
                    }
                }
                Op::JumpWord { when, src, word, to } => {
                    if window.get(src).is(word) == when {
                        jump!(to);
                    }
                }
                Op::JumpLess { when, a, b, to } => {
                    jump_if_less!(when, window.get(a), window.get(b), to)
                }
                Op::JumpLessWord { when, a, b, to } => {
                    jump_if_less!(when, window.get(a), &*b.borrowed(), to)
                }
                Op::JumpEqual { when, a, b, to } => {
                    let (a, b) = (window.get(a), window.get(b));
                    let equal = match (a.as_small(), b.as_small()) {
                        (Some(a), Some(b)) => a == b,
                        _ => attempt!(self.equal(a, b)),
                    };
                    if equal == when {
                        jump!(to);
                    }
                }
                Op::JumpEqualWord { when, a, b, to } => {
                    let a = window.get(a);
                    let equal =
                        if a.is_counted() { attempt!(self.equal(a, &b.value())) } else { a.is(b) };
                    if equal == when {
                        jump!(to);
                    }
                }

                Op::Construct { base, shape, len } => {
                    window.set(base, Value::data(shape, len, |index| window.take(base + index)));
                }
                Op::Closure { base, code, len } => {
                    let arity = self.image.code(code).arity;
                    window.set(
                        base,
                        Value::closure(code, arity, len, |index| window.take(base + index)),
                    );
                }
                Op::Partial { base, code, count } => {
                    let wanted = self.image.code(code).arity - count;
                    window.set(base, Value::unit());
                    window.set(
                        base,
                        Value::partial(code, wanted, count + 1, |index| window.take(base + index)),
                    );
                }
                Op::Unpack { src, shape, dst, to } => match window.get(src) {
                    value if value.shape() == Some(shape) => window.fill(dst, value.fields()),
                    _ => jump!(to),
                },
                Op::UnpackAndSkip { src, shape, dst } => {
                    let value = window.get(src);
                    if value.shape() == Some(shape) {
                        window.fill(dst, value.fields());
                        jump!(1);
                    }
                }
                Op::Part { dst, src, index } => {
                    let pair = window.get(src);
                    if pair.shape() != Some(ShapeId::PAIR) {
                        break 'run Stop::stuck();
                    }
                    window.set(dst, pair.fields()[index as usize].clone());
                }
                Op::Field { dst, src, access } => {
                    window.set(dst, attempt!(self.field(window.get(src), access)));
                }

                Op::Call { base, code } => {
                    call!(base);
                    enter!(code);
                }
                Op::TailCall { base, code, count } => {
                    window.slide(1, base + 1, count);
                    enter!(code);
                }
                Op::Apply { base, count } => {
                    call!(base);
                    apply!(count);
                }
                Op::TailApply { base, count } => match plain_callee(window.up(base), count) {
                    Some(code) => {
                        window.slide(0, base, count + 1);
                        enter!(code);
                    }
                    None => (pc, window) = attempt!(self.apply(stack, window, base, count)),
                },
                Op::Feed { base, count } => {
                    let wanted =
                        window.get(base).as_function().map_or(0, |function| function.wanted());
                    // A report finds every call that fails by its frame.
                    let wants_more = wanted > count
                        || match self.wants_more(window.up(base), count) {
                            Ok(wants_more) => wants_more,
                            Err(stop) => {
                                call!(base);
                                break 'run stop;
                            }
                        };
                    if wants_more {
                        jump!(1);
                    } else {
                        call!(base);
                        apply!(count);
                    }
                }
                Op::Spend { base, count } => {
                    for index in 0..count {
                        window.set(base + 1 + index, Word::SPENT.value());
                    }
                }
                Op::Return { src, live } => {
                    let mut value = window.take(src);
                    window.release(1..live);
                    let frame = stack.frames.pop().expect("the bottom frame halts");
                    if let Some(pending) = frame.pending {
                        if !pending.admits(&value) {
                            // A report looks for the caller on the stack.
                            let restore =
                                |_: &_| stack.frames.push(Frame { pending: None, ..frame });
                            value = attempt!(self.coerce(&pending, value).inspect_err(restore));
                        }
                        stack.drop_snapshots();
                    }
                    window.set(0, value);
                    (pc, window) = (frame.resume, window.down(frame.shift));
                }
                Op::Halt => return Ok(window.take(0)),

                Op::CheckInt { src, check } => {
                    if window.get(src).as_small().is_none() {
                        attempt!(self.run_check(check, window.get(src).clone()));
                    }
                }
                Op::Cast { reg, check } => {
                    if !self.image.checks[check as usize].coercion.admits(window.get(reg)) {
                        window.set(reg, attempt!(self.run_check(check, window.get(reg).clone())));
                    }
                }
                Op::Defer { check } => self.defer_check(stack, window, check),

                Op::Rare(ref rare) => jump!(attempt!(self.rare(stack, window, rare))),
            }
        };
        Err(self.locate(stop, stack, pc, window))
    }
}

/// The code of the function in register 0, if its `count` arguments can be passed as they are.
#[inline(always)]
fn plain_callee(window: Window, count: u32) -> Option<CodeId> {
    let closure = window.get(0).as_function()?;
    // The note equals the count only for a whole closure that wants just these.
    let is_plain = closure.note() == count && !window.get(1).is(Word::SPENT);
    is_plain.then(|| CodeId(closure.id()))
}

#[inline(always)]
fn floats(a: &Value, b: &Value) -> Outcome<(f64, f64)> {
    match (a.as_boxed(), b.as_boxed()) {
        (Some(Boxed::Float(a)), Some(Boxed::Float(b))) => Ok((*a, *b)),
        _ => Err(Stop::stuck()),
    }
}

#[inline(always)]
fn multiply(a: &Value, b: &Value) -> Option<Value> {
    a.as_small()?.checked_mul(b.as_small()?).map(Value::int)
}

#[inline(always)]
fn divide(a: &Value, b: &Value) -> Option<Value> {
    a.as_small()?.checked_div_euclid(b.as_small()?).map(Value::int)
}

#[inline(always)]
fn remainder(a: &Value, b: &Value) -> Option<Value> {
    a.as_small()?.checked_rem_euclid(b.as_small()?).map(Value::int)
}
