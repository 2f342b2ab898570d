//! A call of a generic function has a tighter type if its arguments fit a tighter choice of the
//! implicit arguments: `foldl add 0 xs` is a `Nat` if `0` is one and `add` keeps to them.
//!
//! That holds only of functions that never look at their implicit arguments.

use rustc_hash::FxHashSet;
use seam_core::{Definitions, Global, Node, Pattern, Term, Var};

use super::demands::{Demand, Demands};
use crate::globals::Globals;

impl Demands<'_, '_> {
    /// Whether the subject is a call that meets the demand at other implicit arguments.
    pub(super) fn meets_at_tighter_types(&mut self, demand: &Demand) -> bool {
        let Some(call) = self.written_out(demand.subject) else { return false };
        let (head, arguments) = call.spine();
        let Node::Global(callee) = *head.node() else { return false };
        let Some(tighter) = self.tighter_arguments(demand, callee, &arguments) else {
            return false;
        };
        if !is_parametric(&self.types.globals, callee) {
            return false;
        }
        let outer = std::mem::take(&mut self.unproved);
        let uncovered = std::mem::take(&mut self.uncovered);
        let was_hypothetical = std::mem::replace(&mut self.is_hypothetical, true);
        let is_whole = self.retype(demand, callee, &arguments, &tighter);
        self.is_hypothetical = was_hypothetical;
        let blames = std::mem::replace(&mut self.uncovered, uncovered).blames;
        let inner = std::mem::replace(&mut self.unproved, outer);
        is_whole && inner.parties.is_empty() && blames.is_empty()
    }

    /// The implicit arguments that the demand asks for, if some differ from those of the call.
    fn tighter_arguments(
        &mut self,
        demand: &Demand,
        callee: Global,
        arguments: &[&Term],
    ) -> Option<Vec<Term>> {
        let (mut result, mut generics) = (&self.types.globals.signature(callee)?.ty, Vec::new());
        for _ in arguments {
            let Node::Arrow { param, implicit, result: rest } = result.node() else { return None };
            generics.extend(implicit.then_some(param.var));
            result = rest;
        }
        let mut tighter: Vec<Term> = arguments[..generics.len()].iter().copied().cloned().collect();
        let (mut pending, mut differs) = (vec![(result, demand.to.clone())], false);
        while let Some((declared, wanted)) = pending.pop() {
            let position = |var: &Var| generics.iter().position(|generic| generic == var);
            match (declared.node(), self.types.base(&demand.context, &wanted).node()) {
                (Node::Var(var), _) => {
                    let Some(index) = position(var) else { continue };
                    let fit = self.types.fit(&demand.context, arguments[index], &wanted)?;
                    if fit.needs_proof && !fit.changes_precision && !fit.converts {
                        (tighter[index], differs) = (wanted, true);
                    }
                }
                (Node::Product(a, b), Node::Product(x, y)) => {
                    pending.extend([(a, x.clone()), (b, y.clone())]);
                }
                (Node::Data { args, .. }, Node::Data { args: wanted, .. }) => {
                    pending.extend(args.iter().zip(wanted.iter().cloned()));
                }
                _ => {}
            }
        }
        differs.then_some(tighter)
    }

    /// Makes the demands of the call at the `tighter` implicit arguments. False if it cannot.
    fn retype(
        &mut self,
        demand: &Demand,
        callee: Global,
        arguments: &[&Term],
        tighter: &[Term],
    ) -> bool {
        let ty = self.types.globals.type_of(callee);
        let (mut old, mut new, mut context) = (ty.clone(), ty, demand.context.clone());
        for (index, &argument) in arguments.iter().enumerate() {
            let (
                Node::Arrow { param: given, result: gives, .. },
                Node::Arrow { param, result, .. },
            ) = (old.node(), new.node())
            else {
                return false;
            };
            let mut passed = [argument.clone(), tighter.get(index).unwrap_or(argument).clone()];
            if index >= tighter.len() {
                let (from, to) = (given.ty.clone(), param.ty.clone());
                let subject = self.define(&mut context, &from, argument.clone());
                self.meet(&Demand {
                    context: context.clone(),
                    subject,
                    from,
                    to,
                    party: demand.party,
                });
                passed = [subject, subject].map(Term::var);
            }
            (old, new) = (
                gives.instantiate(given.var, &passed[0]),
                result.instantiate(param.var, &passed[1]),
            );
        }
        let subject = self.any(&mut context, "value".into(), &new);
        self.meet(&Demand { context, subject, from: new, ..demand.clone() });
        true
    }
}

/// Whether a definition's implicit arguments stand only in types that nothing runs, or are passed
/// on to others of which that is true.
fn is_parametric(globals: &Globals, global: Global) -> bool {
    let (mut pending, mut seen) = (vec![global], FxHashSet::from_iter([global]));
    while let Some(global) = pending.pop() {
        let Some(body) =
            globals.body(global).filter(|_| seen.len() <= globals.limits.parametric_definitions)
        else {
            return false;
        };
        let (mut generics, mut parts) = (Vec::new(), vec![&body]);
        while let Some(part) = parts.pop() {
            let mentions = |term: &Term| generics.iter().any(|generic| term.mentions(*generic));
            match part.node() {
                Node::Lambda { param, implicit, body } => {
                    generics.extend(implicit.then_some(param.var));
                    parts.push(body);
                }
                Node::Let { value, body, .. } | Node::LetRec { value, body, .. } => {
                    parts.extend([value, body]);
                }
                Node::App { function, implicit: true, .. } => {
                    if let Node::Global(callee) = function.node() {
                        pending.extend(seen.insert(*callee).then_some(*callee));
                    }
                    parts.push(function);
                }
                Node::Cast { value, from, to, site } => {
                    if (mentions(from) || mentions(to)) && !globals.cannot_fail(*site) {
                        return false;
                    }
                    parts.push(value);
                }
                Node::Match { scrutinee, arms, .. } => {
                    let mut tests = false;
                    for arm in arms {
                        arm.pattern.walk(&mut |pattern| {
                            tests |= matches!(pattern, Pattern::Test { from, to, .. } if mentions(from) || mentions(to));
                        });
                        parts.extend(arm.guard.iter().chain([&arm.body]));
                    }
                    if tests {
                        return false;
                    }
                    parts.push(scrutinee);
                }
                Node::Var(var) if generics.contains(var) => return false,
                Node::Error => return false,
                node => node.for_each_child(&mut |child| parts.push(child)),
            }
        }
    }
    true
}
