//! The type that a generic function or a constructor has in one call.

use seam_core::{Node, Term};
use seam_logic::empty_to_unknown;
use seam_syntax::TextRange;

use super::traced;
use crate::base::FileId;
use crate::elaborate::{Checked, Trace};
use crate::front::hir::{Expr, ExprId};
use crate::queries::checked;
use crate::snapshot::Analysis;

impl Analysis {
    /// For the function whose name stands at `name`. There is none unless it is called there.
    pub fn type_in_call(&self, file: FileId, name: TextRange) -> Option<Term> {
        self.ask(file, |db| {
            let (item, parsed) = self.items(file, Some(TextRange::empty(name.end()))).next()?;
            let trace = traced(db, item);
            let lowered = trace.lowered;
            let is_name = |id| {
                matches!(lowered[id], Expr::Local(_) | Expr::Name(_) | Expr::Field { .. })
                    && lowered.range(id).end() + parsed.start == name.end()
            };
            // Inner calls come first, so this ends with the one that has all the arguments.
            let mut call = None;
            for (id, expr) in lowered.numbered_exprs() {
                if let Expr::Apply(function, _) = *expr
                    && call.map_or(is_name(function), |call| call == function)
                {
                    call = Some(id);
                }
            }
            let call = call?;
            let checked = checked(db, item);
            let ty =
                from_implicit_arguments(&trace, checked, item.global(db).id, lowered.spine(call).0)
                    .or_else(|| from_arguments(&trace, checked, call))?;
            if ty.has_error() { None } else { Some(empty_to_unknown(&ty)) }
        })
    }
}

fn from_implicit_arguments(
    trace: &Trace,
    checked: &Checked,
    item: u32,
    head: ExprId,
) -> Option<Term> {
    let mut instance = None;
    checked.term.walk(&mut |part| {
        if instance.is_none()
            && matches!(part.node(), Node::App { implicit: true, site, .. } if (site.item, site.node) == (item, head.0))
        {
            instance = Some(part.clone());
        }
        instance.is_none()
    });
    let mut ty = trace.at(head).ty.clone()?;
    for argument in instance?.spine().1 {
        let Node::Arrow { param, result, implicit: true } = ty.node() else { return None };
        ty = result.instantiate(param.var, argument);
    }
    Some(ty)
}

/// The term of a constructor or of a primitive keeps no implicit arguments.
fn from_arguments(trace: &Trace, checked: &Checked, call: ExprId) -> Option<Term> {
    let mut ty = trace.at(call).ty.clone()?;
    for argument in trace.lowered.spine(call).1.iter().rev() {
        let seen = trace.at(argument.value);
        let cast = checked.casts.iter().rfind(|cast| cast.site.node == argument.value.0);
        let param = match (cast, seen.expected.as_ref()?) {
            (Some(cast), _) => &cast.to.ty,
            // An argument may be checked with `?` for the types that it is to decide.
            (None, expected) if expected.has_unknown() => seen.ty.as_ref()?,
            (None, expected) => expected,
        };
        ty = Term::arrow(param.clone(), ty);
    }
    Some(ty)
}
