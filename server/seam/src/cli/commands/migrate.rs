//! `seam migrate`

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use seam_analysis::Host;
use seam_report::{Notice, Sources, counted};
use seam_syntax::Language;

use super::fmt::diff;
use crate::cli::console::Stream;
use crate::cli::options::MatchingOption;
use crate::cli::workspace::{Input, settings_of};
use crate::cli::{Outcome, Status};
use crate::files::{self, DiskLoader, SETTINGS_FILE};

#[derive(clap::Args)]
pub(crate) struct Migrate {
    /// The program, or - for standard input
    file: PathBuf,
    /// Change the file instead of showing the differences; for - print the new text
    #[arg(long)]
    write: bool,
    #[command(flatten)]
    matching: MatchingOption,
}

impl Migrate {
    /// In a file with errors, the items without any are migrated.
    pub(super) fn execute(self) -> Outcome {
        let input = Input::new(&self.file);
        if input.language() == Language::Sage {
            let message =
                format!("cannot migrate `{}`: only Seam is migrated, not Sage", input.name);
            return Err(Notice::error(message));
        }
        let old = input.read().map_err(|why| input.unreadable(&why))?;
        let mut host = Host::new(DiskLoader { matching: self.matching.matching });
        let file = host.open(&input.path, Language::Seam, old.content.as_str().into());
        let root = host.file(file).project().root.clone();
        settings_of(&root)?;
        if !input.is_standard_input {
            possible_importers(&root).iter().for_each(|path| _ = host.load(path));
        }
        let sources = Sources::new(
            host.snapshot(),
            HashMap::from([(file, input.name.clone())]),
            files::shown,
        );
        let mut notices = sources.report(file, true).notices;
        notices.retain(Notice::is_error);
        notices.iter_mut().for_each(Notice::soften_if_recorded);
        notices.iter().for_each(|notice| Stream::Error.show(notice));

        let migration = seam_ide::infer_types(&sources.analysis, file, None);
        let new = migration.as_ref().map_or(old.content.clone(), |it| it.applied_to(&old.content));
        if !self.write {
            Stream::Output.write(&diff(&input.name, &old.content, &new));
        } else if input.is_standard_input {
            Stream::Output.write(&new);
        } else if migration.is_some() {
            files::write_atomically(&input.path, &old.encoding.encode(&new))
                .map_err(|why| Notice::error(format!("cannot write `{}`: {why}", input.name)))?;
        }
        Stream::Error.write(&match migration {
            Some(seam_ide::Migration { annotations, gain, .. }) => format!(
                "{} {}, which {gain} ({} before, {} after).\n",
                if self.write { "Added" } else { "Would add" },
                counted(annotations, "annotation"),
                gain.casts_before,
                gain.casts_after,
            ),
            None => "Found no type to add.\n".into(),
        });
        Ok(if notices.iter().any(Notice::is_error) { Status::StaticErrors } else { Status::Fine })
    }
}

/// The files with imports in the project at `root`. Without a `seam.toml` that is only the folder
/// itself, since a file in a subfolder has a root of its own.
fn possible_importers(root: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = if root.join(SETTINGS_FILE).is_file() {
        files::sources_in(root).flatten().collect()
    } else {
        root.read_dir().into_iter().flatten().flatten().map(|it| it.path()).collect()
    };
    paths.retain(|path| {
        files::language_of(path) == Some(Language::Seam)
            && path.is_file()
            && files::read_source(path).is_ok_and(|text| text.content.contains("import"))
    });
    paths
}
