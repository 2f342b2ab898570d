//! Walks a tree into a [`Doc`]: the means in which the style's rules are written.

use rowan::{GreenNodeData, GreenTokenData, NodeOrToken};

use super::doc::{Doc, Group, Op};
use super::gap::{Gap, Separator};
use crate::SyntaxKind::{self, *};
use crate::parser::ITEM_START;

/// A child of a node, with the gap before it.
pub(super) struct Part<'t> {
    pub(super) gap: Gap<'t>,
    pub(super) kind: SyntaxKind,
    pub(super) element: NodeOrToken<&'t GreenNodeData, &'t GreenTokenData>,
}

impl<'t> Part<'t> {
    pub(super) fn parts(&self) -> Vec<Self> {
        self.element.into_node().map(parts).unwrap_or_default()
    }

    /// The nodes directly inside.
    pub(super) fn nodes(&self) -> impl Iterator<Item = &'t GreenNodeData> + use<'t> {
        let children = self.element.into_node().into_iter().flat_map(GreenNodeData::children);
        children.filter_map(NodeOrToken::into_node)
    }

    pub(super) fn first_text(&self) -> &'t str {
        let first = |it: &NodeOrToken<&'t GreenNodeData, _>| it.into_node()?.children().next();
        let token = std::iter::successors(Some(self.element), first).last();
        token.and_then(NodeOrToken::into_token).map_or("", GreenTokenData::text)
    }
}

/// The children of `node`. A comma never starts a line, and one before a closing bracket is left out.
pub(super) fn parts(node: &GreenNodeData) -> Vec<Part<'_>> {
    let mut parts: Vec<Part<'_>> = Vec::new();
    let mut gap = Gap::default();
    for element in node.children() {
        let kind = SyntaxKind::from(element.kind());
        match element {
            NodeOrToken::Token(token) if kind.is_trivia() => gap.push(token),
            _ if kind == Comma && gap.line_ends() > 0 => {
                parts.push(Part { gap: Gap::default(), kind, element });
            }
            _ => {
                let is_closer = matches!(kind, RParen | RBracket | RBrace | Greater);
                if let Some(mut comma) = parts.pop_if(|last| is_closer && last.kind == Comma) {
                    comma.gap.append(gap);
                    gap = comma.gap;
                }
                parts.push(Part { gap: std::mem::take(&mut gap), kind, element });
            }
        }
    }
    parts
}

/// What a node is told about its place.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) parent: SyntaxKind,
    /// A group that stays unbroken if the node's first line fits.
    pub(super) hugged_by: Option<Group>,
}

pub(super) struct Writer<'t> {
    pub(super) doc: Doc<'t>,
    /// The kind and the text of the last token written.
    pub(super) previous: (SyntaxKind, &'t str),
    /// The kind of the node that is being written.
    pub(super) current: SyntaxKind,
}

impl<'t> Writer<'t> {
    pub(super) fn item(item: &'t GreenNodeData) -> Doc<'t> {
        // As after `in`, the first token may stand in the first column.
        let mut writer = Self { doc: Doc::default(), previous: (InKw, ""), current: Root };
        writer.node(item, None);
        writer.doc
    }

    fn node(&mut self, node: &'t GreenNodeData, hugged_by: Option<Group>) {
        let parent = std::mem::replace(&mut self.current, node.kind().into());
        crate::with_stack(|| self.lay_out(&parts(node), Place { parent, hugged_by }));
        self.current = parent;
    }

    /// Writes a part without its gap.
    pub(super) fn bare(&mut self, part: &Part<'t>) {
        self.hugged(part, None);
    }

    pub(super) fn hugged(&mut self, part: &Part<'t>, by: Option<Group>) {
        match part.element {
            NodeOrToken::Node(node) => self.node(node, by),
            NodeOrToken::Token(token) => {
                let follows_in = self.previous.0 == InKw;
                let op = if ITEM_START.contains(part.kind) && !follows_in {
                    Op::OffMargin
                } else {
                    Op::Text
                };
                self.doc.push(op(token.text()));
                // A keyword that is a label, as in `e.in`, counts as a name.
                let kind = if self.current == Label { Ident } else { part.kind };
                self.previous = (kind, token.text());
            }
        }
    }

    /// Writes the gap before a part.
    pub(super) fn gap(&mut self, separator: Separator, part: &Part<'t>) {
        part.gap.write(&mut self.doc, separator, [self.previous.0, part.kind]);
    }

    pub(super) fn put(&mut self, separator: Separator, part: &Part<'t>) {
        self.gap(separator, part);
        self.bare(part);
    }

    pub(super) fn put_all(&mut self, separator: Separator, parts: &[Part<'t>]) {
        for part in parts {
            self.put(separator, part);
        }
    }

    /// Writes a part so that its further lines start under its first token.
    pub(super) fn put_aligned(&mut self, separator: Separator, part: &Part<'t>) {
        self.gap(separator, part);
        self.aligned(|w| w.bare(part));
    }

    pub(super) fn group(&mut self, contents: impl FnOnce(&mut Self, Group)) {
        let group = self.doc.open();
        contents(self, group);
        self.doc.close(group);
    }

    pub(super) fn indented(&mut self, by: usize, contents: impl FnOnce(&mut Self)) {
        self.doc.push(Op::Indent(by));
        contents(self);
        self.doc.push(Op::Close);
    }

    pub(super) fn aligned(&mut self, contents: impl FnOnce(&mut Self)) {
        self.doc.push(Op::Align);
        contents(self);
        self.doc.push(Op::Close);
    }

    /// Ends the first line of a node, as far as the group that hugs it is concerned.
    pub(super) fn end_first_line(&mut self, place: Place) {
        if let Some(group) = place.hugged_by {
            self.doc.measure(group);
        }
    }
}
