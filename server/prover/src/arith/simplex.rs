//! Decides over the rationals whether bounds on linear forms can hold, with backtracking.
//!
//! This is the general simplex of Dutertre and de Moura: each form has a slack variable, and
//! backtracking restores only the bounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dashu_int::IBig;
use dashu_int::ops::DivRemEuclid;
use rustc_hash::FxHashMap;

use super::form::{Form, Terms, Var, is_negative, negate, reduce};
use super::tableau::{Row, Tableau};
use crate::fuel::Fuel;
use crate::reason::{Reason, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(crate) fn opposite(self) -> Side {
        match self {
            Side::Lower => Side::Upper,
            Side::Upper => Side::Lower,
        }
    }

    /// Whether a bound on this side at `limit` rules out `value`.
    fn excludes(self, limit: &IBig, value: &IBig) -> bool {
        match self {
            Side::Lower => value < limit,
            Side::Upper => value > limit,
        }
    }

    /// The side of a variable that matches this side of its multiple by `k`.
    fn times(self, k: &IBig) -> Side {
        if is_negative(k) { self.opposite() } else { self }
    }
}

/// `var >= limit` or `var <= limit`.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub(crate) var: Var,
    pub(crate) side: Side,
    pub(crate) limit: IBig,
}

type Held = Option<(IBig, Reason)>;

#[derive(Default)]
struct Variable {
    /// Indexed by `Side`.
    bounds: [Held; 2],
    /// What a slack variable stands for. Empty for an unknown.
    definition: Terms,
    /// A slack variable's equation is left out of the tableau while it has no bound.
    is_dormant: bool,
    is_unchecked: bool,
}

pub(crate) struct Simplex {
    variables: Vec<Variable>,
    slacks: FxHashMap<Terms, Var>,
    tableau: Tableau,
    /// Holds every basic variable that is out of bounds.
    unchecked: BinaryHeap<Reverse<Var>>,
    replaced: Vec<(Var, Side, Held)>,
    pub(super) fuel: Fuel,
}

impl Simplex {
    pub(crate) fn new(fuel: Fuel) -> Self {
        Simplex {
            variables: Vec::new(),
            slacks: FxHashMap::default(),
            tableau: Tableau::new(fuel.clone()),
            unchecked: BinaryHeap::new(),
            replaced: Vec::new(),
            fuel,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.variables.len()
    }

    pub(crate) fn unknown(&mut self) -> Var {
        self.variables.push(Variable::default());
        self.tableau.add_variable();
        self.len() - 1
    }

    /// The tightest bound that says `form >= 0` over the integers. The form is not constant.
    pub(crate) fn non_negative(&mut self, form: Form) -> Bound {
        let (var, scale) = self.name(form.terms);
        let side = Side::Lower.times(&scale);
        let (quotient, _) = form.constant.div_rem_euclid(scale);
        Bound { var, side, limit: -quotient }
    }

    /// The variable and value that say `form == 0`, if integers can. The form is not constant.
    pub(crate) fn zero(&mut self, form: Form) -> Option<(Var, IBig)> {
        let (var, scale) = self.name(form.terms);
        let (quotient, remainder) = form.constant.div_rem_euclid(scale);
        remainder.is_zero().then(|| (var, -quotient))
    }

    /// Writes `terms` as a multiple of one variable, the same for all their multiples.
    fn name(&mut self, mut terms: Terms) -> (Var, IBig) {
        self.fuel.spend(2 + super::form::cost(&terms));
        if terms.len() == 1 {
            return terms.swap_remove(0);
        }
        let mut scale = reduce(&mut terms, IBig::ZERO);
        if is_negative(&terms[0].1) {
            negate(&mut terms);
            scale = -scale;
        }
        if let Some(&slack) = self.slacks.get(&terms) {
            return (slack, scale);
        }
        let slack = self.unknown();
        self.variables[slack].definition = terms.clone();
        self.variables[slack].is_dormant = true;
        self.slacks.insert(terms, slack);
        (slack, scale)
    }

    pub(super) fn definition(&self, var: Var) -> Option<&Terms> {
        Some(&self.variables[var].definition).filter(|terms| !terms.is_empty())
    }

    pub(crate) fn bound(&self, var: Var, side: Side) -> Option<&(IBig, Reason)> {
        self.variables[var].bounds[side as usize].as_ref()
    }

    /// The value of an unknown, rounded down, and whether that is exact.
    pub(super) fn floor(&self, var: Var) -> (IBig, bool) {
        match self.tableau.row(var) {
            None => (self.tableau.value(var).clone(), true),
            Some(row) if row.denominator.is_one() => (row.numerator.clone(), true),
            Some(row) => {
                let (quotient, remainder) = (&row.numerator).div_rem_euclid(&row.denominator);
                (quotient, remainder.is_zero())
            }
        }
    }

    /// The integer nearest to the value of an unknown.
    pub(super) fn rounded(&self, var: Var) -> IBig {
        let Some(row) = self.tableau.row(var) else { return self.tableau.value(var).clone() };
        (&row.numerator * 2u8 + &row.denominator).div_rem_euclid(&row.denominator * 2u8).0
    }

    pub(crate) fn mark(&self) -> usize {
        self.replaced.len()
    }

    pub(crate) fn backtrack(&mut self, mark: usize) {
        for (var, side, held) in self.replaced.drain(mark..).rev() {
            self.variables[var].bounds[side as usize] = held;
        }
    }

    pub(crate) fn assert(&mut self, bound: &Bound, reason: Reason) -> Result<(), Stop> {
        let &Bound { var, side, ref limit } = bound;
        self.fuel.charge(1)?;
        if self.bound(var, side).is_some_and(|(old, _)| !side.excludes(limit, old)) {
            return Ok(());
        }
        if let Some((other, cause)) = self.bound(var, side.opposite())
            && side.excludes(limit, other)
        {
            return Err(Stop::Conflict(vec![reason, *cause]));
        }
        let variable = &mut self.variables[var];
        let old = variable.bounds[side as usize].replace((limit.clone(), reason));
        self.replaced.push((var, side, old));
        if std::mem::take(&mut variable.is_dormant) {
            self.tableau.add_row(var, &variable.definition);
        }
        if self.tableau.row(var).is_some() {
            recheck(&mut self.variables, &mut self.unchecked, var);
        } else if side.excludes(limit, self.tableau.value(var)) {
            self.recheck_dependents(var);
            self.tableau.assign(var, limit.clone());
        }
        Ok(())
    }

    /// Moves the assignment until it is within all bounds.
    pub(crate) fn check(&mut self) -> Result<(), Stop> {
        let mut pivots = 0;
        while let Some(&Reverse(var)) = self.unchecked.peek() {
            self.fuel.charge(1)?;
            let Some((row, side, limit)) = self.violation(var) else {
                self.unchecked.pop();
                self.variables[var].is_unchecked = false;
                continue;
            };
            self.fuel.spend(row.terms.len() / 2);
            let mut movable = row.terms.iter().filter(|(x, k)| self.can_leave(*x, side.times(k)));
            // Sparse columns keep the tableau small, but only Bland's rule is sure to end.
            let entering = if pivots < 16 + self.len() {
                movable.min_by_key(|(x, _)| self.tableau.dependents(*x).len())
            } else {
                movable.next()
            };
            let Some(&(entering, _)) = entering else { return Err(self.conflict(row, side)) };
            let limit = limit.clone();
            self.retire_unbounded_dependents(entering);
            self.recheck_dependents(entering);
            recheck(&mut self.variables, &mut self.unchecked, entering);
            self.tableau.pivot(var, entering, limit);
            pivots += 1;
        }
        Ok(())
    }

    fn violation(&self, var: Var) -> Option<(&Row, Side, &IBig)> {
        let row = self.tableau.row(var)?;
        [Side::Lower, Side::Upper].into_iter().find_map(|side| {
            let (limit, _) = self.bound(var, side)?;
            side.excludes(&(limit * &row.denominator), &row.numerator).then_some((row, side, limit))
        })
    }

    /// Whether a non-basic variable can move away from `side`.
    fn can_leave(&self, var: Var, side: Side) -> bool {
        self.bound(var, side.opposite()).is_none_or(|(limit, _)| limit != self.tableau.value(var))
    }

    /// The bounds that keep the basic variable of `row` beyond its own bound on `side`.
    fn conflict(&self, row: &Row, side: Side) -> Stop {
        let blockers = row.terms.iter().map(|(var, k)| self.bound(*var, side.times(k).opposite()));
        let bounds = blockers.chain([self.bound(row.basic, side)]);
        Stop::Conflict(bounds.map(|held| held.expect("a bound blocks each term").1).collect())
    }

    fn recheck_dependents(&mut self, var: Var) {
        for dependent in self.tableau.dependents(var) {
            recheck(&mut self.variables, &mut self.unchecked, dependent);
        }
    }

    /// Drops the equations that a pivot on `var` would rewrite to no purpose.
    fn retire_unbounded_dependents(&mut self, var: Var) {
        let is_idle = |&slack: &Var| {
            self.definition(slack).is_some() && self.variables[slack].bounds == [None, None]
        };
        for slack in self.tableau.dependents(var).filter(is_idle).collect::<Vec<_>>() {
            self.tableau.remove_row(slack);
            self.variables[slack].is_dormant = true;
        }
    }
}

fn recheck(variables: &mut [Variable], unchecked: &mut BinaryHeap<Reverse<Var>>, var: Var) {
    if !std::mem::replace(&mut variables[var].is_unchecked, true) {
        unchecked.push(Reverse(var));
    }
}
