//! Type safety, the blame theorem, and how the ways of running a program relate.

use seam_analysis::Code;
use seam_core::{
    Base, Binder, Builtin, ErrorKind, Node, Pattern, Prim, Rewrite, Site, Term, Var, Verdict,
};
use seam_runtime::Strategy;

use super::generate::Style;
use super::hybrid::audit_changes_nothing;
use super::search::{Property, Trial, fault};
use super::subject::{BOTH_SEMANTICS, Outcome, Runnable, Runs, Subject, terms};

/// A claim about any program that checks.
pub(super) type Theorem = fn(&Runs) -> Trial;

pub(super) const THEOREMS: [(&str, Theorem); 7] = [
    ("no error terms", no_error_terms),
    ("never stuck", never_stuck),
    ("the machine agrees with the stepper", machine_agrees_with_stepper),
    ("only listed parties are blamed", cleared_is_not_blamed),
    ("eager implies lazy", eager_implies_lazy),
    ("doomed casts fail", doomed_casts_fail),
    ("audit changes nothing", audit_changes_nothing),
];

fn for_checked_programs(programs: u64, share: f64, theorem: Theorem) {
    Property { style: Style::mixed(), programs, share }.holds(|text, _| {
        let subject = Subject::new(text);
        subject.runnable().map_or(Ok(false), |runnable| theorem(&Runs::new(&subject, runnable)))
    });
}

#[test]
fn a_checked_program_holds_no_error_term() {
    for_checked_programs(20, 0.5, no_error_terms);
}

#[test]
fn a_checked_program_never_gets_stuck() {
    for_checked_programs(30, 0.5, never_stuck);
}

#[test]
fn the_machine_and_the_stepper_agree() {
    for_checked_programs(30, 0.25, machine_agrees_with_stepper);
}

#[test]
fn a_party_that_is_cleared_is_never_blamed() {
    for_checked_programs(30, 0.25, cleared_is_not_blamed);
}

#[test]
fn what_eager_runs_to_a_value_lazy_runs_to_the_same() {
    for_checked_programs(30, 0.3, eager_implies_lazy);
}

#[test]
fn a_cast_that_always_fails_fails_whenever_it_is_reached() {
    for_checked_programs(40, 0.1, doomed_casts_fail);
}

fn no_error_terms(runs: &Runs) -> Trial {
    match terms(&runs.runnable.program).find(|term| term.has_error()) {
        Some(term) => fault("an error term without a diagnostic", term),
        None => Ok(true),
    }
}

fn never_stuck(Runs { runnable, lazy, eager, .. }: &Runs) -> Trial {
    let by_name = runnable.that_end(lazy).step(Strategy::ByName);
    for (way, outcomes) in [("lazily", lazy), ("eagerly", eager), ("by name", &by_name)] {
        if let Some(stuck) = outcomes.iter().find(|it| it.kind() == Some(ErrorKind::Stuck)) {
            return fault(format!("stuck when run {way}"), stuck);
        }
    }
    Ok(!runnable.expressions.is_empty())
}

fn machine_agrees_with_stepper(runs: &Runs) -> Trial {
    let Runs { subject, runnable, .. } = runs;
    let mut has_blame = false;
    let strategies = [Strategy::Lazy, Strategy::Eager];
    for ((semantics, outcomes), strategy) in runs.both().into_iter().zip(strategies) {
        let stepped = runnable.that_end(outcomes).step(strategy);
        for (machine, stepper) in outcomes.iter().filter(|it| !it.is_cut_short()).zip(stepped) {
            let agree = machine.is_like(&stepper) && machine.blamed() == stepper.blamed();
            if !agree && !stepper.is_cut_short() {
                let (machine, stepper) = (subject.explain(machine), subject.explain(&stepper));
                let detail = format!("the machine {machine}\n--- the stepper {stepper}");
                return fault(
                    format!("the machine and the stepper differ under {semantics:?}"),
                    detail,
                );
            }
            has_blame |= machine.blamed().is_some();
        }
    }
    Ok(has_blame)
}

/// The type patterns that guard a function.
fn guarding_patterns(runnable: &Runnable) -> Vec<Site> {
    let (program, mut sites) = (&runnable.program, Vec::new());
    let mut note = |pattern: &Pattern| match pattern {
        Pattern::Test { to, site, inner, .. } if matches!(**inner, Pattern::Bind(..)) => {
            let (mut pending, mut seen) = (vec![to], Vec::new());
            while let Some(ty) = pending.pop() {
                ty.walk(&mut |part| {
                    match part.node() {
                        Node::Arrow { .. } | Node::Var(_) => sites.push(*site),
                        Node::Global(name) | Node::Data { data: name, .. }
                            if !seen.contains(name) =>
                        {
                            seen.push(*name);
                            let ctors =
                                program.data.get(name).into_iter().flat_map(|data| &data.ctors);
                            let fields = ctors.flat_map(|ctor| &ctor.erased).map(|field| &field.ty);
                            let alias = program
                                .definitions
                                .get(name)
                                .filter(|it| it.ty.is_base(Base::Type));
                            pending.extend(fields.chain(alias.map(|alias| &alias.body)));
                        }
                        Node::Refine { binder, .. } => pending.push(&binder.ty),
                        _ => {}
                    }
                    !matches!(part.node(), Node::Refine { .. })
                });
            }
        }
        _ => {}
    };
    for definition in program.definitions.values() {
        definition.body.walk(&mut |part| {
            if let Node::Match { arms, .. } = part.node() {
                arms.iter().for_each(|arm| arm.pattern.walk(&mut note));
            }
            true
        });
    }
    sites
}

fn cleared_is_not_blamed(runs: &Runs) -> Trial {
    let analysis = &runs.subject.analysis;
    let mut has_blame = false;
    for (semantics, outcomes) in runs.both() {
        for outcome in outcomes {
            let Some((party, site)) = outcome.blamed() else { continue };
            let nearby = analysis.locate(site).map(|it| analysis.casts(it.file, Some(it.range)));
            let listed = nearby.into_iter().flatten().find(|cast| cast.site == site);
            let verdict = listed.map(|cast| cast.verdict);
            if !matches!(verdict, Some(Verdict::Checked(blames)) if blames.includes(party)) {
                let kind = if verdict.is_some() { "a cleared party" } else { "an unlisted cast" };
                let detail = format!("{}; the cast is {verdict:?}", runs.subject.explain(outcome));
                return fault(format!("{kind} is blamed under {semantics:?}"), detail);
            }
            has_blame = true;
        }
    }
    Ok(has_blame)
}

fn eager_implies_lazy(Runs { subject, runnable, .. }: &Runs) -> Trial {
    // A pattern matches if its cast passes, and on a function only the eager cast can fail.
    if !guarding_patterns(runnable).is_empty() {
        return Ok(false);
    }
    // A constant prints when it is first needed, and eager casts need more of their types.
    let mut quiet = Runnable::new(runnable.program.clone());
    for definition in quiet.program.definitions.values_mut().filter(|it| !it.is_expression) {
        definition.body = definition.body.again();
    }
    let [lazy, eager] = BOTH_SEMANTICS.map(|semantics| quiet.run(semantics));
    for (eager, lazy) in eager.iter().zip(&lazy).filter(|(eager, _)| eager.is_value()) {
        if !lazy.is_like(eager) {
            let detail = format!("eager {eager}; lazy {}", subject.explain(lazy));
            return fault("lazy differs from eager", detail);
        }
    }
    Ok(eager.iter().any(Outcome::is_value) && !subject.casts().is_empty())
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

fn doomed_casts_fail(Runs { subject, runnable, .. }: &Runs) -> Trial {
    let mut doomed = Vec::new();
    for (place, warning) in subject.located_diagnostics() {
        if warning.code == Code::AlwaysFails {
            let casts = subject.analysis.casts(place.file, Some(place.range));
            doomed.extend(casts.iter().rfind(|it| it.range == place.range).map(|it| it.site));
        }
    }
    if doomed.is_empty() {
        return Ok(false);
    }
    let mut runnable = Runnable::new(runnable.program.clone());
    for definition in runnable.program.definitions.values_mut() {
        definition.body = Tripwires(&doomed).term(&definition.body);
    }
    let outcomes = BOTH_SEMANTICS.map(|semantics| runnable.run(semantics));
    let mut outcomes = outcomes.iter().flatten();
    let survived = |it: &&Outcome| {
        it.error
            .as_ref()
            .is_some_and(|it| it.kind == ErrorKind::Panic && it.message.contains(SURVIVED))
    };
    if let Some(outcome) = outcomes.clone().find(survived) {
        return fault("a false warning", outcome);
    }
    Ok(outcomes.any(|it| it.blamed().is_some_and(|(_, site)| doomed.contains(&site))))
}
