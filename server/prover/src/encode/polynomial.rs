//! Multiplies forms out into sums of monomials, each of which is one unknown to arithmetic.

use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::Encoder;
use crate::arith::{Form, Var};
use crate::fuel::Fueled;

/// A product with more terms or a higher degree treats its operands as plain unknowns.
const MAX_TERMS: usize = 64;
const MAX_DEGREE: usize = 8;

/// Sorted, with repetitions.
pub(crate) type Factors = SmallVec<[Var; 4]>;

/// `left * right == result`, which arithmetic knows only through lemmas.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Product {
    pub(crate) left: Form,
    pub(crate) right: Form,
    pub(crate) result: Form,
}

#[derive(Default)]
pub(crate) struct Polynomials {
    monomials: FxHashMap<Factors, Var>,
    factors: FxHashMap<Var, Factors>,
    aliases: FxHashMap<Form, Form>,
    recorded: FxHashSet<Product>,
}

impl Polynomials {
    pub(crate) fn factors(&self, var: Var) -> Factors {
        self.factors.get(&var).cloned().unwrap_or_else(|| smallvec![var])
    }

    /// What `solution` says a product is, or else what its factors make it.
    pub(crate) fn value(&self, mut factors: Factors, solution: &[IBig]) -> IBig {
        factors.sort_unstable();
        match self.monomials.get(&factors) {
            Some(&var) => solution[var].clone(),
            None => factors.iter().map(|&var| &solution[var]).product(),
        }
    }

    pub(crate) fn has_square(&self, var: Var) -> bool {
        self.monomials.contains_key(&[var, var][..])
    }

    pub(crate) fn degree(&self, form: &Form) -> usize {
        form.terms.iter().map(|(var, _)| self.factors(*var).len()).max().unwrap_or(0)
    }
}

impl Encoder<'_> {
    pub(super) fn multiply(&mut self, mut left: Form, mut right: Form) -> Fueled<Form> {
        let is_linear = left.terms.is_empty() || right.terms.is_empty();
        let degree = self.polynomials.degree(&left) + self.polynomials.degree(&right);
        if !is_linear && (degree > MAX_DEGREE || left.terms.len() * right.terms.len() > MAX_TERMS) {
            (left, right) = (self.alias(left), self.alias(right));
        }
        let result = self.expand(&left, &right)?;
        if !is_linear {
            // The signs of the operands as written say more than those of the monomials.
            self.record(Product { left, right, result: result.clone() });
        }
        Ok(result)
    }

    pub(crate) fn expand(&mut self, left: &Form, right: &Form) -> Fueled<Form> {
        self.fuel.charge(left.cost().saturating_mul(right.cost()))?;
        let mut terms = left.combine(&right.constant, right, &left.constant).terms;
        for (x, j) in &left.terms {
            for (y, k) in &right.terms {
                let mut factors = self.polynomials.factors(*x);
                factors.extend(self.polynomials.factors(*y));
                factors.sort_unstable();
                terms.push((self.monomial(factors), j * k));
            }
        }
        Ok(Form::sum(terms, &left.constant * &right.constant))
    }

    pub(crate) fn monomial(&mut self, factors: Factors) -> Var {
        if let [single] = factors[..] {
            return single;
        }
        if let Some(&known) = self.polynomials.monomials.get(&factors) {
            return known;
        }
        let [left, right] = split(&factors).map(|part| Form::variable(self.monomial(part)));
        let var = self.theories.simplex.unknown();
        self.polynomials.monomials.insert(factors.clone(), var);
        self.polynomials.factors.insert(var, factors);
        self.record(Product { left, right, result: Form::variable(var) });
        var
    }

    fn record(&mut self, mut product: Product) {
        self.fuel.spend(8 + product.result.cost());
        if product.left.terms > product.right.terms {
            std::mem::swap(&mut product.left, &mut product.right);
        }
        if self.polynomials.recorded.insert(product.clone()) {
            self.products.push(product);
        }
    }

    /// An unknown that equals `form`.
    fn alias(&mut self, form: Form) -> Form {
        if let Some(known) = self.polynomials.aliases.get(&form) {
            return known.clone();
        }
        let alias = self.unknown();
        self.require_zero(self.truth, &alias - &form);
        self.polynomials.aliases.insert(form, alias.clone());
        alias
    }
}

/// Two parts of a monomial, chosen so that squares are seen as squares.
fn split(factors: &Factors) -> [Factors; 2] {
    let Some(odd) = factors.chunk_by(|a, b| a == b).find(|run| run.len() % 2 == 1) else {
        let root: Factors = factors.iter().copied().step_by(2).collect();
        return [root.clone(), root];
    };
    let mut rest = factors.clone();
    rest.remove(factors.partition_point(|&var| var < odd[0]));
    [smallvec![odd[0]], rest]
}
