//! The wording of L_Ref's run-time errors. Each evaluator finds them by itself.

use super::grammar::KEYWORDS;
use super::syntax_errors::NO_LOOPS;
use crate::int::Int;
use crate::source::{Cause, Error, ErrorKind, Sort, bytes, hints};

pub(crate) fn wrong_sort(expected: Sort, found: Sort, shown: &str) -> Error {
    let message = format!("expected {}, found {}", expected.name(), found.name());
    let cause = Cause::WrongSort { expected, found, shown: shown.to_owned() };
    Error::new(ErrorKind::Type, message).label(format!("it was given {shown}")).because(cause)
}

pub(crate) fn cannot_compare(left: Sort, right: Sort) -> Error {
    let is_code = |sort: Sort| matches!(sort, Sort::Function | Sort::TypeAbstraction);
    let (first, second) = if (left as u8) < (right as u8) { (left, right) } else { (right, left) };
    let message = if is_code(left) || is_code(right) {
        "functions cannot be compared".to_owned()
    } else {
        format!("cannot compare {} with {}", first.name(), second.name())
    };
    Error::new(ErrorKind::Type, message).because(Cause::Incomparable(left, right))
}

pub(crate) fn no_field(label: &str) -> Error {
    Error::new(ErrorKind::Type, format!("the record has no field `{label}`"))
        .because(Cause::NoField(label.into()))
}

pub(crate) fn out_of_bounds(index: &Int, length: usize) -> Error {
    let message = format!("index {} is out of bounds: the length is {length}", index.brief());
    let help = length.checked_sub(1).map(|last| format!("the indices run from 0 to {last}"));
    Error::new(ErrorKind::IndexOutOfBounds, message)
        .maybe_help(help)
        .because(Cause::OutOfBounds { index: index.clone(), length })
}

pub(crate) fn negative_size(size: &Int) -> Error {
    Error::new(ErrorKind::ArraySize, format!("an array cannot have the negative size {}", size.brief()))
        .because(Cause::NegativeSize(size.clone()))
}

pub(crate) fn failure(message: &str) -> Error {
    Error::new(ErrorKind::Failure, bytes::decoded(message)).because(Cause::Failed(message.to_owned()))
}

pub(crate) fn unbound<'n>(name: &str, in_scope: impl Iterator<Item = &'n str>) -> Error {
    let help = match (name, hints::miscased_keyword(name, &KEYWORDS)) {
        ("while" | "for" | "do", _) => NO_LOOPS.to_owned(),
        ("or", _) => "write `||`".to_owned(),
        ("mod", _) => "write `%`".to_owned(),
        ("skip", _) => "write `()` to do nothing".to_owned(),
        ("fi" | "od" | "end" | "done" | "begin", _) => "group steps with parentheses: `(a; b)`".to_owned(),
        (_, Some(keyword)) => format!("keywords are lower case: write `{keyword}`"),
        _ => hints::did_you_mean(name, in_scope).unwrap_or_else(|| {
            format!("define it first, as in `let {name} = ... in`, or with `let rec` if it is a function that calls itself")
        }),
    };
    Error::new(ErrorKind::UnboundVariable, format!("`{name}` is not defined"))
        .help(help)
        .because(Cause::Undefined(name.into()))
}
