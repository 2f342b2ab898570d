//! The values that JSON stands for, and the ways to hold them.

use crate::{Ctor, CtorInfo, CtorKind, Lit, Name, Node, Term};

/// A way to hold what is read. The machine's values take far less room than terms.
pub trait JsonValues {
    type Value: Clone;

    fn literal(&mut self, lit: Lit) -> Self::Value;

    fn list(&mut self, elements: Vec<Self::Value>) -> Self::Value;

    fn construct(&mut self, ctor: Ctor, fields: Vec<Self::Value>) -> Self::Value;

    /// The constructor and fields of a value that is data.
    fn parts<'a>(&'a self, value: &'a Self::Value) -> Option<(&'a Ctor, &'a [Self::Value])>;
}

pub(crate) struct Terms;

impl JsonValues for Terms {
    type Value = Term;

    fn literal(&mut self, lit: Lit) -> Term {
        Term::lit(lit)
    }

    fn list(&mut self, elements: Vec<Term>) -> Term {
        Term::list(elements)
    }

    fn construct(&mut self, ctor: Ctor, fields: Vec<Term>) -> Term {
        Term::construct(ctor, fields)
    }

    fn parts<'a>(&'a self, value: &'a Term) -> Option<(&'a Ctor, &'a [Term])> {
        match value.node() {
            Node::Construct { ctor, fields } => Some((ctor, fields)),
            _ => None,
        }
    }
}

/// A record, or a constructor if the only key is a constructor's name.
pub(super) fn object<V: JsonValues>(
    values: &mut V,
    labels: Vec<Name>,
    fields: Vec<V::Value>,
) -> V::Value {
    let name = match labels[..] {
        [key] if is_constructor_name(&key) => key,
        _ => return values.construct(CtorInfo::record(labels), fields),
    };
    let (labels, fields) = match values.parts(&fields[0]) {
        // A lone `_1` stays in its record, or `toJSON` would leave the key out.
        Some((ctor, inner)) if ctor.kind == CtorKind::Record && ctor.labels != ["_1"] => {
            (ctor.labels.clone(), inner.to_vec())
        }
        _ => (vec![CtorInfo::positional_label(0)], fields),
    };
    values.construct(CtorInfo::unclassified(name, labels), fields)
}

/// `Content-Type` is none, since no pattern could name it.
fn is_constructor_name(key: &str) -> bool {
    key.starts_with(char::is_uppercase)
        && key.chars().all(|c| c == '\'' || unicode_ident::is_xid_continue(c))
}
