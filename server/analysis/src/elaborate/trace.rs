//! Checks an item once more and remembers each expression, which ordinary checking does not.

use std::sync::Arc;

use seam_core::{CtorDecl, Term};
use seam_logic::{Context, Reasoner};

use super::Checker;
use super::names::Callee;
use crate::front::hir::{ExprId, Lowered};
use crate::front::scope::Meaning;

/// What the checker found at one expression or pattern.
#[derive(Clone, Default)]
pub(crate) struct Seen {
    /// Before any cast. For a pattern, the type of the value that it meets.
    pub(crate) ty: Option<Term>,
    pub(crate) expected: Option<Term>,
    pub(crate) context: Context,
    /// The declared constructor that a name or a pattern stands for.
    pub(crate) ctor: Option<Arc<CtorDecl>>,
}

pub(crate) struct Trace<'db> {
    pub(crate) lowered: &'db Lowered,
    pub(crate) meanings: &'db [Meaning],
    pub(crate) reasoner: Reasoner<'db>,
    /// By [`ExprId`].
    pub(crate) seen: Vec<Seen>,
    /// The term that each local stands for, and its type.
    pub(crate) locals: Vec<Option<(Term, Term)>>,
    /// The expressions of the form `module.name`.
    pub(crate) is_path: Vec<bool>,
}

impl<'db> Checker<'db> {
    pub(crate) fn trace(mut self) -> Trace<'db> {
        self.seen = vec![Seen::default(); self.lowered.exprs.len()];
        self.whole_item();
        let exprs = (0..self.seen.len() as u32).map(ExprId);
        let is_path = exprs.map(|expr| self.path(expr).is_some()).collect();
        let Checker { lowered, meanings, reasoner, seen, locals, .. } = self;
        let locals = locals.into_iter().map(|local| local.map(|it| (it.term, it.ty))).collect();
        Trace { lowered, meanings, reasoner, seen, locals, is_path }
    }

    pub(super) fn note_type(&mut self, expr: ExprId, ty: &Term) {
        if let Some(seen) = self.seen.get_mut(expr.0 as usize) {
            seen.ty = Some(ty.clone());
            seen.context = self.context.clone();
        }
    }

    /// The first expected type is the one on the expression itself; later ones are on casts of it.
    pub(super) fn note_expected(&mut self, expr: ExprId, ty: &Term) {
        if let Some(seen) = self.seen.get_mut(expr.0 as usize) {
            seen.expected.get_or_insert_with(|| ty.clone());
        }
    }

    pub(super) fn note_ctor(&mut self, expr: ExprId, decl: Option<&Arc<CtorDecl>>) {
        if let Some(seen) = self.seen.get_mut(expr.0 as usize) {
            seen.ctor = decl.cloned();
        }
    }

    pub(super) fn note_callee(&mut self, head: ExprId, callee: &Callee) {
        match callee {
            _ if self.seen.is_empty() => {}
            Callee::Value(value) => self.note_type(head, &value.ty),
            Callee::Definition(global) | Callee::Data(global) => {
                self.note_type(head, &self.reasoner.items.type_of(*global));
            }
            Callee::Ctor(decl) => self.note_ctor(head, Some(decl)),
            _ => {}
        }
    }
}
