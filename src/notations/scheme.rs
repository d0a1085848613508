//! The values and the run-time errors of the notations that come from Scheme: EOPL and s-expressions.

use super::{Notation, eopl};
use crate::lref::value::{Graph, Id, Value, ValuePiece, listed};
use crate::source::render::shortened;
use crate::source::{Cause, Error, Sort, Source};

/// A procedure of the s-expression language is a record, whose one label is this and its arity.
pub(super) const ARITY_LABEL: &str = "takes";

/// A cell that has been freed holds `()`, which is no value of the language.
pub(super) const FREED: &str = "freed";

pub(super) fn truth(value: bool) -> &'static str {
    if value { "#t" } else { "#f" }
}

pub(super) fn pieces(notation: Notation, graph: &Graph, id: Id) -> Vec<ValuePiece<'_>> {
    match &graph.nodes[id] {
        Value::Bool(value) => vec![truth(*value).into()],
        // The side of a pair.
        Value::Cell(content) if !matches!(notation, Notation::Sexp | Notation::ExplicitRefs) => {
            vec![ValuePiece::Part(*content)]
        }
        Value::Cell(content) => {
            listed(if notation == Notation::Sexp { "#<cell " } else { "#<ref " }, [*content], "", ">")
        }
        Value::Record(sides) if notation != Notation::Sexp => {
            listed("#<pair ", sides.iter().map(|(_, cell)| *cell), " ", ">")
        }
        Value::Unit => vec![FREED.into()],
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
        Sort::Record if notation != Notation::Sexp => "a pair",
        Sort::Function | Sort::Record => "a procedure",
        Sort::Cell if notation != Notation::Sexp => "a reference",
        other => other.name(),
    };
    match error.cause() {
        Cause::Undefined(_) => error
            .saying(format!("`{}` is not bound", shortened(text, 60)))
            .maybe_help(eopl::advice_on_name(text, notation).filter(|_| notation != Notation::Sexp)),
        Cause::NoField(label) if let Some(count) = label.strip_prefix(ARITY_LABEL) => error.saying(format!(
            "this procedure does not take {count} argument{}",
            if count == "1" { "" } else { "s" }
        )),
        // Only `zero?` compares, with 0 on the right.
        Cause::Incomparable(found, _) => {
            error.saying(format!("`{head}` expected a number, found {}", name(*found)))
        }
        Cause::WrongSort { expected, found, shown } => {
            let who =
                if name(*expected) == "a procedure" { "a call".to_owned() } else { format!("`{head}`") };
            let given = match found {
                Sort::Boolean => Some(truth(shown == "true")),
                Sort::Integer => Some(shown.as_str()),
                _ => None,
            };
            let is_set = notation == Notation::Sexp && matches!(head, "set!" | "set");
            error
                .saying(format!("{who} expected {}, found {}", name(*expected), name(*found)))
                .label(given.map(|given| format!("it was given {given}")).unwrap_or_default())
                .maybe_help(is_set.then(|| advice_on_set(text)))
        }
        _ => error,
    }
}

fn advice_on_set(form: &str) -> String {
    let name =
        form.split_whitespace().nth(1).filter(|word| word.starts_with(char::is_alphabetic)).unwrap_or("x");
    format!(
        "`set!` here is not Racket's: it writes to a cell, and a variable never changes. Bind the name to a cell, as in \
         `(let (({name} (new 0))) ...)`, and read it with `(deref {name})`"
    )
}
