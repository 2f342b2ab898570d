//! What a run-time error says, and where it points.

use std::io;

use seam_runtime::{Limits, Options, Sandbox, Session, World};

use super::Checked;

#[track_caller]
fn says(text: &str, message: &str) {
    let checked = Checked::new(text);
    assert_eq!(checked.error().message, message);
    let stepped =
        seam_runtime::reduce(&checked.program, Default::default(), 10_000, &mut Sandbox::default());
    assert_eq!(stepped.unwrap_err().message, message, "in the stepper");
}

#[test]
fn the_path_into_data() {
    let order =
        "data Item = Item {price: Float}\ndata Order = Order {items: List Item}\ncast Order";
    says(
        &format!("{order} ({{items = [{{price = 1}}, {{price = 2}}, {{price = \"n/a\"}}]}})"),
        ".items[2].price: expected Float, found \"n/a\"",
    );
    says(
        &format!("{order} ({{items = [{{}}]}})"),
        ".items[0]: expected Item, found {}, which lacks the field `price`",
    );
    says(
        &format!("{order} ({{items = [], id = 1}})"),
        "expected Order, found {items = [], id = 1}, which has the extra field `id`",
    );
}

#[test]
fn the_path_into_a_function() {
    says(
        "let add (a: Int) (b: Nat) : Int = a + b\nlet use f = f 1 true\nuse add",
        "the argument of the result: expected Nat, found true",
    );
    says(
        "let fs : List (Int -> (Int, Bool)) = ([fn x => (x, true), fn x => (x, x)] : ?)\nmap (fn f => f 1) fs",
        "the second part of the result of an element: expected Bool, found 1",
    );
}

#[test]
fn a_type_is_named_with_the_values_of_its_variables() {
    says(
        "let Range (lo: Int) (hi: Int) : Type = {n: Int | lo <= n && n < hi}
let clamp (top: Int) x : Range 0 top = x
clamp 5 7",
        "expected Range 0 5, found 7",
    );
}

#[test]
fn context_blame_names_the_users_call_even_through_the_library() {
    for (call, named) in [("f true", "f true"), ("map f [true]", "map f [true]")] {
        let checked =
            Checked::new(&format!("let inc (n: Int) : Int = n + 1\nlet use f = {call}\nuse inc"));
        let error = checked.error();
        assert_eq!(
            (checked.text_at(error.site), checked.text_at(error.blame.unwrap().call)),
            ("inc", named)
        );
    }
}

#[test]
fn an_error_in_the_library_points_at_the_users_call() {
    let checked = Checked::new("let fail (n: Int) : Int = panic \"no\"\n1 + fail 2");
    assert_eq!(checked.text_at(checked.error().site), "panic \"no\"");
}

#[test]
fn blame_has_the_variables_even_after_a_tail_call() {
    let count = "let count (n: Int) : Int = if n < 99999999 then 0 else 0 - walk n 3000000\nlet walk (n: Int) (left: Int) : Int = if left == 0 then 1 else walk n (left - 1)";
    let users = [
        "let size (k: Int) (n: Int) : Nat = cast Nat (count n)\nsize 7 99999999",
        "let size (k: Int) (n: Int) : Nat = count n\nsize 7 99999999",
        "let size (k: Int) = let j = k in fn (n: Int) => (count (n + 0 * k) : Nat)\nsize 7 99999999",
    ];
    for user in users {
        let blame = Checked::new(&format!("{count}\n{user}")).error().blame.unwrap();
        let locals: Vec<_> =
            blame.locals.iter().map(|(var, value)| format!("{} = {value}", var.name)).collect();
        assert_eq!(locals, ["k = 7", "n = 99999999"], "{user}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    struct Closed;
    impl World for Closed {
        fn write(&mut self, _: &str) -> io::Result<()> {
            Err(io::ErrorKind::BrokenPipe.into())
        }
        fn stdin(&mut self) -> io::Result<String> {
            Ok(String::new())
        }
        fn args(&mut self) -> Vec<String> {
            Vec::new()
        }
        fn read_file(&mut self, _: &str) -> io::Result<String> {
            Ok(String::new())
        }
    }
    let checked = Checked::new("print 1\n(panic \"not reached\" : Int)");
    assert!(seam_runtime::run(&checked.program, Options::default(), &mut Closed).is_ok());
}

#[test]
fn a_limit_shows_the_variables_of_a_call_but_none_that_a_tail_call_has_replaced() {
    let locals = |body: &str| {
        let checked = Checked::new(&format!("let f (n: Int) : Int = {body}\nf 0"));
        let limits = Limits { calls: 10, ..Limits::default() };
        let mut session = Session::new(Options { limits, ..Options::default() });
        let traced = session.run_traced(&checked.program, &mut Sandbox::default()).unwrap_err();
        let locals = traced.scope.into_iter().flat_map(|scope| scope.locals);
        locals.map(|(var, value)| format!("{} = {value}", var.name)).collect::<Vec<_>>()
    };
    assert_eq!(locals("1 + f (n + 1)"), ["n = 9"]);
    assert_eq!(locals("let g = f in 1 + g (n + 1)")[0], "n = 9");
    assert_eq!(locals("f (n + 1)"), [""; 0]);
    assert_eq!(locals("let g = f in g (n + 1)"), [""; 0]);
}
