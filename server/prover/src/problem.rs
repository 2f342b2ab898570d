//! The arena of expressions, which are hash-consed. Parts are older than wholes.

use std::hash::Hash;

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The kind of value that an expression has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    /// One open universe of finite trees: the declared constructors never exhaust it.
    Data,
}

/// An expression of the [`Problem`] that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Expr(u32);

/// An uninterpreted function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Function(u32);

/// A constructor of [`Sort::Data`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constructor(u32);

pub(crate) type Arguments = SmallVec<[Expr; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Variable,
    Bool(bool),
    Int(IBig),
    Add(Expr, Expr),
    Sub(Expr, Expr),
    /// A constant factor stands on the right, as does a constant in `Add`.
    Mul(Expr, Expr),
    Div(Expr, Expr),
    Rem(Expr, Expr),
    Le(Expr, Expr),
    Eq(Expr, Expr),
    Not(Expr),
    And(Expr, Expr),
    Ite(Expr, Expr, Expr),
    Apply(Function, Arguments),
    Construct(Constructor, Arguments),
    Is(Constructor, Expr),
    Select(Constructor, usize, Expr),
}

/// Declarations and expressions, over which any number of questions can be asked.
///
/// The builders simplify what they can, and panic on an operand of the wrong sort.
#[derive(Default)]
pub struct Problem {
    nodes: Vec<(Node, Sort)>,
    shared: FxHashMap<Node, Expr>,
    results: Vec<Sort>,
    fields: Vec<Box<[Sort]>>,
}

impl Problem {
    pub fn sort(&self, e: Expr) -> Sort {
        self.nodes[e.0 as usize].1
    }

    /// The truth value of `e`, if it folded to a constant.
    pub fn as_bool(&self, e: Expr) -> Option<bool> {
        match self.node(e) {
            Node::Bool(b) => Some(*b),
            _ => None,
        }
    }

    /// The number of distinct expressions built so far.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// A new unknown.
    pub fn variable(&mut self, sort: Sort) -> Expr {
        self.push(Node::Variable, sort)
    }

    /// A new function, always to be applied to the same number and sorts of arguments.
    pub fn function(&mut self, result: Sort) -> Function {
        self.results.push(result);
        Function(self.results.len() as u32 - 1)
    }

    /// A new constructor: injective, distinct from all others, and never part of a cycle.
    pub fn constructor(&mut self, fields: &[Sort]) -> Constructor {
        self.fields.push(fields.into());
        Constructor(self.fields.len() as u32 - 1)
    }

    /// All that a search can see of it.
    pub(crate) fn contents(&self) -> impl Hash {
        (&self.nodes, &self.results, &self.fields)
    }

    pub(crate) fn node(&self, e: Expr) -> &Node {
        &self.nodes[e.0 as usize].0
    }

    pub(crate) fn as_int(&self, e: Expr) -> Option<&IBig> {
        match self.node(e) {
            Node::Int(n) => Some(n),
            _ => None,
        }
    }

    pub(crate) fn result_sort(&self, f: Function) -> Sort {
        self.results[f.0 as usize]
    }

    pub(crate) fn field_sorts(&self, c: Constructor) -> &[Sort] {
        &self.fields[c.0 as usize]
    }

    pub(crate) fn intern(&mut self, node: Node, sort: Sort) -> Expr {
        if let Some(&known) = self.shared.get(&node) {
            return known;
        }
        let e = self.push(node.clone(), sort);
        self.shared.insert(node, e);
        e
    }

    fn push(&mut self, node: Node, sort: Sort) -> Expr {
        self.nodes.push((node, sort));
        Expr(self.nodes.len() as u32 - 1)
    }
}
