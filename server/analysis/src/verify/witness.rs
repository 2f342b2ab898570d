//! Looking for values with which evaluation reaches a cast and finds it false.
//!
//! A first search chooses every parameter in scope and replays all that happens on the way to the
//! cast. That is a witness if a run confirms it, unless it chose for an inner function what only its
//! callers decide. Otherwise a second search, in `running`, runs the definition itself.

use rustc_hash::FxHashSet;
use seam_core::{Lit, Node, Party, Printer, Term, Var};
use seam_logic::{Arguments, Env, Evaluator, Fact, Hints, Role, Unproved, Value};

use super::Verifier;
use super::search::Search;
use super::values::source;
use crate::elaborate::{ALL_PARAMS, Cast, Surroundings};
use crate::front::hir::ItemKind;

pub(super) struct Witness {
    /// The variables on which the failure depends, outermost first.
    pub(super) values: Vec<(Var, String)>,
    /// The arguments that the function which is cast has to be given.
    pub(super) arguments: Vec<String>,
    /// The value that fails, and who is at fault for it.
    pub(super) culprit: String,
    pub(super) party: Party,
    /// A call of the definition that fails so, if one can be written.
    pub(super) call: Option<String>,
    /// The run took a value out of an unknown type, where a more precise one might have stopped it.
    pub(super) is_gradual: bool,
}

impl<'db> Verifier<'db> {
    fn search<'a>(&'a self, steps: u64, models: Vec<&'a Hints>) -> Search<'a, 'db> {
        let mut evaluator = Evaluator::new(&self.reasoner, 0);
        evaluator.tries_types = self.dialect.holds_functions_to_types;
        Search::new(evaluator, steps, models)
    }

    pub(super) fn witness(&self, cast: &Cast, unproved: &Unproved, steps: u64) -> Option<Witness> {
        let models = unproved.goals.iter().map(|goal| &goal.hints).chain(&unproved.leads);
        let models = models.filter(|hints| !hints.is_empty()).take(self.reasoner.limits.models);
        let mut search = self.search(steps, models.collect());
        search.evaluator.choices.literals = self.literals(cast, unproved);
        let facts = oldest_first(cast);
        let replay = |search: &mut Search| search.replay_to(&facts, cast);
        let caught = search.find(&replay)?;
        if self.needs_caller(cast, &facts)
            || caught.choices > self.choices_for(cast)
            || !self.is_confirmed(&mut search, cast, &facts)
        {
            // What failed here is likely to be what a caller has to pass.
            let known = search.evaluator.known.values().chain([&caught.culprit]);
            let mut lent: Vec<_> = known.filter_map(Value::as_int).cloned().collect();
            lent.sort();
            lent.dedup();
            search.evaluator.choices.literals.splice(0..0, lent.into_iter().map(Lit::Int));
            self.lend_literals(&mut search.evaluator.choices.literals);
            search.models.extend(&self.failing_arguments);
            search.steps = steps;
            return self.witness_by_running(&mut search, cast, &facts);
        }
        // What runs earlier may need some values too, to get as far as the cast.
        let mut named = self.named(cast);
        let others = parameters(&facts).filter(|var| self.is_named(*var) && !named.contains(var));
        let others = search.needed(others.collect(), &replay);
        named.extend(others);
        named.sort_unstable_by_key(|var| var.id);
        let caught = search.try_again(&replay)?;
        let is_plain_call = caught.choices == 0 && cast.stands_in == Surroundings::Term && {
            let own = self.own_parameters();
            parameters(&facts).eq(own.iter().copied())
        };
        let call = if is_plain_call { self.call(&search) } else { None };
        Some(search.witness(search.values(named, &Env::default()), &caught, call))
    }

    /// Values with which evaluation reaches the cast while `inputs` print as given. They are a
    /// witness if the cast is known to fail on those.
    pub(super) fn reach(
        &self,
        cast: &Cast,
        hints: &Hints,
        inputs: &[(Var, &str)],
    ) -> Option<Vec<(Var, String)>> {
        let mut search = self.search(self.reasoner.limits.witness_steps, vec![hints]);
        let facts = oldest_first(cast);
        if self.needs_caller(cast, &facts)
            || (cast.consistency.guards && self.choices_for(cast) == 0)
        {
            let mut lent: Vec<_> = hints.iter().collect();
            lent.sort_by_key(|(var, _)| var.id);
            let lent = lent.into_iter().filter_map(|(_, hint)| hint.as_lit().cloned());
            search.evaluator.choices.literals = lent.collect();
            return Some(self.witness_by_running(&mut search, cast, &facts)?.values);
        }
        let are_as_given = |search: &mut Search| {
            if !search.replay(&facts)? {
                return Ok(None);
            }
            for (var, text) in inputs {
                let value = search.evaluator.eval(&Term::var(*var), &Env::default())?;
                if Printer::for_values().print(&search.evaluator.read_back(&value)?) != *text {
                    return Ok(None);
                }
            }
            Ok(Some(()))
        };
        search.try_values(hints, self.reasoner.limits.model_tries, &are_as_given).ok()?;
        if self.may_stop_on_the_way(&mut search, cast, &facts) {
            return None;
        }
        search.try_again(&are_as_given)?;
        Some(search.values(self.named(cast), &Env::default()))
    }

    /// How many arguments a witness may choose for the functions that the cast guards.
    pub(super) fn choices_for(&self, cast: &Cast) -> usize {
        if self.dialect.holds_functions_to_types { ALL_PARAMS } else { cast.to.written_params }
    }

    /// Those that the definition's term starts with.
    pub(super) fn own_parameters(&self) -> Vec<Var> {
        let mut term = &self.checked.term;
        let mut found = Vec::new();
        while let (Node::Lambda { param, body, .. }, ItemKind::Definition(_)) =
            (term.node(), &self.source.lowered.kind)
            && self.reasoner.vars.get(param.var).is_none_or(|it| it.arguments != Arguments::Passed)
        {
            found.push(param.var);
            term = body;
        }
        found
    }

    pub(super) fn call(&self, search: &Search) -> Option<String> {
        let name = self.source.item.outline(self.db).name()?;
        let Evaluator { known, choices, .. } = &search.evaluator;
        let own = self.own_parameters().into_iter();
        let explicit = own.filter(|var| self.reasoner.vars[*var].role != Role::Generic);
        let mut call = name.to_string();
        for var in explicit {
            let value = known.get(&var)?;
            // The definition never looks at this argument.
            let is_any = matches!(value, Value::Hidden) && self.reasoner.vars[var].ty.is_unknown();
            call = format!("{call} {}", if is_any { "()".into() } else { source(value, choices)? });
        }
        for (_, value) in &search.further {
            call = format!("{call} {}", source(value, choices)?);
        }
        Some(call)
    }

    pub(super) fn is_named(&self, var: Var) -> bool {
        let role = self.reasoner.vars.get(var).map(|variable| variable.role);
        var.name != "_" && matches!(role, Some(Role::Parameter | Role::Bound))
    }

    /// The variables that the check or the conditions on the way mention.
    fn mentioned(cast: &Cast) -> Vec<Var> {
        let mut mentioned = [cast.value.free_vars(), cast.to.ty.free_vars()].concat();
        for fact in cast.context.facts() {
            match fact {
                Fact::Condition(term, _) | Fact::Missed(term) => mentioned.extend(term.free_vars()),
                Fact::Matched(var, _) => mentioned.push(*var),
                _ => {}
            }
        }
        mentioned
    }

    /// Those, and the variables that their values and types come from.
    pub(super) fn involved(&self, cast: &Cast) -> FxHashSet<Var> {
        let mut pending = Self::mentioned(cast);
        let mut seen = FxHashSet::default();
        while let Some(var) = pending.pop() {
            if let Some(variable) = self.reasoner.vars.get(var)
                && seen.insert(var)
            {
                let terms = variable.value.iter().chain([&variable.ty]);
                pending.extend(terms.flat_map(Term::free_vars));
            }
        }
        seen
    }

    /// The variables that a witness names in any case: those that are mentioned, and the parameters
    /// that they come from. A function that the program defines has no value to show.
    pub(super) fn named(&self, cast: &Cast) -> Vec<Var> {
        let mentioned = Self::mentioned(cast);
        let involved = self.involved(cast);
        let mut named = Vec::new();
        for fact in cast.context.facts() {
            match fact {
                Fact::Parameter(var) if involved.contains(var) => named.push(*var),
                Fact::Defined(var) if mentioned.contains(var) => {
                    let value = self.reasoner.vars.value(*var).map(Term::node);
                    if !matches!(value, Some(Node::Lambda { .. })) {
                        named.push(*var);
                    }
                }
                Fact::Matched(_, pattern) => {
                    let bound = pattern.binders().into_iter().map(|binder| binder.var);
                    named.extend(bound.filter(|var| mentioned.contains(var)));
                }
                _ => {}
            }
        }
        named.retain(|var| self.is_named(*var));
        named.sort_unstable_by_key(|var| var.id);
        named
    }

    /// The literals near the cast, and those of the models.
    fn literals(&self, cast: &Cast, unproved: &Unproved) -> Vec<Lit> {
        let limits = self.reasoner.limits;
        let mut found = Vec::new();
        let mut add = |lit: &Lit| {
            if found.len() < limits.literals
                && !found.contains(lit)
                && !matches!(lit, Lit::Bool(_) | Lit::Unit)
            {
                found.push(lit.clone());
            }
        };
        for goal in &unproved.goals {
            let mut hints: Vec<_> = goal.hints.iter().collect();
            hints.sort_by_key(|(var, _)| std::cmp::Reverse(var.id));
            let latest = hints.into_iter().take(limits.literals / 3);
            latest.filter_map(|(_, hint)| hint.as_lit()).for_each(&mut add);
        }
        let conditions = cast.context.facts().take(limits.facts).filter_map(|fact| match fact {
            Fact::Condition(term, _) => Some(term),
            Fact::Parameter(var) => Some(&self.reasoner.vars[*var].ty),
            _ => None,
        });
        let claims = unproved.goals.iter().map(|goal| &goal.claim);
        for term in claims.chain([&cast.value, &cast.to.ty]).chain(conditions) {
            term.walk(&mut |part| {
                if let Some(lit) = part.as_lit() {
                    add(lit);
                }
                part.size() <= limits.term_size
            });
        }
        found
    }
}

pub(super) fn oldest_first(cast: &Cast) -> Vec<&Fact> {
    let mut facts: Vec<_> = cast.context.facts().collect();
    facts.reverse();
    facts
}

pub(super) fn parameters<'f>(facts: &'f [&Fact]) -> impl Iterator<Item = Var> + 'f {
    facts.iter().filter_map(|fact| match fact {
        Fact::Parameter(var) => Some(*var),
        _ => None,
    })
}
