//! Every bound on this crate's work.

/// The bytes of a joined string; more is the error `limit`. A list can hold one long string a
/// million times at little cost, but their sum cannot be built.
pub(crate) const LONGEST_STRING: usize = 1 << 29;

/// The nesting of JSON that is read; more is the error `json`.
pub(crate) const DEEPEST_JSON: usize = 10_000;

/// The bytes of a term in a message, after which comes `…`.
pub(crate) const LONGEST_MESSAGE: usize = 2000;

/// Beyond this size the printer does not search a scope: a namesake is simply avoided.
pub(crate) const SEARCHED_SCOPE: u32 = 1000;

/// Terms of this size may be exponentially larger as trees than in memory, so walks remember them.
pub(crate) const WORTH_REMEMBERING: u32 = 256;
