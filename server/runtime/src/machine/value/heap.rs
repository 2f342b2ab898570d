//! Counted objects: a header and then the fields, in one allocation.
//!
//! Values are immutable and a recursive closure finds itself in its first register, so there are
//! no cycles among objects. A recursive value is tied to its thunk in `memos.rs`.

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::mem::ManuallyDrop;

use super::{BOXED, Boxed, TAG, Value};

thread_local! {
    static USED: Cell<usize> = const { Cell::new(0) };
}

/// The bytes that this thread's machines hold.
pub(crate) fn used() -> usize {
    USED.get()
}

#[inline(always)]
pub(crate) fn charge(bytes: usize) {
    USED.set(USED.get().wrapping_add(bytes));
}

#[inline(always)]
pub(crate) fn refund(bytes: usize) {
    USED.set(USED.get().wrapping_sub(bytes));
}

#[repr(C, align(8))]
pub(super) struct Header {
    count: Cell<u32>,
    pub(super) len: u32,
    pub(super) id: u32,
    pub(super) note: Cell<u32>,
}

/// Starts with its count, as a header does.
#[repr(C, align(8))]
pub(super) struct Holder {
    count: Cell<u32>,
    pub(super) boxed: Boxed,
}

#[inline(always)]
pub(super) fn address<T>(word: u64) -> *mut T {
    std::ptr::with_exposed_provenance_mut((word & !TAG) as usize)
}

#[inline(always)]
fn layout(len: u32) -> Layout {
    let size = size_of::<Header>() + len as usize * size_of::<Value>();
    // SAFETY: the alignment is a power of two, and the fields already exist somewhere in memory.
    unsafe { Layout::from_size_align_unchecked(size, align_of::<Header>()) }
}

/// The address of a new object whose fields are `field(0)`, `field(1)`, …
#[inline(always)]
pub(super) fn object(id: u32, note: u32, len: u32, mut field: impl FnMut(u32) -> Value) -> u64 {
    let layout = layout(len);
    charge(layout.size());
    // SAFETY: the layout is not empty, and has room for the header and `len` fields.
    unsafe {
        let header = alloc::alloc(layout).cast::<Header>();
        if header.is_null() {
            alloc::handle_alloc_error(layout);
        }
        header.write(Header { count: Cell::new(1), len, id, note: Cell::new(note) });
        let fields = header.add(1).cast::<Value>();
        for index in 0..len {
            fields.add(index as usize).write(field(index));
        }
        header.expose_provenance() as u64
    }
}

#[inline(always)]
pub(super) fn holder(boxed: Boxed) -> u64 {
    charge(size_of::<Holder>() + boxed.extra_bytes());
    Box::into_raw(Box::new(Holder { count: Cell::new(1), boxed })).expose_provenance() as u64
}

/// # Safety
/// `word` points to a live object or holder.
#[inline(always)]
pub(super) unsafe fn count<'a>(word: u64) -> &'a Cell<u32> {
    // SAFETY: both start with their count.
    unsafe { &*address(word) }
}

/// Gives up one reference, and tells whether it was the last.
///
/// # Safety
/// The caller owns the reference that `word` stands for, if it is one.
#[inline(always)]
pub(super) unsafe fn release(word: u64) -> bool {
    if word & 1 == 0 {
        return false;
    }
    // SAFETY: an odd word is a pointer, and the caller's reference keeps it alive.
    let count = unsafe { count(word) };
    count.set(count.get() - 1);
    count.get() == 0
}

/// Frees a value and all that only it refers to, in constant native stack: objects that wait
/// their turn are chained through their own headers.
///
/// # Safety
/// The last reference to `word` has just been released.
#[inline(never)]
pub(super) unsafe fn free(word: u64) {
    let mut waiting = std::ptr::null_mut::<Header>();
    // SAFETY: nothing refers to a dead object, so its header is ours to reuse, and it owned one
    // reference to each of its fields.
    unsafe {
        add_to_free_list(word, &mut waiting);
        while !waiting.is_null() {
            let header = waiting;
            waiting = link(header).read();
            let len = (*header).len;
            let fields = header.add(1).cast::<u64>();
            for index in 0..len as usize {
                let field = fields.add(index).read();
                if release(field) {
                    add_to_free_list(field, &mut waiting);
                }
            }
            refund(layout(len).size());
            alloc::dealloc(header.cast(), layout(len));
        }
    }
}

/// The place of a dead object's `id` and `note`.
#[inline(always)]
fn link(header: *mut Header) -> *mut *mut Header {
    header.wrapping_byte_add(std::mem::offset_of!(Header, id)).cast()
}

/// Chains a dead object to those that wait. A holder has no header for that, and is freed at once.
///
/// # Safety
/// As for [`free`].
#[inline(always)]
unsafe fn add_to_free_list(mut word: u64, waiting: &mut *mut Header) {
    // SAFETY: as for `free`.
    unsafe {
        while word & TAG == BOXED {
            let Holder { boxed, .. } = *Box::from_raw(address::<Holder>(word));
            refund(size_of::<Holder>() + boxed.extra_bytes());
            let Boxed::Guarded { function, .. } = boxed else { return };
            word = ManuallyDrop::new(function).0;
            if !release(word) {
                return;
            }
        }
        link(address(word)).write(*waiting);
        *waiting = address(word);
    }
}
