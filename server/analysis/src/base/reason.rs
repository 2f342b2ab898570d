//! Why an expression has to have a type.

use std::fmt;

use seam_core::Name;

/// It prints as a sentence that explains a cast, less the full stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    Annotation,
    Result(Option<Name>),
    /// The omitted result type of this recursive function is `?`.
    Recursion(Name),
    Argument(Option<Name>),
    /// It is passed to a function of unknown type.
    UnknownArgument,
    Called,
    Operand(&'static str),
    Divisor,
    Condition,
    Predicate,
    Type,
    Branches,
    Compared,
    Element,
    Field(Name),
    /// A field of a record or of an undeclared constructor.
    UnknownField,
    FieldAccess,
    Matched,
    /// Its type mentions a variable whose scope ends.
    Escape,
    /// Its type is beyond the size that the checker follows.
    TooLarge,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = match self {
            Reason::Result(Some(name)) => return write!(f, "it is the result of `{name}`"),
            Reason::Argument(Some(name)) => return write!(f, "it is passed to `{name}`"),
            Reason::Operand(operator) => return write!(f, "it is an operand of `{operator}`"),
            Reason::Field(label) => return write!(f, "it is the field `{label}`"),
            Reason::Recursion(name) => {
                return write!(f, "`{name}` is recursive, so its omitted result type is `?`");
            }
            Reason::Annotation => "an annotation asks for this type",
            Reason::Result(None) => "it is the result of a function",
            Reason::Argument(None) => "it is passed to a function",
            Reason::UnknownArgument => "it is passed to a function of unknown type",
            Reason::Called => "it is called, so it must be a function",
            Reason::Divisor => "it is a divisor",
            Reason::Condition => "it is a condition",
            Reason::Predicate => "it is the condition of a refinement",
            Reason::Type => "it stands where a type is expected",
            Reason::Branches => "all branches must have one type",
            Reason::Compared => "both sides of a comparison must have one type",
            Reason::Element => "all elements of a list must have one type",
            Reason::UnknownField => "the fields of undeclared data have type `?`",
            Reason::FieldAccess => "a field is taken from it, so it must be data",
            Reason::Matched => "it is matched against patterns of this form",
            Reason::Escape => "its type mentions a variable whose scope ends here",
            Reason::TooLarge => "its type is too large to follow",
        };
        f.write_str(text)
    }
}
