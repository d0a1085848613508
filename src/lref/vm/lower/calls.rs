//! Calls, and the copying of small functions into their callers.

use rustc_hash::FxHashMap;

use super::VmLowering;
use crate::lref::ast::{Expr, Kind};
use crate::lref::vm::ir::{self, BoundTo, Fun, Id, Op, Prim, Var};
use crate::lref::vm::word::Tag;
use crate::source::Span;

impl VmLowering<'_> {
    /// A tuple that is written out is passed in parts, as many as the callee is known to take.
    pub(super) fn call(&mut self, callee: &Expr, mut argument: &Expr, span: Span) -> Id {
        let callee = self.term(callee);
        let origin = self.program.as_var(callee).map(|var| self.program.variables[var as usize]);
        let most = match origin {
            Some(BoundTo::Function(fun)) => self.program.function(fun).params.len(),
            _ => usize::MAX,
        };
        let mut operands = vec![callee];
        while let Kind::Pair(first, rest) = &argument.kind
            && operands.len() < most
        {
            operands.push(self.term(first));
            argument = rest;
        }
        if !matches!(argument.kind, Kind::Unit) || operands.len() > 1 || most == 1 {
            operands.push(self.term(argument));
        }
        let call = self.program.new_list(&operands);
        match self.program.known_callee(Tag::Closure, call) {
            Some(fun) if self.program.function(fun).is_inlined => self.inlined(fun, &operands[1..], span),
            // An error in a helper is reported at its call, which a tail call would forget.
            Some(fun) if self.program.function(fun).is_helper && span != Span::NONE => {
                let (call, mut steps) = (self.add(Op::Call(Tag::Closure, call), span), Vec::new());
                let result = self.named(call, &mut steps);
                let result = self.add(result, Span::NONE);
                self.wrapped_in(steps, result)
            }
            _ => self.add(Op::Call(Tag::Closure, call), span),
        }
    }

    fn inlined(&mut self, fun: Fun, arguments: &[Id], span: Span) -> Id {
        let (body, mut steps, mut renaming) =
            (self.program.function(fun).body, Vec::new(), FxHashMap::default());
        let is_quiet = arguments.iter().chain([&body]).all(|id| !self.program.node(*id).writes);
        for (index, &argument) in arguments.iter().enumerate() {
            // While nothing writes, the content of a cell may as well be read where it is used.
            let cell =
                self.program.operand_of(argument, Prim::Deref).and_then(|cell| self.program.as_var(cell));
            let is_stable = is_quiet
                && cell.is_some_and(|cell| self.program.variables[cell as usize] == BoundTo::NewCell);
            let op =
                if is_stable { self.program.node(argument).op } else { self.named(argument, &mut steps) };
            renaming.insert(self.program.function(fun).params[index], op);
        }
        let body = self.copy(body, &mut renaming, span);
        self.wrapped_in(steps, body)
    }

    /// A copy with variables of its own. What had no place in the source gets that of the call.
    fn copy(&mut self, id: Id, renaming: &mut FxHashMap<Var, Op>, call: Span) -> Id {
        let ir::IrNode { op, span, .. } = *self.program.node(id);
        let mut rename = |this: &mut Self, var: Var| {
            let fresh = this.variable(this.program.variables[var as usize]);
            renaming.insert(var, Op::Var(fresh));
            fresh
        };
        let op = match op {
            Op::Let(var, bound, body) => Op::Let(rename(self, var), bound, body),
            Op::Case(subject, arms) => Op::Case(subject, arms.map(|(var, body)| (rename(self, var), body))),
            other => other,
        };
        let mut copy = |this: &mut Self, id: Id| this.copy(id, renaming, call);
        let op = match op {
            Op::Var(var) => renaming.get(&var).copied().unwrap_or(op),
            Op::Word(_) | Op::Constant(_) | Op::Define(..) => op,
            Op::Let(var, bound, body) => Op::Let(var, copy(self, bound), copy(self, body)),
            Op::Seq(first, second) => Op::Seq(copy(self, first), copy(self, second)),
            Op::If(test, then, otherwise) => {
                Op::If(copy(self, test), copy(self, then), copy(self, otherwise))
            }
            Op::Case(subject, arms) => {
                Op::Case(copy(self, subject), arms.map(|(var, body)| (var, copy(self, body))))
            }
            Op::Call(tag, list) => Op::Call(tag, self.copy_all(list, renaming, call)),
            Op::Prim(prim, list) => Op::Prim(prim, self.copy_all(list, renaming, call)),
        };
        self.add(op, span.or(call))
    }

    fn copy_all(&mut self, list: ir::List, renaming: &mut FxHashMap<Var, Op>, call: Span) -> ir::List {
        let originals = self.program.list(list).to_vec();
        let copies: Vec<Id> = originals.into_iter().map(|id| self.copy(id, renaming, call)).collect();
        self.program.new_list(&copies)
    }
}
