//! Evaluates the condition of a `witness` line: Python's arithmetic, comparisons and logic.

use std::iter::Peekable;
use std::vec::IntoIter;

use serde_json::Value;

const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

/// False too if the condition is malformed, or mentions a variable that has no integer value.
pub(super) fn holds(condition: &str, witness: &Value) -> bool {
    let mut reader = Reader { tokens: tokens(condition).into_iter().peekable(), witness };
    reader.either().is_some_and(|value| value != 0) && reader.tokens.next().is_none()
}

fn tokens(text: &str) -> Vec<String> {
    let is_word = |c: &char| c.is_alphanumeric() || *c == '_';
    let joins = |a: &char, b: &char| {
        is_word(a) && is_word(b) || "=!<>".contains(*a) && *b == '=' || (*a, *b) == ('/', '/')
    };
    let characters: Vec<_> = text.chars().collect();
    characters.chunk_by(joins).filter(|token| token[0] != ' ').map(String::from_iter).collect()
}

struct Reader<'a> {
    tokens: Peekable<IntoIter<String>>,
    witness: &'a Value,
}

impl Reader<'_> {
    fn take(&mut self, choices: &[&str]) -> Option<String> {
        self.tokens.next_if(|token| choices.contains(&token.as_str()))
    }

    fn chain(&mut self, operators: &[&str], next: fn(&mut Self) -> Option<i128>) -> Option<i128> {
        let mut left = next(self)?;
        while let Some(operator) = self.take(operators) {
            left = apply(&operator, left, next(self)?)?;
        }
        Some(left)
    }

    fn either(&mut self) -> Option<i128> {
        self.chain(&["or"], |reader| reader.chain(&["and"], Self::comparison))
    }

    fn comparison(&mut self) -> Option<i128> {
        if self.take(&["not"]).is_some() {
            return Some((self.comparison()? == 0).into());
        }
        let (mut left, mut verdict) = (self.sum()?, None);
        while let Some(operator) = self.take(&COMPARISONS) {
            let right = self.sum()?;
            verdict = Some(verdict.unwrap_or(1) & apply(&operator, left, right)?);
            left = right;
        }
        Some(verdict.unwrap_or(left))
    }

    fn sum(&mut self) -> Option<i128> {
        self.chain(&["+", "-"], |reader| reader.chain(&["*", "//", "%"], Self::atom))
    }

    fn atom(&mut self) -> Option<i128> {
        match self.tokens.next()?.as_str() {
            "-" => self.atom()?.checked_neg(),
            "(" => self.either().filter(|_| self.take(&[")"]).is_some()),
            word => self.witness[word].as_str().unwrap_or(word).parse().ok(),
        }
    }
}

fn apply(operator: &str, a: i128, b: i128) -> Option<i128> {
    let remainder = || (a.checked_rem(b)? + b).checked_rem(b);
    let is_true = match operator {
        "+" => return a.checked_add(b),
        "-" => return a.checked_sub(b),
        "*" => return a.checked_mul(b),
        "%" => return remainder(),
        "//" => return Some((a - remainder()?) / b),
        "or" => a != 0 || b != 0,
        "and" => a != 0 && b != 0,
        "==" => a == b,
        "!=" => a != b,
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        _ => a >= b,
    };
    Some(is_true.into())
}

#[test]
fn conditions_mean_what_they_do_in_python() {
    let witness = serde_json::json!({"x": "-7", "y": "2", "t": "Empty"});
    for condition in ["x // y == -4 and x % y == 1", "x < 0 < y", "not (x > 0 or 1 + y * 2 != 5)"] {
        assert!(holds(condition, &witness), "{condition}");
    }
    for condition in ["x >= 0", "0 < x < y", "z == 0", "t == t", "x < 0 0"] {
        assert!(!holds(condition, &witness), "{condition}");
    }
}
