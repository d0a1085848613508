//! The values and the run-time errors of the notations that come from Scheme: EOPL and s-expressions.

use super::Notation;
use crate::lref::value::{Graph, Id, Piece, Value, listed};
use crate::source::render::shortened;
use crate::source::{Error, ErrorKind, Source};

/// A procedure of the s-expression language is a record, whose one label is this and its arity.
pub(super) const ARITY_LABEL: &str = "takes";

fn truth(value: bool) -> &'static str {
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
    let cell = if notation == Notation::Sexp { "a cell" } else { "a reference" };
    let words = [
        ("an integer", "a number"),
        ("a function", "a procedure"),
        ("a record", "a procedure"),
        ("a cell", cell),
    ];
    let message =
        words.iter().fold(error.message().to_owned(), |message, (old, new)| message.replace(old, new));
    match error.kind() {
        ErrorKind::UnboundVariable => error.saying(format!("`{}` is not bound", shortened(text, 60))),
        ErrorKind::Type
            if let Some((_, count)) =
                message.strip_suffix('`').and_then(|it| it.rsplit_once(ARITY_LABEL)) =>
        {
            error.saying(format!(
                "this procedure does not take {count} argument{}",
                if count == "1" { "" } else { "s" }
            ))
        }
        ErrorKind::Type
            if head == "zero?" && notation != Notation::Sexp && !message.starts_with("expected") =>
        {
            let found = message.rsplit_once(" with ").map_or("a procedure", |(_, found)| found);
            error.saying(format!("`zero?` expected a number, found {found}"))
        }
        ErrorKind::Type => {
            let who = if message.starts_with("expected a procedure") {
                "a call".to_owned()
            } else {
                format!("`{head}`")
            };
            let given = error.diagnostic().label.rsplit(' ').next().unwrap_or_default();
            let given =
                given.parse().map(truth).ok().or(Some(given).filter(|_| message.ends_with("a number")));
            error
                .saying(format!("{who} {message}"))
                .label(given.map_or_else(String::new, |given| format!("it was given {given}")))
        }
        _ => error,
    }
}
