//! Loops that count, and now and then one that does not.

use super::{ValueKind, WhileGenerator};
use crate::dialect::features::Features;
use crate::int::{Arith, Order};
use crate::lwhile::ast::{Expr, Stmt, Var};
use crate::lwhile::build::*;
use crate::source::operator::Operator;

fn plus(counter: Var, step: i64) -> Stmt {
    assign(counter, arith(if step < 0 { Arith::Sub } else { Arith::Add }, var(counter), int(step.abs())))
}

impl WhileGenerator<'_> {
    fn rounds(&mut self) -> i64 {
        let is_outermost = u32::from(self.repeats == 1);
        let ranges =
            [(62, (2, 7)), (16, (0, 1)), (20 * is_outermost, (12, 70)), (3 * is_outermost, (100, 300))];
        let (least, most) = self.random.weighted(&ranges);
        self.random.between(least, most)
    }

    /// The statements of a body that runs `rounds` times, and leaves the `guarded` variables alone.
    fn body(&mut self, depth: usize, rounds: i64, guarded: &[Var]) -> Vec<Stmt> {
        let (repeats, others) = (self.repeats, self.guarded.len());
        self.repeats *= rounds.max(2);
        self.guarded.extend(guarded);
        let statements = self.statements(depth + 1);
        self.repeats = repeats;
        self.guarded.truncate(others);
        statements
    }

    /// Sets up a counter, and returns the test and the body of a loop that moves it.
    fn counted(&mut self, depth: usize, out: &mut Vec<Stmt>) -> (Expr, Stmt) {
        let (counter, rounds, first) = (self.new_variable(), self.rounds(), self.random.between(-2, 3));
        let step = self.random.weighted(&[(6, 1), (4, -1), (1, 2), (1, -3)]);
        let last = first + step * rounds;
        out.push(assign(counter, int(first)));
        self.known.push((counter, ValueKind::Int));
        let (low, high) = if step > 0 { (var(counter), int(last)) } else { (int(last), var(counter)) };
        let mut test = match self.random.below(if self.has(Features::COMPARISONS) { 8 } else { 4 }) {
            0..3 => ordered(Order::Less, low, high),
            3 if rounds > 0 => not(binary(Operator::Equal, low, high)),
            3 => not(ordered(Order::Less, high, low)),
            4 if rounds > 0 => binary(Operator::NotEqual, low, high),
            4 | 5 => ordered(Order::LessEqual, low, high),
            6 => ordered(Order::Greater, high, low),
            _ => ordered(Order::GreaterEqual, high, low),
        };
        if self.random.percent(12) {
            test = binary(Operator::And, test, self.expression(ValueKind::Bool, 1));
        } else if !self.is_core() && self.random.percent(3) {
            test = self.expression(ValueKind::Bool, 1);
        }
        // A lone step needs no braces, which tests where the body of a loop ends.
        let mut body =
            if self.random.percent(12) { Vec::new() } else { self.body(depth, rounds, &[counter]) };
        let place = if self.random.percent(75) { body.len() } else { 0 };
        body.insert(place, self.sugared(plus(counter, step), false));
        (test, block(body))
    }

    pub(super) fn while_loop(&mut self, depth: usize, out: &mut Vec<Stmt>) {
        let known = self.known.len();
        let (test, body) = self.counted(depth, out);
        self.known.truncate(known + 1);
        let stmt = match out.pop_if(|_| self.mix.other_forms > 0 && self.random.percent(40)) {
            Some(start) => self.for_of_three_parts(start, test, &body),
            None => while_loop(test, body),
        };
        out.push(stmt);
    }

    pub(super) fn do_loop(&mut self, depth: usize, out: &mut Vec<Stmt>) {
        let (test, body) = self.counted(depth, out);
        out.push(do_loop(body, test));
    }

    pub(super) fn for_loop(&mut self, depth: usize, out: &mut Vec<Stmt>) {
        let (counter, rounds, first) = (self.new_variable(), self.rounds(), self.random.between(-2, 3));
        let last = first + rounds - 1 - if rounds == 0 { self.random.between(0, 2) } else { 0 };
        let (mut guarded, mut meddling) = (vec![counter], Vec::new());
        let bound = match self.random.below(10) {
            0..4 => {
                let bound = self.new_variable();
                out.push(assign(bound, int(last)));
                self.known.push((bound, ValueKind::Int));
                guarded.push(bound);
                let midway = binary(Operator::Equal, var(counter), int(first + rounds / 2));
                meddling.extend([plus(bound, -1), conditional(midway, plus(bound, 2), None)]);
                var(bound)
            }
            // The counter is set before the bound is first evaluated.
            4 => arith(Arith::Sub, int(2 * last), var(counter)),
            _ => int(last),
        };
        self.known.push((counter, ValueKind::Int));
        let mut body = self.perhaps(|this| this.body(depth, rounds, &guarded));
        meddling.push(plus(counter, self.random.between(1, 2)));
        if self.random.percent(15 * meddling.len() as u32) {
            body.push(self.random.pick(&meddling));
        }
        out.push(for_loop(counter, int(first), bound, block(body)));
    }
}
