//! Expressions. Types are expressions too.

use super::item::docs_above;
use super::{
    AstNode, BinaryOp, Binding, Label, Literal, Name, NameRef, Param, Pattern, PrefixOp,
    TypeAnnotation, children, last_child, tokens,
};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

choice! {
    Expr {
        Name(NameRef),
        Literal(Literal),
        Unknown(UnknownType),
        Paren(ParenExpr),
        Tuple(TupleExpr),
        List(ListExpr),
        Record(RecordExpr),
        Refinement(RefinementExpr),
        Field(FieldExpr),
        Apply(ApplyExpr),
        Cast(CastExpr),
        Prefix(PrefixExpr),
        Binary(BinaryExpr),
        Arrow(ArrowExpr),
        Annotated(AnnotatedExpr),
        Fn(FnExpr),
        Block(BlockExpr),
        If(IfExpr),
        Match(MatchExpr),
        As(AsExpr),
        Rec(RecExpr),
        Error(ErrorExpr),
    }
}

choice! {
    /// What stands before the result of a block.
    Step {
        Let(LetStep),
        Pattern(PatternStep),
        Expr(ExprStep),
    }
}

nodes! {
    /// `?`, `?data` or `?open`
    UnknownType,
    /// `(e)`
    ParenExpr,
    /// `(a, b, c)`, with at least two elements.
    TupleExpr,
    /// `[a, b]`
    ListExpr,
    /// `{l = e}`, `C {l = e}` or `m.C {l = e}`
    RecordExpr,
    /// `l = e`
    RecordField,
    /// `C` or `m.C`, before braces or in a pattern.
    CtorPath,
    /// `{x: T | p}`, or Sage's `x:T.p`.
    RefinementExpr,
    /// `e.l.m`, where `e` may name a module.
    FieldExpr,
    /// `.l`, or a half-typed `.`.
    FieldAccess,
    /// `f a b`
    ApplyExpr,
    /// `cast T e`, `box T e` or `unbox T e`
    CastExpr,
    /// `-e` or `-.e`
    PrefixExpr,
    /// `a + b - c`: operands with operators of one precedence between them.
    BinaryExpr,
    /// `A -> (x: B) -> C`
    ArrowExpr,
    /// `e : T : U`
    AnnotatedExpr,
    /// `fn x (y: T) : R => e` or `λx. e`; see [`Binding`]. In Sage it may have no parameters.
    FnExpr,
    /// `let x = a in b; c`: one or more steps, and a result.
    BlockExpr,
    /// `let rec f x : R = e in`; see [`Binding`].
    LetStep,
    /// `let (a, b) = e in`
    PatternStep,
    /// `e;`
    ExprStep,
    /// `if a then b else if c then d else e`
    IfExpr,
    /// `if a then b`
    IfClause,
    /// `match e with | p => a end`
    MatchExpr,
    /// `| p if g => e`
    MatchArm,
    /// `if g`
    Guard,
    /// Sage's `e as T`.
    AsExpr,
    /// Sage's `rec f x : R => e`; see [`Binding`].
    RecExpr,
    /// An expression that is missing or makes no sense. Its item has an error.
    ErrorExpr,
}

parts! {
    ParenExpr { inner: Expr }
    TupleExpr { elements: [Expr] }
    ListExpr { elements: [Expr] }
    RecordExpr { ctor: CtorPath, fields: [RecordField] }
    RecordField { label: Label, value: Expr }
    RefinementExpr { name: Name, base: Expr, predicate: Expr = 1 }
    FieldExpr { base: Expr, accesses: [FieldAccess] }
    FieldAccess { label: Label }
    ApplyExpr { callee: Expr }
    CastExpr { ty: Expr, operand: Expr = 1 }
    PrefixExpr { operand: Expr }
    BinaryExpr {
        /// One more than there are operators.
        operands: [Expr],
    }
    AnnotatedExpr { expr: Expr }
    BlockExpr { steps: [Step] }
    PatternStep { pattern: Pattern, value: Expr }
    ExprStep { expr: Expr }
    IfExpr { clauses: [IfClause] }
    IfClause { condition: Expr, branch: Expr = 1 }
    MatchExpr { scrutinee: Expr, arms: [MatchArm] }
    MatchArm { pattern: Pattern, body: Expr }
    Guard { condition: Expr }
    AsExpr { expr: Expr, ty: Expr = 1 }
}

impl Binding for FnExpr {}
impl Binding for LetStep {}
impl Binding for RecExpr {}

/// Which unknown type is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unknown {
    Any,
    Data,
    Open,
}

impl UnknownType {
    pub fn which(&self) -> Unknown {
        match first_token_kind(&self.0) {
            Some(SyntaxKind::QuestionData) => Unknown::Data,
            Some(SyntaxKind::QuestionOpen) => Unknown::Open,
            _ => Unknown::Any,
        }
    }
}

impl CtorPath {
    pub fn module(&self) -> Option<NameRef> {
        self.token(SyntaxKind::Dot).and(children(&self.0).next())
    }

    pub fn name(&self) -> Option<NameRef> {
        last_child(self)
    }
}

impl ApplyExpr {
    pub fn arguments(&self) -> impl Iterator<Item = Expr> + use<> {
        children(&self.0).skip(1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CastKeyword {
    Cast,
    Box,
    Unbox,
}

impl CastExpr {
    pub fn keyword(&self) -> CastKeyword {
        match first_token_kind(&self.0) {
            Some(SyntaxKind::BoxKw) => CastKeyword::Box,
            Some(SyntaxKind::UnboxKw) => CastKeyword::Unbox,
            _ => CastKeyword::Cast,
        }
    }
}

impl PrefixExpr {
    pub fn op(&self) -> PrefixOp {
        match first_token_kind(&self.0) {
            Some(SyntaxKind::MinusDot) => PrefixOp::FloatNeg,
            _ => PrefixOp::Neg,
        }
    }
}

impl BinaryExpr {
    /// At least one. They all group the same way: see [`BinaryOp::groups_right`].
    pub fn operators(&self) -> impl Iterator<Item = (BinaryOp, SyntaxToken)> + use<> {
        let operators = self.0.children_with_tokens().by_kind(|kind| BinaryOp::of(kind).is_some());
        operators.filter_map(|it| Some((BinaryOp::of(it.kind())?, it.into_token()?)))
    }
}

/// What stands before an arrow.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    Named(Param),
    Plain(Expr),
}

impl ArrowExpr {
    pub fn domains(&self) -> impl Iterator<Item = Domain> + use<> {
        let codomain = self.0.last_child();
        let domains = self.0.children().filter(move |node| Some(node) != codomain.as_ref());
        domains.filter_map(|node| match Param::cast(node.clone()) {
            Some(param) => Some(Domain::Named(param)),
            None => Expr::cast(node).map(Domain::Plain),
        })
    }

    pub fn codomain(&self) -> Option<Expr> {
        last_child(self)
    }
}

impl AnnotatedExpr {
    /// From the innermost annotation to the outermost.
    pub fn types(&self) -> impl Iterator<Item = Expr> + use<> {
        children(&self.0).skip(1)
    }
}

impl BlockExpr {
    pub fn result(&self) -> Option<Expr> {
        last_child(self)
    }
}

impl LetStep {
    pub fn docs(&self) -> Option<String> {
        // The trivia before a block's first step lies outside the block.
        match self.0.parent() {
            Some(block) if self.0.prev_sibling().is_none() => docs_above(&block),
            _ => docs_above(&self.0),
        }
    }
}

impl IfExpr {
    pub fn else_branch(&self) -> Option<Expr> {
        last_child(self)
    }
}

impl IfClause {
    /// The `T` of Sage's `if[T]`, which is the type of the `if` from this clause on.
    pub fn ty(&self) -> Option<Expr> {
        children::<TypeAnnotation>(&self.0).next()?.ty()
    }
}

impl MatchArm {
    pub fn guard(&self) -> Option<Expr> {
        children::<Guard>(&self.0).next()?.condition()
    }
}

fn first_token_kind(node: &SyntaxNode) -> Option<SyntaxKind> {
    tokens(node).next().map(|token| token.kind())
}
