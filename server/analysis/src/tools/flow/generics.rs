//! Calls of generic functions. Each has points of its own for the type arguments.

use seam_core::{Global, Node, Printer, Site, Term, grow};
use seam_logic::{TypeUse, type_uses};

use super::Tracer;
use super::graph::Point;
use super::types::Translation;
use crate::tools::search::makes_type;

/// What a generic function does with its type arguments.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Parametricity {
    /// It only passes their values around.
    Parametric,
    /// It casts their values to `?`.
    Leaks,
    /// It checks values against them, so a more precise argument can make it fail.
    Inspects,
}

/// A function, as its callers see it.
pub(super) struct Callee {
    pub(super) ty: Term,
    /// Absent if its body is not traced.
    pub(super) value: Option<Point>,
    pub(super) parametricity: Parametricity,
}

impl Tracer<'_> {
    pub(super) fn instantiate(&mut self, callee: Callee, types: &[&Term], site: Site) -> Point {
        let mut ty = &callee.ty;
        let mut params = Vec::new();
        while let Node::Arrow { param, implicit: true, result } = ty.node() {
            params.push(param.var);
            ty = result;
        }
        let mut translation = Translation::default();
        translation.is_opaque = callee.value.is_none();
        if let Some(value) = callee.value {
            // All calls share the parts of the function that are `?`.
            translation.vars =
                params.iter().map(|param| (*param, self.graph.never_guessed())).collect();
            let shared = self.points_of(ty, &mut translation);
            self.graph.flow(value, shared);
            translation.rewind();
            translation.vars.clear();
        }
        for (index, param) in params.into_iter().enumerate() {
            let point = match types.get(index).filter(|ty| !ty.is_unknown()) {
                Some(ty) => self.annotation(ty, &mut Translation::default()),
                None => self.graph.never_guessed(),
            };
            if callee.parametricity > Parametricity::Parametric {
                self.escape(point);
            }
            translation.vars.push((param, point));
        }
        if callee.parametricity == Parametricity::Inspects {
            let types: Vec<_> = types.iter().map(|ty| Printer::new().print(ty)).collect();
            self.inspections.push((site, types.join(", ")));
        }
        self.points_of(ty, &mut translation)
    }

    pub(super) fn global_parametricity(&mut self, global: Global) -> Parametricity {
        if let Some(known) = self.parametricities.get(&global) {
            return *known;
        }
        // A recursive call does nothing that the rest of the body does not.
        self.parametricities.insert(global, Parametricity::Parametric);
        let body = self.reasoner.items.body(global);
        let parametricity =
            body.map_or(Parametricity::Inspects, |body| grow(|| self.parametricity(&body)));
        self.parametricities.insert(global, parametricity);
        parametricity
    }

    pub(super) fn parametricity(&mut self, function: &Term) -> Parametricity {
        let mut worst = Parametricity::Parametric;
        for (found, _) in type_uses(function) {
            worst = worst.max(match found {
                TypeUse::Cast { from, in_from, in_to: true, .. }
                    if !in_from || from.has_unknown() =>
                {
                    Parametricity::Inspects
                }
                TypeUse::Cast { to, in_from: true, in_to, .. } if !in_to || to.has_unknown() => {
                    Parametricity::Leaks
                }
                TypeUse::Passed(callee) => self.global_parametricity(callee),
                TypeUse::Argument(call) if !self.builds_type(call) => Parametricity::Inspects,
                _ => Parametricity::Parametric,
            });
        }
        worst
    }

    /// Whether `call` calls a definition whose result is a type.
    fn builds_type(&self, call: &Term) -> bool {
        let Node::Global(global) = call.spine().0.node() else { return false };
        makes_type(&self.reasoner.items.type_of(*global))
    }
}
