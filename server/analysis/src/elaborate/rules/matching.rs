//! `match`.

use seam_core::{Arm, Base, Lit, Name, Node, Term, Var};
use seam_logic::{Fact, case_test, empty_to_unknown};
use seam_syntax::TextRange;

use crate::base::{Code, Detail, Finding, Matching, Place, Reason};
use crate::elaborate::pattern::coverage::{self, Case};
use crate::elaborate::pattern::{Patterns, redundancy};
use crate::elaborate::{Checker, Expected, Mode, PartialMatch, Typed};
use crate::front::hir::{self, ExprId, PatternKind};

impl Checker<'_> {
    /// As with `if`, an expected type is pushed into the cases.
    ///
    /// ```text
    /// Γ ⊢ e ⇒ S    each pᵢ takes an S and binds Δᵢ    Γ, Δᵢ, e fits pᵢ and no earlier one ⊢ bᵢ ⇒ Aᵢ
    /// ────────────────────────────────────────────────────────────────────────────────────────────
    /// Γ ⊢ match e with | pᵢ => bᵢ end ⇒ ⊓ Aᵢ
    /// ```
    pub(in crate::elaborate) fn match_expression(
        &mut self,
        whole: ExprId,
        scrutinee: ExprId,
        arms: &[hir::Arm],
        head: TextRange,
        mode: Mode,
    ) -> Typed {
        let found = self.scrutinee(scrutinee, arms);
        let var = self.name_scrutinee(&found);
        let before_cases = self.context.clone();
        let strategy = self.item.home(self.db).module.matching(self.db);
        let mut patterns = Patterns::new(strategy);
        let mut heads = Vec::new();
        let mut branches = Vec::new();
        let mut cases = Vec::new();
        for arm in arms {
            let (pattern, case) = self.arm_pattern(&mut patterns, &arm.pattern, &found.ty);
            let bound = pattern.binders().iter().map(|binder| binder.var).collect();
            let guard = self.scoped(|this| {
                this.context.push(Fact::Matched(var, Box::new(pattern.clone())));
                let condition = Expected::base(Base::Bool, Reason::Condition);
                let guard = arm.guard.map(|guard| this.check(guard, &condition));
                if let Some(guard) = &guard {
                    this.context.push(Fact::Condition(guard.clone(), true));
                }
                branches.push(this.branch(arm.body, bound, mode));
                guard
            });
            let is_true = |guard: &Term| guard.as_lit() == Some(&Lit::Bool(true));
            cases.push((case, guard.as_ref().is_none_or(is_true)));
            self.context.push(Fact::Missed(case_test(&Term::var(var), &pattern, guard.as_ref())));
            heads.push((pattern, guard));
        }
        let is_well_typed = !patterns.has_error && !found.ty.has_error() && !found.term.has_error();
        if is_well_typed {
            self.warn_of_covered_cases(arms, &cases);
        }
        let unguarded = cases.iter().filter(|(_, is_unguarded)| *is_unguarded);
        let unguarded: Vec<_> = unguarded.map(|(case, _)| case).collect();
        let total = is_well_typed && self.cover(whole, head, var, &unguarded, strategy);
        self.context = before_cases;
        let (bodies, ty) = self.unite(whole, branches, mode);
        if patterns.has_error {
            return Typed::new(Term::error(), ty);
        }
        let arms = heads.into_iter().zip(bodies);
        let arms = arms.map(|((pattern, guard), body)| Arm { pattern, guard, body }).collect();
        let site = self.site(whole);
        Typed::new(Term::new(Node::Match { scrutinee: found.term, arms, total, site }), ty)
    }

    /// A value of unknown type is cast to the one form that all the patterns have.
    fn scrutinee(&mut self, expr: ExprId, arms: &[hir::Arm]) -> Typed {
        let found = self.infer(expr);
        let found = self.at_its_form(expr, found, Reason::Matched);
        let found = Typed::new(found.term, empty_to_unknown(&found.ty));
        let base = self.unrefine(&found.ty);
        let kinds = arms.iter().map(|arm| &arm.pattern.kind);
        let mut kinds =
            kinds.filter(|kind| !matches!(kind, PatternKind::Any | PatternKind::Bind(_)));
        if !self.reasoner.is_unknown_form(&base) || kinds.clone().next().is_none() {
            return found;
        }
        let is_ctor = |kind: &PatternKind| {
            use PatternKind::*;
            matches!(kind, Positional { .. } | Labelled { .. } | List { .. })
        };
        let ty = if kinds.clone().all(is_ctor) {
            Term::base(Base::AnyData)
        } else if kinds.all(|kind| matches!(kind, PatternKind::Tuple(_))) {
            let unknown = if base.is_unknown() { base } else { Term::dynamic() };
            Term::product(unknown.clone(), unknown)
        } else {
            return found;
        };
        if found.ty.has_error() {
            return found;
        }
        self.coerce(expr, found, ty, Reason::Matched)
    }

    /// A variable for the facts about a value that is taken apart.
    pub(in crate::elaborate) fn name_scrutinee(&mut self, found: &Typed) -> Var {
        if let Node::Var(var) = found.term.node() {
            return *var;
        }
        let var =
            self.reasoner.vars.define(Name::from("matched"), found.ty.clone(), found.term.clone());
        self.context.push(Fact::Defined(var));
        var
    }

    fn warn_of_covered_cases(&mut self, arms: &[hir::Arm], cases: &[(Case, bool)]) {
        for index in redundancy::covered(&self.reasoner, cases) {
            let range = self.lowered.range(arms[index].pattern.at);
            let is_reported = |finding: &Finding| {
                finding.code == Code::UnreachableCase && range.contains_range(finding.range)
            };
            if self.findings.last().is_some_and(|last| last.range.start() >= range.start())
                && self.findings.iter().any(is_reported)
            {
                continue;
            }
            let message = "this case is never chosen: the cases above it cover all its values";
            let mut finding =
                Finding::new(Code::UnreachableCase, range, message).detail(Detail::Covered);
            let mut earlier = arms[..index].iter().filter(|arm| arm.guard.is_none());
            let catch_all = earlier.find_map(|arm| match arm.pattern.kind {
                PatternKind::Bind(local) => Some((arm.pattern.at, self.lowered[local].name)),
                _ => None,
            });
            if let Some((at, name)) = catch_all {
                let help = format!(
                    "the pattern `{name}` is a new variable, which fits every value; \
                     to compare with a value, use a guard such as `x if x == …`"
                );
                let place = Some(Place::Expr(self.site(at)));
                finding = finding.help(help).related(place, "this case takes every value");
            }
            self.findings.push(finding);
        }
    }

    /// Whether the cases cover every value. If they do not, the prover gets to look at the rest.
    fn cover(
        &mut self,
        whole: ExprId,
        range: TextRange,
        scrutinee: Var,
        cases: &[&Case],
        strategy: Matching,
    ) -> bool {
        let Some(coverage) = coverage::of(&mut self.reasoner, &self.context, cases) else {
            if strategy != Matching::Sound {
                let message = "this `match` is too intricate to find out whether a case is missing";
                let finding = Finding::new(Code::Limit, range, message);
                self.findings.push(finding.help("add a case for `_`, or split it up"));
            }
            return false;
        };
        if !coverage.is_total {
            // Under `sound` no case has to be there, but a proof may still need the match total.
            let missing = if strategy == Matching::Sound { Vec::new() } else { coverage.missing };
            let site = self.site(whole);
            let context = self.context.clone();
            self.partial_matches.push(PartialMatch { site, range, context, scrutinee, missing });
        }
        coverage.is_total
    }
}
