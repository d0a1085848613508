//! From the compiler's form to bytecode.
//!
//! Each term is compiled for a [`Dest`], which says what is to become of its value. Registers are
//! handed out like a stack. A term writes its destination register last, so `x := !y - !x` can be
//! computed straight into the register of `x`.

mod calls;
mod known_tags;
mod prims;

use rustc_hash::FxHashMap;

use self::known_tags::KnownTags;
use super::bytecode::{Code, Instr, Reg, Test, pushed};
use super::escape::{Plan, Storage};
use super::heap::Heap;
use super::ir::{Fun, Id, IrProgram, MAIN, Op, Prim, Var};
use super::word::{Tag, Word};
use crate::lref::ast::Builtin;
use crate::source::Span;
use crate::source::limits::deep;

/// Returns the index of the main function.
pub(super) fn emit(
    program: &IrProgram,
    plan: &Plan,
    code: &mut Code,
    heap: &mut Heap,
    is_typed: bool,
) -> u32 {
    let mut emitter = Emitter {
        program,
        plan,
        code,
        heap,
        is_typed,
        homes: vec![Home::Nowhere; program.variables.len()],
        blocks: vec![None; program.functions.len()],
        known_tags: KnownTags::new(program.variables.len()),
        body: Body::of(MAIN),
    };
    emitter.function(MAIN).0
}

type Label = u32;

#[derive(Clone, Copy, PartialEq)]
enum Dest {
    Ignore,
    Reg(Reg),
    Return,
    /// Go to the label if the value is `when`. A value that is no boolean is an error at `blame`.
    Branch {
        when: bool,
        to: Label,
        blame: Span,
    },
}

#[derive(Clone, Copy)]
enum Home {
    Nowhere,
    /// A register in the frame of a function. Others capture it.
    Reg(Fun, Reg),
    Constant(u32),
}

/// Where the running function finds a variable.
#[derive(Clone, Copy)]
enum Place {
    Reg(Reg),
    Capture(u32),
    Constant(u32),
}

/// The function that is being compiled.
#[derive(Default)]
struct Body {
    fun: Fun,
    /// Until it is complete, a branch holds a label in the place of an address.
    instrs: Vec<(Instr, Span)>,
    labels: Vec<u32>,
    top: Reg,
    registers: Reg,
    captures: Vec<Var>,
    capture_indices: FxHashMap<Var, u32>,
}

impl Body {
    fn of(fun: Fun) -> Body {
        Body { fun, top: 1, registers: 1, ..Body::default() }
    }
}

struct Emitter<'e> {
    program: &'e IrProgram,
    plan: &'e Plan,
    code: &'e mut Code,
    heap: &'e mut Heap,
    is_typed: bool,
    homes: Vec<Home>,
    /// Of each function that can be jumped to: its label, and the register of its first parameter.
    blocks: Vec<Option<(Label, Reg)>>,
    known_tags: KnownTags,
    body: Body,
}

impl Emitter<'_> {
    fn push(&mut self, instr: Instr, span: Span) {
        self.body.instrs.push((instr, span));
    }

    fn label(&mut self) -> Label {
        pushed(&mut self.body.labels, 0)
    }

    fn place_label(&mut self, label: Label) {
        self.body.labels[label as usize] = self.body.instrs.len() as u32;
    }

    fn jump(&mut self, to: Label) {
        self.push(Instr::Jump { to }, Span::NONE);
    }

    fn branch(&mut self, test: Test, when: bool, to: Label, span: Span) {
        self.push(Instr::Branch { test, when, to }, span);
    }

    fn fresh_with(&mut self, word: Word) -> Reg {
        let dst = self.fresh();
        self.push(Instr::Load { dst, word }, Span::NONE);
        dst
    }

    fn fresh(&mut self) -> Reg {
        self.body.top += 1;
        self.body.registers = self.body.registers.max(self.body.top);
        self.body.top - 1
    }

    fn settle(&mut self, var: Var, reg: Reg) {
        self.homes[var as usize] = Home::Reg(self.body.fun, reg);
    }

    fn place(&mut self, var: Var) -> Place {
        let body = &mut self.body;
        match self.homes[var as usize] {
            _ if var == self.program.function(body.fun).var => Place::Reg(0),
            Home::Reg(fun, reg) if fun == body.fun => Place::Reg(reg),
            Home::Constant(index) => Place::Constant(index),
            _ => Place::Capture(
                *body.capture_indices.entry(var).or_insert_with(|| pushed(&mut body.captures, var)),
            ),
        }
    }

    /// The variable and the register of a cell that is stored in the given way.
    fn cell(&self, id: Id, storage: Storage) -> Option<(Var, Reg)> {
        let var = self.program.as_var(id).filter(|var| self.plan.storage[*var as usize] == storage)?;
        if let Home::Reg(_, reg) = self.homes[var as usize] { Some((var, reg)) } else { None }
    }

    /// The same, for a term that reads such a cell.
    fn read_of(&self, id: Id, storage: Storage) -> Option<(Var, Reg)> {
        self.cell(self.program.operand_of(id, Prim::Deref)?, storage)
    }

    /// Compiles a term into some register. `is_stable` says that no cell changes before it is used.
    fn operand(&mut self, id: Id, is_stable: bool) -> Reg {
        match self.program.node(id).op {
            Op::Var(var) if let Place::Reg(reg) = self.place(var) => return reg,
            Op::Prim(..) if is_stable && let Some((_, reg)) = self.read_of(id, Storage::Register) => {
                return reg;
            }
            Op::Case(subject, arms) if is_stable && let Some(body) = self.surely_left(subject, arms) => {
                return deep(|| self.operand(body, is_stable));
            }
            _ => {}
        }
        self.in_fresh(id)
    }

    fn in_fresh(&mut self, id: Id) -> Reg {
        let reg = self.fresh();
        self.term(id, Dest::Reg(reg));
        reg
    }

    /// Those that are lacking are register 0.
    fn operands<const N: usize>(&mut self, ids: &[Id]) -> [Reg; N] {
        std::array::from_fn(|index| match ids.get(index..) {
            Some([id, later @ ..]) => {
                self.operand(*id, later.iter().all(|it| !self.program.node(*it).writes))
            }
            _ => 0,
        })
    }

    /// Does with the value in a register what `dest` says.
    fn deliver(&mut self, src: Reg, dest: Dest) {
        match dest {
            Dest::Reg(dst) if dst != src => self.push(Instr::Move { dst, src }, Span::NONE),
            Dest::Ignore | Dest::Reg(_) => {}
            Dest::Return => self.push(Instr::Return { src }, Span::NONE),
            Dest::Branch { when, to, blame } => self.branch(Test::True(src), when, to, blame),
        }
    }

    /// Emits an instruction that computes a value.
    fn compute(&mut self, dest: Dest, span: Span, instr: impl FnOnce(Reg) -> Instr) {
        let dst = if let Dest::Reg(dst) = dest { dst } else { self.fresh() };
        self.push(instr(dst), span);
        self.deliver(dst, dest);
    }

    fn word(&mut self, word: Word, dest: Dest) {
        match dest {
            Dest::Branch { when, to, .. } if word == Word::bool(when) => self.jump(to),
            Dest::Branch { .. } if word.is(Tag::Bool) => {}
            Dest::Ignore => {}
            _ => self.compute(dest, Span::NONE, |dst| Instr::Load { dst, word }),
        }
    }

    fn variable(&mut self, var: Var, dest: Dest) {
        match self.place(var) {
            Place::Reg(reg) => self.deliver(reg, dest),
            Place::Capture(index) => self.compute(dest, Span::NONE, |dst| Instr::LoadCapture { dst, index }),
            Place::Constant(index) => {
                self.compute(dest, Span::NONE, |dst| Instr::LoadConstant { dst, index })
            }
        }
    }

    fn term(&mut self, mut id: Id, dest: Dest) {
        let top = self.body.top;
        deep(|| {
            while let Some(rest) = self.step(id, dest) {
                id = rest;
            }
        });
        self.body.top = top;
    }

    /// Compiles a term, or only its beginning if it returns the rest.
    fn step(&mut self, id: Id, dest: Dest) -> Option<Id> {
        let node = self.program.node(id);
        match node.op {
            Op::Word(word) => self.word(word, dest),
            Op::Constant(index) => self.compute(dest, Span::NONE, |dst| Instr::LoadConstant { dst, index }),
            Op::Var(var) => self.variable(var, dest),
            Op::Let(var, bound, body) => {
                self.bind(var, bound, body);
                return Some(body);
            }
            Op::Seq(first, second) => {
                self.term(first, Dest::Ignore);
                return Some(second);
            }
            Op::Define(first, end, body) => {
                self.define(first..end);
                return Some(body);
            }
            Op::If(test, then, otherwise) => {
                let to = self.label();
                self.term(test, Dest::Branch { when: false, to, blame: node.span });
                self.either(dest, to, |this| this.term(then, dest), |this| this.term(otherwise, dest));
            }
            Op::Case(subject, arms) => return self.case(subject, arms, dest, node.span),
            Op::Call(tag, list) => self.call(tag, list, dest, node.span),
            Op::Prim(prim, list) => self.prim(prim, self.program.list(list), dest, node.span),
        }
        None
    }

    fn bind(&mut self, var: Var, bound: Id, body: Id) {
        let content = self.program.operand_of(bound, Prim::Wrap(Tag::Cell));
        let reg = match (self.plan.storage[var as usize], content) {
            (Storage::Register, Some(content)) => self.in_fresh(content),
            (Storage::OptionalRegister, _) => self.fresh_with(Word::VACANT),
            _ => self.operand(bound, !self.program.node(body).writes),
        };
        self.settle(var, reg);
    }

    /// Two paths, the second of which begins at `label`.
    fn either(
        &mut self,
        dest: Dest,
        label: Label,
        first: impl FnOnce(&mut Self),
        second: impl FnOnce(&mut Self),
    ) {
        let (mark, end) = (self.known_tags.mark(), self.label());
        first(self);
        let learnt = self.known_tags.forget_since(mark);
        if dest != Dest::Return {
            self.jump(end);
        }
        self.place_label(label);
        second(self);
        self.known_tags.keep_only(mark, learnt);
        self.place_label(end);
    }

    fn case(&mut self, subject: Id, arms: [(Var, Id); 2], dest: Dest, span: Span) -> Option<Id> {
        if let Some(body) = self.surely_left(subject, arms) {
            return Some(body);
        }
        let ([(left_var, left), (right_var, right)], to) = (arms, self.label());
        if let Some((cell, src)) = self.read_of(subject, Storage::OptionalRegister) {
            self.branch(Test::Vacant(src), true, to, span);
            let present = |this: &mut Self| {
                this.open_left(cell, src, arms[0]);
                this.term(left, dest);
            };
            self.either(dest, to, present, |this| this.absent(arms[1], dest));
        } else {
            let (src, dst) = (self.operand(subject, true), self.fresh());
            self.branch(Test::Left { dst, src }, false, to, span);
            self.settle(left_var, dst);
            self.settle(right_var, dst);
            self.either(dest, to, |this| this.term(left, dest), |this| this.term(right, dest));
        }
        None
    }

    /// If a `case` on an optional cell can only go on in its `left` arm, enters that arm.
    fn surely_left(&mut self, subject: Id, [left, right]: [(Var, Id); 2]) -> Option<Id> {
        let (cell, src) = self.read_of(subject, Storage::OptionalRegister)?;
        if !self.known_tags.is_present(cell) {
            self.program.operand_of(right.1, Prim::Builtin(Builtin::Fail))?;
            let (mark, to) = (self.known_tags.mark(), self.label());
            self.branch(Test::Vacant(src), false, to, Span::NONE);
            self.absent(right, Dest::Ignore);
            self.known_tags.forget_since(mark);
            self.place_label(to);
        }
        self.open_left(cell, src, left);
        Some(left.1)
    }

    fn open_left(&mut self, cell: Var, src: Reg, (var, body): (Var, Id)) {
        self.known_tags.learn(cell);
        let reg = if self.program.node(body).writes { self.fresh() } else { src };
        self.deliver(src, Dest::Reg(reg));
        self.settle(var, reg);
    }

    fn absent(&mut self, (var, body): (Var, Id), dest: Dest) {
        let reg = self.fresh_with(Word::UNIT);
        self.settle(var, reg);
        self.term(body, dest);
        self.body.top = reg;
    }
}
