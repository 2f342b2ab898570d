//! What the checker computes agrees with the machine, under both semantics.
//!
//! The machine runs a closed expression. The checker is then given claims about its value, in
//! refinements and in computed types, and may neither prove a false one nor reject a true one.

use seam_analysis::Code;
use seam_core::Verdict;
use seam_syntax::{SyntaxKind, TextRange, TextSize};

use super::generate::Style;
use super::search::{Choices, Property, Trial, fault};
use super::shrink::tree;
use super::subject::{BOTH_SEMANTICS, Outcome, Subject, split};

/// The variable that holds the value, and the one whose check is the claim.
const VALUE: &str = "value";
const CHECKED: &str = "checked";

/// An item that ends in the check of [`CHECKED`] against a type.
struct Claim {
    item: String,
    /// It holds under both semantics. If not, it fails under at least one.
    is_true: bool,
    kind: &'static str,
}

/// The value of `[e]`, if it is a literal, and its type.
fn literal(outcome: &Outcome) -> Option<(&str, &'static str)> {
    let line = outcome.output.lines().last().filter(|_| outcome.is_value())?;
    let value = line.strip_prefix('[')?.strip_suffix(']')?;
    match value {
        "true" | "false" => Some((value, "Bool")),
        _ if value.starts_with('"') => Some((value, "String")),
        _ if value.chars().all(|c| c.is_ascii_digit() || c == '-') => Some((value, "Int")),
        _ => None,
    }
}

fn claims(expr: &str, outcomes: [&Outcome; 2]) -> Vec<Claim> {
    let mut claims = Vec::new();
    let computed =
        |ty: &str| format!("(let {CHECKED} = 0 in ({CHECKED} : (let {VALUE} = {expr} in {ty})))");
    if outcomes.iter().any(|it| !it.is_value() && !it.is_cut_short()) {
        // With `Int` there would be no check, and so no run would compute the type.
        claims.push(Claim { item: computed("Nat"), is_true: false, kind: "a type that fails" });
    }
    let mut literals: Vec<_> = outcomes.into_iter().filter_map(literal).collect();
    let is_certain = literals.len() == 2 && literals[0] == literals[1];
    literals.dedup();
    for (value, ty) in literals {
        for (operator, is_true) in [("!=", false), ("==", true)] {
            if is_true && !is_certain {
                continue;
            }
            let bound = format!("let {VALUE} = {expr} in let {CHECKED} : {ty} = {VALUE}");
            let item = format!("({bound} in ({CHECKED} : {{r: {ty} | r {operator} {value}}}))");
            claims.push(Claim { item, is_true, kind: "a refinement" });
            let item =
                computed(&format!("if ({VALUE} : {ty}) {operator} {value} then Int else Bool"));
            claims.push(Claim { item, is_true, kind: "a computed type" });
        }
    }
    claims
}

fn evaluator_agrees(text: &str, choices: &mut Choices) -> Trial {
    let main = split(text).0;
    let modules = &text[main.len()..];
    let mut definitions = String::new();
    let mut expressions = Vec::new();
    for item in tree(main).children() {
        if item.kind() == SyntaxKind::ExprItem {
            expressions.push(format!("({item})"));
            expressions.push(format!("(show ({item}))"));
        } else {
            definitions += &format!("{item}\n");
        }
    }
    let expressions = choices.some(4, expressions);
    // In a list, so that even `()` is printed. With `let`, so that no type is expected of it.
    let listed = |expr| format!("(let {VALUE} = {expr} in [{VALUE}])\n");
    let listed: String = expressions.iter().map(listed).collect();
    let Some(runnable) = Subject::new(&format!("{definitions}{listed}{modules}")).runnable() else {
        return Ok(false);
    };
    let [lazy, eager] = BOTH_SEMANTICS.map(|semantics| runnable.run(semantics));
    let mut is_exercised = false;
    for (index, expr) in expressions.iter().enumerate() {
        for claim in claims(expr, [&lazy[index], &eager[index]]) {
            let subject = Subject::new(&format!("{definitions}{}\n{modules}", claim.item));
            let start = definitions.len() + claim.item.rfind(CHECKED).unwrap();
            let check = TextRange::at(TextSize::new(start as u32), TextSize::of(CHECKED));
            match judgement(&subject, check) {
                Some(is_true) if is_true != claim.is_true => {
                    let wrong = if is_true { "accepted" } else { "rejected" };
                    let (lazy, eager) = (&lazy[index], &eager[index]);
                    let detail = format!("{}\n--- lazy {lazy}; eager {eager}", claim.item);
                    return fault(format!("{} is wrongly {wrong}", claim.kind), detail);
                }
                Some(_) => is_exercised = true,
                None => {}
            }
        }
    }
    Ok(is_exercised)
}

/// Whether the checker says that the check passes. Nothing if it leaves that to the run.
fn judgement(subject: &Subject, check: TextRange) -> Option<bool> {
    let mut own = subject.located_diagnostics().filter(|(place, _)| place.file == subject.file);
    let rejections = [Code::Refuted, Code::CanFail, Code::TypeMismatch, Code::AlwaysFails];
    if own.any(|(place, it)| place.range == check && rejections.contains(&it.code)) {
        return Some(false);
    }
    let casts = subject.casts();
    let mut verdicts = casts.iter().filter(|cast| cast.range == check).map(|cast| cast.verdict);
    if !subject.checks() || verdicts.any(|it| matches!(it, Verdict::Checked(_))) {
        return None;
    }
    Some(true)
}

#[test]
fn the_checker_computes_what_the_machine_does() {
    Property { style: Style::mixed(), programs: 20, share: 0.4 }.holds(evaluator_agrees);
}
