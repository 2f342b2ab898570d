//! Quick fixes. Each is tried on a copy of the project, and offered only if it removes its
//! diagnostic and causes no error.

mod branches;
mod cases;
mod imports;
mod refinements;
mod results;
mod trial;
mod unused;

use seam_analysis::{Analysis, Code, Detail, Diagnostic, FileId, Location, Trial};
use seam_syntax::{Language, TextRange, TextSize};

use crate::lookup::text_at;
use crate::{FileEdit, TextEdit};

/// A wide selection gets fixes for this many diagnostics.
const MAX_DIAGNOSTICS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub diagnostic: Diagnostic,
    pub edits: Vec<FileEdit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RankedFix {
    pub fix: Fix,
    /// An editor may apply it without showing the others.
    pub is_preferred: bool,
}

/// A fix that has not been tried yet.
struct Proposal {
    title: String,
    edits: Vec<FileEdit>,
    effect: Effect,
    stake: Stake,
}

/// What a fix does to the fault, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    /// A name that exists somewhere is likelier than a slip.
    Imports,
    Mends,
    ShiftsToCallers,
    Hides,
}

/// What a fix could break, and so how far it is tried.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stake {
    /// The names and types in the items that it edits. No proof is run.
    Types,
    /// Also the proofs of those items.
    Proofs,
    /// Also the users of the definition whose type it changes.
    Users,
}

impl Proposal {
    fn with_effect(self, effect: Effect) -> Proposal {
        Proposal { effect, ..self }
    }

    fn with_stake(self, stake: Stake) -> Proposal {
        Proposal { stake, ..self }
    }
}

/// A diagnostic that is to be fixed.
struct Problem<'a> {
    analysis: &'a Analysis,
    file: FileId,
    diagnostic: &'a Diagnostic,
}

/// As [`ranked_fixes`], without the preference.
pub fn fixes(analysis: &Analysis, file: FileId, range: TextRange) -> Vec<Fix> {
    ranked_fixes(analysis, file, range).into_iter().map(|it| it.fix).collect()
}

/// The fixes for the diagnostics that touch `range`. Those that only shift or hide a fault come
/// last, and are never preferred. Otherwise the likeliest is first for each diagnostic.
pub fn ranked_fixes(analysis: &Analysis, file: FileId, range: TextRange) -> Vec<RankedFix> {
    let mut found = Vec::new();
    let mut trial = None;
    for diagnostic in diagnostics_at(analysis, file, range).take(MAX_DIAGNOSTICS) {
        let problem = Problem { analysis, file, diagnostic: &diagnostic };
        let mut working = Vec::new();
        for alternatives in problem.proposals() {
            let trial = trial.get_or_insert_with(|| Trial::new(analysis));
            working.extend(alternatives.into_iter().find(|it| problem.is_solved_by(it, trial)));
        }
        working.sort_by_key(|it| it.effect);
        let is_ambiguous = working.get(1).is_some_and(|it| it.effect == Effect::Imports);
        for (index, Proposal { title, edits, effect, .. }) in working.into_iter().enumerate() {
            let is_preferred = index == 0 && effect <= Effect::Mends && !is_ambiguous;
            let fix = Fix { title, diagnostic: diagnostic.clone(), edits };
            found.push((effect, RankedFix { fix, is_preferred }));
        }
    }
    // A wrong name can cause other diagnostics, such as an unused import or a missing case.
    let is_on_name = |it: &RankedFix| matches!(it.fix.diagnostic.detail, Detail::Name { .. });
    found.sort_by_key(|(effect, fix)| (Effect::Mends.max(*effect), !is_on_name(fix)));
    found.into_iter().map(|(_, fix)| fix).collect()
}

/// Whether the fixes at `range` depend on files that `file` does not import.
pub fn fixes_need_project(analysis: &Analysis, file: FileId, range: TextRange) -> bool {
    use Code::{Refuted, UnboundName, WeakSignature};
    diagnostics_at(analysis, file, range)
        .any(|it| matches!(it.code, UnboundName | Refuted | WeakSignature))
}

fn diagnostics_at(
    analysis: &Analysis,
    file: FileId,
    range: TextRange,
) -> impl Iterator<Item = Diagnostic> {
    let all = analysis.diagnostics_in(file, Some(range)).into_iter();
    let is_editable = !analysis.file(file).in_library();
    all.filter(move |diagnostic| is_editable && diagnostic.range.intersect(range).is_some())
}

impl Problem<'_> {
    /// Of each inner list, only the first that works is offered.
    fn proposals(&self) -> Vec<Vec<Proposal>> {
        let each = |all: Vec<Proposal>| all.into_iter().map(|only| vec![only]).collect::<Vec<_>>();
        let is_seam = self.analysis.file(self.file).parse().language() == Language::Seam;
        let mut found = each(self.near_misses());
        match (self.diagnostic.code, &self.diagnostic.detail) {
            _ if !is_seam => {}
            (Code::UnboundName, _) => found.extend(each(self.imports().unwrap_or_default())),
            (Code::Unused, _) => found.extend(self.unused()),
            (_, Detail::Cases { site, missing }) => found.extend(self.cases(*site, missing)),
            (_, Detail::Covered) => found.extend(self.covered_case()),
            (_, Detail::Branches(site)) => found.extend(self.branches(*site)),
            (_, Detail::Signature { result: Some(result), .. }) => {
                found.extend(self.tighter_result(result))
            }
            // A broken specification is neither for the callers to avoid nor for the run to find.
            (Code::Refuted | Code::CanFail, _) if self.breaks_specification() => {}
            (Code::Refuted | Code::CanFail, Detail::Requirement { ty, condition }) => {
                found.extend(self.refined_parameter(condition.as_deref()));
                found.extend(self.explicit_cast(ty, condition.as_deref()));
            }
            _ => {}
        }
        found.retain(|alternatives| !alternatives.is_empty());
        found
    }

    fn near_misses(&self) -> Vec<Proposal> {
        let Detail::Name { written, similar } = &self.diagnostic.detail else { return Vec::new() };
        let whole = self.diagnostic.range;
        let text = text_at(self.analysis, self.location());
        // The diagnostic may cover `module.name`, or a whole pattern.
        let is_qualified = text
            .strip_suffix(written.as_str())
            .is_some_and(|it| it.ends_with('.') && !it.contains(' '));
        let found =
            if is_qualified { text.rfind(written.as_str()) } else { text.find(written.as_str()) };
        let Some(start) = found else { return Vec::new() };
        let range = TextRange::at(
            whole.start() + TextSize::of(&text[..start]),
            TextSize::of(written.as_str()),
        );
        let change = |name: &seam_core::Name| {
            self.proposal(
                format!("Change to `{name}`"),
                [TextEdit { range, text: name.to_string() }],
            )
        };
        similar.iter().map(change).collect()
    }

    fn location(&self) -> Location {
        Location { file: self.file, range: self.diagnostic.range }
    }

    fn text(&self) -> &str {
        self.analysis.file(self.file).text()
    }

    fn line_end(&self) -> &'static str {
        let first_line = self.text().split_once('\n');
        if first_line.is_some_and(|(line, _)| line.ends_with('\r')) { "\r\n" } else { "\n" }
    }

    fn proposal(
        &self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = TextEdit>,
    ) -> Proposal {
        let edits = edits.into_iter().map(|edit| FileEdit { file: self.file, edit }).collect();
        Proposal { title: title.into(), edits, effect: Effect::Mends, stake: Stake::Types }
    }
}
