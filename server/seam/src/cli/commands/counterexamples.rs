//! `seam counterexamples`

use std::io;
use std::path::{Path, PathBuf};

use seam_report::counterexample::{Entry, Line};
use seam_report::{Notice, counted, printable};

use crate::cli::console::Stream;
use crate::cli::recording::{Place, refuted_places};
use crate::cli::{Outcome, Status};
use crate::counterexamples::Database;
use crate::files::{self, Settings, project_root, semantics_name};

#[derive(clap::Subcommand)]
pub(crate) enum Counterexamples {
    /// Show each counterexample, and where it refutes a check
    List {
        /// A file or folder of the project
        #[arg(default_value = ".")]
        path: PathBuf,
    },
    /// Remove counterexamples
    Forget {
        /// Those to remove, as `list` names them [default: all]
        #[arg(value_name = "ID")]
        ids: Vec<String>,
        /// Remove all, which is also the default
        #[arg(long, conflicts_with = "ids")]
        all: bool,
        /// A file or folder of the project
        #[arg(long, default_value = ".")]
        path: PathBuf,
    },
}

impl Counterexamples {
    pub(super) fn execute(self) -> Outcome {
        match self {
            Counterexamples::List { path } => list(&root_of(&path)?),
            Counterexamples::Forget { ids, path, .. } => forget(&root_of(&path)?, &ids),
        }
    }
}

fn root_of(path: &Path) -> Result<PathBuf, Notice> {
    if !path.exists() {
        return Err(Notice::error(format!("there is no file or folder `{}`", path.display())));
    }
    let inside =
        if path.is_dir() { files::absolute(path).join("any") } else { files::absolute(path) };
    Ok(project_root(&inside).to_owned())
}

fn trouble(verb: &str, database: &Database, why: io::Error) -> Notice {
    Notice::error(format!("cannot {verb} `{}`: {why}", files::shown(&database.path())))
}

fn list(root: &Path) -> Outcome {
    let database = Database::of(root);
    let lines = database.lines().map_err(|why| trouble("read", &database, why))?;
    let newer = lines.iter().filter(|line| matches!(line, Line::Newer)).count();
    let damaged = lines.iter().filter(|line| matches!(line, Line::Damaged)).count();
    let entries: Vec<_> = lines.into_iter().filter_map(Line::entry).collect();
    let paths: Vec<_> = entries.iter().map(|entry| root.join(&entry.path)).collect();
    let places = if entries.is_empty() { Vec::new() } else { refuted_places(root, &paths) };
    let mut text = String::new();
    let semantics = Settings::of_project(root).unwrap_or_default().semantics;
    for entry @ Entry { path, found, .. } in &entries {
        let values: Vec<_> =
            found.witness.iter().map(|it| format!("{} = {}", it.name, it.value)).collect();
        let with =
            if values.is_empty() { String::new() } else { format!(", with {}", values.join(", ")) };
        text += &format!(
            "{}  {}\n  failed in {path} on {}{with}\n",
            found.id(),
            found.text,
            found.value
        );
        if let Some(other) = entry.semantics.filter(|own| *own != semantics) {
            text += &format!("  counts only under the {} semantics\n", semantics_name(other));
            continue;
        }
        let is_current = database.is_current(entry);
        let is_own = |place: &&Place| is_current || place.path != root.join(path);
        let refuted = places.iter().filter(|place| place.id == found.id()).filter(is_own);
        let refuted: String = refuted.map(|place| format!("  refutes {}\n", place.shown)).collect();
        text += if refuted.is_empty() { "  refutes nothing at present\n" } else { &refuted };
    }
    text += &format!(
        "{} in `{}`.\n",
        counted(entries.len(), "counterexample"),
        files::shown(&database.path())
    );
    for (count, why) in [(newer, "from a newer release of Seam"), (damaged, "damaged")] {
        if count > 0 {
            text += &format!("Passed over {}: {why}.\n", counted(count, "line"));
        }
    }
    Stream::Output.write(&printable(&text));
    Ok(Status::Fine)
}

fn forget(root: &Path, ids: &[String]) -> Outcome {
    let (database, is_named) = (Database::of(root), |entry: &Entry, id| entry.found.id() == id);
    let entries = database.entries();
    if let Some(id) =
        ids.iter().find(|id| !entries.iter().any(|entry| is_named(entry, id.as_str())))
    {
        let message =
            format!("there is no counterexample `{id}` in `{}`", files::shown(&database.path()));
        return Err(Notice::error(message).note("help", "`seam counterexamples list` names them"));
    }
    let count = database
        .forget(|entry| ids.is_empty() || ids.iter().any(|id| is_named(entry, id)))
        .map_err(|why| trouble("change", &database, why))?;
    Stream::Output.write(&format!("Forgot {}.\n", counted(count, "counterexample")));
    Ok(Status::Fine)
}
