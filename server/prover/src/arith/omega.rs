//! Pugh's Omega test: decides any system of linear constraints by eliminating its variables.

use std::collections::BTreeMap;

use dashu_int::ops::{Abs, DivEuclid};
use dashu_int::{IBig, UBig};

use super::constraint::{Band, Constraint, Failure};
use super::constraint::{narrowest_band, shortcut, solve_equation, tighten};
use super::form::{Var, is_negative};
use crate::deeper;
use crate::fuel::Fuel;

type Solved = Result<(), Failure>;

/// Changes `values` to satisfy `all`, or says which of them cannot hold together.
pub(super) fn solve(all: Vec<Constraint>, values: &mut [IBig], fuel: &Fuel) -> Solved {
    deeper(|| {
        let mut all = tighten(all, fuel)?;
        let band = match narrowest_band(&all) {
            Some(Band { low, width }) if is_negative(&width) => {
                return Err(Failure::Impossible(low.sources));
            }
            Some(Band { low, width }) if width.is_zero() => {
                let assignments = solve_equation(low, &mut all, fuel)?;
                solve(all, values, fuel)?;
                for (var, form) in assignments.into_iter().rev() {
                    values[var] = form.value(values);
                }
                return Ok(());
            }
            band => band,
        };
        let Some((var, usage)) = cheapest_variable(&all) else { return Ok(()) };
        // Elimination may multiply the constraints, so the simplex method gets a try first.
        if !(usage.is_exact() && usage.growth() <= 0) && shortcut(&all, values, fuel)? {
            return Ok(());
        }
        if usage.is_exact() {
            // The dark shadow is the real shadow, so this is Fourier–Motzkin elimination.
            return solve_dark_shadow(&all, var, values, fuel);
        }
        let splinters = splinters(&all, var);
        // A narrow band may have fewer planes to try than the splinters have.
        match band.filter(|band| band.width < planes(&splinters)) {
            Some(band) => solve_planes(&all, vec![band], UBig::ZERO, values, fuel),
            None => match solve_dark_shadow(&all, var, values, fuel) {
                Err(Failure::Impossible(sources)) => {
                    let bounds = all.iter().filter(|c| c.coefficient(var).is_some());
                    let sources = bounds.fold(sources, |sources, c| sources | &c.sources);
                    solve_planes(&all, splinters, sources, values, fuel)
                }
                decided => decided,
            },
        }
    })
}

/// How a variable is bounded, from below and from above.
#[derive(Default)]
struct Usage {
    bounds: [isize; 2],
    largest: [IBig; 2],
}

impl Usage {
    /// Whether every rational gap between the bounds holds an integer.
    fn is_exact(&self) -> bool {
        self.largest.iter().any(|k| *k <= IBig::ONE)
    }

    /// By how many constraints the system grows when the variable is eliminated.
    fn growth(&self) -> isize {
        let [lower, upper] = self.bounds;
        lower * upper - lower - upper
    }
}

fn cheapest_variable(all: &[Constraint]) -> Option<(Var, Usage)> {
    let mut usages: BTreeMap<Var, Usage> = BTreeMap::new();
    for (var, k) in all.iter().flat_map(|c| &c.form.terms) {
        let usage = usages.entry(*var).or_default();
        let side = usize::from(is_negative(k));
        usage.bounds[side] += 1;
        usage.largest[side] = k.abs().max(std::mem::take(&mut usage.largest[side]));
    }
    usages.into_iter().min_by_key(|(_, usage)| {
        let [lower, upper] = &usage.largest;
        (lower.min(upper).clone().max(IBig::ONE), usage.growth())
    })
}

/// The lower and the upper bounds on `var`, each with the size of its coefficient.
fn bounds_on(all: &[Constraint], var: Var) -> [Vec<(&Constraint, IBig)>; 2] {
    let mut sides = [Vec::new(), Vec::new()];
    for constraint in all {
        if let Some(k) = constraint.coefficient(var) {
            sides[usize::from(is_negative(k))].push((constraint, k.abs()));
        }
    }
    sides
}

/// Looks for a solution in which the bounds on `var` are so far apart that an integer must fit.
fn solve_dark_shadow(all: &[Constraint], var: Var, values: &mut [IBig], fuel: &Fuel) -> Solved {
    let [lower, upper] = bounds_on(all, var);
    let mut shadow: Vec<_> = all.iter().filter(|c| c.coefficient(var).is_none()).cloned().collect();
    for (low, a) in &lower {
        for (high, b) in &upper {
            let form = low.form.combine(b, &high.form, a).plus(-((a - 1u8) * (b - 1u8)));
            fuel.charge(2 + form.cost())?;
            shadow.push(Constraint { form, sources: &low.sources | &high.sources });
        }
    }
    solve(shadow, values, fuel)?;
    values[var] = IBig::ZERO;
    let room = |(bound, k): &(&Constraint, IBig)| bound.form.value(values).div_euclid(k);
    let at_least = lower.iter().map(|bound| -room(bound)).fold(IBig::ZERO, IBig::max);
    values[var] = upper.iter().map(room).fold(at_least, IBig::min);
    Ok(())
}

/// Bands along the bounds on one side of `var` that hold all solutions outside the dark shadow.
fn splinters(all: &[Constraint], var: Var) -> Vec<Band> {
    let along = |near: &[(&Constraint, IBig)], far: &[(&Constraint, IBig)]| {
        let largest = &far.iter().map(|(_, k)| k.clone()).fold(IBig::ONE, IBig::max);
        let bands = near.iter().map(|&(low, ref k)| Band {
            low: low.clone(),
            width: (largest * k - largest - k).div_euclid(largest),
        });
        bands.collect::<Vec<_>>()
    };
    let [lower, upper] = bounds_on(all, var);
    std::cmp::min_by_key(along(&lower, &upper), along(&upper, &lower), |bands| planes(bands))
}

fn planes(bands: &[Band]) -> IBig {
    bands.iter().map(|band| &band.width + 1u8).sum()
}

/// Tries each plane of each band. `sources` say why no solution lies elsewhere.
fn solve_planes(
    all: &[Constraint],
    bands: Vec<Band>,
    mut sources: UBig,
    values: &mut [IBig],
    fuel: &Fuel,
) -> Solved {
    for Band { low, width } in bands {
        sources |= low.sources;
        let mut offset = IBig::ZERO;
        while offset <= width {
            let plane = low.form.clone().plus(-&offset);
            let sides = [-&plane, plane].map(|form| Constraint { form, sources: UBig::ZERO });
            match solve(all.iter().cloned().chain(sides).collect(), values, fuel) {
                Err(Failure::Impossible(more)) => sources |= more,
                decided => return decided,
            }
            offset += 1;
        }
    }
    Err(Failure::Impossible(sources))
}
