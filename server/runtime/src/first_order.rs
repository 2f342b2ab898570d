//! Types that show, without being computed, that they are first-order: no function type is in them.
//!
//! A cast needs its source type only to guard the functions in a value, so neither evaluator
//! depends on computing such a source.

use rustc_hash::FxHashSet;
use seam_core::{Base, Global, Node, Program, Term};

use crate::limits::ALIASES_FOLLOWED;

/// The base type that the type names or refines, if that shows without evaluating anything.
pub(crate) fn scalar_under<'t>(program: &'t Program, mut ty: &'t Term) -> Option<Base> {
    for _ in 0..ALIASES_FOLLOWED {
        ty = match ty.spine().0.node() {
            Node::Base(Base::AnyData | Base::AnyOpen | Base::EMPTY) => return None,
            Node::Base(base) => return Some(*base),
            Node::Refine { binder, .. } => &binder.ty,
            Node::Global(global) => &program.definitions.get(global)?.body,
            Node::Lambda { body, .. } => body,
            _ => return None,
        };
    }
    None
}

/// Whether nothing that the term can evaluate is a function type, or a field that holds a type.
pub(crate) fn builds_only_first_order_types(program: &Program, term: &Term) -> bool {
    let mut pending = vec![term];
    let mut seen = FxHashSet::<Global>::default();
    let mut is_first_order = true;
    while is_first_order && let Some(term) = pending.pop() {
        term.walk(&mut |part| {
            match part.node() {
                Node::Arrow { .. } | Node::Base(Base::Type) => is_first_order = false,
                // The stepper keeps a type in a box where the machine has it bare.
                Node::Cast { value, from, to, .. }
                    if from.is_base(Base::Type) && to.is_unknown() =>
                {
                    pending.push(value);
                }
                // A predicate gives no type, and nothing evaluates the type of a parameter.
                Node::Refine { binder, .. } => pending.push(&binder.ty),
                Node::Lambda { body, .. } => pending.push(body),
                Node::Global(global) | Node::Data { data: global, .. } if seen.insert(*global) => {
                    pending.extend(program.definitions.get(global).map(|named| &named.body));
                    pending.extend(field_types(program, *global));
                    return true;
                }
                _ => return true,
            }
            false
        });
    }
    is_first_order
}

/// The types of the fields of a data type, with those that its extensions declare.
fn field_types(program: &Program, data: Global) -> impl Iterator<Item = &Term> {
    let mut decls = Vec::from_iter(program.data.get(&data));
    if decls.first().is_some_and(|own| own.open) {
        decls.extend(program.data.values().filter(|decl| decl.data == data));
    }
    let ctors = decls.into_iter().flat_map(|decl| &decl.ctors);
    ctors.flat_map(|ctor| &ctor.fields).map(|field| &field.ty)
}
