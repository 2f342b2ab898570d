//! Builds green trees from the bottom up. Equal tokens and equal leaves share their memory.

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxHashMap;

use crate::SyntaxKind;
use crate::lexer::Token;

pub(super) type Element = NodeOrToken<GreenNode, GreenToken>;

/// A place in the output, from which a node can be closed later, and again and again.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

pub(crate) struct Builder<'t> {
    pub(super) text: &'t str,
    /// The elements that have no parent yet.
    open: Vec<Element>,
    /// The latest token of each kind, which spares most tokens the hashing.
    latest: Vec<Option<GreenToken>>,
    space: GreenToken,
    tokens: FxHashMap<(SyntaxKind, &'t str), GreenToken>,
    leaves: FxHashMap<(SyntaxKind, &'t str), GreenNode>,
}

impl<'t> Builder<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        Self {
            text,
            open: Vec::new(),
            latest: vec![None; SyntaxKind::Root as usize],
            space: GreenToken::new(SyntaxKind::Whitespace.into(), " "),
            tokens: FxHashMap::default(),
            leaves: FxHashMap::default(),
        }
    }

    pub(super) fn token(&mut self, token: Token) {
        let kind = token.kind;
        let text = &self.text[token.range];
        let green = match &mut self.latest[kind as usize] {
            _ if text == " " => self.space.clone(),
            Some(latest) if latest.text() == text => latest.clone(),
            latest => {
                let shared = self.tokens.entry((kind, text));
                let shared = shared.or_insert_with(|| GreenToken::new(kind.into(), text));
                latest.insert(shared.clone()).clone()
            }
        };
        self.open.push(green.into());
    }

    /// Adds a node that holds just `token`.
    pub(super) fn leaf(&mut self, kind: SyntaxKind, token: Token) {
        let text = &self.text[token.range];
        let leaf = self.leaves.entry((kind, text)).or_insert_with(|| {
            GreenNode::new(kind.into(), [GreenToken::new(token.kind.into(), text).into()])
        });
        self.open.push(leaf.clone().into());
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.open.len())
    }

    /// Wraps what came after `mark`, less its leading trivia, in a node.
    pub(super) fn close(&mut self, mark: Mark, kind: SyntaxKind) {
        let leading = self.open[mark.0..].iter().take_while(|it| kind_of(it).is_trivia()).count();
        let node = GreenNode::new(kind.into(), self.open.drain(mark.0 + leading..));
        self.open.push(node.into());
    }

    /// The node that was closed last, if nothing has come after it.
    pub(super) fn last_node(&mut self) -> Option<&mut GreenNode> {
        match self.open.last_mut()? {
            NodeOrToken::Node(node) => Some(node),
            NodeOrToken::Token(_) => None,
        }
    }

    /// Takes all that was built, as one node.
    pub(super) fn take(&mut self, kind: SyntaxKind) -> GreenNode {
        GreenNode::new(kind.into(), self.open.drain(..))
    }

    /// Takes the trivia that was added since the last item.
    pub(crate) fn take_gap(&mut self) -> GreenNode {
        self.take(SyntaxKind::Root)
    }
}

fn kind_of(element: &Element) -> SyntaxKind {
    match element {
        NodeOrToken::Node(node) => node.kind().into(),
        NodeOrToken::Token(token) => token.kind().into(),
    }
}
