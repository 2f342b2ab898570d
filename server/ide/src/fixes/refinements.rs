//! Fixes for a check that is refuted, or that a signature is too weak to prove.

use seam_analysis::{Diagnostic, Location};
use seam_syntax::ast::{self, AstNode, Binding};
use seam_syntax::{Language, Parse, SyntaxKind, SyntaxNode, TextSize};

use super::{Effect, Problem, Proposal, Stake};
use crate::lookup::{item_at, node_at, text_at};
use crate::writable::TypeWriter;
use crate::{FileEdit, TextEdit};

const MAX_CONDITION_BYTES: usize = 200;

impl Problem<'_> {
    pub(super) fn tighter_result(&self, result: &str) -> Option<Vec<Proposal>> {
        let (Location { file, range }, _) = *self.diagnostic.related.last()?;
        if self.analysis.file(file).in_library() {
            return None;
        }
        let item = item_at(self.analysis, file, range)?;
        let name = crate::outline::declaration(file, item)?.name;
        let edits = vec![FileEdit { file, edit: TextEdit { range, text: result.into() } }];
        let title = format!("Declare the result of `{name}` as `{result}`");
        Some(vec![Proposal { title, edits, effect: Effect::Mends, stake: Stake::Users }])
    }

    /// `printed` is the needed type as the message has it, which this file may spell otherwise.
    pub(super) fn explicit_cast(
        &self,
        printed: &str,
        condition: Option<&str>,
    ) -> Option<Vec<Proposal>> {
        use SyntaxKind::*;
        if condition.is_some_and(|it| self.is_always_false(it)) {
            return None;
        }
        let ty = self.needed_type().unwrap_or(printed.into());
        let (node, start) = node_at(self.analysis, self.location())?;
        let range = self.diagnostic.range;
        let is_whole_node = node.text_range() + start == range;
        let parent = if is_whole_node { node.parent().map(|it| it.kind()) } else { None };
        let is_operand = matches!(parent, Some(ApplyExpr | FieldExpr | CastExpr));
        // Of `f a b`, the site may be just `f a`.
        let is_part = parent.is_none() && node.kind() != BinaryExpr;
        let (open, close) = if is_operand || is_part { ("(", ")") } else { ("", "") };
        let text = format!(
            "{open}cast {} {}{close}",
            atom(&ty),
            atom(text_at(self.analysis, self.location()))
        );
        let title = format!("Check it at run time with `cast {}`, which can fail", atom(&ty));
        let proposal = self.proposal(title, [TextEdit { range, text }]);
        Some(vec![proposal.with_effect(Effect::Hides).with_stake(Stake::Proofs)])
    }

    /// Whether the refuted `condition` depends on no variable. One that failed in a run may still
    /// depend on the input.
    fn is_always_false(&self, condition: &str) -> bool {
        let Diagnostic { witness, counterexample, .. } = self.diagnostic;
        let names = names_in(condition);
        counterexample.is_none() && !witness.iter().any(|(name, _)| names.contains(name))
    }

    /// Asks for `condition` in the type of a parameter that it mentions.
    pub(super) fn refined_parameter(&self, condition: Option<&str>) -> Option<Vec<Proposal>> {
        let (node, start) = node_at(self.analysis, self.location())?;
        let site = text_at(self.analysis, self.location());
        let condition = condition.map(|condition| without_lets(condition, &node));
        let condition = condition.as_deref();
        let mentioned = names_in(condition.unwrap_or(site));
        // The last, because its type can mention all the others.
        let mut params = node.ancestors().flat_map(|owner| {
            let params: Vec<_> = owner.children().filter_map(ast::Param::cast).collect();
            params
                .into_iter()
                .rev()
                .filter(|param| param.range().end() <= node.text_range().start())
        });
        let param = params.find(|it| {
            it.name().is_some_and(|name| mentioned.iter().any(|it| it == name.text()))
        })?;
        let name = param.name()?.text().to_owned();
        let whole = if site == name { self.needed_type() } else { None };
        let types = whole.into_iter().chain(condition.and_then(|it| refined(&param, &name, it)));
        let proposal = |ty: String| {
            let edit = replace_type(&param, start, &name, &ty);
            let title = format!("Give `{name}` the type `{ty}`, which callers must then meet");
            self.proposal(title, [edit])
                .with_effect(Effect::ShiftsToCallers)
                .with_stake(Stake::Users)
        };
        let mut found: Vec<_> = types.map(proposal).collect();
        // Replacing a type that says something would lose that.
        if param.ty().is_some_and(|ty| !["Int", "?"].contains(&ty.syntax().to_string().as_str())) {
            found.reverse();
        }
        Some(found)
    }

    fn needed_type(&self) -> Option<String> {
        let range = self.diagnostic.range;
        let ty = self.analysis.inspect(self.file, range)?.expected?;
        TypeWriter::new(self.analysis, self.file, item_at(self.analysis, self.file, range)?)
            .write(&ty, range)
    }
}

/// `condition` with the value of each `let` above `site` in place of its name, which a parameter's
/// type cannot mention.
fn without_lets(condition: &str, site: &SyntaxNode) -> String {
    let earlier =
        |node: SyntaxNode| std::iter::successors(node.prev_sibling(), SyntaxNode::prev_sibling);
    let lets = site.ancestors().flat_map(earlier).filter_map(ast::LetStep::cast);
    let mut condition = condition.replace('\n', " ");
    for step in lets.filter(|step| step.params().next().is_none()) {
        let Some((name, value)) = step.name().zip(step.body()) else { continue };
        let value = atom(&value.syntax().to_string());
        let names = parsed(&condition)
            .into_iter()
            .flat_map(|it| it.descendants())
            .filter_map(ast::NameRef::cast);
        let uses: Vec<_> = names.filter(|it| it.text() == name.text()).collect();
        if value.contains('\n') || condition.len() + uses.len() * value.len() > MAX_CONDITION_BYTES
        {
            continue;
        }
        // Less the parenthesis that `parsed` adds.
        for range in uses.iter().rev().map(|it| it.range() - TextSize::new(1)) {
            condition.replace_range(std::ops::Range::<usize>::from(range), &value);
        }
    }
    condition
}

fn replace_type(param: &ast::Param, start: TextSize, name: &str, ty: &str) -> TextEdit {
    match param.ty() {
        Some(old) => TextEdit { range: old.range() + start, text: ty.into() },
        None => TextEdit { range: param.range() + start, text: format!("({name}: {ty})") },
    }
}

/// The parameter's type with one more condition.
fn refined(param: &ast::Param, name: &str, condition: &str) -> Option<String> {
    let conjunct = |text: &str| {
        let needs_parentheses = text.contains("||")
            || !matches!(kind_of(text), Some(SyntaxKind::BinaryExpr | SyntaxKind::ApplyExpr));
        if needs_parentheses { atom(text) } else { text.to_owned() }
    };
    Some(match param.ty()? {
        ast::Expr::Refinement(old) if old.name()?.text() == name => {
            let predicate = conjunct(&old.predicate()?.syntax().to_string());
            format!("{{{name}: {} | {predicate} && {}}}", old.base()?.syntax(), conjunct(condition))
        }
        old => format!("{{{name}: {} | {condition}}}", old.syntax()),
    })
}

fn parsed(expression: &str) -> Option<SyntaxNode> {
    // In parentheses, no line of it can start an item.
    let parse = Parse::new(&format!("({})", expression.replace('\n', "\n ")), Language::Seam);
    let ast::Item::Expr(item) = parse.item(0)?.syntax.tree() else { return None };
    let ast::Expr::Paren(parens) = item.expr()? else { return None };
    Some(parens.inner()?.syntax().clone())
}

fn kind_of(expression: &str) -> Option<SyntaxKind> {
    parsed(expression).map(|node| node.kind())
}

fn names_in(expression: &str) -> Vec<String> {
    let names = parsed(expression)
        .into_iter()
        .flat_map(|it| it.descendants())
        .filter_map(ast::NameRef::cast);
    names.map(|name| name.text().to_owned()).collect()
}

/// The expression, in parentheses unless it can be an argument as it is.
fn atom(expression: &str) -> String {
    use SyntaxKind::*;
    match kind_of(expression) {
        Some(
            NameRef | Literal | UnknownType | ParenExpr | TupleExpr | ListExpr | RefinementExpr
            | FieldExpr,
        ) => expression.into(),
        _ => format!("({expression})"),
    }
}
