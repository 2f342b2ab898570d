//! A value is one word whose low bits tell its ground type, so putting it into `?` costs nothing.
//!
//! | low bits | the rest | `id` | `note` |
//! |---|---|---|---|
//! | `00` | a small integer | | |
//! | `010` | `()`, `false` or `true` | | |
//! | `110` | the shape of data without fields | | |
//! | `001` | a pair or data | its shape | the type that it last passed |
//! | `011` | a function | its code | the arguments that it still wants |
//! | `101` | a type | its template | its identity, once that is known |
//! | `111` | a [`Boxed`] | | |

pub(super) mod heap;

use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use seam_core::Lit;

use self::heap::{Header, Holder};
use super::cast::Coercion;
use super::code::CodeId;
use super::shapes::ShapeId;
use super::templates::TemplateId;

const TAG: u64 = 0b111;
const BARE: u64 = 0b110;
const DATA: u64 = 0b001;
const FUNCTION: u64 = 0b011;
const TYPE: u64 = 0b101;
const BOXED: u64 = 0b111;

/// In a function's note: its fields are a closure and the first arguments, not captured variables.
const PARTIAL: u32 = 1 << 31;

#[repr(transparent)]
pub(super) struct Value(u64, PhantomData<*const ()>);

pub(super) enum Boxed {
    /// Never one that would fit a word.
    Big(IBig),
    Float(f64),
    Str(Arc<str>),
    /// A function that went through casts.
    Guarded {
        function: Value,
        coercion: Coercion,
    },
}

impl Boxed {
    #[inline(always)]
    pub(super) fn extra_bytes(&self) -> usize {
        match self {
            Boxed::Big(n) => n.bit_len() / 8,
            Boxed::Str(text) => text.len(),
            Boxed::Float(_) | Boxed::Guarded { .. } => 0,
        }
    }
}

/// The bits of a value that is not on the heap, short enough to stand in an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Word(i32);

impl Word {
    pub(super) const UNIT: Word = Word(0b00_010);
    pub(super) const FALSE: Word = Word(0b01_010);
    pub(super) const TRUE: Word = Word(0b10_010);
    /// Marks a register whose argument has been passed already. No program sees it.
    pub(super) const SPENT: Word = Word(0b11_010);

    #[inline(always)]
    pub(super) fn value(self) -> Value {
        Value(self.0 as u64, PhantomData)
    }

    /// The value, for a caller that should not pay for the test that dropping one makes.
    #[inline(always)]
    pub(super) fn borrowed(self) -> ManuallyDrop<Value> {
        ManuallyDrop::new(self.value())
    }
}

impl Value {
    #[inline(always)]
    pub(super) fn unit() -> Value {
        Word::UNIT.value()
    }

    #[inline(always)]
    pub(super) fn int(n: i64) -> Value {
        match n.checked_mul(4) {
            Some(bits) => Value(bits as u64, PhantomData),
            None => Value::boxed(Boxed::Big(n.into())),
        }
    }

    pub(super) fn from_lit(lit: Lit) -> Value {
        match lit {
            Lit::Unit => Value::unit(),
            Lit::Bool(b) => if b { Word::TRUE } else { Word::FALSE }.value(),
            Lit::Int(n) => {
                i64::try_from(&n).map_or_else(|_| Value::boxed(Boxed::Big(n)), Value::int)
            }
            Lit::Float(x) => Value::boxed(Boxed::Float(x)),
            Lit::Str(text) => Value::boxed(Boxed::Str(text)),
        }
    }

    #[inline(always)]
    pub(super) fn boxed(boxed: Boxed) -> Value {
        Value(heap::holder(boxed) | BOXED, PhantomData)
    }

    #[inline(always)]
    pub(super) fn data(shape: ShapeId, len: u32, field: impl FnMut(u32) -> Value) -> Value {
        match len {
            0 => Value(u64::from(shape.0) << 3 | BARE, PhantomData),
            _ => Value(heap::object(shape.0, 0, len, field) | DATA, PhantomData),
        }
    }

    pub(super) fn data_from(
        shape: ShapeId,
        fields: impl IntoIterator<Item = Value, IntoIter: ExactSizeIterator>,
    ) -> Value {
        let mut fields = fields.into_iter();
        Value::data(shape, fields.len() as u32, |_| fields.next().expect("the length is exact"))
    }

    #[inline(always)]
    pub(super) fn closure(
        code: CodeId,
        arity: u32,
        len: u32,
        capture: impl FnMut(u32) -> Value,
    ) -> Value {
        Value(heap::object(code.0, arity, len, capture) | FUNCTION, PhantomData)
    }

    /// A function with its first registers filled in.
    #[inline(always)]
    pub(super) fn partial(
        code: CodeId,
        wanted: u32,
        len: u32,
        register: impl FnMut(u32) -> Value,
    ) -> Value {
        Value::closure(code, wanted | PARTIAL, len, register)
    }

    pub(super) fn ty(template: TemplateId, len: u32, capture: impl FnMut(u32) -> Value) -> Value {
        Value(heap::object(template.0, 0, len, capture) | TYPE, PhantomData)
    }

    #[inline(always)]
    pub(super) fn bits(&self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub(super) fn is(&self, word: Word) -> bool {
        self.0 == word.0 as u64
    }

    #[inline(always)]
    pub(super) fn is_counted(&self) -> bool {
        self.0 & 1 == 1
    }

    pub(super) fn as_word(&self) -> Option<Word> {
        if self.is_counted() {
            return None;
        }
        i32::try_from(self.0 as i64).ok().map(Word)
    }

    #[inline(always)]
    pub(super) fn as_small(&self) -> Option<i64> {
        (self.0 & 3 == 0).then_some(self.0 as i64 >> 2)
    }

    #[inline(always)]
    pub(super) fn as_bool(&self) -> Option<bool> {
        if self.is(Word::TRUE) {
            return Some(true);
        }
        self.is(Word::FALSE).then_some(false)
    }

    /// The sum, if all three are small. Their tags are zero, so the words add as they are.
    #[inline(always)]
    pub(super) fn add_small(&self, other: &Value) -> Option<Value> {
        let sum = (self.0 as i64).checked_add(other.0 as i64)?;
        ((self.0 | other.0) & 3 == 0).then(|| Value(sum as u64, PhantomData))
    }

    #[inline(always)]
    pub(super) fn subtract_small(&self, other: &Value) -> Option<Value> {
        let difference = (self.0 as i64).checked_sub(other.0 as i64)?;
        ((self.0 | other.0) & 3 == 0).then(|| Value(difference as u64, PhantomData))
    }

    #[inline(always)]
    pub(super) fn less_small(&self, other: &Value) -> Option<bool> {
        ((self.0 | other.0) & 3 == 0).then_some((self.0 as i64) < other.0 as i64)
    }

    #[inline(always)]
    pub(super) fn as_boxed(&self) -> Option<&Boxed> {
        // SAFETY: the tag says that it is a holder, which `self` keeps alive.
        (self.0 & TAG == BOXED).then(|| unsafe { &(*heap::address::<Holder>(self.0)).boxed })
    }

    pub(super) fn as_lit(&self) -> Option<Lit> {
        Some(match self.as_boxed() {
            Some(Boxed::Big(n)) => Lit::Int(n.clone()),
            Some(Boxed::Float(x)) => Lit::Float(*x),
            Some(Boxed::Str(text)) => Lit::Str(text.clone()),
            _ if self.is(Word::UNIT) => Lit::Unit,
            _ if self.is(Word::TRUE) || self.is(Word::FALSE) => Lit::Bool(self.is(Word::TRUE)),
            _ => Lit::Int(self.as_small()?.into()),
        })
    }

    #[inline(always)]
    fn object(&self, tag: u64) -> Option<Object<'_>> {
        (self.0 & TAG == tag).then(|| Object(heap::address(self.0), PhantomData))
    }

    /// A pair, or data that has fields.
    #[inline(always)]
    pub(super) fn as_data(&self) -> Option<Object<'_>> {
        self.object(DATA)
    }

    /// A function that is not guarded.
    #[inline(always)]
    pub(super) fn as_function(&self) -> Option<Object<'_>> {
        self.object(FUNCTION)
    }

    pub(super) fn as_type(&self) -> Option<Object<'_>> {
        self.object(TYPE)
    }

    #[inline(always)]
    pub(super) fn is_function(&self) -> bool {
        self.0 & TAG == FUNCTION || matches!(self.as_boxed(), Some(Boxed::Guarded { .. }))
    }

    #[inline(always)]
    pub(super) fn shape(&self) -> Option<ShapeId> {
        match self.as_data() {
            Some(data) => Some(ShapeId(data.id())),
            None => (self.0 & TAG == BARE).then_some(ShapeId((self.0 >> 3) as u32)),
        }
    }

    /// The fields of a pair or of data. Any other value has none.
    #[inline(always)]
    pub(super) fn fields(&self) -> &[Value] {
        self.as_data().map_or(&[], Object::fields)
    }

    /// The values that it holds a reference to, other than through casts.
    pub(super) fn held(&self) -> &[Value] {
        if let Some(Boxed::Guarded { function, .. }) = self.as_boxed() {
            return std::slice::from_ref(function);
        }
        self.as_data().or(self.as_function()).or(self.as_type()).map_or(&[], Object::fields)
    }

    /// Zero for a value that is not on the heap.
    pub(super) fn references(&self) -> u32 {
        if !self.is_counted() {
            return 0;
        }
        // SAFETY: `self` keeps it alive.
        unsafe { heap::count(self.0) }.get()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Object<'a>(*const Header, PhantomData<&'a Value>);

impl<'a> Object<'a> {
    #[inline(always)]
    fn header(self) -> &'a Header {
        // SAFETY: the borrowed value keeps the object alive.
        unsafe { &*self.0 }
    }

    #[inline(always)]
    pub(super) fn id(self) -> u32 {
        self.header().id
    }

    #[inline(always)]
    pub(super) fn note(self) -> u32 {
        self.header().note.get()
    }

    #[inline(always)]
    pub(super) fn set_note(self, note: u32) {
        self.header().note.set(note);
    }

    #[inline(always)]
    pub(super) fn is_partial(self) -> bool {
        self.note() & PARTIAL != 0
    }

    /// The number of arguments with which a function's code is entered.
    #[inline(always)]
    pub(super) fn wanted(self) -> u32 {
        self.note() & !PARTIAL
    }

    #[inline(always)]
    pub(super) fn fields(self) -> &'a [Value] {
        // SAFETY: `len` fields follow the header, and never change.
        unsafe { std::slice::from_raw_parts(self.0.add(1).cast(), self.header().len as usize) }
    }
}

impl Default for Value {
    #[inline(always)]
    fn default() -> Value {
        Value::unit()
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Value {
        if self.is_counted() {
            // SAFETY: `self` keeps it alive.
            let count = unsafe { heap::count(self.0) };
            count.set(count.get() + 1);
        }
        Value(self.0, PhantomData)
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: a value owns one reference.
        unsafe {
            if heap::release(self.0) {
                heap::free(self.0);
            }
        }
    }
}
