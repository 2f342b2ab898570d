//! The types that the generator builds expressions for, and how it writes them.

use super::Generator;

#[derive(Clone, PartialEq)]
pub(super) enum Ty {
    Int,
    Bool,
    String,
    Unit,
    Float,
    /// Values of any type, written `?`.
    Any,
    /// The type parameter `A`.
    Generic,
    /// Integers that stand in a relation to an atom.
    Refined(Relation, String),
    Function(Box<Ty>, Box<Ty>),
    Pair(Box<Ty>, Box<Ty>),
    List(Box<Ty>),
    Option(Box<Ty>),
    /// Generic data that both gives and takes values of its parameter.
    Cell(Box<Ty>),
    /// Lists of integers that are longer than this atom.
    Longer(String),
    /// By its place among the program's declarations.
    Data(usize),
    /// A record or an unclassified constructor, with the one field `item`.
    Loose(&'static str, Box<Ty>),
    /// Lists of this length, as indexed data.
    Vector(String),
    /// Search trees with keys from 0 up to this atom.
    Tree(String),
    /// `Int` if this atom is positive and else `Bool`, by a function on types.
    Computed(String),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    Nat,
    NonZero,
    Above,
    AtMost,
    Equal,
    Range,
    Parity,
    /// Through a recursive function.
    Even,
    /// Through a function that may divide by zero.
    Divides,
    /// Through a function that loops on negative numbers.
    Reaches,
}

impl Ty {
    pub(super) fn function(param: Ty, result: Ty) -> Ty {
        Ty::Function(param.into(), result.into())
    }

    pub(super) fn is_integer(&self) -> bool {
        matches!(self, Ty::Int | Ty::Refined(..))
    }

    pub(super) fn has_function(&self) -> bool {
        match self {
            Ty::Function(..) | Ty::Cell(_) => true,
            Ty::Pair(first, second) => first.has_function() || second.has_function(),
            Ty::List(part) | Ty::Option(part) | Ty::Loose(_, part) => part.has_function(),
            _ => false,
        }
    }

    /// Replaces parts, outermost first.
    fn map(&self, change: &impl Fn(&Ty) -> Option<Ty>) -> Ty {
        let part = |ty: &Ty| Box::new(ty.map(change));
        change(self).unwrap_or_else(|| match self {
            Ty::Function(param, result) => Ty::Function(part(param), part(result)),
            Ty::Pair(first, second) => Ty::Pair(part(first), part(second)),
            Ty::List(element) => Ty::List(part(element)),
            Ty::Option(content) => Ty::Option(part(content)),
            Ty::Cell(content) => Ty::Cell(part(content)),
            Ty::Loose(name, item) => Ty::Loose(name, part(item)),
            _ => self.clone(),
        })
    }

    pub(super) fn instantiate(&self, instance: &Ty) -> Ty {
        self.map(&|ty| (*ty == Ty::Generic).then(|| instance.clone()))
    }

    pub(super) fn substitute(&self, name: &str, atom: &str) -> Ty {
        self.map(&|ty| match ty {
            Ty::Refined(relation, own) if own == name => Some(Ty::Refined(*relation, atom.into())),
            Ty::Vector(own) if own == name => Some(Ty::Vector(atom.into())),
            Ty::Longer(own) if own == name => Some(Ty::Longer(atom.into())),
            Ty::Tree(own) if own == name => Some(Ty::Tree(atom.into())),
            Ty::Computed(own) if own == name => Some(Ty::Computed(atom.into())),
            _ => None,
        })
    }

    pub(super) fn mentions(&self, name: &str) -> bool {
        self.substitute(name, "") != *self
    }

    /// Whether the types are the same but for refinements and indices.
    pub(super) fn resembles(&self, other: &Ty) -> bool {
        let erase = |ty: &Ty| match ty {
            Ty::Refined(..) => Some(Ty::Int),
            Ty::Longer(_) => Some(Ty::List(Ty::Int.into())),
            Ty::Tree(_) => Some(Ty::Tree(String::new())),
            Ty::Vector(_) => Some(Ty::Vector(String::new())),
            _ => None,
        };
        self.map(&erase) == other.map(&erase)
    }
}

impl Generator {
    pub(super) fn ty(&mut self, depth: u32) -> Ty {
        if self.refined && self.chance(0.45) {
            return self.refined_type();
        }
        if depth == 0 || self.chance(0.45) {
            let declared = self.data.iter().filter(|data| !data.ctors.is_empty()).count();
            return match self.rng.u32(..16) {
                0..3 if self.scope.iter().any(|(_, ty)| *ty == Ty::Generic) => Ty::Generic,
                3..6 if declared > 0 => Ty::Data(self.rng.usize(..declared)),
                6..9 => Ty::Bool,
                9 => Ty::String,
                10 => self.pick(&[Ty::Unit, Ty::Float]),
                11 if self.blur > 0.0 => Ty::Any,
                _ => Ty::Int,
            };
        }
        let part = Box::new(self.ty(depth - 1));
        match self.rng.u32(..11) {
            10 => Ty::Cell(part),
            0..4 => Ty::Function(part, self.ty(depth - 1).into()),
            4..6 => Ty::Pair(part, self.ty(depth - 1).into()),
            6..8 => Ty::List(part),
            8 => Ty::Option(part),
            _ => Ty::Loose(self.pick(&["", "Tag "]), part),
        }
    }

    fn refined_type(&mut self) -> Ty {
        use Relation::*;
        let atom = self.index();
        match self.rng.u32(..20) {
            0 | 1 => Ty::Vector(atom),
            2 => Ty::Tree(atom),
            11 => Ty::Longer(atom),
            3 => Ty::Computed(atom),
            4 | 5 => Ty::Refined(self.pick(&[Even, Divides, Reaches]), atom),
            6..11 => Ty::Refined(self.pick(&[Nat, Nat, NonZero]), "0".into()),
            _ => Ty::Refined(self.pick(&[Above, Above, AtMost, Equal, Range, Parity]), atom),
        }
    }

    /// An integer atom for a type to mention.
    pub(super) fn index(&mut self) -> String {
        let variables = self.integers();
        match !variables.is_empty() && self.chance(0.6) {
            true => self.pick(&variables),
            false => self.rng.u32(..4).to_string(),
        }
    }

    /// The condition under which `n` stands in the relation to `atom`.
    pub(super) fn condition(&mut self, relation: Relation, n: &str, atom: &str) -> String {
        match relation {
            Relation::Nat => format!("{n} >= 0"),
            Relation::NonZero => format!("{n} != 0"),
            Relation::Above => format!("{n} > {atom}"),
            Relation::AtMost => format!("{n} <= {atom}"),
            Relation::Equal => format!("{n} == {atom} + 1"),
            Relation::Range => format!("{atom} <= {n} && {n} < {atom} + 5"),
            Relation::Parity => format!("{n} % 2 == {atom} % 2"),
            Relation::Even => format!("{} {n}", self.helper("even")),
            Relation::Divides => format!("{} {n} 12", self.helper("divides")),
            Relation::Reaches => format!("{} {n}", self.helper("reaches")),
        }
    }

    /// The type as an atom, with some parts left out.
    pub(super) fn annotation(&mut self, ty: &Ty) -> String {
        let written = self.written(ty, self.blur);
        // Variables have digits in their names, and an alias could not mention them.
        if written.contains(|c: char| c.is_ascii_digit() || c == 'A')
            || written.contains("size")
            || !self.chance(0.05)
        {
            return written;
        }
        let alias = self.global("T");
        self.items.push(format!("let {alias} : Type = {written}"));
        alias
    }

    pub(super) fn written(&mut self, ty: &Ty, blur: f64) -> String {
        if self.chance(blur) {
            return match ty {
                Ty::Data(index) if self.data[*index].is_open && self.rng.bool() => "?open",
                Ty::Data(_) | Ty::List(_) | Ty::Vector(_) if self.rng.bool() => "?data",
                Ty::Refined(..) if self.rng.bool() => "Int",
                _ => "?",
            }
            .into();
        }
        match ty {
            Ty::Int => "Int".into(),
            Ty::Bool => "Bool".into(),
            Ty::String => "String".into(),
            Ty::Unit => "Unit".into(),
            Ty::Float => "Float".into(),
            Ty::Any => "?".into(),
            Ty::Generic => "A".into(),
            Ty::Refined(Relation::Nat, _) => "Nat".into(),
            Ty::Refined(Relation::NonZero, _) => "NonZero".into(),
            Ty::Refined(Relation::Range, atom) if self.rng.bool() => {
                format!("({} {atom} ({atom} + 5))", self.helper("Range"))
            }
            Ty::Refined(relation, atom) => {
                let base = self.written(&Ty::Int, blur / 2.0);
                format!("{{n: {base} | {}}}", self.condition(*relation, "n", atom))
            }
            Ty::Function(a, b) => {
                format!("({} -> {})", self.written(a, blur), self.written(b, blur))
            }
            Ty::Pair(a, b) => format!("({}, {})", self.written(a, blur), self.written(b, blur)),
            Ty::List(element) => format!("(List {})", self.written(element, blur)),
            Ty::Option(content) => format!("(Option {})", self.written(content, blur)),
            Ty::Cell(content) => {
                format!("({} {})", self.helper("Cell"), self.written(content, blur))
            }
            Ty::Longer(atom) => format!("{{ns: List Int | length ns > {atom}}}"),
            Ty::Data(index) => self.data[*index].name.clone(),
            Ty::Loose("", _) => "?data".into(),
            Ty::Loose(..) => "?open".into(),
            Ty::Vector(length) => format!("({} {length})", self.helper("Vector")),
            Ty::Tree(limit) => format!("({} 0 {limit})", self.helper("Tree")),
            Ty::Computed(atom) => format!("({} {atom})", self.helper("Choice")),
        }
    }
}
