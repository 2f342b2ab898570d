//! How much work the checker spends on one question. Budgets count steps and never time, so the
//! editor and the command line always agree.

/// Reductions to find the outermost form of a type.
pub(crate) const TYPE_STEPS: u32 = 4_000;

/// Reductions and evaluation steps for all the types of one expression, or of one obligation.
pub(crate) const ALL_TYPE_STEPS: u64 = 400_000;

/// What asking the prover about a condition in a type takes from [`TYPE_STEPS`].
pub(crate) const STEPS_FOR_A_DECISION: u32 = 100;

/// Pairs of parts to visit when two types are compared.
pub(crate) const COMPARISONS: u32 = 1_000_000;

/// Nested unfoldings of named types in one comparison.
pub(crate) const UNFOLDINGS: usize = 64;

/// Steps to evaluate one closed term.
pub(crate) const EVALUATION_STEPS: u64 = 200_000;

/// Steps to try a goal by evaluation, before the prover is asked.
pub(crate) const QUICK_STEPS: u64 = 200;

/// The largest term that is put into a formula, and the nodes of all such terms together.
pub(crate) const TERM_SIZE: u32 = 4_000;
pub(crate) const ENCODING_STEPS: usize = 100_000;

/// The largest integer or string that evaluation builds, in bytes.
pub(crate) const VALUE_BYTES: usize = 16_384;

/// The latest facts of a context that a proof may use, besides those about its own variables.
pub(crate) const FACTS: usize = 1_000;

/// How many times over a proof unfolds the calls that it has met.
pub(crate) const ROUNDS: u32 = 32;

/// The number of expressions in a formula at which unfolding stops.
pub(crate) const FORMULA_SIZE: usize = 8_000;

/// The prover's fuel for one obligation.
pub(crate) const PROVER_FUEL: u64 = 1_000_000;

/// Sets of values to try as a witness, and the evaluation steps for all of them.
pub(crate) const WITNESS_TRIES: usize = 4_000;
pub(crate) const WITNESS_STEPS: u64 = 1_000_000;

/// The steps for a first look, before a proof gets its full effort.
pub(crate) const QUICK_WITNESS_STEPS: u64 = 20_000;

/// Steps to find the missing cases of one `match`.
pub(crate) const COVERAGE_STEPS: usize = 2_000_000;

/// The errors in one item for which similar names are looked up.
pub(crate) const SUGGESTIONS: usize = 20;
