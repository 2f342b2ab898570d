//! Looking for values with which evaluation reaches a cast and finds it false.
//!
//! A first search chooses every parameter in scope and replays all that happens on the way to the
//! cast. That is a witness unless it chose for an inner function what only its callers decide. Then
//! a second search runs the definition itself, and watches whether the cast fails.

use rustc_hash::FxHashSet;
use seam_core::{Lit, Node, Party, Printer, Term, Var};

use super::Judge;
use super::demands::Unproved;
use super::search::{Search, Start};
use super::values::source;
use crate::check::{Cast, Surroundings};
use crate::context::{Fact, Role};
use crate::eval::{Env, Evaluator, Value, Watch};
use crate::hir::ItemKind;
use crate::prove::Hints;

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
}

impl<'db> Judge<'db> {
    fn search<'a>(&'a self, steps: u64, models: Vec<&'a Hints>) -> Search<'a, 'db> {
        let mut evaluator = Evaluator::new(&self.types, 0);
        evaluator.tries_types = self.is_sage();
        Search::new(evaluator, steps, models)
    }

    pub(super) fn witness(&self, cast: &Cast, unproved: &Unproved, steps: u64) -> Option<Witness> {
        let models = unproved.goals.iter().map(|goal| &goal.hints).chain(&unproved.leads);
        let models = models.filter(|hints| !hints.is_empty()).take(self.types.limits.models);
        let mut search = self.search(steps, models.collect());
        search.evaluator.choices.literals = self.literals(cast, unproved);
        let facts = oldest_first(cast);
        let caught = search.find(&|search| search.replay_to(&facts, cast))?;
        if self.is_passed_to(&facts) || caught.choices > self.choices_for(cast) {
            // What failed here is likely to be what a caller has to pass.
            let known = search.evaluator.known.values().chain([&caught.culprit]);
            let mut lent: Vec<_> = known.filter_map(Value::as_int).cloned().collect();
            lent.sort();
            lent.dedup();
            search.evaluator.choices.literals.splice(0..0, lent.into_iter().map(Lit::Int));
            search.steps = steps;
            return self.witness_by_running(&mut search, cast, &facts);
        }
        let is_plain_call = caught.choices == 0 && cast.stands_in == Surroundings::Term && {
            let own = self.own_parameters();
            parameters(&facts).eq(own.iter().copied())
        };
        let call = if is_plain_call { self.call(&search) } else { None };
        Some(search.witness(search.values(self.named(cast), &Env::default()), &caught, call))
    }

    /// Values with which evaluation reaches the cast while `inputs` print as given. They are a
    /// witness if the cast is known to fail on those.
    pub(super) fn reach(
        &self,
        cast: &Cast,
        hints: &Hints,
        inputs: &[(Var, &str)],
    ) -> Option<Vec<(Var, String)>> {
        let mut search = self.search(self.types.limits.witness_steps, vec![hints]);
        let facts = oldest_first(cast);
        if self.is_passed_to(&facts) || (cast.fit.guards && self.choices_for(cast) == 0) {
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
        search.try_values(hints, self.types.limits.model_tries, &are_as_given).ok()?;
        Some(search.values(self.named(cast), &Env::default()))
    }

    fn is_passed_to(&self, facts: &[&Fact]) -> bool {
        parameters(facts).any(|var| self.types.vars[var].is_passed)
    }

    /// How many arguments a witness may choose for the functions that the cast guards.
    fn choices_for(&self, cast: &Cast) -> usize {
        if self.is_sage() { usize::MAX } else { cast.to.written_params }
    }

    /// Those that the definition's term starts with.
    fn own_parameters(&self) -> Vec<Var> {
        let (mut term, mut found) = (&self.checked.term, Vec::new());
        while let (Node::Lambda { param, body, .. }, ItemKind::Definition(_)) =
            (term.node(), &self.lowered.kind)
        {
            found.push(param.var);
            term = body;
        }
        found
    }

    fn witness_by_running<'a>(
        &'a self,
        search: &mut Search<'a, 'db>,
        cast: &Cast,
        facts: &[&Fact],
    ) -> Option<Witness> {
        let own = self.own_parameters();
        let chosen: Vec<_> =
            parameters(facts).take_while(|var| !self.types.vars[*var].is_passed).collect();
        let outermost = chosen.starts_with(&own).then(|| self.outermost_start(facts, &own));
        let innermost = chosen.last().filter(|_| chosen != own);
        let innermost = innermost.and_then(|last| self.start_after(facts, *last));
        let watch = Watch { site: cast.site, choices: self.choices_for(cast) };
        outermost.flatten().into_iter().chain(innermost).find_map(|start| {
            let run = |search: &mut Search| search.run(&start, watch);
            search.hidden.clear();
            search.find(&run)?;
            for var in parameters(start.facts) {
                search.hidden.push(var);
                if search.try_again(&run).is_none() {
                    search.hidden.pop();
                }
            }
            let unneeded = std::mem::take(&mut search.hidden);
            let caught = search.try_again(&run)?;
            let mut named: Vec<_> = parameters(start.facts).collect();
            named.retain(|var| !unneeded.contains(var) && self.is_named(*var));
            let mentioned = [&cast.value, &cast.to.ty].into_iter().flat_map(Term::free_vars);
            let inner = mentioned.filter(|var| !parameters(start.facts).any(|own| own == *var));
            named.extend(inner.filter(|var| self.is_named(*var)));
            named.sort_unstable_by_key(|var| var.id);
            named.dedup();
            let is_plain_call = start.ty.is_some() && caught.choices == 0;
            let call = if is_plain_call { self.call(search) } else { None };
            Some(search.witness(search.values(named, &caught.env), &caught, call))
        })
    }

    fn outermost_start<'a>(&'a self, facts: &'a [&'a Fact], own: &[Var]) -> Option<Start<'a>> {
        let mut start = match own.last() {
            Some(last) => self.start_after(facts, *last)?,
            None => Start { facts: &[], body: &self.checked.term, ty: None },
        };
        let mut ty = self.checked.ty.clone();
        for var in own {
            ty = match ty.node() {
                Node::Arrow { param, result, .. } => {
                    result.instantiate(param.var, &Term::var(*var))
                }
                _ => Term::dynamic(),
            };
        }
        // Nothing calls the value of a bare expression.
        let is_named = matches!(self.lowered.kind, ItemKind::Definition(_));
        start.ty = Some(if is_named { ty } else { Term::dynamic() });
        Some(start)
    }

    fn start_after<'a>(&'a self, facts: &'a [&'a Fact], var: Var) -> Option<Start<'a>> {
        let is_about = |fact: &&Fact| matches!(fact, Fact::Parameter(own) | Fact::Within(own, _) if *own == var);
        let last = facts.iter().rposition(is_about)?;
        let mut found = None;
        self.checked.term.walk(&mut |part| {
            if let Node::Lambda { param: binder, body, .. }
            | Node::Refine { binder, predicate: body } = part.node()
                && binder.var == var
            {
                found = Some(body);
            }
            found.is_none()
        });
        Some(Start { facts: &facts[..=last], body: found?, ty: None })
    }

    fn call(&self, search: &Search) -> Option<String> {
        let name = self.item.outline(self.types.globals.db).name()?;
        let Evaluator { known, choices, .. } = &search.evaluator;
        let own = self.own_parameters().into_iter();
        let explicit = own.filter(|var| self.types.vars[*var].role != Role::Generic);
        let mut call = name.to_string();
        for var in explicit {
            let value = known.get(&var)?;
            // The definition never looks at this argument.
            let is_any = matches!(value, Value::Hidden) && self.types.vars[var].ty.is_unknown();
            call = format!("{call} {}", if is_any { "()".into() } else { source(value, choices)? });
        }
        for value in &search.further {
            call = format!("{call} {}", source(value, choices)?);
        }
        Some(call)
    }

    fn is_named(&self, var: Var) -> bool {
        let role = self.types.vars.get(var).map(|variable| variable.role);
        var.name != "_" && matches!(role, Some(Role::Parameter | Role::Bound))
    }

    /// The variables on which a failure of the cast depends: those that the check or the conditions
    /// on the way mention, and the parameters that those come from.
    pub(super) fn named(&self, cast: &Cast) -> Vec<Var> {
        let mut mentioned = [cast.value.free_vars(), cast.to.ty.free_vars()].concat();
        let mut in_scope = FxHashSet::default();
        for fact in cast.context.facts() {
            match fact {
                Fact::Parameter(var) | Fact::Defined(var) => _ = in_scope.insert(*var),
                Fact::Condition(term, _) | Fact::Missed(term) => mentioned.extend(term.free_vars()),
                Fact::Matched(var, pattern) => {
                    mentioned.push(*var);
                    in_scope.extend(pattern.binders().iter().map(|binder| binder.var));
                }
                Fact::Evaluated(_) | Fact::Within(..) => {}
            }
        }
        let mut named = mentioned.clone();
        let (mut pending, mut seen) = (mentioned, FxHashSet::default());
        while let Some(var) = pending.pop() {
            let Some(variable) = self.types.vars.get(var).filter(|_| seen.insert(var)) else {
                continue;
            };
            if variable.role == Role::Parameter {
                named.push(var);
            }
            pending.extend(variable.value.iter().chain([&variable.ty]).flat_map(Term::free_vars));
        }
        named.retain(|var| in_scope.contains(var) && self.is_named(*var));
        named.sort_unstable_by_key(|var| var.id);
        named.dedup();
        named
    }

    /// The literals near the cast, and those of the models.
    fn literals(&self, cast: &Cast, unproved: &Unproved) -> Vec<Lit> {
        let limits = self.types.limits;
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
            Fact::Parameter(var) => Some(&self.types.vars[*var].ty),
            _ => None,
        });
        let claims = unproved.goals.iter().map(|goal| &goal.claim);
        for term in claims.chain([&cast.value, &cast.to.ty]).chain(conditions) {
            term.walk(&mut |part| {
                part.as_lit().into_iter().for_each(&mut add);
                part.size() <= limits.term_size
            });
        }
        found
    }
}

fn oldest_first(cast: &Cast) -> Vec<&Fact> {
    let mut facts: Vec<_> = cast.context.facts().collect();
    facts.reverse();
    facts
}

fn parameters<'f>(facts: &'f [&Fact]) -> impl Iterator<Item = Var> + 'f {
    facts.iter().filter_map(|fact| match fact {
        Fact::Parameter(var) => Some(*var),
        _ => None,
    })
}
