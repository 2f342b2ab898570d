//! `if`, and giving several branches one type.

use seam_core::{Base, Lit, Node, Printer, Term, Var};

use super::{Checker, Expected, Toward, Typed, Written};
use crate::context::{Context, Fact};
use crate::diagnostic::Place;
use crate::hir::ExprId;
use crate::types::Combine;
use crate::{Code, Detail, Reason};

pub(super) struct Branch {
    pub(super) expr: ExprId,
    pub(super) found: Typed,
    pub(super) context: Context,
    /// The variables whose scope ends with the branch.
    pub(super) bound: Vec<Var>,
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
    pub(super) fn conditional(
        &mut self,
        whole: ExprId,
        condition: ExprId,
        [then, otherwise]: [ExprId; 2],
        toward: Toward,
    ) -> Typed {
        let condition = self.check(condition, &Expected::base(Base::Bool, Reason::Condition));
        let branches = [(then, true), (otherwise, false)].map(|(expr, holds)| {
            self.scoped(|this| {
                this.context.push(Fact::Condition(condition.clone(), holds));
                this.branch(expr, Vec::new(), toward)
            })
        });
        let (terms, ty) = self.unite(whole, branches.into(), toward);
        let Ok([then, otherwise]) = <[Term; 2]>::try_from(terms) else { return Typed::error() };
        Typed::new(Term::new(Node::If { condition, then, otherwise }), ty)
    }

    pub(super) fn branch(&mut self, expr: ExprId, bound: Vec<Var>, toward: Toward) -> Branch {
        Branch { expr, found: self.tail(expr, toward), context: self.context.clone(), bound }
    }

    /// Casts the branches of `whole` to one type.
    pub(super) fn unite(
        &mut self,
        whole: ExprId,
        branches: Vec<Branch>,
        toward: Toward,
    ) -> (Vec<Term>, Term) {
        let ty = match toward {
            Toward::Type(expected) if !expected.ty.has_vacant() => expected.ty.clone(),
            _ => {
                let lenient = matches!(self.shape(toward).1, Toward::Anything);
                self.common_type(whole, &branches, lenient)
            }
        };
        let expected = Expected::new(ty, Reason::Branches);
        let cast = |Branch { expr, found, context, .. }| {
            self.scoped(|this| {
                this.context = context;
                this.coerce(expr, found, &expected, Written::Not)
            })
        };
        (branches.into_iter().map(cast).collect(), expected.ty)
    }

    fn common_type(&mut self, whole: ExprId, branches: &[Branch], lenient: bool) -> Term {
        let mut common = Term::base(Base::Vacant);
        let mut how = Combine::Meet;
        for branch in branches {
            let ty = self.types.forget(&branch.context, &branch.found.ty, &branch.bound);
            let own = self.own_computations(branch, branches);
            let repeats = |part: &Term| own.iter().any(|computation| holds(part, computation));
            let ty = self.types.without(&branch.context, &ty, &repeats);
            // What a function demanded has become `?`, and must not take on what another accepts.
            if !ty.is(&branch.found.ty) && self.types.has_arrow(&branch.context, &ty) {
                how = Combine::Join;
            }
            self.types.renew_allowance();
            if lenient {
                common = self.types.join_loosely(&self.context, &common, &ty);
                continue;
            }
            common = match self.types.combine(&self.context, how, &common, &ty) {
                Some(combined) => combined,
                None if branch.found.term.has_error() => return Term::error(),
                None => {
                    return self.disagreement(whole, branches[0].expr, branch.expr, &common, &ty);
                }
            };
        }
        if self.has_one_source(branches, &common) {
            return self.types.detach_form(&self.context, &common);
        }
        let origin = branches.iter().find(|branch| branch.found.ty.is(&common));
        let term = origin.map_or_else(|| Term::lit(Lit::Unit), |branch| branch.found.term.clone());
        self.detached(&self.context.clone(), &Typed::new(term, common))
    }

    /// Whether all branches but one are like `None` or `panic`, and have no value where the common
    /// type says much.
    fn has_one_source(&mut self, branches: &[Branch], common: &Term) -> bool {
        let (types, context) = (&mut self.types, &self.context);
        let mut is_empty = |ty: &Term| {
            ty.has_vacant()
                && !types.has_arrow(context, ty)
                && types.detach(context, ty).is(ty)
                && types.fits_freely(context, ty, common)
        };
        common.size() > 1 && branches.iter().filter(|it| !is_empty(&it.found.ty)).nth(1).is_none()
    }

    /// What the branch's type repeats of the branch, or checks within it. After another branch that
    /// may fail or loop, since its checks were proved only under this branch's condition.
    fn own_computations(&self, branch: &Branch, all: &[Branch]) -> Vec<Term> {
        let (extent, mut own) = (self.lowered.range(branch.expr), Vec::new());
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
            own.extend(is_own.then(|| part.clone()));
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
        let (common, ty) = (printer.print(common), printer.print(ty));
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
