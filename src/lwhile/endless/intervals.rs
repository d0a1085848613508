//! Interval analysis of one loop, from a state that a run has reached.
//!
//! It widens that state to an invariant of the loop. If the test holds throughout the invariant, and
//! nothing in the body can fail there, then the run never leaves the loop.

use crate::int::{Arith, Int, Order};
use crate::lwhile::ast::{Expr, ExprKind, Stmt, StmtKind};
use crate::lwhile::state::Value;
use crate::source::limits::deep;
use crate::source::operator::Operator;

/// A bound beyond `FINITE` is rounded outwards. They are so far apart that no sum brings `INFINITY` back.
const FINITE: i128 = 1 << 60;
const INFINITY: i128 = 1 << 62;

/// A boolean is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Interval {
    is_boolean: bool,
    low: i128,
    high: i128,
}

/// `None` is a variable that may be unset, or of either kind.
type Intervals = Vec<Option<Interval>>;

impl Interval {
    fn integers(low: i128, high: i128) -> Interval {
        let down = |bound: i128| if bound < -FINITE { -INFINITY } else { bound.min(FINITE) };
        Interval { is_boolean: false, low: down(low), high: -down(-high) }
    }

    fn truth(always: bool, never: bool) -> Interval {
        Interval { is_boolean: true, low: always.into(), high: (!never).into() }
    }

    fn of(value: &Value) -> Interval {
        let exactly = |n: i128| Interval::integers(n, n);
        match value {
            Value::Bool(truth) => Interval::truth(*truth, !truth),
            Value::Int(Int::Small(n)) => exactly((*n).into()),
            Value::Int(big) => exactly(if big.is_negative() { -INFINITY } else { INFINITY }),
        }
    }

    fn may_be(self, value: i128) -> bool {
        (self.low..=self.high).contains(&value)
    }

    fn join(self, other: Interval) -> Option<Interval> {
        let (low, high) = (self.low.min(other.low), self.high.max(other.high));
        (self.is_boolean == other.is_boolean).then_some(Interval { low, high, ..self })
    }

    /// A bound that moves is given up, so that a loop's analysis ends.
    fn widen(self, next: Interval) -> Option<Interval> {
        let both = self.join(next)?;
        let kept = |old, new, far| if old == new || self.is_boolean { new } else { far };
        let (low, high) = (kept(self.low, both.low, -INFINITY), kept(self.high, both.high, INFINITY));
        Some(Interval { low, high, ..self })
    }

    /// `None` if it may divide by zero.
    fn arithmetic(self, operator: Arith, right: Interval) -> Option<Interval> {
        let at_corners = |apply: fn(i128, i128) -> i128| {
            let all = [self.low, self.high].map(|a| [right.low, right.high].map(|b| apply(a, b)));
            Some(Interval::integers(*all.as_flattened().iter().min()?, *all.as_flattened().iter().max()?))
        };
        match operator {
            Arith::Add => Some(Interval::integers(self.low + right.low, self.high + right.high)),
            Arith::Sub => Some(Interval::integers(self.low - right.high, self.high - right.low)),
            Arith::Mul => at_corners(|a, b| a * b),
            _ if right.may_be(0) => None,
            Arith::Div => at_corners(|a, b| if a.abs() == INFINITY { a * b.signum() } else { a / b }),
            Arith::Rem if self.low == self.high && right.low == right.high => at_corners(|a, b| a % b),
            Arith::Rem => {
                let most = right.low.abs().max(right.high.abs()) - 1;
                Some(Interval::integers(self.low.clamp(-most, 0), self.high.clamp(0, most)))
            }
        }
    }

    fn is_below(self, right: Interval, margin: i128) -> Interval {
        Interval::truth(self.high + margin <= right.low, self.low + margin > right.high)
    }
}

/// Each method gives `None` when the program may fail, or when the steps are used up.
pub(super) struct IntervalAnalysis {
    pub steps: usize,
    pub may_read_fail: bool,
}

impl IntervalAnalysis {
    /// Whether the loop `stmt` never ends, once it evaluates `test` with these values of the variables.
    pub fn proves_endless(mut self, stmt: &Stmt, test: &Expr, values: &[Option<Value>]) -> bool {
        let mut state: Intervals = values.iter().map(|value| value.as_ref().map(Interval::of)).collect();
        self.invariant(stmt, test, &mut state).is_some_and(|holds| !holds.may_be(0))
    }

    /// Widens `state` until a round of the loop stays within it, and gives the values of the test there.
    fn invariant(&mut self, stmt: &Stmt, test: &Expr, state: &mut Intervals) -> Option<Interval> {
        loop {
            let holds = self.operand(test, state, true)?;
            let mut next = self.copy(state)?;
            if holds.may_be(1) {
                stmt.as_loop()?.round().try_for_each(|part| self.run(part, &mut next))?;
            }
            next = merged(state, &next, Interval::widen);
            if next == *state {
                return Some(holds);
            }
            *state = next;
        }
    }

    fn copy(&mut self, state: &Intervals) -> Option<Intervals> {
        self.steps = self.steps.checked_sub(1 + state.len() / 8)?;
        Some(state.clone())
    }

    fn run(&mut self, stmt: &Stmt, state: &mut Intervals) -> Option<()> {
        self.steps = self.steps.checked_sub(1)?;
        deep(|| {
            match &stmt.kind {
                StmtKind::Skip => {}
                StmtKind::Assign(var, expr) => state[*var] = Some(self.value(expr, state)?),
                StmtKind::Read(_) if self.may_read_fail => return None,
                StmtKind::Read(var) => state[*var] = Some(Interval::integers(-INFINITY, INFINITY)),
                StmtKind::Print(_) => {
                    for expr in stmt.expressions() {
                        self.value(expr, state)?;
                    }
                }
                StmtKind::Claim(_, test) if self.operand(test, state, true)?.may_be(0) => return None,
                StmtKind::Claim(..) => {}
                StmtKind::Block(statements) => statements.iter().try_for_each(|it| self.run(it, state))?,
                StmtKind::If(test, then, otherwise) => {
                    let (holds, mut taken) = (self.operand(test, state, true)?, self.copy(state)?);
                    if holds.may_be(1) {
                        self.run(then, &mut taken)?;
                    }
                    match otherwise {
                        _ if !holds.may_be(0) => state.clone_from(&taken),
                        Some(otherwise) => self.run(otherwise, state)?,
                        None => {}
                    }
                    if holds.may_be(1) {
                        *state = merged(state, &taken, Interval::join);
                    }
                }
                _ => {
                    let parts = stmt.as_loop()?;
                    if let Some(start) = parts.start {
                        self.run(start, state)?;
                    }
                    if parts.is_body_first {
                        self.run(parts.body, state)?;
                    }
                    self.invariant(stmt, parts.test, state)?;
                }
            }
            Some(())
        })
    }

    fn operand(&mut self, expr: &Expr, state: &Intervals, is_boolean: bool) -> Option<Interval> {
        self.value(expr, state).filter(|value| value.is_boolean == is_boolean)
    }

    fn value(&mut self, expr: &Expr, state: &Intervals) -> Option<Interval> {
        self.steps = self.steps.checked_sub(1)?;
        let not = |it: Interval| Interval::truth(!it.may_be(1), !it.may_be(0));
        deep(|| match &expr.kind {
            ExprKind::Int(n) => Some(Interval::of(&Value::Int(n.clone()))),
            ExprKind::Bool(truth) => Some(Interval::of(&Value::Bool(*truth))),
            ExprKind::Var(var) => state[*var],
            ExprKind::Negate(it) => {
                self.operand(it, state, false).map(|it| Interval::integers(-it.high, -it.low))
            }
            ExprKind::Not(it) => self.operand(it, state, true).map(not),
            ExprKind::If(parts) => match self.operand(&parts[0], state, true)? {
                holds if holds.low == holds.high => self.value(&parts[2 - holds.low as usize], state),
                _ => self.value(&parts[1], state)?.join(self.value(&parts[2], state)?),
            },
            ExprKind::Binary(operator @ (Operator::And | Operator::Or), sides) => {
                let (left, is_and) = (self.operand(&sides[0], state, true)?, *operator == Operator::And);
                let right =
                    if left.may_be(is_and.into()) { self.operand(&sides[1], state, true)? } else { left };
                let pick = if is_and { i128::min } else { i128::max };
                Some(Interval { low: pick(left.low, right.low), high: pick(left.high, right.high), ..left })
            }
            ExprKind::Binary(operator, sides) => {
                let left = self.value(&sides[0], state)?;
                let right = self.operand(&sides[1], state, left.is_boolean)?;
                let is_apart = left.high < right.low || right.high < left.low;
                let equal = Interval::truth(left == right && left.low == left.high, is_apart);
                match operator {
                    Operator::Equal => Some(equal),
                    Operator::NotEqual => Some(not(equal)),
                    _ if left.is_boolean => None,
                    Operator::Arith(operator) => left.arithmetic(*operator, right),
                    Operator::Order(Order::Less) => Some(left.is_below(right, 1)),
                    Operator::Order(Order::LessEqual) => Some(left.is_below(right, 0)),
                    Operator::Order(Order::Greater) => Some(right.is_below(left, 1)),
                    _ => Some(right.is_below(left, 0)),
                }
            }
        })
    }
}

fn merged(old: &Intervals, new: &Intervals, merge: fn(Interval, Interval) -> Option<Interval>) -> Intervals {
    old.iter().zip(new).map(|(old, new)| merge((*old)?, (*new)?)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_operator_holds_the_result_of_any_two_members() {
        let edges = [0i128, 1, 2, 7, FINITE - 1, FINITE, FINITE + 1, INFINITY + 1, 1 << 100];
        let number = |n: i128| Int::parse(&n.to_string()).unwrap();
        let numbers: Vec<Int> = edges.iter().flat_map(|n| [number(*n), number(-n)]).collect();
        let of = |n: &Int| Interval::of(&Value::Int(n.clone()));
        let members: Vec<(&Int, Interval)> = numbers
            .iter()
            .flat_map(|a| numbers.iter().map(move |b| (a, of(a).join(of(b)).unwrap())))
            .collect();
        for operator in [Arith::Add, Arith::Sub, Arith::Mul, Arith::Div, Arith::Rem] {
            for ((a, left), (b, right)) in members.iter().flat_map(|a| members.iter().map(move |b| (a, b))) {
                let Some(found) = left.arithmetic(operator, *right) else { continue };
                let exact = Int::apply(operator, a, b).unwrap();
                let holds = (found.low == -INFINITY || number(found.low) <= exact)
                    && (found.high == INFINITY || exact <= number(found.high));
                assert!(holds, "{a} {operator:?} {b} in {left:?} and {right:?} gives {found:?}");
            }
        }
    }
}
