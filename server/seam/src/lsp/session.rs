//! The two ways to the workspace: change it now, or work on a snapshot of it meanwhile.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use seam_analysis::{Cancelled, cancellable};
use tokio::sync::{Notify, Semaphore};
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::Url;

use super::capabilities::Editor;
use super::proofs::PROVERS;
use super::snapshot::{File, Snapshot};
use super::workspace::Workspace;

pub(super) struct Session {
    /// A call that awaits the editor's reply must be a task of its own: tower-lsp panics if the
    /// reply finds its caller gone.
    pub(super) client: Client,
    pub(super) editor: Arc<Editor>,
    /// Wakes the task that brings the editor up to date.
    pub(super) changed: Notify,
    /// Wakes the task that checks the closed files.
    pub(super) unchecked: Notify,
    pub(super) provers: Semaphore,
    /// Held from finding a change on disk until the workspace has it.
    pub(super) noticing: Mutex<()>,
    workspace: Mutex<Workspace>,
}

impl Session {
    pub(super) fn new(client: Client, workspace: Workspace) -> Session {
        let editor = workspace.context().editor.clone();
        Session {
            client,
            editor,
            changed: Notify::new(),
            unchecked: Notify::new(),
            provers: Semaphore::new(PROVERS),
            noticing: Mutex::default(),
            workspace: Mutex::new(workspace),
        }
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
        workspace.proofs.start_over();
        self.changed.notify_one();
        self.unchecked.notify_one();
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
        Question::new(self, uri, params, handler).answer(false).await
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

/// A request about the text that a file has now.
pub(super) struct Question<'s, P, R> {
    session: &'s Session,
    uri: Url,
    text: Option<Arc<str>>,
    params: Arc<P>,
    handler: fn(&File, &P) -> Result<R>,
}

impl<'s, P, R> Question<'s, P, R>
where
    P: Send + Sync + 'static,
    R: Default + Send + 'static,
{
    pub(super) fn new(
        session: &'s Session,
        uri: Url,
        params: P,
        handler: fn(&File, &P) -> Result<R>,
    ) -> Self {
        let mut workspace = session.workspace();
        let text = workspace.resolve(&uri).map(|file| workspace.host.file(file).text().clone());
        Question { session, uri, text, params: Arc::new(params), handler }
    }

    /// A provisional answer waits for no proof.
    pub(super) async fn answer(&self, is_provisional: bool) -> Result<R> {
        let (handler, params) = (self.handler, self.params.clone());
        self.answer_with(is_provisional, move |file| handler(file, &params)).await
    }

    /// Whether `test` holds of the file and the parameters.
    pub(super) async fn meets(&self, test: fn(&File, &P) -> bool) -> Result<bool> {
        let params = self.params.clone();
        self.answer_with(false, move |file| Ok(test(file, &params))).await
    }

    async fn answer_with<T: Default + Send + 'static>(
        &self,
        is_provisional: bool,
        task: impl Fn(&File) -> Result<T> + Clone + Send + 'static,
    ) -> Result<T> {
        loop {
            let working = {
                let mut workspace = self.session.workspace();
                let Some(file) = workspace.resolve(&self.uri) else { return Ok(T::default()) };
                // While a request waits, an edit may overtake it and make its positions stale.
                if self.text.as_ref() != Some(workspace.host.file(file).text()) {
                    return Err(Error::content_modified());
                }
                let snapshot = workspace.snapshot();
                let snapshot = if is_provisional { snapshot.provisional() } else { snapshot };
                let task = task.clone();
                work(snapshot, move |snapshot| task(&snapshot.file(file)))
            };
            if let Ok(answer) = working.await {
                return answer;
            }
        }
    }
}

/// Starts `task` on another thread. Dropping the future stops it, and a panic becomes an error.
pub(super) fn work<R, T>(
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
