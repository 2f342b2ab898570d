//! Calls of generic functions. Each has points of its own for the type arguments.

use seam_core::{Global, Node, Printer, Site, Term, grow};
use seam_logic::{TypeUse, type_uses};

use super::Tracer;
use super::graph::Point;
use super::types::Mould;

/// What a generic function does with its type arguments.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Conduct {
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
    pub(super) conduct: Conduct,
}

pub(super) fn is_generic(ty: &Term) -> bool {
    matches!(ty.node(), Node::Arrow { implicit: true, .. })
}

impl Tracer<'_> {
    pub(super) fn instantiate(&mut self, callee: Callee, types: &[&Term], site: Site) -> Point {
        let mut ty = &callee.ty;
        let mut params = Vec::new();
        while let Node::Arrow { param, implicit: true, result } = ty.node() {
            params.push(param.var);
            ty = result;
        }
        let mut mould = Mould::default();
        mould.is_opaque = callee.value.is_none();
        if let Some(value) = callee.value {
            // All calls share the parts of the function that are `?`.
            mould.vars = params.iter().map(|param| (*param, self.graph.vacant())).collect();
            let shared = self.points_of(ty, &mut mould);
            self.graph.flow(value, shared);
            mould.rewind();
            mould.vars.clear();
        }
        for (index, param) in params.into_iter().enumerate() {
            let point = match types.get(index).filter(|ty| !ty.is_unknown()) {
                Some(ty) => self.annotation(ty, &mut Mould::default()),
                None => self.graph.vacant(),
            };
            if callee.conduct > Conduct::Parametric {
                self.lose(point);
            }
            mould.vars.push((param, point));
        }
        if callee.conduct == Conduct::Inspects {
            let types: Vec<_> = types.iter().map(|ty| Printer::new().print(ty)).collect();
            self.inspections.push((site, types.join(", ")));
        }
        self.points_of(ty, &mut mould)
    }

    pub(super) fn global_conduct(&mut self, global: Global) -> Conduct {
        if let Some(known) = self.conducts.get(&global) {
            return *known;
        }
        self.conducts.insert(global, Conduct::Parametric);
        let body = self.types.items.body(global);
        let conduct = body.map_or(Conduct::Inspects, |body| grow(|| self.conduct(&body)));
        self.conducts.insert(global, conduct);
        conduct
    }

    pub(super) fn conduct(&mut self, function: &Term) -> Conduct {
        let mut worst = Conduct::Parametric;
        for (found, _) in type_uses(function) {
            worst = worst.max(match found {
                TypeUse::Cast { from, in_from, in_to: true, .. }
                    if !in_from || from.has_unknown() =>
                {
                    Conduct::Inspects
                }
                TypeUse::Cast { to, in_from: true, in_to, .. } if !in_to || to.has_unknown() => {
                    Conduct::Leaks
                }
                TypeUse::Passed(callee) => self.global_conduct(callee),
                TypeUse::Argument(call) if !self.builds_type(call) => Conduct::Inspects,
                _ => Conduct::Parametric,
            });
        }
        worst
    }

    /// Whether `call` calls a definition whose result is a type.
    fn builds_type(&self, call: &Term) -> bool {
        let Node::Global(global) = call.spine().0.node() else { return false };
        let signature = self.types.items.type_of(*global);
        let mut ty = &signature;
        while let Node::Arrow { result, .. } = ty.node() {
            ty = result;
        }
        ty.is_base(seam_core::Base::Type)
    }
}
