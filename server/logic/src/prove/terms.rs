//! Encoding terms. `reach` is the condition under which a term is evaluated.

use seam_core::{Arithmetic, Builtin, Comparison, Equality, Node, Prim, Term, grow};
use seam_prover::{Expr, Sort};

use super::encoder::{Encoded, Encoder};
use super::symbols::{Aspect, Operation, Tag};

impl Encoder<'_, '_> {
    pub(super) fn term(&mut self, term: &Term, reach: Expr) -> Encoded {
        grow(|| self.term_here(term, reach))
    }

    fn term_here(&mut self, term: &Term, reach: Expr) -> Encoded {
        let value = match term.node() {
            Node::Var(var) => self.variable(*var),
            Node::Lit(lit) => self.literal(lit),
            Node::App { .. } if self.depth >= self.horizon => return self.arbitrary(),
            Node::Global(_) | Node::App { .. } => {
                self.depth += 1;
                let call = self.application(term, reach);
                self.depth -= 1;
                return call;
            }
            Node::Lambda { .. } => self.lambda(term),
            Node::Let { binder, value, body } => {
                let first = self.term(value, reach);
                let reach = self.and(reach, first.returns);
                self.bind(binder, first.value, Some(value), reach);
                let body = self.term(body, reach);
                return self.after(first.returns, body);
            }
            Node::LetRec { binder, value, body } => {
                let function = self.closure(value);
                self.bind(binder, function, Some(value), reach);
                return self.term(body, reach);
            }
            Node::If { condition, then, otherwise } => {
                return self.conditional(condition, then, otherwise, reach);
            }
            Node::And(a, b) => return self.conditional(a, b, &Term::bool(false), reach),
            Node::Or(a, b) => return self.conditional(a, &Term::bool(true), b, reach),
            Node::Pair(a, b) => return self.compound(&Tag::Pair, &[a.clone(), b.clone()], reach),
            Node::Construct { ctor, fields } => {
                return self.compound(&Tag::Ctor(ctor.clone()), fields, reach);
            }
            Node::Prim { prim, operands, .. } => {
                let (values, all_return) = self.all(operands, reach);
                let result = self.primitive(*prim, &values);
                return self.after(all_return, result);
            }
            Node::Field { value, label, holders, .. } => {
                return self.field(value, *label, holders, reach);
            }
            Node::Match { scrutinee, arms, total, site } => {
                return self.matching(scrutinee, arms, *total, *site, reach);
            }
            Node::Cast { .. } if term.as_untyped_mention().is_some() => return self.arbitrary(),
            Node::Cast { value, from, to, site } => {
                let inner = self.term(value, reach);
                let reach = self.and(reach, inner.returns);
                let (result, accepts) =
                    self.cast(inner.value, Some(value), [from, to], *site, reach);
                let passes = self.and(result.returns, accepts);
                return Encoded { returns: self.and(inner.returns, passes), ..result };
            }
            Node::Again(value) => return self.term(value, reach),
            Node::Error => return self.arbitrary(),
            Node::Data { data, args } => return self.former(Operation::Data(*data), args, reach),
            Node::Product(a, b) => {
                return self.former(Operation::Product, &[a.clone(), b.clone()], reach);
            }
            Node::Base(_) | Node::Unknown(_) | Node::Arrow { .. } | Node::Refine { .. } => {
                let (shape, free) = self.shape(term);
                self.data(shape, &free)
            }
        };
        Encoded { value, returns: self.yes }
    }

    /// A type whose parts are evaluated when it is built.
    fn former(&mut self, operation: Operation, parts: &[Term], reach: Expr) -> Encoded {
        let mut values = Vec::new();
        let mut returns = self.yes;
        for part in parts {
            // Most names are aliases, of which nothing need be said.
            let is_alias = match part.node() {
                Node::Global(name) => reach == self.no || self.reasoner.is_total(*name),
                _ => false,
            };
            let reach = if is_alias { self.no } else { self.and(reach, returns) };
            let encoded = self.term(part, reach);
            values.push(encoded.value);
            if !is_alias {
                returns = self.and(returns, encoded.returns);
            }
        }
        Encoded { value: self.data(operation, &values), returns }
    }

    /// The value of a term of which nothing needs to be known, such as a type.
    pub(super) fn unevaluated(&mut self, term: &Term) -> Expr {
        self.term(term, self.no).value
    }

    fn all(&mut self, terms: &[Term], reach: Expr) -> (Vec<Expr>, Expr) {
        let mut values = Vec::with_capacity(terms.len());
        let mut returns = self.yes;
        for term in terms {
            let reach = self.and(reach, returns);
            let encoded = self.term(term, reach);
            values.push(encoded.value);
            returns = self.and(returns, encoded.returns);
        }
        (values, returns)
    }

    fn compound(&mut self, tag: &Tag, parts: &[Term], reach: Expr) -> Encoded {
        let (values, returns) = self.all(parts, reach);
        Encoded { value: self.build(tag, &values), returns }
    }

    fn conditional(
        &mut self,
        condition: &Term,
        then: &Term,
        otherwise: &Term,
        reach: Expr,
    ) -> Encoded {
        let test = self.term(condition, reach);
        let holds = self.at_sort(Sort::Bool, test.value);
        let mut branch = |term, wanted| {
            let taken = self.gives(test, wanted);
            let reach = self.and(reach, taken);
            if self.problem.as_bool(holds) != Some(!wanted) {
                Some(self.term(term, reach))
            } else {
                None
            }
        };
        let chosen = match (branch(then, true), branch(otherwise, false)) {
            (Some(then), Some(otherwise)) => self.either(holds, then, otherwise),
            (only, other) => only.or(other).unwrap_or(test),
        };
        self.after(test.returns, chosen)
    }

    pub(super) fn either(&mut self, condition: Expr, then: Encoded, otherwise: Encoded) -> Encoded {
        let value = match (then.returns == self.no, otherwise.returns == self.no) {
            (true, _) => otherwise.value,
            (_, true) => then.value,
            _ => {
                let (a, b) = self.alike(then.value, otherwise.value);
                self.problem.ite(condition, a, b)
            }
        };
        Encoded { value, returns: self.problem.ite(condition, then.returns, otherwise.returns) }
    }

    fn primitive(&mut self, prim: Prim, operands: &[Expr]) -> Encoded {
        let value = match (prim, operands) {
            (Prim::Int(op), &[a, b]) => {
                let a = self.at_sort(Sort::Int, a);
                let b = self.at_sort(Sort::Int, b);
                match op {
                    Arithmetic::Add => self.problem.add(a, b),
                    Arithmetic::Subtract => self.problem.sub(a, b),
                    Arithmetic::Multiply => self.problem.mul(a, b),
                    Arithmetic::Divide => self.problem.div(a, b),
                    Arithmetic::Remainder => self.problem.rem(a, b),
                }
            }
            (Prim::CompareInt(op), &[a, b]) => {
                let a = self.at_sort(Sort::Int, a);
                let b = self.at_sort(Sort::Int, b);
                match op {
                    Comparison::Less => self.problem.lt(a, b),
                    Comparison::AtMost => self.problem.le(a, b),
                    Comparison::Greater => self.problem.lt(b, a),
                    Comparison::AtLeast => self.problem.le(b, a),
                }
            }
            (Prim::Negate, &[a]) => {
                let zero = self.problem.int(0.into());
                let a = self.at_sort(Sort::Int, a);
                self.problem.sub(zero, a)
            }
            (Prim::Not, &[a]) => {
                let a = self.at_sort(Sort::Bool, a);
                self.problem.not(a)
            }
            (Prim::Fst | Prim::Snd, &[pair]) => {
                self.part(&Tag::Pair, usize::from(prim == Prim::Snd), pair)
            }
            (Prim::Equal(kind), &[a, b]) => return self.comparison(kind, a, b),
            (Prim::NotEqual(kind), &[a, b]) => {
                let equal = self.comparison(kind, a, b);
                return Encoded { value: self.problem.not(equal.value), ..equal };
            }
            (Prim::Builtin(Builtin::Panic), _) => {
                return Encoded { value: self.no, returns: self.no };
            }
            (Prim::Builtin(builtin), _) if builtin.writes_output() => self.build(&Tag::Unit, &[]),
            _ if prim.is_total() || prim == Prim::Builtin(Builtin::Args) => {
                self.data(Operation::Prim(prim), operands)
            }
            _ => {
                let returns = self.unknown(Operation::Prim(prim), Aspect::Returns, operands);
                return Encoded { value: self.data(Operation::Prim(prim), operands), returns };
            }
        };
        Encoded { value, returns: self.yes }
    }

    fn comparison(&mut self, kind: Equality, a: Expr, b: Expr) -> Encoded {
        let sort = match kind {
            Equality::Int => Sort::Int,
            Equality::Bool => Sort::Bool,
            Equality::Logical => return Encoded { value: self.equal(a, b), returns: self.yes },
            Equality::Opaque => return self.opaque_comparison(a, b),
        };
        let a = self.at_sort(sort, a);
        let b = self.at_sort(sort, b);
        Encoded { value: self.problem.eq(a, b), returns: self.yes }
    }

    /// At an unknown type `==` is still logical equality if an integer or a Boolean takes part.
    fn opaque_comparison(&mut self, a: Expr, b: Expr) -> Encoded {
        let operation = Operation::Prim(Prim::Equal(Equality::Opaque));
        let [a_is_plain, b_is_plain] = [a, b].map(|value| {
            let is_int = self.is(&Tag::Int, value);
            let is_bool = self.is(&Tag::Bool, value);
            self.problem.or(is_int, is_bool)
        });
        let one = self.problem.or(a_is_plain, b_is_plain);
        let both = self.and(a_is_plain, b_is_plain);
        let same = self.equal(a, b);
        let other = self.unknown(operation.clone(), Aspect::Accepts, &[a, b]);
        let returns = self.unknown(operation, Aspect::Returns, &[a, b]);
        Encoded {
            value: self.problem.ite(one, same, other),
            returns: self.problem.or(both, returns),
        }
    }
}
