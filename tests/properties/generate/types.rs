//! The types that the generator builds expressions for.

use super::{Generator, words};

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
    /// Floats that meet this condition on `#`.
    Real(&'static str),
    /// Only `true`.
    Truth,
    Function(Box<Ty>, Box<Ty>),
    /// A function of an integer with this name, which the result type may mention.
    Dependent(String, Box<Ty>, Box<Ty>),
    Pair(Box<Ty>, Box<Ty>),
    List(Box<Ty>),
    Option(Box<Ty>),
    /// Generic data that both gives and takes values of its parameter.
    Cell(Box<Ty>),
    /// Data whose parameter has no annotation.
    Wrap(Box<Ty>),
    /// Generic data with a function field whose type is computed from an earlier field.
    Switch(Box<Ty>),
    /// Lists of integers that are longer than this atom.
    Longer(String),
    /// By its place among the program's declarations, with an atom if it takes an index.
    Data(usize, String),
    /// A record or an unclassified constructor, with the one field `item`.
    Loose(&'static str, Box<Ty>),
    /// Lists of this length, as indexed data.
    Vector(String),
    /// Search trees with keys from 0 up to this atom.
    Tree(String),
    /// The first type if this atom is positive, and else the second.
    Computed(String, Box<Ty>, Box<Ty>),
}

/// Conditions that NaN or `-0.0` make treacherous, each with a float that meets it.
pub(super) const FLOAT_CONDITIONS: [(&str, &str); 5] = [
    ("# == #", "1.5"),
    ("# == 0.0", "(-0.0)"),
    ("# != 0.0", "(0.0 /. 0.0)"),
    ("1.0 /. # >. 0.0", "0.0"),
    ("not (# <. 0.0)", "(0.0 /. 0.0)"),
];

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
    /// Through a function that prints.
    Loud,
    /// Above a quotient whose divisor is the atom.
    Quotient,
}

impl Ty {
    pub(super) fn function(param: Ty, result: Ty) -> Ty {
        Ty::Function(param.into(), result.into())
    }

    pub(super) fn non_zero() -> Ty {
        Ty::Refined(Relation::NonZero, "0".into())
    }

    pub(super) fn is_integer(&self) -> bool {
        matches!(self, Ty::Int | Ty::Refined(..))
    }

    pub(super) fn has_function(&self) -> bool {
        match self {
            Ty::Function(..) | Ty::Dependent(..) | Ty::Cell(_) | Ty::Switch(_) => true,
            Ty::Pair(a, b) | Ty::Computed(_, a, b) => a.has_function() || b.has_function(),
            Ty::List(part) | Ty::Option(part) | Ty::Wrap(part) | Ty::Loose(_, part) => {
                part.has_function()
            }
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
            Ty::Wrap(content) => Ty::Wrap(part(content)),
            Ty::Switch(content) => Ty::Switch(part(content)),
            Ty::Loose(name, item) => Ty::Loose(name, part(item)),
            Ty::Dependent(name, a, b) => Ty::Dependent(name.clone(), part(a), part(b)),
            Ty::Computed(atom, a, b) => Ty::Computed(atom.clone(), part(a), part(b)),
            _ => self.clone(),
        })
    }

    pub(super) fn instantiate(&self, instance: &Ty) -> Ty {
        self.map(&|ty| (*ty == Ty::Generic).then(|| instance.clone()))
    }

    pub(super) fn substitute(&self, name: &str, atom: &str) -> Ty {
        let put = |own: &str| -> String {
            words(own).map(|word| if word == name { atom } else { word }).collect()
        };
        let part = |ty: &Ty| Box::new(ty.substitute(name, atom));
        self.map(&|ty| match ty {
            Ty::Refined(relation, own) => Some(Ty::Refined(*relation, put(own))),
            Ty::Vector(own) => Some(Ty::Vector(put(own))),
            Ty::Longer(own) => Some(Ty::Longer(put(own))),
            Ty::Tree(own) => Some(Ty::Tree(put(own))),
            Ty::Data(index, own) => Some(Ty::Data(*index, put(own))),
            Ty::Computed(own, a, b) => Some(Ty::Computed(put(own), part(a), part(b))),
            _ => None,
        })
    }

    pub(super) fn mentions(&self, name: &str) -> bool {
        self.substitute(name, "") != *self
    }

    /// The type without its refinements.
    pub(super) fn unrefined(&self) -> Ty {
        self.map(&|ty| match ty {
            Ty::Refined(..) => Some(Ty::Int),
            Ty::Real(_) => Some(Ty::Float),
            Ty::Truth => Some(Ty::Bool),
            Ty::Longer(_) => Some(Ty::List(Ty::Int.into())),
            _ => None,
        })
    }

    /// Whether the types are the same but for refinements and indices.
    pub(super) fn resembles(&self, other: &Ty) -> bool {
        let erase = |ty: &Ty| match ty {
            Ty::Tree(_) => Some(Ty::Tree(String::new())),
            Ty::Vector(_) => Some(Ty::Vector(String::new())),
            _ => None,
        };
        self.unrefined().map(&erase) == other.unrefined().map(&erase)
    }
}

impl Generator {
    pub(super) fn ty(&mut self, depth: u32) -> Ty {
        if self.refined && self.chance(0.42) {
            return self.refined_type(depth);
        }
        if depth == 0 || self.chance(0.45) {
            let declared = self.data.iter().filter(|data| !data.ctors.is_empty()).count();
            return match self.rng.u32(..17) {
                0..3 if self.scope.iter().any(|(_, ty)| *ty == Ty::Generic) => Ty::Generic,
                3..7 if declared > 0 => {
                    let index = self.rng.usize(..declared);
                    self.data_type(index)
                }
                7..10 => Ty::Bool,
                10 => self.pick(&[Ty::String, Ty::String, Ty::Unit]),
                11 => Ty::Float,
                12 if self.blur > 0.0 => Ty::Any,
                _ => Ty::Int,
            };
        }
        let part = Box::new(self.ty(depth - 1));
        match self.rng.u32(..23) {
            0..8 => Ty::Function(part, self.ty(depth - 1).into()),
            8..12 => Ty::Pair(part, self.ty(depth - 1).into()),
            12..16 => Ty::List(part),
            16..18 => Ty::Option(part),
            18 => Ty::Cell(part),
            19 if self.refined => Ty::Wrap(part),
            20 if self.refined => Ty::Switch(part),
            _ => Ty::Loose(self.pick(&["", "Tag "]), part),
        }
    }

    pub(super) fn data_type(&mut self, index: usize) -> Ty {
        let atom = if self.data[index].param.is_some() { self.index() } else { String::new() };
        Ty::Data(index, atom)
    }

    fn refined_type(&mut self, depth: u32) -> Ty {
        let atom = self.index();
        match self.rng.u32(..30) {
            0 => Ty::Vector(atom),
            1 => self.pick(&[Ty::Tree(atom.clone()), Ty::Longer(atom)]),
            2 | 3 => self.computed_type(atom, depth),
            4..7 if depth > 0 => self.dependent_type(),
            7 => Ty::Real(self.pick(&FLOAT_CONDITIONS).0),
            8 | 9 => Ty::Truth,
            10..17 => {
                let relation = self.pick(&[Relation::Nat, Relation::NonZero]);
                Ty::Refined(relation, "0".into())
            }
            17..20 => {
                use Relation::{Divides, Even, Loud, Reaches};
                Ty::Refined(self.pick(&[Even, Divides, Reaches, Loud, Loud]), atom)
            }
            _ => self.related_to(atom),
        }
    }

    /// Integers whose condition mentions the atom.
    pub(super) fn related_to(&mut self, atom: String) -> Ty {
        use Relation::*;
        let relation = self.pick(&[Above, Above, AtMost, Equal, Range, Parity, Quotient, Quotient]);
        let is_hopeless = relation == Quotient && atom == "0";
        Ty::Refined(if is_hopeless { Above } else { relation }, atom)
    }

    pub(super) fn computed_type(&mut self, atom: String, depth: u32) -> Ty {
        let first = match self.rng.u32(..3) {
            0 if depth > 0 => Ty::function(Ty::Int, self.ty(0)),
            1 if depth > 0 => self.ty(0),
            _ => Ty::Int,
        };
        Ty::Computed(atom, first.into(), self.pick(&[Ty::Bool, Ty::Unit, Ty::Float]).into())
    }

    pub(super) fn dependent_type(&mut self) -> Ty {
        let name = self.fresh("d");
        let param = if self.chance(0.3) { Ty::non_zero() } else { Ty::Int };
        let dependent = match self.chance(0.2) {
            true => self.computed_type(name.clone(), 0),
            false => self.related_to(name.clone()),
        };
        let result = if self.chance(0.6) { Ty::function(dependent, Ty::Int) } else { dependent };
        Ty::Dependent(name, param.into(), result.into())
    }

    /// An integer atom for a type to mention.
    pub(super) fn index(&mut self) -> String {
        let variables = self.integers();
        match !variables.is_empty() && self.chance(0.6) {
            true => self.pick(&variables),
            false => self.rng.u32(..4).to_string(),
        }
    }
}
