//! The forms that only generated programs need.

use std::sync::Arc;

use super::stmt;
use crate::int::Int;
use crate::lwhile::ast::{Expr, ExprKind, For, Stmt, StmtKind, Var};
use crate::lwhile::state::Value;
use crate::source::Span;
use crate::source::operator::Operator;

pub(crate) fn expr(kind: ExprKind) -> Expr {
    Expr::new(kind, Span::NONE)
}

/// As the parser reads it: a negative number is a minus sign and a literal.
pub(crate) fn int(value: impl Into<Int>) -> Expr {
    let value = value.into();
    if value.is_negative() {
        negate(expr(ExprKind::Int(value.negated())))
    } else {
        expr(ExprKind::Int(value))
    }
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
