//! Expressions of sort `Int` as linear forms.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_int::ops::{Abs, DivRemEuclid};
use smallvec::smallvec;

use super::{Encoder, Image};
use crate::arith::{Form, is_negative};
use crate::deeper;
use crate::egraph::Symbol;
use crate::fuel::{Fueled, weight};
use crate::problem::{Expr, Node, Sort};

impl Encoder<'_> {
    pub(super) fn difference(&mut self, a: Expr, b: Expr) -> Fueled<Form> {
        Ok(&self.form(a)? - &self.form(b)?)
    }

    pub(crate) fn unknown(&mut self) -> Form {
        self.fuel.spend(2);
        Form::variable(self.theories.simplex.unknown())
    }

    pub(super) fn form(&mut self, e: Expr) -> Fueled<Form> {
        if let Some(n) = self.problem.as_int(e) {
            self.fuel.charge(weight(n))?;
            return Ok(Form::constant(n.clone()));
        }
        if let Some(known) = self.forms.get(&e) {
            self.fuel.charge(known.cost())?;
            return Ok(known.clone());
        }
        let form = deeper(|| self.new_form(e))?;
        self.fuel.charge(2 + form.cost())?;
        self.forms.insert(e, form.clone());
        Ok(form)
    }

    fn new_form(&mut self, e: Expr) -> Fueled<Form> {
        Ok(match *self.problem.node(e) {
            Node::Add(..) | Node::Sub(..) => self.sum(e)?,
            Node::Mul(_, b) if self.problem.as_int(b).is_some() => self.sum(e)?,
            Node::Mul(a, b) => {
                let (a, b) = (self.form(a)?, self.form(b)?);
                self.multiply(a, b)?
            }
            Node::Div(a, b) => self.division(a, b)?.0,
            Node::Rem(a, b) => self.division(a, b)?.1,
            Node::Ite(c, a, b) => self.choice(c, a, b)?,
            Node::Variable => {
                let var = self.theories.simplex.unknown();
                self.variables.push((e, Image::Int(var)));
                self.inputs.push((e, var));
                Form::variable(var)
            }
            _ => self.term(e).map(|term| self.theories.forms[&term].clone())?,
        })
    }

    fn choice(&mut self, c: Expr, a: Expr, b: Expr) -> Fueled<Form> {
        let holds = self.condition(c)?;
        let (a, b) = (self.form(a)?, self.form(b)?);
        let result = self.unknown();
        let (over_a, over_b) = (&result - &a, &result - &b);
        for margin in self.margins_of_choice(c, &a - &b, [&over_a, &over_b])? {
            self.assert_non_negative(margin);
        }
        self.require_zero(holds, over_a);
        self.require_zero(!holds, over_b);
        Ok(result)
    }

    /// Forms that are not negative in either branch of a count, a maximum or a minimum. Without
    /// them a chain of `n` such choices takes `2^n` cases.
    fn margins_of_choice(&mut self, c: Expr, gap: Form, over: [&Form; 2]) -> Fueled<Vec<Form>> {
        let [over_a, over_b] = over;
        Ok(match (gap.as_constant(), self.problem.node(c)) {
            (Some(n), _) if is_negative(n) => vec![over_a.clone(), -over_b],
            (Some(_), _) => vec![-over_a, over_b.clone()],
            (None, &Node::Le(low, high)) => match self.difference(high, low)? {
                tested if tested == gap => vec![over_a.clone(), over_b.clone()],
                tested if tested == -&gap => vec![-over_a, -over_b],
                _ => Vec::new(),
            },
            _ => Vec::new(),
        })
    }

    /// Hands coefficients down from wholes to parts, youngest first. So each part is met once, and
    /// a long chain of additions builds no form for each of its prefixes.
    fn sum(&mut self, e: Expr) -> Fueled<Form> {
        let problem = self.problem;
        let mut pending = BTreeMap::from([(e, IBig::ONE)]);
        let mut leaves = Vec::new();
        while let Some((part, k)) = pending.pop_last() {
            self.fuel.charge(1 + weight(&k))?;
            let mut hand_down = |to: Expr, share: IBig| *pending.entry(to).or_default() += share;
            match *problem.node(part) {
                _ if self.forms.contains_key(&part) => leaves.push((part, k)),
                Node::Add(a, b) => {
                    hand_down(a, k.clone());
                    hand_down(b, k);
                }
                Node::Sub(a, b) => {
                    hand_down(b, -&k);
                    hand_down(a, k);
                }
                Node::Mul(a, b) if let Some(n) = problem.as_int(b) => {
                    self.fuel.charge(weight(n).saturating_mul(weight(&k)))?;
                    hand_down(a, k * n);
                }
                _ => leaves.push((part, k)),
            }
        }
        let mut terms = Vec::new();
        let mut constant = IBig::ZERO;
        for (leaf, k) in leaves.into_iter().rev() {
            let form = self.form(leaf)?;
            self.fuel.charge(form.cost().saturating_mul(weight(&k) - 1))?;
            terms.extend(form.terms.into_iter().map(|(var, c)| (var, c * &k)));
            constant += form.constant * k;
        }
        Ok(Form::sum(terms, constant))
    }

    /// The quotient and the remainder.
    fn division(&mut self, a: Expr, b: Expr) -> Fueled<(Form, Form)> {
        let operands = (self.form(a)?, self.form(b)?);
        if let Some(known) = self.divisions.get(&operands) {
            return Ok(known.clone());
        }
        let (dividend, divisor) = &operands;
        self.fuel.charge(dividend.cost().saturating_mul(divisor.cost()))?;
        let results = match divisor.as_constant() {
            Some(n) if !n.is_zero() => self.divide_by_constant(dividend, n),
            _ => self.divide_by_unknown(dividend, divisor)?,
        };
        self.divisions.insert(operands, results.clone());
        Ok(results)
    }

    fn divide_by_constant(&mut self, dividend: &Form, divisor: &IBig) -> (Form, Form) {
        if dividend.terms.iter().all(|(_, k)| (k % divisor).is_zero()) {
            let (constant, remainder) = (&dividend.constant).div_rem_euclid(divisor);
            let terms = dividend.terms.iter().map(|(var, k)| (*var, k / divisor)).collect();
            return (Form { terms, constant }, Form::constant(remainder.into()));
        }
        let quotient = self.unknown();
        let remainder = dividend - &(&quotient * divisor);
        self.assert_non_negative(remainder.clone());
        self.assert_non_negative((-&remainder).plus(divisor.abs() - 1));
        (quotient, remainder)
    }

    /// The results are applications, so that they are functions of the operands also at zero.
    fn divide_by_unknown(&mut self, dividend: &Form, divisor: &Form) -> Fueled<(Form, Form)> {
        let [a, b] = [dividend, divisor].map(|form| self.integer_term(form.clone()));
        let [quotient, remainder] = [Symbol::Div, Symbol::Rem].map(|symbol| {
            let term = self.apply(symbol, smallvec![a, b], Sort::Int);
            self.theories.forms[&term].clone()
        });
        let multiple = self.multiply(divisor.clone(), quotient.clone())?;
        let adds_up = self.zero(&(&multiple + &remainder) - dividend, true);
        let is_natural = self.non_negative(remainder.clone());
        for magnitude in [divisor.clone(), -divisor] {
            let is_smaller = self.negative(&(&remainder - &magnitude));
            let does_not_apply = self.non_negative(-&magnitude);
            for fact in [adds_up, is_natural, is_smaller] {
                self.add_clause(&[does_not_apply, fact]);
            }
        }
        Ok((quotient, remainder))
    }
}
