//! The forms that only Sage has.

use seam_core::Name;
use seam_syntax::TextRange;
use seam_syntax::ast::{self, AstNode, BinaryOp, Binding, Unknown};

use super::Lowering;
use crate::front::hir::{Expr, ExprId, Function, Param, Path};

impl Lowering {
    /// From here on `name` means the item itself, and not a namesake above it.
    pub(super) fn see_itself(&mut self, name: Option<ast::Name>) {
        let (Some(name), true) = (name, self.is_sage) else { return };
        let path = Path { module: None, name: Name::from(name.text()) };
        self.name_ids.remove(&path);
        self.out.own_name = Some(self.path(path));
    }

    /// A type whose omission stands for `?`.
    pub(super) fn or_dynamic(&mut self, ty: Option<ast::Expr>, at: TextRange) -> ExprId {
        match ty {
            Some(ty) => self.expr(&ty),
            None => self.add(Expr::Unknown(Unknown::Any), at),
        }
    }

    /// `rec f ps => e` is `let rec f ps = e in f`.
    pub(super) fn recursive_term(&mut self, written: &ast::RecExpr) -> Expr {
        let local = self.declare_name(written.name());
        let function = self.function(written, Some(local));
        let uses = &mut self.out.locals[local.0 as usize].uses;
        let recursive = std::mem::replace(uses, 1) > 0;
        let body = self.add(Expr::Local(local), written.range());
        Expr::Let { local, recursive, function, body }
    }

    /// `hypotheses :- S <: T` is a function from the hypotheses to `S × T`. One with a value is
    /// a `let`.
    pub(super) fn assumption(&mut self, item: &ast::AssumeItem) -> ExprId {
        let range = item.range();
        let lower = |hypothesis: ast::Hypothesis| {
            let ty = self.optional(hypothesis.ty(), hypothesis.range());
            let value = hypothesis.value().map(|value| self.expr(&value));
            let local = self.bind_name(hypothesis.name());
            // It may be there only for what its type says.
            self.out.locals[local.0 as usize].uses += 1;
            (local, ty, value)
        };
        let hypotheses: Vec<_> = item.hypotheses().map(lower).collect();
        let [from, to] = [item.subtype(), item.supertype()].map(|ty| self.optional(ty, range));
        let claim = self.add(Expr::Binary(BinaryOp::Pair, from, to), range);
        hypotheses.into_iter().rfold(claim, |body, (local, ty, value)| {
            let function = |params, result, body| {
                Box::new(Function { generics: Vec::new(), params, result, body })
            };
            let expr = match value {
                Some(value) => {
                    let function = function(Vec::new(), Some(ty), value);
                    Expr::Let { local, recursive: false, function, body }
                }
                None => {
                    let param = Param { local, ty: Some(ty), dependent: false };
                    Expr::Fn(function(vec![param], None, body))
                }
            };
            self.add(expr, range)
        })
    }
}
