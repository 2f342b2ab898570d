//! Why an evaluator stops early. Both word their errors here, so that they word them alike.

use rustc_hash::FxHashMap;
use seam_core::{ErrorKind, Failure, Global, Name, Party, Printer, Site, Term};

use crate::limits::{LONGEST_TYPE, LONGEST_VALUE};
use crate::meet::Outline;
use crate::{Activity, Blame, Caller, PathStep, RunError, Scope, TracedError};

pub(crate) type Outcome<T> = Result<T, Stop>;

/// An error on its way out of the evaluator, which adds what it knows of the place.
pub(crate) struct Stop(Box<Unwinding>);

#[derive(Default)]
struct Unwinding {
    /// Nothing if the run ends because nobody reads its output.
    error: Option<RunError>,
    needs_call: bool,
    needs_locals: bool,
    /// The innermost site, for when none is in the user's code.
    fallback: Option<Site>,
    /// The innermost place in the user's code has been met, whether or not it had its variables.
    is_scope_settled: bool,
    scope: Option<Scope>,
    /// The last place in the user's code that the error has passed.
    outermost: Option<Activity>,
    callers: Vec<Caller>,
    /// Where each activity stands in `callers`.
    listed: FxHashMap<Activity, usize>,
}

/// A step into a value, before the steps along a list have been counted up to an index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hop {
    Step(PathStep),
    Tail,
}

/// What is wrong with a value, beyond not having the type.
#[derive(Clone)]
pub(crate) enum Flaw {
    Type,
    MissingField(Name),
    ExtraField(Name),
    /// The function has been cast to this type before, which has no meet with the new one.
    NoMeet(Outline),
}

/// A failed cast, in terms that both evaluators can supply.
pub(crate) struct FailedCast {
    pub(crate) site: Site,
    pub(crate) party: Party,
    pub(crate) hops: Vec<Hop>,
    pub(crate) value: Term,
    pub(crate) expected: Term,
    pub(crate) flaw: Flaw,
}

impl Hop {
    /// Into a field of data, or into a part of a pair if there is no constructor.
    pub(crate) fn into_part(ctor: Option<&seam_core::Ctor>, index: usize) -> Hop {
        Hop::Step(match (ctor, index) {
            (None, 0) => PathStep::First,
            (None, _) => PathStep::Second,
            (Some(ctor), 0) if ctor.is_list() => PathStep::Element(0),
            (Some(ctor), _) if ctor.is_list() => return Hop::Tail,
            (Some(ctor), _) => PathStep::Field(ctor.labels[index]),
        })
    }
}

fn path(hops: &[Hop]) -> Vec<PathStep> {
    // From the inside out, so that each step along a list adds one to the index that follows it.
    let mut path = Vec::new();
    for hop in hops.iter().rev() {
        match (hop, path.last_mut()) {
            (Hop::Step(step), _) => path.push(*step),
            (Hop::Tail, Some(PathStep::Element(index))) => *index += 1,
            (Hop::Tail, _) => path.push(PathStep::Field(Name::from("tail"))),
        }
    }
    path.reverse();
    // A guard is shared by all the functions of a list, so it cannot tell which one it is on.
    let calls = |step: &PathStep| matches!(step, PathStep::Argument | PathStep::Result);
    let last_call = path.iter().rposition(calls).unwrap_or(0);
    for step in &mut path[..last_call] {
        if let PathStep::Element(_) = step {
            *step = PathStep::SomeElement;
        }
    }
    path
}

fn brief(value: &Term) -> String {
    Printer::for_values().limit(LONGEST_VALUE).print(value)
}

impl Stop {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Stop {
        Stop::with(Some(RunError { kind, message: message.into(), site: None, blame: None }))
    }

    #[cold]
    fn with(error: Option<RunError>) -> Stop {
        Stop(Box::new(Unwinding { error, needs_locals: true, ..Unwinding::default() }))
    }

    pub(crate) fn output_closed() -> Stop {
        Stop::with(None)
    }

    #[cold]
    pub(crate) fn stuck() -> Stop {
        let message = "no rule applies, though the program was checked; this is a fault in Seam";
        Stop::new(ErrorKind::Stuck, message)
    }

    /// Ends a check that only `--audit` runs, which is then put off. No user sees it.
    pub(crate) fn effect_denied() -> Stop {
        Stop::new(ErrorKind::Io, "a proved check needs an effect that the run has not had yet")
    }

    pub(crate) fn is_limit(&self) -> bool {
        self.0.error.as_ref().is_some_and(|error| error.kind == ErrorKind::Limit)
    }

    pub(crate) fn cycle(name: Name) -> Stop {
        Stop::new(ErrorKind::Cycle, format!("the value of `{name}` needs itself"))
    }

    pub(crate) fn no_match(value: &Term) -> Stop {
        Stop::new(ErrorKind::Match, format!("no case fits {}", brief(value)))
    }

    pub(crate) fn no_field(value: &Term, label: Name) -> Stop {
        Stop::new(ErrorKind::Field, format!("{} has no field `{label}`", brief(value)))
    }

    pub(crate) fn incomparable() -> Stop {
        Failure::incomparable().into()
    }

    #[cold]
    pub(crate) fn out_of_memory(limit: usize) -> Stop {
        let message =
            format!("the run needs more than {} MB; perhaps a recursion never ends", limit >> 20);
        Stop::new(ErrorKind::Limit, message)
    }

    /// `is_users` tells whether the cast stands in the user's code.
    pub(crate) fn blame(failed: FailedCast, is_users: bool) -> Stop {
        let FailedCast { site, party, hops, value, expected, flaw } = failed;
        let rival =
            if let Flaw::NoMeet(rival) = &flaw { Some(rival.excerpt().to_string()) } else { None };
        let blame = Blame {
            party,
            site,
            value: brief(&value),
            expected: Printer::new().limit(LONGEST_TYPE).print(&expected),
            path: if rival.is_some() { Vec::new() } else { path(&hops) },
            rival,
            call: None,
            subject: None,
            locals: Vec::new(),
        };
        let found = format!("expected {}, found {}", blame.expected, blame.value);
        let fault = match flaw {
            Flaw::Type => found,
            Flaw::MissingField(label) => format!("{found}, which lacks the field `{label}`"),
            Flaw::ExtraField(label) => format!("{found}, which has the extra field `{label}`"),
            Flaw::NoMeet(earlier) => format!(
                "no function has both the types {} and {}",
                earlier.excerpt(),
                blame.expected
            ),
        };
        let message = blame.place().map_or(fault.clone(), |place| format!("{place}: {fault}"));
        let blame = Some(Box::new(blame));
        let mut stop =
            Stop::with(Some(RunError { kind: ErrorKind::Blame, message, site: None, blame }));
        stop.place(is_users.then_some(site), Some(site));
        stop
    }

    /// Marks a blame as being about the argument of the call that is being made.
    pub(crate) fn in_argument(mut self) -> Stop {
        self.0.needs_call = true;
        self
    }

    /// The blame, only the first time that it is asked for.
    pub(crate) fn blame_without_locals(&mut self) -> Option<&mut Blame> {
        if !std::mem::take(&mut self.0.needs_locals) {
            return None;
        }
        self.0.error.as_mut()?.blame.as_deref_mut()
    }

    pub(crate) fn failed_cast(&self) -> Option<&Blame> {
        self.0.error.as_ref()?.blame.as_deref()
    }

    pub(crate) fn blames(&self, site: Site) -> bool {
        self.failed_cast().is_some_and(|blame| blame.site == site)
    }

    /// Offers the innermost site that is running in the user's code, and the innermost of all.
    pub(crate) fn place(&mut self, users: Option<Site>, innermost: Option<Site>) {
        let Unwinding { error: Some(error), needs_call, fallback, .. } = &mut *self.0 else {
            return;
        };
        error.site = error.site.or(users);
        *fallback = fallback.or(innermost);
        if *needs_call && let Some(blame) = &mut error.blame {
            blame.call = users;
            *needs_call = users.is_none();
        }
    }

    /// Only the first offer counts, since the variables of a place further out would mislead.
    pub(crate) fn offer_scope(&mut self, scope: impl FnOnce() -> Option<Scope>) {
        if !std::mem::replace(&mut self.0.is_scope_settled, true) {
            self.0.scope = scope();
        }
    }

    /// Adds the next place in the user's code, going outwards. It must have been [offered](Self::place).
    pub(crate) fn add_caller(&mut self, activity: Activity, mut times: usize) {
        let Some(error) = &self.0.error else { return };
        let shown = [error.site, self.failed_cast().and_then(|blame| blame.call)];
        let is_innermost = self.0.outermost.replace(activity).is_none();
        if is_innermost && activity.site().is_some_and(|site| shown.contains(&Some(site))) {
            times -= 1;
        }
        if times == 0 {
            return;
        }
        let Unwinding { callers, listed, .. } = &mut *self.0;
        let index = *listed.entry(activity).or_insert_with(|| {
            callers.push(Caller { activity, times: 0 });
            callers.len() - 1
        });
        callers[index].times += times;
    }

    /// Adds a definition whose value was being computed, unless a place in it tells so already.
    pub(crate) fn add_definition(&mut self, global: Global) {
        if self.0.outermost.is_none_or(|activity| activity.item() != global.id) {
            self.add_caller(Activity::Definition(global), 1);
        }
    }

    pub(crate) fn into_traced(self) -> Result<(), Box<TracedError>> {
        let Unwinding { error: Some(error), fallback, callers, scope, .. } = *self.0 else {
            return Ok(());
        };
        let error = RunError { site: error.site.or(fallback), ..error };
        Err(Box::new(TracedError { error, callers, scope }))
    }

    pub(crate) fn into_result(self) -> Result<(), RunError> {
        self.into_traced().map_err(|traced| traced.error)
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Stop {
        Stop::new(failure.kind, failure.message)
    }
}
