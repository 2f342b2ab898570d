//! The kinds of token and node, shared by both languages.

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident $(= $spelling:literal)?,)*) => {
        /// The kind of a token or a node. Each node kind has a namesake in [`crate::ast`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u8)]
        pub enum SyntaxKind {
            $($(#[$doc])* $kind,)*
        }

        impl SyntaxKind {
            const ALL: &[Self] = &[$(Self::$kind,)*];

            /// The usual way to write a keyword or a symbol.
            pub fn spelling(self) -> Option<&'static str> {
                match self {
                    $($(Self::$kind => Some($spelling),)?)*
                    _ => None,
                }
            }
        }
    };
}

kinds! {
    Whitespace,
    ByteOrderMark,
    Shebang,
    LineComment,
    DocComment,
    BlockComment,

    Ident,
    Int,
    Float,
    Str,
    /// A string with the escapes of `.sage` files.
    SageStr,
    /// Characters that mean nothing.
    Unknown,
    /// What the parser sees after an item's last token. No tree holds it.
    EndOfItem,

    LetKw = "let",
    RecKw = "rec",
    InKw = "in",
    FnKw = "fn",
    IfKw = "if",
    ThenKw = "then",
    ElseKw = "else",
    MatchKw = "match",
    WithKw = "with",
    EndKw = "end",
    OpenKw = "open",
    DataKw = "data",
    ExtendKw = "extend",
    ImportKw = "import",
    TrueKw = "true",
    FalseKw = "false",
    CastKw = "cast",
    BoxKw = "box",
    UnboxKw = "unbox",
    AsKw = "as",
    OfKw = "of",
    AssumeKw = "assume",
    AssumeNotKw = "assumenot",

    LParen = "(",
    RParen = ")",
    LBracket = "[",
    RBracket = "]",
    LBrace = "{",
    RBrace = "}",
    Comma = ",",
    Dot = ".",
    Colon = ":",
    Semicolon = ";",
    Bar = "|",
    Equals = "=",
    Underscore = "_",
    Arrow = "->",
    FatArrow = "=>",
    Lambda = "λ",
    Question = "?",
    QuestionData = "?data",
    QuestionOpen = "?open",
    Union = "⊎",
    Times = "×",
    OrOr = "||",
    AndAnd = "&&",
    EqEq = "==",
    NotEq = "!=",
    Less = "<",
    LessEq = "<=",
    Greater = ">",
    GreaterEq = ">=",
    ColonColon = "::",
    PlusPlus = "++",
    Plus = "+",
    Minus = "-",
    Star = "*",
    Slash = "/",
    Percent = "%",
    LessDot = "<.",
    LessEqDot = "<=.",
    GreaterDot = ">.",
    GreaterEqDot = ">=.",
    PlusDot = "+.",
    MinusDot = "-.",
    StarDot = "*.",
    SlashDot = "/.",
    Iff = "<=>",
    Subtype = "<:",
    Turnstile = ":-",
    SemiSemi = ";;",

    Root,
    /// Tokens that the parser passed over after an error.
    Skipped,

    LetItem,
    DataItem,
    ExtendItem,
    ImportItem,
    AssumeItem,
    ExprItem,
    ErrorItem,

    Name,
    NameRef,
    Label,
    Generics,
    Param,
    TypeAnnotation,
    CtorDecl,
    FieldDeclList,
    FieldDecl,
    ImportList,
    Hypothesis,
    CtorPath,

    Literal,
    UnknownType,
    ParenExpr,
    TupleExpr,
    ListExpr,
    RecordExpr,
    RecordField,
    RefinementExpr,
    FieldExpr,
    FieldAccess,
    ApplyExpr,
    CastExpr,
    PrefixExpr,
    BinaryExpr,
    ArrowExpr,
    AnnotatedExpr,
    FnExpr,
    BlockExpr,
    LetStep,
    PatternStep,
    ExprStep,
    IfExpr,
    IfClause,
    MatchExpr,
    MatchArm,
    Guard,
    AsExpr,
    RecExpr,
    ErrorExpr,

    WildcardPattern,
    BindPattern,
    TypedPattern,
    LiteralPattern,
    CtorPattern,
    RecordPattern,
    FieldPattern,
    ParenPattern,
    TuplePattern,
    ListPattern,
    ConsPattern,
    ErrorPattern,
}

impl SyntaxKind {
    /// The spelling of a kind that is known to have one.
    pub(crate) fn symbol(self) -> &'static str {
        self.spelling().expect("it is a keyword or a symbol")
    }

    /// Whitespace, comments, a byte-order mark or a `#!` line.
    pub fn is_trivia(self) -> bool {
        self <= Self::BlockComment
    }

    pub fn is_comment(self) -> bool {
        matches!(self, Self::LineComment | Self::DocComment | Self::BlockComment)
    }

    pub fn is_keyword(self) -> bool {
        (Self::LetKw..=Self::AssumeNotKw).contains(&self)
    }
}

/// A set of token kinds.
#[derive(Clone, Copy, Default)]
pub(crate) struct TokenSet(u128);

impl TokenSet {
    pub(crate) const fn of(kinds: &[SyntaxKind]) -> Self {
        Self(0).with(kinds)
    }

    pub(crate) const fn with(mut self, mut kinds: &[SyntaxKind]) -> Self {
        while let [kind, rest @ ..] = kinds {
            self.0 |= 1 << *kind as u8;
            kinds = rest;
        }
        self
    }

    pub(crate) const fn without(self, kind: SyntaxKind) -> Self {
        Self(self.0 & !(1 << kind as u8))
    }

    pub(crate) const fn contains(self, kind: SyntaxKind) -> bool {
        self.0 & (1 << kind as u8) != 0
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> Self {
        Self(kind as u16)
    }
}

impl From<rowan::SyntaxKind> for SyntaxKind {
    fn from(raw: rowan::SyntaxKind) -> Self {
        Self::ALL[usize::from(raw.0)]
    }
}

/// Ties rowan's trees to [`SyntaxKind`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum SeamLanguage {}

impl rowan::Language for SeamLanguage {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        raw.into()
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

pub type SyntaxNode = rowan::SyntaxNode<SeamLanguage>;
pub type SyntaxToken = rowan::SyntaxToken<SeamLanguage>;
pub type SyntaxElement = rowan::SyntaxElement<SeamLanguage>;
