//! `--audit`, on programs whose checks are all marked as proved, be they true or not.

use seam_core::{ErrorKind, Verdict};
use seam_runtime::Options;

use super::Checked;

/// The output and the kind of error, without `--audit` and with it.
fn both_ways(text: &str) -> [(String, Option<ErrorKind>); 2] {
    let mut checked = Checked::new(text);
    checked.program.casts.values_mut().for_each(|verdict| *verdict = Verdict::Proved);
    [false, true].map(|audit| {
        let (output, ending) = checked.run(Options { audit, ..Options::default() });
        (output.replace('\n', " "), ending.err().map(|error| error.kind))
    })
}

#[track_caller]
fn is_unchanged(text: &str, output: &str, error: Option<ErrorKind>) {
    let ending = (output.to_owned(), error);
    assert_eq!(both_ways(text), [ending.clone(), ending]);
}

#[test]
fn a_check_may_need_the_definition_that_it_stands_in() {
    let text = "let keep x : {n: Int | n < second} = x
let first : Int = keep 1
let second : Int = first + 1
second";
    is_unchanged(text, "2 ", None);
}

#[test]
fn a_definition_that_a_check_needs_fails_in_its_turn() {
    let keep = "let keep x : {n: Int | n < limit} = x\nkeep 1\nlet limit : Int =";
    is_unchanged(&format!("{keep} panic \"no\""), "1 ", Some(ErrorKind::Panic));
    is_unchanged(&format!("{keep} (readFile \"none\"; 2)"), "1 ", Some(ErrorKind::Io));
}

#[test]
fn a_type_that_prints_does_so_in_its_turn() {
    let text = "let keep x : Late = x\nkeep 1\nkeep 2\nlet Late : Type = print \"late\"; Int";
    is_unchanged(text, "1 2 late ", None);
}

#[test]
fn a_check_that_is_given_up_leaves_no_output_muted() {
    let text = "let limit (u: Unit) : Int = late
let below (top: Int) (n: {n: Int | n < top}) : Bool = true
let keep x : {n: Int | below (limit ()) (n : ?)} = x
keep 1
print \"heard\"
let late : Int = print \"late\"; 5";
    is_unchanged(text, "1 heard late ", None);
}

#[test]
fn an_error_in_the_library_points_at_the_same_call() {
    let call = "(readFile : String -> ?) \"none\"";
    let checked = Checked::new(&format!("let read (u: Unit) : ? = {call}\nprint (read ())"));
    for audit in [false, true] {
        let (_, ending) = checked.run(Options { audit, ..Options::default() });
        assert_eq!(checked.text_at(ending.unwrap_err().site), call);
    }
}

#[test]
fn a_false_proof_fails_at_once() {
    let [plain, audited] = both_ways("let keep x : Nat = x\nkeep 1\nkeep (-1)\nkeep 2");
    assert_eq!(plain, ("1 -1 2 ".to_owned(), None));
    assert_eq!(audited, ("1 ".to_owned(), Some(ErrorKind::Blame)));
}

#[test]
fn a_false_proof_whose_check_was_put_off_fails_at_the_end() {
    let text = "let keep x : {n: Int | n < limit} = x\nkeep 9\nlet limit : Int = print \"late\"; 5";
    let [plain, audited] = both_ways(text);
    assert_eq!(plain, ("9 late ".to_owned(), None));
    assert_eq!(audited, ("9 late ".to_owned(), Some(ErrorKind::Blame)));
}
