//! The machine and the stepper, called as a library so that their limits can be set.

mod audit;
mod ill_formed;
mod json;
mod reports;
mod session;
mod sharing;
mod space;
mod stepper;

use std::path::Path;

use seam_analysis::{Analysis, FileId, Host, Loader, Project};
use seam_core::{Program, Site};
use seam_runtime::{Options, RunError, Sandbox};
use seam_syntax::Language;

struct NoFiles;

impl Loader for NoFiles {
    fn read(&self, _: &Path) -> Result<String, String> {
        Err("there is no such file".to_owned())
    }

    fn project(&self, _: &Path) -> Project {
        Project::default()
    }
}

/// A program without static errors.
struct Checked {
    analysis: Analysis,
    file: FileId,
    text: String,
    program: Program,
}

impl Checked {
    fn new(text: &str) -> Checked {
        Checked::within(&mut Host::new(NoFiles), text).unwrap_or_else(|error| panic!("{error}"))
    }

    fn within(host: &mut Host, text: &str) -> Result<Checked, String> {
        let file = host.open(Path::new("/main.seam"), Language::Seam, text.into());
        let analysis = host.snapshot();
        match analysis.diagnostics(file).into_iter().find(|diagnostic| diagnostic.is_error()) {
            Some(error) => Err(format!("{error:?} in\n{text}")),
            None => Ok(Checked {
                program: analysis.program(file),
                analysis,
                file,
                text: text.to_owned(),
            }),
        }
    }

    fn run(&self, options: Options) -> (String, Result<(), RunError>) {
        let mut world = Sandbox::default();
        let ending = seam_runtime::run(&self.program, options, &mut world);
        (world.output, ending)
    }

    fn error(&self) -> RunError {
        self.run(Options::default()).1.expect_err("the run should fail")
    }

    fn text_at(&self, site: Option<Site>) -> &str {
        let location = site.and_then(|site| self.analysis.locate(site));
        location.filter(|at| at.file == self.file).map_or("elsewhere", |at| &self.text[at.range])
    }
}
