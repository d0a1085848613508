//! From the outcome of a translation back to the outcome of its L_While program.

use crate::lref::value::{Graph, Id, Scalar, Value as Node};
use crate::lwhile::state::{self, State, Value};
use crate::source::render::shortened;
use crate::source::{Cause, Error, ErrorKind, Name, Result};

pub(crate) fn state(graph: &Graph) -> Result<State> {
    variables(graph, |_| true)
}

/// The other fields may hold anything.
pub(crate) fn variables(graph: &Graph, is_wanted: impl Fn(&Name) -> bool) -> Result<State> {
    let unreadable = |what: &str, id: Id, wanted: &str| {
        let shown = graph.show(id).unwrap_or_else(|_| "too large to print".to_owned());
        Error::new(ErrorKind::Type, format!("{what} is {}, and not {wanted}", shortened(&shown, 100)))
    };
    let Node::Record(fields) = &graph.nodes[Graph::ROOT] else {
        return Err(unreadable("the value of the translation", Graph::ROOT, "a record of the variables"));
    };
    let mut state = State::new();
    for (name, field) in fields.iter().filter(|(name, _)| is_wanted(name)) {
        let mut content = &graph.nodes[*field];
        while let Node::Left(inner) | Node::Right(inner) = content {
            content = &graph.nodes[*inner];
        }
        let value = match content {
            Node::Int(int) => Value::Int(int.clone()),
            Node::Bool(truth) => Value::Bool(*truth),
            Node::Unit => continue,
            _ => {
                let what = format!("the field `{name}`");
                return Err(unreadable(&what, *field, "an integer, a boolean or `()`"));
            }
        };
        state.insert(name.clone(), value);
    }
    Ok(state)
}

/// A translation reports L_While's errors by giving `fail` their words. This gives them their kinds back.
pub(crate) fn error(error: Error) -> Error {
    let Cause::Failed(words) = error.cause() else { return error };
    let kind = match words.as_str() {
        state::EXPECTED_INTEGER | state::EXPECTED_BOOLEAN | state::CANNOT_COMPARE => ErrorKind::Type,
        "division by zero" => ErrorKind::DivisionByZero,
        words if words.ends_with(state::READ_TOO_EARLY) => ErrorKind::UnboundVariable,
        _ => ErrorKind::Failure,
    };
    error.with_kind(kind)
}

pub(crate) fn scalar(scalar: Scalar) -> Value {
    match scalar {
        Scalar::Int(int) => Value::Int(int),
        Scalar::Bool(truth) => Value::Bool(truth),
    }
}
