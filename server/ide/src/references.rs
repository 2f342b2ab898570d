//! Finds the places that name the same thing.

use seam_analysis::{Analysis, FileId, Location, Occurrence, Symbol};
use seam_syntax::{TextRange, TextSize};

use crate::lookup::{items_with_word, name_at};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub location: Location,
    pub is_declaration: bool,
}

/// In all files that the snapshot has, by path and then in the order of the text.
pub fn references(analysis: &Analysis, file: FileId, offset: TextSize) -> Vec<Reference> {
    let Some(name) = name_at(analysis, file, offset) else { return Vec::new() };
    references_to(analysis, file, &name)
}

/// As [`references`], within `file`.
pub fn highlights(analysis: &Analysis, file: FileId, offset: TextSize) -> Vec<Reference> {
    let Some(name) = name_at(analysis, file, offset) else { return Vec::new() };
    search(analysis, file, &name, file)
}

/// `name` stands in `home`.
pub(crate) fn references_to(
    analysis: &Analysis,
    home: FileId,
    name: &Occurrence,
) -> Vec<Reference> {
    let is_local = matches!(name.symbol, Symbol::Local { .. });
    let mut files: Vec<_> = analysis.files().filter(|file| !is_local || *file == home).collect();
    files.sort_by_key(|file| (analysis.file(*file).in_library(), analysis.file(*file).path()));
    files.into_iter().flat_map(|file| search(analysis, home, name, file)).collect()
}

/// How a name is spelled, without the quotes that a label may have.
pub(crate) fn spelling<'a>(analysis: &'a Analysis, home: FileId, name: &Occurrence) -> &'a str {
    match name.symbol {
        Symbol::Field { label, .. } | Symbol::Label(label) => label.as_str(),
        _ => &analysis.file(home).text()[name.range],
    }
}

fn search(analysis: &Analysis, home: FileId, name: &Occurrence, file: FileId) -> Vec<Reference> {
    let word = spelling(analysis, home, name);
    let items = match name.symbol {
        Symbol::Local { .. } => vec![Some(name.range)],
        // Such a label may be written with any escapes.
        _ if word.is_empty()
            || word.contains(|it: char| it.is_control() || "\"\\".contains(it)) =>
        {
            vec![None::<TextRange>]
        }
        _ => items_with_word(analysis, file, word).into_iter().map(Some).collect(),
    };
    let names = items.into_iter().flat_map(|item| analysis.occurrences(file, item));
    let reference = |it: Occurrence| Reference {
        location: Location { file, range: it.range },
        is_declaration: it.is_declaration,
    };
    let mut found: Vec<_> = names.filter(|it| it.symbol == name.symbol).map(reference).collect();
    // Items that touch each other are met twice.
    found.sort_by_key(|it| it.location.range.start());
    found.dedup();
    found
}
