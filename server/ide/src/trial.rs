//! Tries edits on a copy of the project, to see what they would do.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use seam_analysis::{Analysis, Diagnostic, FileId, Host, Loader, Location, Project};
use seam_syntax::{TextRange, TextSize};

use crate::{FileEdit, TextEdit};

/// The files of a snapshot.
struct Copies(FxHashMap<PathBuf, (Arc<str>, Project)>);

impl Loader for Copies {
    fn read(&self, path: &Path) -> Result<String, String> {
        self.0.get(path).map(|(text, _)| text.to_string()).ok_or("there is no such file".into())
    }

    fn project(&self, path: &Path) -> Project {
        self.0.get(path).map(|(_, project)| project.clone()).unwrap_or_default()
    }
}

/// A host whose disk holds the files of `original`.
pub(crate) fn copy_of(original: &Analysis) -> Host {
    let sources = original.files().map(|file| original.file(file)).filter(|it| !it.in_library());
    let texts = sources.map(|it| (it.path().into(), (it.text().clone(), it.project().clone())));
    Host::new(Copies(texts.collect()))
}

/// Only what is asked about is checked, and one copy serves for any number of attempts.
pub(crate) struct Trial<'a> {
    original: &'a Analysis,
    host: Host,
    /// The copy of each file that has been asked about.
    copies: FxHashMap<FileId, FileId>,
    /// For each edited file its edits in order, each with the growth of the text up to its end.
    edits: FxHashMap<FileId, Vec<(TextEdit, i64)>>,
}

impl<'a> Trial<'a> {
    pub(crate) fn new(original: &'a Analysis) -> Trial<'a> {
        let host = copy_of(original);
        Trial { original, host, copies: FxHashMap::default(), edits: FxHashMap::default() }
    }

    /// Undoes the last attempt and makes these edits, which must not overlap.
    pub(crate) fn attempt(&mut self, edits: &[FileEdit]) {
        let mut changed: Vec<_> = self.edits.drain().map(|(file, _)| file).collect();
        for FileEdit { file, edit } in edits {
            self.edits.entry(*file).or_default().push((edit.clone(), 0));
        }
        for edits in self.edits.values_mut() {
            edits.sort_by_key(|(edit, _)| edit.range.start());
            let mut total = 0;
            for (edit, growth) in edits {
                total += edit.text.len() as i64 - i64::from(u32::from(edit.range.len()));
                *growth = total;
            }
        }
        changed.extend(self.edits.keys());
        changed.into_iter().for_each(|file| _ = self.open(file));
    }

    fn open(&mut self, file: FileId) -> FileId {
        let source = self.original.file(file);
        let (mut text, mut done) = (String::new(), 0);
        for (edit, _) in self.edits.get(&file).into_iter().flatten() {
            text.extend([&source.text()[done..edit.range.start().into()], &edit.text]);
            done = edit.range.end().into();
        }
        text += &source.text()[done..];
        let copy = self.host.open(source.path(), source.parse().language(), text.into());
        self.copies.insert(file, copy);
        copy
    }

    /// Where a place of the original is after the edits. It takes in what is inserted at its ends.
    pub(crate) fn moved(&self, Location { file, range }: Location) -> TextRange {
        let edits = self.edits.get(&file).map_or(&[][..], Vec::as_slice);
        let shifted = |offset: TextSize, edits_before: usize| {
            let growth = edits_before.checked_sub(1).map_or(0, |last| edits[last].1);
            TextSize::new((i64::from(u32::from(offset)) + growth).max(0) as u32)
        };
        let (start, end) = (range.start(), range.end());
        let is_before = |edit: &TextEdit| edit.range.start() < start && edit.range.end() <= start;
        let start = shifted(start, edits.partition_point(|(edit, _)| is_before(edit)));
        let end = shifted(end, edits.partition_point(|(edit, _)| edit.range.end() <= end));
        TextRange::new(start, end.max(start))
    }

    /// The edited project, and the place in it that corresponds to `at`. The snapshot must be
    /// dropped before the next call.
    pub(crate) fn at(&mut self, at: Location) -> (Analysis, Location) {
        let file = self.copies.get(&at.file).copied().unwrap_or_else(|| self.open(at.file));
        (self.host.snapshot(), Location { file, range: self.moved(at) })
    }

    /// The diagnostics of the items at a place, before the edits and after them.
    pub(crate) fn diagnostics(&mut self, at: Location) -> [Vec<Diagnostic>; 2] {
        let before = self.original.diagnostics_in(at.file, Some(at.range));
        let (edited, at) = self.at(at);
        [before, edited.diagnostics_in(at.file, Some(at.range))]
    }
}

/// An error of a kind that is more frequent after than before.
pub(crate) fn new_error([before, after]: &[Vec<Diagnostic>; 2]) -> Option<&Diagnostic> {
    let count = |all: &[Diagnostic], code| all.iter().filter(|it| it.code == code).count();
    let mut codes = seam_analysis::Code::ALL.iter().copied();
    let is_error = |code: seam_analysis::Code| code.severity() == seam_analysis::Severity::Error;
    let code = codes.find(|code| is_error(*code) && count(after, *code) > count(before, *code))?;
    after.iter().rfind(|it| it.code == code)
}
