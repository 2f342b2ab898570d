//! Types that leave the place where they were found.
//!
//! `{n: Int | n > 10 / k}` is a type only where `k != 0` is known. Once it serves other values, as
//! the meet of branches or as an implicit argument, it may be evaluated without that. So its parts
//! are checked again with the facts that remain, and those that fail are dropped.

use seam_core::{
    Arithmetic, Arm, Base, Binder, Definitions, Global, Node, Origin, Pattern, Prim, Site, Term,
    grow,
};

use super::combine::{is_loosened, loosened};
use super::memo::{Memo, may_recur};
use super::reduce::{Reduced, projections};
use super::{Reasoner, case_test, is_computed};
use crate::context::{Context, Fact};
use crate::prove::Effort;

impl<'db> Reasoner<'db> {
    /// A type for the same values that may be evaluated wherever `context` holds.
    pub(crate) fn detach(&mut self, context: &Context, ty: &Term) -> Term {
        self.detaching(Trusted::Nothing).part(context, ty, false).unwrap_or_else(|| ty.clone())
    }

    /// The same for a type that checks only values which came from where it was found. Its form may
    /// still be computed without one.
    pub(crate) fn detach_form(&mut self, context: &Context, ty: &Term) -> Term {
        self.detaching(Trusted::Conditions).part(context, ty, false).unwrap_or_else(|| ty.clone())
    }

    /// Whether the parts of a computed type hold without the steps that were skipped on the way.
    pub(super) fn stands_alone(&mut self, context: &Context, head: &Term) -> bool {
        self.detaching(Trusted::Repeats).part(context, head, false).is_none()
    }

    /// Whether the term is well typed, refinements included, given only `context`.
    pub(crate) fn is_well_typed(&mut self, context: &Context, term: &Term) -> bool {
        self.detaching(Trusted::Nothing).is_valid(context, term)
    }

    /// Whether a value is known to have the refinements of `ty`, which its type is consistent with.
    pub(crate) fn is_known_to_meet(&mut self, context: &Context, value: &Term, ty: &Term) -> bool {
        self.detaching(Trusted::Nothing).meets(context, value, ty)
    }

    fn detaching(&mut self, trusted: Trusted) -> Detaching<'_, 'db> {
        Detaching { types: self, done: Memo::new(), trusted, unfoldings: 0 }
    }
}

struct Detaching<'a, 'db> {
    types: &'a mut Reasoner<'db>,
    /// By whether the type stands in a parameter.
    done: Memo<1, bool, Option<Term>>,
    trusted: Trusted,
    unfoldings: usize,
}

/// The parts of a type that still have their facts when they run.
#[derive(Clone, Copy, PartialEq)]
enum Trusted {
    Nothing,
    /// The expressions that were substituted into it.
    Repeats,
    /// What runs only when a value is checked: the conditions of refinements, and the types of fields.
    Conditions,
}

fn unknown() -> Term {
    Term::unknown(Origin::Unsolved)
}

impl Detaching<'_, '_> {
    /// Nothing if the type may stay as it is.
    fn part(&mut self, context: &Context, ty: &Term, in_parameter: bool) -> Option<Term> {
        if ty.size() == 1 {
            return None;
        }
        if !may_recur(ty) {
            return grow(|| self.rebuild(context, ty, in_parameter));
        }
        if let Some(known) = self.done.get([ty], in_parameter) {
            return known;
        }
        if !self.types.spend_part() {
            return Some(unknown());
        }
        let rebuilt = grow(|| self.rebuild(context, ty, in_parameter));
        self.done.insert([ty], in_parameter, rebuilt.clone());
        rebuilt
    }

    fn rebuild(&mut self, context: &Context, ty: &Term, in_parameter: bool) -> Option<Term> {
        match ty.node() {
            Node::Product(a, b) => {
                match (self.part(context, a, in_parameter), self.part(context, b, in_parameter)) {
                    (None, None) => None,
                    (x, y) => Some(Term::product(x.unwrap_or(a.clone()), y.unwrap_or(b.clone()))),
                }
            }
            Node::Data { data, args } if data.is_list() || data.is_option() => {
                let element = self.part(context, args.first()?, in_parameter)?;
                Some(Term::new(Node::Data { data: *data, args: vec![element] }))
            }
            Node::Arrow { param, implicit, result } => {
                let (param, result) = self.function(context, param, result, in_parameter)?;
                Some(Term::new(Node::Arrow { param, implicit: *implicit, result }))
            }
            Node::Again(inner) if is_loosened(ty) => {
                self.part(context, inner, in_parameter).map(loosened)
            }
            Node::Again(inner) if is_computed(inner) => self.part(context, inner, in_parameter),
            Node::Refine { binder, .. } if self.trusted == Trusted::Conditions => {
                self.part(context, &binder.ty, in_parameter).map(|_| unknown())
            }
            Node::Data { args, .. } if self.trusted == Trusted::Conditions => {
                let is_valid = args.iter().all(|arg| self.is_valid(context, arg));
                (!is_valid).then(|| Term::base(Base::AnyData))
            }
            _ if self.is_valid_here(context, ty) || self.unfolds_validly(context, ty) => None,
            Node::Data { .. } => Some(Term::base(Base::AnyData)),
            // In a parameter, the base type would promise that the function takes all its values.
            Node::Refine { binder, .. } if !in_parameter => {
                Some(self.part(context, &binder.ty, false).unwrap_or_else(|| binder.ty.clone()))
            }
            _ => Some(unknown()),
        }
    }

    /// A family of types need not lean on the types of its parameters.
    fn unfolds_validly(&mut self, context: &Context, ty: &Term) -> bool {
        if is_computed(ty) || self.unfoldings >= self.types.limits.built_unfoldings {
            return false;
        }
        let arguments = ty.spine().1;
        if arguments.is_empty() || !arguments.iter().all(|it| self.is_valid(context, it)) {
            return false;
        }
        // With no facts, only evaluation decides a condition.
        let Reduced { head, skipped } = self.types.reduce(&Context::default(), ty);
        self.unfoldings += 1;
        let is_valid = is_computed(&head)
            && skipped.iter().all(|term| self.is_valid(context, term))
            && self.part(context, &head, false).is_none();
        self.unfoldings -= 1;
        is_valid
    }

    fn function(
        &mut self,
        context: &Context,
        param: &Binder,
        result: &Term,
        in_parameter: bool,
    ) -> Option<(Binder, Term)> {
        if let Some(ty) = self.part(context, &param.ty, !in_parameter) {
            let result = self.types.for_wider_parameter(context, param, result);
            let result = self.part(context, &result, in_parameter).unwrap_or(result);
            return Some((Binder { var: param.var, ty }, result));
        }
        if !result.mentions(param.var) {
            return Some((param.clone(), self.part(context, result, in_parameter)?));
        }
        let (mut inner, mark) = (context.clone(), self.done.mark());
        let var = self.types.assume(&mut inner, param);
        let result =
            self.part(&inner, &result.instantiate(param.var, &Term::var(var)), in_parameter);
        self.done.rewind(mark);
        Some((self.types.vars.binder(var), result?))
    }

    fn is_valid(&mut self, context: &Context, term: &Term) -> bool {
        if !self.has_known_form(context, term) {
            return false;
        }
        match term.node() {
            _ if term.size() == 1 => true,
            Node::Again(_) if self.trusted == Trusted::Repeats => true,
            Node::Product(..) | Node::Arrow { .. } | Node::Data { .. } | Node::Refine { .. }
                if self.trusted == Trusted::Conditions =>
            {
                self.part(context, term, false).is_none()
            }
            Node::Product(..) | Node::Arrow { .. } | Node::Data { .. } => {
                self.part(context, term, false).is_none()
            }
            _ => self.types.spend_part() && grow(|| self.is_valid_here(context, term)),
        }
    }

    /// As [`Self::is_valid`], once `fact` is known too.
    fn is_valid_after(&mut self, context: &Context, fact: Fact, term: &Term) -> bool {
        let mark = self.done.mark();
        let is_valid = self.is_valid(&context.with(fact), term);
        self.done.rewind(mark);
        is_valid
    }

    fn is_valid_here(&mut self, context: &Context, term: &Term) -> bool {
        match term.node() {
            Node::Lambda { param: binder, body, .. } | Node::Refine { binder, predicate: body } => {
                let var = self.types.assume(&mut context.clone(), binder);
                let body = body.instantiate(binder.var, &Term::var(var));
                self.is_valid(context, &binder.ty)
                    && self.is_valid_after(context, Fact::Parameter(var), &body)
            }
            Node::Let { binder, value, body } => {
                let var = self.types.vars.define(binder.var.name, binder.ty.clone(), value.clone());
                let body = body.instantiate(binder.var, &Term::var(var));
                self.is_valid(context, value)
                    && self.meets(context, value, &binder.ty)
                    && self.is_valid_after(context, Fact::Defined(var), &body)
            }
            Node::If { condition, then, otherwise } => {
                self.is_valid(context, condition)
                    && self.is_valid_after(context, Fact::Condition(condition.clone(), true), then)
                    && self.is_valid_after(
                        context,
                        Fact::Condition(condition.clone(), false),
                        otherwise,
                    )
            }
            Node::And(left, right) | Node::Or(left, right) => {
                let fact = Fact::Condition(left.clone(), matches!(term.node(), Node::And(..)));
                self.is_valid(context, left) && self.is_valid_after(context, fact, right)
            }
            Node::Prim { prim, operands, .. } => {
                let divides = matches!(prim, Prim::Int(Arithmetic::Divide | Arithmetic::Remainder));
                operands.iter().all(|operand| self.is_valid(context, operand))
                    && (!divides
                        || self.meets(context, &operands[1], &Term::global(Global::non_zero())))
            }
            Node::App { .. } => {
                let (function, arguments) = term.spine();
                let Some(ty) = self.types.type_of(function) else { return false };
                self.is_valid(context, function) && self.are_arguments(context, ty, arguments)
            }
            Node::Data { data, args } => {
                let ty = self.types.globals.type_of(*data);
                self.are_arguments(context, ty, args.iter().collect())
            }
            Node::Construct { ctor, fields } => {
                let mut known = Vec::new();
                let decl = self.types.globals.ctor(ctor);
                fields.iter().all(|field| self.is_valid(context, field))
                    && decl.iter().flat_map(|decl| &decl.erased).zip(fields).all(|(own, field)| {
                        let ty = own.ty.substitute(&known);
                        known.push((own.var, field.clone()));
                        self.meets(context, field, &ty)
                    })
            }
            Node::Cast { value, from, to, .. } => {
                [value, from, to].iter().all(|part| self.is_valid(context, part))
                    && match self.types.fit(context, from, to) {
                        // What can blame its expression in any case was not proved, so it runs.
                        Some(fit) if fit.needs_proof && !fit.blames.expression => {
                            !fit.converts && self.meets(context, value, to)
                        }
                        _ => true,
                    }
            }
            // A match that stands for no source text only names a part of a value.
            Node::Match { site: Site::NONE, .. } => true,
            Node::Match { scrutinee, arms, total, .. } => {
                *total
                    && self.is_valid(context, scrutinee)
                    && self.are_valid_cases(context, scrutinee, arms)
            }
            Node::Field { value, .. } => self.is_valid(context, value),
            Node::Again(value) => self.is_valid(context, value),
            Node::Pair(a, b) => self.is_valid(context, a) && self.is_valid(context, b),
            Node::LetRec { .. } => false,
            _ => self.is_valid(context, term),
        }
    }

    fn are_valid_cases(&mut self, context: &Context, scrutinee: &Term, arms: &[Arm]) -> bool {
        let mut context = context.clone();
        for Arm { pattern, guard, body } in arms {
            let bindings = projections(scrutinee, pattern);
            let mut parts = Vec::from_iter(guard);
            pattern.walk(&mut |part| {
                if let Pattern::Test { to, .. } = part {
                    parts.push(to);
                }
            });
            let fits = Fact::Condition(case_test(scrutinee, pattern, None), true);
            let test = case_test(scrutinee, pattern, guard.as_ref());
            let is_valid = parts.iter().all(|part| {
                self.is_valid_after(&context, fits.clone(), &part.substitute(&bindings))
            });
            let taken = Fact::Condition(test.clone(), true);
            if !is_valid || !self.is_valid_after(&context, taken, &body.substitute(&bindings)) {
                return false;
            }
            context.push(Fact::Missed(test));
        }
        true
    }

    fn are_arguments(&mut self, context: &Context, mut ty: Term, arguments: Vec<&Term>) -> bool {
        for argument in arguments {
            let base = self.types.base(context, &ty);
            let Node::Arrow { param, result, .. } = base.node() else { return false };
            // A variable may be passed on at a type that cannot be computed.
            let is_valid = argument.size() == 1 || self.is_valid(context, argument);
            if !is_valid || !self.meets(context, argument, &param.ty) {
                return false;
            }
            ty = result.instantiate(param.var, argument);
        }
        true
    }

    /// False if the term's type is one that only the lost facts computed.
    fn has_known_form(&mut self, context: &Context, term: &Term) -> bool {
        let Some(ty) = self.types.type_of(term) else { return true };
        let base = self.types.base(context, &ty);
        is_computed(&base) || self.types.is_generic(&base)
    }

    /// Whether a value that was passed at `ty` still has its refinements. A type leaves out a cast
    /// on an argument only if that guards no function.
    fn meets(&mut self, context: &Context, value: &Term, ty: &Term) -> bool {
        let own = self.types.type_of(value);
        match own.map(|own| self.types.fit(context, &own, ty)) {
            Some(Some(fit)) if fit.is_free() => return true,
            Some(Some(fit)) if !fit.blames.expression => {}
            Some(_) => return false,
            None => {}
        }
        if !self.types.spend_part() || !self.has_known_form(context, value) {
            return false;
        }
        let head = self.types.head(context, ty);
        grow(|| match (head.node(), value.node()) {
            (Node::Refine { binder, predicate }, _) => {
                let claim = predicate.instantiate(binder.var, value);
                self.meets(context, value, &binder.ty)
                    && self.types.prove(context, &claim, Effort::Light).is_ok()
            }
            (Node::Product(a, b), Node::Pair(x, y)) => {
                self.meets(context, x, a) && self.meets(context, y, b)
            }
            (Node::Data { args, .. }, Node::Construct { ctor, fields }) => {
                let Some(decl) = self.types.globals.ctor(ctor) else { return false };
                let mut fields_with_types = fields.iter().enumerate();
                fields_with_types.all(|(index, field)| {
                    self.meets(context, field, &decl.field_type(index, args, fields))
                })
            }
            (Node::Arrow { .. }, _) => true,
            _ if is_computed(&head) => self.types.unrefined(context, &head).is_none(),
            _ => self.types.is_generic(&head),
        })
    }
}
