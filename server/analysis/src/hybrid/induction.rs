//! `D a…` fits `D b…` if each field fits, by induction over the recursive ones.
//!
//! The hypothesis is that the types fit whenever their indices are related in a certain way. It
//! starts with every relation that holds of the actual indices, and drops those that some
//! recursive field does not keep, until the rest is kept by all.

use seam_core::{
    Base, Binder, Comparison, CtorDecl, Global, Node, Party, Pattern, Prim, Term, Var,
};

use super::demands::{Demand, Demands, identical};
use crate::context::{Context, Fact, Role};

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    Same,
    Ordered(Comparison),
}

impl Relation {
    fn between(self, a: &Term, b: &Term) -> Term {
        match self {
            Relation::Same => identical(a, b),
            Relation::Ordered(order) => {
                Term::prim(Prim::CompareInt(order), vec![a.clone(), b.clone()])
            }
        }
    }
}

pub(super) struct Hypothesis {
    data: Global,
    type_args: Vec<Term>,
    party: Party,
    /// By the position of the index.
    relations: Vec<(usize, Relation)>,
}

/// The arguments of both sides.
struct Sides<'a> {
    data: Global,
    given: &'a [Term],
    wanted: &'a [Term],
    is_type: Vec<bool>,
}

impl Sides<'_> {
    fn positions(&self, of_types: bool) -> impl Iterator<Item = usize> {
        (0..self.is_type.len().min(self.given.len()))
            .filter(move |at| self.is_type[*at] == of_types)
    }

    fn type_args(&self) -> Vec<Term> {
        self.positions(true)
            .flat_map(|at| [self.given[at].clone(), self.wanted[at].clone()])
            .collect()
    }
}

impl Demands<'_, '_> {
    pub(super) fn data(&mut self, demand: &Demand, data: Global, given: &[Term], wanted: &[Term]) {
        let sides = Sides { data, given, wanted, is_type: self.types.type_positions(data) };
        let context = &demand.context;
        if let Some(value) = self.written_out(demand.subject)
            && let Node::Construct { ctor, fields } = value.node()
            && let Some(decl) = seam_core::Definitions::ctor(&self.types.globals, ctor)
        {
            let (mut context, mut before, mut after) = (context.clone(), Vec::new(), Vec::new());
            for (index, field) in fields.iter().enumerate() {
                let from = decl.field_type(index, given, &before);
                let to = decl.field_type(index, wanted, &after);
                let subject = self.define(&mut context, &from, field.clone());
                let part =
                    Demand { context: context.clone(), subject, from, to, party: demand.party };
                before.push(Term::var(subject));
                after.push(self.field(&part, &decl, index, &mut context));
            }
            return;
        }
        if self.use_hypothesis(demand, &sides) {
            return;
        }
        if self.hypotheses.iter().filter(|it| it.data == data).count()
            >= self.types.limits.hypotheses
        {
            return self.give_up(demand);
        }
        let types_agree = sides.positions(true).all(|at| given[at].same(&wanted[at]));
        if types_agree
            && sides.positions(false).all(|at| self.are_same(context, &given[at], &wanted[at]))
        {
            return;
        }
        let outer = std::mem::take(&mut self.unproved);
        self.induct(demand, &sides);
        let inner = std::mem::replace(&mut self.unproved, outer);
        let has_indices = sides.positions(false).next().is_some();
        // What is known of this very value may help, if there is only so much of it to look at.
        let may_help = !inner.parties.is_empty() && (has_indices || !self.is_recursive(data));
        if may_help && self.unrolled < self.types.limits.unrollings {
            self.unrolled += 1;
            self.fields(context, Some(demand.subject), &sides, demand.party);
            self.unrolled -= 1;
        } else if !inner.parties.is_empty() && !self.holds(context, &Term::bool(false)) {
            inner.parties.parties().for_each(|party| self.unproved.parties.add(party));
            self.unproved.goals.extend(inner.goals);
            self.unproved.leads.extend(inner.leads);
        }
    }

    fn is_recursive(&self, data: Global) -> bool {
        let mut found = false;
        for decl in self.types.globals.ctors(data).unwrap_or_default() {
            decl.fields.iter().for_each(|field| {
                field.ty.walk(&mut |part| {
                    found |=
                        matches!(part.node(), Node::Data { data: inner, .. } if *inner == data);
                    !found
                });
            });
        }
        found
    }

    /// False if there is none for these types. Drops the relations that do not hold here.
    fn use_hypothesis(&mut self, demand: &Demand, sides: &Sides) -> bool {
        let type_args = sides.type_args();
        let applies = |it: &Hypothesis| {
            (it.data, it.party) == (sides.data, demand.party)
                && it.type_args.iter().zip(&type_args).all(|(a, b)| a.same(b))
        };
        let Some(index) = self.hypotheses.iter().rposition(applies) else { return false };
        let relations = self.hypotheses[index].relations.clone();
        self.hypotheses[index].relations = self.those_that_hold(&demand.context, sides, relations);
        true
    }

    fn those_that_hold(
        &mut self,
        context: &Context,
        Sides { given, wanted, .. }: &Sides,
        mut relations: Vec<(usize, Relation)>,
    ) -> Vec<(usize, Relation)> {
        relations.retain(|&(at, relation)| {
            given[at].same(&wanted[at])
                || self.holds(context, &relation.between(&given[at], &wanted[at]))
        });
        relations
    }

    fn induct(&mut self, demand: &Demand, sides: &Sides) {
        let params = self.types.data_params(sides.data);
        let mut context = demand.context.clone();
        let (mut given, mut wanted, mut candidates) = (Vec::new(), Vec::new(), Vec::new());
        for (at, param) in params.iter().enumerate().take(sides.given.len()) {
            for (args, actual) in [(&mut given, sides.given), (&mut wanted, sides.wanted)] {
                let known: Vec<_> =
                    params.iter().map(|it| it.var).zip(args.iter().cloned()).collect();
                args.push(match sides.is_type[at] {
                    true => actual[at].clone(),
                    false => Term::var(self.any(
                        &mut context,
                        param.var.name,
                        &param.ty.substitute(&known),
                    )),
                });
            }
            if let (false, Node::Var(index)) = (sides.is_type[at], given[at].node()) {
                let ty = self.types.vars[*index].ty.clone();
                candidates.extend(match self.types.base(&context, &ty).is_base(Base::Int) {
                    true => [Comparison::AtMost, Comparison::AtLeast]
                        .map(|it| (at, Relation::Ordered(it)))
                        .to_vec(),
                    false => vec![(at, Relation::Same)],
                });
            }
        }
        let general =
            Sides { given: &given, wanted: &wanted, is_type: sides.is_type.clone(), ..*sides };
        let mut relations = self.those_that_hold(&demand.context, sides, candidates);
        loop {
            let mut context = context.clone();
            for (at, relation) in &relations {
                context.push(Fact::Condition(relation.between(&given[*at], &wanted[*at]), true));
            }
            let (count, type_args) = (relations.len(), sides.type_args());
            self.hypotheses.push(Hypothesis {
                data: sides.data,
                type_args,
                party: demand.party,
                relations,
            });
            self.unproved = Default::default();
            self.fields(&context, None, &general, demand.party);
            relations = self.hypotheses.pop().map(|it| it.relations).unwrap_or_default();
            if relations.len() == count {
                return;
            }
        }
    }

    /// The demands on the fields of each constructor, for `subject` or else for any value.
    fn fields(&mut self, context: &Context, subject: Option<Var>, sides: &Sides, party: Party) {
        let Some(ctors) = self.types.globals.ctors(sides.data) else {
            return [party, party.other()].into_iter().for_each(|it| self.unproved.parties.add(it));
        };
        for decl in ctors {
            let (mut context, mut binders, mut values) = (context.clone(), Vec::new(), Vec::new());
            for (index, field) in decl.fields.iter().enumerate() {
                let ty = decl.field_type(index, sides.given, &values);
                let var = match subject {
                    Some(_) => self.types.vars.add(field.var.name, ty.clone(), Role::Bound),
                    None => self.any(&mut context, field.var.name, &ty),
                };
                binders.push(Binder { var, ty });
                values.push(Term::var(var));
            }
            if let Some(subject) = subject {
                let fields = binders.iter().cloned().map(Pattern::bind).collect();
                let pattern = Pattern::Declared { ctor: decl.ctor.clone(), fields, dynamic: None };
                context.push(Fact::Matched(subject, Box::new(pattern)));
            }
            let mut after = Vec::new();
            for (index, Binder { var, ty }) in binders.into_iter().enumerate() {
                let to = decl.field_type(index, sides.wanted, &after);
                let part = Demand { context: context.clone(), subject: var, from: ty, to, party };
                after.push(self.field(&part, &decl, index, &mut context));
            }
        }
    }

    /// Meets the demand on a field, and gives the field as the types of later ones then see it.
    fn field(
        &mut self,
        demand: &Demand,
        decl: &CtorDecl,
        index: usize,
        context: &mut Context,
    ) -> Term {
        self.meet(demand);
        let (own, later) = (decl.fields[index].var, &decl.fields[index + 1..]);
        let is_mentioned = later.iter().any(|later| later.ty.mentions(own));
        if is_mentioned && !self.types.keeps_value(context, &demand.from, &demand.to) {
            return Term::var(self.any(context, own.name, &demand.to));
        }
        Term::var(demand.subject)
    }
}
