//! Finds the files that nothing open imports, for the requests that need them, such as those for
//! the uses of a definition.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use tokio::task::{block_in_place, spawn_blocking, yield_now};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

use super::session::{Question, Session};
use super::snapshot::File;
use super::workspace::Workspace;
use crate::files::{SETTINGS_FILE, entries_within, is_source};

/// How many files are read while edits wait.
const BATCH: usize = 16;

/// How deep a request that comes with each key searches outside any project.
const NEARBY: usize = 4;

/// How many folders without programs are watched for a first one.
const LATEST_FOLDERS: usize = 100;

const IGNORE_FILE: &str = ".gitignore";

/// A folder's time may be this much older than the change that set it.
const CLOCK_TICK: Duration = Duration::from_millis(20);

/// A folder to search, and how deep.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Root {
    folder: PathBuf,
    depth: Option<usize>,
}

/// What searching each root has found, so that a key need not search it again.
pub(super) type Listings = HashMap<Root, Arc<Listing>>;

pub(super) struct Listing {
    sources: Vec<PathBuf>,
    /// The folders where a new program is likely, and their ignore files.
    watched: BTreeSet<PathBuf>,
    started: SystemTime,
}

impl Listing {
    fn of(root: &Root) -> Listing {
        let started = SystemTime::now();
        let (sources, mut folders): (Vec<_>, Vec<_>) =
            entries_within(&root.folder, root.depth).flatten().partition(|path| is_source(path));
        folders.sort_by_cached_key(|folder| Reverse(modified(folder)));
        let latest = folders.iter().take(LATEST_FOLDERS).map(PathBuf::as_path);
        let above = sources.iter().flat_map(|source| source.ancestors().skip(1));
        let above = above.filter(|it| it.starts_with(&root.folder)).chain([&*root.folder]);
        let mut watched: BTreeSet<_> = above.chain(latest).map(Path::to_owned).collect();
        let ignore_files = watched.iter().map(|folder| folder.join(IGNORE_FILE));
        watched.extend(ignore_files.filter(|file| file.exists()).collect::<Vec<_>>());
        Listing { watched, sources, started }
    }

    /// In a large tree it may miss the first program in an old folder, unless the editor reports it.
    pub(super) fn is_current(&self) -> bool {
        let mut times = self.watched.iter().filter_map(|path| modified(path));
        times.all(|changed| changed + CLOCK_TICK <= self.started)
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|found| found.modified()).ok()
}

impl Workspace {
    /// The workspace's folders and the projects of the open documents, none within another.
    /// A file that is in no folder or project may stand in a home folder, which is large. Its folder
    /// is searched to this `depth`.
    fn roots(&self, depth: Option<usize>) -> Vec<Root> {
        let depth_in = |root: &Path| depth.filter(|_| !root.join(SETTINGS_FILE).exists());
        let context = self.context();
        let on_disk = context.documents.iter().filter(|(_, open)| open.uri.scheme() == "file");
        let projects = on_disk.map(|(file, _)| &*self.host.file(*file).project().root);
        let roots = context.addresses.folders().map(|folder| (folder, None));
        let roots = roots.chain(projects.map(|folder| (folder, depth_in(folder))));
        let mut roots: Vec<_> =
            roots.map(|(folder, depth)| Root { folder: folder.to_owned(), depth }).collect();
        roots.sort();
        roots.dedup_by(|inner, outer| {
            inner == outer || (outer.depth.is_none() && inner.folder.starts_with(&outer.folder))
        });
        roots
    }
}

impl Session {
    /// Searches only if the root has changed since the last time.
    async fn listing(&self, root: Root) -> Option<Arc<Listing>> {
        let last = self.workspace().listings.get(&root).cloned();
        let search = move || {
            let listing = last.filter(|last| last.is_current());
            (listing.unwrap_or_else(|| Listing::of(&root).into()), root)
        };
        let (listing, root) = spawn_blocking(search).await.ok()?;
        self.workspace().listings.insert(root, listing.clone());
        Some(listing)
    }

    /// Reads those of the files that are new, a few at a time.
    pub(super) async fn load(&self, paths: &[PathBuf]) {
        let new: Vec<_> = {
            let workspace = self.workspace();
            paths.iter().filter(|path| workspace.host.find(path).is_none()).cloned().collect()
        };
        for batch in new.chunks(BATCH) {
            self.change(|workspace| workspace.host.load_all(batch));
            yield_now().await;
        }
    }

    /// The programs under the [roots](Workspace::roots).
    pub(super) async fn listed(&self, depth: Option<usize>) -> Vec<PathBuf> {
        let roots = self.workspace().roots(depth);
        let mut paths = Vec::new();
        for root in roots {
            if let Some(listing) = self.listing(root).await {
                paths.extend_from_slice(&listing.sources);
            }
        }
        paths
    }

    /// Reads the programs under the [roots](Workspace::roots) as they are on disk now, since an
    /// edit that is worked out from an old text would harm the new one.
    pub(super) async fn load_projects(&self) {
        self.workspace().listings.clear();
        block_in_place(|| self.notice_disk());
        self.load(&self.listed(None).await).await;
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
        let question = Question::new(self, uri, params, handler);
        self.load_projects().await;
        question.answer(false).await
    }

    /// For requests that come with each key, few of which need the projects.
    pub(super) async fn ask_project_if<P, R>(
        &self,
        uri: Url,
        params: P,
        is_needed: fn(&File, &P) -> bool,
        handler: fn(&File, &P) -> Result<R>,
    ) -> Result<R>
    where
        P: Send + Sync + 'static,
        R: Default + Send + 'static,
    {
        let question = Question::new(self, uri, params, handler);
        if question.meets(is_needed).await? {
            self.load(&self.listed(Some(NEARBY)).await).await;
        }
        question.answer(false).await
    }
}
