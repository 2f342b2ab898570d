//! Counts the queries that an edit reruns.

use std::path::Path;
use std::sync::{Arc, Mutex};

use seam_syntax::Language;

use super::NoFiles;
use crate::api::Host;
use crate::base::Database;

/// How many items are checked, and how many verified, once `from` has become `to` in the first file.
fn reruns(files: &[(&str, &str)], from: &str, to: &str) -> (usize, usize) {
    let log = Arc::new(Mutex::new(Vec::<String>::new()));
    let writer = log.clone();
    let db = Database::observed(move |query| writer.lock().unwrap().push(query));
    let mut host = Host::with_database(db, Box::new(NoFiles));
    let (name, text) = files[0];
    assert!(text.contains(from));
    let language = if name.ends_with(".sage") { Language::Sage } else { Language::Seam };
    let mut ask = |first: &str| {
        log.lock().unwrap().clear();
        host.open(Path::new(name), language, first.into());
        let open = |(name, text): &(&str, &str)| {
            host.open(Path::new(name), Language::Seam, (*text).into())
        };
        files[1..].iter().map(open).for_each(drop);
        let analysis = host.snapshot();
        for file in analysis.files().filter(|file| !analysis.file(*file).in_library()) {
            analysis.diagnostics(file);
            analysis.casts(file, None);
        }
    };
    ask(text);
    ask(&text.replacen(from, to, 1));
    let count = |name: &str| log.lock().unwrap().iter().filter(|it| it.starts_with(name)).count();
    (count("checked"), count("verified"))
}

const PROGRAM: &str = "\
let double (n: Int) : Int = n + n
let apply f x = f (double x)
let inferred (n: Int) = double n + 1
let uses (n: Int) : Int = inferred (double n)
let positive (n: Int) : Bool = n > 0
let proof (n: Nat) : {r: Int | positive r} = n + 1
apply double 2
";

fn in_program(from: &str, to: &str) -> (usize, usize) {
    reruns(&[("main.seam", PROGRAM)], from, to)
}

#[test]
fn the_body_of_an_annotated_function_concerns_no_other_item() {
    assert_eq!(in_program("n + n", "2 * n"), (1, 1));
    assert_eq!(in_program("n + n", "true"), (1, 1));
    assert_eq!(in_program("n + n", "(n +"), (1, 1));
}

#[test]
fn a_keystroke_does_not_even_revalidate_the_other_items() {
    let validations = |items: usize| {
        let count = Arc::new(Mutex::new(0));
        let counter = count.clone();
        let db = Database::observed(move |_| *counter.lock().unwrap() += 1);
        let mut host = Host::with_database(db, Box::new(NoFiles));
        let others: String = (0..items).map(|n| format!("let f{n} x = g x + {n}\n")).collect();
        for body in ["h 1", "h 12"] {
            *count.lock().unwrap() = 0;
            let text = format!("let h x = x\nlet g (n: Int) : Int = {body}\n{others}");
            let file = host.open(Path::new("main.seam"), Language::Seam, text.into());
            assert_eq!(host.snapshot().diagnostics(file), []);
        }
        *count.lock().unwrap()
    };
    assert_eq!(validations(10), validations(100));
}

#[test]
fn moving_items_reruns_none() {
    assert_eq!(in_program("let double", "// A comment.\n\nlet double"), (0, 0));
    assert_eq!(in_program("let apply", "\n\nlet apply"), (0, 0));
}

#[test]
fn a_new_item_reruns_no_other() {
    assert_eq!(in_program("let double", "let other = 1\nlet double"), (1, 1));
}

#[test]
fn an_inferred_type_that_stays_the_same_concerns_no_user() {
    assert_eq!(in_program("double n + 1", "double n + 2"), (1, 1));
    assert_eq!(in_program("double n + 1", "double n > 1"), (2, 2));
}

#[test]
fn a_signature_concerns_only_the_items_that_use_it() {
    assert_eq!(in_program("(n: Int) : Bool", "n : Bool").0, 2);
}

#[test]
fn a_body_concerns_the_proofs_that_unfolded_it() {
    assert_eq!(in_program("n > 0", "n > 1"), (1, 2));
}

#[test]
fn the_body_of_an_imported_function_concerns_no_importer() {
    let files = [
        ("tools.seam", "let double (n: Int) : Int = n + n\nlet other = 1\n"),
        ("main.seam", "import tools (double)\nlet four = double 2\nlet one = tools.other\n"),
    ];
    assert_eq!(reruns(&files, "n + n", "n * 2"), (1, 1));
    assert_eq!(reruns(&files, ": Int =", ": ? ="), (2, 2));
}

#[test]
fn unused_names_are_looked_for_again_only_when_a_use_comes_or_goes() {
    let log = Arc::new(Mutex::new(Vec::<String>::new()));
    let writer = log.clone();
    let db = Database::observed(move |query| writer.lock().unwrap().push(query));
    let mut host = Host::with_database(db, Box::new(NoFiles));
    let mut reruns = |body: &str| {
        log.lock().unwrap().clear();
        let text =
            format!("import std.list\nlet _p = list.sum []\nlet f : Int = {body}\nlet g = 1");
        let file = host.open(Path::new("main.seam"), Language::Seam, text.into());
        let warnings = host.snapshot().diagnostics(file).len();
        let count =
            |name: &str| log.lock().unwrap().iter().filter(|it| it.starts_with(name)).count();
        (warnings, count("mentions"), count("usage"))
    };
    reruns("_p + 1");
    assert_eq!(reruns("_p + length []"), (0, 1, 0));
    assert_eq!(reruns("2"), (1, 1, 1));
}

#[test]
fn an_edit_in_a_sage_file_concerns_only_the_commands_that_see_it() {
    let program = "\
datatype Coin = Heads | Tails;;
let worth (c:Coin) : Int = caseCoin c Int (fn u => 1) (fn u => 2);;
let a = worth Heads;;
let b : Int = 5;;
let c = worth Tails;;
";
    let edit = |from, to| reruns(&[("main.sage", program)], from, to).1;
    assert_eq!(edit("u => 2", "u => 3"), 1);
    assert_eq!(edit("let a", "let other = 1;;\nlet a"), 1);
    assert_eq!(edit("let b", "let worth (c:Coin) : Bool = true;;\nlet b"), 2);
}
