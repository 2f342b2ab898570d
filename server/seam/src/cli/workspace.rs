//! Turns the paths of a command into checked files.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use seam_analysis::{Code, FileId, Host, Matching};
use seam_report::{FileReport, Notice, Source, Sources, Span, json, tally};
use seam_runtime::Semantics;
use seam_syntax::Language;

use super::console::Stream;
use super::options::Format;
use super::progress::with_progress;
use crate::files::{self, DiskLoader, ReadError, RunLoader, Settings, Text};

const STANDARD_INPUT: &str = "<stdin>";

/// A file that a command was asked to work on.
pub(super) struct Input {
    /// As the user wrote it.
    pub(super) name: String,
    pub(super) path: PathBuf,
    pub(super) is_standard_input: bool,
}

impl Input {
    /// `-` is standard input, which counts as a file in the current folder.
    pub(super) fn new(path: &Path) -> Input {
        let is_standard_input = path == "-";
        let path = if is_standard_input { Path::new(STANDARD_INPUT) } else { path };
        Input { name: path.display().to_string(), path: files::absolute(path), is_standard_input }
    }

    /// The files that `paths` name or hold, each once, and what could not be searched.
    pub(super) fn search(paths: &[PathBuf]) -> Result<(Vec<Input>, Vec<Notice>), Notice> {
        let mut inputs = Vec::new();
        let mut failures = Vec::new();
        for path in paths {
            if path == "-" || !path.is_dir() {
                inputs.push(Input::new(path));
                continue;
            }
            for found in files::sources_in(path) {
                match found {
                    Ok(file) => inputs.push(Input::new(file.strip_prefix(".").unwrap_or(&file))),
                    Err(why) => failures.push(Notice::error(format!("cannot search {why}"))),
                }
            }
        }
        let mut seen = HashSet::new();
        inputs.retain(|input| seen.insert(input.path.clone()));
        if inputs.is_empty() && failures.is_empty() {
            let folders: Vec<_> =
                paths.iter().map(|path| format!("`{}`", path.display())).collect();
            let message =
                format!("there is no `.seam` or `.sage` file in {}", folders.join(" or "));
            return Err(Notice::error(message).note("note", "files that git ignores do not count"));
        }
        Ok((inputs, failures))
    }

    pub(super) fn language(&self) -> Language {
        files::language_of(&self.path).unwrap_or(Language::Seam)
    }

    pub(super) fn read(&self) -> Result<Text, ReadError> {
        if self.is_standard_input {
            files::read_stream(io::stdin(), files::MAX_SOURCE_BYTES)
        } else {
            files::read_source(&self.path)
        }
    }

    pub(super) fn unreadable(&self, why: &ReadError) -> Notice {
        Notice::error(format!("cannot read `{}`: {why}", self.name))
    }

    fn oversized(&self, why: &ReadError) -> FileReport {
        let source = Source::new(self.name.clone(), "".into());
        let notice = Notice::error(format!("`{}` is not checked: {why}", self.name))
            .code(Code::Limit.name())
            .at(Some(Span { source: source.clone(), range: Default::default() }), None)
            .note("help", "split it into modules, or move its data to a file for `readFile`");
        FileReport { file: None, source, is_named: true, notices: vec![notice] }
    }
}

pub(super) fn settings_of(root: &Path) -> Result<Settings, Notice> {
    Settings::of_project(root).map_err(|error| {
        let source = Source::new(files::shown(&error.path), error.text.into());
        Notice::error(error.message).at(Some(Span { source, range: error.range }), None)
    })
}

/// Checked files.
pub(super) struct Workspace {
    pub(super) sources: Sources,
    /// The files that were named, and then those that they import, the library aside.
    pub(super) reports: Vec<FileReport>,
    /// One for each file that could not be read.
    pub(super) failures: Vec<Notice>,
}

impl Workspace {
    /// Fails if a `seam.toml` is faulty.
    pub(super) fn check(inputs: &[Input], matching: Option<Matching>) -> Result<Workspace, Notice> {
        Workspace::check_with(inputs, RunLoader { disk: DiskLoader { matching }, semantics: None })
    }

    fn check_with(inputs: &[Input], loader: RunLoader) -> Result<Workspace, Notice> {
        let mut host = Host::new(loader);
        let mut texts = Vec::new();
        let mut names = Vec::new();
        let mut reports = Vec::new();
        let mut failures = Vec::new();
        for input in inputs {
            match input.read() {
                Ok(text) => {
                    texts.push((&*input.path, input.language(), text.content.into()));
                    names.push(input.name.clone());
                }
                Err(why @ ReadError::TooLarge { .. }) => reports.push(input.oversized(&why)),
                Err(why) => failures.push(input.unreadable(&why)),
            }
        }
        let named = host.open_all(texts);
        let sources =
            Sources::new(host.snapshot(), named.iter().copied().zip(names).collect(), files::shown);
        // The process ends soon, and freeing a large database takes a while.
        std::mem::forget(host);

        let analysis = &sources.analysis;
        let is_named: HashSet<_> = named.iter().copied().collect();
        let is_import =
            |file: &FileId| !is_named.contains(file) && !analysis.file(*file).in_library();
        let files: Vec<_> = named.into_iter().chain(analysis.files().filter(is_import)).collect();
        let mut roots = HashSet::new();
        for root in files.iter().map(|file| &analysis.file(*file).project().root) {
            if roots.insert(root) {
                settings_of(root)?;
            }
        }
        let total = files.iter().map(|file| analysis.file(*file).parse().item_count()).sum();
        with_progress(total, |done| {
            analysis.check_all(&files, |more| _ = done.fetch_add(more, Ordering::Relaxed));
            reports.extend(files.iter().map(|file| sources.report(*file, is_named.contains(file))));
        });
        Ok(Workspace { sources, reports, failures })
    }

    /// Checks one file, which has to be readable. What failed runs have shown is no error here,
    /// unless there are others.
    pub(super) fn check_one(path: &Path, matching: Option<Matching>) -> Result<Workspace, Notice> {
        Workspace::check_for_run(path, matching, None)
    }

    /// As [`Self::check_one`], with `semantics` in place of the project's.
    pub(super) fn check_for_run(
        path: &Path,
        matching: Option<Matching>,
        semantics: Option<Semantics>,
    ) -> Result<Workspace, Notice> {
        let loader = RunLoader { disk: DiskLoader { matching }, semantics };
        let mut workspace = Workspace::check_with(&[Input::new(path)], loader)?;
        if let Some(failure) = workspace.failures.pop() {
            return Err(failure);
        }
        if workspace.notices().all(|notice| !notice.is_error() || notice.is_recorded()) {
            let notices = workspace.reports.iter_mut().flat_map(|report| &mut report.notices);
            notices.for_each(Notice::soften_if_recorded);
        }
        Ok(workspace)
    }

    pub(super) fn notices(&self) -> impl Iterator<Item = &Notice> + Clone {
        self.reports.iter().flat_map(|report| &report.notices)
    }

    pub(super) fn has_errors(&self) -> bool {
        self.notices().any(Notice::is_error)
    }

    /// The first file, if no error keeps it from running; then this warns of the checks that have
    /// failed before. Otherwise it reports the errors.
    pub(super) fn runnable(&self, format: Format) -> Option<FileId> {
        if !self.has_errors() {
            let recorded = self.notices().filter(|notice| notice.is_recorded());
            recorded.for_each(|warning| Stream::Error.show(warning));
            return self.reports.first()?.file;
        }
        match format {
            Format::Json => self.print_json(false),
            Format::Human => {
                let errors = self.notices().filter(|notice| notice.is_error());
                errors.clone().for_each(|error| Stream::Error.show(error));
                Stream::Error.write(&format!("Stopped by {}.\n", tally(errors)));
            }
        }
        None
    }

    pub(super) fn print_json(&self, with_summary: bool) {
        Stream::Output.write_json(&json::CheckReport::new(
            &self.sources,
            &self.reports,
            with_summary,
        ));
    }

    pub(super) fn settings(&self, file: FileId) -> Result<Settings, Notice> {
        settings_of(&self.sources.analysis.file(file).project().root)
    }
}
