//! Quick fixes. Each is tried on a copy of the project, and offered only if it removes its
//! diagnostic and causes no error.

mod branches;
mod cases;
mod imports;
mod refinements;
mod unused;

use seam_analysis::{Analysis, Code, Detail, Diagnostic, FileId, Location, Trial};
use seam_syntax::{Language, TextRange, TextSize};

use crate::lookup::{item_at, name_at, text_at};
use crate::references::references_to;
use crate::{FileEdit, TextEdit};

/// A wide selection gets fixes for this many diagnostics.
const MAX_DIAGNOSTICS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub diagnostic: Diagnostic,
    pub edits: Vec<FileEdit>,
}

/// A fix that has not been tried yet.
struct Proposal {
    title: String,
    edits: Vec<FileEdit>,
    /// It changes a definition's type, so the definition's users have to be checked too.
    changes_type: bool,
}

/// A diagnostic that is to be fixed.
struct Problem<'a> {
    analysis: &'a Analysis,
    file: FileId,
    diagnostic: &'a Diagnostic,
}

/// The fixes for the diagnostics that touch `range`, the likeliest first for each.
pub fn fixes(analysis: &Analysis, file: FileId, range: TextRange) -> Vec<Fix> {
    let mut fixes = Vec::new();
    let mut trial = None;
    for diagnostic in diagnostics_at(analysis, file, range).take(MAX_DIAGNOSTICS) {
        let problem = Problem { analysis, file, diagnostic: &diagnostic };
        for alternatives in problem.proposals() {
            let trial = trial.get_or_insert_with(|| Trial::new(analysis));
            let working = alternatives.into_iter().find(|it| problem.is_solved_by(it, trial));
            fixes.extend(working.map(|it| Fix {
                title: it.title,
                diagnostic: diagnostic.clone(),
                edits: it.edits,
            }));
        }
    }
    fixes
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
            (Code::Refuted | Code::CanFail, Detail::Requirement { ty, condition }) => {
                found.extend(self.refined_parameter(condition.as_deref()));
                found.extend(self.explicit_cast(ty));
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
        Proposal { title: title.into(), edits, changes_type: false }
    }

    fn is_solved_by(&self, proposal: &Proposal, trial: &mut Trial) -> bool {
        trial.attempt(proposal.edits.iter().map(FileEdit::for_trial));
        let item = |at: Location| {
            Some(Location { range: item_at(self.analysis, at.file, at.range)?.range(), ..at })
        };
        let Some(own) = item(self.location()) else { return false };
        let outcome = trial.diagnostics(own);
        let [before, after] = outcome
            .each_ref()
            .map(|all| all.iter().filter(|it| it.code == self.diagnostic.code).count());
        if after >= before || Trial::new_error(&outcome).is_some() {
            return false;
        }
        let mut others: Vec<_> = proposal
            .edits
            .iter()
            .map(|it| Location { file: it.file, range: it.edit.range })
            .collect();
        if proposal.changes_type {
            others
                .extend(others.first().and_then(|edited| self.users(*edited)).unwrap_or_default());
        }
        // An edit outside any item adds an import.
        let mut others: Vec<_> =
            others.into_iter().map(|at| item(at).unwrap_or(at)).filter(|at| *at != own).collect();
        others.dedup();
        others.into_iter().all(|at| Trial::new_error(&trial.diagnostics(at)).is_none())
    }

    /// The mentions of the definition that holds `inside`.
    fn users(&self, inside: Location) -> Option<Vec<Location>> {
        let item = item_at(self.analysis, inside.file, inside.range)?;
        let declared = crate::outline::declaration(inside.file, item)?;
        let name = name_at(self.analysis, inside.file, declared.name_range.start())?;
        Some(
            references_to(self.analysis, inside.file, &name).iter().map(|it| it.location).collect(),
        )
    }
}
