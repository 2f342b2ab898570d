//! What holds for every text. Each law panics if it is broken.

use rowan::NodeOrToken;

use super::outline;
use crate::SyntaxKind::*;
use crate::ast::{self, AstNode};
use crate::{Edit, Language, Parse, SyntaxNode, format};

pub(super) fn tree_is_sound(text: &str, parse: &Parse) {
    assert_eq!(parse.root().to_string(), text, "the tree is lossless");
    for item in parse.items() {
        let (tree, source) = (item.syntax.tree(), &text[item.range()]);
        assert_eq!(tree.syntax().to_string(), source);
        for error in item.syntax.errors() {
            let range = std::ops::Range::<usize>::from(error.range);
            assert!(source.get(range).is_some_and(|it| !it.is_empty()), "{error:?} is in its item");
        }
        for node in tree.syntax().descendants() {
            if matches!(node.kind(), ErrorItem | ErrorExpr | ErrorPattern | Skipped) {
                assert!(!item.syntax.errors().is_empty(), "{node:?} comes with an error");
            }
            read_leaf(node);
        }
    }
}

/// These accessors rely on what the lexer and the parser promise.
fn read_leaf(node: SyntaxNode) {
    match node.kind() {
        Literal => _ = ast::Literal::cast(node).unwrap().value(),
        Label => _ = ast::Label::cast(node).unwrap().text(),
        Name => assert_ne!(ast::Name::cast(node).unwrap().text(), ""),
        NameRef => assert_ne!(ast::NameRef::cast(node).unwrap().text(), ""),
        _ => {}
    }
}

/// Returns the edited parse.
pub(super) fn edit_equals_fresh_parse(old: &Parse, old_text: &str, text: &str) -> Parse {
    let edited = old.edited(text, Edit::between(old_text, text));
    let fresh = Parse::new(text, old.language());
    assert!(edited == fresh && edited.items().eq(fresh.items()), "after editing {old_text:?}");

    let (gone, new) = edited.changes_since(old);
    let kept = |parse: &Parse, changed: std::ops::Range<usize>| -> Vec<_> {
        let items = parse.items().enumerate().filter(|(index, _)| !changed.contains(index));
        items.map(|(_, item)| item.syntax.clone()).collect()
    };
    assert_eq!(kept(old, gone), kept(&edited, new), "all changes are reported");
    edited
}

pub(super) fn formatting_is_safe(text: &str) {
    let formatted = format(text);
    assert_eq!(format(&formatted), formatted, "the second time changes nothing");
    let (before, after) =
        (Parse::new(text, Language::Seam), Parse::new(&formatted, Language::Seam));
    assert_eq!(comments(&before), comments(&after), "in {formatted:?}");
    assert_eq!(meaning(&before), meaning(&after), "in {formatted:?}");
}

fn comments(parse: &Parse) -> Vec<String> {
    let tokens = parse.root().descendants_with_tokens().filter_map(NodeOrToken::into_token);
    let comments = tokens.filter(|token| token.kind().is_comment() || token.kind() == Shebang);
    comments.map(|it| it.text().trim_end().replace("\r\n", "\n").replace('\r', "\n")).collect()
}

/// Each item's documentation, with its tree or, if it has errors, its text.
fn meaning(parse: &Parse) -> Vec<(Option<String>, String)> {
    let items = parse.items().filter_map(|item| {
        let tree = item.syntax.tree();
        let mut elements = tree.syntax().children_with_tokens();
        let start = elements.find(|it| !it.kind().is_trivia())?.text_range().start();
        let contents = match item.syntax.errors() {
            [] => outline(tree.syntax(), |kind| !matches!(kind, Comma | Bar)),
            _ => tree.syntax().text().slice(start..).to_string(),
        };
        Some((tree.docs(), contents))
    });
    items.collect()
}
