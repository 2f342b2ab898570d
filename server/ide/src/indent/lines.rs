//! The lines of the item that is being typed, each with its tokens.

use seam_syntax::{Parse, SyntaxKind, SyntaxToken, TextRange, TextSize};

use crate::TextEdit;
use crate::lookup::code_range;

const LINE_ENDS: [char; 2] = ['\n', '\r'];

pub(super) struct Line<'t> {
    /// The spaces and tabs that it starts with.
    pub(super) margin: TextRange,
    /// What follows the margin.
    pub(super) text: &'t str,
    /// Without comments.
    pub(super) tokens: Vec<Token>,
    /// It starts within a `/* */`.
    pub(super) continues_comment: bool,
}

pub(super) struct Token {
    pub(super) kind: SyntaxKind,
    pub(super) range: TextRange,
}

impl Line<'_> {
    pub(super) fn indent(&self) -> usize {
        self.margin.len().into()
    }

    pub(super) fn is_blank(&self) -> bool {
        self.text.is_empty() && !self.continues_comment
    }

    /// The number of characters between the margin and one of its tokens.
    pub(super) fn width_before(&self, token: &Token) -> usize {
        self.text[TextRange::up_to(token.range.start() - self.margin.end())].chars().count()
    }

    pub(super) fn indented_to(&self, indent: usize) -> Option<TextEdit> {
        let moves = indent != self.indent() && !self.continues_comment;
        moves.then(|| TextEdit { range: self.margin, text: " ".repeat(indent) })
    }
}

/// From the last item that starts above the line of `offset`, down to that line.
pub(super) fn lines_up_to<'t>(parse: &Parse, text: &'t str, offset: TextSize) -> Vec<Line<'t>> {
    let (before, after) = text.split_at(offset.into());
    let last_line = TextSize::of(before.trim_end_matches(|c| !LINE_ENDS.contains(&c)));
    let end = offset + TextSize::of(after.split(LINE_ENDS).next().unwrap_or_default());
    let start = item_start_before(parse, text, last_line);

    let mut lines = split(text, TextRange::new(start, end));
    for token in tokens_in(parse, TextRange::new(start, end)) {
        let range = token.text_range();
        let below = lines.partition_point(|line| line.margin.start() <= range.start());
        if token.kind() == SyntaxKind::BlockComment {
            let spanned = lines[below..].iter_mut();
            for line in spanned.take_while(|line| line.margin.start() <= range.end()) {
                line.continues_comment = true;
            }
        } else if !token.kind().is_trivia() {
            // A keyword may serve as a label, as in `range.end`.
            let is_label = token.parent().is_some_and(|node| node.kind() == SyntaxKind::Label);
            let kind = if is_label { SyntaxKind::Ident } else { token.kind() };
            lines[below - 1].tokens.push(Token { kind, range });
        }
    }
    lines
}

/// After an error the parser may start an item anywhere, but only the first column counts.
fn item_start_before(parse: &Parse, text: &str, offset: TextSize) -> TextSize {
    let items = (0..=parse.index_at(offset)).rev().filter_map(|index| parse.item(index));
    let mut starts = items.map(|item| code_range(item).start());
    starts
        .find(|&start| start < offset && text[TextRange::up_to(start)].ends_with(LINE_ENDS))
        .unwrap_or_default()
}

fn split(text: &str, range: TextRange) -> Vec<Line<'_>> {
    let mut start = range.start();
    let mut lines = Vec::new();
    for whole in text[range].split(LINE_ENDS) {
        let rest = whole.trim_start_matches([' ', '\t']);
        let margin = TextRange::at(start, TextSize::of(whole) - TextSize::of(rest));
        let (before, after) = text.split_at(start.into());
        let is_within_line_end = before.ends_with('\r') && after.starts_with('\n');
        if !is_within_line_end {
            lines.push(Line { margin, text: rest, tokens: Vec::new(), continues_comment: false });
        }
        start += TextSize::of(whole) + TextSize::of('\n');
    }
    lines
}

/// Those that start in `range`, with the comments between items.
fn tokens_in(parse: &Parse, range: TextRange) -> Vec<SyntaxToken> {
    let mut tokens = Vec::new();
    for child in parse.root().children_with_tokens() {
        if child.text_range().intersect(range).is_none() {
            continue;
        }
        match child.as_node() {
            Some(item) => {
                tokens.extend(item.descendants_with_tokens().filter_map(|it| it.into_token()));
            }
            None => tokens.extend(child.into_token()),
        }
    }
    tokens.retain(|token| range.contains(token.text_range().start()));
    tokens
}
