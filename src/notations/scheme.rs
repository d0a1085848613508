//! The values and the run-time errors of the notations that come from Scheme: EOPL and s-expressions.

use super::Notation;
use crate::lref::value::{Graph, Id, Piece, Value, listed};
use crate::source::render::shortened;
use crate::source::{Cause, Error, Sort, Source};

/// A procedure of the s-expression language is a record, whose one label is this and its arity.
pub(super) const ARITY_LABEL: &str = "takes";

pub(super) fn truth(value: bool) -> &'static str {
    if value { "#t" } else { "#f" }
}

pub(super) fn pieces(notation: Notation, graph: &Graph, id: Id) -> Vec<Piece<'_>> {
    match &graph.nodes[id] {
        Value::Bool(value) => vec![truth(*value).into()],
        Value::Cell(content) => {
            listed(if notation == Notation::Sexp { "#<cell " } else { "#<ref " }, [*content], "", ">")
        }
        Value::Function | Value::Record(_) => vec!["#<procedure>".into()],
        _ => graph.pieces(id),
    }
}

pub(super) fn reworded(notation: Notation, error: Error, source: &Source) -> Error {
    let text = source.slice(error.span());
    let opening = text.trim_start_matches(|c: char| {
        notation == Notation::Sexp && (c == '(' || c == '[' || c.is_whitespace())
    });
    let head = opening.split(|c: char| c.is_whitespace() || "()[],".contains(c)).next().unwrap_or_default();
    let name = |sort: Sort| match sort {
        Sort::Integer => "a number",
        Sort::Function | Sort::Record => "a procedure",
        Sort::Cell if notation != Notation::Sexp => "a reference",
        other => other.name(),
    };
    match error.cause() {
        Cause::Undefined(_) => error.saying(format!("`{}` is not bound", shortened(text, 60))),
        Cause::NoField(label) if let Some(count) = label.strip_prefix(ARITY_LABEL) => error.saying(format!(
            "this procedure does not take {count} argument{}",
            if count == "1" { "" } else { "s" }
        )),
        // Only `zero?` compares, with 0 on the right.
        Cause::Incomparable(found, _) => {
            error.saying(format!("`{head}` expected a number, found {}", name(*found)))
        }
        Cause::WrongSort { expected, found, shown } => {
            let who = if matches!(expected, Sort::Function | Sort::Record) {
                "a call".to_owned()
            } else {
                format!("`{head}`")
            };
            let given = match found {
                Sort::Boolean => Some(truth(shown == "true")),
                Sort::Integer => Some(shown.as_str()),
                _ => None,
            };
            error
                .saying(format!("{who} expected {}, found {}", name(*expected), name(*found)))
                .label(given.map_or_else(String::new, |given| format!("it was given {given}")))
        }
        _ => error,
    }
}
