//! Records the counterexample that a failed run has found, and finds the places that one refutes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use seam_analysis::{Failure, FileId, Host, Location};
use seam_report::counterexample::Entry;
use seam_report::{Notice, Sources};
use seam_runtime::{RunError, Semantics};

use crate::counterexamples::{Database, program_of};
use crate::files::{self, DiskLoader, SETTINGS_FILE, Settings, semantics_name};

/// The places that are listed after a run. `seam check` shows them all.
const MOST_LISTED: usize = 20;

/// What to tell the user, if the error is the first to show an undecided obligation to be false.
pub(super) fn record(
    sources: &Sources,
    run: FileId,
    semantics: Semantics,
    error: &RunError,
) -> Option<Notice> {
    let analysis = &sources.analysis;
    let blame = error.blame.as_ref()?;
    let failure = Failure {
        site: blame.site,
        party: blame.party,
        value: &blame.value,
        locals: &blame.locals,
    };
    let recording = analysis.recording(&failure).filter(|recording| !recording.is_known)?;
    let root = &analysis.file(run).project().root;
    let failed = analysis.file(recording.file).path();
    let database = Database::of(root);
    let entry = Entry {
        path: database.name_of(failed),
        semantics: recording.depends_on_semantics.then_some(semantics),
        program: program_of(analysis, run, &recording, &database),
        found: recording.counterexample,
    };
    let name = files::shown(&database.path());
    if let Err(why) = database.record(&entry) {
        return Some(Notice::warning(format!(
            "cannot record the counterexample in `{name}`: {why}"
        )));
    }
    let id = entry.found.id();
    let undo = format!("`seam counterexamples forget {id}` undoes that");
    let notice = Notice::warning(format!("this check can fail, which is now recorded in `{name}`"));
    if !entry.holds_under(Settings::of_project(root).unwrap_or_default().semantics) {
        let semantics = semantics_name(semantics);
        let note = format!("it counts only under the {semantics} semantics; {undo}");
        return Some(notice.note("note", note));
    }
    let mut notice = notice.note("note", format!("from now on the checker reports it; {undo}"));
    let own = analysis.locate(blame.site).map(|at| (failed.to_owned(), at.range));
    let mut others = refuted_places(root, &[analysis.file(run).path().to_owned()]);
    others.retain(|place| place.id == id && Some((place.path.clone(), place.range)) != own);
    for place in others.iter().take(MOST_LISTED) {
        notice = notice.note("also refuted", &place.shown);
    }
    if others.len() > MOST_LISTED {
        notice = notice.note("also refuted", format!("{} more places", others.len() - MOST_LISTED));
    }
    Some(notice)
}

/// An obligation that a recorded counterexample refutes.
pub(super) struct Place {
    pub(super) id: String,
    /// `file:line:column`
    pub(super) shown: String,
    pub(super) path: PathBuf,
    range: seam_syntax::TextRange,
}

/// Checks the files of the project at `root`, the files `also`, and all that they import.
pub(super) fn refuted_places(root: &Path, also: &[PathBuf]) -> Vec<Place> {
    // Without a `seam.toml`, a folder below is another project.
    let depth = (!root.join(SETTINGS_FILE).is_file()).then_some(1);
    let mut host = Host::new(DiskLoader::default());
    for path in files::sources_within(root, depth).flatten().chain(also.iter().cloned()) {
        _ = host.load(&path);
    }
    let sources = Sources::new(host.snapshot(), HashMap::new(), files::shown);
    let analysis = &sources.analysis;
    let all: Vec<_> = analysis.files().filter(|file| !analysis.file(*file).in_library()).collect();
    analysis.check_all(&all, |_| ());
    let mut places = Vec::new();
    for file in all {
        for diagnostic in analysis.diagnostics(file) {
            let Some(id) = diagnostic.counterexample else { continue };
            let path = analysis.file(file).path().to_owned();
            let range = diagnostic.range;
            let start = sources.span(Location { file, range }).source.position(range.start());
            let shown = format!("{}:{}:{}", files::shown(&path), start.line + 1, start.column + 1);
            places.push(Place { id, shown, path, range });
        }
    }
    places
}
