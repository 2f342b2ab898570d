//! Lists the declarations of a file or of the workspace.

use rustc_hash::FxHashMap;
use seam_analysis::{Analysis, FileId, Kind};
use seam_core::Printer;
use seam_syntax::ast::{self, AstNode, Binding};
use seam_syntax::{ParsedItem, TextRange, TextSize, is_capitalised};

use crate::lookup::match_rank;

const MAX_TYPE_BYTES: usize = 100;
const MAX_RESULTS: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub name: String,
    pub kind: Kind,
    /// In an outline the type, and in a search the declaration that holds this one.
    pub detail: Option<String>,
    pub file: FileId,
    pub range: TextRange,
    pub name_range: TextRange,
    pub children: Vec<Declaration>,
}

/// The items of a file, with their constructors and fields.
pub fn outline(analysis: &Analysis, file: FileId) -> Vec<Declaration> {
    let definitions =
        analysis.definitions(file).into_iter().filter(|it| !it.is_data && !it.ty.has_error());
    let types: FxHashMap<_, _> = definitions.map(|it| (it.name_range, it.ty)).collect();
    let items = analysis.file(file).parse().items().filter_map(|item| declaration(file, item));
    let typed = items.map(|item| {
        let ty = types.get(&item.name_range);
        Declaration { detail: ty.map(|ty| Printer::new().limit(MAX_TYPE_BYTES).print(ty)), ..item }
    });
    typed.collect()
}

/// The definitions, types and constructors whose names match `query`, the best first. The library
/// is searched only if there is a query.
pub fn search_declarations(analysis: &Analysis, query: &str) -> Vec<Declaration> {
    let mut found = Vec::new();
    let mut offer =
        |it: Declaration| found.extend(match_rank(query, &it.name).map(|rank| (rank, it)));
    for file in analysis.files().filter(|it| !(query.is_empty() && analysis.file(*it).in_library()))
    {
        for item in analysis.file(file).parse().items() {
            let Some(mut own) = declaration(file, item) else { continue };
            for ctor in std::mem::take(&mut own.children) {
                offer(Declaration { detail: Some(own.name.clone()), children: Vec::new(), ..ctor });
            }
            if item.syntax.kind() != seam_syntax::SyntaxKind::ExtendItem {
                offer(own);
            }
        }
    }
    found.sort_by_key(|(rank, it)| {
        let source = analysis.file(it.file);
        (source.in_library(), *rank, it.name.len(), source.path())
    });
    found.into_iter().take(MAX_RESULTS).map(|(_, declaration)| declaration).collect()
}

/// Needs no types.
pub(crate) fn declaration(file: FileId, item: ParsedItem) -> Option<Declaration> {
    let builder = Builder { file, start: item.start };
    let tree = item.syntax.tree();
    match &tree {
        ast::Item::Let(binding) => {
            let name = binding.name()?;
            let is_fn = matches!(binding.body(), Some(ast::Expr::Fn(_)));
            let kind = match is_fn || binding.params().next().is_some() {
                _ if is_capitalised(name.text()) => Kind::Type,
                true => Kind::Function,
                false => Kind::Constant,
            };
            Some(builder.leaf(&tree, &name, kind))
        }
        ast::Item::Data(data) => Some(builder.with_ctors(&tree, &data.name()?, data.ctors())),
        ast::Item::Extend(data) => Some(builder.with_ctors(&tree, &data.name()?, data.ctors())),
        _ => None,
    }
}

struct Builder {
    file: FileId,
    start: TextSize,
}

impl Builder {
    fn leaf(&self, whole: &impl AstNode, name: &impl AstNode, kind: Kind) -> Declaration {
        Declaration {
            name: name.syntax().to_string(),
            kind,
            detail: None,
            file: self.file,
            range: whole.range() + self.start,
            name_range: name.range() + self.start,
            children: Vec::new(),
        }
    }

    fn with_ctors(
        &self,
        whole: &ast::Item,
        name: &impl AstNode,
        ctors: impl Iterator<Item = ast::CtorDecl>,
    ) -> Declaration {
        let ctors = ctors.filter_map(|ctor| {
            let fields =
                ctor.fields().filter_map(|it| Some(self.leaf(&it, &it.label()?, Kind::Field)));
            Some(Declaration {
                children: fields.collect(),
                ..self.leaf(&ctor, &ctor.name()?, Kind::Ctor)
            })
        });
        Declaration { children: ctors.collect(), ..self.leaf(whole, name, Kind::Type) }
    }
}
