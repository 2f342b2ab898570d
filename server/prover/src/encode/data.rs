//! Data, applications and their arguments as terms of the e-graph.

use batsat::Lit;
use smallvec::smallvec;

use super::{Encoder, Image};
use crate::arith::Form;
use crate::deeper;
use crate::egraph::{Symbol, Term, TermList};
use crate::fuel::Fueled;
use crate::problem::{Constructor, Expr, Node, Sort};
use crate::theory::Effect;

impl Encoder<'_> {
    pub(super) fn term(&mut self, e: Expr) -> Fueled<Term> {
        if let Some(&known) = self.terms.get(&e) {
            return Ok(known);
        }
        self.fuel.charge(2)?;
        let term = deeper(|| self.new_term(e))?;
        self.terms.insert(e, term);
        Ok(term)
    }

    fn new_term(&mut self, e: Expr) -> Fueled<Term> {
        let sort = self.problem.sort(e);
        match (self.problem.node(e), sort) {
            (Node::Apply(f, args), _) => self.application(e, Symbol::Function(*f), args),
            (Node::Construct(c, fields), _) => self.application(e, Symbol::Construct(*c), fields),
            (&Node::Select(c, at, data), _) => self.application(e, Symbol::Select(c, at), &[data]),
            (_, Sort::Int) => self.form(e).map(|form| self.integer_term(form)),
            (_, Sort::Bool) => {
                let literal = self.condition(e)?;
                let term = self.theories.egraph.leaf(sort);
                self.bind_truth(term, literal);
                Ok(term)
            }
            (&Node::Ite(c, a, b), Sort::Data) => {
                let c = self.condition(c)?;
                let (a, b) = (self.term(a)?, self.term(b)?);
                let term = self.theories.egraph.leaf(sort);
                self.theories.add_effect(c, Effect::Merge(term, a));
                self.theories.add_effect(!c, Effect::Merge(term, b));
                Ok(term)
            }
            (_, Sort::Data) => {
                let term = self.theories.egraph.leaf(sort);
                self.variables.push((e, Image::Data(term)));
                Ok(term)
            }
        }
    }

    fn application(&mut self, e: Expr, symbol: Symbol, args: &[Expr]) -> Fueled<Term> {
        let args = args.iter().map(|&arg| self.term(arg)).collect::<Fueled<_>>()?;
        let term = self.apply(symbol, args, self.problem.sort(e));
        if let Some(unknown) = self.theories.forms.get(&term) {
            self.inputs.push((e, unknown.terms[0].0));
        }
        Ok(term)
    }

    /// The term for an application. If it is not data, it gets a variable or a literal as well.
    pub(super) fn apply(&mut self, symbol: Symbol, args: TermList, sort: Sort) -> Term {
        let (term, is_new) = self.theories.egraph.apply(symbol, args, sort);
        if is_new && sort == Sort::Int {
            let unknown = self.unknown();
            self.bind_form(term, unknown);
        } else if is_new && sort == Sort::Bool {
            let literal = self.fresh_literal();
            self.bind_truth(term, literal);
        }
        term
    }

    /// A literal for `is(c, data)`, which says that rebuilding `data` from its fields gives it back.
    pub(super) fn test(&mut self, c: Constructor, data: Expr) -> Fueled<Lit> {
        let data = self.term(data)?;
        let sorts = self.problem.field_sorts(c).iter().enumerate();
        let fields =
            sorts.map(|(at, &sort)| self.apply(Symbol::Select(c, at), smallvec![data], sort));
        let fields = fields.collect();
        let rebuilt = self.apply(Symbol::Construct(c), fields, Sort::Data);
        Ok(self.same(data, rebuilt))
    }

    pub(super) fn integer_term(&mut self, form: Form) -> Term {
        if let Some(&known) = self.integer_terms.get(&form) {
            return known;
        }
        let term = self.theories.egraph.leaf(Sort::Int);
        self.bind_form(term, form);
        term
    }

    fn bind_form(&mut self, term: Term, form: Form) {
        self.fuel.spend(2 + form.cost());
        self.integer_terms.insert(form.clone(), term);
        self.theories.forms.insert(term, form);
    }

    fn bind_truth(&mut self, term: Term, literal: Lit) {
        let [no, yes] = [false, true]
            .map(|b| self.theories.egraph.apply(Symbol::Truth(b), TermList::new(), Sort::Bool).0);
        self.tie(literal, term, yes);
        self.theories.add_effect(!literal, Effect::Merge(term, no));
        self.truth_of_term.insert(term, literal);
    }
}
