//! A cast is proved only if computing its type cannot fail or loop.

use rustc_hash::FxHashSet;
use seam_core::{Node, Step, Term};

use super::decompose::Rules;
use crate::context::Context;
use crate::types::{Key, Reduced, is_whnf};

impl Rules<'_, '_> {
    /// The terms that a cast evaluates to compute `ty` in full. Nothing at the limit.
    ///
    /// The parts of a pair or a function are premises of their own, unless the cast `is_leaf`.
    pub(super) fn evaluated_by(
        &mut self,
        context: &Context,
        ty: &Term,
        is_leaf: bool,
    ) -> Option<Vec<Term>> {
        let mut pending = vec![(ty.clone(), is_leaf)];
        let mut seen = FxHashSet::default();
        let mut evaluated = Vec::new();
        while let Some((term, is_leaf)) = pending.pop() {
            let is_harmless = match term.node() {
                // An annotation is repeated too, but may never have been evaluated.
                Node::Again(inner) => !self.reasoner.is_type(inner),
                Node::Refine { .. } => true,
                Node::Arrow { .. } => !is_leaf,
                _ => !term.computes(),
            };
            if is_harmless || !seen.insert(Key(term.clone())) {
                continue;
            }
            if seen.len() > self.reasoner.limits.cast_parts as usize {
                return None;
            }
            if !term.is(ty) && !self.reasoner.is_type(&term) {
                evaluated.push(term);
                continue;
            }
            let Reduced { head, mut skipped } = if is_whnf(&term) {
                Reduced { head: term, skipped: Vec::new() }
            } else {
                self.reasoner.reduce(context, &term)
            };
            if !is_whnf(&head) {
                continue;
            }
            for part in head.parts() {
                let is_computed_now = match part.step {
                    Step::Argument(_) => true,
                    Step::Result(param) => is_leaf && !part.ty.mentions(param.var),
                    Step::Component(_) | Step::Parameter => is_leaf,
                };
                if is_computed_now {
                    skipped.push(part.ty.clone());
                }
            }
            pending.extend(skipped.into_iter().map(|part| (part, true)));
        }
        Some(evaluated)
    }
}
