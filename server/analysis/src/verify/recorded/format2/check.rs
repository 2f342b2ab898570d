//! The hash of a check apart from its surroundings: the expression, its type, and the local and
//! top-level definitions that they mention.

use rustc_hash::FxHashMap;
use seam_core::{Node, Var};

use super::definitions;
use super::source::Writer;
use super::target::TypeWriter;
use crate::base::Item;
use crate::elaborate::Cast;
use crate::front::hir::{Expr, ExprId, ItemKind};
use crate::verify::Verifier;
use crate::verify::recorded::replay::is_input;

pub(super) struct Check {
    pub(super) hash: String,
    /// The variables whose values decide its outcome.
    pub(super) inputs: Vec<Var>,
}

impl Check {
    /// Nothing if it cannot be put in terms of the source.
    pub(super) fn of(verifier: &Verifier, cast: &Cast) -> Option<Check> {
        let Verifier { db, reasoner, source, .. } = verifier;
        let binders = &verifier.checked.binders;
        let mut writer = TypeWriter::new(Writer::new(*db, *source), verifier);
        let lowered = writer.source.lowered;
        let site = ExprId(cast.site.node);
        if !is_of_value(verifier, cast) || matches!(lowered[site], Expr::Missing) {
            return None;
        }
        writer.source.expr(site);
        writer.term(&cast.to.ty)?;

        let mut definitions = FxHashMap::default();
        for expr in &lowered.exprs {
            if let Expr::Let { local, recursive, function, .. } = expr {
                definitions.insert(*local, (*recursive, function));
            }
        }
        let mut inputs = Vec::new();
        let mut done = 0;
        while let Some(&local) = writer.source.free.get(done) {
            done += 1;
            if let Some((recursive, function)) = definitions.get(&local) {
                writer.source.binding(local, *recursive, function);
                continue;
            }
            let var = binders[local.0 as usize]?;
            let ty = &reasoner.vars.get(var)?.ty;
            if reasoner.vars.value(var).is_some() {
                return None;
            }
            if !is_input(reasoner, var) {
                writer.source.word("generic");
                continue;
            }
            inputs.push(var);
            writer.source.word("input");
            writer.outline(ty)?;
        }

        // The project's generic functions can test their implicit arguments, which these decide.
        let is_generic = |item: &Item| match &verifier.items.source(item.global(*db)).lowered.kind {
            ItemKind::Definition(function) => !function.generics.is_empty(),
            _ => false,
        };
        let has_local_generic = definitions.iter().any(|(local, (_, function))| {
            !function.generics.is_empty() && writer.source.locals.get(*local).is_some()
        });
        if has_local_generic || writer.source.mentions.all.iter().any(is_generic) {
            for var in &inputs {
                writer.term(&reasoner.vars[*var].ty)?;
            }
            if writer.source.free.len() > done {
                return None;
            }
        }
        let Writer { mut hash, mut mentions, .. } = writer.source;
        definitions::write_all(
            *db,
            &*verifier.items,
            source.item.home(*db).module,
            &mut mentions,
            &mut hash,
        );
        Some(Check { hash: hash.hex(), inputs })
    }
}

/// Whether the cast is on the value of its site. One on an annotation may be on a parameter instead.
fn is_of_value(verifier: &Verifier, cast: &Cast) -> bool {
    let Node::Var(var) = cast.value.node() else { return true };
    match verifier.source.lowered[ExprId(cast.site.node)] {
        Expr::Local(local) => verifier.checked.binders[local.0 as usize] == Some(*var),
        Expr::Annotate { .. } | Expr::Cast { .. } => true,
        _ => false,
    }
}
