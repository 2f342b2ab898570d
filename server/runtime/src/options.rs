//! How a program is run.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub semantics: Semantics,
    /// Also runs the checks that were proved.
    pub audit: bool,
    pub limits: Limits,
}

/// When a cast on a function fails.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Semantics {
    /// When a call passes or returns a wrong value.
    #[default]
    Lazy,
    /// Also as soon as the types that the function has been cast to have no meet.
    Eager,
}

/// Going beyond one of these ends the run with the error `limit`.
#[derive(Clone, Debug)]
pub struct Limits {
    /// The bytes that pending calls and values may take together.
    pub memory: usize,
    /// The number of function calls.
    pub calls: u64,
    /// Set it from another thread or a signal handler to end the run.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { memory: 1 << 30, calls: u64::MAX, interrupt: None }
    }
}
