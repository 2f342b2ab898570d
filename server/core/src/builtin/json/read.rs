//! `fromJSON`.

use std::fmt;

use rustc_hash::FxHashMap;
use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::limits::DEEPEST_JSON;
use crate::{Ctor, CtorInfo, CtorKind, ErrorKind, Failure, Lit, Name, Node, Term, grow};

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

pub fn read_json<V: JsonValues>(text: &str, values: &mut V) -> Result<V::Value, Failure> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    parse(text, values).or_else(|_| parse(&with_plain_spaces(text), values))
}

/// Replaces no-break spaces and lone CRs outside strings. Lines and columns stay as people see them.
fn with_plain_spaces(text: &str) -> String {
    let (mut in_string, mut is_escaped) = (false, false);
    let plain = |(at, character): (usize, char)| {
        in_string ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        match character {
            '\r' if !in_string && !text[at..].starts_with("\r\n") => '\n',
            space if !in_string && !space.is_ascii() && space.is_whitespace() => ' ',
            other => other,
        }
    };
    text.char_indices().map(plain).collect()
}

fn parse<V: JsonValues>(text: &str, values: &mut V) -> Result<V::Value, Failure> {
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.disable_recursion_limit();
    let value = Reader { values, ahead: text.as_bytes(), depth: 0 }.deserialize(&mut parser);
    value.and_then(|value| parser.end().map(|()| value)).map_err(|error| failure(text, &error))
}

/// The parser counts columns in bytes, and Seam counts them in characters.
fn failure(text: &str, error: &serde_json::Error) -> Failure {
    let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
    let passed = line.char_indices().take_while(|(offset, _)| *offset < error.column()).count();
    let column = (passed + usize::from(error.is_eof())).max(1);
    let whole = error.to_string();
    let cause = whole.rsplit_once(" at line ").map_or(&*whole, |(cause, _)| cause);
    let cause = match cause.strip_prefix("EOF while parsing ") {
        _ if text.trim().is_empty() => "the text is empty".to_owned(),
        None if line.chars().nth(column - 1).is_some_and(|found| "“”„‘’".contains(found)) => {
            "expected straight quotes, found typographic quotes".to_owned()
        }
        Some("a value") => "the text ends before a value is complete".to_owned(),
        Some(what) => format!("the text ends inside {what}"),
        None if cause == "expected ident" => "expected `true`, `false` or `null`".to_owned(),
        None if cause.ends_with("hex escape") => "half of a surrogate pair stands alone".to_owned(),
        None => cause.to_owned(),
    };
    let message =
        format!("cannot read the JSON at line {}, column {column}: {cause}", error.line());
    Failure::new(ErrorKind::Json, message)
}

struct Reader<'a, V> {
    values: &'a mut V,
    /// The text after the last key or value that was begun.
    ahead: &'a [u8],
    depth: usize,
}

impl<V: JsonValues> Reader<'_, V> {
    /// The first byte of the next key or value. The parser would round a large number before we
    /// saw it, so we must know that one is coming, and ask for its digits instead.
    fn upcoming(&mut self) -> Option<u8> {
        let is_gap = |byte: &u8| b" \t\r\n,:]}".contains(byte);
        let token = &self.ahead[self.ahead.iter().position(|byte| !is_gap(byte))?..];
        let length = match token[0] {
            b'[' | b'{' => 1,
            b'"' => {
                let mut end = 1;
                while let Some(byte) = token.get(end).filter(|byte| **byte != b'"') {
                    end += if *byte == b'\\' { 2 } else { 1 };
                }
                end + 1
            }
            _ => token.iter().position(is_gap).unwrap_or(token.len()),
        };
        self.ahead = token.get(length..).unwrap_or_default();
        Some(token[0])
    }

    fn nested<E: Error>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<V::Value, E>,
    ) -> Result<V::Value, E> {
        if self.depth == DEEPEST_JSON {
            return Err(E::custom(format!("it is nested more than {DEEPEST_JSON} levels deep")));
        }
        self.depth += 1;
        let value = grow(|| read(self));
        self.depth -= 1;
        value
    }
}

impl<'de, V: JsonValues> DeserializeSeed<'de> for &mut Reader<'_, V> {
    type Value = V::Value;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<V::Value, D::Error> {
        match self.upcoming() {
            Some(b'-' | b'0'..=b'9') => {
                let digits = <&RawValue>::deserialize(parser)?.get();
                number(digits)
                    .map(|lit| self.values.literal(lit))
                    .ok_or_else(|| Error::custom("the number is too large for a `Float`"))
            }
            _ => parser.deserialize_any(self),
        }
    }
}

impl<'de, V: JsonValues> Visitor<'de> for &mut Reader<'_, V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<V::Value, E> {
        Ok(self.values.literal(Lit::Unit))
    }

    fn visit_bool<E>(self, b: bool) -> Result<V::Value, E> {
        Ok(self.values.literal(Lit::Bool(b)))
    }

    fn visit_str<E>(self, text: &str) -> Result<V::Value, E> {
        Ok(self.values.literal(Lit::Str(text.into())))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<V::Value, A::Error> {
        self.nested(|this| {
            let mut elements = Vec::new();
            while let Some(element) = array.next_element_seed(&mut *this)? {
                elements.push(element);
            }
            Ok(this.values.list(elements))
        })
    }

    /// A key that is repeated keeps its first place and its last value.
    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<V::Value, A::Error> {
        self.nested(|this| {
            let (mut labels, mut fields, mut places) =
                (Vec::new(), Vec::new(), FxHashMap::default());
            while let Some(key) = entries.next_key::<String>()? {
                this.upcoming();
                let (label, field) = (Name::from(&key), entries.next_value_seed(&mut *this)?);
                let place = *places.entry(label).or_insert(labels.len());
                if place < labels.len() {
                    fields[place] = field;
                } else {
                    labels.push(label);
                    fields.push(field);
                }
            }
            Ok(object(this.values, labels, fields))
        })
    }
}

fn number(digits: &str) -> Option<Lit> {
    if digits.contains(['.', 'e', 'E']) {
        digits.parse().ok().filter(|x: &f64| x.is_finite()).map(Lit::Float)
    } else {
        digits.parse().ok().map(Lit::Int)
    }
}

fn object<V: JsonValues>(values: &mut V, labels: Vec<Name>, fields: Vec<V::Value>) -> V::Value {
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
