//! Functions: their parameters, and what an expected type gives them.

use seam_core::{Base, Binder, Name, Node, Origin, Term};

use super::{Checker, Expected, Toward, Typed, Written};
use crate::Reason;
use crate::context::{Arguments, Fact, Role};
use crate::hir::{Function, LocalId, Param};
use crate::types::settle;

pub(super) struct Header {
    pub(super) params: Vec<Binder>,
    /// How many of the first parameters are implicit.
    pub(super) implicit: usize,
    /// Absent if it is to be inferred.
    pub(super) result: Option<Expected>,
}

impl Header {
    fn wrap(&self, inner: Term, layer: fn(Binder, bool, Term) -> Node) -> Term {
        let params = self.params.iter().enumerate();
        params.rfold(inner, |inner, (index, param)| {
            Term::new(layer(param.clone(), index < self.implicit, inner))
        })
    }

    pub(super) fn ty(&self, result: Term) -> Term {
        self.wrap(result, |param, implicit, result| Node::Arrow { param, implicit, result })
    }

    pub(super) fn declared_type(&self) -> Term {
        self.ty(self.result.as_ref().map_or_else(Term::error, |result| result.ty.clone()))
    }

    pub(super) fn function(&self, body: Typed) -> Typed {
        let lambda = |param, implicit, body| Node::Lambda { param, implicit, body };
        Typed::new(self.wrap(body.term, lambda), self.ty(body.ty))
    }
}

impl Checker<'_> {
    /// The header of a `let`. Its parameters stay in the context.
    pub(super) fn header(&mut self, function: &Function, name: Name, recursive: bool) -> Header {
        let mut params = Vec::with_capacity(function.generics.len() + function.params.len());
        for &generic in &function.generics {
            let var = self.bind(generic, Term::base(Base::Type), Role::Generic);
            self.context.push(Fact::Parameter(var));
            params.push(self.types.vars.binder(var));
        }
        params.extend(function.params.iter().map(|param| self.parameter(param, None)));
        let reason =
            if params.is_empty() { Reason::Annotation } else { Reason::Result(Some(name)) };
        let unknown = || Term::unknown(Origin::Recursion(name));
        // A result type is computed only where the body returns.
        self.is_in_body = true;
        let result = match function.result {
            Some(ty) => Some(self.annotation(ty, reason)),
            None => recursive.then(|| Expected::new(unknown(), Reason::Recursion(name))),
        };
        Header { params, implicit: function.generics.len(), result }
    }

    /// The header of a local definition. Whatever its types allow, it gets what evaluation passes.
    pub(super) fn local_header(
        &mut self,
        local: LocalId,
        function: &Function,
        recursive: bool,
    ) -> Header {
        let mut header = self.header(function, self.lowered[local].name, recursive);
        self.restrict(&header.params, Arguments::Passed);
        header.result.iter_mut().for_each(|result| result.written_params = 0);
        let written = if function.result.is_some() { usize::MAX } else { function.params.len() };
        if written > 0 {
            self.written_params.insert(local, written);
        }
        header
    }

    /// Sage holds every function to its type.
    pub(super) fn restrict(&mut self, params: &[Binder], arguments: Arguments) {
        if !self.is_sage {
            params.iter().for_each(|param| self.types.vars[param.var].arguments = arguments);
        }
    }

    pub(super) fn function_body(
        &mut self,
        header: Header,
        function: &Function,
        toward: Toward,
    ) -> Typed {
        let body = self.tail(function.body, header.result.as_ref().map_or(toward, Toward::Type));
        if header.result.is_some() || header.params.is_empty() {
            return header.function(body);
        }
        // An eager cast computes an inferred result type before the body has run.
        let ty = self.types.detach_form(&self.context, &body.ty);
        if ty.is(&body.ty) {
            return header.function(body);
        }
        let expected = Expected::new(ty, Reason::Escape);
        let term = self.coerce(function.body, body, &expected, Written::Not);
        header.function(Typed::new(term, expected.ty))
    }

    /// `domain` is what the expected function type says of the parameter.
    pub(super) fn parameter(&mut self, param: &Param, domain: Option<&Term>) -> Binder {
        let name = self.lowered[param.local].name;
        let ty = match (param.ty, domain) {
            (Some(ty), _) => self.ty(ty),
            (None, Some(domain)) if !domain.is_unknown() => settle(domain),
            (None, _) => Term::unknown(Origin::Parameter(name)),
        };
        // Sage does not tell `x` from `(x:Dynamic)`.
        let ty = domain.filter(|_| self.is_sage && ty.is_unknown()).map_or(ty, settle);
        if param.ty.is_some() && !matches!(ty.node(), Node::Base(_)) {
            self.written_params.insert(param.local, usize::MAX);
        }
        let var = self.bind(param.local, ty, Role::Parameter);
        self.context.push(Fact::Parameter(var));
        self.types.vars.binder(var)
    }

    fn note_domain(&mut self, param: &Binder, domain: &Term) {
        if !domain.has_vacant() && !domain.same(&param.ty) {
            self.context.push(Fact::Within(param.var, domain.clone()));
        }
    }

    pub(super) fn lambda(&mut self, function: &Function, toward: Toward) -> Typed {
        let (mut rest, mut loose) = match toward {
            Toward::Type(expected) => (Some(expected.ty.clone()), Toward::Nothing),
            _ => (None, toward),
        };
        let is_provisional = matches!(toward, Toward::Type(expected) if expected.is_provisional);
        let mut written = match toward {
            Toward::Type(expected) => expected.written_params,
            _ => 0,
        };
        let mut params = Vec::with_capacity(function.params.len());
        for param in &function.params {
            let base = rest.take().map(|rest| self.base(&rest));
            params.push(match base.as_ref().map(|base| (base, base.node())) {
                Some((_, Node::Arrow { param: domain, result, .. })) => {
                    let binder = self.parameter(param, Some(&domain.ty));
                    if !is_provisional {
                        self.note_domain(&binder, &domain.ty);
                    }
                    rest = Some(self.result_for(param, &binder, domain, result));
                    binder
                }
                Some((unknown, Node::Unknown(_) | Node::Error)) => {
                    rest = Some(unknown.clone());
                    written = 0;
                    let binder = self.parameter(param, Some(unknown));
                    self.note_domain(&binder, unknown);
                    binder
                }
                other => {
                    if other.is_some_and(|(base, _)| self.is_vague(base)) {
                        loose = Toward::Anything;
                    }
                    let unknown = matches!(loose, Toward::Anything).then(Term::dynamic);
                    let binder = self.parameter(param, unknown.as_ref());
                    unknown.iter().for_each(|unknown| self.note_domain(&binder, unknown));
                    binder
                }
            });
        }
        if written < params.len() || rest.is_none() {
            self.restrict(&params, Arguments::Passed);
        } else if matches!(toward, Toward::Type(Expected { reason: Reason::Argument(_), .. })) {
            self.restrict(&params, Arguments::AnyIfCalled);
        }
        let result = match (function.result, rest, toward) {
            (Some(ty), ..) => Some(self.annotation(ty, Reason::Result(None))),
            (None, Some(ty), Toward::Type(whole)) => {
                let written_params = written.saturating_sub(params.len());
                Some(Expected { ty, reason: Reason::Result(None), written_params, ..*whole })
            }
            _ => None,
        };
        self.function_body(Header { params, implicit: 0, result }, function, loose)
    }

    /// The result that an expected function type wants, in terms of the function's own parameter.
    fn result_for(&mut self, param: &Param, own: &Binder, domain: &Binder, result: &Term) -> Term {
        let mut argument = Term::var(own.var);
        if let Some(annotation) = param.ty.filter(|_| result.mentions(domain.var)) {
            let found = Typed::new(argument, own.ty.clone());
            argument = self.view(annotation, found, &settle(&domain.ty), Reason::Annotation);
        }
        result.instantiate(domain.var, &argument)
    }
}
