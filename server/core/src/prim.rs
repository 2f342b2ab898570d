//! Primitive operations, defined once for every evaluator.

use std::cmp::Ordering;

use dashu_int::ops::{DivEuclid, RemEuclid};

use crate::{Builtin, Failure, Lit, Node, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Prim {
    Int(Arithmetic),
    Float(Arithmetic),
    CompareInt(Comparison),
    CompareFloat(Comparison),
    Negate,
    NegateFloat,
    Equal(Equality),
    NotEqual(Equality),
    Concat,
    Not,
    Fst,
    Snd,
    /// An operation that the library wraps in a function.
    Builtin(Builtin),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// What the checker knows of the operands of `==`. All kinds run alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Equality {
    Int,
    Bool,
    /// Their type has no function, float, type variable or `?`, so equal values are the same.
    Logical,
    Opaque,
}

impl Arithmetic {
    #[inline]
    pub fn on_floats(self, a: f64, b: f64) -> f64 {
        match self {
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply => a * b,
            Arithmetic::Divide => a / b,
            Arithmetic::Remainder => a.rem_euclid(b),
        }
    }
}

impl Comparison {
    pub fn accepts(self, ordering: Ordering) -> bool {
        match self {
            Comparison::Less => ordering.is_lt(),
            Comparison::AtMost => ordering.is_le(),
            Comparison::Greater => ordering.is_gt(),
            Comparison::AtLeast => ordering.is_ge(),
        }
    }
}

impl Prim {
    /// The primitive that the library calls by this name.
    pub fn named(name: &str) -> Option<Prim> {
        let own = [Prim::Not, Prim::Fst, Prim::Snd].into_iter().find(|prim| prim.name() == name);
        own.or_else(|| Builtin::named(name).map(Prim::Builtin))
    }

    /// The operator or function name with which it is written.
    pub fn name(self) -> &'static str {
        match self {
            Prim::Int(op) => ["+", "-", "*", "/", "%"][op as usize],
            Prim::Float(op) => ["+.", "-.", "*.", "/.", "%."][op as usize],
            Prim::CompareInt(op) => ["<", "<=", ">", ">="][op as usize],
            Prim::CompareFloat(op) => ["<.", "<=.", ">.", ">=."][op as usize],
            Prim::Negate => "-",
            Prim::NegateFloat => "-.",
            Prim::Equal(_) => "==",
            Prim::NotEqual(_) => "!=",
            Prim::Concat => "++",
            Prim::Not => "not",
            Prim::Fst => "fst",
            Prim::Snd => "snd",
            Prim::Builtin(builtin) => builtin.name(),
        }
    }

    /// Whether it returns, with no effect, for all operands of its types.
    pub fn is_total(self) -> bool {
        match self {
            Prim::Equal(Equality::Opaque) | Prim::NotEqual(Equality::Opaque) => false,
            Prim::Builtin(builtin) => builtin.is_total(),
            _ => true,
        }
    }

    /// Applies it to values: terms made of literals, pairs and constructors, with no casts. Any
    /// other term counts as a function or a type. Effects are left to the caller.
    pub fn apply(self, operands: &[Term]) -> Result<Term, Failure> {
        let result = match (self, operands) {
            (Prim::Builtin(builtin), _) => return builtin.apply(operands),
            (Prim::Equal(_), [a, b]) => Some(Term::bool(equal(a, b)?)),
            (Prim::NotEqual(_), [a, b]) => Some(Term::bool(!equal(a, b)?)),
            (Prim::Fst | Prim::Snd, [pair]) => match pair.node() {
                Node::Pair(a, b) => Some(if self == Prim::Fst { a } else { b }.clone()),
                _ => None,
            },
            _ => {
                let lits: Option<Vec<_>> = operands.iter().map(Term::as_lit).collect();
                lits.and_then(|lits| self.apply_to_literals(&lits)).map(Term::lit)
            }
        };
        result.ok_or_else(|| Failure::stuck(self.name()))
    }

    /// The result of an operator other than `==` and `!=`, if the operands have its types.
    pub fn apply_to_literals(self, operands: &[&Lit]) -> Option<Lit> {
        use Arithmetic::*;
        Some(match (self, operands) {
            (Prim::Int(op), [Lit::Int(a), Lit::Int(b)]) => Lit::Int(match op {
                Add => a + b,
                Subtract => a - b,
                Multiply => a * b,
                Divide | Remainder if b.is_zero() => return None,
                Divide => a.div_euclid(b),
                Remainder => a.rem_euclid(b).into(),
            }),
            (Prim::Float(op), [Lit::Float(a), Lit::Float(b)]) => Lit::Float(op.on_floats(*a, *b)),
            (Prim::CompareInt(op), [Lit::Int(a), Lit::Int(b)]) => Lit::Bool(op.accepts(a.cmp(b))),
            (Prim::CompareFloat(op), [Lit::Float(a), Lit::Float(b)]) => {
                Lit::Bool(a.partial_cmp(b).is_some_and(|ordering| op.accepts(ordering)))
            }
            (Prim::Negate, [Lit::Int(a)]) => Lit::Int(-a),
            (Prim::NegateFloat, [Lit::Float(a)]) => Lit::Float(-a),
            (Prim::Concat, [Lit::Str(a), Lit::Str(b)]) => Lit::Str([&**a, b].concat().into()),
            (Prim::Not, [Lit::Bool(a)]) => Lit::Bool(!a),
            _ => return None,
        })
    }
}

impl Lit {
    /// Equality as programs see it, in which a NaN differs from itself.
    pub fn equals(&self, other: &Lit) -> bool {
        match (self, other) {
            (Lit::Float(a), Lit::Float(b)) => a == b,
            _ => self == other,
        }
    }
}

/// Structural equality, left to right, which stops at the first difference or function. Data
/// is equal if its name and fields are, in any order, unless two different types declare it.
fn equal(a: &Term, b: &Term) -> Result<bool, Failure> {
    let is_first_order =
        |node: &Node| matches!(node, Node::Lit(_) | Node::Pair(..) | Node::Construct { .. });
    let mut pending = vec![(a, b)];
    while let Some((a, b)) = pending.pop() {
        match (a.node(), b.node()) {
            (Node::Lit(a), Node::Lit(b)) if a.equals(b) => {}
            (Node::Pair(a, b), Node::Pair(x, y)) => pending.extend([(b, y), (a, x)]),
            (Node::Construct { ctor: c, fields: a }, Node::Construct { ctor: d, fields: b }) => {
                if a.len() != c.labels.len() || b.len() != d.labels.len() {
                    return Err(Failure::stuck("=="));
                }
                let types_differ = c.data().zip(d.data()).is_some_and(|(c, d)| c != d);
                if types_differ || c.name != d.name || a.len() != b.len() {
                    return Ok(false);
                }
                for (index, label) in c.labels.iter().enumerate().rev() {
                    // The labels are usually in the same order, which saves the search.
                    let other =
                        if d.labels[index] == *label { Some(index) } else { d.position(*label) };
                    let Some(other) = other else { return Ok(false) };
                    pending.push((&a[index], &b[other]));
                }
            }
            (a, b) if is_first_order(a) && is_first_order(b) => return Ok(false),
            _ => return Err(Failure::incomparable()),
        }
    }
    Ok(true)
}
