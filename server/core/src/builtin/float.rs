//! Floats beyond their operators.

use dashu_int::IBig;

use super::Builtin;
use crate::{ErrorKind, Failure, Lit, Term};

/// Nothing if it is no operation on floats, or the operands do not have its types.
pub(super) fn apply(builtin: Builtin, operands: &[&Lit]) -> Option<Result<Term, Failure>> {
    use Builtin::*;
    use Lit::{Float, Int};
    let result = match (builtin, operands) {
        (Floor, [Float(x)]) => return Some(whole(x.floor())),
        (Ceil, [Float(x)]) => return Some(whole(x.ceil())),
        (Round, [Float(x)]) => return Some(whole(x.round())),
        (Truncate, [Float(x)]) => return Some(whole(x.trunc())),
        (Fixed, [Int(digits), Float(x)]) => {
            return Some(Ok(Term::string(&fixed(u8::try_from(digits).ok()?.into(), *x))));
        }
        (FromInt, [Int(n)]) => n.to_f64().value(),
        (Sqrt, [Float(x)]) => x.sqrt(),
        (Pow, [Float(base), Float(exponent)]) => base.powf(*exponent),
        (Exp, [Float(x)]) => x.exp(),
        (Log, [Float(x)]) => x.ln(),
        (Sin, [Float(x)]) => x.sin(),
        (Cos, [Float(x)]) => x.cos(),
        (Tan, [Float(x)]) => x.tan(),
        (Atan2, [Float(y), Float(x)]) => y.atan2(*x),
        _ => return None,
    };
    Some(Ok(Term::lit(Float(result))))
}

fn whole(x: f64) -> Result<Term, Failure> {
    let failure = |_| Failure::new(ErrorKind::Panic, format!("{x} cannot be rounded to an `Int`"));
    IBig::try_from(x).map(Term::int).map_err(failure)
}

/// A small negative number that rounds to zero loses its sign.
fn fixed(digits: usize, x: f64) -> String {
    let text = format!("{x:.digits$}");
    match text.strip_prefix('-') {
        Some(zero) if zero.bytes().all(|byte| matches!(byte, b'0' | b'.')) => zero.to_owned(),
        _ => text,
    }
}
