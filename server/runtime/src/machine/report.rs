//! Adds to an error what only the stack knows: where the user's code was, and its variables.
//!
//! A run keeps nothing for this. Each frame says where its caller resumes, and the code has a table
//! of what stands there in the source.

use seam_core::{Site, Var};

use super::Machine;
use super::code::{Code, Mark, Op};
use super::stack::{Frame, Stack, Window};
use super::value::Value;
use crate::limits::{LARGEST_REPORTED, MOST_LOCALS};
use crate::stop::Stop;
use crate::{Activity, Blame, PathStep, Scope};

/// A place at which the stack waits, `times` times in a row.
#[derive(Clone, Copy)]
struct Position<'a> {
    activity: Activity,
    times: usize,
    /// Absent for a tail call that was only noted.
    running: Option<Running<'a>>,
}

#[derive(Clone, Copy)]
struct Running<'a> {
    code: &'a Code,
    mark: Mark,
    /// How many frames lie above its window.
    depth: usize,
}

impl Running<'_> {
    fn op(&self) -> Op {
        self.code.ops[self.mark.index as usize]
    }
}

impl Machine<'_> {
    /// `pc` is just past the instruction that failed. An error that leaves several stacks comes
    /// here for each, innermost first.
    #[cold]
    #[inline(never)]
    pub(super) fn locate(
        &mut self,
        mut stop: Stop,
        stack: &Stack,
        pc: *const Op,
        window: Window,
    ) -> Stop {
        // SAFETY: the instruction before `pc` has just been run.
        let failed = unsafe { *pc.wrapping_sub(1) };
        if let Some(blame) = stop.blame_without_locals() {
            self.describe_cast(blame, stack, failed, window);
        }
        if matches!(failed, Op::Return { .. })
            && let Some(blame) = stop.failed_cast()
            && self.image.is_users(blame.site)
            && !is_in_wrapper(blame)
        {
            let site = blame.site;
            stop.offer_scope(|| {
                Some(self.scope(Activity::Cast(site), self.snapshot(stack, site)?))
            });
        }

        self.image.sort_codes();
        let mut positions = self.positions(stack, failed, pc).peekable();
        let innermost = positions.peek().and_then(|position| position.activity.site());
        let is_users = |position: &Position| {
            position.activity.site().is_some_and(|site| self.image.is_users(site))
        };
        let mut users = positions.filter(is_users).peekable();
        let first = users.peek().copied();
        stop.place(first.and_then(|position| position.activity.site()), innermost);
        if let Some(Position { activity, running, .. }) = first {
            let is_limit = stop.is_limit();
            stop.offer_scope(|| {
                let running = running.filter(|it| self.has_locals(it, failed, is_limit))?;
                let above = stack.frames.iter().rev().take(running.depth);
                let window = above.fold(window, |window, frame| window.down(frame.shift));
                let mut locals = Vec::new();
                self.read_locals(
                    window,
                    running.mark.innermost,
                    &running.code.captures,
                    &mut locals,
                );
                Some(self.scope(activity, &locals))
            });
        }
        for Position { activity, times, .. } in users {
            stop.add_caller(activity, times);
        }
        stop
    }

    /// Fills in what the counterexample database needs.
    fn describe_cast(&self, blame: &mut Blame, stack: &Stack, failed: Op, window: Window) {
        let is_failed = |check: u32| self.image.checks[check as usize].site == blame.site;
        let mut locals = Vec::new();
        match failed {
            Op::Cast { check, reg } | Op::CheckInt { check, src: reg } if is_failed(check) => {
                self.read_locals_of_check(window, check, &mut locals);
                blame.subject = self.term_within(window.get(reg), LARGEST_REPORTED);
            }
            Op::Return { .. } => {
                locals.extend_from_slice(self.snapshot(stack, blame.site).unwrap_or_default());
            }
            _ => {}
        }
        let term =
            |(var, value): &(Var, Value)| Some((*var, self.term_within(value, LARGEST_REPORTED)?));
        blame.locals = locals.iter().rev().filter_map(term).collect();
    }

    /// The variables of a deferred check that is due, if they were kept from the tail call.
    fn snapshot<'s>(&self, stack: &'s Stack, site: Site) -> Option<&'s [(Var, Value)]> {
        let newest_first = stack.snapshots.iter().rev();
        let mut due = newest_first.take_while(|snapshot| snapshot.depth >= stack.frames.len());
        let found = due.find(|snapshot| self.image.checks[snapshot.check as usize].site == site)?;
        Some(&found.locals)
    }

    /// Whether the window still holds the variables that the source has at this place.
    fn has_locals(&self, running: &Running, failed: Op, is_limit: bool) -> bool {
        // A type may be copied into another item, whose variables are then in its code.
        if running.code.item != Some(running.mark.site.item) {
            return false;
        }
        match (running.op(), failed) {
            // The limits are looked at after the arguments have replaced the variables.
            (Op::TailCall { .. } | Op::TailApply { .. }, _) => !is_limit,
            // A wrapper rejects a result. This did not call it, but a function that is gone did.
            (Op::Call { code, .. }, Op::Return { .. }) => {
                self.image.code(code).item.is_some_and(|item| self.image.library.contains(&item))
            }
            _ => true,
        }
    }

    fn scope(&self, activity: Activity, innermost_first: &[(Var, Value)]) -> Scope {
        let locals = innermost_first.iter().map(|(var, value)| (*var, self.excerpt(value)));
        let mut locals: Vec<_> = locals.collect();
        // Captured variables are in the order of their uses. Binders are numbered as they are met.
        locals.sort_by_key(|(var, _)| var.id);
        Scope { activity, locals }
    }

    /// Innermost first, the library's included.
    fn positions<'a>(
        &'a self,
        stack: &'a Stack,
        failed: Op,
        pc: *const Op,
    ) -> impl Iterator<Item = Position<'a>> {
        let own = match failed {
            // Its frame has been pushed, and tells the same.
            Op::Call { .. } | Op::Apply { .. } | Op::Feed { .. } => None,
            _ => self.position_before(pc, 0, 1),
        };
        let noted = move |call: u32, times| {
            let activity = Activity::Call(*self.image.noted_calls.get(call as usize)?);
            let is_own = own.is_some_and(|own| own.activity == activity);
            (!is_own).then_some(Position { activity, times, running: None })
        };
        // A simple recursion is looked up once, however deep it is.
        let is_repeat =
            |a: &Frame, b: &Frame| a.resume == b.resume && a.library_call == b.library_call;
        let mut depth = 0;
        let callers = stack.frames.chunk_by(is_repeat).rev().flat_map(move |run| {
            let caller = self.position_before(run[0].resume, depth + 1, run.len());
            depth += run.len();
            [noted(run[0].library_call, run.len()), caller]
        });
        let item = stack.item_call.and_then(|call| noted(call, 1));
        [own].into_iter().chain(callers).chain([item]).flatten()
    }

    fn position_before(&self, pc: *const Op, depth: usize, times: usize) -> Option<Position<'_>> {
        let (code, mark) = self.image.mark_of(pc.wrapping_sub(1))?;
        let running = Running { code, mark, depth };
        let activity = match running.op() {
            Op::Call { .. } | Op::Apply { .. } | Op::Feed { .. } => Activity::Call(mark.site),
            Op::TailCall { .. } | Op::TailApply { .. } => Activity::Call(mark.site),
            Op::Cast { .. } | Op::CheckInt { .. } => Activity::Cast(mark.site),
            _ => Activity::Operation(mark.site),
        };
        Some(Position { activity, times, running: Some(running) })
    }

    /// The variables in scope at a check, innermost first.
    pub(super) fn read_locals_of_check(
        &self,
        window: Window,
        check: u32,
        locals: &mut Vec<(Var, Value)>,
    ) {
        let check = &self.image.checks[check as usize];
        let captures = check.captures.as_deref().unwrap_or_default();
        self.read_locals(window, check.innermost, captures, locals);
    }

    #[inline]
    fn read_locals(
        &self,
        window: Window,
        innermost: Option<u32>,
        captures: &[Var],
        locals: &mut Vec<(Var, Value)>,
    ) {
        let local = |index: Option<u32>| Some(self.image.locals[index? as usize]);
        let own = std::iter::successors(local(innermost), |inner| local(inner.outer));
        let own = own.map(|local| (local.var, window.get(local.reg)));
        let closure = window.get(0).as_function().map_or(&[][..], |closure| closure.fields());
        let captured = captures.iter().copied().zip(closure);
        let named = own.chain(captured).take(MOST_LOCALS).filter(|(var, _)| var.id != 0);
        locals.clear();
        locals.extend(named.map(|(var, value)| (var, value.clone())));
    }
}

/// Whether the cast failed in a call of the function that went through it.
fn is_in_wrapper(blame: &Blame) -> bool {
    blame.path.iter().any(|step| matches!(step, PathStep::Argument | PathStep::Result))
}
