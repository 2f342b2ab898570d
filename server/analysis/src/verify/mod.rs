//! The verdict on each cast: prove it, refute it with a witness, or leave it to run.
//!
//! This is Sage's hybrid checking. `seam-logic` proves a cast's obligation, and what is left of it
//! guides the search for a witness.

mod always_fails;
mod assumed;
mod explain;
mod missing_cases;
mod proof;
mod provisional;
mod recorded;
mod running;
mod search;
mod values;
mod weak;
mod witness;

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use seam_core::{Global, Node, Site, Term, Verdict};
use seam_logic::{Consistency, Effort, Fact, Hints, Reasoner, Unproved};

pub(crate) use self::provisional::{last_verdicts, provisional};
pub(crate) use self::recorded::{Digest, digest, type_hash};
use crate::base::{CastVerdict, Code, Db, Dialect, Finding, Item, Verified};
use crate::elaborate::{Cast, Checked, OtherItems, Written};
use crate::front::Source;
use crate::front::hir::ExprId;
use crate::front::scope::sage::assumptions;

/// What verifying may learn of other items, beyond what typing may.
pub(crate) trait CheckedItems: OtherItems {
    /// Set whenever the body of a definition with an error is asked for.
    fn has_met_error(&self) -> &Cell<bool>;

    fn checked(&self, global: Global) -> &Checked;

    fn digest(&self, item: Item) -> &Digest;

    /// Checks a definition as if `ty`, which has its parameters, were its declared type. Also gives
    /// the items as a proof under that supposition sees them.
    fn supposing(&self, global: Global, ty: &Term) -> (Checked, Rc<dyn CheckedItems + '_>);
}

pub(crate) struct Verifier<'db> {
    db: &'db dyn Db,
    items: Rc<dyn CheckedItems + 'db>,
    reasoner: Reasoner<'db>,
    source: Source<'db>,
    dialect: Dialect,
    checked: &'db Checked,
    /// Sage's `assume` and `assumenot` items above this one.
    assumptions: &'db [Item],
    findings: Vec<Finding>,
    /// The prover's guess, once a witness has needed it.
    failing_arguments: Option<Hints>,
}

impl<'db> Verifier<'db> {
    pub(crate) fn new(
        db: &'db dyn Db,
        source: Source<'db>,
        checked: &'db Checked,
        items: Rc<dyn CheckedItems + 'db>,
    ) -> Self {
        Verifier {
            db,
            reasoner: Reasoner::new(items.clone(), db.limits(), checked.vars.clone()),
            items,
            source,
            dialect: source.item.dialect(db),
            checked,
            assumptions: if source.item.is_sage(db) { assumptions(db, source.item) } else { &[] },
            findings: Vec::new(),
            failing_arguments: None,
        }
    }

    pub(crate) fn verify_item(mut self) -> Verified {
        let checked = self.checked;
        let casts =
            checked.casts.iter().map(|cast| self.apart(|this| this.verdict(cast))).collect();
        for partial in &checked.partial_matches {
            self.apart(|this| this.report_missing_cases(partial));
        }
        Verified { casts, findings: self.findings }
    }

    /// The casts that give back every value unchanged, and the matches that never miss.
    pub(crate) fn infallible_sites(mut self) -> FxHashSet<Site> {
        let mut sites = FxHashSet::default();
        for cast in &self.checked.casts {
            let Consistency { blames, adds_precision, changes_precision, converts, .. } =
                cast.consistency;
            if !blames.is_empty() || adds_precision || (changes_precision && converts) {
                continue;
            }
            let unproved = self.apart(|this| this.unproved(cast));
            if unproved.is_empty() && !(unproved.changes_precision && converts) {
                sites.insert(cast.site);
            }
        }
        for partial in &self.checked.partial_matches {
            if self.apart(|this| this.is_impossible(&partial.context)) {
                sites.insert(partial.site);
            }
        }
        sites
    }

    /// Drops the variables that one question adds, so that it has no bearing on the next.
    fn apart<T>(&mut self, question: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.reasoner.vars.count();
        self.reasoner.renew_budget();
        self.items.has_met_error().set(false);
        let answer = question(self);
        self.reasoner.truncate_vars(count);
        answer
    }

    fn finding(&self, code: Code, cast: &Cast, message: String) -> Finding {
        Finding::new(code, self.source.lowered.range(ExprId(cast.site.node)), message)
            .related(cast.to.source, "this annotation asks for it")
    }

    fn verdict(&mut self, cast: &Cast) -> CastVerdict {
        let assumed = self.assumed(cast).map(|verdict| verdict.map(|()| Unproved::default()));
        let unproved = match assumed.unwrap_or_else(|| self.unproved_unless_plainly_wrong(cast)) {
            Ok(unproved) => unproved,
            Err(refutation) => {
                self.findings.push(*refutation);
                return CastVerdict { verdict: None, doubt: None };
            }
        };
        let mut blames = cast.consistency.blames;
        let parties = unproved.parties.parties().chain(unproved.blames.parties());
        parties.for_each(|party| blames.add(party));
        if blames.is_empty() {
            let is_safe = cast.consistency.changes_precision || unproved.changes_precision;
            let verdict = if is_safe { Verdict::Safe } else { Verdict::Proved };
            return CastVerdict { verdict: Some(verdict), doubt: None };
        }
        let mut finding = self.objection(cast, &unproved);
        if self.items.has_met_error().get() {
            // What is wrong may be the other definition, which has been reported.
            finding = finding.filter(Finding::is_error);
        }
        // A failed run does not keep a program from running, so its cast has to stay.
        let is_refuted =
            finding.as_ref().is_some_and(|it| it.is_error() && it.counterexample.is_none());
        self.findings.extend(finding);
        if is_refuted {
            return CastVerdict { verdict: None, doubt: None };
        }
        let doubt = if unproved.parties.is_empty() { None } else { Some(self.doubt(&unproved)) };
        CastVerdict { verdict: Some(Verdict::Checked(blames)), doubt: doubt.map(Arc::new) }
    }

    /// The dearest proof is one of a false claim, so a small witness is looked for before it.
    fn unproved_unless_plainly_wrong(&mut self, cast: &Cast) -> Result<Unproved, Box<Finding>> {
        let unproved = self.unproved_in(&cast.context, cast, Effort::Light);
        if unproved.parties.is_empty() {
            return Ok(unproved);
        }
        if !matches!(cast.written, Written::Forced | Written::Form)
            && !self.is_gradual(cast)
            && let Some(witness) =
                self.witness(cast, &unproved, self.reasoner.limits.quick_witness_steps)
            && !witness.is_gradual
        {
            return Err(self.refutation(Code::Refuted, cast, &unproved, witness, None).into());
        }
        Ok(self.unproved(cast))
    }

    /// The error or warning for a cast that can fail.
    fn objection(&mut self, cast: &Cast, unproved: &Unproved) -> Option<Finding> {
        if cast.written == Written::Form {
            return None;
        }
        if unproved.parties.is_empty() || cast.written == Written::Forced {
            return self.always_fails(cast);
        }
        self.look_for_failing_arguments(cast);
        let found = self
            .witness(cast, unproved, self.reasoner.limits.witness_steps)
            .map(|witness| (witness, None));
        let recorded = || self.recorded(cast).map(|(witness, id)| (witness, Some(id)));
        if let Some((witness, entry)) = found.or_else(recorded) {
            let code = if witness.is_gradual || self.is_gradual(cast) {
                Code::CanFail
            } else {
                Code::Refuted
            };
            return Some(self.refutation(code, cast, unproved, witness, entry));
        }
        self.always_fails(cast).or_else(|| self.weak_signature(cast, unproved))
    }

    /// Whether a more precise annotation could make the check hold.
    fn is_gradual(&mut self, cast: &Cast) -> bool {
        if self.follows_cast_to_unknown(cast) {
            return true;
        }
        let reasoner = &mut self.reasoner;
        let context = &cast.context;
        reasoner.is_gradual(context, &cast.from)
            || reasoner.has_imprecise_part(context, &cast.to.ty)
            || context.facts().any(|fact| match fact {
                Fact::Parameter(var) => {
                    reasoner.is_gradual(context, &reasoner.vars[*var].ty.clone())
                }
                Fact::Within(_, ty) => reasoner.is_gradual(context, ty),
                _ => false,
            })
    }

    /// A more precise type than `?` in a `cast` on the way might have stopped the witness.
    fn follows_cast_to_unknown(&self, cast: &Cast) -> bool {
        let casts = self.checked.casts.iter();
        let to_unknown = casts.filter(|it| it.written == Written::Forced && it.to.ty.is_unknown());
        let sites: FxHashSet<Site> = to_unknown.map(|it| it.site).collect();
        if sites.is_empty() || cast.context.is_empty() {
            return false;
        }
        let earlier = cast.context.facts().filter_map(|fact| match fact {
            Fact::Defined(var) => self.reasoner.vars.value(*var),
            Fact::Evaluated(term) | Fact::Condition(term, _) | Fact::Missed(term) => Some(term),
            _ => None,
        });
        let mut found = false;
        for term in earlier.chain([&cast.value]) {
            term.walk(&mut |part| {
                found |= matches!(part.node(), Node::Cast { site, .. } if sites.contains(site));
                !found
            });
        }
        found
    }
}
