//! Layout, names and the order of items change no verdict.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use seam_syntax::{SyntaxKind, SyntaxToken, TextRange};

use super::generate::Style;
use super::search::{Choices, Property, Trial, fault};
use super::shrink::{spliced, tree};
use super::subject::Subject;

fn tokens(text: &str) -> impl Iterator<Item = SyntaxToken> + use<> {
    tree(text).descendants_with_tokens().filter_map(|element| element.into_token())
}

/// The code of a diagnostic or the verdict on a cast, and the tokens of its item that it covers.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Answer {
    tokens: (usize, usize),
    verdict: String,
}

/// The answers for each item, each with the text that it is about.
fn answers(text: &str) -> Vec<Vec<(Answer, String)>> {
    let subject = Subject::new(text);
    let mut all: Vec<(TextRange, String)> = Vec::new();
    all.extend(subject.diagnostics.iter().map(|it| (it.range, it.code.name().to_owned())));
    all.extend(subject.casts().iter().map(|it| (it.range, format!("{:?}", it.verdict))));
    // The formatter adds and removes commas and bars.
    let is_counted = |token: &SyntaxToken| {
        !token.kind().is_trivia() && !matches!(token.kind(), SyntaxKind::Comma | SyntaxKind::Bar)
    };
    let starts: Vec<_> =
        tokens(text).filter(is_counted).map(|it| it.text_range().start()).collect();
    let count_before = |offset| starts.partition_point(|start| *start < offset);
    let mut items = Vec::new();
    for item in tree(text).children().map(|item| item.text_range()) {
        let first = count_before(item.start());
        let mut answers = Vec::new();
        for (range, verdict) in all.iter().filter(|(range, _)| item.contains_range(*range)) {
            let tokens = (count_before(range.start()) - first, count_before(range.end()) - first);
            answers.push((Answer { tokens, verdict: verdict.clone() }, text[*range].to_owned()));
        }
        answers.sort();
        items.push(answers);
    }
    items
}

/// The item at each place of `changed` is the one of `text` that `order` gives.
fn answers_alike(text: &str, changed: &str, order: impl Fn(usize) -> usize) -> Trial {
    let (before, after) = (answers(text), answers(changed));
    if before.len() != after.len() {
        return fault("other items", changed);
    }
    for (place, after) in after.iter().enumerate() {
        let before = &before[order(place)];
        if !before.iter().map(|it| &it.0).eq(after.iter().map(|it| &it.0)) {
            let (lost, gained) = (difference(before, after), difference(after, before));
            return fault("other verdicts", format!("{lost:?} became {gained:?} in\n{changed}"));
        }
    }
    Ok(before.iter().any(|answers| !answers.is_empty()))
}

fn difference(some: &[(Answer, String)], others: &[(Answer, String)]) -> Vec<String> {
    let only = some.iter().filter(|(answer, _)| others.iter().all(|(other, _)| other != answer));
    only.map(|(answer, text)| format!("{} at `{text}`", answer.verdict)).collect()
}

/// `change` is given only programs that parse, which not all shrunk ones do.
fn for_programs(change: impl Fn(&str, &mut Choices) -> Trial) {
    let style = Style { refined: 0.9, careless: 0.2, ..Style::default() };
    Property { style, programs: 15, share: 0.8 }.holds(|text, choices| {
        let parse = seam_syntax::Parse::new(text, seam_syntax::Language::Seam);
        if parse.errors().next().is_some() { Ok(false) } else { change(text, choices) }
    });
}

#[test]
fn formatting_changes_no_verdict() {
    for_programs(|text, _| answers_alike(text, &seam_syntax::format(text), |place| place));
}

#[test]
fn spaces_comments_and_line_breaks_change_no_verdict() {
    const GAPS: [&str; 5] =
        ["  ", "\n  ", " /* a comment of some length, between two tokens */ ", " // note\n ", "\t"];
    for_programs(|text, choices| {
        let gap = GAPS[choices.rng.usize(..GAPS.len())];
        let has_room = |token: &SyntaxToken| {
            let follows_line_end = token.prev_token().is_some_and(|it| it.text().ends_with('\n'));
            matches!(token.text(), " " | "," | "(" | ")") && !follows_line_end
        };
        let places: Vec<_> =
            tokens(text).filter(has_room).map(|it| it.text_range().start()).collect();
        let mut places = choices.some(places.len() / 2, places);
        places.sort_unstable();
        let insert = |text: String, place| spliced(&text, TextRange::empty(place).into(), gap);
        let spaced = places.into_iter().rfold(text.to_owned(), insert);
        answers_alike(text, &spaced, |place| place)
    });
}

/// Gives each name that the program declares the one that `name` makes from a number. The numbers
/// are dealt at random, so the alphabetical order changes too.
fn renamed(text: &str, rng: &mut Rng, name: impl Fn(usize) -> String) -> String {
    let is_declared = |token: &SyntaxToken| {
        let Some(parent) = token.parent() else { return false };
        let is_field = parent.parent().is_some_and(|it| it.kind() == SyntaxKind::FieldDecl);
        let is_name = parent.kind() == SyntaxKind::Name;
        let is_label = parent.kind() == SyntaxKind::Label;
        // A leading `_` has a meaning.
        (is_name || (is_label && is_field)) && !token.text().starts_with('_')
    };
    let declared = tokens(text).filter(is_declared).map(|token| token.text().to_owned());
    let mut declared = Vec::from_iter(declared.collect::<BTreeSet<_>>());
    rng.shuffle(&mut declared);
    let mut names = HashMap::new();
    for (number, old) in declared.into_iter().enumerate() {
        let mut new = name(number);
        if seam_syntax::is_capitalised(&old) {
            new = new.to_uppercase();
        }
        names.insert(old, new);
    }
    let respelled = |token: SyntaxToken| match names.get(token.text()) {
        Some(new) => new.clone(),
        None => token.text().to_owned(),
    };
    tokens(text).map(respelled).collect()
}

#[test]
fn much_longer_names_change_no_verdict() {
    let long = |number| format!("{}{number}", "accumulatedOrderTotal".repeat(7));
    for_programs(|text, choices| {
        answers_alike(text, &renamed(text, &mut choices.rng, long), |place| place)
    });
}

#[test]
fn shorter_names_change_no_verdict() {
    let short = |number: usize| {
        let letter = char::from(b'a' + (number % 26) as u8);
        format!("{letter}{}", "'".repeat(number / 26))
    };
    for_programs(|text, choices| {
        answers_alike(text, &renamed(text, &mut choices.rng, short), |place| place)
    });
}

#[test]
fn the_order_of_items_changes_no_verdict() {
    for_programs(|text, choices| {
        let items: Vec<_> = tree(text).children().map(|item| format!("{item}\n")).collect();
        let mut order = Vec::from_iter(0..items.len());
        choices.rng.shuffle(&mut order);
        let shuffled: String = order.iter().map(|place| items[*place].as_str()).collect();
        answers_alike(text, &shuffled, |place| order[place])
    });
}
