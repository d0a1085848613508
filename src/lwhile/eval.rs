//! The big-step interpreter, `σ, s ⇓ σ'`: the definition of L_While.
//!
//! Each rule is one match arm under its name. Traces, derivations and comparisons watch this same
//! interpreter through an [`Observer`], which compiles to nothing in a plain run.

use super::ast::{Expr, ExprKind, Program, Stmt, StmtKind, Var};
use super::mistakes::KEYWORDS;
use super::state::{self, Start, State, Value};
use crate::int::{Arith, Int};
use crate::source::limits::{FuelUnit, Limits, Meter, deep};
use crate::source::operator::Operator;
use crate::source::{Error, ErrorKind, Name, Result, Span, hints};

/// Trees up to this height fit any stack, so that their nodes need not watch it.
const SHORT: u32 = 24;

/// Is told of each part of a run as it happens. An error from it stops the run.
pub(crate) trait Observer<'p> {
    fn entered(&mut self, _stmt: &'p Stmt, _store: &Store<'_>) -> Result<()> {
        Ok(())
    }

    /// `stmt`, an `if` or a loop, has evaluated its test.
    fn tested(&mut self, _stmt: &'p Stmt, _test: &'p Expr, _holds: bool, _store: &Store<'_>) -> Result<()> {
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

    /// The variables that are set, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (&Name, &Value)> {
        self.names.iter().zip(&self.values).filter_map(|(name, value)| Some((name, value.as_ref()?)))
    }

    pub fn to_state(&self) -> State {
        let mut state = self.start.state.clone();
        state.extend(self.iter().map(|(name, value)| (name.clone(), value.clone())));
        state
    }
}

pub(crate) struct Run {
    /// The final state, or the state as it stood at the failure.
    pub state: State,
    pub error: Option<Error>,
    pub rounds: u64,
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
        observer,
    };
    let error = deep(|| interpreter.execute(&program.body)).err();
    Run { state: interpreter.store.to_state(), error, rounds: interpreter.meter.spent() }
}

struct Interpreter<'p, O> {
    store: Store<'p>,
    big_bytes: usize,
    meter: Meter,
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
            StmtKind::Block(statements) => {
                for stmt in statements {
                    self.execute(stmt)?;
                }
            }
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
        }
        Ok(())
    }

    #[inline(always)]
    fn round(&mut self, stmt: &'p Stmt, body: &'p Stmt) -> Result<()> {
        self.meter.tick().map_err(|error| error.at(stmt.span))?;
        self.execute(body)
    }

    #[inline(always)]
    fn test(&mut self, stmt: &'p Stmt, test: &'p Expr) -> Result<bool> {
        let holds = self.boolean(test)?;
        self.observer.tested(stmt, test, holds, &self.store)?;
        Ok(holds)
    }

    #[inline(always)]
    fn assign(&mut self, var: Var, expr: &Expr) -> Result<()> {
        match (self.value(expr)?, &mut self.store.values[var]) {
            (Value::Int(Int::Small(new)), Some(Value::Int(Int::Small(old)))) => *old = new,
            (Value::Bool(new), Some(Value::Bool(old))) => *old = new,
            (value, _) => self.replace(var, value, expr.span)?,
        }
        Ok(())
    }

    /// An assignment that may change how much memory the state takes.
    #[inline(never)]
    fn replace(&mut self, var: Var, value: Value, span: Span) -> Result<()> {
        let (new, old) = (Some(value), &mut self.store.values[var]);
        self.big_bytes = self.big_bytes + heap_bytes(&new) - heap_bytes(old);
        if self.big_bytes > self.meter.limits.max_memory {
            return Err(self.meter.limits.out_of_memory().at(span));
        }
        *old = new;
        Ok(())
    }

    /// `σ, e ⇓ v`
    #[inline(always)]
    fn value(&mut self, expr: &Expr) -> Result<Value> {
        match &expr.kind {
            ExprKind::Int(_) | ExprKind::Negate(_) | ExprKind::Binary(Operator::Arith(_), _) => {
                self.integer(expr).map(Value::Int)
            }
            ExprKind::Bool(_) | ExprKind::Not(_) | ExprKind::Binary(..) => {
                self.boolean(expr).map(Value::Bool)
            }
            ExprKind::Var(var) => match self.store.get(*var) {
                Some(value) => Ok(value.clone()),
                None => self.unset(*var, expr.span),
            },
            ExprKind::If(parts) => self.choose(parts),
        }
    }

    #[inline(never)]
    fn choose(&mut self, [test, then, otherwise]: &[Expr; 3]) -> Result<Value> {
        deep(|| {
            let branch = if self.boolean(test)? { then } else { otherwise };
            self.value(branch)
        })
    }

    /// `σ, e ⇓ n`. Small leaves are read in line, as they are most of what a program evaluates.
    #[inline(always)]
    fn integer(&mut self, expr: &Expr) -> Result<Int> {
        match &expr.kind {
            ExprKind::Var(var) if let Some(Value::Int(Int::Small(n))) = self.store.get(*var) => {
                Ok(Int::Small(*n))
            }
            ExprKind::Int(Int::Small(n)) => Ok(Int::Small(*n)),
            ExprKind::Binary(Operator::Arith(operator), operands) if expr.height <= SHORT => {
                self.arithmetic(*operator, operands, expr)
            }
            _ => self.any_integer(expr),
        }
    }

    #[inline(never)]
    fn any_integer(&mut self, expr: &Expr) -> Result<Int> {
        deep(|| match &expr.kind {
            ExprKind::Int(n) => Ok(n.clone()),
            ExprKind::Negate(operand) => Ok(self.integer(operand)?.negated()),
            ExprKind::Binary(Operator::Arith(operator), operands) => {
                self.arithmetic(*operator, operands, expr)
            }
            _ => match self.value(expr)? {
                Value::Int(n) => Ok(n),
                other => Err(wrong_kind(state::EXPECTED_INTEGER, expr, &other)),
            },
        })
    }

    #[inline(never)]
    fn arithmetic(&mut self, operator: Arith, [left, right]: &[Expr; 2], whole: &Expr) -> Result<Int> {
        match (self.integer(left)?, self.integer(right)?) {
            (Int::Small(m), Int::Small(n)) if let Some(result) = operator.on_words(m, n) => {
                Ok(Int::Small(result))
            }
            (m, n) => self.big_arithmetic(operator, m, n, whole.span),
        }
    }

    #[cold]
    #[inline(never)]
    fn big_arithmetic(&mut self, operator: Arith, m: Int, n: Int, span: Span) -> Result<Int> {
        self.meter.arithmetic(operator, &m, &n).map_err(|error| error.at(span))
    }

    /// `σ, e ⇓ b`
    #[inline(always)]
    fn boolean(&mut self, expr: &Expr) -> Result<bool> {
        match &expr.kind {
            ExprKind::Var(var) if let Some(Value::Bool(truth)) = self.store.get(*var) => Ok(*truth),
            _ if expr.height <= SHORT => self.logic(expr),
            _ => deep(|| self.logic(expr)),
        }
    }

    #[inline(never)]
    fn logic(&mut self, expr: &Expr) -> Result<bool> {
        Ok(match &expr.kind {
            ExprKind::Bool(truth) => *truth,
            ExprKind::Not(operand) => !self.boolean(operand)?,
            ExprKind::Binary(Operator::And, sides) => self.boolean(&sides[0])? && self.boolean(&sides[1])?,
            ExprKind::Binary(Operator::Or, sides) => self.boolean(&sides[0])? || self.boolean(&sides[1])?,
            ExprKind::Binary(Operator::Order(order), sides) => {
                order.holds(self.integer(&sides[0])?.cmp(&self.integer(&sides[1])?))
            }
            ExprKind::Binary(operator @ (Operator::Equal | Operator::NotEqual), sides) => {
                let equal = match (self.value(&sides[0])?, self.value(&sides[1])?) {
                    (Value::Int(m), Value::Int(n)) => m == n,
                    (Value::Bool(a), Value::Bool(b)) => a == b,
                    (left, right) => return Err(cannot_compare(expr, *operator, left, right)),
                };
                equal == (*operator == Operator::Equal)
            }
            _ => match self.value(expr)? {
                Value::Bool(truth) => truth,
                other => return Err(wrong_kind(state::EXPECTED_BOOLEAN, expr, &other)),
            },
        })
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
            .help(advice_on_unset(name, state.keys().map(|name| &**name))))
    }
}

pub(super) fn advice_on_unset<'n>(name: &str, assigned: impl Iterator<Item = &'n str>) -> String {
    match hints::miscased_keyword(name, &KEYWORDS) {
        Some(keyword) => format!("keywords are lower case: write `{keyword}`"),
        None => hints::did_you_mean(name, assigned).unwrap_or_else(|| {
            format!("assign it first, or pass `--set {name}=0`; `--unset zero` reads unset variables as 0")
        }),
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
