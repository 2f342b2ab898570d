//! Goes to where a name, or the type of an expression, is declared.

use seam_analysis::{Analysis, FileId, Location};
use seam_core::{Global, Node, Term};
use seam_syntax::{TextRange, TextSize};

use crate::lookup::{item_at, name_at, token_at};

/// How many parts of a type are searched for names.
const SEARCHED_PARTS: usize = 200;

/// A label has one place for each constructor that declares it.
pub fn definitions(analysis: &Analysis, file: FileId, offset: TextSize) -> Vec<Location> {
    match name_at(analysis, file, offset) {
        Some(name) => analysis.declarations(name.symbol, file),
        None => imported_file(analysis, file, offset).into_iter().collect(),
    }
}

/// Any part of an import's path leads to its file.
fn imported_file(analysis: &Analysis, file: FileId, offset: TextSize) -> Option<Location> {
    item_at(analysis, file, TextRange::empty(offset))?;
    let here = analysis.file(file).parse().index_at(offset);
    let (_, file) = analysis.imports(file).into_iter().find(|(index, _)| *index == here)?;
    Some(Location { file, range: TextRange::default() })
}

/// The declared types that the type at `offset` is made of, from left to right.
pub fn type_definitions(analysis: &Analysis, file: FileId, offset: TextSize) -> Vec<Location> {
    let token = token_at(analysis, file, offset).filter(|(token, _)| !token.kind().is_trivia());
    let ty =
        token.and_then(|(token, start)| analysis.inspect(file, token.text_range() + start)?.ty);
    let named = ty.iter().flat_map(named_types);
    named.filter_map(|global| analysis.locate_definition(global)).collect()
}

fn named_types(ty: &Term) -> Vec<Global> {
    let mut pending = vec![ty];
    let mut found = Vec::new();
    for _ in 0..SEARCHED_PARTS {
        let Some(part) = pending.pop() else { break };
        match part.node() {
            Node::Global(global) | Node::Data { data: global, .. }
                if seam_syntax::is_capitalised(&global.name) && !found.contains(global) =>
            {
                found.push(*global);
            }
            _ => {}
        }
        let first = pending.len();
        match part.node() {
            Node::Refine { binder, .. } => pending.push(&binder.ty),
            Node::Cast { value, .. } => pending.push(value),
            node => node.for_each_child(&mut |child| pending.push(child)),
        }
        pending[first..].reverse();
    }
    found
}
