//! The part of L_While that another interpreter is expected to have, and how it is written.

use crate::int::{Arith, Int, Order};
use crate::lwhile::ast::{Expr, ExprKind, Program, Stmt, StmtKind};
use crate::lwhile::eval;
use crate::lwhile::observer::Observer;
use crate::lwhile::print::{Printer, Spelling};
use crate::lwhile::state::{Start, Value};
use crate::lwhile::store::Store;
use crate::source::Result;
use crate::source::limits::{self, Limits, deep};
use crate::source::operator::Operator;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Profile {
    #[default]
    Full,
    /// What a first homework interpreter has.
    Core,
    /// Also what other courses write. It is for testing our own translation.
    Courses,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Dialect {
    pub profile: Profile,
    pub spelling: Spelling,
}

impl Dialect {
    pub fn print(self, program: &Program) -> String {
        let style = (self.profile == Profile::Courses).then_some(program.style);
        Printer {
            names: &program.names,
            spelling: self.spelling,
            cautious: self.profile == Profile::Core,
            style,
        }
        .statement(&program.body)
    }

    /// Why a program is outside the profile, in its text or in what it does, if it is.
    pub fn objection(self, program: &Program, start: &Start, limits: &Limits) -> Option<String> {
        match self.profile {
            Profile::Full | Profile::Courses => None,
            Profile::Core if !is_core(&program.body) => {
                Some("it uses a form that the profile lacks".to_owned())
            }
            Profile::Core => eval::run(program, start, limits, &mut Within32Bits)
                .error
                .map(|error| error.message().to_owned()),
        }
    }

    pub(super) fn admits(self, program: &Program, start: &Start, limits: &Limits) -> bool {
        self.objection(program, start, limits).is_none()
    }
}

fn is_core(stmt: &Stmt) -> bool {
    let is_core_form = match &stmt.kind {
        StmtKind::Skip => true,
        StmtKind::Assign(_, expr) => is_arithmetic(expr),
        StmtKind::If(test, _, Some(_)) | StmtKind::While(test, _) => is_test(test),
        StmtKind::Block(statements) => !statements.is_empty(),
        _ => false,
    };
    is_core_form && deep(|| stmt.children().all(is_core))
}

fn is_arithmetic(expr: &Expr) -> bool {
    deep(|| match &expr.kind {
        ExprKind::Int(_) | ExprKind::Var(_) => true,
        ExprKind::Negate(operand) => matches!(operand.kind, ExprKind::Int(_)),
        ExprKind::Binary(Operator::Arith(Arith::Add | Arith::Sub | Arith::Mul), sides) => {
            sides.iter().all(is_arithmetic)
        }
        _ => false,
    })
}

fn is_test(expr: &Expr) -> bool {
    deep(|| match &expr.kind {
        ExprKind::Bool(_) => true,
        ExprKind::Not(_) | ExprKind::Binary(Operator::And | Operator::Or, _) => {
            expr.children().iter().all(is_test)
        }
        ExprKind::Binary(Operator::Equal | Operator::Order(Order::Less), sides) => {
            sides.iter().all(is_arithmetic)
        }
        _ => false,
    })
}

/// Stops a run at the first part of an expression, evaluated or not, that needs more than 32 bits.
struct Within32Bits;

impl Within32Bits {
    fn check(expr: &Expr, store: &Store<'_>) -> Result<i64> {
        let mut operands = [0; 2];
        for (value, operand) in operands.iter_mut().zip(expr.children()) {
            *value = deep(|| Self::check(operand, store))?;
        }
        let small = |int: &Int| if let Int::Small(small) = int { Some(*small) } else { None };
        let value = match &expr.kind {
            ExprKind::Int(int) => small(int),
            ExprKind::Var(var) if let Some(Value::Int(int)) = store.get(*var) => small(int),
            ExprKind::Negate(_) => Some(-operands[0]),
            ExprKind::Binary(Operator::Arith(operator), _) => operator.on_words(operands[0], operands[1]),
            _ => Some(0),
        };
        value.filter(|value| value.unsigned_abs() < 1 << 31).ok_or_else(|| limits::too_many_bits(32))
    }
}

impl Observer<'_> for Within32Bits {
    fn entered(&mut self, stmt: &Stmt, store: &Store<'_>) -> Result<()> {
        if let StmtKind::Assign(_, expr) = &stmt.kind { Self::check(expr, store).map(drop) } else { Ok(()) }
    }

    fn tested(&mut self, _: &Stmt, test: &Expr, _: bool, store: &Store<'_>) -> Result<()> {
        Self::check(test, store).map(drop)
    }
}
