//! What was under way when a run failed.

use seam_core::{Global, Site, Term, Var};

use crate::RunError;

/// An error, with the part of the user's code that was waiting for the step that failed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TracedError {
    pub error: RunError,
    /// Innermost first, without the error's own place and the blamed call. A place that waits
    /// several times, as in a recursion, is listed once. A tail call leaves no caller, unless it is
    /// an item's own or goes into the library.
    pub callers: Vec<Caller>,
    /// Absent if a tail call has replaced the variables.
    pub scope: Option<Scope>,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Caller {
    pub activity: Activity,
    pub times: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Activity {
    Call(Site),
    Cast(Site),
    /// A primitive, a field access or a `match`.
    Operation(Site),
    /// Computing the value of a top-level name. A name that is needed early has no site.
    Definition(Global),
}

/// The variables at the innermost place in the user's code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scope {
    pub activity: Activity,
    /// Outermost first, hidden ones and the checker's own included. A value is only good for
    /// printing, since it may be cut short.
    pub locals: Vec<(Var, Term)>,
}

impl Activity {
    pub fn site(self) -> Option<Site> {
        match self {
            Activity::Call(site) | Activity::Cast(site) | Activity::Operation(site) => Some(site),
            Activity::Definition(_) => None,
        }
    }

    /// The `id` of the item that it stands in.
    pub(crate) fn item(self) -> u32 {
        match self {
            Activity::Call(site) | Activity::Cast(site) | Activity::Operation(site) => site.item,
            Activity::Definition(global) => global.id,
        }
    }
}

/// With only what the error itself knows.
impl From<RunError> for TracedError {
    fn from(error: RunError) -> TracedError {
        let scope = error.blame.as_ref().map(|blame| Scope {
            activity: Activity::Cast(blame.site),
            locals: blame.locals.clone(),
        });
        TracedError { error, callers: Vec::new(), scope }
    }
}
