//! The two ways to the workspace: change it now, or work on a snapshot of it meanwhile.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use seam_analysis::{Cancelled, cancellable};
use tokio::sync::Notify;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::Url;

use super::capabilities::Editor;
use super::snapshot::{File, Snapshot};
use super::workspace::Workspace;

pub(super) struct Session {
    /// A call that awaits the editor's reply must be a task of its own: tower-lsp panics if the
    /// reply finds its caller gone.
    pub(super) client: Client,
    pub(super) editor: Arc<Editor>,
    pub(super) changed: Notify,
    workspace: Mutex<Workspace>,
}

impl Session {
    pub(super) fn new(client: Client, workspace: Workspace) -> Session {
        let editor = workspace.context().editor.clone();
        Session { client, editor, changed: Notify::new(), workspace: Mutex::new(workspace) }
    }

    /// A change waits for all snapshots to be dropped, so none may be held while calling this.
    pub(super) fn workspace(&self) -> MutexGuard<'_, Workspace> {
        self.workspace.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Cancels the work that the change makes stale.
    pub(super) fn change<T: Default>(&self, change: impl FnOnce(&mut Workspace) -> T) -> T {
        let mut workspace = self.workspace();
        let outcome = catch_unwind(AssertUnwindSafe(|| change(&mut workspace)));
        if outcome.is_err() {
            workspace.recover();
        }
        self.changed.notify_one();
        outcome.unwrap_or_default()
    }

    /// Answers a request about the file at `uri`, or gives the default if there is no such file.
    ///
    /// An edit of that file fails the request. After any other change the work starts again.
    pub(super) async fn ask<P, R>(
        &self,
        uri: Url,
        params: P,
        handler: fn(&File, &P) -> Result<R>,
    ) -> Result<R>
    where
        P: Send + Sync + 'static,
        R: Default + Send + 'static,
    {
        let params = Arc::new(params);
        let mut asked_about = None;
        loop {
            let working = {
                let mut workspace = self.workspace();
                let Some(file) = workspace.resolve(&uri) else { return Ok(R::default()) };
                let text = workspace.host.file(file).text();
                if asked_about.get_or_insert_with(|| text.clone()) != text {
                    return Err(Error::content_modified());
                }
                let params = params.clone();
                work(workspace.snapshot(), move |snapshot| handler(&snapshot.file(file), &params))
            };
            if let Ok(answer) = working.await {
                return answer;
            }
        }
    }

    /// Answers a request that is about no one file. After a change the work starts again.
    pub(super) async fn ask_workspace<P, R>(
        &self,
        params: P,
        handler: fn(&Snapshot, &P) -> Result<R>,
    ) -> Result<R>
    where
        P: Send + Sync + 'static,
        R: Send + 'static,
    {
        let params = Arc::new(params);
        loop {
            let snapshot = self.workspace().snapshot();
            let params = params.clone();
            if let Ok(answer) = work(snapshot, move |snapshot| handler(snapshot, &params)).await {
                return answer;
            }
        }
    }
}

/// Starts `task` on another thread. Dropping the future stops it, and a panic becomes an error.
fn work<R, T>(
    snapshot: Snapshot,
    task: T,
) -> impl Future<Output = std::result::Result<Result<R>, Cancelled>> + use<R, T>
where
    R: Send + 'static,
    T: FnOnce(&Snapshot) -> Result<R> + Send + 'static,
{
    let stop = OnDrop(snapshot.analysis.canceller());
    let thread = tokio::task::spawn_blocking(move || cancellable(|| task(&snapshot)));
    async move {
        let _stop = stop;
        match thread.await.map_err(|error| error.try_into_panic()) {
            Ok(outcome) => outcome,
            Err(Ok(panic)) => Ok(Err(fault(&*panic))),
            Err(Err(_)) => Ok(Err(Error::request_cancelled())),
        }
    }
}

struct OnDrop<F: Fn()>(F);

impl<F: Fn()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}

/// The answer to a request that panicked.
pub(super) fn fault(panic: &(dyn Any + Send)) -> Error {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let cause = formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
    let message = format!("Seam has a fault, and could not answer: {cause}").into();
    Error { code: ErrorCode::InternalError, message, data: None }
}
