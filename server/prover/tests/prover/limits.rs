//! Fuel, repeatability, and input of hostile size.

use std::mem::discriminant;

use seam_prover::{Expr, Outcome, Problem, Sort, Value};

use crate::FUEL;
use crate::generate::{FAMILIES, formulas};
use crate::script::Script;

const DEPTH: usize = 100_000;

/// The outcome in full, and the fuel that it took.
fn transcript(script: &mut Script) -> (Option<Vec<Value>>, u64) {
    let mut fuel = FUEL;
    let values = match script.problem.solve(&script.assertions, &mut fuel) {
        Outcome::Sat(model) | Outcome::Unknown(Some(model)) => {
            Some(script.choices.values().map(|&e| model.value(&script.problem, e)).collect())
        }
        _ => None,
    };
    (values, FUEL - fuel)
}

#[test]
fn earlier_questions_and_later_expressions_change_nothing() {
    for (seed, family) in (0..35).zip(FAMILIES.into_iter().cycle()) {
        let text = formulas(family, seed);
        let mut grown = Script::new(&text);
        let choices = grown.choices.clone();
        let other = grown.read(&mut &*format!("(and {})", formulas(family, seed + 100)));
        grown.problem.solve(&[other], &mut { FUEL });
        grown.choices = choices;
        assert_eq!(transcript(&mut grown), transcript(&mut Script::new(&text)), "{text}");
    }
}

#[test]
fn less_fuel_never_gives_another_verdict() {
    for (seed, family) in (0..70).zip(FAMILIES.into_iter().cycle()) {
        let mut script = Script::new(&formulas(family, seed));
        let (verdict, (_, needed)) = (script.solve(FUEL), transcript(&mut script));
        for fuel in (0..10).map(|tenths| needed * tenths / 10) {
            let outcome = script.solve(fuel);
            let agrees = discriminant(&outcome) == discriminant(&verdict);
            assert!(agrees || matches!(outcome, Outcome::Unknown(_)), "seed {seed}, fuel {fuel}");
        }
    }
}

#[test]
fn a_hard_problem_uses_up_its_fuel() {
    let mut problem = Problem::default();
    let (low, high) = (problem.int(1.into()), problem.int(19.into()));
    let pigeons: Vec<_> = (0..20).map(|_| problem.variable(Sort::Int)).collect();
    let mut assertions = Vec::new();
    for (at, &pigeon) in pigeons.iter().enumerate() {
        assertions.extend([problem.le(low, pigeon), problem.le(pigeon, high)]);
        assertions.extend(pigeons[..at].iter().map(|&other| differ(&mut problem, pigeon, other)));
    }
    let mut fuel = FUEL;
    assert!(matches!(problem.solve(&assertions, &mut fuel), Outcome::Unknown(None)));
    assert_eq!(fuel, 0);
}

#[test]
fn products_that_no_lemma_settles_leave_a_near_miss() {
    let mut script = Script::new("(< 0 x) (< 0 y) (= (* x x) (* 2 y y))");
    assert!(matches!(script.solve(FUEL), Outcome::Unknown(Some(_))));
}

#[test]
fn repeated_squaring_is_unknown() {
    for start in ["3", "x"] {
        let mut script = Script::new("(< 2 x)");
        let start = script.read(&mut { start });
        let power = (0..200).fold(start, |e, _| script.problem.mul(e, e));
        script.assertions.push(script.problem.lt(start, power));
        assert!(matches!(script.solve(FUEL), Outcome::Unknown(_)));
    }
}

#[test]
fn chains_of_counts_maxima_and_minima_need_no_case_for_each_path() {
    for (step, goal) in [
        ("(ite (good N) (+ E 1) E)", "(< E x)"),
        ("(ite (good N) E (+ E 1))", "(< (+ x 40) E)"),
        ("(ite (< E (f (- N))) (f (- N)) E)", "(< E x)"),
        ("(ite (<= E (f (- N))) E (f (- N)))", "(< x E)"),
    ] {
        let link = |n: u32| {
            let value = step.replace('N', &n.to_string()).replace('E', &format!("(g x {n})"));
            format!("(= (g x {}) {value})", n + 1)
        };
        let chain: String = (0..40).map(link).collect();
        let text = format!("(= (g x 0) x) {chain} {}", goal.replace('E', "(g x 40)"));
        assert!(matches!(Script::new(&text).solve(FUEL), Outcome::Unsat), "{step}");
    }
}

fn differ(problem: &mut Problem, a: Expr, b: Expr) -> Expr {
    let same = problem.eq(a, b);
    problem.not(same)
}

fn nest(problem: &mut Problem, start: Expr, step: impl Fn(&mut Problem, Expr) -> Expr) -> Expr {
    (0..DEPTH).fold(start, |e, _| step(problem, e))
}

fn solve_deep(problem: &mut Problem, assertions: &[Expr]) -> Outcome {
    problem.solve(assertions, &mut (200 * DEPTH as u64))
}

#[test]
fn deep_sums() {
    let mut problem = Problem::default();
    let x = problem.variable(Sort::Int);
    let sum = nest(&mut problem, x, |problem, e| problem.add(e, x));
    let grows = problem.lt(x, sum);
    let Outcome::Sat(model) = solve_deep(&mut problem, &[grows]) else { panic!("no model") };
    assert_eq!(model.value(&problem, sum), Value::Int((DEPTH + 1).into()));
}

#[test]
fn deep_logic() {
    let mut problem = Problem::default();
    let start = problem.variable(Sort::Bool);
    let formula = nest(&mut problem, start, |problem, e| {
        let next = problem.variable(Sort::Bool);
        problem.implies(e, next)
    });
    assert!(matches!(solve_deep(&mut problem, &[formula]), Outcome::Sat(_)));
}

#[test]
fn deep_congruence() {
    let mut problem = Problem::default();
    let f = problem.function(Sort::Data);
    let [a, b] = [(); 2].map(|()| problem.variable(Sort::Data));
    let [left, right] = [a, b].map(|e| nest(&mut problem, e, |p, e| p.apply(f, &[e])));
    let assertions = [problem.eq(a, b), differ(&mut problem, left, right)];
    assert!(matches!(solve_deep(&mut problem, &assertions), Outcome::Unsat));
}

#[test]
fn deep_and_shared_data() {
    let mut problem = Problem::default();
    let pair = problem.constructor(&[Sort::Data; 2]);
    let [leaf, whole] = [(); 2].map(|()| problem.variable(Sort::Data));
    let tree = nest(&mut problem, leaf, |problem, e| problem.construct(pair, &[e, e]));
    let [cycle, named] = [leaf, whole].map(|e| problem.eq(e, tree));
    assert!(matches!(solve_deep(&mut problem, &[cycle]), Outcome::Unsat));
    let Outcome::Sat(model) = solve_deep(&mut problem, &[named]) else { panic!("no model") };
    let Value::Data(_, halves) = model.value(&problem, whole) else { panic!("no pair") };
    assert_eq!(halves[1], Value::Opaque(u32::MAX));
}
