//! Carries the SAT solver's choices to the e-graph and the simplex, and their findings back.

use batsat::{Lit, TheoryArg, lbool};
use dashu_int::IBig;
use rustc_hash::FxHashMap;

use crate::arith::{Bound, Form, Side, Simplex};
use crate::egraph::{EGraph, Term};
use crate::fuel::Fuel;
use crate::reason::{Implied, Reason, Stop};

/// What a literal means when it is true. Its negation means nothing unless that has effects too.
#[derive(Clone)]
pub(crate) enum Effect {
    Merge(Term, Term),
    Bound(Bound),
}

struct Level {
    propagated: usize,
    egraph: usize,
    simplex: usize,
}

pub(crate) struct Theories {
    pub(crate) egraph: EGraph,
    pub(crate) simplex: Simplex,
    /// The value of each integer term of the e-graph.
    pub(crate) forms: FxHashMap<Term, Form>,
    /// The integers that the last final check found, by variable.
    pub(crate) solution: Vec<IBig>,
    /// By literal.
    effects: Vec<Vec<Effect>>,
    /// By variable and side: the limits that literals would set, in rising order.
    limits: Vec<[Vec<(IBig, Lit)>; 2]>,
    /// By SAT variable: why a theory set it.
    causes: Vec<[Reason; 2]>,
    explanation: Vec<Lit>,
    /// How many literals of the trail have had their effects.
    propagated: usize,
    levels: Vec<Level>,
    truth: Lit,
    fuel: Fuel,
}

impl Theories {
    /// `truth` is a literal that always holds.
    pub(crate) fn new(truth: Lit, fuel: Fuel) -> Self {
        Theories {
            egraph: EGraph::new(fuel.clone()),
            simplex: Simplex::new(fuel.clone()),
            forms: FxHashMap::default(),
            solution: Vec::new(),
            effects: Vec::new(),
            limits: Vec::new(),
            causes: Vec::new(),
            explanation: Vec::new(),
            propagated: 0,
            levels: Vec::new(),
            truth,
            fuel,
        }
    }

    /// Called between searches only.
    pub(crate) fn add_effect(&mut self, literal: Lit, effect: Effect) {
        self.fuel.spend(3);
        if let Effect::Bound(Bound { var, side, limit }) = &effect {
            let limits = &mut slot(&mut self.limits, *var)[*side as usize];
            let place = limits.partition_point(|(other, _)| other <= limit);
            self.fuel.spend((limits.len() - place) / 64);
            limits.insert(place, (limit.clone(), literal));
        }
        slot(&mut self.effects, literal.idx() as usize).push(effect);
        // The literal may be settled already. Propagating the others twice does no harm.
        self.propagated = 0;
    }

    fn propagate(&mut self, sat: &mut TheoryArg) -> Result<(), Stop> {
        self.share_equalities(sat)?;
        while let Some(&literal) = sat.model().get(self.propagated) {
            self.propagated += 1;
            self.fuel.charge(2)?;
            let index = literal.idx() as usize;
            for at in 0..self.effects.get(index).map_or(0, Vec::len) {
                match self.effects[index][at].clone() {
                    Effect::Merge(a, b) => self.egraph.equate(a, b, Reason::Literal(literal)),
                    Effect::Bound(bound) => self.bound(&bound, Reason::Literal(literal), sat)?,
                }
            }
            self.share_equalities(sat)?;
        }
        self.simplex.check()
    }

    fn share_equalities(&mut self, sat: &mut TheoryArg) -> Result<(), Stop> {
        self.egraph.close()?;
        while let Some(implied) = self.egraph.implied.pop() {
            self.imply(implied, sat)?;
        }
        while let Some((a, b)) = self.egraph.equal_integers.pop() {
            let difference = &self.forms[&a] - &self.forms[&b];
            let reason = Reason::Equal(a, b);
            let solved = match difference.as_constant() {
                Some(n) if n.is_zero() => continue,
                Some(_) => None,
                None => self.simplex.zero(difference),
            };
            let (var, limit) = solved.ok_or_else(|| Stop::Conflict(vec![reason]))?;
            self.bound(&Bound { var, side: Side::Lower, limit: limit.clone() }, reason, sat)?;
            self.bound(&Bound { var, side: Side::Upper, limit }, reason, sat)?;
        }
        Ok(())
    }

    /// Asserts a bound, and denies the literals that would now contradict it.
    fn bound(&mut self, bound: &Bound, reason: Reason, sat: &mut TheoryArg) -> Result<(), Stop> {
        let &Bound { var, side, ref limit } = bound;
        let opposed = &slot(&mut self.limits, var)[side.opposite() as usize];
        let old = self.simplex.bound(var, side).map(|(old, _)| old);
        let denied = match side {
            Side::Lower => {
                let below = |limit| opposed.partition_point(|(other, _)| other < limit);
                old.map_or(0, below)..below(limit)
            }
            Side::Upper => {
                let up_to = |limit| opposed.partition_point(|(other, _)| other <= limit);
                up_to(limit)..old.map_or(opposed.len(), up_to)
            }
        };
        self.simplex.assert(bound, reason)?;
        self.fuel.spend(denied.len());
        for at in denied {
            let literal = !self.limits[var][side.opposite() as usize][at].1;
            self.imply(Implied { literal, because: [reason; 2] }, sat)?;
        }
        Ok(())
    }

    fn imply(&mut self, implied: Implied, sat: &mut TheoryArg) -> Result<(), Stop> {
        let Implied { literal, because } = implied;
        let value = sat.value(literal.var()) ^ !literal.sign();
        if value == lbool::FALSE {
            return Err(Stop::Conflict(vec![Reason::Literal(!literal), because[0], because[1]]));
        }
        if value == lbool::UNDEF {
            let index = literal.var().idx() as usize;
            self.causes.resize(self.causes.len().max(index + 1), because);
            self.causes[index] = because;
            sat.propagate(literal);
        }
        Ok(())
    }

    /// Out of fuel there is nothing to report: the search stops and its result is not trusted.
    fn report(&mut self, result: Result<(), Stop>, sat: &mut TheoryArg) {
        let Err(Stop::Conflict(reasons)) = result else { return };
        let mut clause: Vec<Lit> = self.egraph.explain(reasons).into_iter().map(|l| !l).collect();
        // batsat learns a conflict of one literal without looking whether that literal is settled.
        clause.push(!self.truth);
        sat.raise_conflict(&clause, false);
    }
}

impl batsat::Theory for Theories {
    fn partial_check(&mut self, sat: &mut TheoryArg) {
        let result = self.propagate(sat);
        self.report(result, sat);
    }

    fn final_check(&mut self, sat: &mut TheoryArg) {
        let solution = self.egraph.check_acyclic().and_then(|()| self.simplex.solve_integers());
        let result = solution.map(|values| self.solution = values);
        self.report(result, sat);
    }

    fn create_level(&mut self) {
        self.fuel.spend(2);
        let (egraph, simplex) = (self.egraph.mark(), self.simplex.mark());
        self.levels.push(Level { propagated: self.propagated, egraph, simplex });
    }

    fn pop_levels(&mut self, count: usize) {
        let Some(level) = self.levels.drain(self.levels.len() - count..).next() else { return };
        self.propagated = level.propagated;
        self.egraph.backtrack(level.egraph);
        self.simplex.backtrack(level.simplex);
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, literal: Lit) -> &[Lit] {
        let mut because = self.causes[literal.var().idx() as usize].to_vec();
        because.dedup();
        self.explanation = self.egraph.explain(because);
        &self.explanation
    }
}

/// The element at `index`, after growing the table to hold it.
fn slot<T: Default>(table: &mut Vec<T>, index: usize) -> &mut T {
    if table.len() <= index {
        table.resize_with(index + 1, T::default);
    }
    &mut table[index]
}
