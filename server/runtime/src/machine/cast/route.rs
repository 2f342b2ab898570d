//! What a cast does to the values of one shape.

use std::rc::Rc;
use std::sync::Arc;

use seam_core::{CtorDecl, Definitions};
use smallvec::SmallVec;

use super::plan::{Parts, Plan};
use super::quick::NO_STAMP;
use super::{Cast, CastResult};
use crate::classify::{self, Classification};
use crate::limits::{MOST_ROUTES, NATIVE_CAST_DEPTH};
use crate::machine::Machine;
use crate::machine::shapes::ShapeId;
use crate::machine::templates::Env;
use crate::machine::types::Form;
use crate::machine::value::Value;
use crate::stop::{Flaw, Hop, Stop};

pub(super) struct Route {
    pub(super) source: ShapeId,
    /// It differs from `source` if the value is classified.
    pub(super) target: ShapeId,
    /// In the target's order. Empty if the value passes as it is.
    pub(super) fields: Vec<FieldRoute>,
    pub(super) from: FieldTypes,
    pub(super) to: FieldTypes,
}

pub(super) struct FieldRoute {
    /// Its place in the value, unless it is missing.
    pub(super) source: Option<usize>,
    pub(super) action: Action,
}

pub(super) enum Action {
    Keep,
    /// The cast of the whole again, as for the tail of a list.
    Repeat,
    Cast(Rc<Cast>),
    /// Its type mentions earlier fields.
    Dependent,
}

pub(super) enum FieldTypes {
    Unknown,
    Components(SmallVec<[Value; 2]>),
    Declared(Arc<CtorDecl>, Vec<Value>),
    Erased(Arc<CtorDecl>),
}

impl Cast {
    /// True only if the value would come through as it is. It follows routes that are known,
    /// along last fields to any depth and into others a little way.
    #[inline]
    pub(super) fn passes(&self, value: &Value) -> bool {
        self.passes_within(value, NATIVE_CAST_DEPTH)
    }

    #[inline(always)]
    fn passes_within(&self, value: &Value, depth: u32) -> bool {
        self.quick.get().admits(value) || (depth > 0 && self.passes_by_fields(value, depth - 1))
    }

    fn passes_by_fields(&self, value: &Value, depth: u32) -> bool {
        let routes = self.routes.borrow();
        let mut cell = value;
        let mut cells = 0;
        let passes = |(field, value): (&FieldRoute, &Value)| match &field.action {
            Action::Keep => true,
            Action::Repeat => self.passes_within(value, depth),
            Action::Cast(cast) => cast.passes_within(value, depth),
            Action::Dependent => false,
        };
        loop {
            let is_for_cell = |route: &&Rc<Route>| {
                cell.shape() == Some(route.source) && route.source == route.target
            };
            let Some(route) = routes.iter().find(is_for_cell) else { return false };
            let mut fields = route.fields.iter().zip(cell.fields());
            let Some((last, rest)) = fields.next_back() else { break };
            cells += 1;
            match last.action {
                _ if !fields.all(passes) => return false,
                Action::Repeat if self.quick.get().admits(rest) => break,
                Action::Repeat => cell = rest,
                _ if passes((last, rest)) => break,
                _ => return false,
            }
        }
        // All the cells have passed, so the next cast of this list stops at its first.
        for cell in std::iter::successors(Some(value), |cell| cell.fields().last()).take(cells) {
            self.stamp(cell);
        }
        true
    }

    /// Lets data remember that it has passed this cast's type.
    #[inline]
    pub(super) fn stamp(&self, value: &Value) {
        if let Some(Plan::Parts(parts)) = self.plan.get()
            && parts.stamp != NO_STAMP
            && let Some(data) = value.as_data()
        {
            data.set_note(parts.stamp);
        }
    }
}

impl Machine<'_> {
    pub(super) fn route(
        &mut self,
        cast: &Rc<Cast>,
        parts: &Parts,
        value: &Value,
    ) -> CastResult<Rc<Route>> {
        let Some(shape) = value.shape() else { return Err(cast.reject(value.clone(), Flaw::Type)) };
        if let Some(known) = cast.routes.borrow().iter().find(|route| route.source == shape) {
            return Ok(known.clone());
        }
        let mut route = self
            .route_without_actions(parts, value, shape)
            .map_err(|flaw| cast.reject(value.clone(), flaw))?;
        for index in 0..route.fields.len() {
            route.fields[index].action = self.action(cast, &route, index);
        }
        // Nothing is done to any field, so from now on the shape alone shows that a value passes.
        if route.target == shape
            && route.fields.iter().all(|field| matches!(field.action, Action::Keep))
        {
            cast.quick.set(cast.quick.get().marking(shape));
        }
        let route = Rc::new(route);
        if cast.keeps_parts() && cast.routes.borrow().len() < MOST_ROUTES {
            cast.routes.borrow_mut().push(route.clone());
        }
        Ok(route)
    }

    fn route_without_actions(
        &mut self,
        parts: &Parts,
        value: &Value,
        shape: ShapeId,
    ) -> Result<Route, Flaw> {
        let program = self.image.program.clone();
        let route = |target, sources: Vec<Option<usize>>, from, to| {
            let fields = sources
                .into_iter()
                .map(|source| FieldRoute { source, action: Action::Keep })
                .collect();
            Ok(Route { source: shape, target, fields, from, to })
        };
        let in_place = || (0..value.fields().len()).map(Some).collect();
        let Some(ctor) = self.image.shapes.ctor(shape).cloned() else {
            // It has no constructor, so its fields are components.
            let types = |form: &Form| match form {
                Form::Components(own, parts) if *own == shape => {
                    Some(FieldTypes::Components(parts.clone()))
                }
                Form::Unknown => Some(FieldTypes::Unknown),
                _ => None,
            };
            let from = types(&parts.source).unwrap_or(FieldTypes::Unknown);
            return route(shape, in_place(), from, types(&parts.target).ok_or(Flaw::Type)?);
        };
        let classification = match &parts.target {
            Form::Data(data, _) => classify::against_type(&program, &ctor, *data)?,
            Form::Erased(wanted) => {
                classify::against_ctor(program.ctor(wanted).ok_or(Flaw::Type)?, &ctor)?
            }
            Form::Base(base) if !self.has_base(value, *base) => return Err(Flaw::Type),
            Form::Base(_) | Form::Unknown => {
                program.ctor(&ctor).map_or(Classification::Untouched, Classification::Declared)
            }
            _ => return Err(Flaw::Type),
        };
        let types = |form: &Form, decl: &Arc<CtorDecl>| match form {
            Form::Data(data, args) if decl.ctor.data() == Some(*data) => {
                FieldTypes::Declared(decl.clone(), args.clone())
            }
            _ => FieldTypes::Erased(decl.clone()),
        };
        match classification {
            Classification::Untouched => {
                route(shape, Vec::new(), FieldTypes::Unknown, FieldTypes::Unknown)
            }
            Classification::Declared(decl) if matches!(parts.target, Form::Data(..)) => {
                route(shape, in_place(), types(&parts.source, &decl), types(&parts.target, &decl))
            }
            Classification::Declared(decl) => {
                route(shape, in_place(), types(&parts.source, &decl), FieldTypes::Unknown)
            }
            Classification::Classified(decl, sources) => route(
                self.image.shape(&decl.ctor),
                sources,
                FieldTypes::Unknown,
                types(&parts.target, &decl),
            ),
        }
    }

    fn action(&mut self, cast: &Rc<Cast>, route: &Route, index: usize) -> Action {
        // A field whose type owes nothing to the type's arguments has had it since it was built,
        // unless it speaks of a field that this cast may change.
        if let (FieldTypes::Declared(decl, _) | FieldTypes::Erased(decl), FieldTypes::Declared(..)) =
            (&route.from, &route.to)
            && decl.erased[index].ty.same(&decl.fields[index].ty)
            && route.fields[..index].iter().zip(&decl.fields).all(|(earlier, binder)| {
                matches!(earlier.action, Action::Keep)
                    || !decl.fields[index].ty.mentions(binder.var)
            })
        {
            return Action::Keep;
        }
        let types =
            self.field_type(&route.from, index, &[]).zip(self.field_type(&route.to, index, &[]));
        let Some((from, to)) = types else { return Action::Dependent };
        if route.fields[index].source.is_some() && self.are_same(&from, &to) {
            Action::Keep
        } else if self.are_same(&from, &cast.from) && self.are_same(&to, &cast.to) {
            Action::Repeat
        } else {
            let hop = Hop::into_part(self.image.shapes.ctor(route.target), index);
            Action::Cast(self.kept_part(cast, from, to, hop))
        }
    }

    /// The cast of a field whose type mentions earlier ones, given those before and after theirs.
    pub(super) fn dependent_part(
        &mut self,
        cast: &Rc<Cast>,
        route: &Route,
        before: &[Value],
        after: &[Value],
    ) -> CastResult<Rc<Cast>> {
        let index = after.len();
        let types = self
            .field_type(&route.from, index, before)
            .zip(self.field_type(&route.to, index, after));
        let (from, to) = types.ok_or_else(Stop::stuck)?;
        let hop = Hop::into_part(self.image.shapes.ctor(route.target), index);
        Ok(self.new_part(cast, from, to, Some(hop), false))
    }

    /// Nothing if the type mentions a field that is not among `earlier`.
    fn field_type(&mut self, types: &FieldTypes, index: usize, earlier: &[Value]) -> Option<Value> {
        let (decl, fields, args) = match types {
            FieldTypes::Unknown => return Some(self.image.templates.unknown()),
            FieldTypes::Components(parts) => return Some(parts[index].clone()),
            FieldTypes::Declared(decl, args) => (decl, &decl.fields, &args[..]),
            FieldTypes::Erased(decl) => (decl, &decl.erased, &[][..]),
        };
        let known = decl.params.iter().zip(args).chain(fields[..index].iter().zip(earlier));
        let env: Env = known.map(|(binder, value)| (binder.var, value.clone())).collect();
        self.image.templates.instantiate(&fields[index].ty, &env)
    }
}
