//! Entries that depend on the program that was run. A module cannot see the `extend` items of
//! those that import it, so the checker cannot tell when they change.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use seam_analysis::{Analysis, FileId, Host, Loader, Project, Recording};
use seam_report::counterexample::Program;

use super::{Database, databases_over};
use crate::files::{DiskLoader, project_root};

/// Nothing if no `extend` outside the cast's own file and its imports can matter.
pub(crate) fn program_of(
    analysis: &Analysis,
    run: FileId,
    recording: &Recording,
    database: &Database,
) -> Option<Program> {
    if run == recording.file || recording.open_types.is_empty() {
        return None;
    }
    let extended = analysis.extended_types(run, recording.file);
    let types = recording.open_types.iter();
    let types = types.map(|own| (own.clone(), extended.get(own).unwrap_or(own).clone()));
    Some(Program { path: database.name_of(analysis.file(run).path()), types: types.collect() })
}

/// Whether the program added constructors to any of the types.
pub(super) fn has_extended(program: &Program) -> bool {
    program.types.iter().any(|(own, extended)| own != extended)
}

/// Whether it still adds the same ones to the types of `file`. One that is gone adds none.
pub(super) fn is_unchanged(program: &Program, root: &Path, file: &Path) -> bool {
    let mut host = Host::new(SourcesOnly);
    let (Ok(run), Ok(file)) = (host.load(&root.join(&program.path)), host.load(file)) else {
        return !has_extended(program);
    };
    let now = host.snapshot().extended_types(run, file);
    program.types.iter().all(|(own, extended)| now.get(own).unwrap_or(own) == extended)
}

/// Whether a change to the source files at `paths` may change which entries count.
pub(crate) fn may_depend_on(paths: &[PathBuf]) -> bool {
    let roots: HashSet<_> = paths.iter().map(|path| project_root(path)).collect();
    let mut entries = roots.into_iter().flat_map(databases_over).flat_map(|it| it.entries());
    entries.any(|entry| entry.program.is_some())
}

/// Leaves out the counterexamples, since it serves to find out which of them count.
struct SourcesOnly;

impl Loader for SourcesOnly {
    fn read(&self, path: &Path) -> Result<String, String> {
        DiskLoader::default().read(path)
    }

    fn project(&self, path: &Path) -> Project {
        Project { root: project_root(path).to_owned(), ..Project::default() }
    }
}
