//! The questions that an editor asks: what a name refers to, what an expression's type is, and
//! what could be written at a place.
//!
//! Each checks one item again with a recorder, so that ordinary checking keeps none of this.

mod choices;
mod draft;
mod expression;
mod instance;
pub(super) mod occurrences;
mod symbol;

use seam_core::Term;

pub use self::choices::{Choice, Suitability};
pub use self::draft::CallSite;
pub use self::expression::Inspection;
pub use self::occurrences::Occurrence;
pub use self::symbol::{Kind, Symbol};
use crate::base::{Db, Item};
use crate::elaborate::{Seen, Trace};
use crate::front::Source;
use crate::front::hir::ExprId;
use crate::queries::trace;

fn traced(db: &dyn Db, item: Item) -> Trace<'_> {
    trace(db, Source::of(db, item))
}

impl Trace<'_> {
    fn at(&self, expr: ExprId) -> &Seen {
        &self.seen[expr.0 as usize]
    }

    /// The type of an expression, with its names evaluated and less its refinements.
    fn base_of(&mut self, expr: ExprId) -> Option<Term> {
        let Seen { ty, context, .. } = &self.seen[expr.0 as usize];
        Some(self.reasoner.unrefine(context, ty.as_ref()?))
    }
}
