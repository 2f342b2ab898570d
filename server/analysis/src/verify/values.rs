//! The values of a witness, as text.

use seam_core::{Lit, Printer, Term, grow};
use seam_logic::{Choices, Value, join};

/// The parts of a value that are shown.
const SHOWN_PARTS: u32 = 1_000;

/// What a chosen function gives where the witness does not call it.
const UNUSED: &str = "panic \"unused\"";

/// A value of a witness, as Seam text where that is possible.
pub(super) fn show(value: &Value, choices: &Choices) -> String {
    let calls = value.chosen_function().map_or(&[][..], |id| choices.calls(id));
    let Some((_, last)) = calls.last() else { return show_data(value, choices) };
    // A result whose type mentions the argument may not do for any other.
    let otherwise = if value.is_dependent() { UNUSED.to_owned() } else { show(last, choices) };
    let mut cases = String::new();
    for (at, result) in calls {
        let result = show(result, choices);
        if result == otherwise {
            continue;
        }
        if !is_comparable(at) {
            return "<fn>".to_owned();
        }
        cases += &format!("if x == {} then {result} else ", show_data(at, choices));
    }
    format!("fn {} => {cases}{otherwise}", if cases.is_empty() { "_" } else { "x" })
}

/// `==` fails on functions and types.
fn is_comparable(value: &Value) -> bool {
    !value.has_function() && !matches!(value, Value::Type(_) | Value::SomeType)
}

fn show_data(value: &Value, choices: &Choices) -> String {
    Printer::new().print(&outline(value, choices, &mut { SHOWN_PARTS }))
}

/// Whether it is a chosen function that has been called, and only with data. Another might have
/// been given itself.
fn has_table(value: &Value, choices: &Choices) -> bool {
    let calls = value.chosen_function().map_or(&[][..], |id| choices.calls(id));
    !calls.is_empty()
        && calls.iter().all(|(at, result)| !at.has_function() && !result.has_function())
}

fn outline(value: &Value, choices: &Choices, room: &mut u32) -> Term {
    *room = room.saturating_sub(1);
    match value {
        _ if *room == 0 => Term::verbatim("…"),
        Value::Lit(lit) => Term::lit(lit.clone()),
        Value::Compound(compound) => {
            let parts = compound.parts.iter().map(|part| grow(|| outline(part, choices, room)));
            join(compound.ctor.as_ref(), parts.collect())
        }
        _ if has_table(value, choices) => Term::verbatim(&format!("({})", show(value, choices))),
        Value::Function(_) => Term::verbatim("<fn>"),
        Value::Type(ty) => ty.0.clone(),
        Value::SomeType => Term::verbatim("Int"),
        Value::Hidden => Term::verbatim("_"),
    }
}

/// The value as an argument in a program, if it can be written.
pub(super) fn source(value: &Value, choices: &Choices) -> Option<String> {
    let text = match value.chosen_function() {
        Some(id) if choices.calls(id).is_empty() => format!("fn _ => {UNUSED}"),
        _ if can_be_written(value, choices) => show(value, choices),
        _ => return None,
    };
    let is_atom = text.starts_with(['(', '[', '"']) || !text.contains([' ', '-']);
    if text.contains('…') {
        return None;
    }
    Some(if is_atom { text } else { format!("({text})") })
}

fn can_be_written(value: &Value, choices: &Choices) -> bool {
    let Some(id) = value.chosen_function() else { return is_plain(value, &mut { SHOWN_PARTS }) };
    let calls = choices.calls(id);
    let is_written = |(at, result): &(Value, Value)| {
        is_comparable(at) && is_plain(at, &mut { SHOWN_PARTS }) && can_be_written(result, choices)
    };
    !calls.is_empty() && calls.iter().all(is_written)
}

fn is_plain(value: &Value, room: &mut u32) -> bool {
    *room = room.saturating_sub(1);
    match value {
        _ if *room == 0 => false,
        Value::Lit(Lit::Float(x)) => x.is_finite(),
        Value::Lit(_) | Value::SomeType => true,
        Value::Compound(compound) => {
            compound.parts.iter().all(|part| grow(|| is_plain(part, room)))
        }
        Value::Function(_) | Value::Type(_) | Value::Hidden => false,
    }
}
