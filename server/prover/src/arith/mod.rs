//! Linear arithmetic over the integers.

mod branch;
mod constraint;
mod form;
mod omega;
mod simplex;
mod tableau;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};

use crate::reason::{Reason, Stop};
use constraint::{Constraint, Failure};
pub(crate) use form::{Form, Var, is_negative};
pub(crate) use simplex::{Bound, Side, Simplex};

/// The splits that branch and bound gets in its first turn.
const FIRST_NODES: usize = 6;
/// The fuel that the Omega test gets for each split that branch and bound had.
const FUEL_PER_NODE: u64 = 2_000;

impl Simplex {
    /// Integer values for the unknowns, by variable, within all bounds.
    ///
    /// Branch and bound need not end, and the Omega test can explode, but seldom on the same
    /// problem. So they take turns, with growing allowances.
    pub(crate) fn solve_integers(&mut self) -> Result<Vec<IBig>, Stop> {
        let fuel = self.fuel.clone();
        let mut nodes = FIRST_NODES;
        loop {
            if let Some(values) = self.branch_and_bound(nodes)? {
                return Ok(values);
            }
            self.check()?;
            match fuel.at_most(nodes as u64 * FUEL_PER_NODE, || self.omega_test()) {
                Err(Stop::OutOfFuel) => fuel.charge(1)?,
                decided => return decided,
            }
            nodes *= 4;
        }
    }

    /// The forms that the bounds on `var` keep from being negative.
    pub(crate) fn margins(&self, var: Var) -> impl Iterator<Item = (Form, Reason)> {
        [Side::Lower, Side::Upper].into_iter().filter_map(move |side| {
            let (limit, reason) = self.bound(var, side)?;
            let terms = self.definition(var).cloned().unwrap_or_else(|| vec![(var, IBig::ONE)]);
            let excess = Form { terms, constant: -limit };
            self.fuel.spend(excess.cost());
            Some((if side == Side::Lower { excess } else { -&excess }, *reason))
        })
    }

    /// Solves the bounds connected to a fractional unknown. The others already hold of integers.
    fn omega_test(&self) -> Result<Vec<IBig>, Stop> {
        let is_involved = self.connected_to_fractions();
        let mut values = self.floors();
        let mut constraints = Vec::new();
        let mut reasons = Vec::new();
        for var in (0..self.len()).filter(|&var| is_involved[var]) {
            values[var] = IBig::ZERO;
            for (form, reason) in self.margins(var) {
                constraints.push(Constraint { form, sources: UBig::ONE << reasons.len() });
                reasons.push(reason);
            }
        }
        match omega::solve(constraints, &mut values, &self.fuel) {
            Ok(()) => Ok(values),
            Err(Failure::OutOfFuel) => Err(Stop::OutOfFuel),
            Err(Failure::Impossible(sources)) => Err(Stop::Conflict(chosen(reasons, &sources))),
        }
    }

    /// For each variable, whether a chain of bounded forms links it to a fractional unknown.
    fn connected_to_fractions(&self) -> Vec<bool> {
        let mut neighbours = vec![Vec::new(); self.len()];
        for slack in 0..self.len() {
            if self.bound(slack, Side::Lower).or(self.bound(slack, Side::Upper)).is_some() {
                for &(var, _) in self.definition(slack).into_iter().flatten() {
                    self.fuel.spend(1);
                    neighbours[var].push(slack);
                    neighbours[slack].push(var);
                }
            }
        }
        let mut is_reached = vec![false; self.len()];
        let mut pending: Vec<Var> = self.fractional().collect();
        while let Some(var) = pending.pop() {
            is_reached[var] = true;
            pending.append(&mut neighbours[var]);
        }
        is_reached
    }
}

fn chosen(reasons: Vec<Reason>, set: &UBig) -> Vec<Reason> {
    reasons.into_iter().enumerate().filter(|(index, _)| set.bit(*index)).map(|(_, r)| r).collect()
}
