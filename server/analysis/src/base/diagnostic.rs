//! Errors and warnings.

use seam_core::{Global, Name, Site};
use seam_syntax::TextRange;

use crate::base::Location;

macro_rules! codes {
    ($($code:ident $name:literal $severity:ident,)*) => {
        /// The kind of a diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($code,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$code,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$code => $name,)*
                }
            }

            pub fn severity(self) -> Severity {
                match self {
                    $(Code::$code => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error,
    Limit "limit" Error,
    Import "import" Error,
    UnboundName "unbound-name" Error,
    DuplicateName "duplicate-name" Error,
    TypeMismatch "type-mismatch" Error,
    NotAFunction "not-a-function" Error,
    BranchMismatch "branch-mismatch" Error,
    Refuted "refuted" Error,
    WrongFields "wrong-fields" Error,
    UnknownField "unknown-field" Error,
    ClosedType "closed-type" Error,
    MissingCases "missing-cases" Error,
    ForeignConstructor "foreign-constructor" Error,
    AlwaysFails "always-fails" Warning,
    CanFail "can-fail" Warning,
    WeakSignature "weak-signature" Warning,
    UnreachableCase "unreachable-case" Warning,
    Unused "unused" Warning,
    SimilarConstructor "similar-constructor" Warning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// `At` is how other places are named. Inside queries that is not a position, which would go stale.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic<At = Location> {
    pub code: Code,
    pub range: TextRange,
    /// Complete on its own. Code stands in backticks.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    pub related: Vec<(At, String)>,
    /// Variables and their values, for `refuted` and `can-fail`.
    pub witness: Vec<(String, String)>,
    /// A call of the enclosing definition that fails as the witness says, if one can be written.
    pub call: Option<String>,
    /// The [id](crate::base::Counterexample::id) of the counterexample that the witness comes from.
    pub counterexample: Option<String>,
    pub detail: Detail,
}

/// What a quick fix needs to know.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    #[default]
    None,
    /// The name that was written, and those that may have been meant.
    Name { written: Name, similar: Vec<Name> },
    /// The `match`, and a pattern for each missing case.
    Cases { site: Site, missing: Vec<String> },
    /// The case is never chosen because earlier ones cover it.
    Covered,
    /// The `if` or `match` whose branches disagree.
    Branches(Site),
    /// The type that was needed, and the condition that fails, in the terms of the source.
    Requirement { ty: String, condition: Option<String> },
    /// A result type for `callee` that would remove the cast, if it can be written there.
    Signature { callee: Global, result: Option<String> },
}

/// A place in an item, named so that it survives edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Expr(Site),
    Name(Global),
    /// The annotation of a definition's explicit parameter.
    Parameter(Global, usize),
    Result(Global),
    /// The type of a field, by the declaring item, the constructor and the position.
    Field(Global, Name, usize),
}

/// A diagnostic whose range is relative to its item.
pub(crate) type Finding = Diagnostic<Place>;

impl<At> Diagnostic<At> {
    pub(crate) fn new(code: Code, range: TextRange, message: impl Into<String>) -> Self {
        Diagnostic {
            code,
            range,
            message: message.into(),
            help: None,
            related: Vec::new(),
            witness: Vec::new(),
            call: None,
            counterexample: None,
            detail: Detail::None,
        }
    }

    pub fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub(crate) fn detail(self, detail: Detail) -> Self {
        Diagnostic { detail, ..self }
    }

    pub(crate) fn related(mut self, at: Option<At>, message: impl Into<String>) -> Self {
        self.related.extend(at.map(|at| (at, message.into())));
        self
    }

    /// Notes which of `candidates` the name `written` may be a slip for.
    pub(crate) fn suggest(self, written: Name, candidates: impl Iterator<Item = Name>) -> Self {
        let similar = similar_names(written, candidates);
        let help = similar.first().map(|name| format!("did you mean `{name}`?")).or(self.help);
        Diagnostic { help, detail: Detail::Name { written, similar }, ..self }
    }
}

/// The few candidates that are a slip away from `written`, the closest first.
pub(crate) fn similar_names(written: Name, candidates: impl Iterator<Item = Name>) -> Vec<Name> {
    let length = written.chars().count();
    let allowed = if length > 64 { 0 } else { (length / 3).min(2) };
    let distance = |name: Name| match name.eq_ignore_ascii_case(&written) {
        true => Some(0),
        false if allowed == 0 || name.chars().count().abs_diff(length) > allowed => None,
        false => Some(strsim::osa_distance(&written, &name)).filter(|found| *found <= allowed),
    };
    let others = candidates.filter(|name| *name != written);
    let mut close: Vec<_> = others.filter_map(|name| Some((distance(name)?, name))).collect();
    close.sort_unstable();
    close.dedup();
    close.into_iter().take(3).map(|(_, name)| name).collect()
}

/// "a", "a and b", "a, b and c"
pub(crate) fn listed(parts: impl IntoIterator<Item = String>) -> String {
    let mut parts: Vec<_> = parts.into_iter().collect();
    match parts.pop() {
        Some(last) if !parts.is_empty() => format!("{} and {last}", parts.join(", ")),
        last => last.unwrap_or_default(),
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}
