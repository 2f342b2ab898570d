//! Tries a property on many programs, and reports the smallest ones that break it.

use std::fmt::{self, Display};
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

use super::generate::{self, Style};
use super::shrink::shrink;

/// The search ends once this many programs have failed.
const MOST_FAULTS: usize = 4;

/// Whether the program really put the property to the test.
pub(crate) type Trial = Result<bool, Fault>;

pub(crate) struct Fault {
    /// A smaller program counts only if it fails in the same way.
    pub(crate) kind: String,
    detail: String,
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.kind, self.detail)
    }
}

pub(crate) fn fault<T>(kind: impl Display, detail: impl Display) -> Result<T, Fault> {
    Err(Fault { kind: kind.to_string(), detail: detail.to_string() })
}

/// The choices that a property makes besides the program.
pub(crate) struct Choices {
    pub(crate) rng: Rng,
    is_shrinking: bool,
}

impl Choices {
    /// A few of `all`. While shrinking it is all of them, so that the fault is not lost by chance.
    pub(crate) fn some<T>(&mut self, count: usize, mut all: Vec<T>) -> Vec<T> {
        self.rng.shuffle(&mut all);
        all.truncate(if self.is_shrinking { usize::MAX } else { count });
        all
    }
}

pub(crate) struct Property {
    pub(crate) style: Style,
    pub(crate) programs: u64,
    /// The least share of programs that have to put the property to the test.
    pub(crate) share: f64,
}

pub(crate) fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} should be a number, not `{text}`")))
}

impl Property {
    pub(crate) fn holds(&self, trial: impl Fn(&str, &mut Choices) -> Trial) {
        let first = setting("SEAM_SEED").unwrap_or(0);
        let programs = setting("SEAM_PROGRAMS").unwrap_or(self.programs);
        let (mut exercised, mut reports) = (0, Vec::new());
        for seed in first..first + programs {
            match try_on(&generate::program(seed, self.style), seed, &trial) {
                Ok(is_exercised) => exercised += u64::from(is_exercised),
                Err(report) => reports.push(report),
            }
            if reports.len() == MOST_FAULTS {
                break;
            }
        }
        assert!(reports.is_empty(), "\n{}", reports.join("\n"));
        let summary = format!("{exercised} of {programs} programs put the property to the test");
        assert!(
            programs < self.programs || exercised as f64 >= self.share * programs as f64,
            "only {summary}"
        );
        println!("{summary}");
    }
}

/// A panic comes back as a fault.
pub(crate) fn caught<T>(trial: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(trial)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        fault("a panic", message.or(panic.downcast_ref().copied()).unwrap_or_default())
    })
}

/// A failure comes back as a report on the shrunk program.
pub(crate) fn try_on(
    text: &str,
    seed: u64,
    trial: &impl Fn(&str, &mut Choices) -> Trial,
) -> Result<bool, String> {
    let attempt = |text: &str, is_shrinking| {
        let mut choices = Choices { rng: Rng::with_seed(seed), is_shrinking };
        caught(|| trial(text, &mut choices))
    };
    attempt(text, false).map_err(|mut found| {
        let smallest = shrink(text, |smaller| match attempt(smaller, true) {
            Err(fault) if fault.kind == found.kind => {
                found = fault;
                true
            }
            _ => false,
        });
        format!("--- seed {seed}: {}\n{}\n--- {}\n", found.kind, smallest.trim(), found.detail)
    })
}
