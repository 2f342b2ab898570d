//! From syntax to an HIR whose names are resolved. Seam and Sage are lowered to the same one.

pub(crate) mod hir;
mod lowering;
pub(crate) mod order;
pub(crate) mod scope;

use seam_core::Prim;

use self::hir::{Argument, Expr, Function, ItemKind, Lowered, Param};
pub(crate) use self::lowering::{literal, lower, lower_syntax, outline};
use self::scope::{Meaning, Value, meanings};
use crate::base::{Db, Item};

/// An item, ready to be checked.
#[derive(Clone, Copy)]
pub(crate) struct Source<'db> {
    pub(crate) item: Item,
    pub(crate) lowered: &'db Lowered,
    /// One for each of [`Lowered::names`].
    pub(crate) meanings: &'db [Meaning],
}

impl<'db> Source<'db> {
    pub(crate) fn of(db: &'db dyn Db, item: Item) -> Self {
        Source { item, lowered: lower(db, item), meanings: meanings(db, item) }
    }

    pub(crate) fn names_primitive(&self) -> bool {
        self.meanings.iter().any(|meaning| matches!(meaning.value, Some(Value::Primitive(_))))
    }
}

/// The primitive to which a library function only passes its parameters.
pub(crate) fn primitive(db: &dyn Db, item: Item) -> Option<Prim> {
    if !item.home(db).in_library {
        return None;
    }
    let lowered = lower(db, item);
    let ItemKind::Definition(Function { params, body, .. }) = &lowered.kind else { return None };
    let (callee, arguments) = lowered.spine(*body);
    let Expr::Name(name) = lowered[callee] else { return None };
    let Value::Primitive(prim) = meanings(db, item)[name.0 as usize].value? else { return None };
    let passes = |(param, argument): (&Param, &Argument)| matches!(lowered[argument.value], Expr::Local(local) if local == param.local);
    let is_wrapper = params.len() == arguments.len() && params.iter().zip(&arguments).all(passes);
    if is_wrapper && !params.is_empty() { Some(prim) } else { None }
}
