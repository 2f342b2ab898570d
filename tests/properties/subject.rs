//! A program that is checked and run in this process.

use std::fmt;
use std::path::{Path, PathBuf};

use seam_analysis::{Analysis, CastInfo, Diagnostic, FileId, Host, Loader, Project};
use seam_core::{ErrorKind, Global, Party, Program, Site};
use seam_runtime::{Limits, Options, RunError, Sandbox, Semantics, Strategy};
use seam_syntax::Language;

pub(crate) const BOTH_SEMANTICS: [Semantics; 2] = [Semantics::Lazy, Semantics::Eager];

/// Generated programs that end at all do so well within these.
const CALLS: u64 = 5_000;
const STEPS: usize = 20_000;

/// Files that a program may import, by path.
#[derive(Clone, Default)]
pub(crate) struct Files(pub(crate) Vec<(String, String)>);

impl Loader for Files {
    fn read(&self, path: &Path) -> Result<String, String> {
        let file = self.0.iter().find(|(name, _)| path == Path::new("/").join(name));
        file.map(|(_, text)| text.clone()).ok_or_else(|| "there is no such file".to_owned())
    }

    fn project(&self, _: &Path) -> Project {
        Project { root: PathBuf::from("/"), ..Project::default() }
    }
}

pub(crate) fn open(text: &str, files: Files) -> (Host, FileId) {
    let mut host = Host::new(files);
    let file = host.open(Path::new("/main.seam"), Language::Seam, text.into());
    (host, file)
}

pub(crate) struct Subject {
    pub(crate) analysis: Analysis,
    pub(crate) file: FileId,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Subject {
    pub(crate) fn new(text: &str) -> Subject {
        Subject::among(text, Files::default())
    }

    pub(crate) fn among(text: &str, files: Files) -> Subject {
        let (host, file) = open(text, files);
        Subject::of(&host, file)
    }

    pub(crate) fn of(host: &Host, file: FileId) -> Subject {
        let analysis = host.snapshot();
        let files = analysis.dependencies(file).into_iter();
        let own = files.filter(|file| !analysis.file(*file).in_library());
        let diagnostics = own.flat_map(|file| analysis.diagnostics(file)).collect();
        Subject { analysis, file, diagnostics }
    }

    pub(crate) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }

    pub(crate) fn checks(&self) -> bool {
        self.errors().next().is_none()
    }

    pub(crate) fn casts(&self) -> Vec<CastInfo> {
        self.analysis.casts(self.file, None)
    }

    /// Nothing if there is a static error.
    pub(crate) fn runnable(&self) -> Option<Runnable> {
        self.checks().then(|| Runnable::new(self.analysis.program(self.file)))
    }

    pub(crate) fn describe(&self, diagnostic: &Diagnostic) -> String {
        let text =
            self.analysis.file(self.file).text().get(std::ops::Range::from(diagnostic.range));
        format!("{} at `{}`: {}", diagnostic.code.name(), text.unwrap_or("…"), diagnostic.message)
    }

    pub(crate) fn explain(&self, outcome: &Outcome) -> String {
        let place = outcome.blamed().and_then(|(_, site)| self.analysis.locate(site));
        let text = place.map(|it| &self.analysis.file(it.file).text()[it.range]);
        format!("{outcome}{}", text.map(|text| format!(" at `{text}`")).unwrap_or_default())
    }
}

/// Each bare expression runs on its own, so that one failure does not hide the rest.
pub(crate) struct Runnable {
    pub(crate) program: Program,
    pub(crate) expressions: Vec<Global>,
}

impl Runnable {
    pub(crate) fn new(program: Program) -> Runnable {
        let mut expressions = program.main.clone();
        expressions.retain(|item| program.definitions[item].is_expression);
        Runnable { program, expressions }
    }

    /// Only the expressions whose runs had these outcomes within their limits.
    pub(crate) fn that_end(&self, outcomes: &[Outcome]) -> Runnable {
        let ending = self.expressions.iter().zip(outcomes).filter(|(_, it)| !it.is_cut_short());
        Runnable { program: self.program.clone(), expressions: ending.map(|(it, _)| *it).collect() }
    }

    fn each(&self, run: impl Fn(&Program, &mut Sandbox) -> Result<(), RunError>) -> Vec<Outcome> {
        let mut program = self.program.clone();
        let outcome = |expression: &Global| {
            program.main = vec![*expression];
            let mut world = Sandbox::default();
            Outcome { error: run(&program, &mut world).err(), output: world.output }
        };
        self.expressions.iter().map(outcome).collect()
    }

    fn on_machine(&self, semantics: Semantics, audit: bool) -> Vec<Outcome> {
        let limits = Limits { calls: CALLS, memory: 32 << 20, ..Limits::default() };
        let options = Options { semantics, audit, limits };
        self.each(|program, world| seam_runtime::run(program, options.clone(), world))
    }

    pub(crate) fn run(&self, semantics: Semantics) -> Vec<Outcome> {
        self.on_machine(semantics, false)
    }

    pub(crate) fn audit(&self, semantics: Semantics) -> Vec<Outcome> {
        self.on_machine(semantics, true)
    }

    pub(crate) fn step(&self, strategy: Strategy) -> Vec<Outcome> {
        self.each(|program, world| seam_runtime::reduce(program, strategy, STEPS, world))
    }
}

pub(crate) struct Outcome {
    pub(crate) output: String,
    pub(crate) error: Option<RunError>,
}

impl Outcome {
    pub(crate) fn kind(&self) -> Option<ErrorKind> {
        self.error.as_ref().map(|error| error.kind)
    }

    pub(crate) fn is_value(&self) -> bool {
        self.error.is_none()
    }

    pub(crate) fn is_cut_short(&self) -> bool {
        self.kind() == Some(ErrorKind::Limit)
    }

    pub(crate) fn blamed(&self) -> Option<(Party, Site)> {
        let blame = self.error.as_ref()?.blame.as_ref()?;
        Some((blame.party, blame.site))
    }

    /// Whether both print the same, and end in the same kind of error if any.
    pub(crate) fn is_like(&self, other: &Outcome) -> bool {
        self.output == other.output && self.kind() == other.kind()
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "prints {:?}", self.output)?;
        if let Some(error) = &self.error {
            write!(f, ", then {error}")?;
        }
        self.blamed().map_or(Ok(()), |(party, _)| write!(f, " (the {})", party.name()))
    }
}
