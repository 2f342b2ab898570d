//! Names for the fields that a type mentions, but that a pattern passes over or only tests.

use seam_core::Name;
use seam_syntax::TextRange;

use super::edits::Wrap;
use super::rounds::Change;
use super::sites::Writer;
use crate::elaborate::Trace;
use crate::front::hir::{Arm, Expr, ExprId, Pattern, PatternKind};

/// What a constructor's pattern does with one field.
enum Field<'a> {
    /// There is no label for it. One can go in at this range.
    LeftOut(TextRange),
    Written(&'a Pattern),
}

impl Writer<'_, '_> {
    /// One edit for each case that has such a field, since the next round sees what else it lacks.
    pub(super) fn field_names(&mut self, trace: &Trace) -> Vec<Change> {
        let mut changes = Vec::new();
        for expr in &trace.lowered.exprs {
            let Expr::Match { scrutinee, arms, .. } = expr else { continue };
            changes.extend(arms.iter().filter_map(|arm| self.field_name(trace, *scrutinee, arm)));
        }
        changes
    }

    fn field_name(&mut self, trace: &Trace, scrutinee: ExprId, arm: &Arm) -> Option<Change> {
        let scope = self.range(arm.pattern.at).cover(self.range(arm.body));
        let mut needed = self.nameless_fields.clone();
        needed.retain(|(_, site)| scope.contains_range(self.range(*site)));
        for pattern in arm.pattern.parts() {
            for &(label, _) in &needed {
                let wrap = match field(trace, pattern, label) {
                    Some(Field::LeftOut(at)) => {
                        let text = format!("{label} = {}, ", self.names.like(&label));
                        Wrap::replacing(at + self.parsed.start, text)
                    }
                    None | Some(Field::Written(Pattern { kind: PatternKind::Bind(_), .. })) => {
                        continue;
                    }
                    Some(Field::Written(Pattern { kind: PatternKind::Any, at })) => {
                        Wrap::replacing(self.range(*at), self.names.like(&label))
                    }
                    Some(Field::Written(tested)) => {
                        let Some(wrap) = self.match_again(scrutinee, arm, tested, label) else {
                            continue;
                        };
                        wrap
                    }
                };
                return Some(vec![wrap]);
            }
        }
        None
    }

    /// No pattern both tests a field and names it, so the case's body matches the value once more,
    /// with a name in place of the test.
    fn match_again(
        &mut self,
        scrutinee: ExprId,
        arm: &Arm,
        tested: &Pattern,
        label: Name,
    ) -> Option<Wrap> {
        let lowered = self.lowered;
        let is_hidden = |name: Name| {
            arm.pattern.parts().into_iter().any(|part| match part.kind {
                PatternKind::Bind(local) | PatternKind::Typed(local, _) => {
                    lowered[local].name == name
                }
                _ => false,
            })
        };
        let local = match lowered[scrutinee] {
            Expr::Local(local) if !is_hidden(lowered[local].name) => local,
            _ => {
                self.ask_to_hoist_scrutinee(scrutinee);
                return None;
            }
        };
        if let Expr::Match { scrutinee: inner, arms, .. } = &lowered[arm.body]
            && matches!(lowered[*inner], Expr::Local(other) if other == local)
            && arms.len() == 1
        {
            // An earlier round has done so.
            return None;
        }
        let whole = self.range(arm.pattern.at);
        let tested = self.range(tested.at);
        let before = format!(
            "match {} with | {} {} {} => (",
            lowered[local].name,
            self.text()[TextRange::new(whole.start(), tested.start())].trim_end(),
            self.names.like(&label),
            self.text()[TextRange::new(tested.end(), whole.end())].trim_start(),
        );
        let body = self.range(arm.body);
        Some(Wrap { outer: body, inner: body, before, after: ") end".to_owned(), rank: u32::MAX })
    }
}

/// Nothing unless the pattern is of a declared constructor with this label.
fn field<'a>(trace: &Trace, pattern: &'a Pattern, label: Name) -> Option<Field<'a>> {
    let position = trace.seen[pattern.at.0 as usize].ctor.as_ref()?.ctor.position(label)?;
    match &pattern.kind {
        PatternKind::Positional { fields, .. } => Some(Field::Written(fields.get(position)?)),
        PatternKind::Labelled { fields, .. } => match fields.iter().find(|it| it.label == label) {
            Some(field) => Some(Field::Written(&field.value)),
            None => Some(Field::LeftOut(TextRange::empty(fields.first()?.range.start()))),
        },
        _ => None,
    }
}
