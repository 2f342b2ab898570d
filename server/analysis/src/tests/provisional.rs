//! What a provisional snapshot says between an edit and the end of its proofs.

use std::path::Path;

use seam_core::Verdict;
use seam_syntax::Language;

use super::NoFiles;
use crate::{Analysis, FileId, Host};

/// Each diagnostic and each cast, with the text that it stands on.
fn verdicts(analysis: &Analysis, file: FileId) -> Vec<String> {
    let text = analysis.file(file).text();
    let diagnostics = analysis.diagnostics(file).into_iter();
    let diagnostics = diagnostics.map(|it| format!("{} {}", it.code.name(), &text[it.range]));
    let casts = analysis.casts(file, None).into_iter().map(|cast| {
        let verdict = match cast.verdict {
            Verdict::Checked(_) => "checked",
            Verdict::Safe => "safe",
            Verdict::Proved => "proved",
        };
        format!("{verdict} {}", &text[cast.range])
    });
    diagnostics.chain(casts).collect()
}

/// The provisional verdicts once `from` has become `to`, and the final ones.
fn stages(text: &str, from: &str, to: &str) -> [Vec<String>; 2] {
    assert!(text.contains(from));
    let mut host = Host::new(NoFiles);
    let file = host.open(Path::new("a.seam"), Language::Seam, text.into());
    host.snapshot().prove(file, || ());
    host.open(Path::new("a.seam"), Language::Seam, text.replacen(from, to, 1).into());
    let first = verdicts(&host.snapshot().provisional(), file);
    host.snapshot().prove(file, || ());
    let last = verdicts(&host.snapshot().provisional(), file);
    assert_eq!(last, verdicts(&host.snapshot(), file));
    [first, last]
}

const PROGRAM: &str = "\
let limit : Int = 5
let f (n: Nat) (d: Int) : (Nat, Int, Int) = (n + limit, 10 / d, u)
let u : ? = fromJSON stdin
";

#[test]
fn verdicts_move_with_their_expressions() {
    for (from, to) in [("let f", "// f\nlet  f"), (", 10", ",\n  100"), ("u)", "u) // end")] {
        let [first, last] = stages(PROGRAM, from, to);
        assert_eq!(first, ["refuted d", "proved n + limit", "checked u"]);
        assert_eq!(first, last);
    }
}

#[test]
fn an_expression_keeps_its_verdict_while_it_is_being_typed() {
    let [first, last] = stages(PROGRAM, "limit,", "limit - 9,");
    assert_eq!(first, ["refuted d", "proved n + limit - 9", "checked u"]);
    assert_eq!(last, ["refuted n + limit - 9", "refuted d", "checked u"]);
}

#[test]
fn a_verdict_stays_until_it_is_found_again_after_a_change_elsewhere() {
    let [first, last] = stages(PROGRAM, "= 5", "= -5");
    assert_eq!(first, ["refuted d", "proved n + limit", "checked u"]);
    assert_eq!(last, ["refuted n + limit", "refuted d", "checked u"]);
}

#[test]
fn a_new_check_waits_for_its_verdict_but_errors_and_casts_from_unknown_do_not() {
    let added = "let g (k: Int) : Int = 1 / k + u + true\nlet f";
    let [first, last] = stages(PROGRAM, "let f", added);
    assert_eq!(
        first,
        ["type-mismatch true", "refuted d", "checked u", "proved n + limit", "checked u"]
    );
    assert_eq!(last[0], "refuted k");
}

#[test]
fn a_refutation_goes_with_its_cast() {
    let [first, _] = stages(PROGRAM, "10 / d", "10 * d");
    assert_eq!(first, ["proved n + limit", "checked u"]);
}
