//! Lossless syntax trees and the formatter for Seam.
//!
//! Any text parses. A [`Parse`] is a list of items, each with a tree and errors of its own that do
//! not depend on where the item stands. [`ast`] is the typed view of those trees.
//!
//! Chains (of `let`s, operators, `else if`s, arguments …) are single nodes with many children, so a
//! tree is only as deep as its text is nested, and the parser bounds that by [`MAX_NESTING`].

#![forbid(unsafe_code)]

pub mod ast;
mod error;
mod format;
mod item;
mod kind;
mod lexer;
mod parse;
mod parser;
mod store;
#[cfg(test)]
mod tests;

pub use error::SyntaxError;
pub use format::{format, format_to_width};
pub use item::{ItemSyntax, ParsedItem};
pub use kind::{SeamLanguage, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
pub use lexer::{KEYWORDS, is_capitalised, is_name};
pub use parse::{Edit, Language, Parse};
pub use parser::{MAX_NESTING, help_for_foreign_word};
pub use rowan::{TextRange, TextSize};

/// Runs one level of a recursion over a tree, on a new piece of stack if this one is running out.
fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, step)
}
