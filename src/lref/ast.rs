//! The syntax tree of L_Ref. Trees share their parts, and their equality ignores spans.

use std::ops::Deref;
use std::sync::Arc;

use crate::int::Int;
use crate::source::limits::{deep, drop_deep};
use crate::source::operator::{Level, Operator};
use crate::source::{Name, Span};

#[derive(Clone, Debug)]
pub(crate) struct Expr(Arc<Node>);

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub kind: Kind,
    pub span: Span,
    /// Set by the stepper on a value that it has reached, which has nothing left to substitute.
    pub is_value: bool,
    /// Set by the stepper on a term with no free variable, and on a `let rec` whose functions have none.
    pub is_closed: bool,
    pub has_closed_functions: bool,
    /// Set by the translation on the `if` or the call that begins a round of an L_While loop.
    pub begins_round: bool,
    /// A type that the checker found here, kept so that the term can be checked again after a step.
    pub hint: Option<TypeExpr>,
    /// Set by a stepper that keeps names, on a value that it has put in the place of a variable.
    pub mention: Option<Arc<Mention>>,
    pub sugar: Option<Arc<Sugar>>,
}

/// What a node stands for in the notation that it was lowered from. It never changes what a term computes.
#[derive(Debug)]
pub(crate) enum Sugar {
    /// A `fail` that passes on the failure that was last caught, and so is reported at that one's place.
    Reraise,
    /// The pair of a constructor's name and its argument.
    Constructor,
    /// A pair that is the rest of a longer tuple.
    Rest,
    /// A string that is a character, or the `index` that gives one.
    Character,
    /// Work that the source does not show, such as a test or a binding of a pattern.
    Hidden,
    /// The first hidden node of a match: what is matched, and the pattern of each rule, written as terms.
    Rules(Expr, Vec<Expr>),
    /// The `let` of a value that hidden steps then match against this pattern.
    Pattern(Expr),
    /// The `case` on the `attempt` of a handler.
    Handle,
    /// The function that takes a later argument of a curried one.
    Curried,
    /// The record of a program's top-level names.
    Bindings,
    /// Set by a stepper that keeps sugar: the name of a helper, or the call that made a curried function.
    Shown(Expr),
    /// A record that prints as any syntax: see [`super::build::At::phrase`].
    Phrase { own: Level, of_parts: Level },
}

#[derive(Debug)]
pub(crate) struct Mention {
    pub name: Name,
    /// The node that was first made for the value, which tells it from an equal one.
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Int(Int),
    Bool(bool),
    Str(Arc<str>),
    Unit,
    Var(Name),
    /// `ℓn`, which arises only while stepping.
    Location(usize),
    Let(Arc<Binding>, Expr, Expr),
    LetFun(Arc<Function>, Expr),
    LetRec(Arc<[Function]>, Expr),
    LetType(Name, TypeExpr, Expr),
    Lambda(Arc<Param>, Expr),
    TypeLambda(Name, Expr),
    Rec(Arc<Function>),
    Seq(Expr, Expr),
    If(Expr, Expr, Option<Expr>),
    Assign(Expr, Expr),
    /// `array[index] := value`
    SetIndex(Expr, Expr, Expr),
    Binary(Operator, Expr, Expr),
    Not(Expr),
    Negate(Expr),
    Deref(Expr),
    Apply(Expr, Expr),
    Field(Expr, Name),
    Index(Expr, Expr),
    TypeApply(Expr, TypeExpr),
    /// The `left` arm, then the `right` one.
    Case(Expr, Arc<[Arm; 2]>),
    /// One with two operands takes them as a pair.
    Builtin(Builtin, Expr),
    Annotated(Expr, TypeExpr),
    Pair(Expr, Expr),
    Record(Vec<(Name, Expr)>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Binding {
    pub pattern: Pattern,
    pub annotation: Option<TypeExpr>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Function {
    pub name: Located<Name>,
    pub type_params: Vec<Name>,
    pub params: Vec<Param>,
    pub result: Option<TypeExpr>,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Param {
    pub name: Located<Name>,
    pub annotation: Option<TypeExpr>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Arm {
    pub pattern: Pattern,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PatternKind {
    /// `_` is a name that no variable can mention.
    Name(Name),
    /// Two or more. The last takes all that is left.
    Tuple(Arc<[Pattern]>),
}

#[derive(Clone, Debug)]
pub(crate) struct Located<T> {
    pub it: T,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Ref,
    Array,
    Fst,
    Snd,
    Left,
    Right,
    Length,
    Index,
    Concat,
    Same,
    Fail,
    /// A call under `attempt` that has not ended. It arises only while stepping, and its name is not reserved.
    Attempting,
}

/// In the order of the variants.
pub(crate) const BUILTINS: [(Builtin, &str); 11] = [
    (Builtin::Ref, "ref"),
    (Builtin::Array, "array"),
    (Builtin::Fst, "fst"),
    (Builtin::Snd, "snd"),
    (Builtin::Left, "left"),
    (Builtin::Right, "right"),
    (Builtin::Length, "length"),
    (Builtin::Index, "index"),
    (Builtin::Concat, "concat"),
    (Builtin::Same, "same"),
    (Builtin::Fail, "fail"),
];

impl Builtin {
    pub fn named(word: &str) -> Option<Builtin> {
        BUILTINS.iter().find(|(_, name)| *name == word).map(|(builtin, _)| *builtin)
    }

    pub fn name(self) -> &'static str {
        BUILTINS.get(self as usize).map_or("attempting", |(_, name)| name)
    }

    pub fn takes_two(self) -> bool {
        matches!(self, Builtin::Array | Builtin::Index | Builtin::Concat | Builtin::Same)
    }
}

/// A type as it is written.
#[derive(Clone, Debug)]
pub(crate) struct TypeExpr(Arc<TypeNode>);

#[derive(Debug)]
pub(crate) struct TypeNode {
    pub kind: TypeKind,
    pub span: Span,
    /// Set by the stepper on a type that has nothing left to substitute.
    pub is_closed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TypeKind {
    Base(Base),
    Name(Name),
    Mutable(Mutable, TypeExpr),
    Infix(Connective, TypeExpr, TypeExpr),
    Forall(Name, TypeExpr),
    Record(Vec<(Name, TypeExpr)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Base {
    Int,
    Bool,
    Str,
    Unit,
    Any,
    Empty,
}

/// In the order of the variants.
pub(crate) const BASES: [(Base, &str); 6] = [
    (Base::Int, "int"),
    (Base::Bool, "bool"),
    (Base::Str, "str"),
    (Base::Unit, "unit"),
    (Base::Any, "any"),
    (Base::Empty, "empty"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mutable {
    Ref,
    Array,
}

impl Mutable {
    pub fn name(self) -> &'static str {
        if self == Mutable::Ref { "ref" } else { "array" }
    }
}

/// Loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Connective {
    Function,
    Sum,
    Product,
}

impl Node {
    fn new(kind: Kind, span: Span) -> Node {
        Node {
            kind,
            span,
            is_value: false,
            is_closed: false,
            has_closed_functions: false,
            begins_round: false,
            hint: None,
            mention: None,
            sugar: None,
        }
    }

    /// The same node with other parts, and without what the stepper knew of the old ones.
    pub fn rebuilt(&self, kind: Kind, hint: Option<TypeExpr>) -> Node {
        let mut node = Node::new(kind, self.span);
        (node.begins_round, node.hint, node.sugar) = (self.begins_round, hint, self.sugar.clone());
        node
    }
}

impl Expr {
    pub fn new(kind: Kind, span: Span) -> Expr {
        Node::new(kind, span).into()
    }

    pub fn with_kind(&self, kind: Kind) -> Expr {
        self.rebuilt(kind, self.hint.clone()).into()
    }

    /// Changes this node alone, and not others that share it.
    pub fn edited(mut self, edit: impl FnOnce(&mut Node)) -> Expr {
        edit(Arc::make_mut(&mut self.0));
        self
    }

    pub fn sugared(self, sugar: Sugar) -> Expr {
        self.edited(|node| node.sugar = Some(sugar.into()))
    }

    pub fn sugar(&self) -> Option<&Sugar> {
        self.sugar.as_deref()
    }

    /// Tells apart nodes that are alive at the same time.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// A value as it was first made, under whatever name it is met here.
    pub fn original(&self) -> &Expr {
        self.mention.as_ref().map_or(self, |mention| &mention.value)
    }

    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }
}

impl Kind {
    /// Visits the terms directly inside, from left to right.
    pub fn for_each_child<'e>(&'e self, mut visit: impl FnMut(&'e Expr)) {
        match self {
            Kind::Int(_) | Kind::Bool(_) | Kind::Str(_) | Kind::Unit | Kind::Var(_) | Kind::Location(_) => {}
            Kind::LetType(_, _, only)
            | Kind::Lambda(_, only)
            | Kind::TypeLambda(_, only)
            | Kind::Not(only)
            | Kind::Negate(only)
            | Kind::Deref(only)
            | Kind::Field(only, _)
            | Kind::TypeApply(only, _)
            | Kind::Builtin(_, only)
            | Kind::Annotated(only, _) => visit(only),
            Kind::Let(_, first, second)
            | Kind::Seq(first, second)
            | Kind::If(first, second, None)
            | Kind::Assign(first, second)
            | Kind::Binary(_, first, second)
            | Kind::Apply(first, second)
            | Kind::Index(first, second)
            | Kind::Pair(first, second) => [first, second].into_iter().for_each(visit),
            Kind::If(first, second, Some(third)) | Kind::SetIndex(first, second, third) => {
                [first, second, third].into_iter().for_each(visit);
            }
            Kind::LetFun(function, body) => [&function.body, body].into_iter().for_each(visit),
            Kind::LetRec(functions, body) => {
                functions.iter().map(|it| &it.body).chain([body]).for_each(visit)
            }
            Kind::Rec(function) => visit(&function.body),
            Kind::Case(subject, arms) => [subject, &arms[0].body, &arms[1].body].into_iter().for_each(visit),
            Kind::Record(fields) => fields.iter().map(|(_, field)| field).for_each(visit),
        }
    }

    pub fn children(&self) -> Vec<&Expr> {
        let mut children = Vec::new();
        self.for_each_child(|child| children.push(child));
        children
    }

    pub fn child(&self, position: usize) -> Option<&Expr> {
        if let Kind::Record(fields) = self {
            return fields.get(position).map(|(_, field)| field);
        }
        let (mut index, mut found) = (0, None);
        self.for_each_child(|child| {
            found = found.or(Some(child).filter(|_| index == position));
            index += 1;
        });
        found
    }

    /// Replaces the terms directly inside, from left to right.
    pub fn map_children(&self, mut map: impl FnMut(&Expr) -> Expr) -> Kind {
        let mut function = |function: &Function| Function { body: map(&function.body), ..function.clone() };
        match self {
            Kind::Int(_) | Kind::Bool(_) | Kind::Str(_) | Kind::Unit | Kind::Var(_) | Kind::Location(_) => {
                self.clone()
            }
            Kind::Let(binding, bound, body) => Kind::Let(binding.clone(), map(bound), map(body)),
            Kind::LetFun(defined, body) => Kind::LetFun(Arc::new(function(defined)), map(body)),
            Kind::LetRec(group, body) => Kind::LetRec(group.iter().map(function).collect(), map(body)),
            Kind::LetType(name, definition, body) => {
                Kind::LetType(name.clone(), definition.clone(), map(body))
            }
            Kind::Lambda(param, body) => Kind::Lambda(param.clone(), map(body)),
            Kind::TypeLambda(name, body) => Kind::TypeLambda(name.clone(), map(body)),
            Kind::Rec(defined) => Kind::Rec(Arc::new(function(defined))),
            Kind::Seq(first, second) => Kind::Seq(map(first), map(second)),
            Kind::If(test, then, otherwise) => Kind::If(map(test), map(then), otherwise.as_ref().map(map)),
            Kind::Assign(cell, value) => Kind::Assign(map(cell), map(value)),
            Kind::SetIndex(array, index, value) => Kind::SetIndex(map(array), map(index), map(value)),
            Kind::Binary(operator, left, right) => Kind::Binary(*operator, map(left), map(right)),
            Kind::Not(operand) => Kind::Not(map(operand)),
            Kind::Negate(operand) => Kind::Negate(map(operand)),
            Kind::Deref(cell) => Kind::Deref(map(cell)),
            Kind::Apply(callee, argument) => Kind::Apply(map(callee), map(argument)),
            Kind::Field(record, label) => Kind::Field(map(record), label.clone()),
            Kind::Index(array, index) => Kind::Index(map(array), map(index)),
            Kind::TypeApply(callee, argument) => Kind::TypeApply(map(callee), argument.clone()),
            Kind::Case(subject, arms) => {
                let subject = map(subject);
                let arms =
                    arms.each_ref().map(|arm| Arm { pattern: arm.pattern.clone(), body: map(&arm.body) });
                Kind::Case(subject, Arc::new(arms))
            }
            Kind::Builtin(builtin, operand) => Kind::Builtin(*builtin, map(operand)),
            Kind::Annotated(inner, annotation) => Kind::Annotated(map(inner), annotation.clone()),
            Kind::Pair(first, second) => Kind::Pair(map(first), map(second)),
            Kind::Record(fields) => {
                Kind::Record(fields.iter().map(|(label, field)| (label.clone(), map(field))).collect())
            }
        }
    }

    /// Gives a block or an abstraction another last part.
    pub fn end_with(&mut self, rest: Expr) {
        match self {
            Kind::Let(.., last) | Kind::LetFun(_, last) | Kind::LetRec(_, last) | Kind::LetType(.., last) => {
                *last = rest
            }
            Kind::Seq(_, last) | Kind::Lambda(_, last) | Kind::TypeLambda(_, last) => *last = rest,
            Kind::Rec(function) => Arc::make_mut(function).body = rest,
            _ => unreachable!("no other form is built before its last part"),
        }
    }

    pub fn is_literal(&self) -> bool {
        matches!(self, Kind::Int(_) | Kind::Bool(_) | Kind::Str(_) | Kind::Unit | Kind::Location(_))
    }

    pub fn is_abstraction(&self) -> bool {
        matches!(self, Kind::Lambda(..) | Kind::Rec(_) | Kind::TypeLambda(..))
    }

    /// Whether it is a `;` or a `let … in`, of which a program may hold very long runs.
    pub fn is_block(&self) -> bool {
        self.is_let() || matches!(self, Kind::Seq(..))
    }

    pub fn is_let(&self) -> bool {
        matches!(self, Kind::Let(..) | Kind::LetFun(..) | Kind::LetRec(..) | Kind::LetType(..))
    }
}

impl Pattern {
    pub fn name(name: &Name, span: Span) -> Pattern {
        Pattern { kind: PatternKind::Name(name.clone()), span }
    }

    /// The names that it binds, from left to right.
    pub fn names(&self) -> Vec<&Name> {
        let (mut names, mut pending) = (Vec::new(), vec![self]);
        while let Some(pattern) = pending.pop() {
            match &pattern.kind {
                PatternKind::Name(name) => names.push(name),
                PatternKind::Tuple(parts) => pending.extend(parts.iter().rev()),
            }
        }
        names
    }
}

impl TypeExpr {
    pub fn new(kind: TypeKind, span: Span) -> TypeExpr {
        TypeExpr(Arc::new(TypeNode { kind, span, is_closed: false }))
    }

    pub fn generated(kind: TypeKind) -> TypeExpr {
        TypeExpr::new(kind, Span::NONE)
    }

    pub fn closed(&self) -> TypeExpr {
        TypeExpr(Arc::new(TypeNode { kind: self.kind.clone(), span: self.span, is_closed: true }))
    }
}

impl TypeKind {
    pub fn map_children(&self, mut map: impl FnMut(&TypeExpr) -> TypeExpr) -> TypeKind {
        match self {
            TypeKind::Base(_) | TypeKind::Name(_) => self.clone(),
            TypeKind::Mutable(mutable, content) => TypeKind::Mutable(*mutable, map(content)),
            TypeKind::Infix(connective, left, right) => TypeKind::Infix(*connective, map(left), map(right)),
            TypeKind::Forall(name, body) => TypeKind::Forall(name.clone(), map(body)),
            TypeKind::Record(fields) => {
                TypeKind::Record(fields.iter().map(|(label, field)| (label.clone(), map(field))).collect())
            }
        }
    }
}

impl From<Node> for Expr {
    fn from(node: Node) -> Expr {
        Expr(Arc::new(node))
    }
}

impl Deref for Expr {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

impl Deref for TypeExpr {
    type Target = TypeNode;

    fn deref(&self) -> &TypeNode {
        &self.0
    }
}

impl<T: PartialEq> PartialEq for Located<T> {
    fn eq(&self, other: &Self) -> bool {
        self.it == other.it
    }
}

/// Equality and `Drop` for a tree of any depth.
macro_rules! deep_tree {
    ($tree:ty, $node:ty, $leaf:expr) => {
        impl PartialEq for $tree {
            fn eq(&self, other: &Self) -> bool {
                deep(|| self.kind == other.kind)
            }
        }

        impl Drop for $node {
            fn drop(&mut self) {
                drop_deep(&mut self.kind, || $leaf);
            }
        }
    };
}

deep_tree!(Expr, Node, Kind::Unit);
deep_tree!(TypeExpr, TypeNode, TypeKind::Base(Base::Unit));
deep_tree!(Pattern, Pattern, PatternKind::Name(Name::default()));
