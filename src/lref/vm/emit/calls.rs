//! Functions, closures, calls and jumps.

use super::{Body, Dest, Emitter, Home};
use crate::int::Arith;
use crate::lref::vm::bytecode::{Instr, Reg, Routine, pushed};
use crate::lref::vm::dispatch::WINDOW;
use crate::lref::vm::escape::FunctionRole;
use crate::lref::vm::ir::{Fun, Id, List, Op, Prim, Var};
use crate::lref::vm::peephole;
use crate::lref::vm::word::{Tag, Word};
use crate::source::Span;

/// Larger terms are not searched for the registers that they read.
const MOST_SEARCHED: u32 = 64;
const MOST_ORDERED_ARGUMENTS: usize = 16;

impl Emitter<'_> {
    /// Puts each value in the next fresh register.
    pub(super) fn in_a_row(&mut self, ids: &[Id]) {
        for id in ids {
            self.in_fresh(*id);
        }
    }

    /// Compiles a function with a frame of its own. Returns its index, and what it captures.
    pub(super) fn function(&mut self, fun: Fun) -> (u32, Vec<Var>) {
        let outer = std::mem::replace(&mut self.body, Body::of(fun));
        let function = self.program.function(fun);
        for _ in &function.params {
            self.fresh();
        }
        self.enter(fun, 1, Dest::Return);
        let Body { mut instrs, labels, registers, captures, .. } = std::mem::replace(&mut self.body, outer);
        peephole::retarget(&mut instrs, &labels);
        let entry = self.code.instrs.len() as u32;
        for (mut instr, span) in peephole::optimise(instrs) {
            if let Some(to) = instr.target_mut() {
                *to += entry;
            }
            self.code.instrs.push(instr);
            self.code.spans.push(span);
        }
        // Frames overlap, so a whole window for each costs nothing.
        let registers = registers.max(WINDOW as Reg);
        self.code.most_registers = self.code.most_registers.max(registers as usize);
        let compiled = Routine { entry, params: function.params.len() as u32, registers };
        (pushed(&mut self.code.functions, compiled), captures)
    }

    /// Compiles the body of a function here, with its parameters in the registers from `first` on.
    fn enter(&mut self, fun: Fun, first: Reg, dest: Dest) {
        let (function, label) = (self.program.function(fun), self.label());
        self.place_label(label);
        self.blocks[fun as usize] = Some((label, first));
        function.params.iter().zip(first..).for_each(|(param, reg)| self.settle(*param, reg));
        if self.plan.roles[fun as usize] == (FunctionRole::Block { has_one_entry: true }) {
            self.term(function.body, dest);
        } else {
            let known_tags = self.known_tags.suspend();
            self.term(function.body, dest);
            self.known_tags.resume(known_tags);
        }
    }

    /// Makes the closures of a group. One that captures nothing is made now, as a constant.
    pub(super) fn define(&mut self, group: std::ops::Range<Fun>) {
        let mut closures = Vec::new();
        for fun in group.filter(|fun| self.plan.roles[*fun as usize] == FunctionRole::Closure) {
            let (function, (id, captures)) = (self.program.function(fun), self.function(fun));
            if captures.is_empty() {
                let closure = self.heap.allocate(function.tag, [Word::header(id, 0)]);
                self.homes[function.var as usize] = Home::Constant(self.code.constant(closure));
            } else {
                closures.push((function, id, captures));
            }
        }
        let first_closure = self.body.top;
        for (function, ..) in &closures {
            let reg = self.fresh();
            self.settle(function.var, reg);
        }
        let mut patches = Vec::new();
        for ((function, id, captures), dst) in closures.into_iter().zip(first_closure..) {
            let first = self.body.top;
            for (index, &var) in (0..).zip(&captures) {
                match self.homes[var as usize] {
                    Home::Reg(fun, src) if fun == self.body.fun && src > dst => {
                        self.fresh_with(Word::UNIT);
                        patches.push(Instr::SetCapture { closure: dst, index, src });
                    }
                    _ => {
                        let reg = self.fresh();
                        self.variable(var, Dest::Reg(reg));
                    }
                }
            }
            let count = captures.len() as u32;
            self.push(Instr::Pack { tag: function.tag, dst, id, first, count }, Span::NONE);
            self.body.top = first;
        }
        self.body.instrs.extend(patches.into_iter().map(|patch| (patch, Span::NONE)));
    }

    pub(super) fn call(&mut self, tag: Tag, list: List, dest: Dest, span: Span) {
        let ids = self.program.list(list);
        let (arguments, count) = (&ids[1..], list.length - 1);
        if let Some(fun) = self.program.known_callee(tag, list)
            && (matches!(self.plan.roles[fun as usize], FunctionRole::Block { .. })
                || fun == self.body.fun && dest == Dest::Return)
        {
            if let Some((label, first)) = self.blocks[fun as usize] {
                self.pass(arguments, first);
                return self.push(Instr::Jump { to: label }, span);
            }
            let first = self.body.top;
            self.in_a_row(arguments);
            let start = self.body.instrs.len();
            self.enter(fun, first, dest);
            if self.program.function(fun).is_helper {
                for (_, own) in &mut self.body.instrs[start..] {
                    *own = own.or(span);
                }
            }
            return;
        }
        let callee =
            self.operand(ids[0], arguments.iter().all(|argument| !self.program.node(*argument).writes));
        let base = self.fresh();
        self.in_a_row(arguments);
        if dest == Dest::Return {
            self.push(Instr::Call { tag, dst: None, callee, base, count }, span);
        } else {
            self.compute(dest, span, |dst| Instr::Call { tag, dst: Some(dst), callee, base, count });
        }
    }

    /// Gives a block new parameters, all at once.
    fn pass(&mut self, arguments: &[Id], first: Reg) {
        self.body.top = self.body.top.max(first + arguments.len() as Reg);
        let (mut moves, mut steps) = (Vec::new(), Vec::new());
        for ((index, &argument), param) in arguments.iter().enumerate().zip(first..) {
            if self.is_step_of(argument, param) {
                steps.push((argument, param));
            } else if arguments.len() > MOST_ORDERED_ARGUMENTS
                || arguments[index + 1..].iter().any(|later| self.may_read(*later, param))
            {
                moves.push((self.in_fresh(argument), param));
            } else {
                self.term(argument, Dest::Reg(param));
            }
        }
        moves.into_iter().for_each(|(src, param)| self.deliver(src, Dest::Reg(param)));
        steps.into_iter().for_each(|(argument, param)| self.term(argument, Dest::Reg(param)));
    }

    fn is_in(&self, id: Id, reg: Reg) -> bool {
        let home = self.program.as_var(id).map(|var| self.homes[var as usize]);
        matches!(home, Some(Home::Reg(fun, own)) if fun == self.body.fun && own == reg)
    }

    /// Whether it is the parameter itself, or that plus a constant. As it cannot fail, it can wait.
    fn is_step_of(&self, id: Id, param: Reg) -> bool {
        match self.program.node(id).op {
            Op::Prim(Prim::Arith(Arith::Add | Arith::Sub), list) if self.is_typed => {
                let operands = self.program.list(list);
                self.is_in(operands[0], param) && self.program.as_word(operands[1]).is_some()
            }
            _ => self.is_in(id, param),
        }
    }

    fn may_read(&self, id: Id, reg: Reg) -> bool {
        let node = self.program.node(id);
        let mut reads = node.size > MOST_SEARCHED || self.is_in(id, reg);
        if let Op::Call(tag, list) = node.op
            && let Some(fun) = self.program.known_callee(tag, list)
        {
            reads |= matches!(self.plan.roles[fun as usize], FunctionRole::Block { .. });
        }
        self.program.for_each_child(node.op, |child| reads = reads || self.may_read(child, reg));
        reads
    }
}
