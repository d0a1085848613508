//! What `check` reports.

use serde_json::{Value as Json, json};

use super::json;
use crate::program::Analysis;
use crate::source::{Source, Warning};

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
