//! The terms that build a value of each type.

use super::types::{base, is_comparable, mutable};
use super::{AT, Generator, Type, annotated, arith};
use crate::int::{Arith, Int, Order};
use crate::lref::ast::{Base, Builtin, Connective, Expr, Kind, Mutable, Param, TypeKind};
use crate::lref::predefined::Predefined;
use crate::source::operator::Operator;

const NUMBERS: [&str; 6] = [
    "4611686018427387903",
    "-4611686018427387904",
    "9223372036854775807",
    "4294967296",
    "18446744073709551616",
    "1000000007",
];

impl Generator<'_> {
    /// Builds a value of the type. With `is_expected`, the checker will be told the type.
    pub(super) fn introduction(&mut self, of: &Type, depth: usize, is_expected: bool) -> Expr {
        let part = |this: &mut Self, of: &Type| {
            if is_expected { this.fitting(of, depth) } else { this.exact(of, depth) }
        };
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
                AT.term(Kind::Lambda(
                    Param { annotation: (!is_expected).then(|| argument.clone()), ..AT.param(&name) }.into(),
                    body,
                ))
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
                let measured = if self.random.percent(50) {
                    base(Base::Str)
                } else {
                    mutable(Mutable::Array, &base(Base::Int))
                };
                AT.builtin(Builtin::Length, self.exact(&measured, depth - 1))
            }
            15 if self.random.percent(30) => self.exchange(Predefined::Read, AT.unit()),
            10..15 => {
                let divisor = if self.random.percent(15) {
                    operand(self)
                } else {
                    AT.int(self.random.pick(&[1, 2, 3, 7, 8, 10, -1, -4, 1 << 32]))
                };
                arith(self.random.pick(&[Arith::Div, Arith::Rem]), operand(self), divisor)
            }
            _ => arith(
                self.random.pick(&[Arith::Add, Arith::Add, Arith::Sub, Arith::Mul]),
                operand(self),
                operand(self),
            ),
        }
    }

    fn boolean(&mut self, depth: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1) else { return AT.term(Kind::Bool(self.random.percent(50))) };
        let (int, boolean, other) = (base(Base::Int), base(Base::Bool), self.any_type(2));
        match self.random.below(10) {
            0 => AT.term(Kind::Not(self.fitting(&boolean, depth))),
            1 | 2 => AT.binary(
                self.random.pick(&[Operator::And, Operator::Or]),
                self.fitting(&boolean, depth),
                self.fitting(&boolean, depth),
            ),
            3 => AT.builtin(Builtin::Same, AT.tuple([self.exact(&other, depth), self.exact(&other, depth)])),
            4..7 if is_comparable(&other) => AT.binary(
                self.random.pick(&[Operator::Equal, Operator::NotEqual]),
                self.exact(&other, depth),
                self.exact(&other, depth),
            ),
            _ => {
                let order =
                    self.random.pick(&[Order::Less, Order::LessEqual, Order::Greater, Order::GreaterEqual]);
                AT.binary(Operator::Order(order), self.fitting(&int, depth), self.fitting(&int, depth))
            }
        }
    }
}
