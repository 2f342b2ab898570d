//! The style: a rule for each kind of node. The trees have no errors, so all parts are there.

use super::doc::{Group, INDENT, Op};
use super::gap::Separator::{self, *};
use super::writer::{Part, Place, Writer};
use crate::SyntaxKind::{self, *};

/// Sets the rest of a signature apart from the body below it.
const SIGNATURE_INDENT: usize = 2 * INDENT;

/// A wider `if` does not share its line with the definition or the case that it belongs to.
const SHORT_IF: usize = 60;

/// Names and literals up to this length are packed into lines.
const SHORT_ATOM: u32 = 16;

impl<'t> Writer<'t> {
    /// Writes the parts of the current node, but not the gap before the first.
    pub(super) fn lay_out(&mut self, parts: &[Part<'t>], place: Place) {
        let Some((first, rest)) = parts.split_first() else { return };
        match self.current {
            LetItem | LetStep | PatternStep | RecordField | FieldPattern | FnExpr => {
                self.definition(parts, place);
            }
            DataItem | ExtendItem => self.data(parts),
            CtorDecl => self.constructor(parts, place),
            ImportItem => self.import(parts),
            BlockExpr => self.block(parts, place),
            IfExpr => self.conditional(parts),
            IfClause => self.clause(parts),
            MatchExpr => self.match_expr(parts),
            MatchArm => self.arm(parts),
            ApplyExpr | CastExpr | CtorPattern => self.call(parts),
            BinaryExpr | ArrowExpr | AnnotatedExpr | ConsPattern => self.chain(parts, place),
            ParenExpr | ParenPattern => self.parenthesised(parts, place),
            TupleExpr | ListExpr | RecordExpr | TuplePattern | ListPattern | RecordPattern
            | FieldDeclList | ImportList | Generics => self.bracketed(parts, place),
            RefinementExpr => self.refinement(parts),
            Param | TypedPattern | FieldDecl | TypeAnnotation | Guard => self.typed(parts),
            FieldExpr => self.accesses(parts),
            PrefixExpr => {
                self.bare(first);
                // At the start of a line, `--` may be taken for a comment.
                self.put_aligned(
                    if rest[0].kind == PrefixExpr { Space } else { Nothing },
                    &rest[0],
                );
            }
            _ => {
                self.bare(first);
                self.put_all(Nothing, rest);
            }
        }
    }

    /// A head, then `=`, `=>` or `.`, then a body, and perhaps `in`.
    fn definition(&mut self, parts: &[Part<'t>], place: Place) {
        let (parts, rest) = parts.split_at(position(parts, InKw));
        let in_keyword = rest.first();
        let [head @ .., sign, body] = parts else { incomplete() };
        self.group(|w, group| {
            w.signature(head);
            w.put(if sign.kind == Dot { w.before_spaced_dot() } else { Space }, sign);
            w.end_first_line(place);
            let hugs = is_bracketed(body.kind) || (body.kind == FnExpr && in_keyword.is_none());
            w.indented(INDENT, |w| {
                w.body(body, hugs.then_some(group));
                if let Some(keyword) = in_keyword {
                    w.gap(Line, keyword);
                }
            });
            if let Some(keyword) = in_keyword {
                w.bare(keyword);
            }
        });
    }

    fn body(&mut self, body: &Part<'t>, hugged_by: Option<Group>) {
        self.gap(Line, body);
        let start = self.doc.width();
        self.hugged(body, hugged_by);
        if body.kind == IfExpr && self.doc.width() - start > SHORT_IF {
            self.doc.force_break();
        }
    }

    /// Keywords and a name, parameters, and a result type. The result type is the first to move down.
    fn signature(&mut self, parts: &[Part<'t>]) {
        let (parts, result) = parts.split_at(position(parts, TypeAnnotation));
        let (names, mut params) = parts.split_at(position(parts, Param));
        self.group(|w, _| {
            w.group(|w, _| {
                w.bare(&names[0]);
                w.put_all(Space, &names[1..]);
                if let (FnExpr, [first, rest @ ..]) = (w.current, params) {
                    // `λ` and two Greek letters would be one name.
                    let name = first.first_text();
                    let is_apart = name.is_ascii() || name.chars().count() == 1;
                    w.put(if names[0].kind == Lambda && is_apart { Nothing } else { Space }, first);
                    params = rest;
                }
                let is_untyped = params.iter().all(|param| param.nodes().count() == 1);
                let separator = if is_untyped { Fill } else { Line };
                w.indented(SIGNATURE_INDENT, |w| w.put_all(separator, params));
            });
            w.indented(SIGNATURE_INDENT, |w| w.put_all(Line, result));
        });
    }

    fn data(&mut self, parts: &[Part<'t>]) {
        let (head, rest) = parts.split_at(position(parts, Equals));
        self.group(|w, group| {
            w.signature(head);
            let [equals, first, others @ ..] = rest else { return };
            w.put(Space, equals);
            w.indented(INDENT, |w| {
                w.gap(Line, first);
                w.doc.push(Op::IfBroken("|"));
                w.hugged(first, others.is_empty().then_some(group));
                for ctor in others {
                    w.gap(Row, ctor);
                    w.doc.push(Op::Text("|"));
                    w.bare(ctor);
                }
            });
        });
    }

    /// A constructor, after the bar that [`Self::data`] writes for it.
    fn constructor(&mut self, parts: &[Part<'t>], place: Place) {
        let parts = &parts[position(parts, Name)..];
        self.gap(Space, &parts[0]);
        match parts {
            [name, fields] if fields.kind == FieldDeclList => self.indented(INDENT, |w| {
                w.bare(name);
                w.gap(Space, fields);
                w.hugged(fields, place.hugged_by);
            }),
            _ => self.aligned(|w| w.call(parts)),
        }
    }

    fn import(&mut self, parts: &[Part<'t>]) {
        self.bare(&parts[0]);
        self.put(Space, &parts[1]);
        for part in &parts[2..] {
            let separator = match part.kind {
                ImportList => Space,
                Dot => self.before_spaced_dot(),
                _ => Nothing,
            };
            self.put(separator, part);
        }
    }

    /// One step a line, unless a short block stands in brackets.
    fn block(&mut self, parts: &[Part<'t>], place: Place) {
        // Only after `in` does an item go on in the first column.
        let is_at_margin = place.parent == ExprItem && parts.iter().any(|it| it.kind == ExprStep);
        self.group(|w, _| {
            if place.parent != ParenExpr && !is_bracketed(place.parent) {
                w.doc.force_break();
            }
            w.bare(&parts[0]);
            w.indented(if is_at_margin { INDENT } else { 0 }, |w| w.put_all(Row, &parts[1..]));
        });
    }

    fn conditional(&mut self, parts: &[Part<'t>]) {
        self.group(|w, _| {
            w.bare(&parts[0]);
            for [keyword, branch] in parts[1..].as_chunks().0 {
                w.put(Line, keyword);
                if branch.kind == IfClause {
                    w.put(Space, branch);
                } else {
                    w.group(|w, _| w.indented(INDENT, |w| w.put(Line, branch)));
                }
            }
        });
    }

    fn clause(&mut self, parts: &[Part<'t>]) {
        let [keyword, condition, then, branch] = parts else { incomplete() };
        self.group(|w, _| {
            w.bare(keyword);
            w.put_aligned(Space, condition);
            w.put(Space, then);
            w.indented(INDENT, |w| w.put(Line, branch));
        });
    }

    /// One case a line, unless there is only one.
    fn match_expr(&mut self, parts: &[Part<'t>]) {
        let [keyword, scrutinee, with, first, others @ .., end] = parts else { incomplete() };
        self.group(|w, _| {
            if !others.is_empty() {
                w.doc.force_break();
            }
            w.bare(keyword);
            w.put_aligned(Space, scrutinee);
            w.put(Space, with);
            w.put(Line, first);
            w.put_all(Row, others);
            w.put(Line, end);
        });
    }

    fn arm(&mut self, parts: &[Part<'t>]) {
        let [bar, pattern, guard @ .., arrow, body] = parts else { incomplete() };
        self.group(|w, group| {
            w.group(|w, _| {
                w.bare(bar);
                w.put_aligned(Space, pattern);
                w.indented(SIGNATURE_INDENT, |w| w.put_all(Line, guard));
            });
            w.put(Space, arrow);
            w.indented(INDENT, |w| w.body(body, (body.kind == FnExpr).then_some(group)));
        });
    }

    /// Short arguments stay with the function, and the others get a line each. A last one that is
    /// a function or in brackets may start on the first line and go on below.
    fn call(&mut self, parts: &[Part<'t>]) {
        let [callee, arguments @ ..] = parts else { incomplete() };
        let Some((last, arguments)) = arguments.split_last() else { return self.bare(callee) };
        let (short, long) = arguments.split_at(arguments.iter().take_while(is_short).count());
        let is_function =
            last.kind == ParenExpr && last.nodes().any(|it| it.kind() == FnExpr.into());
        let hugs = is_function || (is_bracketed(last.kind) && long.is_empty());
        self.group(|w, group| {
            w.bare(callee);
            w.indented(INDENT, |w| {
                w.put_all(Fill, short);
                w.put_all(Line, long);
                w.gap(if long.is_empty() && is_short(&last) { Fill } else { Line }, last);
                w.hugged(last, hugs.then_some(group));
            });
        });
    }

    /// Each operator starts a line.
    fn chain(&mut self, parts: &[Part<'t>], place: Place) {
        // Elsewhere the chain has its lines to itself, or is aligned.
        let is_among_others = matches!(place.parent, ExprItem | ExprStep | BlockExpr)
            || matches!(place.parent, BinaryExpr | ArrowExpr | AnnotatedExpr)
            || is_bracketed(place.parent);
        self.group(|w, _| {
            w.bare(&parts[0]);
            w.indented(if is_among_others { INDENT } else { 0 }, |w| {
                for [operator, operand] in parts[1..].as_chunks().0 {
                    w.put(Line, operator);
                    w.put_aligned(Space, operand);
                }
            });
        });
    }

    fn parenthesised(&mut self, parts: &[Part<'t>], place: Place) {
        let [open, inner, close] = parts else { incomplete() };
        self.bare(open);
        if inner.kind == FnExpr {
            self.gap(Nothing, inner);
            self.hugged(inner, place.hugged_by);
        } else {
            self.aligned(|w| w.put(Nothing, inner));
        }
        self.put(Nothing, close);
    }

    /// Elements between commas: on one line, or else indented and with a comma after the last.
    fn bracketed(&mut self, mut parts: &[Part<'t>], place: Place) {
        if let [ctor, rest @ ..] = parts
            && ctor.kind == CtorPath
        {
            self.bare(ctor);
            self.gap(Space, &rest[0]);
            parts = rest;
        }
        let [open, inside @ .., close] = parts else { incomplete() };
        let is_packed = inside.iter().all(|it| it.kind == Comma || is_short(&it));
        self.group(|w, _| {
            w.bare(open);
            w.end_first_line(place);
            w.indented(INDENT, |w| {
                let Some((first, rest)) = inside.split_first() else {
                    return w.gap(Nothing, close);
                };
                w.put(SoftLine, first);
                for [comma, element] in rest.as_chunks().0 {
                    w.put(Nothing, comma);
                    w.put(if is_packed { Fill } else { Row }, element);
                }
                w.doc.push(Op::IfBroken(","));
                w.gap(SoftLine, close);
            });
            w.bare(close);
        });
    }

    fn refinement(&mut self, parts: &[Part<'t>]) {
        let [open, name, colon, base, bar, predicate, close] = parts else { incomplete() };
        self.group(|w, _| {
            w.bare(open);
            w.aligned(|w| {
                w.put(Nothing, name);
                w.put(Nothing, colon);
                w.put_aligned(Space, base);
                w.put(Line, bar);
                w.put_aligned(Space, predicate);
                w.put(Nothing, close);
            });
        });
    }

    /// Tokens that touch, but for a space after `:` or `if`.
    fn typed(&mut self, parts: &[Part<'t>]) {
        self.bare(&parts[0]);
        for [before, part] in parts.array_windows() {
            if matches!(before.kind, Colon | IfKw) {
                self.put_aligned(Space, part);
            } else {
                self.put(Nothing, part);
            }
        }
    }

    fn accesses(&mut self, parts: &[Part<'t>]) {
        self.bare(&parts[0]);
        for access in &parts[1..] {
            let is_spaced = access.parts().iter().any(|it| it.gap.has_comments());
            self.put(if is_spaced { self.before_spaced_dot() } else { Nothing }, access);
        }
    }

    /// A name such as `λόγος` would be read as a function if a dot and a space came right after it.
    fn before_spaced_dot(&self) -> Separator {
        if self.previous.1.starts_with('λ') { Space } else { Nothing }
    }
}

#[track_caller]
fn incomplete() -> ! {
    unreachable!("a node without errors has all its parts")
}

/// The index of the first part of this kind, or else the number of parts.
fn position(parts: &[Part<'_>], kind: SyntaxKind) -> usize {
    parts.iter().position(|part| part.kind == kind).unwrap_or(parts.len())
}

fn is_bracketed(kind: SyntaxKind) -> bool {
    matches!(kind, ListExpr | TupleExpr | RecordExpr | ListPattern | TuplePattern | RecordPattern)
}

/// A short name or literal, perhaps negated.
fn is_short(part: &&Part<'_>) -> bool {
    let leaf = match part.kind {
        PrefixExpr | BindPattern | LiteralPattern => part.nodes().next(),
        _ => part.element.into_node(),
    };
    leaf.is_some_and(|leaf| {
        let is_leaf = matches!(leaf.kind().into(), Name | NameRef | Literal | WildcardPattern);
        let first = leaf.children().next();
        is_leaf && first.is_some_and(|token| u32::from(token.text_len()) <= SHORT_ATOM)
    })
}
