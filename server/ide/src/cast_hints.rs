//! Shows each inserted cast at the end of its site.

use rustc_hash::FxHashMap;
use seam_analysis::{Analysis, CastInfo, FileId, SpelledCast};
use seam_core::{Base, Node, Printer, Site, Term, Verdict};
use seam_syntax::ast::AstNode;
use seam_syntax::{Language, TextRange};

use crate::cast_site::CastSite;
use crate::writable::{TypeWriter, prints_whole};
use crate::{Hint, HintKind, TextEdit, explain_cast};

/// A longer type is cut short in a label. The tooltip has all of it.
const MAX_TYPE_BYTES: usize = 60;

/// The casts with a type that does not print whole.
type Spelled = FxHashMap<Site, SpelledCast>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShownCasts {
    pub checked: bool,
    pub safe: bool,
    pub proved: bool,
}

impl ShownCasts {
    fn includes(self, cast: &CastInfo) -> bool {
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
    let sites = casts.chunk_by(|a, b| a.range == b.range);
    let sites = sites.filter(|on_site| on_site.iter().any(|it| shown.includes(it)));
    let intricate = sites.flatten().filter(|it| !prints_whole(&it.from) || !prints_whole(&it.to));
    let spelled = match parse.language() {
        Language::Seam => analysis.spell_casts(file, &Vec::from_iter(intricate)),
        _ => FxHashMap::default(),
    };
    let mut hints = Vec::new();
    for in_item in casts.chunk_by(|a, b| item_of(a) == item_of(b)) {
        let Some(item) = parse.item(item_of(&in_item[0])) else { continue };
        let (tree, writer) = (item.syntax.tree(), TypeWriter::new(analysis, file, item));
        for on_site in in_item.chunk_by(|a, b| a.range == b.range) {
            if on_site[0].range.start() <= range.end()
                && on_site.iter().any(|it| shown.includes(it))
            {
                let site = CastSite::new(tree.syntax(), item.start, on_site[0].range);
                hints.extend(extent(&site).filter(|hint| range.contains_inclusive(hint.offset)));
                if range.contains_inclusive(site.hint_offset()) {
                    let casts = (0..on_site.len()).filter(|last| shown.includes(&on_site[*last]));
                    hints.extend(
                        casts.map(|last| hint(&site, &on_site[..=last], &writer, &spelled)),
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
    marks.into_iter().filter(|_| !site.has_clear_extent()).map(|(offset, label)| Hint {
        offset,
        kind: HintKind::Extent,
        label: label.into(),
        tooltip: None,
        edits: Vec::new(),
    })
}

/// The hint of the last of `casts`, which all stand on `site`.
fn hint(site: &CastSite, casts: &[CastInfo], writer: &TypeWriter, spelled: &Spelled) -> Hint {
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
        edits: edits(site, casts, writer, spelled).unwrap_or_default(),
    }
}

fn edits(
    site: &CastSite,
    casts: &[CastInfo],
    writer: &TypeWriter,
    spelled: &Spelled,
) -> Option<Vec<TextEdit>> {
    let is_unknown = matches!(casts[0].to.node(), Node::Unknown(_));
    let is_data = matches!(casts[0].from.node(), Node::Data { .. } | Node::Base(Base::AnyData));
    let annotation = |ty: &Term, in_full: Option<&String>| {
        let printed = writer.write(ty, site.range)?;
        Some(format!(" : {}", if prints_whole(ty) { &printed } else { in_full? }))
    };
    let mut annotations = String::new();
    if site.takes_expected_type(is_unknown, is_data) {
        let in_full = spelled.get(&casts[0].site).and_then(|it| it.from.as_ref());
        annotations += &annotation(&casts[0].from, in_full)?;
    }
    for cast in casts {
        let in_full = spelled.get(&cast.site).and_then(|it| it.to.as_ref());
        annotations += &annotation(&cast.to, in_full)?;
    }
    Some(site.annotated(&annotations))
}
