//! Offers what could be written at the cursor.

use seam_analysis::{Analysis, Choice, FileId, Kind, Suitability};
use seam_core::Printer;
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{KEYWORDS, Language, SyntaxKind, TextRange, TextSize, is_name};

use crate::lookup::{documentation, match_rank};
use crate::markdown::prose;
use crate::modules::importable;

/// More names than this are not typed; the editor asks again as the word grows.
const MAX_CHOICES: usize = 400;
const MAX_TYPE_BYTES: usize = 120;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    /// The part of a word that has been typed, which a completion replaces.
    pub range: TextRange,
    /// The best first.
    pub items: Vec<Completion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub text: String,
    /// Absent for a keyword.
    pub kind: Option<Kind>,
    pub ty: Option<String>,
    /// In Markdown.
    pub documentation: Option<String>,
}

pub fn completions(analysis: &Analysis, file: FileId, offset: TextSize) -> Completions {
    let source = analysis.file(file);
    let before = &source.text()[TextRange::up_to(offset)];
    let typed = last_word(before);
    let range = TextRange::new(offset - TextSize::of(typed), offset);
    let rank = |name: &str| match_rank(typed, name);
    let items = match import_at(analysis, file, range.start()) {
        _ if typed.starts_with(|it: char| it.is_ascii_digit()) => Vec::new(),
        Some(Import::Path(parts)) => modules(analysis, file, &parts, typed),
        Some(Import::List(parts, listed)) => {
            let target = importable(analysis, file).into_iter().find(|(_, path)| *path == parts);
            let rank =
                |name: &str| if listed.iter().any(|it| it == name) { None } else { rank(name) };
            let offered = target.map(|(target, _)| analysis.exports(target, rank, MAX_CHOICES));
            describe(analysis, file, offered.unwrap_or_default(), typed)
        }
        None => {
            let choices = analysis.choices(file, offset, rank, MAX_CHOICES);
            let mut items = describe(analysis, file, choices, typed);
            if source.parse().language() == Language::Seam && may_be_keyword(analysis, file, range)
            {
                let keywords = KEYWORDS.iter().filter(|keyword| keyword.starts_with(typed));
                let keywords = keywords.map(|keyword| plain(keyword, None));
                // Accepting the first item must not spoil a keyword that is complete.
                let at = if KEYWORDS.contains(&typed) { 0 } else { items.len() };
                items.splice(at..at, keywords);
            }
            items
        }
    };
    Completions { range, items }
}

/// Whether completion at `offset` offers modules or their names, and so needs the whole project.
pub fn is_in_import(analysis: &Analysis, file: FileId, offset: TextSize) -> bool {
    let typed = last_word(&analysis.file(file).text()[TextRange::up_to(offset)]);
    import_at(analysis, file, offset - TextSize::of(typed)).is_some()
}

fn last_word(text: &str) -> &str {
    let is_part = |it: char| it != 'λ' && is_name(&format!("x{it}"));
    &text[text.trim_end_matches(is_part).len()..]
}

fn may_be_keyword(analysis: &Analysis, file: FileId, word: TextRange) -> bool {
    let token = crate::lookup::token_at(analysis, file, word.start());
    let is_word = token.is_some_and(|(token, _)| {
        let is_new_name = token.parent().is_some_and(|it| it.kind() == SyntaxKind::Name);
        (token.kind() == SyntaxKind::Ident && !is_new_name) || token.kind().is_keyword()
    });
    let follows_dot = analysis.file(file).text()[TextRange::up_to(word.start())].ends_with('.');
    is_word && !word.is_empty() && !follows_dot
}

fn plain(text: &str, kind: Option<Kind>) -> Completion {
    Completion { text: text.into(), kind, ty: None, documentation: None }
}

fn describe(
    analysis: &Analysis,
    file: FileId,
    mut choices: Vec<Choice>,
    typed: &str,
) -> Vec<Completion> {
    choices.sort_by_cached_key(|choice| {
        let rank = match_rank(typed, &choice.name);
        let suitability = match choice.suitability {
            // An untyped local is likelier than some function that happens to have the right result.
            Suitability::MayFit if choice.symbol.is_none() => Suitability::FitsOnceApplied,
            other => other,
        };
        let declared = choice.symbol.map(|symbol| analysis.declarations(symbol, file));
        // Locals come first, and the library last.
        let distance =
            declared.map(|at| at.first().is_none_or(|at| analysis.file(at.file).in_library()));
        let is_fuzzy_match = rank > Some(2);
        (
            suitability == Suitability::Misfit,
            is_fuzzy_match,
            suitability,
            distance,
            rank,
            choice.kind == Kind::Type,
        )
    });
    // A name that is both a type and a constructor is offered as the one that suits better.
    let mut taken = rustc_hash::FxHashSet::default();
    let distinct = choices.into_iter().filter(|choice| taken.insert(choice.name));
    let writable = distinct.filter(|it| is_name(&it.name) || KEYWORDS.contains(&it.name.as_str()));
    let described = writable.map(|choice| Completion {
        text: choice.name.to_string(),
        kind: Some(choice.kind),
        ty: choice.ty.map(|ty| Printer::new().limit(MAX_TYPE_BYTES).print(&ty)),
        documentation: choice
            .symbol
            .and_then(|it| documentation(analysis, it, file))
            .map(|it| prose(&it)),
    });
    described.collect()
}

enum Import {
    /// The parts before the one that is being typed.
    Path(Vec<String>),
    /// The whole path, and the other names in the list.
    List(Vec<String>, Vec<String>),
}

/// Where in an import a word that starts at `start` would stand.
fn import_at(analysis: &Analysis, file: FileId, start: TextSize) -> Option<Import> {
    let source = analysis.file(file);
    let code = source.text()[TextRange::up_to(start)].trim_end_matches([' ', '\t']);
    let is_continued = code.trim_end().ends_with(['(', ',']) && code.len() < usize::from(start);
    let code_end = TextSize::of(if is_continued { code.trim_end() } else { code });
    let item =
        source.parse().item(source.parse().index_at(code_end)).filter(|it| it.start < code_end)?;
    let ast::Item::Import(import) = item.syntax.tree() else { return None };
    let previous = import.syntax().token_at_offset(code_end - item.start).left_biased()?;
    let at = start - item.start;
    let path = import.path().filter(|part| part.range().end() <= at);
    let path = path.map(|part| part.text().to_owned()).collect();
    match previous.kind() {
        SyntaxKind::ImportKw | SyntaxKind::Dot => Some(Import::Path(path)),
        SyntaxKind::LParen | SyntaxKind::Comma => {
            let others = import.list()?.names().filter(|name| name.range().start() != at);
            Some(Import::List(path, others.map(|name| name.text().to_owned()).collect()))
        }
        _ => None,
    }
}

/// The modules and folders directly under `parts`.
fn modules(analysis: &Analysis, file: FileId, parts: &[String], typed: &str) -> Vec<Completion> {
    let paths = importable(analysis, file).into_iter().map(|(_, path)| path);
    let next = paths.filter_map(|path| path.strip_prefix(parts)?.first().cloned());
    let mut next: Vec<_> =
        next.filter_map(|name| Some((match_rank(typed, &name)?, name))).collect();
    next.sort();
    next.dedup();
    next.iter().map(|(_, name)| plain(name, Some(Kind::Module))).collect()
}
