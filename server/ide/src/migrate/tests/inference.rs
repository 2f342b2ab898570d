//! Each kind of type that is found.

use super::{Fixture, expected, infers, infers_among};

#[test]
fn parameters_from_their_uses() {
    infers(
        r#"let f «(»n«: Int)» «(»s«: String)» «(»b«: Bool)» = if b then show (n + 1) else s ++ "!""#,
    );
    infers("let half «(»x«: Float)» = x /. 2.0");
    infers("let isZero «(»n«: Int)» = n == 0");
    infers("let f «(»n«: Int)» = match n with | 0 => true | _ => false end");
}

#[test]
fn parameters_from_their_callers() {
    infers("let id «(»x«: Int)» = x\nid 1\nid 2");
    infers(
        r#"let log «(»x«: (Int, List String))» = print x
log (1, ["a"])"#,
    );
}

#[test]
fn parameters_that_are_called() {
    infers("let apply «(»f«: Int -> Int)» = f 1 + 1");
    infers("let twice «(»f«: Int -> Int)» «(»x«: Int)» = f (f x)\ntwice (fn n => n * 2) 1");
    infers("let call «(»f«: Bool -> ?)» = f true");
    infers("let zip «(»f«: Int -> String -> Bool)» = not (f 1 \"a\")");
}

#[test]
fn pairs_and_lists() {
    infers("let sum «(»p«: (Int, Int))» = fst p + snd p");
    infers("let first «(»p«: (Int, ?))» = let (a, _) = p in a + 1");
    infers(
        "let sum «(»xs«: List Int)»« : Int» = match xs with | [] => 0 | x :: rest => x + sum rest end",
    );
    infers("let count «(»xs«: List ?)» = length xs");
    infers("let doubled «(»xs«: List Int)» = map (fn x => x * 2) xs");
}

#[test]
fn declared_data() {
    let shape = "data Shape = Circle {r: Int} | Rect {w: Int, h: Int}\n";
    infers(&format!(
        "{shape}let area «(»s«: Shape)» = match s with | Circle r => r | Rect w h => w * h end"
    ));
    infers(&format!("{shape}let area «(»s«: Shape)» = s.w * s.h"));
    infers("let or0 «(»o«: Option Int)» = match o with | None => 0 | Some n => n + 1 end");
}

#[test]
fn records_pass_on_their_fields() {
    infers("let inc «(»n«: Int)» = n + 1\nlet f «(»r«: ?data)» = inc r.a\nf ({a = 1})");
    infers("data A = A {x: Int}\ndata B = B {x: Bool}\nlet f «(»r«: ?data)» = r.x");
}

#[test]
fn recursive_results() {
    infers("let fact «(»n«: Int)»« : Int» = if n == 0 then 1 else n * fact (n - 1)");
    infers(
        "let even «(»n«: Int)»« : Bool» = if n == 0 then true else odd (n - 1)
let odd «(»n«: Int)»« : Bool» = if n == 0 then false else even (n - 1)",
    );
    infers("let upTo (n: Int)« : List Int» = if n <= 0 then [] else n :: upTo (n - 1)");
}

#[test]
fn local_definitions_and_functions() {
    infers(
        "let sum «(»n«: Int)» =
  let rec go «(»i«: Int)» «(»total«: Int)»« : Int» = if i > n then total else go (i + 1) (total + i) in
  go 0 0",
    );
    infers("let inc = fn «(»x«: Int)» => x + 1\nlet dec = λ«(»x«: Int)». x - 1");
    infers("let sum (xs: List Int) = 0\nlet none« : List Int» = []\nsum none");
    infers("let r = {a = 1}\nlet a« : Int» = r.a\na * a");
}

#[test]
fn types_spread_along_calls_in_both_directions() {
    infers("let c «(»x«: Int)» = b x\nlet a «(»x«: Int)» = x + 1\nlet b «(»x«: Int)» = a x");
    infers("let a «(»x«: Bool)» = b x\nlet b «(»x«: Bool)» = x\na true");
}

#[test]
fn type_parameters_that_are_there_are_used() {
    infers("let repeat <A> (x: A) «(»n«: Int)»« : List A» = if n <= 0 then [] else x :: repeat x (n - 1)
repeat true 2
repeat 1 2");
}

#[test]
fn a_refinement_is_written_only_where_it_is_needed() {
    infers("let div «(»a«: Int)» «(»b«: NonZero)» = a / b\ndiv 6 3");
    infers("let div «(»a«: Int)» «(»b«: Int)» = if b == 0 then 0 else a / b");
    infers("let div «(»a«: Int)» «(»b«: NonZero)» = a / b\nlet share «(»n«: NonZero)» = div 60 n");
    infers("let double «(»n«: Int)» = n * 2\ndouble (length [1])");
}

#[test]
fn aliases_and_indexed_data_are_written_as_the_program_does() {
    infers("let Point : Type = (Int, Int)\nlet x (p: Point) = fst p\nlet f «(»p«: Point)» = x p");
    infers(
        "data Small (limit: Int) = Small {value: {n: Int | n < limit}}
let get (limit: Int) (s: Small limit) : Int = s.value
let f «(»s«: Small 9)» = get 9 s",
    );
}

#[test]
fn a_type_from_another_module_is_qualified() {
    let shape = [("shape.seam", "data Shape = Dot\nlet area (s: Shape) = 0")];
    infers_among("import shape\nlet f «(»s«: shape.Shape)» = shape.area s", &shape);
    infers_among("import shape (Shape, area)\nlet f «(»s«: Shape)» = area s", &shape);
}

#[test]
fn importers_are_callers() {
    infers_among("let id «(»x«: Int)» = x", &[("user.seam", "import main\nmain.id 1")]);
}

#[test]
fn one_definition_is_annotated_on_its_own() {
    infers("let $0f «(»x«: Int)» = x + 1\nlet g y = f y\ng 1");
}

#[test]
fn comments_and_line_ends_stay() {
    infers("let f «(»n«: Int)»« : Int» /* loop */ =\r\n  // again\r\n  1 + f (n - 1)\r\n");
}

#[test]
fn the_rest_of_a_file_with_errors_is_migrated() {
    let marked = "let f «(»x«: Int)» = x + 1\nlet g y = y + true\nlet h z = (z +\nf 1";
    assert_eq!(Fixture::new(marked, &[]).migrated(), expected(marked));
}
