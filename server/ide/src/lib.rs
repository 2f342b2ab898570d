//! Editor features for Seam. Each is a function of a snapshot and a place in a file, and knows
//! nothing of the protocol.

mod cast_hints;
mod cast_site;
mod cast_tooltip;
mod lenses;
mod markdown;
mod writable;

use seam_syntax::{TextRange, TextSize};

pub use self::cast_hints::{ShownCasts, cast_hints};
pub use self::cast_tooltip::explain_cast;
pub use self::lenses::{CastCounts, Lens, LensKind, count_casts, lenses};

/// Replaces `range` by `text`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub range: TextRange,
    pub text: String,
}

impl TextEdit {
    fn insert(offset: TextSize, text: impl Into<String>) -> TextEdit {
        TextEdit { range: TextRange::empty(offset), text: text.into() }
    }
}

/// Text that the editor draws within a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: TextSize,
    pub kind: HintKind,
    pub label: String,
    /// In Markdown.
    pub tooltip: Option<String>,
    /// What writes the hint into the source. Empty if it cannot be written there.
    pub edits: Vec<TextEdit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintKind {
    Cast,
    /// A parenthesis that marks the extent of a cast's site.
    Extent,
    Type,
}
