//! The callers and variables at an error of the stepper.
//!
//! Substitution leaves neither frames nor variables. So the machine runs the program again, unseen,
//! and what it finds counts if it comes to the same error.

use seam_core::{ErrorKind, Program};

use super::{Step, Strategy};
use crate::effects::Inputs;
use crate::limits::UNSHOWN_STEPS;
use crate::{Limits, Options, RunError, Semantics, Session, TracedError, World};

/// As [`step`](super::step), with the callers and the variables at an error. There are none at a
/// limit of the stepper or under call by name, which the machine cannot repeat.
pub fn step_traced(
    program: &Program,
    strategy: Strategy,
    max_steps: usize,
    world: &mut dyn World,
    on_step: &mut dyn FnMut(Step),
) -> Result<(), Box<TracedError>> {
    let mut inputs = Inputs::default();
    let outcome = super::run(program, strategy, max_steps, world, &mut inputs, Some(on_step));
    let Err(error) = outcome else { return Ok(()) };
    let semantics = match strategy {
        _ if error.kind == ErrorKind::Limit => return Err(Box::new(error.into())),
        Strategy::ByName => return Err(Box::new(error.into())),
        Strategy::Lazy => Semantics::Lazy,
        Strategy::Eager => Semantics::Eager,
    };
    // Each call is at least one step, so this only stops a machine that has gone another way.
    let calls = max_steps.saturating_add(UNSHOWN_STEPS).saturating_mul(2) as u64;
    let limits = Limits { calls, ..Limits::default() };
    let options = Options { semantics, audit: false, limits };
    match Session::replay(program, options, inputs, world) {
        Err(traced) if is_same(&traced.error, &error) => Err(Box::new(adopt(*traced, error))),
        _ => Err(Box::new(error.into())),
    }
}

fn is_same(a: &RunError, b: &RunError) -> bool {
    let blamed = |error: &RunError| error.blame.as_ref().map(|blame| (blame.site, blame.party));
    a.kind == b.kind && blamed(a) == blamed(b)
}

/// The error stays the stepper's, since it has to fit the last step: of several wrong parts of a
/// value, the machine may name another. The places are the machine's, from which its callers go on.
fn adopt(traced: TracedError, mut error: RunError) -> TracedError {
    if let Some((own, machines)) = error.blame.as_mut().zip(traced.error.blame.as_ref()) {
        own.call = machines.call;
    }
    error.site = traced.error.site;
    TracedError { error, ..traced }
}
