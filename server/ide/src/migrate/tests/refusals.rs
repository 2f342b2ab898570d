//! Each reason to leave a `?`.

use super::{infers, infers_among};

#[test]
fn callers_disagree() {
    infers("let id x = x\nid 1\nid true");
    infers("let size «(»xs«: List ?)» = length xs\nsize [1]\nsize [true]");
    infers_among("let id x = x\nid 1", &[("user.seam", "import main\nmain.id true")]);
}

#[test]
fn uses_disagree() {
    infers(r#"let f «(»b«: Bool)» x = if b then show (x + 1) else x ++ "!""#);
    infers("let f «(»b«: Bool)» x = if b then x + 1 else 0\nf false \"never added\"");
}

#[test]
fn a_value_of_unknown_type_may_be_anything() {
    infers("let f «(»b«: Bool)» x = if b then x + 1 else 0\nf false (fromJSON stdin)");
}

#[test]
fn a_function_that_is_not_followed_may_get_anything() {
    let keep = [("keep.seam", "let call f = f \"a\"")];
    infers_among("import keep\nlet id x = x\nid 1\nkeep.call id", &keep);
    infers("let id x = x\nid 1\n(snd ((1, id) : ?)) \"a\"");
    infers("let id x = x\nid 1\n({f = id}).f \"a\"");
    infers("let id x = x\nid 1\n((if true then id else 0) : ?) \"a\"");
    infers("let leak <A> (a: A) : ? = a\nlet id x = x\nid 1\nleak id \"a\"");
}

#[test]
fn a_type_pattern_expects_several_types() {
    infers("let f x = match x with | (n: Int) => n | _ => 0 end\nf 1");
}

#[test]
fn a_refinement_that_a_caller_breaks_is_not_written() {
    infers("let div «(»a«: Int)» b = a / b\nif false then div 1 0 else div (1 - 1) 0");
    infers_among("let inverse n = 1 / n", &[("user.seam", "import main\nmain.inverse 0")]);
}

#[test]
fn a_type_that_would_bring_an_error_is_not_written() {
    infers("let mean «(»total«: Int)» xs = total / length xs");
    infers("let pick «(»b«: Bool)» x y = if b then x else y\npick true 1 \"a\"");
}

#[test]
fn a_type_that_would_bring_a_cast_to_the_other_branch_is_not_written() {
    infers("let pick «(»b«: Bool)» x y = if b then x else y\npick false 1 (fromJSON \"true\")");
}

#[test]
fn a_record_is_not_classified() {
    infers("data P = P {x: Int}\nlet f «(»p«: ?data)» = print p; p.x\nf ({x = 1})");
}

#[test]
fn a_type_argument_that_is_checked_stays() {
    infers("let like <A> (model: A) (x: ?) : A = x\nlet f m = like m true\nf 1");
}

#[test]
fn a_type_that_would_take_a_failing_check_away_is_not_written() {
    infers(
        "data Cell (A: Type) = Cell {get: A, put: A -> Int}
let cell «(»n«: Int)» = if n == 0 then Cell 0 (fn x => 0) else cell (n - 1)
(cell 0).put true",
    );
}

#[test]
fn a_type_that_would_narrow_a_type_argument_is_not_written() {
    infers(
        "data Cell (A: Type) = Cell {get: A, put: A -> Int}
let putAll x = map (Cell x (fn y => 0)).put [(true : ?)]
putAll 1",
    );
}

#[test]
fn an_endless_type_is_not_written() {
    infers("let self f = f f\nself self");
    infers("let nest «(»n«: Int)» x = if n == 0 then x else nest (n - 1) (x, x)");
}

#[test]
fn a_type_that_the_place_cannot_name_is_not_written() {
    infers("let f (Int: Bool) x = x + 1");
    let private = [("secret.seam", "data _Key = Key\nlet use (k: _Key) = 0")];
    infers_among("import secret\nlet f k = secret.use k", &private);
}

#[test]
fn what_is_written_stays() {
    infers("let f (x: ?) : ? = x + 1\nf 1");
    infers("let inc = fn (x: ?) => x + 1\ninc 1");
}

#[test]
fn a_whole_file_never_gains_casts() {
    infers("let one x : ? = 1\nlet use (f: ? -> ?) = 0\nuse one\nuse one\none 1");
}
