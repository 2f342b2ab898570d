//! A proved check never fails, and a refutation is never a false alarm.

use seam_analysis::{Code, Diagnostic};
use seam_core::{Blames, Node, Verdict};
use seam_runtime::Semantics;
use seam_syntax::ast::{self, AstNode, Binding};
use seam_syntax::{SyntaxKind, TextRange};

use super::generate::Style;
use super::search::{Property, Trial, fault};
use super::shrink::tree;
use super::subject::{BOTH_SEMANTICS, Runnable, Subject};

fn refined() -> Style {
    Style { refined: 1.0, careless: 0.4, ..Style::default() }
}

/// The program with each refuted cast left to run. Nothing if it has any other error.
fn despite_refutations(subject: &Subject) -> Option<Runnable> {
    if subject.errors().any(|error| error.code != Code::Refuted) {
        return None;
    }
    let mut program = subject.analysis.program(subject.file);
    let anyone = Verdict::Checked(Blames { expression: true, context: true });
    for definition in program.definitions.values() {
        let fields = program.data.values().flat_map(|data| &data.ctors).flat_map(|it| &it.fields);
        for term in fields.map(|field| &field.ty).chain([&definition.body, &definition.ty]) {
            term.walk(&mut |part| {
                if let Node::Cast { site, .. } = part.node()
                    && let Some(place) = subject.analysis.locate(*site)
                    && subject.errors().any(|error| error.range == place.range)
                {
                    program.casts.entry(*site).or_insert(anyone);
                }
                true
            });
        }
    }
    Some(Runnable::new(program))
}

#[test]
fn no_proved_check_fails_under_audit() {
    let property = Property { style: refined(), programs: 60, share: 0.5 };
    property.holds(|text, _| audit_changes_nothing(&Subject::new(text)));
}

pub(super) fn audit_changes_nothing(subject: &Subject) -> Trial {
    let Some(runnable) = despite_refutations(subject) else { return Ok(false) };
    for semantics in BOTH_SEMANTICS {
        for (plain, audited) in runnable.run(semantics).iter().zip(runnable.audit(semantics)) {
            let agree = plain.is_like(&audited) && plain.blamed() == audited.blamed();
            if !agree && !plain.is_cut_short() {
                let (plain, audited) = (subject.explain(plain), subject.explain(&audited));
                let detail = format!("it {plain}\n--- under audit it {audited}");
                return fault(format!("audit makes a difference under {semantics:?}"), detail);
            }
        }
    }
    Ok(subject.casts().iter().any(|cast| cast.verdict == Verdict::Proved))
}

/// A program whose last expression puts the witness to use.
///
/// There is none if the witness gives values to an inner function's parameters, or chooses the
/// arguments for a function that is cast: no call from outside can pass those on.
fn replay(subject: &Subject, text: &str, refutation: &Diagnostic) -> Option<String> {
    let site = tree(text).covering_element(refutation.range);
    let is_inner_function = |node: &seam_syntax::SyntaxNode| match node.kind() {
        SyntaxKind::FnExpr | SyntaxKind::RefinementExpr | SyntaxKind::ArrowExpr => true,
        SyntaxKind::LetStep => node.children().any(|child| child.kind() == SyntaxKind::Param),
        kind => matches!(kind, SyntaxKind::Param | SyntaxKind::TypeAnnotation),
    };
    if site.ancestors().any(|node| is_inner_function(&node))
        || casts_a_function(subject, refutation.range)
    {
        return None;
    }
    let call = match site.ancestors().find_map(ast::Item::cast)? {
        ast::Item::Expr(item) => {
            return Some(
                text[..item.range().end().into()].to_owned()
                    + "\n"
                    + &definitions_after(text, item.range()),
            );
        }
        ast::Item::Let(function) => {
            let mut witness = refutation.witness.iter();
            let mut call = function.name()?.text().to_string();
            for param in function.params() {
                let name = param.name()?.text().to_string();
                let is_its = |own: &str| own.trim_end_matches('\'') == name;
                let value = witness
                    .clone()
                    .next()
                    .filter(|(own, _)| is_its(own))
                    .and_then(|_| witness.next());
                // A `can-fail` needs no value of unknown type. This one fits `?data` and `?open` too.
                let value = value.map_or("Anything", |(_, value)| value);
                if value.contains("<fn>")
                    || value.split([' ', '(', ')', ',', '[', ']', '}']).any(|it| it == "_")
                        && !value.contains("fn _")
                {
                    return None;
                }
                call += &format!(" ({value})");
            }
            call
        }
        _ => return None,
    };
    Some(format!("{text}\n{call}\n"))
}

fn definitions_after(text: &str, range: TextRange) -> String {
    let later = tree(text).children().filter(|item| item.text_range().start() >= range.end());
    later
        .filter(|item| item.kind() != SyntaxKind::ExprItem)
        .map(|item| format!("{item}\n"))
        .collect()
}

fn casts_a_function(subject: &Subject, range: TextRange) -> bool {
    let (program, mut found) = (subject.analysis.program(subject.file), false);
    for definition in program.definitions.values() {
        definition.body.walk(&mut |part| {
            if let Node::Cast { site, to, .. } = part.node()
                && subject.analysis.locate(*site).is_some_and(|place| place.range == range)
            {
                found |= to.to_string().contains("->");
            }
            true
        });
    }
    found
}

#[test]
fn each_witness_fails_when_it_is_run() {
    Property { style: refined(), programs: 50, share: 0.15 }.holds(|text, _| {
        let subject = Subject::new(text);
        let mut is_exercised = false;
        for refutation in &subject.diagnostics {
            if !matches!(refutation.code, Code::Refuted | Code::CanFail) {
                continue;
            }
            let Some(replay) = replay(&subject, text, refutation) else { continue };
            let replayed = Subject::new(&replay);
            let Some(mut runnable) = despite_refutations(&replayed) else {
                if despite_refutations(&subject).is_none() {
                    return Ok(false);
                }
                let error = replayed.errors().find(|error| error.code != Code::Refuted).unwrap();
                let detail = format!("{:?}: {}", refutation.witness, replayed.describe(error));
                return fault("the witness is ill typed", detail);
            };
            runnable.expressions.drain(..runnable.expressions.len() - 1);
            let outcome = runnable.run(Semantics::Lazy).remove(0);
            let blamed = outcome.blamed().and_then(|(_, site)| replayed.analysis.locate(site));
            if blamed.is_none_or(|place| place.range != refutation.range) {
                let (claim, outcome) = (subject.describe(refutation), replayed.explain(&outcome));
                return fault(
                    "a false alarm",
                    format!("{claim}\n--- with {:?} it {outcome}", refutation.witness),
                );
            }
            is_exercised = true;
        }
        Ok(is_exercised)
    });
}
