//! The annotations that a file leaves out, and the types that could stand there.

use seam_core::{Name, Node, Origin, Term};
use seam_syntax::{ParsedItem, TextRange};

use super::describe::{Describer, Refinements, completed};
use super::graph::{Point, State};
use super::{Flows, Tracer};
use crate::base::{Db, FileId, Item};
use crate::front::hir::{Expr, Function, ItemKind, LocalId};
use crate::front::lower;
use crate::front::order::is_circular;
use crate::queries::checked;
use crate::snapshot::Analysis;

/// What has no annotation. Once the earlier kinds have theirs, the checker finds many later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Omitted {
    Parameter,
    RecursiveResult,
    FnParameter,
    /// Of any other `let`, with or without parameters.
    Result,
}

/// Types for one omitted annotation.
#[derive(Clone, Debug)]
pub struct Suggestion {
    pub omitted: Omitted,
    /// The name of the parameter, or of the `let`.
    pub name: TextRange,
    /// The first has no more refinements than it must. Nothing has been proved of the others.
    pub types: Vec<Term>,
}

pub(super) struct Omission {
    omitted: Omitted,
    name: TextRange,
    item: u32,
    /// The type that the checker gives it.
    known: Term,
    point: Point,
    /// It is about what the value at `point` returns after this many arguments.
    arguments: usize,
}

impl Tracer<'_> {
    /// Of the item that has just been traced to `point`.
    pub(super) fn omissions(
        &self,
        db: &dyn Db,
        item: Item,
        parsed: ParsedItem,
        point: Point,
    ) -> Vec<Omission> {
        let lowered = lower(db, item);
        let checked = checked(db, item);
        let mut found = Vec::new();
        if !is_error_free(db, item) {
            return found;
        }
        let mut add = |omitted, name: TextRange, ty: &Term, point, arguments| {
            if let Some(known) = result_of(ty, arguments)
                && known.has_unknown()
                && !name.is_empty()
            {
                let name = name + parsed.start;
                found.push(Omission { omitted, name, item: self.item, known, point, arguments });
            }
        };
        let traced = |local: LocalId| self.locals.get(&checked.binders[local.0 as usize]?);
        let result = |recursive| if recursive { Omitted::RecursiveResult } else { Omitted::Result };
        let mut functions = Vec::<(&Function, Omitted)>::new();
        if let ItemKind::Definition(function) = &lowered.kind {
            functions.push((function, Omitted::Parameter));
            if function.result.is_none() {
                let omitted = result(is_circular(db, item));
                add(omitted, lowered.name_range, &checked.ty, point, function.params.len());
            }
        }
        for expr in &lowered.exprs {
            match expr {
                Expr::Fn(function) => functions.push((function, Omitted::FnParameter)),
                Expr::Let { local, recursive, function, .. } => {
                    functions.push((function, Omitted::Parameter));
                    if function.result.is_none()
                        && let Some(own) = traced(*local)
                    {
                        let name = lowered[*local].range;
                        add(result(*recursive), name, &own.ty, own.point, function.params.len());
                    }
                }
                _ => {}
            }
        }
        for (function, omitted) in functions {
            for param in function.params.iter().filter(|param| param.ty.is_none()) {
                let Some(own) = traced(param.local) else { continue };
                add(omitted, lowered[param.local].range, &own.ty, own.point, 0);
            }
        }
        found
    }
}

fn result_of(mut ty: &Term, mut arguments: usize) -> Option<Term> {
    while let Node::Arrow { implicit, result, .. } = ty.node()
        && (*implicit || arguments > 0)
    {
        arguments -= usize::from(!implicit);
        ty = result;
    }
    if arguments == 0 { Some(ty.clone()) } else { None }
}

fn has_written_unknown(ty: &Term) -> bool {
    ty.contains(|part| matches!(part.node(), Node::Unknown(Origin::Written(_))))
}

impl Flows {
    /// For the kinds up to `last` and the names that `includes`, in the order of the text.
    pub fn suggestions(
        &self,
        last: Omitted,
        includes: impl Fn(TextRange) -> bool,
    ) -> Vec<Suggestion> {
        let is_wanted = |it: &&Omission| it.omitted <= last && includes(it.name);
        let mut suggestions: Vec<_> =
            self.omissions.iter().filter(is_wanted).filter_map(|it| self.suggest(it)).collect();
        suggestions.sort_by_key(|suggestion| suggestion.name.start());
        suggestions
    }

    fn suggest(&self, omission: &Omission) -> Option<Suggestion> {
        let result = |function: Point, _| match self.graph[function].state {
            State::Of(_) => self.graph[function].parts.get(1).copied(),
            _ => None,
        };
        let point = (0..omission.arguments).try_fold(omission.point, result)?;
        // Such an annotation brings a cast, so it has to take one away, and not undo a written `?`.
        let is_result = omission.omitted == Omitted::Result;
        if is_result && (has_written_unknown(&omission.known) || !self.reaches_cast(point)) {
            return None;
        }
        let mut types = Vec::<Term>::new();
        for refinements in [Refinements::None, Refinements::Asked, Refinements::Given] {
            let found = Describer::in_item(self, omission.item, refinements).describe(point)?;
            let ty = completed(&omission.known, &found);
            if !ty.same(&omission.known) && !types.iter().any(|other| other.same(&ty)) {
                types.push(ty);
            }
        }
        let Omission { omitted, name, .. } = *omission;
        if types.is_empty() { None } else { Some(Suggestion { omitted, name, types }) }
    }

    /// Whether the values at `point`, or their parts, go on to a cast.
    fn reaches_cast(&self, point: Point) -> bool {
        [point].iter().chain(&self.graph[point].parts).any(|start| {
            let nearby = self.nearby(*start, true, |it| {
                !self.graph[it].parts.is_empty() || !self.graph[it].is_fixed
            });
            nearby[1..].iter().any(|it| self.graph[*it].cast.is_some())
        })
    }
}

impl Analysis {
    /// The first item that holds `range`, or else in the file, and whose omitted annotations leave
    /// something unknown. A bare expression has the empty name.
    pub fn loosely_typed(
        &self,
        file: FileId,
        range: Option<TextRange>,
    ) -> Option<(Name, TextRange)> {
        self.ask(file, |db| {
            let (item, parsed) = self.items(file, range).find(|(item, parsed)| {
                range.is_none_or(|range| parsed.range().contains_range(range))
                    && is_error_free(db, *item)
                    && omits_types(db, *item)
            })?;
            Some((item.global(db).name, parsed.range()))
        })
    }
}

fn is_error_free(db: &dyn Db, item: Item) -> bool {
    item.syntax(db).errors().is_empty() && !checked(db, item).term.has_error()
}

fn omits_types(db: &dyn Db, item: Item) -> bool {
    let lowered = lower(db, item);
    let checked = checked(db, item);
    let omits = |function: &Function| function.params.iter().any(|param| param.ty.is_none());
    let omits_inside = lowered.exprs.iter().any(|expr| match expr {
        Expr::Fn(function) => omits(function),
        Expr::Let { function, .. } => omits(function) || function.result.is_none(),
        _ => false,
    });
    let omits_own = matches!(&lowered.kind, ItemKind::Definition(function)
        if omits(function) || (function.result.is_none() && checked.ty.has_unknown()));
    omits_own
        || (omits_inside && checked.casts.iter().any(|cast| cast.consistency.changes_precision))
}
