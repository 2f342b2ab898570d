//! A proved check never fails, and a refutation is never a false alarm.

use seam_core::Verdict;

use super::generate::Style;
use super::search::{Property, Trial, fault};
use super::subject::{Runs, Subject};
use super::witness::witnesses_fail;

fn refined() -> Style {
    Style { refined: 1.0, careless: 0.4, ..Style::mixed() }
}

#[test]
fn no_proved_check_fails_under_audit() {
    Property { style: refined(), programs: 40, share: 0.5 }.holds(|text, _| {
        let subject = Subject::new(text);
        let Some(runnable) = subject.despite_refutations() else { return Ok(false) };
        audit_changes_nothing(&Runs::new(&subject, runnable))
    });
}

/// Not the output or its order either, though programs print in predicates, constants and arguments.
pub(super) fn audit_changes_nothing(runs: &Runs) -> Trial {
    let Runs { subject, runnable, .. } = runs;
    for (semantics, outcomes) in runs.both() {
        let audited = runnable.that_end(outcomes).audit(semantics);
        for (plain, audited) in outcomes.iter().filter(|it| !it.is_cut_short()).zip(audited) {
            if !plain.is_like(&audited) || plain.blamed() != audited.blamed() {
                let change = if plain.kind() == audited.kind() { "output" } else { "ending" };
                let (plain, audited) = (subject.explain(plain), subject.explain(&audited));
                let detail = format!("it {plain}\n--- under audit it {audited}");
                return fault(format!("audit changes the {change} under {semantics:?}"), detail);
            }
        }
    }
    Ok(subject.casts().iter().any(|cast| cast.verdict == Verdict::Proved))
}

#[test]
fn each_witness_fails_when_it_is_run() {
    let property = Property { style: refined(), programs: 40, share: 0.15 };
    property.holds(|text, _| witnesses_fail(Subject::new(text), text, &Subject::new));
}
