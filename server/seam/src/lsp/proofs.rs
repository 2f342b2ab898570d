//! Answers in two stages, so that no key waits for a proof.
//!
//! A request whose proofs take more than a moment is answered with the last verdicts. The proofs
//! then run in the background, and the editor is told to ask again as they end.

use std::collections::HashMap;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::time::{sleep, timeout};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

use super::progress::Progress;
use super::session::{Question, Session, work};
use super::snapshot::File;

/// How long the answer to a key waits for its proofs. Most take less, and need no second stage.
pub(super) const KEY_PATIENCE: Duration = Duration::from_millis(2);

/// The same where there are no last verdicts to show, or where no one waits for the answer.
pub(super) const PATIENCE: Duration = Duration::from_millis(50);

/// Lets the other requests of the same key go first.
const HEAD_START: Duration = Duration::from_millis(20);

/// How often the editor hears of new verdicts while more are to come.
const INTERVAL: Duration = Duration::from_millis(150);

/// How many documents are proved at once, so that threads are left for requests.
pub(super) const PROVERS: usize = 4;

/// The documents that have had a provisional answer. Each has a task until its proofs are done.
#[derive(Default)]
pub(super) struct Proofs(HashMap<Url, Stage>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Waiting,
    Running,
    Done,
}

impl Proofs {
    /// After a change, what was found may no longer hold.
    pub(super) fn start_over(&mut self) {
        self.0.retain(|_, stage| std::mem::replace(stage, Stage::Waiting) != Stage::Done);
    }
}

impl Session {
    /// As [`Session::ask`], but if there is a `patience`, it waits no longer than that for proofs.
    /// There must be none unless the editor can be made to ask again.
    pub(super) async fn ask_soon<P, R>(
        self: &Arc<Self>,
        uri: Url,
        params: P,
        patience: Option<Duration>,
        handler: fn(&File, &P) -> Result<R>,
    ) -> Result<R>
    where
        P: Send + Sync + 'static,
        R: Default + Send + 'static,
    {
        let (stage, is_open) = {
            let workspace = self.workspace();
            (workspace.proofs.0.get(&uri).copied(), workspace.opened(&uri).is_some())
        };
        let question = Question::new(self, uri.clone(), params, handler);
        let Some(patience) = patience.filter(|_| is_open) else {
            return question.answer(false).await;
        };
        let proved = question.answer(false);
        let provisional = match stage {
            Some(Stage::Done) => return proved.await,
            Some(Stage::Waiting | Stage::Running) => question.answer(true).await,
            // The first attempt goes on, since both need the same typing.
            None => tokio::select! {
                biased;
                answer = proved => return answer,
                answer = async { sleep(patience).await; question.answer(true).await } => answer,
            },
        };
        self.prove_later(uri);
        provisional
    }

    /// Even if the proofs have ended meanwhile: the editor must ask again after this answer.
    fn prove_later(self: &Arc<Self>, uri: Url) {
        let proofs = &mut self.workspace().proofs.0;
        if proofs.get(&uri).is_none_or(|stage| *stage == Stage::Done) {
            proofs.insert(uri.clone(), Stage::Waiting);
            tokio::spawn(self.clone().prove(uri));
        }
    }

    async fn prove(self: Arc<Self>, uri: Url) {
        loop {
            sleep(HEAD_START).await;
            let _turn = self.provers.acquire().await;
            // Other requests may have found verdicts since the provisional answer.
            let has_advanced = Arc::new(AtomicBool::new(true));
            let Some(proving) = self.start_proving(&uri, has_advanced.clone()) else { return };
            let mut proving = pin!(proving);
            let has_ended = loop {
                match timeout(INTERVAL, &mut proving).await {
                    Ok(has_ended) => break has_ended,
                    Err(_) if has_advanced.swap(false, Ordering::Relaxed) => self.announce(),
                    Err(_) => {}
                }
            };
            if let Some(stage @ Stage::Running) = self.workspace().proofs.0.get_mut(&uri)
                && has_ended
            {
                *stage = Stage::Done;
                break;
            }
        }
        self.announce();
    }

    /// Nothing if the document has been closed. The future tells whether it was not cancelled.
    fn start_proving(
        &self,
        uri: &Url,
        has_advanced: Arc<AtomicBool>,
    ) -> Option<impl Future<Output = bool> + use<>> {
        let mut workspace = self.workspace();
        let Some(file) = workspace.opened(uri) else {
            workspace.proofs.0.remove(uri);
            return None;
        };
        workspace.proofs.0.insert(uri.clone(), Stage::Running);
        let client = self.client.clone();
        let proving = work(workspace.snapshot(), move |snapshot| {
            let _shown = Progress::of_file(&snapshot.file(file), &client, "Proving", 0);
            snapshot.analysis.prove(file, || has_advanced.store(true, Ordering::Relaxed));
            Ok(())
        });
        Some(async { proving.await.is_ok() })
    }

    fn announce(&self) {
        self.workspace().changes.verdicts = true;
        self.changed.notify_one();
    }
}
