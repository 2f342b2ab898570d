//! The formatter. This file arranges the items; [`style`] lays out each one.
//!
//! It changes only whitespace, a comma before a closing bracket, and the bar before a first
//! constructor. Of the author's layout it keeps single blank lines, and the place of each comment.

mod doc;
mod gap;
mod style;
mod writer;

use rowan::{GreenNodeData, NodeOrToken, TextRange, TextSize};

use self::doc::{Doc, Op};
use self::gap::{Gap, Separator};
use self::writer::Writer;
use crate::lexer::BYTE_ORDER_MARK;
use crate::{Language, Parse, SyntaxKind};

/// Formats the text of a `.seam` file. Items with syntax errors stay as they are.
pub fn format(text: &str) -> String {
    format_to_width(text, 100)
}

/// As [`format`], for lines of `width` characters.
pub fn format_to_width(text: &str, width: usize) -> String {
    let parse = Parse::new(text, Language::Seam);
    let (pieces, mut last_gap) = pieces(&parse, text);
    let line_end = usual_line_end(text, &pieces);
    let texts: Vec<String> = (pieces.iter())
        .map(|piece| match piece.contents {
            Contents::Item(item) => Writer::item(item).print(line_end, width),
            Contents::Broken(range) => text[range].to_owned(),
        })
        .collect();

    let mut doc = Doc::default();
    let mut follows_tall = false;
    for (piece, text) in pieces.iter().zip(&texts) {
        let is_tall = matches!(piece.contents, Contents::Item(_)) && text.contains(['\n', '\r']);
        let separator = match piece.gap.line_ends() {
            0 => Separator::Space,
            1 if is_tall || follows_tall => Separator::Paragraph,
            _ => Separator::Row,
        };
        piece.gap.write(&mut doc, separator, [SyntaxKind::Root; 2]);
        doc.push(Op::Verbatim(text));
        follows_tall = is_tall;
    }
    last_gap.end_line();
    last_gap.write(&mut doc, Separator::Row, [SyntaxKind::Root; 2]);

    let mut formatted = doc.print(line_end, width);
    if !formatted.is_empty() {
        formatted.push_str(line_end);
    }
    if text.starts_with(BYTE_ORDER_MARK) {
        formatted.insert_str(0, BYTE_ORDER_MARK);
    }
    formatted
}

struct Piece<'p> {
    gap: Gap<'p>,
    contents: Contents<'p>,
}

enum Contents<'p> {
    Item(&'p GreenNodeData),
    Broken(TextRange),
}

/// Splits a file into items and broken stretches, and the gap at its end.
fn pieces<'p>(parse: &'p Parse, text: &str) -> (Vec<Piece<'p>>, Gap<'p>) {
    let mut pieces = Vec::new();
    let mut gap = Gap::default();
    gap.end_line();
    let mut entries = parse.entries().zip(parse.items());
    while let Some((entry, item)) = entries.next() {
        push_leading_trivia(&mut gap, &entry.gap);
        if entry.opens_comment {
            // Where the comment was meant to end is anyone's guess.
            let rest =
                TextRange::new(item.start, TextSize::of(text.trim_end_matches(['\n', '\r'])));
            pieces.push(Piece { gap, contents: Contents::Broken(rest) });
            return (pieces, Gap::default());
        }
        let trivia_len = push_leading_trivia(&mut gap, entry.item.green());
        if trivia_len == entry.item.text_len() {
            continue;
        }
        let contents = if entry.ends_run && entry.item.errors().is_empty() {
            Contents::Item(entry.item.green())
        } else {
            // The items of one run depend on each other's layout.
            let mut run = std::iter::once((entry, item)).chain(&mut entries);
            let last = run.find(|(entry, _)| entry.ends_run).map_or(item, |(_, last)| last);
            Contents::Broken(TextRange::new(item.start + trivia_len, last.range().end()))
        };
        pieces.push(Piece { gap: std::mem::take(&mut gap), contents });
    }
    push_leading_trivia(&mut gap, parse.tail());
    (pieces, gap)
}

/// Returns the length of what it pushed.
fn push_leading_trivia<'p>(gap: &mut Gap<'p>, node: &'p GreenNodeData) -> TextSize {
    let tokens = node.children().map_while(NodeOrToken::into_token);
    let trivia = tokens.take_while(|token| SyntaxKind::from(token.kind()).is_trivia());
    let mut len = TextSize::new(0);
    for token in trivia {
        gap.push(token);
        len += token.text_len();
    }
    len
}

/// The most frequent line end outside the broken items, or else inside them.
fn usual_line_end(text: &str, pieces: &[Piece<'_>]) -> &'static str {
    let count = |text: &str, line_end: &str| match line_end {
        "\r\n" => text.matches("\r\n").count(),
        _ => text.matches(line_end).count() - text.matches("\r\n").count(),
    };
    let frequency = |line_end: &&str| {
        let in_broken = pieces.iter().map(|piece| match piece.contents {
            Contents::Item(_) => 0,
            Contents::Broken(range) => count(&text[range], line_end),
        });
        let total = count(text, line_end);
        (total - in_broken.sum::<usize>(), total)
    };
    ["\r", "\r\n", "\n"].into_iter().max_by_key(frequency).expect("there are three")
}
