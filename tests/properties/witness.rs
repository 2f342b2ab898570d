//! A witness, run from its top-level definition, fails at that very check.

use seam_analysis::{Code, Diagnostic, FileId, Location};
use seam_core::Node;
use seam_runtime::Semantics;
use seam_syntax::ast::{self, AstNode, Binding};
use seam_syntax::{SyntaxKind, SyntaxNode, TextRange};

use super::search::{Trial, fault};
use super::subject::{Subject, split, terms};

/// That running something fails at the check in `range`.
struct Claim {
    range: TextRange,
    run: Run,
    description: String,
}

enum Run {
    Call(String),
    /// The bare expression that holds the check, by its place among those of its file.
    Expression(usize),
}

/// Checks a program, with the usual limits or with others.
pub(super) type Check<'a> = &'a dyn Fn(&str) -> Subject;

/// `subject` is dropped first, so that its host has only the calls left to check.
pub(super) fn witnesses_fail(subject: Subject, text: &str, check: Check) -> Trial {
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

fn claims(subject: &Subject, file: FileId) -> Vec<Claim> {
    let mut claims = Vec::new();
    for (place, refutation) in subject.located_diagnostics() {
        if place.file != file || !matches!(refutation.code, Code::Refuted | Code::CanFail) {
            continue;
        }
        let Some(call) = call(subject, place, refutation) else { continue };
        let root = subject.analysis.file(file).parse().root();
        let mut expressions = root.children().filter(|item| item.kind() == SyntaxKind::ExprItem);
        let run = match expressions.position(|it| it.text_range().contains_range(place.range)) {
            Some(index) => Run::Expression(index),
            None => Run::Call(call.clone()),
        };
        let description = format!("{}\n--- `{call}`", subject.describe(refutation));
        claims.push(Claim { range: place.range, run, description });
    }
    claims
}

/// Runs the calls at the end of the file that the claims are about.
fn replay(text: &str, modules: &str, claims: &[Claim], check: Check) -> Trial {
    let mut calls = Vec::new();
    for claim in claims {
        if let Run::Call(call) = &claim.run {
            calls.push(call.as_str());
        }
    }
    let subject = check(&format!("{text}\n{}\n{modules}", calls.join("\n")));
    let Some(mut runnable) = subject.despite_refutations() else {
        let is_ill_typed = |error: &&Diagnostic| !matches!(error.code, Code::Refuted | Code::Limit);
        let Some(error) = subject.errors().find(is_ill_typed) else { return Ok(false) };
        return fault("a witness is ill typed", format!("{calls:?}: {}", subject.describe(error)));
    };
    let all = std::mem::take(&mut runnable.expressions);
    let mut appended = all[all.len() - calls.len()..].iter();
    for claim in claims {
        runnable.expressions.push(match claim.run {
            Run::Call(_) => *appended.next().unwrap(),
            Run::Expression(index) => all[index],
        });
    }
    for (claim, outcome) in claims.iter().zip(runnable.run(Semantics::Lazy)) {
        let blamed = outcome.blamed().and_then(|(_, site)| subject.analysis.locate(site));
        if blamed != Some(Location { file: subject.file, range: claim.range }) {
            let detail = format!("{} {}", claim.description, subject.explain(&outcome));
            return fault("a false alarm", detail);
        }
    }
    Ok(true)
}

/// A call of the top-level definition with the witness, or the bare expression itself.
///
/// There is none if the witness chooses an argument for a function that is checked against a
/// written type, if the check stands in a type, or if a value cannot be written.
fn call(subject: &Subject, place: Location, refutation: &Diagnostic) -> Option<String> {
    let site = subject.analysis.file(place.file).parse().root().covering_element(place.range);
    if site.ancestors().any(|node| is_out_of_reach(&node)) || casts_a_function(subject, place) {
        return None;
    }
    let function = match site.ancestors().find_map(ast::Item::cast)? {
        ast::Item::Expr(item) => return Some(item.syntax().to_string()),
        ast::Item::Let(function) => function,
        _ => return None,
    };
    let mut witness = refutation.witness.iter().peekable();
    let mut call = function.name()?.text().to_string();
    for param in function.params() {
        let name = param.name()?.text().to_string();
        let value = witness.next_if(|(own, _)| own.trim_end_matches('\'') == name);
        // A `can-fail` needs no value of unknown type. This one fits `?data` and `?open` too.
        let value = value.map_or("Anything", |(_, value)| value);
        let has_gap = value.split([' ', '(', ')', ',', '[', ']', '}']).any(|it| it == "_");
        if value.contains("<fn>") || (has_gap && !value.contains("fn _")) {
            return None;
        }
        call += &format!(" ({value})");
    }
    Some(call)
}

/// Whether it is a type, or a `fn` that may be checked against a written one.
fn is_out_of_reach(node: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    if node.kind() != FnExpr {
        return matches!(node.kind(), RefinementExpr | ArrowExpr | Param | TypeAnnotation);
    }
    let user = node.ancestors().skip(1).find(|it| it.kind() != ParenExpr);
    let callee = user.and_then(ast::ApplyExpr::cast).and_then(|call| call.callee());
    callee.is_none_or(|it| !["map", "filter", "foldl"].contains(&&*it.syntax().to_string()))
}

fn casts_a_function(subject: &Subject, place: Location) -> bool {
    let mut found = false;
    for term in terms(&subject.analysis.program(place.file)) {
        term.walk(&mut |part| {
            if let Node::Cast { site, to, .. } = part.node()
                && subject.analysis.locate(*site) == Some(place)
            {
                found |= to.to_string().contains("->");
            }
            true
        });
    }
    found
}
