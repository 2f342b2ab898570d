//! `let`, `let rec` and `a; b`.

use seam_core::{Base, Binder, Builtin, Lit, Name, Node, Prim, Term, Var};

use super::{Checker, Expected, Toward, Typed, Written};
use crate::Reason;
use crate::context::{Fact, Role};
use crate::hir::{Expr, ExprId, Function, LocalId};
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

    fn bind_in(&mut self, local: LocalId, value: Typed, body: ExprId, toward: Toward) -> Typed {
        let var = self.bind(local, settle(&value.ty), Role::Bound);
        self.types.vars[var].value = Some(value.term.clone());
        self.context.push(Fact::Defined(var));
        let found = self.tail(body, toward);
        let Typed { term, ty } = self.leave(body, found, var, &value.term);
        let binder = self.types.vars.binder(var);
        Typed::new(Term::new(Node::Let { binder, value: value.term, body: term }), ty)
    }

    /// Gives the body of a `let` a type that does not mention its variable.
    fn leave(&mut self, body: ExprId, found: Typed, var: Var, value: &Term) -> Typed {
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

    /// Only a function can mention itself, so any other recursive value is put behind one.
    pub(super) fn recursive_binding(
        &mut self,
        local: LocalId,
        function: &Function,
        body: ExprId,
        toward: Toward,
    ) -> Typed {
        let name = self.lowered[local].name;
        let var = self.types.vars.add(name, Term::error(), Role::Bound);
        self.context.push(Fact::Defined(var));
        let outer = self.context.clone();
        let header = self.local_header(local, function, true);
        let ty = header.declared_type();
        let is_function = !header.params.is_empty() || self.is_plain_lambda(function.body, &ty);
        let unit = Binder { var: Var::new(0, "_"), ty: Term::base(Base::Unit) };
        let (itself, own_type) = match is_function {
            true => (Term::var(var), ty.clone()),
            false => {
                let forced = Term::app(Term::var(var), Term::lit(Lit::Unit));
                (forced, Term::arrow(unit.ty.clone(), ty.clone()))
            }
        };
        self.types.vars[var].ty = own_type;
        self.locals[local.0 as usize] = Some(Typed::new(itself.clone(), ty.clone()));
        let mut value = self.function_body(header, function, Toward::Nothing).term;
        self.context = outer;
        if self.is_sage {
            value = self.guard_recursive_type(&value, &ty);
        }
        if !is_function {
            value = value.replace(&mut |part| match part.node() {
                _ if part.is(&itself) => Some(self.cycle(function.body, name)),
                Node::Lambda { .. } | Node::Arrow { .. } | Node::Refine { .. } => {
                    Some(part.clone())
                }
                _ => (!part.mentions(var)).then(|| part.clone()),
            });
            value = Term::new(Node::Lambda { param: unit, implicit: false, body: value });
        }
        self.types.vars[var].value = Some(value.clone());
        let found = match is_function {
            true => self.tail(body, toward),
            false => self.bind_in(local, Typed::new(itself, ty), body, toward),
        };
        let binder = self.types.vars.binder(var);
        let around =
            |body| Term::new(Node::LetRec { binder: binder.clone(), value: value.clone(), body });
        let Typed { term, ty } = self.leave(body, found, var, &around(Term::var(var)));
        Typed::new(around(term), ty)
    }

    /// What a value gives when it is used while it is being computed.
    fn cycle(&self, at: ExprId, name: Name) -> Term {
        self.operation(at, Prim::Builtin(Builtin::Cycle), vec![Term::string(&name)])
    }

    /// Whether `expr` is a `fn` that takes all its types from `ty`, and so needs no cast.
    fn is_plain_lambda(&mut self, expr: ExprId, ty: &Term) -> bool {
        let Expr::Fn(function) = &self.lowered[expr] else { return false };
        let mut rest = ty.clone();
        let takes_type = |param: &crate::hir::Param| match rest.clone().node() {
            Node::Arrow { result, .. } => {
                rest = result.clone();
                param.ty.is_none()
            }
            _ => false,
        };
        function.result.is_none() && function.params.iter().all(takes_type)
    }
}
