//! Brings the editor up to date after each change: pushes the diagnostics that it does not pull,
//! clears those that are gone, and tells it when to ask again.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use futures::{StreamExt, stream};
use seam_analysis::FileId;
use tower_lsp::lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, Request, SemanticTokensRefresh,
    WorkspaceDiagnosticRefresh,
};
use tower_lsp::lsp_types::{PublishDiagnosticsParams, Url};

use super::handlers::diagnostics;
use super::session::Session;
use super::snapshot::Snapshot;
use super::workspace::Changes;

/// An editor that pulls gets its answers first, and one refresh for a burst of edits.
const PAUSE: Duration = Duration::from_millis(50);

/// So that a slow document does not hold up the others.
const DOCUMENTS_AT_ONCE: usize = 4;

struct Publisher {
    session: Arc<Session>,
    shown: HashMap<Url, PublishDiagnosticsParams>,
}

pub(super) async fn run(session: Arc<Session>) {
    let mut publisher = Publisher { session: session.clone(), shown: HashMap::new() };
    loop {
        session.changed.notified().await;
        if session.editor.pulls_diagnostics {
            tokio::time::sleep(PAUSE).await;
        }
        let (pushed, others) = publisher.take_changes();
        publisher.clear_all_but(&pushed, &others).await;
        for report in others {
            publisher.show(report).await;
        }
        publisher.push(pushed).await;
    }
}

impl Publisher {
    /// Returns the open documents to push, the last edited first, and the reports on other files.
    fn take_changes(&self) -> (Vec<Url>, Vec<PublishDiagnosticsParams>) {
        let mut workspace = self.session.workspace();
        let changes = std::mem::take(&mut workspace.changes);
        let snapshot = workspace.snapshot();
        if changes.unseen || reach_other_documents(&changes, &snapshot) {
            self.refresh();
        }
        let is_pushed = |_: &_| !snapshot.editor.pulls_diagnostics;
        let mut pushed: Vec<_> = snapshot.documents.iter().filter(is_pushed).collect();
        pushed.sort_by_key(|(file, _)| changes.edited.last() != Some(file));
        let pushed = pushed.into_iter().map(|(_, document)| document.uri.clone()).collect();
        (pushed, diagnostics::outside_documents(&snapshot))
    }

    fn refresh(&self) {
        let can = &self.session.editor.refreshes;
        self.request_if::<WorkspaceDiagnosticRefresh>(can.diagnostics);
        self.request_if::<InlayHintRefreshRequest>(can.hints);
        self.request_if::<CodeLensRefresh>(can.lenses);
        self.request_if::<SemanticTokensRefresh>(can.tokens);
    }

    fn request_if<R: Request<Params = (), Result = ()> + 'static>(&self, is_supported: bool) {
        if is_supported {
            let client = self.session.client.clone();
            tokio::spawn(async move { client.send_request::<R>(()).await });
        }
    }

    async fn clear_all_but(&mut self, pushed: &[Url], others: &[PublishDiagnosticsParams]) {
        let stays = |uri: &Url| pushed.contains(uri) || others.iter().any(|it| it.uri == *uri);
        let gone: Vec<_> = self.shown.extract_if(|uri, _| !stays(uri)).collect();
        for (uri, _) in gone {
            self.session.client.publish_diagnostics(uri, Vec::new(), None).await;
        }
    }

    /// Gives up at the next change, which starts another round.
    async fn push(&mut self, documents: Vec<Url>) {
        let session = self.session.clone();
        let checks = stream::iter(documents).map(|uri| check(&session, uri));
        let mut reports = checks.buffer_unordered(DOCUMENTS_AT_ONCE);
        loop {
            tokio::select! {
                biased;
                () = session.changed.notified() => return session.changed.notify_one(),
                report = reports.next() => match report {
                    Some(Some(report)) => self.show(report).await,
                    Some(None) => {}
                    None => return,
                },
            }
        }
    }

    async fn show(&mut self, report: PublishDiagnosticsParams) {
        if self.shown.get(&report.uri) != Some(&report) {
            self.shown.insert(report.uri.clone(), report.clone());
            let PublishDiagnosticsParams { uri, diagnostics, version } = report;
            self.session.client.publish_diagnostics(uri, diagnostics, version).await;
        }
    }
}

async fn check(session: &Session, uri: Url) -> Option<PublishDiagnosticsParams> {
    let report = session.ask(uri, session.client.clone(), |file, client| {
        Ok(file.document().map(|document| PublishDiagnosticsParams {
            uri: document.uri.clone(),
            diagnostics: diagnostics::of_document(file, client),
            version: Some(document.version),
        }))
    });
    report.await.ok().flatten()
}

/// Whether an open document imports another file that was edited.
fn reach_other_documents(changes: &Changes, snapshot: &Snapshot) -> bool {
    let is_reached = |open: &FileId| {
        let is_edited_import = |file: &FileId| file != open && changes.edited.contains(file);
        snapshot.analysis.dependencies(*open).iter().any(is_edited_import)
    };
    snapshot.documents.keys().any(is_reached)
}
