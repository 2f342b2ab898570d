//! How each kind of term moves values.

use seam_core::{Base, Binder, Node, Prim, Site, Term, grow};

use super::generics::{Callee, Parametricity};
use super::graph::{Form, Point, State};
use super::types::Translation;
use super::{Local, Tracer};
use crate::elaborate::is_generic;

impl Tracer<'_> {
    /// The point that holds the values of `term`.
    pub(super) fn trace(&mut self, term: &Term) -> Point {
        if !self.in_type {
            return grow(|| self.trace_here(term));
        }
        // Types share their parts.
        if let Some((_, point)) = self.traced.get(&term.address()) {
            return *point;
        }
        let point = grow(|| self.trace_here(term));
        self.traced.insert(term.address(), (term.clone(), point));
        point
    }

    fn trace_here(&mut self, term: &Term) -> Point {
        match term.node() {
            Node::Var(_) | Node::Global(_) | Node::App { implicit: true, .. } => self.named(term),
            Node::Lit(lit) => self.of_base(lit.base()),
            Node::Lambda { param, implicit: true, body } => {
                self.generics.push(param.var);
                self.trace(body)
            }
            Node::Lambda { param, body, .. } => {
                let parts = [self.parameter(param), self.trace(body)];
                self.graph.fixed(Form::Function, &parts)
            }
            Node::App { function, argument, .. } => {
                let function = self.trace(function);
                let argument = self.trace(argument);
                self.call(function, argument)
            }
            Node::Let { binder, value, body } => {
                let point = self.trace(value);
                self.define(binder, value, point);
                self.trace(body)
            }
            Node::LetRec { binder, value, body } => {
                let itself = self.graph.free();
                self.define(binder, value, itself);
                let point = self.trace(value);
                self.graph.flow(point, itself);
                self.trace(body)
            }
            Node::If { condition, then, otherwise } => {
                self.trace(condition);
                self.join([then, otherwise])
            }
            Node::And(a, b) | Node::Or(a, b) => {
                self.join([a, b]);
                self.of_base(Base::Bool)
            }
            Node::Pair(a, b) => {
                let parts = [self.trace(a), self.trace(b)];
                self.graph.fixed(Form::Pair, &parts)
            }
            Node::Prim { prim, operands, .. } => self.operation(*prim, operands),
            Node::Construct { ctor, fields } => self.construct(ctor, fields),
            Node::Field { value, label, .. } => {
                let whole = self.trace(value);
                self.select(whole, *label)
            }
            Node::Match { scrutinee, arms, .. } => self.cases(scrutinee, arms),
            Node::Cast { value, from, to, site } => self.cast(value, from, to, *site),
            Node::Again(value) => self.trace(value),
            Node::Arrow { param: binder, result: inner, .. }
            | Node::Refine { binder, predicate: inner } => {
                let point = self.annotation(&binder.ty, &mut Translation::opaque());
                let outer = self.locals.insert(binder.var, Local::new(point, binder));
                self.trace(inner);
                self.locals.remove(&binder.var);
                self.locals.extend(outer.map(|outer| (binder.var, outer)));
                self.of_base(Base::Type)
            }
            Node::Base(_) | Node::Unknown(_) | Node::Product(..) | Node::Data { .. } => {
                term.node().for_each_child(&mut |part| {
                    let point = self.trace(part);
                    self.graph.flow(point, Point::UNKNOWN);
                });
                self.of_base(Base::Type)
            }
            Node::Error => Point::UNKNOWN,
        }
    }

    pub(super) fn of_base(&mut self, base: Base) -> Point {
        self.graph.fixed(Form::Base(base), &[])
    }

    /// Traces the calls within a type, which run when a cast checks it.
    pub(super) fn trace_type(&mut self, ty: &Term) {
        if ty.contains(|part| matches!(part.node(), Node::App { .. } | Node::Cast { .. })) {
            let outer = std::mem::replace(&mut self.in_type, true);
            self.trace(ty);
            self.in_type = outer;
        }
    }

    pub(super) fn annotation(&mut self, ty: &Term, translation: &mut Translation) -> Point {
        self.trace_type(ty);
        self.points_of(ty, translation)
    }

    fn parameter(&mut self, param: &Binder) -> Point {
        // A type may hold a copy of a function, whose calls count for the original.
        if let Some(known) = self.locals.get(&param.var).filter(|it| it.ty.same(&param.ty)) {
            return known.point;
        }
        let point = self.annotation(&param.ty, &mut Translation::default());
        self.bind(param, Local::new(point, param));
        point
    }

    fn define(&mut self, binder: &Binder, value: &Term, point: Point) {
        self.trace_type(&binder.ty);
        let mut local = Local::new(point, binder);
        if is_generic(&binder.ty) {
            local.parametricity = self.parametricity(value);
        }
        self.bind(binder, local);
    }

    pub(super) fn bind(&mut self, binder: &Binder, local: Local) {
        match self.locals.get(&binder.var) {
            // A copy within a type, or a namesake from another item.
            Some(known) if self.in_type => self.graph.flow(local.point, known.point),
            _ => _ = self.locals.insert(binder.var, local),
        }
    }

    /// A variable or a definition, with its implicit arguments.
    fn named(&mut self, term: &Term) -> Point {
        let (head, types) = term.spine();
        let callee = match head.node() {
            Node::Var(var) => {
                let Some(local) = self.locals.get(var) else { return Point::UNKNOWN };
                Callee {
                    ty: local.ty.clone(),
                    value: Some(local.point),
                    parametricity: local.parametricity,
                }
            }
            Node::Global(global) => {
                let ty = self.reasoner.items.type_of(*global);
                let parametricity = if is_generic(&ty) {
                    self.global_parametricity(*global)
                } else {
                    Parametricity::Parametric
                };
                Callee { ty, value: self.definitions.get(global).copied(), parametricity }
            }
            _ => {
                let Node::App { function, .. } = term.node() else { return Point::UNKNOWN };
                let point = self.trace(function);
                self.graph.flow(point, Point::UNKNOWN);
                return Point::UNKNOWN;
            }
        };
        match (callee.value, term.node()) {
            (Some(point), _) if !is_generic(&callee.ty) => point,
            (_, Node::App { site, .. }) => self.instantiate(callee, &types, *site),
            _ => self.instantiate(callee, &[], Site::NONE),
        }
    }

    fn call(&mut self, function: Point, argument: Point) -> Point {
        let cell = &self.graph[function];
        if let (State::Of(Form::Function), true, &[param, result]) =
            (cell.state, cell.is_fixed, &cell.parts[..])
        {
            self.graph.flow(argument, param);
            return result;
        }
        let result = self.graph.free();
        self.graph.used_as(function, Form::Function, &[argument, result]);
        result
    }

    fn join<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Point {
        let join = self.graph.free();
        for term in terms {
            let point = self.trace(term);
            self.graph.flow(point, join);
        }
        join
    }

    fn operation(&mut self, prim: Prim, operands: &[Term]) -> Point {
        let result = match prim {
            Prim::Int(_) | Prim::Negate => Base::Int,
            Prim::Float(_) | Prim::NegateFloat => Base::Float,
            Prim::CompareInt(_) | Prim::CompareFloat(_) | Prim::Not => Base::Bool,
            Prim::Concat => Base::String,
            Prim::Equal(_) | Prim::NotEqual(_) => {
                self.join(operands);
                return self.of_base(Base::Bool);
            }
            Prim::Fst | Prim::Snd | Prim::Builtin(_) => {
                let wrapper = self.wrappers.get(&prim).map(|global| Term::global(*global));
                let function = wrapper.map_or(Point::UNKNOWN, |wrapper| self.named(&wrapper));
                return operands.iter().fold(function, |function, operand| {
                    let argument = self.trace(operand);
                    self.call(function, argument)
                });
            }
        };
        operands.iter().for_each(|operand| _ = self.trace(operand));
        self.of_base(result)
    }

    fn cast(&mut self, value: &Term, from: &Term, to: &Term, site: Site) -> Point {
        let mut point = self.trace(value);
        let mut given = Translation::default();
        let mut wanted = Translation::of_cast(site);
        // The checker may know more than the flow does, as of the result of a dependent function.
        for (ty, translation) in [(from, &mut given), (to, &mut wanted)] {
            if ty.is_base(Base::AnyData) || ty.is_base(Base::AnyOpen) {
                let check = self.graph.used_as(point, Form::AnyData, &[]);
                self.graph[check].cast = translation.cast;
            } else if !ty.is_unknown() {
                let passed = self.annotation(ty, translation);
                self.graph.flow(point, passed);
                self.check_arguments(passed, site, false);
                point = passed;
            }
        }
        self.refinements.insert(site, [given.refinements > 0, wanted.refinements > 0]);
        point
    }

    /// A cast also checks what its context passes to the functions in the type at `point`.
    fn check_arguments(&mut self, point: Point, site: Site, is_argument: bool) {
        let State::Of(form) = self.graph[point].state else { return };
        if is_argument {
            self.graph[point].cast = Some(site);
        }
        for (index, part) in self.graph[point].parts.clone().into_iter().enumerate() {
            let is_passed = match form {
                Form::Function => is_argument != (index == 0),
                Form::Data { is_covariant: false, .. } => true,
                _ => is_argument,
            };
            self.check_arguments(part, site, is_passed);
        }
    }
}
