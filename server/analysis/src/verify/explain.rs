//! Putting verdicts into words.

use seam_core::{Node, Party, Printer, Term, Var};
use seam_logic::{Arguments, Unproved};

use super::Verifier;
use super::witness::Witness;
use crate::base::{Code, Detail, Doubt, Finding, listed};
use crate::elaborate::Cast;

/// The bytes of a term, and the variables or facts, that one message shows.
const SHOWN_BYTES: usize = 200;
const SHOWN_PARTS: usize = 8;

impl Verifier<'_> {
    pub(super) fn doubt(&mut self, unproved: &Unproved) -> Doubt {
        let mut printer = Printer::new().limit(SHOWN_BYTES);
        let mut doubt = Doubt::default();
        for goal in unproved.goals.iter().take(SHOWN_PARTS / 2) {
            let add = |list: &mut Vec<String>, text: String| {
                if !list.contains(&text) {
                    list.push(text);
                }
            };
            add(&mut doubt.goals, printer.print(&self.reasoner.in_source_terms(&goal.claim)));
            let facts = self.reasoner.known_facts(&goal.context, &goal.claim, &mut printer);
            facts.into_iter().for_each(|fact| add(&mut doubt.facts, fact));
        }
        doubt
    }

    /// `entry` names the recorded counterexample, if the witness comes from one.
    pub(super) fn refutation(
        &mut self,
        code: Code,
        cast: &Cast,
        unproved: &Unproved,
        found: Witness,
        entry: Option<String>,
    ) -> Finding {
        let mut printer = Printer::new().limit(SHOWN_BYTES);
        // Of two namesakes the inner one, which the reader sees, keeps the plain name.
        found.values.iter().rev().for_each(|(var, _)| _ = printer.name(*var));
        let witness: Vec<_> =
            found.values.iter().map(|(var, it)| (printer.name(*var), it.clone())).collect();
        let ty = printer.print(&cast.to.ty);
        let run = if entry.is_some() { "a failed run showed that " } else { "" };
        let message = format!("expected `{ty}`, but {run}{}", story(cast, &found, &witness));

        let in_scope = |var: &Var| found.values.iter().any(|(own, _)| own == var);
        let claim = unproved.goals.first().map(|goal| self.reasoner.in_source_terms(&goal.claim));
        let claim =
            claim.filter(|it| unproved.goals.len() == 1 && it.free_vars().iter().all(in_scope));
        let condition = claim.as_ref().map(|claim| printer.print(claim));
        // One that failed in a run may hold on another input.
        let is_open = entry.is_some() || claim.is_some_and(|it| it.last_var() > 0);
        let mut help = advice(code, condition.as_deref(), is_open);
        let is_inner = |(var, _): &(Var, String)| {
            self.reasoner.vars.get(*var).is_none_or(|it| it.arguments == Arguments::Passed)
        };
        if let Some(call) = found.call.as_ref().filter(|call| call.contains(' '))
            && found.values.iter().any(is_inner)
        {
            help = format!("`{}` fails here; {help}", short(call));
        }
        if let Some(id) = &entry {
            help += &format!("; `seam counterexamples forget {id}` forgets that run");
        }
        let finding = self.finding(code, cast, message).help(help);
        let finding = finding.detail(Detail::Requirement { ty, condition });
        Finding { witness, call: found.call, counterexample: entry, ..finding }
    }
}

/// "this is `-1` when `n = 0`". `witness` has the values of `found` under their printed names.
fn story(cast: &Cast, found: &Witness, witness: &[(String, String)]) -> String {
    let is_subject =
        |(var, value): &(Var, String)| cast.value == Term::var(*var) && *value == found.culprit;
    let subject =
        if found.arguments.is_empty() { found.values.iter().position(is_subject) } else { None };
    let others = witness
        .iter()
        .enumerate()
        .filter(|(index, (_, it))| Some(*index) != subject && it != "<fn>");
    let others =
        others.take(SHOWN_PARTS).map(|(_, (name, value))| format!("`{name} = {}`", short(value)));
    let when = Some(listed(others)).filter(|it| !it.is_empty()).map(|it| format!(" when {it}"));
    let when = when.unwrap_or_default();
    let culprit = short(&found.culprit);
    let given = listed(found.arguments.iter().map(|argument| format!("`{}`", short(argument))));
    let what = match (subject, found.party, given.is_empty()) {
        _ if culprit == "<fn>" && given.is_empty() => "this function does not meet it".to_owned(),
        (Some(index), ..) => format!("`{}` can be `{culprit}`", witness[index].0),
        (_, Party::Context, true) => format!("this function does not accept `{culprit}`"),
        (_, Party::Context, _) => {
            format!("this function, after {given}, does not accept `{culprit}`")
        }
        (_, Party::Expression, true) if matches!(cast.from.node(), Node::Arrow { .. }) => {
            format!("this function can give `{culprit}`")
        }
        (_, Party::Expression, true) => format!("this is `{culprit}`"),
        (_, Party::Expression, _) => format!("this function, given {given}, gives `{culprit}`"),
    };
    what + &when
}

fn short(value: &str) -> String {
    let end = value.floor_char_boundary(SHOWN_BYTES);
    format!("{}{}", &value[..end], if end < value.len() { "…" } else { "" })
}

/// `is_open` says that the condition has variables.
fn advice(code: Code, condition: Option<&str>, is_open: bool) -> String {
    const UNKNOWN: &str = "the cast stays because a type here is unknown";
    const REMEDY: &str = "ask for it in a parameter's type, or check it at run time with `cast`";
    match (code, condition) {
        (Code::CanFail, Some(it)) => format!("{UNKNOWN}; it goes once types or a test show `{it}`"),
        (Code::CanFail, None) => format!("{UNKNOWN}; a more precise one could remove it"),
        (_, Some(it)) if is_open => format!("`{it}` has to hold here: test it first, {REMEDY}"),
        (_, Some(it)) => format!("`{it}` is false"),
        (_, None) => format!("to rule this out, {REMEDY}"),
    }
}
