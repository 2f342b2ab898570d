//! Shows each inserted cast at the end of its site.

use seam_analysis::{Analysis, CastInfo, FileId};
use seam_core::Verdict;
use seam_syntax::TextRange;
use seam_syntax::ast::AstNode;

use crate::cast_edits::CastEdits;
use crate::cast_site::CastSite;
use crate::label::Label;
use crate::writable::TypeWriter;
use crate::{Hint, HintKind, HintStyle, LinkedHint, explain_cast};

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
    let hints = linked_cast_hints(analysis, file, range, shown, HintStyle::Full);
    hints.into_iter().map(|linked| linked.hint).collect()
}

pub(crate) fn linked_cast_hints(
    analysis: &Analysis,
    file: FileId,
    range: TextRange,
    shown: ShownCasts,
    style: HintStyle,
) -> Vec<LinkedHint> {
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
                    hints.extend(
                        extent(&site).filter(|it| range.contains_inclusive(it.hint.offset)),
                    );
                }
                if range.contains_inclusive(site.hint_offset()) {
                    let casts = (0..on_site.len()).filter(|last| shown.includes(&on_site[*last]));
                    hints.extend(
                        casts.map(|last| {
                            hint(&site, &on_site[..=last], style, &writer, &cast_edits)
                        }),
                    );
                }
            }
        }
    }
    // Where one site ends and the next starts, the first closes before the second opens.
    hints.sort_by_key(|it| (it.hint.offset, it.hint.label == "("));
    hints
}

fn extent(site: &CastSite) -> impl Iterator<Item = LinkedHint> {
    let marks = [(site.range.start(), "("), (site.range.end(), ")")];
    marks.into_iter().map(|(offset, label)| LinkedHint::mark(offset, HintKind::Extent, label))
}

/// The hint of the last of `casts`, which all stand on `site`.
fn hint(
    site: &CastSite,
    casts: &[CastInfo],
    style: HintStyle,
    writer: &TypeWriter,
    edits: &CastEdits,
) -> LinkedHint {
    let cast = &casts[casts.len() - 1];
    let Label { text, links, .. } = label(cast, style);
    let hint = Hint {
        offset: site.hint_offset(),
        kind: HintKind::Cast,
        label: text,
        tooltip: Some(explain_cast(cast)),
        edits: edits.writing(site, casts, writer).unwrap_or_default(),
    };
    let has_unknown = cast.from.has_unknown() || cast.to.has_unknown();
    LinkedHint { hint, links, about: has_unknown.then_some(site.range) }
}

fn label(CastInfo { from, to, verdict, .. }: &CastInfo, style: HintStyle) -> Label {
    let open = Label::new("⟨");
    let inside = match (verdict, style) {
        (Verdict::Checked(_), HintStyle::Full) => open.operand(from).plain(" ⇒ ").operand(to),
        (Verdict::Safe, HintStyle::Full) => open.plain("↑").operand(to),
        (Verdict::Proved, HintStyle::Full) => open.plain("✓ ").operand(to),
        (Verdict::Checked(_), HintStyle::Short) => open.ty(to),
        (Verdict::Safe, HintStyle::Short) => open.plain("↑"),
        (Verdict::Proved, HintStyle::Short) => open.plain("✓"),
    };
    inside.plain("⟩")
}
