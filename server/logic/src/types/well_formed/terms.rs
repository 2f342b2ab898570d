//! Checking the terms within a type again, refinements included.
//!
//! Their casts stand in them, but for those on the arguments that were substituted into the type.

use seam_core::{Arithmetic, Arm, Global, Node, Pattern, Prim, Site, Term, grow};

use super::{Formation, Trusted};
use crate::context::{Context, Fact};
use crate::limits::PARTS_FOR_A_PROOF;
use crate::prove::identical;
use crate::types::reduce::projections;
use crate::types::{case_test, is_whnf};

impl Formation<'_, '_> {
    pub(super) fn is_valid(&mut self, context: &Context, term: &Term) -> bool {
        if !self.has_known_form(context, term) {
            return false;
        }
        match term.node() {
            _ if term.size() == 1 => true,
            Node::Again(_) if self.trusted == Trusted::Repeats => true,
            _ if self.reasoner.is_type(term) => self.part(context, term, false).is_none(),
            _ if self.is_too_large(term) => false,
            _ => self.reasoner.spend_parts(1) && grow(|| self.is_valid_here(context, term)),
        }
    }

    /// A generic call may repeat its argument in its implicit one, so nested calls double the work.
    pub(super) fn is_too_large(&self, term: &Term) -> bool {
        term.computes() && term.size() > self.reasoner.limits.term_size
    }

    pub(super) fn is_valid_here(&mut self, context: &Context, term: &Term) -> bool {
        let has_valid_head = match term.node() {
            Node::Lambda { param: binder, body, .. } | Node::Refine { binder, predicate: body } => {
                let (inner, _, body) = self.reasoner.under(context, binder, body);
                self.is_valid(context, &binder.ty) && self.is_valid(&inner, &body)
            }
            Node::Let { binder, value, .. } => {
                self.is_valid(context, value) && self.meets(context, value, &binder.ty)
            }
            Node::LetRec { binder, value, .. } => {
                let (inner, _, value) = self.reasoner.under(context, binder, value);
                self.is_valid(&inner, &value) && self.meets(&inner, &value, &binder.ty)
            }
            Node::If { condition: head, .. } | Node::And(head, _) | Node::Or(head, _) => {
                self.is_valid(context, head)
            }
            // A match that stands for no source text only names a part of a value.
            Node::Match { site: Site::NONE, .. } => return true,
            Node::Match { scrutinee, arms, total, .. } => {
                self.is_valid(context, scrutinee)
                    && self.are_valid_cases(context, scrutinee, arms, *total)
            }
            Node::Prim { prim, operands, .. } => {
                let divides = matches!(prim, Prim::Int(Arithmetic::Divide | Arithmetic::Remainder));
                operands.iter().all(|operand| self.is_valid(context, operand))
                    && (!divides
                        || self.meets(context, &operands[1], &Term::global(Global::non_zero())))
            }
            Node::App { .. } => {
                let (function, arguments) = term.spine();
                let Some(ty) = self.reasoner.type_of(function) else { return false };
                self.is_valid(context, function) && self.are_arguments(context, ty, arguments)
            }
            Node::Construct { ctor, fields } => {
                let mut known = Vec::new();
                let decl = self.reasoner.items.ctor(ctor);
                fields.iter().all(|field| self.is_valid(context, field))
                    && decl.iter().flat_map(|decl| &decl.erased).zip(fields).all(|(own, field)| {
                        let ty = own.ty.substitute(&known);
                        known.push((own.var, field.clone()));
                        ty.is_unknown() || self.meets(context, field, &ty)
                    })
            }
            Node::Cast { value, from, to, .. } => {
                [value, from, to].iter().all(|part| self.is_valid(context, part))
                    && match self.reasoner.consistency(context, from, to) {
                        // What can blame its expression in any case was not proved, so it runs.
                        Some(consistency) if !consistency.is_positive_subtype() => true,
                        Some(consistency) => {
                            self.meets(context, value, from)
                                && (!consistency.needs_proof
                                    || self.proves_cast(context, value, [from, to]))
                        }
                        None => true,
                    }
            }
            Node::Field { value, holders, .. } => {
                let all = holders.first().and_then(|ctor| self.reasoner.items.ctors(ctor.data()?));
                let returns = identical(term, term);
                self.is_valid(context, value)
                    && (all.is_none_or(|all| all.len() == holders.len())
                        || self.proves(context, &returns))
            }
            Node::Again(value) => self.is_valid(context, value),
            Node::Pair(a, b) => self.is_valid(context, a) && self.is_valid(context, b),
            _ => self.is_valid(context, term),
        };
        has_valid_head && {
            let tails = self.tails(context, term).unwrap_or_default();
            tails.iter().all(|(context, tail)| self.is_valid(context, tail))
        }
    }

    /// The parts that may give a form its value, each with what is known there.
    fn tails(&mut self, context: &Context, term: &Term) -> Option<Vec<(Context, Term)>> {
        let given =
            |condition: &Term, holds| context.with(Fact::Condition(condition.clone(), holds));
        Some(match term.node() {
            Node::Let { binder, value, body } => {
                let var =
                    self.reasoner.vars.define(binder.var.name, binder.ty.clone(), value.clone());
                let body = body.instantiate(binder.var, &Term::var(var));
                vec![(context.with(Fact::Defined(var)), body)]
            }
            Node::LetRec { binder, body, .. } => {
                let (inner, _, body) = self.reasoner.under(context, binder, body);
                vec![(inner, body)]
            }
            Node::If { condition, then, otherwise } => {
                vec![
                    (given(condition, true), then.clone()),
                    (given(condition, false), otherwise.clone()),
                ]
            }
            Node::And(left, right) => vec![(given(left, true), right.clone())],
            Node::Or(left, right) => vec![(given(left, false), right.clone())],
            Node::Match { site: Site::NONE, .. } => return None,
            Node::Match { scrutinee, arms, .. } => {
                let mut context = context.clone();
                let mut tails = Vec::new();
                for Arm { pattern, guard, body } in arms {
                    let test = case_test(scrutinee, pattern, guard.as_ref());
                    let taken = context.with(Fact::Condition(test.clone(), true));
                    tails.push((taken, self.with_variables(scrutinee, pattern, body)));
                    context.push(Fact::Missed(test));
                }
                tails
            }
            _ => return None,
        })
    }

    /// A part of a case, with variables that stand for the parts of the scrutinee.
    fn with_variables(&mut self, scrutinee: &Term, pattern: &Pattern, term: &Term) -> Term {
        let mut known = Vec::new();
        for (binder, (_, part)) in pattern.binders().iter().zip(projections(scrutinee, pattern)) {
            let var =
                self.reasoner.vars.define(binder.var.name, binder.ty.substitute(&known), part);
            known.push((binder.var, Term::var(var)));
        }
        term.substitute(&known)
    }

    fn are_valid_cases(
        &mut self,
        context: &Context,
        scrutinee: &Term,
        arms: &[Arm],
        total: bool,
    ) -> bool {
        let mut context = context.clone();
        let own = self.reasoner.type_of(scrutinee);
        for Arm { pattern, guard, .. } in arms {
            if !self.has_its_types(&context, pattern, own.as_ref()) {
                return false;
            }
            let mut parts = Vec::from_iter(guard);
            pattern.walk(&mut |part| {
                if let Pattern::Test { to, .. } = part {
                    parts.push(to);
                }
            });
            let fits = context.with(Fact::Condition(case_test(scrutinee, pattern, None), true));
            for part in parts {
                let part = self.with_variables(scrutinee, pattern, part);
                if !self.is_valid(&fits, &part) {
                    return false;
                }
            }
            context.push(Fact::Missed(case_test(scrutinee, pattern, guard.as_ref())));
        }
        total || self.proves(&context, &Term::bool(false))
    }

    /// Whether a value of type `ty`, if that is known, gives the pattern's variables their types.
    fn has_its_types(&mut self, context: &Context, pattern: &Pattern, ty: Option<&Term>) -> bool {
        let base = ty.map(|ty| self.reasoner.unrefine(context, ty));
        grow(|| match (pattern, base.as_ref().map(Term::node)) {
            (Pattern::Bind(binder, inner), _) => {
                let holds = match ty {
                    Some(ty) => self.reasoner.is_subtype(context, ty, &binder.ty),
                    None => self.reasoner.erase_refinements(context, &binder.ty).is_none(),
                };
                holds && self.has_its_types(context, inner, ty)
            }
            (Pattern::Pair(first, second), _) => {
                let pair = base.as_ref().filter(|base| base.has_components());
                let component = |index: usize| pair.map(|pair| pair.parts()[index].ty);
                self.has_its_types(context, first, component(0))
                    && self.has_its_types(context, second, component(1))
            }
            (Pattern::Declared { ctor, fields, dynamic: None }, base) => {
                let Some(decl) = self.reasoner.items.ctor(ctor) else { return false };
                let mut earlier = Vec::new();
                fields.iter().enumerate().all(|(index, field)| {
                    let ty = match base {
                        Some(Node::Data { args, .. }) => {
                            Some(decl.field_type(index, args, &earlier))
                        }
                        _ => None,
                    };
                    earlier.push(Term::var(match field {
                        Pattern::Bind(binder, _) => binder.var,
                        _ => decl.fields[index].var,
                    }));
                    self.has_its_types(context, field, ty.as_ref())
                })
            }
            // The others bind nothing, or cast what they bind.
            _ => true,
        })
    }

    pub(super) fn are_arguments(
        &mut self,
        context: &Context,
        mut ty: Term,
        arguments: Vec<&Term>,
    ) -> bool {
        for argument in arguments {
            let base = self.reasoner.unrefine(context, &ty);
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
        let Some(ty) = self.reasoner.type_of(term) else { return true };
        let base = self.reasoner.unrefine(context, &ty);
        is_whnf(&base) || self.reasoner.is_generic(&base)
    }

    /// Whether a value that was passed at `ty` with no cast still has that type.
    pub(super) fn meets(&mut self, context: &Context, value: &Term, ty: &Term) -> bool {
        if let Some(own) = self.reasoner.type_of(value) {
            return self.reasoner.consistency(context, &own, ty).is_some_and(|consistency| {
                consistency.blames.is_empty()
                    && (!consistency.needs_proof || self.proves_cast(context, value, [&own, ty]))
            });
        }
        if !self.reasoner.spend_parts(1) {
            return false;
        }
        let head = self.reasoner.whnf(context, ty);
        grow(|| match (head.node(), value.node()) {
            (Node::Base(_) | Node::Unknown(_), _) => true,
            (_, Node::Again(value)) => self.meets(context, value, ty),
            (_, Node::Let { .. } | Node::LetRec { .. } | Node::If { .. } | Node::Match { .. }) => {
                let tails = self.tails(context, value);
                tails.is_some_and(|tails| tails.iter().all(|(at, tail)| self.meets(at, tail, ty)))
            }
            (Node::Refine { binder, predicate }, _) => {
                // Nothing is asked of a value that never comes.
                let var =
                    self.reasoner.vars.define(binder.var.name, binder.ty.clone(), value.clone());
                let claim = predicate.instantiate(binder.var, &Term::var(var));
                self.meets(context, value, &binder.ty)
                    && self.proves(&context.with(Fact::Defined(var)), &claim)
            }
            _ if head.written_component(0, value).is_some() => {
                head.parts().iter().enumerate().all(|(index, part)| {
                    let component = head.written_component(index, value);
                    component.is_some_and(|component| self.meets(context, component, part.ty))
                })
            }
            (Node::Data { args, .. }, Node::Construct { ctor, fields }) => {
                let Some(decl) = self.reasoner.items.ctor(ctor) else { return false };
                let mut fields_with_types = fields.iter().enumerate();
                fields_with_types.all(|(index, field)| {
                    self.meets(context, field, &decl.field_type(index, args, fields))
                })
            }
            (Node::Arrow { param: offered, result, .. }, Node::Lambda { param, body, .. }) => {
                let (inner, own, result) = self.reasoner.under(context, offered, result);
                let argument = Term::var(own.var);
                self.reasoner.is_subtype(context, &offered.ty, &param.ty)
                    && self.meets(&inner, &body.instantiate(param.var, &argument), &result)
            }
            // What is left are primitives, whose types have no refinements and hold no functions.
            (_, Node::Prim { prim, .. }) if !matches!(prim, Prim::Fst | Prim::Snd) => {
                is_whnf(&head) && self.reasoner.erase_refinements(context, &head).is_none()
            }
            _ => false,
        })
    }

    fn proves(&mut self, context: &Context, claim: &Term) -> bool {
        self.reasoner.spend_parts(PARTS_FOR_A_PROOF) && self.reasoner.is_provable(context, claim)
    }

    fn proves_cast(&mut self, context: &Context, value: &Term, [from, to]: [&Term; 2]) -> bool {
        self.reasoner.spend_parts(PARTS_FOR_A_PROOF)
            && self.reasoner.is_provable_cast(context, value, [from, to])
    }
}
