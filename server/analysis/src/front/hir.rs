//! An item as the checker reads it: no sugar, local names resolved, ranges relative to the item.

use std::ops::Index;

use seam_core::{Lit, Name};
use seam_syntax::TextRange;
use seam_syntax::ast::{BinaryOp, CastKeyword, PrefixOp, Unknown};

/// The header's expressions come first, so editing a body does not renumber them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ExprId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LocalId(pub(crate) u32);

/// An index into [`Lowered::names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NameId(pub(crate) u32);

#[derive(Debug, Default)]
pub(crate) struct Lowered {
    pub(crate) kind: ItemKind,
    /// The name that the item defines, or else its start.
    pub(crate) name_range: TextRange,
    pub(crate) exprs: Vec<Expr>,
    /// Of each expression, without enclosing parentheses.
    pub(crate) ranges: Vec<TextRange>,
    pub(crate) locals: Vec<Local>,
    /// The names that are not local, each once.
    pub(crate) names: Vec<Path>,
    /// How many of `names` the item's type depends on, if its result type is not inferred.
    pub(crate) header_names: usize,
    /// Whether the type in a pattern `(x: T)` mentions a local.
    pub(crate) tests_variable: bool,
    /// In Sage, the name by which a `let rec` or a `datatype` mentions itself after its header.
    pub(crate) own_name: Option<NameId>,
}

#[derive(Debug, Default)]
pub(crate) enum ItemKind {
    Definition(Function),
    Data {
        params: Vec<Param>,
        ctors: Vec<CtorDecl>,
    },
    Extension {
        data: ExprId,
        ctors: Vec<CtorDecl>,
    },
    Expression(ExprId),
    #[default]
    Other,
}

/// `name`, or `module.name`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Path {
    pub(crate) module: Option<Name>,
    pub(crate) name: Name,
}

#[derive(Debug)]
pub(crate) struct Local {
    pub(crate) name: Name,
    pub(crate) range: TextRange,
    pub(crate) uses: u32,
}

/// The parts that `let` and `fn` share. A `let` may have no parameters.
#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) generics: Vec<LocalId>,
    pub(crate) params: Vec<Param>,
    pub(crate) result: Option<ExprId>,
    pub(crate) body: ExprId,
}

#[derive(Clone, Debug)]
pub(crate) struct Param {
    pub(crate) local: LocalId,
    pub(crate) ty: Option<ExprId>,
    /// Whether its type mentions an earlier parameter.
    pub(crate) dependent: bool,
}

#[derive(Debug)]
pub(crate) struct CtorDecl {
    pub(crate) name: Name,
    pub(crate) range: TextRange,
    /// A field is a local that is named after its label.
    pub(crate) fields: Vec<(LocalId, ExprId)>,
}

#[derive(Debug)]
pub(crate) struct Labelled<T> {
    pub(crate) label: Name,
    pub(crate) range: TextRange,
    pub(crate) value: T,
}

#[derive(Debug)]
pub(crate) enum Expr {
    /// A syntax error. Also stands for a pattern, so that the pattern has a site.
    Missing,
    Lit(Lit),
    Unknown(Unknown),
    Local(LocalId),
    Name(NameId),
    Pair(ExprId, ExprId),
    List(Vec<ExprId>),
    /// `ctor` is a `Name`.
    Record {
        ctor: Option<ExprId>,
        fields: Vec<Labelled<ExprId>>,
    },
    Refine {
        local: LocalId,
        base: ExprId,
        predicate: ExprId,
    },
    /// If `value` could name a module, `qualified` is that reading.
    Field {
        value: ExprId,
        label: Name,
        label_range: TextRange,
        qualified: Option<NameId>,
    },
    Apply(ExprId, ExprId),
    Cast {
        keyword: CastKeyword,
        ty: ExprId,
        value: ExprId,
    },
    Prefix(PrefixOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    Arrow {
        local: Option<LocalId>,
        domain: ExprId,
        codomain: ExprId,
    },
    Annotate {
        value: ExprId,
        ty: ExprId,
    },
    Fn(Box<Function>),
    /// `recursive` is set only if the function does mention itself.
    Let {
        local: LocalId,
        recursive: bool,
        function: Box<Function>,
        body: ExprId,
    },
    Sequence(ExprId, ExprId),
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    /// Also `let pattern = scrutinee in …`. `head` is where to report missing cases.
    Match {
        scrutinee: ExprId,
        arms: Vec<Arm>,
        head: TextRange,
    },
}

#[derive(Debug)]
pub(crate) struct Arm {
    pub(crate) pattern: Pattern,
    pub(crate) guard: Option<ExprId>,
    pub(crate) body: ExprId,
}

#[derive(Debug)]
pub(crate) struct Pattern {
    pub(crate) at: ExprId,
    pub(crate) kind: PatternKind,
}

#[derive(Debug)]
pub(crate) enum PatternKind {
    Missing,
    Any,
    Bind(LocalId),
    Typed(LocalId, ExprId),
    Lit(Lit),
    /// At least two parts.
    Tuple(Vec<Pattern>),
    /// Without a `tail` the list ends after the elements.
    List {
        elements: Vec<Pattern>,
        tail: Option<Box<Pattern>>,
    },
    /// `ctor` is a `Name`.
    Positional {
        ctor: ExprId,
        fields: Vec<Pattern>,
    },
    Labelled {
        ctor: Option<ExprId>,
        fields: Vec<Labelled<Pattern>>,
    },
}

impl Pattern {
    /// The pattern and all that are inside it.
    pub(crate) fn parts(&self) -> Vec<&Pattern> {
        let mut found = Vec::new();
        let mut pending = vec![self];
        while let Some(pattern) = pending.pop() {
            found.push(pattern);
            match &pattern.kind {
                PatternKind::Tuple(parts) | PatternKind::Positional { fields: parts, .. } => {
                    pending.extend(parts);
                }
                PatternKind::List { elements, tail } => {
                    pending.extend(elements.iter().chain(tail.as_deref()))
                }
                PatternKind::Labelled { fields, .. } => {
                    pending.extend(fields.iter().map(|it| &it.value))
                }
                _ => {}
            }
        }
        found
    }
}

impl Lowered {
    pub(crate) fn range(&self, expr: ExprId) -> TextRange {
        self.ranges[expr.0 as usize]
    }

    /// Inner expressions come before those that hold them.
    pub(crate) fn numbered_exprs(&self) -> impl DoubleEndedIterator<Item = (ExprId, &Expr)> {
        (0..self.exprs.len() as u32).map(ExprId).zip(&self.exprs)
    }

    /// Every pattern, nested ones included.
    pub(crate) fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        let arms = self.exprs.iter().flat_map(|expr| match expr {
            Expr::Match { arms, .. } => &arms[..],
            _ => &[],
        });
        arms.flat_map(|arm| arm.pattern.parts())
    }

    /// The constructors that the item declares.
    pub(crate) fn ctors(&self) -> &[CtorDecl] {
        match &self.kind {
            ItemKind::Data { ctors, .. } | ItemKind::Extension { ctors, .. } => ctors,
            _ => &[],
        }
    }

    /// Whether the item's type comes from its body.
    pub(crate) fn is_inferred(&self) -> bool {
        matches!(&self.kind, ItemKind::Definition(function) if function.result.is_none())
    }

    /// The number of parameters in the item's header, implicit ones included.
    pub(crate) fn arity(&self) -> usize {
        match &self.kind {
            ItemKind::Definition(function) => function.generics.len() + function.params.len(),
            ItemKind::Data { params, .. } => params.len(),
            _ => 0,
        }
    }

    /// Splits `f a b` into `f` and its arguments, each with the application that it completes.
    pub(crate) fn spine(&self, mut expr: ExprId) -> (ExprId, Vec<Argument>) {
        let mut arguments = Vec::new();
        while let Expr::Apply(function, value) = self[expr] {
            arguments.push(Argument { value, call: expr });
            expr = function;
        }
        arguments.reverse();
        (expr, arguments)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Argument {
    pub(crate) value: ExprId,
    pub(crate) call: ExprId,
}

impl Index<ExprId> for Lowered {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }
}

impl Index<LocalId> for Lowered {
    type Output = Local;

    fn index(&self, id: LocalId) -> &Local {
        &self.locals[id.0 as usize]
    }
}

impl Index<NameId> for Lowered {
    type Output = Path;

    fn index(&self, id: NameId) -> &Path {
        &self.names[id.0 as usize]
    }
}
