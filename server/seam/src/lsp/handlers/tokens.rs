//! Semantic tokens.

use seam_analysis::Kind;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lsp::snapshot::File;

const TYPES: [SemanticTokenType; 8] = [
    SemanticTokenType::FUNCTION,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::TYPE,
    SemanticTokenType::TYPE_PARAMETER,
    SemanticTokenType::PARAMETER,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::NAMESPACE,
];

const MODIFIERS: [SemanticTokenModifier; 3] = [
    SemanticTokenModifier::DECLARATION,
    SemanticTokenModifier::DEFAULT_LIBRARY,
    SemanticTokenModifier::new("unknown"),
];

pub(crate) fn options() -> SemanticTokensOptions {
    SemanticTokensOptions {
        legend: SemanticTokensLegend {
            token_types: TYPES.into(),
            token_modifiers: MODIFIERS.into(),
        },
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    }
}

/// Without a range, those of the whole file.
pub(crate) fn within(file: &File, range: &Option<Range>) -> Result<Option<SemanticTokens>> {
    let mut last = Position::default();
    let encode = |token: seam_ide::Token| {
        let Range { start, end } = file.range(token.range);
        let previous = std::mem::replace(&mut last, start);
        let modifiers = [token.is_declaration, token.is_standard, token.is_unknown];
        SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character
                - if start.line == previous.line { previous.character } else { 0 },
            length: end.character - start.character,
            token_type: index_of(token.kind),
            token_modifiers_bitset: modifiers
                .into_iter()
                .rfold(0, |bits, is_on| bits << 1 | u32::from(is_on)),
        }
    };
    let tokens = seam_ide::tokens(&file.analysis, file.id, range.map(|range| file.span(range)));
    Ok(Some(SemanticTokens { result_id: None, data: tokens.into_iter().map(encode).collect() }))
}

/// In [`TYPES`].
fn index_of(kind: Kind) -> u32 {
    match kind {
        Kind::Function => 0,
        Kind::Constant | Kind::Variable => 1,
        Kind::Type => 2,
        Kind::TypeParameter => 3,
        Kind::Parameter => 4,
        Kind::Ctor => 5,
        Kind::Field => 6,
        Kind::Module => 7,
    }
}
