//! The value of an expression when nothing unusual happens: no error, and no integer beyond a word.
//!
//! Expressions change nothing, so when these give `None` the interpreter simply evaluates the same
//! expression by the full rules. They are here for speed alone.

use std::hint::cold_path;

use super::ast::{Expr, ExprKind, SHORT};
use super::state::Value;
use crate::int::{Arith, Int};
use crate::source::operator::Operator;

type Values = [Option<Value>];

#[inline(always)]
pub(super) fn integer(expr: &Expr, values: &Values) -> Option<i64> {
    if expr.height <= SHORT { operand(expr, values) } else { None }
}

#[inline(always)]
pub(super) fn boolean(expr: &Expr, values: &Values) -> Option<bool> {
    if expr.height <= SHORT { condition(expr, values) } else { None }
}

/// Leaves are read in line, as they are most of what a program evaluates.
#[inline(always)]
fn operand(expr: &Expr, values: &Values) -> Option<i64> {
    match &expr.kind {
        ExprKind::Var(var) => {
            if let Some(Some(Value::Int(Int::Small(n)))) = values.get(*var) {
                Some(*n)
            } else {
                None
            }
        }
        ExprKind::Int(int) => {
            if let Int::Small(n) = int {
                Some(*n)
            } else {
                None
            }
        }
        _ => arithmetic(expr, values),
    }
}

#[inline(never)]
fn arithmetic(expr: &Expr, values: &Values) -> Option<i64> {
    let ExprKind::Binary(Operator::Arith(operator), sides) = &expr.kind else {
        cold_path();
        return match &expr.kind {
            ExprKind::Negate(inner) => operand(inner, values)?.checked_neg(),
            ExprKind::If(parts) => operand(&parts[if condition(&parts[0], values)? { 1 } else { 2 }], values),
            _ => None,
        };
    };
    let (m, n) = (operand(&sides[0], values)?, operand(&sides[1], values)?);
    // Processors predict these tests better than one jump through a table.
    match *operator {
        additive if (additive as u8) < Arith::Mul as u8 => {
            if additive == Arith::Add {
                m.checked_add(n)
            } else {
                m.checked_sub(n)
            }
        }
        dividing if (dividing as u8) > Arith::Mul as u8 => {
            if dividing == Arith::Div {
                m.checked_div(n)
            } else {
                m.checked_rem(n)
            }
        }
        _ => m.checked_mul(n),
    }
}

#[inline(always)]
fn condition(expr: &Expr, values: &Values) -> Option<bool> {
    match &expr.kind {
        ExprKind::Binary(Operator::Order(order), sides) => {
            Some(order.holds(operand(&sides[0], values)?.cmp(&operand(&sides[1], values)?)))
        }
        ExprKind::Var(var) => {
            if let Some(Some(Value::Bool(truth))) = values.get(*var) {
                Some(*truth)
            } else {
                None
            }
        }
        _ => logic(expr, values),
    }
}

#[inline(never)]
fn logic(expr: &Expr, values: &Values) -> Option<bool> {
    match &expr.kind {
        ExprKind::Binary(operator @ (Operator::Equal | Operator::NotEqual), sides) => {
            let is_equal = match operand(&sides[0], values) {
                Some(m) => m == operand(&sides[1], values)?,
                None => condition(&sides[0], values)? == condition(&sides[1], values)?,
            };
            Some(is_equal == (*operator == Operator::Equal))
        }
        ExprKind::Binary(operator @ (Operator::And | Operator::Or), sides) => {
            let left = condition(&sides[0], values)?;
            if left == (*operator == Operator::Or) { Some(left) } else { condition(&sides[1], values) }
        }
        ExprKind::Not(inner) => Some(!condition(inner, values)?),
        ExprKind::Bool(truth) => Some(*truth),
        _ => None,
    }
}
