//! Which forms are still open after some lines, and so where the next line belongs.

use seam_syntax::SyntaxKind::{self, *};

use super::lines::Line;

/// The part of a form that is being written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// Its contents line up at this column.
    Bracket(usize),
    /// From `let` to `=`.
    Signature,
    /// From `=` to `in`.
    Value,
    /// After `in`.
    Scope,
    Condition,
    Then,
    Else,
    Scrutinee,
    /// From `with` to the first `|`.
    Cases,
    Pattern,
    Arm,
    FunctionBody,
    Constructors,
}

#[derive(Clone, Copy)]
struct Form {
    part: Part,
    /// Where its keywords or its closing bracket line up.
    column: usize,
}

pub(super) struct Nesting {
    /// From the outermost.
    open: Vec<Form>,
    /// The last token, and the indentation of its line.
    last: Option<(SyntaxKind, usize)>,
    step: usize,
}

impl Nesting {
    pub(super) fn after(lines: &[Line], step: u8) -> Nesting {
        let mut nesting = Nesting { open: Vec::new(), last: None, step: step.into() };
        for line in lines {
            nesting.read(line, line.indent());
        }
        nesting
    }

    /// Reads a line as if it were indented so.
    pub(super) fn read(&mut self, line: &Line, indent: usize) {
        let mut previous = None;
        for (index, token) in line.tokens.iter().enumerate() {
            let column = || indent + line.width_before(token);
            match token.kind {
                LParen | LBracket | LBrace => {
                    let ends_line = index + 1 == line.tokens.len();
                    let contents = if ends_line { indent + self.step } else { column() + 1 };
                    self.push(Part::Bracket(contents), indent);
                }
                IfKw if self.part() == Some(Part::Pattern) => {}
                IfKw if previous == Some(ElseKw) => self.go_on(Part::Condition),
                LetKw | IfKw | MatchKw => {
                    let column = match (previous, self.open.last()) {
                        (None, _) => indent,
                        (Some(LParen), _) => column(),
                        (Some(InKw), Some(scope)) => scope.column,
                        _ => indent + self.step,
                    };
                    let part = match token.kind {
                        LetKw => Part::Signature,
                        IfKw => Part::Condition,
                        _ => Part::Scrutinee,
                    };
                    self.push(part, column);
                }
                DataKw | ExtendKw => self.push(Part::Constructors, self.step),
                Equals if self.part() == Some(Part::Signature) => self.go_on(Part::Value),
                FatArrow if self.part() == Some(Part::Pattern) => self.go_on(Part::Arm),
                FatArrow => self.push(Part::FunctionBody, indent),
                Semicolon => self.close_while(|part| part == Part::Else),
                Comma => self.close_while(Part::may_end_anywhere),
                // The other cases follow the first, wherever the author puts it.
                Bar if previous.is_none() && self.part() == Some(Part::Cases) => {
                    self.open.pop();
                    self.push(Part::Pattern, indent);
                }
                kind => self.close(kind),
            }
            previous = Some(token.kind);
            self.last = Some((token.kind, indent));
        }
    }

    /// Whether the item could end here.
    pub(super) fn is_finished(&self) -> bool {
        !self.needs_operand() && self.unfinished().is_none()
    }

    /// Where a line that starts with this token belongs, if the token goes on with an open form.
    pub(super) fn indent_of(&self, kind: SyntaxKind) -> Option<usize> {
        let index = self.continued_by(kind)?;
        // What stands before a bracket that the editor closed is still to be written.
        let is_early = self.needs_operand() && !matches!(self.last, Some((Comma, _)));
        let skips_a_form = self.open[index + 1..].iter().any(|it| !it.part.may_end_anywhere());
        let form = self.open[index];
        match form.part {
            Part::Cases => None,
            Part::Bracket(_) if is_early || skips_a_form => None,
            _ => Some(form.column),
        }
    }

    /// Where the cursor goes on a new line.
    pub(super) fn next_indent(&self) -> usize {
        let Some((last, indent)) = self.last else { return 0 };
        let Some(&Form { part, column }) = self.open.last() else {
            return if self.needs_operand() { indent.max(self.step) } else { indent };
        };
        match part {
            Part::Bracket(contents) if last == Equals => contents.max(indent) + self.step,
            Part::Bracket(contents) => contents,
            Part::Signature => column + 2 * self.step,
            Part::Cases => column,
            Part::Scope if last == InKw => column,
            Part::Scope | Part::Constructors if self.needs_operand() => column.max(self.step),
            _ if self.needs_operand() => column + self.step,
            _ => match self.unfinished() {
                Some(Form { part: Part::Bracket(_), column }) => indent.max(column + self.step),
                Some(Form { column, .. }) => indent.max(column),
                None => indent,
            },
        }
    }

    /// Where an expression goes on that does not fit its line.
    pub(super) fn continuation_indent(&self) -> usize {
        match (self.next_indent(), self.last) {
            (0, Some((last, _))) if last != InKw && last != WithKw => self.step,
            (indent, _) => indent,
        }
    }

    fn needs_operand(&self) -> bool {
        self.last.is_some_and(|(kind, _)| !ends_operand(kind))
    }

    /// The innermost form that lacks a keyword or a bracket. A top-level `let` needs no `in`.
    fn unfinished(&self) -> Option<Form> {
        let nested = match self.open.as_slice() {
            [Form { part: Part::Value, column: 0 }, nested @ ..] => nested,
            all => all,
        };
        nested.iter().rfind(|form| !form.part.may_end_anywhere()).copied()
    }

    /// The index of the form that this token goes on with, or closes.
    fn continued_by(&self, kind: SyntaxKind) -> Option<usize> {
        let parts: &[Part] = match kind {
            RParen | RBracket | RBrace => &[],
            InKw => &[Part::Value],
            ThenKw => &[Part::Condition],
            ElseKw => &[Part::Then],
            WithKw => &[Part::Scrutinee],
            Bar => &[Part::Cases, Part::Pattern, Part::Arm, Part::Constructors],
            EndKw => &[Part::Cases, Part::Pattern, Part::Arm],
            _ => return None,
        };
        let is_bracket = |form: &Form| matches!(form.part, Part::Bracket(_));
        let index = self.open.iter().rposition(|it| is_bracket(it) || parts.contains(&it.part))?;
        // No keyword reaches out of a bracket.
        (is_bracket(&self.open[index]) == parts.is_empty()).then_some(index)
    }

    fn close(&mut self, kind: SyntaxKind) {
        let Some(index) = self.continued_by(kind) else { return };
        self.open.truncate(index + 1);
        match kind {
            InKw => self.go_on(Part::Scope),
            ThenKw => self.go_on(Part::Then),
            ElseKw => self.go_on(Part::Else),
            WithKw => self.go_on(Part::Cases),
            Bar if self.part() == Some(Part::Constructors) => {}
            Bar => self.go_on(Part::Pattern),
            _ => self.open.truncate(index),
        }
    }

    fn close_while(&mut self, ends: fn(Part) -> bool) {
        while self.open.pop_if(|form| ends(form.part)).is_some() {}
    }

    fn part(&self) -> Option<Part> {
        self.open.last().map(|form| form.part)
    }

    fn push(&mut self, part: Part, column: usize) {
        self.open.push(Form { part, column });
    }

    fn go_on(&mut self, part: Part) {
        if let Some(form) = self.open.last_mut() {
            form.part = part;
        }
    }
}

impl Part {
    /// No keyword or bracket has to close it.
    fn may_end_anywhere(self) -> bool {
        matches!(self, Part::Scope | Part::Else | Part::FunctionBody | Part::Constructors)
    }
}

fn ends_operand(kind: SyntaxKind) -> bool {
    matches!(kind, Ident | Int | Float | Str | TrueKw | FalseKw | Underscore | Unknown)
        || matches!(kind, Question | QuestionData | QuestionOpen)
        || matches!(kind, RParen | RBracket | RBrace | EndKw)
}
