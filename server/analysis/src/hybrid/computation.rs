//! A cast is proved only if computing its type cannot fail or loop.

use rustc_hash::FxHashSet;
use seam_core::{Node, Party, Term};

use super::demands::{Demands, identical};
use crate::context::Context;
use crate::types::{Key, Reduced, is_computed};

impl Demands<'_, '_> {
    /// A cast computes its type in full, also the parts that do not decide the type's form. Those
    /// of a pair or a function are demands of their own, unless the whole `is_free`.
    pub(super) fn require_computation(
        &mut self,
        context: &Context,
        ty: &Term,
        party: Party,
        is_free: bool,
    ) {
        let (mut pending, mut seen) = (vec![(ty.clone(), is_free)], FxHashSet::default());
        while let Some((term, is_free)) = pending.pop() {
            let is_settled = match term.node() {
                Node::Again(_) | Node::Refine { .. } => true,
                Node::Arrow { .. } => !is_free,
                _ => !term.computes(),
            };
            if is_settled || !seen.insert(Key(term.clone())) {
                continue;
            }
            if seen.len() > self.types.limits.cast_parts as usize {
                return self.unproved.parties.add(party);
            }
            if !term.is(ty) && !self.types.is_type(&term) {
                let is_known =
                    self.returned.iter().any(|(at, it)| at.is(context) && it.same(&term));
                if !is_known && self.prove(context, &identical(&term, &term), true).is_err() {
                    self.unproved.parties.add(party);
                }
                continue;
            }
            let Reduced { head, mut skipped } = match is_computed(&term) {
                true => Reduced { head: term, skipped: Vec::new() },
                false => self.types.reduce(context, &term),
            };
            match head.node() {
                Node::Data { args, .. } => skipped.extend(args.iter().cloned()),
                Node::Product(a, b) if is_free => skipped.extend([a.clone(), b.clone()]),
                Node::Arrow { param, result, .. } if is_free => {
                    skipped.push(param.ty.clone());
                    if !result.mentions(param.var) {
                        skipped.push(result.clone());
                    }
                }
                _ if is_computed(&head) => {}
                _ => continue,
            }
            pending.extend(skipped.into_iter().map(|part| (part, true)));
        }
    }
}
