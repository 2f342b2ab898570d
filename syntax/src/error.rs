//! Syntax errors.

use rowan::TextRange;

/// A mistake in the text of an item.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SyntaxError {
    /// Relative to the item, unless the error came from [`crate::Parse::errors`].
    pub range: TextRange,
    /// What was expected and what was found.
    pub message: String,
    /// What to write instead, if the mistake is a known one.
    pub help: Option<String>,
    /// The text may well be right, but it is nested too deeply.
    pub is_limit: bool,
}

impl SyntaxError {
    pub(crate) fn new(range: TextRange, message: impl Into<String>, help: Option<&str>) -> Self {
        Self { range, message: message.into(), help: help.map(str::to_owned), is_limit: false }
    }
}

/// Quotes a piece of the user's text for a message, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}
