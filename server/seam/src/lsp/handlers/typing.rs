//! Indentation as the user types, which the protocol calls on-type formatting.

use seam_ide::{INDENTING_KEYS, indent_after_key};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    DocumentOnTypeFormattingOptions, DocumentOnTypeFormattingParams, TextEdit,
};

use crate::lsp::snapshot::File;

pub(crate) fn options() -> DocumentOnTypeFormattingOptions {
    let [first, others @ ..] = INDENTING_KEYS.map(String::from);
    DocumentOnTypeFormattingOptions {
        first_trigger_character: first,
        more_trigger_character: Some(others.into()),
    }
}

/// An author who indents with tabs is left alone, since the style lines things up by spaces.
pub(crate) fn after_key(
    file: &File,
    params: &DocumentOnTypeFormattingParams,
) -> Result<Option<Vec<TextEdit>>> {
    let (Ok(key), Ok(step)) = (params.ch.parse(), params.options.tab_size.try_into()) else {
        return Ok(None);
    };
    if !params.options.insert_spaces || file.source().in_library() {
        return Ok(None);
    }
    let offset = file.offset(params.text_document_position.position);
    let edits = indent_after_key(&file.analysis, file.id, offset, key, step);
    Ok(Some(edits.into_iter().map(|edit| file.edit(edit)).collect()))
}
