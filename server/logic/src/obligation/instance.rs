//! A call of a generic function has a tighter type if its arguments fit a tighter choice of the
//! implicit arguments: `foldl add 0 xs` is a `Nat` if `0` is one and `add` keeps to them.
//!
//! This is a free theorem, so it holds only of parametric functions.

use seam_core::{Global, Node, Step, Term};

use super::decompose::Rules;
use super::{Obligation, Subtyping};

impl Rules<'_, '_> {
    /// If the subject is a generic call, what it takes to meet the goal at other implicit arguments.
    pub(super) fn at_tighter_instance(&mut self, goal: &Subtyping) -> Option<Obligation> {
        let call = self.defining_term(goal.subject)?;
        let (head, arguments) = call.spine();
        let Node::Global(callee) = *head.node() else { return None };
        let tighter = self.tighter_arguments(goal, callee, &arguments)?;
        if !self.reasoner.is_parametric(callee) {
            return None;
        }
        let goal = Subtyping { is_hypothetical: true, ..goal.clone() };
        let mut context = goal.context.clone();
        let mut old = self.reasoner.items.type_of(callee);
        let mut new = old.clone();
        let mut premises = Vec::new();
        for (index, &argument) in arguments.iter().enumerate() {
            let Node::Arrow { param: given, result: gives, .. } = old.node() else { return None };
            let Node::Arrow { param, result, .. } = new.node() else { return None };
            let [before, after] = match tighter.get(index) {
                Some(tighter) => [argument.clone(), tighter.clone()],
                None => {
                    let subject = self.define(&mut context, &given.ty, argument.clone());
                    let premise =
                        goal.premise(&context, subject, given.ty.clone(), param.ty.clone());
                    premises.push(self.subtype(premise));
                    [subject, subject].map(Term::var)
                }
            };
            old = gives.instantiate(given.var, &before);
            new = result.instantiate(param.var, &after);
        }
        let result = self.any(&mut context, "value".into(), &new);
        premises.push(self.subtype(goal.premise(&context, result, new, goal.to.clone())));
        Some(Obligation::All(premises))
    }

    /// The implicit arguments that the goal asks for, if some differ from those of the call.
    fn tighter_arguments(
        &mut self,
        goal: &Subtyping,
        callee: Global,
        arguments: &[&Term],
    ) -> Option<Vec<Term>> {
        let mut result = &self.reasoner.items.header(callee)?.ty;
        let mut generics = Vec::new();
        for _ in arguments {
            let Node::Arrow { param, implicit, result: rest } = result.node() else { return None };
            if *implicit {
                generics.push(param.var);
            }
            result = rest;
        }
        let mut tighter: Vec<Term> = arguments[..generics.len()].iter().copied().cloned().collect();
        let mut differs = false;
        let mut pending = vec![(result.clone(), goal.to.clone())];
        while let Some((declared, wanted)) = pending.pop() {
            if let Node::Var(var) = declared.node()
                && let Some(index) = generics.iter().position(|generic| generic == var)
            {
                let found = self.reasoner.consistency(&goal.context, arguments[index], &wanted)?;
                if found.needs_proof && !found.changes_precision && !found.converts {
                    tighter[index] = wanted;
                    differs = true;
                }
                continue;
            }
            let wanted = self.reasoner.unrefine(&goal.context, &wanted);
            for [declared, wanted] in declared.aligned_parts(&wanted).into_iter().flatten() {
                if matches!(declared.step, Step::Component(_) | Step::Argument(_)) {
                    pending.push((declared.ty.clone(), wanted.ty.clone()));
                }
            }
        }
        if differs { Some(tighter) } else { None }
    }
}
