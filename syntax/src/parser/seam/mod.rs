//! The grammar of `.seam` files: items here, and their parts in the submodules.

mod atom;
mod binding;
mod expr;
mod form;
mod pattern;

use self::binding::Bound;
use super::{Parser, habits};
use crate::SyntaxKind::{self, *};
use crate::is_capitalised;
use crate::kind::TokenSet;

const ATOM_START: TokenSet = TokenSet::of(&[Ident, Int, Float, Str, TrueKw, FalseKw, Unknown])
    .with(&[Question, QuestionData, QuestionOpen, LParen, LBracket, LBrace, MatchKw]);

const EXPR_START: TokenSet =
    ATOM_START.with(&[FnKw, Lambda, LetKw, IfKw, CastKw, BoxKw, UnboxKw, Minus, MinusDot]);

/// The tokens that start an item when they stand in the first column.
pub(crate) const ITEM_START: TokenSet = EXPR_START.with(&[OpenKw, DataKw, ExtendKw, ImportKw]);

const LABEL_START: TokenSet = TokenSet::of(&[Ident, Str, LetKw, RecKw, InKw, FnKw, IfKw, ThenKw])
    .with(&[ElseKw, MatchKw, WithKw, EndKw, OpenKw, DataKw, ExtendKw, ImportKw, TrueKw, FalseKw])
    .with(&[CastKw, BoxKw, UnboxKw]);

/// Parses the contents of an item, and returns its kind. Only the first item of a run stands where
/// an item may.
pub(super) fn item(p: &mut Parser<'_, '_>, is_first: bool) -> SyntaxKind {
    if !is_first {
        let message = format!("expected this `{}` to start in the first column", p.nth_text(0));
        p.report(p.range(), &message, Some("an indented line continues the item above it"));
    }
    let kind = match p.current() {
        LetKw => let_item(p),
        OpenKw | DataKw => data_item(p),
        ExtendKw => extend_item(p),
        ImportKw => import_item(p),
        Ident | FnKw if at_definition_without_let(p) => definition_without_let(p),
        _ if p.at_any(EXPR_START) => {
            expr::expr(p);
            ExprItem
        }
        _ => {
            p.expected("a definition or an expression");
            p.node(Skipped, Parser::bump);
            ErrorItem
        }
    };
    if !p.at(EndOfItem) && !at_misplaced_item(p) {
        leftovers(p);
    }
    kind
}

/// Whether an item starts here that should have started in the first column.
pub(super) fn at_misplaced_item(p: &Parser<'_, '_>) -> bool {
    match p.current() {
        LetKw => matches!(p.nth(1), Ident | RecKw) && !p.in_follows(),
        DataKw | ExtendKw | ImportKw => p.nth(1) == Ident,
        OpenKw => p.nth(1) == DataKw,
        _ => false,
    }
}

fn leftovers(p: &mut Parser<'_, '_>) {
    let help = match p.current() {
        RParen | RBracket | RBrace => Some("this bracket closes nothing"),
        EndKw => Some("only a `match` is closed by `end`"),
        ThenKw | ElseKw => Some("no `if` is open here; after `else`, a `;` ends the `if`"),
        InKw => Some("no `let` is open here"),
        Bar => Some("no `match` is open here; \"or\" is written `||`"),
        Comma => Some("a pair is written in parentheses: `(a, b)`"),
        _ => None,
    };
    if p.errors.is_empty() {
        p.expected_with("the end of the item", help);
    }
    p.skip_to(&[]);
}

/// A definition, or the first step of an expression if `in` follows.
fn let_item(p: &mut Parser<'_, '_>) -> SyntaxKind {
    let mark = p.mark();
    let rec = p.token(1).filter(|token| token.kind == RecKw);
    let bound = binding::binding(p);
    if bound == Bound::Name && !p.at(InKw) {
        if let Some(rec) = rec {
            let help = "leave it out: top-level definitions can always use themselves";
            p.quiet_until = 0;
            p.report(rec.range, "expected a name after a top-level `let`, found `rec`", Some(help));
        }
        return LetItem;
    }
    let help = "only a local `let … in` can take a value apart; a definition needs a name";
    p.expect(InKw, EXPR_START, Some(help));
    p.close(mark, bound.step());
    form::rest_of_block(p, mark);
    expr::annotations(p, mark);
    ExprItem
}

/// Whether the item starts like `f x = …`, `def f x = …` or `fn f x = …`.
fn at_definition_without_let(p: &Parser<'_, '_>) -> bool {
    let mut depth = 0_usize;
    for token in &p.tokens[1..] {
        match token.kind {
            LParen => depth += 1,
            RParen if depth > 0 => depth -= 1,
            Equals => return depth == 0,
            Ident | Underscore | Colon | Arrow | Question => {}
            _ if depth > 0 => {}
            _ => return false,
        }
    }
    false
}

fn definition_without_let(p: &mut Parser<'_, '_>) -> SyntaxKind {
    let word = p.nth_text(0);
    let has_keyword =
        p.at(FnKw) || (p.nth(1) == Ident && crate::help_for_foreign_word(word).is_some());
    let help = match word {
        "type" | "enum" | "struct" | "datatype" => crate::help_for_foreign_word(word),
        _ if has_keyword => Some(habits::DEFINITION),
        _ => Some("a definition is written `let name x y = …`, and a comparison `a == b`"),
    };
    p.expected_here("`let`", help);
    p.quiet_until = usize::MAX;
    if has_keyword {
        p.node(Skipped, Parser::bump);
    }
    binding::named(p);
    LetItem
}

fn data_item(p: &mut Parser<'_, '_>) -> SyntaxKind {
    p.eat(OpenKw);
    if !p.eat(DataKw) {
        p.expected_here("`data`", Some("to use a module, write `import name`"));
        p.skip_to(&[]);
        return ErrorItem;
    }
    capitalised_name(p, "a type", Name);
    if p.at(Less) {
        p.expected_here("a parameter or `=`", Some("write parameters as in `data Box (A: Type)`"));
        p.skip_to(&[Equals]);
    }
    p.before(&[Equals], binding::params);
    if !p.at(EndOfItem) && !at_misplaced_item(p) {
        constructors(p);
    }
    DataItem
}

fn extend_item(p: &mut Parser<'_, '_>) -> SyntaxKind {
    p.bump();
    capitalised_name(p, "a type", NameRef);
    constructors(p);
    ExtendItem
}

fn capitalised_name(p: &mut Parser<'_, '_>, of: &str, kind: SyntaxKind) {
    if !p.at(Ident) {
        return p.expected(&format!("the name of {of}"));
    }
    if !is_capitalised(p.nth_text(0)) {
        p.expected_here(&format!("the name of {of}"), Some("it must start with a capital letter"));
    }
    p.leaf(kind);
}

fn constructors(p: &mut Parser<'_, '_>) {
    p.expect(Equals, TokenSet::of(&[Bar, Ident]), Some(habits::DATA));
    loop {
        p.node(CtorDecl, |p| p.before(&[Bar], constructor));
        if !p.at(Bar) && !p.at(EndOfItem) && !at_misplaced_item(p) {
            p.expected_with("`|` or the end of the item", Some(habits::DATA));
            p.skip_to(&[Bar]);
        }
        if !p.at(Bar) {
            return;
        }
    }
}

fn constructor(p: &mut Parser<'_, '_>) {
    p.eat(Bar);
    if p.at(LBrace) {
        let help = "fields belong to a constructor: `data Point = Point {x: Int, y: Int}`";
        p.expected_here("the name of a constructor", Some(help));
    } else {
        capitalised_name(p, "a constructor", Name);
    }
    if p.at(LBrace) {
        return p.node(FieldDeclList, |p| {
            p.bump();
            p.comma_list(RBrace, "a field", LABEL_START, field_decl);
        });
    }
    while p.at_any(ATOM_START) {
        atom::postfix(p);
    }
}

fn field_decl(p: &mut Parser<'_, '_>) {
    p.node(FieldDecl, |p| {
        p.leaf(Label);
        if p.at(Equals) {
            p.expected_here("`:`", Some("a field is declared as `label: Type`"));
            p.bump();
        } else {
            p.expect(Colon, EXPR_START, Some("a field is declared as `label: Type`"));
        }
        p.within(super::Context { in_record: true, ..p.context }, form::plain);
    });
    if p.at(Bar) && (p.nth(1) != Ident || !is_capitalised(p.nth_text(1))) {
        let help = "these braces hold fields; put a refinement in parentheses: `C ({x: T | p})`";
        p.expected_here("`,` or `}`", Some(help));
        p.node(Skipped, Parser::bump);
        p.skip_to(&[]);
    }
}

fn import_item(p: &mut Parser<'_, '_>) -> SyntaxKind {
    const HELP: &str =
        "an import is written `import geo.shape` or `import geo.shape (area, Shape)`";
    p.bump();
    loop {
        if p.at(Ident) {
            p.leaf(NameRef);
        } else {
            p.expected_here("the name of a module", Some(HELP));
        }
        if !p.eat(Dot) {
            break;
        }
    }
    if p.at(LParen) {
        p.node(ImportList, |p| {
            p.bump();
            p.comma_list(RParen, "a name", TokenSet::of(&[Ident]), |p| p.leaf(NameRef));
        });
    } else if !p.at(EndOfItem) && !at_misplaced_item(p) {
        p.expected_here("`.`, `(` or the end of the item", Some(HELP));
    }
    ImportItem
}
