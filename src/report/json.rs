//! The JSON forms of values, states and errors.

use serde_json::{Value as Json, json};

use crate::lwhile::state::{State, Value};
use crate::source::Error;

pub fn object() -> Json {
    json!({})
}

pub fn merged(mut object: Json, more: Json) -> Json {
    if let (Json::Object(fields), Json::Object(more)) = (&mut object, more) {
        fields.extend(more);
    }
    object
}

/// `serde_json` escapes only the control characters that JSON forbids. A terminal obeys a few more.
pub fn text(json: &Json) -> String {
    let text = json.to_string();
    let is_risky = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}');
    if !text.contains(is_risky) {
        return text;
    }
    text.chars().map(|c| if is_risky(c) { format!("\\u{:04x}", c as u32) } else { c.into() }).collect()
}

/// An integer with all its digits, or a boolean, from the way it prints.
pub fn scalar(printed: &str) -> Json {
    printed.parse().unwrap_or_else(|_| printed.into())
}

pub fn value(value: &Value) -> Json {
    scalar(&value.to_string())
}

pub fn state(state: &State) -> Json {
    Json::Object(state.iter().map(|(name, held)| (name.to_string(), value(held))).collect())
}

pub fn failure(error: &Error) -> Json {
    let mut details = json!({"kind": error.kind().name(), "message": error.message()});
    if let Some((line, column)) = error.position() {
        (details["line"], details["column"]) = (line.into(), column.into());
    }
    json!({"status": "error", "error": details})
}

/// The field for what a program printed, if it printed anything.
pub fn output(text: String) -> Json {
    if text.is_empty() { object() } else { json!({"output": text}) }
}

pub fn success(fields: Json) -> Json {
    merged(json!({"status": "ok"}), fields)
}
