//! Programs, terms and their parts, written with the constructors of `proof/model`.

use std::cell::Cell;

use pretty::{Arena, DocAllocator, DocBuilder};

use crate::int::{Arith, Int, Order};
use crate::lref::ast::{
    Arm, Builtin, Connective, Expr as Term, Function, Kind, Mutable, Param, PatternKind, TypeExpr, TypeKind,
};
use crate::lwhile::ast::{Claim, Expr, ExprKind, Item, Stmt, StmtKind};
use crate::lwhile::state::{State, Value};
use crate::source::limits::deep;
use crate::source::operator::Operator;
use crate::source::{Name, bytes};

/// Deeper parts are not indented further, so that the text stays linear in size.
const MOST_INDENTED: usize = 20;
/// Stands for what no translation has. Coq knows no such name, and so refuses the file.
const UNKNOWN: &str = "outside_the_model";

type CoqDoc<'a> = DocBuilder<'a, Arena<'a>>;

/// How a term stands as an argument.
#[derive(Clone, Copy, PartialEq)]
enum CoqShape {
    /// On the line of what comes before it.
    Word,
    List,
    /// In brackets.
    Compound,
}

/// A term of Coq.
#[derive(Clone)]
pub(crate) struct Coq<'a> {
    pub doc: CoqDoc<'a>,
    shape: CoqShape,
}

pub(crate) struct CoqWriter<'a> {
    arena: &'a Arena<'a>,
    depth: Cell<usize>,
}

impl<'a> CoqWriter<'a> {
    pub fn new(arena: &'a Arena<'a>) -> CoqWriter<'a> {
        CoqWriter { arena, depth: Cell::new(0) }
    }

    pub fn atom(&self, text: impl Into<String>) -> Coq<'a> {
        Coq { doc: self.arena.text(text.into()), shape: CoqShape::Word }
    }

    fn indented(&self, doc: CoqDoc<'a>, columns: isize) -> CoqDoc<'a> {
        if self.depth.get() < MOST_INDENTED { doc.nest(columns) } else { doc }
    }

    fn bracketed(&self, it: Coq<'a>) -> CoqDoc<'a> {
        if it.shape == CoqShape::Compound { self.indented(it.doc, 1).parens() } else { it.doc }
    }

    fn inside(&self, write: impl FnOnce() -> Coq<'a>) -> Coq<'a> {
        self.depth.set(self.depth.get() + 1);
        let written = deep(write);
        self.depth.set(self.depth.get() - 1);
        written
    }

    pub fn apply(&self, head: &str, arguments: impl IntoIterator<Item = Coq<'a>>) -> Coq<'a> {
        let mut arguments = arguments.into_iter().peekable();
        let mut doc = self.arena.text(head.to_owned());
        while let Some(atom) = arguments.next_if(|argument| argument.shape == CoqShape::Word) {
            doc = doc + " " + atom.doc;
        }
        let rest = arguments.map(|it| self.arena.line() + self.bracketed(it));
        Coq { doc: (doc + self.indented(self.arena.concat(rest), 2)).group(), shape: CoqShape::Compound }
    }

    pub fn list(&self, items: impl IntoIterator<Item = Coq<'a>>) -> Coq<'a> {
        let mut items = items.into_iter().map(|item| item.doc).peekable();
        if items.peek().is_none() {
            return self.atom("[]");
        }
        let doc = self.arena.intersperse(items, self.arena.text(";") + self.arena.line());
        Coq { doc: self.indented(doc, 1).brackets().group(), shape: CoqShape::List }
    }

    /// `a ;; b`. Each step comes with whether it is a sequence itself.
    fn in_sequence(&self, steps: impl IntoIterator<Item = (Coq<'a>, bool)>) -> Coq<'a> {
        let steps =
            steps.into_iter().map(|(it, is_nested)| if is_nested { self.bracketed(it) } else { it.doc });
        let doc = self.arena.intersperse(steps, self.arena.text(" ;;") + self.arena.hardline());
        Coq { doc, shape: CoqShape::Compound }
    }

    /// `[("x", …); ("y", …)]`
    pub fn entries<'n>(&self, entries: impl IntoIterator<Item = (&'n Name, Coq<'a>)>) -> Coq<'a> {
        let pair = |(name, it): (&Name, Coq<'a>)| (self.string(name).doc + ", " + it.doc.align()).parens();
        self.list(entries.into_iter().map(|entry| Coq { doc: pair(entry), shape: CoqShape::Word }))
    }

    /// Control characters and raw bytes go by their codes, so that no editor changes them.
    pub fn string(&self, text: &str) -> Coq<'a> {
        let is_raw = |c: char| c.is_control() || !c.is_ascii() && bytes::of_character(c).is_some();
        let mut pieces = Vec::new();
        for piece in text.split_inclusive(is_raw) {
            let plain = piece.trim_end_matches(is_raw);
            if !plain.is_empty() {
                pieces.push(format!("\"{}\"", plain.replace('"', "\"\"")));
            }
            pieces.extend(bytes::written(&piece[plain.len()..]).iter().map(|code| format!("byte {code}")));
        }
        match pieces.len() {
            0 => self.atom("\"\""),
            1 if !text.contains(is_raw) => self.atom(pieces.remove(0)),
            _ => self.atom(format!("({})", pieces.join(" ^^ "))),
        }
    }

    pub fn integer(&self, head: &str, int: &Int) -> Coq<'a> {
        let digits = int.to_string();
        self.apply(head, [self.atom(if digits.starts_with('-') { format!("({digits})") } else { digits })])
    }

    fn operator(&self, operator: Operator) -> Coq<'a> {
        self.atom(match operator {
            Operator::Arith(Arith::Add) => "OAdd",
            Operator::Arith(Arith::Sub) => "OSub",
            Operator::Arith(Arith::Mul) => "OMul",
            Operator::Arith(Arith::Div) => "ODiv",
            Operator::Arith(Arith::Rem) => "ORem",
            Operator::Order(Order::Less) => "OLess",
            Operator::Order(Order::LessEqual) => "OAtMost",
            Operator::Order(Order::Greater) => "OGreater",
            Operator::Order(Order::GreaterEqual) => "OAtLeast",
            Operator::Equal => "OEqual",
            Operator::NotEqual => "ONotEqual",
            Operator::And => "OAnd",
            Operator::Or => "OOr",
        })
    }

    pub fn state(&self, state: &State) -> Coq<'a> {
        self.entries(state.iter().map(|(name, value)| match value {
            Value::Int(int) => (name, self.integer("VInt", int)),
            Value::Bool(truth) => (name, self.apply("VBool", [self.atom(truth.to_string())])),
        }))
    }

    fn expression(&self, names: &[Name], expr: &Expr) -> Coq<'a> {
        let parts = expr.children().iter().map(|part| self.inside(|| self.expression(names, part)));
        match &expr.kind {
            ExprKind::Int(int) => self.integer("EInt", int),
            ExprKind::Bool(truth) => self.apply("EBool", [self.atom(truth.to_string())]),
            ExprKind::Var(var) => self.apply("EVar", [self.string(&names[*var])]),
            ExprKind::Negate(_) => self.apply("ENeg", parts),
            ExprKind::Not(_) => self.apply("ENot", parts),
            ExprKind::Binary(operator, _) => {
                self.apply("EBin", [self.operator(*operator)].into_iter().chain(parts))
            }
            ExprKind::If(_) => self.apply("ECond", parts),
        }
    }

    pub fn statement(&self, names: &[Name], stmt: &Stmt) -> Coq<'a> {
        let (e, s) = (|it| self.expression(names, it), |it| self.inside(|| self.statement(names, it)));
        match &stmt.kind {
            StmtKind::Block(statements) if !statements.is_empty() => {
                let steps = statements.iter().map(|it| (s(it), matches!(it.kind, StmtKind::Block(_))));
                self.in_sequence(steps)
            }
            StmtKind::Skip | StmtKind::Block(_) => self.atom("SSkip"),
            StmtKind::Assign(x, value) => self.apply("SAssign", [self.string(&names[*x]), e(value)]),
            StmtKind::If(test, then, otherwise) => self
                .apply("SIf", [e(test), s(then), otherwise.as_deref().map_or_else(|| self.atom("SSkip"), s)]),
            StmtKind::While(test, body) => self.apply("SWhile", [e(test), s(body)]),
            StmtKind::DoWhile(body, test) => self.apply("SDoWhile", [s(body), e(test)]),
            StmtKind::For(it) => self.apply("SFor", [s(&it.start), e(&it.test), s(&it.step), s(&it.body)]),
            StmtKind::Print(items) => {
                let items = items.iter().map(|item| match item {
                    Item::Text(text) => self.apply("Text", [self.string(text)]),
                    Item::Value(value) => self.apply("Shown", [e(value)]),
                });
                self.apply("SPrint", [self.list(items)])
            }
            StmtKind::Read(x) => self.apply("SRead", [self.string(&names[*x])]),
            StmtKind::Claim(Claim::Assert, test) => self.apply("SAssert", [e(test)]),
            StmtKind::Claim(Claim::Assume, test) => self.apply("SAssume", [e(test)]),
        }
    }

    fn type_of(&self, written: Option<&TypeExpr>) -> Coq<'a> {
        let of = |part| self.type_of(Some(part));
        match written.map(|it| &it.kind) {
            Some(TypeKind::Base(base)) => self.atom(format!("T{base:?}")),
            Some(TypeKind::Mutable(Mutable::Ref, content)) => self.apply("TRef", [of(content)]),
            Some(TypeKind::Infix(Connective::Sum, left, right)) => self.apply("TSum", [of(left), of(right)]),
            Some(TypeKind::Record(fields)) => {
                self.apply("TRecord", [self.entries(fields.iter().map(|(label, field)| (label, of(field))))])
            }
            _ => self.atom(UNKNOWN),
        }
    }

    fn function(&self, head: &str, function: &Function) -> Coq<'a> {
        let typed = |param: &'_ Param| self.type_of(param.annotation.as_ref());
        let params = self.entries(function.params.iter().map(|param| (&param.name.it, typed(param))));
        let (name, result) = (self.string(&function.name.it), self.type_of(function.result.as_ref()));
        let head = if function.type_params.is_empty() { head } else { UNKNOWN };
        self.apply(head, [name, params, result, self.inside(|| self.term(&function.body))])
    }

    /// A constructor with its last argument, which is set below it and no further in.
    fn before(&self, first: Coq<'a>, rest: Coq<'a>) -> Coq<'a> {
        Coq { doc: first.doc + " (" + self.arena.hardline() + rest.doc + ")", shape: CoqShape::Compound }
    }

    pub fn term(&self, term: &Term) -> Coq<'a> {
        let (t, rest) = (|it| self.inside(|| self.term(it)), |it| deep(|| self.term(it)));
        let binder = |pattern: &PatternKind| match pattern {
            PatternKind::Name(name) => self.string(name),
            PatternKind::Tuple(_) => self.atom(UNKNOWN),
        };
        let head = match &term.kind {
            Kind::Int(int) => return self.integer("RInt", int),
            Kind::Bool(truth) => return self.apply("RBool", [self.atom(truth.to_string())]),
            Kind::Str(text) => return self.apply("RStr", [self.string(text)]),
            Kind::Unit => return self.atom("RUnit"),
            Kind::Var(name) => return self.apply("RVar", [self.string(name)]),
            Kind::Let(binding, bound, body) => {
                let annotation = match &binding.annotation {
                    Some(written) => self.apply("Some", [self.type_of(Some(written))]),
                    None => self.atom("None"),
                };
                let first = self.apply("RLet", [binder(&binding.pattern.kind), annotation, t(bound)]);
                return self.before(first, rest(body));
            }
            Kind::LetFun(function, body) => {
                return self.before(self.function("RLetFun", function), rest(body));
            }
            Kind::LetRec(group, body) if group.len() == 1 => {
                return self.before(self.function("RLetRec", &group[0]), rest(body));
            }
            Kind::Lambda(param, body) => {
                let parameter = [self.string(&param.name.it), self.type_of(param.annotation.as_ref())];
                return self.before(self.apply("RFun", parameter), rest(body));
            }
            Kind::Seq(first, second) => {
                return self
                    .in_sequence([(t(first), matches!(first.kind, Kind::Seq(..))), (rest(second), false)]);
            }
            Kind::If(test, then, None) => return self.apply("RIf", [t(test), t(then), self.atom("RUnit")]),
            Kind::Binary(operator, a, b) => {
                return self.apply("RBin", [self.operator(*operator), t(a), t(b)]);
            }
            Kind::Field(record, label) => return self.apply("RField", [t(record), self.string(label)]),
            Kind::Case(subject, arms) => {
                let [a, b] = arms.each_ref().map(|Arm { pattern, body }| [binder(&pattern.kind), t(body)]);
                return self.apply("RCase", [t(subject)].into_iter().chain(a).chain(b));
            }
            Kind::Record(fields) => {
                return fields.iter().rfold(self.atom("RNil"), |rest, (label, field)| {
                    self.before(self.apply("RCons", [self.string(label), t(field)]), rest)
                });
            }
            Kind::If(..) => "RIf",
            Kind::Assign(..) => "RAssign",
            Kind::Not(_) => "RNot",
            Kind::Negate(_) => "RNeg",
            Kind::Deref(_) => "RDeref",
            Kind::Apply(..) => "RApp",
            Kind::Pair(..) => "RPair",
            Kind::Builtin(Builtin::Ref, _) => "RRef",
            Kind::Builtin(Builtin::Left, _) => "RLeft",
            Kind::Builtin(Builtin::Right, _) => "RRight",
            Kind::Builtin(Builtin::Concat, _) => "RConcat",
            Kind::Builtin(Builtin::Fail, _) => "RFail",
            _ => UNKNOWN,
        };
        self.apply(head, term.kind.children().into_iter().map(t))
    }
}
