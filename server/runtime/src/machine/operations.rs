//! What instructions do beyond their common cases.

use seam_core::{Prim, Term};
use smallvec::{SmallVec, smallvec};

use super::Machine;
use super::code::{Offset, Rare, Wanted};
use super::stack::{Stack, Window};
use super::value::{Boxed, Value, heap};
use crate::stop::{Outcome, Stop};

impl Machine<'_> {
    /// Gives the distance to jump.
    #[inline(never)]
    pub(super) fn rare(&mut self, stack: &mut Stack, window: Window, op: &Rare) -> Outcome<Offset> {
        let unless = |passed: bool, to| Ok(if passed { 0 } else { to });
        match *op {
            Rare::Prim { prim, base, count } => {
                let result = self.primitive(prim, window.slice(base, count))?;
                window.release(base..base + count);
                window.set(base, result);
            }
            Rare::Type { base, template, len } => {
                window.set(base, Value::ty(template, len, |index| window.take(base + index)));
            }
            Rare::Instantiate { base, check } => {
                self.instantiate_check(check, window.take(base), window.take(base + 1));
            }
            Rare::TryCast { reg, check, to } => {
                let Some(value) = self.try_check(check, window.take(reg))? else { return Ok(to) };
                window.set(reg, value);
            }
            Rare::JumpUnlessLiteral { src, index, to } => {
                let literals =
                    window.get(src).as_lit().zip(self.image.constants[index as usize].as_lit());
                return unless(literals.is_some_and(|(a, b)| a.equals(&b)), to);
            }
            Rare::Inspect { src, test, to } => {
                return unless(self.inspect(window, window.get(src), test)?, to);
            }
            Rare::NoMatch { src } => return Err(Stop::no_match(&self.excerpt(window.get(src)))),
            Rare::Recall { dst, own, to } => {
                let name = self.image.locals[own as usize].var.name;
                let Some(value) = self.memos.recall(window.get(0), name)? else { return Ok(to) };
                window.set(dst, value);
            }
            Rare::Keep { src } => {
                self.memos.keep(window.get(0), window.get(src));
                self.memos.collect_if_due(self.memory);
            }
            Rare::Mute => self.effects.muted += 1,
            Rare::Unmute => self.effects.muted -= 1,
            Rare::NoteLibraryCall { site } => {
                stack.frames.last_mut().expect("a call has a frame").library_call = site;
            }
            Rare::NoteItemCall { site } => stack.item_call = Some(site),
            Rare::Stuck => return Err(Stop::stuck()),
        }
        Ok(0)
    }

    fn inspect(&mut self, window: Window, value: &Value, test: u32) -> Outcome<bool> {
        let test = &self.image.tests[test as usize];
        let Some(ctor) = self.image.shapes.ctor_of(value) else { return Ok(false) };
        if test.name.is_some_and(|name| name != ctor.name) {
            return Ok(false);
        }
        let dst = test.dst;
        match &test.fields {
            Wanted::Exactly(count) if *count == ctor.labels.len() => {
                window.fill(dst, value.fields())
            }
            Wanted::Labels(labels) => {
                for (label, reg) in labels.iter().zip(dst..) {
                    let Some(index) = ctor.position(*label) else { return Ok(false) };
                    window.set(reg, value.fields()[index].clone());
                }
            }
            Wanted::Classified(check) if ctor.data().is_none() => {
                let Some(classified) = self.try_check(*check, value.clone())? else {
                    return Ok(false);
                };
                window.fill(dst, classified.fields());
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    #[inline]
    pub(super) fn field(&mut self, value: &Value, access: u32) -> Outcome<Value> {
        let access = &mut self.image.accesses[access as usize];
        let shape = value.shape();
        if let Some((known, index)) = access.last
            && shape == Some(known)
        {
            return Ok(value.fields()[index as usize].clone());
        }
        let label = access.label;
        match self.image.shapes.ctor_of(value).ok_or_else(Stop::stuck)?.position(label) {
            Some(index) => {
                access.last = shape.zip(Some(index as u32));
                Ok(value.fields()[index].clone())
            }
            None => Err(Stop::no_field(&self.excerpt(value), label)),
        }
    }

    #[cold]
    pub(super) fn operate(&mut self, prim: Prim, a: Value, b: Value) -> Outcome<Value> {
        self.primitive(prim, &[a, b])
    }

    fn primitive(&mut self, prim: Prim, operands: &[Value]) -> Outcome<Value> {
        let result = if let Prim::Builtin(builtin) = prim {
            if let Some(result) = self.short_cut(builtin, operands)? {
                return Ok(result);
            }
            let terms: Outcome<Vec<Term>> =
                operands.iter().map(|operand| self.whole_term(operand)).collect();
            let result = self.effects.perform(builtin, &terms?)?;
            self.value_of(&result)?
        } else {
            // The operands are copied and the result is as long as both, so ask before making it.
            let bytes: usize =
                operands.iter().filter_map(Value::as_boxed).map(Boxed::extra_bytes).sum();
            self.check_memory(3 * bytes)?;
            let literal = |operand: &Value| operand.as_lit().ok_or_else(Stop::stuck);
            let result = match operands {
                [only] => prim.apply_to_literals(&[&literal(only)?]),
                [a, b] => prim.apply_to_literals(&[&literal(a)?, &literal(b)?]),
                _ => None,
            };
            Value::from_lit(result.ok_or_else(Stop::stuck)?)
        };
        self.check_memory(0)?;
        Ok(result)
    }

    #[inline]
    pub(super) fn check_memory(&self, more: usize) -> Outcome<()> {
        if heap::used() + more > self.memory {
            return Err(Stop::out_of_memory(self.memory));
        }
        Ok(())
    }

    /// Structural equality as [`Prim::apply`] defines it.
    #[inline(never)]
    pub(super) fn equal(&self, a: &Value, b: &Value) -> Outcome<bool> {
        let mut pending: SmallVec<[(&Value, &Value); 8]> = smallvec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            if [a, b].iter().any(|side| side.is_function() || side.as_type().is_some()) {
                return Err(Stop::incomparable());
            }
            let equal = match (a.shape(), b.shape()) {
                (Some(left), Some(right)) if left == right => {
                    pending.extend(a.fields().iter().zip(b.fields()).rev());
                    true
                }
                (Some(_), Some(_)) => {
                    let Some(pairs) = self.align(a, b) else { return Ok(false) };
                    pending.extend(pairs.into_iter().rev());
                    true
                }
                _ => match (a.as_boxed(), b.as_boxed()) {
                    (Some(Boxed::Big(a)), Some(Boxed::Big(b))) => a == b,
                    (Some(Boxed::Float(a)), Some(Boxed::Float(b))) => a == b,
                    (Some(Boxed::Str(a)), Some(Boxed::Str(b))) => a == b,
                    _ => a.bits() == b.bits(),
                },
            };
            if !equal {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The fields of data of two shapes, paired by label, if the two can be equal at all.
    fn align<'v>(&self, a: &'v Value, b: &'v Value) -> Option<Vec<(&'v Value, &'v Value)>> {
        let (left, right) = (self.image.shapes.ctor_of(a)?, self.image.shapes.ctor_of(b)?);
        let types_differ = left.data().zip(right.data()).is_some_and(|(left, right)| left != right);
        if types_differ || left.name != right.name || left.labels.len() != right.labels.len() {
            return None;
        }
        let pair = |(label, field)| Some((field, &b.fields()[right.position(label)?]));
        left.labels.iter().copied().zip(a.fields()).map(pair).collect()
    }
}
