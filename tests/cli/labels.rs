//! Fields that are written out of order, whose casts wait for later ones.
//!
//! These are no Markdown cases, because the text forms of `seam core` cannot make a cast wait.

use serde_json::Value;

use crate::support::Project;

const POS: &str = r#"let pos (n: Int) : {r: Int | n > 0} = if n > 0 then n else panic "no""#;

fn kind_of_error(program: &str) -> Value {
    let run = Project::of(format!("{POS}\n{program}")).seam("run --format json main.seam");
    run.json()["error"]["kind"].clone()
}

#[test]
fn the_cast_of_a_function_that_waits_tells_nothing_to_the_fields_before_it() {
    let program = "data D = D {a: Int, k: Int, f: {g: Int -> Int | k > 0}}\n\
                   let t (n: Int) = D {f = fn x => x, a = 10 / n, k = pos n}\n\
                   t 0";
    assert_eq!(kind_of_error(program), "blame");
}

#[test]
fn a_field_whose_type_needs_the_fact_of_a_later_label_waits_for_it() {
    let program = "let F (k: Int) : Type = if k > 0 then NonZero else Int\n\
                   data D = D {k: Int, y: F k, w: {r: Int | k > 0}, x: {v: Int | v > 10 / y}}\n\
                   let t (u: ?) = D {k = 0, y = 0, x = u, w = pos 0}\n\
                   t 3";
    assert_eq!(kind_of_error(program), "panic");
}
