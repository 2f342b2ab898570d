//! `seam casts`, `seam core` and `seam step`

use expect_test::expect;

use crate::support::Project;

const PROGRAM: &str = "\
data Box = Box Int
let inc x = x + 1 // a comment
let twice f x = f (f x)
let one : Nat = 1
inc (one * 2) + (3 : ? : Int)
twice inc 1
";

#[test]
fn casts_stand_at_the_end_of_their_sites() {
    expect![[r#"
        data Box = Box Int
        let inc x = x ⟨? ⇒ Int⟩ + 1 // a comment
        let twice f x = f ⟨? ⇒ (? -> ?)⟩ (f ⟨? ⇒ (? -> ?)⟩ x)
        let one : Nat = 1 ⟨✓ Nat⟩
        inc (one * 2) ⟨↑?⟩ + (3 : ? : Int)
        twice inc ⟨↑?⟩ 1 ⟨↑?⟩
        --- status 0
    "#]]
    .assert_eq(&Project::of(PROGRAM).seam("casts --proved main.seam").transcript());
}

#[test]
fn casts_are_shown_beside_errors() {
    let project = Project::of("let inc x = x + 1\nlet wrong : Int = true");
    expect![[r#"
        let inc x = x ⟨? ⇒ Int⟩ + 1
        let wrong : Int = true
        --- stderr
        error[type-mismatch]: expected `Int`, found `Bool`
         --> main.seam:2:19
          |
        2 | let wrong : Int = true
          |             ---   ^^^^
          |             |
          |             expected because of this annotation

        --- status 1
    "#]]
    .assert_eq(&project.seam("casts main.seam").transcript());
}

#[test]
fn the_cast_calculus() {
    expect![[r#"
        data Box = Box Int
        let inc : ? -> Int = fn x => x⟨? ⇒ Int⟩ + 1
        let twice : ? -> ? -> ? = fn f x => f⟨? ⇒ ? -> ?⟩ (f⟨? ⇒ ? -> ?⟩ x)
        let one : Nat = 1
        inc (one * 2)⟨Int ⇒ ?⟩ + 3⟨Int ⇒ ?⟩⟨? ⇒ Int⟩
        twice inc⟨? -> Int ⇒ ?⟩ 1⟨Int ⇒ ?⟩
        --- status 0
    "#]]
    .assert_eq(&Project::of(PROGRAM).seam("core --form casts main.seam").transcript());
}

const WIDE: &str = "\
let inc x = x + 1
let pick <A> (fallback: A) (candidates: List A) index : A = match candidates with | [] => fallback | first :: others => if index <= 0 then first else pick fallback others (index - 1) end
let label amount unit = \"a ⟨quoted⟩ \\\" text: \" ++ show (amount * 100 + inc amount) ++ \" \" ++ unit ++ unit
let ranged x : {number: Int | number > 1000000 && number < 2000000 && number % 1000 == 0 && number != 1500000} = x
";

#[test]
fn the_core_program_is_laid_out_in_80_columns() {
    let project = Project::of(WIDE);
    expect![[r#"
        let inc : ? -> Int = fn x => x⟨? ⇒ Int⟩ + 1

        let pick : <A> A -> List A -> ? -> A =
          fn (fallback: A) (candidates: List A) index =>
            match candidates with
            | [] => fallback
            | first :: others =>
              if index⟨? ⇒ Int⟩ <= 0 then first
              else pick fallback others (index⟨? ⇒ Int⟩ - 1)⟨Int ⇒ ?⟩
            end

        let label : ? -> ? -> String = fn amount unit =>
          "a ⟨quoted⟩ \" text: "
          ++ show (amount⟨? ⇒ Int⟩ * 100 + inc amount)
          ++ " "
          ++ unit⟨? ⇒ String⟩
          ++ unit⟨? ⇒ String⟩

        let ranged
            : ?
              -> {number: Int
                  | number > 1000000
                    && number < 2000000
                    && number % 1000 == 0
                    && number != 1500000} =
          fn x =>
            x⟨? ⇒ {number: Int | number > 1000000 && number < 2000000 && number %
                1000⟨Int ⇒ NonZero⟩ == 0 && number != 1500000}⟩
        --- status 0
    "#]]
    .assert_eq(&project.seam("core --form casts main.seam").transcript());
    for form in ["casts", "annotations", "boxes"] {
        let shown = project.seam(&format!("core --form {form} main.seam")).transcript();
        assert!(shown.lines().all(|line| line.chars().count() <= 80), "{shown}");
    }
}

#[test]
fn casts_as_annotations() {
    expect![[r#"
        data Box = Box Int
        let inc x = (x : Int) + 1 // a comment
        let twice f x = (f : ? -> ?) ((f : ? -> ?) x)
        let one : Nat = (1 : Nat)
        inc (one * 2 : ?) + (3 : ? : Int)
        twice (inc : ?) (1 : ?)
        --- status 0
    "#]]
    .assert_eq(&Project::of(PROGRAM).seam("core --form annotations main.seam").transcript());
}

#[test]
fn casts_as_boxes() {
    expect![[r#"
        data Box = Box Int
        let inc x = (unbox Int x) + 1 // a comment
        let twice f x = (unbox (? -> ?) f) ((unbox (? -> ?) f) x)
        let one : Nat = (unbox Nat 1)
        inc (box Int (one * 2)) + ((unbox Int ((box Int 3) : ?)) : Int)
        twice
          (box (? -> ?) (let f_1 = inc in fn (x_2: ?) : ? => (box Int (f_1 x_2))))
          (box Int 1)
        --- status 0
    "#]]
    .assert_eq(&Project::of(PROGRAM).seam("core --form boxes main.seam").transcript());
}

#[test]
fn written_casts_reach_hidden_private_and_unimported_names() {
    let main = "\
import shop
let total (n: Int) x = let below = shop.below n in let n = 1 in below x + n
let sell it = shop.price it
let noisy x = shop.below (print 9; 9) x
let digit x = shop.digit x
";
    let shop = "\
import parts.item (Item)
let _Below (limit: Int) : Type = {n: Int | n < limit}
let below (limit: Int) (n: _Below limit) = n
let digit = below (print 10; 10)
let price (item: Item) = item.price
";
    let project = Project::of(main)
        .with("shop.seam", shop)
        .with("parts/item.seam", "data Item = Item {price: Int}");
    expect![[r#"
        import parts.item
        import shop
        let total (n: Int) x = let below = shop.below n in let n_1 = 1 in below (x : (fn (limit: Int) => {n: Int | n < limit}) n) + n_1
        let sell it = shop.price (it : item.Item)
        let noisy x = (let v_2 : Int = print 9; 9 in shop.below v_2 (x : (fn (limit: Int) => {n: Int | n < limit}) v_2))
        let digit x = shop.digit x
        --- stderr
        warning: this cast stays implicit: its type repeats an expression that may print
         --> <output>:6:26
          |
        6 | let digit x = shop.digit x
          |                          ^

        --- status 0
    "#]].assert_eq(&project.seam("core --form annotations main.seam").transcript());
}

#[test]
fn steps_mark_what_reduces() {
    let project = Project::of("let inc x = x + 1\nprint (inc 1)\ninc true\n");
    expect![[r#"
        main.seam:2
           1  unfold         print (⟦inc⟧ 1⟨Int ⇒ ?⟩)
           2  beta           print ⟦((fn x => x⟨? ⇒ Int⟩ + 1) 1⟨Int ⇒ ?⟩)⟧
           3  unbox          print (⟦1⟨Int ⇒ ?⟩⟨? ⇒ Int⟩⟧ + 1)
           4  primitive      print ⟦(1 + 1)⟧
           5  primitive      ⟦print 2⟧
              output         2

        main.seam:3
           6  unfold         ⟦inc⟧ true⟨Bool ⇒ ?⟩
           7  beta           ⟦(fn x => x⟨? ⇒ Int⟩ + 1) true⟨Bool ⇒ ?⟩⟧
           8  conflict       ⟦true⟨Bool ⇒ ?⟩⟨? ⇒ Int⟩⟧ + 1
        --- stderr
        error[blame]: expected Int, found true
         --> main.seam:1:13
          |
        1 | let inc x = x + 1
          |             ^ the cast `? ⇒ Int` on this failed
          |
          = value: true
          = expected: Int
          = where: x = true
          = note: the cast is there because it is an operand of `+`
          = blame: The expression is at fault: its value is wrong.
          = during: the call `inc true` at main.seam:3:1

        --- status 3
    "#]]
    .assert_eq(&project.seam("step main.seam").transcript());
}

#[test]
fn steps_in_json_count_characters() {
    let report = Project::of("(\"🦀\", 1 + 2)").seam("step --format json main.seam").json();
    assert_eq!(report["output"], "(\"🦀\", 3)\n");
    assert_eq!(report["steps"][0]["term"], "(\"🦀\", 1 + 2)");
    assert_eq!(report["steps"][0]["redex"], serde_json::json!({"start": 6, "end": 11}));
}

#[test]
fn steps_end_at_the_maximum() {
    let project = Project::of("let spin (n: Int) : Int = spin n\nspin 0\n");
    let finished = project.seam("step --format json --semantics by-name --max-steps 5 main.seam");
    assert_eq!(finished.json()["steps"].as_array().unwrap().len(), 5);
    assert_eq!(
        (finished.json()["error"]["kind"].as_str(), finished.status),
        (Some("limit"), Some(3))
    );
}
