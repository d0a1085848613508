//! The choice of instructions for the primitive operations.

use super::{Dest, Emitter, Label, Place};
use crate::int::{Arith, Order};
use crate::lref::vm::bytecode::{Instr, Reg};
use crate::lref::vm::escape::Storage;
use crate::lref::vm::ir::{Id, Prim};
use crate::lref::vm::word::{Tag, Word};
use crate::source::Span;

impl Emitter<'_> {
    pub(super) fn prim(&mut self, prim: Prim, ids: &[Id], dest: Dest, span: Span) {
        let mut unary = |instr: &dyn Fn(Reg, Reg) -> Instr| {
            let [src] = self.operands(ids);
            self.compute(dest, span, |dst| instr(dst, src));
        };
        match (prim, dest) {
            (Prim::Not, Dest::Branch { when, to, .. }) => {
                self.term(ids[0], Dest::Branch { when: !when, to, blame: span })
            }
            (Prim::Not, _) => unary(&|dst, src| Instr::Not { dst, src }),
            (Prim::Wrap(tag), _) => unary(&|dst, src| Instr::Wrap { tag, dst, src }),
            (Prim::Part(index), _) => unary(&|dst, pair| Instr::Part { dst, pair, index }),
            (Prim::Field(label), _) => unary(&|dst, record| Instr::Field { dst, record, label }),
            (Prim::Length, _) => unary(&|dst, src| Instr::Length { dst, src }),
            (Prim::Arith(operator), _) => self.arithmetic(operator, ids, dest, span),
            (Prim::Compare(order), Dest::Branch { when, to, .. }) => {
                self.branch_on_order(order, ids, when, to, span)
            }
            (Prim::Equal(sense), Dest::Branch { when, to, .. }) => {
                self.branch_on_equality(ids, when == sense, to, span)
            }
            (Prim::Compare(order), _) => {
                self.binary(ids, dest, span, |dst, a, b| Instr::Compare { order, dst, a, b })
            }
            (Prim::Equal(when), _) => {
                self.binary(ids, dest, span, |dst, a, b| Instr::Equal { when, dst, a, b })
            }
            (Prim::Pair, _) => self.binary(ids, dest, span, |dst, a, b| Instr::Pair { dst, a, b }),
            (Prim::Index, _) => {
                self.binary(ids, dest, span, |dst, array, index| Instr::Index { dst, array, index })
            }
            (Prim::Rare(operation), _) => {
                self.binary(ids, dest, span, |dst, a, b| Instr::Rare { operation, dst, a, b })
            }
            (Prim::Record(id), _) => {
                let first = self.body.top;
                self.in_a_row(ids);
                self.compute(dest, span, |dst| Instr::Pack {
                    tag: Tag::Record,
                    dst,
                    id,
                    first,
                    count: ids.len() as u32,
                });
            }
            (Prim::Deref, _) => self.read(ids[0], dest, span),
            (
                Prim::Assign | Prim::SetIndex | Prim::Tick | Prim::Report(_) | Prim::Fail | Prim::Raise(_),
                _,
            ) => {
                self.effect(prim, ids, span);
                self.word(Word::UNIT, dest);
            }
        }
    }

    fn binary(&mut self, ids: &[Id], dest: Dest, span: Span, instr: impl FnOnce(Reg, Reg, Reg) -> Instr) {
        let [a, b] = self.operands(ids);
        self.compute(dest, span, |dst| instr(dst, a, b));
    }

    fn small(&self, id: Id) -> Option<i64> {
        self.program.as_word(id)?.as_small()
    }

    fn arithmetic(&mut self, operator: Arith, ids: &[Id], dest: Dest, span: Span) {
        let commutes = matches!(operator, Arith::Add | Arith::Mul);
        let [left, right] =
            if commutes && self.small(ids[0]).is_some() { [ids[1], ids[0]] } else { [ids[0], ids[1]] };
        match self.small(right).filter(|b| Instr::arith_by(operator, 0, 0, *b).is_some()) {
            Some(b) => {
                let a = self.operand(left, true);
                self.compute(dest, span, |dst| {
                    Instr::arith_by(operator, dst, a, b).expect("it was just tried")
                });
            }
            None => self.binary(ids, dest, span, |dst, a, b| Instr::arith(operator, dst, a, b)),
        }
    }

    fn branch_on_order(&mut self, order: Order, ids: &[Id], when: bool, to: Label, span: Span) {
        // `a >= b` is `not a < b`, and `a <= b` is `not a > b`.
        let is_less = matches!(order, Order::Less | Order::GreaterEqual);
        let when = when == matches!(order, Order::Less | Order::Greater);
        let against_constant = match (self.small(ids[0]), self.small(ids[1])) {
            (_, Some(bound)) => Some((ids[0], bound, is_less)),
            (Some(bound), _) => Some((ids[1], bound, !is_less)),
            _ => None,
        };
        // `a > k` is `not a < k + 1`.
        let instr = if let Some((id, bound, is_less)) = against_constant
            && let Some(b) = Word::small(bound + i64::from(!is_less))
        {
            Instr::IfLessThanWord { when: when == is_less, a: self.operand(id, true), to, b }
        } else {
            let [a, b] = self.operands(ids);
            if is_less { Instr::IfLess { when, a, b, to } } else { Instr::IfGreater { when, a, b, to } }
        };
        self.push(instr, span);
    }

    fn branch_on_equality(&mut self, ids: &[Id], when: bool, to: Label, span: Span) {
        let instr = match (self.program.as_word(ids[0]), self.program.as_word(ids[1])) {
            (_, Some(b)) => Instr::IfEqualToWord { when, a: self.operand(ids[0], true), to, b },
            (Some(b), _) => Instr::IfEqualToWord { when, a: self.operand(ids[1], true), to, b },
            _ => {
                let [a, b] = self.operands(ids);
                Instr::IfEqual { when, a, b, to }
            }
        };
        self.push(instr, span);
    }

    fn captured(&mut self, id: Id) -> Option<u32> {
        let var = self.program.as_var(id)?;
        if let Place::Capture(index) = self.place(var) { Some(index) } else { None }
    }

    fn read(&mut self, cell: Id, dest: Dest, span: Span) {
        if let Some((_, reg)) = self.cell(cell, Storage::Register) {
            self.deliver(reg, dest);
        } else if let Some((_, src)) = self.cell(cell, Storage::OptionalRegister) {
            let to = self.label();
            self.push(Instr::IfVacant { when: true, src, to }, span);
            let absent = |this: &mut Self| {
                let src = this.fresh();
                this.word(Word::UNIT, Dest::Reg(src));
                this.compute(dest, span, |dst| Instr::Wrap { tag: Tag::Right, dst, src });
            };
            self.either(
                dest,
                to,
                |this| this.compute(dest, span, |dst| Instr::Wrap { tag: Tag::Left, dst, src }),
                absent,
            );
        } else if let Some(index) = self.captured(cell) {
            self.compute(dest, span, |dst| Instr::DerefCapture { dst, index });
        } else {
            let cell = self.operand(cell, true);
            self.compute(dest, span, |dst| Instr::Deref { dst, cell });
        }
    }

    fn effect(&mut self, prim: Prim, ids: &[Id], span: Span) {
        let instr = match prim {
            Prim::Assign if let Some((_, reg)) = self.cell(ids[0], Storage::Register) => {
                return self.term(ids[1], Dest::Reg(reg));
            }
            Prim::Assign
                if let Some((cell, reg)) = self.cell(ids[0], Storage::OptionalRegister)
                    && let Some(content) = self.program.operand_of(ids[1], Prim::Wrap(Tag::Left)) =>
            {
                self.term(content, Dest::Reg(reg));
                return self.known_tags.learn(cell);
            }
            Prim::Assign if let Some(index) = self.captured(ids[0]) => {
                Instr::AssignCapture { index, src: self.operand(ids[1], true) }
            }
            Prim::Assign => {
                let [cell, src] = self.operands(ids);
                Instr::Assign { cell, src }
            }
            Prim::SetIndex if let Some(word) = self.program.as_word(ids[2]) => {
                let [array, index] = self.operands(ids);
                Instr::SetIndexToWord { array, index, word }
            }
            Prim::SetIndex => {
                let [array, index, src] = self.operands(ids);
                Instr::SetIndex { array, index, src }
            }
            Prim::Report(label) => Instr::Report { src: self.operand(ids[0], true), label },
            Prim::Fail => Instr::Fail { message: self.operand(ids[0], true) },
            Prim::Raise(error) => Instr::Raise { error },
            _ => Instr::Tick,
        };
        self.push(instr, span);
    }
}
