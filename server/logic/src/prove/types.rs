//! What a type says of its values, and when a cast lets one through.

use seam_core::{Base, Binder, Node, Site, Term, Var, grow};
use seam_prover::{Expr, Sort};

use super::encoder::{Encoded, Encoder};
use super::symbols::{Aspect, Operation, Tag};
use crate::context::Context;
use crate::types::{Consistency, is_whnf};

/// Whether the steps return that compute a type.
#[derive(Clone, Copy)]
struct Computation {
    /// Those that every cast to it takes: the steps to its form, and its indices.
    at_once: Expr,
    /// Those for its type arguments and components, which wait until a value is cast to them.
    delayed: Expr,
}

impl Encoder<'_, '_> {
    pub(super) fn sort(&mut self, ty: &Term) -> Sort {
        match self.reasoner.unrefine(&Context::default(), ty).node() {
            Node::Base(Base::Int) => Sort::Int,
            Node::Base(Base::Bool) => Sort::Bool,
            _ => Sort::Data,
        }
    }

    /// States that `value`, which `term` stands for, has type `ty` wherever `guard` holds.
    pub(super) fn assume(&mut self, value: Expr, term: Option<&Term>, ty: &Term, guard: Expr) {
        if guard == self.no || !self.spend(4) {
            return;
        }
        let head = self.whnf(ty);
        let claim = match head.node() {
            Node::Base(Base::Int) => self.is(&Tag::Int, value),
            Node::Base(Base::Bool) => self.is(&Tag::Bool, value),
            Node::Base(Base::Unit) => self.is(&Tag::Unit, value),
            Node::Product(first, second) => {
                for (index, ty) in [first, second].into_iter().enumerate() {
                    let part = self.part(&Tag::Pair, index, value);
                    grow(|| self.assume(part, None, ty, guard));
                }
                self.is(&Tag::Pair, value)
            }
            Node::Refine { binder, predicate } => {
                grow(|| self.assume(value, term, &binder.ty, guard));
                let test = self.predicate(binder, predicate, value, term, guard);
                self.gives(test, true)
            }
            _ => return,
        };
        self.axiom(guard, claim);
    }

    fn predicate(
        &mut self,
        binder: &Binder,
        predicate: &Term,
        value: Expr,
        term: Option<&Term>,
        reach: Expr,
    ) -> Encoded {
        let subject = self.name(value, &binder.ty, term);
        self.root(&predicate.instantiate(binder.var, &Term::var(subject)), reach)
    }

    /// States which constructors may have built a value of a data type, and the types of their
    /// fields. Returns the type's arguments.
    pub(super) fn inspect(&mut self, subject: Var, reach: Expr) -> Option<Vec<Term>> {
        let ty = self.reasoner.vars.get(subject)?.ty.clone();
        let base = self.reasoner.unrefine(&Context::default(), &ty);
        let Node::Data { data, args } = base.node() else { return None };
        let value = self.variable(subject);
        let key = (value, self.identity(&base));
        if let Some(holds) = self.inspected.get(&key).copied() {
            self.axiom(reach, holds);
            return Some(args.clone());
        }
        if reach == self.no {
            return Some(args.clone());
        }
        let holds = self.problem.variable(Sort::Bool);
        self.inspected.insert(key, holds);
        self.axiom(reach, holds);
        let mut any = self.no;
        for decl in self.reasoner.items.ctors(*data)? {
            let tag = Tag::Ctor(decl.ctor.clone());
            let is_built = self.is(&tag, value);
            any = self.problem.or(any, is_built);
            let guard = self.and(holds, is_built);
            let mut earlier = Vec::new();
            let count = if guard == self.no { 0 } else { decl.fields.len() };
            for index in 0..count {
                let ty = decl.field_type(index, args, &earlier);
                let field = self.part(&tag, index, value);
                earlier.push(Term::var(self.name(field, &ty, None)));
                self.assume(field, None, &ty, guard);
            }
        }
        if !self.reasoner.items.is_open(*data) {
            self.axiom(holds, any);
        }
        Some(args.clone())
    }

    /// The result of a cast and whether its checks return, and then whether they accept.
    pub(super) fn cast(
        &mut self,
        value: Expr,
        term: Option<&Term>,
        [from, to]: [&Term; 2],
        site: Site,
        reach: Expr,
    ) -> (Encoded, Expr) {
        let nowhere = &Context::default();
        let mut base = self.reasoner.whnf(nowhere, to);
        let mut layers = Vec::new();
        while let Node::Refine { binder, predicate } = base.clone().node() {
            if layers.len() > self.reasoner.limits.unfoldings {
                return (self.arbitrary(), self.problem.variable(Sort::Bool));
            }
            layers.push((binder.clone(), predicate.clone()));
            base = self.reasoner.whnf(nowhere, &binder.ty);
        }
        let (mut result, mut accepts) = self.cast_to_base(value, from, &base, site, reach);
        for ty in layers.iter().map(|(binder, _)| &binder.ty).chain([to]) {
            let Computation { at_once, mut delayed } = self.computes(ty, reach);
            if delayed != self.yes {
                // The cast may return without them, so that it has passed tells nothing of them.
                let (operation, operands) = self.cast_operation(value, from, &base);
                let returns_anyway = self.unknown(operation, Aspect::Returns, &operands);
                delayed = self.problem.or(delayed, returns_anyway);
            }
            let computes = self.and(at_once, delayed);
            result.returns = self.and(computes, result.returns);
        }
        // The term stands for the value before the cast.
        let term = if result.value == value { term } else { None };
        for (binder, predicate) in layers.iter().rev() {
            let passed = self.and(result.returns, accepts);
            let reach = self.and(reach, passed);
            let test = self.predicate(binder, predicate, result.value, term, reach);
            let returns = self.problem.implies(accepts, test.returns);
            let holds = self.at_sort(Sort::Bool, test.value);
            result.returns = self.and(result.returns, returns);
            accepts = self.and(accepts, holds);
        }
        (result, accepts)
    }

    /// Whether the steps return that a run takes to compute the type, and that reduction skips.
    fn computes(&mut self, ty: &Term, reach: Expr) -> Computation {
        let mut delayed = Vec::new();
        let at_once = match ty.node() {
            Node::Arrow { .. } => Vec::new(),
            _ if is_whnf(ty) => {
                let mut indices = Vec::new();
                for part in ty.parts().iter().filter(|part| part.ty.computes()) {
                    if self.reasoner.is_index(ty, part.step) && !is_whnf(part.ty) {
                        indices.push(part.ty.clone());
                    } else {
                        delayed.push(part.ty.clone());
                    }
                }
                indices
            }
            // A name may be an argument of its own definition.
            Node::Global(_) => {
                let mut steps = self.reasoner.reduce(&Context::default(), ty).skipped;
                steps.retain(|it| {
                    !matches!(it.node(), Node::Global(_)) || !self.reasoner.is_type(it)
                });
                steps
            }
            _ => self.reasoner.reduce(&Context::default(), ty).skipped,
        };
        let first = self.all_steps(at_once, reach);
        let later = self.all_steps(delayed, reach);
        let later = self.and(later.at_once, later.delayed);
        Computation { delayed: self.and(first.delayed, later), ..first }
    }

    fn all_steps(&mut self, steps: Vec<Term>, reach: Expr) -> Computation {
        let mut all = Computation { at_once: self.yes, delayed: self.yes };
        for step in steps {
            let returns = match step.node() {
                Node::Again(_) => continue,
                _ if !step.computes() => continue,
                _ if !self.spend(4) => self.problem.variable(Sort::Bool),
                _ if self.reasoner.is_type(&step) => {
                    let inner = grow(|| self.computes(&step, reach));
                    all.delayed = self.and(all.delayed, inner.delayed);
                    inner.at_once
                }
                _ => self.root(&step, reach).returns,
            };
            all.at_once = self.and(all.at_once, returns);
        }
        all
    }

    /// A cast as an unknown function, with its operands.
    fn cast_operation(&mut self, value: Expr, from: &Term, to: &Term) -> (Operation, Vec<Expr>) {
        let (operation, mut operands) = self.shape(&Term::arrow(from.clone(), to.clone()));
        operands.push(value);
        (operation, operands)
    }

    fn cast_to_base(
        &mut self,
        value: Expr,
        from: &Term,
        to: &Term,
        site: Site,
        reach: Expr,
    ) -> (Encoded, Expr) {
        let unchanged = Encoded { value, returns: self.yes };
        let consistency = if self.spend(20) {
            self.reasoner.consistency(&Context::default(), from, to)
        } else {
            None
        };
        // An eager cast computes the parts of a function's type, and any call there may fail.
        let mut calls = false;
        from.walk(&mut |part| {
            calls |= matches!(part.node(), Node::App { .. });
            !matches!(part.node(), Node::Refine { .. } | Node::Again(_))
        });
        // It also leaves that type on the function, where a type pattern can see it.
        let marks = consistency.is_some_and(|consistency| consistency.changes_precision)
            && self.reasoner.has_arrow(&Context::default(), from);
        let consistency = consistency.map(|consistency| Consistency {
            adds_precision: consistency.adds_precision || (marks && calls),
            converts: consistency.converts || marks,
            ..consistency
        });
        match (consistency, to.node()) {
            (Some(consistency), _) if consistency.accepts_all() && !consistency.converts => {
                return (unchanged, self.yes);
            }
            (_, Node::Base(Base::Int)) => return (unchanged, self.is(&Tag::Int, value)),
            (_, Node::Base(Base::Bool)) => return (unchanged, self.is(&Tag::Bool, value)),
            _ => {}
        }
        let converts = consistency.is_none_or(|consistency| consistency.converts);
        let is_proved =
            (converts || self.consults_verdicts) && !marks && self.reasoner.items.cannot_fail(site);
        if is_proved {
            return (unchanged, self.yes);
        }
        let (operation, operands) = self.cast_operation(value, from, to);
        let result = if converts { self.data(operation.clone(), &operands) } else { value };
        let mut returns = self.yes;
        let mut accepts = self.yes;
        if !consistency.is_some_and(|consistency| consistency.accepts_all()) {
            returns = self.unknown(operation.clone(), Aspect::Returns, &operands);
            accepts = self.unknown(operation, Aspect::Accepts, &operands);
        }
        let passed = self.and(returns, accepts);
        let reach = self.and(reach, passed);
        self.assume(result, None, to, reach);
        (Encoded { value: result, returns }, accepts)
    }
}
