//! Multiplies the bounds that hold in a candidate by the factors of its wrong monomials.
//!
//! So `y == x + 1` gives `y * z == x * z + z`, whether or not the formula mentions `x * z`.

use dashu_int::IBig;

use super::{LEMMAS_PER_ROUND, SIGNS, rule_of_signs};
use crate::arith::{Form, Var};
use crate::encode::{Encoder, Factors};
use crate::fuel::Fueled;

/// A form that is not negative in the candidate, and a monomial to multiply it by.
pub(super) struct Scaling<'a> {
    bound: &'a Form,
    by: Factors,
}

/// The scalings of `bounds` that the candidate breaks, among those that yield a `wrong` monomial.
pub(super) fn find_broken<'a>(
    encoder: &Encoder,
    bounds: &'a [Form],
    wrong: impl Iterator<Item = Var>,
) -> Fueled<Vec<Scaling<'a>>> {
    let mut broken = Vec::new();
    for monomial in wrong {
        let factors = encoder.polynomials.factors(monomial);
        for bound in bounds {
            encoder.fuel.charge(bound.terms.len())?;
            for (var, _) in &bound.terms {
                let Ok(at) = factors.binary_search(var) else { continue };
                let mut scaling = Scaling { bound, by: factors.clone() };
                scaling.by.remove(at);
                encoder.fuel.charge(bound.cost() * factors.len())?;
                if scaling.is_broken(encoder) {
                    broken.push(scaling);
                }
                if broken.len() == LEMMAS_PER_ROUND {
                    return Ok(broken);
                }
            }
        }
    }
    Ok(broken)
}

impl Scaling<'_> {
    fn is_broken(&self, encoder: &Encoder) -> bool {
        let value = |factors| encoder.polynomials.value(factors, &encoder.theories.solution);
        let by = value(self.by.clone());
        let terms = self.bound.terms.iter();
        let terms = terms.map(|(var, k)| k * value(self.by.iter().chain([var]).copied().collect()));
        let result = terms.sum::<IBig>() + &self.bound.constant * &by;
        !result.is_zero() && result.signum() != by.signum()
    }

    pub(super) fn add_lemmas(self, encoder: &mut Encoder) -> Fueled<()> {
        let by = Form::variable(encoder.monomial(self.by));
        let result = encoder.expand(self.bound, &by)?;
        for sign in &SIGNS {
            let clause = rule_of_signs(encoder, self.bound, &(&by * sign), &result * sign);
            encoder.add_clause(&clause);
        }
        Ok(())
    }
}
