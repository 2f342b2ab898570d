//! The operations that the library cannot write in Seam.

use crate::{ErrorKind, Failure, Lit, Printer, Term};

/// The library calls each by its name after an underscore, as the whole body of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// Writes [`Term::printed`] and a line end.
    Print,
    /// Writes [`Term::printed`] alone.
    Write,
    Stdin,
    Args,
    ReadFile,
    Show,
    Panic,
}

impl Builtin {
    const NAMES: [(Builtin, &str); 7] = [
        (Builtin::Print, "print"),
        (Builtin::Write, "write"),
        (Builtin::Stdin, "stdin"),
        (Builtin::Args, "args"),
        (Builtin::ReadFile, "readFile"),
        (Builtin::Show, "show"),
        (Builtin::Panic, "panic"),
    ];

    pub(crate) fn named(name: &str) -> Option<Builtin> {
        Self::NAMES.iter().find(|(_, own)| *own == name).map(|(builtin, _)| *builtin)
    }

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }

    pub fn writes_output(self) -> bool {
        matches!(self, Builtin::Print | Builtin::Write)
    }

    /// Whether its result is a constant of one run, which the checker does not know.
    pub fn reads_input(self) -> bool {
        matches!(self, Builtin::Stdin | Builtin::Args | Builtin::ReadFile)
    }

    pub(crate) fn is_total(self) -> bool {
        matches!(self, Builtin::Show)
    }

    pub(crate) fn apply(self, operands: &[Term]) -> Result<Term, Failure> {
        match (self, operands) {
            (Builtin::Print | Builtin::Write, [_]) => Ok(Term::lit(Lit::Unit)),
            (Builtin::Show, [value]) => Ok(Term::string(&Printer::for_values().print(value))),
            (Builtin::Panic, [text]) => Err(Failure::new(ErrorKind::Panic, text.printed())),
            _ => Err(Failure::stuck(self.name())),
        }
    }
}
