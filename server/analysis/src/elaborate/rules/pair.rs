//! Pairs.

use seam_core::{Base, Node, Term};

use crate::elaborate::{Checker, Mode, Typed};
use crate::front::hir::ExprId;

impl Checker<'_> {
    /// Where a type is expected, `(A, B)` is a pair type instead. Typ-pi needs no rule: `fst` and `snd`
    /// are generic functions, so a `?` is cast to `(?, ?)` for them.
    ///
    /// ```text
    /// Γ ⊢ a ⇒ A    Γ ⊢ b ⇒ B              Γ ⊢ a ⇐ A    Γ ⊢ b ⇐ B
    /// ────────────────────── Typ-pro      ──────────────────────
    /// Γ ⊢ (a, b) ⇒ (A, B)                 Γ ⊢ (a, b) ⇐ (A, B)
    /// ```
    pub(super) fn pair(&mut self, first: ExprId, second: ExprId, mode: Mode) -> Typed {
        let (shape, inner_mode) = self.expected_form(mode);
        let parts = match (shape.as_ref().map(Term::node), mode) {
            (Some(Node::Base(Base::Type)), _) => return self.pair_type(first, second),
            (Some(Node::Product(a, b)), Mode::Check(whole)) => {
                Some([whole.part(a.clone()), whole.part(b.clone())])
            }
            _ => None,
        };
        let mode =
            |index: usize| parts.as_ref().map_or(inner_mode, |both| Mode::Check(&both[index]));
        let first = self.tail(first, mode(0));
        self.evaluated(&first.term);
        let second = self.tail(second, mode(1));
        let ty = Term::product(first.ty, second.ty);
        Typed::new(Term::new(Node::Pair(first.term, second.term)), ty)
    }
}
