//! The stepper: its rules, and that it agrees with the machine.

use std::fs;

use rayon::prelude::*;
use seam_analysis::Host;
use seam_core::ErrorKind;
use seam_runtime::{Limits, Options, RunError, Sandbox, Semantics, Strategy};

use super::{Checked, NoFiles};
use crate::support::repository;

fn rules(text: &str, strategy: Strategy) -> (String, String) {
    let mut rules = Vec::new();
    let mut world = Sandbox::default();
    let note = &mut |step: seam_runtime::Step| rules.push(step.rule);
    let _ = seam_runtime::step(&Checked::new(text).program, strategy, 100, &mut world, note);
    (rules.join(" "), world.output)
}

#[test]
fn each_strategy_has_its_own_rules() {
    let wrong = "((fn (x: Int) => x) : ? : Bool -> Bool) true";
    assert_eq!(rules(wrong, Strategy::Lazy).0, "ground unbox call-cast call-cast conflict");
    assert_eq!(rules(wrong, Strategy::Eager).0, "ground meet unbox no-meet");
    let twice = "(fn (a: Int) (b: Int) => a + a) (print 1; 2) (print 3; 4)";
    assert_eq!(rules(twice, Strategy::Lazy).1, "1\n3\n4\n");
    assert_eq!(rules(twice, Strategy::ByName).1, "1\n1\n4\n");
}

#[test]
fn call_by_name_takes_what_it_needs_of_an_endless_list() {
    let text = "let from (n: Int) : List Int = n :: from (n + 1)
match (from 1 : ?) with | _ :: second :: _ => second | _ => 0 end";
    assert_eq!(rules(text, Strategy::ByName).1, "2\n");
}

#[test]
fn call_by_name_reports_the_error_of_a_value_that_a_proof_rested_on() {
    let text = "let f (k: Int) = let checked = cast NonZero k in print 1; 10 / k\nf 0";
    let mut world = Sandbox::default();
    let outcome =
        seam_runtime::reduce(&Checked::new(text).program, Strategy::ByName, 100, &mut world);
    assert_eq!(outcome.unwrap_err().kind, ErrorKind::Blame);
    assert_eq!(world.output, "1\n");
}

#[test]
fn it_agrees_with_the_machine_on_the_cases() {
    let pages = fs::read_dir(repository().join("tests/cases")).unwrap();
    let pages: Vec<_> =
        pages.filter_map(|page| fs::read_to_string(page.unwrap().path()).ok()).collect();
    let blocks = pages.iter().flat_map(|page| page.split("```seam\n").skip(1));
    let programs: Vec<_> = blocks.filter_map(|block| block.split("```").next()).collect();
    let compared = programs.par_iter().filter(|text| agree(text)).count();
    assert!(compared > 100, "only {compared} programs were compared");
}

/// False if the program has static errors or runs too long.
fn agree(text: &str) -> bool {
    let Ok(checked) = Checked::within(&mut Host::new(NoFiles), text) else { return false };
    let summary = |ending: Result<(), RunError>| {
        ending.map_err(|error| (error.kind, error.blame.map(|blame| (blame.party, blame.site))))
    };
    [(Semantics::Lazy, Strategy::Lazy), (Semantics::Eager, Strategy::Eager)].into_iter().all(
        |(semantics, strategy)| {
            let limits = Limits { calls: 5_000, ..Limits::default() };
            let (output, ending) = checked.run(Options { semantics, audit: false, limits });
            if ending.as_ref().is_err_and(|error| error.kind == ErrorKind::Limit) {
                return false;
            }
            let mut world = Sandbox::default();
            let stepped = seam_runtime::reduce(&checked.program, strategy, 1_000_000, &mut world);
            assert_eq!(
                (world.output, summary(stepped)),
                (output, summary(ending)),
                "{strategy:?}:\n{text}"
            );
            true
        },
    )
}
