//! Every bound on the run time's work, by what reaching it does. [`Limits`](crate::Limits) has
//! those that a caller can set.

// These end the run with the error `limit`.

/// With at most this many bytes in use, no object has more references than its count can hold.
pub(crate) const MOST_BYTES: u64 = 16 << 30;

/// The stepper's steps that are not shown, such as those that compute a type, beyond `max_steps`.
pub(crate) const UNSHOWN_STEPS: usize = 1_000_000;

/// The steps that the stepper spends on a type that it only shows. It then does without the type.
pub(crate) const TENTATIVE_STEPS: usize = 2_000;

/// How many of the stepper's evaluations may wait for another.
pub(crate) const DEEPEST_TERM: usize = 200_000;

/// The bytes of a number or a joined string in the stepper.
pub(crate) const LARGEST_LITERAL: usize = 1 << 22;

/// The parts of a value that the stepper looks through. Sharing builds a larger one in a few steps.
pub(crate) const LARGEST_VALUE: u32 = 10_000_000;

// This leaves a part of a type unknown.

/// How many calls of type functions an eager cast evaluates for one type, not counting those that
/// repeat. Whether types without end have a meet cannot be decided, so the rest is `?` to this
/// cast. The casts of later calls check it.
pub(crate) const MOST_UNFOLDINGS: usize = 4096;

// These shape a report.

/// Of several clashes between two types, those this far below the shallowest decide whom to blame.
pub(crate) const CLASHES_WEIGHED: usize = 24;

/// The bytes of a step's term.
pub(crate) const LONGEST_TERM: usize = 10_000;

/// The bytes of a value in a message.
pub(crate) const LONGEST_VALUE: usize = 120;

/// The bytes of a type in a message.
pub(crate) const LONGEST_TYPE: usize = 300;

/// The bytes of a string that are gathered for a message. No message shows as many.
pub(crate) const LONGEST_STRING: usize = 400;

/// The nodes of a value or a type that are gathered for a message.
pub(crate) const EXCERPT: usize = 200;

/// The steps into a value that one of the stepper's labels records.
pub(crate) const LONGEST_PATH: usize = 256;

/// The variables in scope that a report gives, innermost first.
pub(crate) const MOST_LOCALS: usize = 64;

/// A value with more parts than this is left out of a report.
pub(crate) const LARGEST_REPORTED: usize = 10_000;

// These bound a cache or a short cut. Beyond them the same answer takes longer.

/// The machine looks at its limits once in this many calls.
pub(crate) const CALLS_BETWEEN_POLLS: u64 = 1024;

/// The bytes by which memory grows, at least, between two searches for unused recursive values.
pub(crate) const LEAST_GARBAGE: usize = 64 << 10;

/// An unknown function is offered at most this many arguments at once.
pub(crate) const MOST_AT_ONCE: usize = 8;

/// How many names the compiler follows to a base type. Names can be defined in a circle.
pub(crate) const ALIASES_FOLLOWED: usize = 16;

/// How many casts the compiler looks under for a tail call, before it assumes one.
pub(crate) const CASTS_FOLLOWED: usize = 8;

/// The nodes of a predicate that is searched for the bounds of a range.
pub(crate) const LARGEST_RANGE: u32 = 64;

/// A check whose types mention variables keeps its cast for this many of their values.
pub(crate) const MOST_INSTANCES: usize = 16;

/// How deep within types such a check looks to recognise them.
pub(crate) const COPY_DEPTH: u32 = 6;

/// A type that unfolds without repeating itself has no end of parts. The casts of deeper ones are
/// not kept, and a report's path to them ends here.
pub(crate) const DEEPEST_KEPT: usize = 32;

/// Beyond this many lasting parts of casts, new ones are made for each use.
pub(crate) const MOST_LASTING_PARTS: usize = 1 << 18;

/// The tables of coercions start again when they refer to this many casts.
pub(crate) const MOST_REMEMBERED: usize = 1 << 18;

/// Input can have any number of shapes. A cast keeps the routes of this many.
pub(crate) const MOST_ROUTES: usize = 256;

/// How deep a cast recurses on the native stack before it takes a stack of its own.
pub(crate) const NATIVE_CAST_DEPTH: u32 = 32;

/// The table of type identities starts again at this size.
pub(crate) const MOST_IDENTITIES: usize = 1 << 19;

/// A type with variables is hash-consed part by part only below this size.
pub(crate) const LARGEST_HASH_CONSED: u32 = 64;

/// Pairs may share their parts, so those this deep in a cast are stamped as data is.
pub(crate) const STAMPED_PAIRS: usize = 4;

/// A pair type or data type of this size is not built part by part, which would undo its sharing.
/// Its parts are evaluated when a cast needs them.
pub(crate) const LARGEST_BUILT_TYPE: u32 = 10_000;

/// How many of the types within a type are searched for a function type, before one is assumed.
pub(crate) const FIRST_ORDER_BUDGET: u32 = 4096;

/// How many of those steps may go into data that the type mentions.
pub(crate) const FIRST_ORDER_DATA: u32 = 32;

/// A type of this size may share its parts, so a walk remembers what it has seen.
pub(crate) const SHARED_TYPE: u32 = 16;

/// The nodes of a type that the stepper hashes, to find it again.
pub(crate) const HASHED_NODES: usize = 64;

/// The stepper remembers that a term of this size is a value.
pub(crate) const LARGE_VALUE: u32 = 64;
