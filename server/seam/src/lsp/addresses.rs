//! Converts between the editor's URIs and the analysis's paths.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use seam_analysis::SourceFile;
use tower_lsp::lsp_types::Url;

use super::cache;
use crate::files::absolute;

const LIBRARY_SCHEME: &str = "seam-library";
const EXPLAIN_SCHEME: &str = "seam-explain";
const LIBRARY_FOLDER: &str = "library";

#[derive(Clone)]
pub(super) struct Addresses {
    /// The workspace's folders, each as the editor spells it and as a path.
    folders: Vec<(Url, PathBuf)>,
    has_schemes: bool,
    cache: Option<PathBuf>,
}

/// What is known to be in the cache folder, by its path there.
pub(super) type Cached = RefCell<HashMap<PathBuf, Option<Url>>>;

/// The path of a `file:` URI.
pub(super) fn disk_path(uri: &Url) -> Option<PathBuf> {
    if uri.scheme() != "file" {
        return None;
    }
    let path = uri.to_file_path().ok()?;
    Some(absolute(&path))
}

impl Addresses {
    pub(super) fn new(has_schemes: bool) -> Addresses {
        Addresses { folders: Vec::new(), has_schemes, cache: cache::folder() }
    }

    pub(super) fn add_folder(&mut self, uri: Url) {
        self.folders.extend(disk_path(&uri).map(|path| (uri, path)));
    }

    pub(super) fn remove_folder(&mut self, uri: &Url) {
        let removed = disk_path(uri);
        self.folders.retain(|(_, path)| Some(path) != removed.as_ref());
    }

    pub(super) fn folders(&self) -> impl Iterator<Item = &Path> {
        self.folders.iter().map(|(_, path)| path.as_path())
    }

    /// A document that is not on disk gets a made-up name in the first folder, so that it can
    /// import from there.
    pub(super) fn path_of(&self, uri: &Url) -> PathBuf {
        disk_path(uri).unwrap_or_else(|| {
            let name = uri.as_str().replace('%', "%25").replace('/', "%2F").replace('\\', "%5C");
            absolute(&self.folders().next().unwrap_or(Path::new(".")).join(name))
        })
    }

    /// The path within the library, if the URI names a file there.
    pub(super) fn library_path(&self, uri: &Url) -> Option<PathBuf> {
        if uri.scheme() == LIBRARY_SCHEME {
            return Some(uri.path().trim_start_matches('/').into());
        }
        let library = self.cache.as_ref()?.join(LIBRARY_FOLDER);
        Some(disk_path(uri)?.strip_prefix(library).ok()?.to_owned())
    }

    /// Within a folder of the workspace, this starts as the editor spells that folder.
    pub(super) fn uri_of(&self, path: &Path) -> Option<Url> {
        let within = |(folder, root): &(Url, PathBuf)| {
            let parts = path.strip_prefix(root).ok()?.iter().map(|part| part.to_str());
            let mut uri = folder.clone();
            uri.path_segments_mut().ok()?.pop_if_empty().extend(parts.collect::<Option<Vec<_>>>()?);
            Some(uri)
        };
        self.folders.iter().find_map(within).or_else(|| Url::from_file_path(path).ok())
    }

    pub(super) fn library_uri(&self, file: &SourceFile, known: &Cached) -> Option<Url> {
        if self.has_schemes {
            return Url::parse(&format!("{LIBRARY_SCHEME}:/{}", file.path().display())).ok();
        }
        self.cached(&Path::new(LIBRARY_FOLDER).join(file.path()), file.text(), known)
    }

    /// Where the page that explains a diagnostic's code can be read.
    pub(super) fn page_uri(&self, code: &str, page: &str, known: &Cached) -> Option<Url> {
        if self.has_schemes {
            return Url::parse(&format!("{EXPLAIN_SCHEME}:/{code}.md")).ok();
        }
        self.cached(Path::new(&format!("explain/{code}.md")), page, known)
    }

    fn cached(&self, name: &Path, text: &str, known: &Cached) -> Option<Url> {
        let path = self.cache.as_ref()?.join(name);
        let store = || {
            let complain = |why: &_| eprintln!("cannot write {}: {why}", path.display());
            cache::store(&path, text).inspect_err(complain).ok()?;
            Url::from_file_path(&path).ok()
        };
        known.borrow_mut().entry(name.to_owned()).or_insert_with(store).clone()
    }
}
