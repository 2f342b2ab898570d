//! Every theorem that needs only one check of a program, on many programs at once.

use std::collections::BTreeMap;
use std::sync::Mutex;

use rayon::prelude::*;

use super::blame::THEOREMS;
use super::generate::{self, Style};
use super::hybrid::audit_changes_nothing;
use super::search::{Choices, Fault, caught, setting, try_on};
use super::subject::{Runs, Subject};
use super::witness::{Check, witnesses_fail};

const PROGRAMS: u64 = 150;

/// The number of programs between two lines of progress.
const STRIDE: u64 = 1_000;

/// Shrinking is slow, so it is done for only this many programs with each kind of fault.
const SHRUNK_PER_KIND: usize = 2;

const CHECKS: &str = "the program checks";
const WITNESSES: &str = "witnesses fail";

/// The names of the theorems that the program put to the test.
pub(super) fn apply_theorems(
    subject: Subject,
    text: &str,
    check: Check,
) -> Result<Vec<&'static str>, Fault> {
    let mut exercised = Vec::new();
    if let Some(runnable) = subject.despite_refutations() {
        let runs = Runs::new(&subject, runnable);
        if subject.checks() {
            exercised.push(CHECKS);
            for (name, theorem) in THEOREMS {
                if theorem(&runs)? {
                    exercised.push(name);
                }
            }
        } else {
            audit_changes_nothing(&runs)?;
        }
    }
    if witnesses_fail(subject, text, check)? {
        exercised.push(WITNESSES);
    }
    Ok(exercised)
}

#[derive(Default)]
struct Tally {
    programs: u64,
    /// For each theorem, how many programs put it to the test.
    exercised: BTreeMap<&'static str, u64>,
    /// For each kind of fault, the seeds that show it.
    failed: BTreeMap<String, Vec<u64>>,
}

impl Tally {
    fn add(&mut self, seed: u64, result: Result<Vec<&'static str>, Fault>) {
        match result {
            Ok(names) => names.iter().for_each(|it| *self.exercised.entry(it).or_default() += 1),
            Err(fault) => {
                println!("seed {seed}: {fault}");
                self.failed.entry(fault.kind).or_default().push(seed);
            }
        }
        self.programs += 1;
        if self.programs.is_multiple_of(STRIDE) {
            let failed: usize = self.failed.values().map(Vec::len).sum();
            println!("{} programs, {failed} failed", self.programs);
        }
    }

    fn count(&self, name: &str) -> u64 {
        self.exercised.get(name).copied().unwrap_or(0)
    }
}

#[test]
fn all_theorems() {
    let first = setting("SEAM_SEED").unwrap_or(0);
    let programs = setting("SEAM_PROGRAMS").unwrap_or(PROGRAMS);
    let program = |seed| generate::program(seed, Style::mixed());
    let apply = |text: &str| apply_theorems(Subject::new(text), text, &Subject::new);
    let tally = Mutex::new(Tally::default());
    (first..first + programs).into_par_iter().for_each(|seed| {
        let result = caught(|| apply(&program(seed)));
        tally.lock().unwrap().add(seed, result);
    });
    let mut tally = tally.into_inner().unwrap();
    println!("of {programs} programs, these put each claim to the test and passed:");
    for (name, count) in &tally.exercised {
        println!("{count:>8}  {name}");
    }

    let mut to_shrink = Vec::new();
    for (kind, seeds) in &mut tally.failed {
        seeds.sort_unstable();
        println!("{:>8}  failed: {kind}", seeds.len());
        to_shrink.extend(seeds.iter().copied().take(SHRUNK_PER_KIND));
    }
    let report = |seed| {
        let trial = |text: &str, _: &mut Choices| apply(text).map(|_| true);
        let passed = || format!("--- seed {seed} fails only after certain other programs\n");
        try_on(&program(seed), seed, &trial).err().unwrap_or_else(passed)
    };
    let reports: Vec<_> = to_shrink.into_par_iter().map(report).collect();
    assert!(reports.is_empty(), "\n{}", reports.join("\n"));

    if programs >= PROGRAMS {
        assert!(2 * tally.count(CHECKS) > programs, "most programs should check");
        for name in THEOREMS.map(|(name, _)| name).into_iter().chain([WITNESSES]) {
            assert!(20 * tally.count(name) >= programs, "too few programs test that {name}");
        }
    }
}
