//! Half-typed code, made whole by a letter at the cursor.
//!
//! With the letter, the place that is being typed is a name, which the checker visits like any other.

use seam_core::Term;
use seam_syntax::ast::AstNode;
use seam_syntax::{Edit, SyntaxKind, SyntaxToken, TextRange, TextSize};

use super::Symbol;
use super::symbol::ctor_type;
use crate::base::{Db, FileId, Item};
use crate::elaborate::Trace;
use crate::front::hir::{Expr, ExprId};
use crate::front::scope::resolve;
use crate::front::{Source, lower_syntax};
use crate::queries::trace;
use crate::snapshot::Analysis;

/// A capital, because a constructor's name is allowed wherever any name is.
const LETTER: &str = "Z";

pub(super) struct Draft<'db> {
    pub(super) db: &'db dyn Db,
    /// The item that the draft replaces, or one next to it.
    pub(super) item: Item,
    pub(super) trace: Trace<'db>,
    /// The token that holds the letter.
    pub(super) token: SyntaxToken,
    /// Where the item starts in its file.
    pub(super) start: TextSize,
}

/// The call whose argument is being written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CallSite {
    /// The function or constructor that is called.
    pub callee: TextRange,
    pub ty: Term,
    /// How many arguments come before the one at the cursor.
    pub argument: usize,
    /// The label of that argument, if it stands in braces.
    pub label: Option<seam_core::Name>,
}

impl Analysis {
    /// `adds_letter` is false to take the text as it is.
    pub(super) fn with_draft<T>(
        &self,
        file: FileId,
        offset: TextSize,
        adds_letter: bool,
        question: impl FnOnce(Draft) -> Option<T>,
    ) -> Option<T> {
        let source = self.file(file);
        let (before, after) = source.text.split_at_checked(offset.into())?;
        let letter = if adds_letter { LETTER } else { "" };
        let edit = Edit { range: TextRange::empty(offset), new_len: TextSize::of(letter) };
        let parse = source.parse.edited(&[before, letter, after].concat(), edit);
        let parsed = parse.item(parse.index_at(offset + edit.new_len))?;
        let at = (offset + edit.new_len).checked_sub(parsed.start)?;
        let token = parsed.syntax.tree().syntax().token_at_offset(at).left_biased()?;
        self.ask(file, |db| {
            let index = source.parse.index_at(parsed.start + TextSize::new(1));
            let nearest = source.items.get(index).or(source.items.last());
            let item = *nearest.or_else(|| db.prelude()?.items(db).last())?;
            let lowered = lower_syntax(parsed.syntax, item.is_sage(db));
            let meanings = resolve(db, item, &lowered);
            let trace = trace(db, Source { item, lowered: &lowered, meanings: &meanings });
            question(Draft { db, item, trace, token, start: parsed.start })
        })
    }

    pub fn call_at(&self, file: FileId, offset: TextSize) -> Option<CallSite> {
        let before = self.file(file).text.get(..offset.into())?.chars().next_back()?;
        let is_gap = before.is_whitespace() || "([{,".contains(before);
        self.with_draft(file, offset, is_gap, |mut draft| {
            let kind = draft.token.kind();
            if kind.is_comment() || kind == SyntaxKind::Shebang {
                return None;
            }
            let call = draft.call()?;
            Some(CallSite { callee: call.callee + draft.start, ..call })
        })
    }
}

impl Draft<'_> {
    /// The innermost call around the token that has something to tell.
    fn call(&mut self) -> Option<CallSite> {
        let lowered = self.trace.lowered;
        let at = self.token.text_range();
        let mut around =
            lowered.numbered_exprs().filter(|(id, _)| lowered.range(*id).contains_range(at));
        around.find_map(|(id, expr)| match expr {
            Expr::Apply(function, _) if lowered.range(*function).end() <= at.start() => {
                let (head, arguments) = lowered.spine(id);
                let callee = lowered.range(head);
                let argument = arguments.len() - 1;
                Some(CallSite { callee, ty: self.callee_type(head)?, argument, label: None })
            }
            Expr::Record { ctor: Some(ctor), fields }
                if lowered.range(*ctor).end() <= at.start() =>
            {
                let Expr::Name(name) = lowered[*ctor] else { return None };
                let item = self.trace.meanings[name.0 as usize].ctor?;
                let ty = Symbol::Ctor { item, name: lowered[name].name }
                    .ty(self.db, &self.trace.reasoner)?;
                let argument = fields.iter().rposition(|it| it.range.start() <= at.start());
                let label = argument.map(|index| fields[index].label);
                let callee = lowered.range(*ctor);
                let argument = argument.unwrap_or(0);
                Some(CallSite { callee, ty, argument, label })
            }
            _ => None,
        })
    }

    fn callee_type(&mut self, head: ExprId) -> Option<Term> {
        match &self.trace.at(head).ctor {
            Some(decl) => ctor_type(self.db, &self.trace.reasoner, decl),
            None => self.trace.base_of(head),
        }
        .filter(|ty| matches!(ty.node(), seam_core::Node::Arrow { .. }))
    }
}
