//! What can be told about a type without running any code.

use rustc_hash::FxHashMap;
use seam_core::{Base, Global, Node, Term, grow};
use smallvec::{SmallVec, smallvec};

use crate::first_order::builds_only_first_order_types;
use crate::limits::{
    FIRST_ORDER_BUDGET, FIRST_ORDER_DATA, LARGEST_HASH_CONSED, MOST_IDENTITIES, SHARED_TYPE,
};
use crate::machine::Machine;
use crate::machine::shapes::ShapeId;
use crate::machine::templates::Env;
use crate::machine::value::Value;

/// A number from hash-consing. Types with the same one are equal, and equal types usually have it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::machine) struct Identity(u32);

impl Identity {
    /// Whether the type holds no value on the heap, other than such types.
    pub(in crate::machine) fn is_light(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// Neither zero nor `u32::MAX`.
    pub(in crate::machine) fn number(self) -> u32 {
        self.0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head {
    Unknown,
    Base(Base),
    Components(u32),
    Data(u32),
    Template(u32),
}

#[derive(Default)]
pub(in crate::machine) struct TypeFacts {
    identities: FxHashMap<(Head, SmallVec<[u64; 2]>), Identity>,
    issued: u32,
    first_order_templates: FxHashMap<u32, bool>,
}

impl TypeFacts {
    pub(in crate::machine) fn forget(&mut self) {
        self.identities.clear();
        self.first_order_templates.clear();
    }

    fn issue(&mut self, is_light: bool) -> Option<Identity> {
        if self.issued + 1 == u32::MAX / 2 {
            return None;
        }
        self.issued += 1;
        Some(Identity(2 * self.issued + u32::from(!is_light)))
    }
}

impl Machine<'_> {
    /// Nothing once the numbers have run out.
    pub(in crate::machine) fn identity(&mut self, ty: &Value) -> Option<Identity> {
        let object = ty.as_type()?;
        if object.note() == 0 {
            object.set_note(grow(|| self.identify(ty))?.0);
        }
        Some(Identity(object.note()))
    }

    pub(in crate::machine) fn data_identity(
        &mut self,
        data: Global,
        args: &[Value],
    ) -> Option<Identity> {
        self.identity_of(Head::Data(data.id), args)
    }

    fn identify(&mut self, ty: &Value) -> Option<Identity> {
        let (term, env) = self.image.templates.open(ty)?;
        // The parts of such a term are made anew for each look, and may be one shared term.
        let is_large_and_open = term.size() >= LARGEST_HASH_CONSED && !env.is_empty();
        match term.node() {
            _ if is_large_and_open => self.template_identity(ty),
            Node::Unknown(_) => self.identity_of(Head::Unknown, &[]),
            Node::Base(base) => self.identity_of(Head::Base(*base), &[]),
            _ if let Some(shape) = ShapeId::of_type(&term) => {
                self.identity_by_parts(Head::Components(shape.0), &term, &env)
            }
            Node::Data { data, .. } => self.identity_by_parts(Head::Data(data.id), &term, &env),
            Node::Global(global) => {
                match self.image.program.definitions.get(global).map(|named| named.body.clone()) {
                    // Only such bodies cannot lead back to the name.
                    Some(body) if body.size() == 1 && body.is_type_former() => {
                        let named = self.part(&body, &env)?;
                        self.identity(&named)
                    }
                    _ => self.identity_of(Head::Data(global.id), &[]),
                }
            }
            _ => self.template_identity(ty),
        }
    }

    fn identity_by_parts(&mut self, head: Head, term: &Term, env: &Env) -> Option<Identity> {
        let mut parts = SmallVec::<[Value; 2]>::new();
        for part in term.parts().iter() {
            parts.push(self.part(part.ty, env)?);
        }
        self.identity_of(head, &parts)
    }

    fn template_identity(&mut self, ty: &Value) -> Option<Identity> {
        let object = ty.as_type()?;
        self.identity_of(Head::Template(object.id()), object.fields())
    }

    fn part(&mut self, term: &Term, env: &Env) -> Option<Value> {
        match term.as_lit() {
            Some(lit) => Some(Value::from_lit(lit.clone())),
            None => self.image.templates.instantiate(term, env),
        }
    }

    fn identity_of(&mut self, head: Head, parts: &[Value]) -> Option<Identity> {
        let mut key = SmallVec::<[u64; 2]>::new();
        let mut is_light = true;
        for part in parts {
            // The bits of a value that is not counted are even.
            key.push(match part.as_type() {
                Some(_) => {
                    let identity = self.identity(part)?;
                    is_light &= identity.is_light();
                    u64::from(identity.0) << 1 | 1
                }
                // Its address could be used again, so this type is taken to equal no other.
                None if part.is_counted() => return self.facts.issue(false),
                None => part.bits(),
            });
        }
        let key = (head, key);
        if let Some(known) = self.facts.identities.get(&key) {
            return Some(*known);
        }
        if self.facts.identities.len() >= MOST_IDENTITIES {
            self.facts.identities.clear();
        }
        let identity = self.facts.issue(is_light)?;
        self.facts.identities.insert(key, identity);
        Some(identity)
    }

    /// Whether the type surely has no function type in it. Its values are then the same in `?`.
    pub(in crate::machine) fn is_first_order(&mut self, ty: &Value) -> bool {
        let mut pending: SmallVec<[Value; 4]> = smallvec![ty.clone()];
        let mut seen = FxHashMap::default();
        for looked_at in 0..FIRST_ORDER_BUDGET {
            let Some(part) = pending.pop() else { return true };
            // Holding the part keeps its address from being used again.
            if looked_at >= SHARED_TYPE && seen.insert(part.bits(), part.clone()).is_some() {
                continue;
            }
            let Some((object, (term, env))) = part.as_type().zip(self.image.templates.open(&part))
            else {
                // A function could compute any type, and large data could hold one.
                if part.is_function() || (part.as_data().is_some() && looked_at >= FIRST_ORDER_DATA)
                {
                    return false;
                }
                if part.as_data().is_some() {
                    pending.extend(part.fields().iter().cloned());
                }
                continue;
            };
            if let Node::Refine { binder, .. } = term.node() {
                pending.extend(self.image.templates.instantiate(&binder.ty, &env));
                continue;
            }
            let known = self.facts.first_order_templates.entry(object.id());
            if !*known.or_insert_with(|| builds_only_first_order_types(&self.image.program, &term))
            {
                return false;
            }
            pending.extend(env.into_iter().map(|(_, value)| value));
        }
        false
    }
}
