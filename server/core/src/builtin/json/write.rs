//! `toJSON`.

use std::fmt::Write;

use crate::{Ctor, CtorKind, ErrorKind, Failure, Lit, Node, Term, grow};

pub(crate) fn write(value: &Term) -> Result<String, Failure> {
    let mut writer = Writer::default();
    writer.value(value, false)?;
    Ok(writer.out)
}

#[derive(Default)]
struct Writer {
    out: String,
}

impl Writer {
    /// Only inside a field does a cast read null as `None`, so only there is an option left bare.
    fn value(&mut self, value: &Term, in_field: bool) -> Result<(), Failure> {
        grow(|| match value.node() {
            Node::Lit(lit) => self.literal(lit),
            Node::Pair(..) => self.array(tuple(value), in_field),
            Node::Construct { ctor, .. } if ctor.is_list() => match value.elements() {
                (elements, None) => self.array(elements, in_field),
                _ => Err(Failure::stuck("toJSON")),
            },
            Node::Construct { ctor, fields } if in_field && is_option(ctor) => match &fields[..] {
                [] => self.literal(&Lit::Unit),
                [content] if !looks_optional(content) => self.value(content, true),
                _ => self.tagged(ctor, fields),
            },
            Node::Construct { ctor, fields } if ctor.kind == CtorKind::Record => {
                self.object(ctor, fields)
            }
            Node::Construct { ctor, fields } => self.tagged(ctor, fields),
            Node::Lambda { .. } => Err(unwritable("a function")),
            _ => Err(unwritable("a type")),
        })
    }

    fn literal(&mut self, lit: &Lit) -> Result<(), Failure> {
        // Writing to a string cannot fail.
        let _ = match lit {
            Lit::Unit => write!(self.out, "null"),
            Lit::Bool(b) => write!(self.out, "{b}"),
            Lit::Int(n) => write!(self.out, "{n}"),
            Lit::Float(x) if x.is_finite() => write!(self.out, "{x:?}"),
            Lit::Float(x) => return Err(unwritable(&format!("the float {x}"))),
            Lit::Str(text) => write!(self.out, "{}", quoted(text)),
        };
        Ok(())
    }

    fn array(&mut self, elements: Vec<&Term>, in_field: bool) -> Result<(), Failure> {
        self.out.push('[');
        for (index, element) in elements.into_iter().enumerate() {
            self.out.push_str(if index > 0 { "," } else { "" });
            self.value(element, in_field)?;
        }
        self.out.push(']');
        Ok(())
    }

    fn object(&mut self, ctor: &Ctor, fields: &[Term]) -> Result<(), Failure> {
        self.out.push('{');
        for (index, (label, field)) in ctor.labels.iter().zip(fields).enumerate() {
            self.out.extend([if index > 0 { "," } else { "" }, &quoted(label), ":"]);
            self.value(field, true)?;
        }
        self.out.push('}');
        Ok(())
    }

    fn tagged(&mut self, ctor: &Ctor, fields: &[Term]) -> Result<(), Failure> {
        self.out.extend(["{", &quoted(&ctor.name), ":"]);
        match fields {
            [only] if ctor.is_positional() => self.value(only, true)?,
            _ => self.object(ctor, fields)?,
        }
        self.out.push('}');
        Ok(())
    }
}

fn quoted(text: &str) -> String {
    let mut out = String::with_capacity(text.len() + 2);
    out.push('"');
    let mut rest = text;
    while let Some(at) = rest.bytes().position(|byte| matches!(byte, b'"' | b'\\' | ..b' ')) {
        out.push_str(&rest[..at]);
        match rest.as_bytes()[at] {
            b'"' => out.push_str(r#"\""#),
            b'\\' => out.push_str(r"\\"),
            0x8 => out.push_str(r"\b"),
            0xc => out.push_str(r"\f"),
            b'\n' => out.push_str(r"\n"),
            b'\r' => out.push_str(r"\r"),
            b'\t' => out.push_str(r"\t"),
            control => out.push_str(&format!(r"\u{control:04x}")),
        }
        rest = &rest[at + 1..];
    }
    out.extend([rest, "\""]);
    out
}

fn tuple(mut rest: &Term) -> Vec<&Term> {
    let mut parts = Vec::new();
    while let Node::Pair(first, second) = rest.node() {
        parts.push(first);
        rest = second;
    }
    parts.push(rest);
    parts
}

fn is_option(ctor: &Ctor) -> bool {
    ctor.data().is_some_and(|data| data.is_option())
}

/// Whether it would be read back as the option itself, and not as its content.
fn looks_optional(content: &Term) -> bool {
    match content.node() {
        Node::Lit(Lit::Unit) => true,
        Node::Construct { ctor, .. } => ctor.name == "Some" || ctor.name == "None",
        _ => false,
    }
}

fn unwritable(what: &str) -> Failure {
    Failure::new(ErrorKind::Json, format!("JSON cannot hold {what}"))
}
