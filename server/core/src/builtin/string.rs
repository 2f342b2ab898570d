//! Strings. Lengths and positions count Unicode characters.

use dashu_int::{IBig, Sign};

use super::Builtin;
use crate::limits::LONGEST_STRING;
use crate::{ErrorKind, Failure, Lit, Term};

pub(super) fn text(term: &Term) -> Option<&str> {
    match term.as_lit()? {
        Lit::Str(text) => Some(text),
        _ => None,
    }
}

/// Nothing if it is no operation on strings, or the operands do not have its types.
pub(super) fn apply(builtin: Builtin, operands: &[&Lit]) -> Option<Term> {
    use Builtin::*;
    use Lit::{Int, Str};
    Some(match (builtin, operands) {
        (Length, [Str(text)]) => Term::int(text.chars().count()),
        (Chars | Lines | Words, [Str(text)]) => strings(builtin.pieces(&[text])?),
        (Split, [Str(separator), Str(text)]) => strings(builtin.pieces(&[separator, text])?),
        (Slice, [Int(from), Int(to), Str(text)]) => {
            let head = &text[..offset(text, to)];
            Term::string(&head[offset(head, from)..])
        }
        (TrimStart, [Str(text)]) => Term::string(text.trim_start()),
        (TrimEnd, [Str(text)]) => Term::string(text.trim_end()),
        (ToUpper, [Str(text)]) => Term::string(&text.to_uppercase()),
        (ToLower, [Str(text)]) => Term::string(&text.to_lowercase()),
        (StartsWith, [Str(part), Str(text)]) => Term::bool(text.starts_with(&**part)),
        (EndsWith, [Str(part), Str(text)]) => Term::bool(text.ends_with(&**part)),
        (IndexOf, [Str(part), Str(text)]) => {
            Term::option(text.find(&**part).map(|at| Term::int(text[..at].chars().count())))
        }
        (IsLetters, [Str(text)]) => {
            Term::bool(!text.is_empty() && text.chars().all(char::is_alphabetic))
        }
        (IsDigits, [Str(text)]) => Term::bool(is_digits(text)),
        (ToInt, [Str(text)]) => Term::option(to_int(text).map(Term::int)),
        (ToFloat, [Str(text)]) => {
            let finite = text.parse().ok().filter(|x: &f64| x.is_finite());
            Term::option(finite.map(|x| Term::lit(Lit::Float(x))))
        }
        (CodePoints, [Str(text)]) => {
            Term::list(text.chars().map(|c| Term::int(u32::from(c))).collect())
        }
        (FromCodePoint, [Int(code)]) => {
            let known = u32::try_from(code).ok().and_then(char::from_u32);
            Term::option(known.map(|c| Term::string(c.encode_utf8(&mut [0; 4]))))
        }
        _ => return None,
    })
}

impl Builtin {
    /// The elements of its result, if it cuts a string into a list. The machine builds that list
    /// itself, since terms take several times the room of its values.
    pub fn pieces<'a>(
        self,
        operands: &[&'a str],
    ) -> Option<Box<dyn Iterator<Item = &'a str> + 'a>> {
        Some(match (self, operands) {
            (Builtin::Chars, &[text]) | (Builtin::Split, &["", text]) => {
                Box::new(text.split_inclusive(|_| true))
            }
            (Builtin::Split, &[separator, text]) => Box::new(text.split(separator)),
            (Builtin::Lines, &[text]) => Box::new(text.lines()),
            (Builtin::Words, &[text]) => Box::new(text.split_whitespace()),
            _ => return None,
        })
    }
}

pub(super) fn concat(list: &Term) -> Option<Result<Term, Failure>> {
    let (elements, None) = list.elements() else { return None };
    let parts: Vec<&str> = elements.into_iter().map(text).collect::<Option<_>>()?;
    let bytes: usize = parts.iter().map(|part| part.len()).sum();
    Some(if bytes > LONGEST_STRING {
        let message =
            format!("a string of {bytes} bytes is too long: the most is {LONGEST_STRING}");
        Err(Failure::new(ErrorKind::Limit, message))
    } else {
        Ok(Term::string(&parts.concat()))
    })
}

fn strings<'a>(parts: impl Iterator<Item = &'a str>) -> Term {
    Term::list(parts.map(Term::string).collect())
}

/// Where the character at `index` starts, or else the nearer end of the text.
fn offset(text: &str, index: &IBig) -> usize {
    let beyond = if index.sign() == Sign::Negative { 0 } else { usize::MAX };
    let index = usize::try_from(index).unwrap_or(beyond);
    text.char_indices().nth(index).map_or(text.len(), |(offset, _)| offset)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn to_int(text: &str) -> Option<IBig> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if is_digits(digits) { text.parse().ok() } else { None }
}
