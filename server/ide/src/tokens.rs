//! Tells the editor how to colour names, which its grammar cannot know.

use rustc_hash::FxHashMap;
use seam_analysis::{Analysis, FileId, Kind, Symbol};
use seam_syntax::TextRange;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub range: TextRange,
    pub kind: Kind,
    pub is_declaration: bool,
    /// The language or its library declares it.
    pub is_standard: bool,
    /// It is a value whose type is unknown.
    pub is_unknown: bool,
}

/// The names within `range`, or else in the whole file. They are in order, each on one line.
pub fn tokens(analysis: &Analysis, file: FileId, range: Option<TextRange>) -> Vec<Token> {
    let text = analysis.file(file).text();
    let mut standard = FxHashMap::default();
    let mut is_standard = |symbol| match symbol {
        Symbol::Local { .. } => false,
        Symbol::Base(_) => true,
        _ => *standard.entry(symbol).or_insert_with(|| {
            analysis.declarations(symbol, file).iter().any(|it| analysis.file(it.file).in_library())
        }),
    };
    let names = analysis.occurrences(file, range).into_iter().filter(|name| {
        range.is_none_or(|range| range.intersect(name.range).is_some())
            && !text[name.range].contains(['\n', '\r'])
    });
    let tokens = names.map(|name| Token {
        range: name.range,
        kind: name.kind,
        is_declaration: name.is_declaration,
        is_standard: is_standard(name.symbol),
        is_unknown: name.is_unknown,
    });
    tokens.collect()
}
