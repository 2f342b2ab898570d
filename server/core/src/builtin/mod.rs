//! The operations that the library cannot write in Seam.
//!
//! The checker evaluates them too, so none builds a result much larger than its operands.

mod float;
mod json;
mod order;
mod string;

pub use self::json::{JsonValues, read_json};
use crate::{ErrorKind, Failure, Lit, Printer, Term};

macro_rules! builtins {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// Each is named as a program names the function that wraps it. The library calls
        /// `string.trim` as `_string_trim`, as the whole body of that function.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin {
            $($(#[$doc])* $variant,)*
        }

        const NAMES: &[(Builtin, &str)] = &[$((Builtin::$variant, $name),)*];
    };
}

builtins! {
    /// Writes [`Term::printed`] and a line end.
    Print = "print",
    /// Writes [`Term::printed`] alone.
    Write = "write",
    Stdin = "stdin",
    Args = "args",
    ReadFile = "readFile",
    Show = "show",
    Panic = "panic",
    /// Fails because the local value with this name needs itself.
    Cycle = "cycle",
    FromJson = "fromJSON",
    ToJson = "toJSON",
    Compare = "list.compare",

    Length = "string.length",
    Chars = "string.chars",
    Split = "string.split",
    Lines = "string.lines",
    Words = "string.words",
    Concat = "string.concat",
    Slice = "string.slice",
    TrimStart = "string.trimStart",
    TrimEnd = "string.trimEnd",
    ToUpper = "string.toUpper",
    ToLower = "string.toLower",
    StartsWith = "string.startsWith",
    EndsWith = "string.endsWith",
    IndexOf = "string.indexOf",
    IsLetters = "string.isLetters",
    IsDigits = "string.isDigits",
    ToInt = "string.toInt",
    ToFloat = "string.toFloat",
    CodePoints = "string.codePoints",
    FromCodePoint = "string.fromCodePoint",

    FromInt = "float.fromInt",
    Floor = "float.floor",
    Ceil = "float.ceil",
    Round = "float.round",
    Truncate = "float.truncate",
    Fixed = "float.fixed",
    Sqrt = "float.sqrt",
    Pow = "float.pow",
    Exp = "float.exp",
    Log = "float.log",
    Sin = "float.sin",
    Cos = "float.cos",
    Tan = "float.tan",
    Atan2 = "float.atan2",
}

impl Builtin {
    pub(crate) fn named(name: &str) -> Option<Builtin> {
        let name = name.replace('_', ".");
        NAMES.iter().find(|(_, own)| *own == name).map(|(builtin, _)| *builtin)
    }

    pub(crate) fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    pub fn writes_output(self) -> bool {
        matches!(self, Builtin::Print | Builtin::Write)
    }

    /// Whether its result is a constant of one run, which the checker does not know.
    pub fn reads_input(self) -> bool {
        matches!(self, Builtin::Stdin | Builtin::Args | Builtin::ReadFile)
    }

    pub(crate) fn is_total(self) -> bool {
        use Builtin::*;
        let can_fail = matches!(
            self,
            Panic | Cycle | FromJson | ToJson | Compare | Floor | Ceil | Round | Truncate
        );
        !can_fail && !self.writes_output() && !self.reads_input()
    }

    pub(crate) fn apply(self, operands: &[Term]) -> Result<Term, Failure> {
        let stuck = || Failure::stuck(self.name());
        match (self, operands) {
            (Builtin::Print | Builtin::Write, [_]) => Ok(Term::lit(Lit::Unit)),
            (Builtin::Show, [value]) => Ok(Term::string(&Printer::for_values().print(value))),
            (Builtin::Panic, [text]) => {
                Err(Failure::new(ErrorKind::Panic, string::text(text).ok_or_else(stuck)?))
            }
            (Builtin::Cycle, [name]) => Err(Failure::new(
                ErrorKind::Cycle,
                format!("the value of `{}` needs itself", string::text(name).ok_or_else(stuck)?),
            )),
            (Builtin::FromJson, [text]) => {
                read_json(string::text(text).ok_or_else(stuck)?, &mut json::Terms)
            }
            (Builtin::ToJson, [value]) => Ok(Term::string(&json::write(value)?)),
            (Builtin::Compare, [a, b]) => Ok(Term::int(order::compare(a, b)? as i8)),
            (Builtin::Concat, [parts]) => string::concat(parts).ok_or_else(stuck)?,
            _ => {
                let lits: Option<Vec<&Lit>> = operands.iter().map(Term::as_lit).collect();
                let lits = lits.ok_or_else(stuck)?;
                let result = string::apply(self, &lits).map(Ok);
                result.or_else(|| float::apply(self, &lits)).ok_or_else(stuck)?
            }
        }
    }
}
