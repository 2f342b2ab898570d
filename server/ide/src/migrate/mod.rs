//! Moves a program toward types: writes the annotations and `data` items that it leaves out.
//!
//! The analysis suggests types that the values have in every run. The checker has the last word:
//! each edit is tried on a copy, and what would add a diagnostic or a check that may fail is dropped.

mod annotation;
mod declare;
mod draft;
mod inferred;
mod neighbourhood;
mod search;
mod subject;
mod suspects;
#[cfg(test)]
mod tests;

use std::fmt;

use seam_analysis::{Analysis, FileId, Omitted};
use seam_syntax::{TextRange, TextSize};

use self::annotation::Annotation;
pub use self::declare::{can_declare_constructors, declare_constructors};
use self::draft::{Draft, Scope};
pub use self::inferred::{InferredType, inferred_type, may_infer_type, write_inferred_type};
pub(crate) use self::inferred::{inferred_for_hint, inferred_for_hover};
use self::search::Search;
pub use self::subject::{is_whole_item, untyped_name};
use crate::TextEdit;
use crate::writable::is_editable;

/// Insertions into one file.
#[derive(Clone, Debug)]
pub struct Migration {
    /// In the order of the text.
    pub edits: Vec<TextEdit>,
    pub annotations: usize,
    pub gain: Gain,
}

/// The checked and safe casts in a file and its importers. It displays as "removes 4 casts".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gain {
    pub casts_before: usize,
    pub casts_after: usize,
}

/// A definition or bare expression that leaves out types.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Untyped {
    pub name: Option<String>,
    pub range: TextRange,
}

/// The item at `range`, if [`infer_types`] may find something there. This is cheap.
pub fn untyped_item(analysis: &Analysis, file: FileId, range: TextRange) -> Option<Untyped> {
    if !is_editable(analysis, file) {
        return None;
    }
    let (name, range) = analysis.loosely_typed(file, Some(range))?;
    let name = if name.is_empty() { None } else { Some(name.to_string()) };
    Some(Untyped { name, range })
}

/// Whether [`untyped_item`] finds anything in the file.
pub fn has_untyped_item(analysis: &Analysis, file: FileId) -> bool {
    is_editable(analysis, file) && analysis.loosely_typed(file, None).is_some()
}

/// Annotates what lies within `range`, or else the whole file. The files of the snapshot that
/// import it count as its only users.
pub fn infer_types(
    analysis: &Analysis,
    file: FileId,
    range: Option<TextRange>,
) -> Option<Migration> {
    if !is_editable(analysis, file) {
        return None;
    }
    let whole = TextRange::up_to(TextSize::of(&**analysis.file(file).text()));
    let mut draft = Draft::new(analysis, file, Scope::Whole);
    // One definition may add casts to its callers, until those have their turn.
    annotate(&mut draft, Search::new(analysis, file), range.unwrap_or(whole), range.is_some())
}

/// Annotates the names within `range`.
fn annotate(
    draft: &mut Draft,
    mut search: Search,
    range: TextRange,
    may_add_casts: bool,
) -> Option<Migration> {
    let casts_before = draft.count_casts();
    let mut best = None;
    let mut most_casts = if may_add_casts { usize::MAX } else { casts_before };
    // What the checker can work out from the earlier kinds need not be written.
    for last in [Omitted::RecursiveResult, Omitted::FnParameter, Omitted::Result] {
        let candidates = Annotation::suggested(draft, range, last);
        search.run(draft, candidates);
        draft.set(search.accepted());
        let annotations = search.accepted_count();
        let casts_after = draft.count_casts();
        if annotations > 0 && casts_after <= most_casts {
            let gain = Gain { casts_before, casts_after };
            best = Some(Migration { edits: search.accepted(), annotations, gain });
            most_casts = casts_after;
        }
    }
    best
}

impl Migration {
    /// The file's text with the edits made.
    pub fn applied_to(&self, text: &str) -> String {
        let mut applied = String::with_capacity(text.len());
        let mut done = 0;
        for edit in &self.edits {
            applied.extend([&text[done..edit.range.start().into()], &edit.text]);
            done = edit.range.start().into();
        }
        applied + &text[done..]
    }
}

impl fmt::Display for Gain {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let verb = if self.casts_after > self.casts_before { "adds" } else { "removes" };
        match self.casts_before.abs_diff(self.casts_after) {
            0 => f.write_str("keeps the number of casts"),
            1 => write!(f, "{verb} 1 cast"),
            count => write!(f, "{verb} {count} casts"),
        }
    }
}
