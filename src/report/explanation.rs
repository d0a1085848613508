//! Traces and derivations as JSON.

use serde_json::{Value as Json, json};

use super::json;
use crate::explain::derive::Derivation;
use crate::explain::page;
use crate::explain::trace::Entry;
use crate::source::{Error, Source};

pub fn ending(error: Option<&Error>) -> Json {
    error.map_or_else(|| json::success(json::object()), json::failure)
}

pub fn derivation(derivation: &Derivation) -> Json {
    let mut fields = json!({"cut_at_depth": derivation.cut_at});
    fields["tree"] = page::judgement_as_json(&derivation.root);
    json::merged(ending(derivation.error.as_ref()), fields)
}

pub fn step(rule: &str, entry: &Entry, source: &Source) -> Json {
    let cells = || entry.memory.cells.iter();
    let mut step =
        json::merged(json!({"rule": rule}), json::output(entry.output.clone().unwrap_or_default()));
    if let Some(place) = entry.place {
        let (line, column) = source.position(place.start);
        step["state"] = cells().map(|cell| (cell.name.as_str(), json::scalar(&cell.content))).collect();
        return json::merged(step, json!({"line": line, "column": column, "text": entry.text}));
    }
    step["store"] = cells().map(|cell| (cell.name.as_str(), cell.content.as_str())).collect();
    step["term"] = entry.text.as_str().into();
    step["garbage"] = cells().filter(|cell| cell.is_garbage).map(|cell| cell.name.as_str()).collect();
    if !entry.is_whole {
        step["shortened"] = true.into();
    }
    step
}
