//! The terms that build a value of each type.

use super::types::{base, is_comparable, mutable};
use super::{AT, RefGenerator, WantedType, annotated, arith};
use crate::generate::{CONNECTIVES, EQUALITIES, ORDERS};
use crate::int::{Arith, Int};
use crate::lref::ast::{Base, Builtin, Connective, Expr, Kind, Mutable, Param, TypeKind};
use crate::lref::predefined::Predefined;
use crate::source::operator::Operator;

const DIVISORS: [i64; 9] = [1, 2, 3, 7, 8, 10, -1, -4, 1 << 32];
const NUMBERS: [&str; 6] = [
    "4611686018427387903",
    "-4611686018427387904",
    "9223372036854775807",
    "4294967296",
    "18446744073709551616",
    "1000000007",
];

impl RefGenerator<'_> {
    /// Builds a value of the type. With `is_expected`, the checker will be told the type.
    pub(super) fn introduction(&mut self, of: &WantedType, depth: usize, is_expected: bool) -> Expr {
        let part = |this: &mut Self, of: &WantedType| this.term_of(of, depth, is_expected);
        let told = |term: Expr| if is_expected { term } else { annotated(term, of) };
        match &of.kind {
            TypeKind::Base(Base::Int) => self.integer(depth),
            TypeKind::Base(Base::Bool) => self.boolean(depth),
            TypeKind::Base(Base::Str) if depth == 0 => AT.text(self.random.pick(&["ab", "né\n", "\"\\"])),
            TypeKind::Base(Base::Str) if self.random.percent(30) => {
                AT.builtin(Builtin::Index, AT.tuple([self.fitting(of, depth - 1), AT.int(0)]))
            }
            TypeKind::Base(Base::Str) => {
                AT.builtin(Builtin::Concat, AT.tuple([self.fitting(of, depth - 1), AT.text("c")]))
            }
            TypeKind::Base(Base::Unit) if depth > 0 => self.effect(depth - 1),
            TypeKind::Base(Base::Unit) => AT.unit(),
            TypeKind::Base(_) => {
                let hidden = self.any_type(depth.min(1));
                told(if hidden == *of { AT.unit() } else { self.exact(&hidden, depth.saturating_sub(1)) })
            }
            TypeKind::Name(_) | TypeKind::Forall(..) => {
                self.elimination(of, 0).expect("a type variable has a value in scope")
            }
            TypeKind::Mutable(Mutable::Ref, content) => AT.builtin(Builtin::Ref, part(self, content)),
            TypeKind::Mutable(_, content) => {
                AT.builtin(Builtin::Array, AT.tuple([AT.int(self.random.between(2, 3)), part(self, content)]))
            }
            TypeKind::Infix(Connective::Product, first, second) => {
                AT.tuple([part(self, first), part(self, second)])
            }
            TypeKind::Infix(Connective::Sum, _, right)
                if *right == base(Base::Unit) && self.random.percent(70) =>
            {
                told(AT.builtin(Builtin::Right, AT.unit()))
            }
            TypeKind::Infix(Connective::Sum, left, right) => {
                let (side, content) = self.random.pick(&[(Builtin::Left, left), (Builtin::Right, right)]);
                told(AT.builtin(side, self.fitting(content, depth)))
            }
            TypeKind::Infix(Connective::Function, argument, result) => {
                let name = self.name();
                let body = self.with(&[(name.clone(), argument.clone())], |this| part(this, result));
                let annotation = (!is_expected).then(|| argument.clone());
                AT.term(Kind::Lambda(Param { annotation, ..AT.param(&name) }.into(), body))
            }
            TypeKind::Record(fields) => AT.term(Kind::Record(
                fields.iter().map(|(label, field)| (label.clone(), part(self, field))).collect(),
            )),
        }
    }

    fn integer(&mut self, depth: usize) -> Expr {
        let operand = |this: &mut Self| this.fitting(&base(Base::Int), depth.saturating_sub(1));
        match self.random.below(if depth == 0 { 8 } else { 32 }) {
            0 => AT.term(Kind::Int(Int::parse(self.random.pick(&NUMBERS)).unwrap_or(Int::ZERO))),
            1..8 => AT.int(self.random.between(-3, 9)),
            8 => AT.term(Kind::Negate(operand(self))),
            9 => {
                let array = mutable(Mutable::Array, &base(Base::Int));
                let measured = if self.random.percent(50) { base(Base::Str) } else { array };
                AT.builtin(Builtin::Length, self.exact(&measured, depth - 1))
            }
            15 if self.random.percent(30) => self.exchange(Predefined::Read, AT.unit()),
            10..15 => {
                let divisor =
                    if self.random.percent(15) { operand(self) } else { AT.int(self.random.pick(&DIVISORS)) };
                arith(self.random.pick(&[Arith::Div, Arith::Rem]), operand(self), divisor)
            }
            _ => {
                let operator = self.random.pick(&[Arith::Add, Arith::Add, Arith::Sub, Arith::Mul]);
                arith(operator, operand(self), operand(self))
            }
        }
    }

    fn boolean(&mut self, depth: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1) else { return AT.term(Kind::Bool(self.random.percent(50))) };
        let (int, boolean, other) = (base(Base::Int), base(Base::Bool), self.any_type(2));
        let (operator, [left, right]) = match self.random.below(10) {
            0 => return AT.term(Kind::Not(self.fitting(&boolean, depth))),
            1 | 2 => (self.random.pick(&CONNECTIVES), [&boolean; 2].map(|of| self.fitting(of, depth))),
            3 => return AT.builtin(Builtin::Same, AT.tuple([&other; 2].map(|of| self.exact(of, depth)))),
            4..7 if is_comparable(&other) => {
                (self.random.pick(&EQUALITIES), [&other; 2].map(|of| self.exact(of, depth)))
            }
            _ => (Operator::Order(self.random.pick(&ORDERS)), [&int; 2].map(|of| self.fitting(of, depth))),
        };
        AT.binary(operator, left, right)
    }
}
