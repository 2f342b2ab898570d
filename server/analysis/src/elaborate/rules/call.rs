//! What is called: a value, a definition, a data type or a constructor.

use seam_core::{Base, Global, Node, Origin, Prim, Term};

use super::{Call, Target};
use crate::base::Reason;
use crate::elaborate::implicit::{Generic, Slots};
use crate::elaborate::names::Callee;
use crate::elaborate::{ALL_PARAMS, Checker, Mode, Typed};
use crate::front::hir::{Expr, ExprId};

impl Checker<'_> {
    /// `head a b …`, where the head is any expression and there may be no argument.
    pub(super) fn call(&mut self, expr: ExprId, mode: Mode) -> Typed {
        let (head, arguments) = self.lowered.spine(expr);
        let call = Call { head, arguments: &arguments };
        let callee = self.callee(head, mode);
        self.note_callee(head, &callee);
        match callee {
            Callee::Value(function) => {
                let mut target = Target::default();
                if let Expr::Local(local) = self.lowered[head] {
                    target.name = Some(self.lowered[local].name);
                    target.written_params = self.written_params.get(&local).copied().unwrap_or(0);
                }
                self.instantiate(function, call, target, false, mode)
            }
            Callee::Definition(global) => self.call_definition(global, call, mode),
            Callee::Data(data) => self.call_data(data, call),
            Callee::Ctor(decl) => self.call_ctor(&decl, call, mode),
            Callee::Unclassified(name) => self.unclassified(head, name, &arguments),
            Callee::Primitive(prim) => {
                let operands = arguments.iter().map(|it| self.infer(it.value).term);
                let operands = operands.collect();
                // The library's annotations are trusted.
                Typed::of_base(self.operation(expr, prim, operands), Base::EMPTY)
            }
        }
    }

    pub(in crate::elaborate) fn named(
        &self,
        at: ExprId,
        global: Global,
    ) -> (Typed, Target, Option<Prim>) {
        let mut target =
            Target { name: Some(global.name), global: Some(global), ..Target::default() };
        let Some(signature) = self.items.named_signature(global) else {
            let unknown = Term::unknown(Origin::Recursion(global.name));
            let mention = Term::untyped_mention(global, self.site(at));
            return (Typed::new(mention, unknown), target, None);
        };
        let mut result = &signature.ty;
        let mut demands = false;
        for _ in 0..signature.arity {
            let Node::Arrow { param, implicit, result: rest } = result.node() else { break };
            demands |= matches!(param.ty.node(), Node::Refine { .. } | Node::Global(_));
            target.arity += usize::from(!implicit);
            result = rest;
        }
        target.written_params = if signature.is_inferred { target.arity } else { ALL_PARAMS };
        // A primitive that stands alone would lose what its type demands and promises.
        let promises = !matches!(
            result.node(),
            Node::Var(_) | Node::Base(_) | Node::Unknown(_) | Node::Data { .. }
        );
        let ty = self.items.supposed(global).unwrap_or_else(|| signature.ty.clone());
        let function = Typed::new(Term::global(global), ty);
        (function, target, if promises || demands { None } else { signature.primitive })
    }

    /// Whether `expr` is a generic constant, or a generic function or constructor that lacks arguments.
    pub(in crate::elaborate) fn is_generic_function(&self, expr: ExprId) -> bool {
        let (head, arguments) = self.lowered.spine(expr);
        if let Some(decl) = self.declared_ctor(head) {
            return !decl.params.is_empty() && arguments.len() < decl.fields.len();
        }
        let global =
            self.path(head).and_then(|name| self.meanings[name.0 as usize].value?.global());
        global.map(|global| self.named(head, global)).is_some_and(|(function, target, _)| {
            is_generic(&function.ty) && (arguments.len() < target.arity || target.arity == 0)
        })
    }

    fn call_definition(&mut self, global: Global, call: Call, mode: Mode) -> Typed {
        let (function, target, primitive) = self.named(call.head, global);
        // A full call of a library function that only wraps a primitive becomes that primitive.
        let prim = match primitive {
            Some(prim) if call.arguments.len() >= target.arity => prim,
            _ => return self.instantiate(function, call, target, false, mode),
        };
        let own = Call { arguments: &call.arguments[..target.arity], ..call };
        let mode = if call.arguments.len() == target.arity { mode } else { Mode::Infer };
        let mut result = self.instantiate(function, own, target, true, mode);
        let passed = result.term.spine().1;
        if let Some(first) = passed.len().checked_sub(target.arity) {
            let operands = passed[first..].iter().copied().cloned().collect();
            result.term = self.operation(call.up_to(target.arity), prim, operands);
        }
        self.apply(result, call, target.arity, target)
    }

    fn call_data(&mut self, data: Global, call: Call) -> Typed {
        let (function, target, _) = self.named(call.head, data);
        let applied = self.apply(function, call, 0, Target { is_data: true, ..target });
        if call.arguments.len() != target.arity || !applied.ty.is_base(Base::Type) {
            return applied;
        }
        let args = applied.term.spine().1.into_iter().cloned().collect();
        Typed::new(Term::new(Node::Data { data, args }), applied.ty)
    }

    /// Solves the implicit arguments, if the function has any, and goes on with Typ-app.
    ///
    /// ```text
    /// Γ ⊢ f ⇒ <X> A -> B    Γ ⊢ a ⇐ A[X := T]
    /// ───────────────────────────────────────
    /// Γ ⊢ f a ⇒ B[X := T] ↝ f <T> a
    /// ```
    fn instantiate(
        &mut self,
        function: Typed,
        call: Call,
        target: Target,
        keeps_empty_types: bool,
        mode: Mode,
    ) -> Typed {
        if !is_generic(&function.ty) {
            return self.apply(function, call, 0, target);
        }
        let mut implicits = Vec::new();
        let mut ty = function.ty;
        while let Node::Arrow { param, implicit: true, result } = ty.clone().node() {
            implicits.push(param.clone());
            ty = result.clone();
        }
        let runs = Some((function.term.clone(), target.arity));
        let generic = Generic { implicits, ty, function: runs, erased: None, keeps_empty_types };
        let exprs: Vec<_> = call.arguments.iter().map(|argument| argument.value).collect();
        let expects = &|index, ty| target.expects(index, ty);
        let solved = self.solve(generic, Slots { exprs: &exprs, order: None, expects }, mode);
        let site = self.site(call.head);
        let mut term = function.term;
        for argument in solved.implicits {
            term = Term::implicit_app(term, argument, site);
        }
        let count = solved.arguments.len();
        for (argument, written) in solved.arguments.into_iter().zip(call.arguments) {
            let site = self.site(written.call);
            term = Term::new(Node::App { function: term, argument, implicit: false, site });
        }
        let result = self.bounded(call.up_to(count), Typed::new(term, solved.result));
        self.apply(result, call, count, Target { written_params: 0, ..target })
    }

    /// Each generic call can double the size of a type, so at some size the type becomes `?`.
    fn bounded(&mut self, expr: ExprId, found: Typed) -> Typed {
        if !self.reasoner.is_too_large(&found.ty) {
            return found;
        }
        self.coerce(expr, found, Term::unknown(Origin::Unsolved), Reason::TooLarge)
    }
}

pub(crate) fn is_generic(ty: &Term) -> bool {
    matches!(ty.node(), Node::Arrow { implicit: true, .. })
}
