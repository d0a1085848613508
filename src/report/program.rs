//! What `run` reports.

use serde_json::{Value as Json, json};

use super::json;
#[cfg(feature = "cli")]
use crate::differential::rules::Endings;
use crate::lwhile::state::{self, State};
use crate::program::{Answer, Outcome, Run};
use crate::source::render::counted;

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

/// Of a run by rules.
#[cfg(feature = "cli")]
pub fn endings(Endings { states, may_get_stuck }: &Endings) -> Json {
    let mut fields =
        json!({"states": states.iter().map(json::state).collect::<Json>(), "may_get_stuck": may_get_stuck});
    if let [only] = &states[..] {
        fields["state"] = json::state(only);
    }
    json::success(fields)
}

pub(super) fn braced(state: &State) -> String {
    format!(
        "{{{}}}",
        state.iter().map(|(name, value)| format!("{name} ↦ {value}")).collect::<Vec<_>>().join(", ")
    )
}

/// One state as `run` prints it, or else each on a line.
pub fn states(states: &[State]) -> String {
    if let [only] = states {
        return state::lines(only);
    }
    let line = |last: &State| braced(last) + "\n";
    [format!("{}:\n", counted(states.len() as u64, "final state"))]
        .into_iter()
        .chain(states.iter().map(line))
        .collect()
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
