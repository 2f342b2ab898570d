//! From what is known and what is wanted to a formula for the prover.
//!
//! A term becomes two expressions: its value, and whether it returns. Every axiom is guarded by
//! the condition under which its term is reached, so a call that loops or fails proves nothing.

mod calls;
mod claims;
mod encoder;
mod patterns;
mod relevance;
mod symbols;
mod terms;
mod total;
mod types;

use rustc_hash::FxHashMap;
use seam_core::{Equality, Lit, Prim, Term, Var};
use seam_prover::Outcome;

use self::encoder::Encoder;
use crate::context::{Context, Fact};
use crate::eval::Hint;
use crate::limits::Limits;
use crate::reasoner::Reasoner;

/// Values for parameters with which a goal may be false.
pub type Hints = FxHashMap<Var, Hint>;

/// A context beyond these sizes is worth a glance before the proof proper.
const MANY_FACTS: usize = 24;
const BIG_TERM: u32 = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Light,
    Full,
}

impl Effort {
    fn rounds(self, limits: &Limits) -> u32 {
        if self == Effort::Full { limits.rounds } else { limits.light_rounds }
    }

    fn fuel(self, limits: &Limits) -> u64 {
        if self == Effort::Full { limits.prover_fuel } else { limits.prover_fuel / 10 }
    }
}

impl Reasoner<'_> {
    /// Whether `goal` returns `true` wherever `context` holds.
    pub fn prove(&mut self, context: &Context, goal: &Term, effort: Effort) -> Result<(), Hints> {
        self.items.stop_if_cancelled();
        if self.open_proofs >= self.limits.nested_proofs || goal.has_error() {
            return Err(Hints::default());
        }
        if self.evaluates_to_true(goal, self.limits.quick_steps) {
            return Ok(());
        }
        let count = self.vars.count();
        self.open_proofs += 1;
        let is_plain = self.is_large(context) && self.glance(context, goal);
        self.vars.truncate(count);
        let proof = if is_plain { Ok(()) } else { self.search(context, goal, effort) };
        self.open_proofs -= 1;
        self.vars.truncate(count);
        proof
    }

    fn evaluates_to_true(&self, goal: &Term, mut steps: u64) -> bool {
        self.evaluate(goal, &mut steps).is_some_and(|it| it.as_lit() == Some(&Lit::Bool(true)))
    }

    /// Whether the facts are many, or the latest of them is big.
    fn is_large(&self, context: &Context) -> bool {
        let is_big = |fact: &Fact| match fact {
            Fact::Defined(var) => self.vars.value(*var).is_some_and(|it| it.size() > BIG_TERM),
            Fact::Evaluated(term) => term.size() > BIG_TERM,
            _ => false,
        };
        context.facts().nth(MANY_FACTS).is_some()
            || context.facts().take(self.limits.glance).any(is_big)
    }

    /// Most goals follow from what is nearest, which costs the same however long the function is.
    fn glance(&mut self, context: &Context, goal: &Term) -> bool {
        let limits = self.limits;
        let facts: Vec<_> = context.facts().take(limits.glance).collect();
        let solver = self.items.solver();
        let mut encoder = Encoder::new(self, context, limits.glance);
        facts.into_iter().rev().for_each(|fact| encoder.fact(fact));
        encoder.deny(goal);
        encoder.state_result_types();
        let fuel = &mut Effort::Light.fuel(limits);
        matches!(solver.solve(&encoder.problem, &encoder.axioms, fuel), Outcome::Unsat)
    }

    fn search(&mut self, context: &Context, goal: &Term, effort: Effort) -> Result<(), Hints> {
        let facts = self.relevant(context, goal);
        let own_vars = self.vars.count();
        let limits = self.limits;
        let solver = self.items.solver();
        let mut encoder = Encoder::new(self, context, limits.horizon);
        facts.into_iter().for_each(|fact| encoder.fact(fact));
        encoder.deny(goal);
        let mut fuel = effort.fuel(limits);
        let mut model = None;
        let mut round = 0;
        loop {
            encoder.state_result_types();
            match solver.solve(&encoder.problem, &encoder.axioms, &mut fuel) {
                Outcome::Unsat => return Ok(()),
                Outcome::Sat(found) | Outcome::Unknown(Some(found)) => model = Some(found),
                Outcome::Unknown(None) => {}
            }
            if round == 0 && encoder.reasoner.evaluates_to_true(goal, limits.evaluation_steps) {
                return Ok(());
            }
            encoder.reasoner.items.stop_if_cancelled();
            if round == 0 && encoder.unfold_spelled() {
                round = 1;
                continue;
            }
            // No further unfolding can rule out a model in which no folded call is made.
            if let Some(axioms) = encoder.without_folded_calls()
                && round > 0
                && let Outcome::Sat(found) = solver.solve(&encoder.problem, &axioms, &mut fuel)
            {
                return Err(encoder.hints(&found, own_vars));
            }
            // Deep rounds matter only while the formula stays small, and few of them are solved.
            let room = if round < 6 { limits.formula_size } else { limits.formula_size / 4 };
            let layers = (round / 2).max(1);
            let goes_on = fuel > 0 && round < effort.rounds(limits);
            if !goes_on || (0..layers).take_while(|_| encoder.unfold(room)).count() == 0 {
                return Err(model.map(|model| encoder.hints(&model, own_vars)).unwrap_or_default());
            }
            round += layers;
        }
    }
}

/// A goal that is true only if both terms return values that nothing can tell apart. So
/// `identical(t, t)` says that `t` returns.
pub fn identical(a: &Term, b: &Term) -> Term {
    Term::prim(Prim::Equal(Equality::Logical), vec![a.clone(), b.clone()])
}
