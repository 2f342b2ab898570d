//! The casts of a file.

use std::sync::Arc;

use seam_core::{Printer, Site, Term, Verdict};
use seam_logic::empty_to_unknown;
use seam_syntax::TextRange;

use crate::base::{Doubt, FileId, Location, Place, Reason};
use crate::front::hir::ExprId;
use crate::front::lower;
use crate::queries::checked;
use crate::snapshot::Analysis;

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
                let first = casts.len();
                let lowered = lower(db, item);
                let verdicts = self.verdicts(db, item);
                for (cast, verified) in checked(db, item).casts.iter().zip(&verdicts.casts) {
                    let Some(verdict) = verified.verdict else { continue };
                    casts.push(CastInfo {
                        site: cast.site,
                        range: lowered.range(ExprId(cast.site.node)) + parsed.start,
                        from: empty_to_unknown(&cast.from),
                        to: cast.to.ty.clone(),
                        explicit: cast.is_explicit(),
                        verdict,
                        reason: cast.to.reason,
                        doubt: verified.doubt.clone(),
                        source: cast.to.source,
                    });
                }
                casts[first..].sort_by_key(|cast| (cast.range.end(), cast.range.len()));
            }
        });
        casts
    }

    /// The annotation that asks for the cast's target type.
    pub fn source_of(&self, cast: &CastInfo) -> Option<Location> {
        self.place(cast.source?)
    }
}
