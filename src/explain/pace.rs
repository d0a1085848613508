//! Which of the stepper's steps make one step of a notation: a call of its library, a match, or a handler.

use crate::lref::ast::{Builtin, Expr, Kind, Sugar};
use crate::lref::stepper::{Phase, Stepper, is_helper, recursive_function};
use crate::source::Span;

const LIBRARY: &str = "Library";
const MATCH: &str = "Match";
const HANDLE: &str = "Handle";

/// What a redex is to the reader of the source.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// It begins a step, which may have a name of its own.
    First(Option<&'static str>),
    /// It is part of the step before it.
    Hidden,
    InLibrary,
    Catch,
}

pub(super) struct Pace {
    /// L_Ref itself has all its steps shown.
    joins: bool,
    /// The depth of the context of the outermost call of the library that is running.
    library: Option<usize>,
    /// That of the step that is being taken.
    pub name: Option<&'static str>,
}

fn is_hidden(term: &Expr) -> bool {
    matches!(term.sugar(), Some(Sugar::Hidden | Sugar::Rules(..) | Sugar::Handle))
}

/// Whether a call of it only takes one of several arguments.
fn is_curried(callee: &Expr) -> bool {
    let body = recursive_function(callee).map(|function| &function.body).or(callee.kind.child(0));
    body.is_some_and(|body| matches!(body.sugar(), Some(Sugar::Curried)))
}

impl Pace {
    pub fn new(joins: bool) -> Pace {
        Pace { joins, library: None, name: None }
    }

    /// The stepper is at the first redex of a step.
    pub fn begin(&mut self, stepper: &Stepper) {
        self.name = match self.role(stepper) {
            Role::First(name) => name,
            Role::Hidden => None,
            Role::InLibrary => Some(LIBRARY),
            Role::Catch => Some(HANDLE),
        };
        if self.name == Some(LIBRARY) {
            self.library.get_or_insert(stepper.depth());
        }
    }

    /// Whether the redex that the stepper is at belongs to the same step.
    pub fn goes_on(&mut self, stepper: &Stepper) -> bool {
        match (self.role(stepper), self.name) {
            (Role::Hidden, _) | (Role::InLibrary, Some(LIBRARY)) => true,
            (Role::Catch, Some(LIBRARY | HANDLE)) => {
                self.name = Some(HANDLE);
                true
            }
            _ => false,
        }
    }

    pub fn is_in_library(&self) -> bool {
        self.name == Some(LIBRARY)
    }

    fn role(&mut self, stepper: &Stepper) -> Role {
        if !self.joins || stepper.phase() != Phase::Contract {
            return Role::First(None);
        }
        let ((term, operands), depth) = (stepper.focus(), stepper.depth());
        let is_written = term.span != Span::NONE;
        self.library.take_if(|outermost| depth < *outermost + usize::from(is_written));
        match (&term.kind, operands) {
            _ if is_hidden(term) => Role::Hidden,
            (Kind::Apply(..), [callee, _]) if is_hidden(callee) || is_curried(callee) => Role::Hidden,
            (Kind::LetFun(function, _), _) if function.name.span == Span::NONE => Role::Hidden,
            (Kind::LetRec(group, _), _) if group.iter().all(|it| it.name.span == Span::NONE) => Role::Hidden,
            (Kind::Builtin(Builtin::Attempting, _), []) => Role::Catch,
            (Kind::Builtin(Builtin::Attempting, _), _) => Role::First(Some(HANDLE)),
            (Kind::Apply(..), [callee, _]) if is_helper(callee) && is_written => Role::First(Some(LIBRARY)),
            // The library calls a function of the program.
            (Kind::Apply(..), [callee, _]) if !is_helper(callee) => Role::First(None),
            // No library makes a cell, but a call that passes its operand in one does so at no place.
            (Kind::Builtin(Builtin::Ref, _), _) => Role::First(None),
            _ if !is_written && self.library.is_some() => Role::InLibrary,
            (Kind::Let(.., rest), _) if is_hidden(rest) && !matches!(rest.sugar(), Some(Sugar::Handle)) => {
                Role::First(Some(MATCH))
            }
            _ => Role::First(None),
        }
    }
}
