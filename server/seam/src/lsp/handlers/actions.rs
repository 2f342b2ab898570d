//! Code actions.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::{commands, diagnostics, refactorings};
use crate::lsp::snapshot::File;

pub(crate) fn options() -> CodeActionOptions {
    CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE]),
        resolve_provider: Some(true),
        ..Default::default()
    }
}

pub(crate) fn need_project(file: &File, params: &CodeActionParams) -> bool {
    let for_fixes = is_wanted(params, &CodeActionKind::QUICKFIX)
        && seam_ide::fixes_need_project(&file.analysis, file.id, file.span(params.range));
    for_fixes
        || (is_wanted(params, &CodeActionKind::REFACTOR_REWRITE)
            && refactorings::is_eager(file, params))
}

pub(crate) fn in_range(
    file: &File,
    params: &CodeActionParams,
) -> Result<Option<CodeActionResponse>> {
    let mut actions = Vec::new();
    if is_wanted(params, &CodeActionKind::QUICKFIX) {
        actions.extend(quick_fixes(file, params.range));
    }
    if is_wanted(params, &CodeActionKind::REFACTOR_REWRITE) {
        actions.extend(refactorings::in_range(file, params));
    }
    let actions = actions.into_iter();
    Ok(Some(if file.editor.takes_actions {
        actions.map(Into::into).collect()
    } else {
        actions.filter_map(commands::of_action).map(Into::into).collect()
    }))
}

/// Asking for `refactor` also asks for `refactor.rewrite`.
fn is_wanted(params: &CodeActionParams, kind: &CodeActionKind) -> bool {
    let covers = |wanted: &CodeActionKind| {
        let rest = kind.as_str().strip_prefix(wanted.as_str());
        wanted.as_str().is_empty()
            || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    params.context.only.as_ref().is_none_or(|only| only.iter().any(covers))
}

fn quick_fixes(file: &File, range: Range) -> Vec<CodeAction> {
    let convert = |seam_ide::RankedFix { fix, is_preferred, .. }| CodeAction {
        title: fix.title,
        kind: Some(CodeActionKind::QUICKFIX),
        is_preferred: Some(is_preferred),
        diagnostics: Some(vec![diagnostics::convert(file, fix.diagnostic)]),
        edit: Some(file.workspace_edit(fix.edits)),
        ..CodeAction::default()
    };
    seam_ide::ranked_fixes(&file.analysis, file.id, file.span(range))
        .into_iter()
        .map(convert)
        .collect()
}
