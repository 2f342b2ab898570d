//! What the commands tell: one [`Notice`] for each error or warning, shown as text or as JSON.

mod blame;
mod excerpt;
pub(super) mod json;
mod sources;
pub(super) mod summary;

use std::rc::Rc;

use annotate_snippets::{Group, Level, Renderer};
use seam_analysis::{FileId, Severity};

pub(super) use self::sources::{Source, Sources, Span};
use super::console::{counted, printable};

pub(super) struct FileReport {
    /// None for a file that is too large to be read.
    pub(super) file: Option<FileId>,
    pub(super) source: Rc<Source>,
    /// False for a file that is only imported.
    pub(super) is_named: bool,
    pub(super) notices: Vec<Notice>,
}

/// An error or a warning. It is boxed, since it is also the error type of the commands.
pub(super) struct Notice(Box<Parts>);

struct Parts {
    severity: Severity,
    code: Option<&'static str>,
    message: String,
    place: Option<Label>,
    related: Vec<Label>,
    /// Lines under the excerpt, each with the word that leads it.
    notes: Vec<(&'static str, String)>,
    witness: Vec<(String, String)>,
    /// Whether the witness comes from the counterexample database.
    is_recorded: bool,
}

struct Label {
    span: Span,
    text: Option<String>,
}

impl Notice {
    pub(super) fn new(severity: Severity, message: impl Into<String>) -> Notice {
        Notice(Box::new(Parts {
            severity,
            code: None,
            message: message.into(),
            place: None,
            related: Vec::new(),
            notes: Vec::new(),
            witness: Vec::new(),
            is_recorded: false,
        }))
    }

    pub(super) fn error(message: impl Into<String>) -> Notice {
        Notice::new(Severity::Error, message)
    }

    pub(super) fn warning(message: impl Into<String>) -> Notice {
        Notice::new(Severity::Warning, message)
    }

    pub(super) fn code(mut self, code: &'static str) -> Notice {
        self.0.code = Some(code);
        self
    }

    pub(super) fn at(mut self, span: Option<Span>, text: Option<String>) -> Notice {
        self.0.place = span.map(|span| Label { span, text });
        self
    }

    pub(super) fn related(mut self, span: Option<Span>, text: impl Into<String>) -> Notice {
        self.0.related.extend(span.map(|span| Label { span, text: Some(text.into()) }));
        self
    }

    pub(super) fn note(mut self, lead: &'static str, text: impl Into<String>) -> Notice {
        self.0.notes.push((lead, text.into()));
        self
    }

    pub(super) fn kind(&self) -> Option<&'static str> {
        self.0.code
    }

    pub(super) fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    pub(super) fn is_recorded(&self) -> bool {
        self.0.is_recorded
    }

    /// Only `seam check` and the editor make an error of a run that once failed.
    pub(super) fn soften_if_recorded(&mut self) {
        if self.0.is_recorded {
            self.0.severity = Severity::Warning;
        }
    }

    /// Ends in a blank line if it has more than its headline.
    pub(super) fn render(&self, has_colour: bool) -> String {
        let Parts { code, message, place, related, notes, .. } = &*self.0;
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let mut title = level.primary_title(message);
        if let Some(code) = code {
            title = title.id(*code);
        }
        let note = |(lead, text): &(&'static str, String)| {
            Level::NOTE.with_name(*lead).message(printable(text))
        };
        let group = Group::with_title(title)
            .elements(excerpt::elements(place.as_ref(), related))
            .elements(notes.iter().map(note));
        let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group]) + if place.is_some() { "\n\n" } else { "\n" }
    }
}

/// "2 errors and 1 warning"
pub(super) fn tally<'a>(notices: impl Iterator<Item = &'a Notice>) -> String {
    let (errors, warnings): (Vec<_>, Vec<_>) = notices.partition(|notice| notice.is_error());
    match (errors.len(), warnings.len()) {
        (0, 0) => "no errors".to_owned(),
        (errors, 0) => counted(errors, "error"),
        (0, warnings) => counted(warnings, "warning"),
        (errors, warnings) => {
            format!("{} and {}", counted(errors, "error"), counted(warnings, "warning"))
        }
    }
}

/// "x = 1, y = 2"
fn bindings(values: &[(String, String)]) -> String {
    let each: Vec<_> = values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    each.join(", ")
}
