//! The syntax tree of L_While. Equality of trees ignores spans.

use std::mem::discriminant;
use std::sync::Arc;

use super::build;
use crate::int::{Arith, Int, Order};
use crate::source::limits::{deep, drop_deep, preorder};
use crate::source::operator::Operator;
use crate::source::{Name, Span};

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub body: Stmt,
    /// The variables in order of first appearance.
    pub names: Vec<Name>,
    pub style: Style,
}

/// How a program writes its compound statements. It changes no meaning.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Style {
    /// The word that closes a loop, if one does.
    pub loop_end: Option<&'static str>,
    pub if_end: Option<&'static str>,
    /// Whether it writes `while (e) { … }`.
    pub is_like_c: bool,
    /// Whether line ends stand for `;`.
    pub has_line_ends: bool,
}

impl Style {
    /// Whether a word closes any of its statements.
    pub fn is_closed(self) -> bool {
        self.loop_end.or(self.if_end).is_some()
    }

    /// The word that closes the form with this key, as `print::templates` has them.
    pub fn closer(self, key: &str) -> Option<&'static str> {
        match (key, self.loop_end) {
            ("if" | "one-armed-if", _) => self.if_end,
            ("while", Some("endfor")) => Some("endwhile"),
            ("for" | "three-part-for", Some("endwhile")) => Some("endfor"),
            ("while" | "for" | "three-part-for", word) => word,
            _ => None,
        }
    }
}

/// A variable, as an index into [`Program::names`].
pub(crate) type Var = usize;

#[derive(Clone, Debug)]
pub(crate) struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
    /// The height of the tree of statements below, so that only tall ones pay to watch the stack.
    pub height: u32,
    pub sugar: Sugar,
}

/// A short way in which an assignment or a `read` was written. It changes no meaning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sugar {
    None,
    /// `x += e`
    Update,
    /// `x++`
    Step,
    /// `int x = e`
    Declared(Declarer),
    /// `int x`
    Default(Declarer),
    /// `x := read()`
    Call,
    /// A `read` that stands in for a name, in a text with a vocabulary.
    Named,
    /// A block that stands in for the vocabulary's construct with this number. For each place it has a name,
    /// a `print` of the expression, or the statement under an `if`.
    Construct(u8),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Declarer {
    Int,
    Bool,
    Var,
}

// A plain tag is quicker for the interpreter to test than one packed into a field.
#[derive(Clone, Debug, PartialEq)]
#[repr(u8)]
pub(crate) enum StmtKind {
    Skip,
    Assign(Var, Expr),
    If(Expr, Arc<Stmt>, Option<Arc<Stmt>>),
    While(Expr, Arc<Stmt>),
    DoWhile(Arc<Stmt>, Expr),
    For(Arc<For>),
    /// Never of exactly one statement.
    Block(Vec<Stmt>),
    /// Of one item or more.
    Print(Arc<[Item]>),
    Read(Var),
    Claim(Claim, Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Item {
    Text(Arc<str>),
    Value(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Claim {
    Assert,
    Assume,
}

/// `for (start; test; step) body`, which means `start; while test do { body; step }`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct For {
    pub start: Stmt,
    pub test: Expr,
    pub body: Stmt,
    pub step: Stmt,
    /// Whether it was written `for (i in n..m)`, which stands for `for (i := n; i <= m; i := i + 1)`.
    pub is_range: bool,
}

/// Any of the three loops, as `start; while test do { body; step }`.
#[derive(Clone, Copy)]
pub(crate) struct LoopParts<'s> {
    pub start: Option<&'s Stmt>,
    /// Whether one round is run before the first test.
    pub is_body_first: bool,
    pub test: &'s Expr,
    pub body: &'s Stmt,
    pub step: Option<&'s Stmt>,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    pub height: u32,
}

#[derive(Clone, Debug, PartialEq)]
#[repr(u8)]
pub(crate) enum ExprKind {
    Int(Int),
    Bool(bool),
    Var(Var),
    Negate(Arc<Expr>),
    Not(Arc<Expr>),
    Binary(Operator, Arc<[Expr; 2]>),
    If(Arc<[Expr; 3]>),
}

impl Program {
    pub fn new(body: Stmt, names: Vec<Name>) -> Program {
        Program { body, names, style: Style::default() }
    }

    /// Those that stand in its body, each once.
    pub fn variables(&self) -> std::collections::BTreeSet<Var> {
        let read = |expr: &Expr| if let ExprKind::Var(var) = expr.kind { Some(var) } else { None };
        let exprs = self.body.walk().flat_map(Stmt::expressions).flat_map(Expr::walk);
        self.body.walk().filter_map(Stmt::target).chain(exprs.filter_map(read)).collect()
    }

    pub fn assigns(&self, name: &Name) -> bool {
        self.body.walk().filter_map(Stmt::target).any(|var| self.names[var] == *name)
    }

    pub fn prints(&self) -> bool {
        self.body.walk().any(|stmt| matches!(stmt.kind, StmtKind::Print(_)))
    }

    pub fn reads(&self) -> bool {
        self.body.walk().any(|stmt| matches!(stmt.kind, StmtKind::Read(_)))
    }

    /// Whether two programs are the same tree, however they number their variables.
    pub fn is_same_as(&self, other: &Program) -> bool {
        let same_name =
            |x: Option<Var>, y: Option<Var>| x.map(|x| &self.names[x]) == y.map(|y| &other.names[y]);
        let same_expression = |(a, b): (&Expr, &Expr)| match (&a.kind, &b.kind) {
            (ExprKind::Var(x), ExprKind::Var(y)) => same_name(Some(*x), Some(*y)),
            (ExprKind::Binary(p, _), ExprKind::Binary(q, _)) => p == q,
            (p, q) => discriminant(p) == discriminant(q) && (a.height > 0 || p == q),
        };
        // Two walks keep in step for as long as their nodes have as many parts.
        self.body.walk().zip(other.body.walk()).all(|(a, b)| {
            let same_texts = match (&a.kind, &b.kind) {
                (StmtKind::Print(p), StmtKind::Print(q)) => {
                    p.iter().map(Item::text).eq(q.iter().map(Item::text))
                }
                _ => true,
            };
            let [ours, theirs] = [a, b].map(|stmt| stmt.expressions().flat_map(Expr::walk));
            (a.rule(), a.parts().count()) == (b.rule(), b.parts().count())
                && same_name(a.target(), b.target())
                && same_texts
                && ours.zip(theirs).all(same_expression)
        })
    }
}

impl Stmt {
    pub fn new(kind: StmtKind, span: Span) -> Stmt {
        let mut stmt = Stmt { kind, span, height: 0, sugar: Sugar::None };
        stmt.height = stmt.children().map(|child| child.height + 1).max().unwrap_or(0);
        stmt
    }

    pub fn written_as(mut self, sugar: Sugar) -> Stmt {
        self.sugar = sugar;
        self
    }

    pub fn block(mut statements: Vec<Stmt>, span: Span) -> Stmt {
        match statements.len() {
            1 => statements.remove(0),
            _ => Stmt::new(StmtKind::Block(statements), span),
        }
    }

    /// The bodies, the branches or the statements of a block.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Stmt> {
        let (listed, extra): (&[Stmt], Option<&Stmt>) = match &self.kind {
            StmtKind::If(_, then, otherwise) => (std::slice::from_ref(then), otherwise.as_deref()),
            StmtKind::While(_, body) | StmtKind::DoWhile(body, _) => (&[], Some(body)),
            StmtKind::For(parts) => (&[], Some(&parts.body)),
            StmtKind::Block(statements) => (statements, None),
            _ => (&[], None),
        };
        listed.iter().chain(extra)
    }

    pub fn as_loop(&self) -> Option<LoopParts<'_>> {
        let (start, test, body, step) = match &self.kind {
            StmtKind::While(test, body) | StmtKind::DoWhile(body, test) => (None, test, &**body, None),
            StmtKind::For(it) => (Some(&it.start), &it.test, &it.body, Some(&it.step)),
            _ => return None,
        };
        Some(LoopParts { start, is_body_first: matches!(self.kind, StmtKind::DoWhile(..)), test, body, step })
    }

    /// The children, and around them the start and the step of a `for`.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = &Stmt> {
        let (start, step) = self.as_loop().map_or((None, None), |it| (it.start, it.step));
        start.into_iter().chain(self.children()).chain(step)
    }

    /// The body or the branch in which its text ends.
    pub fn last_body(&self) -> Option<&Stmt> {
        match self.kind {
            StmtKind::DoWhile(..) | StmtKind::Block(_) => None,
            _ => self.children().next_back(),
        }
    }

    /// This statement and all that are in it, outer ones first.
    pub fn walk(&self) -> impl Iterator<Item = &Stmt> {
        preorder(self, Stmt::parts)
    }

    /// Those that the statement itself evaluates.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let (only, items): (_, &[Item]) = match &self.kind {
            StmtKind::Assign(_, expr)
            | StmtKind::If(expr, ..)
            | StmtKind::While(expr, _)
            | StmtKind::DoWhile(_, expr)
            | StmtKind::Claim(_, expr) => (Some(expr), &[]),
            StmtKind::For(parts) => (Some(&parts.test), &[]),
            StmtKind::Print(items) => (None, items),
            StmtKind::Skip | StmtKind::Block(_) | StmtKind::Read(_) => (None, &[]),
        };
        only.into_iter().chain(items.iter().filter_map(Item::value))
    }

    /// The name of its rule, short of any `-True` or `-False`.
    pub fn rule(&self) -> &'static str {
        match self.kind {
            StmtKind::Skip => "Skip",
            StmtKind::Assign(..) => "Assign",
            StmtKind::If(..) => "If",
            StmtKind::While(..) => "While",
            StmtKind::DoWhile(..) => "Do-While",
            StmtKind::For(_) => "For",
            StmtKind::Block(_) => "Seq",
            StmtKind::Print(_) => "Print",
            StmtKind::Read(_) => "Read",
            StmtKind::Claim(Claim::Assert, _) => "Assert",
            StmtKind::Claim(Claim::Assume, _) => "Assume",
        }
    }

    /// The same, unless it has other statements in it.
    pub fn simple_rule(&self) -> Option<&'static str> {
        (self.height == 0 && !self.is_block()).then(|| self.rule())
    }

    /// The rule of an `if` or a loop that is chosen by the value of its test.
    pub fn rule_of_test(&self, holds: bool) -> &'static str {
        let [fails, succeeds] =
            if self.is_loop() { ["While-False", "While-True"] } else { ["If-False", "If-True"] };
        if holds { succeeds } else { fails }
    }

    pub fn is_block(&self) -> bool {
        matches!(self.kind, StmtKind::Block(_))
    }

    pub fn is_loop(&self) -> bool {
        self.as_loop().is_some()
    }

    /// The counter and the two bounds, if it is a `for` that was written with those.
    pub fn range(&self) -> Option<(Var, &Expr, &Expr)> {
        if let StmtKind::For(parts) = &self.kind { parts.range() } else { None }
    }

    /// The variable that the statement itself changes.
    pub fn target(&self) -> Option<Var> {
        if let StmtKind::Assign(var, _) | StmtKind::Read(var) = self.kind { Some(var) } else { None }
    }

    /// The statements of a block, or else this one alone.
    pub fn sequence(&self) -> &[Stmt] {
        match &self.kind {
            StmtKind::Block(statements) => statements,
            _ => std::slice::from_ref(self),
        }
    }

    /// A run of `else if` as its tests with their branches, and the final `else`.
    pub fn branches(&self) -> (Vec<(&Stmt, &Expr, &Stmt)>, Option<&Stmt>) {
        let (mut branches, mut rest) = (Vec::new(), Some(self));
        while let Some(stmt @ Stmt { kind: StmtKind::If(test, then, otherwise), .. }) = rest {
            branches.push((stmt, test, &**then));
            rest = otherwise.as_deref();
        }
        (branches, rest)
    }
}

impl<'s> LoopParts<'s> {
    /// What it runs between two tests.
    pub fn round(self) -> impl Iterator<Item = &'s Stmt> {
        std::iter::once(self.body).chain(self.step)
    }

    /// What is left of it whenever it comes to its test.
    pub fn as_while(self) -> Stmt {
        build::while_loop(self.test.clone(), build::block(self.round().cloned().collect()))
    }
}

impl For {
    /// `header` spans from the counter to the upper bound.
    pub fn over_range(counter: (Var, Span), from: Expr, to: Expr, body: Stmt, header: Span) -> For {
        let (var, name) = counter;
        let read = |span: Span| Expr::new(ExprKind::Var(var), span);
        let one = Expr::new(ExprKind::Int(1.into()), header);
        let next = Expr::binary(Operator::Arith(Arith::Add), read(header), one, header);
        // Each part has a span of its own, by which its translation is found.
        let (first, again) = (name.to(from.span), Span { end: from.span.start, ..name });
        For {
            start: Stmt::new(StmtKind::Assign(var, from), first),
            test: Expr::binary(Operator::Order(Order::LessEqual), read(name), to, header),
            body,
            step: Stmt::new(StmtKind::Assign(var, next), again),
            is_range: true,
        }
    }

    /// The counter and the two bounds, if it was written with those.
    pub fn range(&self) -> Option<(Var, &Expr, &Expr)> {
        match (&self.start.kind, &self.test.kind) {
            (StmtKind::Assign(var, from), ExprKind::Binary(_, sides)) if self.is_range => {
                Some((*var, from, &sides[1]))
            }
            _ => None,
        }
    }
}

impl Item {
    pub fn text(&self) -> Option<&str> {
        if let Item::Text(text) = self { Some(text) } else { None }
    }

    pub fn value(&self) -> Option<&Expr> {
        if let Item::Value(expr) = self { Some(expr) } else { None }
    }

    /// Whether the item at `index` is followed by a line end: the last is, unless it has its own.
    pub fn ends_the_line(items: &[Item], index: usize) -> bool {
        index + 1 == items.len() && !items[index].text().is_some_and(|text| text.ends_with('\n'))
    }
}

impl Claim {
    pub fn word(self) -> &'static str {
        if self == Claim::Assert { "assert" } else { "assume" }
    }

    pub fn failure(self) -> &'static str {
        if self == Claim::Assert { "assertion failed" } else { "assumption failed" }
    }
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Expr {
        let mut expr = Expr { kind, span, height: 0 };
        expr.height = expr.children().iter().map(|child| child.height + 1).max().unwrap_or(0);
        expr
    }

    pub fn binary(operator: Operator, left: Expr, right: Expr, span: Span) -> Expr {
        Expr::new(ExprKind::Binary(operator, Arc::new([left, right])), span)
    }

    /// Whether it is a number, with or without a minus sign.
    pub fn is_literal(&self) -> bool {
        let magnitude = if let ExprKind::Negate(operand) = &self.kind { operand } else { self };
        matches!(magnitude.kind, ExprKind::Int(_))
    }

    pub fn is_comparison(&self) -> bool {
        matches!(self.kind, ExprKind::Binary(Operator::Equal | Operator::NotEqual | Operator::Order(_), _))
    }

    /// This expression and all that are in it, outer ones first.
    pub fn walk(&self) -> impl Iterator<Item = &Expr> {
        preorder(self, Expr::children)
    }

    pub fn children(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::Var(_) => &[],
            ExprKind::Negate(operand) | ExprKind::Not(operand) => std::slice::from_ref(operand),
            ExprKind::Binary(_, operands) => &operands[..],
            ExprKind::If(parts) => &parts[..],
        }
    }
}

impl PartialEq for Stmt {
    fn eq(&self, other: &Stmt) -> bool {
        deep(|| self.kind == other.kind)
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        deep(|| self.kind == other.kind)
    }
}

impl Drop for Stmt {
    fn drop(&mut self) {
        if self.height > 0 {
            drop_deep(&mut self.kind, || StmtKind::Skip);
        }
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        if self.height > 0 {
            drop_deep(&mut self.kind, || ExprKind::Bool(false));
        }
    }
}
