//! Encoding the ways in which data is taken apart.

use seam_core::{Arm, Ctor, Equality, Lit, Name, Node, Pattern, Prim, Site, Term, Var, grow};
use seam_prover::{Expr, Sort};

use super::encoder::{Encoded, Encoder};
use super::symbols::{Aspect, Operation, Tag};
use crate::context::Context;

impl Encoder<'_, '_> {
    /// A variable for a value that is taken apart, and whether its term returns.
    fn subject(&mut self, term: &Term, reach: Expr) -> (Var, Expr) {
        let encoded = self.term(term, reach);
        let ty = self.reasoner.type_of(term).unwrap_or_else(Term::dynamic);
        (self.name(encoded.value, &ty, Some(term)), encoded.returns)
    }

    pub(super) fn field(
        &mut self,
        value: &Term,
        label: Name,
        holders: &[Ctor],
        reach: Expr,
    ) -> Encoded {
        let (subject, returned) = self.subject(value, reach);
        let whole = self.variable(subject);
        let reach = self.and(reach, returned);
        let mut field = Encoded { value: self.no, returns: self.no };
        if holders.is_empty() {
            let returns = self.unknown(Operation::Field(label), Aspect::Returns, &[whole]);
            field = Encoded { value: self.data(Operation::Field(label), &[whole]), returns };
        } else if self.inspect(subject, reach).is_none() {
            self.close(&holders[0], whole, reach);
        }
        for ctor in holders {
            let tag = Tag::Ctor(ctor.clone());
            let index = ctor.position(label).unwrap_or_default();
            let own = Encoded { value: self.part(&tag, index, whole), returns: self.yes };
            let is_built = self.is(&tag, whole);
            field = self.either(is_built, own, field);
        }
        self.after(returned, field)
    }

    /// States that a value of `ctor`'s type has one of that type's constructors.
    fn close(&mut self, ctor: &Ctor, value: Expr, reach: Expr) {
        if ctor.is_open() {
            return;
        }
        let Some(siblings) = ctor.data().and_then(|data| self.reasoner.items.ctors(data)) else {
            return;
        };
        let any = siblings.iter().fold(self.no, |any, decl| {
            let is_built = self.is(&Tag::Ctor(decl.ctor.clone()), value);
            self.problem.or(any, is_built)
        });
        self.axiom(reach, any);
    }

    pub(super) fn matching(
        &mut self,
        scrutinee: &Term,
        arms: &[Arm],
        total: bool,
        site: Site,
        reach: Expr,
    ) -> Encoded {
        let (subject, returned) = self.subject(scrutinee, reach);
        let mut reach = self.and(reach, returned);
        let mut cases = Vec::new();
        for arm in arms {
            let mut test = self.pattern(&arm.pattern, subject, reach);
            if test.value != self.no
                && let Some(guard) = &arm.guard
            {
                test = self.also(test, reach, |this, reach| this.term(guard, reach));
            }
            let fits = self.gives(test, true);
            let misses = self.gives(test, false);
            let taken = self.and(reach, fits);
            reach = self.and(reach, misses);
            let never = Encoded { value: self.no, returns: self.no };
            cases.push((
                test,
                if test.value == self.no { never } else { self.term(&arm.body, taken) },
            ));
            if test.value == self.yes {
                break;
            }
        }
        if total || (self.consults_verdicts && self.reasoner.items.cannot_fail(site)) {
            self.axiom(reach, self.no);
        }
        let mut result = Encoded { value: self.no, returns: self.no };
        for (test, body) in cases.into_iter().rev() {
            result = self.either(test.value, body, result);
            result.returns = self.and(test.returns, result.returns);
        }
        self.after(returned, result)
    }

    /// Two tests, of which the second runs only if the first succeeds.
    fn also(
        &mut self,
        first: Encoded,
        reach: Expr,
        second: impl FnOnce(&mut Self, Expr) -> Encoded,
    ) -> Encoded {
        let fits = self.gives(first, true);
        let reach = self.and(reach, fits);
        let second = grow(|| second(self, reach));
        let holds = self.at_sort(Sort::Bool, second.value);
        let returns = self.problem.implies(first.value, second.returns);
        Encoded { value: self.and(first.value, holds), returns: self.and(first.returns, returns) }
    }

    /// Whether the subject fits. The pattern's variables are bound either way.
    pub(super) fn pattern(&mut self, pattern: &Pattern, subject: Var, reach: Expr) -> Encoded {
        let value = self.variable(subject);
        let yes = self.yes;
        let certain = |value| Encoded { value, returns: yes };
        match pattern {
            Pattern::Any => certain(yes),
            Pattern::Bind(binder, inner) => {
                let own = Term::var(subject);
                self.bind(binder, value, Some(&own), reach);
                self.assume(value, Some(&own), &binder.ty, reach);
                grow(|| self.pattern(inner, binder.var, reach))
            }
            Pattern::Lit(lit @ Lit::Float(_)) => {
                let operation = Operation::Prim(Prim::Equal(Equality::Opaque));
                let lit = self.literal(lit);
                certain(self.unknown(operation, Aspect::Value(Sort::Bool), &[value, lit]))
            }
            Pattern::Lit(lit) => {
                let lit = self.literal(lit);
                certain(self.equal(value, lit))
            }
            Pattern::Pair(first, second) => self.pair([first, second], subject, reach),
            Pattern::Declared { ctor, fields, dynamic: None } => {
                self.declared(ctor, fields, subject, reach)
            }
            Pattern::Declared { ctor, fields, .. } => {
                let operation = Operation::Classify(ctor.clone());
                let returns = self.unknown(operation.clone(), Aspect::Returns, &[value]);
                self.unpack(operation, returns, fields.iter(), value, reach)
            }
            Pattern::Positional { name, fields } => {
                let operation = Operation::Unpack(Some(*name), Err(fields.len()));
                self.unpack(operation, yes, fields.iter(), value, reach)
            }
            Pattern::Labelled { name, fields } => {
                let operation =
                    Operation::Unpack(*name, Ok(fields.iter().map(|it| it.0).collect()));
                self.unpack(operation, yes, fields.iter().map(|it| &it.1), value, reach)
            }
            Pattern::Test { from, to, inner, .. } => {
                let (cast, accepts) = self.cast(value, None, [from, to], Site::NONE, reach);
                let subject = self.name(cast.value, to, None);
                self.also(Encoded { value: accepts, ..cast }, reach, |this, reach| {
                    this.pattern(inner, subject, reach)
                })
            }
        }
    }

    fn pair(&mut self, parts: [&Pattern; 2], subject: Var, reach: Expr) -> Encoded {
        let value = self.variable(subject);
        let variable = self.reasoner.vars.get(subject).cloned();
        let base = variable.as_ref().map(|it| self.reasoner.unrefine(&Context::default(), &it.ty));
        let mut test = Encoded { value: self.is(&Tag::Pair, value), returns: self.yes };
        for (index, pattern) in parts.into_iter().enumerate() {
            let term = match variable.as_ref().and_then(|it| it.value.as_ref()).map(Term::node) {
                Some(Node::Pair(a, b)) => Some([a, b][index]),
                _ => None,
            };
            let ty = match &base {
                Some(base) if base.has_components() => Some(base.parts()[index].ty.clone()),
                _ => term.and_then(|term| self.reasoner.type_of(term)),
            };
            let part = self.part(&Tag::Pair, index, value);
            let part = self.name(part, &ty.unwrap_or_else(Term::dynamic), term);
            test = self.also(test, reach, |this, reach| this.pattern(pattern, part, reach));
        }
        test
    }

    fn declared(&mut self, ctor: &Ctor, fields: &[Pattern], subject: Var, reach: Expr) -> Encoded {
        let value = self.variable(subject);
        let tag = Tag::Ctor(ctor.clone());
        let known = self.inspect(subject, reach).zip(self.reasoner.items.ctor(ctor));
        if known.is_none() {
            self.close(ctor, value, reach);
        }
        let mut test = Encoded { value: self.is(&tag, value), returns: self.yes };
        let mut earlier = Vec::new();
        for (index, pattern) in fields.iter().enumerate() {
            let ty = known.as_ref().map(|(args, decl)| decl.field_type(index, args, &earlier));
            let field = self.part(&tag, index, value);
            let field = self.name(field, &ty.unwrap_or_else(Term::dynamic), None);
            earlier.push(Term::var(field));
            test = self.also(test, reach, |this, reach| this.pattern(pattern, field, reach));
        }
        test
    }

    fn unpack<'p>(
        &mut self,
        operation: Operation,
        returns: Expr,
        fields: impl Iterator<Item = &'p Pattern>,
        value: Expr,
        reach: Expr,
    ) -> Encoded {
        let mut test =
            Encoded { value: self.unknown(operation.clone(), Aspect::Accepts, &[value]), returns };
        for (index, pattern) in fields.enumerate() {
            let field = self.unknown(operation.clone(), Aspect::Part(index), &[value]);
            let field = self.name(field, &Term::dynamic(), None);
            test = self.also(test, reach, |this, reach| this.pattern(pattern, field, reach));
        }
        test
    }
}
