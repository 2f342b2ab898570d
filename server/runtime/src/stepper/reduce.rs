//! The rules for all but casts and matches.

use dashu_int::ops::BitTest;
use seam_core::{ErrorKind, Lit, Name, Node, Prim, Site, Term, grow};

use super::context::{operand, with_operand};
use super::labels::is_blame;
use super::rule::Rule;
use super::values::{as_box, too_large};
use super::{NormalForm, Stepper, Strategy};
use crate::limits::{DEEPEST_TERM, LARGE_VALUE, LARGEST_LITERAL};
use crate::meet::is_built_now;
use crate::recursive::thunk_body;
use crate::stop::{Flaw, Outcome, Stop};

pub(super) enum Progress {
    Value(Term),
    /// The term after one step.
    Next(Term),
}

impl Stepper<'_> {
    pub(super) fn evaluate(&mut self, mut term: Term, form: NormalForm) -> Outcome<Term> {
        if self.large_values.contains_key(&term.address()) {
            return Ok(term);
        }
        if self.depth == DEEPEST_TERM {
            let stop = Stop::new(ErrorKind::Limit, "the term is nested too deeply for the stepper");
            return Err(self.placed(stop, Site::NONE));
        }
        let form = if self.strategy == Strategy::ByName { form } else { NormalForm::Full };
        let outer = (self.depth, self.call);
        self.depth += 1;
        let outcome = loop {
            match grow(|| self.advance(term, form)) {
                Ok(Progress::Next(next)) if !self.large_values.contains_key(&next.address()) => {
                    term = next
                }
                Ok(Progress::Value(value) | Progress::Next(value)) => break Ok(value),
                Err(stop) => break Err(stop),
            }
        };
        (self.depth, self.call) = outer;
        let value = outcome?;
        if form == NormalForm::Full && value.size() >= LARGE_VALUE {
            self.large_values.insert(value.address(), value.clone());
        }
        Ok(value)
    }

    /// Does `work` on an operand, in the context of its term, and puts the result in its place.
    pub(super) fn within(
        &mut self,
        term: &mut Term,
        index: usize,
        work: impl FnOnce(&mut Self, Term) -> Outcome<Term>,
    ) -> Outcome<Term> {
        let before = operand(term, index).ok_or_else(Stop::stuck)?.clone();
        self.context.enter(term, index);
        let after = work(self, before);
        self.context.leave();
        let after = after?;
        *term = with_operand(term, index, after.clone());
        Ok(after)
    }

    pub(super) fn operand(
        &mut self,
        term: &mut Term,
        index: usize,
        form: NormalForm,
    ) -> Outcome<Term> {
        self.within(term, index, |this, operand| this.evaluate(operand, form))
    }

    /// Evaluates the first operand until its form shows, and gives it without its boxes.
    fn content(&mut self, term: &mut Term) -> Outcome<Term> {
        let mut content = self.operand(term, 0, NormalForm::WeakHead)?;
        if as_box(&content).is_some() {
            self.within(term, 0, |this, mut boxed| {
                content = grow(|| this.content(&mut boxed))?;
                Ok(boxed)
            })?;
        }
        Ok(content)
    }

    fn operands(&mut self, term: &mut Term, form: NormalForm) -> Outcome<Vec<Term>> {
        let count = (0..).take_while(|index| operand(term, *index).is_some()).count();
        (0..count).map(|index| self.operand(term, index, form)).collect()
    }

    /// Takes the step from `redex` to `next`.
    pub(super) fn by(&mut self, rule: Rule, redex: &Term, next: Term) -> Outcome<Progress> {
        self.announce(rule, redex)?;
        Ok(Progress::Next(next))
    }

    /// Evaluates the operands that the term needs, and then takes the term's own step.
    fn advance(&mut self, mut term: Term, form: NormalForm) -> Outcome<Progress> {
        let original = term.clone();
        match original.node() {
            Node::Global(name) if self.locals.contains_key(name) => self.unfold_local(&term, *name),
            Node::Global(global) if self.named_function(&term).is_none() => {
                let value = self.definition(*global)?;
                self.by(Rule::Unfold, &term, value)
            }
            Node::App { .. } => self.application(term),
            Node::Let { binder, value, body } => {
                let is_sequence = binder.var.name == "_" && !body.mentions(binder.var);
                let value = match self.strategy {
                    Strategy::ByName if !is_sequence => value.clone(),
                    _ => self.operand(&mut term, 0, NormalForm::Full)?,
                };
                let rule = if is_sequence { Rule::Sequence } else { Rule::Let };
                self.by(rule, &term, body.instantiate(binder.var, &value))
            }
            Node::LetRec { binder, value, body } if thunk_body(value).is_some() => {
                let thunk = self.name_value(binder.var, value)?;
                self.by(Rule::LetRec, &term, body.instantiate(binder.var, &thunk))
            }
            Node::LetRec { binder, value, body } => {
                let itself = Node::LetRec {
                    binder: binder.clone(),
                    value: value.clone(),
                    body: Term::var(binder.var),
                };
                let unrolled = value.instantiate(binder.var, &Term::new(itself));
                self.by(Rule::LetRec, &term, body.instantiate(binder.var, &unrolled))
            }
            Node::If { then, otherwise, .. } => {
                let branch = if self.condition(&mut term)? { then } else { otherwise };
                self.by(Rule::If, &term, branch.clone())
            }
            Node::And(_, right) | Node::Or(_, right) => {
                let left = self.condition(&mut term)?;
                let decides = left == matches!(original.node(), Node::Or(..));
                self.by(
                    Rule::ShortCircuit,
                    &term,
                    if decides { Term::bool(left) } else { right.clone() },
                )
            }
            Node::Prim { prim, site, .. } => self.primitive(term, *prim, *site),
            Node::Field { label, site, .. } => self.field(term, *label, *site),
            Node::Match { arms, site, .. } => self.matching(term, arms, *site),
            Node::Cast { .. } if self.labels.guarded(&term).is_some() => Ok(Progress::Value(term)),
            Node::Cast { from, to, site, .. } if as_box(&term).is_none() => {
                self.cast(term, from, to, *site)
            }
            Node::Again(_) => {
                self.effects.muted += 1;
                let value = self.operand(&mut term, 0, form);
                self.effects.muted -= 1;
                value.map(Progress::Value)
            }
            Node::Cast { .. } | Node::Pair(..) | Node::Construct { .. }
                if form == NormalForm::Full =>
            {
                self.operands(&mut term, form)?;
                Ok(Progress::Value(term))
            }
            _ if is_built_now(&term) => {
                self.operands(&mut term, form)?;
                Ok(Progress::Value(term))
            }
            Node::Var(_) | Node::Error => Err(Stop::stuck()),
            _ => Ok(Progress::Value(term)),
        }
    }

    fn condition(&mut self, term: &mut Term) -> Outcome<bool> {
        match self.content(term)?.as_lit() {
            Some(Lit::Bool(truth)) => Ok(*truth),
            _ => Err(Stop::stuck()),
        }
    }

    fn application(&mut self, mut term: Term) -> Outcome<Progress> {
        let original = term.clone();
        let Node::App { function, argument, implicit, site } = original.node() else {
            return Err(Stop::stuck());
        };
        if is_blame(function) {
            self.announce(Rule::Blame, &term)?;
            return Err(self.blame(self.labels.get(*site), argument, argument, Flaw::Type));
        }
        if let Some(primitive) = self.wrapped_primitive(&term, *site) {
            return Ok(Progress::Next(primitive));
        }
        let mut function = self.content(&mut term)?;
        // An implicit argument is a type, which is evaluated only if a cast needs it.
        let argument = match self.strategy {
            _ if *implicit => argument.again(),
            Strategy::ByName => argument.clone(),
            _ => self.operand(&mut term, 1, NormalForm::Full)?,
        };
        if self.is_users(*site) {
            self.call = Some(*site);
        }
        if let Node::Global(global) = *function.node() {
            function = self.within(&mut term, 0, |this, name| {
                this.announce(Rule::Unfold, &name)?;
                this.definition(global)
            })?;
        }
        match function.node() {
            // Implicit arguments are not printed, so this step would show no change.
            Node::Lambda { param, body, .. } if *implicit => {
                self.count_unshown()?;
                Ok(Progress::Next(body.instantiate(param.var, &argument)))
            }
            Node::Lambda { param, body, .. } => {
                self.by(Rule::Beta, &term, body.instantiate(param.var, &argument))
            }
            _ => {
                let next = self.call_through_cast(&function, argument, *implicit, *site)?;
                self.by(Rule::CallCast, &term, next)
            }
        }
    }

    /// A call of a function such as `print` reads the same as the primitive that is its body.
    fn wrapped_primitive(&self, call: &Term, site: Site) -> Option<Term> {
        let (head, arguments) = call.spine();
        let mut body = self.named_function(head)?;
        let mut params = Vec::new();
        let mut passed = Vec::new();
        for argument in arguments {
            let Node::Lambda { param, implicit, body: inner } = body.node() else { return None };
            if !implicit {
                // A later parameter may hide this one.
                if !inner.mentions(param.var) {
                    return None;
                }
                params.push(Term::var(param.var));
                passed.push(argument.clone());
            }
            body = inner;
        }
        let Node::Prim { prim, operands, site: own } = body.node() else { return None };
        if self.is_users(*own) || *operands != params {
            return None;
        }
        Some(Term::new(Node::Prim { prim: *prim, operands: passed, site }))
    }

    fn primitive(&mut self, mut term: Term, prim: Prim, site: Site) -> Outcome<Progress> {
        let operands = if matches!(prim, Prim::Fst | Prim::Snd) {
            vec![self.content(&mut term)?]
        } else {
            let operands = self.operands(&mut term, NormalForm::Full)?;
            operands.iter().map(|operand| self.without_casts(operand)).collect::<Outcome<_>>()?
        };
        self.announce(Rule::Primitive, &term)?;
        let result = match prim {
            Prim::Builtin(builtin) => {
                if builtin.writes_output() {
                    self.release_step();
                }
                self.effects.perform(builtin, &operands)
            }
            _ => prim.apply(&operands).map_err(Stop::from),
        };
        let result = result.and_then(|result| match result.as_lit() {
            Some(Lit::Int(n)) if n.bit_len() / 8 > LARGEST_LITERAL => Err(too_large()),
            Some(Lit::Str(text)) if prim == Prim::Concat && text.len() > LARGEST_LITERAL => {
                Err(too_large())
            }
            _ => Ok(result),
        });
        result.map(Progress::Next).map_err(|stop| self.placed(stop, site))
    }

    fn field(&mut self, mut term: Term, label: Name, site: Site) -> Outcome<Progress> {
        let data = self.content(&mut term)?;
        self.announce(Rule::Field, &term)?;
        match data.node() {
            Node::Construct { ctor, fields } if let Some(index) = ctor.position(label) => {
                Ok(Progress::Next(fields[index].clone()))
            }
            Node::Construct { .. } => {
                Err(self.placed(Stop::no_field(&self.without_casts(&data)?, label), site))
            }
            _ => Err(Stop::stuck()),
        }
    }
}
