//! A witness, run from its top-level definition, fails at that very check.

use seam_analysis::{Code, Diagnostic, FileId, Location};
use seam_runtime::Semantics;
use seam_syntax::{SyntaxKind, TextRange};

use super::search::{Trial, fault};
use super::shrink::{span, spliced, tree};
use super::subject::{Subject, split};

/// Checks a program, with the usual limits or with others.
pub(super) type Check<'a> = &'a dyn Fn(&str) -> Subject;

/// That a call fails at the check in `range`.
struct Claim {
    call: String,
    range: TextRange,
    description: String,
}

/// Each subject is dropped before the next is made, so that its host has little left to check.
pub(super) fn witnesses_fail(mut subject: Subject, text: &str, check: Check) -> Trial {
    let named = with_expressions_named(&subject, text);
    if named != text {
        drop(subject);
        subject = check(&named);
    }
    if subject.errors().any(|error| error.code != Code::Refuted) {
        return Ok(false);
    }
    let mut files = Vec::new();
    for file in subject.analysis.dependencies(subject.file) {
        let claims = claims(&subject, file);
        if !claims.is_empty() {
            files.push((subject.analysis.file(file).text().clone(), claims));
        }
    }
    drop(subject);
    let modules = &text[split(text).0.len()..];
    let mut is_exercised = false;
    for (text, claims) in &files {
        is_exercised |= replay(text, modules, claims, check)?;
    }
    Ok(is_exercised)
}

fn refutations(subject: &Subject, file: FileId) -> impl Iterator<Item = &Diagnostic> {
    let own = subject.located_diagnostics().filter(move |(place, _)| place.file == file);
    own.map(|(_, it)| it).filter(|it| matches!(it.code, Code::Refuted | Code::CanFail))
}

/// Makes a definition of each bare expression with a refutation, since a call needs a name.
fn with_expressions_named(subject: &Subject, text: &str) -> String {
    let items: Vec<_> = tree(split(text).0).children().collect();
    let mut named = text.to_owned();
    for (index, item) in items.iter().enumerate().rev() {
        let is_inside = |it: &Diagnostic| item.text_range().contains_range(it.range);
        if item.kind() == SyntaxKind::ExprItem && refutations(subject, subject.file).any(is_inside)
        {
            named = spliced(&named, span(item), &format!("let expression{index} = {item}"));
        }
    }
    named
}

fn claims(subject: &Subject, file: FileId) -> Vec<Claim> {
    let claim = |refutation: &Diagnostic| {
        let call = refutation.call.clone()?;
        Some(Claim { call, range: refutation.range, description: subject.describe(refutation) })
    };
    refutations(subject, file).filter_map(claim).collect()
}

/// Runs the calls at the end of the file that the claims are about.
fn replay(text: &str, modules: &str, claims: &[Claim], check: Check) -> Trial {
    let calls: Vec<_> = claims.iter().map(|claim| claim.call.as_str()).collect();
    let subject = check(&format!("{text}\n{}\n{modules}", calls.join("\n")));
    let Some(mut runnable) = subject.despite_refutations() else {
        let is_ill_typed = |error: &&Diagnostic| !matches!(error.code, Code::Refuted | Code::Limit);
        let Some(error) = subject.errors().find(is_ill_typed) else { return Ok(false) };
        return fault("a witness is ill typed", format!("{calls:?}: {}", subject.describe(error)));
    };
    runnable.expressions.drain(..runnable.expressions.len() - calls.len());
    for (claim, outcome) in claims.iter().zip(runnable.run(Semantics::Lazy)) {
        let blamed = outcome.blamed().and_then(|(_, site)| subject.analysis.locate(site));
        if blamed != Some(Location { file: subject.file, range: claim.range }) {
            let Claim { call, description, .. } = claim;
            let detail = format!("{description}\n--- `{call}` {}", subject.explain(&outcome));
            return fault("a false alarm", detail);
        }
    }
    Ok(true)
}
