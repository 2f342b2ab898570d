//! Shows in the editor that a long check is under way.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use tokio::sync::oneshot;
use tokio::time::timeout;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::Progress as ProgressNotification;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::snapshot::File;

/// A check of this many items is shown from its start, and any other once it has taken `PATIENCE`.
const MANY_ITEMS: usize = 2000;
const PATIENCE: Duration = Duration::from_millis(700);
const INTERVAL: Duration = Duration::from_millis(200);

/// The check ends when this is dropped.
pub(super) struct Progress {
    done: Arc<AtomicUsize>,
    _running: oneshot::Sender<()>,
}

impl Progress {
    /// `total` is the number of items that will be counted, or 0.
    pub(super) fn of_file(file: &File, client: &Client, title: &str, total: usize) -> Progress {
        let (done, (running, mut ended)) = (Arc::<AtomicUsize>::default(), oneshot::channel());
        let progress = Progress { done: done.clone(), _running: running };
        if !file.editor.shows_progress {
            return progress;
        }
        let name = file.source().path().file_name().unwrap_or_default().display().to_string();
        let begin = WorkDoneProgressBegin {
            title: title.into(),
            message: Some(name),
            ..Default::default()
        };
        let client = client.clone();
        tokio::spawn(async move {
            if total >= MANY_ITEMS || timeout(PATIENCE, &mut ended).await.is_err() {
                let percentage = || (done.load(Ordering::Relaxed) * 100).checked_div(total);
                show(&client, begin, || percentage().map(|share| share as u32), ended).await;
            }
        });
        progress
    }

    pub(super) fn advance(&self, items: usize) {
        self.done.fetch_add(items, Ordering::Relaxed);
    }
}

async fn show(
    client: &Client,
    begin: WorkDoneProgressBegin,
    percentage: impl Fn() -> Option<u32>,
    mut ended: oneshot::Receiver<()>,
) {
    let token = ProgressToken::String(format!("seam/check/{}", client.next_request_id()));
    let create = WorkDoneProgressCreateParams { token: token.clone() };
    if client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
        return;
    }
    let send = |step| {
        let value = ProgressParamsValue::WorkDone(step);
        client.send_notification::<ProgressNotification>(ProgressParams {
            token: token.clone(),
            value,
        })
    };
    let begin = WorkDoneProgressBegin { percentage: percentage(), ..begin };
    send(WorkDoneProgress::Begin(begin)).await;
    while timeout(INTERVAL, &mut ended).await.is_err() {
        if let percentage @ Some(_) = percentage() {
            let report = WorkDoneProgressReport { percentage, ..Default::default() };
            send(WorkDoneProgress::Report(report)).await;
        }
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}
