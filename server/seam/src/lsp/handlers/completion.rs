//! Completion and signature help.

use seam_analysis::Kind;
use seam_ide::{Completion, Completions, Signature};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lsp::markup::Markup;
use crate::lsp::snapshot::File;

pub(crate) fn options() -> CompletionOptions {
    CompletionOptions { trigger_characters: Some(vec![".".into()]), ..Default::default() }
}

pub(crate) fn signature_options() -> SignatureHelpOptions {
    SignatureHelpOptions { trigger_characters: Some(vec![" ".into()]), ..Default::default() }
}

pub(crate) fn needs_project(file: &File, at: &Position) -> bool {
    seam_ide::is_in_import(&file.analysis, file.id, file.offset(*at))
}

pub(crate) fn at(file: &File, at: &Position) -> Result<Option<CompletionResponse>> {
    let Completions { range, items } =
        seam_ide::completions(&file.analysis, file.id, file.offset(*at));
    let range = file.range(range);
    let convert = |(index, item): (usize, Completion)| CompletionItem {
        kind: file.editor.completion_kinds.first(kinds(item.kind)),
        detail: item.ty,
        documentation: documentation(item.documentation, file.editor.markup.completion),
        sort_text: Some(format!("{index:04}")),
        text_edit: Some(TextEdit { range, new_text: item.text.clone() }.into()),
        label: item.text,
        ..CompletionItem::default()
    };
    let items = items.into_iter().enumerate().map(convert).collect();
    // The list is cut short and ranked by what has been typed, so each letter changes it.
    Ok(Some(CompletionList { is_incomplete: true, items }.into()))
}

/// The best first.
fn kinds(kind: Option<Kind>) -> &'static [CompletionItemKind] {
    use CompletionItemKind as Item;
    match kind {
        None => &[Item::KEYWORD],
        Some(Kind::Function) => &[Item::FUNCTION],
        Some(Kind::Constant) => &[Item::CONSTANT, Item::VALUE],
        Some(Kind::Type) => &[Item::ENUM, Item::CLASS],
        Some(Kind::TypeParameter) => &[Item::TYPE_PARAMETER, Item::CLASS],
        Some(Kind::Parameter | Kind::Variable) => &[Item::VARIABLE],
        Some(Kind::Ctor) => &[Item::ENUM_MEMBER, Item::CONSTRUCTOR],
        Some(Kind::Field) => &[Item::FIELD],
        Some(Kind::Module) => &[Item::MODULE],
    }
}

fn documentation(markdown: Option<String>, markup: Markup) -> Option<Documentation> {
    markdown.map(|markdown| Documentation::MarkupContent(markup.of(markdown)))
}

pub(crate) fn signature(file: &File, at: &Position) -> Result<Option<SignatureHelp>> {
    let found = seam_ide::signature_help(&file.analysis, file.id, file.offset(*at));
    let Some(Signature { label, parameters, active, documentation: docs }) = found else {
        return Ok(None);
    };
    // These offsets are in UTF-16 units, whatever the encoding of positions is.
    let units = |bytes: usize| label[..bytes].encode_utf16().count() as u32;
    let parameter = |bytes: &std::ops::Range<usize>| ParameterInformation {
        label: if file.editor.takes_label_offsets {
            ParameterLabel::LabelOffsets([units(bytes.start), units(bytes.end)])
        } else {
            ParameterLabel::Simple(label[bytes.clone()].to_owned())
        },
        documentation: None,
    };
    // One past the end marks no parameter, whereas leaving it out would mark the first.
    let active_parameter = Some(active.unwrap_or(parameters.len()) as u32);
    let parameters = Some(parameters.iter().map(parameter).collect());
    let only = SignatureInformation {
        label,
        documentation: documentation(docs, file.editor.markup.signature),
        parameters,
        active_parameter,
    };
    Ok(Some(SignatureHelp { signatures: vec![only], active_signature: Some(0), active_parameter }))
}
