//! Mutated programs never make the checker panic or hang, and the theorems hold of those that check.
//!
//! `SEAM_FUZZ_SECONDS` makes it go on for that long.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{fs, thread};

use fastrand::Rng;
use seam_syntax::SyntaxNode;

use super::blame::THEOREMS;
use super::generate::{self, Style};
use super::hybrid::audit_changes_nothing;
use super::search::{Choices, Trial, setting, try_on};
use super::shrink::{is_expr, span, spliced, tree};
use super::subject::{Files, Runs, Subject};
use crate::markdown::case::cases;
use crate::support::repository;

const MUTANTS: u64 = 150;

/// Checking a small program takes milliseconds, so this only tells a hang from a busy machine.
const PATIENCE: Duration = Duration::from_secs(300);

const ATOMS: [&str; 24] = [
    "?",
    "?data",
    "?open",
    "Int",
    "Bool",
    "Type",
    "Nat",
    "0",
    "1",
    "(-1)",
    "true",
    "()",
    "[]",
    "None",
    "\"\"",
    "1.5",
    "fst",
    "map",
    "Some",
    "List",
    "(fn x => x)",
    "(fn x => x x)",
    "{a = 1}",
    "(panic \"\")",
];

/// `#` stands for the expression, and `@` for another one.
const WRAPPERS: [&str; 18] = [
    "(# : ?)",
    "(# : @)",
    "(# : ? : @)",
    "(cast @ #)",
    "(# @)",
    "(@ #)",
    "(#, @)",
    "[#, @]",
    "(# == @)",
    "(# -> @)",
    "#.a",
    "{v: # | @}",
    "{v: Int | #}",
    "((v: @) -> #)",
    "(fn v => #)",
    "(if @ then # else @)",
    "(let rec v = # in v)",
    "match # with | (v: @) => v | _ => @ end",
];

/// The programs of the Markdown cases, each with the files that it may import.
pub(super) fn written_programs() -> Vec<(String, Files)> {
    let folder = fs::read_dir(repository().join("tests/cases")).unwrap();
    let mut pages: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.sort();
    let cases = pages.iter().flat_map(|page| cases(&fs::read_to_string(page).unwrap()));
    let with_main = |files: Vec<(String, String)>| {
        let (_, main) = files.iter().find(|(name, _)| name == "main.seam")?;
        Some((main.clone(), Files(files)))
    };
    cases.filter_map(|case| with_main(case.files)).collect()
}

/// Changes one place, often by taking a piece from `donor` or from elsewhere in the text.
pub(super) fn mutate(text: &str, donor: &str, rng: &mut Rng) -> String {
    let nodes = |text: &str| tree(text).descendants().skip(1).collect::<Vec<_>>();
    let (own, foreign) = (nodes(text), nodes(if rng.u32(..3) == 0 { donor } else { text }));
    let like = |rng: &mut Rng, nodes: &[SyntaxNode], wanted: &dyn Fn(&SyntaxNode) -> bool| {
        rng.choice(nodes.iter().filter(|node| wanted(node)).collect::<Vec<_>>()).cloned()
    };
    let other = |rng: &mut Rng| match like(rng, &foreign, &is_expr).filter(|_| rng.bool()) {
        Some(expr) => format!("({expr})"),
        None => ATOMS[rng.usize(..ATOMS.len())].to_owned(),
    };
    let (Some(expr), Some(node)) = (like(rng, &own, &is_expr), like(rng, &own, &|_| true)) else {
        return donor.to_owned();
    };
    let is_item = |node: &SyntaxNode| node.ancestors().count() == 2;
    match rng.u32(..16) {
        0..3 => spliced(text, span(&expr), &other(rng)),
        3..7 => {
            let wrapper = WRAPPERS[rng.usize(..WRAPPERS.len())];
            let fill = |c| match c {
                '#' => format!("({expr})"),
                '@' => other(rng),
                _ => c.to_string(),
            };
            spliced(text, span(&expr), &wrapper.chars().map(fill).collect::<String>())
        }
        7..12 => {
            let twin = like(rng, &foreign, &|twin| twin.kind() == node.kind());
            spliced(text, span(&node), &twin.map(|twin| twin.to_string()).unwrap_or_default())
        }
        12 => spliced(text, span(&node), ""),
        13 => {
            let item = like(rng, &own, &is_item).unwrap_or(node);
            let rest = spliced(text, span(&item), "");
            if rng.bool() { format!("{item}\n{rest}") } else { rest }
        }
        14 => format!("{text}\n{}\n", like(rng, &foreign, &is_item).unwrap_or(node)),
        _ => {
            let start = text.floor_char_boundary(rng.usize(..=text.len()));
            let end = text.floor_char_boundary(start + rng.usize(..4));
            let typed = ["", " ", "\n", "(", ")", "|", ":", "\"", "/*", "x", "let ", "."];
            spliced(text, start..end, typed[rng.usize(..typed.len())])
        }
    }
}

fn survives(text: &str, files: &Files) -> Trial {
    let subject = Subject::among(text, files.clone());
    subject.casts().iter().for_each(|cast| _ = cast.types());
    subject.analysis.definitions(subject.file).iter().for_each(|it| _ = it.ty.to_string());
    let Some(runnable) = subject.despite_refutations() else { return Ok(false) };
    let runs = Runs::new(&subject, runnable);
    if !subject.checks() {
        return audit_changes_nothing(&runs).map(|_| false);
    }
    for (_, theorem) in THEOREMS {
        theorem(&runs)?;
    }
    Ok(true)
}

#[test]
fn the_checker_survives_mutated_programs() {
    let (written, first) = (written_programs(), setting("SEAM_SEED").unwrap_or(0));
    let end =
        setting("SEAM_FUZZ_SECONDS").map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let goes_on = |seed: &u64| end.map_or(*seed < first + MUTANTS, |end| Instant::now() < end);
    let (mut mutants, mut checked, mut reports) = (0, 0, Vec::new());
    for seed in (first..).take_while(goes_on) {
        let mut rng = Rng::with_seed(seed);
        let pick = |rng: &mut Rng| match rng.u32(..4) {
            0 => (generate::program(rng.u64(..), Style::default()), Files::default()),
            _ => written[rng.usize(..written.len())].clone(),
        };
        let ((mut text, files), (donor, _)) = (pick(&mut rng), pick(&mut rng));
        for _ in 0..[1, 1, 2, 4][rng.usize(..4)] {
            text = mutate(&text, &donor, &mut rng);
        }
        let ((sender, receiver), mutant) = (mpsc::channel(), text.clone());
        thread::spawn(move || {
            sender
                .send(try_on(&mutant, seed, &|text: &str, _: &mut Choices| survives(text, &files)))
        });
        match receiver.recv_timeout(PATIENCE) {
            Ok(Ok(checks)) => checked += u64::from(checks),
            Ok(Err(report)) => reports.push(report),
            Err(RecvTimeoutError::Timeout) => {
                panic!("{}\n--- seed {seed} hangs:\n{text}", reports.join("\n"))
            }
            Err(RecvTimeoutError::Disconnected) => {
                panic!("seed {seed} could not be shrunk:\n{text}")
            }
        }
        mutants += 1;
    }
    assert!(reports.is_empty(), "\n{}", reports.join("\n"));
    assert!(checked * 10 >= mutants, "only {checked} of {mutants} mutants check");
    println!("{checked} of {mutants} mutants checked and ran");
}
