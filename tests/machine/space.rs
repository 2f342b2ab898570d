//! What must run in flat memory does so under a limit far below what growth would need.

use seam_core::ErrorKind;
use seam_runtime::{Limits, Options, Semantics};

use super::Checked;

const MEGABYTE: usize = 1 << 20;

fn limited(memory: usize, semantics: Semantics) -> Options {
    Options { semantics, audit: false, limits: Limits { memory, ..Limits::default() } }
}

#[track_caller]
fn is_flat(text: &str, output: &str) {
    let checked = Checked::new(text);
    for semantics in [Semantics::Lazy, Semantics::Eager] {
        let (printed, ending) = checked.run(limited(MEGABYTE, semantics));
        assert_eq!(
            (printed.trim(), ending.err().map(|error| error.message)),
            (output, None),
            "{semantics:?}"
        );
    }
}

#[track_caller]
fn prints(text: &str, output: &str) {
    let (printed, ending) = Checked::new(text).run(Options::default());
    assert_eq!((printed.trim(), ending.err().map(|error| error.message)), (output, None));
}

#[test]
fn tail_calls_across_casts() {
    is_flat(
        "let even (n: Int) : ? = if n == 0 then true else odd (n - 1)
let odd (n: Int) : Bool = if n == 0 then false else even (n - 1)
odd 10000001",
        "true",
    );
}

#[test]
fn tail_calls_across_casts_to_refinements_data_and_functions() {
    is_flat(
        "let even (n: Int) : Bool = n % 2 == 0
let a (n: Int) : {r: Int | even r} = if n == 0 then 4 else (a (n - 1) : ?)
let b (n: Int) : List Nat = if n == 0 then [1] else (b (n - 1) : ?)
let c (n: Int) : Int -> Int = if n == 0 then fn x => x else (c (n - 1) : ?)
let d <A> (n: Int) (x: A) : A = if n == 0 then x else (d (n - 1) x : ?)
(a 300000, b 300000, c 300000 5, d 300000 (fn (x: Int) => x) 6)",
        "(4, [1], 5, 6)",
    );
}

#[test]
fn tail_calls_through_guarded_functions() {
    is_flat(
        "let loop self n = if n == 0 then 0 else (self : ? -> Int -> Int) self (n - 1)
loop loop 300000",
        "0",
    );
}

#[test]
fn a_function_that_is_cast_a_million_times() {
    is_flat(
        "let even (n: Int) (k: (? -> Int) -> Bool) : Bool = if n == 0 then k (fn x => 1) else odd (n - 1) k
let odd (n: Int) (k: (Nat -> ?) -> ?) : Bool = if n == 0 then false else even (n - 1) k
even 1000000 (fn f => f 0 == 1)",
        "true",
    );
}

#[test]
fn a_stream_behind_a_recursive_type() {
    is_flat(
        "let Stream (A: Type) : Type = Unit -> (A, Stream A)
let from n = fn u => (n, from (n + 1))
let nth (s: Stream Int) (n: Int) : Int = if n == 0 then fst (s ()) else nth (snd (s ())) (n - 1)
nth (from 0) 100000",
        "100000",
    );
}

/// Walking the list each time would take a hundred million calls of the predicate.
#[test]
fn data_remembers_the_type_that_it_passed() {
    let checked = Checked::new(
        "let even (n: Int) : Bool = n % 2 == 0
let size (xs: List {n: Int | even n}) : Int = match xs with | [] => 0 | _ => 1 end
let grow n xs = if n == 0 then size xs else grow (n - size xs) (2 * n :: xs)
grow 15000 [0]",
    );
    let limits = Limits { calls: 200_000, ..Limits::default() };
    let (printed, ending) = checked.run(Options { limits, ..Options::default() });
    assert_eq!((printed.as_str(), ending.ok()), ("1\n", Some(())));
}

#[test]
fn deep_values_are_cast_compared_printed_and_dropped() {
    prints(
        "data Chain = End | Link {next: Chain, n: Nat}
let nest (n: Int) inner = if n == 0 then inner else nest (n - 1) ({next = inner, n = n})
let links (n: Int) (inner: Chain) : Chain = if n <= 0 then inner else links (n - 1) (Link inner n)
data Box = Box {next: Option Box, n: Nat}
let boxes : Box = nest 200000 ()
let wrap (n: Int) (k: Int -> Int) : Int -> Int = if n == 0 then k else wrap (n - 1) ((fn x => k x + 1) : ?)
(boxes == boxes, links 200000 End == links 200000 End, show (links 200000 End) == \"\", wrap 200000 (fn x => x) 0)",
        "(true, true, false, 200000)",
    );
}

#[test]
fn checks_that_mention_variables_pile_up_without_harm() {
    prints(
        "let below (n: Int) : {r: Int | r <= n} = if n <= 0 then n else (below (n - 1) : ?)
let pile (n: Int) f = if n == 0 then f else pile (n - 1) (f : Int -> {r: Int | r <= n})
(below 50000, pile 50000 (fn x => x) 1)",
        "(0, 1)",
    );
}

/// Looking through the whole pile at each cast would take five thousand million comparisons.
#[test]
fn an_eager_cast_meets_the_bottom_of_a_long_pile() {
    let checked = Checked::new(
        "let wrap (n: Int) (f: ? -> ?) : ? -> ? = (f : ? -> {r: ? | n >= 0}) : ? -> ?
let pile (n: Int) (f: ? -> ?) : ? -> ? = if n == 0 then f else pile (n - 1) (wrap n f)
let inc (n: Int) : Int = n + 1
(pile 100000 inc : Bool -> ?)",
    );
    let (_, ending) = checked.run(Options { semantics: Semantics::Eager, ..Options::default() });
    assert_eq!(checked.text_at(ending.unwrap_err().site), "inc");
}

#[test]
fn recursive_values_are_freed_but_not_while_they_are_in_use() {
    is_flat(
        "let counter (start: Int) (say: Bool) : Int -> Int =
  let rec go : Int -> Int = ((if say then print start else ()); fn n => if n <= 0 then start else go (n - 1)) in
  go
let boxed (n: Int) : ? = let rec p : (Int, Unit -> Int) = (n, fn u => fst p) in p
let kept = [counter 1 true, (counter 2 true : ?)]
let churn (n: Int) (last: Int -> Int) : Int =
  if n == 0 then last 1 else churn (n - snd (boxed 1) ()) (counter (last 2 + 1) false)
(churn 100000 (counter 0 false), map (fn f => f 3) kept)",
        "1\n2\n(100000, [1, 2])",
    );
}

#[test]
fn whatever_grows_without_end_reaches_the_limit() {
    let endless = [
        "let f (n: Int) : Int = 1 + f n\nf 0",
        "let f xs = f (1 :: xs)\nf []",
        "let f (s: String) : Int = f (s ++ s)\nf \"ab\"",
        "let p (n: Int) : Bool = (cast {m: Int | p m} n) == 0\np 0",
        "let f (n: Int) : {r: Int | r <= n} = (f (n + 1) : ?)\nf 0",
        "let twice (n: Int) x = if n == 0 then x else twice (n - 1) (x, x)\ntwice 60 0",
    ];
    for text in endless {
        let (_, ending) = Checked::new(text).run(limited(8 * MEGABYTE, Semantics::Lazy));
        assert_eq!(ending.err().map(|error| error.kind), Some(ErrorKind::Limit), "{text}");
    }
}

#[test]
fn definitions_may_be_needed_in_any_order_to_any_depth() {
    let chain: String = (0..3000).map(|n| format!("let a{n} : Int = a{} + 1\n", n + 1)).collect();
    prints(&format!("a0\n{chain}let a3000 : Int = 0"), "3000");
}
