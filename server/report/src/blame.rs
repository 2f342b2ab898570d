//! Tells why a run failed.

use seam_analysis::CastInfo;
use seam_core::{ErrorKind, Party, Printer, Site};
use seam_runtime::{Blame, RunError};

use crate::text::bindings;
use crate::{Notice, Sources, Span};

/// The bytes of a value that are worth showing in a line of a report.
const MAX_VALUE: usize = 200;

impl Sources {
    pub fn run_error(&self, error: &RunError) -> Notice {
        let notice = Notice::error(&error.message).code(error.kind.name());
        let place = error.site.and_then(|site| self.site(site));
        match &error.blame {
            Some(blame) => self.blame(notice, place, blame),
            None if error.kind == ErrorKind::Stuck => notice
                .at(place, None)
                .note("note", "this is a fault in Seam itself, not in the program"),
            None => notice.at(place, None),
        }
    }

    pub fn site(&self, site: Site) -> Option<Span> {
        self.analysis.locate(site).map(|location| self.span(location))
    }

    fn blame(&self, notice: Notice, place: Option<Span>, blame: &Blame) -> Notice {
        let cast = self.cast_at(blame.site);
        let label = match &cast {
            Some(cast) => {
                let (from, to) = cast.types();
                format!("the cast `{from} ⇒ {to}` on this failed")
            }
            None if self.is_users(blame.site) => "a cast on this failed".to_owned(),
            None => "a cast in the library failed while this ran".to_owned(),
        };
        let annotation = cast.as_ref().and_then(|cast| self.analysis.source_of(cast));
        let annotation = annotation.filter(|at| !self.analysis.file(at.file).in_library());
        let call = blame.call.filter(|call| self.is_users(*call));
        let call_label = match blame.party {
            Party::Context => "the wrong value was passed in this call",
            Party::Expression => "the wrong value showed in this call",
        };
        let mut notice = notice
            .at(place, Some(label))
            .related(annotation.map(|at| self.span(at)), "the type comes from here")
            .related(call.and_then(|call| self.site(call)), call_label)
            .note("value", &blame.value)
            .note("expected", &blame.expected);
        if let Some(path) = blame.place() {
            notice = notice.note("path", path);
        }
        if let Some(locals) = locals(blame) {
            notice = notice.note("where", locals);
        }
        if let Some(cast) = cast.filter(|cast| !cast.explicit) {
            notice = notice.note("note", format!("the cast is there because {}", cast.reason));
        }
        notice.note("blame", blame.fault())
    }

    fn is_users(&self, site: Site) -> bool {
        self.analysis.locate(site).is_some_and(|at| !self.analysis.file(at.file).in_library())
    }

    fn cast_at(&self, site: Site) -> Option<CastInfo> {
        if !self.is_users(site) {
            return None;
        }
        let at = self.analysis.locate(site)?;
        self.analysis.casts(at.file, Some(at.range)).into_iter().find(|cast| cast.site == site)
    }
}

/// The variables at the cast, unless they only repeat the blamed value.
fn locals(blame: &Blame) -> Option<String> {
    let mut printer = Printer::for_values().limit(MAX_VALUE);
    let printed =
        blame.locals.iter().map(|(var, value)| (printer.name(*var), printer.print(value)));
    let telling: Vec<_> = printed.filter(|(_, value)| value != "<fn>").collect();
    if telling.iter().all(|(_, value)| *value == blame.value) {
        return None;
    }
    Some(bindings(&telling))
}
