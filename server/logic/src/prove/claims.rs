//! What is known, as conditions that could be written in a program.

use seam_core::{Node, Prim, Printer, Term, Var};

use super::identical;
use crate::context::{Context, Fact, Role};
use crate::reasoner::Reasoner;
use crate::types::rebuild;

/// The facts that one message shows.
const SHOWN_FACTS: usize = 8;

impl Reasoner<'_> {
    /// The term with the checker's own variables written out.
    pub fn in_source_terms(&self, term: &Term) -> Term {
        let mut term = term.clone();
        for _ in 0..16 {
            let helpers = term.free_vars().into_iter().filter_map(|var| {
                let variable =
                    self.vars.get(var).filter(|variable| variable.role == Role::Helper)?;
                Some((var, variable.value.clone()?))
            });
            let helpers: Vec<_> = helpers.collect();
            if helpers.is_empty() {
                break;
            }
            term = term.substitute(&helpers);
        }
        term
    }

    /// What `context` says of the variables of `about`, oldest first.
    pub fn known_facts(
        &mut self,
        context: &Context,
        about: &Term,
        printer: &mut Printer,
    ) -> Vec<String> {
        let mut concerned = self.in_source_terms(about).free_vars();
        let mut found = Vec::new();
        for fact in self.relevant(context, about).into_iter().rev() {
            for claim in self.claims(context, fact).into_iter().rev() {
                let claim = self.in_source_terms(&claim);
                let mentioned = claim.free_vars();
                if found.len() < SHOWN_FACTS && mentioned.iter().any(|var| concerned.contains(var))
                {
                    concerned.extend(mentioned);
                    found.push(printer.print(&claim));
                }
            }
        }
        found.reverse();
        found
    }

    /// A fact as conditions that could be written in a program.
    fn claims(&mut self, context: &Context, fact: &Fact) -> Vec<Term> {
        let (vars, mut claims) = match fact {
            Fact::Condition(term, true) => return vec![term.clone()],
            Fact::Condition(term, false) => return vec![negation(term)],
            Fact::Evaluated(_) | Fact::Missed(_) => return Vec::new(),
            Fact::Within(var, ty) if !self.keeps_type(*var, ty) => return Vec::new(),
            Fact::Within(var, ty) => return self.refinements(context, *var, ty),
            Fact::Parameter(var) => (vec![*var], Vec::new()),
            Fact::Defined(var) if self.vars[*var].role == Role::Helper => return Vec::new(),
            Fact::Defined(var) => {
                let value =
                    self.vars.value(*var).filter(|it| !matches!(it.node(), Node::Lambda { .. }));
                let equation = value.map(|value| identical(&Term::var(*var), value));
                (vec![*var], equation.into_iter().collect())
            }
            Fact::Matched(var, pattern) => {
                let form = rebuild(&Term::var(*var), pattern);
                let equation = identical(&Term::var(*var), &form);
                let vars = pattern.binders().iter().map(|binder| binder.var).collect();
                (vars, if form == Term::var(*var) { Vec::new() } else { vec![equation] })
            }
        };
        for var in vars {
            claims.extend(self.refinements(context, var, &self.vars[var].ty.clone()));
        }
        claims
    }

    fn refinements(&mut self, context: &Context, var: Var, ty: &Term) -> Vec<Term> {
        let mut layer = self.whnf(context, ty);
        let mut claims = Vec::new();
        while let Node::Refine { binder, predicate } = layer.clone().node()
            && claims.len() < SHOWN_FACTS
        {
            claims.insert(0, predicate.instantiate(binder.var, &Term::var(var)));
            layer = self.whnf(context, &binder.ty);
        }
        claims
    }
}

fn negation(condition: &Term) -> Term {
    use seam_core::Comparison::*;
    let Node::Prim { prim, operands, .. } = condition.node() else {
        return Term::prim(Prim::Not, vec![condition.clone()]);
    };
    let opposite = match *prim {
        Prim::Not => return operands[0].clone(),
        Prim::Equal(kind) => Prim::NotEqual(kind),
        Prim::NotEqual(kind) => Prim::Equal(kind),
        Prim::CompareInt(order) => {
            Prim::CompareInt([AtLeast, Greater, AtMost, Less][order as usize])
        }
        _ => return Term::prim(Prim::Not, vec![condition.clone()]),
    };
    Term::prim(opposite, operands.clone())
}
