//! `if`, and giving several branches one type.

use seam_core::{Base, Lit, Node, Printer, Term, Var};
use seam_logic::{Bound, Context, Fact};

use crate::base::{Code, Detail, Place, Reason};
use crate::elaborate::{Checker, Expected, Mode, Typed, Written};
use crate::front::hir::ExprId;

pub(in crate::elaborate) struct Branch {
    pub(in crate::elaborate) expr: ExprId,
    pub(in crate::elaborate) found: Typed,
    pub(in crate::elaborate) context: Context,
    /// The variables whose scope ends with the branch.
    pub(in crate::elaborate) bound: Vec<Var>,
}

fn holds(whole: &Term, wanted: &Term) -> bool {
    let mut found = false;
    whole.walk(&mut |part| {
        found |= part.size() == wanted.size() && part.same(wanted);
        !found && part.size() > wanted.size()
    });
    found
}

impl Checker<'_> {
    /// Each branch is cast to the meet. An expected type is pushed into both instead. The join stands
    /// in for the meet within something that is cast to `?`, and where a function's type had to be
    /// weakened to leave its branch.
    ///
    /// ```text
    /// Γ ⊢ c ⇐ Bool    Γ, c ⊢ a ⇒ A    Γ, not c ⊢ b ⇒ B
    /// ────────────────────────────────────────────────
    /// Γ ⊢ if c then a else b ⇒ A ⊓ B
    /// ```
    pub(in crate::elaborate) fn conditional(
        &mut self,
        whole: ExprId,
        condition: ExprId,
        [then, otherwise]: [ExprId; 2],
        mode: Mode,
    ) -> Typed {
        let condition = self.check(condition, &Expected::base(Base::Bool, Reason::Condition));
        let branches = [(then, true), (otherwise, false)].map(|(expr, holds)| {
            self.scoped(|this| {
                this.context.push(Fact::Condition(condition.clone(), holds));
                this.branch(expr, Vec::new(), mode)
            })
        });
        let (terms, ty) = self.unite(whole, branches.into(), mode);
        let [then, otherwise] = terms.try_into().expect("each branch has a term");
        Typed::new(Term::new(Node::If { condition, then, otherwise }), ty)
    }

    pub(in crate::elaborate) fn branch(
        &mut self,
        expr: ExprId,
        bound: Vec<Var>,
        mode: Mode,
    ) -> Branch {
        Branch { expr, found: self.tail(expr, mode), context: self.context.clone(), bound }
    }

    /// Casts the branches of `whole` to one type.
    pub(in crate::elaborate) fn unite(
        &mut self,
        whole: ExprId,
        branches: Vec<Branch>,
        mode: Mode,
    ) -> (Vec<Term>, Term) {
        let ty = match mode {
            Mode::Check(expected) if !expected.ty.has_empty_type() => expected.ty.clone(),
            _ => {
                let is_under_unknown =
                    matches!(self.expected_form(mode).1, Mode::InferUnderUnknown);
                self.common_type(whole, &branches, is_under_unknown)
            }
        };
        let expected = Expected::new(ty, Reason::Branches);
        let cast = |Branch { expr, found, context, .. }| {
            self.scoped(|this| {
                this.context = context;
                this.subsume(expr, found, &expected, Written::Implicit)
            })
        };
        (branches.into_iter().map(cast).collect(), expected.ty)
    }

    fn common_type(&mut self, whole: ExprId, branches: &[Branch], is_under_unknown: bool) -> Term {
        let mut common = Term::base(Base::EMPTY);
        let mut how = Bound::Meet;
        for branch in branches {
            let ty = self.reasoner.forget(&branch.context, &branch.found.ty, &branch.bound);
            let own = self.own_computations(branch, branches);
            let repeats = |part: &Term| own.iter().any(|computation| holds(part, computation));
            let ty = self.reasoner.without(&branch.context, &ty, &repeats);
            // Weakening may have made a parameter's type `?`. The meet would put another branch's
            // type there, which this function may not accept.
            if !ty.is(&branch.found.ty) && self.reasoner.has_arrow(&branch.context, &ty) {
                how = Bound::Join;
            }
            self.reasoner.renew_budget();
            if is_under_unknown {
                common = self.reasoner.join_or_unknown(&self.context, &common, &ty);
                continue;
            }
            common = match self.reasoner.combine(&self.context, how, &common, &ty) {
                Some(combined) => combined,
                None if branch.found.term.has_error() => return Term::error(),
                None => {
                    return self.disagreement(whole, branches[0].expr, branch.expr, &common, &ty);
                }
            };
        }
        if self.has_one_source(branches, &common) {
            return self.reasoner.weaken_form_for(&self.context, &common);
        }
        let origin = branches.iter().find(|branch| branch.found.ty.is(&common));
        let term = origin.map_or_else(|| Term::lit(Lit::Unit), |branch| branch.found.term.clone());
        self.weakened_type(&self.context.clone(), &Typed::new(term, common))
    }

    /// Whether all branches but one are like `None` or `panic`, and have no value where the common
    /// type says much.
    fn has_one_source(&mut self, branches: &[Branch], common: &Term) -> bool {
        let reasoner = &mut self.reasoner;
        let context = &self.context;
        let mut is_empty = |ty: &Term| {
            ty.has_empty_type()
                && !reasoner.has_arrow(context, ty)
                && reasoner.weaken_for(context, ty).is(ty)
                && reasoner.is_subtype(context, ty, common)
        };
        common.size() > 1 && branches.iter().filter(|it| !is_empty(&it.found.ty)).nth(1).is_none()
    }

    /// What the branch's type repeats of the branch, or checks within it. After another branch that
    /// may fail or loop, since its checks were proved only under this branch's condition.
    fn own_computations(&self, branch: &Branch, all: &[Branch]) -> Vec<Term> {
        let extent = self.lowered.range(branch.expr);
        let mut own = Vec::new();
        branch.found.ty.walk(&mut |part| {
            let is_shared = || all.iter().all(|other| holds(&other.found.ty, part));
            let is_own = match part.node() {
                Node::Again(inner) => !is_shared() && holds(&branch.found.term, inner),
                Node::Cast { site, .. } | Node::Match { site, .. }
                    if site.item == self.global.id =>
                {
                    let place = self.lowered.ranges.get(site.node as usize);
                    place.is_some_and(|place| extent.contains_range(*place)) && !is_shared()
                }
                _ => return true,
            };
            if is_own {
                own.push(part.clone());
            }
            false
        });
        own
    }

    fn disagreement(
        &mut self,
        whole: ExprId,
        first: ExprId,
        later: ExprId,
        common: &Term,
        ty: &Term,
    ) -> Term {
        let mut printer = Printer::new();
        let common = printer.print(common);
        let ty = printer.print(ty);
        let message =
            format!("this branch has type `{ty}`, but an earlier one has type `{common}`");
        let finding = self
            .finding(Code::BranchMismatch, later, message)
            .related(Some(Place::Expr(self.site(first))), "the first branch is here")
            .help("to allow both, annotate the whole expression with `: ?`")
            .detail(Detail::Branches(self.site(whole)));
        self.fail(finding).ty
    }
}
