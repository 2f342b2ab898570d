//! Calls of generic functions. Each has points of its own for the type arguments.

use seam_core::{Definitions, Global, Node, Pattern, Printer, Site, Term, Var, grow};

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
        let (mut ty, mut params) = (&callee.ty, Vec::new());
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
        let body = self.types.globals.body(global);
        let conduct = body.map_or(Conduct::Inspects, |body| grow(|| self.conduct(&body)));
        self.conducts.insert(global, conduct);
        conduct
    }

    pub(super) fn conduct(&mut self, function: &Term) -> Conduct {
        let (mut generics, mut worst) = (Vec::new(), Conduct::Parametric);
        function.walk(&mut |term| {
            let is_generic = |ty: &Term| generics.iter().any(|var: &Var| ty.mentions(*var));
            let of_cast = |from: &Term, to: &Term| match (is_generic(from), is_generic(to)) {
                (kept, true) if !kept || from.has_unknown() => Conduct::Inspects,
                (true, kept) if !kept || to.has_unknown() => Conduct::Leaks,
                _ => Conduct::Parametric,
            };
            match term.node() {
                Node::Lambda { param, implicit: true, .. } => generics.push(param.var),
                Node::Cast { from, to, .. } => worst = worst.max(of_cast(from, to)),
                Node::Match { arms, .. } => arms.iter().for_each(|arm| {
                    arm.pattern.walk(&mut |pattern| {
                        if let Pattern::Test { from, to, .. } = pattern {
                            worst = worst.max(of_cast(from, to));
                        }
                    });
                }),
                Node::App { argument, implicit: true, .. } if is_generic(argument) => {
                    if let Node::Global(global) = term.spine().0.node() {
                        worst = worst.max(self.global_conduct(*global));
                    }
                }
                Node::App { argument, implicit: false, .. }
                    if matches!(argument.node(), Node::Var(_))
                        && is_generic(argument)
                        && !self.builds_type(term) =>
                {
                    worst = Conduct::Inspects;
                }
                _ => {}
            }
            true
        });
        worst
    }

    /// Whether `call` calls a definition whose result is a type.
    fn builds_type(&self, call: &Term) -> bool {
        let Node::Global(global) = call.spine().0.node() else { return false };
        let signature = self.types.globals.type_of(*global);
        let mut ty = &signature;
        while let Node::Arrow { result, .. } = ty.node() {
            ty = result;
        }
        ty.is_base(seam_core::Base::Type)
    }
}
