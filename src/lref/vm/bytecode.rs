//! The instructions, and the tables that they refer to.

use rustc_hash::FxHashMap;

use super::ir::Prim;
use super::word::{Tag, Word};
use crate::int::Arith;
use crate::lref::ast::Builtin;
use crate::source::{Error, Name, Span};

/// A register of the running function. Register 0 holds its closure, and its parameters follow.
pub(super) type Reg = u32;

/// `to` is an address in the code.
#[derive(Clone, Copy, Debug)]
pub(super) enum Instr {
    Move {
        dst: Reg,
        src: Reg,
    },
    Load {
        dst: Reg,
        word: Word,
    },
    LoadConstant {
        dst: Reg,
        index: u32,
    },
    LoadCapture {
        dst: Reg,
        index: u32,
    },

    /// A primitive that gives a value. One with a single operand ignores `b`.
    Compute {
        prim: Prim,
        dst: Reg,
        a: Reg,
        b: Reg,
    },
    /// A primitive that gives none. It ignores the operands that it does not have.
    Perform {
        prim: Prim,
        operands: [Reg; 3],
    },
    /// For the constants that [`Instr::takes_constant`] allows.
    ByConstant {
        operator: Arith,
        dst: Reg,
        a: Reg,
        b: i64,
    },

    Jump {
        to: u32,
    },
    /// It is taken when its test comes out as `when`.
    Branch {
        test: Test,
        when: bool,
        to: u32,
    },

    /// A `Record` of shape `id`, or a `Closure` or a `Thunk` of function `id`.
    Pack {
        tag: Tag,
        dst: Reg,
        id: u32,
        first: Reg,
        count: u32,
    },
    SetCapture {
        closure: Reg,
        index: u32,
        src: Reg,
    },
    DerefCapture {
        dst: Reg,
        index: u32,
    },
    AssignCapture {
        index: u32,
        src: Reg,
    },
    SetIndexToWord {
        array: Reg,
        index: Reg,
        word: Word,
    },

    /// The callee's registers begin at `base`, and its `count` arguments are in place after that.
    /// A tail call has no `dst`.
    Call {
        tag: Tag,
        dst: Option<Reg>,
        callee: Reg,
        base: Reg,
        count: u32,
    },
    Return {
        src: Reg,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Test {
    True(Reg),
    Less(Reg, Reg),
    Greater(Reg, Reg),
    Equal(Reg, Reg),
    LessThanWord(Reg, Word),
    EqualToWord(Reg, Word),
    Vacant(Reg),
    /// Whether a sum is a `left`. Either way, its content goes to `dst`.
    Left {
        dst: Reg,
        src: Reg,
    },
}

pub(super) enum Operand {
    Reg(Reg),
    Constant(i64),
}

impl Instr {
    /// Of any form of arithmetic: the operator, the destination and the operands.
    #[inline(always)]
    pub fn as_arithmetic(self) -> Option<(Arith, Reg, Reg, Operand)> {
        match self {
            Instr::Compute { prim: Prim::Arith(operator), dst, a, b } => {
                Some((operator, dst, a, Operand::Reg(b)))
            }
            Instr::ByConstant { operator, dst, a, b } => Some((operator, dst, a, Operand::Constant(b))),
            _ => None,
        }
    }

    /// Whether the fast path has a form for this small integer as the right operand.
    pub fn takes_constant(operator: Arith, b: i64) -> bool {
        match operator {
            Arith::Add | Arith::Mul => true,
            Arith::Sub => Word::small(-b).is_some(),
            Arith::Div | Arith::Rem => b > 0 && (b.count_ones() == 1 || u32::try_from(b).is_ok()),
        }
    }

    pub fn target_mut(&mut self) -> Option<&mut u32> {
        if let Instr::Jump { to } | Instr::Branch { to, .. } = self { Some(to) } else { None }
    }

    pub fn target(mut self) -> Option<usize> {
        self.target_mut().map(|to| *to as usize)
    }

    pub fn falls_through(self) -> bool {
        match self {
            Instr::Perform { prim, .. } => !matches!(prim, Prim::Builtin(Builtin::Fail) | Prim::Raise(_)),
            _ => !matches!(self, Instr::Jump { .. } | Instr::Call { dst: None, .. } | Instr::Return { .. }),
        }
    }
}

/// `(magic, shift)` such that `n / divisor` is `(n * magic) >> (64 + shift)` for `0 <= n < 2^63`.
///
/// With `l = ⌈log2 divisor⌉`, rounding `2^(63 + l) / divisor` up errs by less than `2^l`, which is
/// too little to change the quotient (Granlund and Montgomery's method).
pub(super) fn reciprocal(divisor: u32) -> (i64, u8) {
    let bits = (divisor - 1).ilog2() + 1;
    ((1u128 << (63 + bits)).div_ceil(u128::from(divisor)) as i64, bits as u8 - 1)
}

#[derive(Clone, Copy)]
pub(super) struct Routine {
    pub entry: u32,
    pub params: u32,
    pub registers: u32,
}

/// The labels of a record.
#[derive(Clone)]
pub(super) struct RecordLabels {
    /// In the order written.
    pub labels: Vec<u32>,
    /// Each label with its place, sorted.
    places: Vec<(u32, u32)>,
}

impl RecordLabels {
    #[inline]
    pub fn place(&self, label: u32) -> Option<usize> {
        if self.labels.len() <= 8 {
            return self.labels.iter().position(|own| *own == label);
        }
        let at = self.places.binary_search_by_key(&label, |(label, _)| *label).ok()?;
        Some(self.places[at].1 as usize)
    }
}

#[derive(Clone, Default)]
pub(super) struct Code {
    pub instrs: Vec<Instr>,
    /// The place in the source of each instruction.
    pub spans: Vec<Span>,
    pub functions: Vec<Routine>,
    pub most_registers: usize,
    pub constants: Vec<Word>,
    pub shapes: Vec<RecordLabels>,
    pub labels: Vec<Name>,
    label_ids: FxHashMap<Name, u32>,
    pub errors: Vec<Error>,
}

/// Appends to a table, and returns the index.
pub(super) fn pushed<T>(table: &mut Vec<T>, item: T) -> u32 {
    table.push(item);
    table.len() as u32 - 1
}

impl Code {
    pub fn constant(&mut self, word: Word) -> u32 {
        pushed(&mut self.constants, word)
    }

    pub fn label(&mut self, name: &Name) -> u32 {
        *self.label_ids.entry(name.clone()).or_insert_with(|| pushed(&mut self.labels, name.clone()))
    }

    pub fn shape<'n>(&mut self, names: impl Iterator<Item = &'n Name>) -> u32 {
        let labels: Vec<u32> = names.map(|name| self.label(name)).collect();
        let mut places: Vec<(u32, u32)> = labels.iter().copied().zip(0..).collect();
        places.sort_unstable();
        pushed(&mut self.shapes, RecordLabels { labels, places })
    }
}

#[cfg(test)]
mod tests {
    use super::reciprocal;

    #[test]
    fn the_reciprocal_divides_exactly() {
        for divisor in (3..2000).chain([1_000_000_007, (1 << 31) - 1, (1 << 31) + 1, u32::MAX]) {
            let ((magic, shift), wide) = (reciprocal(divisor), u64::from(divisor));
            let top = i64::MAX as u64;
            for n in [0, 1, wide - 1, wide, top / wide * wide - 1, top / wide * wide, top] {
                assert_eq!(((u128::from(n) * u128::from(magic as u64)) >> (64 + shift)) as u64, n / wide);
            }
        }
    }
}
