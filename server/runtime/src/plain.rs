//! Types that show, without being computed, that they have no function type in them.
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
pub(crate) fn builds_only_plain_types(program: &Program, term: &Term) -> bool {
    let (mut pending, mut seen, mut plain) = (vec![term], FxHashSet::<Global>::default(), true);
    while let Some(term) = pending.pop().filter(|_| plain) {
        term.walk(&mut |part| {
            match part.node() {
                Node::Arrow { .. } | Node::Base(Base::Type) => plain = false,
                // The stepper keeps a type in a box where the machine has it bare.
                Node::Cast { value, from, to, .. }
                    if from.is_base(Base::Type) && to.is_unknown() =>
                {
                    pending.push(value);
                }
                Node::Refine { binder, .. } => pending.push(&binder.ty),
                Node::Lambda { body, .. } => pending.push(body),
                Node::Global(global) | Node::Data { data: global, .. } if seen.insert(*global) => {
                    pending.extend(program.definitions.get(global).map(|named| &named.body));
                    let own = program.data.get(global);
                    let all = program.data.values().take(if own.is_some_and(|own| own.open) {
                        usize::MAX
                    } else {
                        0
                    });
                    let decls = own.into_iter().chain(all.filter(|decl| decl.data == *global));
                    let fields = decls.flat_map(|decl| &decl.ctors).flat_map(|ctor| &ctor.fields);
                    pending.extend(fields.map(|field| &field.ty));
                    return true;
                }
                _ => return true,
            }
            false
        });
    }
    plain
}
