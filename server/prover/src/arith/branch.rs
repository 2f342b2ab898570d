//! Branch and bound: quick on bounded problems, but it may wander for ever on others.

use dashu_int::IBig;

use super::form::{Var, is_negative};
use super::simplex::{Bound, Side, Simplex};
use crate::deeper;
use crate::reason::{Reason, Stop};

impl Simplex {
    /// Integer values within the bounds, by variable, or `None` if `nodes` splits did not decide.
    pub(super) fn branch_and_bound(&mut self, mut nodes: usize) -> Result<Option<Vec<IBig>>, Stop> {
        self.explore(0, &mut nodes)
    }

    /// The values of the unknowns, rounded down. Slack variables get 0.
    pub(super) fn floors(&self) -> Vec<IBig> {
        self.fuel.spend(self.len() / 2);
        let floor =
            |var| if self.definition(var).is_some() { IBig::ZERO } else { self.floor(var).0 };
        (0..self.len()).map(floor).collect()
    }

    pub(super) fn fractional(&self) -> impl Iterator<Item = Var> {
        self.fuel.spend(self.len() / 2);
        (0..self.len()).filter(|&var| self.definition(var).is_none() && !self.floor(var).1)
    }

    fn explore(&mut self, depth: usize, nodes: &mut usize) -> Result<Option<Vec<IBig>>, Stop> {
        self.check()?;
        let fractional: Vec<Var> = self.fractional().collect();
        if fractional.is_empty() {
            return Ok(Some(self.floors()));
        }
        if *nodes == 0 {
            return Ok(None);
        }
        *nodes -= 1;
        // Taking turns keeps two unbounded variables from chasing each other while a third waits.
        let var = fractional[depth % fractional.len()];
        let mut conflict = Vec::new();
        for half in self.halves(var) {
            let mark = self.mark();
            let assumed = self.assert(&half, Reason::Branch(depth));
            let result = assumed.and_then(|()| deeper(|| self.explore(depth + 1, nodes)));
            self.backtrack(mark);
            match result {
                Err(Stop::Conflict(reasons)) if reasons.contains(&Reason::Branch(depth)) => {
                    conflict.extend(reasons.into_iter().filter(|&r| r != Reason::Branch(depth)));
                }
                // A conflict that owes nothing to this split holds in the other half too.
                other => return other,
            }
        }
        conflict.sort_unstable();
        conflict.dedup();
        Err(Stop::Conflict(conflict))
    }

    /// The bounds below and above a fractional value, the one nearer to zero first.
    fn halves(&self, var: Var) -> [Bound; 2] {
        let (floor, _) = self.floor(var);
        let above = Bound { var, side: Side::Lower, limit: &floor + 1 };
        let below = Bound { var, side: Side::Upper, limit: floor };
        if is_negative(&below.limit) { [above, below] } else { [below, above] }
    }
}
