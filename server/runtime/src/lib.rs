//! The machine and the stepper that run Seam programs.
//!
//! Both take a checked [`Program`]. The stepper is the semantics written down, and the machine is
//! the fast way to the same results.

#![deny(unsafe_code)]

mod backtrace;
mod classify;
mod effects;
mod error;
mod first_order;
mod limits;
#[allow(unsafe_code, reason = "tagged pointers, and registers without bounds checks")]
mod machine;
mod meet;
mod options;
mod recursive;
mod stepper;
mod stop;
mod well_formed;
mod world;

use seam_core::Program;

pub use backtrace::{Activity, Caller, Scope, TracedError};
pub use error::{Blame, PathStep, RunError};
pub use machine::Session;
pub use options::{Limits, Options, Semantics};
pub use stepper::{Step, Strategy, reduce, step, step_traced};
pub use world::{Sandbox, World};

/// Evaluates the program's items in order, and prints the value of each bare expression.
pub fn run(program: &Program, options: Options, world: &mut dyn World) -> Result<(), RunError> {
    Session::new(options).run(program, world)
}
