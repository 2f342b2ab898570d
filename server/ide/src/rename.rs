//! Renames something wherever it is named, unless that would change the program's meaning.

use std::path::PathBuf;

use rustc_hash::FxHashMap;
use seam_analysis::{Analysis, FileId, Location, Occurrence, Symbol, Trial};
use seam_syntax::{KEYWORDS, Language, TextRange, TextSize, is_capitalised, is_name};

use crate::lookup::{item_at, items_with_word, name_at, text_at};
use crate::references::{references_to, spelling};
use crate::{FileEdit, TextEdit};

/// The name at `offset`, or why it cannot be renamed.
pub fn prepare_rename(
    analysis: &Analysis,
    file: FileId,
    offset: TextSize,
) -> Result<TextRange, String> {
    renamable(analysis, file, offset).map(|(name, _)| name.range)
}

/// The edits in all files that the snapshot has, or why there are none.
pub fn rename(
    analysis: &Analysis,
    file: FileId,
    offset: TextSize,
    new: &str,
) -> Result<Vec<FileEdit>, String> {
    let (name, declared) = renamable(analysis, file, offset)?;
    let old = spelling(analysis, file, &name);
    require_valid(name.symbol, analysis.file(file).parse().language(), new)?;
    if old == new {
        return Ok(Vec::new());
    }
    require_no_untyped_use(analysis, name.symbol, declared.file)?;
    let edit =
        |Location { file, range }| FileEdit { file, edit: TextEdit { range, text: new.into() } };
    let mut edits: Vec<_> =
        references_to(analysis, file, &name).iter().map(|it| edit(it.location)).collect();
    edits.extend(case_edits(analysis, name.symbol, declared.file, new));
    let mut trial = Trial::new(analysis);
    trial.attempt(edits.iter().map(FileEdit::for_trial));
    for item in items_at_stake(analysis, &name, declared, [old, new]) {
        if let Some(error) = Trial::new_error(&trial.diagnostics(item)) {
            if error.code == seam_analysis::Code::DuplicateName {
                return Err(format!(
                    "`{new}` is already taken in {}.",
                    file_name(analysis, item.file)
                ));
            }
            require_same_meanings(analysis, &mut trial, item, [old, new])?;
            return Err(format!(
                "That would cause an error in {}: {}.",
                file_name(analysis, item.file),
                error.message
            ));
        }
        require_same_meanings(analysis, &mut trial, item, [old, new])?;
    }
    Ok(edits)
}

/// The `caseD` of a Sage file is named after its type `D`.
fn case_edits(analysis: &Analysis, symbol: Symbol, file: FileId, new: &str) -> Vec<FileEdit> {
    let Symbol::Data(data) = symbol else { return Vec::new() };
    let items = items_with_word(analysis, file, &format!("case{}", data.name)).into_iter();
    let names = items.flat_map(|item| analysis.occurrences(file, Some(item)));
    let mut ranges: Vec<_> =
        names.filter(|it| it.symbol == Symbol::Case(data)).map(|it| it.range).collect();
    ranges.sort_by_key(|range| range.start());
    ranges.dedup();
    let edit = |range| FileEdit { file, edit: TextEdit { range, text: format!("case{new}") } };
    ranges.into_iter().map(edit).collect()
}

fn renamable(
    analysis: &Analysis,
    file: FileId,
    offset: TextSize,
) -> Result<(Occurrence, Location), String> {
    let name = name_at(analysis, file, offset).ok_or("There is no name here to rename.")?;
    let text = spelling(analysis, file, &name);
    let why = match (name.symbol, analysis.declarations(name.symbol, file).first()) {
        (Symbol::Module(_), _) => "is a module. Rename its file, and its imports will follow",
        (Symbol::Case(_), _) => "is named after its type. Rename that instead",
        (Symbol::Base(_), _) => "is built in, so it cannot be renamed",
        (_, None) => "is not declared, so not all of its uses can be found",
        (_, Some(at)) if analysis.file(at.file).in_library() => {
            "is part of the library, so it cannot be renamed"
        }
        (_, Some(at)) if text_at(analysis, *at).trim_matches('"') != text => {
            "is a position, not a name"
        }
        (_, Some(at)) => return Ok((name, *at)),
    };
    Err(format!("`{text}` {why}."))
}

fn require_valid(symbol: Symbol, language: Language, new: &str) -> Result<(), String> {
    let is_keyword = KEYWORDS.contains(&new);
    let needs_capital =
        language == Language::Seam && matches!(symbol, Symbol::Data(_) | Symbol::Ctor { .. });
    let why = match symbol {
        Symbol::Field { .. } if is_keyword => return Ok(()),
        _ if is_keyword => "is a keyword",
        _ if !is_name(new) || new == "_" => "is not a name",
        _ if needs_capital && !is_capitalised(new) => "must start with a capital letter",
        _ => return Ok(()),
    };
    Err(format!("`{new}` {why}."))
}

/// Untyped code reaches fields and constructors by their spelling, when the program runs.
fn require_no_untyped_use(analysis: &Analysis, symbol: Symbol, home: FileId) -> Result<(), String> {
    let (word, untyped, noun) = match symbol {
        Symbol::Field { label, .. } => (label, Symbol::Label(label), "field"),
        Symbol::Ctor { name, .. } => (name, Symbol::Unclassified(name), "constructor"),
        _ => return Ok(()),
    };
    let mut files: Vec<_> =
        analysis.dependents(&[home]).into_iter().flat_map(|it| analysis.dependencies(it)).collect();
    files.sort_by_key(|file| analysis.file(*file).path());
    files.dedup();
    for file in files.into_iter().filter(|file| !analysis.file(*file).in_library()) {
        let items = items_with_word(analysis, file, &word).into_iter();
        let mut names = items.flat_map(|item| analysis.occurrences(file, Some(item)));
        if let Some(found) = names.find(|name| name.symbol == untyped) {
            let place = place(analysis, Location { file, range: found.range });
            return Err(format!(
                "The `{word}` at {place} has no declared type, so it may or may not be this {noun}. Give it one first."
            ));
        }
    }
    Ok(())
}

/// The items in which either name might come to mean something else.
fn items_at_stake(
    analysis: &Analysis,
    name: &Occurrence,
    declared: Location,
    words: [&str; 2],
) -> Vec<Location> {
    if let Symbol::Local { .. } = name.symbol {
        let item = item_at(analysis, declared.file, declared.range);
        return item.map(|item| Location { range: item.range(), ..declared }).into_iter().collect();
    }
    let words = words.map(|word| [word.to_owned(), format!("case{word}")]).concat();
    let in_file = |file| {
        let mut items: Vec<_> =
            words.iter().flat_map(|word| items_with_word(analysis, file, word)).collect();
        items.sort_by_key(|item| item.start());
        items.dedup();
        items.into_iter().map(move |range| Location { file, range })
    };
    analysis.dependents(&[declared.file]).into_iter().flat_map(in_file).collect()
}

/// What a name means, in a form that can be compared between a project and its copy.
#[derive(PartialEq)]
enum Meaning {
    Declared(PathBuf, TextSize),
    Undeclared(Symbol),
}

fn meaning(
    analysis: &Analysis,
    file: FileId,
    symbol: Symbol,
    start: impl Fn(Location) -> TextSize,
) -> Meaning {
    match analysis.declarations(symbol, file).first() {
        Some(at) => Meaning::Declared(analysis.file(at.file).path().into(), start(*at)),
        None => Meaning::Undeclared(symbol),
    }
}

fn require_same_meanings(
    analysis: &Analysis,
    trial: &mut Trial,
    item: Location,
    [old, new]: [&str; 2],
) -> Result<(), String> {
    let copy = trial.copy_of(item.file);
    let edited = trial.snapshot();
    let after = edited.occurrences(copy, Some(trial.moved(item)));
    let after: FxHashMap<_, _> =
        after.into_iter().map(|it| (it.range.start(), it.symbol)).collect();
    for name in analysis.occurrences(item.file, Some(item.range)) {
        let at = Location { range: name.range, ..item };
        let was = meaning(analysis, item.file, name.symbol, |at| trial.moved(at).start());
        let is = after.get(&trial.moved(at).start());
        if is.map(|it| meaning(&edited, copy, *it, |at| at.range.start())) != Some(was) {
            let text = text_at(analysis, at);
            let place = place(analysis, at);
            return Err(if text == old {
                format!("At {place}, `{new}` would not mean what `{old}` means now.")
            } else {
                format!("The renamed `{old}` would capture the `{text}` at {place}.")
            });
        }
    }
    Ok(())
}

pub(crate) fn file_name(analysis: &Analysis, file: FileId) -> String {
    let source = analysis.file(file);
    source
        .path()
        .strip_prefix(&source.project().root)
        .unwrap_or(source.path())
        .display()
        .to_string()
}

pub(crate) fn place(analysis: &Analysis, at: Location) -> String {
    let before = &analysis.file(at.file).text()[TextRange::up_to(at.range.start())];
    format!("{}:{}", file_name(analysis, at.file), before.matches('\n').count() + 1)
}
