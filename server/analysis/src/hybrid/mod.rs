//! The verdict on each cast: prove it, refute it with a witness, or leave it to run.

mod assumed;
mod computation;
mod demands;
mod doomed;
mod explain;
mod gaps;
mod induction;
mod parametric;
mod recorded;
mod running;
mod search;
mod values;
mod weak;
mod witness;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use seam_core::{Blames, Node, Site, Verdict};

use self::demands::Unproved;
pub use self::explain::Doubt;
pub(crate) use self::recorded::counterexample;
pub use self::recorded::{Binding, Counterexample, Failure, Recording};
use crate::Code;
use crate::check::{Cast, Checked, Written};
use crate::context::Fact;
use crate::db::{Db, Item};
use crate::diagnostic::Finding;
use crate::globals::{Globals, checked};
use crate::hir::{ExprId, Lowered};
use crate::lower::lower;
use crate::prove::{Effort, Hints};
use crate::sage_scope::assumptions;
use crate::types::Reasoner;

#[derive(Default)]
pub(crate) struct Judged {
    /// One for each of the item's casts.
    pub(crate) casts: Vec<Judgement>,
    pub(crate) findings: Vec<Finding>,
}

pub(crate) struct Judgement {
    /// Absent if the cast is refuted, other than by a failed run.
    pub(crate) verdict: Option<Verdict>,
    pub(crate) doubt: Option<Arc<Doubt>>,
}

struct Judge<'db> {
    types: Reasoner<'db>,
    item: Item,
    checked: &'db Checked,
    lowered: &'db Lowered,
    /// Sage's `assume` and `assumenot` items above this one.
    assumptions: &'db [Item],
    findings: Vec<Finding>,
    /// The prover's guess, once a witness has needed it.
    failing_arguments: Option<Hints>,
}

#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn judged(db: &dyn Db, item: Item) -> Judged {
    let checked = checked(db, item);
    if checked.casts.is_empty() && checked.gaps.is_empty() {
        return Judged::default();
    }
    let mut judge = Judge::new(db, item, 0);
    let casts = checked.casts.iter().map(|cast| judge.apart(|judge| judge.cast(cast))).collect();
    checked.gaps.iter().for_each(|gap| judge.apart(|judge| judge.gap(gap)));
    Judged { casts, findings: judge.findings }
}

/// The casts that give back every value unchanged, and the matches that never miss.
#[salsa::tracked(returns(ref))]
pub(crate) fn proved(db: &dyn Db, item: Item, depth: u8) -> FxHashSet<Site> {
    let (checked, mut judge) = (checked(db, item), Judge::new(db, item, depth));
    let mut sites = FxHashSet::default();
    for cast in &checked.casts {
        let fit = cast.fit;
        if !fit.blames.is_empty() || fit.adds_precision || (fit.changes_precision && fit.converts) {
            continue;
        }
        let Unproved { parties, uncovered, .. } = judge.apart(|judge| judge.unproved(cast));
        let converts = uncovered.changes_precision && fit.converts;
        if parties.is_empty() && uncovered.blames.is_empty() && !converts {
            sites.insert(cast.site);
        }
    }
    let closed = checked.gaps.iter().filter(|gap| judge.apart(|judge| judge.is_closed(gap)));
    sites.extend(closed.map(|gap| gap.site));
    sites
}

impl<'db> Judge<'db> {
    fn new(db: &'db dyn Db, item: Item, depth: u8) -> Self {
        let globals = Globals::for_proving(db, item.home(db).module, depth);
        Judge::of(globals, item, checked(db, item))
    }

    fn of(globals: Globals<'db>, item: Item, checked: &'db Checked) -> Self {
        let db = globals.db;
        let types = Reasoner::new(globals, checked.vars.clone());
        let assumptions = if item.is_sage(db) { assumptions(db, item) } else { &[] };
        Judge {
            types,
            item,
            checked,
            lowered: lower(db, item),
            assumptions,
            findings: Vec::new(),
            failing_arguments: None,
        }
    }

    fn is_sage(&self) -> bool {
        self.item.is_sage(self.types.globals.db)
    }

    /// Drops the variables that one question adds, so that it has no bearing on the next.
    fn apart<T>(&mut self, question: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.types.vars.count();
        self.types.renew_allowance();
        self.types.globals.has_met_error.set(false);
        let answer = question(self);
        self.types.vars.truncate(count);
        self.types.decisions.clear();
        answer
    }

    fn finding(&self, code: Code, cast: &Cast, message: String) -> Finding {
        Finding::new(code, self.lowered.range(ExprId(cast.site.node)), message)
            .related(cast.to.source, "this annotation asks for it")
    }

    fn cast(&mut self, cast: &Cast) -> Judgement {
        let assumed = self.assumed(cast).map(|verdict| verdict.map(|()| Unproved::default()));
        let unproved = match assumed.unwrap_or_else(|| self.unproved_unless_plainly_wrong(cast)) {
            Ok(unproved) => unproved,
            Err(refutation) => {
                self.findings.push(*refutation);
                return Judgement { verdict: None, doubt: None };
            }
        };
        let mut blames: Blames = cast.fit.blames;
        let parties = unproved.parties.parties().chain(unproved.uncovered.blames.parties());
        parties.for_each(|party| blames.add(party));
        if blames.is_empty() {
            let is_safe = cast.fit.changes_precision || unproved.uncovered.changes_precision;
            let verdict = if is_safe { Verdict::Safe } else { Verdict::Proved };
            return Judgement { verdict: Some(verdict), doubt: None };
        }
        let mut finding = self.objection(cast, &unproved);
        if self.types.globals.has_met_error.get() {
            // What is wrong may be the other definition, which has been reported.
            finding = finding.filter(Finding::is_error);
        }
        // A failed run does not keep a program from running, so its cast has to stay.
        let is_refuted =
            finding.as_ref().is_some_and(|it| it.is_error() && it.counterexample.is_none());
        self.findings.extend(finding);
        let is_doubted = !is_refuted && !unproved.parties.is_empty();
        Judgement {
            verdict: (!is_refuted).then_some(Verdict::Checked(blames)),
            doubt: is_doubted.then(|| Arc::new(self.doubt(&unproved))),
        }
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
                self.witness(cast, &unproved, self.types.limits.quick_witness_steps)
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
            return self.doomed(cast);
        }
        self.look_for_failing_arguments(cast);
        let found = self
            .witness(cast, unproved, self.types.limits.witness_steps)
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
        self.doomed(cast).or_else(|| self.weak_signature(cast, unproved))
    }

    /// Whether a more precise annotation could make the check hold.
    fn is_gradual(&mut self, cast: &Cast) -> bool {
        let (types, context) = (&mut self.types, &cast.context);
        // A more precise `cast` on the way might have stopped the witness.
        let casts = self.checked.casts.iter();
        let loose = casts.filter(|it| it.written == Written::Forced && it.to.ty.is_unknown());
        let loose: FxHashSet<Site> = loose.map(|it| it.site).collect();
        let mut follows_loose_cast = false;
        for fact in context.facts().filter(|_| !loose.is_empty()) {
            let term = match fact {
                Fact::Defined(var) => types.vars.value(*var),
                Fact::Evaluated(term) | Fact::Condition(term, _) | Fact::Missed(term) => Some(term),
                _ => None,
            };
            term.into_iter().chain([&cast.value]).for_each(|term| {
                term.walk(&mut |part| {
                    follows_loose_cast |=
                        matches!(part.node(), Node::Cast { site, .. } if loose.contains(site));
                    !follows_loose_cast
                });
            });
        }
        follows_loose_cast
            || types.is_gradual(context, &cast.from)
            || types.is_loosened(context, &cast.to.ty)
            || context.facts().any(|fact| match fact {
                Fact::Parameter(var) => types.is_gradual(context, &types.vars[*var].ty.clone()),
                Fact::Within(_, ty) => types.is_gradual(context, ty),
                _ => false,
            })
    }
}
