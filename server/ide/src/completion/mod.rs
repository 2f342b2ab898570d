//! Offers what could be written at the cursor.
//!
//! Enter accepts the first item, and most lines end in a word. So a word that may be right as it
//! stands is always the first item, and accepting it changes nothing.

mod imports;
mod keywords;
mod word;

use seam_analysis::{Analysis, Choice, FileId, Kind, Suitability, Symbol};
use seam_core::Printer;
use seam_syntax::{KEYWORDS, TextRange, TextSize, is_capitalised, is_name};

use self::imports::import_at;
use self::word::{Place, Word};
use crate::lookup::{documentation, match_rank, token_at};
use crate::markdown::prose;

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
    let Some(word) = Word::before(analysis.file(file), offset) else {
        return Completions { range: TextRange::empty(offset), items: Vec::new() };
    };
    let mut items = match import_at(analysis, file, word.range.start()) {
        Some(import) => import.offers(analysis, file, word.typed),
        None => names_and_keywords(analysis, file, &word),
    };
    if let Some(exact) = items.iter().position(|it| it.text == word.typed) {
        items[..=exact].rotate_right(1);
    } else if !items.is_empty() && !items.iter().any(|it| it.text.starts_with(word.typed)) {
        // A loose match is more likely an accident: the name may yet be defined further down.
        items.insert(0, as_typed(&word));
    }
    Completions { range: word.range, items }
}

/// Whether completion at `offset` offers modules or their names, and so needs the whole project.
pub fn is_in_import(analysis: &Analysis, file: FileId, offset: TextSize) -> bool {
    Word::before(analysis.file(file), offset)
        .is_some_and(|word| import_at(analysis, file, word.range.start()).is_some())
}

fn names_and_keywords(analysis: &Analysis, file: FileId, word: &Word) -> Vec<Completion> {
    let keywords = keywords::starting_with(word).map(|keyword| plain(keyword, None));
    let rank = |name: &str| match_rank(word.typed, name);
    let choices = match word.place {
        Place::NewName => return Vec::new(),
        Place::UnknownType => return keywords.collect(),
        Place::Member | Place::Expression => {
            analysis.choices(file, word.range.end(), rank, MAX_CHOICES)
        }
    };
    // A value of unknown type may have any label.
    let are_guesses = choices.iter().any(|it| matches!(it.symbol, Some(Symbol::Label(_))));
    let mut items = describe(analysis, file, choices, word.typed);
    items.extend(keywords);
    let would_change =
        !word.typed.is_empty() && !items.is_empty() && items.iter().all(|it| it.text != word.typed);
    if would_change && (are_guesses || is_known(analysis, file, word)) {
        items.push(as_typed(word));
    }
    items
}

/// Whether the text shows the word to be a name, although the checker did not offer it. A mistake
/// can hide a local from the checker, and a constructor needs no declaration.
fn is_known(analysis: &Analysis, file: FileId, word: &Word) -> bool {
    (word.place == Place::Expression && word.is_bound_nearby())
        || (is_capitalised(word.typed) && stands_elsewhere(analysis, file, word))
}

fn stands_elsewhere(analysis: &Analysis, file: FileId, word: &Word) -> bool {
    let text = analysis.file(file).text();
    // Most matches are parts of longer words, which need no look at the tree.
    let ends_word = |start: &usize| {
        !text[start + word.typed.len()..].starts_with(|it: char| it.is_ascii_alphanumeric())
    };
    let starts = text.match_indices(word.typed).map(|(start, _)| start).filter(ends_word);
    let starts = starts.map(|start| TextSize::new(start as u32));
    let mut others = starts.filter(|start| *start != word.range.start());
    others.any(|start| token_at(analysis, file, start).is_some_and(|it| it.0.text() == word.typed))
}

fn as_typed(word: &Word) -> Completion {
    let documentation = Some("The word as you typed it.".into());
    Completion { documentation, ..plain(word.typed, Some(Kind::Variable)) }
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
            is_fuzzy_match,
            suitability == Suitability::Misfit,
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
