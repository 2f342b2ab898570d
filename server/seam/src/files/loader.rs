//! Gives the analysis its files and their settings.

use std::path::Path;

use seam_analysis::{Loader, Matching, Project};
use seam_runtime::Semantics;

use super::{Settings, project_root, read_source};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DiskLoader {
    /// Counts instead of what `seam.toml` says.
    pub(crate) matching: Option<Matching>,
}

impl Loader for DiskLoader {
    fn read(&self, path: &Path) -> Result<String, String> {
        // Opening a named pipe would wait for ever.
        if path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
            return Err("it is not an ordinary file".into());
        }
        read_source(path).map(|text| text.content).map_err(|why| why.to_string())
    }

    fn project(&self, path: &Path) -> Project {
        RunLoader { disk: *self, semantics: None }.project(path)
    }
}

/// For a run, which hears of the counterexamples under its own semantics.
pub(crate) struct RunLoader {
    pub(crate) disk: DiskLoader,
    /// Counts instead of what `seam.toml` says.
    pub(crate) semantics: Option<Semantics>,
}

impl Loader for RunLoader {
    fn read(&self, path: &Path) -> Result<String, String> {
        self.disk.read(path)
    }

    /// A faulty `seam.toml` counts as empty. [`Settings::of_project`] tells what is wrong with it.
    fn project(&self, path: &Path) -> Project {
        let root = project_root(path);
        let written = Settings::of_project(root).unwrap_or_default();
        let semantics = self.semantics.unwrap_or(written.semantics);
        Project {
            root: root.to_owned(),
            matching: self.disk.matching.unwrap_or(written.matching),
            counterexamples: crate::counterexamples::known_for(path, root, semantics),
        }
    }
}
