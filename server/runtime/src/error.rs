//! How a run fails.

use std::fmt;

use seam_core::{ErrorKind, Name, Party, Site, Term, Var};

#[derive(Clone, Debug)]
pub struct RunError {
    pub kind: ErrorKind,
    /// What went wrong, on one line: `.items[3].price: expected Float, found "n/a"`.
    pub message: String,
    /// Where to point. It is in the library only if none of the user's code was running.
    pub site: Option<Site>,
    /// Present for the kind `blame`.
    pub blame: Option<Box<Blame>>,
}

/// A cast that failed.
#[derive(Clone, Debug)]
pub struct Blame {
    pub party: Party,
    /// The cast's own site, even if that is in the library.
    pub site: Site,
    /// The part of the value that is at fault, as printed and cut short.
    pub value: String,
    /// The type that this part does not have.
    pub expected: String,
    /// The way from the value that was cast to that part.
    pub path: Vec<PathStep>,
    /// Under the eager semantics, an earlier type of the function that has no meet with `expected`.
    pub rival: Option<String>,
    /// If the part was passed to a function that went through the cast, that call.
    pub call: Option<Site>,
    /// The whole value that was cast, unless it is very large or the fault showed in a later call.
    pub subject: Option<Term>,
    /// The variables in scope at the cast, outermost first, less those whose values are very large
    /// or gone. A function or a type among them is a term that only serves to be printed.
    pub locals: Vec<(Var, Term)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PathStep {
    Argument,
    Result,
    First,
    Second,
    Field(Name),
    /// Of a list, from 0.
    Element(usize),
    /// Of a list, where it is not known which.
    SomeElement,
}

impl Blame {
    /// The path in words, such as "the argument of the result" or ".items[3].price".
    /// Nothing if the value as a whole is at fault.
    pub fn place(&self) -> Option<String> {
        let is_accessor =
            |step: &PathStep| matches!(step, PathStep::Field(_) | PathStep::Element(_));
        let phrase = |steps: &[PathStep]| match steps[0] {
            PathStep::Argument => "the argument".to_owned(),
            PathStep::Result => "the result".to_owned(),
            PathStep::SomeElement => "an element".to_owned(),
            PathStep::First => "the first part".to_owned(),
            PathStep::Second => "the second part".to_owned(),
            PathStep::Field(_) | PathStep::Element(_) => accessors(steps),
        };
        let groups = self.path.chunk_by(|a, b| is_accessor(a) && is_accessor(b));
        let mut phrases: Vec<_> = groups.map(phrase).collect();
        phrases.reverse();
        if phrases.is_empty() { None } else { Some(abridge(phrases, 8).join(" of ")) }
    }

    /// A plain sentence that says which party is at fault.
    pub fn fault(&self) -> &'static str {
        let in_call = self.path.contains(&PathStep::Argument);
        match self.party {
            Party::Expression if self.rival.is_some() => {
                "The expression is at fault: a function is cast to a type that it cannot have."
            }
            Party::Context if self.rival.is_some() => {
                "The context is at fault: it uses a function at a type that it cannot have."
            }
            Party::Expression if in_call => {
                "The expression is at fault: it gave a wrong argument to a function that it was given."
            }
            Party::Expression if self.path.contains(&PathStep::Result) => {
                "The expression is at fault: it returned a wrong result."
            }
            Party::Expression => "The expression is at fault: its value is wrong.",
            Party::Context if self.path.last() == Some(&PathStep::Result) => {
                "The context is at fault: it passed a function that returned a wrong result."
            }
            Party::Context => "The context is at fault: it gave this function a wrong argument.",
        }
    }
}

fn accessors(steps: &[PathStep]) -> String {
    let accessor = |step: &PathStep| match step {
        PathStep::Field(label) if label.chars().all(|c| c.is_alphanumeric() || c == '_') => {
            format!(".{label}")
        }
        PathStep::Field(label) => format!(".{:?}", label.as_str()),
        PathStep::Element(index) => format!("[{index}]"),
        _ => unreachable!("accessors are grouped only with each other"),
    };
    abridge(steps.iter().map(accessor).collect(), 12).concat()
}

/// Keeps both ends of a long path.
fn abridge(mut parts: Vec<String>, at_each_end: usize) -> Vec<String> {
    if parts.len() > 2 * at_each_end + 1 {
        parts.splice(at_each_end..parts.len() - at_each_end, ["…".to_owned()]);
    }
    parts
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.kind.name(), self.message)
    }
}

impl std::error::Error for RunError {}
