//! `seam repl`

use expect_test::expect;

use crate::support::{Finished, Project};

fn session(input: &str) -> Finished {
    Project::new().with("geo.seam", "let side = 4\n").seam_reading("repl", input)
}

#[test]
fn definitions_values_and_commands() {
    let input = "\
let inc x = x + 1
inc 2
:type inc
:casts inc (1 + 1)
:casts
import geo
geo.side
:what
:quit
inc 3
";
    expect![[r#"
        inc : ? -> Int
        3
        ? -> Int
        inc (1 + 1) ⟨↑?⟩
        let inc x = x ⟨? ⇒ Int⟩ + 1
        4
        --- stderr
        error: there is no command `:what`
         |
         = help: `:help` lists the commands
        --- status 0
    "#]]
    .assert_eq(&session(input).transcript());
}

#[test]
fn an_entry_may_take_several_lines() {
    let input = "\
data Light =
  | On
  | Off

let flip (light: Light) =
  match light with
  | On => Off
  | Off => On
  end
flip On
:{
let even (n: Int) : Bool = n == 0 || odd (n - 1)
let odd (n: Int) : Bool = n != 0 && even (n - 1)
:}
even 10
";
    expect![[r#"
        Light : Type
        flip : Light -> Light
        Off
        even : Int -> Bool
        odd : Int -> Bool
        true
        --- status 0
    "#]]
    .assert_eq(&session(input).transcript());
}

#[test]
fn an_error_loses_no_definition_and_nothing_runs_twice() {
    let input = "\
let a = print \"once\"; 1
let b = a + 1
let a = true
let b = )
let b : Int = panic \"no\"
(a, b)
let b = 5
(a, b)
";
    let finished = session(input);
    assert_eq!(finished.stdout, "once\na : Int\nb : Int\n(1, 2)\nb : Int\n(1, 5)\n");
    for complaint in ["breaks this earlier one", "error[syntax]", "error[panic]"] {
        assert!(finished.stderr.contains(complaint), "{}", finished.stderr);
    }
}
