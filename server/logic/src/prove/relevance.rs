//! Which facts a proof starts from, so that its cost does not grow with the function around it.

use rustc_hash::FxHashSet;
use seam_core::{Term, Var};

use crate::context::{Context, Fact};
use crate::reasoner::Reasoner;

impl Reasoner<'_> {
    /// The latest facts, and those earlier ones that concern the goal's variables. The oldest is
    /// first. The encoder adds the types and definitions of the variables that it meets.
    pub(crate) fn relevant<'c>(&self, context: &'c Context, goal: &Term) -> Vec<&'c Fact> {
        let mut facts = context.facts().take(self.limits.facts);
        let mut taken: Vec<_> = facts.by_ref().take(self.limits.latest_facts).collect();
        let mut facts =
            facts.filter(|fact| !matches!(fact, Fact::Parameter(_) | Fact::Defined(_))).peekable();
        if facts.peek().is_some() {
            let mut concerned = FxHashSet::default();
            self.follow(&mut concerned, goal.free_vars());
            for fact in facts {
                let mentioned = self.mentioned(fact);
                let has_room = taken.len() < self.limits.relevant_facts;
                if has_room && mentioned.iter().any(|var| concerned.contains(var)) {
                    self.follow(&mut concerned, mentioned);
                    taken.push(fact);
                }
            }
        }
        taken.reverse();
        taken
    }

    fn mentioned(&self, fact: &Fact) -> Vec<Var> {
        match fact {
            Fact::Parameter(var) | Fact::Defined(var) | Fact::Within(var, _) => vec![*var],
            Fact::Matched(var, pattern) => {
                pattern.binders().iter().map(|binder| binder.var).chain([*var]).collect()
            }
            Fact::Evaluated(term) | Fact::Condition(term, _) | Fact::Missed(term) => {
                self.encoded_vars(term)
            }
        }
    }

    fn encoded_vars(&self, term: &Term) -> Vec<Var> {
        if term.size() > self.limits.term_size { Vec::new() } else { term.free_vars() }
    }

    /// Adds the variables, and those in their types and definitions.
    fn follow(&self, concerned: &mut FxHashSet<Var>, mut pending: Vec<Var>) {
        while concerned.len() < self.limits.relevant_facts
            && let Some(var) = pending.pop()
        {
            if let Some(variable) = self.vars.get(var)
                && concerned.insert(var)
            {
                let terms = variable.value.iter().chain([&variable.ty]);
                pending.extend(terms.flat_map(|term| self.encoded_vars(term)));
            }
        }
    }
}
