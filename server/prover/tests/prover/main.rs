//! Tests of the prover through its public interface.

mod generate;
mod limits;
mod script;
mod verdicts;
mod z3;

/// Plenty for an everyday obligation.
const FUEL: u64 = 1_000_000;
