//! `let` and `a; b`.

use seam_core::{Binder, Node, Term, Var};

use super::{Checker, Expected, Toward, Typed, Written};
use crate::Reason;
use crate::context::{Fact, Role};
use crate::hir::{ExprId, Function, LocalId};
use crate::types::settle;

impl Checker<'_> {
    pub(super) fn sequence(&mut self, first: ExprId, rest: ExprId, toward: Toward) -> Typed {
        let first = self.infer(first, Toward::Nothing);
        self.evaluated(&first.term);
        let rest = self.tail(rest, toward);
        let binder = Binder { var: Var::new(0, "_"), ty: settle(&first.ty) };
        Typed::new(Term::new(Node::Let { binder, value: first.term, body: rest.term }), rest.ty)
    }

    pub(super) fn binding(
        &mut self,
        local: LocalId,
        function: &Function,
        body: ExprId,
        toward: Toward,
    ) -> Typed {
        let value = self.scoped(|this| {
            let header = this.local_header(local, function, false);
            this.function_body(header, function, Toward::Nothing)
        });
        self.bind_in(local, value, body, toward)
    }

    pub(super) fn bind_in(
        &mut self,
        local: LocalId,
        value: Typed,
        body: ExprId,
        toward: Toward,
    ) -> Typed {
        let var = self.bind(local, settle(&value.ty), Role::Bound);
        self.types.vars[var].value = Some(value.term.clone());
        self.context.push(Fact::Defined(var));
        let found = self.tail(body, toward);
        let Typed { term, ty } = self.leave(body, found, var, &value.term);
        let binder = self.types.vars.binder(var);
        Typed::new(Term::new(Node::Let { binder, value: value.term, body: term }), ty)
    }

    /// Gives the body of a `let` a type that does not mention its variable.
    pub(super) fn leave(&mut self, body: ExprId, found: Typed, var: Var, value: &Term) -> Typed {
        if !found.ty.mentions(var) {
            return found;
        }
        if found.ty.size().saturating_add(value.size()) <= self.types.limits.type_with_values {
            return Typed::new(found.term, found.ty.instantiate(var, &value.again()));
        }
        let ty = self.types.forget(&self.context, &found.ty, &[var]);
        let expected = Expected::new(ty, Reason::Escape);
        Typed::new(self.coerce(body, found, &expected, Written::Not), expected.ty)
    }
}
