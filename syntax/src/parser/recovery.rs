//! Reports errors, one for each mistake, and finds the way back into the grammar.

use rowan::TextRange;

use super::{MAX_NESTING, Parser, habits, seam};
use crate::SyntaxKind::{self, *};
use crate::error::quoted;
use crate::kind::TokenSet;
use crate::lexer::{Flaw, Token};
use crate::{Language, SyntaxError};

/// How many tokens must parse after an error before the next error counts as a new mistake.
const QUIET_TOKENS: usize = 3;

/// An item with more errors than this is hardly meant as a program.
const MAX_ERRORS: usize = 10;

impl Parser<'_, '_> {
    /// Reports a mistake that leaves no doubt about how to go on.
    pub(super) fn report(&mut self, range: TextRange, message: &str, help: Option<&str>) {
        if self.position >= self.quiet_until && self.errors.len() < MAX_ERRORS {
            self.errors.push(SyntaxError::new(range, message, help));
        }
        self.keep_quiet();
    }

    fn keep_quiet(&mut self) {
        self.quiet_until = self.quiet_until.max(self.position + QUIET_TOKENS);
    }

    #[inline]
    pub(super) fn report_flaw(&mut self, token: Token) {
        if let Some(flaw) = token.flaw {
            self.report_flawed(flaw, token);
        }
    }

    #[cold]
    fn report_flawed(&mut self, flaw: Flaw, token: Token) {
        let repeats = token.kind == Unknown
            && self.previous().is_some_and(|it| it.kind == Unknown && it.touches(&token));
        if !repeats && self.errors.len() < MAX_ERRORS {
            self.errors.push(flaw.error(token, self.text_of(&token)));
        }
        self.keep_quiet();
        if matches!(flaw, Flaw::OpenString | Flaw::OpenComment) {
            // It has swallowed whatever closed the constructs around it.
            self.quiet_until = usize::MAX;
        }
    }

    /// Reports that the current token is not `what`.
    pub(super) fn expected(&mut self, what: &str) {
        self.expected_with(what, None);
    }

    /// As [`Self::expected`], with help for when no more telling habit is recognised.
    pub(super) fn expected_with(&mut self, what: &str, help: Option<&str>) {
        let may_be_habit = self.language == Language::Seam && self.position >= self.quiet_until;
        let habit = if may_be_habit { habits::recognise(self) } else { None };
        self.expected_here(what, habit.or(help));
    }

    /// As [`Self::expected`], for a mistake that the caller has recognised.
    pub(super) fn expected_here(&mut self, what: &str, help: Option<&str>) {
        // An unknown token has its own error, and an early end may be due to any earlier error.
        if self.at(Unknown) || (self.at(EndOfItem) && !self.errors.is_empty()) {
            return self.keep_quiet();
        }
        let found = match self.current() {
            EndOfItem if self.language == Language::Sage => "the end of the file".to_owned(),
            EndOfItem => "the end of the item".to_owned(),
            Str | SageStr => "a string".to_owned(),
            _ => quoted(self.nth_text(0)),
        };
        self.report(self.range(), &format!("expected {what}, found {found}"), help);
    }

    /// Reports that `what` is missing, and leaves an empty node in its place.
    pub(super) fn missing(&mut self, what: &str, placeholder: SyntaxKind) {
        match self.previous().filter(|it| it.kind.spelling().is_some()) {
            Some(previous) => self.expected(&format!("{what} after `{}`", self.text_of(previous))),
            None => self.expected(what),
        }
        self.node(placeholder, |_| {});
    }

    /// Reads `kind`, which `next` follows. If it is not there, goes on from the nearest of the two.
    pub(super) fn expect(&mut self, kind: SyntaxKind, next: TokenSet, help: Option<&str>) -> bool {
        if self.eat(kind) {
            return true;
        }
        self.expected_with(&format!("`{}`", kind.symbol()), help);
        if !self.at_any(next) {
            self.skip_to(&[kind]);
        }
        self.eat(kind)
    }

    /// Reads the bracket `closer`, skipping what stands before it.
    pub(super) fn expect_closer(&mut self, closer: SyntaxKind) {
        self.expect(closer, TokenSet::default(), None);
    }

    /// Skips to one of `kinds`, or to a token that an enclosing construct waits for. Brackets that
    /// open on the way are skipped whole.
    pub(super) fn skip_to(&mut self, kinds: &[SyntaxKind]) {
        let stops = self.context.awaited.with(kinds);
        let mark = self.mark();
        let start = self.position;
        let mut depth = 0_usize;
        while !self.at(EndOfItem) && !self.at(SemiSemi) && (depth > 0 || !self.at_any(stops)) {
            if self.at_indented_declaration() {
                break;
            }
            match self.current() {
                LParen | LBracket | LBrace | MatchKw => depth += 1,
                RParen | RBracket | RBrace | EndKw => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.bump();
        }
        if self.position > start {
            self.close(mark, Skipped);
            self.keep_quiet();
        }
    }

    /// Whether a line starts with what can only be an item. A `let` may merely lack its `in`.
    fn at_indented_declaration(&self) -> bool {
        self.language == Language::Seam
            && self.line_start().is_some()
            && !self.at(LetKw)
            && seam::at_misplaced_item(self)
    }

    /// Parses elements that are separated by commas, and then `closer`. Returns their number.
    pub(super) fn comma_list(
        &mut self,
        closer: SyntaxKind,
        what: &str,
        starts: TokenSet,
        mut element: impl FnMut(&mut Self),
    ) -> usize {
        let mut count = 0;
        self.before(&[Comma, closer], |p| {
            while !p.at(closer) {
                if p.at_any(starts) {
                    element(p);
                    count += 1;
                    if p.at(closer) || p.eat(Comma) {
                        continue;
                    }
                    p.expected(&format!("`,` or `{}`", closer.symbol()));
                    if p.at_any(starts) && !p.at_any(p.context.awaited) && !p.at(LetKw) {
                        continue;
                    }
                } else {
                    p.expected(&format!("{what} or `{}`", closer.symbol()));
                }
                p.skip_to(&[]);
                if !p.eat(Comma) {
                    break;
                }
            }
        });
        self.eat(closer);
        count
    }

    /// Reports nesting that is too deep, and puts the rest of the item in one `error` node.
    pub(super) fn give_up(&mut self, error: SyntaxKind) {
        let message = format!("this is nested more than {MAX_NESTING} levels deep");
        let help = "give some of the inner parts names of their own with `let`";
        let limit = SyntaxError::new(self.range(), message, Some(help));
        if !self.errors.last().is_some_and(|error| error.is_limit) {
            self.errors.push(SyntaxError { is_limit: true, ..limit });
        }
        self.quiet_until = usize::MAX;
        self.node(error, |p| {
            while !p.at(EndOfItem) {
                p.bump();
            }
        });
    }
}
