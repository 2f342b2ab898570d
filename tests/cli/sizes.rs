//! Very long and very deep programs. A test that passes at these sizes is neither quadratic nor
//! bound by the stack.

use crate::support::Project;

const LONG: usize = 100_000;
const DEEP: usize = 1_000;

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

#[track_caller]
fn prints(program: String, output: impl ToString) {
    let run = Project::of(program).seam("run main.seam");
    let stderr: String = run.stderr.chars().take(500).collect();
    assert_eq!((run.status, run.stdout.trim_end()), (Some(0), &*output.to_string()), "{stderr}");
}

#[test]
fn a_chain_of_lets() {
    let lets = each(LONG, |n| format!("  let x{} = x{n} + 1 in\n", n + 1));
    prints(format!("let f x0 =\n{lets}  x{LONG}\nf 0"), LONG);
}

#[test]
fn a_chain_of_operators() {
    prints(format!("0{}", " + 1".repeat(LONG)), LONG);
}

#[test]
fn a_chain_of_else_ifs() {
    let branches = each(LONG, |n| format!("  if x == {n} then {n} else\n"));
    prints(format!("let f (x: Int) : Nat =\n{branches}  0\nf {}", LONG - 1), LONG - 1);
}

#[test]
fn a_long_list() {
    prints(format!("length ([{}] : List Nat)", "1, ".repeat(LONG)), LONG);
}

#[test]
fn a_chain_of_inferred_definitions() {
    let chain = each(LONG, |n| format!("let d{n} = d{} + 1\n", n + 1));
    prints(format!("d0\n{chain}let d{LONG} = 0"), LONG);
}

#[test]
fn deep_nesting() {
    let nest = |open: &str, core: &str, close: &str| {
        format!("{}{core}{}", open.repeat(DEEP), close.repeat(DEEP))
    };
    prints(format!("let id <A> (x: A) : A = x\n{}", nest("id (", "1", ")")), 1);
    prints(format!("length ({} : ?)", nest("[", "1", "]")), 1);
    prints(nest("match Some 1 with | None => 0 | Some y => ", "y", " end"), 1);
    prints(format!("length ([] : {})", nest("List (", "Int", ")")), 0);
}

#[test]
fn deeper_nesting_is_a_limit_error() {
    let report = Project::of("(".repeat(LONG)).seam("check --format json main.seam").json();
    assert_eq!(report["files"][0]["diagnostics"][0]["code"], "limit");
}

#[test]
fn a_type_that_doubles_is_printed_cut_short() {
    let doubling = each(60, |n| format!("let p{} = (p{n}, p{n})\n", n + 1));
    let program =
        format!("let p0 = 1\n{doubling}let wrong : Int = p60\nlet fine (u: Unit) : ? = p60");
    let check = Project::of(program).seam("check main.seam");
    assert!(check.stdout.contains('…') && check.stdout.len() < 10_000, "{}", check.stdout.len());
}

#[test]
fn named_types_that_double_are_compared_once() {
    let doubling = each(60, |n| {
        format!("let T{0} : Type = (T{n}, T{n})\nlet U{0} : Type = (U{n}, U{n})\n", n + 1)
    });
    let uses =
        "let f (x: U60) : T60 = x\nlet g (b: Bool) (x: T60) (y: U60) : ? = if b then x else y\n1";
    prints(format!("let T0 : Type = Int\nlet U0 : Type = Nat\n{doubling}{uses}"), 1);
}

/// Each mention takes in the whole header again, at each depth.
#[test]
fn a_header_that_mentions_itself_many_times() {
    let cases = each(6, |n| format!("  | {n} :: rest => Int -> Format rest\n"));
    let header =
        format!("let Format (ns: List Int) :\n  match ns with\n{cases}  | _ => Type\n  end");
    for ending in ["", " = Int"] {
        let check = Project::of(format!("{header}{ending}")).seam("check main.seam");
        assert_eq!(check.stdout.contains("expected `=`"), ending.is_empty(), "{}", check.stdout);
        assert!(matches!(check.status, Some(0 | 1)));
    }
}
