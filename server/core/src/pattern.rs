//! Patterns. Each tests the head of the value, so any pattern may meet a value of type `?`.

use crate::{Binder, Ctor, Lit, Name, Site, Term, grow};

/// Variables are bound left to right, and the types further right may mention them.
#[derive(Clone, Debug)]
pub enum Pattern {
    Any,
    /// Binds the value and matches it against the inner pattern, which is `Any` unless the
    /// checker named a field that later types mention.
    Bind(Binder, Box<Pattern>),
    Lit(Lit),
    Pair(Box<Pattern>, Box<Pattern>),
    /// A declared constructor, with a pattern for each field in declared order.
    ///
    /// With a `dynamic` site the value's fields have type `?`. They are first cast to the
    /// constructor's [erased](crate::CtorDecl::erased) types, which also classifies an
    /// unclassified namesake. If that fails, the pattern does not match.
    Declared {
        ctor: Ctor,
        fields: Vec<Pattern>,
        dynamic: Option<Site>,
    },
    /// Data of that name, declared or not, with exactly these fields, which have type `?`.
    Positional {
        name: Name,
        fields: Vec<Pattern>,
    },
    /// Data with at least these fields, which have type `?`. Without a name any data will do.
    Labelled {
        name: Option<Name>,
        fields: Vec<(Name, Pattern)>,
    },
    /// Matches if the cast succeeds, and its result matches `inner`.
    Test {
        from: Term,
        to: Term,
        site: Site,
        inner: Box<Pattern>,
    },
}

impl Pattern {
    pub fn bind(binder: Binder) -> Pattern {
        Pattern::Bind(binder, Box::new(Pattern::Any))
    }

    /// A declared constructor, with a variable for each field.
    #[doc(hidden)]
    pub fn bind_fields(ctor: &Ctor, fields: &[Binder]) -> Pattern {
        let fields = fields.iter().cloned().map(Pattern::bind).collect();
        Pattern::Declared { ctor: ctor.clone(), fields, dynamic: None }
    }

    /// Calls `visit` on this pattern and all inside it, left to right.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Pattern)) {
        visit(self);
        grow(|| match self {
            Pattern::Any | Pattern::Lit(_) => {}
            Pattern::Bind(_, inner) | Pattern::Test { inner, .. } => inner.walk(visit),
            Pattern::Pair(first, second) => {
                first.walk(visit);
                second.walk(visit);
            }
            Pattern::Declared { fields, .. } | Pattern::Positional { fields, .. } => {
                for field in fields {
                    field.walk(visit);
                }
            }
            Pattern::Labelled { fields, .. } => {
                for (_, field) in fields {
                    field.walk(visit);
                }
            }
        });
    }

    pub fn binders(&self) -> Vec<&Binder> {
        let mut binders = Vec::new();
        self.walk(&mut |pattern| {
            if let Pattern::Bind(binder, _) = pattern {
                binders.push(binder);
            }
        });
        binders
    }
}
