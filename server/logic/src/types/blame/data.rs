//! One data type fits another if each field does.

use seam_core::{Binder, Global, Term};

use super::{Comparison, Position, Within};
use crate::context::Context;
use crate::types::walk::{Walk, is_container};

/// A data type whose fields have been compared.
pub(super) struct Instance {
    data: Global,
    /// Those of both sides.
    type_args: Vec<Term>,
    /// The target has every field at `?`.
    is_injection: bool,
    at: Position,
    context: Context,
    /// If the fields were compared at any indices, which arguments both sides shared.
    shared: Option<Vec<bool>>,
}

impl Instance {
    /// Whether what was found for this one holds of `other`, whose sides share those arguments.
    fn covers(&self, other: &Instance, shared: &[bool]) -> bool {
        let Some(assumed) = &self.shared else { return false };
        self.at == other.at
            && self.is_injection == other.is_injection
            && self.type_args.len() == other.type_args.len()
            && self.type_args.iter().zip(&other.type_args).all(|(a, b)| a.same(b))
            && assumed.iter().zip(shared).all(|(assumed, shared)| !assumed || *shared)
    }
}

impl Comparison<'_, '_> {
    /// Compares field by field. Without `wanted` the target has every field at `?`.
    pub(super) fn data(
        &mut self,
        context: &Context,
        [from, to]: [&Term; 2],
        data: Global,
        args: &[Term],
        wanted: Option<&[Term]>,
        at: Position,
    ) -> bool {
        if let [element] = args
            && is_container(data)
        {
            let wanted = wanted.and_then(<[Term]>::first).unwrap_or(to);
            return self.compare(context, element, wanted, at);
        }
        let is_type = self.reasoner.type_positions(data);
        let mut type_args = Vec::new();
        for (index, arg) in args.iter().enumerate() {
            let other = wanted.and_then(|wanted| wanted.get(index));
            if is_type.get(index) == Some(&true) {
                type_args.extend([arg].into_iter().chain(other).cloned());
                let as_argument = Position { within: Within::Argument, ..at };
                if other.is_some_and(|other| !self.compare(context, arg, other, as_argument)) {
                    return false;
                }
            } else if other.is_some_and(|other| !arg.same(other)) {
                self.require_proof(at);
            }
        }
        if at.within == Within::Argument {
            return true;
        }
        // A type such as `Nest A = More (Nest (A, A))` never repeats itself.
        let size = type_args.iter().map(|arg| u64::from(arg.size())).sum();
        let around = self.inside.iter().filter(|(other, _)| *other == data);
        let growths = around.clone().filter(|(_, seen)| *seen < size).count();
        // Nor does one whose type argument mentions a field, which is a new variable each time.
        let returns = around.filter(|(_, seen)| *seen == size).count();
        let limits = self.reasoner.limits;
        if growths >= limits.growths || returns > limits.returns {
            return self.at_limit([from, to], at);
        }
        let at = Position { within: Within::Field, ..at };
        let is_nested = self.inside.iter().any(|(other, _)| *other == data);
        self.inside.push((data, size));
        let compared = if is_type.iter().all(|is_type| *is_type) {
            self.fields(context, data, args, wanted, at)
        } else {
            let instance = Instance {
                data,
                type_args,
                is_injection: wanted.is_none(),
                at,
                context: context.clone(),
                shared: None,
            };
            self.indexed(context, instance, is_nested, (args, wanted), &is_type)
        };
        self.inside.pop();
        compared.is_some() || self.at_limit([from, to], at)
    }

    /// Indices may differ at each level of a recursive type and decide the types of its fields. So
    /// the outermost level is compared at its own, and all below it at any indices.
    fn indexed(
        &mut self,
        context: &Context,
        instance: Instance,
        is_nested: bool,
        (args, wanted): (&[Term], Option<&[Term]>),
        is_type: &[bool],
    ) -> Option<()> {
        let Instance { data, at, .. } = instance;
        let relatives = self.instances.iter().filter(|other| other.data == data);
        if !is_nested && relatives.clone().count() < self.reasoner.limits.built_unfoldings {
            self.instances.push(instance);
            return self.fields(context, data, args, wanted, at);
        }
        let pairs = args.iter().zip(wanted.unwrap_or(args));
        let shared: Vec<_> = pairs.map(|(arg, other)| arg.same(other)).collect();
        let holds_here =
            |other: &Instance| self.visits.carries_over(self.reasoner, &other.context, context);
        if relatives.clone().any(|other| other.covers(&instance, &shared) && holds_here(other)) {
            return Some(());
        }
        if relatives.count() > self.reasoner.limits.unfoldings {
            return None;
        }
        let mut general = context.clone();
        let given = self.reasoner.at_any_indices(&mut general, data, args, is_type);
        let target = wanted.map(|wanted| {
            let mut target = self.reasoner.at_any_indices(&mut general, data, wanted, is_type);
            for (index, _) in shared.iter().enumerate().filter(|(_, is_shared)| **is_shared) {
                target[index] = given[index].clone();
            }
            target
        });
        self.instances.push(Instance { shared: Some(shared), ..instance });
        self.fields(&general, data, &given, target.as_deref(), at)
    }

    /// Nothing if the constructors cannot be seen from here.
    fn fields(
        &mut self,
        context: &Context,
        data: Global,
        args: &[Term],
        wanted: Option<&[Term]>,
        at: Position,
    ) -> Option<()> {
        for decl in self.reasoner.items.ctors(data)? {
            let mut context = context.clone();
            let mut before = Vec::new();
            let mut after = Vec::new();
            for (index, field) in decl.fields.iter().enumerate() {
                let ty = decl.field_type(index, args, &before);
                let target = wanted.map(|wanted| decl.field_type(index, wanted, &after));
                let target = target.unwrap_or_else(Term::dynamic);
                self.compare(&context, &ty, &target, at);
                let later = &decl.fields[index + 1..];
                let [old, new] = if later.iter().any(|later| later.ty.mentions(field.var)) {
                    self.both_sides(&mut context, &Binder { var: field.var, ty }, &target)
                } else {
                    [Term::var(field.var), Term::var(field.var)]
                };
                before.push(old);
                after.push(new);
            }
        }
        Some(())
    }
}
