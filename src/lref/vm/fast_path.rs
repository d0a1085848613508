//! The common case of each instruction, and nothing else. A `?` leaves it to the slow path.

use std::hint::cold_path;

use super::CallFrame;
use super::bytecode::{Instr, Reg, Routine, Test, reciprocal};
use super::dispatch::{Choice, Decoded, FastCase, FrameView, Onward, WINDOW, Window};
use super::ir::Prim;
use super::word::{Tag, Word};
use crate::int::Arith;
use crate::lref::ast::Builtin;

#[inline(always)]
fn need(condition: bool) -> Option<()> {
    condition.then_some(())
}

#[inline(always)]
fn address(word: Word, tag: Tag) -> Option<usize> {
    need(word.is(tag)).map(|()| word.index())
}

#[inline(always)]
fn equal(a: Word, b: Word) -> Option<bool> {
    if (a.0 | b.0) & 1 != 0 {
        cold_path();
        let is_its_own_word = [Tag::Bool, Tag::Character, Tag::Cell, Tag::Array];
        need(is_its_own_word.into_iter().any(|tag| a.is(tag) && b.is(tag)))?;
    }
    Some(a == b)
}

/// `n / divisor`, for the constants that `bytecode::reciprocal` gives.
#[inline(always)]
fn quotient(n: i64, magic: i64, shift: u32) -> i64 {
    let of = |magnitude: u64| {
        (((u128::from(magnitude) * u128::from(magic as u64)) >> 64) as u64).wrapping_shr(shift) as i64
    };
    if n < 0 {
        cold_path();
        return -of(n.unsigned_abs());
    }
    of(n as u64)
}

#[inline(always)]
fn branch<'m>(is_taken: bool, to: u32) -> Option<Onward<'m>> {
    Some(if is_taken { Onward::Jump(to) } else { Onward::Next })
}

impl<'m, const WIDE: bool> FrameView<'_, 'm, WIDE> {
    /// The doubled integer in a register.
    #[inline(always)]
    fn small(&self, reg: Reg) -> Option<i64> {
        let word = self.get(reg);
        need(word.is_small()).map(|()| word.0)
    }

    #[inline(always)]
    fn smalls(&self, a: Reg, b: Reg) -> Option<(i64, i64)> {
        let (a, b) = (self.get(a).0, self.get(b).0);
        need((a | b) & 1 == 0).map(|()| (a, b))
    }

    #[inline(always)]
    fn load(&self, address: usize) -> Option<Word> {
        self.cx.heap.words.get(address).copied()
    }

    #[inline(always)]
    fn store(&mut self, address: usize, word: Word) -> Option<Onward<'m>> {
        *self.cx.heap.words.get_mut(address)? = word;
        Some(Onward::Next)
    }

    #[inline(always)]
    fn capture(&self, index: u32) -> Option<Word> {
        self.load(self.get(0).index() + 1 + index as usize)
    }

    #[inline(always)]
    fn element(&self, array: Reg, index: Reg) -> Option<usize> {
        let (array, index) = (address(self.get(array), Tag::Array)?, self.small(index)?);
        need((index as u64) < self.load(array)?.0 as u64).map(|()| array + 1 + (index >> 1) as usize)
    }

    #[inline(always)]
    fn allocate<const N: usize>(&mut self, dst: Reg, tag: Tag, words: [Word; N]) -> Option<Onward<'m>> {
        let object = self.cx.heap.allocate_in_room(tag, words)?;
        self.set(dst, object)
    }

    #[inline(always)]
    fn pack(&mut self, dst: Reg, tag: Tag, id: u32, first: Reg, count: u32) -> Option<Onward<'m>> {
        need(self.cx.heap.has_room(1 + count as usize))?;
        let parts = self.cx.stack.get(self.cx.base + first as usize..)?.get(..count as usize)?;
        let object = self.cx.heap.allocate(tag, [Word::header(id, count)]);
        self.cx.heap.words.extend(parts.iter().map(std::cell::Cell::get));
        self.set(dst, object)
    }

    /// The function of a closure, if its frame fits at `base`.
    #[inline(always)]
    fn callee(&self, closure: Word, tag: Tag, base: usize) -> Option<Routine> {
        let function = *self.cx.code.functions.get(self.load(address(closure, tag)?)?.header_id())?;
        need(base + function.registers as usize <= self.cx.stack.len()).map(|()| function)
    }

    /// Puts an argument that is in `count` parts into as many as there are parameters.
    #[inline(always)]
    fn fit(&mut self, arguments: &Window, count: u32, params: u32) -> Option<()> {
        let [_, first, second, ..] = arguments;
        match (count, params) {
            _ if count == params => {}
            (0, 1) => first.set(Word::UNIT),
            (1, 2) => {
                let pair = address(first.get(), Tag::Pair)?;
                let halves = (self.load(pair)?, self.load(pair + 1)?);
                first.set(halves.0);
                second.set(halves.1);
            }
            (2, 1) => first.set(self.cx.heap.allocate_in_room(Tag::Pair, [first.get(), second.get()])?),
            _ => return None,
        }
        Some(())
    }

    #[inline(always)]
    fn call(&mut self, tag: Tag, dst: Reg, callee: Reg, offset: Reg, count: u32) -> Option<Onward<'m>> {
        let (closure, base) = (self.get(callee), self.cx.base + offset as usize);
        let (function, window) = (self.callee(closure, tag, base)?, self.cx.window_at(base)?);
        let frame = CallFrame { pc: self.pc() as u32 + 1, result: dst, base: self.cx.base };
        need(self.cx.frames.len() != self.cx.frames.capacity())?;
        self.fit(window, count, function.params)?;
        self.cx.frames.push(frame);
        self.cx.base = base;
        window[0].set(closure);
        Some(Onward::Enter(function.entry, window))
    }

    #[inline(always)]
    fn tail_call(&mut self, tag: Tag, callee: Reg, offset: Reg, count: u32) -> Option<Onward<'m>> {
        let (closure, base) = (self.get(callee), self.cx.base);
        let (function, arguments) =
            (self.callee(closure, tag, base)?, self.cx.window_at(base + offset as usize)?);
        need((function.params as usize) < WINDOW)?;
        self.fit(arguments, count, function.params)?;
        self.set(0, closure);
        for param in 1..function.params + 1 {
            self.set(param, arguments[param as usize % WINDOW].get());
        }
        Some(Onward::Jump(function.entry))
    }

    #[inline(always)]
    fn give_back(&mut self, value: Word) -> Option<Onward<'m>> {
        let frame = *self.cx.frames.last()?;
        let (result, window) =
            (self.cx.stack.get(frame.base + frame.result as usize)?, self.cx.window_at(frame.base)?);
        self.cx.frames.pop();
        self.cx.base = frame.base;
        result.set(value);
        Some(Onward::Enter(frame.pc, window))
    }
}

pub(super) fn of<C: Choice>(instr: Instr, choice: C) -> C::Chosen {
    // act!(leads or follows?, [registers; other numbers; a wide operand], |view| what it does)
    macro_rules! act {
        ($role:ident, [$($reg:ident),* $(; $($number:ident),* $(; $wide:ident)?)?], |$view:ident| $body:expr) => {{
            struct This;
            impl FastCase for This {
                const LEADS: bool = matches!(Pairing::$role, Pairing::Leads | Pairing::Either);
                const FOLLOWS: bool = matches!(Pairing::$role, Pairing::Follows | Pairing::Either);

                #[inline(always)]
                fn act<'m, const WIDE: bool>(operands: &Decoded, $view: &mut FrameView<'_, 'm, WIDE>) -> Option<Onward<'m>> {
                    let [$($reg,)* $($($number,)*)? ..] = operands.small;
                    $($(let $wide = operands.wide;)?)?
                    $body
                }
            }
            let (registers, mut operands): (&[Reg], _) = (&[$($reg),*], Decoded::default());
            let small: &[u32] = &[$($reg,)* $($(u32::from($number),)*)?];
            operands.small[..small.len()].copy_from_slice(small);
            $($(operands.wide = $wide;)?)?
            choice.choose::<This>(operands, registers.iter().any(|reg| *reg as usize >= WINDOW))
        }};
    }
    // The same, with a function of its own for each value that `$name` may have.
    macro_rules! each {
        ($name:ident: $of:ty = $value:ident in [$($case:pat => $constant:expr),*], $($rest:tt)*) => {
            each!(@ $name, $of, $value, [$($case => $constant),*], ($($rest)*))
        };
        (@ $name:ident, $of:ty, $value:ident, [$($case:pat => $constant:expr),*], $rest:tt) => {
            match $value {
                $($case => {
                    const $name: $of = $constant;
                    act! $rest
                })*
            }
        };
    }
    macro_rules! test {
        ($when:ident, $($rest:tt)*) => { each!(WHEN: bool = $when in [true => true, false => false], $($rest)*) };
    }

    match instr {
        Instr::Move { dst, src } => act!(Either, [dst, src], |m| m.set(dst, m.get(src))),
        Instr::Load { dst, word: Word(word) } => act!(Leads, [dst;; word], |m| m.set(dst, Word(word))),
        Instr::LoadConstant { dst, index } => {
            act!(Leads, [dst; index], |m| m.set(dst, *m.cx.code.constants.get(index as usize)?))
        }
        Instr::LoadCapture { dst, index } => act!(Leads, [dst; index], |m| m.set(dst, m.capture(index)?)),

        Instr::Compute { prim, dst, a, b } => match prim {
            Prim::Arith(Arith::Add) => act!(Either, [dst, a, b], |m| m
                .set(dst, Word(m.smalls(a, b).and_then(|(a, b)| a.checked_add(b))?))),
            Prim::Arith(Arith::Sub) => act!(Either, [dst, a, b], |m| m
                .set(dst, Word(m.smalls(a, b).and_then(|(a, b)| a.checked_sub(b))?))),
            Prim::Arith(Arith::Mul) => act!(Either, [dst, a, b], |m| m
                .set(dst, Word(m.smalls(a, b).and_then(|(a, b)| a.checked_mul(b >> 1))?))),
            Prim::Arith(Arith::Div) => act!(Leads, [dst, a, b], |m| m
                .set(dst, Word::small(m.smalls(a, b).and_then(|(a, b)| a.checked_div(b))?)?)),
            Prim::Arith(Arith::Rem) => act!(Leads, [dst, a, b], |m| m
                .set(dst, Word(m.smalls(a, b).and_then(|(a, b)| a.checked_rem(b))?))),
            Prim::Compare(order) => {
                let outcomes = order as u8;
                act!(Alone, [dst, a, b; outcomes], |m| {
                    let (a, b) = m.smalls(a, b)?;
                    m.set(dst, Word::bool(outcomes >> (a.cmp(&b) as i8 + 1) & 1 == 1))
                })
            }
            Prim::Equal(when) => {
                act!(Either, [dst, a, b; when], |m| m.set(dst, Word::bool(u32::from(equal(m.get(a), m.get(b))?) == when)))
            }
            Prim::Not => {
                act!(Alone, [dst, a], |m| m.set(dst, Word::bool(address(m.get(a), Tag::Bool)? == 0)))
            }
            Prim::Wrap(Tag::Left) => act!(Alone, [dst, a], |m| m.allocate(dst, Tag::Left, [m.get(a)])),
            Prim::Wrap(Tag::Right) => act!(Alone, [dst, a], |m| m.allocate(dst, Tag::Right, [m.get(a)])),
            Prim::Wrap(_) => act!(Alone, [dst, a], |m| m.allocate(dst, Tag::Cell, [m.get(a)])),
            Prim::Pair => act!(Alone, [dst, a, b], |m| m.allocate(dst, Tag::Pair, [m.get(a), m.get(b)])),
            Prim::Part(index) => {
                act!(Alone, [dst, a; index], |m| m.set(dst, m.load(address(m.get(a), Tag::Pair)? + index as usize)?))
            }
            Prim::Field(label) => act!(Alone, [dst, a; label], |m| {
                let record = address(m.get(a), Tag::Record)?;
                let place = m.cx.code.shapes.get(m.load(record)?.header_id())?.place(label)?;
                m.set(dst, m.load(record + 1 + place)?)
            }),
            Prim::Deref => act!(Leads, [dst, a], |m| m.set(dst, m.load(address(m.get(a), Tag::Cell)?)?)),
            Prim::Index => act!(Either, [dst, a, b], |m| m.set(dst, m.load(m.element(a, b)?)?)),
            Prim::Builtin(Builtin::Length) => {
                act!(Alone, [dst, a], |m| m.set(dst, m.load(address(m.get(a), Tag::Array)?)?))
            }
            _ => act!(Alone, [], |_m| None),
        },
        Instr::Perform { prim, operands: [a, b, c] } => match prim {
            Prim::Assign => act!(Alone, [a, b], |m| m.store(address(m.get(a), Tag::Cell)?, m.get(b))),
            Prim::SetIndex => act!(Follows, [a, b, c], |m| m.store(m.element(a, b)?, m.get(c))),
            Prim::Tick => act!(Alone, [], |m| need(m.cx.meter.try_tick()).map(|()| Onward::Next)),
            _ => act!(Alone, [], |_m| None),
        },
        Instr::ByConstant { operator, dst, a, b } => match operator {
            Arith::Add | Arith::Sub => {
                let step = if operator == Arith::Add { 2 * b } else { -2 * b };
                act!(Either, [dst, a;; step], |m| m.set(dst, Word(m.small(a)?.checked_add(step)?)))
            }
            Arith::Mul => act!(Leads, [dst, a;; b], |m| m.set(dst, Word(m.small(a)?.checked_mul(b)?))),
            Arith::Div if b.count_ones() == 1 => {
                let shift = b.ilog2();
                act!(Leads, [dst, a; shift], |m| {
                    let a = m.small(a)?;
                    m.set(dst, Word((a + (a >> 63 & ((2 << shift) - 1))) >> shift & !1))
                })
            }
            Arith::Rem if b.count_ones() == 1 => {
                let mask = 2 * b - 1;
                act!(Leads, [dst, a;; mask], |m| {
                    let a = m.small(a)?;
                    let rounding = a >> 63 & mask;
                    m.set(dst, Word(((a + rounding) & mask) - rounding))
                })
            }
            Arith::Div => {
                let (magic, shift) = reciprocal(b as u32);
                act!(Leads, [dst, a; shift; magic], |m| m.set(dst, Word(quotient(m.small(a)? >> 1, magic, shift) << 1)))
            }
            Arith::Rem => {
                let (b, (magic, shift)) = (b as u32, reciprocal(b as u32));
                act!(Either, [dst, a; b, shift; magic], |m| {
                    let a = m.small(a)?;
                    m.set(dst, Word(a - quotient(a >> 1, magic, shift) * (i64::from(b) << 1)))
                })
            }
        },

        Instr::Jump { to } => act!(Follows, [; to], |_m| Some(Onward::Jump(to))),
        Instr::Branch { test, when, to } => match test {
            Test::True(a) => {
                test!(when, Follows, [a; to], |m| branch((address(m.get(a), Tag::Bool)? == 1) == WHEN, to))
            }
            Test::Less(a, b) | Test::Greater(b, a) => {
                test!(when, Follows, [a, b; to], |m| branch(m.smalls(a, b).map(|(a, b)| a < b)? == WHEN, to))
            }
            Test::Equal(a, b) => {
                test!(when, Follows, [a, b; to], |m| branch(equal(m.get(a), m.get(b))? == WHEN, to))
            }
            Test::LessThanWord(a, Word(b)) => {
                test!(when, Follows, [a; to; b], |m| branch((m.small(a)? < b) == WHEN, to))
            }
            Test::EqualToWord(a, Word(b)) => {
                test!(when, Follows, [a; to; b], |m| branch(equal(m.get(a), Word(b))? == WHEN, to))
            }
            Test::Vacant(a) => {
                test!(when, Alone, [a; to], |m| branch((m.get(a) == Word::VACANT) == WHEN, to))
            }
            Test::Left { dst, src } => test!(when, Alone, [dst, src; to], |m| {
                let sum = m.get(src);
                need(sum.is(Tag::Left) || sum.is(Tag::Right))?;
                m.set(dst, m.load(sum.index())?);
                branch(sum.is(Tag::Left) == WHEN, to)
            }),
        },

        Instr::Pack { tag, dst, id, first, count } => {
            each!(TAG: Tag = tag in [Tag::Record => Tag::Record, Tag::Thunk => Tag::Thunk, _ => Tag::Closure], Alone, [dst; id, first, count], |m| {
                m.pack(dst, TAG, id, first, count)
            })
        }
        Instr::SetCapture { closure, index, src } => {
            act!(Alone, [closure, src; index], |m| m.store(m.get(closure).index() + 1 + index as usize, m.get(src)))
        }
        Instr::DerefCapture { dst, index } => {
            act!(Leads, [dst; index], |m| m.set(dst, m.load(address(m.capture(index)?, Tag::Cell)?)?))
        }
        Instr::AssignCapture { index, src } => {
            act!(Follows, [src; index], |m| m.store(address(m.capture(index)?, Tag::Cell)?, m.get(src)))
        }
        Instr::SetIndexToWord { array, index, word: Word(word) } => {
            act!(Alone, [array, index;; word], |m| m.store(m.element(array, index)?, Word(word)))
        }

        Instr::Call { tag: Tag::Thunk, dst: Some(dst), callee, base, count } => {
            act!(Alone, [callee; dst, base, count], |m| m.call(Tag::Thunk, dst, callee, base, count))
        }
        Instr::Call { dst: Some(dst), callee, base, count, .. } => {
            act!(Follows, [callee; dst, base, count], |m| m.call(Tag::Closure, dst, callee, base, count))
        }
        Instr::Call { tag, dst: None, callee, base, count } => {
            each!(TAG: Tag = tag in [Tag::Thunk => Tag::Thunk, _ => Tag::Closure], Alone, [callee; base, count], |m| m.tail_call(TAG, callee, base, count))
        }
        Instr::Return { src } => act!(Follows, [src], |m| m.give_back(m.get(src))),
    }
}

/// Where an action may stand in a pair. Each pair is a function, so only the frequent ones take part.
enum Pairing {
    Alone,
    Leads,
    Follows,
    Either,
}
