//! The values of a witness, as text.

use seam_core::{Global, Lit, Printer, Term, grow};

use crate::eval::{Choices, Value, join};

/// The parts of a value that are shown.
const SHOWN_PARTS: u32 = 1_000;

/// A value of a witness, as Seam text where that is possible.
pub(super) fn show(value: &Value, choices: &Choices) -> String {
    if let Some(id) = value.chosen_function()
        && let Some(((_, last), others)) = choices.calls(id).split_last()
    {
        let last = show(last, choices);
        let cases = others.iter().map(|(at, result)| (show(at, choices), show(result, choices)));
        let cases = cases.filter(|(_, result)| *result != last);
        let cases: String =
            cases.map(|(at, result)| format!("if x == {at} then {result} else ")).collect();
        return format!("fn {} => {cases}{last}", if cases.is_empty() { "_" } else { "x" });
    }
    Printer::new().print(&outline(value, choices, &mut { SHOWN_PARTS }))
}

fn outline(value: &Value, choices: &Choices, room: &mut u32) -> Term {
    let word = |text: &str| Term::global(Global { id: u32::MAX, name: text.into() });
    *room = room.saturating_sub(1);
    match value {
        _ if *room == 0 => word("…"),
        Value::Lit(lit) => Term::lit(lit.clone()),
        Value::Compound(compound) => {
            let parts = compound.parts.iter().map(|part| grow(|| outline(part, choices, room)));
            join(compound.ctor.as_ref(), parts.collect())
        }
        _ if value.chosen_function().is_some_and(|id| !choices.calls(id).is_empty()) => {
            word(&format!("({})", show(value, choices)))
        }
        Value::Function(_) => word("<fn>"),
        Value::Type(ty) => ty.0.clone(),
        Value::SomeType => word("Int"),
        Value::Hidden => word("_"),
    }
}

/// The value as an argument in a program, if it can be written.
pub(super) fn source(value: &Value, choices: &Choices) -> Option<String> {
    let text = match value.chosen_function() {
        Some(id) if choices.calls(id).is_empty() => "fn _ => panic \"unused\"".to_owned(),
        _ if can_be_written(value, choices) => show(value, choices),
        _ => return None,
    };
    let is_atom = text.starts_with(['(', '[', '"']) || !text.contains([' ', '-']);
    let is_whole = !text.contains('…');
    is_whole.then(|| if is_atom { text } else { format!("({text})") })
}

fn can_be_written(value: &Value, choices: &Choices) -> bool {
    let Some(id) = value.chosen_function() else { return is_plain(value, &mut { SHOWN_PARTS }) };
    let calls = choices.calls(id);
    let is_written = |(at, result): &(Value, Value)| {
        is_plain(at, &mut { SHOWN_PARTS }) && can_be_written(result, choices)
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
