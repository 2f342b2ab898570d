//! The subtyping rules, each from a conclusion to its premises. Their names are Sage's.

use seam_core::{Binder, CtorDecl, Name, Node, Pattern, Term, Var, grow};

use super::{Fallback, Obligation, Subtyping, Unfolding};
use crate::context::{Context, Fact, Role};
use crate::reasoner::Reasoner;
use crate::types::{aligned_arguments, is_whnf};

pub(super) struct Rules<'a, 'db> {
    pub(super) reasoner: &'a mut Reasoner<'db>,
    /// How many more parts of the cast may be taken apart.
    parts_left: u32,
}

impl<'a, 'db> Rules<'a, 'db> {
    pub(super) fn new(reasoner: &'a mut Reasoner<'db>) -> Self {
        Rules { parts_left: reasoner.limits.cast_parts, reasoner }
    }

    pub(super) fn subtype(&mut self, goal: Subtyping) -> Obligation {
        let Some(consistency) = self.reasoner.consistency(&goal.context, &goal.from, &goal.to)
        else {
            return self.stuck(goal);
        };
        let context = goal.context.clone();
        let party = goal.party;
        let evaluates = self.evaluated_by(&context, &goal.to, !consistency.needs_proof);
        let mut premises = Obligation::TRUE;
        if consistency.needs_proof {
            premises = grow(|| self.premises(goal, consistency.converts));
        }
        Obligation::Subtype { context, party, consistency, premises: Box::new(premises), evaluates }
    }

    pub(super) fn stuck(&self, goal: Subtyping) -> Obligation {
        if self.parts_left > 0 {
            Obligation::OnlyIfUnreachable(goal)
        } else {
            Obligation::Unknown(goal)
        }
    }

    fn premises(&mut self, goal: Subtyping, converts: bool) -> Obligation {
        if self.parts_left == 0 {
            return Obligation::Unknown(goal);
        }
        self.parts_left -= 1;
        // A guard checks the types of the cast, whatever else is known of the function.
        if !converts || goal.is_hypothetical {
            if self.holds_by_own_type(&goal) {
                return Obligation::TRUE;
            }
            if let Some(retyped) = self.at_tighter_instance(&goal) {
                return retyped.or(Obligation::Deferred(Fallback::ByTypes, goal));
            }
        }
        self.by_types(goal)
    }

    /// A value that was passed at a wider type still has its own.
    fn holds_by_own_type(&mut self, Subtyping { context, subject, to, .. }: &Subtyping) -> bool {
        let Some(value) = self.reasoner.vars.value(*subject).cloned() else { return false };
        let own = self.reasoner.type_of(&value);
        own.is_some_and(|own| !own.has_error() && self.reasoner.is_subtype(context, &own, to))
    }

    pub(super) fn by_types(&mut self, goal: Subtyping) -> Obligation {
        if is_whnf(&goal.from) && is_whnf(&goal.to) {
            return self.by_formers(goal);
        }
        match same_call(&goal) {
            Some(arguments) => arguments.or(Obligation::Deferred(Fallback::ByUnfolding, goal)),
            None => self.by_unfolding(goal),
        }
    }

    /// Recursive types are compared coinductively.
    ///
    /// ```text
    /// S ⟶ S'    T ⟶ T'    Γ ⊢ v : S' <: T'
    /// ──────────────────────────────────── S-Eval
    /// Γ ⊢ v : S <: T
    /// ```
    pub(super) fn by_unfolding(&mut self, mut goal: Subtyping) -> Obligation {
        let Subtyping { context, from, to, party, .. } = goal.clone();
        let is_same = |it: &&Unfolding| it.party == party && it.from.same(&from) && it.to.same(&to);
        let earlier = goal.unfoldings.iter().rfind(is_same);
        if let Some(earlier) = earlier {
            if [&from, &to].iter().any(|ty| self.reasoner.refines_itself(&context, ty)) {
                return self.stuck(goal);
            }
            if earlier.is_for_all_values {
                return Obligation::TRUE;
            }
        }
        if goal.unfoldings.len() >= self.reasoner.limits.nested_names {
            return self.stuck(goal);
        }
        // The outer goal was about one value. What may be assumed has to be shown for all.
        let is_for_all_values = earlier.is_some();
        if is_for_all_values {
            goal.subject = self.any(&mut goal.context, "value".into(), &from);
        }
        goal.from = self.reasoner.whnf(&context, &from);
        goal.to = self.reasoner.whnf(&context, &to);
        goal.unfoldings.push(Unfolding { from, to, party, is_for_all_values });
        self.by_formers(goal)
    }

    fn by_formers(&mut self, goal: Subtyping) -> Obligation {
        let Subtyping { from, to, .. } = &goal;
        match (from.node(), to.node()) {
            (_, Node::Refine { binder, predicate }) => self.refinement(&goal, binder, predicate),
            // S-Ref-L. The subject's type keeps the condition known.
            (Node::Refine { binder, .. }, _) => self.subtype(goal.between(&binder.ty, to)),
            (Node::Arrow { param, result, .. }, Node::Arrow { param: other, result: rest, .. }) => {
                self.function(&goal, (param, result), (other, rest))
            }
            (Node::Data { args: given, .. }, Node::Data { args: wanted, .. }) => {
                self.written_data(&goal, given, wanted).unwrap_or(Obligation::Induction(goal))
            }
            _ if let Some(components) = self.components(&goal) => components,
            _ => match same_call(&goal) {
                Some(arguments) => arguments.or(self.stuck(goal)),
                None => self.stuck(goal),
            },
        }
    }

    /// If the cast to `T` may change the value, `p` has to hold of every value of `T`.
    ///
    /// ```text
    /// Γ ⊢ v : S <: T    Γ ⊨ p[x := v]
    /// ─────────────────────────────── S-Ref-R
    /// Γ ⊢ v : S <: {x: T | p}
    /// ```
    fn refinement(&mut self, goal: &Subtyping, binder: &Binder, predicate: &Term) -> Obligation {
        if self.reasoner.has_refinement(&goal.context, &goal.from, &goal.to) {
            return Obligation::TRUE;
        }
        let mut context = goal.context.clone();
        let (base, value) =
            self.through(goal.between(&goal.from, &binder.ty), binder.var.name, &mut context);
        let claim = predicate.instantiate(binder.var, &value);
        Obligation::All(vec![base, Obligation::Holds { context, claim, party: goal.party }])
    }

    /// The other party answers for the first premise. If its cast may change the argument, `f` is
    /// given any value of `S1` in place of `x`.
    ///
    /// ```text
    /// Γ, x: T1 ⊢ x : T1 <: S1    Γ, x: T1 ⊢ f x : S2 <: T2
    /// ──────────────────────────────────────────────────── S-Fun
    /// Γ ⊢ f : (x: S1) -> S2 <: (x: T1) -> T2
    /// ```
    fn function(
        &mut self,
        goal: &Subtyping,
        (param, gives): (&Binder, &Term),
        (offered, wanted): (&Binder, &Term),
    ) -> Obligation {
        let mut context = goal.context.clone();
        let names = [offered.var.name, param.var.name];
        let name = names.into_iter().find(|name| *name != "_").unwrap_or_else(|| "argument".into());
        let argument = self.any(&mut context, name, &offered.ty);
        let mut inward = goal.premise(&context, argument, offered.ty.clone(), param.ty.clone());
        inward.party = goal.party.other();
        let (inward, passed) = self.through(inward, name, &mut context);

        let from = gives.instantiate(param.var, &passed);
        let to = wanted.instantiate(offered.var, &Term::var(argument));
        let result = self.define(&mut context, &from, Term::app(Term::var(goal.subject), passed));
        Obligation::All(vec![inward, self.subtype(goal.premise(&context, result, from, to))])
    }

    /// ```text
    /// Γ ⊢ fst p : S1 <: T1    Γ ⊢ snd p : S2 <: T2
    /// ────────────────────────────────────────────
    /// Γ ⊢ p : (S1, S2) <: (T1, T2)
    /// ```
    fn components(&mut self, goal: &Subtyping) -> Option<Obligation> {
        let written = self.defining_term(goal.subject);
        let mut premises = Vec::new();
        for (index, [from, to]) in goal.from.aligned_parts(&goal.to)?.into_iter().enumerate() {
            let value = match written.as_ref().and_then(|it| goal.from.written_component(index, it))
            {
                Some(component) => component.clone(),
                None => goal.from.projection(index, Term::var(goal.subject)),
            };
            let mut context = goal.context.clone();
            let subject = self.define(&mut context, from.ty, value);
            let premise = goal.premise(&context, subject, from.ty.clone(), to.ty.clone());
            premises.push(self.subtype(premise));
        }
        Some(Obligation::All(premises))
    }

    /// Data that is written out needs no induction: each of its fields is a premise.
    fn written_data(
        &mut self,
        goal: &Subtyping,
        given: &[Term],
        wanted: &[Term],
    ) -> Option<Obligation> {
        let value = self.defining_term(goal.subject)?;
        let Node::Construct { ctor, fields } = value.node() else { return None };
        let decl = self.reasoner.items.ctor(ctor)?;
        let mut context = goal.context.clone();
        let mut before = Vec::new();
        let mut after = Vec::new();
        let mut premises = Vec::new();
        for (index, field) in fields.iter().enumerate() {
            let from = decl.field_type(index, given, &before);
            let to = decl.field_type(index, wanted, &after);
            let subject = self.define(&mut context, &from, field.clone());
            let premise = goal.premise(&context, subject, from, to);
            before.push(Term::var(subject));
            after.push(self.field(premise, &decl, index, &mut context, &mut premises));
        }
        Some(Obligation::All(premises))
    }

    /// A premise for each field of each of `ctors`. They are those of the subject if it
    /// `is_unrolled`, and otherwise those of any value. A recursive field may use the induction
    /// hypothesis.
    ///
    /// ```text
    /// for each field l: A of D X    Γ, l: A[X := S] ⊢ l : A[X := S] <: A[X := T]
    /// ─────────────────────────────────────────────────────────────────────────
    /// Γ ⊢ v : D S <: D T
    /// ```
    pub(super) fn fields(
        &mut self,
        goal: &Subtyping,
        ctors: &[std::sync::Arc<CtorDecl>],
        [given, wanted]: [&[Term]; 2],
        is_unrolled: bool,
    ) -> Obligation {
        let mut premises = Vec::new();
        for decl in ctors {
            let mut context = goal.context.clone();
            let mut binders = Vec::new();
            let mut before = Vec::new();
            for (index, field) in decl.fields.iter().enumerate() {
                let ty = decl.field_type(index, given, &before);
                let var = if is_unrolled {
                    self.reasoner.vars.add(field.var.name, ty.clone(), Role::Bound)
                } else {
                    self.any(&mut context, field.var.name, &ty)
                };
                binders.push(Binder { var, ty });
                before.push(Term::var(var));
            }
            if is_unrolled {
                let pattern = Pattern::bind_fields(&decl.ctor, &binders);
                context.push(Fact::Matched(goal.subject, Box::new(pattern)));
            }
            let mut after = Vec::new();
            for (index, Binder { var, ty }) in binders.into_iter().enumerate() {
                let premise =
                    goal.premise(&context, var, ty, decl.field_type(index, wanted, &after));
                after.push(self.field(premise, decl, index, &mut context, &mut premises));
            }
        }
        Obligation::All(premises)
    }

    /// Adds the premise for a field, and gives the field as the types of later ones then see it.
    fn field(
        &mut self,
        goal: Subtyping,
        decl: &CtorDecl,
        index: usize,
        context: &mut Context,
        premises: &mut Vec<Obligation>,
    ) -> Term {
        premises.push(self.subtype(goal.clone()));
        let own = decl.fields[index].var;
        let is_mentioned = decl.fields[index + 1..].iter().any(|later| later.ty.mentions(own));
        if is_mentioned && !self.reasoner.keeps_value(context, &goal.from, &goal.to) {
            return Term::var(self.any(context, own.name, &goal.to));
        }
        Term::var(goal.subject)
    }

    /// The obligation of a cast, and a variable for what comes out of it.
    fn through(
        &mut self,
        goal: Subtyping,
        name: Name,
        context: &mut Context,
    ) -> (Obligation, Term) {
        let obligation = self.subtype(goal.clone());
        let result = match &obligation {
            Obligation::Subtype { consistency, .. } if !consistency.converts => {
                self.define(context, &goal.to, Term::var(goal.subject))
            }
            _ => self.any(context, name, &goal.to),
        };
        (obligation, Term::var(result))
    }

    /// The term that a variable stands for, through other variables.
    pub(super) fn defining_term(&self, var: Var) -> Option<Term> {
        let mut term = self.reasoner.vars.value(var)?;
        for _ in 0..self.reasoner.limits.unfoldings {
            term = match term.node() {
                Node::Var(var) => self.reasoner.vars.value(*var)?,
                Node::Again(inner) => inner,
                // `a; b`
                Node::Let { binder, body, .. } if binder.var.id == 0 => body,
                _ => break,
            };
        }
        Some(term.clone())
    }

    pub(super) fn define(&mut self, context: &mut Context, ty: &Term, value: Term) -> Var {
        let var = self.reasoner.vars.define(Name::from("value"), ty.clone(), value);
        context.push(Fact::Defined(var));
        var
    }

    pub(super) fn any(&mut self, context: &mut Context, name: Name, ty: &Term) -> Var {
        self.reasoner.assume(context, &Binder { var: Var { id: 0, name }, ty: ty.clone() })
    }
}

/// Calls of one type function are the same type if their arguments are the same.
fn same_call(goal: &Subtyping) -> Option<Obligation> {
    let arguments = aligned_arguments(&goal.from, &goal.to)?;
    let pairs = arguments.into_iter().map(|(a, b)| [a.clone(), b.clone()]).collect();
    Some(Obligation::Identical { context: goal.context.clone(), pairs, party: goal.party })
}
