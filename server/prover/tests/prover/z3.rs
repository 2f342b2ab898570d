//! Compares verdicts and models with Z3's on random formulas.

use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};
use std::{env, thread};

use seam_prover::{Outcome, Sort};

use crate::FUEL;
use crate::generate::{FAMILIES, Family, formulas};
use crate::script::{CONSTRUCTORS, FUNCTIONS, Script, VARIABLES};

/// How many questions one Z3 process gets.
const BATCH: usize = 300;
/// Z3's own fuel for one question.
const RESOURCE_LIMIT: u32 = 300_000;

struct Question {
    seed: u64,
    assertions: String,
    expected: &'static str,
}

#[derive(Debug, Default)]
struct Tally {
    sat: u64,
    unsat: u64,
    unknown: u64,
    unknown_to_z3: u64,
}

#[test]
fn verdicts_and_models_agree_with_z3() {
    if Command::new("z3").arg("--version").output().is_err_and(|e| e.kind() == ErrorKind::NotFound)
    {
        assert!(env::var_os("CI").is_none(), "CI must install z3");
        // The test harness would hide `eprintln!`.
        std::io::stderr().write_all(b"skipped the comparison: z3 is not installed\n").unwrap();
        return;
    }
    let count = env::var("SEAM_Z3_FORMULAS")
        .map_or(600, |text| text.parse().expect("SEAM_Z3_FORMULAS must be a whole number"));
    for (first, family) in (0..).zip(FAMILIES) {
        let seeds: Vec<u64> = (first..count).step_by(FAMILIES.len()).collect();
        let mut tally = Tally::default();
        seeds.chunks(BATCH).for_each(|batch| compare(family, batch, &mut tally));
        println!("{family:?}: {tally:?}");
        let tolerated = seeds.len() as u64 / if family == Family::Products { 20 } else { 100 };
        assert!(tally.unknown <= tolerated, "too many are undecided");
        assert!(tally.unknown_to_z3 <= seeds.len() as u64 / 20, "too many are unconfirmed");
    }
}

fn compare(family: Family, seeds: &[u64], tally: &mut Tally) {
    let questions: Vec<_> = seeds.iter().filter_map(|&seed| question(family, seed)).collect();
    tally.unknown += (seeds.len() - questions.len()) as u64;
    let answers = ask_z3(&questions);
    assert_eq!(answers.lines().count(), questions.len(), "z3 said:\n{answers}");
    for (Question { seed, assertions, expected }, answer) in questions.iter().zip(answers.lines()) {
        match answer {
            "unknown" => tally.unknown_to_z3 += 1,
            _ if answer != *expected => panic!("seed {seed}: z3 says {answer} of\n{assertions}"),
            "sat" => tally.sat += 1,
            _ => tally.unsat += 1,
        }
    }
}

/// What Z3 must confirm. With a model, it is that the formulas hold at the model's values.
fn question(family: Family, seed: u64) -> Option<Question> {
    let mut assertions = formulas(family, seed);
    let mut script = Script::new(&assertions);
    let expected = match script.solve(FUEL) {
        Outcome::Unknown(_) => return None,
        Outcome::Unsat => "unsat",
        Outcome::Sat(model) => {
            for (text, &e) in &script.choices {
                let value = script.show(&model.value(&script.problem, e));
                assertions += &format!("\n(= {text} {value})");
            }
            "sat"
        }
    };
    Some(Question { seed, assertions, expected })
}

fn ask_z3(questions: &[Question]) -> String {
    let mut input = declarations();
    for Question { assertions, .. } in questions {
        input += &format!("(push) (assert (and {assertions}))\n");
        input += &format!("(set-option :rlimit {RESOURCE_LIMIT}) (check-sat)\n");
        input += "(set-option :rlimit 0) (pop)\n";
    }
    let mut z3 = Command::new("z3");
    let mut z3 = z3.arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut pipe = z3.stdin.take().unwrap();
    let writer = thread::spawn(move || pipe.write_all(input.as_bytes()));
    let output = z3.wait_with_output().unwrap();
    writer.join().unwrap().unwrap();
    String::from_utf8(output.stdout).unwrap()
}

/// The vocabulary. One more constructor, which no formula names, keeps `Data` open.
fn declarations() -> String {
    let mut text = "(declare-datatypes () ((Data (opaque (identity Int))".to_owned();
    for (name, fields) in CONSTRUCTORS {
        let fields: Vec<_> = fields.iter().map(|(l, sort)| format!("({l} {sort:?})")).collect();
        text += &format!(" ({name} {})", fields.join(" "));
    }
    text += ")))\n";
    let mut declare = |name: &str, args: &[Sort], result: Sort| {
        let args: Vec<_> = args.iter().map(|sort| format!("{sort:?}")).collect();
        text += &format!("(declare-fun {name} ({}) {result:?})\n", args.join(" "));
    };
    for (sort, names) in VARIABLES {
        names.iter().for_each(|name| declare(name, &[], sort));
    }
    FUNCTIONS.into_iter().for_each(|(name, args, result)| declare(name, args, result));
    for (name, operation) in [("quotient", "div"), ("remainder", "mod")] {
        text += &format!(
            "(declare-fun {name}0 (Int) Int)
             (define-fun {name} ((m Int) (n Int)) Int (ite (= n 0) ({name}0 m) ({operation} m n)))\n"
        );
    }
    text
}
