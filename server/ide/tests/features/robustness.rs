//! Every feature, at every position of damaged programs. `SEAM_PROGRAMS` sets how many programs.

use seam_analysis::{Analysis, FileId, Location};
use seam_syntax::{TextRange, TextSize};

use crate::fixture::Fixture;

const MODULE: &str = "\n//- geo/m.seam\n/// Doc.\nopen data T = A {x: Nat} | B Int T\nlet k (n: Int) : Int = n * n\n";

const PROGRAMS: &[(&str, &str)] = &[
    (
        "main.seam",
        "import geo.m (T, k)\nextend T = C {\"é\": ?}\nlet f (t: T) = match t with | m.A {x = n} if n > 0 => t.x | B _ (u: T) => k 1 end",
    ),
    (
        "main.seam",
        "data V (n: Nat) = N | S {h: Nat, t: V (h / n)}\nlet g <A> (v: V 1) x : Nat =\n  let rec l y = l y in v.t.h - x",
    ),
    (
        "main.seam",
        "let _a = λx. [x, {l = 1}.l] // c\r\nlet (p, q) = (1, Nome) in if p then cast Nat 1 else map (fn z => z) []",
    ),
    (
        "main.seam",
        "let F (b: Bool) : Type = if b then Int else (x: Int) -> {y: Int | y > x}\nlet h (b: Bool) (v: F b) = v 1 : ? : Nat",
    ),
    (
        "main.sage",
        "datatype L (n: Int) = E | C of (x: Int) (r: L x);;let rec f (x:Int.x > 0) : Int = if x = 1 then f x else (fn y => y) 2;;",
    ),
];

const PIECES: &[&str] = &[
    " ", "\n", ".", ",", "(", ")", "{", "}", "[", "|", ":", "=", "=>", "\"", "?", "_", "x", "A",
    "é", "𝑥", "let ", " in ", "match ", " end", "import ", "data ", "fn ", "///", "/*", "m.", "<",
];

fn damaged(random: &mut fastrand::Rng, text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..random.usize(0..4) {
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        let end = text.floor_char_boundary(start + [0, 1, 4, 200][random.usize(..4)]);
        text.replace_range(
            start..end,
            if random.bool() { PIECES[random.usize(..PIECES.len())] } else { "" },
        );
    }
    text
}

#[test]
fn no_feature_panics_or_points_outside_the_text() {
    let cases = std::env::var("SEAM_PROGRAMS").map_or(15, |count| count.parse().unwrap());
    for seed in 0..cases {
        let (name, program) = PROGRAMS[seed % PROGRAMS.len()];
        let text = damaged(&mut fastrand::Rng::with_seed(seed as u64), program);
        let fixture = Fixture::new(&format!("//- {name}\n{text}{MODULE}"));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| try_all(&fixture)));
        assert!(outcome.is_ok(), "seed {seed}: {text:?}");
    }
}

fn try_all(fixture: &Fixture) {
    let (analysis, file, whole) = (&fixture.analysis, fixture.file, fixture.whole());
    let mut ranges: Vec<_> =
        seam_ide::tokens(analysis, file, None).iter().map(|it| it.range).collect();
    assert!(ranges.is_sorted_by(|a, b| a.end() <= b.start()), "tokens overlap");
    for name in ranges.clone() {
        // A name is among its own references, and renaming it adds no error.
        let found = seam_ide::references(analysis, file, name.start());
        assert!(found.iter().any(|it| it.location == Location { file, range: name }), "{name:?}");
        if let Ok(edits) = seam_ide::rename(analysis, file, name.start(), "x") {
            assert!(Fixture::new(&fixture.edited(&edits)).errors().len() <= fixture.errors().len());
        }
    }
    ranges.extend(seam_ide::folds(analysis, file).iter().map(|it| it.range));
    ranges.extend(seam_ide::outline(analysis, file).iter().map(|it| it.name_range));
    let hints = seam_ide::type_hints(analysis, file, whole);
    ranges.extend(hints.iter().flat_map(|hint| &hint.edits).map(|edit| edit.range));
    seam_ide::fixes(analysis, file, whole).iter().for_each(|fix| _ = fixture.edited(&fix.edits));
    seam_ide::search_declarations(analysis, "a");
    let text = fixture.text();
    for offset in (0..=text.len()).filter(|offset| text.is_char_boundary(*offset)) {
        ranges.extend(try_at(analysis, file, TextSize::new(offset as u32)));
    }
    for range in ranges {
        assert!(text.get(std::ops::Range::<usize>::from(range)).is_some(), "{range:?}");
    }
}

fn try_at(analysis: &Analysis, file: FileId, offset: TextSize) -> Vec<TextRange> {
    let mut ranges = seam_ide::selections(analysis, file, offset);
    assert!(ranges.is_sorted_by(|inner, outer| outer.contains_range(*inner)));
    ranges.extend(seam_ide::hover(analysis, file, offset).map(|it| it.range));
    ranges.extend(seam_ide::prepare_rename(analysis, file, offset));
    ranges.extend(seam_ide::highlights(analysis, file, offset).iter().map(|it| it.location.range));
    ranges.extend(
        seam_ide::outgoing_calls(analysis, file, offset).into_iter().flat_map(|it| it.ranges),
    );
    ranges.push(seam_ide::completions(analysis, file, offset).range);
    seam_ide::signature_help(analysis, file, offset);
    seam_ide::callable_at(analysis, file, offset);
    seam_ide::incoming_calls(analysis, file, offset);
    let targets = [seam_ide::definitions, seam_ide::type_definitions]
        .map(|find| find(analysis, file, offset));
    for Location { file, range } in targets.concat() {
        assert!(analysis.file(file).text().get(std::ops::Range::<usize>::from(range)).is_some());
    }
    ranges
}
