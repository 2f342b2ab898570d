//! Brings a qualifier, such as the `shape` of `shape.area`, into a file without capture.
//!
//! A local hides a module of its name. A module in turn hides any other `shape` in `shape.area`, if
//! it has an `area`.

use seam_analysis::{Analysis, FileId, Location, Occurrence, Symbol, Trial};
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{SyntaxKind, TextRange};

use crate::TextEdit;
use crate::lookup::{item_at, items_with_word, name_at, node_at, text_at};
use crate::references::references_to;
use crate::rename::place;

/// Changes the qualifiers of `module` from `old` to `new`, and renames the locals that would hide
/// them. Gives the reason if that cannot be done.
pub(crate) fn requalify(
    analysis: &Analysis,
    file: FileId,
    module: FileId,
    [old, new]: [&str; 2],
) -> Result<Vec<TextEdit>, String> {
    if let Some(at) = captured_by(analysis, file, module, new) {
        return Err(format!(
            "the `{new}` at {} would come to mean the module",
            place(analysis, at)
        ));
    }
    let qualifiers = uses_of(analysis, file, old).filter(|it| it.symbol == Symbol::Module(module));
    let qualifiers: Vec<_> = qualifiers.map(|it| it.range).collect();
    let mut edits: Vec<_> =
        qualifiers.iter().map(|&range| TextEdit { range, text: new.into() }).collect();
    if items_with_word(analysis, file, new).is_empty() {
        return Ok(edits);
    }
    let fresh = fresh_name(analysis.file(file).text(), new);
    let mut trial = Trial::new(analysis);
    // Renaming a local may uncover another of the same name.
    loop {
        trial
            .attempt(edits.iter().map(|it| (Location { file, range: it.range }, it.text.as_str())));
        let binders = capturing_binders(&mut trial, file, &qualifiers);
        if binders.is_empty() {
            return Ok(edits);
        }
        for range in binders {
            let at = Location { file, range };
            let is_renamed = edits.iter().any(|it| it.range == range);
            let Some(local) = local_at(analysis, at).filter(|_| !is_renamed) else {
                return Err(format!(
                    "the `{new}` at {} would hide the module",
                    place(analysis, at)
                ));
            };
            let uses = references_to(analysis, file, &local).into_iter();
            edits.extend(uses.map(|it| TextEdit { range: it.location.range, text: fresh.clone() }));
        }
    }
}

/// A use of `name` whose meaning would change if `module` were imported under that name.
pub(crate) fn captured_by(
    analysis: &Analysis,
    file: FileId,
    module: FileId,
    name: &str,
) -> Option<Location> {
    let is_captured = |used: &Occurrence| match used.symbol {
        Symbol::Local { .. } | Symbol::Field { .. } | Symbol::Label(_) | Symbol::Module(_) => false,
        Symbol::Unclassified(_) => true,
        _ => label_after(analysis, Location { file, range: used.range })
            .is_some_and(|label| !analysis.exported(module, &label).is_empty()),
    };
    uses_of(analysis, file, name).find(is_captured).map(|it| Location { file, range: it.range })
}

/// The occurrences of `word` outside the imports.
fn uses_of(analysis: &Analysis, file: FileId, word: &str) -> impl Iterator<Item = Occurrence> {
    let mut items = items_with_word(analysis, file, word);
    items.retain(|range| {
        item_at(analysis, file, *range).is_some_and(|it| it.syntax.kind() != SyntaxKind::ImportItem)
    });
    let names = items.into_iter().flat_map(move |item| analysis.occurrences(file, Some(item)));
    names.filter(move |it| text_at(analysis, Location { file, range: it.range }) == word)
}

/// The `label` of `name.label`.
fn label_after(analysis: &Analysis, name: Location) -> Option<String> {
    let (node, _) = node_at(analysis, name)?;
    let outer = node.ancestors().skip(1).find(|it| it.kind() != SyntaxKind::ParenExpr)?;
    Some(ast::FieldExpr::cast(outer)?.accesses().next()?.label()?.text().to_string())
}

/// Where the names are declared that the `qualifiers` refer to in the trial, if within their items.
fn capturing_binders(trial: &mut Trial, file: FileId, qualifiers: &[TextRange]) -> Vec<TextRange> {
    let copy = trial.copy_of(file);
    let edited = trial.snapshot();
    let mut binders = Vec::new();
    for &range in qualifiers {
        let name = name_at(&edited, copy, trial.moved(Location { file, range }).start());
        if let Some(symbol @ (Symbol::Local { .. } | Symbol::Field { .. })) =
            name.map(|it| it.symbol)
        {
            let declared = edited.declarations(symbol, copy).into_iter().find(|it| it.file == copy);
            binders.push(declared.map_or(range, |it| trial.moved_back(file, it.range)));
        }
    }
    binders.sort_by_key(|range| range.start());
    binders.dedup();
    binders
}

/// The local that is declared here. A label is none, since other items and JSON know it by name.
fn local_at(analysis: &Analysis, at: Location) -> Option<Occurrence> {
    let (node, _) = node_at(analysis, at)?;
    let name = name_at(analysis, at.file, at.range.start())?;
    let is_local = matches!(name.symbol, Symbol::Local { .. }) && node.kind() != SyntaxKind::Label;
    is_local.then_some(name)
}

fn fresh_name(text: &str, name: &str) -> String {
    let mut candidates = (1..).map(|number| format!("{name}_{number}"));
    candidates.find(|it| !text.contains(it)).expect("a text holds only so many names")
}
