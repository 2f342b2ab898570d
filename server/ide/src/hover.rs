//! Says what a name or an expression is.

use seam_analysis::{Analysis, FileId, Inspection, Location, Symbol};
use seam_core::{Base, Node, Origin, Printer, Term};
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{SyntaxKind, TextRange, TextSize};

use crate::explain_cast;
use crate::lookup::{code_range, documentation, item_at, text_at, token_at};
use crate::markdown::{code, code_block, prose};
use crate::modules::importable;

/// A longer expression is not quoted.
const QUOTED_BYTES: usize = 60;
const SHOWN_LINES: usize = 16;
const SHOWN_BYTES: usize = 1_500;
const SHOWN_ORIGINS: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub markdown: String,
}

pub fn hover(analysis: &Analysis, file: FileId, offset: TextSize) -> Option<Hover> {
    let found = analysis.inspect(file, subject(analysis, file, offset)?)?;
    let docs = found.symbol.and_then(|symbol| documentation(analysis, symbol, file));
    let mut facts = None;
    if !found.facts.is_empty() {
        facts = Some(format!("Known here:\n{}", code_block(&found.facts.join("\n"))));
    }
    let parts = [
        headline(analysis, file, &found).map(|text| code_block(&text)),
        found
            .instance
            .as_ref()
            .map(|ty| format!("Here it is {}.", code(&Printer::new().print(ty)))),
        docs.map(|docs| prose(&docs)),
        found.symbol.and_then(remark).map(String::from),
        found.ty.as_ref().and_then(origins),
        facts,
    ];
    let about = parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n");
    let mut sections = casts(analysis, file, found.range);
    if !about.is_empty() {
        sections.insert(0, about);
    }
    if sections.is_empty() {
        return None;
    }
    Some(Hover { range: found.range, markdown: sections.join("\n\n---\n\n") })
}

/// A parenthesis stands for what it holds, and the gap in `f x` for the call.
fn subject(analysis: &Analysis, file: FileId, offset: TextSize) -> Option<TextRange> {
    let (token, start) = token_at(analysis, file, offset)?;
    let is_gap = token.kind() == SyntaxKind::Whitespace && !token.text().contains(['\n', '\r']);
    if token.kind().is_trivia() && !is_gap {
        return None;
    }
    let mut range = token.text_range();
    let mut parens = token.parent().and_then(ast::ParenExpr::cast);
    while let Some(inner) = parens.and_then(|parens| parens.inner()) {
        range = inner.range();
        parens = ast::ParenExpr::cast(inner.syntax().clone());
    }
    Some(range + start)
}

fn headline(analysis: &Analysis, file: FileId, found: &Inspection) -> Option<String> {
    let text = text_at(analysis, Location { file, range: found.range });
    let is_type = |ty: &Term| {
        let mut results = std::iter::successors(Some(ty), |ty| match ty.node() {
            Node::Arrow { result, .. } => Some(result),
            _ => None,
        });
        results.any(|result| result.is_base(Base::Type))
    };
    match found.symbol {
        Some(Symbol::Module(module)) => {
            let path = importable(analysis, file).into_iter().find(|(it, _)| *it == module);
            Some(format!("import {}", path.map_or(text.into(), |(_, path)| path.join("."))))
        }
        Some(symbol @ (Symbol::Data(_) | Symbol::Definition(_)))
            if found.ty.as_ref().is_some_and(is_type) =>
        {
            let typed = format!("{text} : {}", Printer::new().print(found.ty.as_ref()?));
            Some(format!("{typed}\n\n{}", declaration(analysis, symbol, file)?))
        }
        _ => {
            let ty = Printer::new().print(found.ty.as_ref()?);
            let is_quoted = found.symbol.is_some() || is_short(text);
            Some(if is_quoted { format!("{text} : {ty}") } else { ty })
        }
    }
}

fn is_short(text: &str) -> bool {
    text.len() <= QUOTED_BYTES && !text.contains(['\n', '\r'])
}

/// The item that declares a type, since the type's own type says little.
fn declaration(analysis: &Analysis, symbol: Symbol, file: FileId) -> Option<String> {
    let at = *analysis.declarations(symbol, file).first()?;
    let range = code_range(item_at(analysis, at.file, at.range)?);
    let text = text_at(analysis, Location { range, ..at });
    let start = &text[..text.floor_char_boundary(SHOWN_BYTES)];
    let lines: Vec<_> = start.lines().take(SHOWN_LINES).collect();
    let is_cut = start.len() < text.len() || start.lines().nth(SHOWN_LINES).is_some();
    Some(lines.join("\n") + if is_cut { " …" } else { "" })
}

fn remark(symbol: Symbol) -> Option<&'static str> {
    Some(match symbol {
        Symbol::Unclassified(_) => {
            "No `data` item in scope declares this constructor, so it builds unclassified data."
        }
        Symbol::Base(Base::Int) => "Whole numbers of any size.",
        Symbol::Base(Base::Float) => "64-bit floating-point numbers.",
        Symbol::Base(Base::Bool) => "`true` and `false`.",
        Symbol::Base(Base::String) => "Unicode text.",
        Symbol::Base(Base::Unit) => "The type whose only value is `()`.",
        Symbol::Base(Base::Type) => "The type of types.",
        _ => return None,
    })
}

/// Where each `?` in the type came from.
fn origins(ty: &Term) -> Option<String> {
    let mut causes = Vec::new();
    let mut pending = vec![ty];
    // A type that shares its parts may be far larger than its memory.
    for _ in 0..SHOWN_BYTES {
        let Some(part) = pending.pop() else { break };
        match part.node() {
            Node::Unknown(origin) => {
                causes.extend(Some(cause(*origin)).filter(|it| !causes.contains(it)))
            }
            // Its types are not printed.
            Node::Cast { value, .. } => pending.push(value),
            node if part.has_unknown() => {
                let first = pending.len();
                node.for_each_child(&mut |child| pending.push(child));
                pending[first..].reverse();
            }
            _ => {}
        }
    }
    causes.truncate(SHOWN_ORIGINS);
    match &causes[..] {
        [] => None,
        [only] => Some(format!("The `?` is there because {only}.")),
        _ => Some(format!("There is a `?` because\n\n- {}.", causes.join(",\n- "))),
    }
}

pub(crate) fn cause(origin: Origin) -> String {
    match origin {
        Origin::Written(name) if name.is_empty() => "an annotation says so".into(),
        Origin::Written(name) => format!("an annotation in {} says so", code(&name)),
        Origin::Parameter(name) => format!("the parameter {} has no annotation", code(&name)),
        Origin::Recursion(name) => format!("{} is recursive and has no result type", code(&name)),
        Origin::Field(label) => {
            format!("the field {} belongs to data whose type is not known", code(&label))
        }
        Origin::Unsolved => "nothing determines one type for an element or a type argument".into(),
        Origin::Ground => "it is part of a value whose type is not known".into(),
    }
}

/// The casts on `range`, or else those on the smallest short expression around it.
fn casts(analysis: &Analysis, file: FileId, range: TextRange) -> Vec<String> {
    let casts = analysis.casts(file, Some(range));
    let sites = casts.iter().map(|cast| cast.range).filter(|site| site.contains_range(range));
    let Some(site) = sites.min_by_key(|site| site.len()) else { return Vec::new() };
    let text = text_at(analysis, Location { file, range: site });
    let intro = match site == range {
        true => String::new(),
        false if is_short(text) => format!("On {}: ", code(text)),
        false => return Vec::new(),
    };
    let on_site = casts.iter().filter(|cast| cast.range == site);
    on_site.map(|cast| format!("{intro}{}", explain_cast(cast))).collect()
}
