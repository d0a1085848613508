//! The forms that other courses write: styles, short assignments, output, input and claims.

use std::sync::Arc;

use super::{ValueKind, WhileGenerator};
use crate::int::{Arith, Int};
use crate::lwhile::ast::{Claim, Declarer, Expr, ExprKind, For, Item, Stmt, StmtKind, Style, Sugar};
use crate::lwhile::build::*;
use crate::source::operator::Operator;

/// Words that these forms use, none of which is reserved.
pub(super) const NAMES: [&str; 14] = [
    "end", "od", "done", "fi", "begin", "print", "println", "write", "read", "input", "int", "var", "assert",
    "untagged",
];
const TEXTS: [&str; 6] = ["", " ", "x = ", "end\n", "\"\\\t", "é // (*"];

impl WhileGenerator<'_> {
    pub(super) fn style(&mut self) -> Style {
        let (loop_end, if_end) = self.random.pick(&[
            (None, None),
            (None, None),
            (None, None),
            (Some("end"), Some("end")),
            (Some("od"), Some("fi")),
            (Some("endwhile"), Some("endif")),
            (Some("done"), None),
            (None, Some("fi")),
        ]);
        Style { loop_end, if_end, is_like_c: self.random.percent(40), has_line_ends: self.random.percent(40) }
    }

    pub(super) fn exchange_or_claim(&mut self) -> Stmt {
        match self.random.below(10) {
            0..3 if self.repeats <= 8 => {
                let target = self
                    .random
                    .pick_any(&self.assignable(ValueKind::Int))
                    .filter(|_| self.random.percent(50));
                let target = target.unwrap_or_else(|| self.new_variable());
                self.known.push((target, ValueKind::Int));
                stmt(StmtKind::Read(target)).written_as(self.random.pick(&[Sugar::None, Sugar::Call]))
            }
            3 => {
                let test = if self.random.percent(80) {
                    self.surely(true)
                } else {
                    self.expression(ValueKind::Bool, 1)
                };
                stmt(StmtKind::Claim(self.random.pick(&[Claim::Assert, Claim::Assume]), test))
            }
            _ => stmt(StmtKind::Print((0..self.random.between(1, 3)).map(|_| self.item()).collect())),
        }
    }

    fn item(&mut self) -> Item {
        match self.random.below(20) {
            0..6 => Item::Text(self.random.pick(&TEXTS).into()),
            6 => Item::Value(var(self.random.below(self.names.len()))),
            7 => Item::Value(choice(self.expression(ValueKind::Bool, 0), self.number(), truth(false))),
            8..12 => Item::Value(self.expression(ValueKind::Bool, 1)),
            _ => Item::Value(self.expression(ValueKind::Int, 1)),
        }
    }

    /// Perhaps in a short form. `is_first` if nothing has assigned its variable before.
    pub(super) fn sugared(&mut self, assignment: Stmt, is_first: bool) -> Stmt {
        let StmtKind::Assign(target, value) = &assignment.kind else { return assignment };
        // After a line end, `or--` would go on with the expression before it.
        if self.mix.other_forms == 0
            || matches!(&*self.names[*target], "and" | "or")
            || self.random.percent(40)
        {
            return assignment;
        }
        let sugar = match &value.kind {
            ExprKind::Int(Int::Small(0)) if is_first => Sugar::Default(Declarer::Int),
            ExprKind::Bool(false) if is_first => Sugar::Default(Declarer::Bool),
            _ if is_first => {
                Sugar::Declared(self.random.pick(&[Declarer::Int, Declarer::Bool, Declarer::Var]))
            }
            ExprKind::Binary(Operator::Arith(operator), sides) if sides[0] == var(*target) => {
                let is_a_step = matches!(operator, Arith::Add | Arith::Sub) && sides[1] == int(1);
                if is_a_step { Sugar::Step } else { Sugar::Update }
            }
            _ => Sugar::None,
        };
        assignment.written_as(sugar)
    }

    /// A `for` of three parts, in the place of a counted `while` and the assignment before it.
    pub(super) fn for_of_three_parts(&mut self, start: Stmt, test: Expr, body: &Stmt) -> Stmt {
        let mut round = body.sequence().to_vec();
        let step = round.pop_if(|last| last.target() == start.target()).unwrap_or_else(skip);
        let parts = For { start: self.sugared(start, true), test, body: block(round), step, is_range: false };
        stmt(StmtKind::For(Arc::new(parts)))
    }
}
