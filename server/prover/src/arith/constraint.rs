//! The constraints of the Omega test, and the steps on them that need no search.

use std::collections::{BTreeMap, BTreeSet};

use dashu_int::ops::{Abs, DivEuclid};
use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

use super::form::{Form, Terms, Var, coefficient, is_negative, reduce};
use super::simplex::Simplex;
use crate::fuel::{Fuel, OutOfFuel};
use crate::reason::{Reason, Stop};

/// The splits that branch and bound gets on a system that the Omega test has simplified.
const SHORTCUT_NODES: usize = 12;

/// `form >= 0`, or `form == 0` where it is called an equation.
#[derive(Clone)]
pub(super) struct Constraint {
    pub(super) form: Form,
    /// The set of given constraints from which this one follows, a bit for each.
    pub(super) sources: UBig,
}

pub(super) enum Failure {
    /// No integers satisfy this set of given constraints.
    Impossible(UBig),
    OutOfFuel,
}

impl From<OutOfFuel> for Failure {
    fn from(_: OutOfFuel) -> Self {
        Failure::OutOfFuel
    }
}

impl Constraint {
    pub(super) fn coefficient(&self, var: Var) -> Option<&IBig> {
        coefficient(&self.form.terms, var)
    }
}

/// Two opposite constraints, which keep `low.form` between 0 and `width`.
pub(super) struct Band {
    pub(super) low: Constraint,
    pub(super) width: IBig,
}

/// Divides each constraint by its gcd and keeps the tightest of those that are parallel.
pub(super) fn tighten(all: Vec<Constraint>, fuel: &Fuel) -> Result<Vec<Constraint>, Failure> {
    let mut kept: Vec<Constraint> = Vec::with_capacity(all.len());
    let mut places: FxHashMap<Terms, usize> = FxHashMap::default();
    for mut constraint in all {
        let form = &mut constraint.form;
        fuel.charge(2 + form.cost())?;
        match form.as_constant() {
            Some(n) if is_negative(n) => return Err(Failure::Impossible(constraint.sources)),
            Some(_) => continue,
            None => {}
        }
        let divisor = reduce(&mut form.terms, IBig::ZERO);
        form.constant = (&form.constant).div_euclid(divisor);
        let place = *places.entry(form.terms.clone()).or_insert(kept.len());
        if place == kept.len() {
            kept.push(constraint);
        } else if form.constant < kept[place].form.constant {
            kept[place] = constraint;
        }
    }
    Ok(kept)
}

/// The narrowest band among tightened constraints. Its sources are those of both sides.
pub(super) fn narrowest_band(all: &[Constraint]) -> Option<Band> {
    let (falling, rising): (Vec<_>, Vec<_>) =
        all.iter().partition(|c| is_negative(&c.form.terms[0].1));
    let by_terms: FxHashMap<&Terms, &Constraint> =
        rising.into_iter().map(|c| (&c.form.terms, c)).collect();
    let pairs = falling.into_iter().filter_map(|high| {
        let low = *by_terms.get(&(-&high.form).terms)?;
        Some((&low.form.constant + &high.form.constant, low, high))
    });
    let (width, low, high) = pairs.min_by(|a, b| a.0.cmp(&b.0))?;
    let sources = &low.sources | &high.sources;
    Some(Band { low: Constraint { form: low.form.clone(), sources }, width })
}

/// Removes one variable from `all` by solving `equation` over the integers. Returns the
/// assignments that, made in reverse order, turn a solution of the result into one of the input.
pub(super) fn solve_equation(
    mut equation: Constraint,
    all: &mut [Constraint],
    fuel: &Fuel,
) -> Result<Vec<(Var, Form)>, Failure> {
    let mut assignments = Vec::new();
    loop {
        let smallest = equation.form.terms.iter().min_by_key(|(_, k)| k.abs());
        let (var, k) = smallest.cloned().expect("a tightened constraint has a variable");
        // With a unit coefficient the change cancels `var`. Otherwise it is a change of variables
        // that leaves only remainders in the equation: a step of Euclid's algorithm.
        let is_solved = (&k).abs().is_one();
        let quotients = equation.form.terms.iter().filter(|(x, _)| is_solved || *x != var);
        let quotients = quotients.map(|(x, c)| (*x, -c.div_euclid(&k))).collect();
        let change = Form::sum(quotients, -(&equation.form.constant).div_euclid(&k));
        for constraint in all.iter_mut() {
            fuel.charge(1)?;
            let Some(c) = constraint.coefficient(var) else { continue };
            constraint.form = constraint.form.combine(&IBig::ONE, &change, c);
            fuel.spend(constraint.form.cost());
            if is_solved {
                constraint.sources |= &equation.sources;
            }
        }
        assignments.push((var, &Form::variable(var) + &change));
        if is_solved {
            return Ok(assignments);
        }
        equation.form = equation.form.combine(&IBig::ONE, &change, &k);
    }
}

/// Tries to settle tightened constraints by the simplex method. Returns whether `values` now
/// holds a solution.
pub(super) fn shortcut(
    all: &[Constraint],
    values: &mut [IBig],
    fuel: &Fuel,
) -> Result<bool, Failure> {
    let mut simplex = Simplex::new(fuel.clone());
    let vars: BTreeSet<Var> = all.iter().flat_map(|c| &c.form.terms).map(|(var, _)| *var).collect();
    // The new names rise as the old ones do, so the terms stay sorted.
    let names: BTreeMap<Var, Var> = vars.into_iter().map(|var| (var, simplex.unknown())).collect();
    let rename = |c: &Constraint| Form {
        terms: c.form.terms.iter().map(|(var, k)| (names[var], k.clone())).collect(),
        constant: c.form.constant.clone(),
    };
    match branch_or_round(&mut simplex, all.iter().map(rename).collect()) {
        Ok(None) => Ok(false),
        Ok(Some(found)) => {
            for (&var, &name) in &names {
                values[var] = found[name].clone();
            }
            Ok(true)
        }
        Err(Stop::OutOfFuel) => Err(Failure::OutOfFuel),
        Err(Stop::Conflict(reasons)) => {
            let sources = reasons.into_iter().fold(UBig::ZERO, |sources, reason| match reason {
                Reason::Constraint(index) => sources | &all[index].sources,
                _ => unreachable!("this simplex holds only constraints"),
            });
            Err(Failure::Impossible(sources))
        }
    }
}

fn branch_or_round(simplex: &mut Simplex, forms: Vec<Form>) -> Result<Option<Vec<IBig>>, Stop> {
    let unknowns = simplex.len();
    assert_all(simplex, forms.iter().cloned())?;
    if let Some(values) = simplex.branch_and_bound(SHORTCUT_NODES)? {
        return Ok(Some(values));
    }
    // The cube test: a point this far inside every constraint stays inside when it is rounded.
    let inner = forms.into_iter().map(|form| {
        let reach: IBig = form.terms.iter().map(|(_, k)| k.abs()).sum();
        form.plus(-(reach / 2u8))
    });
    match assert_all(simplex, inner).and_then(|()| simplex.check()) {
        Ok(()) => Ok(Some((0..unknowns).map(|var| simplex.rounded(var)).collect())),
        Err(Stop::Conflict(_)) => Ok(None),
        Err(Stop::OutOfFuel) => Err(Stop::OutOfFuel),
    }
}

fn assert_all(simplex: &mut Simplex, forms: impl Iterator<Item = Form>) -> Result<(), Stop> {
    forms.enumerate().try_for_each(|(index, form)| {
        let bound = simplex.non_negative(form);
        simplex.assert(&bound, Reason::Constraint(index))
    })
}
