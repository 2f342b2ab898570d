//! A data value that is given a result type and all its handlers is a `match`.

use seam_core::{Arm, Base, Binder, CtorDecl, Lit, Node, Pattern, Term, Var};
use seam_logic::{Fact, Role};

use super::data::{Datatype, after, call_handler, handler_type};
use crate::base::Reason;
use crate::elaborate::rules::{Call, Target};
use crate::elaborate::{Checker, Expected, Mode, Typed, Written};
use crate::front::hir::{Expr, ExprId, Function, Param};

/// What all the cases of one `match` share.
struct Cases<'a> {
    scrutinee: Var,
    args: &'a [Term],
    result: Expected,
}

impl Checker<'_> {
    /// Applies `value` to the arguments after `done`.
    pub(in crate::elaborate) fn call_data_value(
        &mut self,
        value: Typed,
        datatype: &Datatype,
        call: Call,
        done: usize,
    ) -> Typed {
        let end = done + 1 + datatype.ctors.len();
        let Some([result, handlers @ ..]) = call.arguments.get(done..end) else {
            let function = self.encoding(value, datatype, self.site(call.up_to(done)));
            return self.apply(function, call, done, Target::default());
        };
        // The facts are about the variable, even if it goes through a cast that only tests it.
        let subject = Typed::new(self.for_substitution(&value.term), value.ty.clone());
        let mut first = Vec::new();
        let scrutinee = match subject.term.node() {
            Node::Var(var) => {
                self.evaluated(&value.term);
                *var
            }
            _ => self.name_scrutinee(&value),
        };
        let result = self.annotation(result.value, Reason::Branches);
        let cases = Cases { scrutinee, args: &datatype.args, result };
        let handlers: Vec<_> = datatype.ctors.iter().zip(handlers).collect();
        // A handler that is not written as a function is evaluated before the match, as in a call.
        let mut arms = Vec::new();
        for (decl, handler) in &handlers {
            let is_inline = self.inline_handler(handler.value, decl).is_some();
            arms.push(
                (!is_inline).then(|| self.called_arm(&cases, decl, handler.value, &mut first)),
            );
        }
        let arms = handlers.iter().zip(arms).filter_map(|((decl, handler), called)| {
            called.or_else(|| self.scoped(|this| this.inline_arm(&cases, decl, handler.value)))
        });
        let arms = arms.collect();
        let mut matched = value.term;
        if !first.is_empty() && matched.computes() {
            first.insert(0, self.name_in_place("value".into(), value.ty, &mut matched));
        }
        let site = self.site(call.up_to(end));
        let term =
            after(first, Term::new(Node::Match { scrutinee: matched, arms, total: true, site }));
        let term = if cases.result.ty.has_error() { Term::error() } else { term };
        self.apply(Typed::new(term, cases.result.ty), call, end, Target::default())
    }

    fn called_arm(
        &mut self,
        cases: &Cases,
        decl: &CtorDecl,
        handler: ExprId,
        first: &mut Vec<(Binder, Term)>,
    ) -> Arm {
        let params = self.fresh_fields(decl, cases.args);
        let ty = handler_type(&params, &cases.result.ty);
        let mut handler = self.check(handler, &Expected::new(ty.clone(), Reason::Argument(None)));
        if handler.computes() {
            self.evaluated(&handler);
            first.push(self.name_in_place("handler".into(), ty, &mut handler));
        }
        let fields = self.fresh_fields(decl, cases.args);
        let pattern = Pattern::bind_fields(&decl.ctor, &fields);
        Arm { pattern, guard: None, body: call_handler(handler, &fields) }
    }

    /// The parameters that a handler has for the fields, and the rest of it.
    fn inline_handler(&self, handler: ExprId, decl: &CtorDecl) -> Option<(Vec<Param>, Function)> {
        let count = decl.fields.len().max(1);
        let mut params = Vec::new();
        let mut body = handler;
        while let Expr::Fn(function) = &self.lowered[body] {
            params.extend(function.params.iter().cloned());
            body = function.body;
            if params.len() >= count {
                let rest = params.split_off(count);
                let result = function.result;
                return Some((
                    params,
                    Function { generics: Vec::new(), params: rest, result, body },
                ));
            } else if function.result.is_some() {
                break;
            }
        }
        None
    }

    fn inline_arm(&mut self, cases: &Cases, decl: &CtorDecl, handler: ExprId) -> Option<Arm> {
        let (params, rest) = self.inline_handler(handler, decl)?;
        let mut fields = Vec::new();
        let mut values = Vec::new();
        for (index, param) in params.iter().enumerate().take(decl.fields.len()) {
            let ty = decl.field_type(index, cases.args, &values);
            let var = self.bind(param.local, ty, Role::Bound);
            fields.push(self.reasoner.vars.binder(var));
            values.push(Term::var(var));
        }
        let pattern = Pattern::bind_fields(&decl.ctor, &fields);
        self.context.push(Fact::Matched(cases.scrutinee, Box::new(pattern.clone())));
        if fields.is_empty() {
            let unit = Typed::of_base(Term::lit(Lit::Unit), Base::Unit);
            self.locals[params[0].local.0 as usize] = Some(unit);
        }
        let casts = params.iter().filter_map(|param| self.as_annotated(param)).collect();
        let body = match (&rest.params[..], rest.result) {
            ([], None) => self.check(rest.body, &cases.result),
            _ => {
                let found = self.scoped(|this| this.abstraction(&rest, Mode::Check(&cases.result)));
                self.subsume(handler, found, &cases.result, Written::Implicit)
            }
        };
        Some(Arm { pattern, guard: None, body: after(casts, body) })
    }

    /// Gives a field the type that its handler states for it. If that takes a cast, the parameter
    /// is a new variable.
    fn as_annotated(&mut self, param: &Param) -> Option<(Binder, Term)> {
        let annotation = param.ty?;
        let index = param.local.0 as usize;
        let field = self.locals[index].take()?;
        let expected = self.annotation(annotation, Reason::Annotation);
        if expected.ty.is_unknown() {
            self.locals[index] = Some(field);
            return None;
        }
        let cast = self.subsume(annotation, field.clone(), &expected, Written::Implicit);
        if cast.is(&field.term) {
            self.locals[index] = Some(Typed::new(cast, expected.ty));
            return None;
        }
        Some((self.define(param.local, expected.ty, &cast), cast))
    }
}
