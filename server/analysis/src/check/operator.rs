//! Operators.

use seam_core::{Arithmetic, Base, Comparison, Equality, Global, Node, Prim, Term};
use seam_syntax::ast::{BinaryOp, PrefixOp};

use super::{Checker, Expected, Toward, Typed, Written};
use crate::Reason;
use crate::context::Fact;
use crate::hir::ExprId;
use crate::types::{Combine, settle};

/// The primitive behind an operator with fixed types, and the types of its operands and result.
fn primitive(op: BinaryOp, is_sage: bool) -> Option<(Prim, Base, Base)> {
    use Arithmetic::*;
    use Comparison::*;
    let int = |op| (Prim::Int(op), Base::Int, Base::Int);
    let float = |op| (Prim::Float(op), Base::Float, Base::Float);
    let compare_ints = |op| (Prim::CompareInt(op), Base::Int, Base::Bool);
    let compare_floats = |op| (Prim::CompareFloat(op), Base::Float, Base::Bool);
    Some(match op {
        BinaryOp::Add => int(Add),
        BinaryOp::Sub => int(Subtract),
        BinaryOp::Mul => int(Multiply),
        BinaryOp::Div => int(Divide),
        BinaryOp::Rem => int(Remainder),
        BinaryOp::FloatAdd => float(Add),
        BinaryOp::FloatSub => float(Subtract),
        BinaryOp::FloatMul => float(Multiply),
        BinaryOp::FloatDiv => float(Divide),
        BinaryOp::Lt => compare_ints(Less),
        BinaryOp::Le => compare_ints(AtMost),
        BinaryOp::Gt => compare_ints(Greater),
        BinaryOp::Ge => compare_ints(AtLeast),
        BinaryOp::FloatLt => compare_floats(Less),
        BinaryOp::FloatLe => compare_floats(AtMost),
        BinaryOp::FloatGt => compare_floats(Greater),
        BinaryOp::FloatGe => compare_floats(AtLeast),
        BinaryOp::Concat => (Prim::Concat, Base::String, Base::String),
        BinaryOp::Eq if is_sage => (Prim::Equal(Equality::Int), Base::Int, Base::Bool),
        BinaryOp::Iff => (Prim::Equal(Equality::Bool), Base::Bool, Base::Bool),
        _ => return None,
    })
}

impl Checker<'_> {
    pub(super) fn prefix(&mut self, whole: ExprId, op: PrefixOp, operand: ExprId) -> Typed {
        let (prim, base) = match op {
            PrefixOp::Neg => (Prim::Negate, Base::Int),
            PrefixOp::FloatNeg => (Prim::NegateFloat, Base::Float),
        };
        let operand = self.check(operand, &Expected::base(base, Reason::Operand(prim.name())));
        Typed::of_base(self.operation(whole, prim, vec![operand]), base)
    }

    pub(super) fn operation(&self, whole: ExprId, prim: Prim, operands: Vec<Term>) -> Term {
        Term::new(Node::Prim { prim, operands, site: self.site(whole) })
    }

    pub(super) fn binary(
        &mut self,
        whole: ExprId,
        op: BinaryOp,
        [left, right]: [ExprId; 2],
        toward: Toward,
    ) -> Typed {
        if let Some((prim, operand, result)) = primitive(op, self.is_sage) {
            let mut expected = Expected::base(operand, Reason::Operand(prim.name()));
            let left = self.check(left, &expected);
            self.evaluated(&left);
            if matches!(op, BinaryOp::Div | BinaryOp::Rem) {
                expected = Expected::new(Term::global(Global::non_zero()), Reason::Divisor);
            }
            let right = self.check(right, &expected);
            return Typed::of_base(self.operation(whole, prim, vec![left, right]), result);
        }
        match op {
            BinaryOp::And | BinaryOp::Or if self.is_sage => {
                self.strict_logical(op == BinaryOp::And, [left, right])
            }
            BinaryOp::And | BinaryOp::Or => self.logical(op == BinaryOp::And, left, right),
            BinaryOp::Cons => self.cons(whole, [left, right], toward),
            BinaryOp::Pair => self.product(left, right),
            BinaryOp::Sum => {
                let args = vec![self.ty(left), self.ty(right)];
                Typed::of_base(Term::new(Node::Data { data: Global::sum(), args }), Base::Type)
            }
            _ => self.comparison(whole, op == BinaryOp::Eq, left, right),
        }
    }

    fn logical(&mut self, is_and: bool, left: ExprId, right: ExprId) -> Typed {
        let expected =
            Expected::base(Base::Bool, Reason::Operand(if is_and { "&&" } else { "||" }));
        let left = self.check(left, &expected);
        self.context.push(Fact::Condition(left.clone(), is_and));
        let right = self.check(right, &expected);
        let node = if is_and { Node::And(left, right) } else { Node::Or(left, right) };
        Typed::of_base(Term::new(node), Base::Bool)
    }

    fn comparison(&mut self, whole: ExprId, is_equal: bool, left: ExprId, right: ExprId) -> Typed {
        let first = self.infer(left, Toward::Nothing);
        let before = self.context.clone();
        self.evaluated(&first.term);
        let like_first = Expected::new(first.ty.clone(), Reason::Compared);
        // A bare constructor, as in `tree == Empty`, has no other way to learn its parameters.
        let is_ctor = self.declared_ctor(right).is_some();
        let second =
            self.infer(right, if is_ctor { Toward::Type(&like_first) } else { Toward::Nothing });
        let fit = self.types.fit(&self.context, &second.ty, &first.ty);
        let [a, b] = [&first, &second].map(|side| self.detached(&before, side));
        let common = self.types.combine(&self.context, Combine::Join, &a, &b);
        let (Some(fit), Some(common)) = (fit, common) else {
            if !first.term.has_error() && !second.term.has_error() {
                self.mismatch(right, &second.ty, &like_first);
            }
            return Typed::of_base(Term::error(), Base::Bool);
        };
        // Against a constructor with no fields, such as `[]`, only the other's constructor counts.
        let is_bare = |side: &Typed| matches!(side.term.node(), Node::Construct { ctor, fields } if fields.is_empty() && !ctor.is_open());
        let is_data = matches!(self.base(&common).node(), Node::Data { .. });
        let equality = match is_data && (is_bare(&first) || is_bare(&second)) {
            true => Equality::Logical,
            false => self.types.equality(&self.context, &common),
        };
        let mut operands = vec![first.term.clone(), second.term.clone()];
        if fit.changes_precision {
            let expected = Expected::new(settle(&common), Reason::Compared);
            operands[1] = self.coerce(right, second, &expected, Written::Not);
            self.context = before;
            operands[0] = self.coerce(left, first, &expected, Written::Not);
        }
        let prim = if is_equal { Prim::Equal(equality) } else { Prim::NotEqual(equality) };
        Typed::of_base(self.operation(whole, prim, operands), Base::Bool)
    }
}
