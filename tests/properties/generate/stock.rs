//! Stock definitions that programs draw on.

use super::Generator;

/// By name, with the name of another that it needs. `#` stands for the suffix of names.
const HELPERS: &[(&str, &str, &str)] = &[
    ("Cell", "", "data Cell# (A: Type) = Cell# {get: A, put: A -> Int}"),
    ("even", "", "let even# (n: Int) : Bool = if n <= 1 then n % 2 == 0 else even# (n - 2)"),
    ("divides", "", "let divides# (d: Int) (n: Int) : Bool = n % (cast NonZero d) == 0"),
    ("reaches", "", "let reaches# (n: Int) : Bool = n == 0 || reaches# (n - 1)"),
    ("never", "", "let never# (n: Int) : {r: Int | false} = never# n"),
    ("abs", "", "let abs# (n: Int) : Int = if n < 0 then 0 - n else n"),
    ("Range", "", "let Range# (lo: Int) (hi: Int) : Type = {n: Int | lo <= n && n < hi}"),
    ("loud", "", "let loud# (n: Int) : Bool = print n; n >= 0"),
    ("Wrap", "", "data Wrap# t = Wrap# t"),
    (
        "Switch",
        "",
        "data Switch# (A: Type) = Switch# {seen: List A, on: Bool, act: if on then A -> Int else Unit}",
    ),
    ("Choice", "", "let Choice# (n: Int) (A: Type) (B: Type) : Type = if n > 0 then A else B"),
    (
        "choose",
        "Choice",
        "let choose# (n: Int) (A: Type) (B: Type) (a: A) (b: B) : Choice# n A B = \
         if n > 0 then a else b",
    ),
    ("After", "", "let After# (n: Int) (A: Type) : Type = if n <= 0 then A else After# (n - 1) A"),
    ("Risky", "", "let Risky# (n: Int) (A: Type) : Type = let _ = 10 / cast NonZero (n - 2) in A"),
    ("Row", "", "let Row# (n: Int) (A: Type) : Type = if n <= 0 then A else (Int, Row# (n - 1) A)"),
    ("Scale", "", "data Scale# = Scale# {scale: Float}"),
    (
        "Scaled",
        "Scale",
        "let Scaled# (s: Scale#) (A: Type) : Type = match s.scale with | 2.0 => A | _ => String end",
    ),
    ("same", "", "let same# <A> (a: A) : A = a"),
    ("forget", "", "let forget# <A> (a: A) : ? = a"),
    ("either", "", "let either# <A> (c: Bool) (a: A) (b: A) : A = if c then a else b"),
    ("apply", "", "let apply# <A, B> (f: A -> B) (a: A) : B = f a"),
    ("feed", "", "let feed# <A, B> (a: A) (f: A -> B) : B = f a"),
    (
        "Vector",
        "",
        "data Vector# (n: Int) = Stop# {proof: {u: Unit | n <= 0}} \
         | More# {first: {i: Int | n > 0}, rest: Vector# (n - 1)}",
    ),
    (
        "fill",
        "Vector",
        "let fill# (n: Int) : Vector# n = if n <= 0 then Stop# () else More# n (fill# (n - 1))",
    ),
    (
        "Tree",
        "Range",
        "data Tree# (lo: Int) (hi: Int) = Leaf# \
         | Node# {key: Range# lo hi, left: Tree# lo key, right: Tree# key hi}",
    ),
    (
        "insert",
        "Tree",
        "let insert# (lo: Int) (hi: Int) (t: Tree# lo hi) (v: Range# lo hi) : Tree# lo hi = \
         match t with | Leaf# => Node# v Leaf# Leaf# | Node# k l r => \
         if v < k then Node# k (insert# lo k l v) r else Node# k l (insert# k hi r v) end",
    ),
];

impl Generator {
    /// The name of a stock definition, which is added to the program if it is not there yet.
    pub(super) fn helper(&mut self, name: &'static str) -> String {
        if !self.helpers.contains(&name) {
            let (_, needs, text) = HELPERS.iter().find(|(own, ..)| *own == name).unwrap();
            if !needs.is_empty() {
                self.helper(needs);
            }
            self.helpers.push(name);
            self.items.push(text.replace('#', self.style.suffix));
        }
        format!("{name}{}", self.style.suffix)
    }
}
