//! Lemmas about multiplication, made when a candidate model gets a product wrong: incremental
//! linearisation.
//!
//! Most are the rule of signs, applied to factors that are shifted so that the result stays linear.

mod scaling;

use batsat::Lit;
use dashu_int::IBig;

use crate::arith::{Form, Side, is_negative};
use crate::encode::{Encoder, Product};
use crate::fuel::{Fueled, weight};

/// How many products get a tangent, and how many pairs a comparison, in one round.
const LEMMAS_PER_ROUND: usize = 8;
/// Tangents at larger points only lead to larger points.
const MAX_POINT_WEIGHT: usize = 2;
const SIGNS: [IBig; 2] = [IBig::ONE, IBig::NEG_ONE];

/// The values that the candidate gives to the operands and the result of a product.
struct Point {
    left: IBig,
    right: IBig,
    result: IBig,
}

/// A product seen as `varying * shared`, with the values of these two and of the result.
struct View<'a> {
    varying: (&'a Form, &'a IBig),
    shared: (&'a Form, &'a IBig),
    result: (&'a Form, &'a IBig),
}

#[derive(Default)]
pub(crate) struct ProductLemmas {
    /// Each product, and whether it has had its lemmas about signs.
    products: Vec<(Product, bool)>,
}

impl ProductLemmas {
    /// Retracts the current assignment and adds lemmas against it. Returns whether there were any.
    pub(crate) fn refine(&mut self, encoder: &mut Encoder) -> Fueled<bool> {
        let bounds = linear_relations(encoder);
        encoder.retract();
        self.products.extend(encoder.products.drain(..).map(|product| (product, false)));
        let points = self.points(encoder)?;
        let is_wrong = |&at: &usize| &points[at].left * &points[at].right != points[at].result;
        let wrong: Vec<usize> = (0..points.len()).filter(is_wrong).collect();
        let mut added = 0;
        for &at in &wrong {
            let (product, has_signs) = &mut self.products[at];
            if !std::mem::replace(has_signs, true) {
                encoder.fuel.charge(1)?;
                add_signs(encoder, product);
                add_monomial_lemmas(encoder, product)?;
                added += 1;
            }
        }
        // The lemmas about signs often suffice, so the others wait for them.
        if added == 0 {
            let monomials = wrong.iter().filter_map(|&at| self.products[at].0.result.as_variable());
            for scaling in scaling::find_broken(encoder, &bounds, monomials)? {
                scaling.add_lemmas(encoder)?;
                added += 1;
            }
            added += self.add_comparisons(encoder, &wrong, &points)?;
            let is_near = |p: &Point| weight(&p.left).max(weight(&p.right)) <= MAX_POINT_WEIGHT;
            for &at in wrong.iter().filter(|&&at| is_near(&points[at])).take(LEMMAS_PER_ROUND) {
                add_tangent(encoder, &self.products[at].0, &points[at].left, &points[at].right);
                added += 1;
            }
        }
        Ok(added > 0)
    }

    fn points(&self, encoder: &Encoder) -> Fueled<Vec<Point>> {
        let point = |(product, _): &(Product, bool)| {
            let [left, right, result] = [&product.left, &product.right, &product.result]
                .map(|form| form.value(&encoder.theories.solution));
            encoder.fuel.charge(product.result.cost() + weight(&left) * weight(&right))?;
            Ok(Point { left, right, result })
        };
        self.products.iter().map(point).collect()
    }

    fn add_comparisons(
        &self,
        encoder: &mut Encoder,
        wrong: &[usize],
        points: &[Point],
    ) -> Fueled<usize> {
        let views = |at: usize| {
            let (product, _) = &self.products[at];
            let point = &points[at];
            let (left, right) = ((&product.left, &point.left), (&product.right, &point.right));
            let result = (&product.result, &point.result);
            [(left, right), (right, left)].map(|(varying, shared)| View { varying, shared, result })
        };
        let mut added = 0;
        for &first in wrong {
            encoder.fuel.charge(points.len())?;
            let is_unseen = |&at: &usize| at > first || wrong.binary_search(&at).is_err();
            for second in (0..points.len()).filter(is_unseen) {
                for a in &views(first) {
                    for b in &views(second) {
                        added += usize::from(add_comparison(encoder, a, b));
                    }
                }
                if added >= LEMMAS_PER_ROUND {
                    return Ok(added);
                }
            }
        }
        Ok(added)
    }
}

/// The forms in several plain unknowns that the current assignment keeps from being negative.
fn linear_relations(encoder: &Encoder) -> Vec<Form> {
    let simplex = &encoder.theories.simplex;
    let forms = (0..simplex.len()).flat_map(|var| simplex.margins(var)).map(|(form, _)| form);
    forms.filter(|form| form.terms.len() > 1 && encoder.polynomials.degree(form) == 1).collect()
}

/// Zero annihilates, signs multiply, and a product is at least as far from zero as its factors.
fn add_signs(encoder: &mut Encoder, product: &Product) {
    add_tangent(encoder, product, &IBig::ZERO, &IBig::ZERO);
    if product.left != product.right {
        for a in &SIGNS {
            for b in &SIGNS {
                add_quadrant(encoder, product, (a, a), (b, b));
            }
        }
    }
}

/// Lemmas about a product of two unknowns that no number of tangents would replace.
fn add_monomial_lemmas(encoder: &mut Encoder, product: &Product) -> Fueled<()> {
    let Product { left, right, result } = product;
    let Some((x, y)) = left.as_variable().zip(right.as_variable()) else { return Ok(()) };
    // The corners of the factors' ranges bound the product.
    let limits = |var| {
        let sides = [Side::Lower, Side::Upper].into_iter().zip(SIGNS);
        let limit = |side| encoder.theories.simplex.bound(var, side).map(|held| held.0.clone());
        sides.filter_map(|(side, sign)| Some((limit(side)?, sign))).collect::<Vec<_>>()
    };
    let (of_left, of_right) = (limits(x), limits(y));
    for (a, s) in &of_left {
        for (b, t) in &of_right {
            add_quadrant(encoder, product, (a, s), (b, t));
        }
    }
    if x == y {
        // A square has the parity of its root.
        let even = &encoder.unknown() * &IBig::from(2);
        encoder.require_zero(encoder.truth, &(result - left) - &even);
    } else if encoder.polynomials.has_square(x) && encoder.polynomials.has_square(y) {
        for root in [left + right, left - right] {
            let square = encoder.expand(&root, &root)?;
            encoder.assert_non_negative(square);
        }
    }
    Ok(())
}

/// Makes the product exact where `left == a` or `right == b`, and bounds it elsewhere.
fn add_tangent(encoder: &mut Encoder, product: &Product, a: &IBig, b: &IBig) {
    if product.left == product.right {
        // No integer lies between two neighbours, so a square is never below their secant.
        for neighbour in [a - 1, a + 1] {
            encoder.assert_non_negative(shifted(product, a, &neighbour));
        }
        add_quadrant(encoder, product, (&(a - 1), &IBig::ONE), (a, &IBig::NEG_ONE));
        add_quadrant(encoder, product, (a, &IBig::ONE), (&(a + 1), &IBig::NEG_ONE));
        return;
    }
    for s in &SIGNS {
        for t in &SIGNS {
            add_quadrant(encoder, product, (a, s), (b, t));
        }
    }
}

/// If `s * (left - a)` and `t * (right - b)` are not negative, neither is their product.
fn add_quadrant(
    encoder: &mut Encoder,
    product: &Product,
    (a, s): (&IBig, &IBig),
    (b, t): (&IBig, &IBig),
) {
    let left = &product.left.clone().plus(-a) * s;
    let right = &product.right.clone().plus(-b) * t;
    let clause = rule_of_signs(encoder, &left, &right, &shifted(product, a, b) * &(s * t));
    encoder.add_clause(&clause);
}

/// `(left - a) * (right - b)`.
fn shifted(product: &Product, a: &IBig, b: &IBig) -> Form {
    (&product.result - &product.left.combine(b, &product.right, a)).plus(a * b)
}

/// Multiplying by one factor keeps the order of the others. Returns whether the candidate broke that.
fn add_comparison(encoder: &mut Encoder, a: &View, b: &View) -> bool {
    if a.shared.1 != b.shared.1 {
        return false;
    }
    let gap = a.varying.1 - b.varying.1;
    let margin = gap.signum();
    let t = if is_negative(a.shared.1) { IBig::NEG_ONE } else { IBig::ONE };
    let excess = (a.result.1 - b.result.1 - &margin * a.shared.1) * &t;
    let s = -excess.signum();
    if s.is_zero() || is_negative(&((gap - &margin) * &s)) {
        return false;
    }
    // The factors are `s * (a.varying - b.varying - margin)` and `t * shared`.
    let left = &(a.varying.0 - b.varying.0).plus(-&margin) * &s;
    let result = &(a.result.0 - b.result.0) - &(a.shared.0 * &margin);
    let [x, y, z] = rule_of_signs(encoder, &left, &(a.shared.0 * &t), &result * &(s * &t));
    let differ = encoder.zero(a.shared.0 - b.shared.0, false);
    encoder.add_clause(&[differ, x, y, z]);
    true
}

fn rule_of_signs(encoder: &mut Encoder, left: &Form, right: &Form, result: Form) -> [Lit; 3] {
    encoder.fuel.spend(10 + 4 * result.cost());
    [encoder.non_negative(result), encoder.negative(left), encoder.negative(right)]
}
