//! The state that all questions about one item share.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use seam_core::{Binder, CtorDecl, Definitions, Global, Node, Site, Step, Term, Var};
use seam_prover::Solver;

use crate::context::{Context, Fact, Role, Variables};
use crate::limits::Limits;
use crate::types::{Reduced, is_container};

/// The top-level items, as far as the item in hand may see them. Any of them may be opaque.
pub trait Items: Definitions {
    /// `?` if it cannot be had.
    fn type_of(&self, global: Global) -> Term;

    fn header(&self, global: Global) -> Option<Header>;

    /// The constructors of a type, with those of the extensions that this module can see.
    fn ctors(&self, data: Global) -> Option<Vec<Arc<CtorDecl>>>;

    fn is_open(&self, data: Global) -> bool;

    /// For a library type `D`, the function `_isD` that says which values its module builds.
    fn invariant(&self, data: Global) -> Option<Global>;

    /// Whether a type pattern in the item, or in one that it needs, mentions a variable. Only such
    /// a pattern can make a result depend on a type argument.
    fn tests_types(&self, global: Global) -> bool;

    /// Whether the cast or `match` at `site` is known never to fail.
    fn cannot_fail(&self, site: Site) -> bool;

    /// Unwinds if nobody waits for the answer any more.
    fn stop_if_cancelled(&self);

    /// It stops in the same way.
    fn solver(&self) -> Rc<Solver>;
}

/// A definition as it is declared.
pub struct Header {
    pub ty: Term,
    /// The number of its parameters, implicit ones included.
    pub arity: usize,
}

/// Answers questions about the types and terms of one item.
pub struct Reasoner<'a> {
    pub items: Rc<dyn Items + 'a>,
    pub limits: &'a Limits,
    pub vars: Variables,
    /// Closed types by address, each with its weak head normal form.
    pub(crate) normal_forms: FxHashMap<usize, (Term, Reduced)>,
    /// Which definitions provably return.
    pub(crate) total: FxHashMap<Global, bool>,
    /// The steps that are left for computing types. Without any, types stay as they are written.
    pub(crate) steps_left: u64,
    /// The parts of types that may yet be visited. Without any, each walk answers "unknown".
    pub(crate) parts_left: u32,
    /// The conditions in types that the prover was asked about, with its answers.
    pub(crate) decisions: Vec<(Context, Term, Option<bool>)>,
    /// How often an answer about a type has rested on the facts of a context.
    pub(crate) uses_of_facts: u64,
    /// How many proofs are under way, one inside the other.
    pub(crate) open_proofs: u8,
}

impl<'a> Reasoner<'a> {
    pub fn new(items: Rc<dyn Items + 'a>, limits: &'a Limits, vars: Variables) -> Self {
        Reasoner {
            items,
            limits,
            vars,
            normal_forms: FxHashMap::default(),
            total: FxHashMap::default(),
            steps_left: limits.all_type_steps,
            parts_left: limits.type_parts,
            decisions: Vec::new(),
            uses_of_facts: 0,
            open_proofs: 0,
        }
    }

    /// Each expression and each obligation starts afresh, so none bears on the verdict of another.
    pub fn renew_budget(&mut self) {
        self.steps_left = self.limits.all_type_steps;
        self.parts_left = self.limits.type_parts;
    }

    /// Drops the variables that were added since there were `count`, and all that mentions them.
    pub fn truncate_vars(&mut self, count: usize) {
        self.vars.truncate(count);
        self.decisions.clear();
    }

    /// False once the walks over types have used up their budget.
    pub(crate) fn spend_parts(&mut self, count: u32) -> bool {
        self.parts_left = self.parts_left.saturating_sub(count);
        self.parts_left > 0
    }

    /// Adds a new parameter to `context`.
    pub fn assume(&mut self, context: &mut Context, binder: &Binder) -> Var {
        let var = self.vars.add(binder.var.name, binder.ty.clone(), Role::Parameter);
        context.push(Fact::Parameter(var));
        var
    }

    /// Goes under a binder: the context with a new parameter for it, that parameter, and `body` in
    /// terms of it.
    pub(crate) fn under(
        &mut self,
        context: &Context,
        binder: &Binder,
        body: &Term,
    ) -> (Context, Binder, Term) {
        let mut inner = context.clone();
        let var = self.assume(&mut inner, binder);
        (inner, self.vars.binder(var), body.instantiate(binder.var, &Term::var(var)))
    }

    /// A new variable of the binder's type, of which nothing else is known.
    pub fn any_value(&mut self, binder: &Binder) -> Term {
        Term::var(self.vars.add(binder.var.name, binder.ty.clone(), Role::Parameter))
    }

    /// The parameters of a data type.
    pub fn data_params(&self, data: Global) -> Vec<Binder> {
        let mut ty = self.items.type_of(data);
        let mut params = Vec::new();
        while let Node::Arrow { param, result, .. } = ty.node() {
            params.push(param.clone());
            ty = result.clone();
        }
        params
    }

    /// For each parameter of a data type, whether it is a type.
    pub fn type_positions(&mut self, data: Global) -> Vec<bool> {
        let params = self.data_params(data);
        params.iter().map(|param| self.is_kind(&param.ty)).collect()
    }

    /// Whether the part of `ty` at `step` is a value, and no type.
    pub(crate) fn is_index(&mut self, ty: &Term, step: Step) -> bool {
        let (Node::Data { data, .. }, Step::Argument(index)) = (ty.node(), step) else {
            return false;
        };
        !is_container(*data) && self.type_positions(*data).get(index) != Some(&true)
    }

    /// The arguments of a data type, with a new parameter in place of each index.
    pub(crate) fn at_any_indices(
        &mut self,
        context: &mut Context,
        data: Global,
        args: &[Term],
        is_type: &[bool],
    ) -> Vec<Term> {
        let mut general = Vec::new();
        for ((param, arg), is_type) in self.data_params(data).iter().zip(args).zip(is_type) {
            let mut arg = arg.clone();
            if !is_type {
                let index = Binder { var: param.var, ty: param.ty.substitute(&general) };
                arg = Term::var(self.assume(context, &index));
            }
            general.push((param.var, arg));
        }
        general.into_iter().map(|(_, arg)| arg).collect()
    }
}
