//! The syntax tree of L_While. Equality of trees ignores spans.

use std::sync::Arc;

use crate::int::{Arith, Int, Order};
use crate::source::limits::{deep, drop_deep};
use crate::source::operator::Operator;
use crate::source::{Name, Span};

/// Trees up to this height fit any stack, so that their nodes need not watch it.
pub(super) const SHORT: u32 = 24;

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub body: Stmt,
    /// The variables in order of first appearance.
    pub names: Vec<Name>,
}

/// A variable, as an index into [`Program::names`].
pub(crate) type Var = usize;

#[derive(Clone, Debug)]
pub(crate) struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
    /// The height of the tree of statements below, so that only tall ones pay to watch the stack.
    pub height: u32,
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
}

/// `for (i in n..m) body`, held as the parts of `i := n; while i <= m do { body; i := i + 1 }`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct For {
    pub start: Stmt,
    pub test: Expr,
    pub body: Stmt,
    pub step: Stmt,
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
    /// Whether two programs are the same tree, however they number their variables.
    pub fn is_same_as(&self, other: &Program) -> bool {
        let same_name = |a: &Var, b: &Var| self.names[*a] == other.names[*b];
        let (mut stmts, mut exprs) = (vec![(&self.body, &other.body)], Vec::new());
        while let Some((a, b)) = stmts.pop() {
            match (&a.kind, &b.kind) {
                (StmtKind::Skip, StmtKind::Skip) | (StmtKind::Block(_), StmtKind::Block(_)) => {}
                (StmtKind::Assign(x, e), StmtKind::Assign(y, f)) if same_name(x, y) => exprs.push((e, f)),
                (StmtKind::If(e, ..), StmtKind::If(f, ..))
                | (StmtKind::While(e, _), StmtKind::While(f, _))
                | (StmtKind::DoWhile(_, e), StmtKind::DoWhile(_, f)) => exprs.push((e, f)),
                (StmtKind::For(p), StmtKind::For(q)) => {
                    stmts.push((&p.start, &q.start));
                    exprs.push((&p.test, &q.test));
                }
                _ => return false,
            }
            if a.children().count() != b.children().count() {
                return false;
            }
            stmts.extend(a.children().zip(b.children()));
        }
        while let Some((a, b)) = exprs.pop() {
            match (&a.kind, &b.kind) {
                (ExprKind::Var(x), ExprKind::Var(y)) if same_name(x, y) => {}
                (ExprKind::Binary(p, _), ExprKind::Binary(q, _)) if p == q => {}
                (ExprKind::Int(_) | ExprKind::Bool(_), _) if a == b => {}
                (ExprKind::Negate(_), ExprKind::Negate(_))
                | (ExprKind::Not(_), ExprKind::Not(_))
                | (ExprKind::If(_), ExprKind::If(_)) => {}
                _ => return false,
            }
            exprs.extend(a.children().iter().zip(b.children()));
        }
        true
    }
}

impl Stmt {
    pub fn new(kind: StmtKind, span: Span) -> Stmt {
        let mut stmt = Stmt { kind, span, height: 0 };
        stmt.height = stmt.children().map(|child| child.height + 1).max().unwrap_or(0);
        stmt
    }

    pub fn block(mut statements: Vec<Stmt>, span: Span) -> Stmt {
        match statements.len() {
            1 => statements.remove(0),
            _ => Stmt::new(StmtKind::Block(statements), span),
        }
    }

    /// The statements directly inside, as they were written.
    pub fn children(&self) -> impl Iterator<Item = &Stmt> {
        let (listed, extra): (&[Stmt], Option<&Stmt>) = match &self.kind {
            StmtKind::Skip | StmtKind::Assign(..) => (&[], None),
            StmtKind::If(_, then, otherwise) => (std::slice::from_ref(then), otherwise.as_deref()),
            StmtKind::While(_, body) | StmtKind::DoWhile(body, _) => (&[], Some(body)),
            StmtKind::For(parts) => (&[], Some(&parts.body)),
            StmtKind::Block(statements) => (statements, None),
        };
        listed.iter().chain(extra)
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

impl For {
    /// `header` spans from the counter to the upper bound.
    pub fn new(counter: (Var, Span), from: Expr, to: Expr, body: Stmt, header: Span) -> For {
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
        }
    }

    /// The counter and the two bounds.
    pub fn range(&self) -> (Var, &Expr, &Expr) {
        match (&self.start.kind, &self.test.kind) {
            (StmtKind::Assign(var, from), ExprKind::Binary(_, operands)) => (*var, from, &operands[1]),
            _ => unreachable!("`For::new` builds an assignment and a comparison"),
        }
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
