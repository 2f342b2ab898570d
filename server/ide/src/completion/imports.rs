//! What can be written in an `import`: modules, and the names that they export.

use seam_analysis::{Analysis, FileId, Kind};
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{SyntaxKind, TextRange, TextSize};

use super::{Completion, MAX_CHOICES, describe, plain};
use crate::lookup::match_rank;
use crate::modules::importable;

pub(super) enum Import {
    /// The parts before the one that is being typed.
    Path(Vec<String>),
    /// The whole path, and the other names in the list.
    List(Vec<String>, Vec<String>),
}

impl Import {
    pub(super) fn offers(&self, analysis: &Analysis, file: FileId, typed: &str) -> Vec<Completion> {
        let (parts, listed) = match self {
            Self::Path(parts) => return modules(analysis, file, parts, typed),
            Self::List(parts, listed) => (parts, listed),
        };
        let target = importable(analysis, file).into_iter().find(|(_, path)| path == parts);
        let rank = |name: &str| {
            if listed.iter().any(|it| it == name) { None } else { match_rank(typed, name) }
        };
        let offered = target.map(|(target, _)| analysis.exports(target, rank, MAX_CHOICES));
        describe(analysis, file, offered.unwrap_or_default(), typed)
    }
}

/// Where in an import a word that starts at `start` would stand.
pub(super) fn import_at(analysis: &Analysis, file: FileId, start: TextSize) -> Option<Import> {
    let source = analysis.file(file);
    let code = source.text()[TextRange::up_to(start)].trim_end_matches([' ', '\t']);
    let is_continued = code.trim_end().ends_with(['(', ',']) && code.len() < usize::from(start);
    let code_end = TextSize::of(if is_continued { code.trim_end() } else { code });
    let item =
        source.parse().item(source.parse().index_at(code_end)).filter(|it| it.start < code_end)?;
    let ast::Item::Import(import) = item.syntax.tree() else { return None };
    let previous = import.syntax().token_at_offset(code_end - item.start).left_biased()?;
    let at = start - item.start;
    let path = import.path().filter(|part| part.range().end() <= at);
    let path = path.map(|part| part.text().to_owned()).collect();
    match previous.kind() {
        SyntaxKind::ImportKw | SyntaxKind::Dot => Some(Import::Path(path)),
        SyntaxKind::LParen | SyntaxKind::Comma => {
            let others = import.list()?.names().filter(|name| name.range().start() != at);
            Some(Import::List(path, others.map(|name| name.text().to_owned()).collect()))
        }
        _ => None,
    }
}

/// The modules and folders directly under `parts`.
fn modules(analysis: &Analysis, file: FileId, parts: &[String], typed: &str) -> Vec<Completion> {
    let paths = importable(analysis, file).into_iter().map(|(_, path)| path);
    let next = paths.filter_map(|path| path.strip_prefix(parts)?.first().cloned());
    let mut next: Vec<_> =
        next.filter_map(|name| Some((match_rank(typed, &name)?, name))).collect();
    next.sort();
    next.dedup();
    next.iter().map(|(_, name)| plain(name, Some(Kind::Module))).collect()
}
