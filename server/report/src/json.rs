//! The reports as JSON.

use seam_analysis::{CastInfo, Code, DefinitionInfo};
use seam_core::{Party, Printer, Verdict};
use seam_ide::{CastCounts, count_casts};
use seam_runtime::{RunError, TracedError};
use seam_syntax::TextRange;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::failure::Account;
use crate::{FileReport, Notice, Source, Sources, Span};

#[derive(Serialize)]
pub struct CheckReport<'a> {
    files: Vec<File<'a>>,
}

#[derive(Serialize)]
struct File<'a> {
    path: &'a str,
    diagnostics: Vec<Diagnostic<'a>>,
    casts: Vec<Cast>,
    definitions: Vec<Definition>,
    #[serde(skip_serializing_if = "Option::is_none")]
    summary: Option<Summary>,
}

#[derive(Serialize)]
struct Summary {
    checked: usize,
    safe: usize,
    proved: usize,
}

#[derive(Serialize)]
struct Diagnostic<'a> {
    severity: &'static str,
    code: Option<&'static str>,
    message: &'a str,
    range: Option<Range>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Map<String, Value>>,
}

#[derive(Serialize)]
struct Cast {
    range: Range,
    from: String,
    to: String,
    explicit: bool,
    kind: &'static str,
    blames: Vec<&'static str>,
}

#[derive(Serialize)]
struct Definition {
    name: &'static str,
    r#type: String,
}

#[derive(Serialize)]
struct Range {
    start: Point,
    end: Point,
}

#[derive(Serialize)]
struct Point {
    line: u32,
    column: u32,
}

/// Why a run ended early.
#[derive(Serialize)]
pub struct Failure {
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    party: Option<&'static str>,
    path: Option<String>,
    range: Option<Range>,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
    notes: Vec<String>,
    related: Vec<Related>,
    locals: Map<String, Value>,
}

#[derive(Serialize)]
struct Related {
    role: &'static str,
    path: String,
    range: Range,
    message: String,
}

impl<'a> CheckReport<'a> {
    pub fn new(
        sources: &Sources,
        reports: &'a [FileReport],
        with_summary: bool,
    ) -> CheckReport<'a> {
        let analysis = &sources.analysis;
        let file = |report: &'a FileReport| {
            let casts = report.file.map(|file| analysis.casts(file, None)).unwrap_or_default();
            let definitions = report.file.into_iter().flat_map(|file| analysis.definitions(file));
            let mut summary = None;
            if with_summary && let Some(file) = report.file {
                let CastCounts { checked, safe, proved } = count_casts(analysis, file, None);
                summary = Some(Summary { checked, safe, proved });
            }
            File {
                path: &report.source.name,
                diagnostics: report.notices.iter().map(Diagnostic::new).collect(),
                casts: casts.iter().map(|cast| Cast::new(&report.source, cast)).collect(),
                definitions: definitions.map(Definition::new).collect(),
                summary,
            }
        };
        CheckReport { files: reports.iter().map(file).collect() }
    }
}

impl Diagnostic<'_> {
    fn new(notice: &Notice) -> Diagnostic<'_> {
        let witness =
            notice.0.witness.iter().map(|(name, value)| (name.clone(), (&**value).into()));
        Diagnostic {
            severity: if notice.is_error() { "error" } else { "warning" },
            code: notice.0.code,
            message: &notice.0.message,
            range: notice.0.place.as_ref().map(|label| Range::of(&label.span)),
            witness: (notice.0.code == Some(Code::Refuted.name())).then(|| witness.collect()),
        }
    }
}

impl Cast {
    fn new(source: &Source, cast: &CastInfo) -> Cast {
        let (from, to) = cast.types();
        let (kind, blames) = match cast.verdict {
            Verdict::Proved => ("proved", Vec::new()),
            Verdict::Safe => ("safe", Vec::new()),
            Verdict::Checked(blames) => ("checked", blames.parties().map(Party::name).collect()),
        };
        let range = Range::new(source, cast.range);
        Cast { range, from, to, explicit: cast.explicit, kind, blames }
    }
}

impl Definition {
    fn new(definition: DefinitionInfo) -> Definition {
        Definition { name: definition.name.as_str(), r#type: Printer::new().print(&definition.ty) }
    }
}

impl Range {
    fn new(source: &Source, range: TextRange) -> Range {
        let point = |offset| {
            let position = source.position(offset);
            Point { line: position.line + 1, column: position.column + 1 }
        };
        Range { start: point(range.start()), end: point(range.end()) }
    }

    fn of(span: &Span) -> Range {
        Range::new(&span.source, span.range)
    }
}

impl Failure {
    /// As [`Self::traced`], with no callers.
    pub fn new(sources: &Sources, error: &RunError) -> Failure {
        Failure::traced(sources, &error.clone().into())
    }

    pub fn traced(sources: &Sources, traced: &TracedError) -> Failure {
        let Account { place, label, call, annotation, notes, locals } = sources.account(traced);
        let mut related = Vec::new();
        related.extend(call.map(|call| Related::new("call", call)));
        related.extend(annotation.map(|annotation| Related::new("type", annotation)));
        related.extend(sources.callers(traced).into_iter().map(|it| Related::new("caller", it)));
        let error = &traced.error;
        Failure {
            kind: error.kind.name(),
            party: error.blame.as_ref().map(|blame| blame.party.name()),
            path: place.as_ref().map(|span| span.source.name.clone()),
            range: place.as_ref().map(Range::of),
            message: error.message.clone(),
            label,
            notes: notes.iter().map(|(lead, text)| format!("{lead}: {text}")).collect(),
            related,
            locals: locals.values.into_iter().map(|(name, value)| (name, value.into())).collect(),
        }
    }
}

impl Related {
    fn new(role: &'static str, (span, message): (Span, impl Into<String>)) -> Related {
        let path = span.source.name.clone();
        Related { role, path, range: Range::of(&span), message: message.into() }
    }
}
