//! Seeded properties. [`super::fuzz`] checks the same laws on damaged programs.

use super::generate::Generator;
use super::laws;
use crate::{Edit, Language, Parse, format};

fn for_seeds(language: Language, count: u64, check: impl Fn(&mut Generator)) {
    (0..count).for_each(|seed| check(&mut Generator::new(language, seed)));
}

#[test]
fn the_whole_grammar_parses() {
    for language in [Language::Seam, Language::Sage] {
        for_seeds(language, 1000, |generator| {
            let text = generator.item();
            let parse = Parse::new(&text, language);
            assert_eq!((parse.item_count(), parse.errors().next()), (1, None), "in {text}");
        });
    }
}

#[test]
fn any_series_of_edits_gives_the_lossless_tree_of_a_fresh_parse() {
    for language in [Language::Seam, Language::Sage] {
        for_seeds(language, 40, |generator| {
            let (mut text, mut parse) = (String::new(), Parse::new("", language));
            for _ in 0..80 {
                let old_text = text.clone();
                generator.mutate(&mut text);
                parse = laws::edit_equals_fresh_parse(&parse, &old_text, &text);
                laws::tree_is_sound(&text, &parse);
            }
        });
    }
}

#[test]
fn an_edit_reports_only_the_item_that_it_changed() {
    let old_text: String = (0..20).map(|n| format!("let x{n} = {n}\n")).collect();
    let old = Parse::new(&old_text, Language::Seam);
    for (new, changed) in [("let x7 = 7 + 1", 7..8), ("\n// moved\nlet x7 = 7", 20..20)] {
        let text = old_text.replace("let x7 = 7", new);
        let edited = old.edited(&text, Edit::between(&old_text, &text));
        assert_eq!(edited.changes_since(&old), (changed.clone(), changed));
    }
}

#[test]
fn errors_stay_in_their_item() {
    for (language, start, end) in [(Language::Seam, "let ", " x"), (Language::Sage, "", " ;;")] {
        for_seeds(language, 300, |generator| {
            let (before, mut damaged, after) =
                (generator.item(), generator.item(), generator.item());
            (0..3).for_each(|_| generator.mutate(&mut damaged));
            // A comment, or a string of Sage's, is free to reach over other items.
            let mut damaged = damaged.replace("/*", "/ *").replace("//", "/ /").replace('#', "");
            if language == Language::Sage {
                damaged = damaged.replace('"', "");
            }
            let text = format!("{before}\n{start}{damaged}{end}\n{after}");
            let parse = Parse::new(&text, language);
            for (item, alone) in [(parse.items().next(), before), (parse.items().last(), after)] {
                let alone = Parse::new(&alone, language);
                assert_eq!(
                    item.map(|it| it.syntax),
                    alone.item(0).map(|it| it.syntax),
                    "in {text}"
                );
            }
        });
    }
}

#[test]
fn formatting_is_safe() {
    for_seeds(Language::Seam, 200, |generator| laws::formatting_is_safe(&generator.program()));
}

#[test]
fn formatting_does_not_depend_on_layout() {
    for_seeds(Language::Seam, 300, |generator| {
        let text = generator.item();
        if !text.contains("/*") && !text.contains('\n') {
            assert_eq!(format(&text.replace(' ', "\n\t")), format(&text));
        }
    });
}

#[test]
fn formatting_keeps_the_line_ends_and_leaves_no_space_before_them() {
    for_seeds(Language::Seam, 60, |generator| {
        let text = generator.program().replace("\r\n", "\n").replace('\r', "\n");
        let formatted = format(&text);
        assert!(!formatted.contains(" \n") && !formatted.contains("\n\n\n"), "in {formatted}");
        for line_end in ["\r\n", "\r"] {
            assert_eq!(format(&text.replace('\n', line_end)), formatted.replace('\n', line_end));
        }
    });
}
