//! Questions that are asked by position, and whose answers are positions or source text.

pub(crate) mod casts;
mod checks;
pub(crate) mod definitions;
pub(crate) mod explicit;
pub(crate) mod flow;
pub(crate) mod inspect;
mod item_uses;
pub(crate) mod lints;
mod program;
mod qualify;
mod search;
mod written;
