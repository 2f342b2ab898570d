//! `let rec`.

use seam_core::{Base, Binder, Builtin, Lit, Name, Node, Prim, Term};
use seam_logic::{Fact, Role};

use crate::elaborate::{Checker, Mode, Typed};
use crate::front::hir::{Expr, ExprId, Function, LocalId};

impl Checker<'_> {
    /// Only a function can mention itself, so any other recursive value is put behind one. The
    /// run time knows that thunk by its parameter's `id`, 0, and computes its result once.
    ///
    /// ```text
    /// Γ, f: A ⊢ a ⇐ A    Γ, f: A = a ⊢ e ⇔ B
    /// ───────────────────────────────────────────────────────────
    /// Γ ⊢ let rec f : A = a in e ⇔ B[f := let rec f : A = a in f]
    /// ```
    pub(in crate::elaborate) fn recursive_binding(
        &mut self,
        local: LocalId,
        function: &Function,
        body: ExprId,
        mode: Mode,
    ) -> Typed {
        let name = self.lowered[local].name;
        let var = self.reasoner.vars.add(name, Term::error(), Role::Bound);
        self.context.push(Fact::Defined(var));
        let outer = self.context.clone();
        let header = self.local_header(local, function, true);
        let ty = header.declared_type();
        let is_function = !header.params.is_empty() || self.is_plain_lambda(function.body, &ty);
        let unit = Binder::unused(Term::base(Base::Unit));
        let (itself, own_type) = if is_function {
            (Term::var(var), ty.clone())
        } else {
            let forced = Term::app(Term::var(var), Term::lit(Lit::Unit));
            (forced, Term::arrow(unit.ty.clone(), ty.clone()))
        };
        self.reasoner.vars[var].ty = own_type;
        self.locals[local.0 as usize] = Some(Typed::new(itself.clone(), ty.clone()));
        let mut value = self.function_body(header, function, Mode::Infer).term;
        self.context = outer;
        if self.dialect.unfolds_types_on_demand {
            value = self.guard_recursive_type(&value, &ty);
        }
        if !is_function {
            value = value.replace(&mut |part| match part.node() {
                _ if part.is(&itself) => Some(self.cycle(function.body, name)),
                Node::Lambda { .. } | Node::Arrow { .. } | Node::Refine { .. } => {
                    Some(part.clone())
                }
                _ if part.mentions(var) => None,
                _ => Some(part.clone()),
            });
            value = Term::new(Node::Lambda { param: unit, implicit: false, body: value });
        }
        self.reasoner.vars[var].value = Some(value.clone());
        let found = if is_function {
            self.tail(body, mode)
        } else {
            self.bind_in(local, Typed::new(itself, ty), body, mode)
        };
        let binder = self.reasoner.vars.binder(var);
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
        let takes_type = |param: &crate::front::hir::Param| match rest.clone().node() {
            Node::Arrow { result, .. } => {
                rest = result.clone();
                param.ty.is_none()
            }
            _ => false,
        };
        function.result.is_none() && function.params.iter().all(takes_type)
    }
}
