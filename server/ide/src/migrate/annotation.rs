//! A suggested type as text, and where in the original it goes.

use seam_analysis::{Omitted, Suggestion};
use seam_syntax::ast::AstNode;
use seam_syntax::{ParsedItem, SyntaxKind, TextRange, TextSize};

use super::draft::Draft;
use crate::writable::TypeWriter;

#[derive(Clone, Debug)]
pub(super) struct Annotation {
    /// The name of the parameter or of the `let`.
    pub(super) name: TextRange,
    /// Where the result type goes, unless this is about a parameter.
    pub(super) result: Option<TextSize>,
    /// The index of its item.
    pub(super) item: usize,
    /// The types to try, the next one first.
    pub(super) types: Vec<String>,
}

impl Annotation {
    /// For what `draft` still leaves out within `range` of the original.
    pub(super) fn suggested(draft: &Draft, range: TextRange, last: Omitted) -> Vec<Annotation> {
        let (analysis, file) = draft.snapshot();
        let parse = analysis.file(file).parse();
        let suggestions =
            draft.flows.suggestions(last, |name| range.contains_range(draft.original_range(name)));
        let index_of = |suggestion: &Suggestion| parse.index_at(suggestion.name.end());
        let mut annotations = Vec::new();
        for in_item in suggestions.chunk_by(|a, b| index_of(a) == index_of(b)) {
            let index = index_of(&in_item[0]);
            let Some(item) = parse.item(index) else { continue };
            let writer = TypeWriter::new(&analysis, file, item);
            annotations.extend(in_item.iter().filter_map(|Suggestion { omitted, name, types }| {
                let result = match omitted {
                    Omitted::Parameter | Omitted::FnParameter => None,
                    Omitted::RecursiveResult | Omitted::Result => Some(header_end(item, *name)?),
                };
                let place = TextRange::empty(result.unwrap_or(name.start()));
                Some(Annotation {
                    name: draft.original_range(*name),
                    result: result
                        .map(|offset| draft.original_range(TextRange::empty(offset)).start()),
                    item: draft.original_item(*name),
                    types: types.iter().filter_map(|ty| writer.write(ty, place)).collect(),
                })
            }));
        }
        annotations
    }

    pub(super) fn insertions(&self) -> Vec<(TextSize, String)> {
        let ty = &self.types[0];
        match self.result {
            Some(offset) => vec![(offset, format!(" : {ty}"))],
            None => vec![(self.name.start(), "(".into()), (self.name.end(), format!(": {ty})"))],
        }
    }
}

/// The end of what stands before the `=` in the `let` that defines `name`.
fn header_end(item: ParsedItem, name: TextRange) -> Option<TextSize> {
    let tree = item.syntax.tree();
    let is_let = |kind| matches!(kind, SyntaxKind::LetItem | SyntaxKind::LetStep);
    let element = tree.syntax().covering_element(name - item.start);
    let binding = element.ancestors().find(|node| is_let(node.kind()))?;
    let header = binding.children_with_tokens().take_while(|it| it.kind() != SyntaxKind::Equals);
    Some(header.filter(|it| !it.kind().is_trivia()).last()?.text_range().end() + item.start)
}
