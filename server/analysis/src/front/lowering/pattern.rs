//! Lowering patterns.

use seam_core::{Name, grow};
use seam_syntax::TextRange;
use seam_syntax::ast::{self, AstNode};

use super::Lowering;
use super::expr::literal;
use crate::front::hir::{Expr, Labelled, Pattern, PatternKind};

impl Lowering {
    /// Leaves the pattern's variables in scope.
    pub(super) fn pattern(&mut self, pattern: Option<ast::Pattern>, parent: TextRange) -> Pattern {
        let range = pattern.as_ref().map_or(parent, AstNode::range);
        let kind = match pattern {
            Some(ast::Pattern::Paren(paren)) => return grow(|| self.pattern(paren.inner(), range)),
            Some(pattern) => grow(|| self.pattern_kind(&pattern)),
            None => None,
        };
        Pattern { kind: kind.unwrap_or(PatternKind::Missing), at: self.add(Expr::Missing, range) }
    }

    fn patterns(&mut self, patterns: impl Iterator<Item = ast::Pattern>) -> Vec<Pattern> {
        patterns.map(|pattern| self.pattern(Some(pattern), TextRange::default())).collect()
    }

    fn pattern_kind(&mut self, pattern: &ast::Pattern) -> Option<PatternKind> {
        Some(match pattern {
            ast::Pattern::Wildcard(_) => PatternKind::Any,
            ast::Pattern::Bind(bind) => PatternKind::Bind(self.bind_name(bind.name())),
            ast::Pattern::Typed(typed) => {
                let first = self.out.exprs.len();
                let outer = self.out.locals.len() as u32;
                let ty = self.optional(typed.ty(), typed.range());
                let is_outer = |expr: &Expr| matches!(expr, Expr::Local(id) if id.0 < outer);
                self.out.tests_variable |= self.out.exprs[first..].iter().any(is_outer);
                PatternKind::Typed(self.bind_name(typed.name()), ty)
            }
            ast::Pattern::Literal(written) => {
                PatternKind::Lit(literal(&written.literal()?, written.is_negative()))
            }
            ast::Pattern::Ctor(written) => PatternKind::Positional {
                ctor: self.ctor_path(&written.ctor()?),
                fields: self.patterns(written.arguments()),
            },
            ast::Pattern::Record(record) => {
                let ctor = record.ctor().map(|path| self.ctor_path(&path));
                let fields = record.fields().filter_map(|field| {
                    let label = field.label()?;
                    let value = self.pattern(field.pattern(), field.range());
                    Some(Labelled { label: Name::from(&label.text()), range: label.range(), value })
                });
                PatternKind::Labelled { ctor, fields: fields.collect() }
            }
            ast::Pattern::Tuple(tuple) => PatternKind::Tuple(self.patterns(tuple.elements())),
            ast::Pattern::List(list) => {
                PatternKind::List { elements: self.patterns(list.elements()), tail: None }
            }
            ast::Pattern::Cons(cons) => {
                let mut elements = self.patterns(cons.parts());
                PatternKind::List { tail: elements.pop().map(Box::new), elements }
            }
            ast::Pattern::Paren(_) | ast::Pattern::Error(_) => return None,
        })
    }
}
