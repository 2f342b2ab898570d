//! The machine's own stack: a window of registers and a frame for each pending call.

use seam_core::Var;

use super::cast::Coercion;
use super::code::{Op, Reg};
use super::value::{Value, Word, heap};

/// Registers are added in steps of at most this many, so that untouched memory stays untouched.
const GROWTH: usize = 1 << 16;

pub(super) struct Frame {
    /// The caller's next instruction.
    pub(super) resume: *const Op,
    /// How far above the caller's window this call's window starts.
    pub(super) shift: Reg,
    /// Where the user's code last left this call for the library, if it did.
    pub(super) library_call: u32,
    /// The casts that wait for the result.
    pub(super) pending: Option<Coercion>,
}

impl Frame {
    pub(super) const NO_LIBRARY_CALL: u32 = u32::MAX;

    #[inline(always)]
    pub(super) fn new(resume: *const Op, shift: Reg) -> Frame {
        Frame { resume, shift, library_call: Frame::NO_LIBRARY_CALL, pending: None }
    }
}

/// The variables of a deferred check, kept in case it fails after a tail call replaced them.
pub(super) struct Snapshot {
    pub(super) depth: usize,
    pub(super) check: u32,
    pub(super) locals: Vec<(Var, Value)>,
}

/// Every register always holds a value, if only a stale one.
#[derive(Default)]
pub(super) struct Stack {
    values: Vec<Value>,
    pub(super) frames: Vec<Frame>,
    pub(super) snapshots: Vec<Snapshot>,
    /// The tail call with which the top-level item on this stack ended, if it has.
    pub(super) item_call: Option<u32>,
    charged: usize,
}

impl Stack {
    pub(super) fn bottom(&mut self) -> Window {
        Window(self.values.as_mut_ptr())
    }

    #[inline(always)]
    pub(super) fn has_room(&self, window: Window, registers: u32) -> bool {
        let end = self.values.as_ptr().wrapping_add(self.values.len());
        window.0.wrapping_add(registers as usize).cast_const() <= end
    }

    /// The same window with room for `registers`. Any other window is no longer valid.
    #[inline(always)]
    pub(super) fn with_room(&mut self, window: Window, registers: u32) -> Window {
        if self.has_room(window, registers) { window } else { self.grow(window, registers) }
    }

    #[cold]
    fn grow(&mut self, window: Window, registers: u32) -> Window {
        let start = (window.0.addr() - self.values.as_ptr().addr()) / size_of::<Value>();
        let spare = self.values.len().clamp(8, GROWTH);
        reserve_ahead(&mut self.values);
        reserve_ahead(&mut self.frames);
        self.values.resize_with(start + registers as usize + spare, Value::unit);
        self.account();
        Window(self.values.as_mut_ptr().wrapping_add(start))
    }

    /// Brings the stack's share of the memory in use up to date.
    pub(super) fn account(&mut self) {
        let bytes = size_of_val(&*self.values)
            + size_of_val(&*self.frames)
            + self.snapshots.len() * 4 * size_of::<Snapshot>();
        heap::refund(std::mem::replace(&mut self.charged, bytes));
        heap::charge(bytes);
    }

    /// Forgets the snapshots of calls that have returned.
    #[inline(always)]
    pub(super) fn drop_snapshots(&mut self) {
        while self.snapshots.last().is_some_and(|last| last.depth > self.frames.len()) {
            self.snapshots.pop();
        }
    }

    /// Empties the stack, and tells whether it is small enough to be worth using again.
    pub(super) fn recycle(&mut self) -> bool {
        self.frames.clear();
        self.snapshots.clear();
        self.item_call = None;
        self.values.fill_with(Value::unit);
        self.values.len() <= 64
    }
}

/// Doubling holds the old and the new block at once, so a large vector rather takes the addresses
/// for a whole default limit in one go. They cost no memory until they are used.
fn reserve_ahead<T>(vector: &mut Vec<T>) {
    const LARGE: usize = 64 << 20;
    const AMPLE: usize = 1100 << 20;
    if size_of_val(&**vector) > LARGE && vector.capacity() < AMPLE / size_of::<T>() {
        // If the addresses are not to be had, doubling still works.
        let _ = vector.try_reserve_exact(AMPLE / size_of::<T>());
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        heap::refund(self.charged);
    }
}

/// The registers of one call.
///
/// Its methods check no bounds. They rely on the compiler, whose code names no register beyond
/// [`Code::registers`](super::code::Code::registers), and on each call making room for those.
/// The number of fields that a pattern copies out is vouched for by [`well_formed`](crate::well_formed).
#[derive(Clone, Copy)]
pub(super) struct Window(*mut Value);

impl Window {
    /// The reference must not be used after the register is written.
    #[inline(always)]
    pub(super) fn get<'a>(self, reg: Reg) -> &'a Value {
        // SAFETY: the register lies within the stack, as explained above.
        unsafe { &*self.0.add(reg as usize) }
    }

    /// As [`Self::get`], for several registers.
    pub(super) fn slice<'a>(self, first: Reg, count: u32) -> &'a [Value] {
        // SAFETY: as for `get`.
        unsafe { std::slice::from_raw_parts(self.0.add(first as usize), count as usize) }
    }

    #[inline(always)]
    pub(super) fn set(self, reg: Reg, value: Value) {
        // SAFETY: as for `get`.
        drop(unsafe { self.0.add(reg as usize).replace(value) });
    }

    #[inline(always)]
    pub(super) fn take(self, reg: Reg) -> Value {
        // SAFETY: as for `get`.
        unsafe { self.0.add(reg as usize).replace(Value::unit()) }
    }

    #[inline(always)]
    pub(super) fn release(self, registers: std::ops::Range<Reg>) {
        for reg in registers {
            if self.get(reg).is_counted() {
                self.set(reg, Value::unit());
            }
        }
    }

    /// Moves `count` registers down to `dst`, and releases what lies between.
    #[inline(always)]
    pub(super) fn slide(self, dst: Reg, src: Reg, count: u32) {
        for index in 0..count {
            self.set(dst + index, self.take(src + index));
        }
        self.release(dst + count..src);
    }

    #[inline(always)]
    pub(super) fn fill(self, dst: Reg, values: &[Value]) {
        for (index, value) in values.iter().enumerate() {
            self.set(dst + index as u32, value.clone());
        }
    }

    /// How many of the `count` arguments have been passed already. They come first.
    #[inline(always)]
    pub(super) fn spent(self, count: u32) -> u32 {
        (1..count).take_while(|reg| self.get(*reg).is(Word::SPENT)).count() as u32
    }

    #[inline(always)]
    pub(super) fn up(self, shift: Reg) -> Window {
        Window(self.0.wrapping_add(shift as usize))
    }

    #[inline(always)]
    pub(super) fn down(self, shift: Reg) -> Window {
        Window(self.0.wrapping_sub(shift as usize))
    }
}
