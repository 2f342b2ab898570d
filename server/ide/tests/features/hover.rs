use expect_test::{Expect, expect};

use crate::fixture::Fixture;

#[track_caller]
fn check(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    let hover = fixture.ask(seam_ide::hover);
    let shown = hover.map(|it| format!("«{}»\n{}\n", &fixture.text()[it.range], it.markdown));
    expected.assert_eq(&shown.unwrap_or_default());
}

#[test]
fn a_definition_has_its_type_its_documentation_and_the_origin_of_its_unknown() {
    check(
        "/// Adds `1` to *x*.\nlet inc x = x + 1\nin$0c 2",
        expect![[r#"
            «inc»
            ```seam
            inc : ? -> Int
            ```

            Adds `1` to \*x\*.

            The `?` is there because the parameter `x` has no annotation.

            The uses suggest
            ```seam
            inc : Int -> Int
            ```
            Writing it removes 2 casts. A code action here does so.
        "#]],
    );
    check(
        "let lo$0op (n: Int) (a: ?) = loop n a",
        expect![[r#"
        «loop»
        ```seam
        loop : Int -> ? -> ?
        ```

        There is a `?` because

        - an annotation in `loop` says so,
        - `loop` is recursive and has no result type.
    "#]],
    );
}

#[test]
fn a_variable_shows_what_is_known_where_it_stands() {
    check(
        "let f (n: Nat) (m: Int) : Int = if n < m then $0m else 0",
        expect![[r#"
        «m»
        ```seam
        m : Int
        ```

        Known here:
        ```seam
        n >= 0
        n < m
        ```
    "#]],
    );
    check(
        "let f (xs: List Int) : Int = match xs with | [] => 0 | _ :: _ => length $0xs end",
        expect![[r#"
            «xs»
            ```seam
            xs : List Int
            ```

            Known here:
            ```seam
            xs == xs.head :: xs.tail
            ```
        "#]],
    );
}

#[test]
fn a_site_explains_its_cast() {
    check(
        "let inc x = $0x + 1",
        expect![[r#"
            «x»
            ```seam
            x : ?
            ```

            The `?` is there because the parameter `x` has no annotation.

            The uses suggest
            ```seam
            x : Int
            ```
            Writing it removes 1 cast. A code action here does so.

            ---

            **Checked cast** from `?` to `Int`

            The value needs the type `Int` because it is an operand of `+`.

            It is checked when the program runs. A failure blames **this expression**, if its value does not fit `Int`. The code that uses it is never to blame.
        "#]],
    );
    check(
        "let id (x: ?) : ? = x\nlet f (y: ?) : Int = $0id y",
        expect![[r#"
        «id»
        ```seam
        id : ? -> ?
        ```

        The `?` is there because an annotation in `id` says so.

        ---

        On `id y`: **Checked cast** from `?` to `Int`

        The value needs the type `Int` because it is the result of `f`.

        It is checked when the program runs. A failure blames **this expression**, if its value does not fit `Int`. The code that uses it is never to blame.
    "#]],
    );
}

#[test]
fn an_operator_or_a_parenthesis_stands_for_its_expression() {
    check(
        "let f (a: Int) = (a $0< 2, a)",
        expect![[r#"
        «a < 2»
        ```seam
        a < 2 : Bool
        ```
    "#]],
    );
    check(
        "length $0(map show [1])",
        expect![[r#"
        «map show [1]»
        ```seam
        map show [1] : List String
        ```
    "#]],
    );
}

#[test]
fn types_constructors_fields_and_modules() {
    let shapes = "//- geo/shape.seam\n/// A figure.\ndata Shape =\n  /// Round.\n  | Circle {\n    /// The radius.\n    r: Nat}\n";
    let main = |code: &str| format!("import geo.shape (Shape)\n{code}\n{shapes}");
    check(
        &main("let f (s: Sh$0ape) = 1"),
        expect![[r#"
        «Shape»
        ```seam
        Shape : Type

        data Shape =
          /// Round.
          | Circle {
            /// The radius.
            r: Nat}
        ```

        A figure.
    "#]],
    );
    check(
        &main("Cir$0cle 1"),
        expect![[r#"
        «Circle»
        ```seam
        Circle : Nat -> Shape
        ```

        Round.
    "#]],
    );
    check(
        &main("let f (s: Shape) = s.$0r"),
        expect![[r#"
        «r»
        ```seam
        r : Nat
        ```

        The radius.
    "#]],
    );
    check(
        &main("sh$0ape.Circle 1"),
        expect![[r#"
        «shape»
        ```seam
        import geo.shape
        ```
    "#]],
    );
    check(
        "let none : Option Int = No$0ne",
        expect![[r#"
        «None»
        ```seam
        None : <A> Option A
        ```

        Here it is `Option Int`.
    "#]],
    );
    check(
        "Lea$0f 1",
        expect![[r#"
        «Leaf»
        ```seam
        Leaf : ?open
        ```

        No `data` item in scope declares this constructor, so it builds unclassified data.
    "#]],
    );
}

#[test]
fn half_typed_code_still_has_types() {
    check(
        "let f (n: Int) = if $0n > then",
        expect![[r#"
        «n»
        ```seam
        n : Int
        ```
    "#]],
    );
}

#[test]
fn comments_and_unbound_names_have_nothing() {
    check("let a = 1 // a$0 comment", expect![[""]]);
    check("no$0thing", expect![[""]]);
}

#[track_caller]
fn says(text: &str, expected: &str) {
    let markdown = Fixture::new(text).ask(seam_ide::hover).unwrap().markdown;
    assert!(markdown.contains(expected), "{markdown}");
}

#[test]
fn a_generic_function_is_shown_at_its_instance() {
    says("m$0ap (fn n => show n) [1]", "Here it is `(Int -> String) -> List Int -> List String`.");
    says("m$0ap Some [1]", "Here it is `(Int -> Option Int) -> List Int -> List (Option Int)`.");
    says("f$0st (1, true)", "Here it is `(Int, Bool) -> Int`.");
    says("So$0me 1", "Here it is `Int -> Option Int`.");
    says("So$0me (fn (n: Int) => [n])", "is `(Int -> List Int) -> Option (Int -> List Int)`.");
    says("let f xs = le$0ngth xs", "Here it is `List ? -> Nat`.");
    says("let pair <A> (a: A) (b: A) = (a, b)\npa$0ir 1", "Here it is `Int -> Int -> (Int, Int)`.");
    says("import std.list\nlist.la$0st [true]", "Here it is `List Bool -> Option Bool`.");
}

#[test]
fn the_unknown_types_are_explained() {
    says("let f (x: $0?) = x", "The unknown type.");
    says("let f (x: List $0⋆) = x", "The unknown type.");
    says("let f (x: ?da$0ta) = x", "Data of an unknown type");
    says("let f (x: ?op$0en) = x", "Data of an unknown open type");
}

#[test]
fn a_type_for_another_name_follows_the_cast_that_it_would_remove() {
    check(
        "let inc x = x + 1\ninc 4$01",
        expect![[r#"
        «41»
        ```seam
        41 : Int
        ```

        ---

        **Safe cast** from `Int` to `?`

        The value needs the type `?` because it is passed to `inc`.

        It cannot fail, so no one can be blamed.

        ---

        The uses suggest
        ```seam
        inc : Int -> Int
        ```
        Writing it removes 2 casts. A code action here does so.
    "#]],
    );
}
