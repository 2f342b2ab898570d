//! `fromJSON`.

use std::fmt;

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::{CtorInfo, CtorKind, ErrorKind, Failure, Lit, Name, Node, Term, grow};

const DEEPEST: usize = 10_000;

pub(crate) fn read(text: &str) -> Result<Term, Failure> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    parse(text).or_else(|_| parse(&with_plain_spaces(text)))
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

fn parse(text: &str) -> Result<Term, Failure> {
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.disable_recursion_limit();
    let value = Reader { ahead: text.as_bytes(), depth: 0 }.deserialize(&mut parser);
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

struct Reader<'a> {
    /// The text after the last key or value that was begun.
    ahead: &'a [u8],
    depth: usize,
}

impl Reader<'_> {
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
        read: impl FnOnce(&mut Self) -> Result<Term, E>,
    ) -> Result<Term, E> {
        if self.depth == DEEPEST {
            return Err(E::custom(format!("it is nested more than {DEEPEST} levels deep")));
        }
        self.depth += 1;
        let value = grow(|| read(self));
        self.depth -= 1;
        value
    }
}

impl<'de> DeserializeSeed<'de> for &mut Reader<'_> {
    type Value = Term;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Term, D::Error> {
        match self.upcoming() {
            Some(b'-' | b'0'..=b'9') => {
                let digits = <&RawValue>::deserialize(parser)?.get();
                number(digits).ok_or_else(|| Error::custom("the number is too large for a `Float`"))
            }
            _ => parser.deserialize_any(self),
        }
    }
}

impl<'de> Visitor<'de> for &mut Reader<'_> {
    type Value = Term;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Term, E> {
        Ok(Term::lit(Lit::Unit))
    }

    fn visit_bool<E>(self, b: bool) -> Result<Term, E> {
        Ok(Term::bool(b))
    }

    fn visit_str<E>(self, text: &str) -> Result<Term, E> {
        Ok(Term::string(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<Term, A::Error> {
        self.nested(|this| {
            let mut elements = Vec::new();
            while let Some(element) = array.next_element_seed(&mut *this)? {
                elements.push(element);
            }
            Ok(Term::list(elements))
        })
    }

    /// A key that is repeated keeps its first place and its last value.
    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Term, A::Error> {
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
            Ok(object(labels, fields))
        })
    }
}

fn number(digits: &str) -> Option<Term> {
    if digits.contains(['.', 'e', 'E']) {
        digits.parse().ok().filter(|x: &f64| x.is_finite()).map(|x| Term::lit(Lit::Float(x)))
    } else {
        digits.parse::<IBig>().ok().map(Term::int)
    }
}

fn object(labels: Vec<Name>, fields: Vec<Term>) -> Term {
    let name = match labels[..] {
        [key] if is_constructor_name(&key) => key,
        _ => return Term::construct(CtorInfo::record(labels), fields),
    };
    match fields[0].node() {
        // A lone `_1` stays in its record, or `toJSON` would leave the key out.
        Node::Construct { ctor, fields }
            if ctor.kind == CtorKind::Record && ctor.labels != ["_1"] =>
        {
            Term::construct(CtorInfo::unclassified(name, ctor.labels.clone()), fields.clone())
        }
        _ => Term::construct(
            CtorInfo::unclassified(name, vec![CtorInfo::positional_label(0)]),
            fields,
        ),
    }
}

/// `Content-Type` is none, since no pattern could name it.
fn is_constructor_name(key: &str) -> bool {
    key.starts_with(char::is_uppercase)
        && key.chars().all(|c| c == '\'' || unicode_ident::is_xid_continue(c))
}
