//! The errors and warnings of a file.

use seam_syntax::ast::{self, AstNode};
use seam_syntax::{TextRange, TextSize};

use crate::base::{Code, Db, Diagnostic, FileId, Finding, Import, Item, Outline, Place, Verified};
use crate::front::hir::ItemKind;
use crate::front::lower;
use crate::front::scope::{self, Clash};
use crate::queries::{checked, verified};
use crate::snapshot::Analysis;
use crate::tools::lints;

impl Analysis {
    /// In the order of the text.
    pub fn diagnostics(&self, file: FileId) -> Vec<Diagnostic> {
        self.diagnostics_in(file, None)
    }

    /// Those of the items that touch `range`, or else all.
    pub fn diagnostics_in(&self, file: FileId, range: Option<TextRange>) -> Vec<Diagnostic> {
        let mut all = Vec::new();
        self.ask(file, |db| {
            let source = self.file(file);
            let cache = if range.is_none() { self.diagnostics_cache(db, file) } else { None };
            let items: Vec<_> = match &cache {
                Some(cache) => {
                    let edited =
                        self.edited().iter().filter(|it| !cache.with_findings.contains(it));
                    let items = cache.with_findings.iter().chain(edited);
                    items.filter_map(|item| Some((*item, source.start_of(*item)?))).collect()
                }
                None => {
                    self.items(file, range).map(|(item, parsed)| (item, parsed.start)).collect()
                }
            };
            for (item, start) in items {
                let found = self.findings(db, item).into_iter();
                all.extend(found.map(|finding| self.positioned(finding, start)));
            }
            let module = source.module;
            let scopes = [scope::defined(db, module), scope::imported(db, module)];
            let clashes = scopes.into_iter().flat_map(|scope| &scope.clashes);
            let clashes = clashes.map(|clash| (clash.item, duplicate(db, clash)));
            let imports = module.imports(db).iter().flat_map(|import| {
                import_errors(db, import).into_iter().map(|error| (import.item, error))
            });
            let unused =
                cache.as_ref().map_or_else(|| lints::unused_in(db, module), |it| &it.unused);
            let unused = unused.iter().cloned();
            for (item, finding) in clashes.chain(imports).chain(unused) {
                let touches = |start: &TextSize| {
                    let own = TextRange::at(*start, item.syntax(db).text_len());
                    range.is_none_or(|range| range.intersect(own).is_some())
                };
                let start = self.file(file).start_of(item).filter(touches);
                all.extend(start.map(|start| self.positioned(finding, start)));
            }
        });
        all.sort_by_key(|diagnostic| diagnostic.range.start());
        all
    }

    pub(super) fn findings(&self, db: &dyn Db, item: Item) -> Vec<Finding> {
        if item.syntax(db).errors().is_empty() && self.skips_proofs(db, item) {
            return with_verdicts(db, item, &self.verdicts(db, item));
        }
        findings(db, item).to_vec()
    }

    fn positioned(&self, finding: Finding, start: TextSize) -> Diagnostic {
        let Diagnostic {
            code,
            range,
            message,
            help,
            related,
            witness,
            call,
            counterexample,
            detail,
        } = finding;
        let related = related.into_iter().filter_map(|(at, note)| Some((self.place(at)?, note)));
        let range = range + start;
        let related = related.collect();
        Diagnostic { code, range, message, help, related, witness, call, counterexample, detail }
    }
}

/// An item with a syntax error has no other: half of it may be missing.
#[salsa::tracked(returns(deref))]
pub(crate) fn findings(db: &dyn Db, item: Item) -> Vec<Finding> {
    let errors = item.syntax(db).errors();
    if errors.is_empty() {
        return with_verdicts(db, item, verified(db, item));
    }
    let convert = |error: &seam_syntax::SyntaxError| {
        let code = if error.is_limit { Code::Limit } else { Code::Syntax };
        Finding { help: error.help.clone(), ..Finding::new(code, error.range, &error.message) }
    };
    errors.iter().map(convert).collect()
}

fn with_verdicts(db: &dyn Db, item: Item, verified: &Verified) -> Vec<Finding> {
    let mut found = [&checked(db, item).findings[..], &verified.findings].concat();
    lints::add_warnings(db, item, &mut found);
    found
}

fn duplicate(db: &dyn Db, Clash { item, name, first }: &Clash) -> Finding {
    let lowered = lower(db, *item);
    let (range, verb) = match (&lowered.kind, item.syntax(db).tree()) {
        (ItemKind::Data { ctors, .. } | ItemKind::Extension { ctors, .. }, _) => {
            let ctor = ctors.iter().rfind(|ctor| ctor.name == *name);
            (ctor.map_or(lowered.name_range, |ctor| ctor.range), "defined")
        }
        (_, ast::Item::Import(import)) => {
            let listed = import
                .list()
                .and_then(|list| list.names().find(|listed| listed.text() == name.as_str()));
            (listed.map_or(import.range(), |listed| listed.range()), "in scope")
        }
        _ => (lowered.name_range, "defined"),
    };
    Finding::new(Code::DuplicateName, range, format!("`{name}` is already {verb}"))
        .related(first.map(Place::Name), "its other definition is here")
}

fn import_errors(db: &dyn Db, import: &Import) -> Vec<Finding> {
    let syntax = import.item.syntax(db);
    let (ast::Item::Import(tree), Outline::Import { path, .. }, []) =
        (syntax.tree(), import.item.outline(db), syntax.errors())
    else {
        return Vec::new();
    };
    let offered = match &import.target {
        Ok(module) => scope::defined(db, *module),
        Err(why) => {
            let range = tree.path().map(|part| part.range()).reduce(TextRange::cover);
            return vec![Finding::new(Code::Import, range.unwrap_or_default(), why)];
        }
    };
    let lacking = |listed: ast::NameRef| {
        let name = listed.text().into();
        if offered.exported(name).is_bound() {
            return None;
        }
        Some(scope::not_exported(offered, path[path.len() - 1], name, listed.range()))
    };
    tree.list().iter().flat_map(|list| list.names()).filter_map(lacking).collect()
}
