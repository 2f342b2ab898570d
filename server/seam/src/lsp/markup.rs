//! Our Markdown, for an editor that may take only plain text.

use pulldown_cmark::{Event, Parser, Tag, TagEnd};
use serde_json::Value;
use tower_lsp::lsp_types::{MarkupContent, MarkupKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Markup {
    Markdown,
    Plain,
}

impl Markup {
    /// The first of the `formats` that an editor lists. Every editor takes plain text.
    pub(super) fn preferred(formats: &Value) -> Markup {
        if formats[0] == "markdown" { Markup::Markdown } else { Markup::Plain }
    }

    pub(super) fn of(self, markdown: String) -> MarkupContent {
        match self {
            Markup::Markdown => MarkupContent { kind: MarkupKind::Markdown, value: markdown },
            Markup::Plain => MarkupContent { kind: MarkupKind::PlainText, value: plain(&markdown) },
        }
    }
}

fn plain(markdown: &str) -> String {
    let mut text = String::new();
    let end_with = |text: &mut String, ending: &str| {
        text.truncate(text.trim_end_matches('\n').len());
        text.push_str(ending);
    };
    for event in Parser::new(markdown) {
        match event {
            Event::Text(part) | Event::Code(part) | Event::Html(part) | Event::InlineHtml(part) => {
                text.push_str(&part);
            }
            Event::Start(Tag::Item) => text.push_str("- "),
            Event::SoftBreak | Event::HardBreak | Event::End(TagEnd::Item) => {
                end_with(&mut text, "\n")
            }
            Event::End(
                TagEnd::Paragraph | TagEnd::CodeBlock | TagEnd::List(_) | TagEnd::Heading(_),
            ) => {
                end_with(&mut text, "\n\n");
            }
            _ => {}
        }
    }
    end_with(&mut text, "");
    text
}
