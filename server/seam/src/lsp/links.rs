//! Links can give one file several paths. The analysis takes each for a module of its own, as
//! `seam check` does, but an edit to one is an edit to all.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::PathBuf;

use seam_analysis::FileId;
use seam_ide::{FileEdit, TextEdit};
use seam_syntax::TextSize;

use super::snapshot::Snapshot;
use crate::files::real_path;

impl Snapshot {
    /// The edits by file. Those to a closed file go to the document that it is open as, or else to
    /// one of its paths, since an editor would apply them once for each.
    pub(super) fn once_for_each_file(
        &self,
        edits: Vec<FileEdit>,
    ) -> BTreeMap<FileId, Vec<TextEdit>> {
        let mut by_file: BTreeMap<FileId, Vec<TextEdit>> = BTreeMap::new();
        edits.into_iter().for_each(|it| by_file.entry(it.file).or_default().push(it.edit));

        let closed = by_file.keys().filter(|file| !self.documents.contains_key(file));
        for (real, files) in self.by_real_path(closed.copied()) {
            let text = self.analysis.file(files[0]).text();
            let open = self.documents.iter().find(|(file, document)| {
                document.real_path == real && self.analysis.file(**file).text() == text
            });
            let original = files.iter().find(|file| self.analysis.file(**file).path() == real);
            let target = *open.map(|(file, _)| file).or(original).unwrap_or(&files[0]);
            for file in files.into_iter().filter(|file| *file != target) {
                let moved = by_file.remove(&file).unwrap_or_default();
                merge(by_file.entry(target).or_default(), moved);
            }
        }
        by_file
    }

    /// A rename in one path of a file is one in all of them, each with importers of its own.
    pub(super) fn rename_through_links(
        &self,
        file: FileId,
        offset: TextSize,
        name: &str,
    ) -> Result<Vec<FileEdit>, String> {
        let analysis = &self.analysis;
        let mut edits = seam_ide::rename(analysis, file, offset, name)?;
        let files = analysis.files().filter(|file| !analysis.file(*file).in_library());
        let groups: Vec<_> = self.by_real_path(files).into_values().collect();
        let twins: HashMap<_, _> =
            groups.iter().flat_map(|group| group.iter().map(move |file| (*file, group))).collect();
        let mut edited: HashSet<_> = edits.iter().map(|it| (it.file, it.edit.range)).collect();
        let mut next = 0;
        while let Some((file, range)) = edits.get(next).map(|it| (it.file, it.edit.range)) {
            for &twin in twins.get(&file).copied().into_iter().flatten() {
                if !edited.contains(&(twin, range))
                    && analysis.file(twin).text() == analysis.file(file).text()
                    && seam_ide::prepare_rename(analysis, twin, range.start()).is_ok()
                {
                    let more = seam_ide::rename(analysis, twin, range.start(), name)?;
                    edits.extend(
                        more.into_iter().filter(|it| edited.insert((it.file, it.edit.range))),
                    );
                }
            }
            next += 1;
        }
        Ok(edits)
    }

    fn by_real_path(&self, files: impl Iterator<Item = FileId>) -> BTreeMap<PathBuf, Vec<FileId>> {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for file in files {
            groups.entry(real_path(self.analysis.file(file).path())).or_default().push(file);
        }
        groups
    }
}

/// Adds the edits that touch no text which is edited already.
fn merge(edits: &mut Vec<TextEdit>, more: Vec<TextEdit>) {
    let overlap = |a: &TextEdit, b: &TextEdit| {
        a.range == b.range || a.range.intersect(b.range).is_some_and(|both| !both.is_empty())
    };
    let new: Vec<_> =
        more.into_iter().filter(|it| !edits.iter().any(|known| overlap(known, it))).collect();
    edits.extend(new);
}
