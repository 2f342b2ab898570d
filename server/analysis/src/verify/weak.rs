//! Casts that stay only because a callee promises less than its body is proved to give.

use rustc_hash::FxHashSet;
use seam_core::{Base, Binder, Global, Node, Printer, Term, Var};
use seam_logic::{Context, Effort, Fact, Unproved};

use super::Verifier;
use crate::base::{Code, Detail, Finding, Place};
use crate::elaborate::{Cast, Signature};
use crate::front::Source;
use crate::front::hir::ItemKind;
use crate::front::scope::{Resolver, Value};

impl Verifier<'_> {
    pub(super) fn weak_signature(&mut self, cast: &Cast, unproved: &Unproved) -> Option<Finding> {
        if unproved.goals.is_empty() || unproved.parties.context {
            return None;
        }
        let (callee, declared, better, result) =
            self.calls(&cast.value).into_iter().find_map(|(callee, call)| {
                let declared = self.reasoner.type_of(&call)?;
                let (better, result) = self
                    .sufficient_types(cast, &call, &declared)
                    .into_iter()
                    .find_map(|better| {
                        let result = self.as_result_of(callee, &call, &better)?;
                        if self.is_proved_to_give(callee, &result) {
                            Some((better, result))
                        } else {
                            None
                        }
                    })?;
                Some((callee, declared, better, result))
            })?;
        let mut printer = Printer::new();
        let name = callee.name;
        let declared = printer.print(&declared);
        let needed = printer.print(&better);
        let message = format!(
            "`{name}` promises only `{declared}`, but `{needed}` is needed, so a cast stays"
        );
        let db = self.db;
        let is_editable = !db.item(callee.id).home(db).in_library;
        let can_be_declared = is_editable && self.has_names_at(callee, &result);
        let result = can_be_declared.then(|| Printer::new().limit(usize::MAX).print(&result));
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
        let mut found = Vec::new();
        let mut pending = vec![value];
        let mut followed = 0;
        while let Some(term) = pending.pop()
            && found.len() < self.reasoner.limits.suspects
        {
            let (head, arguments) = term.spine();
            match head.node() {
                Node::Global(callee) => {
                    let promises = |signature: &Signature| {
                        signature.arity == arguments.len()
                            && !signature.is_inferred
                            && !returns_generic(&signature.ty)
                    };
                    if self.items.signature(*callee).is_some_and(promises) {
                        found.push((*callee, term.clone()));
                    }
                }
                Node::Var(var)
                    if arguments.is_empty()
                        && followed < self.reasoner.limits.suspect_definitions =>
                {
                    followed += 1;
                    pending.extend(self.reasoner.vars.value(*var));
                }
                Node::Prim { operands, .. } if term.size() <= self.reasoner.limits.term_size => {
                    pending.extend(operands.iter().rev());
                }
                Node::Cast { value, .. } | Node::Again(value) => pending.push(value),
                _ => {}
            }
        }
        found
    }

    /// Types for the result of `call` with which the cast is proved. Each keeps what is declared.
    fn sufficient_types(&mut self, cast: &Cast, call: &Term, declared: &Term) -> Vec<Term> {
        let is_int = self.reasoner.unrefine(&cast.context, declared).is_base(Base::Int);
        let mut candidates = vec![cast.to.ty.clone()];
        if is_int {
            candidates.push(Term::global(Global::nat()));
        }
        let mut found = Vec::new();
        for wanted in candidates {
            let consistency = self.reasoner.consistency(&cast.context, declared, &wanted);
            if !consistency.is_some_and(|consistency| {
                consistency.needs_proof && !consistency.changes_precision
            }) {
                continue;
            }
            let Some(better) = self.within(cast, &wanted, declared) else { continue };
            let promised = self.reasoner.vars.define("result".into(), better.clone(), call.clone());
            let context = cast.context.with(Fact::Defined(promised));
            let is_whole_value = call.is(&cast.value) && wanted.is(&cast.to.ty);
            if is_whole_value || self.unproved_in(&context, cast, Effort::Light).parties.is_empty()
            {
                found.push(better);
            }
        }
        found
    }

    /// A type that asks for both, since other callers may rely on what is declared.
    fn within(&mut self, cast: &Cast, wanted: &Term, declared: &Term) -> Option<Term> {
        if self.reasoner.is_subtype(&cast.context, wanted, declared) {
            return Some(wanted.clone());
        }
        let head = self.reasoner.whnf(&cast.context, wanted);
        let Node::Refine { binder, predicate } = head.node() else { return None };
        if !self.reasoner.is_subtype(&cast.context, declared, &binder.ty) {
            return None;
        }
        let binder = Binder { var: binder.var, ty: declared.clone() };
        Some(Term::new(Node::Refine { binder, predicate: predicate.clone() }))
    }

    /// `ty` in terms of the callee's own parameters, if it mentions only arguments of `call`.
    fn as_result_of(&self, callee: Global, call: &Term, ty: &Term) -> Option<Term> {
        let mut rest = self.reasoner.items.type_of(callee);
        let mut renamed = Vec::new();
        for argument in call.spine().1 {
            let Node::Arrow { param, result, .. } = rest.node() else { return None };
            if let Node::Var(var) = argument.node()
                && param.var.name != "_"
            {
                renamed.push((*var, Term::var(param.var)));
            }
            rest = result.clone();
        }
        let is_argument = |var: &Var| renamed.iter().any(|(own, _)| own == var);
        if ty.free_vars().iter().all(is_argument) { Some(ty.substitute(&renamed)) } else { None }
    }

    /// Checks the callee as if it declared `result`, and proves each cast that this brings on.
    fn is_proved_to_give(&self, callee: Global, result: &Term) -> bool {
        let source = self.items.source(callee);
        // A primitive is given whatever type the library declares.
        if self.items.body(callee).is_none_or(|body| body.has_error()) || source.names_primitive() {
            return false;
        }
        let Some(signature) = self.items.signature(callee) else { return false };
        let ty = with_result(&signature.ty, signature.arity, result);
        if self.may_call(result, callee) {
            return false;
        }
        let (trial, items) = self.items.supposing(callee, &ty);
        if trial.term.has_error() || trial.findings.iter().any(Finding::is_error) {
            return false;
        }
        let mut verifier = Verifier::new(self.db, source, &trial, items);
        // The checks within the type were proved with what the caller knows.
        if !verifier.apart(|verifier| verifier.reasoner.is_well_typed(&Context::default(), &ty)) {
            return false;
        }
        let before = &self.items.checked(callee).casts;
        trial.casts.iter().all(|cast| {
            let is_same =
                |old: &Cast| old.site.node == cast.site.node && old.to.ty.same(&cast.to.ty);
            before.iter().any(is_same)
                || (cast.consistency.blames.is_empty()
                    && verifier.apart(|verifier| verifier.unproved(cast).parties.is_empty()))
        })
    }

    /// Whether evaluating `term` may come to `callee`, whose result type would then check itself.
    fn may_call(&self, term: &Term, callee: Global) -> bool {
        let mut pending = vec![term.clone()];
        let mut seen = FxHashSet::default();
        while let Some(term) = pending.pop() {
            term.walk(&mut |part| {
                if let Node::Global(global) = part.node()
                    && seen.insert(*global)
                {
                    pending.extend(self.reasoner.items.body(*global));
                }
                true
            });
            if seen.contains(&callee) || seen.len() > self.reasoner.limits.total_definitions {
                return true;
            }
        }
        false
    }

    /// Whether the names in `ty` mean the same in the callee's header.
    fn has_names_at(&self, callee: Global, ty: &Term) -> bool {
        let Source { item, lowered, .. } = self.items.source(callee);
        let ItemKind::Definition(function) = &lowered.kind else { return false };
        let resolver = Resolver::new(self.db, item);
        let locals = &lowered.locals;
        let namesakes = |var: &Var| {
            function.params.iter().filter(|it| locals[it.local.0 as usize].name == var.name).count()
        };
        let mut has_all = ty.free_vars().iter().all(|var| namesakes(var) <= 1);
        ty.walk(&mut |part| {
            has_all &= match part.node() {
                Node::Global(global) | Node::Data { data: global, .. } => {
                    resolver.name(global.name).value.and_then(Value::global) == Some(*global)
                        && locals.iter().all(|local| local.name != global.name)
                }
                Node::Construct { ctor, .. } => {
                    ctor.data().is_none() || resolver.name(ctor.name).ctor.is_some()
                }
                _ => true,
            };
            has_all
        });
        has_all
    }
}

/// A function's type with another result after its first `arity` parameters.
fn with_result(ty: &Term, arity: usize, result: &Term) -> Term {
    match ty.node() {
        Node::Arrow { param, implicit, result: rest } if arity > 0 => {
            let result = seam_core::grow(|| with_result(rest, arity - 1, result));
            Term::new(Node::Arrow { param: param.clone(), implicit: *implicit, result })
        }
        _ => result.clone(),
    }
}

/// Such a function promises whatever its implicit arguments do.
fn returns_generic(mut ty: &Term) -> bool {
    let mut generics = Vec::new();
    while let Node::Arrow { param, implicit, result } = ty.node() {
        if *implicit {
            generics.push(param.var);
        }
        ty = result;
    }
    generics.into_iter().any(|generic| ty.mentions(generic))
}
