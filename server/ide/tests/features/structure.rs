//! Outlines, folds, selections and tokens.

use expect_test::expect;
use seam_ide::Declaration;

use crate::fixture::Fixture;

fn tree(declarations: &[Declaration], depth: usize) -> String {
    let line = |it: &Declaration| {
        let detail = it.detail.as_ref().map(|detail| format!(" ({detail})")).unwrap_or_default();
        format!(
            "{}{:?} {}{detail}\n{}",
            "  ".repeat(depth),
            it.kind,
            it.name,
            tree(&it.children, depth + 1)
        )
    };
    declarations.iter().map(line).collect()
}

#[test]
fn an_outline_nests_constructors_and_fields() {
    let fixture = Fixture::new(
        "open data T = A {x: Int}\nextend T = B\nlet Small = Nat\nlet f x = 1\nlet k = 2\nlet half (\nk",
    );
    expect![[r#"
        Type T
          Ctor A
            Field x
        Type T
          Ctor B
        Type Small (Type)
        Function f (? -> Int)
        Constant k (Int)
        Function half
    "#]]
    .assert_eq(&tree(&seam_ide::outline(&fixture.analysis, fixture.file), 0));
}

#[test]
fn a_search_finds_letters_in_order_in_every_file() {
    let fixture =
        Fixture::new("let quietZone = 1\nlet other = 2\n//- b.seam\ndata T = Quiz\nlet qz = 1");
    expect![[r#"
        Constant qz
        Ctor Quiz (T)
        Constant quietZone
    "#]]
    .assert_eq(&tree(&seam_ide::search_declarations(&fixture.analysis, "qz"), 0));
}

#[test]
fn imports_comments_and_forms_fold() {
    let fixture = Fixture::new(
        "import a\nimport b\n// one\n// two\n\n/// Doc.\nlet f x =\n  match x with // why\n  // how\n  | 1 =>\n    2\n  end\nlet g = 1\n",
    );
    let folds = seam_ide::folds(&fixture.analysis, fixture.file);
    let shown = folds.iter().map(|it| format!("{:?} {:?}\n", it.kind, &fixture.text()[it.range]));
    expect![[r#"
        Imports "import a\nimport b"
        Comment "// one\n// two"
        Code "let f x =\n  match x with // why\n  // how\n  | 1 =>\n    2\n  end"
        Code "match x with // why\n  // how\n  | 1 =>\n    2\n  end"
        Code "| 1 =>\n    2"
    "#]]
    .assert_eq(&shown.collect::<String>());
}

#[test]
fn a_selection_widens_to_the_file() {
    let fixture = Fixture::new("let a = 1\nlet f x = g (x$0 + 1)");
    let shown = fixture
        .ask(seam_ide::selections)
        .into_iter()
        .map(|it| format!("{:?}\n", &fixture.text()[it]));
    expect![[r#"
        "x"
        "x + 1"
        "(x + 1)"
        "g (x + 1)"
        "let f x = g (x + 1)"
        "let a = 1\nlet f x = g (x + 1)"
    "#]]
    .assert_eq(&shown.collect::<String>());
}

#[test]
fn tokens_mark_values_of_unknown_type() {
    let fixture = Fixture::new(
        "import std.list\ndata B = B {v: Int}\nlet f <A> (a: A) (b: B) x = let y = x.w in (list.sum [b.v], y, Leaf)",
    );
    let show = |token: seam_ide::Token| {
        let flags = [
            (token.is_declaration, " declared"),
            (token.is_standard, " standard"),
            (token.is_unknown, " unknown"),
        ];
        let flags: String =
            flags.iter().filter(|(is_on, _)| *is_on).map(|(_, flag)| *flag).collect();
        format!("{} {:?}{flags}\n", &fixture.text()[token.range], token.kind)
    };
    let tokens = seam_ide::tokens(&fixture.analysis, fixture.file, None);
    expect![[r#"
        list Module standard
        B Type declared
        B Ctor declared
        v Field declared
        Int Type standard
        f Function declared
        A TypeParameter declared
        a Parameter declared
        A TypeParameter
        b Parameter declared
        B Type
        x Parameter declared unknown
        y Variable declared unknown
        x Parameter unknown
        w Field unknown
        list Module standard
        sum Function standard
        b Parameter
        v Field
        y Variable unknown
        Leaf Ctor unknown
    "#]]
    .assert_eq(&tokens.into_iter().map(show).collect::<String>());
}
