//! A program that is checked and run in this process.

use std::cell::RefCell;
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use seam_analysis::{
    Analysis, CastInfo, Code, Diagnostic, FileId, Host, Loader, Location, Project,
};
use seam_core::{Blames, ErrorKind, Global, Node, Party, Program, Site, Term, Verdict};
use seam_runtime::{Limits, Options, RunError, Sandbox, Semantics, Strategy};
use seam_syntax::Language;

pub(crate) const BOTH_SEMANTICS: [Semantics; 2] = [Semantics::Lazy, Semantics::Eager];

/// Generated programs that end at all do so well within these.
const CALLS: u64 = 5_000;
const STEPS: usize = 20_000;

/// A line that starts so and ends in a path begins a further file of the program. One text for all
/// files lets a program be shrunk and printed as a whole.
pub(crate) const MODULE: &str = "//// ";

/// A host never frees some of what it has seen, so it serves only this many programs.
const PROGRAMS_PER_HOST: usize = 200;

thread_local! {
    /// Hosts that have checked the prelude already, with the number of programs that each has served.
    static IDLE_HOSTS: RefCell<Vec<(Host, usize)>> = const { RefCell::new(Vec::new()) };
}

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

/// The text of the main file, and the path and text of each other one.
pub(crate) fn split(text: &str) -> (&str, Vec<(&str, &str)>) {
    let mut parts = text.split(MODULE);
    let main = parts.next().unwrap_or_default();
    (main, parts.map(|part| part.split_once('\n').unwrap_or((part, ""))).collect())
}

/// Makes the files of `text` the only open ones, and returns the main one.
fn load(host: &mut Host, text: &str) -> FileId {
    let (main, modules) = split(text);
    let file = host.open(Path::new("/main.seam"), Language::Seam, main.into());
    let mut stale: Vec<_> = host.snapshot().files().filter(|other| *other != file).collect();
    for (path, text) in modules {
        let module = host.open(&Path::new("/").join(path), Language::Seam, text.into());
        stale.retain(|other| *other != module);
    }
    stale.into_iter().for_each(|other| host.close(other));
    file
}

pub(crate) fn open(text: &str, files: Files) -> (Host, FileId) {
    let mut host = Host::new(files);
    let file = load(&mut host, text);
    (host, file)
}

pub(crate) struct Subject {
    pub(crate) analysis: Analysis,
    pub(crate) file: FileId,
    /// Those of the main file and of the files that it imports, the library aside.
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The file of each diagnostic.
    homes: Vec<FileId>,
    /// What goes back to the idle hosts.
    borrowed: Option<(Host, usize)>,
}

impl Drop for Subject {
    fn drop(&mut self) {
        if let Some((host, served)) = self.borrowed.take()
            && served < PROGRAMS_PER_HOST
            && !std::thread::panicking()
        {
            IDLE_HOSTS.with_borrow_mut(|idle| idle.push((host, served)));
        }
    }
}

impl Subject {
    /// Edits the files of the last subject that was dropped, so only what differs is checked.
    pub(crate) fn new(text: &str) -> Subject {
        let idle = IDLE_HOSTS.with_borrow_mut(Vec::pop);
        let (mut host, served) = idle.unwrap_or_else(|| (Host::new(Files::default()), 0));
        let file = load(&mut host, text);
        let mut subject = Subject::of(&host, file);
        subject.borrowed = Some((host, served + 1));
        subject
    }

    pub(crate) fn among(text: &str, files: Files) -> Subject {
        Subject::in_host(text, Host::new(files))
    }

    pub(crate) fn in_host(text: &str, mut host: Host) -> Subject {
        let file = load(&mut host, text);
        Subject::of(&host, file)
    }

    pub(crate) fn of(host: &Host, file: FileId) -> Subject {
        let analysis = host.snapshot();
        let mut diagnostics = Vec::new();
        let mut homes = Vec::new();
        for home in analysis.dependencies(file) {
            if !analysis.file(home).in_library() {
                diagnostics.extend(analysis.diagnostics(home));
                homes.resize(diagnostics.len(), home);
            }
        }
        Subject { analysis, file, diagnostics, homes, borrowed: None }
    }

    pub(crate) fn located_diagnostics(&self) -> impl Iterator<Item = (Location, &Diagnostic)> {
        let located = self.homes.iter().zip(&self.diagnostics);
        located.map(|(file, it)| (Location { file: *file, range: it.range }, it))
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

    /// The program with each refuted cast left to run. Nothing if it has any other error.
    pub(crate) fn despite_refutations(&self) -> Option<Runnable> {
        if self.errors().any(|error| error.code != Code::Refuted) {
            return None;
        }
        let mut program = self.analysis.program(self.file);
        let errors = self.located_diagnostics().filter(|(_, it)| it.is_error());
        let refuted: Vec<_> = errors.map(|(place, _)| place).collect();
        let mut sites = Vec::new();
        for term in terms(&program).filter(|_| !refuted.is_empty()) {
            term.walk(&mut |part| {
                if let Node::Cast { site, .. } = part.node()
                    && self.analysis.locate(*site).is_some_and(|place| refuted.contains(&place))
                {
                    sites.push(*site);
                }
                true
            });
        }
        let anyone = Verdict::Checked(Blames { expression: true, context: true });
        for site in sites {
            program.casts.entry(site).or_insert(anyone);
        }
        Some(Runnable::new(program))
    }

    pub(crate) fn describe(&self, diagnostic: &Diagnostic) -> String {
        let place = self.located_diagnostics().find(|(_, it)| *it == diagnostic);
        let file = place.map_or(self.file, |(place, _)| place.file);
        let text = self.analysis.file(file).text().get(Range::from(diagnostic.range));
        format!("{} at `{}`: {}", diagnostic.code.name(), text.unwrap_or("…"), diagnostic.message)
    }

    pub(crate) fn explain(&self, outcome: &Outcome) -> String {
        let place = outcome.blamed().and_then(|(_, site)| self.analysis.locate(site));
        let text = place.map(|it| &self.analysis.file(it.file).text()[it.range]);
        format!("{outcome}{}", text.map(|text| format!(" at `{text}`")).unwrap_or_default())
    }
}

/// The bodies and types of the definitions, and the types in the data declarations.
pub(crate) fn terms(program: &Program) -> impl Iterator<Item = &Term> {
    let ctors = program.data.values().flat_map(|data| &data.ctors);
    let binders = ctors.flat_map(|ctor| ctor.params.iter().chain(&ctor.fields).chain(&ctor.erased));
    let definitions = program.definitions.values().flat_map(|it| [&it.body, &it.ty]);
    definitions.chain(binders.map(|binder| &binder.ty))
}

/// A program with its outcomes on the machine, which most theorems start from.
pub(crate) struct Runs<'a> {
    pub(crate) subject: &'a Subject,
    pub(crate) runnable: Runnable,
    pub(crate) lazy: Vec<Outcome>,
    pub(crate) eager: Vec<Outcome>,
}

impl<'a> Runs<'a> {
    pub(crate) fn new(subject: &'a Subject, runnable: Runnable) -> Runs<'a> {
        let [lazy, eager] = BOTH_SEMANTICS.map(|semantics| runnable.run(semantics));
        Runs { subject, runnable, lazy, eager }
    }

    pub(crate) fn both(&self) -> [(Semantics, &[Outcome]); 2] {
        [(Semantics::Lazy, &self.lazy), (Semantics::Eager, &self.eager)]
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
