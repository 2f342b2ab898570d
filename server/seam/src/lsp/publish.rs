//! Brings the editor up to date after each change: pushes the diagnostics that it does not pull,
//! clears those that are gone, and tells it when to ask again.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use futures::{StreamExt, stream};
use seam_analysis::FileId;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, Request, SemanticTokensRefresh,
    WorkspaceDiagnosticRefresh,
};
use tower_lsp::lsp_types::{PublishDiagnosticsParams, Url};

use super::handlers::diagnostics;
use super::proofs::PATIENCE;
use super::session::Session;
use super::snapshot::Snapshot;
use super::workspace::Changes;

/// An editor that pulls gets its answers first, and one refresh for a burst of edits.
const PAUSE: Duration = Duration::from_millis(50);

/// So that a slow document does not hold up the others.
const DOCUMENTS_AT_ONCE: usize = 4;

/// Tells our own extension to ask again for what the protocol has no refresh of.
enum Refresh {}

impl Notification for Refresh {
    type Params = ();
    const METHOD: &'static str = "seam/refresh";
}

struct Publisher {
    session: Arc<Session>,
    shown: HashMap<Url, PublishDiagnosticsParams>,
}

pub(super) async fn run(session: Arc<Session>) {
    let mut publisher = Publisher { session: session.clone(), shown: HashMap::new() };
    loop {
        session.changed.notified().await;
        if session.editor.may_pull {
            tokio::time::sleep(PAUSE).await;
        }
        let (pushed, others) = publisher.take_changes();
        if let Some(others) = others {
            publisher.clear_all_but(&pushed, &others).await;
            for report in others {
                publisher.show(report).await;
            }
        }
        publisher.push(pushed).await;
    }
}

impl Publisher {
    /// Returns the open documents to push, the last edited first, and the reports on all other
    /// files, if they may have changed.
    fn take_changes(&self) -> (Vec<Url>, Option<Vec<PublishDiagnosticsParams>>) {
        let mut workspace = self.session.workspace();
        let changes = std::mem::take(&mut workspace.changes);
        let snapshot = workspace.snapshot();
        if changes.unseen || reach_other_documents(&changes, &snapshot) {
            self.refresh_verdicts();
            self.request_if::<SemanticTokensRefresh>(snapshot.editor.refreshes.tokens);
        } else if changes.verdicts {
            self.refresh_verdicts();
        }
        let is_pushed = |_: &_| !snapshot.editor.pulls_diagnostics;
        let mut pushed: Vec<_> = snapshot.documents.iter().filter(is_pushed).collect();
        pushed.sort_by_key(|(file, _)| changes.edited.last() != Some(file));
        let pushed = pushed.into_iter().map(|(_, document)| document.uri.clone()).collect();
        let others = || diagnostics::outside_documents(&snapshot, workspace.closed.reports.clone());
        (pushed, (changes.unseen || changes.reports).then(others))
    }

    fn refresh_verdicts(&self) {
        let editor = &self.session.editor;
        self.request_if::<WorkspaceDiagnosticRefresh>(editor.refreshes.diagnostics);
        self.request_if::<InlayHintRefreshRequest>(editor.refreshes.hints);
        self.request_if::<CodeLensRefresh>(editor.refreshes.lenses);
        if editor.refreshes.marks {
            let client = self.session.client.clone();
            tokio::spawn(async move { client.send_notification::<Refresh>(()).await });
        }
    }

    fn request_if<R: Request<Params = (), Result = ()> + 'static>(&self, is_supported: bool) {
        if is_supported {
            let client = self.session.client.clone();
            tokio::spawn(async move { client.send_request::<R>(()).await });
        }
    }

    async fn clear_all_but(&mut self, pushed: &[Url], others: &[PublishDiagnosticsParams]) {
        let staying: HashSet<_> = pushed.iter().chain(others.iter().map(|it| &it.uri)).collect();
        let gone: Vec<_> = self.shown.extract_if(|uri, _| !staying.contains(uri)).collect();
        for (uri, _) in gone {
            self.session.client.publish_diagnostics(uri, Vec::new(), None).await;
        }
    }

    /// Gives up at the next edit, which starts another round.
    async fn push(&mut self, documents: Vec<Url>) {
        let session = self.session.clone();
        let check = |uri| diagnostics::of_document(&session, uri, Some(PATIENCE));
        let checks = stream::iter(documents).map(check);
        let mut reports = checks.buffer_unordered(DOCUMENTS_AT_ONCE);
        let mut has_news = false;
        loop {
            tokio::select! {
                biased;
                () = session.changed.notified() => {
                    has_news = true;
                    if !session.workspace().changes.edited.is_empty() {
                        break;
                    }
                }
                report = reports.next() => match report {
                    Some(Ok(Some(report))) => self.show(report).await,
                    Some(_) => {}
                    None => break,
                },
            }
        }
        if has_news {
            session.changed.notify_one();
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

/// Whether an open document imports another file that was edited.
fn reach_other_documents(changes: &Changes, snapshot: &Snapshot) -> bool {
    let is_reached = |open: &FileId| {
        let is_edited_import = |file: &FileId| file != open && changes.edited.contains(file);
        snapshot.analysis.dependencies(*open).iter().any(is_edited_import)
    };
    snapshot.documents.keys().any(is_reached)
}
