//! The warnings `unused` and `similar-constructor`.
//!
//! What concerns a whole module is worked out from a short summary of each item, which most edits
//! leave as it is.

use rustc_hash::FxHashSet;
use seam_core::Name;
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{Language, SyntaxKind, TextRange, is_capitalised};

use super::inspect::Symbol;
use super::inspect::occurrences::occurrences;
use crate::base::{Code, Db, Detail, Finding, Import, Item, Module, Outline, similar_names};
use crate::front::hir::{Expr, Path};
use crate::front::lower;
use crate::front::scope::{self, meanings};

/// Adds the warnings that concern only the item itself to what has been `found` in it.
pub(crate) fn add_warnings(db: &dyn Db, item: Item, found: &mut Vec<Finding>) {
    if item.home(db).language != Language::Seam {
        return;
    }
    similar_ctors(db, item, found);
    found.iter_mut().for_each(|finding| explain_indentation(db, item, finding));
    let lowered = lower(db, item);
    for expr in &lowered.exprs {
        if let Expr::Let { local, .. } = expr
            && let local = &lowered[*local]
            && local.uses == 0
            && !local.name.starts_with('_')
        {
            let help = format!("remove it, or call it `_{}` if that is on purpose", local.name);
            found.push(never_used(local.name, local.range).help(help));
        }
    }
}

/// An indented line continues the one above, so an expression there becomes its argument.
fn explain_indentation(db: &dyn Db, item: Item, finding: &mut Finding) {
    if finding.code != Code::NotAFunction {
        return;
    }
    let tree = item.syntax(db).tree();
    let next = tree.syntax().token_at_offset(finding.range.end()).right_biased();
    let after = std::iter::successors(next, |token| token.next_token());
    let mut gap = after.take_while(|it| it.kind().is_trivia() || it.kind() == SyntaxKind::RParen);
    if gap.any(|token| token.text().contains(['\n', '\r'])) {
        finding.help = Some(
            "the next line is read as its argument: start that line in the first column if it is \
             a new item, or else put an operator, a comma or a `;` before it"
                .into(),
        );
    }
}

fn never_used(name: Name, range: TextRange) -> Finding {
    Finding::new(Code::Unused, range, format!("`{name}` is never used"))
}

fn similar_ctors(db: &dyn Db, item: Item, found: &mut Vec<Finding>) {
    let names = lower(db, item).names.iter().zip(meanings(db, item));
    let undeclared = names.filter(|(path, meaning)| {
        path.module.is_none() && is_capitalised(&path.name) && !meaning.is_bound()
    });
    for (&Path { name: written, .. }, _) in undeclared.take(db.limits().suggestions) {
        // A slip is seldom in the first letter, whereas `Done` is no slip for `None`.
        let declared = ctor_names(db, item.home(db).module).iter().copied();
        let alike = declared.filter(|name| name.chars().next() == written.chars().next());
        let similar = similar_names(written, alike);
        let Some(closest) = similar.first() else { continue };
        let uses = occurrences(db, item).iter();
        for occurrence in uses.filter(|it| it.symbol == Symbol::Unclassified(written)) {
            let is_reported = |finding: &Finding| {
                finding.range.start() == occurrence.range.start()
                    && matches!(finding.detail, Detail::Name { .. })
            };
            if found.iter().any(is_reported) {
                continue;
            }
            let message =
                format!("`{written}` is not declared, so it is not the same as `{closest}`");
            let finding = Finding::new(Code::SimilarConstructor, occurrence.range, message)
                .help(format!("did you mean `{closest}`?"));
            found.push(finding.detail(Detail::Name { written, similar: similar.clone() }));
        }
    }
}

/// The constructors that a module can name without a qualifier.
#[salsa::tracked(returns(deref))]
fn ctor_names(db: &dyn Db, module: Module) -> Vec<Name> {
    let prelude = db.prelude().map(|prelude| scope::defined(db, prelude));
    let scopes =
        [scope::defined(db, module), scope::imported(db, module)].into_iter().chain(prelude);
    let names = scopes.flat_map(|scope| &scope.names).filter(|(_, meaning)| meaning.ctor.is_some());
    let mut names: Vec<_> = names.map(|(name, _)| *name).collect();
    names.sort_unstable();
    names
}

/// The private and the imported names that an item uses. A qualifier is a path with no name.
#[salsa::tracked(returns(deref))]
pub(crate) fn mentions(db: &dyn Db, item: Item) -> Vec<Path> {
    let syntax = item.syntax(db);
    let imported = scope::imported(db, item.home(db).module);
    let mut paths = lower(db, item).names.clone();
    if !syntax.errors().is_empty() && syntax.kind() != SyntaxKind::ImportItem {
        // Lowering misses what the parser has skipped.
        let tokens =
            syntax.tree().syntax().descendants_with_tokens().filter_map(|it| it.into_token());
        for token in tokens.filter(|token| token.kind() == SyntaxKind::Ident) {
            let name = Name::from(token.text());
            paths.extend([Path { module: None, name }, qualifier(name)]);
        }
    }
    let own = item.outline(db).name();
    let noted = paths.into_iter().filter_map(|path| match path.module {
        Some(module) if imported.names.contains_key(&module) => Some(qualifier(module)),
        Some(_) => None,
        None if path.name.starts_with('_') => {
            if Some(path.name) == own {
                None
            } else {
                Some(path)
            }
        }
        None if imported.names.contains_key(&path.name) => Some(path),
        None => None,
    });
    let mut noted: Vec<_> = noted.collect();
    noted.sort_unstable_by_key(|path| (path.module, path.name));
    noted.dedup();
    noted
}

fn qualifier(module: Name) -> Path {
    Path { module: Some(module), name: Name::default() }
}

#[salsa::tracked(returns(deref))]
fn private_items(db: &dyn Db, module: Module) -> Vec<Item> {
    let is_private = |item: &Item| {
        matches!(item.outline(db), Outline::Definition(name) if name.starts_with('_') && *name != "_")
            && item.home(db).language == Language::Seam
            && !item.home(db).in_library
    };
    module.items(db).iter().copied().filter(is_private).collect()
}

/// Whether the module has a private definition or an import.
pub(crate) fn may_be_unused(db: &dyn Db, module: Module) -> bool {
    !private_items(db, module).is_empty() || !module.imports(db).is_empty()
}

/// The module's private definitions that nothing uses, and all the paths that are used.
#[salsa::tracked(returns(ref))]
fn usage(db: &dyn Db, module: Module) -> (Vec<Item>, FxHashSet<Path>) {
    if !may_be_unused(db, module) {
        return Default::default();
    }
    let mut private = private_items(db, module).to_vec();
    let used = module.items(db).iter().flat_map(|item| mentions(db, *item));
    let used: FxHashSet<_> = used.copied().collect();
    private.retain(|item| !used.contains(&Path { module: None, name: item.global(db).name }));
    (private, used)
}

/// The warnings for unused private definitions and imports, each after its item.
#[salsa::tracked(returns(deref))]
pub(crate) fn unused_in(db: &dyn Db, module: Module) -> Vec<(Item, Finding)> {
    let (private, used) = usage(db, module);
    let private = private.iter().map(|&item| {
        let finding = never_used(item.global(db).name, lower(db, item).name_range);
        (item, finding.help("a name that starts with `_` is private, so no other file can use it"))
    });
    let imports = module.imports(db).iter().flat_map(|import| {
        unused_imports(db, import, used).into_iter().map(|finding| (import.item, finding))
    });
    private.chain(imports).filter(|(item, _)| item.syntax(db).errors().is_empty()).collect()
}

fn unused_imports(db: &dyn Db, import: &Import, used: &FxHashSet<Path>) -> Vec<Finding> {
    let (ast::Item::Import(tree), Outline::Import { path, names }, Ok(target)) =
        (import.item.syntax(db).tree(), import.item.outline(db), &import.target)
    else {
        return Vec::new();
    };
    let is_mentioned = |name| used.contains(&Path { module: None, name });
    let is_unused = |name: Name| {
        let ctors = scope::ctors_of(db, *target, name);
        scope::defined(db, *target).exported(name).is_bound()
            && !is_mentioned(name)
            && !ctors.into_iter().any(|(ctor, _)| is_mentioned(ctor))
    };
    let last = path[path.len() - 1];
    // A module's extensions take effect by being imported.
    let is_needed = used.contains(&qualifier(last))
        || is_mentioned(last)
        || !scope::extensions(db, *target).is_empty();
    if !is_needed && names.iter().all(|name| is_unused(*name)) {
        let range = tree.path().map(|part| part.range()).reduce(TextRange::cover);
        let message = format!("nothing from `{last}` is used");
        return vec![Finding::new(Code::Unused, range.unwrap_or_default(), message)];
    }
    let listed = tree.list().into_iter().flat_map(|list| list.names());
    let unused = listed.filter(|listed| is_unused(listed.text().into()));
    unused.map(|listed| never_used(listed.text().into(), listed.range())).collect()
}
