//! The inner loop: the common case of each instruction, and nothing else.

use std::hint::cold_path;

use super::bytecode::Instr;
use super::word::{Tag, Word};
use super::{Frame, Machine};

/// `n / divisor`, for the constants that `bytecode::reciprocal` gives.
#[inline(always)]
fn quotient(n: i64, magic: u64, shift: u8) -> i64 {
    let magnitude = (((u128::from(n.unsigned_abs()) * u128::from(magic)) >> 64) as u64 >> shift) as i64;
    if n < 0 {
        cold_path();
        return -magnitude;
    }
    magnitude
}

impl Machine {
    /// Runs until it meets an instruction that it cannot finish, and stops before that one.
    #[inline(never)]
    pub(super) fn sprint(&mut self) {
        let Machine { code, heap, stack, frames, meter, .. } = self;
        let (instrs, stack) = (&code.instrs[..], &mut stack[..]);
        let (mut pc, mut base, stack_length) = (self.pc, self.base, stack.len());
        let mut regs = &mut stack[base..];

        'sprint: loop {
            macro_rules! reg {
                ($reg:expr) => {
                    regs[$reg as usize]
                };
            }
            macro_rules! need {
                ($condition:expr) => {
                    if !$condition {
                        cold_path();
                        break 'sprint;
                    }
                };
            }
            macro_rules! some {
                ($option:expr) => {{
                    let Some(value) = $option else {
                        cold_path();
                        break 'sprint;
                    };
                    value
                }};
            }
            // The doubled integers in one or two registers.
            macro_rules! small {
                ($a:expr) => {{
                    let a = reg!($a).0;
                    need!(a & 1 == 0);
                    a
                }};
                ($a:expr, $b:expr) => {{
                    let (a, b) = (reg!($a).0, reg!($b).0);
                    need!((a | b) & 1 == 0);
                    (a, b)
                }};
            }
            macro_rules! address {
                ($word:expr, $tag:expr) => {{
                    let word: Word = $word;
                    need!(word.is($tag));
                    word.index()
                }};
            }
            macro_rules! element {
                ($array:expr, $index:expr) => {{
                    let (array, index) = (address!(reg!($array), Tag::Array), small!($index));
                    need!((index as u64) < heap.words[array].0 as u64);
                    array + 1 + (index >> 1) as usize
                }};
            }
            macro_rules! capture {
                ($index:expr) => {
                    heap.words[reg!(0).index() + 1 + $index as usize]
                };
            }
            macro_rules! equal {
                ($a:expr, $b:expr) => {{
                    let (a, b): (Word, Word) = ($a, $b);
                    need!((a.0 | b.0) & 1 == 0 || a.is(Tag::Bool) && b.is(Tag::Bool));
                    a == b
                }};
            }
            macro_rules! branch {
                ($is_taken:expr, $to:expr) => {
                    if $is_taken {
                        pc = $to as usize;
                        continue 'sprint;
                    } else {
                        // Keeps this a branch, which the processor predicts, and not a conditional move.
                        cold_path();
                    }
                };
            }
            macro_rules! callee {
                ($closure:expr, $tag:expr, $count:expr) => {{
                    let function = code.functions[heap.words[address!($closure, $tag)].header_id()];
                    need!(function.params == $count);
                    function
                }};
            }

            match instrs[pc] {
                Instr::Move { dst, src } => reg!(dst) = reg!(src),
                Instr::Load { dst, word } => reg!(dst) = word,
                Instr::LoadConstant { dst, index } => reg!(dst) = code.constants[index as usize],
                Instr::LoadCapture { dst, index } => reg!(dst) = capture!(index),

                Instr::Add { dst, a, b } => {
                    let (a, b) = small!(a, b);
                    reg!(dst) = Word(some!(a.checked_add(b)));
                }
                Instr::Sub { dst, a, b } => {
                    let (a, b) = small!(a, b);
                    reg!(dst) = Word(some!(a.checked_sub(b)));
                }
                Instr::Mul { dst, a, b } => {
                    let (a, b) = small!(a, b);
                    reg!(dst) = Word(some!(a.checked_mul(b >> 1)));
                }
                Instr::Div { dst, a, b } => {
                    let (a, b) = small!(a, b);
                    reg!(dst) = some!(Word::small(some!(a.checked_div(b))));
                }
                Instr::Rem { dst, a, b } => {
                    let (a, b) = small!(a, b);
                    reg!(dst) = Word(some!(a.checked_rem(b)));
                }
                Instr::AddWord { dst, a, b } => reg!(dst) = Word(some!(small!(a).checked_add(b.0))),
                Instr::MulBy { dst, a, b } => reg!(dst) = Word(some!(small!(a).checked_mul(b))),
                Instr::DivBy { shift, dst, a, magic, .. } => {
                    reg!(dst) = Word(quotient(small!(a) >> 1, magic, shift) << 1)
                }
                Instr::RemBy { shift, dst, a, b, magic } => {
                    let a = small!(a);
                    reg!(dst) = Word(a - quotient(a >> 1, magic, shift) * (i64::from(b) << 1));
                }
                Instr::DivByPowerOfTwo { shift, dst, a } => {
                    let a = small!(a);
                    let rounding = (a >> 63) & ((2 << shift) - 1);
                    reg!(dst) = Word((a + rounding) >> shift & !1);
                }
                Instr::RemByPowerOfTwo { shift, dst, a } => {
                    let (a, mask) = (small!(a), (2 << shift) - 1);
                    let rounding = (a >> 63) & mask;
                    reg!(dst) = Word(((a + rounding) & mask) - rounding);
                }
                Instr::Compare { order, dst, a, b } => {
                    let (a, b) = small!(a, b);
                    reg!(dst) = Word::bool(order.holds(a.cmp(&b)));
                }
                Instr::Equal { when, dst, a, b } => reg!(dst) = Word::bool(equal!(reg!(a), reg!(b)) == when),
                Instr::Not { dst, src } => reg!(dst) = Word::bool(address!(reg!(src), Tag::Bool) == 0),

                Instr::Jump { to } => {
                    pc = to as usize;
                    continue;
                }
                Instr::If { when, test, to } => {
                    branch!(address!(reg!(test), Tag::Bool) == usize::from(when), to)
                }
                Instr::IfLess { when, a, b, to } => {
                    let (a, b) = small!(a, b);
                    branch!((a < b) == when, to);
                }
                Instr::IfGreater { when, a, b, to } => {
                    let (a, b) = small!(a, b);
                    branch!((a > b) == when, to);
                }
                Instr::IfEqual { when, a, b, to } => branch!(equal!(reg!(a), reg!(b)) == when, to),
                Instr::IfLessThanWord { when, a, to, b } => branch!((small!(a) < b.0) == when, to),
                Instr::IfEqualToWord { when, a, to, b } => branch!(equal!(reg!(a), b) == when, to),
                Instr::IfVacant { when, src, to } => branch!((reg!(src) == Word::VACANT) == when, to),
                Instr::Case { when, dst, src, to } => {
                    let sum = reg!(src);
                    need!(sum.is(Tag::Left) || sum.is(Tag::Right));
                    reg!(dst) = heap.words[sum.index()];
                    branch!(sum.is(Tag::Left) == when, to);
                }

                Instr::Wrap { tag, dst, src } => {
                    need!(heap.has_room(1));
                    reg!(dst) = heap.allocate(tag, [reg!(src)]);
                }
                Instr::Pair { dst, a, b } => {
                    need!(heap.has_room(2));
                    reg!(dst) = heap.allocate(Tag::Pair, [reg!(a), reg!(b)]);
                }
                Instr::Pack { tag, dst, id, first, count } => {
                    need!(heap.has_room(1 + count as usize));
                    reg!(dst) = heap.allocate_with_header(tag, id, &regs[first as usize..][..count as usize]);
                }
                Instr::SetCapture { closure, index, src } => {
                    heap.words[reg!(closure).index() + 1 + index as usize] = reg!(src)
                }
                Instr::Part { dst, pair, index } => {
                    reg!(dst) = heap.words[address!(reg!(pair), Tag::Pair) + index as usize]
                }
                Instr::Field { dst, record, label } => {
                    let record = address!(reg!(record), Tag::Record);
                    let place = some!(code.shapes[heap.words[record].header_id()].place(label));
                    reg!(dst) = heap.words[record + 1 + place];
                }
                Instr::Deref { dst, cell } => reg!(dst) = heap.words[address!(reg!(cell), Tag::Cell)],
                Instr::Assign { cell, src } => heap.words[address!(reg!(cell), Tag::Cell)] = reg!(src),
                Instr::DerefCapture { dst, index } => {
                    reg!(dst) = heap.words[address!(capture!(index), Tag::Cell)]
                }
                Instr::AssignCapture { index, src } => {
                    let cell = address!(capture!(index), Tag::Cell);
                    heap.words[cell] = reg!(src);
                }
                Instr::Index { dst, array, index } => reg!(dst) = heap.words[element!(array, index)],
                Instr::SetIndex { array, index, src } => {
                    let element = element!(array, index);
                    heap.words[element] = reg!(src);
                }
                Instr::SetIndexToWord { array, index, word } => {
                    let element = element!(array, index);
                    heap.words[element] = word;
                }
                Instr::Length { dst, src } => reg!(dst) = heap.words[address!(reg!(src), Tag::Array)],

                Instr::Call { tag, dst, callee, base: offset, count } => {
                    let closure = reg!(callee);
                    let (function, callee_base) = (callee!(closure, tag, count), base + offset as usize);
                    need!(
                        callee_base + function.registers as usize <= stack_length
                            && frames.len() < frames.capacity()
                    );
                    frames.push(Frame { pc: pc as u32 + 1, result: dst, base });
                    (pc, base) = (function.entry as usize, callee_base);
                    regs = &mut stack[base..];
                    reg!(0) = closure;
                    continue;
                }
                Instr::TailCall { tag, callee, base: offset, count } => {
                    let closure = reg!(callee);
                    let function = callee!(closure, tag, count);
                    need!(function.registers as usize <= regs.len());
                    reg!(0) = closure;
                    for param in 1..count + 1 {
                        reg!(param) = reg!(offset + param);
                    }
                    pc = function.entry as usize;
                    continue;
                }
                Instr::Return { src } => {
                    let (value, frame) = (reg!(src), some!(frames.pop()));
                    (pc, base) = (frame.pc as usize, frame.base);
                    regs = &mut stack[base..];
                    reg!(frame.result) = value;
                    continue;
                }

                Instr::Tick => need!(meter.try_tick()),
                Instr::Rare { .. } | Instr::Report { .. } | Instr::Fail { .. } | Instr::Raise { .. } => break,
            }
            pc += 1;
        }
        (self.pc, self.base) = (pc, base);
    }
}
