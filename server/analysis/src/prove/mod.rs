//! From what is known and what is wanted to a formula for the prover.
//!
//! A term becomes two expressions: its value, and whether it returns. Every axiom is guarded by
//! the condition under which its term is reached, so a call that loops or fails proves nothing.

mod calls;
mod encoder;
mod patterns;
mod relevance;
mod symbols;
mod terms;
mod total;
mod types;

use rustc_hash::FxHashMap;
use seam_core::{Lit, Prim, Term, Var};
use seam_prover::Outcome;

use self::encoder::Encoder;
pub(crate) use self::total::is_total;
use crate::context::{Context, Fact};
use crate::eval::Hint;
use crate::limits::Limits;
use crate::types::Reasoner;

/// Values for parameters with which a goal may be false.
pub(crate) type Hints = FxHashMap<Var, Hint>;

const REMEMBERED_DECISIONS: usize = 64;

/// A context beyond these sizes is worth a glance before the proof proper.
const MANY_FACTS: usize = 24;
const BIG_TERM: u32 = 200;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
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
    pub(crate) fn prove(
        &mut self,
        context: &Context,
        goal: &Term,
        effort: Effort,
    ) -> Result<(), Hints> {
        self.globals.db.unwind_if_revision_cancelled();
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
        let mut encoder = Encoder::new(self, context, limits.glance);
        facts.into_iter().rev().for_each(|fact| encoder.fact(fact));
        encoder.deny(goal);
        encoder.state_result_types();
        let fuel = &mut Effort::Light.fuel(limits);
        matches!(encoder.problem.solve(&encoder.axioms, fuel), Outcome::Unsat)
    }

    fn search(&mut self, context: &Context, goal: &Term, effort: Effort) -> Result<(), Hints> {
        let (facts, own_vars) = (self.relevant(context, goal), self.vars.count());
        let limits = self.limits;
        let mut encoder = Encoder::new(self, context, limits.horizon);
        facts.into_iter().for_each(|fact| encoder.fact(fact));
        encoder.deny(goal);
        let (mut fuel, mut model, mut round) = (effort.fuel(limits), None, 0);
        loop {
            encoder.state_result_types();
            match encoder.problem.solve(&encoder.axioms, &mut fuel) {
                Outcome::Unsat => return Ok(()),
                Outcome::Sat(found) | Outcome::Unknown(Some(found)) => model = Some(found),
                Outcome::Unknown(None) => {}
            }
            if round == 0 && encoder.types.evaluates_to_true(goal, limits.evaluation_steps) {
                return Ok(());
            }
            encoder.types.globals.db.unwind_if_revision_cancelled();
            if round == 0 && encoder.unfold_spelled() {
                round = 1;
                continue;
            }
            // No further unfolding can rule out a model in which no folded call is made.
            if let Some(axioms) = encoder.without_folded_calls().filter(|_| round > 0)
                && let Outcome::Sat(found) = encoder.problem.solve(&axioms, &mut fuel)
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

    /// The value of a condition, if the facts leave it exactly one.
    pub(crate) fn decide(&mut self, context: &Context, condition: &Term) -> Option<bool> {
        // Within a proof a variable may be a passing one, whose number is used again.
        let is_lasting = self.open_proofs == 0;
        let is_it = |(at, asked, _): &&(Context, Term, _)| at.is(context) && asked.same(condition);
        let mut recent = self.decisions.iter().rev().take(REMEMBERED_DECISIONS);
        if is_lasting && let Some((.., known)) = recent.find(is_it) {
            return *known;
        }
        let opposite = Term::prim(Prim::Not, vec![condition.clone()]);
        let holds = self.prove(context, condition, Effort::Light).is_ok();
        let value =
            (holds != self.prove(context, &opposite, Effort::Light).is_ok()).then_some(holds);
        self.decisions.extend(is_lasting.then(|| (context.clone(), condition.clone(), value)));
        value
    }
}
