//! Taking a cast apart into goals for the prover, each with the party that answers for it.

use seam_core::{Binder, Blames, Equality, Name, Node, Party, Prim, Term, Var, grow};

use super::Judge;
use super::induction::Hypothesis;
use crate::check::{Cast, Surroundings};
use crate::context::{Context, Fact, Role};
use crate::eval::{Env, Evaluator};
use crate::prove::{Effort, Hints};
use crate::types::{Reasoner, is_computed};

#[derive(Default)]
pub(super) struct Unproved {
    pub(super) parties: Blames,
    pub(super) goals: Vec<Goal>,
    /// Values that may lead to a demand that could not be taken apart.
    pub(super) leads: Vec<Hints>,
    pub(super) uncovered: Uncovered,
}

/// The changes of precision in a cast's parts. Comparing the whole types may not have got to them.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Uncovered {
    pub(super) blames: Blames,
    pub(super) changes_precision: bool,
}

pub(super) struct Goal {
    pub(super) context: Context,
    pub(super) claim: Term,
    pub(super) hints: Hints,
}

/// A value of type `from`, named by `subject`, must have type `to`.
#[derive(Clone)]
pub(super) struct Demand {
    pub(super) context: Context,
    pub(super) subject: Var,
    pub(super) from: Term,
    pub(super) to: Term,
    pub(super) party: Party,
}

pub(super) struct Demands<'a, 'db> {
    pub(super) types: &'a mut Reasoner<'db>,
    pub(super) unproved: Unproved,
    pub(super) uncovered: Uncovered,
    /// The demands are those of a call at other types, and no cast runs for them.
    pub(super) is_hypothetical: bool,
    pub(super) hypotheses: Vec<Hypothesis>,
    /// How many data types are being unrolled.
    pub(super) unrolled: usize,
    /// The named types that are being compared, and whether for all their values.
    names: Vec<(Term, Term, Party, bool)>,
    /// The terms that have been proved to return.
    pub(super) returned: Vec<(Context, Term)>,
    parts: u32,
    effort: Effort,
    failures: u32,
    full_failures: u32,
}

impl Judge<'_> {
    pub(super) fn unproved(&mut self, cast: &Cast) -> Unproved {
        self.unproved_in(&cast.context, cast, Effort::Full)
    }

    pub(super) fn unproved_in(
        &mut self,
        context: &Context,
        cast: &Cast,
        effort: Effort,
    ) -> Unproved {
        if !cast.fit.needs_proof || self.passes_when_run(cast) {
            return Unproved::default();
        }
        let mut context = self.reliable(context, cast);
        let limits = self.types.limits;
        let mut demands = Demands {
            types: &mut self.types,
            unproved: Unproved::default(),
            uncovered: Uncovered::default(),
            is_hypothetical: false,
            hypotheses: Vec::new(),
            unrolled: 0,
            names: Vec::new(),
            returned: Vec::new(),
            parts: limits.cast_parts,
            effort,
            failures: 0,
            full_failures: 0,
        };
        let from = cast.from.clone();
        let subject = demands.define(&mut context, &from, cast.value.clone());
        demands.meet(&Demand {
            context,
            subject,
            from,
            to: cast.to.ty.clone(),
            party: Party::Expression,
        });
        Unproved { uncovered: demands.uncovered, ..demands.unproved }
    }

    /// The type of a field, or the form of a function's result, may be computed when the parameters
    /// and fields that it does not mention have no values. So a check there cannot lean on their
    /// types. The prover still learns those of the variables that it meets.
    fn reliable(&self, context: &Context, cast: &Cast) -> Context {
        let ctors = self.checked.data.iter().flat_map(|data| &data.ctors);
        let siblings = ctors.flat_map(|decl| decl.params.iter().chain(&decl.fields));
        let is_reliable = |fact: &&Fact| match fact {
            Fact::Parameter(_) if cast.stands_in == Surroundings::Type => false,
            Fact::Parameter(var) => siblings.clone().all(|sibling| sibling.var != *var),
            _ => true,
        };
        if cast.stands_in == Surroundings::Term {
            return context.clone();
        }
        let facts: Vec<_> =
            context.facts().take(self.types.limits.facts).filter(is_reliable).collect();
        facts.into_iter().rfold(Context::default(), |context, fact| context.with(fact.clone()))
    }

    /// Data that is written out in full is checked once and for all.
    fn passes_when_run(&self, cast: &Cast) -> bool {
        if matches!(cast.from.node(), Node::Base(_) | Node::Arrow { .. }) {
            return false;
        }
        let steps = if cast.value.last_var() == 0 {
            self.types.limits.evaluation_steps
        } else {
            self.types.limits.quick_steps
        };
        let (mut evaluator, env) = (
            Evaluator::new(&self.types, steps + 50 * u64::from(cast.value.size().min(1 << 20))),
            &Env::default(),
        );
        evaluator.eval(&cast.value, env).is_ok_and(|value| {
            !value.has_function()
                && matches!(
                    evaluator.cast_between(&value, &cast.from, &cast.to.ty, env),
                    Ok(Some(_))
                )
        })
    }
}

impl Demands<'_, '_> {
    pub(super) fn define(&mut self, context: &mut Context, ty: &Term, value: Term) -> Var {
        let var = self.types.vars.define(Name::from("value"), ty.clone(), value);
        context.push(Fact::Defined(var));
        var
    }

    pub(super) fn any(&mut self, context: &mut Context, name: Name, ty: &Term) -> Var {
        let var = self.types.vars.add(name, ty.clone(), Role::Parameter);
        context.push(Fact::Parameter(var));
        var
    }

    pub(super) fn prove(
        &mut self,
        context: &Context,
        claim: &Term,
        is_likely: bool,
    ) -> Result<(), Hints> {
        if self.failures
            >= if self.effort == Effort::Full {
                self.types.limits.failures
            } else {
                self.types.limits.light_failures
            }
        {
            return Err(Hints::default());
        }
        let is_full = is_likely && self.full_failures < self.types.limits.full_failures;
        let proof =
            self.types.prove(context, claim, if is_full { self.effort } else { Effort::Light });
        self.failures += u32::from(proof.is_err());
        self.full_failures += u32::from(proof.is_err() && is_full);
        proof
    }

    /// For a guess, which is not worth much effort.
    pub(super) fn holds(&mut self, context: &Context, claim: &Term) -> bool {
        self.prove(context, claim, false).is_ok()
    }

    pub(super) fn require(&mut self, context: &Context, claim: Term, party: Party) {
        if let Err(hints) = self.prove(context, &claim, true) {
            self.unproved.parties.add(party);
            self.unproved.goals.push(Goal { context: context.clone(), claim, hints });
        }
    }

    /// Only code that is never reached meets a demand that cannot be taken apart.
    pub(super) fn give_up(&mut self, Demand { context, from, to, party, .. }: &Demand) {
        if self.parts > 0 {
            let Err(lead) = self.prove(context, &Term::bool(false), false) else { return };
            self.unproved.leads.push(lead);
        }
        self.unproved.parties.add(*party);
        if self.types.may_hold_function(context, from) && self.types.may_hold_function(context, to)
        {
            self.unproved.parties.add(party.other());
        }
    }

    pub(super) fn meet(&mut self, demand: &Demand) {
        let Demand { context, from, to, party, .. } = demand;
        let Some(fit) = self.types.fit(context, from, to) else { return self.give_up(demand) };
        self.uncovered.changes_precision |= fit.changes_precision;
        for blamed in fit.blames.parties() {
            self.uncovered.blames.add(if *party == Party::Context {
                blamed.other()
            } else {
                blamed
            });
        }
        if fit.needs_proof && !fit.converts && self.is_settled(*party) {
            return;
        }
        if fit.needs_proof {
            self.take_apart(demand, fit.converts);
        }
        if !self.unproved.parties.includes(*party) {
            self.require_computation(context, to, *party, !fit.needs_proof);
        }
    }

    fn take_apart(&mut self, demand: &Demand, converts: bool) {
        let Demand { context, from, to, party, .. } = demand;
        if self.parts == 0 {
            return self.give_up(demand);
        }
        self.parts -= 1;
        // A guard checks the types of the cast, whatever else is known of the function.
        let looks_at_value = !converts || self.is_hypothetical;
        if looks_at_value
            && grow(|| self.meets_by_own_type(demand) || self.meets_at_tighter_types(demand))
        {
            return;
        }
        if is_computed(from) && is_computed(to) {
            return grow(|| self.meet_heads(demand));
        }
        if self.are_same_call(context, from, to) {
            return;
        }
        // A recursive type may assume of its unfolding only what is being shown for all values.
        let is_same = |(s, t, who, _): &&(Term, Term, Party, bool)| {
            who == party && s.same(from) && t.same(to)
        };
        let earlier = self.names.iter().rfind(is_same).map(|(.., for_all)| *for_all);
        if earlier.is_some() && [from, to].iter().any(|ty| self.types.refines_itself(context, ty)) {
            return self.give_up(demand);
        }
        if earlier == Some(true) {
            return;
        }
        if self.names.len() >= self.types.limits.nested_names {
            return self.give_up(demand);
        }
        let mut inner = demand.clone();
        if earlier.is_some() {
            inner.subject = self.any(&mut inner.context, "value".into(), from);
        }
        self.names.push((from.clone(), to.clone(), *party, earlier.is_some()));
        (inner.from, inner.to) = (self.types.head(context, from), self.types.head(context, to));
        grow(|| self.meet_heads(&inner));
        self.names.pop();
    }

    /// A value that was passed at a wider type still has its own.
    fn meets_by_own_type(&mut self, Demand { context, subject, to, .. }: &Demand) -> bool {
        let value = self.types.vars.value(*subject).cloned();
        let own = value.and_then(|value| self.types.type_of(&value)).filter(|ty| !ty.has_error());
        own.is_some_and(|own| self.types.fits_freely(context, &own, to))
    }

    fn is_settled(&self, party: Party) -> bool {
        self.unproved.parties.includes(party)
            && self.unproved.goals.len() >= self.types.limits.goals
    }

    fn meet_heads(&mut self, demand: &Demand) {
        let Demand { context, subject, from, to, .. } = demand;
        match (from.node(), to.node()) {
            (_, Node::Refine { binder, predicate }) => self.refinement(demand, binder, predicate),
            (Node::Refine { binder, .. }, _) => {
                self.meet(&Demand { from: binder.ty.clone(), ..demand.clone() })
            }
            (Node::Product(a, b), Node::Product(x, y)) => {
                for (prim, from, to) in [(Prim::Fst, a, x), (Prim::Snd, b, y)] {
                    let mut part = Demand { from: from.clone(), to: to.clone(), ..demand.clone() };
                    let value = match (self.written_out(*subject).as_ref().map(Term::node), prim) {
                        (Some(Node::Pair(part, _)), Prim::Fst) | (Some(Node::Pair(_, part)), _) => {
                            part.clone()
                        }
                        _ => Term::prim(prim, vec![Term::var(*subject)]),
                    };
                    part.subject = self.define(&mut part.context, from, value);
                    self.meet(&part);
                }
            }
            (
                Node::Arrow { param, result, .. },
                Node::Arrow { param: offered, result: wanted, .. },
            ) => {
                self.function(demand, (param, result), (offered, wanted));
            }
            (Node::Data { data, args }, Node::Data { args: wanted, .. }) => {
                self.data(demand, *data, args, wanted)
            }
            _ if self.are_same_call(context, from, to) => {}
            _ => self.give_up(demand),
        }
    }

    /// The term that a variable stands for, through other variables.
    pub(super) fn written_out(&self, var: Var) -> Option<Term> {
        let mut term = self.types.vars.value(var)?;
        for _ in 0..self.types.limits.unfoldings {
            term = match term.node() {
                Node::Var(var) => self.types.vars.value(*var)?,
                Node::Again(inner) => inner,
                Node::Let { binder, body, .. } if binder.var.id == 0 => body,
                _ => break,
            };
        }
        Some(term.clone())
    }

    /// Meets `demand`, and names what comes out of the cast.
    fn through(&mut self, demand: &Demand, name: Name, context: &mut Context) -> Var {
        self.meet(demand);
        match self.types.fit(context, &demand.from, &demand.to) {
            Some(fit) if !fit.converts => {
                self.define(context, &demand.to, Term::var(demand.subject))
            }
            _ => self.any(context, name, &demand.to),
        }
    }

    fn refinement(&mut self, demand: &Demand, binder: &Binder, predicate: &Term) {
        if self.types.has_refinement(&demand.context, &demand.from, &demand.to) {
            return;
        }
        let mut context = demand.context.clone();
        let base = Demand { to: binder.ty.clone(), ..demand.clone() };
        let subject = self.through(&base, binder.var.name, &mut context);
        self.require(
            &context,
            predicate.instantiate(binder.var, &Term::var(subject)),
            demand.party,
        );
    }

    fn function(
        &mut self,
        demand: &Demand,
        (param, gives): (&Binder, &Term),
        (offered, wanted): (&Binder, &Term),
    ) {
        let mut context = demand.context.clone();
        let names = [offered.var.name, param.var.name];
        let name = names.into_iter().find(|name| *name != "_").unwrap_or_else(|| "argument".into());
        let subject = self.any(&mut context, name, &offered.ty);
        let (from, to, party) = (offered.ty.clone(), param.ty.clone(), demand.party.other());
        let argument = Demand { context: context.clone(), subject, from, to, party };
        let passed = Term::var(self.through(&argument, name, &mut context));
        let from = gives.instantiate(param.var, &passed);
        let to = wanted.instantiate(offered.var, &Term::var(subject));
        let subject =
            self.define(&mut context, &from, Term::app(Term::var(demand.subject), passed));
        self.meet(&Demand { context, subject, from, to, party: demand.party });
    }

    /// Whether both types are one function at arguments that are provably the same.
    fn are_same_call(&mut self, context: &Context, from: &Term, to: &Term) -> bool {
        let ((f, given), (g, wanted)) = (from.spine(), to.spine());
        !given.is_empty()
            && given.len() == wanted.len()
            && f.same(g)
            && given.into_iter().zip(wanted).all(|(a, b)| self.are_same(context, a, b))
    }

    pub(super) fn are_same(&mut self, context: &Context, a: &Term, b: &Term) -> bool {
        if a.same(b) {
            return true;
        }
        let is_proved = self.prove(context, &identical(a, b), true).is_ok();
        if is_proved {
            self.returned.push((context.clone(), b.clone()));
        }
        is_proved
    }
}

/// True only of values that nothing can tell apart. It is a goal, never part of a program.
pub(super) fn identical(a: &Term, b: &Term) -> Term {
    Term::prim(Prim::Equal(Equality::Logical), vec![a.clone(), b.clone()])
}
