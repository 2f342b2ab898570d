//! The builders of expressions. Each does a bounded amount of simplification.

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};

use crate::fuel::weight;
use crate::problem::{Constructor, Expr, Function, Node, Problem, Sort};

/// An operation moves into the branches of an `ite` only if it has at most this many leaves.
const MAX_LIFTED_LEAVES: usize = 8;
/// How many pairs of constructor applications one call of `eq` takes apart.
const MAX_COMPARED_PAIRS: usize = 64;
/// Longer products of constants are left to `solve`, where fuel pays for them.
const MAX_FOLDED_WEIGHT: usize = 1024;

/// Integers.
impl Problem {
    pub fn int(&mut self, n: IBig) -> Expr {
        self.intern(Node::Int(n), Sort::Int)
    }

    pub fn add(&mut self, a: Expr, b: Expr) -> Expr {
        let (a, b) = self.constant_last(a, b);
        if let Some(n) = self.as_int(b) {
            if n.is_zero() {
                return a;
            }
            if let Some(m) = self.as_int(a) {
                return self.int(m + n);
            }
            if let Node::Add(rest, last) = *self.node(a)
                && let Some(m) = self.as_int(last)
            {
                let sum = self.int(m + n);
                return self.add(rest, sum);
            }
        }
        self.intern(Node::Add(a, b), Sort::Int)
    }

    pub fn sub(&mut self, a: Expr, b: Expr) -> Expr {
        self.expect(Sort::Int, &[a, b]);
        if a == b {
            return self.int(IBig::ZERO);
        }
        if let Some(n) = self.as_int(b) {
            let negated = self.int(-n);
            return self.add(a, negated);
        }
        self.intern(Node::Sub(a, b), Sort::Int)
    }

    pub fn mul(&mut self, a: Expr, b: Expr) -> Expr {
        let (a, b) = self.constant_last(a, b);
        match (self.as_int(a), self.as_int(b)) {
            (Some(m), Some(n)) if weight(m) + weight(n) <= MAX_FOLDED_WEIGHT => self.int(m * n),
            (_, Some(n)) if n.is_zero() => b,
            (_, Some(n)) if n.is_one() => a,
            _ => self.intern(Node::Mul(a, b), Sort::Int),
        }
    }

    /// Euclidean division. By 0 it is an uninterpreted function of `a`.
    pub fn div(&mut self, a: Expr, b: Expr) -> Expr {
        self.expect(Sort::Int, &[a, b]);
        match (self.as_int(a), self.as_int(b)) {
            (_, Some(n)) if n.is_one() => a,
            (Some(m), Some(n)) if !n.is_zero() => self.int(m.div_euclid(n)),
            _ => self.intern(Node::Div(a, b), Sort::Int),
        }
    }

    /// The Euclidean remainder, never negative. By 0 it is an uninterpreted function of `a`.
    pub fn rem(&mut self, a: Expr, b: Expr) -> Expr {
        self.expect(Sort::Int, &[a, b]);
        match (self.as_int(a), self.as_int(b)) {
            (_, Some(n)) if n.is_one() => self.int(IBig::ZERO),
            (Some(m), Some(n)) if !n.is_zero() => self.int(m.rem_euclid(n).into()),
            _ => self.intern(Node::Rem(a, b), Sort::Int),
        }
    }

    pub fn le(&mut self, a: Expr, b: Expr) -> Expr {
        self.expect(Sort::Int, &[a, b]);
        match (self.as_int(a), self.as_int(b)) {
            (Some(m), Some(n)) => self.bool(m <= n),
            _ if a == b => self.bool(true),
            _ => self.intern(Node::Le(a, b), Sort::Bool),
        }
    }

    pub fn lt(&mut self, a: Expr, b: Expr) -> Expr {
        let opposite = self.le(b, a);
        self.not(opposite)
    }

    /// Puts the operands of a commutative operation in one order.
    fn constant_last(&self, a: Expr, b: Expr) -> (Expr, Expr) {
        self.expect(Sort::Int, &[a, b]);
        let rank = |e| (self.as_int(e).is_some(), e);
        if rank(a) <= rank(b) { (a, b) } else { (b, a) }
    }
}

/// Logic.
impl Problem {
    pub fn bool(&mut self, b: bool) -> Expr {
        self.intern(Node::Bool(b), Sort::Bool)
    }

    pub fn not(&mut self, e: Expr) -> Expr {
        self.expect(Sort::Bool, &[e]);
        match *self.node(e) {
            Node::Bool(b) => self.bool(!b),
            Node::Not(inner) => inner,
            _ => self.intern(Node::Not(e), Sort::Bool),
        }
    }

    pub fn and(&mut self, a: Expr, b: Expr) -> Expr {
        self.expect(Sort::Bool, &[a, b]);
        match (self.as_bool(a), self.as_bool(b)) {
            (Some(true), _) | (_, Some(false)) => b,
            (_, Some(true)) | (Some(false), _) => a,
            _ if a == b => a,
            _ if self.are_opposite(a, b) => self.bool(false),
            _ => self.intern(Node::And(a.min(b), a.max(b)), Sort::Bool),
        }
    }

    pub fn or(&mut self, a: Expr, b: Expr) -> Expr {
        let not_a = self.not(a);
        self.implies(not_a, b)
    }

    pub fn implies(&mut self, a: Expr, b: Expr) -> Expr {
        let not_b = self.not(b);
        let exception = self.and(a, not_b);
        self.not(exception)
    }

    /// `a` if `c` holds and otherwise `b`, at any one sort.
    pub fn ite(&mut self, c: Expr, a: Expr, b: Expr) -> Expr {
        let sort = self.sort(a);
        self.expect(Sort::Bool, &[c]);
        self.expect(sort, &[b]);
        match *self.node(c) {
            Node::Bool(holds) => return if holds { a } else { b },
            Node::Not(inner) => return self.ite(inner, b, a),
            _ if a == b => return a,
            _ => {}
        }
        match (self.node(a), self.node(b)) {
            (Node::Bool(true), _) => self.or(c, b),
            (_, Node::Bool(true)) => self.implies(c, a),
            (_, Node::Bool(false)) => self.and(c, a),
            (Node::Bool(false), _) => {
                let not_c = self.not(c);
                self.and(not_c, b)
            }
            // A box stays outermost, so that unboxing it costs nothing.
            (&Node::Construct(k, ref x), Node::Construct(other, y))
                if k == *other && matches!(self.field_sorts(k), [Sort::Int | Sort::Bool]) =>
            {
                let content = self.ite(c, x[0], y[0]);
                self.construct(k, &[content])
            }
            _ => self.intern(Node::Ite(c, a, b), sort),
        }
    }

    /// Equality at any one sort.
    pub fn eq(&mut self, a: Expr, b: Expr) -> Expr {
        self.expect(self.sort(a), &[b]);
        self.compare(a, b, &mut { MAX_COMPARED_PAIRS })
    }

    fn compare(&mut self, a: Expr, b: Expr, budget: &mut usize) -> Expr {
        match (self.node(a), self.node(b)) {
            _ if a == b => self.bool(true),
            _ if self.are_opposite(a, b) => self.bool(false),
            (Node::Int(_), Node::Int(_)) => self.bool(false),
            (Node::Bool(true), _) => b,
            (Node::Bool(false), _) => self.not(b),
            (_, Node::Bool(_)) => self.compare(b, a, budget),
            (Node::Construct(c, _), Node::Construct(d, _)) if c != d => self.bool(false),
            (Node::Construct(_, xs), Node::Construct(_, ys)) if *budget > 0 => {
                *budget -= 1;
                let pairs = xs.clone().into_iter().zip(ys.clone());
                let start = self.bool(true);
                pairs.fold(start, |all, (x, y)| {
                    let same = self.compare(x, y, budget);
                    self.and(all, same)
                })
            }
            (Node::Construct(..), Node::Ite(..)) => self.compare(b, a, budget),
            (_, Node::Construct(..)) if *budget > 0 && self.is_worth_lifting(a) => {
                self.map_leaves(a, &mut |problem, leaf| problem.compare(leaf, b, budget))
            }
            _ => self.intern(Node::Eq(a.min(b), a.max(b)), Sort::Bool),
        }
    }

    fn are_opposite(&self, a: Expr, b: Expr) -> bool {
        *self.node(a) == Node::Not(b) || *self.node(b) == Node::Not(a)
    }

    #[track_caller]
    fn expect(&self, sort: Sort, operands: &[Expr]) {
        for &operand in operands {
            assert_eq!(self.sort(operand), sort, "an operand has the wrong sort");
        }
    }
}

/// Functions and data.
impl Problem {
    pub fn apply(&mut self, f: Function, args: &[Expr]) -> Expr {
        self.intern(Node::Apply(f, args.into()), self.result_sort(f))
    }

    pub fn construct(&mut self, c: Constructor, fields: &[Expr]) -> Expr {
        let given = fields.iter().map(|&field| self.sort(field));
        assert!(given.eq(self.field_sorts(c).iter().copied()), "the fields have the wrong sorts");
        self.intern(Node::Construct(c, fields.into()), Sort::Data)
    }

    /// Whether `e` is `c` applied to some fields.
    pub fn is(&mut self, c: Constructor, e: Expr) -> Expr {
        self.expect(Sort::Data, &[e]);
        match *self.node(e) {
            Node::Construct(head, _) => self.bool(head == c),
            _ if self.is_worth_lifting(e) => self.map_leaves(e, &mut |p, leaf| p.is(c, leaf)),
            _ => self.intern(Node::Is(c, e), Sort::Bool),
        }
    }

    /// A field of `e`. If `c` did not build `e`, it is an uninterpreted function of `e`.
    pub fn select(&mut self, c: Constructor, field: usize, e: Expr) -> Expr {
        self.expect(Sort::Data, &[e]);
        match self.node(e) {
            Node::Construct(head, fields) if *head == c => fields[field],
            _ if self.is_worth_lifting(e) => {
                self.map_leaves(e, &mut |p, leaf| p.select(c, field, leaf))
            }
            _ => self.intern(Node::Select(c, field, e), self.field_sorts(c)[field]),
        }
    }

    /// Whether `e` is a small tree of `ite`s with a constructor application at some leaf.
    fn is_worth_lifting(&self, e: Expr) -> bool {
        let Node::Ite(_, a, b) = *self.node(e) else { return false };
        let mut pending = vec![a, b];
        let mut leaves = 2;
        let mut has_constructor = false;
        while let Some(branch) = pending.pop() {
            match *self.node(branch) {
                Node::Ite(..) if leaves == MAX_LIFTED_LEAVES => return false,
                Node::Ite(_, a, b) => {
                    leaves += 1;
                    pending.extend([a, b]);
                }
                Node::Construct(..) => has_constructor = true,
                _ => {}
            }
        }
        has_constructor
    }

    fn map_leaves(&mut self, e: Expr, map: &mut dyn FnMut(&mut Self, Expr) -> Expr) -> Expr {
        let Node::Ite(c, a, b) = *self.node(e) else { return map(self, e) };
        let (a, b) = (self.map_leaves(a, map), self.map_leaves(b, map));
        self.ite(c, a, b)
    }
}
