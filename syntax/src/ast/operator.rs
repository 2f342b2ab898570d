//! Operators and how tightly they bind.

use crate::SyntaxKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PrefixOp {
    Neg,
    FloatNeg,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    /// `⊎`
    Sum,
    /// `×`
    Pair,
    Or,
    And,
    /// `==`, or Sage's `=`.
    Eq,
    Ne,
    /// Sage's `<=>`.
    Iff,
    Lt,
    Le,
    Gt,
    Ge,
    /// `::`
    Cons,
    /// `++`
    Concat,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    FloatLt,
    FloatLe,
    FloatGt,
    FloatGe,
    FloatAdd,
    FloatSub,
    FloatMul,
    FloatDiv,
}

/// The levels of Seam's binary operators, by rising strength.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Sum,
    Pair,
    Or,
    And,
    Comparison,
    Cons,
    Additive,
    Multiplicative,
}

impl BinaryOp {
    pub(crate) fn of(token: SyntaxKind) -> Option<Self> {
        Some(match token {
            SyntaxKind::Union => Self::Sum,
            SyntaxKind::Times => Self::Pair,
            SyntaxKind::OrOr => Self::Or,
            SyntaxKind::AndAnd => Self::And,
            SyntaxKind::EqEq | SyntaxKind::Equals => Self::Eq,
            SyntaxKind::NotEq => Self::Ne,
            SyntaxKind::Iff => Self::Iff,
            SyntaxKind::Less => Self::Lt,
            SyntaxKind::LessEq => Self::Le,
            SyntaxKind::Greater => Self::Gt,
            SyntaxKind::GreaterEq => Self::Ge,
            SyntaxKind::ColonColon => Self::Cons,
            SyntaxKind::PlusPlus => Self::Concat,
            SyntaxKind::Plus => Self::Add,
            SyntaxKind::Minus => Self::Sub,
            SyntaxKind::Star => Self::Mul,
            SyntaxKind::Slash => Self::Div,
            SyntaxKind::Percent => Self::Rem,
            SyntaxKind::LessDot => Self::FloatLt,
            SyntaxKind::LessEqDot => Self::FloatLe,
            SyntaxKind::GreaterDot => Self::FloatGt,
            SyntaxKind::GreaterEqDot => Self::FloatGe,
            SyntaxKind::PlusDot => Self::FloatAdd,
            SyntaxKind::MinusDot => Self::FloatSub,
            SyntaxKind::StarDot => Self::FloatMul,
            SyntaxKind::SlashDot => Self::FloatDiv,
            _ => return None,
        })
    }

    pub(crate) fn precedence(self) -> Precedence {
        use BinaryOp::*;
        match self {
            Sum => Precedence::Sum,
            Pair => Precedence::Pair,
            Or => Precedence::Or,
            And => Precedence::And,
            Eq | Ne | Iff | Lt | Le | Gt | Ge | FloatLt | FloatLe | FloatGt | FloatGe => {
                Precedence::Comparison
            }
            Cons | Concat => Precedence::Cons,
            Add | Sub | FloatAdd | FloatSub => Precedence::Additive,
            Mul | Div | Rem | FloatMul | FloatDiv => Precedence::Multiplicative,
        }
    }

    /// Whether `a ∘ b ∘ c` is `a ∘ (b ∘ c)`.
    pub fn groups_right(self) -> bool {
        matches!(self, Self::Sum | Self::Pair | Self::Cons | Self::Concat)
    }
}
