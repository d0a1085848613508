//! The collector, and the bound on memory.
//!
//! It marks every word that the registers and the constants can reach in a bitmap, and then slides
//! the marked words down. The new address of a word is the number of marks before it, so no object
//! needs a forwarding pointer, and no second heap is needed. Objects keep the order of their making.
//!
//! A register that is no longer in use may still hold an address. Those that a running function
//! could have written are treated as roots, and the rest are cleared, so none ever dangles.

use super::heap::{Boxed, Heap};
use super::word::{Tag, Word};
use super::{CallFrame, Machine};
use crate::source::{Error, Result};

/// The least room that a collection leaves. It fits a processor's cache.
const NURSERY_BYTES: usize = 256 << 10;
const WORD: usize = size_of::<Word>();

impl Machine {
    /// Makes sure that so many words and so many boxed bytes can be allocated.
    pub(super) fn make_room(&mut self, words: usize, bytes: usize) -> Result<()> {
        let heap = &self.heap;
        let fits = words <= heap.limit.saturating_sub(heap.words.len())
            && heap.boxed_bytes.saturating_add(bytes) <= heap.boxed_limit;
        if fits {
            return Ok(());
        }
        self.collect();
        let wanted = words.saturating_mul(WORD).saturating_add(bytes);
        let (used, left) = (self.bytes_used().saturating_add(wanted), self.bytes_left(wanted)?);
        let roots = used + self.code.constants.len() * WORD;
        // Room in proportion to what is live makes the cost of collecting constant for each word.
        let slack = roots.max(NURSERY_BYTES).min(left.max(used / 8));
        let slack = if self.settings.stresses_collector { 0 } else { slack };
        let heap = &mut self.heap;
        heap.limit = heap.words.len() + words + slack / WORD;
        heap.boxed_limit = heap.boxed_bytes + bytes + slack;
        let reserved = heap.words.try_reserve_exact(heap.limit - heap.words.len());
        reserved.map_err(|_| self.meter.limits.out_of_memory())
    }

    /// Makes sure that the stack has so many registers, and room for one more frame.
    pub(super) fn grow_stack(&mut self, registers: usize) -> Result<()> {
        let shortfall = |machine: &Machine| {
            let more_registers = registers.saturating_sub(machine.stack.len());
            let more_frames = usize::from(machine.frames.len() == machine.frames.capacity());
            let left = machine.bytes_left(more_registers * WORD + more_frames * size_of::<CallFrame>())?;
            Ok((more_registers, more_frames, left))
        };
        let (more_registers, more_frames, left) = shortfall(self).or_else(|_: Error| {
            self.collect();
            shortfall(self)
        })?;
        // Half of what is there again, but only a share of what is left, as the heap needs some too.
        let spare = |length: usize, size: usize| (length / 2 + 64).min(left / 4 / size);
        let more_registers =
            if more_registers > 0 { more_registers + spare(self.stack.len(), WORD) } else { 0 };
        let more_frames = more_frames * (1 + spare(self.frames.len(), size_of::<CallFrame>()));
        let reserved =
            self.stack.try_reserve_exact(more_registers).and(self.frames.try_reserve_exact(more_frames));
        reserved.map_err(|_| self.meter.limits.out_of_memory())?;
        self.stack.resize(self.stack.len() + more_registers, Word::UNIT);
        Ok(())
    }

    fn bytes_used(&self) -> usize {
        (self.heap.words.len() + self.stack.len()) * WORD
            + self.frames.capacity() * size_of::<CallFrame>()
            + self.heap.boxed_bytes
    }

    fn bytes_left(&self, wanted: usize) -> Result<usize> {
        let (limits, needed) = (&self.meter.limits, self.bytes_used().saturating_add(wanted));
        limits.max_memory.checked_sub(needed).ok_or_else(|| limits.out_of_memory())
    }

    fn collect(&mut self) {
        // No function, running or waiting, has registers above this.
        let top = self.stack.len().min(self.base + self.code.most_registers);
        self.stack.truncate(top);
        if self.frames.capacity() / 4 > self.frames.len() + 1024 {
            self.frames.shrink_to(2 * self.frames.len() + 64);
            self.stack.shrink_to(2 * top);
        }
        self.heap.collect([&mut self.stack, &mut self.code.constants]);
    }
}

struct Marks {
    words: Vec<u64>,
    boxes: Vec<bool>,
}

impl Heap {
    fn collect(&mut self, roots: [&mut [Word]; 2]) {
        let marks = self.mark(&roots);
        let (mut marks_before, mut total) = (Vec::with_capacity(marks.words.len()), 0);
        for bits in &marks.words {
            marks_before.push(total);
            total += bits.count_ones() as usize;
        }
        let moved = |word: Word| {
            if !word.is_address() {
                return word;
            }
            let (block, bit) = (word.index() / 64, word.index() % 64);
            word.moved_to(marks_before[block] + (marks.words[block] & ((1 << bit) - 1)).count_ones() as usize)
        };
        for root in roots.into_iter().flatten() {
            *root = moved(*root);
        }
        let mut end = 0;
        for (block, mut bits) in marks.words.iter().copied().enumerate() {
            while bits != 0 {
                self.words[end] = moved(self.words[block * 64 + bits.trailing_zeros() as usize]);
                end += 1;
                bits &= bits - 1;
            }
        }
        self.words.truncate(end);
        for (index, boxed) in self.boxes.iter_mut().enumerate() {
            if !marks.boxes[index] && !matches!(boxed, Boxed::Free) {
                self.boxed_bytes -= std::mem::replace(boxed, Boxed::Free).bytes();
                self.free_boxes.push(index);
            }
        }
    }

    fn mark(&self, roots: &[&mut [Word]; 2]) -> Marks {
        let mut marks =
            Marks { words: vec![0; self.words.len().div_ceil(64)], boxes: vec![false; self.boxes.len()] };
        let mut pending: Vec<&[Word]> = roots.iter().map(|roots| &**roots).collect();
        while let Some(words) = pending.pop() {
            for (at, &word) in words.iter().enumerate() {
                if word.is(Tag::Big) || word.is(Tag::Text) {
                    marks.boxes[word.index()] = true;
                } else if word.is_address() && marks.words[word.index() / 64] >> (word.index() % 64) & 1 == 0
                {
                    let extent = self.extent(word);
                    for address in extent.clone() {
                        marks.words[address / 64] |= 1 << (address % 64);
                    }
                    pending.extend(Some(&words[at + 1..]).filter(|rest| !rest.is_empty()));
                    pending.push(&self.words[extent]);
                    break;
                }
            }
        }
        marks
    }
}
