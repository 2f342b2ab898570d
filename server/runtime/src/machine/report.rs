//! Adds to an error what only the stack knows: where the user's code was, and its variables.

use seam_core::{Site, Var};

use super::Machine;
use super::code::{Code, Op};
use super::stack::{Stack, Window};
use super::value::Value;
use crate::limits::{LARGEST_REPORTED, MOST_LOCALS};
use crate::stop::Stop;

impl Machine<'_> {
    /// `pc` is just past the instruction that failed.
    #[cold]
    pub(super) fn locate(
        &self,
        mut stop: Stop,
        stack: &Stack,
        pc: *const Op,
        window: Window,
    ) -> Stop {
        if let Some(blame) = stop.blame_without_locals() {
            let is_failed = |check: u32| self.image.checks[check as usize].site == blame.site;
            let mut locals = Vec::new();
            // SAFETY: the instruction before `pc` has just been run.
            match unsafe { *pc.wrapping_sub(1) } {
                Op::Cast { check, reg } | Op::CheckInt { check, src: reg } if is_failed(check) => {
                    self.read_locals(window, check, &mut locals);
                    blame.subject = self.term_within(window.get(reg), LARGEST_REPORTED);
                }
                Op::Return { .. } => {
                    // The check was deferred, and a tail call has since replaced its variables.
                    let newest_first = stack.snapshots.iter().rev();
                    let mut due =
                        newest_first.take_while(|snapshot| snapshot.depth >= stack.frames.len());
                    if let Some(snapshot) = due.find(|snapshot| is_failed(snapshot.check)) {
                        locals.clone_from(&snapshot.locals);
                    }
                }
                _ => {}
            }
            let term = |(var, value): &(Var, Value)| {
                Some((*var, self.term_within(value, LARGEST_REPORTED)?))
            };
            blame.locals = locals.iter().rev().filter_map(term).collect();
        }
        if stop.needs_a_place() {
            let mut codes: Vec<&Code> = self.image.codes.iter().collect();
            codes.sort_unstable_by_key(|code| code.ops.as_ptr());
            let callers = stack.frames.iter().rev().flat_map(|frame| {
                [
                    self.image.library_calls.get(frame.library_call as usize).copied(),
                    site_before(&codes, frame.resume),
                ]
            });
            let mut sites =
                [site_before(&codes, pc)].into_iter().chain(callers).flatten().peekable();
            let innermost = sites.peek().copied();
            stop.place(sites.find(|site| self.image.is_users(*site)), innermost);
        }
        stop
    }

    /// The variables in scope at a check, innermost first.
    pub(super) fn read_locals(&self, window: Window, check: u32, locals: &mut Vec<(Var, Value)>) {
        let check = &self.image.checks[check as usize];
        let local = |index: Option<u32>| Some(self.image.locals[index? as usize]);
        let own = std::iter::successors(local(check.innermost), |inner| local(inner.outer));
        let own = own.map(|local| (local.var, window.get(local.reg)));
        let closure = window.get(0).as_function().map_or(&[][..], |closure| closure.fields());
        let captured = check.captures.as_deref().unwrap_or_default().iter().copied().zip(closure);
        let named = own.chain(captured).take(MOST_LOCALS).filter(|(var, _)| var.id != 0);
        locals.clear();
        locals.extend(named.map(|(var, value)| (var, value.clone())));
    }
}

/// The site of the instruction before `pc`. The codes are sorted by address.
fn site_before(codes: &[&Code], pc: *const Op) -> Option<Site> {
    let op = pc.wrapping_sub(1);
    let code = codes[codes.partition_point(|code| code.ops.as_ptr() <= op).checked_sub(1)?];
    let index = u32::try_from((op.addr() - code.ops.as_ptr().addr()) / size_of::<Op>()).ok()?;
    let found = code.sites.binary_search_by_key(&index, |(index, _)| *index).ok()?;
    Some(code.sites[found].1).filter(|site| *site != Site::NONE)
}
