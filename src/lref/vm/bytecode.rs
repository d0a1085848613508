//! The instructions, and the tables that they refer to.

use rustc_hash::FxHashMap;

use super::word::{Tag, Word};
use crate::int::{Arith, Order};
use crate::lref::predefined::Predefined;
use crate::source::{Error, Name, Span};

/// A register of the running function. Register 0 holds its closure, and its parameters follow.
pub(super) type Reg = u32;

/// A branch is taken when its test comes out as `when`. `to` is an address in the code.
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

    Add {
        dst: Reg,
        a: Reg,
        b: Reg,
    },
    Sub {
        dst: Reg,
        a: Reg,
        b: Reg,
    },
    Mul {
        dst: Reg,
        a: Reg,
        b: Reg,
    },
    Div {
        dst: Reg,
        a: Reg,
        b: Reg,
    },
    Rem {
        dst: Reg,
        a: Reg,
        b: Reg,
    },
    AddWord {
        dst: Reg,
        a: Reg,
        b: Word,
    },
    MulBy {
        dst: Reg,
        a: Reg,
        b: i64,
    },
    /// By a constant, through a multiplication: see [`reciprocal`].
    DivBy {
        shift: u8,
        dst: Reg,
        a: Reg,
        b: u32,
        magic: i64,
    },
    RemBy {
        shift: u8,
        dst: Reg,
        a: Reg,
        b: u32,
        magic: i64,
    },
    DivByPowerOfTwo {
        shift: u8,
        dst: Reg,
        a: Reg,
    },
    RemByPowerOfTwo {
        shift: u8,
        dst: Reg,
        a: Reg,
    },
    Compare {
        order: Order,
        dst: Reg,
        a: Reg,
        b: Reg,
    },
    Equal {
        when: bool,
        dst: Reg,
        a: Reg,
        b: Reg,
    },
    Not {
        dst: Reg,
        src: Reg,
    },

    Jump {
        to: u32,
    },
    If {
        when: bool,
        test: Reg,
        to: u32,
    },
    IfLess {
        when: bool,
        a: Reg,
        b: Reg,
        to: u32,
    },
    IfGreater {
        when: bool,
        a: Reg,
        b: Reg,
        to: u32,
    },
    IfEqual {
        when: bool,
        a: Reg,
        b: Reg,
        to: u32,
    },
    IfLessThanWord {
        when: bool,
        a: Reg,
        to: u32,
        b: Word,
    },
    IfEqualToWord {
        when: bool,
        a: Reg,
        to: u32,
        b: Word,
    },
    IfVacant {
        when: bool,
        src: Reg,
        to: u32,
    },
    /// Takes the content of a `left` or a `right`, and branches on whether it was a `left`.
    Case {
        when: bool,
        dst: Reg,
        src: Reg,
        to: u32,
    },

    /// A `Cell`, a `Left` or a `Right`.
    Wrap {
        tag: Tag,
        dst: Reg,
        src: Reg,
    },
    Pair {
        dst: Reg,
        a: Reg,
        b: Reg,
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
    Part {
        dst: Reg,
        pair: Reg,
        index: u32,
    },
    Field {
        dst: Reg,
        record: Reg,
        label: u32,
    },
    Deref {
        dst: Reg,
        cell: Reg,
    },
    Assign {
        cell: Reg,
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
    Index {
        dst: Reg,
        array: Reg,
        index: Reg,
    },
    SetIndex {
        array: Reg,
        index: Reg,
        src: Reg,
    },
    SetIndexToWord {
        array: Reg,
        index: Reg,
        word: Word,
    },
    Length {
        dst: Reg,
        src: Reg,
    },
    /// One of the builtins that only the slow path runs.
    Rare {
        operation: Rare,
        dst: Reg,
        a: Reg,
        b: Reg,
    },

    /// The callee's registers begin at `base`, and its `count` arguments are in place after that.
    Call {
        tag: Tag,
        dst: Reg,
        callee: Reg,
        base: Reg,
        count: u32,
    },
    TailCall {
        tag: Tag,
        callee: Reg,
        base: Reg,
        count: u32,
    },
    Return {
        src: Reg,
    },

    Tick,
    /// Reports that `src` was stored in the cell called `label`.
    Report {
        src: Reg,
        label: u32,
    },
    Fail {
        message: Reg,
    },
    Raise {
        error: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rare {
    Array,
    Character,
    Concat,
    Same,
    /// That of `attempt` only begins it, and gives back the function that is to be called.
    Predefined(Predefined),
    EndAttempt,
}

pub(super) enum Operand {
    Reg(Reg),
    Constant(i64),
}

impl Instr {
    /// Of any form of arithmetic: the operator, the destination and the operands.
    #[inline(always)]
    pub fn as_arithmetic(self) -> Option<(Arith, Reg, Reg, Operand)> {
        use Operand::Constant;
        Some(match self {
            Instr::Add { dst, a, b } => (Arith::Add, dst, a, Operand::Reg(b)),
            Instr::Sub { dst, a, b } => (Arith::Sub, dst, a, Operand::Reg(b)),
            Instr::Mul { dst, a, b } => (Arith::Mul, dst, a, Operand::Reg(b)),
            Instr::Div { dst, a, b } => (Arith::Div, dst, a, Operand::Reg(b)),
            Instr::Rem { dst, a, b } => (Arith::Rem, dst, a, Operand::Reg(b)),
            Instr::AddWord { dst, a, b } => (Arith::Add, dst, a, Constant(b.0 >> 1)),
            Instr::MulBy { dst, a, b } => (Arith::Mul, dst, a, Constant(b)),
            Instr::DivBy { dst, a, b, .. } => (Arith::Div, dst, a, Constant(b.into())),
            Instr::RemBy { dst, a, b, .. } => (Arith::Rem, dst, a, Constant(b.into())),
            Instr::DivByPowerOfTwo { shift, dst, a } => (Arith::Div, dst, a, Constant(1 << shift)),
            Instr::RemByPowerOfTwo { shift, dst, a } => (Arith::Rem, dst, a, Constant(1 << shift)),
            _ => return None,
        })
    }

    pub fn arith(operator: Arith, dst: Reg, a: Reg, b: Reg) -> Instr {
        match operator {
            Arith::Add => Instr::Add { dst, a, b },
            Arith::Sub => Instr::Sub { dst, a, b },
            Arith::Mul => Instr::Mul { dst, a, b },
            Arith::Div => Instr::Div { dst, a, b },
            Arith::Rem => Instr::Rem { dst, a, b },
        }
    }

    /// The instruction for a constant right operand, if there is one.
    pub fn arith_by(operator: Arith, dst: Reg, a: Reg, b: i64) -> Option<Instr> {
        let is_power = b > 0 && b.count_ones() == 1;
        Some(match operator {
            Arith::Add => Instr::AddWord { dst, a, b: Word::small(b)? },
            Arith::Sub => Instr::AddWord { dst, a, b: Word::small(-b)? },
            Arith::Mul => Instr::MulBy { dst, a, b },
            Arith::Div if is_power => Instr::DivByPowerOfTwo { shift: b.ilog2() as u8, dst, a },
            Arith::Rem if is_power => Instr::RemByPowerOfTwo { shift: b.ilog2() as u8, dst, a },
            Arith::Div | Arith::Rem => {
                let b = u32::try_from(b).ok().filter(|b| *b > 2)?;
                let (magic, shift) = reciprocal(b);
                if operator == Arith::Div {
                    Instr::DivBy { shift, dst, a, b, magic }
                } else {
                    Instr::RemBy { shift, dst, a, b, magic }
                }
            }
        })
    }

    /// Of a conditional branch: when it is taken, and where to.
    pub fn branch_mut(&mut self) -> Option<(&mut bool, &mut u32)> {
        match self {
            Instr::If { when, to, .. }
            | Instr::IfLess { when, to, .. }
            | Instr::IfGreater { when, to, .. }
            | Instr::IfEqual { when, to, .. }
            | Instr::IfLessThanWord { when, to, .. }
            | Instr::IfEqualToWord { when, to, .. }
            | Instr::IfVacant { when, to, .. }
            | Instr::Case { when, to, .. } => Some((when, to)),
            _ => None,
        }
    }

    pub fn target_mut(&mut self) -> Option<&mut u32> {
        match self {
            Instr::Jump { to } => Some(to),
            other => other.branch_mut().map(|(_, to)| to),
        }
    }

    pub fn target(mut self) -> Option<usize> {
        self.target_mut().map(|to| *to as usize)
    }

    pub fn falls_through(self) -> bool {
        !matches!(
            self,
            Instr::Jump { .. }
                | Instr::TailCall { .. }
                | Instr::Return { .. }
                | Instr::Fail { .. }
                | Instr::Raise { .. }
        )
    }
}

/// `(magic, shift)` such that `n / divisor` is `(n * magic) >> (64 + shift)` for `0 <= n < 2^63`.
///
/// With `l = ⌈log2 divisor⌉`, rounding `2^(63 + l) / divisor` up errs by less than `2^l`, which is
/// too little to change the quotient (Granlund and Montgomery's method).
fn reciprocal(divisor: u32) -> (i64, u8) {
    let bits = (divisor - 1).ilog2() + 1;
    ((1u128 << (63 + bits)).div_ceil(u128::from(divisor)) as i64, bits as u8 - 1)
}

#[derive(Clone, Copy)]
pub(super) struct Function {
    pub entry: u32,
    pub params: u32,
    pub registers: u32,
}

/// The labels of a record.
#[derive(Clone)]
pub(super) struct Shape {
    /// In the order written.
    pub labels: Vec<u32>,
    /// Each label with its place, sorted.
    places: Vec<(u32, u32)>,
}

impl Shape {
    #[inline]
    pub fn place(&self, label: u32) -> Option<usize> {
        if self.labels.len() <= 8 {
            return self.labels.iter().position(|own| *own == label);
        }
        self.places
            .binary_search_by_key(&label, |(label, _)| *label)
            .ok()
            .map(|at| self.places[at].1 as usize)
    }
}

#[derive(Clone, Default)]
pub(super) struct Code {
    pub instrs: Vec<Instr>,
    /// The place in the source of each instruction.
    pub spans: Vec<Span>,
    pub functions: Vec<Function>,
    pub most_registers: usize,
    pub constants: Vec<Word>,
    pub shapes: Vec<Shape>,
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
        pushed(&mut self.shapes, Shape { labels, places })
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
