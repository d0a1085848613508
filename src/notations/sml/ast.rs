//! The syntax tree of the Standard ML fragment. Its nodes live in flat lists, and refer to each other by index.

use crate::int::Int;
use crate::source::{Name, Span};

pub(super) type ExprId = usize;
pub(super) type PatternId = usize;
pub(super) type TypeId = usize;

#[derive(Default)]
pub(super) struct Tree {
    pub exprs: Vec<(Expr, Span)>,
    pub patterns: Vec<(Pattern, Span)>,
    pub types: Vec<(TypeExpr, Span)>,
    /// What stands between the top-level semicolons. Overloading is resolved within each.
    pub phrases: Vec<Vec<Declaration>>,
}

#[derive(Clone)]
pub(super) enum Constant {
    Int(Int),
    Bool(bool),
    /// A string is a sequence of bytes.
    Text(Vec<u8>),
}

pub(super) enum Expr {
    Constant(Constant),
    Name(Name),
    /// `#n`, counted from 0.
    Select(usize),
    /// `()` is the empty one.
    Tuple(Vec<ExprId>),
    Sequence(Vec<ExprId>),
    Let(Vec<Declaration>, ExprId),
    Apply(ExprId, ExprId),
    Annotated(ExprId, TypeId),
    AndAlso(ExprId, ExprId),
    OrElse(ExprId, ExprId),
    If(ExprId, ExprId, ExprId),
    While(ExprId, ExprId),
    Case(ExprId, Vec<Clause>),
    Fn(Vec<Clause>),
}

pub(super) enum Pattern {
    Wildcard,
    Name(Name),
    Constant(Constant),
    Tuple(Vec<PatternId>),
    Ref(PatternId),
    Annotated(PatternId, TypeId),
}

pub(super) enum TypeExpr {
    Variable(Name),
    /// A type name, with its argument if it has one.
    Named(Name, Option<TypeId>),
    Tuple(Vec<TypeId>),
    Function(TypeId, TypeId),
}

/// A rule of `fn` or `case` has one pattern, and a clause of `fun` one for each curried parameter.
pub(super) struct Clause {
    pub patterns: Vec<PatternId>,
    pub body: ExprId,
}

pub(super) struct Function {
    pub name: Name,
    pub span: Span,
    pub clauses: Vec<Clause>,
}

pub(super) struct Declaration {
    pub kind: DeclarationKind,
    /// Those written in it outside any inner declaration. It binds the ones that are not yet in scope.
    pub type_variables: Vec<Name>,
    pub span: Span,
}

pub(super) enum DeclarationKind {
    Val(Vec<(PatternId, ExprId)>),
    Fun(Vec<Function>),
    OpenArray,
}
