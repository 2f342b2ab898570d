//! The printed core forms have no implicit cast, and run as the original does.

use seam_analysis::{CastForm, Obstacle};
use seam_core::{Node, Term};
use seam_runtime::Semantics;
use seam_syntax::SyntaxKind;

use super::fuzz::written_programs;
use super::generate::Style;
use super::search::{Choices, Property, Trial, fault, setting, try_on};
use super::shrink::tree;
use super::subject::{BOTH_SEMANTICS, Files, Subject, open};

/// How many of the Markdown cases a short run takes.
const CASES: u64 = 40;

/// Its cast from `?` cannot be written yet, as a test below pins.
const KNOWN_FAULT: &str = "option.get ";

/// Whether `box` and `unbox` may take this type as it is.
fn is_ground(ty: &Term) -> bool {
    match ty.node() {
        Node::Arrow { param, result, .. } => param.ty.is_unknown() && result.is_unknown(),
        Node::Product(first, second) => first.is_unknown() && second.is_unknown(),
        _ => true,
    }
}

/// Each cast is a `box` or an `unbox`, and takes no function or pair into `?` in one go.
fn is_made_of_boxes(subject: &Subject, text: &str) -> Trial {
    let root = tree(text);
    for cast in subject.casts() {
        let mut around = root
            .covering_element(cast.range)
            .ancestors()
            .filter(|node| node.text_range() != cast.range && node.kind() != SyntaxKind::ParenExpr);
        let keyword = around.next().and_then(|node| node.first_token()).map(|token| token.kind());
        let is_keyword = matches!(keyword, Some(SyntaxKind::BoxKw | SyntaxKind::UnboxKw));
        let skips_ground = (cast.to.is_unknown() && !is_ground(&cast.from))
            || (cast.from.is_unknown() && !is_ground(&cast.to));
        if !is_keyword || skips_ground {
            return fault(
                "a cast is not a box",
                format!("{:?} on `{}` in\n{text}", cast.types(), &text[cast.range]),
            );
        }
    }
    Ok(true)
}

fn runs_alike(text: &str, files: &Files, form: CastForm) -> Trial {
    let (mut host, file) = open(text, files.clone());
    let Some(before) = Subject::of(&host, file).runnable() else { return Ok(false) };
    let printed = host.write_casts(file, form);
    let subject = Subject::of(&host, file);
    let Some(after) = subject.runnable() else { return fault("it does not check", printed.text) };
    let implicit = subject.casts().iter().filter(|cast| !cast.explicit).count();
    if implicit != printed.implicit.len()
        || printed.implicit.iter().any(|it| it.1 == Obstacle::Unstable)
    {
        return fault(
            "a cast stays implicit",
            format!("{:?} in\n{}", printed.implicit, printed.text),
        );
    }
    if form == CastForm::Boxes && implicit == 0 {
        is_made_of_boxes(&subject, &printed.text)?;
    }
    // Plain functions have no meet to fail on.
    let ways = if form == CastForm::Boxes { &[Semantics::Lazy] } else { &BOTH_SEMANTICS[..] };
    for &semantics in ways {
        for (before, after) in before.run(semantics).iter().zip(after.run(semantics)) {
            if !before.is_like(&after) && !before.is_cut_short() {
                let after = subject.explain(&after);
                let detail = format!("it {before}, but\n{}--- {after}", printed.text);
                return fault(format!("another result under {semantics:?}"), detail);
            }
        }
    }
    Ok(implicit == 0 && *printed.text != *text)
}

fn holds_for_generated_programs(form: CastForm) {
    let property = Property { style: Style::default(), programs: 20, share: 0.5 };
    property.holds(|text, _| runs_alike(text, &Files::default(), form));
}

fn holds_for_the_cases(form: CastForm) {
    let trial = |(text, files): &(String, Files)| {
        try_on(text, 0, &|text: &str, _: &mut Choices| runs_alike(text, files, form)).err()
    };
    let mut cases = written_programs();
    fastrand::Rng::with_seed(setting("SEAM_SEED").unwrap_or(0)).shuffle(&mut cases);
    cases.truncate(setting("SEAM_PROGRAMS").unwrap_or(CASES) as usize);
    cases.retain(|(text, _)| !text.contains(KNOWN_FAULT));
    let reports: Vec<_> = cases.iter().filter_map(trial).collect();
    assert!(reports.is_empty(), "\n{}", reports.join("\n"));
}

#[test]
fn annotations_run_alike() {
    holds_for_generated_programs(CastForm::Annotations);
}

#[test]
fn the_annotations_of_the_cases_run_alike() {
    holds_for_the_cases(CastForm::Annotations);
}

#[test]
fn boxes_run_alike() {
    holds_for_generated_programs(CastForm::Boxes);
}

#[test]
fn the_boxes_of_the_cases_run_alike() {
    holds_for_the_cases(CastForm::Boxes);
}

/// A known fault: writing this parameter's type out changes how the definition checks.
#[test]
fn a_cast_to_the_parameter_of_option_get_stays_implicit() {
    let text = format!("import std.option\nlet content o = {KNOWN_FAULT}o\n");
    let (mut host, file) = open(&text, Files::default());
    let printed = host.write_casts(file, CastForm::Annotations);
    assert!(matches!(printed.implicit[..], [(_, Obstacle::Unstable)]), "{}", printed.text);
}
