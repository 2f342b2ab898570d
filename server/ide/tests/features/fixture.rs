//! A project in one string. A line `//- path` starts a file, and `$0` is the cursor.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use seam_analysis::{Analysis, FileId, Host, Loader, Location, Project};
use seam_ide::{FileEdit, TextEdit};
use seam_syntax::{TextRange, TextSize};

pub(crate) const ROOT: &str = "/project";

struct Files(BTreeMap<PathBuf, String>);

impl Loader for Files {
    fn read(&self, path: &Path) -> Result<String, String> {
        self.0.get(path).cloned().ok_or("there is no such file".into())
    }

    fn project(&self, _: &Path) -> Project {
        Project { root: ROOT.into(), ..Project::default() }
    }
}

pub(crate) struct Fixture {
    pub(crate) analysis: Analysis,
    /// The file with the cursor, or else the first.
    pub(crate) file: FileId,
    pub(crate) offset: TextSize,
    files: Vec<FileId>,
}

impl Fixture {
    pub(crate) fn new(text: &str) -> Fixture {
        let parts =
            text.split("//- ").enumerate().filter(|(_, part)| !part.is_empty() || text.is_empty());
        let named = parts.map(|(index, part)| match index {
            0 => ("main.seam", part),
            _ => part.split_once('\n').unwrap_or((part, "")),
        });
        let named: Vec<_> = named.map(|(name, text)| (Path::new(ROOT).join(name), text)).collect();
        let texts = named.iter().map(|(path, text)| (path.clone(), text.replace("$0", "")));
        let mut host = Host::new(Files(texts.collect()));
        host.load_library();
        let files: Vec<_> = named.iter().map(|(path, _)| host.load(path).unwrap()).collect();
        let cursors =
            named.iter().zip(&files).find_map(|((_, text), file)| Some((*file, text.find("$0")?)));
        let (file, offset) = cursors.unwrap_or((files[0], 0));
        Fixture { analysis: host.snapshot(), file, offset: TextSize::new(offset as u32), files }
    }

    pub(crate) fn ask<T>(&self, feature: impl Fn(&Analysis, FileId, TextSize) -> T) -> T {
        feature(&self.analysis, self.file, self.offset)
    }

    pub(crate) fn text(&self) -> &str {
        self.analysis.file(self.file).text()
    }

    pub(crate) fn whole(&self) -> TextRange {
        TextRange::up_to(TextSize::of(self.text()))
    }

    fn name(&self, file: FileId) -> String {
        let path = self.analysis.file(file).path();
        path.strip_prefix(ROOT).unwrap_or(path).display().to_string().replace('\\', "/")
    }

    /// A line for each place: its file, and its line with the place in `«»`.
    pub(crate) fn show(&self, places: impl IntoIterator<Item = Location>) -> String {
        let show = |Location { file, range }| {
            let text = self.analysis.file(file).text();
            let before = text[..range.start().into()].rsplit('\n').next().unwrap();
            let after = text[range.end().into()..].split('\n').next().unwrap();
            format!("{}: {before}«{}»{after}\n", self.name(file), &text[range])
        };
        places.into_iter().map(show).collect()
    }

    /// The whole project after the edits, in the form that [`Fixture::new`] reads.
    pub(crate) fn edited(&self, edits: &[FileEdit]) -> String {
        let file = |(index, file): (usize, &FileId)| {
            let own = edits.iter().filter(|it| it.file == *file).map(|it| it.edit.clone());
            let is_default = index == 0 && self.name(*file) == "main.seam";
            let header =
                if is_default { String::new() } else { format!("//- {}\n", self.name(*file)) };
            header + &apply(self.analysis.file(*file).text(), own.collect())
        };
        self.files.iter().enumerate().map(file).collect()
    }

    pub(crate) fn errors(&self) -> Vec<String> {
        let all = self.files.iter().flat_map(|file| self.analysis.diagnostics(*file));
        all.filter(|it| it.is_error()).map(|it| it.message).collect()
    }
}

/// Of two insertions at one place, the first comes first.
pub(crate) fn apply(text: &str, mut edits: Vec<TextEdit>) -> String {
    edits.sort_by_key(|edit| edit.range.start());
    assert!(edits.is_sorted_by(|a, b| a.range.end() <= b.range.start()), "{edits:?} overlap");
    let mut text = text.to_owned();
    for edit in edits.iter().rev() {
        text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
    }
    text
}
