//! Data declarations, and stock definitions that programs draw on.

use super::Generator;
use super::types::Ty;

#[derive(Clone)]
pub(super) struct Data {
    pub(super) name: String,
    pub(super) is_open: bool,
    /// Only those after the first may be recursive.
    pub(super) ctors: Vec<Ctor>,
}

#[derive(Clone)]
pub(super) struct Ctor {
    pub(super) name: String,
    pub(super) is_labelled: bool,
    pub(super) fields: Vec<(String, Ty)>,
}

/// By name, with the name of another that it needs. `#` stands for the suffix of names.
const HELPERS: [(&str, &str, &str); 12] = [
    ("Cell", "", "data Cell# (A: Type) = Cell# {get: A, put: A -> Int}"),
    ("even", "", "let even# (n: Int) : Bool = if n <= 1 then n % 2 == 0 else even# (n - 2)"),
    ("divides", "", "let divides# (d: Int) (n: Int) : Bool = n % (cast NonZero d) == 0"),
    ("reaches", "", "let reaches# (n: Int) : Bool = n == 0 || reaches# (n - 1)"),
    ("never", "", "let never# (n: Int) : {r: Int | false} = never# n"),
    ("abs", "", "let abs# (n: Int) : Int = if n < 0 then 0 - n else n"),
    ("Range", "", "let Range# (lo: Int) (hi: Int) : Type = {n: Int | lo <= n && n < hi}"),
    ("Choice", "", "let Choice# (n: Int) : Type = if n > 0 then Int else Bool"),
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

    pub(super) fn declare_data(&mut self) {
        let (name, is_open) = (self.global("D"), self.chance(0.35));
        let itself = Ty::Data(self.data.len());
        self.data.push(Data { name: name.clone(), is_open, ctors: Vec::new() });
        let count = self.rng.usize(1..4);
        let (ctors, mut written): (Vec<_>, Vec<_>) =
            (0..count).map(|index| self.declare_ctor((index > 0).then_some(&itself))).unzip();
        let extension = if is_open && count > 1 { written.pop() } else { None };
        let keyword = if is_open { "open data" } else { "data" };
        self.items.push(format!("{keyword} {name} = {}", written.join(" | ")));
        self.items.extend(extension.map(|ctor| format!("extend {name} = {ctor}")));
        self.data.last_mut().unwrap().ctors = ctors;
    }

    fn declare_ctor(&mut self, itself: Option<&Ty>) -> (Ctor, String) {
        let (name, count) = (self.global("C"), self.rng.usize(..3));
        let is_labelled = count > 0 && self.chance(0.6);
        let (mut fields, mut written) = (Vec::new(), Vec::new());
        self.scoped(|this| {
            for _ in 0..count {
                let ty = match itself {
                    Some(itself) if this.chance(0.3) => itself.clone(),
                    _ => this.ty(1),
                };
                // Constructors share the label of a plain integer, so that it has several holders.
                let is_shared = ty == Ty::Int && fields.is_empty();
                let label = if is_shared { "size".to_owned() } else { this.fresh("l") };
                let annotation = this.annotation(&ty);
                if is_labelled {
                    written.push(format!("{label}: {annotation}"));
                    this.scope.push((label.clone(), ty.clone()));
                } else {
                    written.push(format!("({annotation})"));
                }
                fields.push((label, ty));
            }
        });
        let text = match is_labelled {
            true => format!("{name} {{{}}}", written.join(", ")),
            false => format!("{name} {}", written.join(" ")),
        };
        (Ctor { name, is_labelled, fields }, text)
    }
}
