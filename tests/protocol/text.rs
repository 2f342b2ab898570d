//! Positions in UTF-16 units, worked out in the plainest way and apart from the server's own code.

use serde_json::{Value, json};

pub(super) fn range(start: (u64, u64), end: (u64, u64)) -> Value {
    json!({
        "start": {"line": start.0, "character": start.1},
        "end": {"line": end.0, "character": end.1},
    })
}

pub(super) fn whole() -> Value {
    range((0, 0), (u32::MAX.into(), 0))
}

pub(super) fn position_of(text: &str, offset: usize) -> Value {
    let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    json!({"line": before.matches('\n').count(), "character": column})
}

/// The offsets that a position can name: not within a character, nor within CRLF.
pub(super) fn places(text: &str) -> Vec<usize> {
    let splits_crlf = |at: usize| text[..at].ends_with('\r') && text[at..].starts_with('\n');
    (0..=text.len()).filter(|at| text.is_char_boundary(*at) && !splits_crlf(*at)).collect()
}

pub(super) fn offset_of(text: &str, position: &Value) -> usize {
    let key = |position: &Value| (position["line"].as_u64(), position["character"].as_u64());
    let places = places(text);
    let found = places.binary_search_by_key(&key(position), |at| key(&position_of(text, *at)));
    places[found.unwrap_or_else(|_| panic!("{position} is no place in {text:?}"))]
}

pub(super) fn covered<'t>(text: &'t str, range: &Value) -> &'t str {
    &text[offset_of(text, &range["start"])..offset_of(text, &range["end"])]
}

pub(super) fn edited(text: &str, edits: &Value) -> String {
    let mut result = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let [start, end] = ["start", "end"].map(|end| offset_of(text, &edit["range"][end]));
        result.replace_range(start..end, edit["newText"].as_str().unwrap());
    }
    result
}

/// The text of a hint, which may come in parts.
pub(super) fn label(hint: &Value) -> String {
    match &hint["label"] {
        Value::Array(parts) => parts.iter().map(|part| part["value"].as_str().unwrap()).collect(),
        whole => whole.as_str().unwrap().to_owned(),
    }
}

/// The text as the editor draws it.
pub(super) fn with_hints(text: &str, hints: &[Value]) -> String {
    let mut drawn = text.to_owned();
    for hint in hints.iter().rev() {
        drawn.insert_str(offset_of(text, &hint["position"]), &label(hint));
    }
    drawn
}

#[track_caller]
pub(super) fn assert_says(text: &Value, expected: &str) {
    assert!(text.as_str().is_some_and(|text| text.contains(expected)), "no {expected:?} in {text}");
}
