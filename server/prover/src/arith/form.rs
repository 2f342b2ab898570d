//! Linear forms with integer coefficients.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_int::IBig;
use dashu_int::ops::Gcd;

use crate::fuel::weight;

/// An integer variable, as an index.
pub(crate) type Var = usize;

/// Sorted by variable, with no zero coefficient.
pub(crate) type Terms = Vec<(Var, IBig)>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Form {
    pub(crate) terms: Terms,
    pub(crate) constant: IBig,
}

impl Form {
    pub(crate) fn constant(constant: IBig) -> Self {
        Form { terms: Vec::new(), constant }
    }

    pub(crate) fn variable(var: Var) -> Self {
        Form { terms: vec![(var, IBig::ONE)], constant: IBig::ZERO }
    }

    /// Sums terms that come in any order and may repeat a variable.
    pub(crate) fn sum(mut terms: Vec<(Var, IBig)>, constant: IBig) -> Self {
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += &later.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        Form { terms, constant }
    }

    pub(crate) fn as_constant(&self) -> Option<&IBig> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub(crate) fn as_variable(&self) -> Option<Var> {
        let [(var, k)] = &self.terms[..] else { return None };
        (k.is_one() && self.constant.is_zero()).then_some(*var)
    }

    /// `j * self + k * other`.
    pub(crate) fn combine(&self, j: &IBig, other: &Form, k: &IBig) -> Form {
        Form {
            terms: combine(&self.terms, j, &other.terms, k),
            constant: j * &self.constant + k * &other.constant,
        }
    }

    pub(crate) fn plus(mut self, amount: impl Into<IBig>) -> Form {
        self.constant += amount.into();
        self
    }

    pub(crate) fn value(&self, values: &[IBig]) -> IBig {
        self.terms.iter().fold(self.constant.clone(), |sum, (var, k)| sum + k * &values[*var])
    }

    /// The fuel that one pass over this form costs.
    pub(crate) fn cost(&self) -> usize {
        cost(&self.terms) + weight(&self.constant)
    }
}

impl Add for &Form {
    type Output = Form;
    fn add(self, other: &Form) -> Form {
        self.combine(&IBig::ONE, other, &IBig::ONE)
    }
}

impl Sub for &Form {
    type Output = Form;
    fn sub(self, other: &Form) -> Form {
        self.combine(&IBig::ONE, other, &IBig::NEG_ONE)
    }
}

impl Mul<&IBig> for &Form {
    type Output = Form;
    fn mul(self, k: &IBig) -> Form {
        self.combine(k, &Form::default(), &IBig::ZERO)
    }
}

impl Neg for &Form {
    type Output = Form;
    fn neg(self) -> Form {
        self * &IBig::NEG_ONE
    }
}

/// `j * left + k * right`.
pub(super) fn combine(left: &[(Var, IBig)], j: &IBig, right: &[(Var, IBig)], k: &IBig) -> Terms {
    let mut sum = Vec::with_capacity(left.len() + right.len());
    let (mut l, mut r) = (0, 0);
    loop {
        let order = match (left.get(l), right.get(r)) {
            (Some(a), Some(b)) => a.0.cmp(&b.0),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
            (None, None) => return sum,
        };
        let term = match order {
            Ordering::Less => (left[l].0, j * &left[l].1),
            Ordering::Greater => (right[r].0, k * &right[r].1),
            Ordering::Equal => (left[l].0, j * &left[l].1 + k * &right[r].1),
        };
        l += usize::from(order.is_le());
        r += usize::from(order.is_ge());
        if !term.1.is_zero() {
            sum.push(term);
        }
    }
}

pub(super) fn coefficient(terms: &[(Var, IBig)], var: Var) -> Option<&IBig> {
    terms.binary_search_by_key(&var, |term| term.0).ok().map(|at| &terms[at].1)
}

/// Divides the coefficients by the greatest divisor that they share with `with`, and returns it.
pub(super) fn reduce(terms: &mut [(Var, IBig)], with: IBig) -> IBig {
    let mut divisor = with;
    for (_, k) in terms.iter() {
        if divisor.is_one() {
            break;
        }
        divisor = (&divisor).gcd(k).into();
    }
    if !divisor.is_one() {
        for (_, k) in terms {
            *k /= &divisor;
        }
    }
    divisor
}

pub(super) fn negate(terms: &mut [(Var, IBig)]) {
    for (_, k) in terms {
        *k = -std::mem::take(k);
    }
}

pub(super) fn cost(terms: &[(Var, IBig)]) -> usize {
    terms.iter().map(|(_, k)| weight(k)).sum()
}

pub(crate) fn is_negative(n: &IBig) -> bool {
    n.sign() == dashu_int::Sign::Negative
}
