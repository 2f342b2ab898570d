//! Declaring unclassified constructors.

use super::super::declare_constructors;
use super::{Fixture, expected};

#[track_caller]
fn declares(marked: &str) {
    let fixture = Fixture::new(marked, &[]);
    assert_eq!(fixture.errors(), [""; 0]);
    let mut text = fixture.text.clone();
    if let Some(edit) =
        declare_constructors(&fixture.analysis, fixture.file, fixture.cursor.unwrap())
    {
        text.insert_str(edit.range.start().into(), &edit.text);
    }
    assert_eq!(text, expected(marked));
    assert_eq!(Fixture::new(&text, &[]).errors(), [""; 0]);
}

#[test]
fn fields_get_the_types_of_their_values() {
    declares(
        "«data Expr = Num Int | Add Expr Expr

»/// Its value.
let $0eval expr = match expr with | Num n => n | Add a b => eval a + eval b | _ => 0 end
eval (Add (Num 1) (Num 2))",
    );
}

#[test]
fn fields_get_the_types_of_their_uses() {
    declares(
        r#"«data Data = Plus {x: Int, y: Int} | Say {"the text": String}

»let $0run r = match r with | Plus {x = a, y = b} => show (a + b) | Say {"the text" = t} => t ++ "!" | _ => "" end
run (fromJSON stdin)"#,
    );
}

#[test]
fn fields_that_disagree_stay_unknown() {
    declares(
        "«data Data = Box ? (List Int) (Int, Bool)\n\n»$0[Box 1 [1] (1, true), Box true [] (2, false)]",
    );
}

#[test]
fn constructors_that_are_met_elsewhere_come_along() {
    declares(
        "«data Data = On | Off\n\n»let $0start = On\nlet light (b: Bool) = if b then start else Off\nlet other = Red",
    );
}

#[test]
fn each_family_gets_a_type_with_a_new_name() {
    declares("let Data = 1\n«data Data2 = Yes\n\ndata Data3 = Red\n\n»let $0both = (Yes, Red)");
}

#[test]
fn in_a_match_only_its_constructors_are_declared() {
    declares(
        "«data Data = A | B\n\n»let f x = (Other, match $0x with | A => 1 | B => 2 | _ => 3 end)",
    );
}

#[test]
fn a_type_that_must_be_open_is_open() {
    declares("«open data Data = A\n\n»let $0a : ?open = A");
}

#[test]
fn line_ends_are_the_file_s_and_comments_stay_with_their_item() {
    declares("let n = 1\r\n«data Data = A Int\r\n\r\n»// One.\r\nlet $0a = A n\r\n");
}

#[test]
fn nothing_is_offered_if_the_result_would_not_check() {
    declares("let $0a = A 1\nlet b = A 1 2");
    declares("let $0f x = match x with | A a b => 1 | _ => 0 end\nf (A 1)");
    declares("let $0f x = x + 1");
}

#[test]
fn input_that_is_matched_without_labels_is_not_declared() {
    declares(
        "«data Data = Done Int | Failed

»let $0run r = match r with | Plus a b => Done (a + b) | _ => Failed end
run (fromJSON stdin)",
    );
}
