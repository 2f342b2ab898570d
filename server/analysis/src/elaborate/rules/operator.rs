//! Operators.

use seam_core::{Arithmetic, Base, Comparison, Equality, Global, Node, Prim, Term};
use seam_logic::{Bound, Fact, empty_to_unknown};
use seam_syntax::ast::{BinaryOp, PrefixOp};

use crate::base::Reason;
use crate::elaborate::{Checker, Expected, Mode, Typed, Written};
use crate::front::hir::ExprId;

/// The primitive behind an operator with fixed types, and the types of its operands and result.
fn primitive(op: BinaryOp) -> Option<(Prim, Base, Base)> {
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
        BinaryOp::Iff => (Prim::Equal(Equality::Bool), Base::Bool, Base::Bool),
        _ => return None,
    })
}

impl Checker<'_> {
    pub(in crate::elaborate) fn prefix(
        &mut self,
        whole: ExprId,
        op: PrefixOp,
        operand: ExprId,
    ) -> Typed {
        let (prim, base) = match op {
            PrefixOp::Neg => (Prim::Negate, Base::Int),
            PrefixOp::FloatNeg => (Prim::NegateFloat, Base::Float),
        };
        let operand = self.check(operand, &Expected::base(base, Reason::Operand(prim.name())));
        Typed::of_base(self.operation(whole, prim, vec![operand]), base)
    }

    pub(in crate::elaborate) fn operation(
        &self,
        whole: ExprId,
        prim: Prim,
        operands: Vec<Term>,
    ) -> Term {
        Term::new(Node::Prim { prim, operands, site: self.site(whole) })
    }

    pub(in crate::elaborate) fn binary(
        &mut self,
        whole: ExprId,
        op: BinaryOp,
        [left, right]: [ExprId; 2],
        mode: Mode,
    ) -> Typed {
        if let Some(primitive) = primitive(op) {
            return self.primitive_operator(whole, primitive, [left, right]);
        }
        match op {
            BinaryOp::And | BinaryOp::Or => self.logical(op == BinaryOp::And, left, right),
            BinaryOp::Cons => self.cons(whole, [left, right], mode),
            BinaryOp::Pair => self.pair_type(left, right),
            BinaryOp::Sum => {
                let args = vec![self.ty(left), self.ty(right)];
                Typed::of_base(Term::new(Node::Data { data: Global::sum(), args }), Base::Type)
            }
            _ => self.equality(whole, op == BinaryOp::Eq, left, right),
        }
    }

    /// ```text
    /// Γ ⊢ a ⇐ Int    Γ ⊢ b ⇐ Int      Γ ⊢ a ⇐ Int    Γ ⊢ b ⇐ NonZero
    /// ──────────────────────────      ──────────────────────────────
    /// Γ ⊢ a + b ⇒ Int                 Γ ⊢ a / b ⇒ Int
    /// ```
    pub(in crate::elaborate) fn primitive_operator(
        &mut self,
        whole: ExprId,
        (prim, operand, result): (Prim, Base, Base),
        [left, right]: [ExprId; 2],
    ) -> Typed {
        let mut expected = Expected::base(operand, Reason::Operand(prim.name()));
        let left = self.check(left, &expected);
        self.evaluated(&left);
        if matches!(prim, Prim::Int(Arithmetic::Divide | Arithmetic::Remainder)) {
            expected = Expected::new(Term::global(Global::non_zero()), Reason::Divisor);
        }
        let right = self.check(right, &expected);
        Typed::of_base(self.operation(whole, prim, vec![left, right]), result)
    }

    /// ```text
    /// Γ ⊢ a ⇐ Bool    Γ, a ⊢ b ⇐ Bool      Γ ⊢ a ⇐ Bool    Γ, not a ⊢ b ⇐ Bool
    /// ───────────────────────────────      ───────────────────────────────────
    /// Γ ⊢ a && b ⇒ Bool                    Γ ⊢ a || b ⇒ Bool
    /// ```
    fn logical(&mut self, is_and: bool, left: ExprId, right: ExprId) -> Typed {
        let expected =
            Expected::base(Base::Bool, Reason::Operand(if is_and { "&&" } else { "||" }));
        let left = self.check(left, &expected);
        self.context.push(Fact::Condition(left.clone(), is_and));
        let right = self.check(right, &expected);
        let node = if is_and { Node::And(left, right) } else { Node::Or(left, right) };
        Typed::of_base(Term::new(node), Base::Bool)
    }

    /// The casts are there only if the types differ in precision. A bare constructor on the right
    /// takes its parameters from `A`.
    ///
    /// ```text
    /// Γ ⊢ a ⇒ A    Γ ⊢ b ⇒ B    A ∼ B
    /// ─────────────────────────────────────────────────
    /// Γ ⊢ a == b ⇒ Bool ↝ a⟨A ⇒ A ⊔ B⟩ == b⟨B ⇒ A ⊔ B⟩
    /// ```
    fn equality(&mut self, whole: ExprId, is_equal: bool, left: ExprId, right: ExprId) -> Typed {
        let first = self.infer(left);
        let first = self.at_its_form(left, first, Reason::Compared);
        let before = self.context.clone();
        self.evaluated(&first.term);
        let like_first = Expected::new(first.ty.clone(), Reason::Compared);
        // A bare constructor, as in `tree == Empty`, has no other way to learn its parameters.
        let is_ctor = self.declared_ctor(right).is_some();
        let second =
            self.elaborate(right, if is_ctor { Mode::Check(&like_first) } else { Mode::Infer });
        let second = self.at_its_form(right, second, Reason::Compared);
        let consistency = self.reasoner.consistency(&self.context, &second.ty, &first.ty);
        let [a, b] = [&first, &second].map(|side| self.weakened_type(&before, side));
        let common = self.reasoner.combine(&self.context, Bound::Join, &a, &b);
        let (Some(consistency), Some(common)) = (consistency, common) else {
            if !first.term.has_error() && !second.term.has_error() {
                self.mismatch(right, &second.ty, &like_first);
            }
            return Typed::of_base(Term::error(), Base::Bool);
        };
        // Against a constructor with no fields, such as `[]`, only the other's constructor counts.
        let is_bare = |side: &Typed| match side.term.node() {
            Node::Construct { ctor, fields } => fields.is_empty() && !ctor.is_open(),
            _ => false,
        };
        let is_data = matches!(self.unrefine(&common).node(), Node::Data { .. });
        let equality = if is_data && (is_bare(&first) || is_bare(&second)) {
            Equality::Logical
        } else {
            self.reasoner.equality(&self.context, &common)
        };
        let mut operands = vec![first.term.clone(), second.term.clone()];
        if consistency.changes_precision {
            let expected = Expected::new(empty_to_unknown(&common), Reason::Compared);
            operands[1] = self.subsume(right, second, &expected, Written::Implicit);
            self.context = before;
            operands[0] = self.subsume(left, first, &expected, Written::Implicit);
        }
        let prim = if is_equal { Prim::Equal(equality) } else { Prim::NotEqual(equality) };
        Typed::of_base(self.operation(whole, prim, operands), Base::Bool)
    }
}
