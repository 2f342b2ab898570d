//! One total order on all values that hold no function or type.

use std::cmp::Ordering;

use crate::{Ctor, Failure, Lit, Name, Node, Term};

/// As with `==`, the order of a constructor's labels does not count, so that classifying a value
/// does not move it.
pub(super) fn compare(a: &Term, b: &Term) -> Result<Ordering, Failure> {
    let mut pending = vec![(a, b)];
    while let Some((a, b)) = pending.pop() {
        let ordering = match (a.node(), b.node()) {
            (Node::Lit(a), Node::Lit(b)) => literals(a, b),
            (Node::Pair(a, b), Node::Pair(x, y)) => {
                pending.extend([(b, y), (a, x)]);
                Ordering::Equal
            }
            (Node::Construct { ctor: c, fields: a }, Node::Construct { ctor: d, fields: b }) => {
                let (a, b) = (by_label(c, a), by_label(d, b));
                pending.extend(a.iter().zip(&b).rev().map(|(a, b)| (a.1, b.1)));
                let labels = || a.iter().map(|field| field.0).cmp(b.iter().map(|field| field.0));
                // Bare constructors come first, which puts `[]` before `::`.
                (!a.is_empty(), c.name).cmp(&(!b.is_empty(), d.name)).then_with(labels)
            }
            (a, b) => rank(a)?.cmp(&rank(b)?),
        };
        if ordering.is_ne() {
            return Ok(ordering);
        }
    }
    Ok(Ordering::Equal)
}

fn by_label<'a>(ctor: &Ctor, fields: &'a [Term]) -> Vec<(Name, &'a Term)> {
    let mut fields: Vec<_> = ctor.labels.iter().copied().zip(fields).collect();
    fields.sort_by_key(|(label, _)| *label);
    fields
}

fn literals(a: &Lit, b: &Lit) -> Ordering {
    match (a, b) {
        (Lit::Bool(a), Lit::Bool(b)) => a.cmp(b),
        (Lit::Int(a), Lit::Int(b)) => a.cmp(b),
        (Lit::Float(a), Lit::Float(b)) => a.partial_cmp(b).unwrap_or(a.is_nan().cmp(&b.is_nan())),
        (Lit::Str(a), Lit::Str(b)) => a.cmp(b),
        _ => (a.base() as u8).cmp(&(b.base() as u8)),
    }
}

fn rank(node: &Node) -> Result<u8, Failure> {
    match node {
        Node::Lit(_) => Ok(0),
        Node::Pair(..) => Ok(1),
        Node::Construct { .. } => Ok(2),
        _ => Err(Failure::incomparable()),
    }
}
