//! The choice of instructions for the primitive operations.

use super::{Dest, Emitter, Place};
use crate::int::{Arith, Order};
use crate::lref::vm::bytecode::{Instr, Reg, Test};
use crate::lref::vm::escape::Storage;
use crate::lref::vm::ir::{Id, Prim};
use crate::lref::vm::word::{Tag, Word};
use crate::source::Span;

impl Emitter<'_> {
    pub(super) fn prim(&mut self, prim: Prim, ids: &[Id], dest: Dest, span: Span) {
        match (prim, dest) {
            (Prim::Not, Dest::Branch { when, to, .. }) => {
                self.term(ids[0], Dest::Branch { when: !when, to, blame: span })
            }
            (Prim::Arith(operator), _) if let Some((left, b)) = self.by_constant(operator, ids) => {
                let a = self.operand(left, true);
                self.compute(dest, span, |dst| Instr::ByConstant { operator, dst, a, b });
            }
            (Prim::Compare(order), Dest::Branch { when, to, .. }) => {
                let (test, sense) = self.test_of_order(order, ids);
                self.branch(test, when == sense, to, span);
            }
            (Prim::Equal(sense), Dest::Branch { when, to, .. }) => {
                let test = self.test_of_equality(ids);
                self.branch(test, when == sense, to, span);
            }
            (Prim::Record(id), _) => {
                let (first, count) = (self.body.top, ids.len() as u32);
                self.in_a_row(ids);
                self.compute(dest, span, |dst| Instr::Pack { tag: Tag::Record, dst, id, first, count });
            }
            (Prim::Deref, _) if let Some((_, reg)) = self.cell(ids[0], Storage::Register) => {
                self.deliver(reg, dest)
            }
            (Prim::Deref, _) if let Some((_, src)) = self.cell(ids[0], Storage::OptionalRegister) => {
                self.read_optional(src, dest, span)
            }
            (Prim::Deref, _) if let Some(index) = self.captured(ids[0]) => {
                self.compute(dest, span, |dst| Instr::DerefCapture { dst, index })
            }
            _ if prim.gives_a_value() => {
                let [a, b] = self.operands(ids);
                self.compute(dest, span, |dst| Instr::Compute { prim, dst, a, b });
            }
            _ => {
                self.effect(prim, ids, span);
                self.word(Word::UNIT, dest);
            }
        }
    }

    fn small(&self, id: Id) -> Option<i64> {
        self.program.as_word(id)?.as_small()
    }

    /// The other operand and the constant, if there is a quicker form for them.
    fn by_constant(&self, operator: Arith, ids: &[Id]) -> Option<(Id, i64)> {
        let commutes = matches!(operator, Arith::Add | Arith::Mul);
        let [left, right] =
            if commutes && self.small(ids[0]).is_some() { [ids[1], ids[0]] } else { [ids[0], ids[1]] };
        Some((left, self.small(right).filter(|b| Instr::takes_constant(operator, *b))?))
    }

    /// A test, and how it comes out when the order holds.
    fn test_of_order(&mut self, order: Order, ids: &[Id]) -> (Test, bool) {
        // `a >= b` is `not a < b`, and `a <= b` is `not a > b`.
        let is_less = matches!(order, Order::Less | Order::GreaterEqual);
        let sense = matches!(order, Order::Less | Order::Greater);
        let against_constant = match (self.small(ids[0]), self.small(ids[1])) {
            (_, Some(bound)) => Some((ids[0], bound, is_less)),
            (Some(bound), _) => Some((ids[1], bound, !is_less)),
            _ => None,
        };
        // `a > k` is `not a < k + 1`.
        if let Some((id, bound, is_less)) = against_constant
            && let Some(b) = Word::small(bound + i64::from(!is_less))
        {
            return (Test::LessThanWord(self.operand(id, true), b), sense == is_less);
        }
        let [a, b] = self.operands(ids);
        (if is_less { Test::Less(a, b) } else { Test::Greater(a, b) }, sense)
    }

    fn test_of_equality(&mut self, ids: &[Id]) -> Test {
        match (self.program.as_word(ids[0]), self.program.as_word(ids[1])) {
            (_, Some(b)) => Test::EqualToWord(self.operand(ids[0], true), b),
            (Some(b), _) => Test::EqualToWord(self.operand(ids[1], true), b),
            _ => {
                let [a, b] = self.operands(ids);
                Test::Equal(a, b)
            }
        }
    }

    fn captured(&mut self, id: Id) -> Option<u32> {
        let var = self.program.as_var(id)?;
        if let Place::Capture(index) = self.place(var) { Some(index) } else { None }
    }

    fn read_optional(&mut self, src: Reg, dest: Dest, span: Span) {
        let wrap = |this: &mut Self, tag, a| {
            this.compute(dest, span, |dst| Instr::Compute { prim: Prim::Wrap(tag), dst, a, b: 0 })
        };
        let absent = |this: &mut Self| {
            let unit = this.fresh_with(Word::UNIT);
            wrap(this, Tag::Right, unit);
        };
        let to = self.label();
        self.branch(Test::Vacant(src), true, to, span);
        self.either(dest, to, |this| wrap(this, Tag::Left, src), absent);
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
            Prim::SetIndex if let Some(word) = self.program.as_word(ids[2]) => {
                let [array, index] = self.operands(ids);
                Instr::SetIndexToWord { array, index, word }
            }
            _ => Instr::Perform { prim, operands: self.operands(ids) },
        };
        self.push(instr, span);
    }
}
