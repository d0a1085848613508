//! One instruction that the inner loop could not finish.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::Machine;
use super::bytecode::{Instr, Operand, Reg, Test};
use super::dispatch::WINDOW;
use super::ir::Prim;
use super::word::{Tag, Word};
use crate::int::Int;
use crate::lref::ast::Builtin;
use crate::lref::predefined::Predefined;
use crate::lref::runtime_errors;
use crate::lref::value::{RunEffect, Scalar};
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

    fn wrong(&self, expected: Sort, reg: Reg) -> Error {
        self.wrong_sort(expected, self.get(reg))
    }

    fn int(&self, reg: Reg) -> Result<Int> {
        self.heap.int(self.get(reg)).ok_or_else(|| self.wrong(Sort::Integer, reg))
    }

    fn text(&self, reg: Reg) -> Result<(Cow<'_, str>, usize)> {
        self.heap.text(self.get(reg)).ok_or_else(|| self.wrong(Sort::String, reg))
    }

    fn order(&self, a: Reg, b: Reg) -> Result<Ordering> {
        Ok(self.int(a)?.cmp(&self.int(b)?))
    }

    /// Finishes the instruction, or makes it possible for the inner loop to, or fails.
    pub(super) fn step(&mut self) -> Result<Option<RunEffect>> {
        let (mut next, mut effect) = (self.pc + 1, None);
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
            Instr::Compute { prim, dst, a, b } => {
                let result = self.compute(prim, a, b, &mut effect)?;
                self.set(dst, result);
            }
            Instr::Branch { test, when, to } => {
                next = if self.holds(test)? == when { to as usize } else { next }
            }
            Instr::Perform { prim, operands: [a, b, _] } => match prim {
                Prim::Builtin(Builtin::Fail) => next = self.fail(a)?,
                Prim::Tick => self.meter.tick()?,
                Prim::Report(label) => {
                    let name = self.code.labels[label as usize].clone();
                    effect = Some(RunEffect::Wrote(name, self.scalar(self.get(a))));
                }
                _ => return Err(self.error_of(prim, a, b)?),
            },
            Instr::Return { src } => self.result = Some(self.get(src)),
            Instr::Pack { count, .. } => return self.make_room(1 + count as usize, 0).map(|()| None),
            Instr::Call { tag, dst, callee, base, count } => {
                next = self.call(tag, callee, base, count, dst)?
            }
            Instr::DerefCapture { index, .. } | Instr::AssignCapture { index, .. } => {
                return Err(self.wrong_sort(Sort::Cell, self.heap.parts(self.get(0))[index as usize]));
            }
            Instr::SetIndexToWord { array, index, .. } => {
                return Err(self.error_of(Prim::SetIndex, array, index)?);
            }
            other => unreachable!("the inner loop always finishes {other:?}"),
        }
        self.pc = next;
        Ok(effect)
    }

    fn holds(&self, test: Test) -> Result<bool> {
        match test {
            Test::Less(a, b) => Ok(self.order(a, b)?.is_lt()),
            Test::Greater(a, b) => Ok(self.order(a, b)?.is_gt()),
            Test::LessThanWord(a, b) => Ok(self.int(a)? < (b.0 >> 1).into()),
            Test::Equal(a, b) => self.equal(self.get(a), self.get(b)),
            Test::EqualToWord(a, b) => self.equal(self.get(a), b),
            Test::True(a) => Err(self.wrong(Sort::Boolean, a)),
            Test::Left { src, .. } | Test::Vacant(src) => Err(self.wrong(Sort::Sum, src)),
        }
    }

    /// The call that `attempt` made returns the message. Says where to go on.
    fn fail(&mut self, message: Reg) -> Result<usize> {
        let (text, _) = self.text(message)?;
        let Some((depth, _)) = self.attempts.last().copied() else {
            return Err(runtime_errors::failure(&text));
        };
        let (message, frame) = (self.get(message), self.frames[depth]);
        self.caught_at = self.span();
        self.frames.truncate(depth);
        self.attempts.pop();
        self.attempts.push((depth, true));
        self.base = frame.base;
        self.set(frame.result, message);
        Ok(frame.pc as usize)
    }

    /// Why a primitive that has no other reason to come here cannot run.
    fn error_of(&self, prim: Prim, a: Reg, b: Reg) -> Result<Error> {
        Ok(match prim {
            Prim::Not => self.wrong(Sort::Boolean, a),
            Prim::Part(_) => self.wrong(Sort::Pair, a),
            Prim::Field(label) if self.get(a).is(Tag::Record) => {
                runtime_errors::no_field(&self.code.labels[label as usize])
            }
            Prim::Field(_) => self.wrong(Sort::Record, a),
            Prim::Deref | Prim::Assign => self.wrong(Sort::Cell, a),
            Prim::Index | Prim::SetIndex if self.get(a).is(Tag::Array) => {
                runtime_errors::out_of_bounds(&self.int(b)?, self.heap.parts(self.get(a)).len())
            }
            Prim::Index | Prim::SetIndex => self.wrong(Sort::Array, a),
            Prim::Builtin(Builtin::Length) => self.wrong(Sort::ArrayOrString, a),
            Prim::Builtin(Builtin::Index) => {
                let ((_, length), index) = (self.text(a)?, self.int(b)?);
                runtime_errors::out_of_bounds(&index, length)
            }
            Prim::Raise(error) => self.code.errors[error as usize].clone(),
            other => unreachable!("{other:?} cannot fail"),
        })
    }

    fn integer(&mut self, int: Int) -> Result<Word> {
        self.make_room(2, int.heap_bytes())?;
        Ok(self.heap.new_int(int))
    }

    fn compute(&mut self, prim: Prim, a: Reg, b: Reg, effect: &mut Option<RunEffect>) -> Result<Word> {
        Ok(match prim {
            Prim::Compare(order) => Word::bool(order.holds(self.order(a, b)?)),
            Prim::Equal(when) => Word::bool(self.equal(self.get(a), self.get(b))? == when),
            Prim::Wrap(tag) => {
                self.make_room(1, 0)?;
                self.heap.allocate(tag, [self.get(a)])
            }
            Prim::Pair => {
                self.make_room(2, 0)?;
                self.heap.allocate(Tag::Pair, [self.get(a), self.get(b)])
            }
            Prim::Predefined(Predefined::Read) => {
                let int = self.settings.console.read()?;
                self.integer(int)?
            }
            Prim::Predefined(Predefined::Attempt) => {
                self.attempts.push((self.frames.len(), false));
                self.get(a)
            }
            Prim::Builtin(Builtin::Attempting) => {
                self.make_room(1, 0)?;
                let has_failed = self.attempts.pop().is_some_and(|(_, has_failed)| has_failed);
                self.heap.allocate(if has_failed { Tag::Right } else { Tag::Left }, [self.get(a)])
            }
            Prim::Predefined(function) => {
                let text = function.text_of(&self.export(self.get(a))?)?;
                self.settings.console.print(&text)?;
                *effect = Some(RunEffect::Printed(text));
                Word::UNIT
            }
            Prim::Builtin(Builtin::Same) => Word::bool(self.same(self.get(a), self.get(b))),
            Prim::Builtin(Builtin::Array) => {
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
            Prim::Builtin(Builtin::Concat) => {
                let bytes = self.text(a)?.0.len() + self.text(b)?.0.len();
                self.make_room(0, bytes)?;
                let joined = self.meter.limits.concat(&self.text(a)?.0, &self.text(b)?.0)?;
                self.heap.new_text(joined)
            }
            _ => return Err(self.error_of(prim, a, b)?),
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
    /// Says where to go on.
    fn call(&mut self, tag: Tag, callee: Reg, offset: Reg, count: u32, dst: Option<Reg>) -> Result<usize> {
        if !self.get(callee).is(tag) {
            return Err(self.wrong(Word::tagged(tag, 0).sort(), callee));
        }
        let function = self.code.functions[self.heap.words[self.get(callee).index()].header_id()];
        self.make_room(2 * count.saturating_sub(function.params) as usize, 0)?;
        let base = self.base + dst.map_or(0, |_| offset as usize);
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
        if let Some(result) = dst {
            self.frames.push(super::CallFrame { pc: self.pc as u32 + 1, result, base: self.base });
        }
        self.base = base;
        Ok(function.entry as usize)
    }
}
