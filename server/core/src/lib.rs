//! Seam's core calculus: terms, casts and bounded evaluation.
//!
//! The checker's output is a [`Program`] of [`Term`]s with casts in them. This crate knows
//! nothing of syntax trees, queries or files.

#![forbid(unsafe_code)]

mod builtin;
mod compare;
mod data;
mod limits;
mod marks;
mod name;
mod parts;
mod pattern;
mod prim;
mod print;
mod program;
mod scopes;
mod substitute;
mod term;
mod walk;

pub use builtin::{Builtin, JsonValues, read_json};
pub use data::{Ctor, CtorDecl, CtorInfo, CtorKind, DataDecl};
pub use name::{Global, Name, Site, Var};
pub use parts::{Part, Step};
pub use pattern::Pattern;
pub use prim::{Arithmetic, Comparison, Equality, Prim};
pub use print::{CastStyle, Printer};
pub use program::{Blames, Definition, Definitions, ErrorKind, Failure, Party, Program, Verdict};
pub use term::{Arm, Base, Binder, Lit, Node, Origin, Term};
pub use walk::Rewrite;

/// Runs one step of a recursion, on a new stretch of stack if this one is nearly used up.
#[inline]
pub fn grow<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 4 * 1024 * 1024, step)
}
