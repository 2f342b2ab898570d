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
use super::handlers::{diagnostics, formatting, hints, lenses, pages, runs};
use super::session::Session;
use super::workspace::Workspace;
use super::{publish, watch};

pub(super) fn service() -> (LspService<Server>, ClientSocket) {
    let service = LspService::build(|client| Server { client, session: OnceLock::new() })
        .custom_method("seam/summary", Server::summary)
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
        let disk = workspace.disk.clone();
        let session =
            self.session.get_or_init(|| Session::new(self.client.clone(), workspace).into());
        configure(session, &session.editor.options);
        tokio::spawn(publish::run(session.clone()));
        watch::files(session.clone(), disk);
        params.process_id.into_iter().for_each(watch::editor);
        let version = Some(env!("CARGO_PKG_VERSION").into());
        let server_info = Some(ServerInfo { name: "seam".into(), version });
        Ok(InitializeResult { capabilities, server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.session().editor.watches_files {
            let (client, watchers) = (self.client.clone(), capabilities::file_watchers());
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
        });
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        let session = self.session().clone();
        if params.settings.as_object().is_some_and(|settings| !settings.is_empty()) {
            configure(&session, &params.settings);
        } else if session.editor.offers_settings {
            // Some editors only say that something has changed.
            tokio::spawn(async move {
                let wanted = ConfigurationItem { scope_uri: None, section: Some("seam".into()) };
                if let Ok([settings]) = session.client.configuration(vec![wanted]).await.as_deref()
                {
                    configure(&session, settings);
                }
            });
        }
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        diagnostics::pull(self.session(), params).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.session().ask(params.text_document.uri, params.range, hints::in_range).await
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
}

/// What Seam adds to the protocol.
impl Server {
    async fn summary(&self, params: lenses::SummaryParams) -> Result<Option<Value>> {
        self.session().ask(params.text_document.uri, (), lenses::summary).await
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

    fn reload<'a>(&self, uris: impl Iterator<Item = &'a str>) {
        let paths: Vec<_> = uris.filter_map(|uri| disk_path(&Url::parse(uri).ok()?)).collect();
        self.session().change(|workspace| workspace.reload(&paths));
    }
}

fn configure(session: &Session, settings: &Value) {
    for complaint in session.change(|workspace| workspace.configure(settings)) {
        let client = session.client.clone();
        tokio::spawn(async move { client.show_message(MessageType::WARNING, complaint).await });
    }
}
