//! A checked program, and the ways in which running one can fail.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{Ctor, CtorDecl, DataDecl, Global, Site, Term};

/// Where evaluation looks up top-level items.
pub trait Definitions {
    /// The term that a definition stands for. A data type is a function of its parameters.
    fn body(&self, global: Global) -> Option<Term>;

    /// The constructors that a `data` or `extend` item declares.
    fn data(&self, item: Global) -> Option<Arc<DataDecl>>;

    fn ctor(&self, ctor: &Ctor) -> Option<Arc<CtorDecl>> {
        self.data(ctor.item()?)?.ctors.iter().find(|decl| decl.ctor == *ctor).cloned()
    }
}

/// A file with no static errors, together with all that it needs of other modules.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The items to evaluate, in order. Any other is evaluated when it is first needed.
    pub main: Vec<Global>,
    pub definitions: FxHashMap<Global, Definition>,
    /// By `data` or `extend` item. An open type lists the constructors of its extensions too.
    pub data: FxHashMap<Global, Arc<DataDecl>>,
    /// A cast that is missing here is hidden: it only changes the type at which a value is seen.
    pub casts: FxHashMap<Site, Verdict>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub ty: Term,
    pub body: Term,
    /// A bare expression, whose value is printed unless it is `()`.
    pub is_expression: bool,
    /// Part of the prelude or `std`. Reports avoid pointing here.
    pub in_library: bool,
}

impl Definitions for Program {
    fn body(&self, global: Global) -> Option<Term> {
        self.definitions.get(&global).map(|definition| definition.body.clone())
    }

    fn data(&self, item: Global) -> Option<Arc<DataDecl>> {
        self.data.get(&item).cloned()
    }
}

/// What the checker concluded about a cast.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It only checks what was proved, so it runs only under `--audit`.
    Proved,
    Safe,
    Checked(Blames),
}

/// The parties that a cast can blame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Blames {
    pub expression: bool,
    pub context: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Party {
    /// The value that was cast was wrong.
    Expression,
    /// A function that went through the cast was given a wrong argument.
    Context,
}

impl Party {
    pub fn other(self) -> Party {
        match self {
            Party::Expression => Party::Context,
            Party::Context => Party::Expression,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Party::Expression => "expression",
            Party::Context => "context",
        }
    }
}

impl Blames {
    pub fn add(&mut self, party: Party) {
        match party {
            Party::Expression => self.expression = true,
            Party::Context => self.context = true,
        }
    }

    pub fn includes(self, party: Party) -> bool {
        match party {
            Party::Expression => self.expression,
            Party::Context => self.context,
        }
    }

    pub fn parties(self) -> impl Iterator<Item = Party> {
        [Party::Expression, Party::Context].into_iter().filter(move |party| self.includes(*party))
    }

    pub fn is_empty(self) -> bool {
        !self.expression && !self.context
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Blame,
    Match,
    Field,
    Json,
    Compare,
    Cycle,
    Io,
    Panic,
    Limit,
    /// No rule applies. A checked program never gets here, unless Seam itself has a fault.
    Stuck,
}

impl ErrorKind {
    pub fn name(self) -> &'static str {
        ["blame", "match", "field", "json", "compare", "cycle", "io", "panic", "limit", "stuck"]
            [self as usize]
    }
}

/// Why a primitive gave no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub kind: ErrorKind,
    pub message: String,
}

impl Failure {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Failure {
        Failure { kind, message: message.into() }
    }

    pub fn incomparable() -> Failure {
        Failure::new(ErrorKind::Compare, "functions and types cannot be compared")
    }

    pub(crate) fn stuck(operation: &str) -> Failure {
        Failure::new(
            ErrorKind::Stuck,
            format!("`{operation}` was given an operand of another type"),
        )
    }
}
