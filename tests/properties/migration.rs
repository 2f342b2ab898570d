//! Migration, and the edits that write a cast into the source.

use std::cell::Cell;
use std::ops::Range;

use seam_core::Printer;
use seam_ide::{HintKind, ShownCasts, TextEdit};
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{SyntaxKind, SyntaxNode, TextRange, TextSize};

use super::generate::Style;
use super::search::{Fault, Property, fault};
use super::shrink::{span, spliced, tree};
use super::subject::{BOTH_SEMANTICS, Runnable, Subject};

/// The parameters of the `let`s and `fn`s, in order.
fn parameters(root: &SyntaxNode) -> impl Iterator<Item = ast::Param> {
    let of_function = |param: &ast::Param| {
        use SyntaxKind::*;
        param.syntax().parent().is_some_and(|it| matches!(it.kind(), LetItem | LetStep | FnExpr))
    };
    root.descendants().filter_map(ast::Param::cast).filter(of_function)
}

/// Removes the types of the parameters and results that `is_removed` picks.
fn stripped(text: &str, mut is_removed: impl FnMut() -> bool) -> String {
    let root = tree(text);
    let params = parameters(&root).filter(|param| param.ty().is_some());
    let params = params.filter_map(|it| Some((span(it.syntax()), it.name()?.text().to_owned())));
    let results = root.descendants().filter(|node| node.kind() == SyntaxKind::TypeAnnotation);
    let mut cuts: Vec<(Range<usize>, String)> =
        params.chain(results.map(|node| (span(&node), String::new()))).collect();
    // What makes a definition a type stays.
    cuts.retain(|(range, _)| !text[range.clone()].contains("Type") && is_removed());
    cuts.sort_by_key(|(range, _)| range.start);
    cuts.dedup_by(|inner, outer| inner.0.start < outer.0.end);
    cuts.into_iter().rfold(text.to_owned(), |text, (range, rest)| spliced(&text, range, &rest))
}

fn edited(text: &str, edits: &[TextEdit]) -> String {
    edits.iter().rfold(text.to_owned(), |text, edit| spliced(&text, edit.range.into(), &edit.text))
}

/// `text` has to check, and each of its bare expressions has to end as in `before`.
fn runs_alike(before: &Runnable, text: &str) -> Result<Subject, Fault> {
    let subject = Subject::new(text);
    let Some(after) = subject.runnable() else {
        let error = subject.errors().next().unwrap();
        return fault("a new error", format!("{text}\n--- {}", subject.describe(error)));
    };
    for semantics in BOTH_SEMANTICS {
        for (before, after) in before.run(semantics).iter().zip(after.run(semantics)) {
            if !after.is_like(before) && !before.is_cut_short() && !after.is_cut_short() {
                let detail = format!("it {before}, but\n{text}\n--- {}", subject.explain(&after));
                return fault(format!("another result under {semantics:?}"), detail);
            }
        }
    }
    Ok(subject)
}

/// Nothing if `text` has errors.
fn migrated(text: &str) -> Result<Option<Subject>, Fault> {
    let subject = Subject::new(text);
    let Some(before) = subject.runnable() else { return Ok(None) };
    match seam_ide::infer_types(&subject.analysis, subject.file, None) {
        Some(migration) => runs_alike(&before, &migration.applied_to(text)).map(Some),
        None => Ok(Some(subject)),
    }
}

/// The types of the parameters and of the result of each top-level definition.
fn signatures(subject: &Subject) -> Vec<seam_core::Term> {
    let source = subject.analysis.file(subject.file);
    let mut types = Vec::new();
    for definition in subject.analysis.definitions(subject.file).iter().filter(|it| !it.is_data) {
        let item = source.parse().item(source.parse().index_at(definition.name_range.end()));
        let ast::Item::Let(item) = item.unwrap().syntax.tree() else { continue };
        let (mut ty, mut left) = (definition.ty.clone(), ast::Binding::params(&item).count());
        while let seam_core::Node::Arrow { param, implicit, result } = ty.clone().node()
            && (*implicit || left > 0)
        {
            types.extend((!implicit).then(|| param.ty.clone()));
            (ty, left) = (result.clone(), left - usize::from(!implicit));
        }
        types.push(ty);
    }
    types
}

#[test]
fn a_program_without_its_annotations_gets_most_back_and_runs_the_same() {
    let (lost, regained) = (Cell::new(0), Cell::new(0));
    let style =
        Style { refined: 0.0, telling_types: false, go_betweens: false, ..Style::default() };
    Property { style, programs: 40, share: 0.5 }.holds(|text, _| {
        let (typed, bare) = (Subject::new(text), stripped(text, || true));
        let Some(migrated) = migrated(&bare)?.filter(|_| typed.checks()) else { return Ok(false) };
        let [typed, bare, migrated] =
            [typed, Subject::new(&bare), migrated].map(|it| signatures(&it));
        for ((typed, bare), migrated) in typed.iter().zip(&bare).zip(&migrated) {
            let is_alike = |it| Printer::new().print(it) == Printer::new().print(typed);
            if !typed.has_unknown() && !is_alike(bare) {
                lost.set(lost.get() + 1);
                regained.set(regained.get() + usize::from(is_alike(migrated)));
            }
        }
        Ok(true)
    });
    let (lost, regained) = (lost.get(), regained.get());
    println!("{regained} of {lost} lost parameter and result types came back");
    assert!(2 * regained > lost, "only {regained} of {lost} types came back");
}

#[test]
fn migration_changes_no_run_of_a_partly_typed_program() {
    Property { style: Style::default(), programs: 20, share: 0.4 }.holds(|text, choices| {
        Ok(migrated(&stripped(text, || choices.rng.u8(..3) > 0))?.is_some())
    });
}

#[test]
fn the_type_that_hover_suggests_changes_no_run_and_its_count_is_true() {
    let casts = |subject: &Subject| {
        let counts = seam_ide::count_casts(&subject.analysis, subject.file, None);
        counts.checked + counts.safe
    };
    Property { style: Style::default(), programs: 12, share: 0.3 }.holds(|text, choices| {
        let text = stripped(text, || choices.rng.u8(..4) > 0);
        let subject = Subject::new(&text);
        let Some(before) = subject.runnable() else { return Ok(false) };
        let mut names = subject.analysis.occurrences(subject.file, None);
        choices.rng.shuffle(&mut names);
        let inferred = names.iter().find_map(|name| {
            let inferred =
                seam_ide::inferred_type(&subject.analysis, subject.file, name.range.start())?;
            inferred.migration.filter(|_| inferred.name.file == subject.file)
        });
        let Some(migration) = inferred else { return Ok(false) };
        let typed = migration.applied_to(&text);
        let after = runs_alike(&before, &typed)?;
        let gain = migration.gain;
        if casts(&subject) + gain.casts_after != casts(&after) + gain.casts_before {
            return fault("a wrong count", format!("it {gain}, says hover of\n{typed}"));
        }
        Ok(true)
    });
}

#[test]
fn migrating_one_definition_changes_no_run() {
    Property { style: Style::default(), programs: 12, share: 0.4 }.holds(|text, choices| {
        let text = stripped(text, || true);
        let subject = Subject::new(&text);
        let Some(before) = subject.runnable() else { return Ok(false) };
        for definition in choices.some(2, subject.analysis.definitions(subject.file)) {
            let range = Some(definition.range);
            if let Some(migration) = seam_ide::infer_types(&subject.analysis, subject.file, range) {
                runs_alike(&before, &migration.applied_to(&text))?;
            }
        }
        Ok(true)
    });
}

#[test]
fn declaring_constructors_leaves_a_program_that_checks() {
    Property { style: Style::default(), programs: 30, share: 0.1 }.holds(|text, _| {
        let is_data =
            |line: &&str| ["data ", "open data ", "extend "].iter().any(|it| line.starts_with(it));
        let lines: Vec<_> = text.lines().filter(|line| !is_data(line)).collect();
        let text = stripped(&lines.join("\n"), || true);
        let subject = Subject::new(&text);
        let items = subject.analysis.file(subject.file).parse().items();
        let mut starts = items.map(|item| TextRange::empty(item.start + TextSize::new(1)));
        let edit = starts
            .find_map(|at| seam_ide::declare_constructors(&subject.analysis, subject.file, at));
        let Some(edit) = edit else { return Ok(false) };
        let declared = edited(&text, &[edit]);
        match Subject::new(&declared).errors().count() > subject.errors().count() {
            true => fault("a new error", declared),
            false => Ok(true),
        }
    });
}

struct CastCounts {
    explicit: usize,
    implicit: usize,
}

/// Leaves out the casts within the types that `edits` have written.
fn cast_counts(subject: &Subject, edits: &[TextEdit]) -> CastCounts {
    let (mut casts, mut growth) = (subject.casts(), TextSize::default());
    for edit in edits {
        let written = TextRange::at(edit.range.start() + growth, TextSize::of(&edit.text));
        casts.retain(|cast| !written.contains_range(cast.range));
        growth += written.len();
    }
    let explicit = casts.iter().filter(|cast| cast.explicit).count();
    CastCounts { explicit, implicit: casts.len() - explicit }
}

#[test]
fn accepting_a_hint_keeps_the_meaning_and_makes_its_cast_explicit() {
    Property { style: Style::default(), programs: 20, share: 0.5 }.holds(|text, choices| {
        let subject = Subject::new(text);
        let Some(before) = subject.runnable() else { return Ok(false) };
        let shown = ShownCasts { checked: true, safe: true, proved: true };
        let whole = TextRange::up_to(TextSize::of(text));
        let mut hints = seam_ide::cast_hints(&subject.analysis, subject.file, whole, shown);
        hints.retain(|hint| hint.kind == HintKind::Cast && !hint.edits.is_empty());
        let hints = choices.some(3, hints);
        for hint in &hints {
            let text = edited(text, &hint.edits);
            let after = runs_alike(&before, &text)?;
            let (old, new) = (cast_counts(&subject, &[]), cast_counts(&after, &hint.edits));
            if new.explicit <= old.explicit || new.implicit >= old.implicit {
                return fault("the cast is not explicit", format!("{} in\n{text}", hint.label));
            }
        }
        Ok(!hints.is_empty())
    });
}
