//! One machine for a program that changes, as in the REPL.

use seam_analysis::Host;
use seam_runtime::{Options, Sandbox, Session};

use super::{Checked, NoFiles};

#[test]
fn a_definition_runs_again_only_if_it_or_what_it_needs_has_changed() {
    let mut host = Host::new(NoFiles);
    let mut session = Session::new(Options::default());
    let mut run = |base: &str, last: &str| {
        let text = format!(
            "let kept : Int = print \"kept\"; 10
let base : Int = {base}
let plus (n: Int) : Int = n + base
let sum : Int = print \"sum\"; plus kept
{last}"
        );
        let mut world = Sandbox::default();
        let ending = session.run(&Checked::within(&mut host, &text).unwrap().program, &mut world);
        (world.output.replace('\n', " "), ending.is_ok())
    };
    assert_eq!(run("1", "sum"), ("kept sum 11 ".into(), true));
    assert_eq!(run("1", "sum"), ("11 ".into(), true));
    assert_eq!(run("panic \"no\"", "sum"), (String::new(), false));
    assert_eq!(run("2", "sum + kept"), ("sum 22 ".into(), true));
}
