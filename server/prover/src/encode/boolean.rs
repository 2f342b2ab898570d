//! Expressions of sort `Bool` as literals and clauses.

use batsat::Lit;
use smallvec::{SmallVec, smallvec};

use super::{Atom, Encoder, Image};
use crate::deeper;
use crate::fuel::Fueled;
use crate::problem::{Expr, Node, Sort};

/// Nested conjunctions are flattened up to this width. Shared parts may be copied that often.
const MAX_FLATTENED: usize = 8;

/// An expression and the truth value that it should have.
type Claim = (Expr, bool);

impl Encoder<'_> {
    pub(crate) fn assert(&mut self, e: Expr) -> Fueled<()> {
        self.require(self.truth, (e, true))
    }

    /// A literal that is true exactly when `e` is.
    pub(super) fn condition(&mut self, e: Expr) -> Fueled<Lit> {
        let literal = self.literal((e, true))?;
        self.literal((e, false))?;
        Ok(literal)
    }

    /// A literal that implies the claim. The opposite claim gets the opposite literal.
    fn literal(&mut self, claim: Claim) -> Fueled<Lit> {
        let claim = self.without_negation(claim);
        if let Some(&known) = self.literals.get(&claim) {
            return Ok(known);
        }
        self.fuel.charge(2)?;
        let literal = deeper(|| self.new_literal(claim))?;
        self.literals.insert(claim, literal);
        Ok(literal)
    }

    fn new_literal(&mut self, (e, sign): Claim) -> Fueled<Lit> {
        let problem = self.problem;
        Ok(match *problem.node(e) {
            Node::Bool(b) => self.constant(b == sign),
            Node::Variable => {
                let literal = self.fresh_literal();
                self.variables.push((e, Image::Bool(literal)));
                self.literals.insert((e, !sign), literal.apply_sign(!sign));
                literal.apply_sign(sign)
            }
            Node::Le(a, b) => {
                let gap = self.difference(b, a)?;
                if sign { self.non_negative(gap) } else { self.negative(&gap) }
            }
            Node::Eq(a, b) if problem.sort(a) == Sort::Int => {
                let gap = self.difference(a, b)?;
                self.zero(gap, sign)
            }
            Node::Eq(a, b) if problem.sort(a) == Sort::Data => {
                let (a, b) = (self.term(a)?, self.term(b)?);
                let same = self.same(a, b);
                if !sign {
                    self.disequalities.push((!same, a, b));
                }
                same.apply_sign(sign)
            }
            Node::Is(constructor, data) => self.test(constructor, data)?.apply_sign(sign),
            Node::Apply(..) | Node::Select(..) => {
                let term = self.term(e)?;
                self.truth_of_term[&term].apply_sign(sign)
            }
            _ => self.gate((e, sign))?,
        })
    }

    fn gate(&mut self, (e, sign): Claim) -> Fueled<Lit> {
        let (gate, _) = self.atom(Atom::Gate(e), sign);
        match *self.problem.node(e) {
            Node::And(..) => self.require(gate, (e, sign))?,
            Node::Eq(a, b) => self.require_by_cases(gate, a, (b, sign), (b, !sign))?,
            Node::Ite(c, a, b) => self.require_by_cases(gate, c, (a, sign), (b, sign))?,
            _ => unreachable!("the builders check sorts"),
        }
        Ok(gate)
    }

    /// Makes `guard` imply the claim.
    fn require(&mut self, guard: Lit, claim: Claim) -> Fueled<()> {
        for conjunct in self.flatten(claim, true) {
            let mut clause: SmallVec<[Lit; MAX_FLATTENED + 1]> = smallvec![!guard];
            for disjunct in self.flatten(conjunct, false) {
                clause.push(self.literal(disjunct)?);
            }
            self.add_clause(&clause);
        }
        Ok(())
    }

    fn require_by_cases(&mut self, guard: Lit, c: Expr, then: Claim, or_else: Claim) -> Fueled<()> {
        let c = self.condition(c)?;
        let (then, or_else) = (self.literal(then)?, self.literal(or_else)?);
        self.add_clause(&[!guard, !c, then]);
        self.add_clause(&[!guard, c, or_else]);
        Ok(())
    }

    /// Splits a claim into parts that must all hold (`all`), or of which one must.
    fn flatten(&self, claim: Claim, all: bool) -> SmallVec<[Claim; MAX_FLATTENED]> {
        let mut parts: SmallVec<[Claim; MAX_FLATTENED]> = smallvec![self.without_negation(claim)];
        let mut at = 0;
        while at < parts.len() && parts.len() < MAX_FLATTENED {
            match *self.problem.node(parts[at].0) {
                Node::And(a, b)
                    if parts[at].1 == all && !self.literals.contains_key(&parts[at]) =>
                {
                    parts[at] = self.without_negation((a, all));
                    parts.insert(at + 1, self.without_negation((b, all)));
                }
                _ => at += 1,
            }
        }
        parts
    }

    fn without_negation(&self, (e, sign): Claim) -> Claim {
        match *self.problem.node(e) {
            Node::Not(inner) => (inner, !sign),
            _ => (e, sign),
        }
    }
}
