//! The big-step interpreter: the definition of L_While. `docs/rules.md` gives the same rules on paper.
//!
//! The state σ is `self.store`, which a statement changes in place. `self.run(s)` is the premise
//! `σ, s ⇓ σ'` and `self.value(e)` the premise `σ, e ⇓ v`. Both lead back here through `fast_path.rs`.

use super::ast::{Claim, Expr, ExprKind, Item, Program, Stmt, StmtKind};
use super::observer::Observer;
use super::state::{self, Start, State, Value};
use super::store::Store;
use crate::int::Int;
use crate::source::console::Console;
use crate::source::limits::{FuelUnit, Limits, Meter, deep};
use crate::source::operator::Operator;
use crate::source::{Cause, Error, ErrorKind, Result, Span};

impl<'p, O: Observer<'p>> Interpreter<'_, O> {
    /// `σ, s ⇓ σ'`
    pub(super) fn execute(&mut self, stmt: &'p Stmt) -> Result<()> {
        match &stmt.kind {
            // Skip
            StmtKind::Skip => Ok(()),
            // Assign
            StmtKind::Assign(x, e) => self.value(e).and_then(|v| self.store.set(*x, v, e.span)),
            // Seq
            StmtKind::Block(statements) => statements.iter().try_for_each(|s| self.run(s)),
            // If-True
            StmtKind::If(e, s1, _) if self.test(stmt, e)? => self.run(s1),
            // If-False
            StmtKind::If(_, _, s2) => s2.as_ref().map_or(Ok(()), |s2| self.run(s2)),
            // While-True for each round, and then While-False
            StmtKind::While(e, s) => {
                let since = self.meter.spent();
                while self.test(stmt, e)? {
                    self.round(stmt, s, since)?;
                }
                Ok(())
            }
            // Do-While: s; while e do s
            StmtKind::DoWhile(s, e) => {
                let since = self.meter.spent();
                self.round(stmt, s, since)?;
                while self.test(stmt, e)? {
                    self.round(stmt, s, since)?;
                }
                Ok(())
            }
            // For: start; while test do { body; step }
            StmtKind::For(parts) => {
                self.run(&parts.start)?;
                let since = self.meter.spent();
                while self.test(stmt, &parts.test)? {
                    self.round(stmt, &parts.body, since)?;
                    self.run(&parts.step)?;
                }
                Ok(())
            }
            // Print
            StmtKind::Print(items) => self.print(stmt, items),
            // Read
            StmtKind::Read(x) => self.read(stmt).and_then(|n| self.store.set(*x, Value::Int(n), stmt.span)),
            // Assert, Assume
            StmtKind::Claim(_, e) if self.boolean(e)? => Ok(()),
            StmtKind::Claim(claim, e) => Err(is_false(*claim, e)),
        }
    }

    /// `σ, e ⇓ v`
    pub(super) fn evaluate(&mut self, expr: &Expr) -> Result<Value> {
        Ok(match &expr.kind {
            ExprKind::Int(n) => Value::Int(n.clone()),
            ExprKind::Bool(b) => Value::Bool(*b),
            ExprKind::Var(x) => self.store.read(*x, expr.span)?,
            ExprKind::Negate(e) => Value::Int(self.integer(e)?.negated()),
            ExprKind::Not(e) => Value::Bool(!self.boolean(e)?),
            ExprKind::Binary(Operator::Arith(op), e) => {
                let (m, n) = (self.integer(&e[0])?, self.integer(&e[1])?);
                Value::Int(self.meter.arithmetic(*op, &m, &n).map_err(|error| error.at(expr.span))?)
            }
            ExprKind::Binary(Operator::Order(order), e) => {
                let (m, n) = (self.integer(&e[0])?, self.integer(&e[1])?);
                Value::Bool(order.holds(m.cmp(&n)))
            }
            ExprKind::Binary(Operator::Equal, e) => Value::Bool(self.are_equal(e, "==", expr)?),
            ExprKind::Binary(Operator::NotEqual, e) => Value::Bool(!self.are_equal(e, "!=", expr)?),
            ExprKind::Binary(Operator::And, e) => Value::Bool(self.boolean(&e[0])? && self.boolean(&e[1])?),
            ExprKind::Binary(Operator::Or, e) => Value::Bool(self.boolean(&e[0])? || self.boolean(&e[1])?),
            ExprKind::If(e) if self.boolean(&e[0])? => self.value(&e[1])?,
            ExprKind::If(e) => self.value(&e[2])?,
        })
    }

    /// An operand's kind is checked as soon as it has a value.
    fn integer(&mut self, expr: &Expr) -> Result<Int> {
        match self.value(expr)? {
            Value::Int(n) => Ok(n),
            other => Err(wrong_kind(expr, &other)),
        }
    }

    pub(super) fn boolean(&mut self, expr: &Expr) -> Result<bool> {
        match self.value(expr)? {
            Value::Bool(b) => Ok(b),
            other => Err(wrong_kind(expr, &other)),
        }
    }

    fn are_equal(&mut self, [left, right]: &[Expr; 2], symbol: &str, whole: &Expr) -> Result<bool> {
        match (self.value(left)?, self.value(right)?) {
            (Value::Int(m), Value::Int(n)) => Ok(m == n),
            (Value::Bool(a), Value::Bool(b)) => Ok(a == b),
            (left, right) => {
                let label = format!("this is {} {symbol} {}", left.brief(), right.brief());
                Err(Error::new(ErrorKind::Type, state::CANNOT_COMPARE).at(whole.span).label(label))
            }
        }
    }

    fn print(&mut self, stmt: &'p Stmt, items: &'p [Item]) -> Result<()> {
        for (index, item) in items.iter().enumerate() {
            let mut text = match item {
                Item::Text(text) => text.to_string(),
                Item::Value(e) => self.value(e)?.to_string(),
            };
            if Item::ends_the_line(items, index) {
                text.push('\n');
            }
            self.console.print(&text).map_err(|error| error.at(stmt.span))?;
            self.observer.printed(stmt, &text);
        }
        Ok(())
    }

    fn read(&mut self, stmt: &Stmt) -> Result<Int> {
        self.console.read().map_err(|error| error.at(stmt.span))
    }
}

fn wrong_kind(expr: &Expr, found: &Value) -> Error {
    let (message, help) = match found {
        Value::Int(_) => (state::EXPECTED_BOOLEAN, "a number is not a test; compare it, as in `x != 0`"),
        Value::Bool(_) => {
            (state::EXPECTED_INTEGER, "a boolean is not a number; `if b then 1 else 0` makes one of it")
        }
    };
    Error::new(ErrorKind::Type, message).at(expr.span).label(format!("this is {}", found.brief())).help(help)
}

fn is_false(claim: Claim, test: &Expr) -> Error {
    let cause = if claim == Claim::Assume { Cause::Assumption } else { Cause::Other };
    Error::new(ErrorKind::Failure, claim.failure()).because(cause).at(test.span).label("this is false")
}

pub(super) struct Interpreter<'r, O> {
    pub store: Store<'r>,
    pub meter: Meter,
    /// The loops that were running when the fuel ran out, innermost first, each with the fuel that it had used.
    pub stopped_loops: Vec<(Span, u64)>,
    console: Console,
    pub observer: &'r mut O,
}

pub(crate) struct Execution {
    /// The final state, or the state as it stood at the failure.
    pub state: State,
    pub error: Option<Error>,
    pub rounds: u64,
    /// With the input that is left.
    pub console: Console,
}

pub(crate) fn run<'p>(
    program: &'p Program,
    start: &Start,
    limits: &Limits,
    observer: &mut impl Observer<'p>,
) -> Execution {
    let mut interpreter = Interpreter {
        store: Store::new(&program.names, start, limits),
        meter: Meter::new(limits, FuelUnit::LoopRounds),
        stopped_loops: Vec::new(),
        console: start.console.clone(),
        observer,
    };
    let error =
        deep(|| interpreter.run(&program.body)).err().map(|error| error.at(interpreter.loop_to_blame()));
    let Interpreter { store, meter, console, .. } = interpreter;
    Execution { state: store.to_state(), error, rounds: meter.spent(), console }
}
