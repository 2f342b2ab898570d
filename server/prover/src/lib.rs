//! A deterministic solver for integers, functions and constructors.
//!
//! Build formulas in a [`Problem`], then call [`Problem::solve`]. The search is CDCL(T): a SAT
//! solver picks literals, and each literal has effects on two theories, an e-graph for functions
//! and constructors and a simplex for integers. When they accept a choice, a candidate model is
//! built and evaluated. If it fails, lemmas rule it out and the search goes on.

#![forbid(unsafe_code)]

mod arith;
mod builders;
mod candidate;
mod egraph;
mod encode;
mod fuel;
mod model;
mod problem;
mod products;
mod reason;
mod search;
mod solver;
mod theory;

pub use model::{Model, Value};
pub use problem::{Constructor, Expr, Function, Problem, Sort};
pub use search::Outcome;
pub use solver::{Memo, Solver};

/// Runs one level of a recursion whose depth the input decides, growing the stack if need be.
fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, step)
}
