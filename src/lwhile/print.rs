//! L_While as text, on one line, with the fewest brackets.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::ast::{Expr, ExprKind, For, Stmt, StmtKind};
use crate::int::Arith;
use crate::source::Name;
use crate::source::limits::deep;
use crate::source::operator::{Level, Operator};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Spelling {
    #[default]
    Ascii,
    Math,
}

#[derive(Clone, Copy)]
pub(crate) struct Printer<'p> {
    pub names: &'p [Name],
    pub spelling: Spelling,
    /// Always brackets the operand of `not`, on whose precedence interpreters differ.
    pub cautious: bool,
}

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

impl<'p> Printer<'p> {
    pub fn new(names: &'p [Name]) -> Printer<'p> {
        Printer { names, spelling: Spelling::Ascii, cautious: false }
    }

    /// A statement, or the statements of a block without its braces.
    pub fn statement(self, stmt: &Stmt) -> String {
        let arena = Arena::new();
        text(Layout { arena: &arena, printer: self }.sequence(stmt.sequence()))
    }

    pub fn expression(self, expr: &Expr) -> String {
        let arena = Arena::new();
        text(Layout { arena: &arena, printer: self }.whole(expr))
    }

    /// What a compound statement begins with, such as `while x > 0 do`.
    pub fn head(self, stmt: &Stmt) -> String {
        let arena = Arena::new();
        text(Layout { arena: &arena, printer: self }.head(stmt))
    }
}

fn text(doc: Doc<'_>) -> String {
    doc.pretty(usize::MAX).to_string()
}

struct Layout<'a> {
    arena: &'a Arena<'a>,
    printer: Printer<'a>,
}

impl<'a> Layout<'a> {
    fn sequence(&self, statements: &[Stmt]) -> Doc<'a> {
        self.arena.intersperse(statements.iter().map(|stmt| self.statement(stmt, false)), "; ")
    }

    fn head(&self, stmt: &Stmt) -> Doc<'a> {
        let arena = self.arena;
        match &stmt.kind {
            StmtKind::Skip => arena.text("skip"),
            StmtKind::Assign(var, expr) => arena.text(&*self.printer.names[*var]) + " := " + self.whole(expr),
            StmtKind::If(test, ..) => arena.text("if ") + self.whole(test) + " then",
            StmtKind::While(test, _) => arena.text("while ") + self.whole(test) + " do",
            StmtKind::DoWhile(..) => arena.text("do"),
            StmtKind::For(parts) => self.for_head(parts),
            StmtKind::Block(_) => arena.text("{"),
        }
    }

    fn for_head(&self, parts: &For) -> Doc<'a> {
        let (var, from, to) = parts.range();
        let counter = self.arena.text("for (") + &*self.printer.names[var];
        counter + " in " + self.whole(from) + ".." + self.whole(to) + ") do"
    }

    fn statement(&self, stmt: &Stmt, before_else: bool) -> Doc<'a> {
        deep(|| match &stmt.kind {
            StmtKind::Skip | StmtKind::Assign(..) => self.head(stmt),
            StmtKind::If(_, _, None) if before_else => {
                self.arena.text("{ ") + self.statement(stmt, false) + " }"
            }
            StmtKind::If(_, then, None) => self.head(stmt) + " " + self.statement(then, false),
            StmtKind::If(_, then, Some(otherwise)) => {
                self.head(stmt)
                    + " "
                    + self.statement(then, true)
                    + " else "
                    + self.statement(otherwise, before_else)
            }
            StmtKind::While(_, body) => self.head(stmt) + " " + self.statement(body, before_else),
            StmtKind::For(parts) => self.head(stmt) + " " + self.statement(&parts.body, before_else),
            StmtKind::DoWhile(body, test) => {
                self.head(stmt) + " " + self.statement(body, false) + " while " + self.whole(test)
            }
            StmtKind::Block(statements) if statements.is_empty() => self.arena.text("{ }"),
            StmtKind::Block(statements) => self.arena.text("{ ") + self.sequence(statements) + " }",
        })
    }

    fn whole(&self, expr: &Expr) -> Doc<'a> {
        self.expression(expr, Level::Or, None)
    }

    /// `loosest` may stand here bare, and `next` is the level of the operator that follows, if any.
    fn expression(&self, expr: &Expr, loosest: Level, next: Option<Level>) -> Doc<'a> {
        let needs_brackets = match &expr.kind {
            ExprKind::Binary(operator, _) => operator.level() < loosest,
            ExprKind::Not(_) => next > Some(Level::Not),
            ExprKind::If(_) => next.is_some(),
            _ => false,
        };
        if needs_brackets {
            return self.whole(expr).parens();
        }
        let (arena, is_math) = (self.arena, self.printer.spelling == Spelling::Math);
        deep(|| match &expr.kind {
            ExprKind::Int(int) => arena.text(int.to_string()),
            ExprKind::Bool(truth) => arena.text(truth.to_string()),
            ExprKind::Var(var) => arena.text(&*self.printer.names[*var]),
            ExprKind::Negate(operand) => arena.text("-") + self.expression(operand, Level::Negation, next),
            ExprKind::Not(operand) => {
                let loosest = if self.printer.cautious { Level::Negation } else { Level::Not };
                arena.text(if is_math { "¬" } else { "not " }) + self.expression(operand, loosest, next)
            }
            ExprKind::Binary(operator, sides) => {
                let (left, right) = operator.operand_levels();
                let is_textbook = is_math && !matches!(operator, Operator::Arith(Arith::Sub | Arith::Mul));
                let symbol = operator.spellings().get(usize::from(is_textbook)).copied();
                let symbol = arena.text(" ") + symbol.unwrap_or(operator.symbol()) + " ";
                self.expression(&sides[0], left, Some(operator.level()))
                    + symbol
                    + self.expression(&sides[1], right, next)
            }
            ExprKind::If(parts) => {
                let [test, then, otherwise] = parts.each_ref().map(|part| self.whole(part));
                arena.text("if ") + test + " then " + then + " else " + otherwise
            }
        })
    }
}
