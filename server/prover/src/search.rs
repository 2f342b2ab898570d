//! The outer loop: find a candidate, evaluate it, and either return it or rule it out.

use std::rc::Rc;

use batsat::Lit;
use dashu_int::IBig;
use dashu_int::ops::Abs;

use crate::arith::Var;
use crate::candidate::Candidate;
use crate::encode::Encoder;
use crate::fuel::{Fuel, Fueled, OutOfFuel};
use crate::model::{Interpretation, Model};
use crate::problem::{Expr, Problem, Sort};
use crate::products::ProductLemmas;

/// Lemmas about products can go on for ever, so they get this many rounds.
const PRODUCT_ROUNDS: usize = 32;
/// Making a model small may cost this much fuel more than finding it did.
const SHRINKING_ALLOWANCE: u64 = 20_000;

/// Whether assertions can hold together.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// They cannot.
    Unsat,
    /// They can: each was evaluated in this model and found true.
    Sat(Model),
    /// Fuel or the lemmas about products ran out. A model, if there is one, would satisfy the
    /// assertions if products were uninterpreted.
    Unknown(Option<Model>),
}

impl Problem {
    /// Decides whether all `assertions` can be true, looking only at what they reach.
    ///
    /// All work is deducted from `fuel`; `docs/prover.md` says how much to expect. The same calls
    /// always give the same outcome.
    pub fn solve(&mut self, assertions: &[Expr], fuel: &mut u64) -> Outcome {
        self.search(assertions, fuel, None)
    }

    pub(crate) fn search(
        &self,
        assertions: &[Expr],
        fuel: &mut u64,
        interrupt: Option<Rc<dyn Fn()>>,
    ) -> Outcome {
        assert!(assertions.iter().all(|&e| self.sort(e) == Sort::Bool), "an assertion is no Bool");
        if assertions.iter().any(|&e| self.as_bool(e) == Some(false)) {
            return Outcome::Unsat;
        }
        let budget = Fuel::new(*fuel, interrupt);
        let outcome = decide(self, assertions, &budget).unwrap_or(Outcome::Unknown(None));
        *fuel = budget.left();
        outcome
    }
}

fn decide(problem: &Problem, assertions: &[Expr], fuel: &Fuel) -> Fueled<Outcome> {
    let at_start = fuel.left();
    fuel.charge(20)?;
    let mut encoder = Encoder::new(problem, fuel.clone());
    assertions.iter().try_for_each(|&e| encoder.assert(e))?;
    let products = ProductLemmas::default();
    let mut search = Search { encoder, assertions, products, near_miss: None };
    Ok(match search.run(&[]) {
        Ok(Found::Nothing) => Outcome::Unsat,
        Ok(Found::Model(mut model)) => {
            let allowance = SHRINKING_ALLOWANCE.saturating_add(at_start - fuel.left());
            // A model that fuel did not suffice to shrink is still a model.
            let _ = fuel.at_most(allowance, || search.shrink(&mut model));
            Outcome::Sat(model.into())
        }
        Ok(Found::GaveUp) | Err(OutOfFuel) => Outcome::Unknown(search.near_miss.map(Model::from)),
    })
}

enum Found {
    Nothing,
    Model(Interpretation),
    GaveUp,
}

struct Search<'a> {
    encoder: Encoder<'a>,
    assertions: &'a [Expr],
    products: ProductLemmas,
    /// The first candidate that only products spoiled. Later ones tend to have larger values.
    near_miss: Option<Interpretation>,
}

impl Search<'_> {
    fn run(&mut self, assumptions: &[Lit]) -> Fueled<Found> {
        let mut product_rounds = 0;
        let found = loop {
            if !self.encoder.find_assignment(assumptions)? {
                break Found::Nothing;
            }
            let Candidate { mut interpretation, coincidences } = Candidate::read(&self.encoder)?;
            if self.is_model(&mut interpretation)? {
                break Found::Model(interpretation);
            }
            if coincidences.is_empty() {
                self.near_miss.get_or_insert(interpretation);
                product_rounds += 1;
                if product_rounds > PRODUCT_ROUNDS || !self.products.refine(&mut self.encoder)? {
                    break Found::GaveUp;
                }
            } else {
                self.encoder.retract();
                for (a, b) in coincidences {
                    self.encoder.share_equality(a, b);
                }
            }
        };
        self.encoder.retract();
        Ok(found)
    }

    fn is_model(&self, interpretation: &mut Interpretation) -> Fueled<bool> {
        for &assertion in self.assertions {
            if !interpretation.holds(self.encoder.problem, assertion, &self.encoder.fuel)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Brings the integers of `model` as near to zero as they can be, one after another, and never
    /// by making the largest of them larger.
    fn shrink(&mut self, model: &mut Interpretation) -> Fueled<()> {
        let inputs = std::mem::take(&mut self.encoder.inputs);
        let mut largest = IBig::ZERO;
        for &(e, _) in &inputs {
            largest = largest.max(self.magnitude(model, e)?);
        }
        if largest.is_zero() {
            return Ok(());
        }
        for &(_, var) in &inputs {
            self.keep_within(var, largest.clone());
        }
        inputs.into_iter().try_for_each(|(e, var)| self.shrink_input(model, e, var))
    }

    /// Bisects the magnitude. It first tries zero, then whether any gain is possible at all.
    fn shrink_input(&mut self, model: &mut Interpretation, e: Expr, var: Var) -> Fueled<()> {
        let mut low = IBig::ZERO;
        let mut high = self.magnitude(model, e)?;
        let mut first_guesses = [IBig::ZERO, &high - 1].into_iter();
        while low < high {
            let limit = first_guesses.next().unwrap_or_else(|| (&low + &high) / 2);
            let within = self.encoder.fresh_literal();
            self.encoder.confine(within, var, -&limit, limit.clone());
            if let Found::Model(mut smaller) = self.run(&[within])?
                && let magnitude = self.magnitude(&mut smaller, e)?
                && magnitude <= limit
            {
                *model = smaller;
                high = magnitude;
            } else {
                low = limit + 1;
            }
            self.encoder.add_clause(&[!within]);
        }
        self.keep_within(var, high);
        Ok(())
    }

    fn keep_within(&mut self, var: Var, limit: IBig) {
        self.encoder.confine(self.encoder.truth, var, -&limit, limit);
    }

    fn magnitude(&self, model: &mut Interpretation, e: Expr) -> Fueled<IBig> {
        model.integer(self.encoder.problem, e, &self.encoder.fuel).map(Abs::abs)
    }
}
