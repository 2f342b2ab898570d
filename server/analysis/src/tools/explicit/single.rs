//! The types of single casts, for an edit that writes one cast and changes nothing else.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use seam_core::{Site, Term};
use seam_syntax::TextRange;

use super::CastForm;
use super::names::{FreshNames, renamings};
use super::rounds::Style;
use super::sites::Writer;
use crate::base::FileId;
use crate::elaborate::Cast;
use crate::snapshot::Analysis;
use crate::tools::casts::CastInfo;

/// A cast's types as text that means the same at its site. A type is absent if there is no such
/// text, or if other edits would have to come first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SpelledCast {
    pub from: Option<String>,
    pub to: Option<String>,
    /// It has an obligation about a function. A witness may choose that function's argument once
    /// the target is a written type, so the cast has to be written with `cast`.
    pub needs_keyword: bool,
}

impl Analysis {
    /// Spells `casts`, which are of a Seam file and in its order. Their items are checked anew.
    pub fn spell_casts(&self, file: FileId, casts: &[&CastInfo]) -> FxHashMap<Site, SpelledCast> {
        let mut spelled = FxHashMap::default();
        if casts.is_empty() {
            return spelled;
        }
        let style = Style { form: CastForm::Annotations, is_forced: false, is_thorough: false };
        let printing = OnceCell::new();
        self.ask(file, |db| {
            let mut names = FreshNames::avoiding(self.file(file).text());
            for wanted in casts.chunk_by(|a, b| a.site.item == b.site.item) {
                let end = TextRange::empty(wanted[0].range.end());
                let Some(item) = self.items(file, Some(end)).next() else { continue };
                let mut writer = Writer::new(self, db, item, style, &printing, &mut names);
                let found = std::mem::take(&mut writer.casts);
                let by_site: FxHashMap<_, _> = found.iter().map(|cast| (cast.site, cast)).collect();
                for cast in wanted.iter().filter_map(|cast| by_site.get(&cast.site)) {
                    let from = writer.spell_alone(cast, &cast.from);
                    let to = writer.spell_alone(cast, &cast.to.ty);
                    let needs_keyword = cast.consistency.needs_proof
                        && !cast.from.is_unknown()
                        && writer.reasoner.may_hold_function(&cast.context, &cast.from);
                    spelled.insert(cast.site, SpelledCast { from, to, needs_keyword });
                }
            }
        });
        spelled
    }
}

impl Writer<'_, '_> {
    /// Nothing if the type needs an import or a renaming.
    fn spell_alone(&mut self, cast: &Cast, ty: &Term) -> Option<String> {
        self.reasoner.renew_budget();
        if self.is_cut_off(ty) {
            return None;
        }
        let text = self.spell(cast, ty, false);
        let mentions = std::mem::take(&mut self.mentions);
        let imports = std::mem::take(&mut self.imports);
        if !imports.is_empty() || !renamings(self.lowered, &mentions, self.names).is_empty() {
            return None;
        }
        text.ok()
    }
}
