//! Random programs that parse, and random damage to them.

use fastrand::Rng;

use crate::Language;

/// For each symbol its choices, of which the first ends the recursion. A word that names no rule
/// is a token.
type Grammar = [(&'static str, &'static [&'static str])];

#[rustfmt::skip]
const SEAM: &Grammar = &[
    ("ITEM", &["let NAME PARAMS RESULT = EXPR", "let NAME < A , B > PARAMS = EXPR", "EXPR", "EXPR",
        "data CTOR PARAMS = CTORS", "open data CTOR", "extend CTOR = | CTORS", "import a . b",
        "import NAME ( NAME , CTOR COMMA )"]),
    ("NAME", &["x", "f", "acc'", "é", "αβ", "aRatherLongNameThatTakesUpRoom", "anotherLongName"]),
    ("CTOR", &["A", "Some", "AConstructorWithALongName"]),
    ("LABEL", &["a", "in", "end", "\"a-b\"", "aLongLabelForAField"]),
    ("COMMA", &["", ","]),
    ("PARAM", &["NAME", "_", "( NAME : PLAIN )"]),
    ("PARAMS", &["", "PARAM", "PARAM PARAM PARAMS"]),
    ("RESULT", &["", ": TYPE"]),
    ("TYPE", &["Int", "( EXPR )", "List ( EXPR ) -> TYPE", "{ n : Int | EXPR }"]),
    ("CTORS", &["DECL", "DECL | CTORS"]),
    ("DECL", &["CTOR", "CTOR Int ( EXPR )", "CTOR { }", "CTOR { LABEL : PLAIN , b : Int COMMA }"]),
    ("EXPR", &["PLAIN", "PLAIN", "PLAIN", "PLAIN : PLAIN"]),
    ("PLAIN", &["FORM", "FORM", "FORM", "FORM ; PLAIN"]),
    ("FORM", &["ARROW", "ARROW", "ARROW", "fn PARAM PARAMS RESULT => PLAIN", "λ NAME . PLAIN",
        "let NAME PARAMS RESULT = EXPR in PLAIN", "let rec f x = EXPR in PLAIN",
        "let ( PATTERN , PATTERN ) = EXPR in PLAIN", "if EXPR then PLAIN else FORM"]),
    ("ARROW", &["TEST", "TEST", "TEST", "SUM -> ARROW", "( NAME : PLAIN ) → ARROW"]),
    ("TEST", &["SUM", "SUM", "SUM", "SUM == SUM", "SUM <. SUM && TEST", "SUM || FORM"]),
    ("SUM", &["CALL", "CALL", "CALL OPERATOR SUM", "- SUM"]),
    ("OPERATOR", &["+", "-", "*", "/", "%", "::", "++", "⊎", "×", "*."]),
    ("CALL", &["ATOM", "ATOM", "ATOM ATOM", "NAME ATOM ATOM ATOM", "cast ( TYPE ) ATOM"]),
    ("ATOM", &["LEAF", "LEAF", "LEAF", "( EXPR )", "( EXPR , LIST )", "[ ]", "[ LIST ]", "{ }",
        "NAME . a . b", "r.in", "r.λόγος . a", "{ LABEL = EXPR , b = EXPR COMMA }",
        "m . CTOR { LABEL = EXPR }", "{ n : TYPE | EXPR }", "match EXPR with ARMS end"]),
    ("LEAF", &["NAME", "NAME", "CTOR", "LITERAL", "?", "⋆", "?data"]),
    ("LITERAL", &["1", "1_000", "2.5e3", "true", "( )", "\"a\\n//\\u{e9}\""]),
    ("LIST", &["EXPR COMMA", "EXPR , LIST", "LEAF , LEAF , LEAF , LIST"]),
    ("ARMS", &["| PATTERN => PLAIN", "| PATTERN if ATOM => PLAIN", "| PATTERN => PLAIN ARMS"]),
    ("PATTERN", &["SIMPLE", "CTOR ( PATTERN ) SIMPLE", "SIMPLE :: PATTERN"]),
    ("SIMPLE", &["_", "NAME", "CTOR", "LITERAL", "- 1", "( PATTERN , PATTERN COMMA )", "[ PATTERN ]",
        "( NAME : PLAIN )", "CTOR { LABEL = PATTERN COMMA }"]),
];

#[rustfmt::skip]
const SAGE: &Grammar = &[
    ("ITEM", &["TERM ;;", "BINDING ;;", "BINDING ;;", "datatype D PARAMS = A | B of PARAMS ;;",
        "assume :- ATOM <: TERM ;;", "assumenot x : ATOM == ATOM , y : ATOM . TERM :- ATOM <: TERM ;;"]),
    ("NAME", &["x", "f'", "_", "+-", "Int"]),
    ("BINDING", &["let NAME PARAMS = TERM", "let rec NAME PARAMS : ATOM = TERM"]),
    ("PARAMS", &["", "NAME PARAMS", "( NAME : TERM ) PARAMS", "( x : ATOM . TERM )"]),
    ("TERM", &["TEST", "TEST", "TEST ; TERM", "TEST -> TERM", "x : ATOM -> TERM", "x : ATOM . TERM",
        "( BINDING in TERM )", "fn PARAMS => TERM", "rec f PARAMS : ATOM => TERM", "SUM as TEST",
        "lambda x : ATOM . TERM", "if TERM then TERM else TERM", "if [ TERM ] ATOM then TERM else TERM"]),
    ("TEST", &["SUM", "SUM", "ATOM ATOM SUM", "SUM = SUM", "SUM <= SUM", "( ATOM || TERM )"]),
    ("SUM", &["ATOM", "ATOM", "ATOM + SUM", "ATOM && SUM"]),
    ("ATOM", &["NAME", "NAME", "1", "*", "?", "\"a\\065\"", "( TERM )", "{ x : ATOM | TERM }"]),
];

#[rustfmt::skip]
const GAPS: &[&str] = &[
    "\n  ", "\n\n\t", "\u{a0}", "   // aside\n ", "\n// line\n ", "\n\n  /// doc\n  ", " /* inline */ ",
    " /* aside */\n ", "\n /* a /* b */\n c */ ", "\n // above\n\n ",
];

const ITEM_GAPS: &[&str] = &["\n", "\n", "\n\n\n", "\n/// doc\n", " /* a */\n\n/* b */\n"];

#[rustfmt::skip]
const NOISE: &[&str] = &[
    "\n", "\r", "\r\n", "\t", " ", "\n  ", "\u{a0}", "\u{feff}", "\u{200b}", "\0", "\"", "“", "”", "'", "`",
    "\\", "\\u{", "/*", "*/", "//", "///", "#", "#!", "# 1 \"a\"", "-- ", "λ", "λόγος", "😀", "e\u{301}",
    "1.", "1e999", "0x1", "<>", ":=", "|>", ";;", "fun", "def ", "\nlet ", "\ndata ", " in\n", "end",
];

pub(super) struct Generator {
    pub(super) rng: Rng,
    language: Language,
}

impl Generator {
    pub(super) fn new(language: Language, seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), language }
    }

    /// One item, which starts with a token and ends with one.
    pub(super) fn item(&mut self) -> String {
        let (mut tokens, mut fuel) = (Vec::new(), self.rng.usize(1..250));
        self.expand("ITEM", &mut fuel, &mut tokens);
        let gaps_in_100 = self.pick(&[0, 0, 3, 30]);
        let gaps = if self.language == Language::Seam { GAPS } else { &GAPS[..3] };
        let mut text = tokens[0].to_owned();
        for token in &tokens[1..] {
            text += if self.rng.u8(..100) < gaps_in_100 { self.pick(gaps) } else { " " };
            text += token;
        }
        text
    }

    pub(super) fn program(&mut self) -> String {
        let gaps = if self.language == Language::Seam { ITEM_GAPS } else { &ITEM_GAPS[..3] };
        let text: String =
            (0..self.rng.usize(1..9)).map(|_| self.item() + self.pick(gaps)).collect();
        text.replace('\n', self.pick(&["\n", "\n", "\r\n", "\r"]))
    }

    fn grammar(&self) -> &'static Grammar {
        if self.language == Language::Seam { SEAM } else { SAGE }
    }

    fn expand(&mut self, symbol: &'static str, fuel: &mut usize, tokens: &mut Vec<&'static str>) {
        let Some((_, choices)) = self.grammar().iter().find(|(name, _)| *name == symbol) else {
            return tokens.push(symbol);
        };
        *fuel = fuel.saturating_sub(1);
        let choice = if *fuel == 0 { choices[0] } else { self.pick(choices) };
        choice.split_whitespace().for_each(|word| self.expand(word, fuel, tokens));
    }

    /// Removes, replaces, repeats or adds a piece of `text`.
    pub(super) fn mutate(&mut self, text: &mut String) {
        let target = self.range_in(text);
        let copy = text[self.range_in(text)].to_owned();
        match self.rng.u8(..12) {
            0..3 => text.replace_range(target, ""),
            3 => text.replace_range(target, &copy),
            4 => text.insert_str(target.start, &copy.repeat(self.rng.usize(1..5))),
            5..8 => text.insert_str(target.start, self.pick(NOISE)),
            8 => text.insert(target.start, self.rng.char('\0'..'\u{3000}')),
            _ => {
                let (_, choices) = self.pick(self.grammar());
                let words: Vec<_> = self.pick(choices).split(' ').collect();
                text.insert_str(target.start, &format!(" {} ", self.pick(&words)));
            }
        }
    }

    fn range_in(&mut self, text: &str) -> std::ops::Range<usize> {
        let start = text.floor_char_boundary(self.rng.usize(..=text.len()));
        let longest = self.pick(&[1, 2, 8, 60]);
        start..text.ceil_char_boundary(start + self.rng.usize(1..=longest))
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }
}
