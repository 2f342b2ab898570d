//! The rules for casts, which are directed by the two types.

use seam_core::{Base, Binder, Lit, Node, Site, Term, Var};

use super::context::{operand, with_operand};
use super::labels::{Guard, Label};
use super::reduce::Progress;
use super::rule::Rule;
use super::values::{as_box, ground_of, is_ground, unboxed};
use super::{NormalForm, Stepper, Strategy};
use crate::meet::{self, Outline};
use crate::stop::{FailedCast, Flaw, Hop, Outcome, Stop};
use crate::{PathStep, classify};

/// A cast on a value.
pub(super) struct Redex<'t> {
    pub(super) term: Term,
    pub(super) value: Term,
    /// The types as they stand in the term.
    pub(super) from: &'t Term,
    pub(super) to: &'t Term,
    /// The same in weak head normal form. The source has no outer refinements, and is
    /// `?` if the cast has to do without it.
    pub(super) source: Term,
    pub(super) target: Term,
    pub(super) label: Label,
}

impl Stepper<'_> {
    pub(super) fn cast(
        &mut self,
        mut term: Term,
        from: &Term,
        to: &Term,
        site: Site,
    ) -> Outcome<Progress> {
        let value = self.operand(&mut term, 0, NormalForm::WeakHead)?;
        if from.same(to) {
            return self.by(Rule::Identity, &term, value);
        }
        let label = self.labels.get(site);
        let Some(target) = self.compute_type(!self.is_idle(&label), |this| this.whnf(to))? else {
            return self.by(Rule::Identity, &term, value);
        };
        let is_needed = self.needs_source(&label, from, &target);
        // Computing a type may fail or print, and that comes before any look at the value.
        if !self.is_idle(&label) {
            self.data_arguments(&target)?;
        }
        let source = self.compute_type(is_needed, |this| this.unrefined_whnf(from))?;
        let source = source.unwrap_or_else(Term::dynamic);
        if is_needed {
            self.data_arguments(&source)?;
        }
        // An eager cast out of `?` computes all of its target, even if the value is no function.
        let is_eager = self.strategy == Strategy::Eager && !self.is_idle(&label);
        if is_eager && matches!(target.node(), Node::Arrow { .. }) && source.is_unknown() {
            Outline::of(self, target.clone(), ())?;
        }
        let cast = Redex { term, value, from, to, source, target, label };
        match cast.target.node() {
            Node::Refine { binder, predicate } => self.refine(&cast, binder, predicate),
            _ if cast.source.same(&cast.target) => {
                self.by(Rule::Identity, &cast.term, cast.value.clone())
            }
            Node::Unknown(_) => self.inject(&cast),
            _ if let Some(adapted) = self.adapt(&cast)? => {
                self.by(Rule::Lenient, &cast.term, adapted)
            }
            _ if let Some((content, ground)) = as_box(&cast.value) => {
                self.project(&cast, content, ground)
            }
            Node::Arrow { .. } if self.is_function(&cast.value) => self.wrap(cast),
            _ => self.cast_by_value(&cast),
        }
    }

    /// Evaluates a type to weak head normal form.
    pub(super) fn whnf(&mut self, ty: &Term) -> Outcome<Term> {
        let head = if ty.is_type_former() {
            ty.clone()
        } else {
            self.evaluate_unseen(ty.clone(), NormalForm::Full)?
        };
        let head = unboxed(&head);
        match head.node() {
            Node::Base(Base::EMPTY) => Ok(Term::dynamic()),
            _ if head.is_type_former() => Ok(head.clone()),
            _ => Err(Stop::stuck()),
        }
    }

    pub(super) fn unrefined_whnf(&mut self, ty: &Term) -> Outcome<Term> {
        let mut head = self.whnf(ty)?;
        while let Node::Refine { binder, .. } = head.clone().node() {
            self.count_unshown()?;
            head = self.whnf(&binder.ty)?;
        }
        Ok(head)
    }

    /// `v⟨A ⇒ {x: B | p}⟩` is `let x = v⟨A ⇒ B⟩ in if p then x else blame x`.
    fn refine(&mut self, cast: &Redex, binder: &Binder, predicate: &Term) -> Outcome<Progress> {
        let expected = cast.label.expected.clone().or(Some(cast.to.clone()));
        let label = Label { expected, ..cast.label.clone() };
        let value = self.labels.cast(&cast.value, cast.from, &binder.ty, label.clone());
        // A cast that cannot fail shows its test only if that can be computed.
        if self.is_idle(&label) {
            let test = self.without_proved(predicate).instantiate(binder.var, &cast.value);
            if self
                .compute_type(false, |this| this.evaluate_unseen(test, NormalForm::Full))?
                .is_none()
            {
                return self.by(Rule::Identity, &cast.term, value);
            }
        }
        // The variable is used now, so it cannot keep the `id` 0.
        let var = Var { id: binder.var.id.max(1), ..binder.var };
        let otherwise = self.labels.blame(Term::var(var), label);
        let condition = Term::new(Node::Again(self.without_proved(predicate)));
        let body = Term::new(Node::If { condition, then: Term::var(var), otherwise });
        let binder = Binder { var, ty: binder.ty.clone() };
        self.by(Rule::Refine, &cast.term, Term::new(Node::Let { binder, value, body }))
    }

    /// The injection into `?`: `v⟨A ⇒ ?⟩` is `v⟨A ⇒ G⟩⟨G ⇒ ?⟩` if `A` has the ground type `G`.
    fn inject(&mut self, cast: &Redex) -> Outcome<Progress> {
        let ground = ground_of(&cast.source);
        let (rule, content) = if is_ground(&cast.source) {
            (Rule::Forget, cast.value.clone())
        } else {
            (Rule::Ground, self.labels.cast(&cast.value, cast.from, &ground, cast.label.clone()))
        };
        let boxed = self.labels.cast(&content, &ground, &cast.target, cast.label.clone());
        self.by(rule, &cast.term, boxed)
    }

    /// The projection out of `?`: `v⟨G ⇒ ?⟩⟨? ⇒ A⟩` is `v⟨G ⇒ A⟩` if `A` has the ground type `G`.
    fn project(&mut self, cast: &Redex, content: &Term, ground: &Term) -> Outcome<Progress> {
        let is_data = |ty: &Term| ty.is_base(Base::AnyData) || ty.is_base(Base::AnyOpen);
        let wanted = ground_of(&cast.target);
        if !(ground.same(&wanted) || is_data(ground) && is_data(&wanted)) {
            return self.conflict(cast, Flaw::Type);
        }
        let next = if ground.same(&cast.target) {
            content.clone()
        } else {
            self.labels.cast(content, ground, cast.to, cast.label.clone())
        };
        self.by(Rule::Unbox, &cast.term, next)
    }

    /// What is left are values that show their own type: literals, types, pairs and data.
    fn cast_by_value(&mut self, cast: &Redex) -> Outcome<Progress> {
        if let Node::Construct { ctor, fields } = cast.value.node() {
            return self.cast_data(cast, ctor, fields);
        }
        if cast.target.written_component(0, &cast.value).is_some() {
            return self.cast_components(cast);
        }
        match self.evident_ground(&cast.value) {
            Some(ground) if ground.same(&cast.target) => {
                self.by(Rule::Identity, &cast.term, cast.value.clone())
            }
            _ => self.conflict(cast, Flaw::Type),
        }
    }

    /// `(v, w)⟨(A, B) ⇒ (C, D)⟩` is `(v⟨A ⇒ C⟩, w⟨B ⇒ D⟩)`. Any other source counts as `(?, ?)`.
    fn cast_components(&mut self, cast: &Redex) -> Outcome<Progress> {
        let aligned = cast.source.aligned_parts(&cast.target);
        let mut next = cast.value.clone();
        for (index, to) in cast.target.parts().into_iter().enumerate() {
            let from =
                aligned.as_ref().map_or_else(Term::dynamic, |parts| parts[index][0].ty.clone());
            let component = operand(&cast.value, index).expect("a value has each component");
            let label = cast.label.part(Hop::into_part(None, index));
            next = with_operand(&next, index, self.labels.cast(component, &from, to.ty, label));
        }
        self.by(Rule::PairCast, &cast.term, next)
    }

    /// A cast on a function is a value, under the eager semantics once its meet exists.
    fn wrap(&mut self, cast: Redex) -> Outcome<Progress> {
        let is_arrow = matches!(cast.source.node(), Node::Arrow { .. });
        let from = if is_arrow { cast.source.clone() } else { ground_of(&cast.target) };
        let mut guard = Guard { from, to: cast.target.clone(), outline: None };
        if self.strategy == Strategy::Eager {
            let source = Outline::of(self, guard.from.clone(), ())?;
            let wanted = Outline::of(self, guard.to.clone(), ())?;
            let named = |label: &Label| meet::Label { site: label.site, party: label.party };
            let layers = std::iter::successors(Some(&cast.value), |layer| operand(layer, 0));
            let earlier = layers.filter_map(|layer| self.labels.guarded(layer));
            let earlier =
                earlier.filter_map(|(label, guard)| Some((named(label), guard.outline.as_ref()?)));
            let history = [(named(&cast.label), &source)].into_iter().chain(earlier);
            if let Some((blamed, rival)) =
                meet::cast_to_blame(self.program, named(&cast.label), &wanted, history)
            {
                // A pattern that does not fit is no fault of the casts that came before it.
                let is_pattern = self.attempted == Some(cast.label.site);
                let blamed = if is_pattern { named(&cast.label) } else { blamed };
                let label = Label { party: blamed.party, ..self.labels.get(blamed.site) };
                let flaw = Flaw::NoMeet(rival.clone());
                self.announce(Rule::NoMeet, &cast.term)?;
                return Err(self.blame(label, &cast.value, cast.to, flaw));
            }
            self.announce(Rule::Meet, &cast.term)?;
            guard.outline = Some(source);
        }
        let label = Label { guard: Some(guard), ..cast.label };
        Ok(Progress::Value(self.labels.cast(&cast.value, cast.from, cast.to, label)))
    }

    /// `f⟨A -> B ⇒ C -> D⟩ v` is `(f v⟨C ⇒ A⟩)⟨B ⇒ D⟩`. Each result type sees its own argument.
    pub(super) fn call_through_cast(
        &mut self,
        guarded: &Term,
        given: Term,
        implicit: bool,
        site: Site,
    ) -> Outcome<Term> {
        let (label, guard) = self.labels.guarded(guarded).ok_or_else(Stop::stuck)?;
        let inward = label.part(Hop::Step(PathStep::Argument));
        let outward = label.part(Hop::Step(PathStep::Result));
        let Guard { from, to, .. } = guard.clone();
        let (
            Node::Cast { value: function, .. },
            Node::Arrow { param: demanded, result: gives, .. },
            Node::Arrow { param: offered, result: wanted, .. },
        ) = (guarded.node(), from.node(), to.node())
        else {
            return Err(Stop::stuck());
        };
        let value = self.labels.cast(&given, &offered.ty, &demanded.ty, inward);
        // If `B` mentions the argument, a `let` names it, so that it is cast only once.
        let is_dependent = gives.mentions(demanded.var);
        let argument = if is_dependent { Term::var(demanded.var) } else { value.clone() };
        let call = Term::new(Node::App { function: function.clone(), argument, implicit, site });
        let body =
            self.labels.cast(&call, gives, &wanted.instantiate(offered.var, &given), outward);
        Ok(if is_dependent {
            Term::new(Node::Let { binder: demanded.clone(), value, body })
        } else {
            body
        })
    }

    /// The leniencies for JSON: a whole number for a `Float`, and anything for an `Option`.
    fn adapt(&mut self, cast: &Redex) -> Outcome<Option<Term>> {
        if !cast.label.lenient {
            return Ok(None);
        }
        let value = match as_box(&cast.value) {
            Some(_) => self.evaluate_unseen(cast.value.clone(), NormalForm::Full)?,
            None => cast.value.clone(),
        };
        match (unboxed(&value).node(), cast.target.node()) {
            (Node::Lit(Lit::Int(n)), Node::Base(Base::Float)) => {
                Ok(Some(Term::lit(Lit::Float(n.to_f64().value()))))
            }
            (Node::Construct { ctor, .. }, _) if classify::is_optional(ctor) => Ok(None),
            (found, Node::Data { data, args }) if data.is_option() => {
                let content =
                    if matches!(found, Node::Lit(Lit::Unit)) { None } else { args.first() };
                let label = Label { expected: None, ..cast.label.clone() };
                let content = content.map(|ty| self.labels.cast(&cast.value, cast.from, ty, label));
                let ctor = classify::option_ctor(self.program, *data, content.is_some());
                Ok(Some(Term::construct(
                    ctor.ok_or_else(Stop::stuck)?,
                    content.into_iter().collect(),
                )))
            }
            _ => Ok(None),
        }
    }

    pub(super) fn conflict(&mut self, cast: &Redex, flaw: Flaw) -> Outcome<Progress> {
        self.announce(Rule::Conflict, &cast.term)?;
        Err(self.blame(cast.label.clone(), &cast.value, cast.to, flaw))
    }

    /// `expected` is named unless the label has a better type to name.
    pub(super) fn blame(&self, label: Label, value: &Term, expected: &Term, flaw: Flaw) -> Stop {
        let in_argument = label.is_in_argument();
        let Label { site, party, hops, .. } = label;
        let value = self.without_casts(value).unwrap_or_else(|_| value.clone());
        let expected = label.expected.unwrap_or_else(|| expected.clone());
        let failed = FailedCast { site, party, hops, value, expected, flaw };
        let stop = Stop::blame(failed, self.is_users(site));
        self.placed(if in_argument { stop.in_argument() } else { stop }, Site::NONE)
    }
}
