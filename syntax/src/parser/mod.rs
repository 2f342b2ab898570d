//! Parses a run of tokens into items. This file reads tokens; the grammars are in submodules.
//!
//! Both are parsed by recursive descent, with precedence climbing for operators.

mod builder;
mod habits;
mod recovery;
mod sage;
mod seam;

use rowan::{TextRange, TextSize};

pub(crate) use self::builder::Builder;
use self::builder::Mark;
pub use self::habits::help_for_foreign_word;
pub(crate) use self::seam::ITEM_START;
use crate::SyntaxKind::{self, *};
use crate::kind::TokenSet;
use crate::lexer::{Run, Token, count_line_ends};
use crate::store::Entry;
use crate::{ItemSyntax, Language, SyntaxError};

/// How many brackets, how many blocks of `let`s, and how many forms such as `fn` and `if` may
/// be open at once.
pub const MAX_NESTING: usize = 1200;

/// Adds the items of `run` to `entries`: one, unless there are mistakes. The trivia after the last
/// item of a file stays in `builder`.
pub(crate) fn parse_run(
    run: &Run,
    language: Language,
    builder: &mut Builder<'_>,
    entries: &mut Vec<Entry>,
) {
    let mut rest = Input { tokens: &run.tokens, trivia: &run.trivia };
    let lone_lets = lone_lets(&run.tokens);
    loop {
        rest.trivia = gap(rest, builder, entries);
        if rest.tokens.is_empty() {
            return;
        }
        let gap = builder.take_gap();
        let is_first = rest.tokens.len() == run.tokens.len();
        let mut parse = |by_layout| {
            let mut parser = Parser::new(rest, language, builder);
            parser.lone_lets = &lone_lets;
            parser.by_layout = by_layout;
            let kind = match language {
                Language::Seam => seam::item(&mut parser, is_first),
                Language::Sage => sage::item(&mut parser),
            };
            parser.finish(kind)
        };
        let mut outcome = parse(false);
        if outcome.lacks_in && is_first {
            let second = parse(true);
            if second.lacks_in {
                outcome = second;
            }
        }
        rest.tokens = &rest.tokens[rest.tokens.len() - outcome.tokens_left..];
        rest.trivia = &rest.trivia[rest.trivia.len() - outcome.trivia_left..];
        entries.push(Entry {
            gap,
            item: outcome.item,
            ends_run: rest.tokens.is_empty(),
            opens_comment: false,
        });
        if rest.tokens.is_empty() {
            return;
        }
    }
}

/// Where the `let`s stand that have no `in` of their own, in order, but for one that starts the run.
fn lone_lets(tokens: &[Token]) -> Vec<TextSize> {
    let mut lone = Vec::new();
    let mut spare_ins = 0_usize;
    for token in tokens.iter().skip(1).rev() {
        match token.kind {
            InKw => spare_ins += 1,
            LetKw if spare_ins > 0 => spare_ins -= 1,
            LetKw => lone.push(token.range.start()),
            _ => {}
        }
    }
    lone.reverse();
    lone
}

/// Builds the trivia before the next item's documentation, and returns the rest. A flawed comment
/// becomes an item, to carry its error.
fn gap<'r>(input: Input<'r>, builder: &mut Builder<'_>, entries: &mut Vec<Entry>) -> &'r [Token] {
    let len = match input.tokens.first() {
        Some(first) => {
            let before = input.trivia.iter().take_while(|it| it.range.end() <= first.range.start());
            without_docs(&input.trivia[..before.count()], builder.text).len()
        }
        None => input.trivia.len(),
    };
    for &token in &input.trivia[..len] {
        let Some(flaw) = token.flaw else {
            builder.token(token);
            continue;
        };
        let gap = builder.take_gap();
        let mut error = flaw.error(token, &builder.text[token.range]);
        error.range -= token.range.start();
        builder.token(token);
        let item = ItemSyntax::new(builder.take(ErrorItem), vec![error]);
        entries.push(Entry { gap, item, ends_run: false, opens_comment: false });
    }
    &input.trivia[len..]
}

/// Drops the `///` lines that `trivia` ends with.
fn without_docs<'r>(mut trivia: &'r [Token], text: &str) -> &'r [Token] {
    while let [before @ .., doc, space] = trivia
        && doc.kind == DocComment
        && doc.indent.is_some()
        && count_line_ends(&text[space.range]) == 1
    {
        trivia = before;
    }
    trivia
}

/// What is left of a run.
#[derive(Clone, Copy)]
struct Input<'r> {
    tokens: &'r [Token],
    trivia: &'r [Token],
}

struct Outcome {
    item: ItemSyntax,
    tokens_left: usize,
    trivia_left: usize,
    lacks_in: bool,
}

/// What the enclosing constructs mean for the one being parsed.
#[derive(Clone, Copy, Default)]
struct Context {
    /// The tokens that they wait for, at which skipping stops.
    awaited: TokenSet,
    /// Within a record, where `name =` starts the next field.
    in_record: bool,
    /// Within the value of a local `let`.
    in_local_value: bool,
    /// A line indented no more than this holds no further arguments.
    fence: Option<u16>,
    brackets: usize,
    blocks: usize,
    forms: usize,
}

struct Parser<'r, 't> {
    language: Language,
    builder: &'r mut Builder<'t>,
    tokens: &'r [Token],
    position: usize,
    /// The trivia that is not in the tree yet.
    trivia: &'r [Token],
    start: TextSize,
    context: Context,
    /// The indentation of the line of the last token read.
    indent: u16,
    /// See [`lone_lets`].
    lone_lets: &'r [TextSize],
    /// Whether an `in` was missed. Only indentation can tell where it belongs, so the item is then
    /// parsed again `by_layout`.
    lacks_in: bool,
    by_layout: bool,
    /// How often Sage's arguments have taken a whole operation as their function.
    regroupings: usize,
    errors: Vec<SyntaxError>,
    /// Errors before this position are taken to follow from the last one.
    quiet_until: usize,
}

impl<'r, 't> Parser<'r, 't> {
    fn new(input: Input<'r>, language: Language, builder: &'r mut Builder<'t>) -> Self {
        let firsts = input.tokens.first().into_iter().chain(input.trivia.first());
        Self {
            language,
            builder,
            tokens: input.tokens,
            position: 0,
            trivia: input.trivia,
            start: firsts.map(|token| token.range.start()).min().unwrap_or_default(),
            context: Context::default(),
            indent: 0,
            lone_lets: &[],
            lacks_in: false,
            by_layout: false,
            regroupings: 0,
            errors: Vec::new(),
            quiet_until: 0,
        }
    }

    fn finish(mut self, kind: SyntaxKind) -> Outcome {
        let last = self.previous().map(|token| token.range).unwrap_or_default();
        for error in &mut self.errors {
            // The token that was found may have turned out to start the next item.
            let is_beyond = error.range.end() > last.end();
            error.range = if is_beyond { last } else { error.range } - self.start;
        }
        self.errors.sort_by_key(|error| error.range.start());
        Outcome {
            item: ItemSyntax::new(self.builder.take(kind), self.errors),
            tokens_left: self.tokens.len() - self.position,
            trivia_left: self.trivia.len(),
            lacks_in: self.lacks_in,
        }
    }

    fn token(&self, ahead: usize) -> Option<&'r Token> {
        self.tokens.get(self.position + ahead)
    }

    fn previous(&self) -> Option<&'r Token> {
        self.tokens[..self.position].last()
    }

    fn nth(&self, ahead: usize) -> SyntaxKind {
        self.token(ahead).map_or(EndOfItem, |token| token.kind)
    }

    fn nth_text(&self, ahead: usize) -> &'t str {
        self.token(ahead).map_or("", |token| self.text_of(token))
    }

    fn text_of(&self, token: &Token) -> &'t str {
        &self.builder.text[token.range]
    }

    fn current(&self) -> SyntaxKind {
        self.nth(0)
    }

    fn at(&self, kind: SyntaxKind) -> bool {
        self.current() == kind
    }

    fn at_any(&self, kinds: TokenSet) -> bool {
        kinds.contains(self.current())
    }

    /// The indentation of the current token, if it starts a line.
    fn line_start(&self) -> Option<u16> {
        self.token(0)?.indent
    }

    /// The range of the current token, or of the last one at the end of the item.
    fn range(&self) -> TextRange {
        self.token(0).or(self.previous()).map(|token| token.range).unwrap_or_default()
    }

    /// Whether the `let` here has an `in` of its own.
    fn in_follows(&self) -> bool {
        self.lone_lets.binary_search(&self.range().start()).is_err()
    }

    /// Moves past the current token, and builds the trivia before it.
    fn advance(&mut self) -> Option<Token> {
        let token = *self.token(0)?;
        while let [trivia, rest @ ..] = self.trivia
            && trivia.range.start() < token.range.start()
        {
            self.report_flaw(*trivia);
            self.builder.token(*trivia);
            self.trivia = rest;
        }
        self.report_flaw(token);
        self.indent = token.indent.unwrap_or(self.indent);
        self.position += 1;
        Some(token)
    }

    fn bump(&mut self) {
        if let Some(token) = self.advance() {
            self.builder.token(token);
        }
    }

    /// Reads the current token as a node of its own.
    fn leaf(&mut self, kind: SyntaxKind) {
        if let Some(token) = self.advance() {
            self.builder.leaf(kind, token);
        }
    }

    fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn mark(&self) -> Mark {
        self.builder.mark()
    }

    fn close(&mut self, mark: Mark, kind: SyntaxKind) {
        self.builder.close(mark, kind);
    }

    fn node(&mut self, kind: SyntaxKind, contents: impl FnOnce(&mut Self)) {
        let mark = self.mark();
        contents(self);
        self.close(mark, kind);
    }

    fn within<T>(&mut self, context: Context, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = parse(self);
        self.context = outer;
        result
    }

    /// Parses something that one of `kinds` should follow.
    fn before<T>(&mut self, kinds: &[SyntaxKind], parse: impl FnOnce(&mut Self) -> T) -> T {
        self.within(Context { awaited: self.context.awaited.with(kinds), ..self.context }, parse)
    }

    /// Parses something in brackets. If that is too deep, the rest of the item becomes `error`.
    fn bracketed(&mut self, error: SyntaxKind, parse: impl FnOnce(&mut Self)) {
        let brackets = self.context.brackets + 1;
        let context = Context { brackets, in_record: false, fence: None, ..self.context };
        self.nested(context, error, parse);
    }

    /// Parses a form that nests without brackets.
    fn form(&mut self, parse: impl FnOnce(&mut Self)) {
        self.nested(Context { forms: self.context.forms + 1, ..self.context }, ErrorExpr, parse);
    }

    /// Parses a block that starts with `let`.
    fn block(&mut self, parse: impl FnOnce(&mut Self)) {
        let blocks = self.context.blocks + 1;
        self.nested(Context { blocks, ..self.context }, ErrorExpr, parse);
    }

    fn nested(&mut self, context: Context, error: SyntaxKind, parse: impl FnOnce(&mut Self)) {
        if context.brackets.max(context.blocks).max(context.forms) > MAX_NESTING {
            self.give_up(error);
        } else {
            crate::with_stack(|| self.within(context, parse));
        }
    }
}
