//! Makes a type's text check as the very term that it was printed from.
//!
//! The printer leaves out casts, implicit arguments and the types of `let`s. Inference might not
//! find the same again, so the text gets casts that change nothing but say what is meant.

use rustc_hash::FxHashMap;
use seam_core::{Base, Binder, Node, Rewrite, Site, Term, Var, grow};

use super::sites::Writer;
use super::{CastForm, Obstacle};

/// In nodes. A part of a huge type that is smaller than this is repeated rather than named.
const SMALLEST_NAMED: u32 = 16;

/// Checking a type of more `let`s than this takes seconds, and nobody would read it.
const MOST_NAMED: usize = 200;

/// `term`, with its type written out.
pub(super) fn pin(term: &Term, ty: &Term) -> Term {
    match bare(term).node() {
        Node::Cast { .. } => term.clone(),
        _ => Term::cast(term.clone(), ty.clone(), ty.clone(), Site::NONE),
    }
}

fn bare(mut term: &Term) -> &Term {
    while let Node::Again(inner) = term.node() {
        term = inner;
    }
    term
}

/// Whether the text of `term` means the same whatever type is expected of it.
fn has_own_type(term: &Term) -> bool {
    match bare(term).node() {
        Node::Var(_) | Node::Global(_) | Node::Lit(_) | Node::Base(_) | Node::Unknown(_) => true,
        Node::Prim { .. } | Node::And(..) | Node::Or(..) | Node::Field { .. } => true,
        Node::Cast { .. } | Node::Arrow { .. } | Node::Refine { .. } => true,
        Node::App { .. } => !is_generic_call(bare(term)),
        _ => false,
    }
}

fn is_generic_call(mut term: &Term) -> bool {
    while let Node::App { function, implicit, .. } = term.node() {
        if *implicit {
            return true;
        }
        term = function;
    }
    false
}

impl Writer<'_, '_> {
    /// Pins the values of `let`s and, in the thorough style, the arguments of generic calls.
    pub(super) fn pinned(&mut self, term: &Term) -> Term {
        term.replace(&mut |part| match part.node() {
            Node::Let { binder, value, body } if binder.var.id != 0 => {
                let is_plain = matches!(binder.ty.node(), Node::Base(_) | Node::Unknown(_));
                let needs_type =
                    !is_plain || (binder.ty.is_base(Base::Type) && !has_own_type(value));
                let mut value = grow(|| self.pinned(value));
                if needs_type {
                    value = pin(&value, &binder.ty);
                }
                let body = grow(|| self.pinned(body));
                Some(Term::new(Node::Let { binder: binder.clone(), value, body }))
            }
            Node::App { function, argument, implicit: false, site }
                if self.style.is_thorough && is_generic_call(function) =>
            {
                let ty = self.reasoner.type_of(function)?;
                let Node::Arrow { param, .. } = ty.node() else { return None };
                let function = grow(|| self.pinned(function));
                let argument = pin(&grow(|| self.pinned(argument)), &param.ty);
                Some(Term::new(Node::App { function, argument, implicit: false, site: *site }))
            }
            _ => None,
        })
    }

    /// A term that prints as `term` with its casts.
    pub(super) fn with_written_casts(&self, term: &Term) -> Term {
        WrittenCasts(self.style.form).term(term)
    }

    /// The type with a `let` for each of its large parts, so that one that is shared is written
    /// once. Parts under a binder stay where they are.
    pub(super) fn with_shared_parts_named(&mut self, ty: &Term) -> Result<Term, Obstacle> {
        let mut named = Vec::new();
        let whole = self.name_parts(ty, &mut named, &mut FxHashMap::default());
        if named.len() > MOST_NAMED {
            return Err(Obstacle::TooLarge);
        }
        Ok(named.into_iter().rfold(whole, |body, (var, value)| {
            let binder = Binder { var, ty: Term::base(Base::Type) };
            Term::new(Node::Let { binder, value, body })
        }))
    }

    fn name_parts(
        &mut self,
        ty: &Term,
        named: &mut Vec<(Var, Term)>,
        by_address: &mut FxHashMap<usize, Var>,
    ) -> Term {
        let ty = bare(ty);
        if ty.size() < SMALLEST_NAMED {
            return ty.clone();
        }
        if let Some(var) = by_address.get(&ty.address()) {
            return Term::var(*var);
        }
        let mut part = |this: &mut Self, part| grow(|| this.name_parts(part, named, by_address));
        let value = match ty.node() {
            _ if ty.has_components() => {
                let parts: Vec<_> = ty.parts().iter().map(|it| part(self, it.ty)).collect();
                ty.with_parts(&parts)
            }
            Node::Arrow { param, result, implicit: false } if !result.mentions(param.var) => {
                Term::arrow(part(self, &param.ty), part(self, result))
            }
            Node::Data { data, args } => {
                let mut args_named = Vec::new();
                for (arg, is_type) in args.iter().zip(self.reasoner.type_positions(*data)) {
                    args_named.push(if is_type { part(self, arg) } else { arg.clone() });
                }
                Term::new(Node::Data { data: *data, args: args_named })
            }
            _ => ty.clone(),
        };
        let var = self.variable("T", &Term::base(Base::Type));
        named.push((var, value));
        by_address.insert(ty.address(), var);
        Term::var(var)
    }
}

/// Makes the casts within a type print with a keyword, which gives the same cast again.
struct WrittenCasts(CastForm);

impl WrittenCasts {
    fn cast(&mut self, value: &Term, from: &Term, to: &Term) -> Term {
        if self.0 == CastForm::Boxes && to.is_unknown() {
            return Term::app(Term::app(Term::verbatim("box"), self.term(from)), self.term(value));
        }
        let mut operand = self.term(value);
        if !has_own_type(value) {
            operand = Term::app(Term::app(operand, Term::verbatim(":")), self.term(from));
        }
        let keyword = if self.0 == CastForm::Boxes { "unbox" } else { "cast" };
        Term::app(Term::app(Term::verbatim(keyword), self.term(to)), operand)
    }
}

impl Rewrite for WrittenCasts {
    fn term(&mut self, term: &Term) -> Term {
        grow(|| match term.node() {
            Node::Cast { value, from, to, .. } => self.cast(value, from, to),
            node => Term::new(node.rewrite(self)),
        })
    }
}
