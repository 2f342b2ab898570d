//! The rules for a `let rec` of something other than a function. Its value is computed once, so
//! it gets a name of its own, as a top-level definition has.

use seam_core::{Global, Node, Site, Term, Var};

use super::labels::MADE;
use super::reduce::Progress;
use super::rule::Rule;
use super::{NormalForm, Stepper};
use crate::stop::{Outcome, Stop};

pub(super) enum Local {
    Waiting(Term),
    Running,
    Known(Term),
}

impl Stepper<'_> {
    /// A thunk like `value`, whose body is a new name for the recursive value.
    pub(super) fn name_value(&mut self, var: Var, value: &Term) -> Outcome<Term> {
        let Node::Lambda { param, implicit, body } = value.node() else {
            return Err(Stop::stuck());
        };
        let name = Global { id: MADE - 1 - self.locals.len() as u32, name: var.name };
        let thunk = Term::new(Node::Lambda {
            param: param.clone(),
            implicit: *implicit,
            body: Term::global(name),
        });
        self.locals.insert(name, Local::Waiting(body.instantiate(var, &thunk)));
        Ok(thunk)
    }

    /// The name is replaced by its expression the first time, and by that one's value afterwards.
    pub(super) fn unfold_local(&mut self, term: &Term, name: Global) -> Outcome<Progress> {
        match self.locals.get(&name) {
            Some(Local::Known(value)) => self.by(Rule::Unfold, term, value.clone()),
            Some(Local::Waiting(body)) => {
                let body = body.clone();
                self.announce(Rule::Unfold, term)?;
                self.locals.insert(name, Local::Running);
                let outcome = self.evaluate(body.clone(), NormalForm::WeakHead);
                // After a tentative evaluation has failed, the value may be needed in earnest.
                if outcome.is_err() {
                    self.locals.insert(name, Local::Waiting(body));
                }
                let value = outcome?;
                self.locals.insert(name, Local::Known(value.clone()));
                Ok(Progress::Next(value))
            }
            _ => Err(self.placed(Stop::cycle(name.name), Site::NONE)),
        }
    }
}
