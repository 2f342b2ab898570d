//! The type that the uses suggest for one name, and what writing it would gain.
//!
//! It is migration on the name's neighbourhood, so its cost does not grow with the file. Where that
//! leaves out something that the type would change, the type is suggested but not tried.

use seam_analysis::{Analysis, FileId, Location, Omitted, Part, Symbol};
use seam_core::{Printer, Term};
use seam_syntax::ast::{self, AstNode, Binding};
use seam_syntax::{TextRange, TextSize};

use super::draft::{Draft, Scope};
use super::neighbourhood::neighbourhood;
use super::search::Search;
use super::subject::{Subject, binder_type};
use super::{Migration, annotate};
use crate::hovered::Hovered;
use crate::lookup::{defined_name, node_at, text_at};
use crate::markdown::code_block;

/// A trial proves everything in the neighbourhood anew, so that may have only this many proofs.
const MAX_PROOFS: usize = 12;

/// For a cast, this many names are looked at, and the types of this many are tried.
const MAX_SUBJECTS: usize = 8;
const MAX_TRIALS: usize = 3;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InferredType {
    /// The parameter or the `let`, which may be in another file.
    pub name: Location,
    pub ty: Term,
    /// What writes the type into the file of `name`. Absent if it has not been tried.
    pub migration: Option<Migration>,
    header: TextRange,
}

impl InferredType {
    /// In Markdown. `offer` says how to accept it.
    pub fn explain(&self, analysis: &Analysis, offer: &str) -> String {
        let typed = format!("{} : {}", text_at(analysis, self.name), printed(&self.ty));
        let effect = match &self.migration {
            Some(Migration { gain, .. }) if gain.casts_after > gain.casts_before => {
                format!("Writing it {gain}, where it meets code that is still untyped.")
            }
            Some(Migration { gain, .. }) => format!("Writing it {gain}."),
            None => "So much depends on it that it is only tried when you accept it.".into(),
        };
        format!("The uses suggest\n{}\n{effect} {offer}", code_block(&typed))
    }

    /// Tries it on the whole file and its importers, unless it has been tried.
    pub(crate) fn tried(self, analysis: &Analysis) -> Option<Migration> {
        self.migration.or_else(|| super::infer_types(analysis, self.name.file, Some(self.header)))
    }
}

/// For the name at `offset`, or else for a name whose type decides what is there.
pub fn inferred_type(analysis: &Analysis, file: FileId, offset: TextSize) -> Option<InferredType> {
    inferred_for_hover(analysis, file, &Hovered::at(analysis, file, offset)?)
}

/// Whether [`inferred_type`] has any unknown type to look at. This is cheap.
pub fn may_infer_type(analysis: &Analysis, file: FileId, offset: TextSize) -> bool {
    Hovered::at(analysis, file, offset).is_some_and(|hovered| {
        hovered.found.ty.as_ref().is_some_and(Term::has_unknown) || hovered.gradual_site().is_some()
    })
}

/// The name that gets the [`inferred_type`], and the edits in its file. They have been tried.
pub fn write_inferred_type(
    analysis: &Analysis,
    file: FileId,
    offset: TextSize,
) -> Option<(Location, Migration)> {
    let inferred = inferred_type(analysis, file, offset)?;
    Some((inferred.name, inferred.tried(analysis)?))
}

pub(crate) fn inferred_for_hover(
    analysis: &Analysis,
    file: FileId,
    hovered: &Hovered,
) -> Option<InferredType> {
    let found = &hovered.found;
    let named = found.symbol.and_then(|symbol| Subject::of_symbol(analysis, file, symbol));
    if let Some(inferred) = named.and_then(|subject| infer(analysis, subject, None, &mut 1)) {
        return Some(inferred);
    }
    let is_variable = matches!(found.symbol, Some(Symbol::Local { .. }));
    let range = match hovered.gradual_site() {
        Some(site) => site,
        // A pattern's variable has its type from what is matched.
        None if is_variable && named.is_none() && found.ty.as_ref()?.has_unknown() => found.range,
        None => return None,
    };
    infer_around(analysis, Location { file, range }, named)
}

/// `about` is the name whose type a hint shows, or the site of a cast.
pub(crate) fn inferred_for_hint(
    analysis: &Analysis,
    about: Location,
    is_cast: bool,
) -> Option<InferredType> {
    if is_cast {
        return infer_around(analysis, about, None);
    }
    let subject = Subject::declared_at(analysis, about)?;
    let alone = Subject { header: about.range, ..subject };
    infer(analysis, alone, None, &mut 1).or_else(|| {
        // A result may be unknown only because a parameter is.
        let (name, start) = node_at(analysis, about).filter(|_| alone != subject)?;
        let owner = name.parent()?;
        let body = match ast::LetItem::cast(owner.clone()) {
            Some(definition) => definition.body(),
            None => ast::LetStep::cast(owner)?.body(),
        };
        infer(analysis, subject, Some(Location { range: body?.range() + start, ..about }), &mut 1)
    })
}

/// The first type that changes `place`, of a name other than `done`.
fn infer_around(
    analysis: &Analysis,
    place: Location,
    done: Option<Subject>,
) -> Option<InferredType> {
    let mut seen = Vec::from_iter(done);
    let mut trials = MAX_TRIALS;
    for subject in Subject::around(analysis, place).into_iter().take(MAX_SUBJECTS) {
        if trials > 0 && !seen.contains(&subject) {
            seen.push(subject);
            if let Some(inferred) = infer(analysis, subject, Some(place), &mut trials) {
                return Some(inferred);
            }
        }
    }
    None
}

/// A type for `subject`, provided that it changes the type that `place` has or needs. Takes one of
/// the `trials` if there is anything to try.
fn infer(
    analysis: &Analysis,
    subject: Subject,
    place: Option<Location>,
    trials: &mut usize,
) -> Option<InferredType> {
    let Subject { name, header } = subject;
    let centre = (name.file, analysis.file(name.file).parse().index_at(name.range.end()));
    let wide = Part { exposed: Vec::new(), ..neighbourhood(analysis, centre, None)? };
    let flows = analysis.flows_in(name.file, &wide, false);
    if flows.suggestions(Omitted::Result, |it| header.contains_range(it)).is_empty() {
        return None;
    }
    *trials -= 1;
    let attempt = |scope| {
        let mut draft = Draft::new(analysis, name.file, scope);
        let search = Search::new(analysis, name.file).brief();
        let migration = annotate(&mut draft, search, header, true)?;
        draft.set(migration.edits.clone());
        if place.is_some_and(|place| !changes_place(analysis, &draft, place)) {
            return None;
        }
        let ty = new_type(analysis, &draft, name)?;
        Some((draft, InferredType { name, ty, migration: Some(migration), header }))
    };
    if let Some(part) = neighbourhood(analysis, centre, Some(MAX_PROOFS)) {
        let exposed = part.exposed.clone();
        let mut names = exposed.iter().filter_map(|&(file, index)| {
            Some(Location {
                file,
                range: defined_name(analysis.file(file).parse().item(index)?)?.1,
            })
        });
        match attempt(Scope::Only(part)) {
            // The other items see only types that stay as they are, so the count is whole.
            Some((draft, inferred)) if names.all(|it| new_type(analysis, &draft, it).is_none()) => {
                return Some(inferred);
            }
            None if exposed.is_empty() => return None,
            _ => {}
        }
    }
    let (_, inferred) = attempt(Scope::Untried(wide))?;
    Some(InferredType { migration: None, ..inferred })
}

/// The type that `name` has in the draft, unless it had that already.
fn new_type(analysis: &Analysis, draft: &Draft, name: Location) -> Option<Term> {
    let moved = draft.moved(name)?;
    let (edited, _) = draft.snapshot();
    // A parameter has got a parenthesis.
    let opened = TextSize::from(u32::from(text_at(&edited, moved).starts_with('(')));
    let range = TextRange::at(moved.range.start() + opened, name.range.len());
    let ty = binder_type(&edited, Location { range, ..moved })?;
    if ty.has_error() || printed(&ty) == printed(&binder_type(analysis, name)?) {
        return None;
    }
    Some(ty)
}

fn changes_place(analysis: &Analysis, draft: &Draft, place: Location) -> bool {
    let types = |analysis: &Analysis, Location { file, range }| {
        let found = analysis.inspect(file, range)?;
        Some([found.ty, found.expected].map(|ty| ty.as_ref().map(printed)))
    };
    draft
        .moved(place)
        .is_some_and(|moved| types(&draft.snapshot().0, moved) != types(analysis, place))
}

fn printed(ty: &Term) -> String {
    Printer::new().print(ty)
}
