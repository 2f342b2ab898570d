//! `fromJSON`, by recursive descent.
//!
//! Beyond the standard it takes a byte-order mark, and any Unicode space between tokens. Whole
//! numbers keep all their digits.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::error::{Error, Fault};
use super::values::{JsonValues, object};
use crate::limits::DEEPEST_JSON;
use crate::{Failure, Lit, Name, grow};

const IN_VALUE: &str = "before a value is complete";
const IN_STRING: &str = "inside a string";
const IN_LIST: &str = "inside a list";
const IN_OBJECT: &str = "inside an object";

pub fn read_json<V: JsonValues>(text: &str, values: &mut V) -> Result<V::Value, Failure> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    Reader { text, at: 0, depth: 0, values }.document().map_err(|error| error.into_failure(text))
}

struct Reader<'a, V> {
    text: &'a str,
    /// The offset of the next byte.
    at: usize,
    depth: usize,
    values: &'a mut V,
}

/// The grammar.
impl<'a, V: JsonValues> Reader<'a, V> {
    fn document(&mut self) -> Result<V::Value, Error> {
        let value = self.value()?;
        self.skip_space();
        match self.peek() {
            Some(_) => Err(self.wrong_byte("trailing characters")),
            None => Ok(value),
        }
    }

    fn value(&mut self) -> Result<V::Value, Error> {
        let lit = match self.peek_token(IN_VALUE)? {
            b'[' => return self.nested(b']', Self::array),
            b'{' => return self.nested(b'}', Self::object),
            b'"' => Lit::Str(self.string()?.into()),
            b'-' | b'0'..=b'9' => self.number()?,
            b'n' => self.keyword("null", Lit::Unit)?,
            b't' => self.keyword("true", Lit::Bool(true))?,
            b'f' => self.keyword("false", Lit::Bool(false))?,
            _ => return Err(self.wrong_byte("expected value")),
        };
        Ok(self.values.literal(lit))
    }

    /// Passes an opening bracket, and reads the `rest` up to and with its `closer`.
    fn nested(
        &mut self,
        closer: u8,
        rest: impl FnOnce(&mut Self) -> Result<V::Value, Error>,
    ) -> Result<V::Value, Error> {
        self.at += 1;
        self.depth += 1;
        let mut outcome = if self.depth > DEEPEST_JSON {
            Err(Error::new(Fault::TooDeep, None))
        } else {
            grow(|| rest(self))
        };
        self.depth -= 1;
        if let Err(Error { end: end @ None, .. }) = &mut outcome {
            // A limit is reported at the punctuation that follows.
            self.skip_space();
            if !self.eat(closer) && closer == b']' && self.eat(b',') {
                self.skip_space();
            }
            *end = Some(self.at);
        }
        outcome
    }

    fn array(&mut self) -> Result<V::Value, Error> {
        let mut elements = Vec::new();
        while self.peek_token(IN_LIST)? != b']' {
            if !elements.is_empty() {
                self.comma(b']', "expected `,` or `]`")?;
            }
            elements.push(self.value()?);
        }
        self.at += 1;
        Ok(self.values.list(elements))
    }

    /// A key that is repeated keeps its first place and its last value.
    fn object(&mut self) -> Result<V::Value, Error> {
        let mut labels = Vec::new();
        let mut fields = Vec::new();
        let mut places = FxHashMap::default();
        while self.peek_token(IN_OBJECT)? != b'}' {
            if !labels.is_empty() {
                self.comma(b'}', "expected `,` or `}`")?;
            }
            let label = self.key()?;
            let field = self.value()?;
            let place = *places.entry(label).or_insert(labels.len());
            if place < labels.len() {
                fields[place] = field;
            } else {
                labels.push(label);
                fields.push(field);
            }
        }
        self.at += 1;
        Ok(object(self.values, labels, fields))
    }

    fn comma(&mut self, closer: u8, if_missing: &'static str) -> Result<(), Error> {
        if !self.eat(b',') {
            return Err(self.wrong_byte(if_missing));
        }
        if self.peek_token(IN_VALUE)? == closer {
            return Err(self.wrong_byte("trailing comma"));
        }
        Ok(())
    }

    /// A key and its colon.
    fn key(&mut self) -> Result<Name, Error> {
        if self.peek() != Some(b'"') {
            return Err(self.wrong_byte("key must be a string"));
        }
        let label = Name::from(&self.string()?);
        if self.peek_token(IN_OBJECT)? != b':' {
            return Err(self.wrong_byte("expected `:`"));
        }
        self.at += 1;
        Ok(label)
    }

    fn keyword(&mut self, word: &str, meaning: Lit) -> Result<Lit, Error> {
        for wanted in word.bytes() {
            self.expect(wanted, IN_VALUE, "expected `true`, `false` or `null`")?;
        }
        Ok(meaning)
    }

    fn number(&mut self) -> Result<Lit, Error> {
        let start = self.at;
        self.eat(b'-');
        if !self.eat(b'0') {
            self.digits()?;
        } else if self.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            return Err(self.wrong_byte("invalid number"));
        }
        let whole_end = self.at;
        if self.eat(b'.') {
            self.digits()?;
        }
        if self.eat(b'e') || self.eat(b'E') {
            let _has_sign = self.eat(b'+') || self.eat(b'-');
            self.digits()?;
        }
        let written = &self.text[start..self.at];
        if self.at == whole_end {
            return Ok(Lit::Int(written.parse().expect("these are decimal digits")));
        }
        let x: f64 = written.parse().expect("Rust's floats include JSON's");
        if x.is_finite() { Ok(Lit::Float(x)) } else { Err(Error::new(Fault::TooLarge, None)) }
    }

    fn digits(&mut self) -> Result<(), Error> {
        match self.take_while(|byte| byte.is_ascii_digit()) {
            "" => Err(self.wrong_byte("invalid number")),
            _ => Ok(()),
        }
    }

    fn string(&mut self) -> Result<Cow<'a, str>, Error> {
        let string_start = Some(self.at);
        self.at += 1;
        self.rest_of_string().map_err(|error| Error { string_start, ..error })
    }

    fn rest_of_string(&mut self) -> Result<Cow<'a, str>, Error> {
        const CONTROL: &str = r"control character (\u0000-\u001F) found while parsing a string";
        let is_literal = |byte| !matches!(byte, b'"' | b'\\' | ..b' ');
        let mut string = Cow::Borrowed(self.take_while(is_literal));
        while self.eat(b'\\') {
            let decoded = string.to_mut();
            decoded.push(self.escape()?);
            decoded.push_str(self.take_while(is_literal));
        }
        self.expect(b'"', IN_STRING, CONTROL)?;
        Ok(string)
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Result<char, Error> {
        let meaning = match self.peek().ok_or_else(|| self.early_end(IN_STRING))? {
            b'u' => return self.unicode_escape(),
            byte @ (b'"' | b'\\' | b'/') => byte.into(),
            b'b' => '\u{8}',
            b'f' => '\u{c}',
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            _ => return Err(self.wrong_byte("invalid escape")),
        };
        self.at += 1;
        Ok(meaning)
    }

    /// One character in UTF-16, which may take two escapes.
    fn unicode_escape(&mut self) -> Result<char, Error> {
        const LONE: &str = "half of a surrogate pair stands alone";
        self.at += 1;
        let first = self.code_unit()?;
        let mut second = 0;
        if (0xD800..0xDC00).contains(&first) {
            self.expect(b'\\', IN_STRING, LONE)?;
            self.expect(b'u', IN_STRING, LONE)?;
            second = self.code_unit()?;
        }
        match char::decode_utf16([first, second]).next() {
            Some(Ok(character)) => Ok(character),
            _ => Err(Error::new(Fault::Syntax(LONE), Some(self.at))),
        }
    }

    fn code_unit(&mut self) -> Result<u16, Error> {
        let digits = self.text.as_bytes().get(self.at..self.at + 4);
        let digits = digits.ok_or_else(|| self.early_end(IN_STRING))?;
        self.at += 4;
        let append = |unit, digit: &u8| Some(unit << 4 | char::from(*digit).to_digit(16)? as u16);
        let unit = digits.iter().try_fold(0, append);
        unit.ok_or(Error::new(Fault::Syntax("invalid escape"), Some(self.at)))
    }
}

/// The bytes. A `place` says where the text ends, if it does.
impl<'a, V> Reader<'a, V> {
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// The first byte after any space.
    fn peek_token(&mut self, place: &'static str) -> Result<u8, Error> {
        self.skip_space();
        self.peek().ok_or_else(|| self.early_end(place))
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, byte: u8, place: &'static str, cause: &'static str) -> Result<(), Error> {
        if self.eat(byte) {
            return Ok(());
        }
        Err(if self.peek().is_some() { self.wrong_byte(cause) } else { self.early_end(place) })
    }

    /// `belongs` must say the same of all bytes beyond ASCII, so that no character is cut.
    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let len = rest.bytes().position(|byte| !belongs(byte)).unwrap_or(rest.len());
        self.at += len;
        &rest[..len]
    }

    fn skip_space(&mut self) {
        loop {
            match self.peek() {
                Some(b' ' | b'\t' | b'\r' | b'\n') => self.at += 1,
                Some(0x80..)
                    if let Some(next) = self.text[self.at..].chars().next()
                        && next.is_whitespace() =>
                {
                    self.at += next.len_utf8();
                }
                _ => return,
            }
        }
    }

    /// The next byte is at fault, or else the last one.
    fn wrong_byte(&self, cause: &'static str) -> Error {
        Error::new(Fault::Syntax(cause), Some(self.text.len().min(self.at + 1)))
    }

    fn early_end(&self, place: &'static str) -> Error {
        Error::new(Fault::Ends(place), Some(self.text.len()))
    }
}
