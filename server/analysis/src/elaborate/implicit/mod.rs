//! Calls with implicit arguments.
//!
//! Arguments are looked at in the order in which they can tell the most, but each is checked
//! knowing only of those that run before it.

mod order;

use seam_core::{Base, Binder, Node, Term, Var, grow};
use seam_logic::{Context, Evidence, Metavariable, Role, empty_to_unknown};

use super::{Checker, Expected, Mode, Typed};
use crate::front::hir::{Expr, ExprId, Function, Param};

/// A generic function or a constructor.
pub(super) struct Generic {
    pub(super) implicits: Vec<Binder>,
    /// Its type once it has its implicit arguments.
    pub(super) ty: Term,
    /// Unless it is a constructor, its term and the number of arguments at which it starts to run.
    pub(super) function: Option<(Term, usize)>,
    /// For a constructor, its type if a value parameter stays unknown.
    pub(super) erased: Option<Term>,
    /// Whether its result holds no values but those of its arguments, so that a type that no
    /// argument occupies may stay empty.
    pub(super) keeps_empty_types: bool,
}

pub(super) struct Slots<'a> {
    /// The arguments, in the order of the parameters.
    pub(super) exprs: &'a [ExprId],
    /// When each is evaluated, if not in that order.
    pub(super) order: Option<&'a [usize]>,
    pub(super) expects: &'a dyn Fn(usize, Term) -> Expected,
}

pub(super) struct Solved {
    pub(super) implicits: Vec<Term>,
    /// As many as the type has parameters for.
    pub(super) arguments: Vec<Term>,
    pub(super) result: Term,
    pub(super) is_erased: bool,
    /// When each runs.
    pub(super) times: Vec<usize>,
    /// The values whose casts wait for later arguments, each with its time and its variable.
    pub(super) postponed: Vec<(usize, Var, Term)>,
}

struct Slot {
    /// Stands for the argument in later types and facts until it has been checked.
    var: Var,
    ty: Term,
    found: Option<Typed>,
    /// The checked argument, and its form in types.
    done: Option<(Term, Term)>,
    /// Its cast runs after all the arguments.
    is_postponed: bool,
    /// So does its expression.
    is_moved: bool,
}

struct Solver<'a, 'db> {
    checker: &'a mut Checker<'db>,
    given: Slots<'a>,
    function: Option<(Term, usize)>,
    outer: Context,
    is_under_unknown: bool,
    /// The implicit arguments that a written type gave, as opposed to inferred ones.
    written: Vec<Var>,
    /// Those that the expected type gave.
    taken: Vec<Var>,
    metas: Vec<Metavariable>,
    slots: Vec<Slot>,
    result: Term,
}

impl Checker<'_> {
    pub(super) fn solve(&mut self, generic: Generic, given: Slots, mode: Mode) -> Solved {
        let (form, inner_mode) = self.expected_form(mode);
        let mut metas = Vec::new();
        let mut fresh = Vec::new();
        for param in &generic.implicits {
            let is_type = self.reasoner.is_kind(&param.ty);
            let role = if is_type { Role::Generic } else { Role::Helper };
            let var = self.reasoner.vars.add(param.var.name, param.ty.substitute(&fresh), role);
            metas.push(Metavariable::new(var, is_type));
            fresh.push((param.var, Term::var(var)));
        }
        let mut solver = Solver {
            outer: self.context.clone(),
            checker: self,
            given,
            function: generic.function,
            is_under_unknown: matches!(inner_mode, Mode::InferUnderUnknown),
            written: Vec::new(),
            taken: Vec::new(),
            metas,
            slots: Vec::new(),
            result: Term::error(),
        };
        solver.open(generic.ty.substitute(&fresh));
        let expected = match (mode, form) {
            (Mode::Check(expected), Some(form))
                if solver.is_whole() && !solver.checker.reasoner.is_unknown_form(&form) =>
            {
                Some((expected, form))
            }
            _ => None,
        };
        // The order of the sources is that of the language: a constructor asks the expected type
        // first, and a function its arguments.
        let is_ctor = generic.erased.is_some();
        if is_ctor && let Some((expected, form)) = &expected {
            solver.take_parameters(form, expected.written_params > 0);
        }
        let late = solver.learn_from_arguments();
        if solver.is_under_unknown && is_ctor {
            solver.mark_imprecise();
        }
        if let Some((expected, form)) = expected
            && !form.is_base(Base::AnyData)
        {
            solver.learn_from_result(&expected.ty);
        }
        solver.require_index_types();
        let lacks_value = |meta: &Metavariable| !meta.is_type && meta.solution.is_none();
        let erased = if solver.metas.iter().any(lacks_value) { generic.erased } else { None };
        match &erased {
            Some(erased) => solver.open(erased.clone()),
            None => solver.learn_from_functions(late),
        }
        solver.finish(generic.keeps_empty_types, erased.is_some())
    }
}

impl Solver<'_, '_> {
    /// Takes from `ty` a parameter for each argument, as far as it has any.
    fn open(&mut self, mut ty: Term) {
        for index in 0..self.given.exprs.len() {
            let base = self.checker.unrefine(&ty);
            let Node::Arrow { param, result, .. } = base.node() else { break };
            if index == self.slots.len() {
                let var =
                    self.checker.reasoner.vars.add(param.var.name, Term::dynamic(), Role::Helper);
                let ty = Term::error();
                self.slots.push(Slot {
                    var,
                    ty,
                    found: None,
                    done: None,
                    is_postponed: false,
                    is_moved: false,
                });
            }
            self.slots[index].ty = param.ty.clone();
            ty = result.instantiate(param.var, &Term::var(self.slots[index].var));
        }
        self.result = ty;
    }

    fn is_whole(&self) -> bool {
        self.slots.len() == self.given.exprs.len()
    }

    fn evidence(&self) -> Evidence {
        Evidence { is_under_unknown: self.is_under_unknown, is_literal: false, in_parameter: false }
    }

    fn constrain(&mut self, pattern: &Term, actual: &Term, evidence: Evidence) {
        let Checker { reasoner, context, .. } = self.checker;
        reasoner.constrain([&self.outer, context], &mut self.metas, [pattern, actual], evidence);
    }

    /// The solution so far of each metavariable, or else the empty type.
    fn solutions(&self) -> Vec<(Var, Term)> {
        let empty = || Term::base(Base::EMPTY);
        self.metas.iter().map(|it| (it.var, it.solution.clone().unwrap_or_else(empty))).collect()
    }

    fn is_open(&self, ty: &Term) -> bool {
        self.metas.iter().any(|meta| meta.is_open_in(ty))
    }

    /// A constructor takes its parameters from the data type that is expected.
    fn take_parameters(&mut self, expected: &Term, is_written: bool) {
        let (Node::Data { data, .. }, Node::Data { data: wanted, args }) =
            (self.result.node(), expected.node())
        else {
            return;
        };
        if data != wanted {
            return;
        }
        for (meta, arg) in self.metas.iter_mut().zip(args) {
            if !arg.has_empty_type() {
                meta.solution = Some(arg.clone());
                meta.is_fixed = true;
                self.taken.push(meta.var);
                if is_written {
                    self.written.push(meta.var);
                }
            }
        }
    }

    /// In place of `?`, a data type might have told the constructor's functions to expect less.
    fn mark_imprecise(&mut self) {
        let is_function = |slot: &Slot| matches!(slot.ty.node(), Node::Arrow { .. });
        if self.slots.iter().any(is_function) {
            let types = self.metas.iter_mut().filter(|it| it.is_type && it.is_complete());
            let solutions =
                types.filter_map(|it| it.solution.as_mut()).filter(|it| !it.is_unknown());
            solutions.for_each(|solution| *solution = solution.clone().imprecise());
        }
    }

    /// Returns the arguments that need the types that the others give.
    fn learn_from_arguments(&mut self) -> Vec<usize> {
        let mut late = Vec::new();
        for index in 0..self.slots.len() {
            if !self.is_open(&self.slots[index].ty) {
                continue;
            }
            let expr = self.given.exprs[index];
            match &self.checker.lowered[expr] {
                Expr::Fn(function) if lacks_annotations(function) => {
                    self.learn_from_annotations(index, function);
                    late.push(index);
                }
                _ if self.checker.is_generic_function(expr) => late.push(index),
                _ => self.learn_from(index, None),
            }
        }
        self.checker.reasoner.favour_demands(&self.checker.context, &mut self.metas);
        late
    }

    fn learn_from(&mut self, index: usize, expected: Option<&Expected>) {
        // The elements of a list may disagree if an earlier argument has made their type `?`.
        let is_unknown = |it: &Metavariable| {
            it.solution.as_ref().is_some_and(Term::is_unknown)
                && self.slots[index].ty.mentions(it.var)
        };
        let is_list = matches!(self.checker.lowered[self.given.exprs[index]], Expr::List(_));
        let may_disagree = self.is_under_unknown || (is_list && self.metas.iter().any(is_unknown));
        let inner_mode = if may_disagree { Mode::InferUnderUnknown } else { Mode::Infer };
        self.enter(index);
        let found = self
            .checker
            .elaborate(self.given.exprs[index], expected.map_or(inner_mode, Mode::Check));
        let is_literal = found.term.last_var() == 0
            && !found.term.computes()
            && !matches!(found.term.node(), Node::Lambda { .. });
        let evidence = Evidence { is_literal, ..self.evidence() };
        let ty = self.checker.weakened_type(&self.outer, &found);
        self.constrain(&self.slots[index].ty.clone(), &ty, evidence);
        self.slots[index].found = Some(found);
    }

    /// What is expected of an argument, whose parameter's type has been resolved to `ty`.
    fn expected(&mut self, index: usize, ty: Term) -> Expected {
        let mut expected = (self.given.expects)(index, ty);
        let mut inferred = self.metas.iter().map(|meta| meta.var).collect::<Vec<_>>();
        inferred.retain(|var| !self.written.contains(var));
        let is_written = |ty: &Term| !inferred.iter().any(|var| ty.mentions(*var));
        let mut rest = &self.slots[index].ty;
        if !is_written(rest) {
            let mut count = 0;
            while let Node::Arrow { param, result, .. } = rest.node()
                && is_written(&param.ty)
            {
                count += 1;
                rest = result;
            }
            expected.written_params = expected.written_params.min(count);
        }
        expected
    }

    /// The types that `function`'s parameters are expected to have, as far as they are known.
    fn domains(&mut self, index: usize, function: &Function) -> Vec<Term> {
        let mut rest = self.slots[index].ty.clone();
        let mut domains = Vec::new();
        while domains.len() < function.params.len() {
            let base = self.checker.unrefine(&rest);
            let Node::Arrow { param, result, .. } = base.node() else { break };
            domains.push(param.ty.clone());
            rest = result.clone();
            if rest.mentions(param.var) {
                rest = rest.instantiate(param.var, &self.checker.reasoner.any_value(param));
            }
        }
        domains
    }

    fn learn_from_annotations(&mut self, index: usize, function: &Function) {
        let evidence = Evidence { in_parameter: true, ..self.evidence() };
        for (param, domain) in function.params.iter().zip(self.domains(index, function)) {
            // A type that mentions an earlier parameter cannot be read before that is bound.
            let Param { ty: Some(written), dependent: false, .. } = *param else { continue };
            self.enter(index);
            let ty = self.checker.ty(written);
            self.checker.read_ahead.insert(written, ty.clone());
            let ty = self.checker.reasoner.weaken_for(&self.outer, &ty);
            self.constrain(&domain, &ty, evidence);
        }
    }

    /// An index that another type supplied may not be of its parameter's type. It then stays unknown.
    fn require_index_types(&mut self) {
        let mut known = Vec::new();
        for meta in &mut self.metas {
            let reasoner = &mut self.checker.reasoner;
            if let Some(index) = &meta.solution
                && !meta.is_type
                && !self.taken.contains(&meta.var)
            {
                let ty = reasoner.vars[meta.var].ty.substitute(&known);
                if !reasoner.is_known_to_meet(&self.outer, index, &ty) {
                    meta.solution = None;
                }
            }
            known.extend(meta.solution.clone().map(|solution| (meta.var, solution)));
        }
    }

    fn fix_complete(&mut self) {
        self.metas.iter_mut().filter(|meta| meta.is_complete()).for_each(Metavariable::fix);
    }

    fn learn_from_result(&mut self, expected: &Term) {
        self.fix_complete();
        let evidence = Evidence { is_under_unknown: false, ..self.evidence() };
        self.checker.context = self.outer.clone();
        self.constrain(&self.result.clone(), expected, evidence);
    }

    fn learn_from_functions(&mut self, mut late: Vec<usize>) {
        while !late.is_empty() {
            self.fix_complete();
            let needs: Vec<_> = late.iter().map(|index| self.omitted_domains(*index)).collect();
            let is_ready = |domains: &Vec<Term>| !domains.iter().any(|domain| self.is_open(domain));
            let next = needs.iter().position(is_ready).unwrap_or(0);
            let index = late.remove(next);
            if self.slots[index].done.is_some() {
                continue;
            }
            needs[next].iter().for_each(|domain| self.fix_mentioned(domain));
            let mut ty = self.resolve(&self.slots[index].ty.clone());
            if self.must_wait(index) {
                ty = self.without_later_arguments(index);
            }
            let mut expected = self.expected(index, ty);
            let may_change = |it: &Metavariable| !it.is_fixed && it.solution.is_some();
            let mut mentioned =
                self.metas.iter().filter(|it| self.slots[index].ty.mentions(it.var));
            expected.is_provisional = mentioned.any(may_change);
            expected.is_under_unknown = self.is_under_unknown && expected.ty.has_empty_type();
            let says_nothing = expected.ty.is_base(Base::EMPTY);
            self.learn_from(index, if says_nothing { None } else { Some(&expected) });
        }
    }

    fn omitted_domains(&mut self, index: usize) -> Vec<Term> {
        let Expr::Fn(function) = &self.checker.lowered[self.given.exprs[index]] else {
            return Vec::new();
        };
        let domains = self.domains(index, function).into_iter().zip(&function.params);
        domains.filter(|(_, param)| param.ty.is_none()).map(|(domain, _)| domain).collect()
    }

    fn fix_mentioned(&mut self, ty: &Term) {
        self.metas.iter_mut().filter(|meta| ty.mentions(meta.var)).for_each(Metavariable::fix);
    }

    /// `ty` with what is known put in. The arguments that it mentions are checked for that.
    fn resolve(&mut self, ty: &Term) -> Term {
        let mut known = Vec::new();
        for index in 0..self.slots.len() {
            if ty.mentions(self.slots[index].var) {
                if self.slots[index].done.is_none() {
                    self.fix_mentioned(&self.slots[index].ty.clone());
                }
                known.push((self.slots[index].var, grow(|| self.complete(index)).1));
            }
        }
        known.extend(self.solutions());
        ty.substitute(&known)
    }

    /// Whether the argument has values where its parameter's type would stay empty.
    fn fills_empty_type(&mut self, index: usize) -> bool {
        let mut lacking = self.metas.iter().filter(|meta| !meta.is_complete());
        if !lacking.any(|meta| self.slots[index].ty.mentions(meta.var)) {
            return false;
        }
        let Some(found) = &self.slots[index].found else { return true };
        let ty = self.slots[index].ty.substitute(&self.solutions());
        let consistency = self.checker.reasoner.consistency(&self.outer, &found.ty, &ty);
        consistency.is_some_and(|consistency| consistency.fills_empty_type)
    }

    fn finish(mut self, keeps_empty_types: bool, is_erased: bool) -> Solved {
        let is_function = matches!(self.result.node(), Node::Arrow { .. });
        for meta in &mut self.metas {
            let is_unseen =
                meta.solution.is_none() && self.slots.iter().any(|slot| slot.ty.mentions(meta.var));
            if !keeps_empty_types || is_function || is_unseen {
                meta.fix();
            }
        }
        for index in 0..self.slots.len() {
            if self.slots[index].done.is_none() && self.fills_empty_type(index) {
                self.fix_mentioned(&self.slots[index].ty.clone());
            }
        }
        let arguments = (0..self.slots.len()).map(|index| self.complete(index).0).collect();
        let result = self.resolve(&self.result.clone());
        let mut postponed = Vec::new();
        for (index, slot) in self.slots.iter().enumerate() {
            if slot.is_postponed
                && let Some(value) = self.checker.reasoner.vars.value(slot.var)
            {
                postponed.push((self.start(index), slot.var, value.clone()));
            }
        }
        let times = (0..self.slots.len()).map(|index| self.time(index)).collect();
        // The facts of later arguments may mention the call so far.
        if self.function.as_ref().is_some_and(|(_, arity)| *arity < self.slots.len()) {
            for meta in &self.metas {
                self.checker.reasoner.vars[meta.var].value =
                    meta.solution.as_ref().map(empty_to_unknown);
            }
        }
        self.checker.context = self.outer;
        let solutions = self.metas.iter().map(|meta| meta.solution.as_ref());
        let implicits =
            solutions.map(|it| it.map_or_else(Term::dynamic, empty_to_unknown)).collect();
        Solved { implicits, arguments, result, is_erased, times, postponed }
    }
}

fn lacks_annotations(function: &Function) -> bool {
    function.result.is_none() || function.params.iter().any(|param| param.ty.is_none())
}
