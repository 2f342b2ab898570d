//! Matches. The arms are tried in order, and each test jumps to the next arm when it fails.

use seam_core::{Arm, Name, Pattern, Site, Term, grow};

use super::{Compiler, Destination, Label};
use crate::machine::cast::Check;
use crate::machine::code::{DataTest, Op, Rare, Reg, Wanted};
use crate::machine::image::append;
use crate::machine::shapes::ShapeId;
use crate::machine::value::Value;

impl Compiler<'_> {
    pub(super) fn matching(
        &mut self,
        scrutinee: &Term,
        arms: &[Arm],
        site: Site,
        dest: Destination,
    ) {
        let base = self.next;
        let outer = self.innermost;
        let mut end = Label::default();
        let src = self.operand(scrutinee);
        let first_free = self.next;
        for arm in arms {
            let mut next_arm = Label::default();
            self.next = first_free;
            self.pattern(&arm.pattern, src, &mut next_arm);
            if let Some(guard) = &arm.guard {
                self.jump_if(false, guard, &mut next_arm);
            }
            self.branch(&arm.body, base, dest);
            self.unbind_to(outer);
            if dest == Destination::Push {
                self.emit_jump(&mut end, Op::Jump { to: 0 });
            }
            self.place(next_arm);
        }
        self.emit_at(site, Op::Rare(Rare::NoMatch { src }));
        self.place(end);
        self.result_at(base);
    }

    fn pattern(&mut self, pattern: &Pattern, src: Reg, fail: &mut Label) {
        grow(|| match pattern {
            Pattern::Any => {}
            Pattern::Bind(binder, inner) => {
                self.bind(binder.var, src);
                self.pattern(inner, src, fail);
            }
            Pattern::Lit(lit) => self.expect(src, Value::from_lit(lit.clone()), fail),
            Pattern::Pair(first, second) => {
                let dst = self.reserve(2);
                self.emit_jump(fail, Op::Unpack { src, shape: ShapeId::PAIR, dst, to: 0 });
                self.parts([&**first, second], dst, fail);
            }
            Pattern::Declared { ctor, fields, dynamic } => {
                let shape = self.image.shape(ctor);
                let dst = self.reserve(ctor.labels.len());
                match dynamic {
                    None => self.emit_jump(fail, Op::Unpack { src, shape, dst, to: 0 }),
                    Some(site) => {
                        // A value of another shape may still be an unclassified namesake.
                        self.emit(Op::UnpackAndSkip { src, shape, dst });
                        let unknown = self.image.templates.unknown();
                        let check = Check::classifying(*site, unknown, ctor.clone());
                        let wanted = Wanted::Classified(append(&mut self.image.checks, check));
                        self.inspect(src, dst, Some(ctor.name), wanted, fail);
                    }
                }
                self.parts(fields.iter().take(ctor.labels.len()), dst, fail);
            }
            Pattern::Positional { name, fields } => {
                let dst = self.reserve(fields.len());
                self.inspect(src, dst, Some(*name), Wanted::Exactly(fields.len()), fail);
                self.parts(fields, dst, fail);
            }
            Pattern::Labelled { name, fields } => {
                let dst = self.reserve(fields.len());
                let labels = fields.iter().map(|(label, _)| *label).collect();
                self.inspect(src, dst, *name, Wanted::Labels(labels), fail);
                self.parts(fields.iter().map(|(_, field)| field), dst, fail);
            }
            Pattern::Test { from, to, site, inner } => {
                let reg = self.reserve(1);
                self.emit(Op::Copy { dst: reg, src });
                let check = self.pattern_check(from, to, *site);
                self.emit_jump(fail, Op::Rare(Rare::TryCast { reg, check, to: 0 }));
                self.pattern(inner, reg, fail);
            }
        });
    }

    fn parts<'p>(
        &mut self,
        parts: impl IntoIterator<Item = &'p Pattern>,
        first: Reg,
        fail: &mut Label,
    ) {
        for (part, reg) in parts.into_iter().zip(first..) {
            self.pattern(part, reg, fail);
        }
    }

    fn expect(&mut self, src: Reg, literal: Value, fail: &mut Label) {
        let op = match literal.as_word() {
            Some(word) => Op::JumpWord { when: false, src, word, to: 0 },
            None => {
                let index = append(&mut self.image.constants, literal);
                Op::Rare(Rare::JumpUnlessLiteral { src, index, to: 0 })
            }
        };
        self.emit_jump(fail, op);
    }

    fn inspect(
        &mut self,
        src: Reg,
        dst: Reg,
        name: Option<Name>,
        fields: Wanted,
        fail: &mut Label,
    ) {
        let test = append(&mut self.image.tests, DataTest { dst, name, fields });
        self.emit_jump(fail, Op::Rare(Rare::Inspect { src, test, to: 0 }));
    }
}
