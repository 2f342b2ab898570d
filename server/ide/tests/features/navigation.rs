use expect_test::{Expect, expect};
use seam_analysis::Location;
use seam_ide::Calls;

use crate::fixture::Fixture;

const SHAPES: &str = "\n//- geo/shape.seam
data Shape = Circle {r: Int} | Ring {r: Int, hole: {n: Int | n < r}}
let area (s: Shape) : Int = s.r * s.r
";

#[track_caller]
fn definition(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    expected.assert_eq(&fixture.show(fixture.ask(seam_ide::definitions)));
}

#[track_caller]
fn references(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    expected
        .assert_eq(&fixture.show(fixture.ask(seam_ide::references).iter().map(|it| it.location)));
}

#[test]
fn a_local_leads_to_the_binder_in_scope() {
    definition(
        "let f x = let x = x + 1 in x$0",
        expect![[r#"
        main.seam: let f x = let «x» = x + 1 in x
    "#]],
    );
    definition(
        "let f x = let x = $0x + 1 in x",
        expect![[r#"
        main.seam: let f «x» = let x = x + 1 in x
    "#]],
    );
    definition(
        "let f p = match p with | (a, b) => $0b",
        expect![[r#"
        main.seam: let f p = match p with | (a, «b») => b
    "#]],
    );
}

#[test]
fn names_lead_into_modules_and_the_library() {
    definition(
        &format!("import geo.shape\nshape.ar$0ea{SHAPES}"),
        expect![[r#"
        geo/shape.seam: let «area» (s: Shape) : Int = s.r * s.r
    "#]],
    );
    definition(
        &format!("import g$0eo.shape{SHAPES}"),
        expect![[r#"
        geo/shape.seam: «»data Shape = Circle {r: Int} | Ring {r: Int, hole: {n: Int | n < r}}
    "#]],
    );
    definition(
        &format!("import geo.shape (Shape)\nlet f (s: Shape) = s.r$0{SHAPES}"),
        expect![[r#"
            geo/shape.seam: data Shape = Circle {«r»: Int} | Ring {r: Int, hole: {n: Int | n < r}}
            geo/shape.seam: data Shape = Circle {r: Int} | Ring {«r»: Int, hole: {n: Int | n < r}}
        "#]],
    );
    definition(
        "So$0me 1",
        expect![[r#"
        prelude.seam: data Option (A: Type) = None | «Some» A
    "#]],
    );
}

#[test]
fn a_name_is_a_type_or_a_constructor_by_its_place() {
    definition(
        "data P = P Int\nlet p : P$0 = P 1",
        expect![[r#"
        main.seam: data «P» = P Int
    "#]],
    );
    definition(
        "data P = P Int\nlet p : P = P$0 1",
        expect![[r#"
        main.seam: data P = «P» Int
    "#]],
    );
}

#[test]
fn a_type_definition_is_each_named_part_of_the_type() {
    let fixture = Fixture::new(&format!("import geo.shape\nlet a$0ll = [shape.Circle 1]{SHAPES}"));
    expect![[r#"
        prelude.seam: data «List» (A: Type) = Nil | Cons {head: A, tail: List A}
        geo/shape.seam: data «Shape» = Circle {r: Int} | Ring {r: Int, hole: {n: Int | n < r}}
    "#]]
    .assert_eq(&fixture.show(fixture.ask(seam_ide::type_definitions)));
}

#[test]
fn references_cross_modules_and_pass_over_namesakes() {
    references(
        &format!(
            "import geo.shape (area)\nlet f area = area\n(ar$0ea, shape.area) // area{SHAPES}"
        ),
        expect![[r#"
            geo/shape.seam: let «area» (s: Shape) : Int = s.r * s.r
            main.seam: import geo.shape («area»)
            main.seam: («area», shape.area) // area
            main.seam: (area, shape.«area») // area
        "#]],
    );
    let uses = "let f (s: shape.Shape) = match s with | Circle {r$0 = n} => {r = n} | _ => shape.Circle {r = 1} end";
    references(
        &format!("import geo.shape\n{uses}{SHAPES}"),
        expect![[r#"
        geo/shape.seam: data Shape = Circle {«r»: Int} | Ring {r: Int, hole: {n: Int | n < r}}
        geo/shape.seam: data Shape = Circle {r: Int} | Ring {«r»: Int, hole: {n: Int | n < r}}
        geo/shape.seam: data Shape = Circle {r: Int} | Ring {r: Int, hole: {n: Int | n < «r»}}
        geo/shape.seam: let area (s: Shape) : Int = s.«r» * s.r
        geo/shape.seam: let area (s: Shape) : Int = s.r * s.«r»
        main.seam: let f (s: shape.Shape) = match s with | Circle {«r» = n} => {r = n} | _ => shape.Circle {r = 1} end
        main.seam: let f (s: shape.Shape) = match s with | Circle {r = n} => {r = n} | _ => shape.Circle {«r» = 1} end
    "#]],
    );
    references(
        "open data T = A\nextend T = B$0 Int\nlet f (t: T) = match t with | B n => B n | _ => A end",
        expect![[r#"
            main.seam: extend T = «B» Int
            main.seam: let f (t: T) = match t with | «B» n => B n | _ => A end
            main.seam: let f (t: T) = match t with | B n => «B» n | _ => A end
        "#]],
    );
}

#[test]
fn highlights_stay_in_the_file_and_mark_the_declaration() {
    let fixture = Fixture::new("let f$0 n = f n\n//- user.seam\nimport main\nmain.f");
    let found = fixture.ask(seam_ide::highlights);
    assert_eq!(Vec::from_iter(found.iter().map(|it| it.is_declaration)), [true, false]);
}

#[test]
fn calls_come_in_and_go_out() {
    let fixture = Fixture::new(
        "let k = 1\nlet g x = x\nlet f$0 x = g (not (g k))\n//- user.seam\nimport main (f)\nlet h = f (f 1)\nprint (f 2)",
    );
    let show = |calls: Vec<Calls>, is_incoming: bool| -> String {
        let one = |Calls { other, ranges }| {
            let file = if is_incoming { other.file } else { fixture.file };
            format!(
                "{}\n{}",
                other.name,
                fixture.show(ranges.into_iter().map(|range| Location { file, range }))
            )
        };
        calls.into_iter().map(one).collect()
    };
    assert_eq!(fixture.ask(seam_ide::callable_at).unwrap().name, "f");
    expect![[r#"
        h
        user.seam: let h = «f» (f 1)
        user.seam: let h = f («f» 1)
        print (f 2)
        user.seam: print («f» 2)
    "#]]
    .assert_eq(&show(fixture.ask(seam_ide::incoming_calls), true));
    expect![[r#"
        g
        main.seam: let f x = «g» (not (g k))
        main.seam: let f x = g (not («g» k))
        not
        main.seam: let f x = g («not» (g k))
    "#]]
    .assert_eq(&show(fixture.ask(seam_ide::outgoing_calls), false));
}
