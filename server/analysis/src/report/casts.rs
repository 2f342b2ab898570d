//! The casts of a file.

use std::sync::Arc;

use seam_core::{Printer, Site, Term, Verdict};
use seam_syntax::TextRange;

use super::{Analysis, Location};
use crate::diagnostic::Place;
use crate::globals::checked;
use crate::hir::ExprId;
use crate::hybrid::{self, judged};
use crate::lower::lower;
use crate::types::settle;
use crate::{Counterexample, Doubt, Failure, FileId, Reason};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CastInfo {
    pub site: Site,
    /// The expression that is cast, without enclosing parentheses.
    pub range: TextRange,
    pub from: Term,
    pub to: Term,
    /// It is written in the source, with `:`, `cast`, `box` or `unbox`.
    pub explicit: bool,
    pub verdict: Verdict,
    pub reason: Reason,
    /// What could not be proved, if the cast stays for that reason.
    pub doubt: Option<Arc<Doubt>>,
    source: Option<Place>,
}

impl CastInfo {
    /// Its two types, printed so that different variables have different names.
    pub fn types(&self) -> (String, String) {
        let mut printer = Printer::new();
        (printer.print(&self.from), printer.print(&self.to))
    }
}

impl Analysis {
    /// The casts in the items that touch `range`, or else in the whole file, proved ones included.
    /// They are ordered by where they end, inner before outer.
    pub fn casts(&self, file: FileId, range: Option<TextRange>) -> Vec<CastInfo> {
        let mut casts = Vec::new();
        self.ask(file, |db| {
            for (item, parsed) in self.items(file, range) {
                let (first, lowered) = (casts.len(), lower(db, item));
                for (cast, judged) in checked(db, item).casts.iter().zip(&judged(db, item).casts) {
                    let Some(verdict) = judged.verdict else { continue };
                    casts.push(CastInfo {
                        site: cast.site,
                        range: lowered.range(ExprId(cast.site.node)) + parsed.start,
                        from: settle(&cast.from),
                        to: cast.to.ty.clone(),
                        explicit: cast.is_explicit(),
                        verdict,
                        reason: cast.to.reason,
                        doubt: judged.doubt.clone(),
                        source: cast.to.source,
                    });
                }
                casts[first..].sort_by_key(|cast| (cast.range.end(), cast.range.len()));
            }
        });
        casts
    }

    /// What to record of a cast that failed in a run, and the file that it is in. Nothing unless the
    /// cast stood for an undecided obligation outside the library.
    pub fn counterexample(&self, failure: &Failure) -> Option<(FileId, Counterexample)> {
        let item = *self.db.items.get(failure.site.item as usize)?;
        let file = Some(item.home(&self.db)).filter(|home| !home.in_library)?.file;
        Some((file, self.ask(file, |db| hybrid::counterexample(db, item, failure))?))
    }

    /// The annotation that asks for the cast's target type.
    pub fn source_of(&self, cast: &CastInfo) -> Option<Location> {
        self.place(cast.source?)
    }
}
