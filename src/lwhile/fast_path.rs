//! What happens between one rule of `eval.rs` and the next. None of it changes what a program means.
//!
//! It tells the observer, spends fuel, and moves to a new stack under a tall tree. For speed it also
//! evaluates an expression by itself when nothing unusual happens: no error, and no integer beyond a
//! word. Expressions change nothing, so when that gives `None` the rules simply do the same work.

use std::hint::cold_path;

use super::ast::{Expr, ExprKind, Stmt, StmtKind, Var};
use super::eval::Interpreter;
use super::observer::Observer;
use super::state::Value;
use super::store::Store;
use crate::int::{Arith, Int};
use crate::source::Result;
use crate::source::limits::deep;
use crate::source::operator::Operator;

/// Trees up to this height fit any stack, so that their nodes need not watch it.
const SHORT: u32 = 24;

type SmallValues = [Option<Value>];

impl<'p, O: Observer<'p>> Interpreter<'_, O> {
    #[inline(always)]
    pub(super) fn run(&mut self, stmt: &'p Stmt) -> Result<()> {
        self.observer.entered(stmt, &self.store)?;
        match &stmt.kind {
            StmtKind::Assign(var, expr)
                if !O::WATCHES_EXPRESSIONS && assigned_in_place(*var, expr, &mut self.store.values) => {}
            _ if stmt.height <= SHORT => self.execute(stmt)?,
            _ => self.execute_deep(stmt)?,
        }
        self.observer.finished(stmt, &self.store)
    }

    #[inline(never)]
    fn execute_deep(&mut self, stmt: &'p Stmt) -> Result<()> {
        deep(|| self.execute(stmt))
    }

    /// One round of the loop `stmt`.
    #[inline(always)]
    pub(super) fn round(&mut self, stmt: &'p Stmt, body: &'p Stmt) -> Result<()> {
        self.meter.tick().map_err(|error| error.at(stmt.span))?;
        let StmtKind::Block(statements) = &body.kind else { return self.run(body) };
        // The same as `run`, without a call for each round.
        self.observer.entered(body, &self.store)?;
        for stmt in statements {
            self.run(stmt)?;
        }
        self.observer.finished(body, &self.store)
    }

    /// The test of `stmt`, an `if` or a loop.
    #[inline(always)]
    pub(super) fn test(&mut self, stmt: &'p Stmt, test: &'p Expr) -> Result<bool> {
        let holds = match boolean(test, &self.store.values) {
            Some(holds) if !O::WATCHES_EXPRESSIONS => holds,
            _ => self.boolean(test)?,
        };
        self.observer.tested(stmt, test, holds, &self.store)?;
        Ok(holds)
    }

    #[inline(never)]
    pub(super) fn value(&mut self, expr: &Expr) -> Result<Value> {
        self.observer.evaluating(expr, &self.store);
        let value = if expr.height <= SHORT { self.evaluate(expr) } else { deep(|| self.evaluate(expr)) };
        if let Ok(value) = &value {
            self.observer.evaluated(value);
        }
        value
    }
}

/// For an observer that looks inside an expression. They give `None` for anything unusual.
impl Store<'_> {
    pub(crate) fn peek_integer(&self, expr: &Expr) -> Option<i64> {
        integer(expr, &self.values)
    }

    pub(crate) fn peek_boolean(&self, expr: &Expr) -> Option<bool> {
        boolean(expr, &self.values)
    }
}

/// Most assignments replace a word by a word, or a boolean by a boolean.
#[inline(always)]
fn assigned_in_place(var: Var, expr: &Expr, values: &mut SmallValues) -> bool {
    match values[var] {
        Some(Value::Int(Int::Small(_))) if let Some(n) = integer(expr, values) => {
            if let Some(Value::Int(Int::Small(old))) = &mut values[var] {
                *old = n;
            }
        }
        Some(Value::Bool(_)) if let Some(truth) = boolean(expr, values) => {
            if let Some(Value::Bool(old)) = &mut values[var] {
                *old = truth;
            }
        }
        _ => return false,
    }
    true
}

#[inline(always)]
fn integer(expr: &Expr, values: &SmallValues) -> Option<i64> {
    if expr.height <= SHORT { operand(expr, values) } else { None }
}

#[inline(always)]
fn boolean(expr: &Expr, values: &SmallValues) -> Option<bool> {
    if expr.height <= SHORT { condition(expr, values) } else { None }
}

/// Leaves are read in line, as they are most of what a program evaluates.
#[inline(always)]
fn operand(expr: &Expr, values: &SmallValues) -> Option<i64> {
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
fn arithmetic(expr: &Expr, values: &SmallValues) -> Option<i64> {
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
fn condition(expr: &Expr, values: &SmallValues) -> Option<bool> {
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
fn logic(expr: &Expr, values: &SmallValues) -> Option<bool> {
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
