//! `D a…` fits `D b…` if each field fits, by induction over the recursive ones.
//!
//! The hypothesis is that the types fit whenever their indices are related in a certain way. It is
//! found by the Houdini algorithm: start with every candidate relation that holds of the actual
//! indices, and drop those that some recursive field does not keep, until all keep the rest.

use seam_core::{Base, Comparison, Global, Node, Party, Prim, Term};

use super::discharge::Solver;
use super::{Obligation, Subtyping, Unproved};
use crate::context::{Context, Fact};
use crate::prove::identical;

/// Between the index at some position on one side, and that on the other.
#[derive(Clone, Copy)]
struct Relation {
    position: usize,
    /// Without one they are the same.
    order: Option<Comparison>,
}

pub(super) struct Hypothesis {
    data: Global,
    type_args: Vec<Term>,
    party: Party,
    relations: Vec<Relation>,
}

/// The arguments of both sides.
struct Sides<'a> {
    data: Global,
    given: &'a [Term],
    wanted: &'a [Term],
    is_type: &'a [bool],
}

impl Sides<'_> {
    /// The type arguments, or else the indices, in pairs.
    fn pairs(&self, of_types: bool) -> impl Iterator<Item = [&Term; 2]> {
        let all = self.given.iter().zip(self.wanted).zip(self.is_type);
        all.filter(move |(_, is_type)| **is_type == of_types).map(|(pair, _)| pair.into())
    }

    fn type_args(&self) -> Vec<Term> {
        self.pairs(true).flatten().cloned().collect()
    }

    fn claim(&self, Relation { position, order }: Relation) -> Term {
        let a = &self.given[position];
        let b = &self.wanted[position];
        match order {
            Some(order) => Term::prim(Prim::CompareInt(order), vec![a.clone(), b.clone()]),
            None => identical(a, b),
        }
    }
}

impl Solver<'_, '_> {
    pub(super) fn induction(&mut self, goal: Subtyping) {
        let (Node::Data { data, args: given }, Node::Data { args: wanted, .. }) =
            (goal.from.node(), goal.to.node())
        else {
            unreachable!("an induction is between data types");
        };
        let limits = self.rules.reasoner.limits;
        let is_type = &self.rules.reasoner.type_positions(*data);
        let sides = Sides { data: *data, given, wanted, is_type };
        if self.use_hypothesis(&goal, &sides) {
            return;
        }
        if self.hypotheses.iter().filter(|it| it.data == *data).count() >= limits.hypotheses {
            return self.discharge(self.rules.stuck(goal));
        }
        if sides.pairs(true).all(|[a, b]| a.same(b))
            && sides.pairs(false).all(|[a, b]| self.are_identical(&goal.context, a, b))
        {
            return;
        }
        let left = self.houdini(&goal, &sides);
        if left.parties.is_empty() {
            return;
        }
        // What is known of this very value may help, if there is only so much of it to look at.
        let may_help = sides.pairs(false).next().is_some() || !self.is_recursive(*data);
        if may_help && self.unrolled < limits.unrollings {
            self.unrolled += 1;
            self.discharge_fields(&goal, &sides, true);
            self.unrolled -= 1;
        } else if !self.holds(&goal.context, &Term::bool(false)) {
            left.parties.parties().for_each(|party| self.unproved.parties.add(party));
            self.unproved.goals.extend(left.goals);
            self.unproved.leads.extend(left.leads);
        }
    }

    /// What is left unproved of the fields, under the strongest hypothesis that they keep.
    fn houdini(&mut self, goal: &Subtyping, actual: &Sides) -> Unproved {
        let mut context = goal.context.clone();
        let [given, wanted] = [actual.given, actual.wanted].map(|args| {
            self.rules.reasoner.at_any_indices(&mut context, actual.data, args, actual.is_type)
        });
        let general = Sides { given: &given, wanted: &wanted, ..*actual };
        let candidates = self.candidates(&context, &general);
        let mut relations = self.those_that_hold(&goal.context, actual, candidates);
        let mut outer = std::mem::take(&mut self.unproved);
        loop {
            let mut step = Subtyping { context: context.clone(), ..goal.clone() };
            for relation in &relations {
                step.context.push(Fact::Condition(general.claim(*relation), true));
            }
            let count = relations.len();
            let type_args = actual.type_args();
            self.hypotheses.push(Hypothesis {
                data: actual.data,
                type_args,
                party: goal.party,
                relations,
            });
            self.discharge_fields(&step, &general, false);
            relations = self.hypotheses.pop().expect("it was pushed above").relations;

            let left = std::mem::take(&mut self.unproved);
            outer.changes_precision |= left.changes_precision;
            left.blames.parties().for_each(|party| outer.blames.add(party));
            if relations.len() == count {
                self.unproved = outer;
                return left;
            }
        }
    }

    /// Every relation that may hold between the indices of the two sides, which are variables.
    fn candidates(&mut self, context: &Context, general: &Sides) -> Vec<Relation> {
        let mut candidates = Vec::new();
        for (position, index) in general.given.iter().enumerate() {
            if general.is_type[position] {
                continue;
            }
            let reasoner = &mut self.rules.reasoner;
            let ty = reasoner.type_of(index).expect("the index is a variable");
            let orders: &[_] = if reasoner.unrefine(context, &ty).is_base(Base::Int) {
                &[Some(Comparison::AtMost), Some(Comparison::AtLeast)]
            } else {
                &[None]
            };
            candidates.extend(orders.iter().map(|&order| Relation { position, order }));
        }
        candidates
    }

    fn discharge_fields(&mut self, goal: &Subtyping, sides: &Sides, is_unrolled: bool) {
        let fields = match self.rules.reasoner.items.ctors(sides.data) {
            Some(ctors) => {
                self.rules.fields(goal, &ctors, [sides.given, sides.wanted], is_unrolled)
            }
            None => Obligation::Unknown(goal.clone()),
        };
        self.discharge(fields);
    }

    /// False if there is none for these types. Drops the relations that do not hold here.
    fn use_hypothesis(&mut self, goal: &Subtyping, sides: &Sides) -> bool {
        let type_args = sides.type_args();
        let applies = |it: &Hypothesis| {
            it.data == sides.data
                && it.party == goal.party
                && it.type_args.iter().zip(&type_args).all(|(a, b)| a.same(b))
        };
        let Some(index) = self.hypotheses.iter().rposition(applies) else { return false };
        let relations = self.hypotheses[index].relations.clone();
        self.hypotheses[index].relations = self.those_that_hold(&goal.context, sides, relations);
        true
    }

    fn those_that_hold(
        &mut self,
        context: &Context,
        sides: &Sides,
        mut relations: Vec<Relation>,
    ) -> Vec<Relation> {
        relations.retain(|&relation| {
            sides.given[relation.position].same(&sides.wanted[relation.position])
                || self.holds(context, &sides.claim(relation))
        });
        relations
    }

    fn is_recursive(&self, data: Global) -> bool {
        let is_itself =
            |part: &Term| matches!(part.node(), Node::Data { data: it, .. } if *it == data);
        let ctors = self.rules.reasoner.items.ctors(data).unwrap_or_default();
        ctors.iter().flat_map(|decl| &decl.fields).any(|field| field.ty.contains(is_itself))
    }
}
