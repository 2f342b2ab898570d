//! Conditions become jumps, with no Boolean in between.

use seam_core::{Comparison, Node, Prim, Site, Term, grow};

use super::{Compiler, Label};
use crate::machine::code::Op;
use crate::machine::value::Value;

impl Compiler<'_> {
    /// Jumps to `label` if the condition gives `when`. It leaves no register in use.
    pub(super) fn jump_if(&mut self, when: bool, condition: &Term, label: &mut Label) {
        let condition = self.image.without_idle_casts(condition);
        let base = self.next;
        grow(|| match (condition.node(), when) {
            (Node::And(a, b), false) | (Node::Or(a, b), true) => {
                self.jump_if(when, a, label);
                self.jump_if(when, b, label);
            }
            (Node::And(a, b) | Node::Or(a, b), _) => {
                let mut decided = Label::default();
                self.jump_if(!when, a, &mut decided);
                self.jump_if(when, b, label);
                self.place(decided);
            }
            (Node::Prim { prim, operands, site }, _) => {
                self.jump_if_prim(when, *prim, &operands.iter().collect::<Vec<_>>(), *site, label);
            }
            _ => match self.wrapped_prim(condition) {
                Some((prim, operands, site)) => {
                    self.jump_if_prim(when, prim, &operands, site, label)
                }
                None => {
                    let src = self.operand(condition);
                    self.emit_jump(label, Op::JumpBool { when, src, to: 0 });
                }
            },
        });
        self.next = base;
    }

    pub(super) fn jump_if_prim(
        &mut self,
        when: bool,
        prim: Prim,
        operands: &[&Term],
        site: Site,
        label: &mut Label,
    ) {
        let base = self.next;
        let op = match (prim, operands) {
            (Prim::Not, [inner]) => return self.jump_if(!when, inner, label),
            (Prim::CompareInt(comparison), [a, b]) => self.order(when, comparison, a, b),
            (Prim::CompareFloat(comparison), [a, b]) => {
                Op::JumpFloat { when, comparison, a: self.operand(a), b: self.operand(b), to: 0 }
            }
            (Prim::Equal(_), [a, b]) => self.equality(when, a, b),
            (Prim::NotEqual(_), [a, b]) => self.equality(!when, a, b),
            _ => {
                self.push_prim(prim, operands, site);
                Op::JumpBool { when, src: base, to: 0 }
            }
        };
        self.mark(site);
        self.emit_jump(label, op);
        self.next = base;
    }

    /// Among integers every comparison is a `<`, perhaps mirrored or negated.
    fn order(&mut self, when: bool, comparison: Comparison, a: &Term, b: &Term) -> Op {
        let mirrored = matches!(comparison, Comparison::AtMost | Comparison::Greater);
        let when = when != matches!(comparison, Comparison::AtMost | Comparison::AtLeast);
        let bound = self.constant(b).and_then(|b| b.as_small());
        // `k < a` is `not (a < k + 1)`.
        if let Some(b) = bound.and_then(|b| Value::int(b + i64::from(mirrored)).as_word()) {
            return Op::JumpLessWord { when: when != mirrored, a: self.operand(a), b, to: 0 };
        }
        let (a, b) = (self.operand(a), self.operand(b));
        let (a, b) = if mirrored { (b, a) } else { (a, b) };
        Op::JumpLess { when, a, b, to: 0 }
    }

    fn equality(&mut self, when: bool, a: &Term, b: &Term) -> Op {
        match self.constant(b).and_then(|b| b.as_word()) {
            Some(b) => Op::JumpEqualWord { when, a: self.operand(a), b, to: 0 },
            None => Op::JumpEqual { when, a: self.operand(a), b: self.operand(b), to: 0 },
        }
    }
}
