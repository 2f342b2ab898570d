//! The word at the cursor, and what the grammar allows in its place.

use std::iter::successors;

use seam_analysis::SourceFile;
use seam_syntax::SyntaxKind::{self, *};
use seam_syntax::ast::AstNode;
use seam_syntax::{Edit, Language, SyntaxToken, TextRange, TextSize};

/// Added at the cursor, it makes a name of an empty word, and of a keyword that may yet grow into
/// one. It is a capital, so that an empty word in a pattern is a constructor.
const LETTER: &str = "Z";

pub(super) struct Word<'a> {
    /// The part before the cursor, which may be empty.
    pub(super) typed: &'a str,
    pub(super) range: TextRange,
    pub(super) place: Place,
    pub(super) language: Language,
    /// The word with the letter, in a tree of its own.
    token: SyntaxToken,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// The author is making a name up.
    NewName,
    /// A label, a constructor in a pattern, or a name after a dot.
    Member,
    /// Right after `?`.
    UnknownType,
    Expression,
}

impl<'a> Word<'a> {
    /// There is none in a comment, a string or a number, nor right after a dot that selects nothing,
    /// as those of `*.` and `λx.` do.
    pub(super) fn before(source: &'a SourceFile, offset: TextSize) -> Option<Self> {
        let (before, after) = source.text().split_at_checked(offset.into())?;
        let edit = Edit { range: TextRange::empty(offset), new_len: TextSize::of(LETTER) };
        let parse = source.parse().edited(&[before, LETTER, after].concat(), edit);
        let end = offset + edit.new_len;
        let item = parse.item(parse.index_at(end)).filter(|item| item.start < end)?;
        let token = item.syntax.tree().syntax().token_at_offset(end - item.start).left_biased()?;
        if token.kind() != Ident {
            return None;
        }
        let range = TextRange::new(item.start + token.text_range().start(), offset);
        let language = parse.language();
        let place = place(&token, language);
        let is_after_dot = place != Place::Member && before.ends_with('.');
        // In Sage the letter does not join a number.
        let is_after_number = range.is_empty() && before.ends_with(|it: char| it.is_ascii_digit());
        if is_after_dot || is_after_number {
            return None;
        }
        Some(Self { typed: &before[range], range, place, language, token })
    }

    /// The kind of the token before the word, unless the word starts an item.
    pub(super) fn previous(&self) -> Option<SyntaxKind> {
        previous(&self.token).map(|token| token.kind())
    }

    /// Whether the word's item binds such a name in any scope, or may do so past a syntax error.
    pub(super) fn is_bound_nearby(&self) -> bool {
        let item = self.token.parent_ancestors().last();
        let nodes = item.iter().flat_map(|item| item.descendants());
        let binders = nodes.filter(|node| matches!(node.kind(), Name | Skipped));
        let mut parts = binders.flat_map(|node| node.children_with_tokens());
        parts.any(|part| part.as_token().is_some_and(|token| token.text() == self.typed))
    }

    pub(super) fn is_within(&self, kinds: &[SyntaxKind]) -> bool {
        self.token.parent_ancestors().any(|node| kinds.contains(&node.kind()))
    }
}

fn place(token: &SyntaxToken, language: Language) -> Place {
    let mut around = token.parent_ancestors().map(|node| node.kind());
    let previous = previous(token);
    let touches = previous.as_ref().is_some_and(|it| {
        language == Language::Seam && it.text_range().end() == token.text_range().start()
    });
    match (previous.map(|it| it.kind()), around.next(), around.next()) {
        (_, Some(Name), _) | (_, Some(Label), Some(FieldDecl)) => Place::NewName,
        (_, Some(Label), _) | (_, _, Some(CtorPath | ImportItem | ImportList)) => Place::Member,
        // The parser passes over what follows a mistake, so only the token before can tell.
        (Some(LetKw | RecKw | FnKw | Lambda | DataKw), Some(Skipped), _) => Place::NewName,
        (Some(Dot), Some(Skipped), _) if touches => Place::NewName,
        (Some(Question), ..) if touches => Place::UnknownType,
        _ => Place::Expression,
    }
}

fn previous(token: &SyntaxToken) -> Option<SyntaxToken> {
    let item = token.parent_ancestors().last()?;
    // Unlike `prev_token`, this gets past the empty nodes that stand for missing parts.
    let before = |token: &SyntaxToken| {
        let start = token.text_range().start();
        item.token_at_offset(start).left_biased().filter(|it| it.text_range().start() < start)
    };
    successors(before(token), before).find(|it| !it.kind().is_trivia())
}
