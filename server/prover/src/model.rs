//! Models, and the evaluator that gives expressions their true meaning.

use std::cell::RefCell;

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::deeper;
use crate::egraph::Symbol;
use crate::fuel::{Fuel, Fueled, weight};
use crate::problem::{Constructor, Expr, Node, Problem, Sort};

/// Shared parts can make a value exponentially large as a tree, and dropping one recurses.
const MAX_VALUE_SIZE: usize = 100_000;
const MAX_VALUE_DEPTH: usize = 1_000;

/// What an expression is in a [`Model`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Bool(bool),
    Int(IBig),
    Data(Constructor, Vec<Value>),
    /// Data that no declared constructor builds. Different numbers are different values.
    Opaque(u32),
}

/// A meaning for every variable and function of a [`Problem`].
#[derive(Clone, Debug)]
pub struct Model(RefCell<Box<Interpretation>>);

impl Model {
    /// The value of any expression of `problem`, also one built after solving. What the assertions
    /// did not reach is 0, false or `Opaque(0)`.
    ///
    /// Data below 1,000 levels, or after 100,000 constructors, is cut to `Opaque(u32::MAX)`.
    pub fn value(&self, problem: &Problem, e: Expr) -> Value {
        let mut interpretation = self.0.borrow_mut();
        let id = interpretation.evaluate(problem, e, &Fuel::new(u64::MAX, None));
        let id = id.expect("no evaluation takes 2^64 steps");
        interpretation.expand(id, 0, &mut { MAX_VALUE_SIZE })
    }
}

impl From<Interpretation> for Model {
    fn from(interpretation: Interpretation) -> Self {
        Model(RefCell::new(Box::new(interpretation)))
    }
}

/// An interned value, so that comparing deep values takes one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ValueId(u32);

pub(crate) type ValueIds = SmallVec<[ValueId; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Int(IBig),
    Data(Constructor, ValueIds),
    Opaque(u32),
    Bool(bool),
}

const FALSE: ValueId = ValueId(0);
const TRUE: ValueId = ValueId(1);

#[derive(Clone, Debug)]
pub(crate) struct Interpretation {
    shapes: Vec<Shape>,
    ids: FxHashMap<Shape, ValueId>,
    /// The variables, and every expression evaluated so far.
    known: FxHashMap<Expr, ValueId>,
    /// The results of functions, of selectors on other constructors, and of division by zero.
    results: FxHashMap<(Symbol, ValueIds), ValueId>,
}

impl Interpretation {
    pub(crate) fn new() -> Self {
        Interpretation {
            shapes: vec![Shape::Bool(false), Shape::Bool(true)],
            ids: FxHashMap::default(),
            known: FxHashMap::default(),
            results: FxHashMap::default(),
        }
    }

    pub(crate) fn intern(&mut self, shape: Shape) -> ValueId {
        if let Shape::Bool(b) = shape {
            return truth(b);
        }
        *self.ids.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            ValueId(self.shapes.len() as u32 - 1)
        })
    }

    pub(crate) fn set_variable(&mut self, variable: Expr, value: ValueId) {
        self.known.insert(variable, value);
    }

    pub(crate) fn set_result(&mut self, symbol: Symbol, args: ValueIds, value: ValueId) {
        self.results.insert((symbol, args), value);
    }

    pub(crate) fn holds(&mut self, problem: &Problem, e: Expr, fuel: &Fuel) -> Fueled<bool> {
        Ok(self.evaluate(problem, e, fuel)? == TRUE)
    }

    pub(crate) fn integer(&mut self, problem: &Problem, e: Expr, fuel: &Fuel) -> Fueled<IBig> {
        let id = self.evaluate(problem, e, fuel)?;
        let Shape::Int(n) = self.shape(id) else { unreachable!("the builders check sorts") };
        fuel.charge(weight(n))?;
        Ok(n.clone())
    }

    fn evaluate(&mut self, problem: &Problem, e: Expr, fuel: &Fuel) -> Fueled<ValueId> {
        if let Some(&known) = self.known.get(&e) {
            return Ok(known);
        }
        fuel.charge(1)?;
        let value = deeper(|| self.compute(problem, e, fuel))?;
        self.known.insert(e, value);
        Ok(value)
    }

    fn compute(&mut self, p: &Problem, e: Expr, fuel: &Fuel) -> Fueled<ValueId> {
        Ok(match *p.node(e) {
            Node::Variable => self.default(p.sort(e)),
            Node::Bool(b) => truth(b),
            Node::Int(ref n) => self.intern(Shape::Int(n.clone())),
            Node::Add(a, b) | Node::Sub(a, b) | Node::Mul(a, b) => {
                self.arithmetic(p, e, a, b, fuel)?
            }
            Node::Div(a, b) | Node::Rem(a, b) => self.arithmetic(p, e, a, b, fuel)?,
            Node::Le(a, b) => truth(self.integer(p, a, fuel)? <= self.integer(p, b, fuel)?),
            Node::Eq(a, b) => truth(self.evaluate(p, a, fuel)? == self.evaluate(p, b, fuel)?),
            Node::Not(a) => truth(!self.holds(p, a, fuel)?),
            Node::And(a, b) => truth(self.holds(p, a, fuel)? && self.holds(p, b, fuel)?),
            Node::Ite(c, a, b) => {
                let branch = if self.holds(p, c, fuel)? { a } else { b };
                self.evaluate(p, branch, fuel)?
            }
            Node::Apply(f, ref args) => {
                let args = self.evaluate_all(p, args, fuel)?;
                self.result(Symbol::Function(f), args, p.sort(e))
            }
            Node::Construct(c, ref fields) => {
                let fields = self.evaluate_all(p, fields, fuel)?;
                self.intern(Shape::Data(c, fields))
            }
            Node::Is(c, data) => {
                let data = self.evaluate(p, data, fuel)?;
                truth(matches!(self.shape(data), Shape::Data(head, _) if *head == c))
            }
            Node::Select(c, field, data) => {
                let data = self.evaluate(p, data, fuel)?;
                match self.shape(data) {
                    Shape::Data(head, fields) if *head == c => fields[field],
                    _ => self.result(Symbol::Select(c, field), [data][..].into(), p.sort(e)),
                }
            }
        })
    }

    /// Evaluates `e`, an operation on the integers `a` and `b`.
    fn arithmetic(
        &mut self,
        p: &Problem,
        e: Expr,
        a: Expr,
        b: Expr,
        fuel: &Fuel,
    ) -> Fueled<ValueId> {
        let (m, n) = (self.integer(p, a, fuel)?, self.integer(p, b, fuel)?);
        fuel.charge(weight(&m).saturating_mul(weight(&n)))?;
        let result = match p.node(e) {
            Node::Add(..) => m + n,
            Node::Sub(..) => m - n,
            Node::Mul(..) => m * n,
            Node::Div(..) if !n.is_zero() => m.div_euclid(n),
            Node::Rem(..) if !n.is_zero() => m.rem_euclid(n).into(),
            by_zero => {
                let symbol =
                    if matches!(by_zero, Node::Div(..)) { Symbol::Div } else { Symbol::Rem };
                let args = self.evaluate_all(p, &[a, b], fuel)?;
                return Ok(self.result(symbol, args, Sort::Int));
            }
        };
        Ok(self.intern(Shape::Int(result)))
    }

    fn evaluate_all(&mut self, problem: &Problem, all: &[Expr], fuel: &Fuel) -> Fueled<ValueIds> {
        all.iter().map(|&e| self.evaluate(problem, e, fuel)).collect()
    }

    fn result(&mut self, symbol: Symbol, args: ValueIds, sort: Sort) -> ValueId {
        self.results.get(&(symbol, args)).copied().unwrap_or_else(|| self.default(sort))
    }

    fn default(&mut self, sort: Sort) -> ValueId {
        self.intern(match sort {
            Sort::Bool => Shape::Bool(false),
            Sort::Int => Shape::Int(IBig::ZERO),
            Sort::Data => Shape::Opaque(0),
        })
    }

    fn shape(&self, id: ValueId) -> &Shape {
        &self.shapes[id.0 as usize]
    }

    fn expand(&self, id: ValueId, depth: usize, room: &mut usize) -> Value {
        match self.shape(id) {
            Shape::Bool(b) => Value::Bool(*b),
            Shape::Int(n) => Value::Int(n.clone()),
            Shape::Opaque(n) => Value::Opaque(*n),
            Shape::Data(..) if depth == MAX_VALUE_DEPTH || *room == 0 => Value::Opaque(u32::MAX),
            Shape::Data(c, fields) => {
                *room -= 1;
                let fields = fields.iter().map(|&field| self.expand(field, depth + 1, room));
                Value::Data(*c, deeper(|| fields.collect()))
            }
        }
    }
}

fn truth(b: bool) -> ValueId {
    if b { TRUE } else { FALSE }
}
