//! Runs the cases in `tests/cases` and the examples in the documentation.

pub(crate) mod case;
mod condition;
mod rules;
mod verify;

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use self::case::Case;
use crate::support::repository;

/// The cases in `tests/cases`, each after its name.
pub(crate) fn all_cases() -> Vec<(String, Case)> {
    read_all(markdown_in(&repository().join("tests/cases")), case::cases)
}

#[test]
fn cases() {
    run_all(all_cases());
}

#[test]
fn documentation() {
    let top = ["README.md", "CONTRIBUTING.md"].map(|name| repository().join(name));
    let pages = top.into_iter().chain(markdown_in(&repository().join("docs")));
    run_all(read_all(pages.collect(), case::examples));
}

fn markdown_in(folder: &Path) -> Vec<PathBuf> {
    let walk = ignore::WalkBuilder::new(folder).sort_by_file_name(Ord::cmp).build();
    let paths = walk.map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

fn read_all(pages: Vec<PathBuf>, read: fn(&str) -> Vec<Case>) -> Vec<(String, Case)> {
    let wanted = std::env::var("SEAM_CASE").unwrap_or_default();
    let mut cases = Vec::new();
    for page in &pages {
        let path = page.strip_prefix(repository()).unwrap().display();
        let named = |case: Case| (format!("{path}:{}: {}", case.line, case.title), case);
        cases.extend(read(&fs::read_to_string(page).unwrap()).into_iter().map(named));
    }
    assert!(!cases.is_empty(), "there are no cases in {pages:?}");
    cases.retain(|(name, _)| name.contains(&wanted));
    cases
}

fn run_all(cases: Vec<(String, Case)>) {
    let failures: Vec<_> = cases
        .par_iter()
        .filter_map(|(name, case)| Some(format!("{name}\n    {}", verify::case(case).err()?)))
        .collect();
    let (failed, total) = (failures.len(), cases.len());
    assert!(failures.is_empty(), "\n{}\n{failed} of {total} cases failed", failures.join("\n"));
    println!("{total} cases passed");
}

fn verdict(program: &str, expect: &str) -> Result<(), String> {
    let page = format!("## Case\n```seam\n{program}\n```\n```expect\n{expect}\n```\n");
    verify::case(&case::cases(&page)[0])
}

/// A runner that passes everything would hide every fault.
#[test]
fn a_wrong_expectation_fails() {
    let program = "let inc x = x + 1\nprint (inc 1)\ninc true";
    let verdict = |expect: &str| verdict(program, expect);
    assert_eq!(verdict("type inc : ? -> Int\nchecks 1\nout 2\nblame expression at x"), Ok(()));
    let wrong = [
        "error syntax",
        "warning can-fail",
        "witness 1 == 1",
        "type inc : Int -> Int",
        "cast x | ? => Int | expression",
        "casts none",
        "checks 0",
        "out 2",
        "blame any",
        "out 2\nblame context",
        "out 2\nblame any at true",
        "out 2\nfails panic",
        "outt 2",
    ];
    for expect in wrong {
        assert!(verdict(expect).is_err(), "{expect}");
    }
    assert!(verify::case(&case::examples("```seam\n1 + true\n```\n")[0]).is_err());
}

#[test]
fn the_warnings_are_exactly_those_listed() {
    let program = "1 : ? : Bool";
    assert_eq!(verdict(program, "warning always-fails"), Ok(()));
    assert_eq!(verdict("1", "warnings none"), Ok(()));
    let wrong = [
        "checks 1",
        "warnings none",
        "warning always-fails\nwarning always-fails",
        "warning always-fails\nwarnings none",
        "warning always-fails\nwarnings some",
    ];
    for expect in wrong {
        assert!(verdict(program, expect).is_err(), "{expect}");
    }
    assert!(verify::case(&case::examples(&format!("```seam\n{program}\n```\n"))[0]).is_err());
}

#[test]
fn one_whole_answer_must_hold() {
    for expect in ["out 1\nor\nout 2", "error syntax\nor\nout 2\nor\nout 1"] {
        assert_eq!(verdict("1", expect), Ok(()), "{expect}");
    }
    for expect in ["out 2\nor\nout 3", "out 1\nerror syntax\nor\nout 2", "out 1\nor\noutt 2"] {
        assert!(verdict("1", expect).is_err(), "{expect}");
    }
}
