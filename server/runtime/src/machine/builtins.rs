//! The built-ins that matter too much to go through terms. They give what `Prim::apply` gives.

use std::cmp::Ordering;

use seam_core::{Builtin, Ctor, CtorInfo, JsonValues, Lit, read_json};
use smallvec::SmallVec;

use super::Machine;
use super::shapes::ShapeId;
use super::value::{Boxed, Value};
use crate::stop::Outcome;

impl Machine<'_> {
    /// Nothing if the built-in has no short cut for these operands.
    pub(super) fn short_cut(
        &mut self,
        builtin: Builtin,
        operands: &[Value],
    ) -> Outcome<Option<Value>> {
        if let (Builtin::Compare, [a, b]) = (builtin, operands) {
            return Ok(compare(a, b).map(|ordering| Value::int(ordering as i64)));
        }
        let texts: Option<SmallVec<[&str; 2]>> = operands.iter().map(text).collect();
        if let (Builtin::FromJson, Some([json])) = (builtin, texts.as_deref()) {
            let value = read_json(json, &mut Heap(self))?;
            self.check_memory(0)?;
            return Ok(Some(value));
        }
        let Some(pieces) = texts.and_then(|texts| builtin.pieces(&texts)) else { return Ok(None) };
        let mut elements = Vec::new();
        for piece in pieces {
            // The list's cells are still to come.
            self.check_memory(elements.len() * 4 * size_of::<Value>())?;
            elements.push(Value::boxed(Boxed::Str(piece.into())));
        }
        Ok(Some(Heap(self).list(elements)))
    }
}

struct Heap<'m, 'p>(&'m mut Machine<'p>);

impl JsonValues for Heap<'_, '_> {
    type Value = Value;

    fn literal(&mut self, lit: Lit) -> Value {
        Value::from_lit(lit)
    }

    fn list(&mut self, elements: Vec<Value>) -> Value {
        let nil = Value::data_from(ShapeId::NIL, []);
        let cons = self.0.image.shape(&CtorInfo::cons());
        elements.into_iter().rfold(nil, |tail, head| Value::data_from(cons, [head, tail]))
    }

    fn construct(&mut self, ctor: Ctor, fields: Vec<Value>) -> Value {
        Value::data_from(self.0.image.shape(&ctor), fields)
    }

    fn parts<'a>(&'a self, value: &'a Value) -> Option<(&'a Ctor, &'a [Value])> {
        Some((self.0.image.shapes.ctor_of(value)?, value.fields()))
    }
}

fn text(value: &Value) -> Option<&str> {
    match value.as_boxed()? {
        Boxed::Str(text) => Some(text),
        _ => None,
    }
}

/// The usual keys: small integers, strings, floats, and tuples of them.
fn compare<'a>(mut a: &'a Value, mut b: &'a Value) -> Option<Ordering> {
    while [a, b].iter().all(|side| side.shape() == Some(ShapeId::PAIR)) {
        match compare_scalars(&a.fields()[0], &b.fields()[0])? {
            Ordering::Equal => (a, b) = (&a.fields()[1], &b.fields()[1]),
            decided => return Some(decided),
        }
    }
    compare_scalars(a, b)
}

fn compare_scalars(a: &Value, b: &Value) -> Option<Ordering> {
    match (a.as_boxed(), b.as_boxed()) {
        (Some(Boxed::Str(a)), Some(Boxed::Str(b))) => Some(a.cmp(b)),
        (Some(Boxed::Float(a)), Some(Boxed::Float(b))) => a.partial_cmp(b),
        _ => Some(a.as_small()?.cmp(&b.as_small()?)),
    }
}
