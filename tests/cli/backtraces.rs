//! The callers and the variables in the report of a failed run.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::Project;

fn error(program: &str, command: &str) -> Value {
    let finished = Project::of(program).seam(&format!("{command} --format json main.seam"));
    assert_eq!(finished.status, Some(3), "{}", finished.transcript());
    finished.json()["error"].take()
}

/// Each related place as `role: its text`, which must lie on one line.
fn related(program: &str, error: &Value) -> Vec<String> {
    let describe = |place: &Value| {
        let number =
            |end: &str, part: &str| place["range"][end][part].as_u64().unwrap() as usize - 1;
        let line = program.lines().nth(number("start", "line")).unwrap();
        let text = &line[number("start", "column")..number("end", "column")];
        assert_eq!(place["path"], "main.seam");
        format!("{}: {text}", place["role"].as_str().unwrap())
    };
    error["related"].as_array().unwrap().iter().map(describe).collect()
}

fn messages(error: &Value) -> Vec<&str> {
    let related = error["related"].as_array().unwrap();
    related.iter().map(|place| place["message"].as_str().unwrap()).collect()
}

/// The audited run and the stepper must say the same.
#[track_caller]
fn reports(program: &str, places: &[&str], locals: Value) {
    for command in ["run", "run --audit", "step"] {
        let error = error(program, command);
        assert_eq!(related(program, &error), places, "{command}");
        assert_eq!(error["locals"], locals, "{command}");
    }
}

#[test]
fn every_kind_of_error_has_them() {
    let failures = [
        ("blame", "x + k"),
        ("field", "({a = k} : ?).b"),
        ("panic", "panic \"no\""),
        ("json", "fromJSON \"{\""),
        ("io", "readFile \"gone\""),
        ("compare", "(inner : ?) == x"),
        ("match", "match (Other : ?) with | Only => k end"),
    ];
    for (kind, failing) in failures {
        let program = format!(
            "data One = Only\nlet inner x : ? = let k = 10 in {failing}\nlet outer y = [inner y]\nouter true"
        );
        assert_eq!(error(&program, "run")["kind"], kind);
        reports(
            &program,
            &["caller: inner y", "caller: outer true"],
            json!({"x": "true", "k": "10"}),
        );
    }
}

#[test]
fn a_wrong_argument_has_the_variables_of_its_call_also_in_tail_position() {
    let calls = [("f y 2", "f y"), ("f 1 y", "f 1 y"), ("[f y 2]", "f y"), ("[f 1 y]", "f 1 y")];
    for (body, guilty) in calls {
        let program = format!(
            "let add (a: Int) (b: Int) = a + b\nlet loose : ? = add\n\
             let use f x = let y = [x] in {body}\nlet main x = [use loose (x + 1)]\nmain 1"
        );
        let guilty = format!("call: {guilty}");
        let places = [&*guilty, "type: ?", "caller: use loose (x + 1)", "caller: main 1"];
        reports(&program, &places, json!({"f": "<fn>", "x": "2", "y": "[2]"}));
    }
}

#[test]
fn a_wrong_result_has_the_variables_of_its_call_unless_they_are_gone() {
    let program = |body| {
        format!(
            "let bad : ? = fn x => true\nlet use (f: Int -> Int) (n: Int) = {body}\n\
             let main (n: Int) = [use bad (n + 1)]\nmain 1"
        )
    };
    let outer = ["caller: use bad (n + 1)", "caller: main 1"];
    let places = ["type: Int -> Int", "caller: f n", outer[0], outer[1]];
    reports(&program("[f n]"), &places, json!({"f": "<fn>", "n": "2"}));
    reports(&program("f n"), &["type: Int -> Int", outer[0], outer[1]], json!({}));
}

#[test]
fn a_tail_call_leaves_no_caller_and_lends_no_variables() {
    let program = "let id x = x\nlet f x : Int = id x\nlet g x = f [x]\nlet h x = [g (x + 1)]\nh 1";
    reports(program, &["type: Int", "caller: g (x + 1)", "caller: h 1"], json!({}));
}

#[test]
fn the_library_is_no_caller_and_a_closure_has_what_it_captures() {
    let program = "let g (k: Int) (unused: Int) = map (fn e => k + e) [1, (true : ?)]\n[g 3 4]";
    let places = ["caller: map (fn e => k + e) [1, (true : ?)]", "caller: g 3 4"];
    reports(program, &places, json!({"k": "3", "e": "true"}));
}

#[test]
fn only_the_variables_that_can_be_named_are_shown() {
    let program = "\
data P = P {x: Int, y: Int}
let f d (_: Int) =
  let ended = (let inner = 1 in inner + 1) in
  let rec ones : ? = (1, fn (_: Unit) => ones) in
  let (a, b) = (ended, 0) in
  let a = a + 5 in
  P {y = d.n + 1, x = d.other}
f {n = 3} 0";
    let locals = json!({"d": "{n = 3}", "ended": "2", "ones": "(1, <fn>)", "b": "0", "a": "7"});
    reports(program, &["caller: f {n = 3} 0"], locals);
}

#[test]
fn a_predicate_leads_on_to_its_cast() {
    let program = "let ok (n: Int) : Bool = panic \"no\"\n\
                   let f x = [cast {n: Int | ok (n + 1) == true} x]\nf 9";
    assert_eq!(
        messages(&error(program, "run")),
        ["during the call `ok (n + 1)`", "during the cast on `x`", "during the call `f 9`"]
    );
}

#[test]
fn a_cycle_shows_its_definitions() {
    expect![[r#"
        error[cycle]: the value of `a` needs itself
         --> main.seam:2:5
          |
        2 | let b : Int = a + 1
          |     ^
          |
          = during: the evaluation of `b` at main.seam:2:5
                    the evaluation of `a` at main.seam:1:5

    "#]]
    .assert_eq(
        &Project::of("let a : Int = b + 1\nlet b : Int = a + 1\n").seam("run main.seam").stderr,
    );
}

#[test]
fn a_deep_recursion_is_folded_and_huge_values_are_cut_short() {
    let program = "\
let down (n: Int) s xs big : Int = if n == 0 then panic \"bottom\" else 1 + up (n - 1) s xs big
let up (n: Int) s xs big : Int = 1 + down n s xs big
let twice <A> (f: A -> A) (n: Int) (x: A) : A = if n == 0 then x else twice f (n - 1) (f x)
let text = twice (fn (s: String) => s ++ s) 24 \"a\"
let list = twice (fn (xs: List ?) => [xs, xs]) 100 []
let big = twice (fn (n: Int) => n * n) 18 3
down 500000 text list big";
    let error = error(program, "run");
    let expected = [
        "during the call `down n s xs big`, 500000 times",
        "during the call `up (n - 1) s xs big`, 500000 times",
        "during the call `down 500000 text list big`",
    ];
    assert_eq!(messages(&error), expected);
    let cut = |start: &str, rest: &str| format!("{start}{}…", rest.repeat(99));
    let locals = json!({"n": "0", "s": cut("\"", "a"), "xs": cut("[", "["), "big": "…"});
    assert_eq!(error["locals"], locals);
}

#[test]
fn a_long_chain_keeps_both_ends() {
    let links: String = (0..30).map(|n| format!("let f{n} x = 1 + f{} x\n", n + 1)).collect();
    let program = format!("{links}let f30 x = x + 1\nf0 true");
    let error = error(&program, "run");
    let messages = messages(&error);
    assert_eq!(messages.len(), 16);
    assert_eq!(messages[11], "during the call `f19 x` (and 15 outer callers, not listed)");
    assert_eq!(messages[15], "during the call `f0 true`");
    expect![[r#"
        error[blame]: expected Int, found true
          --> main.seam:31:13
           |
        31 | let f30 x = x + 1
           |             ^ the cast `? ⇒ Int` on this failed
           |
           = value: true
           = expected: Int
           = where: x = true
           = note: the cast is there because it is an operand of `+`
           = blame: The expression is at fault: its value is wrong.
           = during: the call `f30 x` at main.seam:30:17
                     the call `f29 x` at main.seam:29:17
                     the call `f28 x` at main.seam:28:17
                     the call `f27 x` at main.seam:27:17
                     … 26 more
                     the call `f0 true` at main.seam:32:1

    "#]]
    .assert_eq(&Project::of(program).seam("run main.seam").stderr);
}
