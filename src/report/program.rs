//! What `run` and `check` report.

use serde_json::{Value as Json, json};

use super::json;
use crate::lwhile::state;
use crate::program::{Analysis, Answer, Outcome, Run};
use crate::source::{Error, Source, Warning};

/// `output` is what the program printed.
pub fn run(run: &Run, output: String) -> Json {
    let fields = match run {
        Run::Finished(result) => json::success(outcome(result)),
        Run::Stopped(error, so_far) => {
            json::merged(json::failure(error), so_far.as_ref().map_or_else(json::object, outcome))
        }
    };
    json::merged(fields, json::output(output))
}

/// Where a run was when Ctrl-C stopped it with `error`.
pub fn interruption(error: &Error, so_far: Option<&Outcome>, source: &Source) -> Error {
    let stopped = Error::usage("interrupted").at(error.span()).within(source).label("the program was here");
    match so_far.map(|outcome| &outcome.answer) {
        Some(Answer::State(last)) => stopped.note(format!("the state was: {}", state::brief(last))),
        _ => stopped,
    }
}

fn outcome(outcome: &Outcome) -> Json {
    let mut fields = match &outcome.answer {
        Answer::State(last) => Json::Object([("state".to_owned(), json::state(last))].into_iter().collect()),
        Answer::Value(value, Some(of_type)) => json!({"value": value, "type": of_type}),
        Answer::Value(value, None) => json!({"value": value}),
        Answer::Bindings(bindings) => {
            json!({"bindings": bindings.iter().map(|it| json!({"name": &*it.name, "value": it.value, "type": it.of_type})).collect::<Json>()})
        }
    };
    if let Some(labelled) = &outcome.store {
        fields["labelled"] = labelled.value.as_str().into();
        fields["store"] = labelled.store.iter().cloned().collect();
    }
    fields
}

pub fn analysis(analysis: &Analysis, source: &Source) -> Json {
    let warning = |Warning { kind, diagnostic }: &Warning| {
        let (line, column) = source.position(diagnostic.span.start);
        json!({"kind": kind, "message": diagnostic.message, "line": line, "column": column})
    };
    match analysis {
        Analysis::Variables { holds, inputs, warnings } => json!({
            "variables": holds.iter().map(|(name, holds)| (&**name, holds.as_str())).collect::<Json>(),
            "inputs": inputs.iter().map(|(name, kind)| (&**name, kind.name())).collect::<Json>(),
            "warnings": warnings.iter().map(warning).collect::<Json>(),
        }),
        Analysis::Type(found) => json!({"type": found}),
        Analysis::Bindings(bindings, warnings) => json!({
            "bindings": bindings.iter().map(|(name, found)| json!({"name": &**name, "type": found})).collect::<Json>(),
            "warnings": warnings.iter().map(warning).collect::<Json>(),
        }),
        Analysis::None => json::object(),
    }
}
