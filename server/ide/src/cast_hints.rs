//! Shows each inserted cast at the end of its site.

use seam_analysis::{Analysis, CastInfo, FileId};
use seam_core::{Printer, Verdict};
use seam_syntax::TextRange;
use seam_syntax::ast::AstNode;

use crate::cast_edits::CastEdits;
use crate::cast_site::CastSite;
use crate::writable::TypeWriter;
use crate::{Hint, HintKind, explain_cast};

/// A longer type is cut short in a label. The tooltip has all of it.
const MAX_TYPE_BYTES: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShownCasts {
    pub checked: bool,
    pub safe: bool,
    pub proved: bool,
}

impl ShownCasts {
    pub(crate) fn includes(self, cast: &CastInfo) -> bool {
        match cast.verdict {
            Verdict::Checked(_) => self.checked,
            Verdict::Safe => self.safe,
            Verdict::Proved => self.proved,
        }
    }
}

/// The hints that stand within `range`, in the order in which they are drawn.
pub fn cast_hints(
    analysis: &Analysis,
    file: FileId,
    range: TextRange,
    shown: ShownCasts,
) -> Vec<Hint> {
    if !(shown.checked || shown.safe || shown.proved) {
        return Vec::new();
    }
    let mut casts = analysis.casts(file, Some(range));
    casts.retain(|cast| !cast.explicit && !cast.range.is_empty());
    let parse = analysis.file(file).parse();
    let item_of = |cast: &CastInfo| parse.index_at(cast.range.end());
    let cast_edits = CastEdits::new(analysis, file, &casts, shown);
    let mut hints = Vec::new();
    for in_item in casts.chunk_by(|a, b| item_of(a) == item_of(b)) {
        let Some(item) = parse.item(item_of(&in_item[0])) else { continue };
        let tree = item.syntax.tree();
        let writer = TypeWriter::new(analysis, file, item);
        for on_site in in_item.chunk_by(|a, b| a.range == b.range) {
            if on_site[0].range.start() <= range.end()
                && on_site.iter().any(|it| shown.includes(it))
            {
                let site = CastSite::new(tree.syntax(), item.start, on_site[0].range);
                if !site.has_clear_extent() {
                    hints
                        .extend(extent(&site).filter(|hint| range.contains_inclusive(hint.offset)));
                }
                if range.contains_inclusive(site.hint_offset()) {
                    let casts = (0..on_site.len()).filter(|last| shown.includes(&on_site[*last]));
                    hints.extend(
                        casts.map(|last| hint(&site, &on_site[..=last], &writer, &cast_edits)),
                    );
                }
            }
        }
    }
    // Where one site ends and the next starts, the first closes before the second opens.
    hints.sort_by_key(|hint| (hint.offset, hint.label == "("));
    hints
}

fn extent(site: &CastSite) -> impl Iterator<Item = Hint> {
    let marks = [(site.range.start(), "("), (site.range.end(), ")")];
    marks.into_iter().map(|(offset, label)| Hint {
        offset,
        kind: HintKind::Extent,
        label: label.into(),
        tooltip: None,
        edits: Vec::new(),
    })
}

/// The hint of the last of `casts`, which all stand on `site`.
fn hint(site: &CastSite, casts: &[CastInfo], writer: &TypeWriter, edits: &CastEdits) -> Hint {
    let cast = &casts[casts.len() - 1];
    let mut printer = Printer::new().limit(MAX_TYPE_BYTES);
    let label = match cast.verdict {
        Verdict::Checked(_) => {
            format!("⟨{} ⇒ {}⟩", printer.print(&cast.from), printer.print(&cast.to))
        }
        Verdict::Safe => format!("⟨↑{}⟩", printer.print(&cast.to)),
        Verdict::Proved => format!("⟨✓ {}⟩", printer.print(&cast.to)),
    };
    Hint {
        offset: site.hint_offset(),
        kind: HintKind::Cast,
        label,
        tooltip: Some(explain_cast(cast)),
        edits: edits.writing(site, casts, writer).unwrap_or_default(),
    }
}
