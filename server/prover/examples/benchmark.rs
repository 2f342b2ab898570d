//! Times the prover on seeded random obligations, and prints a Markdown table.

#[path = "../tests/prover/generate.rs"]
mod generate;
#[expect(dead_code, reason = "only the tests look at models")]
#[path = "../tests/prover/script.rs"]
mod script;

use std::time::{Duration, Instant};

use generate::{FAMILIES, Family, formulas};
use script::Script;
use seam_prover::Outcome;

const OBLIGATIONS: u64 = 2_000;
const FUEL: u64 = 1_000_000;
/// Every run does the same work, so the fastest is the one that other processes disturbed least.
const RUNS: usize = 3;

struct Sample {
    is_decided: bool,
    fuel: u64,
    time: Duration,
}

fn main() {
    println!("| Family | Decided | Median | p99 | Median fuel | p99 fuel | Most fuel | A unit |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    let mut all = Vec::new();
    for family in FAMILIES {
        let samples: Vec<_> = (0..OBLIGATIONS).map(|seed| measure(family, seed)).collect();
        print_row(&format!("{family:?}"), &samples);
        all.extend(samples);
    }
    print_row("All", &all);
}

fn print_row(name: &str, samples: &[Sample]) {
    let decided = samples.iter().filter(|sample| sample.is_decided).count();
    let share = 100.0 * decided as f64 / samples.len() as f64;
    let milliseconds = |sample: &Sample| sample.time.as_secs_f64() * 1e3;
    let [time, high_time, _] = percentiles(samples.iter().map(milliseconds));
    let [fuel, high_fuel, most_fuel] = percentiles(samples.iter().map(|s| s.fuel as f64));
    let working = samples.iter().filter(|sample| sample.fuel > 0);
    let [unit, ..] = percentiles(working.map(|s| milliseconds(s) * 1e6 / s.fuel as f64));
    println!(
        "| {name} | {share:.2}% | {time:.3} ms | {high_time:.2} ms \
         | {fuel} | {high_fuel} | {most_fuel} | {unit:.0} ns |"
    );
}

fn measure(family: Family, seed: u64) -> Sample {
    let mut script = Script::new(&formulas(family, seed));
    let run = |_| {
        let (mut left, start) = (FUEL, Instant::now());
        let outcome = script.problem.solve(&script.assertions, &mut left);
        let is_decided = !matches!(outcome, Outcome::Unknown(_));
        Sample { is_decided, fuel: FUEL - left, time: start.elapsed() }
    };
    (0..RUNS).map(run).min_by_key(|sample| sample.time).expect("there is a run")
}

/// The 50th, the 99th and the 100th.
fn percentiles(values: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    [50, 99, 100].map(|percent| values[(values.len() - 1) * percent / 100])
}
