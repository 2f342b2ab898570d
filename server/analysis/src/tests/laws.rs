//! The laws of consistency, meet, join and substitution, on generated types.

use std::path::Path;

use fastrand::Rng;
use seam_core::{Base, Node, Term, Var};
use seam_logic::{Bound, Consistency, Context, Reasoner};
use seam_syntax::Language;

use super::NoFiles;
use crate::api::Host;
use crate::queries::proving_reasoner;

const DECLARATIONS: &str = "\
data Box (A: Type) = Box A
data Sink (A: Type) = Sink (A -> Int)
data Tree (lo: Int) = Leaf | Node {key: {k: Int | k >= lo}, rest: Tree key}
data Chain (last: Bool) = Stop (if last then Int -> Int else Unit) | Go (Chain true)
open data Event = Tick
let Stream (A: Type) : Type = Unit -> (A, Stream A)
let Above (lo: Int) : Type = {n: Int | n > lo}
";

const LEAVES: [&[&str]; 6] = [
    &["Int", "Nat", "NonZero", "(Above 3)", "A"],
    &["Bool", "{b: Bool | b}"],
    &["Float"],
    &["(Tree 0)", "(Tree 5)", "?data"],
    &["(Chain false)", "(Chain true)", "?data"],
    &["Event", "?open", "?data"],
];

/// `form` decides the type's shape and `detail` its precision and refinements, so that types of
/// one form are often consistent.
fn written(form: &mut Rng, detail: &mut Rng, depth: u32) -> String {
    let choice = form.usize(..if depth == 0 { 1 } else { 10 });
    let leaves = LEAVES[form.usize(..LEAVES.len())];
    let mut part = || written(form, detail, depth - 1);
    let text = match choice {
        0 | 1 => leaves[detail.usize(..leaves.len())].to_owned(),
        2 => format!("({} × {})", part(), part()),
        3 | 4 => format!("({} -> {})", part(), part()),
        5 => format!("(List {})", part()),
        6 => format!("(Box {})", part()),
        7 => format!("(Sink {})", part()),
        8 => format!("(Stream {})", part()),
        _ => {
            let rest = part();
            let bound = ["Int", "Nat", "(Above k)"][detail.usize(..3)];
            format!("((k: {}) -> {bound} -> {rest})", ["Int", "Nat", "?"][detail.usize(..3)])
        }
    };
    if detail.usize(..7) == 0 { "?".to_owned() } else { text }
}

/// Two types with the variable `A` in them.
struct Sample {
    a: (Var, Term),
    b: (Var, Term),
}

impl Sample {
    fn at(&self, argument: &Term) -> (Term, Term) {
        let [a, b] = [&self.a, &self.b].map(|(var, ty)| ty.instantiate(*var, argument));
        (a, b)
    }
}

fn for_samples(law: impl Fn(&mut Reasoner, &Sample)) {
    let mut text = DECLARATIONS.to_owned();
    for seed in 0..400 {
        let mut detail = Rng::with_seed(!seed);
        for name in ["S", "T"] {
            let ty = written(&mut Rng::with_seed(seed), &mut detail, 3);
            text += &format!("let {name}{seed} (A: Type) : Type = {ty}\n");
        }
    }
    let mut host = Host::new(NoFiles);
    let file = host.open(Path::new("types.seam"), Language::Seam, text.into());
    let analysis = host.snapshot();
    assert_eq!(analysis.diagnostics(file), []);
    let source = analysis.file(file);
    analysis.ask(file, |db| {
        for pair in source.items[DECLARATIONS.lines().count()..].chunks(2) {
            let mut types = proving_reasoner(db, source.module);
            let [a, b] = [pair[0], pair[1]].map(|item| {
                let function = types.items.body(item.global(db)).unwrap();
                let Node::Lambda { param, body, .. } = function.node() else { panic!() };
                (param.var, body.clone())
            });
            law(&mut types, &Sample { a, b });
        }
    });
}

fn for_types(law: impl Fn(&mut Reasoner, &Term, &Term)) {
    for_samples(|types, sample| {
        let (a, b) = sample.at(&Term::base(Base::Int));
        law(types, &a, &b);
    });
}

fn consistency(types: &mut Reasoner, from: &Term, to: &Term) -> Option<Consistency> {
    types.renew_budget();
    types.consistency(&Context::default(), from, to)
}

fn combine(types: &mut Reasoner, how: Bound, a: &Term, b: &Term) -> Option<Term> {
    types.renew_budget();
    types.combine(&Context::default(), how, a, b)
}

#[test]
fn consistency_is_reflexive_and_symmetric() {
    let consistent = std::cell::Cell::new(0);
    for_types(|types, a, b| {
        let copy = a.replace(&mut |_| None);
        assert!(consistency(types, a, &copy).is_some_and(Consistency::needs_no_cast), "{a}");
        let there = consistency(types, a, b);
        let back = consistency(types, b, a);
        assert_eq!(there.is_some(), back.is_some(), "{a} and {b}");
        consistent.set(consistent.get() + usize::from(there.is_some() && !a.same(b)));
    });
    assert!(consistent.get() > 200, "only {} pairs are consistent", consistent.get());
}

#[test]
fn the_unknown_type_is_at_the_ends_of_the_blame_theorem() {
    for_types(|types, a, _| {
        let hidden = consistency(types, a, &Term::dynamic()).unwrap();
        assert!(!hidden.blames.expression, "{a} <:+ ?");
        let found = consistency(types, &Term::dynamic(), a).unwrap();
        assert!(!found.blames.context, "? <:- {a}");
    });
}

/// `S <:+ T` as the paper defines it, for base types, `?`, functions and pairs.
fn is_positive_subtype(s: &Term, t: &Term) -> bool {
    match (s.node(), t.node()) {
        (_, Node::Unknown(_)) => true,
        (Node::Base(a), Node::Base(b)) => a == b,
        (Node::Arrow { param: s1, result: s2, .. }, Node::Arrow { param: t1, result: t2, .. }) => {
            is_negative_subtype(&t1.ty, &s1.ty) && is_positive_subtype(s2, t2)
        }
        (Node::Product(s1, s2), Node::Product(t1, t2)) => {
            is_positive_subtype(s1, t1) && is_positive_subtype(s2, t2)
        }
        _ => false,
    }
}

/// `S <:- T`, likewise.
fn is_negative_subtype(s: &Term, t: &Term) -> bool {
    match (s.node(), t.node()) {
        (Node::Unknown(_), _) => true,
        (_, Node::Unknown(_)) => is_negative_subtype(s, &s.ground().unwrap_or_else(|| s.clone())),
        (Node::Base(a), Node::Base(b)) => a == b,
        (Node::Arrow { param: s1, result: s2, .. }, Node::Arrow { param: t1, result: t2, .. }) => {
            is_positive_subtype(&t1.ty, &s1.ty) && is_negative_subtype(s2, t2)
        }
        (Node::Product(s1, s2), Node::Product(t1, t2)) => {
            is_negative_subtype(s1, t1) && is_negative_subtype(s2, t2)
        }
        _ => false,
    }
}

#[test]
fn the_one_walk_agrees_with_the_definitions_of_the_two_subtypings() {
    let mut all = vec![Term::base(Base::Int), Term::dynamic()];
    for _ in 0..2 {
        let parts = all.clone();
        all.truncate(2);
        for (a, b) in parts.iter().flat_map(|a| parts.iter().map(move |b| (a, b))) {
            all.extend([Term::arrow(a.clone(), b.clone()), Term::product(a.clone(), b.clone())]);
        }
    }
    let mut host = Host::new(NoFiles);
    let file = host.open(Path::new("empty.seam"), Language::Seam, "".into());
    let analysis = host.snapshot();
    let mut types = proving_reasoner(&analysis.db, analysis.file(file).module);
    let mut consistent = 0;
    for (s, t) in all.iter().flat_map(|s| all.iter().map(move |t| (s, t))) {
        let Some(found) = consistency(&mut types, s, t) else { continue };
        assert_eq!(found.is_positive_subtype(), is_positive_subtype(s, t), "{s} <:+ {t}");
        assert_eq!(found.is_negative_subtype(), is_negative_subtype(s, t), "{s} <:- {t}");
        consistent += 1;
    }
    assert!(consistent > 2_000, "only {consistent} pairs are consistent");
}

#[test]
fn consistent_types_have_a_meet_and_a_join_that_both_fit() {
    for_types(|types, a, b| {
        let is_consistent = consistency(types, a, b).is_some();
        for how in [Bound::Meet, Bound::Join] {
            let combined = combine(types, how, a, b);
            assert_eq!(combined.is_some(), is_consistent, "{a} and {b}");
            let Some(combined) = combined else { continue };
            assert!(combined.free_vars().is_empty(), "{a} and {b} give {combined}");
            for side in [a, b] {
                assert!(consistency(types, side, &combined).is_some(), "{side} and {combined}");
            }
        }
    });
}

#[test]
fn a_join_is_nowhere_more_precise_than_a_side() {
    for_types(|types, a, b| {
        let Some(join) = combine(types, Bound::Join, a, b) else { return };
        for side in [a, b] {
            assert!(!consistency(types, side, &join).unwrap().adds_precision, "{side} and {join}");
        }
    });
}

#[test]
fn meet_and_join_are_idempotent_and_commute_in_precision() {
    for_types(|types, a, b| {
        for how in [Bound::Meet, Bound::Join] {
            assert!(combine(types, how, a, a).unwrap().same(a));
            let (Some(one), Some(other)) = (combine(types, how, a, b), combine(types, how, b, a))
            else {
                continue;
            };
            assert!(
                !consistency(types, &one, &other).unwrap().changes_precision,
                "{one} and {other}"
            );
        }
    });
}

#[test]
fn the_unknown_type_keeps_consistency_where_it_is_substituted() {
    for_samples(|types, sample| {
        let (a, b) = sample.at(&Term::base(Base::Int));
        let (vague_a, vague_b) = sample.at(&Term::dynamic());
        if consistency(types, &a, &b).is_some() {
            assert!(consistency(types, &vague_a, &vague_b).is_some(), "{vague_a} and {vague_b}");
        }
        assert!(!consistency(types, &a, &vague_a).unwrap().adds_precision, "{a} and {vague_a}");
    });
}

#[test]
fn substitution_composes_and_captures_nothing() {
    for_samples(|_, Sample { a: (var, a), b: (other, b) }| {
        assert!(a.instantiate(*var, &Term::var(*var)).same(a));
        // A variable that has the name and the number of a binder in `a`.
        let mut bound = *other;
        a.walk(&mut |part| {
            if let Node::Arrow { param, .. } = part.node()
                && param.var.id != 0
            {
                bound = param.var;
            }
            true
        });
        let open = b.instantiate(*other, &Term::var(bound));
        let int = Term::base(Base::Int);
        let in_turn = a.instantiate(*var, &open).instantiate(bound, &int);
        let at_once = a.instantiate(*var, &open.instantiate(bound, &int));
        assert!(in_turn.same(&at_once), "{in_turn} and {at_once}");
        assert!(at_once.free_vars().is_empty(), "{at_once}");
    });
}

#[test]
fn a_type_that_needs_no_facts_is_not_weakened() {
    for_types(|types, a, _| assert!(types.weaken_for(&Context::default(), a).is(a), "{a}"));
}
