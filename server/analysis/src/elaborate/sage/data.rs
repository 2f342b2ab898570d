//! Sage's datatypes: Seam's data, which can also be used as the functions that Sage encodes them as.

use std::sync::Arc;

use seam_core::{Arm, Base, Binder, CtorDecl, Global, Lit, Name, Node, Pattern, Site, Term, Var};
use seam_logic::Role;

use crate::base::{Place, Reason};
use crate::elaborate::rules::{Call, Header, arrows};
use crate::elaborate::{Checker, Expected, Typed, Written};
use crate::front::hir::ExprId;

/// A datatype at given arguments.
pub(in crate::elaborate) struct Datatype {
    pub(super) args: Vec<Term>,
    pub(super) ctors: Vec<Arc<CtorDecl>>,
}

pub(super) fn lambda(param: Binder, body: Term) -> Term {
    Term::new(Node::Lambda { param, implicit: false, body })
}

fn function(params: &[Binder], body: Typed) -> Typed {
    Header { params: params.to_vec(), implicit: 0, result: None }.function(body)
}

fn variables(binders: &[Binder]) -> Vec<Term> {
    binders.iter().map(|binder| Term::var(binder.var)).collect()
}

fn unit_binder() -> Binder {
    Binder::unused(Term::base(Base::Unit))
}

/// `body`, after the terms of the bindings have been evaluated in order.
pub(super) fn after(bindings: Vec<(Binder, Term)>, body: Term) -> Term {
    let bind = |body, (binder, value)| Term::new(Node::Let { binder, value, body });
    bindings.into_iter().rfold(body, bind)
}

/// The type of the function that handles a constructor with these fields.
pub(super) fn handler_type(fields: &[Binder], result: &Term) -> Term {
    match fields {
        [] => arrows(&[unit_binder()], result.clone()),
        _ => arrows(fields, result.clone()),
    }
}

pub(super) fn call_handler(handler: Term, fields: &[Binder]) -> Term {
    match fields {
        [] => Term::app(handler, Term::lit(Lit::Unit)),
        _ => variables(fields).into_iter().fold(handler, Term::app),
    }
}

/// The arguments of a function whose body is built in place.
struct Passed {
    /// For each parameter, a term that may be evaluated again.
    values: Vec<Term>,
    /// The arguments that are written.
    given: Vec<(Binder, Term)>,
    /// The parameters for which none is.
    lacking: Vec<Binder>,
}

impl Checker<'_> {
    pub(in crate::elaborate) fn datatype(&mut self, ty: &Term) -> Option<Datatype> {
        let form = self.unrefine(ty);
        let Node::Data { data, args } = form.node() else { return None };
        if !self.db.item(data.id).dialect(self.db).data_is_function {
            return None;
        }
        let ctors = self.reasoner.items.ctors(*data)?;
        Some(Datatype { args: args.clone(), ctors })
    }

    /// Puts a new variable in place of `term`, and gives the binding that has to come first.
    pub(super) fn name_in_place(
        &mut self,
        name: Name,
        ty: Term,
        term: &mut Term,
    ) -> (Binder, Term) {
        let binder = self.reasoner.vars.fresh(name, ty, Role::Helper);
        let value = std::mem::replace(term, Term::var(binder.var));
        (binder, value)
    }

    /// Checks the first arguments of `call` against parameters that are declared in another item.
    fn pass(
        &mut self,
        params: &[Binder],
        call: Call,
        place: impl Fn(usize) -> Option<Place>,
    ) -> Passed {
        let name = self.path(call.head).map(|name| self.lowered[name].name);
        let mut known = Vec::new();
        let mut given = Vec::new();
        let mut lacking = Vec::new();
        for (index, param) in params.iter().enumerate() {
            let ty = param.ty.substitute(&known);
            let value = match call.arguments.get(index) {
                Some(written) => {
                    let expected = Expected::new(ty.clone(), Reason::Argument(name));
                    let term =
                        self.check(written.value, &Expected { source: place(index), ..expected });
                    self.evaluated(&term);
                    let value = self.for_substitution(&term);
                    given.push((Binder::unused(ty), term));
                    value
                }
                None => {
                    let binder = self.reasoner.vars.fresh(param.var.name, ty, Role::Parameter);
                    lacking.push(binder.clone());
                    Term::var(binder.var)
                }
            };
            known.push((param.var, value));
        }
        Passed { values: known.into_iter().map(|(_, value)| value).collect(), given, lacking }
    }

    /// Completes a call of which the first `indices` arguments matter only to the type. `build`
    /// makes the result from the others.
    fn complete(
        &mut self,
        Passed { values, mut given, lacking }: Passed,
        indices: usize,
        ty: Term,
        build: impl FnOnce(Vec<Term>) -> Term,
    ) -> (Typed, usize) {
        let count = given.len();
        let mut parts = values[indices..].to_vec();
        let given_parts = given.split_off(indices.min(count));
        // A constant has been evaluated by the time that a later command mentions it.
        given.retain(|(_, term)| {
            term.has_error() || (term.computes() && !matches!(term.node(), Node::Global(_)))
        });
        for (part, (binder, term)) in parts.iter_mut().zip(given_parts) {
            *part = term;
            if !lacking.is_empty() && part.computes() {
                given.push(self.name_in_place(binder.var.name, binder.ty, part));
            }
        }
        let Typed { term, ty } = function(&lacking, Typed::new(build(parts), ty));
        (Typed::new(after(given, term), ty), count)
    }

    /// A constructor, which takes the parameters of its type and then its fields.
    pub(super) fn explicit_ctor(&mut self, decl: &CtorDecl, call: Call) -> Option<(Typed, usize)> {
        let data = decl.ctor.data()?;
        let indices = decl.params.len();
        let place = |index: usize| match index.checked_sub(indices) {
            Some(field) => Some(Place::Field(data, decl.ctor.name, field)),
            None => Some(Place::Parameter(data, index)),
        };
        let passed = self.pass(&[&decl.params[..], &decl.fields].concat(), call, place);
        let ty = Term::new(Node::Data { data, args: passed.values[..indices].to_vec() });
        Some(
            self.complete(passed, indices, ty, |fields| Term::construct(decl.ctor.clone(), fields)),
        )
    }

    /// `caseD` takes the parameters of `D` and a value, and gives back that value.
    pub(super) fn case(&mut self, data: Global, call: Call) -> (Typed, usize) {
        let mut params = self.reasoner.data_params(data);
        let indices = params.len();
        let at = |args| Term::new(Node::Data { data, args });
        params.push(Binder { var: Var::new(0, "value"), ty: at(variables(&params)) });
        let own = function(&params, Typed::new(Term::error(), params[indices].ty.clone())).ty;
        self.note_type(call.head, &own);
        let place = |index| (index < indices).then_some(Place::Parameter(data, index));
        let passed = self.pass(&params, call, place);
        let ty = at(passed.values[..indices].to_vec());
        self.complete(passed, indices, ty, |mut value| value.pop().unwrap_or_else(Term::error))
    }

    /// The function that takes a result type and a handler for each constructor.
    pub(super) fn encoding(&mut self, value: Typed, datatype: &Datatype, site: Site) -> Typed {
        let subject = self.reasoner.vars.fresh("value".into(), value.ty, Role::Helper);
        let result_type =
            self.reasoner.vars.fresh("Z".into(), Term::base(Base::Type), Role::Parameter);
        let result = Term::var(result_type.var);
        let mut params = vec![result_type];
        let mut arms = Vec::new();
        for decl in &datatype.ctors {
            let fields = self.fresh_fields(decl, &datatype.args);
            let name = Name::from(&format!("{}fn", decl.ctor.name));
            let handler =
                self.reasoner.vars.fresh(name, handler_type(&fields, &result), Role::Parameter);
            let body = call_handler(Term::var(handler.var), &fields);
            arms.push(Arm {
                pattern: Pattern::bind_fields(&decl.ctor, &fields),
                guard: None,
                body,
            });
            params.push(handler);
        }
        let cases = Node::Match { scrutinee: Term::var(subject.var), arms, total: true, site };
        let Typed { term, ty } = function(&params, Typed::new(Term::new(cases), result));
        Typed::new(after(vec![(subject, value.term)], term), ty)
    }

    /// Turns data into its encoding where a function is expected, and the other way round.
    pub(in crate::elaborate) fn recode(
        &mut self,
        expr: ExprId,
        found: &Typed,
        expected: &Expected,
    ) -> Option<Term> {
        let from = self.unrefine(&found.ty);
        let to = self.unrefine(&expected.ty);
        let site = self.site(expr);
        let recoded = match (from.node(), to.node()) {
            (Node::Data { .. }, Node::Arrow { .. }) => {
                let datatype = self.datatype(&from)?;
                self.encoding(found.clone(), &datatype, site)
            }
            (Node::Arrow { .. }, Node::Data { .. }) => {
                let datatype = self.datatype(&to)?;
                let encoded = self.encoding(Typed::new(Term::error(), to.clone()), &datatype, site);
                self.reasoner.consistency(&self.context, &found.ty, &encoded.ty)?;
                let function = expected.part(encoded.ty);
                let encoded = self.subsume(expr, found.clone(), &function, Written::Implicit);
                Typed::new(self.decoding(Term::app(encoded, to.clone()), &datatype), to)
            }
            _ => return None,
        };
        self.reasoner.consistency(&self.context, &recoded.ty, &expected.ty)?;
        Some(self.subsume(expr, recoded, expected, Written::Implicit))
    }

    /// Gives an encoded value the constructors as its handlers.
    fn decoding(&mut self, encoded: Term, datatype: &Datatype) -> Term {
        datatype.ctors.iter().fold(encoded, |encoded, decl| {
            let mut params = self.fresh_fields(decl, &datatype.args);
            let built = Term::construct(decl.ctor.clone(), variables(&params));
            if params.is_empty() {
                params.push(unit_binder());
            }
            Term::app(encoded, params.into_iter().rfold(built, |body, param| lambda(param, body)))
        })
    }
}
