//! Proving a cast, from the facts that hold whenever it runs.

use seam_core::Node;
use seam_logic::{Context, Effort, Env, Evaluator, Fact, Unproved};

use super::Verifier;
use crate::elaborate::{Cast, Surroundings};

impl Verifier<'_> {
    pub(super) fn unproved(&mut self, cast: &Cast) -> Unproved {
        self.unproved_in(&cast.context, cast, Effort::Full)
    }

    pub(super) fn unproved_in(
        &mut self,
        context: &Context,
        cast: &Cast,
        effort: Effort,
    ) -> Unproved {
        if !cast.consistency.needs_proof || self.passes_when_run(cast) {
            return Unproved::default();
        }
        let context = self.reliable(context, cast);
        self.reasoner.verify_cast(&context, &cast.value, [&cast.from, &cast.to.ty], effort)
    }

    /// The type of a field, or the form of a function's result, may be computed when the parameters
    /// that it does not mention have no values. So a check there cannot lean on their types. The
    /// prover still learns those of the variables that it meets.
    fn reliable(&self, context: &Context, cast: &Cast) -> Context {
        if cast.stands_in == Surroundings::Term {
            return context.clone();
        }
        let ctors = self.checked.data.iter().flat_map(|data| &data.ctors);
        let params = ctors.flat_map(|decl| &decl.params);
        let is_reliable = |fact: &&Fact| match fact {
            Fact::Parameter(_) if cast.stands_in == Surroundings::Type => false,
            Fact::Within(var, _) if cast.stands_in == Surroundings::Type => {
                cast.value.mentions(*var) || cast.to.ty.mentions(*var)
            }
            Fact::Parameter(var) => params.clone().all(|param| param.var != *var),
            _ => true,
        };
        let facts: Vec<_> =
            context.facts().take(self.reasoner.limits.facts).filter(is_reliable).collect();
        facts.into_iter().rfold(Context::default(), |context, fact| context.with(fact.clone()))
    }

    /// Data that is written out in full is checked once and for all.
    fn passes_when_run(&self, cast: &Cast) -> bool {
        if matches!(cast.from.node(), Node::Base(_) | Node::Arrow { .. }) {
            return false;
        }
        let limits = self.reasoner.limits;
        let is_closed = cast.value.last_var() == 0;
        let steps = if is_closed { limits.evaluation_steps } else { limits.quick_steps };
        // A long literal gets steps in proportion to its text.
        let steps = steps + 50 * u64::from(cast.value.size().min(1 << 20));
        let mut evaluator = Evaluator::new(&self.reasoner, steps);
        let env = &Env::default();
        let Ok(value) = evaluator.eval(&cast.value, env) else { return false };
        !value.has_function()
            && matches!(evaluator.cast_between(&value, &cast.from, &cast.to.ty, env), Ok(Some(_)))
    }
}
