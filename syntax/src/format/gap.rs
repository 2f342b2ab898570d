//! The comments and line ends between two tokens, and where the comments go.
//!
//! A comment keeps its role: it ends the line of the token before it, has lines of its own, or
//! stands right before the next token.

use rowan::GreenTokenData;

use super::doc::{Doc, Op};
use crate::SyntaxKind::{self, *};
use crate::lexer::count_line_ends;

/// What the style puts between two tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Nothing,
    Space,
    /// Nothing, or a line end if the group is broken.
    SoftLine,
    /// A space, or a line end if the group is broken.
    Line,
    /// As `Line`, but a blank line that is written here stays.
    Row,
    /// As `Row`, but it breaks only if the next piece does not fit.
    Fill,
    /// A blank line.
    Paragraph,
}

struct Comment<'t> {
    text: &'t str,
    before: Blank,
}

#[derive(Clone, Copy, Default)]
struct Blank {
    line_ends: usize,
    spaces: u16,
}

#[derive(Default)]
pub(super) struct Gap<'t> {
    comments: Vec<Comment<'t>>,
    /// What follows the last comment.
    last: Blank,
}

impl<'t> Gap<'t> {
    pub(super) fn push(&mut self, trivia: &'t GreenTokenData) {
        let text = trivia.text();
        match SyntaxKind::from(trivia.kind()) {
            ByteOrderMark => {}
            Whitespace => {
                self.last.line_ends = self.last.line_ends.max(count_line_ends(text));
                self.last.spaces = text.chars().count().try_into().unwrap_or(u16::MAX);
            }
            _ => {
                let before = std::mem::take(&mut self.last);
                self.comments.push(Comment { text: text.trim_end(), before });
            }
        }
    }

    /// Adds the gap after a token that is left out.
    pub(super) fn append(&mut self, mut next: Self) {
        let first = next.comments.first_mut().map_or(&mut next.last, |it| &mut it.before);
        first.line_ends = first.line_ends.max(self.last.line_ends);
        self.comments.append(&mut next.comments);
        self.last = next.last;
    }

    pub(super) fn end_line(&mut self) {
        self.last.line_ends = 1;
    }

    pub(super) fn has_comments(&self) -> bool {
        !self.comments.is_empty()
    }

    /// The most line ends in a row.
    pub(super) fn line_ends(&self) -> usize {
        (0..=self.comments.len()).map(|index| self.line_ends_before(index)).max().unwrap_or(0)
    }

    /// The line ends before a comment, or before the token that follows them all.
    fn line_ends_before(&self, index: usize) -> usize {
        self.comments.get(index).map_or(self.last, |comment| comment.before).line_ends
    }

    /// Writes the comments, with `separator` among them, between tokens of the given kinds.
    pub(super) fn write(&self, doc: &mut Doc<'t>, separator: Separator, around: [SyntaxKind; 2]) {
        // The comments before `own_start` end the line of the token before. Those from
        // `inline_start` on share a line with the next token.
        let mut line_starts = (0..=self.comments.len()).filter(|&it| self.line_ends_before(it) > 0);
        let own_start = line_starts.next().unwrap_or(0);
        let inline_start = line_starts.next_back().unwrap_or(own_start);

        for comment in &self.comments[..own_start] {
            write_lines(doc, comment.text, |line| Op::Aside(line, comment.before.spaces.max(1)));
        }
        write_separator(doc, separator, self.line_ends_before(own_start) > 1);
        if inline_start > 0 {
            doc.push(Op::HardLine);
        }
        let touches_opener = matches!(around[0], LParen | LBracket | LBrace);
        let touches_closer = matches!(around[1], RParen | RBracket | RBrace | Comma);
        for (index, comment) in self.comments.iter().enumerate().skip(own_start) {
            if !touches_opener {
                doc.push(Op::Space);
            }
            write_lines(doc, comment.text, Op::Text);
            match self.line_ends_before(index + 1) {
                0 if touches_closer && index + 1 == self.comments.len() => {}
                0 => doc.push(Op::Space),
                1 => doc.push(Op::HardLine),
                _ => doc.push(Op::BlankLine),
            }
        }
    }
}

fn write_separator(doc: &mut Doc<'_>, separator: Separator, is_blank: bool) {
    match separator {
        Separator::Nothing => {}
        Separator::Space => doc.push(Op::Space),
        Separator::SoftLine => doc.push(Op::SoftLine),
        Separator::Paragraph => doc.push(Op::BlankLine),
        Separator::Row | Separator::Fill if is_blank => doc.push(Op::BlankLine),
        Separator::Line | Separator::Row => doc.push(Op::Line),
        Separator::Fill => {
            let group = doc.open();
            doc.push(Op::Line);
            doc.close(group);
        }
    }
}

/// Writes a comment as it is. One of several lines breaks the groups around it.
fn write_lines<'t>(doc: &mut Doc<'t>, text: &'t str, op: impl Fn(&'t str) -> Op<'t>) {
    if text.contains(['\n', '\r']) {
        doc.force_break();
    }
    doc.push(op(text));
}
