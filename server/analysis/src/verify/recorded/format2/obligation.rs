//! The hash of a cast's site in its surroundings. It needs no types, so it outlasts any change to
//! elaboration: the same text asks for the same check.

use seam_core::Var;

use super::definitions;
use super::source::Writer;
use crate::base::{Item, Reason};
use crate::elaborate::Cast;
use crate::front::hir::{Arm, Expr, ExprId, ItemKind, PatternKind};
use crate::verify::Verifier;

pub(crate) struct Obligation {
    pub(crate) hash: String,
    /// The variable in each slot.
    vars: Vec<Option<Var>>,
    /// The project's items on which it depends.
    pub(crate) mentioned: Vec<Item>,
}

/// Whether nothing after the site, or in another branch, has a say in the cast's type or outcome.
pub(super) fn is_decided_on_the_way(cast: &Cast) -> bool {
    let is_inferred = matches!(
        cast.to.reason,
        Reason::Branches
            | Reason::Escape
            | Reason::Matched
            | Reason::TooLarge
            | Reason::Recursion(_)
    );
    // A function fails in a call, which comes later.
    !is_inferred && !cast.consistency.converts
}

impl Obligation {
    pub(super) fn in_whole_item(verifier: &Verifier, cast: &Cast) -> Obligation {
        let mut writer = writer_for(verifier, cast);
        writer.word("whole");
        writer.whole_item();
        finish(verifier, writer, cast)
    }

    /// Leaves out later steps and other branches. Nothing for a site in an inner function, since
    /// those steps decide what that is given.
    pub(super) fn on_the_way(verifier: &Verifier, cast: &Cast) -> Option<Obligation> {
        let mut writer = writer_for(verifier, cast);
        writer.word("on the way");
        let mut next = match &writer.lowered.kind {
            ItemKind::Definition(function) => {
                writer.header(function);
                Some(function.body)
            }
            ItemKind::Expression(expr) => Some(*expr),
            _ => return None,
        };
        while let Some(expr) = next {
            next = writer.step_towards_site(expr);
        }
        if !writer.has_direct_site {
            return None;
        }
        Some(finish(verifier, writer, cast))
    }

    pub(crate) fn slot_of(&self, var: Var) -> Option<usize> {
        self.vars.iter().position(|own| *own == Some(var))
    }

    pub(super) fn var_at(&self, slot: usize) -> Option<Var> {
        *self.vars.get(slot)?
    }
}

fn writer_for<'db>(verifier: &Verifier<'db>, cast: &Cast) -> Writer<'db> {
    let mut writer = Writer::new(verifier.db, verifier.source);
    writer.site = Some(ExprId(cast.site.node));
    writer
}

fn finish(verifier: &Verifier, mut writer: Writer, cast: &Cast) -> Obligation {
    let Writer { db, item, .. } = writer;
    let checked = verifier.checked;
    let is_earlier = |other: &&Cast| {
        other.site.node == cast.site.node
            && other.site.serial < cast.site.serial
            && other.consistency.needs_proof
    };
    writer.word(format_args!("obligation {}", checked.casts.iter().filter(is_earlier).count()));
    // Sage's assumptions decide which of the checks on the way are run.
    verifier.assumptions.iter().for_each(|assumption| writer.mention(*assumption));
    definitions::write_all(
        db,
        &*verifier.items,
        item.home(db).module,
        &mut writer.mentions,
        &mut writer.hash,
    );
    Obligation {
        hash: writer.hash.hex(),
        vars: writer.locals.all.iter().map(|local| checked.binders[local.0 as usize]).collect(),
        mentioned: writer.mentions.all,
    }
}

impl Writer<'_> {
    fn holds_site(&self, expr: ExprId) -> bool {
        let whole = self.lowered.range(expr);
        self.site.is_some_and(|site| whole.contains_range(self.lowered.range(site)))
    }

    /// Writes what `expr` does before the part that holds the site, and gives that part.
    fn step_towards_site(&mut self, expr: ExprId) -> Option<ExprId> {
        match &self.lowered[expr] {
            _ if self.site == Some(expr) => self.expr(expr),
            Expr::Let { local, recursive, function, body } => {
                self.binding(*local, *recursive, function);
                if self.holds_site(*body) {
                    return Some(*body);
                }
            }
            Expr::Sequence(first, rest) => {
                if self.holds_site(*first) {
                    self.word("before");
                    return Some(*first);
                }
                self.word("after");
                self.expr(*first);
                return Some(*rest);
            }
            Expr::If { condition, then, otherwise } => {
                self.word("condition");
                self.expr(*condition);
                for (word, branch) in [("then", *then), ("else", *otherwise)] {
                    if self.holds_site(branch) {
                        self.word(word);
                        return Some(branch);
                    }
                }
            }
            Expr::Match { scrutinee, arms, .. } => {
                self.word("scrutinee");
                self.expr(*scrutinee);
                if !self.holds_site(*scrutinee) {
                    return self.arms_towards_site(arms);
                }
            }
            // Within a call, say, a later argument may decide the type of an earlier one.
            _ => self.expr(expr),
        }
        None
    }

    fn arms_towards_site(&mut self, arms: &[Arm]) -> Option<ExprId> {
        for (index, arm) in arms.iter().enumerate() {
            self.word("case");
            self.arm_head(arm);
            let is_chosen = self.holds_site(arm.body)
                || self.holds_site(arm.pattern.at)
                || arm.guard.is_some_and(|guard| self.holds_site(guard));
            if !is_chosen {
                continue;
            }
            // Later patterns may cast the scrutinee, and so keep a value from a catch-all.
            if matches!(arm.pattern.kind, PatternKind::Any | PatternKind::Bind(_)) {
                arms[index + 1..].iter().for_each(|later| self.pattern(&later.pattern));
            }
            if self.holds_site(arm.body) {
                self.word("body");
                return Some(arm.body);
            }
            break;
        }
        None
    }
}
