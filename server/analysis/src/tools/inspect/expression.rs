//! The type of what stands at a place, and what is known there.

use seam_core::{Printer, Term};
use seam_logic::empty_to_unknown;
use seam_syntax::{TextRange, TextSize};

use super::occurrences::occurrences;
use super::{Symbol, traced};
use crate::base::{Db, FileId, Item};
use crate::front::hir::{Expr, ExprId};
use crate::front::lower;
use crate::queries::{checked, signature};
use crate::snapshot::Analysis;

/// The bytes of one fact.
const SHOWN_BYTES: usize = 200;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inspection {
    pub range: TextRange,
    /// What is named, if it is a name.
    pub symbol: Option<Symbol>,
    /// Before any cast. For a name, the declared type.
    pub ty: Option<Term>,
    /// The type that a generic function or a constructor has at this use, if it is not applied.
    pub instance: Option<Term>,
    pub expected: Option<Term>,
    /// What is known here of a variable, as conditions in Seam, oldest first.
    pub facts: Vec<String>,
}

impl Analysis {
    /// The smallest name, expression or pattern that covers `range`.
    pub fn inspect(&self, file: FileId, range: TextRange) -> Option<Inspection> {
        self.ask(file, |db| {
            let mut items = self.items(file, Some(range));
            let (item, parsed) = items.find(|(_, it)| it.range().contains_range(range))?;
            let found = inspect(db, item, range - parsed.start)?;
            Some(Inspection { range: found.range + parsed.start, ..found })
        })
    }

    /// The type of each definition and local in the items that touch `range`, after the start of
    /// its name.
    pub fn binder_types(&self, file: FileId, range: TextRange) -> Vec<(TextSize, Term)> {
        self.ask(file, |db| {
            let in_items = self.items(file, Some(range)).flat_map(|(item, parsed)| {
                binder_types(db, item).iter().map(move |(at, ty)| (parsed.start + at, ty.clone()))
            });
            in_items.collect()
        })
    }
}

#[salsa::tracked(returns(deref), no_eq)]
fn binder_types(db: &dyn Db, item: Item) -> Vec<(TextSize, Term)> {
    let (lowered, checked) = (lower(db, item), checked(db, item));
    // A plain item does not keep them, but is quick to type again.
    let locals = if checked.is_plain {
        traced(db, item).locals.into_iter().map(|local| Some(local?.1)).collect()
    } else {
        checked.local_types.clone()
    };
    let own = item.outline(db).name().map(|_| (lowered.name_range, signature(db, item).ty.clone()));
    let locals = lowered.locals.iter().zip(locals);
    let locals = locals.filter_map(|(local, found)| Some((local.range, empty_to_unknown(&found?))));
    let named = own.into_iter().chain(locals).filter(|(range, _)| !range.is_empty());
    named.map(|(range, ty)| (range.start(), ty)).collect()
}

fn inspect(db: &dyn Db, item: Item, range: TextRange) -> Option<Inspection> {
    let mut trace = traced(db, item);
    let lowered = trace.lowered;
    let is_pattern: rustc_hash::FxHashSet<_> = lowered.patterns().map(|it| it.at).collect();
    let covering = lowered.numbered_exprs().filter(|(id, expr)| {
        let is_real = !matches!(expr, Expr::Missing) || is_pattern.contains(id);
        is_real && lowered.range(*id).contains_range(range) && trace.at(*id).ty.is_some()
    });
    let expr = covering.map(|(id, _)| id).min_by_key(|id| lowered.range(*id).len());
    let name = occurrences(db, item).iter().find(|it| it.range.contains_range(range));
    let presentable =
        |ty: &Option<Term>| ty.as_ref().filter(|ty| !ty.has_error()).map(empty_to_unknown);
    let Some(name) = name else {
        let seen = trace.at(expr?);
        return Some(Inspection {
            range: lowered.range(expr?),
            symbol: None,
            ty: presentable(&seen.ty),
            instance: None,
            expected: presentable(&seen.expected),
            facts: Vec::new(),
        });
    };
    let is_the_name = |id: &ExprId| {
        let is_name = matches!(lowered[*id], Expr::Local(_) | Expr::Name(_) | Expr::Field { .. });
        is_name && lowered.range(*id).end() == name.range.end()
    };
    let seen = expr.filter(is_the_name).map(|expr| trace.at(expr).clone()).unwrap_or_default();
    let declared_here = lowered.locals.iter().position(|local| local.range == name.range);
    let local = match name.symbol {
        Symbol::Local { index, .. } => trace.locals[index as usize].clone(),
        Symbol::Field { .. } => declared_here.and_then(|index| trace.locals[index].clone()),
        _ => None,
    };
    let mut printer = Printer::new().limit(SHOWN_BYTES);
    let facts = match &local {
        Some((variable, _)) => {
            // Of two namesakes, the one that was asked about keeps the plain name.
            printer.print(variable);
            trace.reasoner.known_facts(&seen.context, variable, &mut printer)
        }
        None => Vec::new(),
    };
    let ty = match name.symbol {
        _ if local.is_some() => local.map(|(_, ty)| ty),
        Symbol::Field { .. } | Symbol::Label(_) if seen.ty.is_some() => seen.ty.clone(),
        Symbol::Label(label) => Some(Term::unknown(seam_core::Origin::Field(label))),
        symbol => symbol.ty(db, &trace.reasoner),
    };
    let ty = presentable(&ty);
    let instance =
        presentable(&seen.ty).filter(|here| ty.as_ref().is_some_and(|ty| !ty.same(here)));
    let expected = presentable(&seen.expected);
    Some(Inspection { range: name.range, symbol: Some(name.symbol), ty, instance, expected, facts })
}
