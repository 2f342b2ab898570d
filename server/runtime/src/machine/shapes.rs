//! Numbers for constructors, so that matching one is comparing two integers.

use rustc_hash::FxHashMap;
use seam_core::{Ctor, CtorInfo, CtorKind, Node, Program, Term};

use super::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ShapeId(pub(super) u32);

impl ShapeId {
    pub(super) const PAIR: ShapeId = ShapeId(0);
    pub(super) const NIL: ShapeId = ShapeId(1);

    /// The shape of all values of a type, if it [has components](Term::has_components).
    pub(super) fn of_type(ty: &Term) -> Option<ShapeId> {
        match ty.node() {
            Node::Product(..) => Some(ShapeId::PAIR),
            _ => None,
        }
    }
}

pub(super) struct Shapes {
    /// A pair has none.
    ctors: Vec<Option<Ctor>>,
    ids: FxHashMap<Ctor, ShapeId>,
}

impl Default for Shapes {
    fn default() -> Shapes {
        let mut shapes = Shapes { ctors: vec![None], ids: FxHashMap::default() };
        shapes.add(&CtorInfo::nil());
        shapes.add(&CtorInfo::cons());
        shapes
    }
}

impl Shapes {
    /// The constructors of one declaration get neighbouring numbers.
    pub(super) fn id(&mut self, program: &Program, ctor: &Ctor) -> ShapeId {
        if let Some(id) = self.ids.get(ctor) {
            return *id;
        }
        if let CtorKind::Declared { data, .. } = ctor.kind {
            for sibling in program.data.get(&data).iter().flat_map(|decl| &decl.ctors) {
                self.add(&sibling.ctor);
            }
        }
        self.add(ctor)
    }

    fn add(&mut self, ctor: &Ctor) -> ShapeId {
        *self.ids.entry(ctor.clone()).or_insert_with(|| {
            self.ctors.push(Some(ctor.clone()));
            ShapeId(self.ctors.len() as u32 - 1)
        })
    }

    pub(super) fn ctor(&self, shape: ShapeId) -> Option<&Ctor> {
        self.ctors[shape.0 as usize].as_ref()
    }

    /// The constructor of a value that is data.
    pub(super) fn ctor_of(&self, value: &Value) -> Option<&Ctor> {
        self.ctor(value.shape()?)
    }
}
