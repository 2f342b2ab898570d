//! A file with its casts written out, as annotations or with `box` and `unbox`.
//!
//! The source is edited and checked again until no cast is implicit. It takes a few rounds, since
//! writing a cast down can bring on another, in the written type or in what surrounds it.

mod around;
mod boxes;
pub(crate) mod edits;
mod hoisting;
mod names;
mod patterns;
mod pinning;
mod printing;
pub(crate) mod rounds;
mod single;
mod sites;
mod spelling;

use std::fmt;
use std::sync::Arc;

use seam_syntax::TextRange;

pub use self::around::Around;
pub use self::single::SpelledCast;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CastForm {
    /// `e : T`
    Annotations,
    /// `box` and `unbox` at ground types, and functions and pairs that cast part by part. Such a
    /// function is a plain one, so the program runs as the original does under lazy casts.
    Boxes,
}

pub struct Explicit {
    pub text: Arc<str>,
    /// The casts in `text` that could not be written.
    pub implicit: Vec<(TextRange, Obstacle)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Nameless,
    Prints,
    Circular,
    TooLarge,
    Unstable,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Obstacle::Nameless => "its type mentions something that has no name here",
            Obstacle::Prints => "its type repeats an expression that may print",
            Obstacle::Circular => {
                "its type mentions a definition whose own type mentions that definition"
            }
            Obstacle::TooLarge => "its type is too large",
            Obstacle::Unstable => "writing it would change how the definition checks",
        })
    }
}
