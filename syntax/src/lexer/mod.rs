//! Turns text into tokens, and groups the tokens into the runs that items are parsed from.

mod comment;
mod flaw;
mod sage;
mod seam;
pub(crate) mod string;

use rowan::{TextRange, TextSize};

use self::comment::Comments;
pub(crate) use self::flaw::Flaw;
pub use self::seam::{KEYWORDS, is_name};
use crate::{Language, SyntaxKind};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) kind: SyntaxKind,
    pub(crate) flaw: Option<Flaw>,
    /// How many bytes of whitespace precede the token, if nothing else does on its line.
    pub(crate) indent: Option<u16>,
    pub(crate) range: TextRange,
}

/// What a language's scanner finds at the start of some text.
struct Lexeme {
    kind: SyntaxKind,
    len: usize,
    flaw: Option<Flaw>,
}

impl Lexeme {
    fn new(kind: SyntaxKind, len: usize) -> Self {
        Self { kind, len, flaw: None }
    }

    fn flawed(kind: SyntaxKind, len: usize, flaw: Flaw) -> Self {
        Self { kind, len, flaw: Some(flaw) }
    }
}

/// The tokens from the end of one item to the end of the next. No error reaches past a run.
#[derive(Default)]
pub(crate) struct Run {
    /// Empty only in the last run of a file.
    pub(crate) tokens: Vec<Token>,
    pub(crate) trivia: Vec<Token>,
}

impl Run {
    pub(crate) fn has_open_comment(&self) -> bool {
        self.trivia.iter().any(|token| token.flaw == Some(Flaw::OpenComment))
    }
}

pub(crate) struct Lexer<'t> {
    text: &'t str,
    language: Language,
    offset: usize,
    /// Where the line starts, as long as it has held only whitespace.
    blank_since: Option<usize>,
    /// What was read past the end of the last run.
    ahead: Run,
    comments: Comments,
}

impl<'t> Lexer<'t> {
    /// Starts at the beginning of the text or at the end of a run.
    pub(crate) fn new(text: &'t str, language: Language, start: TextSize) -> Self {
        let offset = usize::from(start);
        let blank_since = (offset == 0).then_some(0);
        Self {
            text,
            language,
            offset,
            blank_since,
            ahead: Run::default(),
            comments: Comments::default(),
        }
    }

    /// Replaces the contents of `run` by the next run.
    pub(crate) fn read_run(&mut self, run: &mut Run) {
        run.tokens.clear();
        run.trivia.clear();
        run.tokens.append(&mut self.ahead.tokens);
        run.trivia.append(&mut self.ahead.trivia);
        let mut own_trivia = run.trivia.len();
        while let Some(token) = self.next_token() {
            if token.kind.is_trivia() {
                run.trivia.push(token);
            } else if self.starts_run(&run.tokens, token) {
                self.ahead.tokens.push(token);
                break;
            } else {
                run.tokens.push(token);
                own_trivia = run.trivia.len();
            }
        }
        if !run.tokens.is_empty() {
            self.ahead.trivia.extend(run.trivia.drain(own_trivia..));
        }
    }

    fn starts_run(&self, before: &[Token], token: Token) -> bool {
        let Some(previous) = before.last() else { return false };
        match self.language {
            Language::Seam => {
                token.indent == Some(0)
                    && crate::parser::ITEM_START.contains(token.kind)
                    && !ends_with_keyword_in(before)
            }
            Language::Sage => previous.kind == SyntaxKind::SemiSemi,
        }
    }

    fn next_token(&mut self) -> Option<Token> {
        let start = self.offset;
        let rest = &self.text[start..];
        let indent = self.blank_since.take().map(|line| start - line);
        let lexeme = match rest.as_bytes() {
            [] => return None,
            // A short cut for the commonest token, a single space within a line.
            [b' ', b'!'..=b'~', ..] if indent.is_none() => Lexeme::new(SyntaxKind::Whitespace, 1),
            [b'/', b'*', ..] => self.comments.scan(self.text, start),
            _ => self.blank(rest, indent).unwrap_or_else(|| match self.language {
                Language::Seam => seam::scan(rest, indent.is_some()),
                Language::Sage => sage::scan(rest),
            }),
        };
        self.offset += lexeme.len;
        Some(Token {
            kind: lexeme.kind,
            flaw: lexeme.flaw,
            indent: indent.map(|width| width.try_into().unwrap_or(u16::MAX)),
            range: TextRange::new(size(start), size(self.offset)),
        })
    }

    /// Scans the trivia that both languages share.
    fn blank(&mut self, rest: &str, indent: Option<usize>) -> Option<Lexeme> {
        let before = &self.text[..self.offset];
        if before.is_empty() && rest.starts_with(BYTE_ORDER_MARK) {
            self.blank_since = Some(BYTE_ORDER_MARK.len());
            return Some(Lexeme::new(SyntaxKind::ByteOrderMark, BYTE_ORDER_MARK.len()));
        }
        if rest.starts_with("#!") && (before.is_empty() || before == BYTE_ORDER_MARK) {
            return Some(Lexeme::new(SyntaxKind::Shebang, line_len(rest)));
        }
        let len = prefix_len(rest, is_whitespace);
        if len == 0 {
            return None;
        }
        self.blank_since = match rest[..len].bytes().rposition(|b| matches!(b, b'\n' | b'\r')) {
            Some(line_end) => Some(self.offset + line_end + 1),
            None => indent.map(|width| self.offset - width),
        };
        Some(Lexeme::new(SyntaxKind::Whitespace, len))
    }
}

/// Whether the last token is `in`, and not as the label of `e.in`.
fn ends_with_keyword_in(tokens: &[Token]) -> bool {
    match tokens {
        [.., dot, last] if dot.kind == SyntaxKind::Dot && dot.touches(last) => false,
        [.., last] => last.kind == SyntaxKind::InKw,
        [] => false,
    }
}

impl Token {
    pub(crate) fn touches(&self, next: &Token) -> bool {
        self.range.end() == next.range.start()
    }
}

pub(crate) const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Whether a name starts with a capital letter, as that of a constructor does.
pub fn is_capitalised(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// Unicode's spaces, and those of no width that editors leave behind.
fn is_whitespace(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// How many lines end in `text`.
pub(crate) fn count_line_ends(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

pub(crate) fn size(bytes: usize) -> TextSize {
    TextSize::try_from(bytes).expect("texts are shorter than 4 GiB")
}

fn prefix_len(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn line_len(text: &str) -> usize {
    memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len())
}

/// One character that starts no token.
fn unknown(text: &str, flaw: Flaw) -> Lexeme {
    Lexeme::flawed(SyntaxKind::Unknown, text.chars().next().map_or(0, char::len_utf8), flaw)
}
