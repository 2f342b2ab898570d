//! What the checker knows about types and terms, apart from any syntax, file or query.
//!
//! | module | question |
//! |---|---|
//! | `types` | What is a type's form? Are two consistent, who can be blamed, and what is their meet? |
//! | `obligation` | What has to hold for a cast never to fail? |
//! | `prove` | Does a claim follow from what is known? |
//! | `eval` | What is a term's value, within a budget? |
//!
//! A [`Reasoner`] answers them for one item, in a [`Context`], and learns of other items through
//! [`Items`]. Only `seam-analysis` uses this crate.

#![forbid(unsafe_code)]
#![doc(hidden)]

mod context;
mod eval;
mod limits;
mod obligation;
mod parametricity;
mod prove;
mod reasoner;
mod types;

pub use seam_prover::{Memo, Solver};

pub use context::{Arguments, Context, Fact, Role, Variable, Variables};
pub use eval::{Caught, Choices, Env, Evaluator, Hint, Outcome, Stop, Value, Watch, join};
pub use limits::Limits;
pub use obligation::{Goal, Unproved};
pub use parametricity::{TypeUse, type_uses};
pub use prove::{Effort, Hints, identical};
pub use reasoner::{Header, Items, Reasoner};
pub use types::{
    Bound, Consistency, Evidence, Metavariable, Reduced, case_test, empty_to_unknown, fields_of,
    is_whnf, rebuild,
};
