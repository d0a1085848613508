//! Expressions of a given kind, and expressions that fail.

use super::{ValueKind, WhileGenerator};
use crate::dialect::features::Features;
use crate::generate::{ARITHMETIC, CONNECTIVES, EQUALITIES, ORDERS};
use crate::int::{Arith, Int, Order};
use crate::lwhile::ast::{Expr, Var};
use crate::lwhile::build::*;
use crate::source::operator::Operator;

/// Where some representation of integers, or of their products, gives out.
const EDGES: [&str; 10] = [
    "2147483648",
    "4294967296",
    "3037000500",
    "9007199254740992",
    "4611686018427387904",
    "9223372036854775808",
    "9223372036854775808",
    "18446744073709551616",
    "170141183460469231731687303715884105728",
    "1000000007",
];
const CORE_EDGES: [&str; 6] = ["128", "256", "32768", "65536", "16777216", "1000000000"];

const TINY: [i64; 6] = [-1, -1, -1, 1, 2, -3];

impl WhileGenerator<'_> {
    pub(super) fn number(&mut self) -> Expr {
        let magnitude = if self.random.percent(self.mix.big_numbers) {
            let edge =
                self.random.pick(if self.has(Features::BIG_NUMBERS) { &EDGES[..] } else { &CORE_EDGES });
            self.near(edge)
        } else {
            let most = self.random.weighted(&[(5, 3), (4, 9), (1, 100)]);
            self.random.between(0, most).into()
        };
        int(if self.random.percent(25) { magnitude.negated() } else { magnitude })
    }

    /// One that the dialect has, if there is one. Otherwise the program is thrown away later.
    fn operator(&mut self, choices: &[Arith]) -> Arith {
        let is_allowed = |operator: &Arith| match operator {
            Arith::Div => self.has(Features::DIVISION),
            Arith::Rem => self.has(Features::REMAINDER),
            _ => true,
        };
        let allowed: Vec<Arith> = choices.iter().copied().filter(is_allowed).collect();
        self.random.pick_any(&allowed).unwrap_or(choices[0])
    }

    fn near(&mut self, edge: &str) -> Int {
        let offset = self.random.pick(&[0, 0, 0, -1, -1, 1, -2]);
        Int::parse(edge).and_then(|edge| Int::apply(Arith::Add, &edge, &offset.into())).unwrap_or(Int::ZERO)
    }

    /// One operator, on a number near an edge and on its neighbour or a very small one.
    pub(super) fn near_an_edge(&mut self) -> (Expr, ValueKind) {
        let edges = if self.random.percent(50) { &["2147483648", "9223372036854775808"][..] } else { &EDGES };
        let edge = self.random.pick(edges);
        let is_negative = self.random.percent(50);
        let [left, neighbour] = [(); 2]
            .map(|()| self.near(edge))
            .map(|near| int(if is_negative { near.negated() } else { near }));
        match self.random.below(10) {
            0 => (negate(left), ValueKind::Int),
            1..4 => (binary(self.comparison(), left, neighbour), ValueKind::Bool),
            4 | 5 => (arith(self.operator(&ARITHMETIC), left, neighbour), ValueKind::Int),
            _ => (arith(self.operator(&ARITHMETIC), left, int(self.random.pick(&TINY))), ValueKind::Int),
        }
    }

    /// Two operators on constants, so that their grouping decides the result.
    pub(super) fn tangle(&mut self) -> (Expr, ValueKind) {
        let kind = self.random.pick(&[ValueKind::Int, ValueKind::Bool]);
        let [first, second] = [(); 2].map(|()| match kind {
            ValueKind::Int => Operator::Arith(self.operator(&ARITHMETIC)),
            ValueKind::Bool => self.random.pick(&CONNECTIVES),
        });
        let [a, b, c] = [99, 19, 5].map(|most| match kind {
            ValueKind::Int => int(self.random.between(most / 3 + 1, most)),
            ValueKind::Bool if self.random.percent(25) => not(truth(self.random.percent(50))),
            ValueKind::Bool => truth(self.random.percent(50)),
        });
        if first.level() < second.level() {
            return (binary(first, a, binary(second, b, c)), kind);
        }
        (binary(second, binary(first, a, b), c), kind)
    }

    fn leaf(&mut self, kind: ValueKind) -> Expr {
        if self.random.percent(self.mix.doubtful_reads)
            && (kind == ValueKind::Int || self.has(Features::BOOLEAN_VARIABLES))
        {
            let is_new = self.is_core() && self.random.percent(30);
            return var(if is_new { self.new_variable() } else { self.random.below(self.names.len()) });
        }
        let known: Vec<Var> = self.holding(kind).collect();
        match (self.random.pick_any(&known).filter(|_| self.random.percent(62)), kind) {
            (Some(known), _) => var(known),
            (None, ValueKind::Int) => self.number(),
            (None, ValueKind::Bool) => truth(self.random.percent(50)),
        }
    }

    pub(super) fn expression(&mut self, kind: ValueKind, depth: usize) -> Expr {
        match kind {
            ValueKind::Int if depth > 0 => self.arithmetic(depth - 1),
            ValueKind::Bool if depth > 0 || self.random.percent(60) => self.test(depth),
            _ => self.leaf(kind),
        }
    }

    fn arithmetic(&mut self, depth: usize) -> Expr {
        let mix = &self.mix;
        let number = |this: &mut Self| this.expression(ValueKind::Int, depth);
        match self.random.weighted(&[
            (3, '.'),
            (mix.add, '+'),
            (mix.multiply, '*'),
            (mix.divide, '/'),
            (mix.negate, '-'),
            (mix.choose, '?'),
        ]) {
            '+' => arith(self.random.pick(&[Arith::Add, Arith::Sub]), number(self), number(self)),
            // A product of variables in a loop would soon be too large.
            '*' if self.repeats > 1 => arith(Arith::Mul, number(self), int(self.random.between(-2, 3))),
            '*' => arith(Arith::Mul, number(self), number(self)),
            '/' if !self.has(Features::NEGATIVE_DIVISION) => {
                let dividend =
                    if self.random.percent(30) { number(self) } else { int(self.random.between(0, 99)) };
                arith(self.operator(&[Arith::Div, Arith::Rem]), dividend, int(self.random.between(1, 9)))
            }
            '/' => arith(self.operator(&[Arith::Div, Arith::Rem]), number(self), self.divisor(depth)),
            '-' => negate(number(self)),
            '?' => self.choice(ValueKind::Int, depth),
            _ => self.leaf(ValueKind::Int),
        }
    }

    fn divisor(&mut self, depth: usize) -> Expr {
        match self.random.below(20) {
            0 => self.expression(ValueKind::Int, depth),
            // An odd number is not zero.
            1..4 => arith(Arith::Add, arith(Arith::Mul, int(2), self.leaf(ValueKind::Int)), int(1)),
            _ => Some(self.number()).filter(|number| *number != int(0)).unwrap_or_else(|| int(-1)),
        }
    }

    fn choice(&mut self, kind: ValueKind, depth: usize) -> Expr {
        let wanted = self.expression(kind, depth);
        if self.random.percent(self.mix.hidden_hazards) {
            let (holds, hazard) = (self.random.percent(50), self.hazard(kind));
            let test = self.surely(holds);
            return if holds { choice(test, wanted, hazard) } else { choice(test, hazard, wanted) };
        }
        choice(self.expression(ValueKind::Bool, depth), wanted, self.expression(kind, depth))
    }

    fn comparison(&mut self) -> Operator {
        match self.random.below(6) {
            choice if !self.has(Features::COMPARISONS) => {
                [Operator::Equal, Operator::Order(Order::Less), Operator::Order(Order::Less)][choice % 3]
            }
            4 => Operator::Equal,
            5 => Operator::NotEqual,
            choice => Operator::Order(ORDERS[choice]),
        }
    }

    fn test(&mut self, depth: usize) -> Expr {
        let (mix, nests, inner) = (&self.mix, u32::from(depth > 0), depth.saturating_sub(1));
        let test = |this: &mut Self| this.expression(ValueKind::Bool, inner);
        let logic = mix.logic * nests;
        match self.random.weighted(&[
            (12, '<'),
            (1, '.'),
            (2 * logic, '&'),
            (logic, '!'),
            (mix.booleans / 15 * nests, '='),
            (mix.choose * nests, '?'),
        ]) {
            '<' => {
                let left = self.expression(ValueKind::Int, inner);
                // Equal and nearly equal operands tell `<` from `<=`, and integers from floating point.
                let right = match self.random.below(10) {
                    0 => left.clone(),
                    1 => arith(self.random.pick(&[Arith::Add, Arith::Sub]), left.clone(), int(1)),
                    _ => self.expression(ValueKind::Int, inner.min(1)),
                };
                binary(self.comparison(), left, right)
            }
            '&' if self.random.percent(self.mix.hidden_hazards) => {
                let holds = self.random.percent(50);
                let hazard =
                    if self.random.percent(25) { self.number() } else { self.hazard(ValueKind::Bool) };
                binary(if holds { Operator::Or } else { Operator::And }, self.surely(holds), hazard)
            }
            '&' => binary(self.random.pick(&CONNECTIVES), test(self), test(self)),
            '!' => not(test(self)),
            '=' => binary(self.random.pick(&EQUALITIES), test(self), test(self)),
            '?' => self.choice(ValueKind::Bool, inner),
            _ => self.leaf(ValueKind::Bool),
        }
    }

    /// A test whose outcome is known.
    pub(super) fn surely(&mut self, holds: bool) -> Expr {
        let operand = self.leaf(ValueKind::Int);
        if self.random.percent(40) || !holds && !self.has(Features::COMPARISONS) {
            truth(holds)
        } else {
            binary(if holds { Operator::Equal } else { Operator::NotEqual }, operand.clone(), operand)
        }
    }

    /// Looks as if it were of the kind, but fails.
    pub(super) fn hazard(&mut self, kind: ValueKind) -> Expr {
        let (number, boolean) = (self.leaf(ValueKind::Int), self.leaf(ValueKind::Bool));
        let (mut first, mut second) = (number.clone(), boolean.clone());
        if !self.random.percent(50) {
            std::mem::swap(&mut first, &mut second);
        }
        match (kind, self.random.below(if kind == ValueKind::Int { 13 } else { 17 })) {
            (_, 0) => var(self.new_variable()),
            (_, 1) => choice(number, self.leaf(kind), self.leaf(kind)),
            (ValueKind::Int, 2) => negate(boolean),
            (ValueKind::Int, 3) => {
                arith(self.operator(&ARITHMETIC), int(self.random.between(0, 1)), var(self.new_variable()))
            }
            (ValueKind::Int, 4..7) => {
                let dividend = if self.random.percent(25) { int(0) } else { number };
                arith(self.operator(&[Arith::Div, Arith::Rem]), dividend, int(0))
            }
            (ValueKind::Int, _) => arith(self.operator(&ARITHMETIC), first, second),
            (ValueKind::Bool, 2) => not(number),
            (ValueKind::Bool, 3) => binary(self.comparison(), self.hazard(ValueKind::Int), number),
            (ValueKind::Bool, 4) => ordered(self.random.pick(&ORDERS), boolean, self.leaf(ValueKind::Bool)),
            (ValueKind::Bool, 5 | 12..15) => ordered(self.random.pick(&ORDERS), first, second),
            (ValueKind::Bool, 6..8) => binary(self.random.pick(&EQUALITIES), first, second),
            (ValueKind::Bool, 8 | 15 | 16) => binary(self.random.pick(&CONNECTIVES), number, boolean),
            (ValueKind::Bool, _) => {
                let holds = self.random.percent(50);
                binary(if holds { Operator::And } else { Operator::Or }, self.surely(holds), number)
            }
        }
    }
}
