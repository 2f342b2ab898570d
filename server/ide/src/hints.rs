//! All the hints that an editor draws, as the user has chosen them.

use std::ops::Range;

use seam_analysis::{Analysis, FileId, Location};
use seam_core::Global;
use seam_syntax::{TextRange, TextSize};

use crate::cast_hints::linked_cast_hints;
use crate::migrate::inferred_for_hint;
use crate::type_hints::linked_type_hints;
use crate::{Hint, HintKind, InferredType, ShownCasts, TextEdit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HintOptions {
    pub casts: ShownCasts,
    pub types: bool,
    /// Whether the type hints include those with `?`, `?data` or `?open` in them.
    pub unknown_types: bool,
    pub style: HintStyle,
}

impl Default for HintOptions {
    fn default() -> HintOptions {
        let casts = ShownCasts { checked: true, safe: true, proved: false };
        HintOptions { casts, types: true, unknown_types: true, style: HintStyle::Full }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HintStyle {
    /// `⟨? ⇒ Int⟩`, and types as they would be written.
    Full,
    /// `⟨Int⟩`, and types in a form that cannot be taken for an annotation.
    Short,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinkedHint {
    pub hint: Hint,
    /// The bytes of the label that name a definition, from left to right.
    pub links: Vec<(Range<usize>, Global)>,
    /// If it shows an unknown type, the name that has this type or the site that is cast.
    pub(crate) about: Option<TextRange>,
}

impl LinkedHint {
    /// A parenthesis.
    pub(crate) fn mark(offset: TextSize, kind: HintKind, label: &str) -> LinkedHint {
        let hint = Hint { offset, kind, label: label.into(), tooltip: None, edits: Vec::new() };
        LinkedHint { hint, links: Vec::new(), about: None }
    }

    /// Whether the uses may suggest more than it shows.
    pub fn has_unknown(&self) -> bool {
        self.about.is_some()
    }

    /// It takes a trial, which is too slow for every hint on the screen.
    pub fn inferred_type(&self, analysis: &Analysis, file: FileId) -> Option<InferredType> {
        let about = Location { file, range: self.about? };
        inferred_for_hint(analysis, about, self.hint.kind == HintKind::Cast)
    }

    /// What accepting it writes, given its [inferred type](Self::inferred_type). A written `?`
    /// would stop migration, so a type hint writes what is inferred, or nothing if that is untried.
    pub fn edits(&self, inferred: Option<&InferredType>) -> Vec<TextEdit> {
        match inferred {
            Some(InferredType { migration, .. }) if self.hint.kind == HintKind::Type => {
                migration.iter().flat_map(|migration| migration.edits.clone()).collect()
            }
            _ => self.hint.edits.clone(),
        }
    }
}

/// The hints in `range`, in the order in which they are drawn. Adjacent ranges share none.
pub fn hints(
    analysis: &Analysis,
    file: FileId,
    range: TextRange,
    options: HintOptions,
) -> Vec<LinkedHint> {
    let mut hints = linked_cast_hints(analysis, file, range, options.casts, options.style);
    if options.types {
        hints.extend(linked_type_hints(analysis, file, range, options));
        hints.sort_by_key(|it| it.hint.offset);
    }
    let text = analysis.file(file).text();
    hints.retain(|it| belongs_to(range, it.hint.offset, text));
    hints
}

/// A range leaves out its end. But a hint that ends a line goes with the text of that line.
fn belongs_to(range: TextRange, offset: TextSize, text: &str) -> bool {
    match text[offset.into()..].chars().next() {
        None | Some('\n' | '\r') => range.start() < offset && offset <= range.end(),
        Some(_) => range.contains(offset),
    }
}
