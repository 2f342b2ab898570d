//! A limit of the checker may cost an answer, but never makes one false.

use seam_analysis::{Code, Host};

use super::generate::Style;
use super::search::{Property, fault};
use super::subject::{Files, Subject};
use super::theorems::apply_theorems;

#[test]
fn the_theorems_hold_when_the_limits_are_tiny() {
    Property { style: Style::mixed(), programs: 60, share: 0.2 }.holds(|text, choices| {
        let seed = choices.rng.u64(..);
        let check =
            |text: &str| Subject::in_host(text, Host::with_small_limits(Files::default(), seed));
        let subject = check(text);
        // A case may be left out only if it is proved impossible, so "unknown" makes it missing.
        let is_due_to_limit = |code| matches!(code, Code::Limit | Code::MissingCases);
        if let Some(error) = subject.errors().find(|error| !is_due_to_limit(error.code))
            && Subject::new(text).checks()
        {
            let kind = format!("small limits give the error {}", error.code.name());
            return fault(kind, subject.describe(error));
        }
        Ok(!apply_theorems(subject, text, &check)?.is_empty())
    });
}
