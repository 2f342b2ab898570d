//! Requests that need files which nothing open imports, such as those that use a definition.
//!
//! Such files are read only when first needed, so a large workspace does not slow the start.

use std::path::PathBuf;
use std::sync::Arc;

use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

use super::session::Session;
use super::snapshot::File;
use crate::files::sources_in;

impl Session {
    /// Reads the programs in the workspace's folders and in the projects of the open documents.
    pub(super) async fn load_projects(&self) {
        let roots = self.roots();
        let search = move || roots.iter().flat_map(|root| sources_in(root).flatten()).collect();
        let paths: Vec<PathBuf> = tokio::task::spawn_blocking(search).await.unwrap_or_default();
        for path in paths {
            let is_known = self.workspace().host.find(&path).is_some();
            if !is_known {
                self.change(|workspace| workspace.load(&path));
                tokio::task::yield_now().await;
            }
        }
    }

    /// None of them is within another.
    fn roots(&self) -> Vec<PathBuf> {
        let workspace = self.workspace();
        let context = workspace.context();
        let on_disk = context.documents.iter().filter(|(_, open)| open.uri.scheme() == "file");
        let projects = on_disk.map(|(file, _)| &*workspace.host.file(*file).project().root);
        let mut roots: Vec<_> = context.addresses.folders().chain(projects).collect();
        roots.sort();
        roots.dedup_by(|inner, outer| inner.starts_with(outer));
        roots.into_iter().map(PathBuf::from).collect()
    }

    /// As [`Session::ask`], once the projects have been read.
    pub(super) async fn ask_project<P, R>(
        &self,
        uri: Url,
        params: P,
        handler: fn(&File, &P) -> Result<R>,
    ) -> Result<R>
    where
        P: Send + Sync + 'static,
        R: Default + Send + 'static,
    {
        let asked_about = self.text_of(&uri);
        self.load_projects().await;
        self.require_unchanged(&uri, asked_about)?;
        self.ask(uri, params, handler).await
    }

    /// For frequent requests, few of which need the projects.
    pub(super) async fn ask_project_if<P, R>(
        &self,
        uri: Url,
        params: P,
        is_needed: fn(&File, &P) -> bool,
        handler: fn(&File, &P) -> Result<R>,
    ) -> Result<R>
    where
        P: Clone + Send + Sync + 'static,
        R: Default + Send + 'static,
    {
        let asked_about = self.text_of(&uri);
        let at_once = self.ask(uri.clone(), (params.clone(), is_needed, handler), |file, asked| {
            let (params, is_needed, handler) = asked;
            if is_needed(file, params) { Ok(None) } else { handler(file, params).map(Some) }
        });
        if let Some(answer) = at_once.await? {
            return Ok(answer);
        }
        self.require_unchanged(&uri, asked_about)?;
        self.ask_project(uri, params, handler).await
    }

    fn text_of(&self, uri: &Url) -> Option<Arc<str>> {
        let mut workspace = self.workspace();
        workspace.resolve(uri).map(|file| workspace.host.file(file).text().clone())
    }

    /// While a request waits, an edit may overtake it and make its positions stale.
    fn require_unchanged(&self, uri: &Url, text: Option<Arc<str>>) -> Result<()> {
        if self.text_of(uri) == text { Ok(()) } else { Err(Error::content_modified()) }
    }
}
