//! The second commonest case of an instruction: an integer that needs all 64 bits, or a character.
//!
//! The inner loop comes here and goes straight on, which is several times quicker than the slow path.

use std::cell::Cell;

use super::bytecode::{Instr, Operand, Reg, Test};
use super::heap::Heap;
use super::ir::Prim;
use super::word::{Tag, Word};
use crate::lref::ast::Builtin;

/// Does what it can from `pc` on, and returns where to go on. `None` if it could do nothing.
#[inline(always)]
pub(super) fn take(instrs: &[Instr], pc: usize, registers: &[Cell<Word>], heap: &mut Heap) -> Option<usize> {
    let mut next = step(instrs[pc], pc, registers, heap)?;
    // What made a wide integer is usually followed by what uses it.
    while next.is_wide
        && let Some(after) = step(instrs[next.pc], next.pc, registers, heap)
    {
        next = after;
    }
    Some(next.pc)
}

struct Next {
    pc: usize,
    is_wide: bool,
}

#[inline(always)]
fn step(instr: Instr, pc: usize, registers: &[Cell<Word>], heap: &mut Heap) -> Option<Next> {
    let get = |reg: Reg| registers.get(reg as usize).map(Cell::get);
    let int = |reg: Reg| heap.machine_int(get(reg)?);
    let (dst, result) = match instr {
        _ if let Some((operator, dst, a, b)) = instr.as_arithmetic() => {
            let b = match b {
                Operand::Reg(b) => int(b)?,
                Operand::Constant(b) => b,
            };
            let result = operator.on_words(int(a)?, b)?;
            match Word::small(result) {
                Some(small) => (dst, small),
                None if heap.has_room(2) => (dst, heap.new_wide(result)),
                None => return None,
            }
        }
        Instr::Branch { test, when, to } => {
            let holds = match test {
                Test::Less(a, b) | Test::Greater(b, a) => int(a)? < int(b)?,
                Test::LessThanWord(a, b) => int(a)? < b.as_small()?,
                _ => return None,
            };
            return Some(Next { pc: if holds == when { to as usize } else { pc + 1 }, is_wide: false });
        }
        Instr::Compute { prim: Prim::Builtin(Builtin::Length), dst, a, .. } => {
            (dst, Word::count(heap.text(get(a)?)?.1))
        }
        Instr::Compute { prim: Prim::Builtin(Builtin::Index), dst, a, b } => {
            let (text, length) = heap.text(get(a)?)?;
            let at = usize::try_from(get(b)?.as_small()?).ok().filter(|at| *at < length)?;
            // Only ASCII has as many bytes as characters.
            let character =
                if text.len() == length { char::from(text.as_bytes()[at]) } else { text.chars().nth(at)? };
            (dst, Word::character(character))
        }
        _ => return None,
    };
    registers.get(dst as usize)?.set(result);
    Some(Next { pc: pc + 1, is_wide: result.is(Tag::Wide) })
}
