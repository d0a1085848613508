//! One instruction that the inner loop could not finish.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::Machine;
use super::bytecode::{Instr, Operand, Rare, Reg};
use super::dispatch::WINDOW;
use super::word::{Tag, Word};
use crate::int::Int;
use crate::lref::predefined::Predefined;
use crate::lref::runtime_errors;
use crate::lref::value::{Effect, Scalar};
use crate::source::{Error, Result, Sort};

impl Machine {
    fn get(&self, reg: Reg) -> Word {
        self.stack[self.base + reg as usize]
    }

    fn set(&mut self, reg: Reg, word: Word) {
        self.stack[self.base + reg as usize] = word;
    }

    fn wrong_sort(&self, expected: Sort, found: Word) -> Error {
        runtime_errors::wrong_sort(expected, found.sort(), &self.brief(found))
    }

    fn int(&self, reg: Reg) -> Result<Int> {
        self.heap.int(self.get(reg)).ok_or_else(|| self.wrong_sort(Sort::Integer, self.get(reg)))
    }

    fn text(&self, reg: Reg) -> Result<(Cow<'_, str>, usize)> {
        self.heap.text(self.get(reg)).ok_or_else(|| self.wrong_sort(Sort::String, self.get(reg)))
    }

    fn order(&self, a: Reg, b: Reg) -> Result<Ordering> {
        Ok(self.int(a)?.cmp(&self.int(b)?))
    }

    /// Finishes the instruction, or makes it possible for the inner loop to, or fails.
    pub(super) fn step(&mut self) -> Result<Option<Effect>> {
        let (mut next, mut effect) = (self.pc + 1, None);
        let mut branch = |is_taken: bool, to: u32| next = if is_taken { to as usize } else { next };
        match self.code.instrs[self.pc] {
            instr if let Some((operator, dst, a, b)) = instr.as_arithmetic() => {
                let (left, right) = match b {
                    Operand::Reg(b) => (self.int(a)?, self.int(b)?),
                    Operand::Constant(b) => (self.int(a)?, b.into()),
                };
                let result = self.meter.arithmetic(operator, &left, &right)?;
                let word = self.integer(result)?;
                self.set(dst, word);
            }
            Instr::Compare { order, dst, a, b } => self.set(dst, Word::bool(order.holds(self.order(a, b)?))),
            Instr::Equal { when, dst, a, b } => {
                self.set(dst, Word::bool(self.equal(self.get(a), self.get(b))? == when))
            }
            Instr::IfLess { when, a, b, to } => branch(self.order(a, b)?.is_lt() == when, to),
            Instr::IfGreater { when, a, b, to } => branch(self.order(a, b)?.is_gt() == when, to),
            Instr::IfLessThanWord { when, a, to, b } => {
                branch((self.int(a)? < (b.0 >> 1).into()) == when, to)
            }
            Instr::IfEqual { when, a, b, to } => branch(self.equal(self.get(a), self.get(b))? == when, to),
            Instr::IfEqualToWord { when, a, to, b } => branch(self.equal(self.get(a), b)? == when, to),
            Instr::Rare { operation, dst, a, b } => {
                let result = self.rare(operation, a, b, &mut effect)?;
                self.set(dst, result);
            }
            // The call that `attempt` made returns the message.
            Instr::Fail { message }
                if self.text(message).is_ok()
                    && let Some(&(depth, _)) = self.attempts.last() =>
            {
                let (message, frame) = (self.get(message), self.frames[depth]);
                self.caught_at = self.span();
                self.frames.truncate(depth);
                if let Some((_, has_caught)) = self.attempts.last_mut() {
                    *has_caught = true;
                }
                (self.base, next) = (frame.base, frame.pc as usize);
                self.set(frame.result, message);
            }
            Instr::Tick => self.meter.tick()?,
            Instr::Report { src, label } => {
                effect =
                    Some(Effect::Wrote(self.code.labels[label as usize].clone(), self.scalar(self.get(src))));
            }
            Instr::Return { src } => self.result = Some(self.get(src)),

            Instr::Wrap { .. } => return self.make_room(1, 0).map(|()| None),
            Instr::Pair { .. } => return self.make_room(2, 0).map(|()| None),
            Instr::Pack { count, .. } => return self.make_room(1 + count as usize, 0).map(|()| None),
            Instr::Call { tag, dst, callee, base, count } => {
                return self.call(tag, callee, base, count, Some(dst)).map(|()| None);
            }
            Instr::TailCall { tag, callee, base, count } => {
                return self.call(tag, callee, base, count, None).map(|()| None);
            }
            failing => return Err(self.error_of(failing)?),
        }
        self.pc = next;
        Ok(effect)
    }

    /// Why an instruction that has no other reason to come here cannot run.
    fn error_of(&self, instr: Instr) -> Result<Error> {
        let wrong = |expected: Sort, reg: Reg| self.wrong_sort(expected, self.get(reg));
        Ok(match instr {
            Instr::Not { src: reg, .. } | Instr::If { test: reg, .. } => wrong(Sort::Boolean, reg),
            Instr::Length { src, .. } => wrong(Sort::ArrayOrString, src),
            Instr::Case { src, .. } => wrong(Sort::Sum, src),
            Instr::Part { pair, .. } => wrong(Sort::Pair, pair),
            Instr::Field { record, label, .. } if self.get(record).is(Tag::Record) => {
                runtime_errors::no_field(&self.code.labels[label as usize])
            }
            Instr::Field { record, .. } => wrong(Sort::Record, record),
            Instr::Deref { cell, .. } | Instr::Assign { cell, .. } => wrong(Sort::Cell, cell),
            Instr::DerefCapture { index, .. } | Instr::AssignCapture { index, .. } => {
                self.wrong_sort(Sort::Cell, self.heap.parts(self.get(0))[index as usize])
            }
            Instr::Index { array, index, .. }
            | Instr::SetIndex { array, index, .. }
            | Instr::SetIndexToWord { array, index, .. } => {
                if !self.get(array).is(Tag::Array) {
                    return Ok(wrong(Sort::Array, array));
                }
                runtime_errors::out_of_bounds(&self.int(index)?, self.heap.parts(self.get(array)).len())
            }
            Instr::Fail { message } => runtime_errors::failure(&self.text(message)?.0),
            Instr::Raise { error } => self.code.errors[error as usize].clone(),
            other => unreachable!("the inner loop always finishes {other:?}"),
        })
    }

    fn integer(&mut self, int: Int) -> Result<Word> {
        self.make_room(2, int.heap_bytes())?;
        Ok(self.heap.new_int(int))
    }

    fn rare(&mut self, operation: Rare, a: Reg, b: Reg, effect: &mut Option<Effect>) -> Result<Word> {
        Ok(match operation {
            Rare::Predefined(Predefined::Read) => {
                let int = self.settings.console.read()?;
                self.integer(int)?
            }
            Rare::Predefined(Predefined::Attempt) => {
                self.attempts.push((self.frames.len(), false));
                self.get(a)
            }
            Rare::EndAttempt => {
                self.make_room(1, 0)?;
                let has_failed = self.attempts.pop().is_some_and(|(_, has_failed)| has_failed);
                self.heap.allocate(if has_failed { Tag::Right } else { Tag::Left }, [self.get(a)])
            }
            Rare::Predefined(function) => {
                let text = function.text_of(&self.export(self.get(a))?)?;
                self.settings.console.print(&text)?;
                *effect = Some(Effect::Printed(text));
                Word::UNIT
            }
            Rare::Same => Word::bool(self.same(self.get(a), self.get(b))),
            Rare::Array => {
                let size = self.int(a)?;
                if size.is_negative() {
                    return Err(runtime_errors::negative_size(&size));
                }
                let length = size.to_index().unwrap_or(usize::MAX);
                self.make_room(length.saturating_add(1), 0)?;
                let (array, element) = (self.heap.allocate(Tag::Array, [Word::count(length)]), self.get(b));
                self.heap.words.resize(self.heap.words.len() + length, element);
                array
            }
            Rare::Character => {
                let ((_, length), index) = (self.text(a)?, self.int(b)?);
                return Err(runtime_errors::out_of_bounds(&index, length));
            }
            Rare::Concat => {
                let bytes = self.text(a)?.0.len() + self.text(b)?.0.len();
                self.make_room(0, bytes)?;
                let joined = self.meter.limits.concat(&self.text(a)?.0, &self.text(b)?.0)?;
                self.heap.new_text(joined)
            }
        })
    }

    fn scalar(&self, mut word: Word) -> Option<Scalar> {
        while word.sort() == Sort::Sum {
            word = self.heap.words[word.index()];
        }
        if word.is(Tag::Bool) {
            Some(Scalar::Bool(word == Word::TRUE))
        } else {
            self.heap.int(word).map(Scalar::Int)
        }
    }

    /// A call that needs a longer stack, or whose argument is in more or fewer parts than is wanted.
    fn call(&mut self, tag: Tag, callee: Reg, offset: Reg, count: u32, result: Option<Reg>) -> Result<()> {
        if !self.get(callee).is(tag) {
            return Err(self.wrong_sort(Word::tagged(tag, 0).sort(), self.get(callee)));
        }
        let function = self.code.functions[self.heap.words[self.get(callee).index()].header_id()];
        self.make_room(2 * count.saturating_sub(function.params) as usize, 0)?;
        let base = self.base + result.map_or(0, |_| offset as usize);
        self.grow_stack((base + function.registers as usize).max(self.base + offset as usize + WINDOW))?;
        let first = self.base + offset as usize + 1;
        let mut parts =
            if count == 0 { vec![Word::UNIT] } else { self.stack[first..][..count as usize].to_vec() };
        let wanted = function.params.max(1) as usize;
        while let (true, [.., first, second]) = (parts.len() > wanted, &parts[..]) {
            let pair = self.heap.allocate(Tag::Pair, [*first, *second]);
            parts.splice(parts.len() - 2.., [pair]);
        }
        while let Some(last) = if parts.len() < wanted { parts.pop() } else { None } {
            if !last.is(Tag::Pair) {
                return Err(self.wrong_sort(Sort::Pair, last));
            }
            parts.extend(self.heap.parts(last));
        }
        if function.params == 0 && parts[0] != Word::UNIT {
            return Err(self.wrong_sort(Sort::Unit, parts[0]));
        }
        self.stack[base] = self.get(callee);
        self.stack[base + 1..][..wanted].copy_from_slice(&parts);
        self.frames.extend(result.map(|result| super::Frame {
            pc: self.pc as u32 + 1,
            result,
            base: self.base,
        }));
        (self.pc, self.base) = (function.entry as usize, base);
        Ok(())
    }
}
