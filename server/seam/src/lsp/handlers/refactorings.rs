//! The code actions that infer types and declare constructors.
//!
//! Their edits take a few checks of the whole file. So while the cursor moves they are only named,
//! and worked out in `codeAction/resolve`.

use seam_analysis::Location;
use seam_ide::{FileEdit, TextEdit};
use seam_syntax::TextRange;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionTriggerKind, MessageType, Range, Url,
};

use super::inferred;
use crate::lsp::session::Session;
use crate::lsp::snapshot::File;

/// In a longer file a menu would wait too long for the gains in its titles.
const MAX_EAGER_BYTES: usize = 64 * 1024;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Refactoring {
    InferName,
    InferItem,
    InferFile,
    Declare,
}

/// The `data` of an action that has no edit yet.
#[derive(Serialize, Deserialize)]
struct Postponed {
    refactoring: Refactoring,
    uri: Url,
    version: Option<i32>,
    range: Range,
}

/// Whether the answer to this request has edits.
pub(super) fn is_eager(file: &File, params: &CodeActionParams) -> bool {
    match (params.context.trigger_kind, file.editor.resolves_actions) {
        (Some(CodeActionTriggerKind::AUTOMATIC), _) => false,
        (Some(_), true) => file.source().text().len() <= MAX_EAGER_BYTES,
        (_, resolves) => !resolves,
    }
}

pub(super) fn in_range(file: &File, params: &CodeActionParams) -> Vec<CodeAction> {
    use Refactoring::*;
    let range = file.span(params.range);
    let version = file.document().map(|it| it.version);
    if !file.document().is_none_or(|document| document.buffer.is_exact()) {
        return Vec::new();
    }
    let is_untyped = seam_ide::untyped_item(&file.analysis, file.id, range).is_some();
    let is_asked = params.context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC);
    let has_untyped =
        is_untyped || (is_asked && seam_ide::has_untyped_item(&file.analysis, file.id));
    let has_ctors = seam_ide::can_declare_constructors(&file.analysis, file.id, range);
    let has_name = has_name(file, range, is_asked);
    let offers = [
        (InferName, has_name),
        (InferItem, is_untyped),
        (InferFile, has_untyped),
        (Declare, has_ctors),
    ];
    let offer = |(refactoring, applies): (Refactoring, bool)| match applies {
        true if is_eager(file, params) => refactoring.worked_out(file, range),
        true if file.editor.resolves_actions => {
            let uri = params.text_document.uri.clone();
            let place = params.range;
            let data = json!(Postponed { refactoring, uri, version, range: place });
            Some(CodeAction { data: Some(data), ..action(refactoring.title(file, range)) })
        }
        _ => None,
    };
    offers.into_iter().filter_map(offer).collect()
}

/// Whether to offer the type that hover suggests. While the cursor moves, only declarations get it.
fn has_name(file: &File, range: TextRange, is_asked: bool) -> bool {
    let analysis = &file.analysis;
    match seam_ide::untyped_name(analysis, file.id, range.start()) {
        Some(range) => !seam_ide::is_whole_item(analysis, Location { file: file.id, range }),
        None => is_asked && seam_ide::inferred_type(analysis, file.id, range.start()).is_some(),
    }
}

pub(crate) async fn resolve(session: &Session, offered: CodeAction) -> Result<CodeAction> {
    let data = offered.data.clone().map(serde_json::from_value::<Postponed>);
    let Some(Ok(postponed)) = data else { return Ok(offered) };
    let refactoring = postponed.refactoring;
    let working = session.ask_project(postponed.uri.clone(), postponed, |file, postponed| {
        if file.document().map(|document| document.version) != postponed.version {
            return Err(Error::content_modified());
        }
        Ok(postponed.refactoring.worked_out(file, file.span(postponed.range)))
    });
    Ok(working.await?.unwrap_or_else(|| {
        let client = session.client.clone();
        tokio::spawn(
            async move { client.show_message(MessageType::INFO, refactoring.excuse()).await },
        );
        CodeAction { data: None, ..offered }
    }))
}

fn action(title: String) -> CodeAction {
    CodeAction { title, kind: Some(CodeActionKind::REFACTOR_REWRITE), ..CodeAction::default() }
}

impl Refactoring {
    fn title(self, file: &File, range: TextRange) -> String {
        match self {
            Refactoring::InferName => "Accept the inferred type".into(),
            Refactoring::InferItem => {
                match seam_ide::untyped_item(&file.analysis, file.id, range).and_then(|it| it.name)
                {
                    Some(name) => format!("Infer types for `{name}`"),
                    None => "Infer types for this expression".into(),
                }
            }
            Refactoring::InferFile => "Infer types for this file".into(),
            Refactoring::Declare => "Declare these constructors".into(),
        }
    }

    fn worked_out(self, file: &File, range: TextRange) -> Option<CodeAction> {
        let analysis = &file.analysis;
        let title = self.title(file, range);
        let infer = |within| {
            let migration = seam_ide::infer_types(analysis, file.id, within)?;
            Some((format!("{title} ({})", migration.gain), migration.edits))
        };
        let (title, edits): (_, Vec<TextEdit>) = match self {
            Refactoring::InferName => {
                let (name, migration) =
                    seam_ide::write_inferred_type(analysis, file.id, range.start())?;
                let named = &analysis.file(name.file).text()[name.range];
                let action = action(format!("{title} of `{named}` ({})", migration.gain));
                let edit = inferred::edit(file, name.file, migration)?;
                return Some(CodeAction { edit: Some(edit), ..action });
            }
            Refactoring::InferItem => {
                infer(Some(seam_ide::untyped_item(analysis, file.id, range)?.range))?
            }
            Refactoring::InferFile => infer(None)?,
            Refactoring::Declare => {
                (title, vec![seam_ide::declare_constructors(analysis, file.id, range)?])
            }
        };
        let edits = edits.into_iter().map(|edit| FileEdit { file: file.id, edit }).collect();
        Some(CodeAction { edit: Some(file.workspace_edit(edits)), ..action(title) })
    }

    fn excuse(self) -> &'static str {
        match self {
            Refactoring::Declare => {
                "These constructors cannot be declared as they are used: \
                 their fields are unclear, or the program would get an error or a cast that may fail."
            }
            _ => "Found no type to add: the uses disagree, or they say nothing about the values.",
        }
    }
}
