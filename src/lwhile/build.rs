//! Shorthand for building L_While trees that come from no source text.

use std::sync::Arc;

use crate::int::{Arith, Int, Order};
use crate::lwhile::ast::{Expr, ExprKind, For, Item, Stmt, StmtKind, Var};
use crate::lwhile::state::Value;
use crate::source::Span;
use crate::source::operator::Operator;

pub(crate) fn stmt(kind: StmtKind) -> Stmt {
    Stmt::new(kind, Span::NONE)
}

pub(crate) fn skip() -> Stmt {
    stmt(StmtKind::Skip)
}

pub(crate) fn block(statements: Vec<Stmt>) -> Stmt {
    Stmt::block(statements, Span::NONE)
}

pub(crate) fn while_loop(test: Expr, body: Stmt) -> Stmt {
    stmt(StmtKind::While(test, Arc::new(body)))
}

pub(crate) fn expr(kind: ExprKind) -> Expr {
    Expr::new(kind, Span::NONE)
}

/// As the parser reads it: a negative number is a minus sign and a literal.
pub(crate) fn int(value: impl Into<Int>) -> Expr {
    let value = value.into();
    if value.is_negative() { negate(int(value.negated())) } else { expr(ExprKind::Int(value)) }
}

pub(crate) fn truth(value: bool) -> Expr {
    expr(ExprKind::Bool(value))
}

pub(crate) fn literal(value: &Value) -> Expr {
    match value {
        Value::Int(value) => int(value.clone()),
        Value::Bool(value) => truth(*value),
    }
}

pub(crate) fn var(var: Var) -> Expr {
    expr(ExprKind::Var(var))
}

pub(crate) fn negate(operand: Expr) -> Expr {
    expr(ExprKind::Negate(Arc::new(operand)))
}

pub(crate) fn not(operand: Expr) -> Expr {
    expr(ExprKind::Not(Arc::new(operand)))
}

pub(crate) fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
    Expr::binary(operator, left, right, Span::NONE)
}

pub(crate) fn arith(operator: Arith, left: Expr, right: Expr) -> Expr {
    binary(Operator::Arith(operator), left, right)
}

pub(crate) fn ordered(order: Order, left: Expr, right: Expr) -> Expr {
    binary(Operator::Order(order), left, right)
}

pub(crate) fn choice(test: Expr, then: Expr, otherwise: Expr) -> Expr {
    expr(ExprKind::If(Arc::new([test, then, otherwise])))
}

pub(crate) fn assign(var: Var, value: Expr) -> Stmt {
    stmt(StmtKind::Assign(var, value))
}

pub(crate) fn conditional(test: Expr, then: Stmt, otherwise: Option<Stmt>) -> Stmt {
    stmt(StmtKind::If(test, Arc::new(then), otherwise.map(Arc::new)))
}

pub(crate) fn do_loop(body: Stmt, test: Expr) -> Stmt {
    stmt(StmtKind::DoWhile(Arc::new(body), test))
}

pub(crate) fn for_loop(counter: Var, from: Expr, to: Expr, body: Stmt) -> Stmt {
    stmt(StmtKind::For(Arc::new(For::over_range((counter, Span::NONE), from, to, body, Span::NONE))))
}

/// The expressions and the statements directly inside a statement.
pub(crate) fn parts(stmt: &Stmt) -> (Vec<Expr>, Vec<Stmt>) {
    let exprs = match stmt.range() {
        Some((_, from, to)) => vec![from.clone(), to.clone()],
        None => stmt.expressions().cloned().collect(),
    };
    (exprs, stmt.children().cloned().collect())
}

pub(crate) fn with_parts(stmt: &Stmt, exprs: &[Expr], stmts: &[Stmt]) -> Stmt {
    let (expr, inner) = (|at: usize| exprs[at].clone(), |at: usize| stmts[at].clone());
    match &stmt.kind {
        StmtKind::Skip | StmtKind::Read(_) => stmt.clone(),
        StmtKind::Claim(claim, _) => self::stmt(StmtKind::Claim(*claim, expr(0))),
        StmtKind::Print(items) => {
            let mut values = exprs.iter().cloned();
            let item = |item: &Item| match item {
                Item::Value(_) if let Some(value) = values.next() => Item::Value(value),
                _ => item.clone(),
            };
            self::stmt(StmtKind::Print(items.iter().map(item).collect()))
        }
        StmtKind::Assign(var, _) => assign(*var, expr(0)),
        StmtKind::If(..) => conditional(expr(0), inner(0), stmts.get(1).cloned()),
        StmtKind::While(..) => while_loop(expr(0), inner(0)),
        StmtKind::DoWhile(..) => do_loop(inner(0), expr(0)),
        StmtKind::For(parts) if let Some((counter, ..)) = parts.range() => {
            for_loop(counter, expr(0), expr(1), inner(0))
        }
        StmtKind::For(parts) => {
            self::stmt(StmtKind::For(Arc::new(For { test: expr(0), body: inner(0), ..For::clone(parts) })))
        }
        StmtKind::Block(_) if stmts.is_empty() => stmt.clone(),
        StmtKind::Block(_) => block(stmts.to_vec()),
    }
}

pub(crate) fn with_operands(whole: &Expr, operands: &[Expr]) -> Expr {
    let operand = |at: usize| operands[at].clone();
    match &whole.kind {
        ExprKind::Negate(_) => negate(operand(0)),
        ExprKind::Not(_) => not(operand(0)),
        ExprKind::Binary(operator, _) => binary(*operator, operand(0), operand(1)),
        ExprKind::If(_) => expr(ExprKind::If(Arc::new([0, 1, 2].map(operand)))),
        _ => whole.clone(),
    }
}
