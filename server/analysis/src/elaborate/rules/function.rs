//! Functions: their parameters, and what an expected type gives them.

use seam_core::{Base, Binder, Name, Node, Origin, Term};
use seam_logic::{Arguments, Fact, Role, empty_to_unknown};

use crate::base::Reason;
use crate::elaborate::{ALL_PARAMS, Checker, Expected, Mode, Typed};
use crate::front::hir::{Function, LocalId, Param};

pub(in crate::elaborate) struct Header {
    pub(in crate::elaborate) params: Vec<Binder>,
    /// How many of the first parameters are implicit.
    pub(in crate::elaborate) implicit: usize,
    /// Absent if it is to be inferred.
    pub(in crate::elaborate) result: Option<Expected>,
}

impl Header {
    fn wrap(&self, inner: Term, layer: fn(Binder, bool, Term) -> Node) -> Term {
        let params = self.params.iter().enumerate();
        params.rfold(inner, |inner, (index, param)| {
            Term::new(layer(param.clone(), index < self.implicit, inner))
        })
    }

    pub(in crate::elaborate) fn ty(&self, result: Term) -> Term {
        self.wrap(result, |param, implicit, result| Node::Arrow { param, implicit, result })
    }

    pub(in crate::elaborate) fn declared_type(&self) -> Term {
        self.ty(self.result.as_ref().map_or_else(Term::error, |result| result.ty.clone()))
    }

    pub(in crate::elaborate) fn function(&self, body: Typed) -> Typed {
        let lambda = |param, implicit, body| Node::Lambda { param, implicit, body };
        Typed::new(self.wrap(body.term, lambda), self.ty(body.ty))
    }
}

/// What is expected of a `fn` after the parameters so far.
struct Rest<'a> {
    ty: Option<Term>,
    /// The mode of its body if there is no type.
    mode: Mode<'a>,
    written_params: usize,
    is_provisional: bool,
}

impl Checker<'_> {
    /// The header of a `let`. Its parameters stay in the context.
    pub(in crate::elaborate) fn header(
        &mut self,
        function: &Function,
        name: Name,
        recursive: bool,
    ) -> Header {
        let mut params = Vec::with_capacity(function.generics.len() + function.params.len());
        for &generic in &function.generics {
            params.push(self.assume(generic, Term::base(Base::Type), Role::Generic));
        }
        params.extend(function.params.iter().map(|param| self.parameter(param, None)));
        let reason =
            if params.is_empty() { Reason::Annotation } else { Reason::Result(Some(name)) };
        let unknown = || Term::unknown(Origin::Recursion(name));
        // A result type is computed only where the body returns.
        self.is_in_body = true;
        let result = match function.result {
            Some(ty) => Some(self.annotation(ty, reason)),
            None if recursive => Some(Expected::new(unknown(), Reason::Recursion(name))),
            None => None,
        };
        Header { params, implicit: function.generics.len(), result }
    }

    /// The header of a local definition. A witness may give it only the arguments of real calls.
    pub(in crate::elaborate) fn local_header(
        &mut self,
        local: LocalId,
        function: &Function,
        recursive: bool,
    ) -> Header {
        let mut header = self.header(function, self.lowered[local].name, recursive);
        self.limit_witness_arguments(&header.params, Arguments::Passed);
        if let Some(result) = &mut header.result {
            result.written_params = 0;
        }
        let written = if function.result.is_some() { ALL_PARAMS } else { function.params.len() };
        if written > 0 {
            self.written_params.insert(local, written);
        }
        header
    }

    /// Says which values a witness may give these parameters.
    pub(in crate::elaborate) fn limit_witness_arguments(
        &mut self,
        params: &[Binder],
        arguments: Arguments,
    ) {
        if !self.dialect.holds_functions_to_types {
            params.iter().for_each(|param| self.reasoner.vars[param.var].arguments = arguments);
        }
    }

    pub(in crate::elaborate) fn function_body(
        &mut self,
        header: Header,
        function: &Function,
        mode: Mode,
    ) -> Typed {
        let body = self.tail(function.body, header.result.as_ref().map_or(mode, Mode::Check));
        if header.result.is_some() || header.params.is_empty() {
            return header.function(body);
        }
        // An eager cast computes an inferred result type before the body has run.
        let ty = self.reasoner.weaken_form_for(&self.context, &body.ty);
        if ty.is(&body.ty) {
            return header.function(body);
        }
        header.function(self.coerce(function.body, body, ty, Reason::Escape))
    }

    /// `domain` is what the expected function type says of the parameter.
    pub(in crate::elaborate) fn parameter(
        &mut self,
        param: &Param,
        domain: Option<&Term>,
    ) -> Binder {
        let name = self.lowered[param.local].name;
        let mut ty = match (param.ty, domain) {
            (Some(ty), _) => self.ty(ty),
            (None, Some(domain)) if !domain.is_unknown() => empty_to_unknown(domain),
            (None, _) => Term::unknown(Origin::Parameter(name)),
        };
        if self.dialect.unknown_is_omitted
            && ty.is_unknown()
            && let Some(domain) = domain
        {
            ty = empty_to_unknown(domain);
        }
        if param.ty.is_some() && !matches!(ty.node(), Node::Base(_)) {
            self.written_params.insert(param.local, ALL_PARAMS);
        }
        self.assume(param.local, ty, Role::Parameter)
    }

    fn note_domain(&mut self, param: &Binder, domain: &Term) {
        if !domain.has_empty_type() && !domain.same(&param.ty) {
            self.context.push(Fact::Within(param.var, domain.clone()));
        }
    }

    /// With nothing expected, an omitted parameter type is `?` and an omitted result is inferred.
    ///
    /// ```text
    /// Γ, x: A ⊢ e ⇐ B                            T ▷ A -> B    Γ, x: A ⊢ e ⇐ B
    /// ─────────────────────────────── Typ-abs    ─────────────────────────────
    /// Γ ⊢ fn (x: A) : B => e ⇒ A -> B            Γ ⊢ fn x => e ⇐ T
    /// ```
    pub(in crate::elaborate) fn abstraction(&mut self, function: &Function, mode: Mode) -> Typed {
        let mut rest = Rest { ty: None, mode, written_params: 0, is_provisional: false };
        if let Mode::Check(Expected { ty, written_params, is_provisional, .. }) = mode {
            rest = Rest {
                ty: Some(ty.clone()),
                mode: Mode::Infer,
                written_params: *written_params,
                is_provisional: *is_provisional,
            };
        }
        let params = function.params.iter().map(|param| self.next_parameter(param, &mut rest));
        let params: Vec<_> = params.collect();

        // Only a written type promises that the function takes all the values of its parameters.
        if rest.written_params < params.len() || rest.ty.is_none() {
            self.limit_witness_arguments(&params, Arguments::Passed);
        } else if matches!(mode, Mode::Check(Expected { reason: Reason::Argument(_), .. })) {
            self.limit_witness_arguments(&params, Arguments::AnyIfCalled);
        }
        let result = match (function.result, rest.ty, mode) {
            (Some(ty), ..) => Some(self.annotation(ty, Reason::Result(None))),
            (None, Some(ty), Mode::Check(whole)) => {
                let written_params = rest.written_params.saturating_sub(params.len());
                Some(Expected { ty, reason: Reason::Result(None), written_params, ..*whole })
            }
            _ => None,
        };
        self.function_body(Header { params, implicit: 0, result }, function, rest.mode)
    }

    /// Binds a parameter of a `fn`, and takes one off the expected type.
    fn next_parameter(&mut self, param: &Param, rest: &mut Rest) -> Binder {
        let form = rest.ty.take().map(|ty| self.unrefine(&ty));
        match form.as_ref().map(|form| (form, form.node())) {
            Some((_, Node::Arrow { param: domain, result, .. })) => {
                let binder = self.parameter(param, Some(&domain.ty));
                if !rest.is_provisional {
                    self.note_domain(&binder, &domain.ty);
                }
                rest.ty = Some(self.result_for(param, &binder, domain, result));
                return binder;
            }
            // ? ▷ ? -> ?
            Some((unknown, Node::Unknown(_) | Node::Error)) => {
                rest.ty = Some(unknown.clone());
                rest.written_params = 0;
                return self.parameter_within(param, unknown);
            }
            Some((form, _)) if self.reasoner.is_unknown_form(form) => {
                rest.mode = Mode::InferUnderUnknown
            }
            _ => {}
        }
        match rest.mode {
            Mode::InferUnderUnknown => self.parameter_within(param, &Term::dynamic()),
            _ => self.parameter(param, None),
        }
    }

    fn parameter_within(&mut self, param: &Param, domain: &Term) -> Binder {
        let binder = self.parameter(param, Some(domain));
        self.note_domain(&binder, domain);
        binder
    }

    /// The result that an expected function type wants, in terms of the function's own parameter.
    fn result_for(&mut self, param: &Param, own: &Binder, domain: &Binder, result: &Term) -> Term {
        let mut argument = Term::var(own.var);
        if let Some(annotation) = param.ty
            && result.mentions(domain.var)
        {
            let found = Typed::new(argument, own.ty.clone());
            argument =
                self.view(annotation, found, &empty_to_unknown(&domain.ty), Reason::Annotation);
        }
        result.instantiate(domain.var, &argument)
    }
}
