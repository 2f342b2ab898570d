//! Routes each message to its handler.
//!
//! Nothing here may wait before it has made its change or called `ask`, or a later message
//! could overtake it.

use std::sync::{Arc, OnceLock};

use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, ClientSocket, LanguageServer, LspService};

use super::addresses::disk_path;
use super::capabilities::{self, Editor};
use super::handlers::{
    actions, calls, commands, completion, diagnostics, formatting, hints, hover, inferred, lenses,
    navigation, pages, ranges, refactorings, rename, runs, symbols, tokens, typing,
};
use super::proofs::KEY_PATIENCE;
use super::session::Session;
use super::workspace::Workspace;
use super::{closed, publish, watch};

pub(super) fn service() -> (LspService<Server>, ClientSocket) {
    let service = LspService::build(|client| Server { client, session: OnceLock::new() })
        .custom_method("seam/summary", Server::summary)
        .custom_method("seam/marks", Server::marks)
        .custom_method("seam/acceptInferredType", Server::accept_inferred_type)
        .custom_method("seam/migrate", Server::migrate)
        .custom_method("seam/explain", Server::explain)
        .custom_method("seam/librarySource", Server::library_source)
        .custom_method("seam/runFinished", Server::run_finished);
    #[cfg(debug_assertions)]
    let service = service
        .custom_method("seam/debug/panicInRequest", Server::panic_in_request)
        .custom_method("seam/debug/panicInChange", Server::panic_in_change);
    service.finish()
}

pub(super) struct Server {
    client: Client,
    session: OnceLock<Arc<Session>>,
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let editor = Editor::new(&params);
        let capabilities = capabilities::offered(&editor);
        let mut workspace = Workspace::new(editor);
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        for folder in params.root_uri.into_iter().chain(folders) {
            workspace.addresses_mut().add_folder(folder);
        }
        let session =
            self.session.get_or_init(|| Session::new(self.client.clone(), workspace).into());
        configure(session, &session.editor.options);
        tokio::spawn(publish::run(session.clone()));
        watch::files(session.clone());
        params.process_id.into_iter().for_each(watch::editor);
        let version = Some(env!("CARGO_PKG_VERSION").into());
        let server_info = Some(ServerInfo { name: "seam".into(), version });
        Ok(InitializeResult { capabilities, server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        // An editor that has none must not undo those that it may push meanwhile.
        self.ask_for_settings(has_settings);
        tokio::spawn(closed::check(self.session().clone()));
        if self.session().editor.watches_files {
            let client = self.client.clone();
            let watchers = capabilities::file_watchers();
            tokio::spawn(async move { client.register_capability(vec![watchers]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session().change(|workspace| workspace.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.session().change(|workspace| workspace.edit(&params));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session().change(|workspace| workspace.close(&params.text_document.uri));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.reload(params.changes.iter().map(|change| change.uri.as_str()));
    }

    async fn did_create_files(&self, params: CreateFilesParams) {
        self.reload(params.files.iter().map(|file| file.uri.as_str()));
    }

    async fn did_rename_files(&self, params: RenameFilesParams) {
        self.reload(params.files.iter().flat_map(|file| [&*file.old_uri, &*file.new_uri]));
    }

    async fn did_delete_files(&self, params: DeleteFilesParams) {
        self.reload(params.files.iter().map(|file| file.uri.as_str()));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let WorkspaceFoldersChangeEvent { added, removed } = params.event;
        self.session().change(|workspace| {
            removed.iter().for_each(|folder| workspace.addresses_mut().remove_folder(&folder.uri));
            added.into_iter().for_each(|folder| workspace.addresses_mut().add_folder(folder.uri));
            workspace.closed.check_again();
        });
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if has_settings(&params.settings) {
            configure(self.session(), &params.settings);
        } else {
            // Some editors only say that something has changed.
            self.ask_for_settings(|_| true);
        }
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        diagnostics::pull(self.session(), params).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let patience = self.session().editor.refreshes.hints.then_some(KEY_PATIENCE);
        self.session()
            .ask_soon(params.text_document.uri, params.range, patience, hints::in_range)
            .await
    }

    async fn inlay_hint_resolve(&self, hint: InlayHint) -> Result<InlayHint> {
        hints::resolve(self.session(), hint).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.session().ask(params.text_document.uri, (), lenses::all).await
    }

    async fn code_lens_resolve(&self, lens: CodeLens) -> Result<CodeLens> {
        lenses::resolve(self.session(), lens).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.session().ask(params.text_document.uri, (), formatting::whole_file).await
    }

    async fn on_type_formatting(
        &self,
        params: DocumentOnTypeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        let uri = params.text_document_position.text_document.uri.clone();
        self.session().ask(uri, params, typing::after_key).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let at = params.text_document_position_params;
        let uri = at.text_document.uri;
        self.session().ask_project_if(uri, at.position, hover::needs_project, hover::at).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let at = params.text_document_position_params;
        self.session().ask(at.text_document.uri, at.position, navigation::definition).await
    }

    async fn goto_type_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let at = params.text_document_position_params;
        self.session().ask(at.text_document.uri, at.position, navigation::type_definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let uri = params.text_document_position.text_document.uri.clone();
        self.session().ask_project(uri, params, navigation::references).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        let at = params.text_document_position_params;
        self.session().ask(at.text_document.uri, at.position, navigation::highlights).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.session().ask(params.text_document.uri, (), symbols::of_document).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.session().load_projects().await;
        self.session()
            .ask_workspace(params.query, |snapshot, query| symbols::search(snapshot, query))
            .await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        let at = params.text_document_position_params;
        self.session().ask(at.text_document.uri, at.position, calls::prepare).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        let item = params.item;
        self.session().ask_project(item.uri, item.selection_range.start, calls::incoming).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.session()
            .ask(params.item.uri, params.item.selection_range.start, calls::outgoing)
            .await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.session().ask(params.text_document.uri, (), ranges::folds).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.session().ask(params.text_document.uri.clone(), params, ranges::selections).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let at = params.text_document_position_params;
        self.session().ask(at.text_document.uri, at.position, completion::signature).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let at = params.text_document_position;
        let uri = at.text_document.uri;
        let needs_project = completion::needs_project;
        self.session().ask_project_if(uri, at.position, needs_project, completion::at).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        let asking = self.session().ask(params.text_document.uri, None, tokens::within);
        Ok(asking.await?.map(Into::into))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let asking =
            self.session().ask(params.text_document.uri, Some(params.range), tokens::within);
        Ok(asking.await?.map(Into::into))
    }

    async fn prepare_rename(
        &self,
        at: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.session().ask(at.text_document.uri, at.position, rename::prepare).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let uri = params.text_document_position.text_document.uri.clone();
        self.session().ask_project(uri, params, rename::name).await
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        rename::files(self.session(), params).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let uri = params.text_document.uri.clone();
        self.session().ask_project_if(uri, params, actions::need_project, actions::in_range).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(self.client.clone(), params).await.map(|()| None)
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        refactorings::resolve(self.session(), action).await
    }
}

/// What Seam adds to the protocol.
impl Server {
    async fn summary(&self, params: lenses::SummaryParams) -> Result<Option<Value>> {
        let patience = self.session().editor.refreshes.marks.then_some(KEY_PATIENCE);
        self.session().ask_soon(params.text_document.uri, (), patience, lenses::summary).await
    }

    async fn marks(&self, params: lenses::MarksParams) -> Result<Vec<Value>> {
        let patience = self.session().editor.refreshes.marks.then_some(KEY_PATIENCE);
        self.session()
            .ask_soon(params.text_document.uri, params.range, patience, lenses::marks)
            .await
    }

    async fn accept_inferred_type(
        &self,
        params: inferred::AcceptParams,
    ) -> Result<Option<WorkspaceEdit>> {
        self.session().ask_project(params.uri.clone(), params, inferred::accept).await
    }

    async fn migrate(&self, params: lenses::SummaryParams) -> Result<Option<Value>> {
        self.session().ask_project(params.text_document.uri, (), inferred::migrate).await
    }

    async fn explain(&self, params: pages::ExplainParams) -> Result<Option<Value>> {
        Ok(pages::explain(&params))
    }

    async fn library_source(&self, params: TextDocumentIdentifier) -> Result<Option<Value>> {
        Ok(pages::library_source(&self.session().workspace(), &params.uri))
    }

    async fn run_finished(&self, params: runs::RunFinishedParams) {
        self.session().change(|workspace| runs::finished(workspace, params));
    }
}

/// Faults on demand, for the tests of what survives them.
#[cfg(debug_assertions)]
impl Server {
    async fn panic_in_request(&self, params: TextDocumentIdentifier) -> Result<()> {
        self.session().ask(params.uri, (), |_, ()| panic!("this panic was asked for")).await
    }

    async fn panic_in_change(&self) {
        self.session().change(|_| panic!("this panic was asked for"))
    }
}

impl Server {
    fn session(&self) -> &Arc<Session> {
        self.session.get().expect("tower-lsp passes nothing on before `initialize`")
    }

    fn ask_for_settings(&self, counts: fn(&Value) -> bool) {
        let session = self.session().clone();
        if !session.editor.offers_settings {
            return;
        }
        tokio::spawn(async move {
            let wanted = ConfigurationItem { scope_uri: None, section: Some("seam".into()) };
            let answer = session.client.configuration(vec![wanted]).await;
            if let Ok([settings]) = answer.as_deref()
                && counts(settings)
            {
                configure(&session, settings);
            }
        });
    }

    fn reload<'a>(&self, uris: impl Iterator<Item = &'a str>) {
        let paths: Vec<_> = uris.filter_map(|uri| disk_path(&Url::parse(uri).ok()?)).collect();
        self.session().change(|workspace| workspace.reload(&paths));
    }
}

fn has_settings(given: &Value) -> bool {
    given.as_object().is_some_and(|settings| !settings.is_empty())
}

fn configure(session: &Session, settings: &Value) {
    for complaint in session.change(|workspace| workspace.configure(settings)) {
        let client = session.client.clone();
        tokio::spawn(async move { client.show_message(MessageType::WARNING, complaint).await });
    }
}
