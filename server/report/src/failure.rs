//! Tells why a run failed. The text and the JSON are both made from one [`Account`].

use seam_analysis::CastInfo;
use seam_core::{ErrorKind, Party, Site};
use seam_runtime::{Activity, Blame, RunError, TracedError};

use crate::backtrace::Locals;
use crate::{Notice, Sources, Span};

/// All that there is to say of an error besides its message and its callers.
#[derive(Default)]
pub(crate) struct Account {
    pub(crate) place: Option<Span>,
    /// What happened at the place.
    pub(crate) label: Option<String>,
    /// The call in which a wrapper rejected an argument.
    pub(crate) call: Option<(Span, &'static str)>,
    /// Where the type was written.
    pub(crate) annotation: Option<(Span, &'static str)>,
    /// Each has the word that leads it.
    pub(crate) notes: Vec<(&'static str, String)>,
    pub(crate) locals: Locals,
}

impl Sources {
    /// As [`Self::traced_error`], with no callers.
    pub fn run_error(&self, error: &RunError) -> Notice {
        self.traced_error(&error.clone().into())
    }

    pub fn traced_error(&self, traced: &TracedError) -> Notice {
        let Account { place, label, call, annotation, notes, .. } = self.account(traced);
        let error = &traced.error;
        let mut notice = Notice::error(&error.message).code(error.kind.name()).at(place, label);
        for (span, text) in annotation.into_iter().chain(call) {
            notice = notice.related(Some(span), text);
        }
        for (lead, text) in notes.into_iter().chain(self.callers_note(traced)) {
            notice = notice.note(lead, text);
        }
        notice
    }

    pub fn site(&self, site: Site) -> Option<Span> {
        self.analysis.locate(site).map(|location| self.span(location))
    }

    pub(crate) fn account(&self, traced: &TracedError) -> Account {
        let error = &traced.error;
        let mut account = Account {
            place: self.place(traced),
            locals: self.locals(traced),
            ..Account::default()
        };
        match &error.blame {
            Some(blame) => self.add_blame(&mut account, blame),
            None => account.notes.extend(account.locals.note()),
        }
        if error.kind == ErrorKind::Stuck {
            let text = "this is a fault in Seam itself, not in the program";
            account.notes.push(("note", text.to_owned()));
        }
        account
    }

    /// A name that needs itself has no site, so its definition stands in.
    fn place(&self, traced: &TracedError) -> Option<Span> {
        match (traced.error.site, traced.callers.first().map(|caller| caller.activity)) {
            (Some(site), _) => self.site(site),
            (None, Some(Activity::Definition(name))) => {
                Some(self.span(self.analysis.locate_definition(name)?))
            }
            (None, _) => None,
        }
    }

    fn add_blame(&self, account: &mut Account, blame: &Blame) {
        let cast = self.cast_at(blame.site);
        account.label = Some(match &cast {
            Some(cast) => {
                let (from, to) = cast.types();
                format!("the cast `{from} ⇒ {to}` on this failed")
            }
            None if self.is_users(blame.site) => "a cast on this failed".to_owned(),
            None => "a cast in the library failed while this ran".to_owned(),
        });

        let annotation = cast.as_ref().and_then(|cast| self.analysis.source_of(cast));
        let annotation = annotation.filter(|at| !self.analysis.file(at.file).in_library());
        account.annotation = annotation.map(|at| (self.span(at), "the type comes from here"));

        let call = blame.call.filter(|call| self.is_users(*call)).and_then(|call| self.site(call));
        let call_label = match blame.party {
            Party::Context => "the wrong value was passed in this call",
            Party::Expression => "the wrong value showed in this call",
        };
        account.call = call.map(|span| (span, call_label));

        let notes = &mut account.notes;
        notes.push(("value", blame.value.clone()));
        notes.push(("expected", blame.expected.clone()));
        notes.extend(blame.place().map(|path| ("path", path)));
        notes.extend(account.locals.note());
        if let Some(cast) = cast.filter(|cast| !cast.explicit) {
            notes.push(("note", format!("the cast is there because {}", cast.reason)));
        }
        notes.push(("blame", blame.fault().to_owned()));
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
