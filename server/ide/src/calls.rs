//! Which definitions call which. Passing a function on counts as a call of it.

use seam_analysis::{Analysis, FileId, Kind, Location, Symbol};
use seam_syntax::{SyntaxKind, TextRange, TextSize};

use crate::Declaration;
use crate::lookup::{code_range, item_at, name_at};
use crate::outline::declaration;
use crate::references::references;

/// The bytes of a bare expression that serve as its name.
const NAME_BYTES: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Calls {
    /// The item at the other end.
    pub other: Declaration,
    /// The mentions, which are in the calling item.
    pub ranges: Vec<TextRange>,
}

/// The definition that is named at `offset`.
pub fn callable_at(analysis: &Analysis, file: FileId, offset: TextSize) -> Option<Declaration> {
    callable(analysis, file, name_at(analysis, file, offset)?.symbol)
}

/// The items that call the definition that is named at `offset`.
pub fn incoming_calls(analysis: &Analysis, file: FileId, offset: TextSize) -> Vec<Calls> {
    let mut found: Vec<Calls> = Vec::new();
    if !name_at(analysis, file, offset).is_some_and(|name| name.is_declaration) {
        return found;
    }
    let uses = references(analysis, file, offset).into_iter().filter(|it| !it.is_declaration);
    for at in uses.map(|it| it.location) {
        match found.last_mut() {
            Some(Calls { other, ranges })
                if other.file == at.file && other.range.contains_range(at.range) =>
            {
                ranges.push(at.range);
            }
            _ => found
                .extend(caller(analysis, at).map(|other| Calls { other, ranges: vec![at.range] })),
        }
    }
    found
}

/// The functions that the item at `offset` calls, in the order of their first call.
pub fn outgoing_calls(analysis: &Analysis, file: FileId, offset: TextSize) -> Vec<Calls> {
    let Some(item) = item_at(analysis, file, TextRange::empty(offset)) else { return Vec::new() };
    let mut found = Vec::<Calls>::new();
    let mut indices = rustc_hash::FxHashMap::default();
    for name in analysis.occurrences(file, Some(item.range())) {
        let may_be_function = name.kind == Kind::Function || name.is_unknown;
        if name.is_declaration || !may_be_function || !item.range().contains_range(name.range) {
            continue;
        }
        let index = *indices.entry(name.symbol).or_insert_with(|| {
            found.push(Calls { other: callable(analysis, file, name.symbol)?, ranges: Vec::new() });
            Some(found.len() - 1)
        });
        index.into_iter().for_each(|index| found[index].ranges.push(name.range));
    }
    found
}

fn callable(analysis: &Analysis, file: FileId, symbol: Symbol) -> Option<Declaration> {
    let Symbol::Definition(_) = symbol else { return None };
    caller(analysis, *analysis.declarations(symbol, file).first()?)
}

/// The item around a place, unless it is an import.
fn caller(analysis: &Analysis, Location { file, range }: Location) -> Option<Declaration> {
    let item = item_at(analysis, file, range)?;
    if item.syntax.kind() != SyntaxKind::ExprItem {
        return declaration(file, item);
    }
    let range = code_range(item);
    let line = analysis.file(file).text()[range].lines().next()?;
    let name = line[..line.floor_char_boundary(NAME_BYTES)].to_owned();
    let kind = Kind::Constant;
    let name_range = TextRange::empty(range.start());
    Some(Declaration { name, kind, detail: None, file, range, name_range, children: Vec::new() })
}
