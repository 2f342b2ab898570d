//! The text of a hint, and the definitions that its types name.

use std::ops::Range;

use seam_core::{Global, Node, Printer, Term};

/// A longer type is cut short. The tooltip has all of it.
const MAX_TYPE_BYTES: usize = 60;

/// So many nodes of a type are searched for the names that its text shows.
const MAX_SEARCHED: usize = 256;

pub(crate) struct Label {
    printer: Printer,
    pub(crate) text: String,
    pub(crate) links: Vec<(Range<usize>, Global)>,
}

impl Label {
    pub(crate) fn new(start: &str) -> Label {
        let printer = Printer::new().limit(MAX_TYPE_BYTES);
        Label { printer, text: start.into(), links: Vec::new() }
    }

    pub(crate) fn plain(mut self, text: &str) -> Label {
        self.text += text;
        self
    }

    pub(crate) fn ty(mut self, ty: &Term) -> Label {
        let printed = self.printer.print(ty);
        let named = globals(ty);
        let is_in_name = |it: char| it.is_alphanumeric() || it == '_' || it == '\'';
        for piece in printed.split_inclusive(|it| !is_in_name(it)) {
            let word = piece.trim_end_matches(|it| !is_in_name(it));
            let mut meant = named.iter().filter(|global| global.name == word);
            // Namesakes from two modules print alike, so neither gets a link.
            if let (Some(global), None) = (meant.next(), meant.next()) {
                self.links.push((self.text.len()..self.text.len() + word.len(), *global));
            }
            self.text += piece;
        }
        self
    }

    /// A function type goes in parentheses, or its arrow would compete with that of the cast.
    pub(crate) fn operand(self, ty: &Term) -> Label {
        let mut shown = ty;
        while let Node::Cast { value: inner, .. } | Node::Again(inner) = shown.node() {
            shown = inner;
        }
        match shown.node() {
            Node::Arrow { .. } => self.plain("(").ty(ty).plain(")"),
            _ => self.ty(ty),
        }
    }
}

fn globals(ty: &Term) -> Vec<Global> {
    let mut found = Vec::new();
    let mut searched = 0;
    ty.walk(&mut |part| {
        if let Node::Global(global) | Node::Data { data: global, .. } = part.node()
            && !found.contains(global)
        {
            found.push(*global);
        }
        searched += 1;
        searched < MAX_SEARCHED
    });
    found
}
