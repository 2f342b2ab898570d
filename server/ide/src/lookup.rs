//! Finds what stands at a place in a file.

use seam_analysis::{Analysis, FileId, Location, Occurrence, Symbol};
use seam_syntax::ast::{self, AstNode, Binding};
use seam_syntax::{ParsedItem, SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize};

/// The item that holds all of `range`.
pub(crate) fn item_at(
    analysis: &Analysis,
    file: FileId,
    range: TextRange,
) -> Option<ParsedItem<'_>> {
    let parse = analysis.file(file).parse();
    parse.item(parse.index_at(range.end())).filter(|item| item.start <= range.start())
}

/// The token at `offset`, and where its item starts. Between two tokens, a word is preferred.
pub(crate) fn token_at(
    analysis: &Analysis,
    file: FileId,
    offset: TextSize,
) -> Option<(SyntaxToken, TextSize)> {
    let item = item_at(analysis, file, TextRange::empty(offset))?;
    let tokens = item.syntax.tree().syntax().token_at_offset(offset - item.start);
    let token = tokens.max_by_key(|it| (it.kind() == SyntaxKind::Ident, !it.kind().is_trivia()))?;
    Some((token, item.start))
}

/// The smallest node that covers a place, and where its item starts.
pub(crate) fn node_at(analysis: &Analysis, at: Location) -> Option<(SyntaxNode, TextSize)> {
    let item = item_at(analysis, at.file, at.range)?;
    let element = item.syntax.tree().syntax().covering_element(at.range - item.start);
    Some((element.ancestors().next()?, item.start))
}

/// The name that `offset` is in or next to.
pub(crate) fn name_at(analysis: &Analysis, file: FileId, offset: TextSize) -> Option<Occurrence> {
    let all = analysis.occurrences(file, Some(TextRange::empty(offset)));
    all.into_iter().rfind(|name| name.range.contains_inclusive(offset))
}

pub(crate) fn text_at(analysis: &Analysis, at: Location) -> &str {
    &analysis.file(at.file).text()[at.range]
}

/// An item's range, less its documentation.
pub(crate) fn code_range(item: ParsedItem) -> TextRange {
    let tree = item.syntax.tree();
    let first = tree.syntax().children_with_tokens().find(|it| !it.kind().is_trivia());
    let start = first.map(|first| first.text_range().start()).unwrap_or_default();
    TextRange::new(item.start + start, item.range().end())
}

pub(crate) fn defined_name(item: ParsedItem) -> Option<(String, TextRange)> {
    let ast::Item::Let(definition) = item.syntax.tree() else { return None };
    let name = definition.name()?;
    Some((name.text().to_owned(), name.range() + item.start))
}

/// The `///` lines above a symbol's declaration.
pub(crate) fn documentation(analysis: &Analysis, symbol: Symbol, file: FileId) -> Option<String> {
    let documented = |at: Location| {
        if at.range.is_empty() {
            return None;
        }
        let (name, _) = node_at(analysis, at)?;
        let owner = name.parent()?;
        match owner.kind() {
            SyntaxKind::CtorDecl => ast::CtorDecl::cast(owner)?.docs(),
            SyntaxKind::FieldDecl => ast::FieldDecl::cast(owner)?.docs(),
            SyntaxKind::LetStep => ast::LetStep::cast(owner)?.docs(),
            _ => ast::Item::cast(owner)?.docs(),
        }
    };
    analysis.declarations(symbol, file).into_iter().find_map(documented)
}

/// Each item in which `word` stands as a whole word, be it in a comment. Needs no types.
pub(crate) fn items_with_word(analysis: &Analysis, file: FileId, word: &str) -> Vec<TextRange> {
    let text = analysis.file(file).text();
    // A digit may also end a number that stands before the word.
    let is_whole = |start: &usize| {
        !text[..*start].ends_with(|it: char| it.is_ascii_alphabetic())
            && !text[start + word.len()..].starts_with(|it: char| it.is_ascii_alphanumeric())
    };
    let starts = text.match_indices(word).map(|(start, _)| start).filter(is_whole);
    let words = starts.map(|start| TextRange::at((start as u32).into(), TextSize::of(word)));
    let mut items: Vec<_> =
        words.filter_map(|at| Some(item_at(analysis, file, at)?.range())).collect();
    items.dedup();
    items
}

/// How well `name` matches what has been typed, the lowest being best. The letters must come in
/// order, in either case.
pub(crate) fn match_rank(typed: &str, name: &str) -> Option<u8> {
    let lower = |text: &str| text.chars().flat_map(char::to_lowercase).collect::<Vec<_>>();
    if name.starts_with(typed) {
        return Some(u8::from(name != typed));
    }
    let mut rest = name.chars().flat_map(char::to_lowercase);
    let mut wanted = typed.chars().flat_map(char::to_lowercase);
    if !wanted.all(|letter| rest.any(|own| own == letter)) {
        return None;
    }
    Some(if lower(name).starts_with(&lower(typed)) { 2 } else { 3 })
}
