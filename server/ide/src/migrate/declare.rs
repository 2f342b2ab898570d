//! Turns unclassified constructors into `data` items.

use rustc_hash::FxHashSet;
use seam_analysis::{Analysis, CtorSuggestion, FileId};
use seam_core::{Name, Printer, Term, Var};
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{KEYWORDS, TextRange, TextSize, is_capitalised, is_name};

use super::draft::{Draft, Scope};
use crate::TextEdit;
use crate::writable::is_editable;

/// Of this many fields, each has its type tried on its own if they do not work together.
const MAX_RETRIED_FIELDS: usize = 32;

struct Declaration {
    name: String,
    ctors: Vec<Ctor>,
}

struct Ctor {
    name: Name,
    is_positional: bool,
    /// Labels and types.
    fields: Vec<(Name, String)>,
}

/// Whether there are unclassified constructors at `range`. This is cheap.
pub fn can_declare_constructors(analysis: &Analysis, file: FileId, range: TextRange) -> bool {
    is_editable(analysis, file) && !analysis.unclassified(file, range).is_empty()
}

/// Declares the unclassified constructors of the `match` or else the item at `range`, with all
/// that they meet elsewhere in the file. There is no edit if the result would not check.
pub fn declare_constructors(
    analysis: &Analysis,
    file: FileId,
    range: TextRange,
) -> Option<TextEdit> {
    if !can_declare_constructors(analysis, file, range) {
        return None;
    }
    let source = analysis.file(file);
    let item = source.parse().item(source.parse().index_at(range.end()))?;
    let mut draft = Draft::new(analysis, file, Scope::Whole);
    let families = draft.flows.families(&analysis.unclassified(file, range));
    let names = type_names(&families, &item.syntax.tree(), source.text(), &draft);
    let declarations = declarations(&draft, &families, &names).filter(|it| !it.is_empty())?;

    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| source.text().contains(end));
    let offset = line_start(source.text(), item.start);
    let insertion = |is_open: bool, is_typed: &[bool]| {
        let text = written(&declarations, is_open, is_typed);
        TextEdit::insert(offset, text.replace('\n', line_end.unwrap_or("\n")))
    };
    let count = declarations.iter().flat_map(|it| &it.ctors).map(|it| it.fields.len()).sum();
    let mut works =
        |is_open, is_typed: &[bool]| draft.harms(vec![insertion(is_open, is_typed)]).is_empty();
    let (is_open, is_typed) = [false, true].into_iter().find_map(|is_open| {
        if works(is_open, &vec![true; count]) {
            return Some((is_open, vec![true; count]));
        }
        // Starts with `?` for every field, and keeps each type that does no harm.
        let mut is_typed = vec![false; count];
        if !works(is_open, &is_typed) {
            return None;
        }
        for index in 0..count.min(MAX_RETRIED_FIELDS) {
            is_typed[index] = true;
            is_typed[index] = works(is_open, &is_typed);
        }
        Some((is_open, is_typed))
    })?;
    Some(insertion(is_open, &is_typed))
}

/// Above the comments that lead up to the item at `start`, since they belong to it.
fn line_start(text: &str, start: TextSize) -> TextSize {
    let lines = text[..start.into()].split_inclusive('\n').rev();
    start - lines.take_while(|line| line.starts_with("//")).map(TextSize::of).sum::<TextSize>()
}

/// A new name for each family: that of a variable that is matched against it, or else `Data`.
fn type_names(families: &[Vec<Name>], item: &ast::Item, text: &str, draft: &Draft) -> Vec<String> {
    let (analysis, file) = draft.snapshot();
    let words = text.split(|it: char| !it.is_alphanumeric() && it != '_');
    let mut taken: FxHashSet<_> = words.filter(|it| is_capitalised(it)).map(String::from).collect();
    let matches: Vec<_> = item.syntax().descendants().filter_map(ast::MatchExpr::cast).collect();
    let name = |family: &Vec<Name>| {
        let has_case = |it: &&ast::MatchExpr| {
            let patterns = it.arms().filter_map(|arm| arm.pattern());
            let mut tokens = patterns.filter_map(|pattern| pattern.syntax().first_token());
            tokens.any(|token| family.contains(&token.text().into()))
        };
        let variables = matches.iter().filter(has_case).filter_map(|it| match it.scrutinee()? {
            ast::Expr::Name(name) => Some(capitalised(name.text())),
            _ => None,
        });
        let telling = variables.filter(|name| name.chars().count() > 2 && is_capitalised(name));
        let numbered = (2..).map(|number| format!("Data{number}"));
        let is_free = |name: &String| !taken.contains(name) && !analysis.is_bound(file, name);
        let mut candidates = telling.chain(["Data".into()]).chain(numbered);
        let name = candidates.find(is_free).expect("only finitely many names are taken");
        taken.insert(name.clone());
        name
    };
    families.iter().map(name).collect()
}

fn capitalised(name: &str) -> String {
    let mut chars = name.chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect()
}

fn declarations(
    draft: &Draft,
    families: &[Vec<Name>],
    names: &[String],
) -> Option<Vec<Declaration>> {
    let (analysis, file) = draft.snapshot();
    let declared = |ctor: Name| {
        let index = families.iter().position(|family| family.contains(&ctor))?;
        Some(Term::var(Var::new(0, &names[index])))
    };
    let write = |ty: &Term| match analysis.qualified(file, ty, |_| false) {
        Some(ty) => Printer::new().limit(usize::MAX).print(&ty),
        None => "?".into(),
    };
    let ctor = |&name: &Name| {
        let CtorSuggestion { is_positional, fields } =
            draft.flows.ctor_suggestion(name, &declared)?;
        let fields = fields.iter().map(|(label, ty)| (*label, write(ty))).collect();
        Some(Ctor { name, is_positional, fields })
    };
    let declaration = |(family, name): (&Vec<Name>, &String)| {
        Some(Declaration {
            name: name.clone(),
            ctors: family.iter().map(ctor).collect::<Option<_>>()?,
        })
    };
    families.iter().zip(names).map(declaration).collect()
}

/// `is_typed` says for each field, in order, whether it gets its type or `?`.
fn written(declarations: &[Declaration], is_open: bool, is_typed: &[bool]) -> String {
    let mut is_typed = is_typed.iter();
    let mut text = String::new();
    for Declaration { name, ctors } in declarations {
        let ctors = ctors.iter().map(|Ctor { name, is_positional, fields }| {
            let fields = fields.iter().map(|(label, ty)| {
                let ty = if is_typed.next() == Some(&true) { ty } else { "?" };
                match is_positional {
                    true if ty.contains(' ') && !is_tuple(ty) => format!(" ({ty})"),
                    true => format!(" {ty}"),
                    false => format!("{}: {ty}", written_label(label)),
                }
            });
            match (is_positional, fields.collect::<Vec<_>>()) {
                (true, fields) => format!("{name}{}", fields.concat()),
                (false, fields) => format!("{name} {{{}}}", fields.join(", ")),
            }
        });
        let open = if is_open { "open " } else { "" };
        let ctors = ctors.collect::<Vec<_>>();
        text += &seam_syntax::format(&format!("{open}data {name} = {}\n", ctors.join(" | ")));
        text.push('\n');
    }
    text
}

/// Whether one pair of parentheses spans the whole type.
fn is_tuple(ty: &str) -> bool {
    let mut depth = 0;
    let mut depths = ty.chars().map(|it| {
        depth += i32::from(it == '(') - i32::from(it == ')');
        depth
    });
    depths.position(|depth| depth == 0).is_some_and(|end| end + 1 == ty.chars().count())
}

fn written_label(label: &str) -> String {
    if is_name(label) || KEYWORDS.contains(&label) {
        label.to_owned()
    } else {
        Printer::for_values().print(&Term::string(label))
    }
}
