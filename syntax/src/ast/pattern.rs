//! Patterns.

use super::{CtorPath, Expr, Label, Literal, Name, tokens};

choice! {
    Pattern {
        Wildcard(WildcardPattern),
        Bind(BindPattern),
        Typed(TypedPattern),
        Literal(LiteralPattern),
        Ctor(CtorPattern),
        Record(RecordPattern),
        Paren(ParenPattern),
        Tuple(TuplePattern),
        List(ListPattern),
        Cons(ConsPattern),
        Error(ErrorPattern),
    }
}

nodes! {
    /// `_`
    WildcardPattern,
    /// `x`
    BindPattern,
    /// `(x: T)`
    TypedPattern,
    /// `1`, `-1`, `"a"`, `true` or `()`
    LiteralPattern,
    /// `C`, `C p q` or `m.C p`
    CtorPattern,
    /// `{l = p}` or `C {l = p}`
    RecordPattern,
    /// `l = p`
    FieldPattern,
    /// `(p)`
    ParenPattern,
    /// `(p, q, r)`, with at least two elements.
    TuplePattern,
    /// `[p, q]`
    ListPattern,
    /// `p :: q :: rest`
    ConsPattern,
    /// A pattern that is missing or makes no sense. Its item has an error.
    ErrorPattern,
}

parts! {
    BindPattern { name: Name }
    TypedPattern { name: Name, ty: Expr }
    LiteralPattern { literal: Literal }
    CtorPattern { ctor: CtorPath, arguments: [Pattern] }
    RecordPattern { ctor: CtorPath, fields: [FieldPattern] }
    FieldPattern { label: Label, pattern: Pattern }
    ParenPattern { inner: Pattern }
    TuplePattern { elements: [Pattern] }
    ListPattern { elements: [Pattern] }
    ConsPattern {
        /// The heads, and last the tail.
        parts: [Pattern],
    }
}

impl LiteralPattern {
    /// Whether a minus sign stands before the literal, which is then a number.
    pub fn is_negative(&self) -> bool {
        tokens(&self.0).next().is_some()
    }
}
