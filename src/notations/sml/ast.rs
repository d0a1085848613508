//! The syntax tree of the Standard ML fragment. Its nodes live in flat lists, and refer to each other by index.

use crate::int::Int;
use crate::source::operator::Operator;
use crate::source::{Name, Span};

pub(super) type ExprId = usize;
pub(super) type PatternId = usize;
pub(super) type TypeId = usize;

#[derive(Default)]
pub(super) struct SmlTree {
    pub exprs: Vec<(Expr, Span)>,
    pub patterns: Vec<(Pattern, Span)>,
    pub types: Vec<(TypeExpr, Span)>,
    /// What stands between the top-level semicolons. Overloading is resolved within each.
    pub phrases: Vec<Vec<Declaration>>,
}

impl SmlTree {
    pub fn size(&self) -> usize {
        self.exprs.len() + self.patterns.len() + self.types.len()
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum SmlConstant {
    Int(Int),
    Bool(bool),
    /// A string is a sequence of bytes.
    Text(Vec<u8>),
    Character(u8),
}

/// Here and in a pattern, a list is written out with `::` and `nil`.
pub(super) enum Expr {
    Constant(SmlConstant),
    Name(Name),
    /// `#label`
    Select(Name),
    /// In the order in which it is written.
    Record(Vec<(Name, ExprId)>),
    /// `()` is the empty one.
    Tuple(Vec<ExprId>),
    Sequence(Vec<ExprId>),
    Let(Vec<Declaration>, ExprId),
    Apply(ExprId, ExprId),
    Annotated(ExprId, TypeId),
    /// `andalso` or `orelse`
    Logic(Operator, ExprId, ExprId),
    If(ExprId, ExprId, ExprId),
    While(ExprId, ExprId),
    Case(ExprId, Vec<Clause>),
    Fn(Vec<Clause>),
    Raise(ExprId),
    Handle(ExprId, Vec<Clause>),
}

pub(super) enum Pattern {
    Wildcard,
    /// A variable, unless a constructor of that name is in scope.
    Name(Name),
    Constant(SmlConstant),
    Tuple(Vec<PatternId>),
    /// With whether it ends in `...`.
    Record(Vec<(Name, PatternId)>, bool),
    /// A constructor or `ref`, with its argument.
    Applied(Name, PatternId),
    Layered(Name, PatternId),
    Annotated(PatternId, TypeId),
}

pub(super) enum TypeExpr {
    Variable(Name),
    /// A type name, with its arguments.
    Named(Name, Vec<TypeId>),
    Record(Vec<(Name, TypeId)>),
    Tuple(Vec<TypeId>),
    Function(TypeId, TypeId),
}

/// A rule of `fn` or `case` has one pattern, and a clause of `fun` one for each curried parameter.
pub(super) struct Clause {
    pub patterns: Vec<PatternId>,
    pub body: ExprId,
}

pub(super) struct FunBinding {
    pub name: Name,
    pub span: Span,
    pub clauses: Vec<Clause>,
    /// That of a `val rec`.
    pub pattern: Option<PatternId>,
    /// The other names that such a pattern gives it.
    pub aliases: Vec<Name>,
}

pub(super) struct ConBinding {
    /// A `Pattern::Name`.
    pub name: PatternId,
    pub argument: Option<TypeId>,
}

/// A `datatype` with its constructors, or a `type` with what it stands for.
pub(super) struct TypeBinding<T> {
    pub name: Name,
    pub span: Span,
    pub params: Vec<Name>,
    pub meaning: T,
}

pub(super) struct Declaration {
    pub kind: DeclarationKind,
    /// Those written in it outside any inner declaration. It binds the ones that are not yet in scope.
    pub type_variables: Vec<Name>,
    pub span: Span,
}

pub(super) enum DeclarationKind {
    Val(Vec<(PatternId, ExprId)>),
    Fun(Vec<FunBinding>),
    Types(Vec<TypeBinding<Vec<ConBinding>>>, Vec<TypeBinding<TypeId>>),
    /// Each with the exception that it is another name for, if any.
    Exceptions(Vec<(ConBinding, Option<ExprId>)>),
    Local(Vec<Declaration>, Vec<Declaration>),
    /// With no structure, it stands for a declaration that only the parser needs.
    Open(Vec<(Name, Span)>),
}
