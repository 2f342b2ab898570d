//! The machine's instructions.
//!
//! Each call has a window of registers on the stack. Register 0 holds the closure and, in the
//! end, the result; the arguments follow. A caller puts them at the top of its own window, at
//! `base`, which is where the callee's window starts.

use std::rc::Rc;

use seam_core::{Arithmetic, Comparison, Name, Prim, Site, Var};

use super::shapes::ShapeId;
use super::templates::TemplateId;
use super::value::Word;

pub(super) type Reg = u32;

/// A distance in instructions, from the one after the jump.
pub(super) type Offset = i32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct CodeId(pub(super) u32);

#[derive(Default)]
pub(super) struct Code {
    pub(super) ops: Box<[Op]>,
    /// No instruction names a register beyond these.
    pub(super) registers: u32,
    pub(super) arity: u32,
    /// For the instructions that can fail or call, by rising index.
    pub(super) marks: Box<[Mark]>,
    /// The variables in its closure.
    pub(super) captures: Rc<[Var]>,
    /// The `id` of the item that it is written in, unless it computes a type or a predicate.
    pub(super) item: Option<u32>,
}

/// What a report needs to know of an instruction.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) index: u32,
    pub(super) site: Site,
    /// The last of the locals that are in scope.
    pub(super) innermost: Option<u32>,
}

/// An instruction with a `base` takes its operands out of the registers from there on, and leaves
/// its result there. `live` counts the registers to release when the window is given up.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(super) enum Op {
    Word { dst: Reg, word: Word },
    Constant { dst: Reg, index: u32 },
    Copy { dst: Reg, src: Reg },
    Move { dst: Reg, src: Reg },
    Captured { dst: Reg, index: u32 },
    Global { dst: Reg, slot: u32 },

    Add { dst: Reg, a: Reg, b: Reg },
    AddWord { dst: Reg, a: Reg, b: Word },
    Subtract { dst: Reg, a: Reg, b: Reg },
    Multiply { dst: Reg, a: Reg, b: Reg },
    Divide { dst: Reg, a: Reg, b: Reg },
    Remainder { dst: Reg, a: Reg, b: Reg },
    Float { op: Arithmetic, dst: Reg, a: Reg, b: Reg },

    Jump { to: Offset },
    /// Each conditional jump is taken if its test gives `when`.
    JumpBool { when: bool, src: Reg, to: Offset },
    /// For a literal pattern, which may meet a value of any type.
    JumpWord { when: bool, src: Reg, word: Word, to: Offset },
    JumpLess { when: bool, a: Reg, b: Reg, to: Offset },
    JumpLessWord { when: bool, a: Reg, b: Word, to: Offset },
    JumpFloat { when: bool, comparison: Comparison, a: Reg, b: Reg, to: Offset },
    JumpEqual { when: bool, a: Reg, b: Reg, to: Offset },
    /// Unlike `JumpWord`, it fails on a function.
    JumpEqualWord { when: bool, a: Reg, b: Word, to: Offset },

    Construct { base: Reg, shape: ShapeId, len: u32 },
    Closure { base: Reg, code: CodeId, len: u32 },
    /// Gives a top-level function fewer arguments than it wants.
    Partial { base: Reg, code: CodeId, count: u32 },
    /// Copies the fields to `dst` and on, or jumps if the value has another shape.
    Unpack { src: Reg, shape: ShapeId, dst: Reg, to: Offset },
    /// As `Unpack`, but it skips the next instruction if the shape is right, and never jumps.
    UnpackAndSkip { src: Reg, shape: ShapeId, dst: Reg },
    /// Of a pair.
    Part { dst: Reg, src: Reg, index: u32 },
    Field { dst: Reg, src: Reg, access: u32 },

    Call { base: Reg, code: CodeId },
    TailCall { base: Reg, code: CodeId, count: u32 },
    /// Calls an unknown function with those of its `count` arguments that are not spent.
    Apply { base: Reg, count: u32 },
    TailApply { base: Reg, count: u32 },
    /// Comes between two arguments. It skips the `Spend` that follows if the function wants more,
    /// and otherwise is `Apply`.
    Feed { base: Reg, count: u32 },
    Spend { base: Reg, count: u32 },
    Return { src: Reg, live: u32 },
    /// Ends a run of the interpreter.
    Halt,

    /// A cast to `Int`, which leaves the value as it is.
    CheckInt { src: Reg, check: u32 },
    Cast { reg: Reg, check: u32 },
    /// Leaves the cast for when this call returns, so that a tail call can follow.
    Defer { check: u32 },

    Rare(Rare),
}

/// Instructions that are kept out of the interpreter's loop.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(super) enum Rare {
    Prim { prim: Prim, base: Reg, count: u32 },
    Type { base: Reg, template: TemplateId, len: u32 },
    /// Prepares a check whose two types, at `base`, mention variables.
    Instantiate { base: Reg, check: u32 },
    /// Casts in place, or jumps if the value does not pass.
    TryCast { reg: Reg, check: u32, to: Offset },
    JumpUnlessLiteral { src: Reg, index: u32, to: Offset },
    /// Copies out the fields that a [`DataTest`] asks for, to the registers that it names.
    Inspect { src: Reg, test: u32, to: Offset },
    NoMatch { src: Reg },
    /// Starts the thunk of a recursive value, which is the local `own`. It gives the value if that
    /// is known, and otherwise jumps.
    Recall { dst: Reg, own: u32, to: Offset },
    /// Keeps the value of the running thunk.
    Keep { src: Reg },
    Mute,
    Unmute,
    /// Notes where the user's code made a tail call into the library.
    NoteLibraryCall { site: u32 },
    /// Notes the tail call that ends a top-level item. It runs once for the item.
    NoteItemCall { site: u32 },
    /// The term is not one that the checker lets through.
    Stuck,
}

impl Op {
    pub(super) fn target(&mut self) -> Option<&mut Offset> {
        match self {
            Op::Jump { to }
            | Op::JumpBool { to, .. }
            | Op::JumpWord { to, .. }
            | Op::JumpLess { to, .. }
            | Op::JumpLessWord { to, .. }
            | Op::JumpFloat { to, .. }
            | Op::JumpEqual { to, .. }
            | Op::JumpEqualWord { to, .. }
            | Op::Unpack { to, .. }
            | Op::Rare(Rare::Recall { to, .. })
            | Op::Rare(Rare::TryCast { to, .. })
            | Op::Rare(Rare::JumpUnlessLiteral { to, .. })
            | Op::Rare(Rare::Inspect { to, .. }) => Some(to),
            _ => None,
        }
    }
}

/// A pattern for data whose shape is not known beforehand.
pub(super) struct DataTest {
    pub(super) dst: Reg,
    pub(super) name: Option<Name>,
    pub(super) fields: Wanted,
}

pub(super) enum Wanted {
    Exactly(usize),
    Labels(Vec<Name>),
    /// Those of a declared constructor, which an unclassified namesake becomes by this check.
    Classified(u32),
}

/// A field access, with an inline cache: where it found the field the last time.
pub(super) struct Access {
    pub(super) label: Name,
    pub(super) last: Option<(ShapeId, u32)>,
}
