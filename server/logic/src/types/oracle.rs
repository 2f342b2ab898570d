//! The questions that computing with types puts to the prover.
//!
//! Types and proofs need each other: a fact may decide an `if` in a type, and a proof needs the
//! types of its terms. Each question here takes a light effort, and `nested_proofs` ends the
//! recursion. No other file of this module calls the prover.

use seam_core::{Prim, Term};

use crate::context::Context;
use crate::prove::{Effort, identical};
use crate::reasoner::Reasoner;

const REMEMBERED_DECISIONS: usize = 64;

impl Reasoner<'_> {
    pub(super) fn is_provable(&mut self, context: &Context, claim: &Term) -> bool {
        let is_proved = self.prove(context, claim, Effort::Light).is_ok();
        self.note_use(context, is_proved)
    }

    /// Whether none of the terms can fail or loop.
    pub fn all_return(&mut self, context: &Context, terms: &[Term]) -> bool {
        terms.iter().all(|term| self.is_provable(context, &identical(term, term)))
    }

    /// Whether a cast of `value` can blame no one.
    pub(super) fn is_provable_cast(
        &mut self,
        context: &Context,
        value: &Term,
        types: [&Term; 2],
    ) -> bool {
        let is_proved = self.verify_cast(context, value, types, Effort::Light).is_empty();
        self.note_use(context, is_proved)
    }

    /// Tells the walks that are under way that an answer may hold only in `context`.
    pub(super) fn note_use(&mut self, context: &Context, has_answer: bool) -> bool {
        self.uses_of_facts += u64::from(has_answer && !context.is_empty());
        has_answer
    }

    /// The value of a condition, if the facts leave it exactly one.
    pub(super) fn decide(&mut self, context: &Context, condition: &Term) -> Option<bool> {
        // Within a proof a variable may be a passing one, whose number is used again.
        let is_lasting = self.open_proofs == 0;
        let is_it = |(at, asked, _): &&(Context, Term, _)| at.is(context) && asked.same(condition);
        let mut recent = self.decisions.iter().rev().take(REMEMBERED_DECISIONS);
        if is_lasting && let Some((.., known)) = recent.find(is_it) {
            let known = *known;
            self.note_use(context, known.is_some());
            return known;
        }
        let is_true = self.is_provable(context, condition);
        let is_false = self.is_provable(context, &Term::prim(Prim::Not, vec![condition.clone()]));
        // Both hold in code that is never reached.
        let value = if is_true == is_false { None } else { Some(is_true) };
        if is_lasting {
            self.decisions.push((context.clone(), condition.clone(), value));
        }
        value
    }
}
