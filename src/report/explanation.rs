//! Traces and derivations as JSON.

use serde_json::{Value as Json, json};

use super::json;
use crate::explain::derive::Derivation;
use crate::explain::page;
use crate::explain::trace::{Entry, StepSubject, TraceView};
use crate::source::{Error, Source};

fn ending(error: Option<&Error>) -> Json {
    error.map_or_else(|| json::success(json::object()), json::failure)
}

pub fn derivation(derivation: &Derivation) -> Json {
    let mut fields = json!({"cut_at_depth": derivation.cut_at});
    if !derivation.definitions.is_empty() {
        let definitions = derivation.definitions.iter();
        fields["where"] = definitions.map(|(name, function)| (name.to_string(), function.text())).collect();
    }
    fields["tree"] = page::judgement_as_json(&derivation.root);
    json::merged(ending(derivation.error.as_ref()), fields)
}

/// The steps stream, and the status comes last, as it is known only then.
pub struct JsonTrace {
    source: Source,
    separator: &'static str,
}

impl JsonTrace {
    pub fn new(source: &Source) -> JsonTrace {
        JsonTrace { source: source.clone(), separator: "" }
    }
}

impl TraceView for JsonTrace {
    fn begin(&mut self) -> String {
        "{\"steps\":[".to_owned()
    }

    fn entry(&mut self, entry: Entry) -> String {
        let Some(rule) = entry.rule else { return String::new() };
        let cells = || entry.memory.cells.iter();
        let state =
            || cells().map(|cell| (cell.name.as_str(), json::scalar(&cell.content))).collect::<Json>();
        let mut step = json::merged(json!({"rule": rule}), json::output(entry.output.unwrap_or_default()));
        match &entry.subject {
            StepSubject::Statement(text, place) => {
                let (line, column) = self.source.position(place.start);
                step["state"] = state();
                step = json::merged(step, json!({"line": line, "column": column, "text": text}));
            }
            StepSubject::Configuration(term) => {
                (step["state"], step["term"]) = (state(), json!(term.as_ref().map(|term| term.text())));
                step = json::merged(step, entry.choice.map_or_else(json::object, |it| json!({"choice": it})));
            }
            StepSubject::Term(term) => {
                step["store"] = cells().map(|cell| (cell.name.as_str(), cell.content.as_str())).collect();
                step["term"] = term.text().into();
                step["garbage"] =
                    cells().filter(|cell| cell.is_garbage).map(|cell| cell.name.as_str()).collect();
                if !term.is_whole() || entry.memory.omitted > 0 {
                    step["shortened"] = true.into();
                }
            }
        }
        let text = [self.separator, &json::text(&step)].concat();
        self.separator = ",";
        text
    }

    fn end(&mut self, error: Option<&Error>) -> String {
        format!("],{}\n", &json::text(&ending(error))[1..])
    }
}
