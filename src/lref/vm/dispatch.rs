//! Threaded code: each instruction holds the function that runs it, which ends by calling the next.
//!
//! The compiler turns those calls into jumps, one in each function, and processors predict these
//! far better than the single jump of a `match` in a loop. Nothing relies on that, though: control
//! comes back to [`Machine::sprint`] after a bounded number of instructions.
//!
//! A function's first 256 registers are a window that a byte indexes without any check. Only an
//! instruction that names a later one gets the `WIDE` form of its function. Some pairs of
//! instructions run as one function; the second keeps its own too, so it can still be jumped to.

use std::cell::Cell;
use std::hint::cold_path;

use super::bytecode::{Code, Reg};
use super::heap::Heap;
use super::word::Word;
use super::{CallFrame, Machine, side_path};
use crate::source::limits::Meter;

/// The stack always has so many registers from the base of any frame on.
pub(super) const WINDOW: usize = 256;
/// Control returns after so many instructions in a row, and after so many jumps.
pub(super) const RUN: usize = 32;
const JUMPS: u32 = if cfg!(debug_assertions) { 4 } else { 64 };

pub(super) type Window = [Cell<Word>; WINDOW];
/// Returns whether to go on at `RunState::pc`, or else to leave that instruction to the slow path.
pub(super) type Handler = for<'m> fn(&'m [Threaded], &'m Window, &mut RunState<'m>, u32) -> bool;

/// The operands of an instruction, in a form that needs no decoding.
#[derive(Clone, Copy, Default)]
pub(super) struct Decoded {
    pub small: [u32; 4],
    pub wide: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Threaded {
    pub handler: Handler,
    pub operands: Decoded,
}

pub(super) struct RunState<'m> {
    pub code: &'m Code,
    pub heap: &'m mut Heap,
    pub frames: &'m mut Vec<CallFrame>,
    pub meter: &'m mut Meter,
    threaded: &'m [Threaded],
    pub stack: &'m [Cell<Word>],
    pub base: usize,
    pc: usize,
}

pub(super) enum Onward<'m> {
    Next,
    Jump(u32),
    /// Goes on in another frame.
    Enter(u32, &'m Window),
}

/// What an action can see.
pub(super) struct FrameView<'v, 'm, const WIDE: bool> {
    window: &'m Window,
    pub cx: &'v mut RunState<'m>,
    here: &'m Threaded,
}

impl<'m, const WIDE: bool> FrameView<'_, 'm, WIDE> {
    #[inline(always)]
    fn register(&self, reg: Reg) -> &'m Cell<Word> {
        if WIDE { &self.cx.stack[self.cx.base + reg as usize] } else { &self.window[usize::from(reg as u8)] }
    }

    #[inline(always)]
    pub fn get(&self, reg: Reg) -> Word {
        self.register(reg).get()
    }

    #[inline(always)]
    pub fn set(&self, reg: Reg, word: Word) -> Option<Onward<'m>> {
        self.register(reg).set(word);
        Some(Onward::Next)
    }

    #[inline(always)]
    pub fn pc(&self) -> usize {
        self.cx.address_of(self.here)
    }
}

impl<'m> RunState<'m> {
    #[inline(always)]
    pub fn window_at(&self, base: usize) -> Option<&'m Window> {
        self.stack.get(base..)?.first_chunk()
    }

    #[inline(always)]
    fn address_of(&self, instr: *const Threaded) -> usize {
        (instr.addr() - self.threaded.as_ptr().addr()) / size_of::<Threaded>()
    }

    #[inline(always)]
    fn leave(&mut self, at: *const Threaded, goes_on: bool) -> bool {
        cold_path();
        self.pc = self.address_of(at);
        goes_on
    }
}

/// The common case of one kind of instruction.
pub(super) trait FastCase {
    /// Whether it may be the first, and the second, of a pair that runs as one function.
    const LEADS: bool;
    const FOLLOWS: bool;

    /// `None`, with nothing changed, if this is not the common case.
    fn act<'m, const WIDE: bool>(
        operands: &Decoded,
        view: &mut FrameView<'_, 'm, WIDE>,
    ) -> Option<Onward<'m>>;
}

/// Is told which action an instruction has.
pub(super) trait Choice {
    type Chosen;

    fn choose<A: FastCase>(self, operands: Decoded, is_wide: bool) -> Self::Chosen;
}

#[inline(always)]
fn proceed<'m>(
    flow: Option<Onward<'m>>,
    here: &'m Threaded,
    rest: &'m [Threaded],
    window: &'m Window,
    cx: &mut RunState<'m>,
    jumps: u32,
) -> bool {
    let (to, window) = match flow {
        None => {
            cold_path();
            return take_side_path(here, window, cx, jumps);
        }
        Some(Onward::Next) => return (rest[0].handler)(rest, window, cx, jumps),
        Some(Onward::Jump(to)) => (to as usize, window),
        Some(Onward::Enter(to, window)) => (to as usize, window),
    };
    jump(to, window, cx, jumps)
}

#[inline(never)]
fn take_side_path<'m>(here: &'m Threaded, window: &'m Window, cx: &mut RunState<'m>, jumps: u32) -> bool {
    let pc = cx.address_of(here);
    match side_path::take(&cx.code.instrs, pc, &cx.stack[cx.base..], cx.heap) {
        Some(to) => jump(to, window, cx, jumps),
        None => cx.leave(here, false),
    }
}

#[inline(always)]
fn jump<'m>(to: usize, window: &'m Window, cx: &mut RunState<'m>, jumps: u32) -> bool {
    match cx.threaded.get(to..to + RUN) {
        Some(run) if jumps > 0 => (run[0].handler)(run, window, cx, jumps - 1),
        _ => {
            cold_path();
            cx.pc = to;
            true
        }
    }
}

pub(super) fn single<'m, A: FastCase, const WIDE: bool>(
    run: &'m [Threaded],
    window: &'m Window,
    cx: &mut RunState<'m>,
    jumps: u32,
) -> bool {
    let [here, _, ..] = run else { return cx.leave(run.as_ptr(), true) };
    let flow = A::act(&here.operands, &mut FrameView::<WIDE> { window, cx, here });
    proceed(flow, here, &run[1..], window, cx, jumps)
}

pub(super) fn pair<'m, A: FastCase, B: FastCase>(
    run: &'m [Threaded],
    window: &'m Window,
    cx: &mut RunState<'m>,
    jumps: u32,
) -> bool {
    let [here, second, _, ..] = run else { return cx.leave(run.as_ptr(), true) };
    match A::act(&here.operands, &mut FrameView::<false> { window, cx, here }) {
        Some(Onward::Next) => {
            let flow = B::act(&second.operands, &mut FrameView::<false> { window, cx, here: second });
            proceed(flow, second, &run[2..], window, cx, jumps)
        }
        flow => proceed(flow, here, &run[1..], window, cx, jumps),
    }
}

impl Machine {
    /// Runs until it meets an instruction that it cannot finish, and stops before that one. Ctrl-C stops it too.
    pub(super) fn sprint(&mut self) {
        let Machine { code, heap, frames, meter, threaded, stack, base, pc, .. } = self;
        let stack = Cell::from_mut(&mut stack[..]).as_slice_of_cells();
        let mut cx = RunState { code, heap, frames, meter, threaded, stack, base: *base, pc: *pc };
        loop {
            let (run, window) =
                (&threaded[cx.pc..][..RUN], cx.window_at(cx.base).expect("every frame has a whole window"));
            if !(run[0].handler)(run, window, &mut cx, JUMPS) || cx.meter.limits.is_interrupted() {
                break;
            }
        }
        (*pc, *base) = (cx.pc, cx.base);
    }
}
