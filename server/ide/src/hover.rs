//! Says what a name or an expression is.

use seam_analysis::{Analysis, FileId, Inspection, Location, Symbol};
use seam_core::{Base, Node, Origin, Printer, Term};
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{TextRange, TextSize};

use crate::explain_cast;
use crate::hovered::{Hovered, is_short};
use crate::lookup::{code_range, documentation, item_at, node_at, text_at};
use crate::markdown::{code, code_block, prose};
use crate::migrate::inferred_for_hover;
use crate::modules::importable;

const SHOWN_LINES: usize = 16;
const SHOWN_BYTES: usize = 1_500;
const SHOWN_ORIGINS: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub markdown: String,
}

/// How to accept an inferred type in an editor that has no link for it.
pub const OFFER_OF_ACTION: &str = "A code action here does so.";

pub fn hover(analysis: &Analysis, file: FileId, offset: TextSize) -> Option<Hover> {
    hover_with_offer(analysis, file, offset, |_| OFFER_OF_ACTION.into())
}

/// `offer` says in Markdown how to accept the type that is inferred for a name.
pub fn hover_with_offer(
    analysis: &Analysis,
    file: FileId,
    offset: TextSize,
    offer: impl Fn(Location) -> String,
) -> Option<Hover> {
    let hovered = Hovered::at(analysis, file, offset)?;
    let Hovered { found, casts } = &hovered;
    let at = Location { file, range: found.range };
    let inferred = inferred_for_hover(analysis, file, &hovered);
    let declared = found.symbol.map(|symbol| analysis.declarations(symbol, file));
    let mut suggestion = inferred.as_ref().map(|it| it.explain(analysis, &offer(it.name)));
    // The type of another name is suggested for the sake of the cast, so it follows that.
    let is_own = inferred.is_some_and(|it| declared.is_some_and(|names| names.contains(&it.name)));
    let docs = found.symbol.and_then(|symbol| documentation(analysis, symbol, file));
    let mut facts = None;
    if !found.facts.is_empty() {
        facts = Some(format!("Known here:\n{}", code_block(&found.facts.join("\n"))));
    }
    let parts = [
        headline(analysis, file, found).map(|text| code_block(&text)),
        instance(analysis, file, found).map(|ty| format!("Here it is {}.", code(&ty))),
        docs.map(|docs| prose(&docs)),
        found.symbol.and_then(remark).or_else(|| unknown_type(analysis, at)).map(String::from),
        found.ty.as_ref().and_then(origins),
        if is_own || casts.is_empty() { suggestion.take() } else { None },
        facts,
    ];
    let mut sections = vec![parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n")];
    sections.retain(|about| !about.is_empty());
    for cast in casts {
        let mut section = explain_cast(cast);
        if cast.range != found.range {
            let site = text_at(analysis, Location { file, range: cast.range });
            section = format!("On {}: {section}", code(site));
        }
        sections.push(section);
    }
    sections.extend(suggestion);
    if sections.is_empty() {
        return None;
    }
    Some(Hover { range: found.range, markdown: sections.join("\n\n---\n\n") })
}

/// The type at this use, if it is not the declared one.
fn instance(analysis: &Analysis, file: FileId, found: &Inspection) -> Option<String> {
    let is_generic = matches!(found.ty.as_ref()?.node(), Node::Arrow { implicit: true, .. });
    let in_call = if is_generic { analysis.type_in_call(file, found.range) } else { None };
    Some(Printer::new().print(in_call.as_ref().or(found.instance.as_ref())?))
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

fn unknown_type(analysis: &Analysis, at: Location) -> Option<&'static str> {
    Some(match ast::UnknownType::cast(node_at(analysis, at)?.0)?.which() {
        ast::Unknown::Any => {
            "The unknown type. Any value fits it, and a cast checks the value where it is used.\n\n\
             An omitted type is `?` too, but a written one tells migration to leave it alone."
        }
        ast::Unknown::Data => {
            "Data of an unknown type: a record, or a value made by any constructor, but not a number, \
             a string, a pair or a function.\n\n\
             Its fields have the type `?`, and reading one fails if it is not there."
        }
        ast::Unknown::Open => {
            "Data of an unknown open type: a value of any `open data` type, or one made by a \
             constructor that nothing declares. Records and closed types do not fit it.\n\n\
             Its fields have the type `?`."
        }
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
