//! What a name in an expression stands for.

use std::sync::Arc;

use seam_core::{Base, CtorDecl, Global, Name, Prim, Term};
use seam_syntax::is_capitalised;

use super::{Checker, Mode, Sight, Typed};
use crate::front::hir::{Expr, ExprId, NameId};
use crate::front::scope::Value;

/// What stands at the head of an application.
pub(super) enum Callee {
    Value(Typed),
    Definition(Global),
    Data(Global),
    Ctor(Arc<CtorDecl>),
    Unclassified(Name),
    Primitive(Prim),
}

impl Checker<'_> {
    /// The name that `expr` is, perhaps after that of a module.
    pub(super) fn path(&self, expr: ExprId) -> Option<NameId> {
        match self.lowered[expr] {
            Expr::Name(name) => Some(name),
            Expr::Field { value, qualified: Some(qualified), .. } => {
                let Expr::Name(first) = self.lowered[value] else { return None };
                let first = self.meanings[first.0 as usize];
                let is_module = first.module.is_some() || first.broken;
                let is_member = self.meanings[qualified.0 as usize].is_bound();
                if is_module && (is_member || first.value.is_none()) {
                    Some(qualified)
                } else {
                    None
                }
            }
            _ => None,
        }
    }

    pub(super) fn declared_ctor(&self, expr: ExprId) -> Option<Arc<CtorDecl>> {
        let name = self.path(expr)?;
        let item = self.meanings[name.0 as usize].ctor?;
        self.reasoner.items.data(item)?.ctor(self.lowered[name].name).cloned()
    }

    /// `toward` is what is wanted of the whole application.
    pub(super) fn callee(&mut self, expr: ExprId, mode: Mode) -> Callee {
        let Some(name) = self.path(expr) else {
            return Callee::Value(match self.lowered[expr] {
                Expr::Local(local) => match self.locals[local.0 as usize].clone() {
                    Some(typed) => typed,
                    None => self.not_yet_bound(expr, local),
                },
                Expr::Field { value, label, label_range, .. } => {
                    self.scoped(|this| this.field_access(expr, value, label, label_range))
                }
                _ => self.infer(expr),
            });
        };
        let meaning = self.meanings[name.0 as usize];
        let path = self.lowered[name];
        let may_be_data = self.dialect.has_unclassified_data && path.module.is_none();
        let mut wants_type =
            || self.expected_form(mode).0.is_some_and(|base| base.is_base(Base::Type));
        // A name may be both a type and a constructor.
        let value = match meaning.value {
            Some(_) if meaning.ctor.is_some() && !wants_type() => None,
            value => value,
        };
        match value {
            Some(Value::Definition(global)) => Callee::Definition(global),
            Some(Value::Data(global)) => Callee::Data(global),
            Some(Value::Base(base)) => Callee::Value(Typed::of_base(Term::base(base), Base::Type)),
            Some(Value::Primitive(prim)) => Callee::Primitive(prim),
            Some(Value::Word(word)) => Callee::Value(self.word(word)),
            // `sage_call` has dealt with it, unless its type is in error.
            Some(Value::Case(_)) => Callee::Value(Typed::error()),
            None if meaning.ctor.is_some() => match self.declared_ctor(expr) {
                Some(decl) => Callee::Ctor(decl),
                None if self.items.sight() != Sight::Whole => Callee::Unclassified(path.name),
                None => Callee::Value(Typed::error()),
            },
            None if meaning.broken => Callee::Value(Typed::error()),
            None if may_be_data && is_capitalised(&path.name) && !wants_type() => {
                Callee::Unclassified(path.name)
            }
            None => Callee::Value(self.unbound(expr, name)),
        }
    }
}
