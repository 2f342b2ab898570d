//! A mutation fuzzer. `SEAM_FUZZ_SECONDS` makes it run that long, and `SEAM_FUZZ_SEED` start elsewhere.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use super::generate::Generator;
use super::laws;
use crate::{Language, Parse};

const DEFAULT_PROGRAMS: u64 = 40;
const MUTATIONS: usize = 12;

#[test]
fn seam() {
    fuzz(Language::Seam);
}

#[test]
fn sage() {
    fuzz(Language::Sage);
}

fn fuzz(language: Language) {
    let setting = |name| std::env::var(name).ok().map(|it| it.parse::<u64>().expect("a number"));
    let deadline = setting("SEAM_FUZZ_SECONDS").map(|it| Instant::now() + Duration::from_secs(it));
    let first_seed = setting("SEAM_FUZZ_SEED").unwrap_or(0);
    let mut programs = 0;
    while deadline.map_or(programs < DEFAULT_PROGRAMS, |end| Instant::now() < end) {
        mutate_one_program(language, first_seed + programs);
        programs += 1;
    }
    println!("{language:?}: {programs} programs, each mutated {MUTATIONS} times");
}

fn mutate_one_program(language: Language, seed: u64) {
    let mut generator = Generator::new(language, seed);
    let mut text = generator.program();
    let mut parse = Parse::new(&text, language);
    for _ in 0..MUTATIONS {
        let old_text = text.clone();
        generator.mutate(&mut text);
        if fails(language, &text) {
            panic!("seed {seed} fails on {:?}", shrink(language, text));
        }
        parse = laws::edit_equals_fresh_parse(&parse, &old_text, &text);
    }
}

fn fails(language: Language, text: &str) -> bool {
    let check = || {
        laws::tree_is_sound(text, &Parse::new(text, language));
        if language == Language::Seam {
            laws::formatting_is_safe(text);
        }
    };
    catch_unwind(AssertUnwindSafe(check)).is_err()
}

/// Removes ever smaller pieces for as long as the text still fails.
fn shrink(language: Language, mut text: String) -> String {
    for len in [256, 64, 16, 8, 4, 3, 2, 1] {
        let mut start = 0;
        while start < text.len() {
            let end = text.ceil_char_boundary(start + len);
            let shorter = [&text[..start], &text[end..]].concat();
            if fails(language, &shorter) {
                text = shorter;
            } else {
                start = end;
            }
        }
    }
    text
}
