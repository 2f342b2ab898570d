//! Verdicts to show while the proofs run: what the types alone tell, and else the last verdict.
//!
//! These may be wrong. Only an editor sees them, and it asks again when the proofs have ended.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use seam_core::Verdict;
use seam_syntax::ast::AstNode;
use seam_syntax::{Edit, ItemSyntax, TextRange, TextSize};

use crate::base::{CastVerdict, Db, Finding, LastVerdicts, Reason, Verified};
use crate::elaborate::{Cast, Checked};
use crate::front::Source;
use crate::front::hir::ExprId;

pub(crate) fn last_verdicts(
    db: &dyn Db,
    source: Source,
    checked: &Checked,
    verified: Verified,
) -> LastVerdicts {
    LastVerdicts { syntax: source.item.syntax(db).clone(), sites: sites(source, checked), verified }
}

fn sites(source: Source, checked: &Checked) -> Vec<(TextRange, Reason)> {
    let site = |cast: &Cast| (source.lowered.range(ExprId(cast.site.node)), cast.to.reason);
    checked.casts.iter().map(site).collect()
}

pub(crate) fn provisional(db: &dyn Db, source: Source, checked: &Checked) -> Verified {
    let Some(last) = db.last_verdicts(source.item) else {
        let casts = checked.casts.iter().map(|cast| verdict(cast, None)).collect();
        return Verified { casts, findings: Vec::new() };
    };
    let [before, now] = Version::pair(&last.syntax, source.item.syntax(db));
    let mut earlier: FxHashMap<_, VecDeque<&CastVerdict>> = FxHashMap::default();
    for ((range, reason), verdict) in last.sites.iter().zip(&last.verified.casts) {
        earlier.entry((before.identity(*range), *reason)).or_default().push_back(verdict);
    }

    let mut casts = Vec::new();
    // Where verifying might report something now.
    let mut places = FxHashMap::default();
    for (cast, (range, reason)) in checked.casts.iter().zip(sites(source, checked)) {
        let identity = now.identity(range);
        let last = earlier.get_mut(&(identity, reason)).and_then(VecDeque::pop_front);
        casts.push(verdict(cast, last));
        if last.is_some() && (cast.consistency.needs_proof || !cast.consistency.blames.is_empty()) {
            places.insert(identity, range);
        }
    }
    places.extend(checked.partial_matches.iter().map(|it| (now.identity(it.range), it.range)));

    let moved = |finding: &Finding| {
        let range = *places.get(&before.identity(finding.range))?;
        Some(Finding { range, ..finding.clone() })
    };
    Verified { casts, findings: last.verified.findings.iter().filter_map(moved).collect() }
}

/// A new check that may yet be proved gets no verdict, since its hint would only flash.
fn verdict(cast: &Cast, last: Option<&CastVerdict>) -> CastVerdict {
    let consistency = &cast.consistency;
    let is_checked = !consistency.blames.is_empty();
    let could_be_proved = |last: &&CastVerdict| {
        !is_checked || !matches!(last.verdict, Some(Verdict::Proved | Verdict::Safe))
    };
    if let Some(last) = last.filter(|_| consistency.needs_proof).filter(could_be_proved) {
        return last.clone();
    }
    let verdict = if is_checked {
        Some(Verdict::Checked(consistency.blames))
    } else if consistency.needs_proof {
        None
    } else if consistency.changes_precision {
        Some(Verdict::Safe)
    } else {
        Some(Verdict::Proved)
    };
    CastVerdict { verdict, doubt: None }
}

/// An item's text before or after the edits, and the part of it that the other text lacks.
struct Version {
    text: String,
    changed: TextRange,
}

/// Names a range alike in both versions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity<'t> {
    Ends(Anchor, Anchor),
    /// It lies within the change, where only its text can tell.
    Text(&'t str),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Anchor {
    FromStart(TextSize),
    FromEnd(TextSize),
    AtChange,
}

impl Version {
    fn pair(before: &ItemSyntax, now: &ItemSyntax) -> [Version; 2] {
        let [before, now] = [before, now].map(|syntax| syntax.tree().syntax().to_string());
        let Edit { range, new_len } = Edit::between(&before, &now);
        [
            Version { text: before, changed: range },
            Version { text: now, changed: TextRange::at(range.start(), new_len) },
        ]
    }

    fn identity(&self, range: TextRange) -> Identity<'_> {
        match (self.anchor(range.start()), self.anchor(range.end())) {
            (Anchor::AtChange, Anchor::AtChange) => Identity::Text(&self.text[range]),
            (start, end) => Identity::Ends(start, end),
        }
    }

    fn anchor(&self, offset: TextSize) -> Anchor {
        if offset < self.changed.start() {
            Anchor::FromStart(offset)
        } else if offset > self.changed.end() {
            Anchor::FromEnd(TextSize::of(&*self.text) - offset)
        } else {
            Anchor::AtChange
        }
    }
}
