//! The big-step interpreter, `σ, s ⇓ σ'`: the definition of L_While.
//!
//! Each rule is one match arm under its name. Traces, derivations and comparisons watch this same
//! interpreter through an [`Observer`], which compiles to nothing in a plain run.

use super::ast::{Expr, ExprKind, Item, Program, SHORT, Stmt, StmtKind, Var};
use super::shortcut;
use super::state::{self, Start, State, Value};
use crate::int::Int;
use crate::source::console::Console;
use crate::source::limits::{FuelUnit, Limits, Meter, deep};
use crate::source::operator::Operator;
use crate::source::{Error, ErrorKind, Name, Result, Span};

/// Is told of each part of a run as it happens. An error from it stops the run.
pub(crate) trait Observer<'p> {
    fn entered(&mut self, _stmt: &'p Stmt, _store: &Store<'_>) -> Result<()> {
        Ok(())
    }

    /// `stmt`, an `if` or a loop, has evaluated its test.
    fn tested(&mut self, _stmt: &'p Stmt, _test: &'p Expr, _holds: bool, _store: &Store<'_>) -> Result<()> {
        Ok(())
    }

    /// A `print` has written one of its items, with any line end that follows it.
    fn printed(&mut self, _stmt: &'p Stmt, _item: &'p Item, _text: &str, _store: &Store<'_>) -> Result<()> {
        Ok(())
    }

    fn finished(&mut self, _stmt: &'p Stmt, _store: &Store<'_>) -> Result<()> {
        Ok(())
    }
}

impl Observer<'_> for () {}

/// The state σ during a run.
pub(crate) struct Store<'p> {
    values: Vec<Option<Value>>,
    names: &'p [Name],
    start: &'p Start,
}

impl Store<'_> {
    pub fn get(&self, var: Var) -> Option<&Value> {
        self.values[var].as_ref()
    }

    pub fn to_state(&self) -> State {
        let mut state = self.start.state.clone();
        let variables = self.names.iter().zip(&self.values);
        state.extend(variables.filter_map(|(name, value)| Some((name.clone(), value.clone()?))));
        state
    }
}

pub(crate) struct Run {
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
) -> Run {
    let values: Vec<Option<Value>> =
        program.names.iter().map(|name| start.state.get(name).cloned()).collect();
    let store = Store { values, names: &program.names, start };
    let mut interpreter = Interpreter {
        big_bytes: store.values.iter().map(heap_bytes).sum(),
        store,
        meter: Meter::new(limits, FuelUnit::LoopRounds),
        console: start.console.clone(),
        observer,
    };
    let error = deep(|| interpreter.execute(&program.body)).err();
    Run {
        state: interpreter.store.to_state(),
        error,
        rounds: interpreter.meter.spent(),
        console: interpreter.console,
    }
}

struct Interpreter<'p, O> {
    store: Store<'p>,
    big_bytes: usize,
    meter: Meter,
    console: Console,
    observer: &'p mut O,
}

impl<'p, O: Observer<'p>> Interpreter<'_, O> {
    /// `σ, s ⇓ σ'`
    #[inline(always)]
    fn execute(&mut self, stmt: &'p Stmt) -> Result<()> {
        self.observer.entered(stmt, &self.store)?;
        match &stmt.kind {
            // Assign
            StmtKind::Assign(var, expr) => self.assign(*var, expr)?,
            _ if stmt.height <= SHORT => self.compound(stmt)?,
            _ => deep(|| self.compound(stmt))?,
        }
        self.observer.finished(stmt, &self.store)
    }

    #[inline(never)]
    fn compound(&mut self, stmt: &'p Stmt) -> Result<()> {
        match &stmt.kind {
            // Skip
            StmtKind::Skip | StmtKind::Assign(..) => {}
            // Seq
            StmtKind::Block(statements) => self.sequence(statements)?,
            // If-True, If-False
            StmtKind::If(test, then, otherwise) => {
                if self.test(stmt, test)? {
                    self.execute(then)?;
                } else if let Some(otherwise) = otherwise {
                    self.execute(otherwise)?;
                }
            }
            // While-True, until While-False
            StmtKind::While(test, body) => {
                while self.test(stmt, test)? {
                    self.round(stmt, body)?;
                }
            }
            // s; while e do s
            StmtKind::DoWhile(body, test) => {
                self.round(stmt, body)?;
                while self.test(stmt, test)? {
                    self.round(stmt, body)?;
                }
            }
            // i := n; while i <= m do { s; i := i + 1 }
            StmtKind::For(parts) => {
                self.execute(&parts.start)?;
                while self.test(stmt, &parts.test)? {
                    self.round(stmt, &parts.body)?;
                    self.execute(&parts.step)?;
                }
            }
            // Print
            StmtKind::Print(items) => self.print(stmt, items)?,
            // Read
            StmtKind::Read(var) => {
                let number = self.console.read().map_err(|error| error.at(stmt.span))?;
                self.keep(*var, Value::Int(number), stmt.span)?;
            }
            // Assert, Assume
            StmtKind::Claim(claim, test) => {
                if !self.boolean(test)? {
                    return Err(Error::new(ErrorKind::Failure, claim.failure())
                        .at(test.span)
                        .label("this is false"));
                }
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn print(&mut self, stmt: &'p Stmt, items: &'p [Item]) -> Result<()> {
        for (index, item) in items.iter().enumerate() {
            let mut text = match item {
                Item::Text(text) => text.to_string(),
                Item::Value(expr) => self.value(expr)?.to_string(),
            };
            text.extend(Item::ends_the_line(items, index).then_some('\n'));
            self.console.print(&text).map_err(|error| error.at(stmt.span))?;
            self.observer.printed(stmt, item, &text, &self.store)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn round(&mut self, stmt: &'p Stmt, body: &'p Stmt) -> Result<()> {
        self.meter.tick().map_err(|error| error.at(stmt.span))?;
        let StmtKind::Block(statements) = &body.kind else { return self.execute(body) };
        // The same as `execute`, without a call for each round.
        self.observer.entered(body, &self.store)?;
        self.sequence(statements)?;
        self.observer.finished(body, &self.store)
    }

    #[inline(always)]
    fn sequence(&mut self, statements: &'p [Stmt]) -> Result<()> {
        for stmt in statements {
            self.execute(stmt)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn test(&mut self, stmt: &'p Stmt, test: &'p Expr) -> Result<bool> {
        let holds = match shortcut::boolean(test, &self.store.values) {
            Some(holds) => holds,
            None => self.boolean(test)?,
        };
        self.observer.tested(stmt, test, holds, &self.store)?;
        Ok(holds)
    }

    /// Most assignments replace a word by a word, or a boolean by a boolean.
    #[inline(always)]
    fn assign(&mut self, var: Var, expr: &Expr) -> Result<()> {
        let values = &mut self.store.values[..];
        match values[var] {
            Some(Value::Int(Int::Small(_))) if let Some(n) = shortcut::integer(expr, values) => {
                if let Some(Value::Int(Int::Small(old))) = &mut values[var] {
                    *old = n;
                }
            }
            Some(Value::Bool(_)) if let Some(truth) = shortcut::boolean(expr, values) => {
                if let Some(Value::Bool(old)) = &mut values[var] {
                    *old = truth;
                }
            }
            _ => self.assign_any(var, expr)?,
        }
        Ok(())
    }

    #[inline(never)]
    fn assign_any(&mut self, var: Var, expr: &Expr) -> Result<()> {
        let value = self.value(expr)?;
        self.keep(var, value, expr.span)
    }

    fn keep(&mut self, var: Var, value: Value, span: Span) -> Result<()> {
        let (new, old) = (Some(value), &mut self.store.values[var]);
        self.big_bytes = self.big_bytes + heap_bytes(&new) - heap_bytes(old);
        if self.big_bytes > self.meter.limits.max_memory {
            return Err(self.meter.limits.out_of_memory().at(span));
        }
        *old = new;
        Ok(())
    }

    /// `σ, e ⇓ v`
    fn value(&mut self, expr: &Expr) -> Result<Value> {
        if expr.height <= SHORT { self.evaluate(expr) } else { deep(|| self.evaluate(expr)) }
    }

    fn evaluate(&mut self, expr: &Expr) -> Result<Value> {
        Ok(match &expr.kind {
            ExprKind::Int(n) => Value::Int(n.clone()),
            ExprKind::Bool(truth) => Value::Bool(*truth),
            ExprKind::Var(var) => {
                self.store.get(*var).cloned().map_or_else(|| self.unset(*var, expr.span), Ok)?
            }
            ExprKind::Negate(operand) => Value::Int(self.integer(operand)?.negated()),
            ExprKind::Not(operand) => Value::Bool(!self.boolean(operand)?),
            ExprKind::If(parts) => {
                let [test, then, otherwise] = &**parts;
                let branch = if self.boolean(test)? { then } else { otherwise };
                self.value(branch)?
            }
            ExprKind::Binary(operator, sides) => self.binary(*operator, sides, expr)?,
        })
    }

    fn binary(&mut self, operator: Operator, [left, right]: &[Expr; 2], whole: &Expr) -> Result<Value> {
        Ok(match operator {
            Operator::Arith(operator) => {
                let (m, n) = (self.integer(left)?, self.integer(right)?);
                Value::Int(self.meter.arithmetic(operator, &m, &n).map_err(|error| error.at(whole.span))?)
            }
            Operator::Order(order) => {
                Value::Bool(order.holds(self.integer(left)?.cmp(&self.integer(right)?)))
            }
            Operator::And => Value::Bool(self.boolean(left)? && self.boolean(right)?),
            Operator::Or => Value::Bool(self.boolean(left)? || self.boolean(right)?),
            Operator::Equal | Operator::NotEqual => {
                let is_equal = match (self.value(left)?, self.value(right)?) {
                    (Value::Int(m), Value::Int(n)) => m == n,
                    (Value::Bool(a), Value::Bool(b)) => a == b,
                    (left, right) => return Err(cannot_compare(whole, operator, left, right)),
                };
                Value::Bool(is_equal == (operator == Operator::Equal))
            }
        })
    }

    /// An operand's kind is checked as soon as it has a value.
    fn integer(&mut self, expr: &Expr) -> Result<Int> {
        match self.value(expr)? {
            Value::Int(n) => Ok(n),
            other => Err(wrong_kind(state::EXPECTED_INTEGER, expr, &other)),
        }
    }

    #[inline(never)]
    fn boolean(&mut self, expr: &Expr) -> Result<bool> {
        match self.value(expr)? {
            Value::Bool(truth) => Ok(truth),
            other => Err(wrong_kind(state::EXPECTED_BOOLEAN, expr, &other)),
        }
    }

    #[cold]
    #[inline(never)]
    fn unset(&self, var: Var, span: Span) -> Result<Value> {
        if self.store.start.unset_is_zero {
            return Ok(Value::Int(Int::ZERO));
        }
        let (name, state) = (&self.store.names[var], self.store.to_state());
        let message = format!("`{name}{}", state::READ_TOO_EARLY);
        Err(Error::new(ErrorKind::UnboundVariable, message)
            .at(span)
            .label("it has no value yet")
            .help(state::advice_on_unset(name, state.keys().map(|name| &**name))))
    }
}

fn heap_bytes(value: &Option<Value>) -> usize {
    match value {
        Some(Value::Int(int)) => int.heap_bytes(),
        _ => 0,
    }
}

#[cold]
fn wrong_kind(message: &str, expr: &Expr, found: &Value) -> Error {
    let help = match found {
        Value::Int(_) => "a number is not a test; compare it, as in `x != 0`",
        Value::Bool(_) => "a boolean is not a number; `if b then 1 else 0` makes one of it",
    };
    Error::new(ErrorKind::Type, message).at(expr.span).label(format!("this is {}", found.brief())).help(help)
}

#[cold]
fn cannot_compare(expr: &Expr, operator: Operator, left: Value, right: Value) -> Error {
    let label = format!("this is {} {} {}", left.brief(), operator.symbol(), right.brief());
    Error::new(ErrorKind::Type, state::CANNOT_COMPARE).at(expr.span).label(label)
}
