//! Computing with types: evaluating them, comparing them and combining them.

mod combine;
mod detach;
mod fit;
mod inspect;
#[cfg(test)]
mod laws;
mod memo;
mod reduce;
mod weaken;

use rustc_hash::FxHashMap;
use seam_core::{Binder, Global, Node, Term, Var};

pub(crate) use self::combine::{Combine, loosened, settle};
pub(crate) use self::fit::Fit;
pub(crate) use self::inspect::fields_of;
pub(crate) use self::memo::Key;
pub(crate) use self::reduce::{Reduced, case_test, is_computed, rebuild};
use crate::context::{Context, Fact, Role, Variables};
use crate::globals::Globals;
use crate::limits::Limits;

/// Answers questions about the types and terms of one item.
pub(crate) struct Reasoner<'db> {
    pub(crate) globals: Globals<'db>,
    pub(crate) limits: &'db Limits,
    pub(crate) vars: Variables,
    /// Closed types by address, each with its evaluated form.
    heads: FxHashMap<usize, (Term, Reduced)>,
    /// The steps that are left for computing types. Without any, types stay as they are written.
    allowance: u64,
    /// The parts of types that may yet be visited. Without any, each walk answers "unknown".
    parts: u32,
    /// The conditions in types that the prover was asked about, with its answers.
    pub(crate) decisions: Vec<(Context, Term, Option<bool>)>,
    /// How many proofs are under way, one inside the other.
    pub(crate) open_proofs: u8,
}

impl<'db> Reasoner<'db> {
    pub(crate) fn new(globals: Globals<'db>, vars: Variables) -> Self {
        let limits = globals.limits;
        Reasoner {
            globals,
            limits,
            vars,
            heads: FxHashMap::default(),
            allowance: limits.all_type_steps,
            parts: limits.type_parts,
            decisions: Vec::new(),
            open_proofs: 0,
        }
    }

    pub(crate) fn renew_allowance(&mut self) {
        self.allowance = self.limits.all_type_steps;
        self.parts = self.limits.type_parts;
    }

    /// False once the walks over types have used up their allowance.
    pub(crate) fn spend_part(&mut self) -> bool {
        self.spend_parts(1)
    }

    fn spend_parts(&mut self, count: u32) -> bool {
        self.parts = self.parts.saturating_sub(count);
        self.parts > 0
    }

    /// Adds a new parameter to `context`.
    pub(crate) fn assume(&mut self, context: &mut Context, binder: &Binder) -> Var {
        let var = self.vars.add(binder.var.name, binder.ty.clone(), Role::Parameter);
        context.push(Fact::Parameter(var));
        var
    }

    /// The arguments of a data type, with a new parameter in place of each that is no type.
    fn at_any_indices(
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

    /// The parameters of a data type.
    pub(crate) fn data_params(&self, data: Global) -> Vec<Binder> {
        let (mut ty, mut params) = (self.globals.type_of(data), Vec::new());
        while let Node::Arrow { param, result, .. } = ty.node() {
            params.push(param.clone());
            ty = result.clone();
        }
        params
    }
}
