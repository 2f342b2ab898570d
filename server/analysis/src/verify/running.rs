//! Witnesses for checks in inner functions: the definition is run, and the cast is watched.

use dashu_int::ops::BitTest;
use seam_core::{Lit, Node, Term, Var};
use seam_logic::{Arguments, Context, Effort, Fact, Value, Watch, identical};

use super::Verifier;
use super::search::{Ending, Search, Start};
use super::witness::{Witness, oldest_first, parameters};
use crate::elaborate::{Cast, Surroundings};
use crate::front::hir::ItemKind;

impl<'db> Verifier<'db> {
    /// Whether only a run can tell that the function around the cast is called so that it fails.
    pub(super) fn needs_caller(&self, cast: &Cast, facts: &[&Fact]) -> bool {
        let with = |arguments| {
            parameters(facts).filter(move |var| self.reasoner.vars[*var].arguments == arguments)
        };
        if with(Arguments::Passed).next().is_some() {
            return true;
        }
        // A written type vouches for the arguments of a function, but not that it is called.
        with(Arguments::AnyIfCalled).next().is_some() && {
            let involved = self.involved(cast);
            !with(Arguments::AnyIfCalled).any(|var| involved.contains(&var))
        }
    }

    /// Whether a run with the latest choices fails at the cast. The facts may leave out a failure or
    /// a turn on the way, and a type that nothing is cast to is never computed.
    pub(super) fn is_confirmed<'a>(
        &'a self,
        search: &mut Search<'a, 'db>,
        cast: &Cast,
        facts: &[&Fact],
    ) -> bool {
        match self.ending(search, cast, facts) {
            None | Some(Ending::Caught) => true,
            // Its parts are computed when it is used.
            Some(Ending::Returns(ty @ Value::Type(_))) => {
                cast.stands_in != Surroundings::Term && ty.has_cast(cast.site)
            }
            Some(_) => false,
        }
    }

    /// Whether a run with the latest choices may end before it comes to the cast.
    pub(super) fn may_stop_on_the_way<'a>(
        &'a self,
        search: &mut Search<'a, 'db>,
        cast: &Cast,
        facts: &[&Fact],
    ) -> bool {
        matches!(
            self.ending(search, cast, facts),
            Some(Ending::FailsElsewhere | Ending::Unknown { has_reached: false })
        )
    }

    /// Runs the innermost function around the cast with the latest choices. Nothing if the cast is in
    /// a declaration that no run of this item computes.
    fn ending<'a>(
        &'a self,
        search: &mut Search<'a, 'db>,
        cast: &Cast,
        facts: &[&Fact],
    ) -> Option<Ending> {
        let runs =
            matches!(self.source.lowered.kind, ItemKind::Definition(_) | ItemKind::Expression(_));
        let own = self.own_parameters();
        let chosen = parameters(facts).collect::<Vec<_>>();
        if !runs || self.dialect.holds_functions_to_types || !chosen.starts_with(&own) {
            return None;
        }
        let start = match chosen.last() {
            Some(last) => self.start_after(facts, *last)?,
            None => Start { facts: &[], body: &self.checked.term, ty: None },
        };
        let watch = Watch { site: cast.site, choices: self.choices_for(cast) };
        let ending = search.try_again(&|search| search.run_to_end(&start, watch));
        Some(ending.unwrap_or(Ending::Unknown { has_reached: false }))
    }

    pub(super) fn witness_by_running<'a>(
        &'a self,
        search: &mut Search<'a, 'db>,
        cast: &Cast,
        facts: &[&Fact],
    ) -> Option<Witness> {
        let own = self.own_parameters();
        let is_free = |var: &Var| self.reasoner.vars[*var].arguments != Arguments::Passed;
        let chosen: Vec<_> = parameters(facts).take_while(is_free).collect();
        let mut starts = Vec::new();
        if chosen.starts_with(&own) {
            starts.extend(self.outermost_start(facts, &own));
        }
        // A run may also start in an inner function whose written type vouches for its arguments.
        let involved = self.involved(cast);
        let is_vouched_for = chosen.iter().skip(own.len()).any(|var| involved.contains(var))
            || chosen.len() < parameters(facts).count();
        if chosen != own
            && is_vouched_for
            && let Some(last) = chosen.last()
        {
            starts.extend(self.start_after(facts, *last));
        }
        let watch = Watch { site: cast.site, choices: self.choices_for(cast) };
        starts.into_iter().find_map(|start| {
            let run = |search: &mut Search| search.run(&start, watch);
            search.find(&run)?;
            let given = parameters(start.facts).filter(|var| self.is_named(*var));
            let (mut named, others): (Vec<_>, _) = given.partition(|var| involved.contains(var));
            named.extend(search.needed(others, &run));
            let caught = search.try_again(&run)?;
            let is_gradual = search.has_passed_unknown(&caught);
            for (parameter, value) in &search.further {
                // It may be a parameter of another definition, which this one passes on.
                let is_foreign =
                    |var: Var| self.reasoner.vars.get(var).is_none() && var.name != "_";
                let is_new =
                    |var: &Var| is_foreign(*var) || (self.is_named(*var) && !own.contains(var));
                if let Some(var) = parameter.filter(is_new) {
                    search.evaluator.known.insert(var, value.clone());
                    named.push(var);
                }
            }
            if search.is_in_first_call(&caught.env) {
                let mentioned = [&cast.value, &cast.to.ty].into_iter().flat_map(Term::free_vars);
                let inner = mentioned.filter(|var| !parameters(start.facts).any(|own| own == *var));
                named.extend(inner.filter(|var| self.is_named(*var)));
            }
            named.sort_unstable_by_key(|var| var.id);
            named.dedup();
            let is_plain_call = start.ty.is_some() && caught.choices == 0;
            let call = if is_plain_call { self.call(search) } else { None };
            let witness = search.witness(search.values(named, &caught.env), &caught, call);
            Some(Witness { is_gradual, ..witness })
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
        let is_named = matches!(self.source.lowered.kind, ItemKind::Definition(_));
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

    /// Adds the literals of the whole definition, whose code decides what an inner function is given.
    pub(super) fn lend_literals(&self, literals: &mut Vec<Lit>) {
        let most = literals.len() + self.reasoner.limits.literals;
        self.checked.term.walk(&mut |part| {
            let lent = match part.as_lit() {
                Some(Lit::Float(x)) => [0.0, 1.0, -1.0].map(|step| Lit::Float(x + step)).into(),
                Some(Lit::Int(n)) if n.bit_len() <= 2 => Vec::new(),
                Some(lit @ (Lit::Int(_) | Lit::Str(_))) => vec![lit.clone()],
                _ => Vec::new(),
            };
            let new: Vec<_> = lent.into_iter().filter(|lit| !literals.contains(lit)).collect();
            literals.extend(new);
            literals.len() < most
        });
    }

    /// Asks the prover, once for each definition, for arguments with which it may not return.
    pub(super) fn look_for_failing_arguments(&mut self, cast: &Cast) {
        let facts = oldest_first(cast);
        let own = self.own_parameters();
        if self.failing_arguments.is_some() || own.is_empty() || !self.needs_caller(cast, &facts) {
            return;
        }
        let mut body = &self.checked.term;
        while let Node::Lambda { body: inner, .. } = body.node() {
            body = inner;
        }
        let context = own.iter().fold(Context::default(), |it, var| it.with(Fact::Parameter(*var)));
        let proof = self.reasoner.prove(&context, &identical(body, body), Effort::Light);
        self.failing_arguments = Some(proof.err().unwrap_or_default());
    }
}
