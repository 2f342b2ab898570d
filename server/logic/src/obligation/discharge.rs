//! Proving an obligation, goal by goal.

use seam_core::{Party, Term, grow};

use super::decompose::Rules;
use super::induction::Hypothesis;
use super::{Fallback, Goal, Obligation, Subtyping, Unproved};
use crate::context::Context;
use crate::prove::{Effort, Hints, identical};
use crate::types::Consistency;

pub(super) struct Solver<'a, 'db> {
    pub(super) rules: Rules<'a, 'db>,
    pub(super) unproved: Unproved,
    /// Those of the inductions that are under way.
    pub(super) hypotheses: Vec<Hypothesis>,
    /// How many data types are being unrolled.
    pub(super) unrolled: usize,
    /// The terms that have been proved to return.
    returned: Vec<(Context, Term)>,
    effort: Effort,
    /// A failed proof uses up all its fuel, so after a few the others get less, and then none.
    failures: u32,
    full_failures: u32,
}

pub(super) fn discharge(rules: Rules, obligation: Obligation, effort: Effort) -> Unproved {
    let mut solver = Solver {
        rules,
        unproved: Unproved::default(),
        hypotheses: Vec::new(),
        unrolled: 0,
        returned: Vec::new(),
        effort,
        failures: 0,
        full_failures: 0,
    };
    solver.discharge(obligation);
    solver.unproved
}

impl Solver<'_, '_> {
    pub(super) fn discharge(&mut self, obligation: Obligation) {
        grow(|| match obligation {
            Obligation::Holds { context, claim, party } => {
                if let Err(hints) = self.prove(&context, &claim, true) {
                    self.unproved.parties.add(party);
                    self.unproved.goals.push(Goal { context, claim, hints });
                }
            }
            Obligation::Identical { context, pairs, party } => {
                if !pairs.iter().all(|[a, b]| self.are_identical(&context, a, b)) {
                    self.unproved.parties.add(party);
                }
            }
            Obligation::Subtype { context, party, consistency, premises, evaluates } => {
                self.note_precision(consistency, party);
                // More goals would change nothing, unless a function brings in the other party.
                if consistency.needs_proof && !consistency.converts && self.has_enough_goals(party)
                {
                    return;
                }
                self.discharge(*premises);
                if !self.unproved.parties.includes(party) {
                    self.require_returns(&context, evaluates, party);
                }
            }
            Obligation::All(parts) => parts.into_iter().for_each(|part| self.discharge(part)),
            Obligation::Either(ways) => {
                let [first, second] = *ways;
                let outer = std::mem::take(&mut self.unproved);
                self.discharge(first);
                if !std::mem::replace(&mut self.unproved, outer).is_empty() {
                    self.discharge(second);
                }
            }
            Obligation::OnlyIfUnreachable(goal) => {
                if let Err(lead) = self.prove(&goal.context, &Term::bool(false), false) {
                    self.unproved.leads.push(lead);
                    self.leave_unproved(&goal);
                }
            }
            Obligation::Unknown(goal) => self.leave_unproved(&goal),
            Obligation::Deferred(fallback, goal) => {
                let premises = match fallback {
                    Fallback::ByTypes => self.rules.by_types(goal),
                    Fallback::ByUnfolding => self.rules.by_unfolding(goal),
                };
                self.discharge(premises);
            }
            Obligation::Induction(goal) => self.induction(goal),
        });
    }

    fn note_precision(&mut self, consistency: Consistency, party: Party) {
        self.unproved.changes_precision |= consistency.changes_precision;
        if !consistency.is_positive_subtype() {
            self.unproved.blames.add(party);
        }
        if !consistency.is_negative_subtype() {
            self.unproved.blames.add(party.other());
        }
    }

    fn has_enough_goals(&self, party: Party) -> bool {
        self.unproved.parties.includes(party)
            && self.unproved.goals.len() >= self.rules.reasoner.limits.goals
    }

    fn leave_unproved(&mut self, Subtyping { context, from, to, party, .. }: &Subtyping) {
        self.unproved.parties.add(*party);
        let reasoner = &mut self.rules.reasoner;
        if reasoner.may_hold_function(context, from) && reasoner.may_hold_function(context, to) {
            self.unproved.parties.add(party.other());
        }
    }

    fn require_returns(&mut self, context: &Context, terms: Option<Vec<Term>>, party: Party) {
        let Some(terms) = terms else { return self.unproved.parties.add(party) };
        for term in terms {
            let is_known = self.returned.iter().any(|(at, it)| at.is(context) && it.same(&term));
            if !is_known && self.prove(context, &identical(&term, &term), true).is_err() {
                self.unproved.parties.add(party);
            }
        }
    }

    pub(super) fn are_identical(&mut self, context: &Context, a: &Term, b: &Term) -> bool {
        if a.same(b) {
            return true;
        }
        let is_proved = self.prove(context, &identical(a, b), true).is_ok();
        if is_proved {
            self.returned.push((context.clone(), b.clone()));
        }
        is_proved
    }

    /// For a guess, which is not worth much effort.
    pub(super) fn holds(&mut self, context: &Context, claim: &Term) -> bool {
        self.prove(context, claim, false).is_ok()
    }

    fn prove(&mut self, context: &Context, claim: &Term, is_likely: bool) -> Result<(), Hints> {
        let limits = self.rules.reasoner.limits;
        let most_failures = match self.effort {
            Effort::Full => limits.failures,
            Effort::Light => limits.light_failures,
        };
        if self.failures >= most_failures {
            return Err(Hints::default());
        }
        let is_full = is_likely && self.full_failures < limits.full_failures;
        let effort = if is_full { self.effort } else { Effort::Light };
        let proof = self.rules.reasoner.prove(context, claim, effort);
        if proof.is_err() {
            self.failures += 1;
            self.full_failures += u32::from(is_full);
        }
        proof
    }
}
