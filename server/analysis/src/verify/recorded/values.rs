//! Reading a recorded value back from the text that it printed as.

use seam_core::{Lit, Name, grow};
use seam_logic::Hint;
use seam_syntax::ast::{self, PrefixOp};
use seam_syntax::{Language, Parse};

use crate::front::literal;

pub(super) fn hint(text: &str) -> Hint {
    let parse = Parse::new(text, Language::Seam);
    match parse.item(0).map(|item| item.syntax.tree()) {
        Some(ast::Item::Expr(item)) => optional(item.expr()),
        _ => Hint::None,
    }
}

fn optional(expr: Option<ast::Expr>) -> Hint {
    expr.map_or(Hint::None, |expr| grow(|| value(&expr)))
}

fn all(exprs: impl Iterator<Item = ast::Expr>) -> Vec<Hint> {
    exprs.map(|expr| optional(Some(expr))).collect()
}

fn value(expr: &ast::Expr) -> Hint {
    let data = |name: &str, parts| Hint::Compound(Some(Name::from(name)), parts);
    match expr {
        ast::Expr::Literal(written) => Hint::Lit(literal(written, false)),
        ast::Expr::Paren(paren) => optional(paren.inner()),
        ast::Expr::Prefix(prefix) => match (prefix.op(), optional(prefix.operand())) {
            (PrefixOp::Neg, Hint::Lit(Lit::Int(n))) => Hint::Lit(Lit::Int(-n)),
            (_, Hint::Lit(Lit::Float(x))) => Hint::Lit(Lit::Float(-x)),
            _ => Hint::None,
        },
        ast::Expr::Name(name) => data(name.text(), Vec::new()),
        ast::Expr::Apply(apply) => match apply.callee() {
            Some(ast::Expr::Name(name)) => data(name.text(), all(apply.arguments())),
            _ => Hint::None,
        },
        ast::Expr::Record(record) => match record.ctor().and_then(|path| path.name()) {
            Some(name) => {
                data(name.text(), record.fields().map(|it| optional(it.value())).collect())
            }
            None => Hint::None,
        },
        ast::Expr::Tuple(tuple) => {
            let parts = all(tuple.elements()).into_iter().rev();
            parts.reduce(|rest, first| Hint::Compound(None, vec![first, rest])).unwrap_or_default()
        }
        ast::Expr::List(list) => {
            let elements = all(list.elements()).into_iter().take(super::LONGEST_REPLAYED);
            elements.rfold(data("Nil", Vec::new()), |tail, head| data("Cons", vec![head, tail]))
        }
        _ => Hint::None,
    }
}
