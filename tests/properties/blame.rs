//! Type safety, the blame theorem, and how the ways of running a program relate.

use seam_analysis::Code;
use seam_core::{Binder, Builtin, ErrorKind, Node, Prim, Rewrite, Site, Term, Var, Verdict};
use seam_runtime::{Semantics, Strategy};

use super::generate::Style;
use super::search::{Property, Trial, fault};
use super::subject::{BOTH_SEMANTICS, Outcome, Runnable, Subject};

fn for_checked_programs(programs: u64, share: f64, trial: impl Fn(&Subject, Runnable) -> Trial) {
    Property { style: Style::default(), programs, share }.holds(|text, _| {
        let subject = Subject::new(text);
        subject.runnable().map_or(Ok(false), |runnable| trial(&subject, runnable))
    });
}

pub(super) fn never_stuck(runnable: &Runnable) -> Trial {
    for semantics in BOTH_SEMANTICS {
        let outcomes = runnable.run(semantics);
        if let Some(stuck) = outcomes.iter().find(|it| it.kind() == Some(ErrorKind::Stuck)) {
            return fault("stuck", format!("{semantics:?}: {stuck}"));
        }
    }
    Ok(!runnable.expressions.is_empty())
}

#[test]
fn a_checked_program_never_gets_stuck() {
    for_checked_programs(60, 0.6, |_, mut runnable| {
        never_stuck(&runnable)?;
        // By name, an endless loop builds ever larger terms.
        let mut outcomes = runnable.run(Semantics::Lazy).into_iter();
        runnable.expressions.retain(|_| outcomes.next().is_some_and(|it| it.is_value()));
        let outcomes = runnable.step(Strategy::ByName);
        match outcomes.iter().find(|it| it.kind() == Some(ErrorKind::Stuck)) {
            Some(stuck) => fault("stuck by name", stuck),
            None => Ok(true),
        }
    });
}

#[test]
fn the_machine_and_the_stepper_agree() {
    for_checked_programs(80, 0.25, |subject, runnable| {
        let mut has_blame = false;
        for (semantics, strategy) in
            BOTH_SEMANTICS.into_iter().zip([Strategy::Lazy, Strategy::Eager])
        {
            let (mut ending, mut outcomes) =
                (Runnable::new(runnable.program.clone()), runnable.run(semantics));
            let mut ends = outcomes.iter().map(|outcome| !outcome.is_cut_short());
            ending.expressions.retain(|_| ends.next() == Some(true));
            outcomes.retain(|outcome| !outcome.is_cut_short());
            for (machine, stepper) in outcomes.iter().zip(ending.step(strategy)) {
                let agree = machine.is_like(&stepper) && machine.blamed() == stepper.blamed();
                if !agree && !stepper.is_cut_short() {
                    let (machine, stepper) = (subject.explain(machine), subject.explain(&stepper));
                    let detail = format!("the machine {machine}\n--- the stepper {stepper}");
                    return fault(format!("they differ under {semantics:?}"), detail);
                }
                has_blame |= machine.blamed().is_some();
            }
        }
        Ok(has_blame)
    });
}

#[test]
fn a_party_that_is_cleared_is_never_blamed() {
    for_checked_programs(100, 0.25, |subject, runnable| {
        let mut has_blame = false;
        for semantics in BOTH_SEMANTICS {
            for outcome in runnable.run(semantics) {
                let Some((party, site)) = outcome.blamed() else { continue };
                let verdict = runnable.program.casts.get(&site);
                if !matches!(verdict, Some(Verdict::Checked(blames)) if blames.includes(party)) {
                    let detail = format!("{}; the cast is {verdict:?}", subject.explain(&outcome));
                    return fault(format!("blamed under {semantics:?}"), detail);
                }
                has_blame = true;
            }
        }
        Ok(has_blame)
    });
}

#[test]
fn what_eager_runs_to_a_value_lazy_runs_to_the_same() {
    for_checked_programs(80, 0.5, |subject, runnable| {
        let (eager, lazy) = (runnable.run(Semantics::Eager), runnable.run(Semantics::Lazy));
        for (eager, lazy) in eager.iter().zip(&lazy).filter(|(eager, _)| eager.is_value()) {
            if !lazy.is_like(eager) {
                return fault(
                    "they differ",
                    format!("eager {eager}; lazy {}", subject.explain(lazy)),
                );
            }
        }
        Ok(eager.iter().any(Outcome::is_value) && !subject.casts().is_empty())
    });
}

const SURVIVED: &str = "the cast let its value through";

/// Makes a run panic as soon as one of these casts has succeeded.
struct Tripwires<'a>(&'a [Site]);

impl Rewrite for Tripwires<'_> {
    fn term(&mut self, term: &Term) -> Term {
        let value = Term::new(term.node().rewrite(self));
        match term.node() {
            Node::Cast { site, to, .. } if self.0.contains(site) => {
                let body = Term::prim(Prim::Builtin(Builtin::Panic), vec![Term::string(SURVIVED)]);
                let binder = Binder { var: Var::new(0, "_"), ty: to.clone() };
                Term::new(Node::Let { binder, value, body })
            }
            _ => value,
        }
    }
}

#[test]
fn a_cast_that_always_fails_fails_whenever_it_is_reached() {
    for_checked_programs(100, 0.1, |subject, mut runnable| {
        let casts = subject.casts();
        let warnings = subject.diagnostics.iter().filter(|it| it.code == Code::AlwaysFails);
        let doomed =
            warnings.filter_map(|warning| casts.iter().rfind(|it| it.range == warning.range));
        let doomed: Vec<_> = doomed.map(|cast| cast.site).collect();
        for definition in runnable.program.definitions.values_mut() {
            definition.body = Tripwires(&doomed).term(&definition.body);
        }
        let outcomes = BOTH_SEMANTICS.map(|semantics| runnable.run(semantics));
        let mut outcomes = outcomes.iter().flatten();
        let survived =
            |it: &&Outcome| it.error.as_ref().is_some_and(|it| it.message.contains(SURVIVED));
        if let Some(outcome) = outcomes.clone().find(survived) {
            return fault("a false warning", outcome);
        }
        Ok(outcomes.any(|it| it.blamed().is_some_and(|(_, site)| doomed.contains(&site))))
    });
}
