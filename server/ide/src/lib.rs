//! Editor features for Seam. Each is a function of a snapshot and a place in a file, and knows
//! nothing of the protocol.

#![forbid(unsafe_code)]

mod calls;
mod cast_edits;
mod cast_hints;
mod cast_site;
mod cast_tooltip;
mod completion;
mod definition;
mod fixes;
mod folding;
mod hints;
mod hover;
mod hovered;
mod indent;
mod label;
mod lenses;
mod lookup;
mod markdown;
mod marks;
mod migrate;
mod modules;
mod move_files;
mod needless;
mod outline;
mod qualifiers;
mod references;
mod rename;
mod selection;
mod signature;
mod tokens;
mod type_hints;
mod writable;

use seam_analysis::Location;
use seam_syntax::{TextRange, TextSize};

pub use self::calls::{Calls, callable_at, incoming_calls, outgoing_calls};
pub use self::cast_hints::{ShownCasts, cast_hints};
pub use self::cast_tooltip::explain_cast;
pub use self::completion::{Completion, Completions, completions, is_in_import};
pub use self::definition::{definitions, type_definitions};
pub use self::fixes::{Fix, RankedFix, fixes, fixes_need_project, ranked_fixes};
pub use self::folding::{Fold, FoldKind, folds};
pub use self::hints::{HintOptions, HintStyle, LinkedHint, hints};
pub use self::hover::{Hover, OFFER_OF_ACTION, hover, hover_with_offer};
pub use self::indent::{INDENTING_KEYS, indent_after_key};
pub use self::lenses::{CastCounts, Lens, LensKind, count_casts, lenses, shown_lenses};
pub use self::marks::{CheckCounts, Mark, MarkKind, count_checks, marks};
pub use self::migrate::{
    Gain, InferredType, Migration, Untyped, can_declare_constructors, declare_constructors,
    has_untyped_item, infer_types, inferred_type, is_whole_item, may_infer_type, untyped_item,
    untyped_name, write_inferred_type,
};
pub use self::move_files::{MovePlan, move_files, plan_move};
pub use self::outline::{Declaration, outline, search_declarations};
pub use self::references::{Reference, highlights, references};
pub use self::rename::{prepare_rename, rename};
pub use self::selection::selections;
pub use self::signature::{Signature, signature_help};
pub use self::tokens::{Token, tokens};
pub use self::type_hints::type_hints;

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

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileEdit {
    pub file: seam_analysis::FileId,
    pub edit: TextEdit,
}

impl FileEdit {
    /// As a [`seam_analysis::Trial`] takes it.
    fn for_trial(&self) -> (Location, &str) {
        (Location { file: self.file, range: self.edit.range }, &self.edit.text)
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
