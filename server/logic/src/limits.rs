//! Every bound on the work that decides a type or a verdict.
//!
//! Limits count steps and never time, so the editor and the command line always agree. Reaching one
//! gives "unknown": a type stays uncomputed or becomes `?`, a cast stays, or a warning is left out.
//! The tests hold the theorems under small limits too, which catches one that gives a real answer.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

/// What asking the prover about a condition counts as, in `type_steps`.
pub(crate) const STEPS_FOR_A_DECISION: u32 = 100;

/// What a proof within a walk counts as, in `type_parts`.
pub(crate) const PARTS_FOR_A_PROOF: u32 = 2_000;

macro_rules! limits {
    ($($(#[$doc:meta])* $name:ident: $ty:ty = $usual:literal, small $least:literal..$most:literal;)*) => {
        #[non_exhaustive]
        pub struct Limits {
            $($(#[$doc])* pub $name: $ty,)*
        }

        impl Default for Limits {
            fn default() -> Limits {
                Limits { $($name: $usual,)* }
            }
        }

        impl Limits {
            /// About half of them are small, so that work gets far enough to reach each.
            pub fn small(seed: u64) -> Limits {
                Limits { $($name: draw(seed, stringify!($name), $least..$most, $usual) as $ty,)* }
            }
        }
    };
}

fn draw(seed: u64, name: &str, small: std::ops::Range<u64>, usual: u64) -> u64 {
    let random = FxBuildHasher.hash_one((FxBuildHasher.hash_one((name, seed)), name));
    if random.is_multiple_of(2) {
        usual
    } else {
        small.start + (random / 2) % (small.end - small.start)
    }
}

limits! {
    // Other items.

    /// Items of one module that are typed one inside the other, each to compute a type of the last.
    depth: u8 = 9, small 3..5;
    /// Proofs of one module that lean on each other.
    proof_depth: u8 = 3, small 0..3;

    // Types.

    /// Reductions to find the outermost form of a type.
    type_steps: u32 = 4_000, small 2..150;
    /// Reductions and evaluation steps for all the types of one expression, or of one obligation.
    all_type_steps: u64 = 400_000, small 1..300;
    /// Parts that the walks over the types of one expression, or of one obligation, visit.
    type_parts: u32 = 1_000_000, small 1..20;
    /// Named types that one walk unfolds one inside the other.
    unfoldings: usize = 64, small 0..3;
    /// The same for a walk that builds a new type.
    built_unfoldings: usize = 8, small 0..3;
    /// Times that a data type may stand inside itself with ever larger type arguments.
    growths: usize = 2, small 1..2;
    /// The same with other type arguments that are no larger.
    returns: usize = 4, small 0..3;
    /// Distinct nodes in the result type of a generic call.
    type_nodes: usize = 50_000, small 2..12;
    /// Nodes in a type that takes in the value of a `let` that it outlives.
    type_with_values: u32 = 500, small 0..20;
    /// Steps to find the missing cases of one `match`, and again for the unreachable ones.
    coverage_steps: usize = 2_000_000, small 10..200;
    /// Missing cases that are looked for.
    missing_cases: usize = 32, small 1..4;

    // Evaluation.

    /// Steps to evaluate one closed term.
    evaluation_steps: u64 = 200_000, small 1..100;
    /// Steps to try a goal by evaluation, before the prover is asked.
    quick_steps: u64 = 200, small 1..20;
    /// Bytes in an integer or a string.
    value_bytes: usize = 16_384, small 4..16;
    /// Parts of two types to compare, to see that an eager cast of a function passes.
    meet_parts: u32 = 200, small 1..8;

    // Taking a cast apart.

    /// Parts of one cast.
    cast_parts: u32 = 400, small 0..6;
    /// Named types that those parts nest.
    nested_names: usize = 16, small 0..3;
    /// Proofs for one cast that may fail at full effort, since each uses up its fuel.
    full_failures: u32 = 4, small 0..2;
    /// Proofs for one cast that may fail at all.
    failures: u32 = 40, small 0..4;
    /// The same when only a light effort is asked for.
    light_failures: u32 = 4, small 0..2;
    /// Goals that are kept for a party that is known to answer for some.
    goals: usize = 3, small 1..3;
    /// Times that a data type is unrolled at its actual indices when induction fails.
    unrollings: usize = 3, small 0..2;
    /// Induction hypotheses for one data type.
    hypotheses: usize = 8, small 0..2;
    /// Definitions that are searched for a use of an implicit argument.
    parametric_definitions: usize = 50, small 0..3;
    /// Values that are tried for the hypotheses of one of Sage's assumptions.
    assumption_tries: usize = 500, small 1..10;
    /// Variables that are compared with a value that such an assumption names.
    assumption_variables: usize = 16, small 0..3;
    /// Calls that are suspected of a weak signature.
    suspects: usize = 3, small 0..2;
    /// `let`s that are searched for those calls.
    suspect_definitions: usize = 16, small 0..2;

    // Proofs.

    /// Proofs that are under way at once: one may need a type that another has to decide.
    nested_proofs: u8 = 2, small 0..2;
    /// Stuck types that one proof tries to compute from the facts.
    decisions: usize = 6, small 0..2;
    /// The latest facts that are searched at all.
    facts: usize = 1_000, small 0..6;
    /// The latest facts that a proof always takes.
    latest_facts: usize = 40, small 0..4;
    /// Facts that it takes in all, and variables that it follows to find them.
    relevant_facts: usize = 200, small 0..6;
    /// `let`s and nested calls that a first glance at a goal looks into.
    glance: usize = 6, small 0..3;
    /// The same for the proof proper.
    horizon: usize = 200, small 0..4;
    /// Nodes in one term that is put into a formula, or that is checked again within a type.
    term_size: u32 = 4_000, small 1..30;
    /// Nodes in all such terms together.
    encoding_steps: usize = 100_000, small 1..100;
    /// Layers of result types, which mention calls that have result types, in one round.
    type_layers: usize = 3, small 0..2;
    /// Times over that a proof unfolds the calls that it has met.
    rounds: u32 = 32, small 0..3;
    /// The same for a light effort.
    light_rounds: u32 = 4, small 0..2;
    /// Expressions in a formula at which unfolding stops.
    formula_size: usize = 8_000, small 1..100;
    /// The prover's fuel for one goal. A light effort has a tenth.
    prover_fuel: u64 = 1_000_000, small 1..2_000;
    /// Definitions that one proof of termination looks at.
    total_definitions: usize = 200, small 0..3;
    /// Nodes in each of those.
    total_body_size: u32 = 20_000, small 1..40;
    /// Chains of calls that it composes.
    composed_calls: usize = 2_000, small 0..3;

    // Witnesses.

    /// Evaluation steps for one search.
    witness_steps: u64 = 1_000_000, small 1..500;
    /// The same for a first look, before a proof gets its full effort.
    quick_witness_steps: u64 = 20_000, small 1..100;
    /// Tries with the very smallest values.
    first_tries: usize = 100, small 0..4;
    /// Models of the prover that are followed after those.
    models: usize = 3, small 0..2;
    /// Tries for each model.
    model_tries: usize = 200, small 0..4;
    /// Tries with larger values, at last.
    witness_tries: usize = 4_000, small 0..20;
    /// Literals of the program that are tried.
    literals: usize = 12, small 0..3;
    /// Other values that are tried for a parameter, to see whether the failure depends on it.
    variations: usize = 6, small 1..3;
    /// Depth of the data that is built.
    chosen_depth: usize = 24, small 0..3;
    /// Depth to which a cast on a function is followed into arguments and results.
    probe_depth: usize = 12, small 0..3;

    // Recorded counterexamples.

    /// Nodes in the terms that one hash of a check takes in.
    hashed_nodes: usize = 2_000_000, small 1..100;
    /// Aliases and type arguments that it follows in the type of a variable.
    outline_depth: usize = 32, small 0..3;

    // Messages.

    /// Errors in one item for which similar names are looked up.
    suggestions: usize = 20, small 0..2;
}
