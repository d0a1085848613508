//! Type errors, in the user's words.

use super::repr::{Type, TypeShape};
use super::subtyping::Relations;
use crate::lref::ast::{BASES, Base, Connective, Expr, Function, Kind, Located, Mutable, Param};
use crate::lref::runtime_errors;
use crate::source::render::shortened;
use crate::source::scope::Scope;
use crate::source::{Cause, Error, ErrorKind, Name, Span, hints};

/// What a term does with a cell or an array.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read,
    Assign,
    Index,
}

impl Access {
    pub fn needs(self) -> Mutable {
        if self == Access::Index { Mutable::Array } else { Mutable::Ref }
    }
}

/// A type that the context asks for, and why.
#[derive(Clone)]
pub(super) struct Expected {
    pub wanted: Type,
    /// What `wanted` is a part of.
    pub whole: Type,
    pub origin: Span,
    /// With an origin, the words before the type at that place. Without one, a sentence.
    pub why: &'static str,
    pub is_of_arithmetic: bool,
}

impl Expected {
    pub fn new(wanted: Type, origin: Span, why: &'static str) -> Expected {
        Expected { whole: wanted.clone(), wanted, origin, why, is_of_arithmetic: false }
    }

    pub fn narrowed(&self, wanted: Type) -> Expected {
        Expected { wanted, ..self.clone() }
    }

    /// What is expected of a covariant part. Where `any` is expected of the whole, it is of each part.
    pub fn part(&self, wanted: Option<&Type>) -> Option<Expected> {
        Some(if self.wanted.is(Base::Any) { self.clone() } else { self.narrowed(wanted?.clone()) })
    }

    /// The same for the left side, 0, or the right side, 1.
    pub fn side(&self, connective: Connective, side: usize) -> Option<Expected> {
        self.part(self.wanted.sides(connective).map(|(left, right)| [left, right][side]))
    }
}

fn quote(shown: &Type) -> String {
    format!("`{}`", shortened(&shown.to_string(), 200))
}

/// The term, if it is a name, so that a mend can be written out.
fn name_of(expr: &Expr) -> &str {
    if let Kind::Var(name) = &expr.kind { name } else { "(...)" }
}

fn read_the_cell(expr: &Expr) -> String {
    format!("this is a cell; to read what it holds, write `!{}`", name_of(expr))
}

fn instantiate(expr: &Expr) -> String {
    let name = name_of(expr);
    format!("this is polymorphic, and type arguments are not inferred: write one, as in `{name}[int]`")
}

pub(super) fn mismatch(
    expr: &Expr,
    found: &Type,
    expected: &Expected,
    invariant: Option<(Type, Type)>,
) -> Error {
    let (wanted, have) = (quote(&expected.wanted), quote(found));
    let mut error = Error::ill_typed(expr.span, format!("expected {wanted}, found {have}"))
        .label(format!("this has type {have}"));
    if expected.origin != Span::NONE {
        error = error.related(expected.origin, format!("{} {}", expected.why, quote(&expected.whole)));
    } else if !expected.why.is_empty() {
        error = error.note(expected.why);
    }
    if wanted == have {
        return error
            .note("these are different type variables with one name: an inner one hides an outer one");
    }
    if let Some((held, asked)) = invariant {
        return invariance(error, &held, &asked);
    }
    let help = match (found.shape(), expected.wanted.shape(), &expr.kind) {
        (TypeShape::Mutable(Mutable::Ref, content), ..) if quote(content) == wanted => read_the_cell(expr),
        (_, TypeShape::Mutable(Mutable::Ref, content), kind) if quote(content) == have => match kind {
            Kind::Deref(_) => "the cell itself is needed: remove the `!`".to_owned(),
            _ => "a cell is needed; `ref(...)` makes one".to_owned(),
        },
        (TypeShape::Forall(..), TypeShape::Infix(Connective::Function, ..), _) => instantiate(expr),
        (TypeShape::Base(Base::Str), TypeShape::Base(Base::Int), _) if expected.is_of_arithmetic => {
            "to join strings, write `concat(a, b)`".to_owned()
        }
        (TypeShape::Base(Base::Unit), _, Kind::If(..)) => {
            "this `if` has no `else`, so it gives `()`".to_owned()
        }
        (TypeShape::Base(Base::Unit), _, Kind::Assign(..)) => {
            "`:=` assigns and gives `()`; `==` compares".to_owned()
        }
        (TypeShape::Record(have), TypeShape::Record(need), _)
            if let Some((label, _)) = need.iter().find(|(label, _)| have.get(label).is_none()) =>
        {
            format!("the field `{label}` is missing")
        }
        _ => return error,
    };
    error.help(help)
}

fn invariance(error: Error, held: &Type, asked: &Type) -> Error {
    let TypeShape::Mutable(mutable, content) = asked.shape() else { return error };
    let fits = held.content(*mutable).is_some_and(|own| Relations::default().is_subtype(own, content));
    let narrows = held.content(*mutable).is_some_and(|own| Relations::default().is_subtype(content, own));
    let what_if = fits.then_some("covariant").or(narrows.then_some("contravariant"));
    let (name, held, asked) = (mutable.name(), quote(held), quote(asked));
    let content = shortened(&content.to_string(), 200).into_owned();
    let help = if fits {
        format!("give it the type where it is made: `let x: {name}[{content}] = ...`")
    } else {
        format!("what it holds may not be of type `{content}`: go on using it as {held}, or make a new one")
    };
    error
        .note(format!("`{name}` is invariant: {held} is not a subtype of {asked}, as what they hold differs"))
        .note("both names could read and write the same place, so one could store a value that the other does not expect")
        .help(help)
        .maybe_help(what_if.map(|variance| format!("to see what would go wrong, run it with `--variance {variance}`")))
}

pub(super) fn wrong_shape(span: Span, found: &Type, needed: &str) -> Error {
    let error = Error::ill_typed(span, format!("expected {needed}, found {}", quote(found)));
    error
        .maybe_help(found.content(Mutable::Ref).map(|_| "this is a cell; `!` reads what it holds".to_owned()))
}

pub(super) fn not_mutable(expr: &Expr, found: &Type, access: Access) -> Error {
    let name = name_of(expr);
    let (needed, why) = match access {
        Access::Read => ("a cell", "`!` reads a cell"),
        Access::Assign => ("a cell", "`:=` assigns to a cell"),
        Access::Index => ("an array", "only an array can be indexed"),
    };
    let error = wrong_shape(expr.span, found, needed).note(why);
    match (access, found.shape(), &expr.kind) {
        (Access::Index, TypeShape::Forall(..), _) => {
            error.help("a type argument must be a type in scope, such as `int`")
        }
        (Access::Index, TypeShape::Base(Base::Str), _) => {
            error.help(format!("for a string, write `index({name}, i)`"))
        }
        (Access::Assign, _, Kind::Deref(_)) => error.help("assign to the cell itself: remove the `!`"),
        (Access::Assign, _, Kind::Var(_)) => {
            error.help(format!("a name never changes; make it a cell: `let {name} = ref(...) in`"))
        }
        (Access::Read | Access::Assign, TypeShape::Base(Base::Bool), _) => {
            error.help("to negate a boolean, write `not`")
        }
        (Access::Assign, _, Kind::Apply(..)) => error.help("is a `;` missing before this assignment?"),
        (Access::Read, ..) => error.help("this is no cell, so use it without `!`"),
        _ => error,
    }
}

pub(super) fn not_a_function(callee: &Expr, found: &Type, argument: &Expr) -> Error {
    let error = Error::ill_typed(callee.span, format!("expected a function, found {}", quote(found)));
    error.related(argument.span, "it is applied to this").help(match found.shape() {
        TypeShape::Forall(..) => instantiate(callee),
        TypeShape::Mutable(Mutable::Ref, content) if content.sides(Connective::Function).is_some() => {
            format!("this is a cell; to call what it holds, write `(!{})(...)`", name_of(callee))
        }
        TypeShape::Mutable(Mutable::Array, _) => format!("to index an array, write `{}[i]`", name_of(callee)),
        _ => "two expressions in a row are a call; is a `;` or an operator missing between them?".to_owned(),
    })
}

pub(super) fn no_field(record: &Expr, found: &Type, label: &str) -> Error {
    match found.shape() {
        TypeShape::Record(fields) => {
            Error::ill_typed(record.span, format!("{} has no field `{label}`", quote(found)))
                .maybe_help(hints::did_you_mean(label, fields.iter().map(|(label, _)| &**label)))
        }
        TypeShape::Mutable(Mutable::Ref, _) => {
            let name = name_of(record);
            let help = format!("this is a cell; to read a field of what it holds, write `(!{name}).{label}`");
            wrong_shape(record.span, found, "a record").without_help().help(help)
        }
        _ => wrong_shape(record.span, found, "a record"),
    }
}

fn no_common_type(message: &str, sides: [(&Expr, &Type); 2]) -> Error {
    let [(left, left_type), (right, right_type)] = sides;
    let (left_name, right_name) = (quote(left_type), quote(right_type));
    let error = Error::ill_typed(right.span, format!("{message}: {left_name} and {right_name}"))
        .label(format!("this has type {right_name}"))
        .related(left.span, format!("this has type {left_name}"));
    match (left_type.shape(), right_type.shape()) {
        (TypeShape::Mutable(a, _), TypeShape::Mutable(b, _)) if a == b => {
            invariance(error, right_type, left_type)
        }
        (TypeShape::Mutable(Mutable::Ref, _), _) => error.help(read_the_cell(left)),
        (_, TypeShape::Mutable(Mutable::Ref, _)) => error.help(read_the_cell(right)),
        _ => error,
    }
}

pub(super) fn no_common_branch(first: (&Expr, &Type), second: (&Expr, &Type)) -> Error {
    no_common_type("the branches have different types", [first, second])
        .help("give both the same type, or wrap them as `left(...)` and `right(...)`")
}

pub(super) fn no_common_operand(left: (&Expr, &Type), right: (&Expr, &Type)) -> Error {
    no_common_type("values of different types cannot be compared", [left, right])
}

pub(super) fn incomparable(common: &Type, part: &Type) -> Error {
    let why = match part.shape() {
        TypeShape::Infix(..) | TypeShape::Forall(..) => "functions cannot be compared".to_owned(),
        _ => format!("{} may stand for a function, and functions cannot be compared", quote(part)),
    };
    Error::ill_typed(Span::NONE, format!("values of type {} cannot be compared", quote(common)))
        .note(why)
        .help("`same(a, b)` takes any two values")
}

pub(super) fn unbound(name: &Name, variables: &Scope<Type>) -> Error {
    runtime_errors::unbound(name, variables.names()).with_kind(ErrorKind::IllTyped)
}

/// An error in the body of a `let fun`, which may be that the function calls itself.
pub(super) fn in_definition(error: Error, name: &Located<Name>) -> Error {
    if *error.cause() != Cause::Undefined(name.it.clone()) {
        return error;
    }
    error.without_help().related(name.span, "`let fun` defines it only for what follows `in`").help(format!(
        "a function that calls itself needs `let rec`, and a result type: `let rec {}(...): int = ...`",
        name.it
    ))
}

pub(super) fn unknown_type(name: &Name, types: &Scope<Type>) -> Error {
    let known = types.names().chain(BASES.iter().map(|(_, name)| *name));
    let help = hints::did_you_mean(name, known).unwrap_or_else(|| {
        format!("declare it, as in `let fun f[{name}](x: {name}) = ...` or `type {name} = int in ...`")
    });
    Error::ill_typed(Span::NONE, format!("`{name}` is not a type in scope")).help(help)
}

pub(super) fn untyped_location(location: usize) -> Error {
    Error::ill_typed(Span::NONE, format!("the typing of the store does not cover ℓ{location}"))
}

pub(super) fn no_annotation(param: &Param) -> Error {
    let name = &param.name.it;
    Error::ill_typed(param.name.span, format!("the parameter `{name}` needs a type"))
        .help(format!("write it as in `{name}: int`, or skip the type checker with `--untyped`"))
}

pub(super) fn no_result_type(function: &Function) -> Error {
    let name = &function.name.it;
    Error::ill_typed(function.name.span, format!("the recursive function `{name}` needs a result type"))
        .help(format!("write it after the parameters, as in `{name}(...): int`; a procedure has `unit`"))
}
