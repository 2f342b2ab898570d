//! Cuts the lines that a notice points at out of their files.

use std::rc::Rc;

use annotate_snippets::{AnnotationKind, Element, Level, Origin, Snippet};
use seam_syntax::{TextRange, TextSize};

use crate::lines::Position;
use crate::notice::Label;
use crate::{Source, printable};

/// Labels whose lines span more bytes than this get an excerpt each, so the cost of a notice does
/// not depend on the size of its file.
const MAX_EXCERPT: u32 = 4000;

/// The characters that are quoted from a line that is too long to show.
const QUOTED: usize = 40;

type Marked<'a> = (AnnotationKind, &'a Label);

pub(crate) fn elements<'a>(place: Option<&'a Label>, related: &'a [Label]) -> Vec<Element<'a>> {
    let place = place.map(|label| (AnnotationKind::Primary, label));
    let related = related.iter().map(|label| (AnnotationKind::Context, label));
    let mut excerpts: Vec<(TextRange, Vec<Marked>)> = Vec::new();
    for marked @ (_, label) in place.into_iter().chain(related) {
        let lines = whole_lines(&label.span.source, label.span.range);
        let nearby = excerpts.iter_mut().find(|(range, labels)| {
            Rc::ptr_eq(&labels[0].1.span.source, &label.span.source) && fits(range.cover(lines))
        });
        match nearby {
            Some((range, labels)) => {
                *range = range.cover(lines);
                labels.push(marked);
            }
            None => excerpts.push((lines, vec![marked])),
        }
    }
    excerpts.iter().flat_map(|(range, labels)| excerpt(*range, labels)).collect()
}

fn fits(range: TextRange) -> bool {
    range.len() <= MAX_EXCERPT.into()
}

fn whole_lines(source: &Source, range: TextRange) -> TextRange {
    let line = |offset| source.lines.line_range(source.position(offset).line);
    line(range.start()).cover(line(range.end()))
}

fn excerpt<'a>(range: TextRange, labels: &[Marked<'a>]) -> Vec<Element<'a>> {
    let span = &labels[0].1.span;
    let source = &*span.source;
    if source.lines.text().is_empty() {
        return vec![Origin::path(&source.name).into()];
    }
    if fits(range) {
        return vec![snippet(source, range, labels).path(&source.name).into()];
    }
    let Position { line, column } = source.position(span.range.start());
    let first_line = source.lines.line_range(line);
    if fits(first_line) {
        return vec![snippet(source, first_line, labels).path(&source.name).into()];
    }
    let rest = &source.lines.text()[span.range.start().into()..];
    let quoted = rest.chars().take(QUOTED).take_while(|next| !matches!(next, '\n' | '\r'));
    let label = labels[0].1.text.as_ref().map(|text| format!(": {text}")).unwrap_or_default();
    let note = printable(&format!("at `{}…`{label}", quoted.collect::<String>()));
    let origin =
        Origin::path(&source.name).line(line as usize + 1).char_column(column as usize + 1);
    vec![origin.into(), Level::NOTE.no_name().message(note).into()]
}

fn snippet<'a>(
    source: &Source,
    range: TextRange,
    labels: &[Marked<'a>],
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let text = &source.lines.text()[range];
    let annotation = |(kind, label): &Marked<'a>| {
        let within = |offset: TextSize| {
            let offset = offset.clamp(range.start(), range.end()) - range.start();
            with_plain_line_ends(&text[..text.floor_char_boundary(offset.into())]).len()
        };
        let span = within(label.span.range.start())..within(label.span.range.end());
        kind.span(span).label(label.text.as_deref().map(printable))
    };
    Snippet::source(with_plain_line_ends(text))
        .line_start(source.position(range.start()).line as usize + 1)
        .annotations(labels.iter().map(annotation))
}

fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
