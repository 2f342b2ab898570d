//! Answers depend on the text alone: not on earlier edits or questions, nor on unrelated items.

use fastrand::Rng;
use seam_analysis::{Analysis, FileId};
use seam_syntax::{Edit, TextRange, TextSize};

use super::fuzz::mutate;
use super::generate::{self, Style};
use super::search::{Property, fault};
use super::subject::{Files, open};

/// The diagnostics, casts and types within `part`, with positions from its start.
fn answers(analysis: &Analysis, file: FileId, part: TextRange) -> Vec<String> {
    let mut lines = Vec::new();
    let mut add = |range: TextRange, text: String| {
        if part.contains_range(range) {
            lines.push(format!("{:?} {text}", range - part.start()));
        }
    };
    for it in analysis.diagnostics(file) {
        add(it.range, format!("{} {} {:?} {:?}", it.code.name(), it.message, it.help, it.witness));
    }
    for cast in analysis.casts(file, None) {
        add(cast.range, format!("{:?} {:?} {:?}", cast.types(), cast.verdict, cast.reason));
    }
    for definition in analysis.definitions(file) {
        add(definition.name_range, format!("{} : {}", definition.name, definition.ty));
    }
    lines
}

fn fresh_answers(text: &str, part: TextRange) -> Vec<String> {
    let (host, file) = open(text, Files::default());
    answers(&host.snapshot(), file, part)
}

fn whole(text: &str) -> TextRange {
    TextRange::up_to(TextSize::of(text))
}

fn difference(found: &[String], expected: &[String]) -> String {
    let only = |some: &[String], others: &[String]| {
        some.iter().filter(|line| !others.contains(line)).cloned().collect::<Vec<_>>()
    };
    format!("found {:#?}, expected {:#?}", only(found, expected), only(expected, found))
}

/// Leaves the host with some answers remembered and others not.
fn ask_at_random(analysis: &Analysis, file: FileId, rng: &mut Rng) {
    let length = analysis.file(file).text().len() as u32;
    for _ in 0..rng.usize(..4) {
        match rng.u32(..6) {
            0 => _ = analysis.definitions(file),
            1 => _ = analysis.diagnostics(file),
            _ => _ = analysis.casts(file, Some(TextRange::empty(rng.u32(..=length).into()))),
        }
    }
}

#[test]
fn any_series_of_edits_gives_what_a_fresh_open_gives() {
    Property { style: Style::default(), programs: 20, share: 0.8 }.holds(|original, choices| {
        let (rng, mut text) = (&mut choices.rng, original.to_owned());
        let donor = generate::program(rng.u64(..), Style::default());
        let (mut host, file) = open(&text, Files::default());
        let mut seen = Vec::new();
        for round in 0..8 {
            ask_at_random(&host.snapshot(), file, rng);
            let edited =
                if rng.u32(..5) == 0 { original.to_owned() } else { mutate(&text, &donor, rng) };
            host.edit(file, edited.as_str().into(), Edit::between(&text, &edited));
            text = edited;
            if round % 2 == 1 {
                ask_at_random(&host.snapshot(), file, rng);
                let found = answers(&host.snapshot(), file, whole(&text));
                let expected = fresh_answers(&text, whole(&text));
                if found != expected {
                    return fault(
                        "stale answers",
                        format!("edited to\n{text}\n{}", difference(&found, &expected)),
                    );
                }
                seen.push(found);
            }
        }
        Ok(seen.iter().any(|answers| *answers != seen[0]))
    });
}

#[test]
fn unrelated_definitions_change_no_verdict() {
    let style = Style { refined: 0.8, ..Style::default() };
    Property { style, programs: 20, share: 0.8 }.holds(|text, choices| {
        let [before, after] = ["_a", "_z"]
            .map(|suffix| generate::program(choices.rng.u64(..), Style { suffix, ..style }));
        let expected = fresh_answers(text, whole(text));
        let found =
            fresh_answers(&[&before, text, &after].concat(), whole(text) + TextSize::of(&before));
        if found != expected {
            return fault("other answers", difference(&found, &expected));
        }
        Ok(expected.iter().any(|line| line.contains("Proved") || line.contains("Checked")))
    });
}
