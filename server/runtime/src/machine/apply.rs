//! Calls of functions that are partly applied, want more arguments, or went through casts.

use super::Machine;
use super::cast::Coercion;
use super::code::{CodeId, Op, Reg};
use super::interpret::PASS_ON;
use super::stack::{Frame, Snapshot, Stack, Window};
use super::value::{Boxed, Value};
use crate::stop::{Outcome, Stop};

impl Machine<'_> {
    /// Applies the function in register `base` to the arguments after it, which are never more than
    /// it wants. The call's frame has been pushed, and it takes over the window. Gives the place at
    /// which to go on.
    pub(super) fn apply(
        &mut self,
        stack: &mut Stack,
        window: Window,
        base: Reg,
        count: u32,
    ) -> Outcome<(*const Op, Window)> {
        let call = window.up(base);
        let spent = call.spent(count);
        let count = count - spent;
        if spent > 0 {
            call.slide(1, 1 + spent, count);
        }
        // Each proxy casts the argument now, and leaves the cast of the result on the frame.
        let mut callee = call.take(0);
        while let Some(Boxed::Guarded { function, coercion }) = callee.as_boxed() {
            let (argument, result) = self.guard_call(coercion, count, call.take(count))?;
            call.set(count, argument);
            self.defer(stack, result);
            callee = function.clone();
        }
        // A tail call has kept the caller's variables until now, for the report of a wrong argument.
        if base > 0 {
            window.slide(1, base + 1, count);
        }
        let function = callee.as_function().ok_or_else(Stop::stuck)?;
        let code = CodeId(function.id());
        let filled =
            if function.is_partial() { function.fields() } else { std::slice::from_ref(&callee) };
        let first = filled.len() as u32;
        if count < function.wanted() {
            let register = |index: u32| match filled.get(index as usize) {
                Some(earlier) => earlier.clone(),
                None => window.take(index + 1 - first),
            };
            window.set(0, Value::partial(code, function.wanted() - count, first + count, register));
            return Ok((&PASS_ON, window));
        }
        self.count_call(stack)?;
        let code = self.image.code(code);
        let window = stack.with_room(window, code.registers);
        // The new arguments move up, last first, to make room for the earlier ones.
        for index in (0..count).rev() {
            window.set(first + index, window.take(1 + index));
        }
        window.fill(0, filled);
        Ok((code.ops.as_ptr(), window))
    }

    /// Whether the function in register 0 wants more than its `count` arguments. If it does and
    /// is guarded, the last one is cast now.
    #[inline(never)]
    pub(super) fn wants_more(&mut self, window: Window, count: u32) -> Outcome<bool> {
        let pending = count - window.spent(count);
        let wants_more = |function: &Value| {
            function.as_function().is_some_and(|function| function.wanted() > pending)
        };
        match window.get(0).as_boxed() {
            Some(Boxed::Guarded { function, coercion }) if wants_more(function) => {
                let argument = self.guard_early_argument(coercion, pending, window.get(count))?;
                let Some(argument) = argument else { return Ok(false) };
                window.set(count, argument);
                Ok(true)
            }
            _ => Ok(wants_more(window.get(0))),
        }
    }

    pub(super) fn defer_check(&mut self, stack: &mut Stack, window: Window, index: u32) {
        let check = &self.image.checks[index as usize];
        if check.coercion.is_idle() {
            return;
        }
        let is_obligation = check.is_obligation;
        self.defer(stack, check.coercion.clone());
        if is_obligation {
            self.take_snapshot(stack, window, index);
        }
    }

    /// Of the same check deferred twice only the later runs, so its variables are those to keep.
    #[inline(never)]
    fn take_snapshot(&mut self, stack: &mut Stack, window: Window, check: u32) {
        let depth = stack.frames.len();
        let mut here = stack.snapshots.iter().rev().take_while(|snapshot| snapshot.depth == depth);
        let earlier = here.position(|snapshot| snapshot.check == check);
        let earlier = earlier.map(|back| stack.snapshots.remove(stack.snapshots.len() - 1 - back));
        let mut locals = earlier.map_or_else(Vec::new, |snapshot| snapshot.locals);
        self.read_locals_of_check(window, check, &mut locals);
        stack.snapshots.push(Snapshot { depth, check, locals });
    }

    /// Makes the current call's result go through `coercion`, before the casts that already wait.
    #[inline(always)]
    fn defer(&mut self, stack: &mut Stack, coercion: Coercion) {
        if coercion.is_idle() {
            return;
        }
        let frame = stack.frames.last_mut().expect("a call has a frame");
        let Some(waiting) = &frame.pending else {
            frame.pending = Some(coercion);
            return;
        };
        match self.coercions.compose(&coercion, waiting) {
            Some(both) => frame.pending = Some(both),
            // They do not compose, so the new cast waits in a frame that only passes the result on.
            None => stack.frames.push(Frame { pending: Some(coercion), ..Frame::new(&PASS_ON, 0) }),
        }
    }
}
