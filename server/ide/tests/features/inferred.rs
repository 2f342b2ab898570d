use seam_ide::{FileEdit, InferredType};

use crate::fixture::Fixture;

fn count_casts(text: &str) -> usize {
    let Fixture { analysis, .. } = &Fixture::new(text);
    let files = analysis.files().filter(|file| !analysis.file(*file).in_library());
    let counts = files.map(|file| seam_ide::count_casts(analysis, file, None));
    counts.map(|counts| counts.checked + counts.safe).sum()
}

/// The suggestion at the cursor, and what accepting it makes of the project. Its count must be true.
#[track_caller]
fn suggested(text: &str) -> Option<(String, String)> {
    let fixture = Fixture::new(text);
    let InferredType { name, ty, migration, .. } = fixture.ask(seam_ide::inferred_type)?;
    let (_, written) = fixture.ask(seam_ide::write_inferred_type).unwrap();
    let edits = written.edits.into_iter().map(|edit| FileEdit { file: name.file, edit });
    let after = fixture.edited(&edits.collect::<Vec<_>>());
    assert_eq!(Fixture::new(&after).errors(), fixture.errors(), "{after}");
    let effect = migration.map_or("untried".into(), |it| {
        let gain = it.gain;
        assert_eq!(count_casts(text) + gain.casts_after, count_casts(&after) + gain.casts_before);
        gain.to_string()
    });
    let name = &fixture.analysis.file(name.file).text()[name.range];
    Some((format!("{name} : {ty}, {effect}"), after))
}

#[track_caller]
fn check(text: &str, suggestion: &str, written: &str) {
    let (found, after) = suggested(text).expect("there is a suggestion");
    assert_eq!(found, suggestion);
    assert!(after.contains(written), "{after}");
}

#[test]
fn a_definition_gets_its_whole_header_and_a_parameter_only_its_own_type() {
    let whole = "area : Int -> Int -> Int, removes 4 casts";
    check("let ar$0ea w h = w * h\narea 6 7", whole, "area (w: Int) (h: Int) =");
    check("let area w h = w * h\nar$0ea 6 7", whole, "area (w: Int) (h: Int) =");
    check("let area w $0h = w * h\narea 6 7", "h : Int, removes 2 casts", "area w (h: Int) =");
    check(
        "let f (n: Int) = let rec g$0o k = if k <= 0 then 0 else go (k - 1) in go n",
        "go : Int -> Int, removes 5 casts",
        "go (k: Int) : Int =",
    );
}

#[test]
fn a_cast_gets_the_type_that_changes_it() {
    check("let inc x = x + 1\ninc 4$01", "inc : Int -> Int, removes 2 casts", "(x: Int)");
    check(
        "let first xs = match xs with | x :: _ => $0x + 1 | _ => 0 end\nfirst [1]",
        "first : List Int -> Int, removes 3 casts",
        "(xs: List Int)",
    );
    // A type for `n` would leave this cast as it is.
    assert_eq!(suggested("let f n = n + fromJSON $0stdin"), None);
}

#[test]
fn nothing_is_suggested_against_a_caller_or_an_annotation_or_at_the_price_of_an_error() {
    for text in [
        "let id $0x = x\nid 1\nid true",
        "let id $0x = x\nlet via y = id y\nid 1\nvia true",
        "let id $0x = x\nid 1\n//- user.seam\nimport main\nmain.id true",
        "let inc ($0x: ?) = x + 1",
        "let mean (total: Int) $0xs = total / length xs",
    ] {
        assert_eq!(suggested(text), None, "{text}");
    }
}

#[test]
fn the_type_is_written_in_the_file_that_declares_the_name() {
    check(
        "import lib\nlib.i$0nc 1\n//- lib.seam\nlet inc x = x + 1",
        "inc : Int -> Int, removes 2 casts",
        "//- lib.seam\nlet inc (x: Int)",
    );
}

#[test]
fn unrelated_items_do_not_stop_the_count() {
    let others = (0..300).map(|n| format!("let g{n} (a: Nat) : Nat = a + {n}\n"));
    let text = others.collect::<String>() + "let inc $0x = x + 1\ninc 1";
    check(&text, "x : Int, removes 2 casts", "(x: Int)");
    let text = "let a = 1\nlet Age : Type = Int\nlet b = 2\nlet older (n: Age) : Age = n + 1\n\
                let c = 3\n/// Doc.\nlet next $0n = older n\nlet d = 4\nnext 1\nlet e = 5";
    check(text, "n : Age, removes 2 casts", "next (n: Age)");
}

#[test]
fn a_type_on_which_much_depends_is_tried_only_when_it_is_accepted() {
    let calls = "inc 1\n".repeat(150);
    check(&format!("let inc $0x = x + 1\n{calls}"), "x : Int, untried", "(x: Int)");
    let proofs = format!("let f (a: Nat) = inc a{}", " + 1 / (a + 1)".repeat(20));
    check(&format!("let inc $0x = x + 1\n{proofs}"), "x : Int, untried", "(x: Int)");

    let distant = Fixture::new(&format!("let id $0x = x\n{}id true", "id 1\n".repeat(150)));
    assert!(distant.ask(seam_ide::inferred_type).unwrap().migration.is_none());
    assert!(distant.ask(seam_ide::write_inferred_type).is_none());
}
