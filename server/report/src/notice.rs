//! One [`Notice`] for each error or warning, shown as text or as JSON.

use std::rc::Rc;

use annotate_snippets::{Group, Level, Renderer};
use seam_analysis::{Diagnostic, FileId, Location, Severity};

use crate::text::{bindings, counted, printable};
use crate::{Source, Sources, Span, excerpt};

pub struct FileReport {
    /// None for a file that is too large to be read.
    pub file: Option<FileId>,
    pub source: Rc<Source>,
    /// False for a file that is only imported.
    pub is_named: bool,
    pub notices: Vec<Notice>,
}

/// An error or a warning. It is boxed, since it is also the error type of the commands.
pub struct Notice(pub(crate) Box<Parts>);

pub(crate) struct Parts {
    severity: Severity,
    pub(crate) code: Option<&'static str>,
    pub(crate) message: String,
    pub(crate) place: Option<Label>,
    related: Vec<Label>,
    /// Lines under the excerpt, each with the word that leads it.
    notes: Vec<(&'static str, String)>,
    pub(crate) witness: Vec<(String, String)>,
    /// Whether the witness comes from the counterexample database.
    is_recorded: bool,
}

pub(crate) struct Label {
    pub(crate) span: Span,
    pub(crate) text: Option<String>,
}

impl Notice {
    fn new(severity: Severity, message: impl Into<String>) -> Notice {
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

    pub fn error(message: impl Into<String>) -> Notice {
        Notice::new(Severity::Error, message)
    }

    pub fn warning(message: impl Into<String>) -> Notice {
        Notice::new(Severity::Warning, message)
    }

    pub fn code(mut self, code: &'static str) -> Notice {
        self.0.code = Some(code);
        self
    }

    pub fn at(mut self, span: Option<Span>, text: Option<String>) -> Notice {
        self.0.place = span.map(|span| Label { span, text });
        self
    }

    pub(crate) fn related(mut self, span: Option<Span>, text: impl Into<String>) -> Notice {
        self.0.related.extend(span.map(|span| Label { span, text: Some(text.into()) }));
        self
    }

    pub fn note(mut self, lead: &'static str, text: impl Into<String>) -> Notice {
        self.0.notes.push((lead, text.into()));
        self
    }

    pub fn kind(&self) -> Option<&'static str> {
        self.0.code
    }

    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    pub fn is_recorded(&self) -> bool {
        self.0.is_recorded
    }

    /// Only `seam check` and the editor make an error of a run that once failed.
    pub fn soften_if_recorded(&mut self) {
        if self.0.is_recorded {
            self.0.severity = Severity::Warning;
        }
    }

    /// Ends in a blank line if it has more than its headline.
    pub fn render(&self, has_colour: bool) -> String {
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

impl Sources {
    pub fn report(&self, file: FileId, is_named: bool) -> FileReport {
        let diagnostics = self.analysis.diagnostics(file).into_iter();
        let notices = diagnostics.map(|diagnostic| self.notice(file, diagnostic)).collect();
        FileReport { file: Some(file), source: self.source(file), is_named, notices }
    }

    pub fn notice(&self, file: FileId, diagnostic: Diagnostic) -> Notice {
        let is_recorded = diagnostic.counterexample.is_some();
        let Diagnostic { code, range, message, help, related, witness, .. } = diagnostic;
        let label = (!witness.is_empty()).then(|| format!("fails for {}", bindings(&witness)));
        let mut notice = Notice::new(code.severity(), message)
            .code(code.name())
            .at(Some(self.span(Location { file, range })), label);
        for (location, text) in related {
            notice = notice.related(Some(self.span(location)), text);
        }
        notice.0.notes.extend(help.map(|help| ("help", help)));
        notice.0.witness = witness;
        notice.0.is_recorded = is_recorded;
        notice
    }
}

/// "2 errors and 1 warning"
pub fn tally<'a>(notices: impl Iterator<Item = &'a Notice>) -> String {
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
