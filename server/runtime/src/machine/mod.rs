//! The fast evaluator: terms are compiled to instructions for a register machine.

mod apply;
mod builtins;
mod cast;
mod code;
mod compile;
mod image;
mod interpret;
mod memos;
mod operations;
mod report;
mod session;
mod shapes;
mod stack;
mod templates;
mod terms;
mod types;
mod value;

use std::sync::atomic::Ordering;

use seam_core::{ErrorKind, Global, grow};

use self::cast::{Coercions, Postponed};
use self::code::CodeId;
use self::image::Image;
use self::memos::Memos;
pub use self::session::Session;
use self::stack::Stack;
use self::types::TypeFacts;
use self::value::{Value, Word, heap};
use crate::effects::{Access, Effects};
use crate::limits::CALLS_BETWEEN_POLLS;
use crate::stop::{Outcome, Stop};

/// A generous bound on the native stack that one level of nested evaluation takes.
const BYTES_PER_NESTING: usize = 4096;

struct Machine<'a> {
    image: Image,
    coercions: Coercions,
    facts: TypeFacts,
    memos: Memos,
    effects: Effects<'a>,
    /// The most bytes that may be in use.
    memory: usize,
    calls_until_poll: u64,
    calls_after_poll: u64,
    spare_stacks: Vec<Stack>,
    postponed: Vec<Postponed>,
}

impl Machine<'_> {
    fn run_item(&mut self, item: Global) -> Outcome<()> {
        let slot = self.image.slot(item);
        self.image.compile_waiting();
        let value = self.force(slot)?;
        let definition = self.image.program.definitions.get(&item);
        if definition.is_some_and(|definition| definition.is_expression) {
            // Nothing can name a bare expression, so its value is not kept.
            self.image.slot_of.remove(&item);
            self.image.slots[slot as usize].value = None;
            if !value.is(Word::UNIT) {
                let term = self.whole_term(&value)?;
                self.effects.show_result(&term)?;
            }
        }
        Ok(())
    }

    /// The value of a definition, which is evaluated when it is first needed.
    #[cold]
    fn force(&mut self, index: u32) -> Outcome<Value> {
        let slot = &mut self.image.slots[index as usize];
        if let Some(value) = &slot.value {
            return Ok(value.clone());
        }
        // Effects are denied only to an audited cast, which may need a definition before its turn.
        let is_early = self.effects.access == Access::Denied;
        if is_early && slot.must_wait {
            return Err(Stop::effect_denied());
        }
        let global = slot.global;
        let definition = self.image.program.definitions.get(&global).ok_or_else(Stop::stuck)?;
        let body = definition.body.clone();
        let is_users_name = !definition.is_expression && !definition.in_library;
        if std::mem::replace(&mut slot.in_progress, true) {
            return Err(Stop::cycle(global.name));
        }
        let code = self.image.compile_item(global, &body);
        // A definition prints once, even if a check is the first to need it.
        let muted = std::mem::take(&mut self.effects.muted);
        let mut outcome = self.execute(code, []);
        self.effects.muted = muted;
        if is_users_name && let Err(stop) = &mut outcome {
            stop.add_definition(global);
        }
        let slot = &mut self.image.slots[index as usize];
        slot.in_progress = false;
        slot.must_wait = is_early && outcome.is_err();
        slot.value = outcome.as_ref().ok().cloned();
        outcome
    }

    /// Runs code on a stack of its own, so the windows of the code that waits for it stay valid.
    fn execute<'v>(
        &mut self,
        code: CodeId,
        arguments: impl IntoIterator<Item = &'v Value>,
    ) -> Outcome<Value> {
        let mut stack = self.spare_stacks.pop().unwrap_or_default();
        let bottom = stack.bottom();
        let window = stack.with_room(bottom, self.image.code(code).registers);
        for (reg, argument) in (1..=self.image.code(code).arity).zip(arguments) {
            window.set(reg, argument.clone());
        }
        let outcome = self.nested(|this| this.interpret(&mut stack, window, code));
        if stack.recycle() && self.spare_stacks.len() < 16 {
            self.spare_stacks.push(stack);
        }
        outcome
    }

    /// Recurses on the native stack, which grows as needed and counts as memory.
    fn nested<T, E: From<Stop>>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        self.check_memory(BYTES_PER_NESTING)?;
        heap::charge(BYTES_PER_NESTING);
        let result = grow(|| work(self));
        heap::refund(BYTES_PER_NESTING);
        result
    }

    /// Evaluates for the sake of a cast, which prints nothing.
    fn execute_quietly<'v>(
        &mut self,
        code: CodeId,
        arguments: impl IntoIterator<Item = &'v Value>,
    ) -> Outcome<Value> {
        self.count_step()?;
        self.effects.muted += 1;
        let outcome = self.execute(code, arguments);
        self.effects.muted -= 1;
        outcome
    }

    #[inline(always)]
    fn count_call(&mut self, stack: &mut Stack) -> Outcome<()> {
        if self.calls_until_poll == 0 {
            stack.account();
        }
        self.count_step()
    }

    #[inline(always)]
    fn count_step(&mut self) -> Outcome<()> {
        if self.calls_until_poll == 0 {
            self.poll()?;
        }
        self.calls_until_poll -= 1;
        Ok(())
    }

    #[cold]
    fn poll(&mut self) -> Outcome<()> {
        let limits = &self.image.options.limits;
        if limits.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::new(ErrorKind::Limit, "the run was interrupted"));
        }
        if self.calls_after_poll == 0 {
            let message = format!("the run made more than {} calls", limits.calls);
            return Err(Stop::new(ErrorKind::Limit, message));
        }
        self.calls_until_poll = self.calls_after_poll.min(CALLS_BETWEEN_POLLS);
        self.calls_after_poll -= self.calls_until_poll;
        self.memos.collect_if_due(self.memory);
        self.check_memory(0)
    }
}
