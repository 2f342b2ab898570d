//! Adds the cases that a `match` lacks, and removes those that it never chooses.

use seam_core::Site;
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{SyntaxKind, TextRange, TextSize};

use super::{Effect, Problem, Proposal, Stake};
use crate::TextEdit;
use crate::lookup::{item_at, node_at};

impl Problem<'_> {
    pub(super) fn cases(&self, site: Site, missing: &[String]) -> Option<Vec<Proposal>> {
        let (node, start) = node_at(self.analysis, self.analysis.locate(site)?)?;
        if self.hides_panic() {
            return None;
        }
        let written = ast::MatchExpr::cast(node)?;
        let last = written.arms().last()?.range().start() + start;
        // After any comment on the last case.
        let end = written.token(SyntaxKind::EndKw)?;
        let gap = end.prev_token().filter(|gap| gap.kind() == SyntaxKind::Whitespace);
        let at = gap.as_ref().unwrap_or(&end).text_range().start() + start;
        let follows_comment =
            gap.and_then(|it| it.prev_token()).is_some_and(|it| it.kind().is_comment());
        let separator = match self.indentation(last) {
            (indent, true) => format!("{}{indent}", self.line_end()),
            (indent, false) if follows_comment => format!("{}{indent}  ", self.line_end()),
            _ => " ".to_owned(),
        };
        let add = |title: &str, patterns: &[String]| {
            let cases =
                patterns.iter().map(|it| format!("{separator}| {it} => panic \"not yet written\""));
            self.proposal(title, [TextEdit::insert(at, cases.collect::<String>())])
                .with_stake(Stake::Proofs)
        };
        let title = match missing.len() {
            1 => "Add the missing case, with a `panic` to replace",
            _ => "Add the missing cases, each with a `panic` to replace",
        };
        // The list may have been cut short. A `_` also takes the constructors that are added later.
        let rest = ["_".to_owned()];
        let some =
            add("Add some missing cases and `_`, each with a `panic`", &[missing, &rest].concat());
        let none = add("Add a case `_` that panics", &rest);
        Some(vec![
            add(title, missing),
            some.with_effect(Effect::Hides),
            none.with_effect(Effect::Hides),
        ])
    }

    /// Whether the file binds or imports a `panic` of its own, which might return.
    fn hides_panic(&self) -> bool {
        self.text().contains("panic")
            && self.analysis.file(self.file).parse().items().any(|item| {
                let is_import = item.syntax.kind() == SyntaxKind::ImportItem;
                let mut nodes = item.syntax.tree().syntax().descendants();
                nodes.any(|it| (is_import || it.kind() == SyntaxKind::Name) && it.text() == "panic")
            })
    }

    pub(super) fn covered_case(&self) -> Option<Vec<Proposal>> {
        let item = item_at(self.analysis, self.file, self.diagnostic.range)?;
        let covered = self.diagnostic.range - item.start;
        let around = item.syntax.tree().syntax().covering_element(covered);
        let arm = around.ancestors().find_map(ast::MatchArm::cast)?;
        let before = arm.syntax().first_token()?.prev_token();
        let gap = before.filter(|gap| gap.kind() == SyntaxKind::Whitespace);
        let with_gap = gap.map_or(arm.range(), |gap| gap.text_range().cover(arm.range()));
        let removal = |range: TextRange| {
            let edit = TextEdit { range: range + item.start, text: String::new() };
            // The fault may be the order of the cases.
            self.proposal("Remove the case", [edit]).with_effect(Effect::Hides)
        };
        // The gap has to stay if it ends a comment and more follows on the case's line.
        Some(vec![removal(with_gap), removal(arm.range())])
    }

    /// The indentation of the line at `offset`, and whether nothing else stands before `offset`.
    fn indentation(&self, offset: TextSize) -> (&str, bool) {
        let line =
            self.text()[TextRange::up_to(offset)].rsplit(['\n', '\r']).next().unwrap_or_default();
        let code = line.trim_start();
        (&line[..line.len() - code.len()], code.is_empty())
    }
}
