//! Code actions for an editor that takes only commands. Each command has the server ask for an edit.

use serde_json::json;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{CodeAction, Command, ExecuteCommandOptions, ExecuteCommandParams};

const APPLY_EDIT: &str = "seam.applyEdit";

pub(crate) fn options() -> ExecuteCommandOptions {
    ExecuteCommandOptions { commands: vec![APPLY_EDIT.into()], ..Default::default() }
}

pub(super) fn of_action(action: CodeAction) -> Option<Command> {
    Some(Command::new(action.title, APPLY_EDIT.into(), Some(vec![json!(action.edit?)])))
}

pub(crate) async fn execute(client: Client, params: ExecuteCommandParams) -> Result<()> {
    if params.command != APPLY_EDIT {
        return Err(Error::invalid_params(format!("there is no command `{}`", params.command)));
    }
    let edit = params.arguments.into_iter().next().and_then(|it| serde_json::from_value(it).ok());
    let edit = edit.ok_or_else(|| Error::invalid_params("the command takes a workspace edit"))?;
    _ = tokio::spawn(async move { client.apply_edit(edit).await }).await;
    Ok(())
}
