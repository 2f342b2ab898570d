//! Gives URIs back in the client's spelling. Parsing one escapes its spaces and accents, and a
//! client may not know its own document by the result.

use dashmap::DashMap;
use serde::Serialize;
use serde_json::Value;
use tower_lsp::jsonrpc::Request;
use tower_lsp::lsp_types::Url;

/// The client's spelling of each opened URI that parsing changes, by the changed one.
#[derive(Default)]
pub(super) struct Spellings(DashMap<String, String>);

impl Spellings {
    pub(super) fn learn(&self, request: &Request) {
        if request.method() == "textDocument/didOpen"
            && let Some(written) =
                request.params().and_then(|it| it["textDocument"]["uri"].as_str())
            && let Ok(parsed) = Url::parse(written)
        {
            if parsed.as_str() == written {
                self.0.remove(written);
            } else {
                self.0.insert(parsed.into(), written.to_owned());
            }
        }
    }

    pub(super) fn serialize(&self, message: &impl Serialize) -> serde_json::Result<Vec<u8>> {
        if self.0.is_empty() {
            return serde_json::to_vec(message);
        }
        let mut message = serde_json::to_value(message)?;
        self.restore(&mut message);
        serde_json::to_vec(&message)
    }

    fn restore(&self, value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| self.restore(item)),
            Value::Object(fields) => {
                for (key, mut field) in std::mem::take(fields) {
                    match &mut field {
                        Value::String(uri) if key == "uri" || key.ends_with("Uri") => {
                            *uri = self.spelled(std::mem::take(uri));
                        }
                        other => self.restore(other),
                    }
                    // A workspace edit has URIs for keys.
                    fields.insert(self.spelled(key), field);
                }
            }
            _ => {}
        }
    }

    fn spelled(&self, uri: String) -> String {
        self.0.get(&uri).map_or(uri, |written| written.clone())
    }
}
