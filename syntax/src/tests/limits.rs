//! Long and deep programs, on a test thread's ordinary stack.

use crate::Language::{self, Sage, Seam};
use crate::{MAX_NESTING, Parse, format};

const LONG: usize = 100_000;
const DEEP: usize = 1000;

fn check_fits(language: Language, text: &str) {
    let parse = Parse::new(text, language);
    assert_eq!(parse.errors().next(), None, "in {text:.60}");
    assert_eq!(usize::from(parse.root().text_range().len()), text.len());
    if language == Seam {
        let formatted = format(text);
        assert!(formatted.len() < 100 * text.len(), "the output is in proportion: {text:.60}");
        assert_eq!(Parse::new(&formatted, Seam).errors().next(), None, "in {formatted:.60}");
    }
}

macro_rules! chains {
    ($($name:ident: $language:ident $start:literal $link:literal $end:literal,)*) => {$(
        #[test]
        fn $name() {
            check_fits($language, &[$start, &$link.repeat(LONG), $end].concat());
        }
    )*};
}

chains! {
    long_lets: Seam "let f = " "let x = 1 in " "x",
    long_operators: Seam "" "1 + " "1",
    long_conses: Seam "" "1 :: " "[]",
    long_else_ifs: Seam "" "if a then 1 else " "2",
    long_list: Seam "[" "1, " "]",
    long_arguments: Seam "f" " x" "",
    long_file: Seam "" "let x = 1\n" "",
    long_comments: Seam "f" " // c\n" " x",
    long_sage_lets: Sage "" "let x = 1 in " "x;;",
    long_sage_operators: Sage "" "1 + " "1;;",
    long_sage_else_ifs: Sage "" "if a then 1 else " "2;;",
    long_sage_file: Sage "" "let x = 1;;" "",
}

const NESTS: &[(Language, &str, &str)] = &[
    (Seam, "(", ")"),
    (Seam, "[", "]"),
    (Seam, "f (", ")"),
    (Seam, "{a = ", "}"),
    (Seam, "{x: Int | ", "}"),
    (Seam, "- ", ""),
    (Seam, "fn x => ", ""),
    (Seam, "f (fn x => ", ")"),
    (Seam, "let x = ", " in x"),
    (Seam, "if a then ", " else b"),
    (Seam, "match a with | _ => ", " end"),
    (Seam, "(a; a -> a ⊎ a × a || a && a == a :: a + a * f ", ".l : T)"),
    (
        Seam,
        "(let x = a -> a ⊎ a × a || a && a == a :: a + a * fn x => a; a -> a || a + f ",
        " in x)",
    ),
    (Sage, "(", ")"),
    (Sage, "fn x => ", ""),
    (Sage, "let x = ", " in x"),
    (Sage, "x as ", ""),
    (Sage, "x:T.", ""),
    (Sage, "a; T -> ", ""),
    (Sage, "a + f ", ""),
];

fn nest(&(language, open, close): &(Language, &str, &str), depth: usize) -> String {
    [
        open.repeat(depth).as_str(),
        "x",
        &close.repeat(depth),
        if language == Sage { ";;" } else { "" },
    ]
    .concat()
}

#[test]
fn deep_nesting_fits() {
    NESTS.iter().for_each(|it| check_fits(it.0, &nest(it, DEEP)));
    let pattern = nest(&(Seam, "C (", ")"), DEEP);
    check_fits(Seam, &format!("match a with | {pattern} => 1 end"));
}

#[test]
fn deeper_nesting_is_one_limit_error_in_its_item() {
    for shape in NESTS {
        let text = nest(shape, 3 * MAX_NESTING) + "\n" + &nest(shape, 1);
        let parse = Parse::new(&text, shape.0);
        let errors: Vec<_> = parse.errors().map(|error| error.is_limit).collect();
        assert_eq!((errors, parse.item_count()), (vec![true], 2), "in {shape:?}");
    }
}

#[test]
fn a_mistake_may_be_repeated_at_length() {
    let mistakes =
        ["(", ")", "/* ", "/*\nlet ", "let x = 1 ", "let ", "data A ", "f x ", "“", "# c\n"];
    for mistake in mistakes {
        let text = mistake.repeat(LONG / 5) + "=";
        for language in [Seam, Sage] {
            assert!(Parse::new(&text, language).errors().next().is_some(), "in {mistake}");
        }
        assert_eq!(format(&text).trim_end(), text);
    }
}

#[test]
fn the_deepest_tree_that_the_limit_allows_is_dropped_safely() {
    let operators = "a; a -> a ⊎ a × a || a && a == a :: a + a * ";
    let open = format!("{operators}f ({operators}let x = {operators}fn x => ");
    let text = nest(&(Seam, &open, " : T in x : T).l"), MAX_NESTING);
    assert_eq!(Parse::new(&text, Seam).errors().next(), None);
    assert_eq!(format(&text).matches("fn x =>").count(), MAX_NESTING);
}
