//! Computing with types: evaluating them, comparing them and combining them.

mod combine;
mod fit;
mod inspect;
mod reduce;

use rustc_hash::FxHashMap;
use seam_core::{Binder, Node, Term, Var};

pub(crate) use self::combine::{Combine, loosened, settle};
pub(crate) use self::fit::Fit;
pub(crate) use self::inspect::fields_of;
pub(crate) use self::reduce::{case_test, is_computed, rebuild};
use crate::budget;
use crate::context::{Context, Fact, Role, Variables};
use crate::globals::Globals;

/// Answers questions about the types and terms of one item.
pub(crate) struct Reasoner<'db> {
    pub(crate) globals: Globals<'db>,
    pub(crate) vars: Variables,
    /// Closed types by address, each with its evaluated form.
    heads: FxHashMap<usize, (Term, Term)>,
    /// The steps that are left for computing types. Without any, types stay as they are written.
    allowance: u64,
    /// The conditions in types that the prover was asked about, with its answers.
    pub(crate) decisions: Vec<(Context, Term, Option<bool>)>,
    /// How many proofs are under way, one inside the other.
    pub(crate) open_proofs: u8,
}

impl<'db> Reasoner<'db> {
    pub(crate) fn new(globals: Globals<'db>, vars: Variables) -> Self {
        Reasoner {
            globals,
            vars,
            heads: FxHashMap::default(),
            allowance: budget::ALL_TYPE_STEPS,
            decisions: Vec::new(),
            open_proofs: 0,
        }
    }

    pub(crate) fn renew_allowance(&mut self) {
        self.allowance = budget::ALL_TYPE_STEPS;
    }

    /// Adds a new parameter to `context`.
    pub(crate) fn assume(&mut self, context: &mut Context, binder: &Binder) -> Var {
        let var = self.vars.add(binder.var.name, binder.ty.clone(), Role::Parameter);
        context.push(Fact::Parameter(var));
        var
    }

    /// The parameters of a data type.
    pub(crate) fn data_params(&self, data: seam_core::Global) -> Vec<Binder> {
        let (mut ty, mut params) = (self.globals.type_of(data), Vec::new());
        while let Node::Arrow { param, result, .. } = ty.node() {
            params.push(param.clone());
            ty = result.clone();
        }
        params
    }
}
