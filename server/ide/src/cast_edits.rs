//! The edits that write a hint's cast into the source, with the same meaning.

use rustc_hash::FxHashMap;
use seam_analysis::{Analysis, CastInfo, FileId, SpelledCast};
use seam_core::{Base, Node, Site, Term};
use seam_syntax::{Language, TextRange};

use crate::cast_site::CastSite;
use crate::writable::{TypeWriter, prints_whole};
use crate::{ShownCasts, TextEdit};

#[derive(Default)]
pub(crate) struct CastEdits {
    /// Only the casts that need it, since spelling one checks its item again.
    spelled: FxHashMap<Site, SpelledCast>,
    /// The undecided casts that a written type could get refuted, ordered by their ends.
    refutable: Vec<(TextRange, Site)>,
}

impl CastEdits {
    pub(crate) fn new(
        analysis: &Analysis,
        file: FileId,
        casts: &[CastInfo],
        shown: ShownCasts,
    ) -> CastEdits {
        if analysis.file(file).parse().language() != Language::Seam {
            return CastEdits::default();
        }
        let is_in_doubt = |cast: &CastInfo| {
            cast.doubt.is_some() && !matches!(cast.from.node(), Node::Base(_) | Node::Unknown(_))
        };
        let mut wanted = Vec::new();
        for on_site in casts.chunk_by(|a, b| a.range == b.range) {
            if on_site.iter().any(|cast| shown.includes(cast) || is_in_doubt(cast)) {
                wanted.extend(on_site.iter().filter(|cast| {
                    is_in_doubt(cast) || !prints_whole(&cast.from) || !prints_whole(&cast.to)
                }));
            }
        }
        let spelled = analysis.spell_casts(file, &wanted);
        wanted.retain(|cast| {
            is_in_doubt(cast) && spelled.get(&cast.site).is_some_and(|it| it.needs_keyword)
        });
        CastEdits { spelled, refutable: wanted.iter().map(|it| (it.range, it.site)).collect() }
    }

    /// Writes `casts`, which all stand on `site`. Nothing if that cannot be done.
    pub(crate) fn writing(
        &self,
        site: &CastSite,
        casts: &[CastInfo],
        writer: &TypeWriter,
    ) -> Option<Vec<TextEdit>> {
        let text = |ty: &Term, spelled: Option<&String>| {
            let printed = writer.write(ty, site.range)?;
            if prints_whole(ty) { Some(printed) } else { spelled.cloned() }
        };
        let first = &casts[0];
        let is_unknown = matches!(first.to.node(), Node::Unknown(_));
        let is_data = matches!(first.from.node(), Node::Data { .. } | Node::Base(Base::AnyData));
        let mut types = Vec::new();
        if site.takes_expected_type(is_unknown, is_data) {
            // The site's own type would become the written type of the casts on its parts.
            if self.refutable_within(site.range).any(|(range, _)| *range != site.range) {
                return None;
            }
            let spelled = self.spelled.get(&first.site).and_then(|it| it.from.as_ref());
            types.push(text(&first.from, spelled)?);
        }
        for (index, cast) in casts.iter().enumerate() {
            let to = text(&cast.to, self.spelled.get(&cast.site).and_then(|it| it.to.as_ref()))?;
            if self.refutable_within(site.range).any(|(_, refutable)| *refutable == cast.site) {
                if index + 1 < casts.len() {
                    return None;
                }
                return Some(site.cast_to(&to, &types));
            }
            types.push(to);
        }
        Some(site.annotated(&types))
    }

    fn refutable_within(&self, outer: TextRange) -> impl Iterator<Item = &(TextRange, Site)> {
        let first = self.refutable.partition_point(|(range, _)| range.end() <= outer.start());
        let near = self.refutable[first..].iter();
        near.take_while(move |(range, _)| range.end() <= outer.end())
    }
}
