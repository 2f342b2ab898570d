//! Tries edits on a copy of the project, to see what they would do.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use seam_syntax::{TextRange, TextSize};

use super::{Host, Loader};
use crate::base::{Code, Diagnostic, FileId, Location, Severity};
use crate::snapshot::{Analysis, Project};
use crate::tools::explicit::edits::Splicer;

/// A disk that holds the files of a snapshot.
struct Copies(FxHashMap<PathBuf, (Arc<str>, Project)>);

impl Loader for Copies {
    fn read(&self, path: &Path) -> Result<String, String> {
        self.0.get(path).map(|(text, _)| text.to_string()).ok_or("there is no such file".into())
    }

    fn project(&self, path: &Path) -> Project {
        self.0.get(path).map(|(_, project)| project.clone()).unwrap_or_default()
    }
}

/// Where an edit's text stands in the original and in the copy.
struct Replacement {
    old: TextRange,
    new: TextRange,
}

/// A copy of a project. Only what is asked about is checked, and one copy serves for any number of
/// attempts. Its methods take the files and places of the original, unless they say otherwise.
pub struct Trial<'a> {
    original: &'a Analysis,
    host: Host,
    /// The copy of each file that has been asked about.
    copies: FxHashMap<FileId, FileId>,
    /// For each edited file, in the order of its text.
    replacements: FxHashMap<FileId, Vec<Replacement>>,
}

impl<'a> Trial<'a> {
    pub fn new(original: &'a Analysis) -> Trial<'a> {
        let sources =
            original.files().map(|file| original.file(file)).filter(|it| !it.in_library());
        let texts = sources.map(|it| (it.path().into(), (it.text().clone(), it.project().clone())));
        let host = Host::with_database(original.db.for_copy(), Box::new(Copies(texts.collect())));
        Trial { original, host, copies: FxHashMap::default(), replacements: FxHashMap::default() }
    }

    /// Undoes the last attempt and puts each text in its place. The places must not overlap.
    pub fn attempt<'t>(&mut self, edits: impl IntoIterator<Item = (Location, &'t str)>) {
        let mut by_file: FxHashMap<_, _> =
            self.replacements.drain().map(|(file, _)| (file, Vec::new())).collect();
        for (Location { file, range }, text) in edits {
            by_file.entry(file).or_default().push((range, text));
        }
        for (file, mut edits) in by_file {
            edits.sort_by_key(|(range, _)| range.start());
            let mut splicer = Splicer::new(self.original.file(file).text());
            for (old, text) in edits {
                let new = splicer.replace(old.start(), old.end(), text);
                self.replacements.entry(file).or_default().push(Replacement { old, new });
            }
            self.open(file, splicer.finish().into());
        }
    }

    fn open(&mut self, file: FileId, text: Arc<str>) -> FileId {
        let source = self.original.file(file);
        let copy = self.host.open(source.path(), source.parse().language(), text);
        self.copies.insert(file, copy);
        copy
    }

    /// The edited project. It must be dropped before the trial is changed again.
    pub fn snapshot(&self) -> Analysis {
        self.host.snapshot()
    }

    /// What `file` is called in the snapshots from now on.
    pub fn copy_of(&mut self, file: FileId) -> FileId {
        match self.copies.get(&file) {
            Some(copy) => *copy,
            None => self.open(file, self.original.file(file).text().clone()),
        }
    }

    fn replacements(&self, file: FileId) -> &[Replacement] {
        self.replacements.get(&file).map_or(&[], Vec::as_slice)
    }

    /// Where a place is after the edits. It takes in what is inserted at its ends.
    pub fn moved(&self, Location { file, range }: Location) -> TextRange {
        let all = self.replacements(file);
        let shifted = |offset: TextSize, count: usize| match all[..count].last() {
            Some(last) => last.new.end() + (offset - last.old.end()),
            None => offset,
        };
        let before_start = all
            .partition_point(|it| it.old.start() < range.start() && it.old.end() <= range.start());
        let before_end = all.partition_point(|it| it.old.end() <= range.end());
        let start = shifted(range.start(), before_start);
        TextRange::new(start, shifted(range.end(), before_end).max(start))
    }

    /// Where a `range` of the edited `file` was. New text goes back to the end of what it replaced.
    pub fn moved_back(&self, file: FileId, range: TextRange) -> TextRange {
        let all = self.replacements(file);
        let shifted = |offset: TextSize| match all
            [..all.partition_point(|it| it.new.start() <= offset)]
            .last()
        {
            Some(last) => last.old.end() + offset.checked_sub(last.new.end()).unwrap_or_default(),
            None => offset,
        };
        TextRange::new(shifted(range.start()), shifted(range.end()))
    }

    /// The diagnostics of the items at a place, before the edits and after them.
    pub fn diagnostics(&mut self, at: Location) -> [Vec<Diagnostic>; 2] {
        let before = self.original.diagnostics_in(at.file, Some(at.range));
        let copy = self.copy_of(at.file);
        [before, self.snapshot().diagnostics_in(copy, Some(self.moved(at)))]
    }

    /// Of such diagnostics, an error of a kind that is more frequent after than before.
    pub fn new_error([before, after]: &[Vec<Diagnostic>; 2]) -> Option<&Diagnostic> {
        let count = |all: &[Diagnostic], code| all.iter().filter(|it| it.code == code).count();
        let mut errors =
            Code::ALL.iter().copied().filter(|code| code.severity() == Severity::Error);
        let code = errors.find(|code| count(after, *code) > count(before, *code))?;
        after.iter().rfind(|it| it.code == code)
    }
}
