//! The virtual machine, where speed lives. The stepper defines what it must do.
//!
//! ```text
//! term ─ lower ─► ir ─ escape ─► plan ─ emit, peephole ─► bytecode ─► dispatch ⇄ slow_path ─ export ─► value
//! ```
//!
//! A value is one `word`: a small integer, a constant, or a tagged address in the `heap`, which
//! `gc` compacts. A function works on a window of registers in one growing stack, and calls
//! push their return addresses on another, so recursion never touches the native stack.
//!
//! Three optimisations, none of which knows of L_While, turn a translated loop into a plain loop:
//!
//! - a small function is copied into its callers (`lower`);
//! - a function that is only called, always with one continuation, becomes a jump (`escape`);
//! - a cell that does not escape lives in a register (`escape`).
//!
//! `dispatch` runs the common case of each instruction (`fast_path`), and takes a `side_path` for the next commonest.
//! At anything else it stops, and `slow_path` does that one instruction: big integers, strings, errors, or
//! making room so that `dispatch` can retry.

mod bytecode;
mod dispatch;
mod emit;
mod equality;
mod escape;
mod export;
mod fast_path;
mod gc;
mod heap;
mod ir;
mod lower;
mod peephole;
mod side_path;
mod slow_path;
mod superinstructions;
mod word;

use self::bytecode::Code;
use self::heap::Heap;
use self::word::Word;
use super::Settings;
use super::ast::Expr;
use super::value::{Graph, RunEffect};
use crate::source::limits::Meter;
use crate::source::scope::Scope;
use crate::source::{Name, Result, Span};

pub(crate) fn run(expr: &Expr, settings: &Settings) -> Result<Graph> {
    let mut machine = Machine::new(settings);
    machine.load(expr, &Watch::Nothing);
    machine.finish()
}

/// Stands for the place of the failure that was last caught.
const AS_CAUGHT: Span = Span { start: u32::MAX - 1, end: u32::MAX };

/// Which assignments to named cells the machine stops at.
pub(crate) enum Watch {
    Nothing,
    Cell(Name),
    Everything,
}

/// Where a call returns to.
#[derive(Clone, Copy)]
struct CallFrame {
    pc: u32,
    /// The caller's register for the result.
    result: u32,
    base: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Machine {
    code: Code,
    threaded: Vec<dispatch::Threaded>,
    heap: Heap,
    stack: Vec<Word>,
    frames: Vec<CallFrame>,
    /// For each `attempt` that is running: how many frames it found, and whether its call has failed.
    attempts: Vec<(usize, bool)>,
    caught_at: Span,
    pc: usize,
    /// Where the running function's registers begin in `stack`.
    base: usize,
    result: Option<Word>,
    /// What earlier programs have defined, as indices of constants.
    globals: Scope<u32>,
    meter: Meter,
    pub settings: Settings,
}

impl Machine {
    pub fn new(settings: &Settings) -> Machine {
        Machine { settings: settings.clone(), ..Machine::default() }
    }

    /// Compiles a program and stands at its start. The store of earlier programs is kept.
    pub fn load(&mut self, expr: &Expr, watch: &Watch) {
        let program = lower::lower(expr, self, watch);
        let (plan, first) = (escape::analyse(&program), self.code.instrs.len());
        let main = emit::emit(&program, &plan, &mut self.code, &mut self.heap, self.settings.is_typed);
        let main = self.code.functions[main as usize];
        self.thread(first);
        (self.pc, self.base, self.result) = (main.entry as usize, 0, None);
        self.stack = vec![Word::UNIT; main.registers as usize];
        (self.frames, self.attempts) = (Vec::new(), Vec::new());
        self.meter = Meter::new(&self.settings.limits, self.settings.fuel_unit);
    }

    /// Runs up to the next output, or write that the program was compiled to report, or else to its end.
    pub fn next_effect(&mut self) -> Result<Option<RunEffect>> {
        while self.result.is_none() {
            self.sprint();
            self.meter.limits.poll().map_err(|error| error.at(self.span_nearby()))?;
            if let Some(effect) = self.step().map_err(|error| error.at(self.span()))? {
                return Ok(Some(effect));
            }
        }
        Ok(None)
    }

    pub fn finish(&mut self) -> Result<Graph> {
        while self.next_effect()?.is_some() {}
        self.export(self.result.unwrap_or(Word::UNIT))
    }

    /// The whole of the value that was stored by the write at which the machine stands.
    pub fn written(&self) -> Result<Graph> {
        match self.code.instrs[self.pc - 1] {
            bytecode::Instr::Perform { operands: [src, ..], .. } => {
                self.export(self.stack[self.base + src as usize])
            }
            _ => unreachable!("the machine stands after a report"),
        }
    }

    /// Makes the fields of the last result, a record, known to later programs under their labels.
    pub fn define_fields(&mut self) {
        let Some(record) = self.result else { return };
        for (name, value) in self.fields(record).collect::<Vec<(Name, Word)>>() {
            self.globals.bind(&name, self.code.constant(value));
        }
    }

    /// A run can be interrupted at a move or a jump, which has no place of its own.
    fn span_nearby(&self) -> Span {
        let (before, from_here) = self.code.spans.split_at(self.pc);
        let mut nearby = from_here.iter().take(4).chain(before.iter().rev());
        nearby.find(|span| ![Span::NONE, AS_CAUGHT].contains(span)).map_or(Span::NONE, |span| *span)
    }

    /// The place of the running instruction, or of the nearest call that has one.
    fn span(&self) -> Span {
        let callers = self.frames.iter().rev().map(|frame| frame.pc as usize - 1);
        let mut spans = std::iter::once(self.pc).chain(callers).map(|pc| self.code.spans[pc]);
        let span = spans.find(|span| *span != Span::NONE).unwrap_or(Span::NONE);
        if span == AS_CAUGHT { self.caught_at } else { span }
    }
}
