//! The outline of a document, and the search for symbols in the workspace.

// The protocol's structures still have the field `deprecated`, which must be given.
#![allow(deprecated)]

use seam_analysis::Kind;
use seam_ide::Declaration;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lsp::capabilities::Kinds;
use crate::lsp::snapshot::{File, Snapshot};

pub(crate) fn of_document(file: &File, (): &()) -> Result<Option<DocumentSymbolResponse>> {
    let outline = seam_ide::outline(&file.analysis, file.id);
    if file.editor.nests_symbols {
        return Ok(Some(nested(file, outline).into()));
    }
    let mut all = Vec::new();
    flatten(file, &outline, None, &mut all);
    Ok(Some(all.into()))
}

pub(crate) fn search(snapshot: &Snapshot, query: &str) -> Result<Option<Vec<SymbolInformation>>> {
    let found = seam_ide::search_declarations(&snapshot.analysis, query);
    let kinds = &snapshot.editor.workspace_symbol_kinds;
    let flat = found
        .iter()
        .filter_map(|it| flat(snapshot, it, it.name_range, it.detail.as_deref(), kinds));
    Ok(Some(flat.collect()))
}

fn nested(file: &File, declarations: Vec<Declaration>) -> Vec<DocumentSymbol> {
    let convert = |it: Declaration| DocumentSymbol {
        name: it.name,
        detail: it.detail,
        kind: kind(it.kind, &file.editor.document_symbol_kinds),
        tags: None,
        deprecated: None,
        range: file.range(it.range),
        selection_range: file.range(it.name_range),
        children: (!it.children.is_empty()).then(|| nested(file, it.children)),
    };
    declarations.into_iter().map(convert).collect()
}

fn flatten(
    file: &File,
    declarations: &[Declaration],
    container: Option<&str>,
    all: &mut Vec<SymbolInformation>,
) {
    for declaration in declarations {
        all.extend(flat(
            file,
            declaration,
            declaration.range,
            container,
            &file.editor.document_symbol_kinds,
        ));
        flatten(file, &declaration.children, Some(&declaration.name), all);
    }
}

fn flat(
    snapshot: &Snapshot,
    declaration: &Declaration,
    range: seam_syntax::TextRange,
    container: Option<&str>,
    kinds: &Kinds,
) -> Option<SymbolInformation> {
    Some(SymbolInformation {
        name: declaration.name.clone(),
        kind: kind(declaration.kind, kinds),
        tags: None,
        deprecated: None,
        location: snapshot.location(seam_analysis::Location { file: declaration.file, range })?,
        container_name: container.map(String::from),
    })
}

pub(super) fn kind(kind: Kind, known: &Kinds) -> SymbolKind {
    let choices: &[SymbolKind] = match kind {
        Kind::Function => &[SymbolKind::FUNCTION],
        Kind::Constant => &[SymbolKind::CONSTANT],
        Kind::Type => &[SymbolKind::ENUM, SymbolKind::CLASS],
        Kind::TypeParameter => &[SymbolKind::TYPE_PARAMETER, SymbolKind::CLASS],
        Kind::Parameter | Kind::Variable => &[],
        Kind::Ctor => &[SymbolKind::ENUM_MEMBER, SymbolKind::CONSTRUCTOR],
        Kind::Field => &[SymbolKind::FIELD],
        Kind::Module => &[SymbolKind::MODULE],
    };
    known.first(choices).unwrap_or(SymbolKind::VARIABLE)
}
