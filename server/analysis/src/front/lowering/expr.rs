//! Lowering expressions. The parser's flat chains become nested here.

use seam_core::{Lit, Name, grow};
use seam_syntax::TextRange;
use seam_syntax::ast::{self, AstNode, Binding, LiteralValue, PrefixOp};

use super::{Lowering, intern};
use crate::front::hir::{Arm, Expr, ExprId, Function, Labelled, LocalId, Path, Pattern};

/// A step of a block that still lacks what follows it.
enum Step {
    Let { local: LocalId, recursive: bool, function: Box<Function> },
    Destructure { pattern: Pattern, value: ExprId, head: TextRange },
    Discard(ExprId),
}

pub(crate) fn literal(literal: &ast::Literal, negative: bool) -> Lit {
    match literal.value() {
        LiteralValue::Int(digits) => {
            let magnitude: dashu_int::IBig = digits.parse().unwrap_or_default();
            Lit::Int(if negative { -magnitude } else { magnitude })
        }
        LiteralValue::Float(x) => Lit::Float(if negative { -x } else { x }),
        LiteralValue::String(text) => Lit::Str(text.into()),
        LiteralValue::Bool(b) => Lit::Bool(b),
        LiteralValue::Unit => Lit::Unit,
    }
}

impl Lowering {
    pub(super) fn expr(&mut self, expr: &ast::Expr) -> ExprId {
        grow(|| self.expr_here(expr))
    }

    fn expr_here(&mut self, expr: &ast::Expr) -> ExprId {
        let range = expr.range();
        let lowered = match expr {
            ast::Expr::Paren(paren) => return self.optional(paren.inner(), range),
            ast::Expr::Tuple(tuple) => return self.tuple(tuple),
            ast::Expr::Field(field) => return self.fields(field),
            ast::Expr::Apply(apply) => return self.application(apply),
            ast::Expr::Binary(binary) => return self.binary(binary),
            ast::Expr::Annotated(annotated) => return self.annotations(annotated),
            ast::Expr::Arrow(arrow) => return self.scoped(|this| this.arrows(arrow)),
            ast::Expr::Block(block) => return self.scoped(|this| this.block(block)),
            ast::Expr::If(chain) => return self.conditions(chain),
            ast::Expr::Name(name) => self.name(name),
            ast::Expr::Literal(written) => Expr::Lit(literal(written, false)),
            ast::Expr::Unknown(unknown) => Expr::Unknown(unknown.which()),
            ast::Expr::List(list) => Expr::List(list.elements().map(|e| self.expr(&e)).collect()),
            ast::Expr::Record(record) => self.record(record),
            ast::Expr::Refinement(refinement) => self.scoped(|this| {
                let base = this.optional(refinement.base(), range);
                let local = this.bind_name(refinement.name());
                Expr::Refine {
                    local,
                    base,
                    predicate: this.optional(refinement.predicate(), range),
                }
            }),
            ast::Expr::Cast(cast) => Expr::Cast {
                keyword: cast.keyword(),
                ty: self.optional(cast.ty(), range),
                value: self.optional(cast.operand(), range),
            },
            ast::Expr::Prefix(prefix) => self.prefix(prefix),
            ast::Expr::Fn(function) => Expr::Fn(self.function(function, None)),
            ast::Expr::Match(written) => self.cases(written),
            ast::Expr::As(written) => Expr::Annotate {
                value: self.optional(written.expr(), range),
                ty: self.optional(written.ty(), range),
            },
            ast::Expr::Rec(written) => self.recursive_term(written),
            ast::Expr::Error(_) => Expr::Missing,
        };
        self.add(lowered, range)
    }

    fn name(&mut self, name: &ast::NameRef) -> Expr {
        let name = intern(name.text());
        match self.scope.get(&name) {
            Some(&local) => {
                self.out.locals[local.0 as usize].uses += 1;
                Expr::Local(local)
            }
            None => Expr::Name(self.path(Path { module: None, name })),
        }
    }

    /// Each expression with its range, parentheses included.
    fn all(&mut self, exprs: impl Iterator<Item = ast::Expr>) -> Vec<(ExprId, TextRange)> {
        exprs.map(|expr| (self.expr(&expr), expr.range())).collect()
    }

    fn tuple(&mut self, tuple: &ast::TupleExpr) -> ExprId {
        let parts = self.all(tuple.elements()).into_iter().rev();
        let nested = parts.reduce(|(rest, end), (first, start)| {
            (self.add(Expr::Pair(first, rest), start.cover(end)), end)
        });
        let Some((pair, _)) = nested else { return self.add(Expr::Missing, tuple.range()) };
        self.out.ranges[pair.0 as usize] = tuple.range();
        pair
    }

    fn record(&mut self, record: &ast::RecordExpr) -> Expr {
        let ctor = record.ctor().map(|path| self.ctor_path(&path));
        let fields = record.fields().filter_map(|field| {
            let label = field.label()?;
            let value = self.optional(field.value(), field.range());
            Some(Labelled { label: Name::from(&label.text()), range: label.range(), value })
        });
        Expr::Record { ctor, fields: fields.collect() }
    }

    fn fields(&mut self, chain: &ast::FieldExpr) -> ExprId {
        let start = TextRange::empty(chain.range().start());
        let mut value = self.optional(chain.base(), start);
        for access in chain.accesses() {
            // A half-typed `e.` keeps its `e`, which completion needs.
            let (label, label_range) = match access.label() {
                Some(label) => (Name::from(&label.text()), label.range()),
                None => (Name::default(), TextRange::empty(access.range().end())),
            };
            let qualified = match self.out[value] {
                Expr::Name(id) => {
                    Some(self.path(Path { module: Some(self.out[id].name), name: label }))
                }
                _ => None,
            };
            let field = Expr::Field { value, label, label_range, qualified };
            value = self.add(field, start.cover(access.range()));
        }
        value
    }

    fn application(&mut self, apply: &ast::ApplyExpr) -> ExprId {
        let start = TextRange::empty(apply.range().start());
        let callee = self.optional(apply.callee(), start);
        apply.arguments().fold(callee, |function, written| {
            let argument = self.expr(&written);
            self.add(Expr::Apply(function, argument), start.cover(written.range()))
        })
    }

    fn prefix(&mut self, prefix: &ast::PrefixExpr) -> Expr {
        let op = prefix.op();
        let operand = prefix.operand();
        if let Some(ast::Expr::Literal(written)) = &operand {
            match (literal(written, true), op) {
                (lit @ Lit::Float(_), _) | (lit @ Lit::Int(_), PrefixOp::Neg) => {
                    return Expr::Lit(lit);
                }
                _ => {}
            }
        }
        Expr::Prefix(op, self.optional(operand, prefix.range()))
    }

    fn binary(&mut self, binary: &ast::BinaryExpr) -> ExprId {
        let mut operators: Vec<_> = binary.operators().map(|(op, _)| op).collect();
        let mut operands = self.all(binary.operands());
        let groups_right = operators.first().is_some_and(|op| op.groups_right());
        if !groups_right {
            operators.reverse();
            operands.reverse();
        }
        let Some((mut whole, mut range)) = operands.pop() else {
            return self.add(Expr::Missing, binary.range());
        };
        while let Some((op, (next, extent))) = operators.pop().zip(operands.pop()) {
            let (left, right) = if groups_right { (next, whole) } else { (whole, next) };
            range = range.cover(extent);
            whole = self.add(Expr::Binary(op, left, right), range);
        }
        whole
    }

    fn annotations(&mut self, annotated: &ast::AnnotatedExpr) -> ExprId {
        let start = TextRange::empty(annotated.range().start());
        let inner = self.optional(annotated.expr(), start);
        annotated.types().fold(inner, |value, written| {
            let ty = self.expr(&written);
            self.add(Expr::Annotate { value, ty }, start.cover(written.range()))
        })
    }

    fn arrows(&mut self, arrow: &ast::ArrowExpr) -> ExprId {
        let lower = |domain| match domain {
            ast::Domain::Plain(ty) => (self.expr(&ty), None, ty.range()),
            ast::Domain::Named(param) => {
                let ty = self.optional(param.ty(), param.range());
                (ty, Some(self.bind_name(param.name())), param.range())
            }
        };
        let domains: Vec<_> = arrow.domains().map(lower).collect();
        let last = self.optional(arrow.codomain(), arrow.range());
        domains.into_iter().rfold(last, |codomain, (domain, local, start)| {
            self.add(Expr::Arrow { local, domain, codomain }, to_end(start, arrow.range()))
        })
    }

    /// `own` is the function's name, if that is in scope in its body.
    pub(super) fn function(
        &mut self,
        binding: &impl Binding,
        own: Option<LocalId>,
    ) -> Box<Function> {
        self.scoped(|this| {
            let (generics, params, result) = this.header(binding);
            if let Some(own) = own
                && params.iter().all(|param| this.out[param.local].name != this.out[own].name)
            {
                this.enter(own);
            }
            let body = this.optional(binding.body(), binding.range());
            Box::new(Function { generics, params, result, body })
        })
    }

    fn block(&mut self, block: &ast::BlockExpr) -> ExprId {
        let steps: Vec<_> = block.steps().map(|step| (self.step(&step), step.range())).collect();
        let result = self.optional(block.result(), block.range());
        steps.into_iter().rfold(result, |body, (step, start)| {
            let expr = match step {
                Step::Let { local, recursive, function } => {
                    Expr::Let { local, recursive, function, body }
                }
                Step::Destructure { pattern, value, head } => {
                    let arms = vec![Arm { pattern, guard: None, body }];
                    Expr::Match { scrutinee: value, arms, head }
                }
                Step::Discard(first) => Expr::Sequence(first, body),
            };
            self.add(expr, to_end(start, block.range()))
        })
    }

    fn step(&mut self, step: &ast::Step) -> Step {
        match step {
            ast::Step::Let(step) => {
                let local = self.declare_name(step.name());
                let function = self.function(step, step.is_rec().then_some(local));
                let recursive = std::mem::take(&mut self.out.locals[local.0 as usize].uses) > 0;
                Step::Let { local: self.enter(local), recursive, function }
            }
            ast::Step::Pattern(step) => {
                let value = self.optional(step.value(), step.range());
                let pattern = self.pattern(step.pattern(), step.range());
                Step::Destructure { head: self.out.range(pattern.at), pattern, value }
            }
            ast::Step::Expr(step) => Step::Discard(self.optional(step.expr(), step.range())),
        }
    }

    fn conditions(&mut self, chain: &ast::IfExpr) -> ExprId {
        let lower = |clause: ast::IfClause| {
            let range = clause.range();
            let ty = self.is_sage.then(|| self.or_dynamic(clause.ty(), range));
            let condition = self.optional(clause.condition(), range);
            (ty, condition, self.optional(clause.branch(), range), range)
        };
        let clauses: Vec<_> = chain.clauses().map(lower).collect();
        let last = self.optional(chain.else_branch(), chain.range());
        clauses.into_iter().rfold(last, |otherwise, (ty, condition, then, start)| {
            let range = to_end(start, chain.range());
            let value = self.add(Expr::If { condition, then, otherwise }, range);
            ty.map_or(value, |ty| self.add(Expr::Annotate { value, ty }, range))
        })
    }

    fn cases(&mut self, written: &ast::MatchExpr) -> Expr {
        let scrutinee = self.optional(written.scrutinee(), written.range());
        let start = TextRange::empty(written.range().start());
        let head = written.scrutinee().map_or(start, |scrutinee| start.cover(scrutinee.range()));
        let arms = written.arms().map(|arm| {
            self.scoped(|this| Arm {
                pattern: this.pattern(arm.pattern(), arm.range()),
                guard: arm.guard().map(|guard| this.expr(&guard)),
                body: this.optional(arm.body(), arm.range()),
            })
        });
        Expr::Match { scrutinee, arms: arms.collect(), head }
    }
}

fn to_end(start: TextRange, whole: TextRange) -> TextRange {
    TextRange::new(start.start(), whole.end())
}
