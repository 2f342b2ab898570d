//! Values as terms and back, for built-ins and reports.

use seam_core::{Binder, Lit, Node, Term, Var, grow};

use super::Machine;
use super::shapes::ShapeId;
use super::value::{Boxed, Value, heap};
use crate::limits::{EXCERPT, LONGEST_STRING};
use crate::stop::{Outcome, Stop};

/// About what a term takes for each node.
const BYTES_PER_NODE: usize = 160;

impl Machine<'_> {
    pub(super) fn whole_term(&self, value: &Value) -> Outcome<Term> {
        let room = self.memory.saturating_sub(heap::used()) / BYTES_PER_NODE;
        self.term_within(value, room).ok_or_else(|| Stop::out_of_memory(self.memory))
    }

    /// Nothing if the value has more parts than `nodes`.
    pub(super) fn term_within(&self, value: &Value, mut nodes: usize) -> Option<Term> {
        let term = self.term_of(value, &mut nodes);
        (nodes > 0).then_some(term)
    }

    /// The start of a value, with `…` for the rest.
    pub(super) fn excerpt(&self, value: &Value) -> Term {
        self.term_of(value, &mut { EXCERPT }).replace(&mut |part| match part.as_lit()? {
            Lit::Str(text) if text.len() > LONGEST_STRING => {
                Some(Term::string(&text[..text.floor_char_boundary(LONGEST_STRING)]))
            }
            _ => None,
        })
    }

    /// Loops along last fields, so that a long list takes little native stack.
    fn term_of(&self, mut value: &Value, nodes: &mut usize) -> Term {
        let mut outer = Vec::new();
        let mut term = loop {
            let Some(left) = nodes.checked_sub(1) else { break self.ellipsis(value) };
            *nodes = left;
            let Some(shape) = value.shape() else { break self.leaf(value, nodes) };
            let Some((last, others)) = value.fields().split_last() else {
                break self.assemble(shape, Vec::new());
            };
            let mut fields = Vec::with_capacity(others.len() + 1);
            fields.extend(others.iter().map(|field| grow(|| self.term_of(field, nodes))));
            outer.push((shape, fields));
            value = last;
        };
        while let Some((shape, mut fields)) = outer.pop() {
            fields.push(term);
            term = self.assemble(shape, fields);
        }
        term
    }

    /// Stands for a value that is left out. A list stays one, so that it is printed in brackets.
    fn ellipsis(&self, value: &Value) -> Term {
        let dots = Term::verbatim("…");
        match self.image.shapes.ctor_of(value) {
            Some(ctor) if ctor.is_list() && value.fields().is_empty() => Term::list(Vec::new()),
            Some(ctor) if ctor.is_list() => Term::list(vec![dots]),
            _ => dots,
        }
    }

    fn assemble(&self, shape: ShapeId, fields: Vec<Term>) -> Term {
        match self.image.shapes.ctor(shape) {
            Some(ctor) => Term::construct(ctor.clone(), fields),
            None => Term::new(Node::Pair(fields[0].clone(), fields[1].clone())),
        }
    }

    fn leaf(&self, value: &Value, nodes: &mut usize) -> Term {
        if let Some(number @ Boxed::Big(_)) = value.as_boxed() {
            // Its digits are copied, and take long to print.
            *nodes = nodes.saturating_sub(number.extra_bytes() / BYTES_PER_NODE);
            if *nodes == 0 {
                return Term::verbatim("…");
            }
        }
        if let Some(lit) = value.as_lit() {
            return Term::lit(lit);
        }
        match self.image.templates.open(value) {
            Some((term, env)) => {
                let part =
                    |(var, value): &(Var, Value)| (*var, grow(|| self.term_of(value, nodes)));
                let values: Vec<_> = env.iter().map(part).collect();
                // It is printed as a tree, however much it shares.
                let ty = term.substitute(&values);
                *nodes = nodes.saturating_sub(term.size() as usize - 1);
                ty
            }
            // Only the fact that it is a function can be seen.
            None => {
                let param = Binder::unused(Term::dynamic());
                Term::new(Node::Lambda { param, implicit: false, body: Term::verbatim("…") })
            }
        }
    }

    /// The value of a term that is made of literals, pairs and constructors.
    pub(super) fn value_of(&mut self, mut term: &Term) -> Outcome<Value> {
        let mut outer: Vec<(ShapeId, Vec<Value>)> = Vec::new();
        let mut value = loop {
            let (shape, others, last) = match term.node() {
                Node::Lit(lit) => break Value::from_lit(lit.clone()),
                Node::Pair(first, second) => (ShapeId::PAIR, std::slice::from_ref(first), second),
                Node::Construct { ctor, fields } => match fields.split_last() {
                    Some((last, others)) => (self.image.shape(ctor), others, last),
                    None => break Value::data_from(self.image.shape(ctor), []),
                },
                _ => return Err(Stop::stuck()),
            };
            let fields = others.iter().map(|field| grow(|| self.value_of(field)));
            outer.push((shape, fields.collect::<Outcome<_>>()?));
            term = last;
        };
        while let Some((shape, mut fields)) = outer.pop() {
            fields.push(value);
            value = Value::data_from(shape, fields);
        }
        Ok(value)
    }
}
