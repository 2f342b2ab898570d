//! The shape of trees, and what the typed view reads from them.

use expect_test::{ExpectFile, expect_file};

use super::outline;
use crate::ast::{self, AstNode, Binding, LiteralValue};
use crate::{Language, Parse};

fn items(text: &str, language: Language) -> String {
    let parse = Parse::new(text, language);
    assert_eq!(parse.errors().next(), None, "in {text}");
    parse.items().map(|item| outline(item.syntax.tree().syntax(), |_| true) + "\n").collect()
}

fn check(language: Language, programs: &[&str], snapshot: ExpectFile) {
    let cases = programs.iter().map(|text| format!("{text}\n---\n{}", items(text, language)));
    snapshot.assert_eq(&cases.collect::<Vec<_>>().join("\n"));
}

#[test]
fn seam() {
    let programs = [
        "let map <A, B> (f: A -> B) xs _ : List B = xs",
        "open data Request (n: Int) = | Plus {x: Int, in: Int,} | Neg Int (List Int)",
        "extend Request = Not\nimport geo.shape (area, Shape)",
        "a ⊎ b × c || d && e == f :: g + h * -i j.k",
        "a - b + c :: d ++ e",
        "fn x => x : Int -> Int : ?",
        "λx. x + if a then b else if c then d else e; f",
        "(x: A) → (y : B) -> (z : C)",
        "let rec f x = 1 in\nlet (a, _) = p in a; b",
        "Some {a = 1} {b = 2} (Some {x: ⋆ | p}) m.C {\"a-b\" = [1.5, ()]}",
        "cast Int x y (box ?data (a, b, c)).end",
        "match x with\n| m.C -1 {l = [y]} :: _ if y => 1\n| ((n: Int), \"a\") ⇒ 2\nend",
        "f\n  x\ng\n&& y\n-1",
    ];
    check(Language::Seam, &programs, expect_file!["snapshots/seam_trees.txt"]);
}

#[test]
fn sage() {
    let programs = [
        "let rec f x (y:Int.y > x) : * = fn => rec g : ? => lambda z:A -> B. z;;",
        "datatype List (A:*) = Nil | Cons of (head:A) tail;;",
        "assume x:Int == 1, y:Int.y > 0 :- A <: B;; assumenot :- A <: B;;",
        "x:A -> y:B.p -> C;; {x:A -> B | p};;",
        "if[T] a then b else if c then d else e; f;;",
        "let x = a in b; c;; a as T -> U;; a as T as U;; a; b -> c; d;;",
        "a <= b && c - d = e;; a * b;; a+-b;;",
        "f a || b;; a && b || c; d;;",
        "a + f b;; a + f (b);; a < f b;; a < f (b);; a = f (b);;",
        "f fn x => x; y;;",
        "# 12 \"other\"\n/* a /* b */ */ \"two\nlines\";;",
    ];
    check(Language::Sage, &programs, expect_file!["snapshots/sage_trees.txt"]);
}

#[test]
fn files_as_people_save_them_give_the_clean_tree() {
    let clean = "let f x =\n  x + 1\nf 2\n";
    let saved = [
        format!("\u{feff}{clean}"),
        format!("\u{feff}#!/usr/bin/env seam\n{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(' ', "\t"),
        clean.replace(' ', "\u{a0}"),
        clean.trim_end().to_owned(),
    ];
    for text in saved {
        assert_eq!(items(&text, Language::Seam), items(clean, Language::Seam), "in {text:?}");
    }
}

fn all<N: AstNode>(text: &str, language: Language) -> Vec<N> {
    Parse::new(text, language).root().descendants().filter_map(N::cast).collect()
}

#[test]
fn literals_are_decoded() {
    let values = |text, language| -> Vec<_> {
        all(text, language).iter().map(ast::Literal::value).collect()
    };
    let string = |text: &str| LiteralValue::String(text.to_owned());
    assert_eq!(
        values(r#"f 1_000 2e3 "\u{e9}\n\"""#, Language::Seam),
        [LiteralValue::Int("1000".to_owned()), LiteralValue::Float(2000.0), string("é\n\"")],
    );
    assert_eq!(values("\"\\065\\'\r\n\";;", Language::Sage), [string("A'\n")]);
}

#[test]
fn documentation_belongs_to_what_stands_directly_below() {
    let text = "/// lost\n\n/// one\n/// two\ndata D = /// aside\n  | A\n  /// b\n  | B\nlet x = 1";
    let docs: Vec<_> = all(text, Language::Seam).iter().map(ast::Item::docs).collect();
    assert_eq!(docs, [Some("one\ntwo".to_owned()), None]);
    let docs: Vec<_> = all(text, Language::Seam).iter().map(ast::CtorDecl::docs).collect();
    assert_eq!(docs, [None, Some("b".to_owned())]);
}

#[test]
fn a_half_typed_definition_keeps_its_signature() {
    let item: &ast::LetItem = &all("let f (x: Int) : Bool = x +", Language::Seam)[0];
    assert_eq!(item.name().unwrap().text(), "f");
    assert_eq!(item.params().count(), 1);
    assert_eq!(item.result_type().unwrap().syntax().to_string(), "Bool");
    assert_eq!(outline(item.body().unwrap().syntax(), |_| true), "BinaryExpr⟨x + ErrorExpr⟨⟩⟩");
}
