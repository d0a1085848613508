//! Gives each instruction the function that runs it, alone or together with the next.

use std::marker::PhantomData;

use super::bytecode::Instr;
use super::dispatch::{Choice, Decoded, FastCase, Handler, RUN, Threaded, pair, single};
use super::{Machine, fast_path};

/// Chooses the function for an instruction, given the one after it.
struct First(Option<Instr>);

impl Choice for First {
    type Chosen = Threaded;

    fn choose<A: FastCase>(self, operands: Decoded, is_wide: bool) -> Threaded {
        let mut handler: Handler = if is_wide { single::<A, true> } else { single::<A, false> };
        if const { A::LEADS } {
            let next = self.0.filter(|_| !is_wide);
            handler = next.and_then(|next| fast_path::of(next, Second::<A>(PhantomData))).unwrap_or(handler);
        }
        Threaded { handler, operands }
    }
}

struct Second<A>(PhantomData<A>);

impl<A: FastCase> Choice for Second<A> {
    type Chosen = Option<Handler>;

    fn choose<B: FastCase>(self, _: Decoded, is_wide: bool) -> Option<Handler> {
        if const { B::FOLLOWS } { (!is_wide).then_some(pair::<A, B>) } else { None }
    }
}

impl Machine {
    /// Threads the instructions from `first` on, and pads them so that a whole run follows each.
    pub(super) fn thread(&mut self, first: usize) {
        let instrs = &self.code.instrs;
        self.threaded.truncate(first);
        self.threaded.extend(
            (first..instrs.len()).map(|at| fast_path::of(instrs[at], First(instrs.get(at + 1).copied()))),
        );
        let padding = Instr::Perform { prim: super::ir::Prim::Raise(0), operands: [0; 3] };
        self.threaded.extend([fast_path::of(padding, First(None)); RUN]);
    }
}
