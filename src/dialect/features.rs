//! The parts of L_While that a course may or may not ask for, and which of them a program uses.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::int::{Arith, Int, Order};
use crate::lwhile::ast::{Expr, ExprKind, Program, Stmt, StmtKind};
use crate::lwhile::eval;
use crate::lwhile::flow::Kinds;
use crate::lwhile::observer::Observer;
use crate::lwhile::state::{Start, Value};
use crate::lwhile::store::Store;
use crate::source::Result;
use crate::source::limits::{Limits, deep};
use crate::source::operator::Operator;

/// A set of features.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Features(u16);

/// In the order of their bits.
pub(crate) const NAMES: [&str; 16] = [
    "division",
    "remainder",
    "negative-division",
    "comparisons",
    "negation",
    "boolean-variables",
    "big-numbers",
    "errors",
    "one-armed-if",
    "if-expression",
    "do-while",
    "for",
    "precedence",
    "bare-bodies",
    "bare-blocks",
    "tight-spacing",
];

impl Features {
    pub const NONE: Features = Features(0);
    pub const DIVISION: Features = Features(1);
    pub const REMAINDER: Features = Features(1 << 1);
    pub const NEGATIVE_DIVISION: Features = Features(1 << 2);
    pub const COMPARISONS: Features = Features(1 << 3);
    pub const NEGATION: Features = Features(1 << 4);
    pub const BOOLEAN_VARIABLES: Features = Features(1 << 5);
    pub const BIG_NUMBERS: Features = Features(1 << 6);
    pub const ERRORS: Features = Features(1 << 7);
    pub const ONE_ARMED_IF: Features = Features(1 << 8);
    pub const IF_EXPRESSION: Features = Features(1 << 9);
    pub const DO_WHILE: Features = Features(1 << 10);
    pub const FOR: Features = Features(1 << 11);
    pub const PRECEDENCE: Features = Features(1 << 12);
    pub const BARE_BODIES: Features = Features(1 << 13);
    pub const BARE_BLOCKS: Features = Features(1 << 14);
    pub const TIGHT_SPACING: Features = Features(1 << 15);
    pub const ALL: Features = Features(u16::MAX);
    pub const DIVIDING: Features = Features(Self::DIVISION.0 | Self::REMAINDER.0);
    /// These are in how a tree is printed, and not in the tree.
    pub const OF_LAYOUT: Features =
        Features(Self::PRECEDENCE.0 | Self::BARE_BODIES.0 | Self::TIGHT_SPACING.0);
    pub const OF_THE_CORE: Features = Features(Self::OF_LAYOUT.0 | Self::BARE_BLOCKS.0);

    pub fn named(name: &str) -> Features {
        NAMES.iter().position(|own| *own == name).map_or(Features::NONE, |bit| Features(1 << bit))
    }

    /// Whether it has any of them.
    pub fn has(self, features: Features) -> bool {
        self & features != Features::NONE
    }

    pub fn is_within(self, others: Features) -> bool {
        self - others == Features::NONE
    }

    /// Each by itself.
    pub fn each(self) -> impl Iterator<Item = Features> {
        (0..NAMES.len()).map(|bit| Features(1 << bit)).filter(move |one| self.has(*one))
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.each().map(|one| NAMES[one.0.trailing_zeros() as usize])
    }

    fn when(self, condition: bool) -> Features {
        if condition { self } else { Features::NONE }
    }
}

impl BitOr for Features {
    type Output = Features;

    fn bitor(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }
}

impl BitOrAssign for Features {
    fn bitor_assign(&mut self, other: Features) {
        self.0 |= other.0;
    }
}

impl BitAnd for Features {
    type Output = Features;

    fn bitand(self, other: Features) -> Features {
        Features(self.0 & other.0)
    }
}

impl Sub for Features {
    type Output = Features;

    fn sub(self, other: Features) -> Features {
        Features(self.0 & !other.0)
    }
}

/// As `--allow` and `--avoid` take them.
impl fmt::Display for Features {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.names().collect::<Vec<_>>().join(","))
    }
}

/// What a program has in its tree and does in its run. `None` if it does not end within the limits.
pub(crate) fn used_by(program: &Program, start: &Start, limits: &Limits) -> Option<Features> {
    let mut uses = Uses { found: Features::NONE, is_ill_kinded: false, unset_is_zero: start.unset_is_zero };
    program.body.walk().for_each(|stmt| uses.in_statement(stmt));
    let error = eval::run(program, start, limits, &mut uses).error;
    // An interpreter without boolean variables may reject what is ill-kinded, though the run never gets there.
    let is_overlooked = uses.is_ill_kinded && error.is_none();
    let failing = Features::ERRORS.when(uses.is_ill_kinded || error.is_some());
    Some(uses.found | failing | Features::BOOLEAN_VARIABLES.when(is_overlooked))
        .filter(|_| error.is_none_or(|error| !error.kind().is_cut_short()))
}

struct Uses {
    found: Features,
    is_ill_kinded: bool,
    unset_is_zero: bool,
}

/// Larger operands are not multiplied just to see the sign of the product.
const MOST_BITS: usize = 1 << 13;

fn is_big(value: &Int) -> bool {
    value.bits() > 31
}

impl Uses {
    fn in_statement(&mut self, stmt: &Stmt) {
        let is_block = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Block(_));
        self.found |= match &stmt.kind {
            StmtKind::If(_, _, None) => Features::ONE_ARMED_IF,
            StmtKind::DoWhile(..) => Features::DO_WHILE,
            StmtKind::For(parts) => {
                if parts.is_range {
                    Features::FOR
                } else {
                    Features::BARE_BLOCKS
                }
            }
            StmtKind::Block(statements) => Features::BARE_BLOCKS.when(statements.iter().any(is_block)),
            _ => Features::NONE,
        };
        for expr in stmt.expressions() {
            match stmt.kind {
                StmtKind::Assign(..) => {
                    let kinds = self.kinds(expr);
                    self.found |= Features::BOOLEAN_VARIABLES.when(kinds.has(Kinds::BOOL));
                }
                // Nobody wrote the `<=` of a range.
                StmtKind::For(ref parts) if parts.is_range => self.operand(&expr.children()[1], Kinds::INT),
                StmtKind::Print(_) => _ = self.kinds(expr),
                _ => self.operand(expr, Kinds::BOOL),
            }
        }
    }

    fn operand(&mut self, expr: &Expr, needed: Kinds) {
        let kinds = self.kinds(expr);
        self.is_ill_kinded |= kinds != Kinds::NONE && kinds != needed;
        self.found |= Features::BOOLEAN_VARIABLES.when(kinds == Kinds::NONE && needed == Kinds::BOOL);
    }

    /// Those that the text shows, which for a variable is none.
    fn kinds(&mut self, expr: &Expr) -> Kinds {
        let parts = expr.children();
        self.found |= match &expr.kind {
            ExprKind::Int(value) => Features::BIG_NUMBERS.when(is_big(value)),
            ExprKind::Negate(operand) => Features::NEGATION.when(!matches!(operand.kind, ExprKind::Int(_))),
            ExprKind::If(_) => Features::IF_EXPRESSION,
            ExprKind::Binary(Operator::Arith(operator @ (Arith::Div | Arith::Rem)), _) => {
                let has_a_sign = parts.iter().any(|part| matches!(part.kind, ExprKind::Negate(_)));
                Features::NEGATIVE_DIVISION.when(has_a_sign)
                    | if *operator == Arith::Div { Features::DIVISION } else { Features::REMAINDER }
            }
            ExprKind::Binary(Operator::Order(order), _) => Features::COMPARISONS.when(*order != Order::Less),
            ExprKind::Binary(Operator::NotEqual, _) => Features::COMPARISONS,
            _ => Features::NONE,
        };
        let (needed, result) = match &expr.kind {
            ExprKind::Var(_) => return Kinds::NONE,
            ExprKind::Int(_) | ExprKind::Negate(_) => (Some(Kinds::INT), Kinds::INT),
            ExprKind::Bool(_) | ExprKind::Not(_) => (Some(Kinds::BOOL), Kinds::BOOL),
            ExprKind::Binary(operator, _) => (Kinds::operand_of(*operator), Kinds::result_of(*operator)),
            ExprKind::If(_) => (Some(Kinds::BOOL), deep(|| self.kinds(&parts[1]) | self.kinds(&parts[2]))),
        };
        let operands = if matches!(expr.kind, ExprKind::If(_)) { &parts[..1] } else { parts };
        match needed {
            Some(needed) => operands.iter().for_each(|operand| deep(|| self.operand(operand, needed))),
            None => match deep(|| self.kinds(&parts[0]) | self.kinds(&parts[1])) {
                Kinds::BOTH => self.is_ill_kinded = true,
                kinds => self.found |= Features::BOOLEAN_VARIABLES.when(kinds == Kinds::BOOL),
            },
        }
        result
    }

    /// Evaluates every part, as an interpreter with no short circuits would. `None` for all but integers.
    fn integer(&mut self, expr: &Expr, store: &Store<'_>) -> Option<Int> {
        let mut parts = [None, None, None];
        parts
            .iter_mut()
            .zip(expr.children())
            .for_each(|(value, part)| *value = deep(|| self.integer(part, store)));
        let value = match (&expr.kind, parts) {
            (ExprKind::Int(value), _) => value.clone(),
            (ExprKind::Var(var), _) => match store.get(*var) {
                Some(Value::Int(value)) => value.clone(),
                None if self.unset_is_zero => Int::ZERO,
                other => {
                    self.found |= other.map_or(Features::ERRORS, |_| Features::BOOLEAN_VARIABLES);
                    return None;
                }
            },
            (ExprKind::Negate(_), [operand, ..]) => operand?.negated(),
            (ExprKind::If(test), [_, then, otherwise]) => {
                if store.peek_boolean(&test[0])? {
                    then?
                } else {
                    otherwise?
                }
            }
            (ExprKind::Binary(Operator::Arith(operator), _), [left, right, _]) => {
                let may_be_negative =
                    [&left, &right].iter().any(|side| side.as_ref().is_none_or(Int::is_negative));
                if matches!(operator, Arith::Div | Arith::Rem) {
                    self.found |= Features::NEGATIVE_DIVISION.when(may_be_negative)
                        | Features::ERRORS.when(right == Some(Int::ZERO));
                }
                let (left, right) =
                    left.zip(right).filter(|(left, right)| left.bits() + right.bits() <= MOST_BITS)?;
                Int::apply(*operator, &left, &right)?
            }
            _ => return None,
        };
        self.found |= Features::BIG_NUMBERS.when(is_big(&value));
        Some(value)
    }
}

impl Observer<'_> for Uses {
    /// A test that fails is never `tested`.
    fn entered(&mut self, stmt: &Stmt, store: &Store<'_>) -> Result<()> {
        if !matches!(stmt.kind, StmtKind::For(_) | StmtKind::DoWhile(..)) {
            stmt.expressions().for_each(|expr| _ = self.integer(expr, store));
        }
        Ok(())
    }

    fn tested(&mut self, _: &Stmt, test: &Expr, _: bool, store: &Store<'_>) -> Result<()> {
        self.integer(test, store);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_is_seen_in_the_text_or_in_the_run() {
        for (program, features) in [
            ("x := -2147483647; while x < -2147483640 && not (x == 0) do { x := x + 1; skip }", ""),
            ("x := 7 / 2 % 3", "division,remainder"),
            ("x := 1 - 2; y := 7 % x", "remainder,negative-division"),
            ("if 1 != 2 then x := 0 - 1", "comparisons,one-armed-if"),
            ("x := 1; y := -x", "negation"),
            ("if true == true then skip else skip", "boolean-variables"),
            ("x := 65536; if false && x * x < 0 then skip else skip", "big-numbers"),
            ("if true || y == 0 then skip else skip", "errors"),
            ("x := 1 + true", "errors"),
            ("while false do x := 1 + true", "boolean-variables,errors"),
            ("for (i in 1..2) do x := if true then 1 else 2 while false", "if-expression,do-while,for"),
            ("x := 1; { x := 2; x := 3 }", "bare-blocks"),
        ] {
            let program = crate::lwhile::parse::parse(program).unwrap();
            assert_eq!(
                used_by(&program, &Start::default(), &Limits::default()).unwrap().to_string(),
                features
            );
        }
    }
}
