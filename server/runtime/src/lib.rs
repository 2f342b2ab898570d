//! The machine and the stepper that run Seam programs.
//!
//! Both take a checked [`Program`]. The stepper is the semantics written down, and the machine is
//! the fast way to the same results.

mod classify;
mod effects;
mod error;
mod machine;
mod meet;
mod options;
mod stop;
mod world;

use std::ops::Range;

use seam_core::{ErrorKind, Global, Program};

pub use error::{Blame, PathStep, RunError};
pub use machine::Session;
pub use options::{Limits, Options, Semantics};
pub use world::{Sandbox, World};

/// Evaluates the program's items in order, and prints the value of each bare expression.
pub fn run(program: &Program, options: Options, world: &mut dyn World) -> Result<(), RunError> {
    Session::new(options).run(program, world)
}

/// The order in which the stepper reduces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    Lazy,
    Eager,
    ByName,
}

/// One use of one rule.
#[derive(Clone, Debug)]
pub struct Step {
    /// The item that is being evaluated.
    pub item: Global,
    pub rule: &'static str,
    /// The item's term before the step.
    pub term: String,
    /// The bytes of `term` that reduce, unless they were cut off.
    pub redex: Option<Range<usize>>,
    /// What the rule does, as a sentence.
    pub explanation: &'static str,
    /// The item's value, if this is its last step.
    pub value: Option<String>,
}

/// Runs the program one rule at a time. `on_step` hears of each step before its output is
/// written. More than `max_steps` steps end in the error `limit`.
pub fn step(
    _program: &Program,
    _strategy: Strategy,
    _max_steps: usize,
    _world: &mut dyn World,
    _on_step: &mut dyn FnMut(Step),
) -> Result<(), RunError> {
    Err(unwritten())
}

fn unwritten() -> RunError {
    let message = "the evaluator is not written yet".to_owned();
    RunError { kind: ErrorKind::Stuck, message, site: None, blame: None }
}
