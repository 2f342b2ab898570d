//! Casts that stay only because a callee promises too little.

use seam_core::{Base, Global, Node, Printer, Term};

use super::Judge;
use super::demands::Unproved;
use crate::check::Cast;
use crate::context::Fact;
use crate::diagnostic::{Finding, Place};
use crate::globals::Signature;
use crate::prove::Effort;
use crate::{Code, Detail, budget};

/// How many calls are suspected, and how many `let`s are searched for them.
const SUSPECTS: usize = 3;
const DEFINITIONS: usize = 16;

impl Judge<'_> {
    pub(super) fn weak_signature(&mut self, cast: &Cast, unproved: &Unproved) -> Option<Finding> {
        if unproved.goals.is_empty() || unproved.parties.context {
            return None;
        }
        let (callee, call, declared, better) =
            self.calls(&cast.value).into_iter().find_map(|(callee, call)| {
                let declared = self.types.type_of(&call)?;
                let better = self.sufficient_type(cast, &call, &declared)?;
                Some((callee, call, declared, better))
            })?;
        let (mut printer, name) = (Printer::new(), callee.name);
        let (declared, needed) = (printer.print(&declared), printer.print(&better));
        let message = format!(
            "`{name}` promises only `{declared}`, but `{needed}` is needed, so a cast stays"
        );
        let db = self.types.globals.db;
        let is_editable = !db.item(callee.id).home(db).in_library;
        let result = self.as_result_of(callee, &call, &better).filter(|_| is_editable);
        let help = match &result {
            Some(result) => {
                format!("declaring the result of `{name}` as `{result}` would remove it")
            }
            None if is_editable => {
                format!("a tighter result type for `{name}`, or a test here, would remove it")
            }
            None => "a test of the result here would remove it".to_owned(),
        };
        let finding = self.finding(Code::WeakSignature, cast, message).help(help);
        let finding = finding.related(Some(Place::Result(callee)), "this is all that it promises");
        Some(finding.detail(Detail::Signature { callee, result }))
    }

    /// The full calls of definitions with a declared result that the value is made from.
    fn calls(&self, value: &Term) -> Vec<(Global, Term)> {
        let (globals, mut found) = (&self.types.globals, Vec::new());
        let (mut pending, mut followed) = (vec![value], 0);
        while let Some(term) = pending.pop().filter(|_| found.len() < SUSPECTS) {
            let (head, arguments) = term.spine();
            match head.node() {
                Node::Global(callee) => {
                    let promises = |signature: &Signature| {
                        signature.arity == arguments.len()
                            && !signature.is_inferred
                            && !returns_generic(&signature.ty)
                    };
                    if globals.signature(*callee).is_some_and(promises) {
                        found.push((*callee, term.clone()));
                    }
                }
                Node::Var(var) if arguments.is_empty() && followed < DEFINITIONS => {
                    followed += 1;
                    pending.extend(self.types.vars.value(*var));
                }
                Node::Prim { operands, .. } if term.size() <= budget::TERM_SIZE => {
                    pending.extend(operands.iter().rev());
                }
                Node::Cast { value, .. } | Node::Again(value) => pending.push(value),
                _ => {}
            }
        }
        found
    }

    /// A type for the result of `call` with which the cast is proved.
    fn sufficient_type(&mut self, cast: &Cast, call: &Term, declared: &Term) -> Option<Term> {
        let is_int = self.types.base(&cast.context, declared).is_base(Base::Int);
        let nat = is_int.then(|| Term::global(Global::nat()));
        [Some(cast.to.ty.clone()), nat].into_iter().flatten().find(|better| {
            let fit = self.types.fit(&cast.context, declared, better);
            if !fit.is_some_and(|fit| fit.needs_proof && !fit.changes_precision) {
                return false;
            }
            let promised = self.types.vars.define("result".into(), better.clone(), call.clone());
            let context = cast.context.with(Fact::Defined(promised));
            let is_whole_value = call.is(&cast.value) && better.is(&cast.to.ty);
            is_whole_value || self.unproved_in(&context, cast, Effort::LIGHT).parties.is_empty()
        })
    }

    /// `ty` in terms of the callee's own parameters, if it mentions only arguments of `call`.
    fn as_result_of(&self, callee: Global, call: &Term, ty: &Term) -> Option<String> {
        let (mut rest, mut renamed) = (self.types.globals.type_of(callee), Vec::new());
        for argument in call.spine().1 {
            let Node::Arrow { param, result, .. } = rest.node() else { return None };
            if let Node::Var(var) = argument.node() {
                renamed.push((*var, Term::var(param.var)));
            }
            rest = result.clone();
        }
        let is_argument = |var: &seam_core::Var| renamed.iter().any(|(own, _)| own == var);
        ty.free_vars()
            .iter()
            .all(is_argument)
            .then(|| Printer::new().print(&ty.substitute(&renamed)))
    }
}

/// Such a function promises whatever its implicit arguments do.
fn returns_generic(mut ty: &Term) -> bool {
    let mut generics = Vec::new();
    while let Node::Arrow { param, implicit, result } = ty.node() {
        generics.extend(implicit.then_some(param.var));
        ty = result;
    }
    generics.into_iter().any(|generic| ty.mentions(generic))
}
