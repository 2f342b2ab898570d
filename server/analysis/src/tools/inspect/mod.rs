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
use crate::front::hir::{Expr, ExprId, Lowered, Pattern, PatternKind};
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
        Some(self.types.unrefine(context, ty.as_ref()?))
    }
}

/// Inner expressions come before those that hold them.
fn exprs(lowered: &Lowered) -> impl DoubleEndedIterator<Item = (ExprId, &Expr)> {
    lowered.exprs.iter().enumerate().map(|(index, expr)| (ExprId(index as u32), expr))
}

/// Every pattern of an item, nested ones included.
fn patterns(lowered: &Lowered) -> Vec<&Pattern> {
    let mut found = Vec::new();
    for expr in &lowered.exprs {
        if let Expr::Match { arms, .. } = expr {
            found.extend(arms.iter().map(|arm| &arm.pattern));
        }
    }
    let mut next = 0;
    while let Some(&pattern) = found.get(next) {
        next += 1;
        match &pattern.kind {
            PatternKind::Tuple(parts) | PatternKind::Positional { fields: parts, .. } => {
                found.extend(parts);
            }
            PatternKind::List { elements, tail } => {
                found.extend(elements.iter().chain(tail.as_deref()));
            }
            PatternKind::Labelled { fields, .. } => found.extend(fields.iter().map(|it| &it.value)),
            _ => {}
        }
    }
    found
}
