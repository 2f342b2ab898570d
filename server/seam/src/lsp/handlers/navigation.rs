//! Definitions, references and highlights.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lsp::snapshot::File;

pub(crate) fn definition(file: &File, at: &Position) -> Result<Option<GotoDefinitionResponse>> {
    Ok(targets(file, seam_ide::definitions(&file.analysis, file.id, file.offset(*at))))
}

pub(crate) fn type_definition(
    file: &File,
    at: &Position,
) -> Result<Option<GotoDefinitionResponse>> {
    Ok(targets(file, seam_ide::type_definitions(&file.analysis, file.id, file.offset(*at))))
}

fn targets(file: &File, found: Vec<seam_analysis::Location>) -> Option<GotoDefinitionResponse> {
    let found: Vec<_> = found.into_iter().filter_map(|target| file.location(target)).collect();
    (!found.is_empty()).then(|| found.into())
}

pub(crate) fn references(file: &File, params: &ReferenceParams) -> Result<Option<Vec<Location>>> {
    let offset = file.offset(params.text_document_position.position);
    let found = seam_ide::references(&file.analysis, file.id, offset).into_iter();
    let wanted = found.filter(|it| params.context.include_declaration || !it.is_declaration);
    Ok(Some(wanted.filter_map(|it| file.location(it.location)).collect()))
}

pub(crate) fn highlights(file: &File, at: &Position) -> Result<Option<Vec<DocumentHighlight>>> {
    let found = seam_ide::highlights(&file.analysis, file.id, file.offset(*at)).into_iter();
    let highlights = found.map(|it| DocumentHighlight {
        range: file.range(it.location.range),
        kind: Some(if it.is_declaration {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        }),
    });
    Ok(Some(highlights.collect()))
}
