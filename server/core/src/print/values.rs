//! Literals, tuples, data and patterns.

use std::fmt::Write;

use super::{Level, Printer};
use crate::{Ctor, CtorKind, Lit, Name, Node, Pattern, Term, grow};

pub(super) fn is_negative(lit: &Lit) -> bool {
    match lit {
        Lit::Int(n) => n.sign() == dashu_int::Sign::Negative,
        Lit::Float(x) => x.is_sign_negative() && !x.is_nan(),
        _ => false,
    }
}

pub(super) fn ctor_level(term: &Term, ctor: &Ctor, fields: &[Term]) -> Level {
    if ctor.is_list() {
        return if term.elements().1.is_some() { Level::Cons } else { Level::Atom };
    }
    if fields.is_empty() || ctor.kind == CtorKind::Record { Level::Atom } else { Level::Apply }
}

impl Printer {
    pub(super) fn literal(&mut self, lit: &Lit) {
        // Writing to a string cannot fail.
        let _ = match lit {
            Lit::Unit => write!(self.out, "()"),
            Lit::Bool(b) => write!(self.out, "{b}"),
            Lit::Int(n) => write!(self.out, "{n}"),
            Lit::Float(x) => write!(self.out, "{x:?}"),
            Lit::Str(text) => return self.quoted(text),
        };
    }

    fn quoted(&mut self, text: &str) {
        self.out.push('"');
        for c in text.chars() {
            match c {
                '\n' | '\t' | '\r' | '\\' | '"' => self.out.extend(c.escape_default()),
                _ if c.is_control() => self.out.extend(c.escape_unicode()),
                _ => self.out.push(c),
            }
        }
        self.out.push('"');
    }

    pub(super) fn label(&mut self, label: Name) {
        let mut chars = label.chars();
        let plain = chars.next().is_some_and(|c| c == '_' || unicode_ident::is_xid_start(c))
            && chars.all(|c| c == '\'' || unicode_ident::is_xid_continue(c))
            && label != "_"
            && !label.starts_with('λ');
        if plain { self.write(&label) } else { self.quoted(&label) }
    }

    /// After a capitalised name, a record's braces would be read as that name's fields.
    pub(super) fn argument(&mut self, argument: &Term) {
        let mut shown = argument;
        while let Some(inner) = self.showing(shown) {
            shown = inner;
        }
        let is_record =
            matches!(shown.node(), Node::Construct { ctor, .. } if ctor.kind == CtorKind::Record);
        let last_word = || self.out.rsplit([' ', '(', '[']).next().unwrap_or_default();
        let clash = is_record && last_word().starts_with(char::is_uppercase);
        self.write(" ");
        self.bracketed(clash, |this| this.term(argument, Level::Atom));
    }

    pub(super) fn tuple(&mut self, term: &Term) {
        let mut parts = Vec::new();
        let mut rest = term;
        while let Node::Pair(first, second) | Node::Product(first, second) = rest.node()
            && (parts.is_empty() || self.mark.as_ref().is_none_or(|mark| !mark.is(rest)))
        {
            parts.push(first);
            rest = second;
        }
        parts.push(rest);
        self.bracketed(true, |this| this.separated(parts, |this, a| this.term(a, Level::Plain)));
    }

    pub(super) fn construct(&mut self, term: &Term, ctor: &Ctor, fields: &[Term]) {
        if ctor.is_list() {
            return self.list(term);
        }
        self.write(&ctor.name);
        if ctor.is_positional() {
            return self.arguments(fields);
        }
        self.write(if ctor.kind == CtorKind::Record { "{" } else { " {" });
        self.separated(ctor.labels.iter().zip(fields), |this, (label, field)| {
            this.label(*label);
            this.write(" = ");
            this.term(field, Level::Plain);
        });
        self.write("}");
    }

    fn list(&mut self, term: &Term) {
        match term.elements() {
            (elements, None) => {
                self.write("[");
                self.separated(elements, |this, element| this.term(element, Level::Plain));
                self.write("]");
            }
            (elements, Some(rest)) => {
                for element in elements {
                    self.term(element, Level::Sum);
                    self.write(" :: ");
                }
                self.term(rest, Level::Cons);
            }
        }
    }

    /// Prints a pattern and leaves its variables in scope.
    pub(super) fn pattern(&mut self, pattern: &Pattern, scope: &[&Term], context: Level) {
        grow(|| match pattern {
            Pattern::Any => self.write("_"),
            Pattern::Bind(binder, inner) if matches!(**inner, Pattern::Any) => {
                self.binder(binder.var, scope);
            }
            Pattern::Bind(binder, inner) => {
                let name = self.names.choose(binder.var, scope);
                self.names.bind(binder.var, name);
                self.pattern(inner, scope, context);
            }
            Pattern::Lit(lit) => self.literal(lit),
            Pattern::Pair(first, second) => self.bracketed(true, |this| {
                this.pattern(first, scope, Level::Plain);
                this.write(", ");
                this.pattern(second, scope, Level::Plain);
            }),
            Pattern::Declared { ctor, fields, .. } if ctor.is_list() => match &fields[..] {
                [head, tail] => self.bracketed(context > Level::Cons, |this| {
                    this.pattern(head, scope, Level::Apply);
                    this.write(" :: ");
                    this.pattern(tail, scope, Level::Cons);
                }),
                _ => self.write("[]"),
            },
            Pattern::Declared { ctor, fields, .. } => {
                self.applied_pattern(ctor.name, fields, scope, context);
            }
            Pattern::Positional { name, fields } => {
                self.applied_pattern(*name, fields, scope, context);
            }
            Pattern::Labelled { name, fields } => self.bracketed(context == Level::Atom, |this| {
                if let Some(name) = name {
                    this.out.extend([name, " "]);
                }
                this.write("{");
                for (index, (label, field)) in fields.iter().enumerate() {
                    this.write(if index > 0 { ", " } else { "" });
                    this.label(*label);
                    this.write(" = ");
                    this.pattern(field, scope, Level::Plain);
                }
                this.write("}");
            }),
            Pattern::Test { to, inner, .. } => match &**inner {
                Pattern::Bind(..) | Pattern::Any => self.bracketed(true, |this| {
                    this.pattern(inner, scope, Level::Plain);
                    this.write(": ");
                    this.term(to, Level::Plain);
                }),
                _ => self.pattern(inner, scope, context),
            },
        });
    }

    fn applied_pattern(&mut self, name: Name, fields: &[Pattern], scope: &[&Term], context: Level) {
        self.bracketed(context == Level::Atom && !fields.is_empty(), |this| {
            this.write(&name);
            for field in fields {
                this.write(" ");
                this.pattern(field, scope, Level::Atom);
            }
        });
    }
}
