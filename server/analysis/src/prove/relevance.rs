//! Which facts a proof starts from, so that its cost does not grow with the function around it.

use rustc_hash::FxHashSet;
use seam_core::{Term, Var};

use crate::budget;
use crate::context::{Context, Fact, Variables};

/// So many of the latest facts are always taken.
const LATEST: usize = 40;

/// The most facts to take, and variables to follow.
const MOST: usize = 200;

/// The latest facts, and those earlier ones that concern the goal's variables. The oldest is first.
/// The encoder adds the types and definitions of the variables that it meets.
pub(crate) fn relevant<'c>(vars: &Variables, context: &'c Context, goal: &Term) -> Vec<&'c Fact> {
    let mut facts = context.facts().take(budget::FACTS);
    let mut taken: Vec<_> = facts.by_ref().take(LATEST).collect();
    let mut facts =
        facts.filter(|fact| !matches!(fact, Fact::Parameter(_) | Fact::Defined(_))).peekable();
    if facts.peek().is_some() {
        let mut concerned = FxHashSet::default();
        follow(vars, &mut concerned, goal.free_vars());
        for fact in facts {
            let mentioned = mentioned(fact);
            if taken.len() < MOST && mentioned.iter().any(|var| concerned.contains(var)) {
                follow(vars, &mut concerned, mentioned);
                taken.push(fact);
            }
        }
    }
    taken.reverse();
    taken
}

fn mentioned(fact: &Fact) -> Vec<Var> {
    match fact {
        Fact::Parameter(var) | Fact::Defined(var) | Fact::Within(var, _) => vec![*var],
        Fact::Matched(var, pattern) => {
            pattern.binders().iter().map(|binder| binder.var).chain([*var]).collect()
        }
        Fact::Evaluated(term) | Fact::Condition(term, _) | Fact::Missed(term) => free_vars(term),
    }
}

fn free_vars(term: &Term) -> Vec<Var> {
    if term.size() > budget::TERM_SIZE { Vec::new() } else { term.free_vars() }
}

/// Adds the variables, and those in their types and definitions.
fn follow(vars: &Variables, concerned: &mut FxHashSet<Var>, mut pending: Vec<Var>) {
    while let Some(var) = pending.pop().filter(|_| concerned.len() < MOST) {
        if let Some(variable) = vars.get(var).filter(|_| concerned.insert(var)) {
            pending.extend(variable.value.iter().chain([&variable.ty]).flat_map(free_vars));
        }
    }
}
