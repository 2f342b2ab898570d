//! Types that are small as graphs and would never be walked to their end as trees.

use seam_core::{Base, Binder, ErrorKind, Node, Term, Var};
use seam_runtime::{Options, Sandbox, Semantics, Strategy};

use super::Checked;

const DEPTH: usize = 40;

/// Defines `big`, whose result is `n` paired with itself again and again.
fn with_big(rest: &str) -> Checked {
    let nested = format!("{}n{}", "d (".repeat(DEPTH), ")".repeat(DEPTH));
    Checked::new(&format!(
        "let d <A> (x: A) = (x, x)
let like <A> (a: A) b : A = b
let big (k: Int) (n: {{m: Int | m > k}}) = {nested}
{rest}"
    ))
}

fn on_machine(checked: &Checked) -> (String, Option<ErrorKind>) {
    let options = Options { semantics: Semantics::Eager, audit: true, ..Options::default() };
    let (output, ending) = checked.run(options);
    (output, ending.err().map(|error| error.kind))
}

#[test]
fn their_meet_is_found() {
    let checked = with_big(
        "let hide (k: Int) : ? = big k
like (big 0) (hide 0)
cast (Int -> (?, (?, Bool))) (hide 0)",
    );
    let expected = ("<fn>\n".to_owned(), Some(ErrorKind::Blame));
    assert_eq!(on_machine(&checked), expected);
    let mut world = Sandbox::default();
    let ending = seam_runtime::reduce(&checked.program, Strategy::Eager, 1000, &mut world);
    assert_eq!((world.output, ending.err().map(|error| error.kind)), expected);
}

#[test]
fn the_machine_casts_a_value_that_shares_as_its_type_does() {
    let checked = with_big("like (big 0 1) (big 0 2 : ?); 7");
    assert_eq!(on_machine(&checked), ("7\n".to_owned(), None));
}

#[test]
fn printing_one_reaches_the_limit() {
    let checked = with_big("let typeOf <A> (a: A) : Type = A\ntypeOf (big 0 1)");
    assert_eq!(on_machine(&checked), (String::new(), Some(ErrorKind::Limit)));
}

#[test]
fn walks_remember_them_under_binders() {
    let free = Var::new(1, "free");
    let tower = |leaf: Term, id: u32| {
        let bound = Var::new(id, "bound");
        (0..DEPTH).fold(leaf, |ty, _| {
            let result = Term::product(ty.clone(), Term::var(bound));
            Term::new(Node::Arrow { param: Binder { var: bound, ty }, implicit: false, result })
        })
    };
    let open = tower(Term::var(free), 2);
    assert_eq!(open.free_vars(), [free]);
    assert!(open.same(&tower(Term::var(free), 3)));
    let int = Term::base(Base::Int);
    let closed = open.substitute(&[(free, int.clone()), (Var::new(2, "bound"), Term::dynamic())]);
    assert!(closed == tower(int, 2));
}
