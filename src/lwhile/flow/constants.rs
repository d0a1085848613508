//! Finds the loops whose test surely holds the first time that a run reaches them.
//!
//! One walk follows constants along the text. A variable's value is known where its last assignment in
//! the text is on every path, and no loop in between can have changed it yet. No loop is walked twice.

use rustc_hash::FxHashSet;

use super::Kinds;
use crate::int::Int;
use crate::lwhile::ast::{Expr, ExprKind, LoopParts, Program, Stmt, StmtKind, Var};
use crate::lwhile::state::{Start, Value};
use crate::source::Span;
use crate::source::limits::deep;
use crate::source::operator::Operator;

/// Larger constants are not followed, so that no step is slow.
const MOST_BITS: usize = 256;

pub(super) fn entered_loops(program: &Program, start: &Start) -> FxHashSet<Span> {
    let mut assignments = vec![Vec::new(); program.names.len()];
    let mut loop_ends = Vec::new();
    number(&program.body, &mut 0, &mut assignments, &mut loop_ends);
    let given = |name| {
        let value = start.state.get(name)?.clone();
        Some(Fact { constant: Constant { value, is_always: true }, place: 0, depth: 0, loops: 0 })
    };
    let mut walk = ConstantWalk {
        facts: program.names.iter().map(given).collect(),
        assignments,
        loop_ends: loop_ends.into_iter(),
        place: 0,
        scopes: vec![ConstantScope { start: 0, doubt: Doubt::default() }],
        loops: Vec::new(),
        entered: FxHashSet::default(),
    };
    walk.statement(&program.body);
    walk.entered
}

/// Counts assignments, from 1, in the order of the walk.
type ProgramPoint = usize;

/// Finds the places of each variable's assignments, and the last place in each loop.
fn number(
    stmt: &Stmt,
    place: &mut ProgramPoint,
    assignments: &mut [Vec<ProgramPoint>],
    loop_ends: &mut Vec<ProgramPoint>,
) {
    if let Some(var) = stmt.target() {
        *place += 1;
        assignments[var].push(*place);
    }
    let index = loop_ends.len();
    if stmt.is_loop() {
        loop_ends.push(0);
    }
    stmt.parts().for_each(|part| deep(|| number(part, place, assignments, loop_ends)));
    if stmt.is_loop() {
        loop_ends[index] = *place;
    }
}

/// The value of an expression the first time that a run reaches it.
#[derive(Clone)]
struct Constant {
    value: Value,
    /// Whether it has that value every other time too.
    is_always: bool,
}

/// What the last assignment so far gave a variable, and inside how many scopes and loops.
struct Fact {
    constant: Constant,
    place: ProgramPoint,
    depth: usize,
    loops: usize,
}

/// A branch or the body of a loop.
struct ConstantScope {
    /// The first place that can be in it.
    start: ProgramPoint,
    doubt: Doubt,
}

/// The innermost scope that a run may pass by. The loops around it may be past their first round when
/// it is first entered.
#[derive(Clone, Copy, Default)]
struct Doubt {
    depth: usize,
    loops: usize,
}

struct ConstantWalk {
    facts: Vec<Option<Fact>>,
    assignments: Vec<Vec<ProgramPoint>>,
    loop_ends: std::vec::IntoIter<ProgramPoint>,
    place: ProgramPoint,
    scopes: Vec<ConstantScope>,
    /// The first and the last place of each open loop.
    loops: Vec<(ProgramPoint, ProgramPoint)>,
    entered: FxHashSet<Span>,
}

impl ConstantWalk {
    fn statement(&mut self, stmt: &Stmt) {
        deep(|| match &stmt.kind {
            StmtKind::Assign(var, expr) => self.assign(*var, self.constant(expr)),
            StmtKind::Read(var) => self.assign(*var, None),
            StmtKind::If(..) => stmt.children().for_each(|branch| self.scope(false, None, [branch])),
            _ if let Some(parts) = stmt.as_loop() => self.repeat(stmt.span, parts),
            _ => stmt.children().for_each(|stmt| self.statement(stmt)),
        });
    }

    fn assign(&mut self, var: Var, constant: Option<Constant>) {
        self.place += 1;
        let (place, depth, loops) = (self.place, self.scopes.len() - 1, self.loops.len());
        self.facts[var] = constant.map(|constant| Fact { constant, place, depth, loops });
    }

    fn repeat(&mut self, span: Span, parts: LoopParts<'_>) {
        let end = self.loop_ends.next();
        if let Some(start) = parts.start {
            self.statement(start);
        }
        let is_entered =
            parts.is_body_first || self.constant(parts.test).is_some_and(|it| it.value == Value::Bool(true));
        if is_entered {
            self.entered.insert(span);
        }
        self.scope(is_entered, end, parts.round());
    }

    fn scope<'s>(
        &mut self,
        is_sure: bool,
        loop_end: Option<ProgramPoint>,
        parts: impl IntoIterator<Item = &'s Stmt>,
    ) {
        let (start, loops) = (self.place + 1, self.loops.len());
        let doubt = if is_sure { self.doubt() } else { Doubt { depth: self.scopes.len(), loops } };
        self.scopes.push(ConstantScope { start, doubt });
        self.loops.extend(loop_end.map(|end| (start, end)));
        for part in parts {
            self.statement(part);
        }
        self.loops.truncate(loops);
        self.scopes.pop();
    }

    fn doubt(&self) -> Doubt {
        self.scopes[self.scopes.len() - 1].doubt
    }

    fn variable(&self, var: Var) -> Option<Constant> {
        let fact = self.facts[var].as_ref()?;
        // Otherwise its scope has closed, and another path may lead here.
        self.scopes.get(fact.depth).filter(|scope| scope.start <= fact.place)?;
        let changes_since = self.loops.get(fact.loops).is_some_and(|&(first, last)| {
            let places = &self.assignments[var];
            places.get(places.partition_point(|&place| place < first)).is_some_and(|&place| place <= last)
        });
        let (doubt, Constant { value, is_always }) = (self.doubt(), fact.constant.clone());
        let is_known =
            doubt.depth <= fact.depth || is_always && (doubt.loops <= fact.loops || !changes_since);
        is_known.then_some(Constant { value, is_always: is_always && !changes_since })
    }

    fn constant(&self, expr: &Expr) -> Option<Constant> {
        let mut is_always = true;
        self.value(expr, &mut is_always).map(|value| Constant { value, is_always })
    }

    fn value(&self, expr: &Expr, is_always: &mut bool) -> Option<Value> {
        use Value::{Bool, Int as Number};
        let mut part = |index: usize| deep(|| self.value(&expr.children()[index], is_always));
        let value = match &expr.kind {
            ExprKind::Int(n) => Number(n.clone()),
            ExprKind::Bool(truth) => Bool(*truth),
            ExprKind::Var(var) => {
                let constant = self.variable(*var)?;
                *is_always &= constant.is_always;
                constant.value
            }
            kind => match (kind, part(0)?) {
                (ExprKind::Negate(_), Number(n)) => Number(n.negated()),
                (ExprKind::Not(_), Bool(truth)) => Bool(!truth),
                (ExprKind::If(_), Bool(truth)) => part(if truth { 1 } else { 2 })?,
                (ExprKind::Binary(Operator::And, _), Bool(false)) => Bool(false),
                (ExprKind::Binary(Operator::Or, _), Bool(true)) => Bool(true),
                (ExprKind::Binary(operator, _), left) => match (operator, left, part(1)?) {
                    (Operator::Arith(operator), Number(m), Number(n)) => {
                        Number(Int::apply(*operator, &m, &n)?)
                    }
                    (Operator::Order(order), Number(m), Number(n)) => Bool(order.holds(m.cmp(&n))),
                    (_, left, right) if Kinds::of(&left) != Kinds::of(&right) => return None,
                    (Operator::Equal, left, right) => Bool(left == right),
                    (Operator::NotEqual, left, right) => Bool(left != right),
                    (Operator::And | Operator::Or, Bool(_), right) => right,
                    _ => return None,
                },
                _ => return None,
            },
        };
        Some(value).filter(|value| !matches!(value, Number(n) if n.bits() > MOST_BITS))
    }
}
