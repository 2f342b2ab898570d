//! Mends messages that would be dropped although their meaning is plain. A dropped edit would
//! leave the server's text out of step with the editor's.

use serde_json::{Value, json};
use serde_path_to_error::Segment;
use tower_lsp::jsonrpc::Request;
use tower_lsp::lsp_types::InitializeParams;

/// A Rust string cannot hold half a surrogate pair. It travels as this noncharacter, which Unicode
/// reserves for internal use, and then its four hexadecimal digits.
const LONE: char = '\u{fdd0}';

/// The body as UTF-8 in which each lone surrogate, escaped or encoded, is marked with [`LONE`].
pub(super) fn text(body: &[u8]) -> String {
    let mut mended = Vec::with_capacity(body.len());
    let mut rest = body;
    while !rest.is_empty() {
        let (length, lone) = match (escaped_unit(rest), rest) {
            (Some(0xd800..0xdc00), _)
                if matches!(escaped_unit(&rest[6..]), Some(0xdc00..0xe000)) =>
            {
                (12, None)
            }
            (Some(unit @ 0xd800..0xe000), _) => (6, Some(unit)),
            (_, [b'\\', _, ..]) => (2, None),
            (_, &[0xed, high @ 0xa0..0xc0, low @ 0x80..0xc0, ..]) => {
                (3, Some(0xd000 | u16::from(high & 0x3f) << 6 | u16::from(low & 0x3f)))
            }
            _ => (1, None),
        };
        match lone {
            Some(unit) => mended.extend(format!("{LONE}{unit:x}").bytes()),
            None => mended.extend(&rest[..length]),
        }
        rest = &rest[length..];
    }
    String::from_utf8_lossy(&mended).into_owned()
}

fn escaped_unit(bytes: &[u8]) -> Option<u16> {
    let digits = bytes.strip_prefix(b"\\u")?.get(..4)?;
    u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}

pub(crate) fn has_lone_surrogate(text: &str) -> bool {
    text.contains(LONE)
}

/// The text as the editor has it, lone surrogates included.
pub(crate) fn utf16_units(text: &str) -> Vec<u16> {
    let mut parts = text.split(LONE);
    let mut units: Vec<_> = parts.next().unwrap_or_default().encode_utf16().collect();
    for part in parts {
        let (unit, rest) = match part.get(..4).map(|digits| u16::from_str_radix(digits, 16)) {
            Some(Ok(unit @ 0xd800..0xe000)) => (unit, &part[4..]),
            _ => (LONE as u16, part),
        };
        units.push(unit);
        units.extend(rest.encode_utf16());
    }
    units
}

/// Brings the parameters of a request or notification into the form that tower-lsp insists on.
pub(super) fn params(message: &mut Value) {
    let Some(fields) = message.as_object_mut() else { return };
    match fields.get("method").and_then(Value::as_str) {
        Some("shutdown") => _ = fields.remove("params"),
        Some("initialized") => _ = fields.insert("params".into(), json!({})),
        Some("initialize") => {
            // lsp-types 0.94 looks for this capability under a misspelt name.
            if let Some(Value::Object(workspace)) =
                message.pointer_mut("/params/capabilities/workspace")
                && let Some(diagnostics) = workspace.remove("diagnostics")
                && diagnostics.is_object()
            {
                workspace.insert("diagnostic".into(), diagnostics);
            }
            message.get_mut("params").into_iter().for_each(drop_unknown_values);
        }
        Some("textDocument/didOpen" | "textDocument/didChange") => {
            clamp_positions(message);
            if let Some(Value::Object(document)) = message.pointer_mut("/params/textDocument") {
                let version = document.entry("version").or_insert(Value::Null);
                *version = (version.as_f64().unwrap_or_default() as i32).into();
            }
        }
        _ => clamp_positions(message),
    }
}

/// The protocol asks a server to pass over values that a later version has added, but lsp-types
/// refuses the whole of `initialize` for one.
fn drop_unknown_values(params: &mut Value) {
    while let Some(fields) = params.as_object_mut() {
        fields.entry("capabilities").or_insert(json!({}));
        match serde_path_to_error::deserialize::<_, InitializeParams>(&*params) {
            Err(error) if remove(params, error.path()).is_some() => {}
            _ => return,
        }
    }
}

fn remove(mut value: &mut Value, path: &serde_path_to_error::Path) -> Option<Value> {
    let mut steps = path.iter().filter(|step| !matches!(step, Segment::Enum { .. }));
    let last = steps.next_back()?;
    for step in steps {
        value = match step {
            Segment::Seq { index } => value.get_mut(index)?,
            Segment::Map { key } => value.get_mut(key)?,
            _ => return None,
        };
    }
    match (last, value) {
        (Segment::Seq { index }, Value::Array(items)) if *index < items.len() => {
            Some(items.remove(*index))
        }
        (Segment::Map { key }, Value::Object(fields)) => fields.remove(key),
        _ => None,
    }
}

/// Clients write "the end" as the greatest number that they have, which may not fit 32 bits.
fn clamp_positions(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(clamp_positions),
        Value::Object(fields) => {
            for (key, field) in fields {
                match (key.as_str(), field.as_f64()) {
                    ("line" | "character", Some(number)) => *field = (number as u32).into(),
                    _ => clamp_positions(field),
                }
            }
        }
        _ => {}
    }
}

/// tower-lsp gives a call that has no parameters `"params": null`, which JSON-RPC does not allow.
pub(super) fn call(call: Request) -> Request {
    match (call.id(), call.params()) {
        (Some(id), Some(Value::Null)) => {
            Request::build(call.method().to_owned()).id(id.clone()).finish()
        }
        (None, Some(Value::Null)) => Request::build(call.method().to_owned()).finish(),
        _ => call,
    }
}
