//! Words the callers and the variables of a failed run.

use seam_core::Printer;
use seam_runtime::{Activity, Caller, TracedError};

use crate::text::{bindings, counted};
use crate::{Sources, Span};

/// How many callers are kept at the inner and at the outer end of a long chain.
#[derive(Clone, Copy)]
struct Ends(usize, usize);

const CALLERS_IN_TEXT: Ends = Ends(4, 1);
const CALLERS_IN_JSON: Ends = Ends(12, 4);

/// The innermost variables that a note shows.
const LOCALS_IN_TEXT: usize = 8;

/// The bytes of a variable's value.
const LONGEST_VALUE: usize = 100;

/// Variables that take more characters than this get a line each.
const LONGEST_LINE: usize = 70;

/// The characters that are quoted from a caller.
const LONGEST_QUOTE: usize = 40;

/// The variables that the user could name at a place, outermost first, with their values.
#[derive(Default)]
pub(crate) struct Locals {
    /// Says which place that is.
    lead: &'static str,
    pub(crate) values: Vec<(String, String)>,
}

impl Locals {
    /// Functions are left out, since they all print alike.
    pub(crate) fn note(&self) -> Option<(&'static str, String)> {
        let telling: Vec<_> = self.values.iter().filter(|it| it.1 != "<fn>").cloned().collect();
        if telling.is_empty() {
            return None;
        }
        let (outer, shown) = telling.split_at(telling.len().saturating_sub(LOCALS_IN_TEXT));
        let mut parts: Vec<_> = shown.chunks(1).map(bindings).collect();
        if !outer.is_empty() {
            parts.push(format!("and {} more", outer.len()));
        }
        let line = parts.join(", ");
        let fits = line.chars().count() <= LONGEST_LINE;
        Some((self.lead, if fits { line } else { parts.join("\n") }))
    }
}

/// One caller of a chain that may have been cut short.
struct Link {
    span: Span,
    /// "the call `f x`"
    what: String,
    times: usize,
    /// How many callers are left out after it.
    skipped: usize,
}

impl Link {
    fn repeats(&self) -> String {
        if self.times == 1 { String::new() } else { format!(", {} times", self.times) }
    }
}

impl Sources {
    pub(crate) fn locals(&self, traced: &TracedError) -> Locals {
        let Some(scope) = &traced.scope else { return Locals::default() };
        let Some(site) = scope.activity.site() else { return Locals::default() };
        let mut values: Vec<(String, String)> = Vec::new();
        for (var, value) in &scope.locals {
            if self.analysis.is_written(site, *var) {
                values.retain(|(hidden, _)| var.name != *hidden);
                let value = Printer::for_values().limit(LONGEST_VALUE).print(value);
                values.push((var.name.to_string(), value));
            }
        }
        let lead = match scope.activity {
            _ if traced.error.site == Some(site) => "where",
            Activity::Cast(_) => "at the later cast",
            _ => "at the call",
        };
        Locals { lead, values }
    }

    /// The callers for a terminal, one on a line.
    pub(crate) fn callers_note(&self, traced: &TracedError) -> Option<(&'static str, String)> {
        let mut lines = Vec::new();
        for link in self.chain(&traced.callers, CALLERS_IN_TEXT) {
            let source = &link.span.source;
            let start = source.position(link.span.range.start());
            let place = format!("{}:{}:{}", source.name, start.line + 1, start.column + 1);
            lines.push(format!("{} at {place}{}", link.what, link.repeats()));
            if link.skipped > 0 {
                lines.push(format!("… {} more", link.skipped));
            }
        }
        if lines.is_empty() { None } else { Some(("during", lines.join("\n"))) }
    }

    /// The callers as related places.
    pub(crate) fn callers(&self, traced: &TracedError) -> Vec<(Span, String)> {
        let relate = |link: Link| {
            let mut message = format!("during {}{}", link.what, link.repeats());
            if link.skipped > 0 {
                message += &format!(" (and {}, not listed)", counted(link.skipped, "outer caller"));
            }
            (link.span, message)
        };
        self.chain(&traced.callers, CALLERS_IN_JSON).into_iter().map(relate).collect()
    }

    fn chain(&self, callers: &[Caller], Ends(inner, outer): Ends) -> Vec<Link> {
        // To skip one caller would save no line.
        let skipped = callers.len().saturating_sub(inner + outer);
        if skipped <= 1 {
            return callers.iter().filter_map(|caller| self.link(caller)).collect();
        }
        let mut chain: Vec<_> = callers[..inner].iter().filter_map(|it| self.link(it)).collect();
        if let Some(last) = chain.last_mut() {
            last.skipped = skipped;
        }
        chain.extend(callers[inner + skipped..].iter().filter_map(|caller| self.link(caller)));
        chain
    }

    fn link(&self, caller: &Caller) -> Option<Link> {
        let (location, what) = match caller.activity {
            Activity::Call(site) => (self.analysis.locate(site), "the call"),
            Activity::Cast(site) => (self.analysis.locate(site), "the cast on"),
            Activity::Definition(name) => {
                (self.analysis.locate_definition(name), "the evaluation of")
            }
            other => (self.analysis.locate(other.site()?), "the evaluation of"),
        };
        let span = self.span(location?);
        let what = format!("{what} `{}`", quote(&span));
        Some(Link { span, what, times: caller.times, skipped: 0 })
    }
}

/// The start of the text, on one line.
fn quote(span: &Span) -> String {
    let text = &span.source.lines.text()[span.range];
    let first_line = text.chars().take_while(|next| !matches!(next, '\n' | '\r'));
    let plain = first_line.map(|next| if next.is_whitespace() { ' ' } else { next });
    let start: String = plain.take(LONGEST_QUOTE).collect();
    let is_whole = text.chars().nth(start.chars().count()).is_none();
    if is_whole { start } else { format!("{}…", start.trim_end()) }
}
