//! What each theory proves, and the models that it finds.

use seam_prover::{Outcome, Value};

use crate::FUEL;
use crate::script::Script;

#[track_caller]
fn proves(claim: &str) {
    let outcome = Script::new(&format!("(not {claim})")).solve(FUEL);
    assert!(matches!(outcome, Outcome::Unsat), "not proved: {claim}");
}

/// The formulas have a model, and in it `term` is `expected`.
#[track_caller]
fn finds(formulas: &str, mut term: &str, expected: &str) {
    let mut script = Script::new(formulas);
    let Outcome::Sat(model) = script.solve(FUEL) else { panic!("no model: {formulas}") };
    let term = script.read(&mut term);
    assert_eq!(script.show(&model.value(&script.problem, term)), expected);
    for &assertion in &script.assertions {
        assert_eq!(model.value(&script.problem, assertion), Value::Bool(true));
    }
}

#[test]
fn booleans() {
    proves("(=> (=> (=> p q) p) p)");
    proves("(= (= p (= q r)) (= (= p q) r))");
    proves("(= (ite p q r) (or (and p q) (and (not p) r)))");
    finds("(or p q) (not p)", "q", "true");
    finds("", "p", "false");
}

#[test]
fn linear_arithmetic() {
    proves("(=> (and (< x y) (< y z)) (<= (+ x 2) z))");
    proves("(<= 0 (ite (< x 0) (- x) x))");
    proves("(=> (and (<= x y) (<= y x)) (= x y))");
    finds("(= (+ x y) 10) (= (- x y) 4)", "(node x (number y))", "(node 7 (number 3))");
}

#[test]
fn integers_are_not_rationals() {
    proves("(distinct (* 2 x) (+ (* 2 y) 1))");
    proves("(not (and (= x (* 2 y)) (= x (+ (* 2 z) 1))))");
    proves("(not (and (< 0 (- (* 3 x) (* 3 y) z)) (< (- (* 3 x) (* 3 y) z) 3) (= z (* 3 u))))");
    proves(
        "(not (and (<= 27 (+ (* 11 x) (* 13 y))) (<= (+ (* 11 x) (* 13 y)) 45)
                   (<= -10 (- (* 7 x) (* 9 y))) (<= (- (* 7 x) (* 9 y)) 4)))",
    );
    finds("(= (+ (* 97 x) (* 101 y)) 1)", "x", "25");
}

#[test]
fn integers_have_any_size() {
    proves("(=> (< 9223372036854775807 x) (< 18446744073709551615 (+ x x)))");
    finds("(< 340282366920938463463374607431768211455 (* 2 x))", "(remainder x 1000)", "728");
}

#[test]
fn division_is_euclidean() {
    for (dividend, divisor, expected) in [
        (7, 2, "(node 3 (number 1))"),
        (-7, 2, "(node (- 4) (number 1))"),
        (7, -2, "(node (- 3) (number 1))"),
        (-7, -2, "(node 4 (number 1))"),
    ] {
        for operands in [format!("{dividend} {divisor}"), format!("x {divisor}"), "x y".into()] {
            let results =
                format!("(= a (node (quotient {operands}) (number (remainder {operands}))))");
            finds(&format!("(= x {dividend}) (= y {divisor}) {results}"), "a", expected);
        }
    }
}

#[test]
fn division_by_a_constant_is_linear() {
    proves("(= x (+ (* -3 (quotient x -3)) (remainder x -3)))");
    proves("(distinct (remainder x 2) (remainder (+ x 1) 2))");
    proves("(=> (< x y) (and (<= x (quotient (+ x y) 2)) (< (quotient (+ x y) 2) y)))");
    proves("(= (quotient (quotient x 2) 3) (quotient x 6))");
}

#[test]
fn division_by_a_variable_is_bounded() {
    proves("(=> (< 0 y) (and (<= 0 (remainder x y)) (< (remainder x y) y)))");
    proves("(=> (< y 0) (< (remainder x y) (- y)))");
    proves("(=> (and (<= 0 x) (< 0 y)) (and (<= 0 (quotient x y)) (<= (quotient x y) x)))");
    proves("(=> (and (< 0 x) (< 1 y)) (< (quotient x y) x))");
    proves("(=> (and (<= 0 x) (< x y)) (= (remainder x y) x))");
    proves("(=> (distinct y 0) (= x (+ (* y (quotient x y)) (remainder x y))))");
    proves("(=> (distinct x 0) (= (quotient x x) 1))");
    proves("(=> (distinct y 0) (= (remainder (* x y) y) 0))");
}

#[test]
fn division_by_zero_is_some_function() {
    finds("(= (quotient 1 0) 5) (= y 0)", "(quotient 1 y)", "5");
    finds("(< (remainder x y) 0)", "y", "0");
    proves("(=> (= x y) (= (quotient x 0) (quotient y 0)))");
}

#[test]
fn products() {
    proves("(<= 0 (* x x))");
    proves("(<= x (* x x))");
    proves("(= (* (+ x y) (- x y)) (- (* x x) (* y y)))");
    proves("(= (* x (* y z)) (* (* z x) y))");
    proves("(<= (* 2 x y) (+ (* (- x y) (- x y)) (* 2 x y)))");
    proves("(=> (and (< 0 x) (< 0 y)) (<= x (* x y)))");
    proves("(=> (= (* x y) 0) (or (= x 0) (= y 0)))");
    proves("(=> (and (<= x y) (<= 0 z)) (<= (* x z) (* y z)))");
    proves("(=> (and (= x y) (= z u)) (= (* x z) (* y u)))");
    proves("(=> (and (<= 0 x) (< x y)) (< (* x x) (* y y)))");
    proves("(=> (and (<= 0 x) (< x u) (<= 0 y) (< y v)) (< (+ (* x v) y) (* u v)))");
    proves("(distinct (* x x) 2)");
    finds("(= (* x y) 35) (< 1 x) (< x y)", "x", "5");
}

#[test]
fn products_of_two_unknowns() {
    proves("(=> (and (<= 0 x) (<= x 255) (<= 0 y) (<= y 255)) (<= (* x y) 65025))");
    proves("(= (remainder (* x (+ x 1)) 2) 0)");
    proves("(<= (* 2 x y) (+ (* x x) (* y y)))");
    finds("(= (* x x) (* y y)) (= (* x y) -9) (< 0 x)", "y", "(- 3)");
}

#[test]
fn a_product_of_an_equated_factor_is_multiplied_out() {
    proves("(=> (= y (+ x 1)) (= (* y z) (+ (* x z) z)))");
    proves("(=> (= z (+ x y)) (= (* z u) (+ (* x u) (* y u))))");
    proves("(=> (and (= y (- x 1)) (= (* 2 z) (* y (+ y 1)))) (= (* 2 (+ z x)) (* x (+ x 1))))");
    proves("(=> (= a (number (- x 1))) (= (* (amount a) y) (- (* x y) y)))");
}

#[test]
fn functions() {
    proves("(=> (and (<= x y) (<= y x)) (= (f x) (f y)))");
    proves("(=> (and (= (f (f (f x))) x) (= (f (f x)) x)) (= (f x) x))");
    proves("(=> (and (<= 1 x) (<= x 2) (good 1) (good 2)) (good x))");
    proves("(=> (= p q) (= (pick p x) (pick q x)))");
    finds("(<= 0 x) (distinct (f x) (f 0)) (distinct (f x) (f 1))", "x", "2");
}

#[test]
fn constructors_are_distinct_injective_and_acyclic() {
    proves("(not (and (is-none a) (is-pair a)))");
    proves("(=> (and (= a (node x b)) (= a (node y c))) (and (= x y) (= b c)))");
    proves("(not (and (= a (pair b c)) (= c (node x a))))");
    proves("(=> (is-pair a) (distinct (right a) a))");
    proves("(=> (is-pair a) (= a (pair (left a) (right a))))");
}

#[test]
fn data_is_open_and_a_wrong_selector_is_free() {
    let no_constructor = "(not (or (is-none a) (is-pair a) (is-node a) (is-number a) (is-flag a)))";
    finds(no_constructor, "a", "(opaque 1)");
    finds("(= (key none) 3) (is-none a)", "(key a)", "3");
    finds("(= (right a) a)", "(is-pair a)", "false");
}

#[test]
fn boxes() {
    proves("(=> (and (is-number a) (is-number b) (= (amount a) (amount b))) (= (len a) (len b)))");
    proves("(=> (and (is-flag a) (is-flag b) (is-flag c)) (or (= a b) (= b c) (= a c)))");
    proves("(=> (= (app a (number (+ x 1))) (number y)) (= (amount (app a (number (+ 1 x)))) y))");
    proves("(<= x (amount (ite (< x y) (number y) (number x))))");
    finds("(is-number a) (distinct a (number 0)) (<= 0 (amount a))", "a", "(number 1)");
}

#[test]
fn models_are_small() {
    finds("(< x 0)", "x", "(- 1)");
    finds("(or (< 1000 x) (< x -3))", "x", "(- 4)");
    finds("(< 100 (+ x y)) (< 100 y)", "(node x (number y))", "(node 0 (number 101))");
    finds("(is-node a) (< (f 0) (key a)) (< 2 (f 0))", "(key a)", "4");
}

#[test]
fn a_model_values_what_was_not_asserted() {
    finds("(= x 3)", "(pair (number (+ x y (f x))) a)", "(pair (number 3) (opaque 0))");
}
