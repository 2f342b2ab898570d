//! Applications. A bare name counts as one with no arguments.

use rustc_hash::FxHashSet;
use seam_core::{Base, Global, Name, Node, Origin, Prim, Printer, Term};

use super::implicit::{Generic, Slots};
use super::names::Callee;
use super::{Checker, Expected, Surroundings, Toward, Typed, Written};
use crate::diagnostic::{Place, counted};
use crate::globals::untyped_mention;
use crate::hir::{Argument, Expr, ExprId, LocalId};
use crate::{Code, Reason};

/// What is known of the function in a call.
#[derive(Clone, Copy, Default)]
pub(super) struct Target {
    name: Option<Name>,
    global: Option<Global>,
    /// The explicit parameters in its header. Nothing runs before it has them all.
    arity: usize,
    /// How many of its first parameters have types that are written, and not inferred.
    written_params: usize,
    /// It is a data type, whose arguments are used one by one and so know nothing of each other.
    is_data: bool,
}

impl Target {
    fn expects(&self, index: usize, ty: Term) -> Expected {
        let global = self.global.filter(|_| index < self.arity);
        let source = global.map(|global| Place::Parameter(global, index));
        let written_params = if index < self.written_params { usize::MAX } else { 0 };
        Expected { source, written_params, ..Expected::new(ty, Reason::Argument(self.name)) }
    }
}

/// A call that has been checked up to some argument.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub(super) head: ExprId,
    pub(super) arguments: &'a [Argument],
}

impl Call<'_> {
    /// The expression that applies the head to its first `count` arguments.
    pub(super) fn up_to(&self, count: usize) -> ExprId {
        count.checked_sub(1).map_or(self.head, |last| self.arguments[last].call)
    }
}

impl Checker<'_> {
    pub(super) fn call(&mut self, expr: ExprId, toward: Toward) -> Typed {
        let (head, arguments) = self.lowered.spine(expr);
        let call = Call { head, arguments: &arguments };
        if let Some(typed) = self.is_sage.then(|| self.sage_call(call)).flatten() {
            return typed;
        }
        let callee = self.callee(head, toward);
        self.note_callee(head, &callee);
        match callee {
            Callee::Value(function) => {
                let mut target = Target::default();
                if let Expr::Local(local) = self.lowered[head] {
                    target.name = Some(self.lowered[local].name);
                    target.written_params = self.written_params.get(&local).copied().unwrap_or(0);
                }
                self.invoke(function, call, target, false, toward)
            }
            Callee::Definition(global) => self.call_definition(global, call, toward),
            Callee::Data(data) => self.call_data(data, call),
            Callee::Ctor(decl) => self.call_ctor(&decl, call, toward),
            Callee::Unclassified(name) => self.unclassified(head, name, &arguments),
            Callee::Primitive(prim) => {
                let operands =
                    arguments.iter().map(|it| self.infer(it.value, Toward::Nothing).term);
                let operands = operands.collect();
                // The library's annotations are trusted.
                Typed::of_base(self.operation(expr, prim, operands), Base::Vacant)
            }
        }
    }

    /// Most expressions are a local that takes no implicit arguments, and need none of the above.
    pub(super) fn plain_local(&self, local: LocalId) -> Option<Typed> {
        self.locals[local.0 as usize]
            .as_ref()
            .filter(|it| !self.is_sage && !is_generic(&it.ty))
            .cloned()
    }

    pub(super) fn named(&self, at: ExprId, global: Global) -> (Typed, Target, Option<Prim>) {
        let mut target =
            Target { name: Some(global.name), global: Some(global), ..Target::default() };
        let Some(signature) = self.types.globals.named_signature(global) else {
            let unknown = Term::unknown(Origin::Recursion(global.name));
            return (Typed::new(untyped_mention(global, self.site(at)), unknown), target, None);
        };
        let (mut result, mut demands) = (&signature.ty, false);
        for _ in 0..signature.arity {
            let Node::Arrow { param, implicit, result: rest } = result.node() else { break };
            demands |= matches!(param.ty.node(), Node::Refine { .. } | Node::Global(_));
            target.arity += usize::from(!implicit);
            result = rest;
        }
        target.written_params = if signature.is_inferred { target.arity } else { usize::MAX };
        // A primitive that stands alone would lose what its type demands and promises.
        let promises = !matches!(
            result.node(),
            Node::Var(_) | Node::Base(_) | Node::Unknown(_) | Node::Data { .. }
        );
        let ty = self.types.globals.supposed(global).unwrap_or_else(|| signature.ty.clone());
        let function = Typed::new(Term::global(global), ty);
        (function, target, signature.primitive.filter(|_| !promises && !demands))
    }

    /// Whether `expr` is a generic constant, or a generic function or constructor that lacks arguments.
    pub(super) fn is_generic_function(&self, expr: ExprId) -> bool {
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

    fn call_definition(&mut self, global: Global, call: Call, toward: Toward) -> Typed {
        let (function, target, primitive) = self.named(call.head, global);
        let Some(prim) = primitive.filter(|_| call.arguments.len() >= target.arity) else {
            return self.invoke(function, call, target, false, toward);
        };
        let own = Call { arguments: &call.arguments[..target.arity], ..call };
        let toward = if call.arguments.len() == target.arity { toward } else { Toward::Nothing };
        let mut result = self.invoke(function, own, target, true, toward);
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

    fn invoke(
        &mut self,
        function: Typed,
        call: Call,
        target: Target,
        keeps_vacancies: bool,
        toward: Toward,
    ) -> Typed {
        if !is_generic(&function.ty) {
            return self.apply(function, call, 0, target);
        }
        let (mut implicits, mut ty) = (Vec::new(), function.ty);
        while let Node::Arrow { param, implicit: true, result } = ty.clone().node() {
            implicits.push(param.clone());
            ty = result.clone();
        }
        let generic = Generic { implicits, ty, erased: None, keeps_vacancies };
        let exprs: Vec<_> = call.arguments.iter().map(|argument| argument.value).collect();
        let expects = &|index, ty| target.expects(index, ty);
        let solved = self.solve(generic, Slots { exprs: &exprs, order: None, expects }, toward);
        let site = self.site(call.head);
        let mut term = solved.implicits.into_iter().fold(function.term, |function, argument| {
            Term::new(Node::App { function, argument, implicit: true, site })
        });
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
        let most = self.types.limits.type_nodes;
        let mut seen = FxHashSet::default();
        if found.ty.size() as usize > most {
            found.ty.walk(&mut |part| seen.len() <= most && seen.insert(part.address()));
        }
        if seen.len() <= most {
            return found;
        }
        let unknown = Expected::new(Term::unknown(Origin::Unsolved), Reason::TooLarge);
        Typed::new(self.coerce(expr, found, &unknown, Written::Not), unknown.ty)
    }

    /// Applies `function`, which has had the first `done` arguments, to the others.
    pub(super) fn apply(
        &mut self,
        mut function: Typed,
        call: Call,
        done: usize,
        target: Target,
    ) -> Typed {
        for (index, written) in call.arguments.iter().enumerate().skip(done) {
            let mut base = self.base(&function.ty);
            if self.is_sage && self.is_datatype(&base) {
                return self.call_data_value(function, &base, call, index);
            }
            let mut expected = target.expects(index, Term::error());
            if !base.has_error() && (self.is_vague(&base) || base.is_base(Base::Vacant)) {
                let unknown = if base.is_unknown() { base } else { Term::dynamic() };
                base = Term::arrow(unknown.clone(), unknown);
                let callable = Expected::new(base.clone(), Reason::Called);
                let term = self.coerce(call.up_to(index), function, &callable, Written::Not);
                function = Typed::new(term, callable.ty);
                expected = Expected::new(Term::error(), Reason::UnknownArgument);
            }
            let Node::Arrow { param, result, .. } = base.node() else {
                if !base.has_error() && !function.term.has_error() {
                    self.not_a_function(call, index, &function.ty, target);
                }
                self.check(written.value, &expected);
                function = Typed::error();
                continue;
            };
            if index >= target.arity || index == done {
                self.evaluated_function(&function.term, index < target.arity);
            }
            expected.ty = param.ty.clone();
            let is_index = target.is_data && !param.ty.is_base(Base::Type);
            let surroundings = match self.surroundings {
                Surroundings::Type if is_index => Surroundings::Condition,
                other => other,
            };
            let argument = self.within(surroundings, |this| this.check(written.value, &expected));
            let ty = match result.mentions(param.var) {
                true => result.instantiate(param.var, &self.in_types(&argument)),
                false => result.clone(),
            };
            if index + 1 < call.arguments.len().min(target.arity) && !target.is_data {
                self.evaluated(&argument);
            }
            let site = self.site(written.call);
            let node = Node::App { function: function.term, argument, implicit: false, site };
            function = Typed::new(Term::new(node), ty);
        }
        function
    }

    /// Of a call that still lacks arguments, only those that it has are evaluated.
    fn evaluated_function(&mut self, function: &Term, is_partial: bool) {
        match is_partial {
            true => function.spine().1.into_iter().for_each(|argument| self.evaluated(argument)),
            false => self.evaluated(function),
        }
    }

    fn not_a_function(&mut self, call: Call, index: usize, ty: &Term, target: Target) {
        let ty = Printer::new().print(ty);
        let message = format!("this has type `{ty}`, so it cannot be called");
        let mut finding = self.finding(Code::NotAFunction, call.up_to(index), message);
        let next = &self.lowered[call.arguments[index].value];
        if let (Some(name), 1..) = (target.name, index) {
            let (takes, given) = (counted(index, "argument"), call.arguments.len());
            finding = finding.help(format!("`{name}` takes {takes}, but it is given {given}"));
        } else if matches!(next, Expr::Name(_) | Expr::Local(_) | Expr::Lit(_)) {
            finding = finding.help("is an operator, a comma or a `;` missing after it?");
        }
        self.findings.push(finding);
    }
}

fn is_generic(ty: &Term) -> bool {
    matches!(ty.node(), Node::Arrow { implicit: true, .. })
}
