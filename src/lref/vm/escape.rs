//! Contification and escape analysis: which functions become jumps, and which cells live in registers.
//!
//! Each place that awaits a value is a continuation: an operand, or the return of a function. When
//! all the calls of a function have one continuation, apart from its own tail calls, its return is
//! that continuation. It then needs no frame and no closure, and is a block of its caller's code.
//! A cell that is only read and written, all in the code of one frame, needs no address.

use super::bytecode::pushed;
use super::ir::{BoundTo, Fun, Id, IrProgram, MAIN, Op, Prim, Var};
use super::word::{Tag, Word};
use crate::source::limits::deep;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FunctionRole {
    Unused,
    Closure,
    /// Part of its caller. With one entry, whatever holds at that call holds throughout it.
    Block {
        has_one_entry: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    /// Any variable that is not a cell in a register.
    Value,
    Register,
    /// It begins as `right(())` and is only ever given a `left(v)`, so a register holds just `v`.
    OptionalRegister,
}

pub(super) struct Plan {
    pub roles: Vec<FunctionRole>,
    pub storage: Vec<Storage>,
}

/// The first of these are the returns of the functions, in order.
type Continuation = u32;

#[derive(Clone, Default)]
struct CellUses {
    is_used: bool,
    /// Whether it is used in another way than by calling it, or by reading or writing its cell.
    escapes: bool,
    is_optional: bool,
    /// Of a function, the continuations of its calls. Of a cell, the functions that make or use it.
    places: Vec<u32>,
}

pub(super) fn analyse(program: &IrProgram) -> Plan {
    let count = program.functions.len() as Fun;
    let mut analysis = EscapeAnalysis {
        program,
        uses: vec![CellUses::default(); program.variables.len()],
        roles: vec![FunctionRole::Unused; count as usize],
        merged_into: (0..count).collect(),
        owners: (0..count).collect(),
        hosts: (0..count).collect(),
    };
    analysis.walk(program.function(MAIN).body, MAIN, MAIN);
    let storage = (0..program.variables.len()).map(|var| analysis.storage(var)).collect();
    Plan { roles: analysis.roles, storage }
}

struct EscapeAnalysis<'p> {
    program: &'p IrProgram,
    uses: Vec<CellUses>,
    roles: Vec<FunctionRole>,
    /// A union-find forest of the continuations that have turned out to be the same.
    merged_into: Vec<Continuation>,
    /// The function in whose text each continuation stands.
    owners: Vec<Fun>,
    /// A union-find forest of the functions that share a frame.
    hosts: Vec<Fun>,
}

fn root(forest: &mut [u32], mut item: u32) -> u32 {
    while forest[item as usize] != item {
        forest[item as usize] = forest[forest[item as usize] as usize];
        item = forest[item as usize];
    }
    item
}

impl EscapeAnalysis<'_> {
    fn operand(&mut self, id: Id, owner: Fun) {
        let continuation = pushed(&mut self.owners, owner);
        self.merged_into.push(continuation);
        self.walk(id, owner, continuation);
    }

    fn note(&mut self, var: Var, place: u32) {
        let uses = &mut self.uses[var as usize];
        uses.is_used = true;
        uses.places.push(place);
    }

    fn walk(&mut self, id: Id, owner: Fun, continuation: Continuation) {
        let program = self.program;
        deep(|| match program.node(id).op {
            Op::Word(_) | Op::Constant(_) => {}
            Op::Var(var) => {
                let uses = &mut self.uses[var as usize];
                (uses.is_used, uses.escapes) = (true, true);
            }
            Op::Let(var, bound, body) => {
                if let Some(content) = program.operand_of(bound, Prim::Wrap(Tag::Cell)) {
                    let absent = program.operand_of(content, Prim::Wrap(Tag::Right));
                    self.uses[var as usize].is_optional =
                        absent.and_then(|it| program.as_word(it)) == Some(Word::UNIT);
                    self.note(var, owner);
                }
                self.operand(bound, owner);
                self.walk(body, owner, continuation);
            }
            Op::Seq(first, second) => {
                self.operand(first, owner);
                self.walk(second, owner, continuation);
            }
            Op::If(test, first, second) | Op::Case(test, [(_, first), (_, second)]) => {
                self.operand(test, owner);
                self.walk(first, owner, continuation);
                self.walk(second, owner, continuation);
            }
            Op::Define(first, end, body) => {
                self.walk(body, owner, continuation);
                self.group(first..end);
            }
            Op::Call(tag, list) => {
                let callee = program.known_callee(tag, list);
                if let Some(fun) = callee {
                    self.note(program.function(fun).var, continuation);
                }
                for id in &program.list(list)[usize::from(callee.is_some())..] {
                    self.operand(*id, owner);
                }
            }
            Op::Prim(prim, list) => {
                let mut operands = program.list(list);
                if matches!(prim, Prim::Deref | Prim::Assign)
                    && let Some(cell) = program.as_var(operands[0])
                    && program.variables[cell as usize] == BoundTo::NewCell
                {
                    operands = &operands[1..];
                    self.note(cell, owner);
                    self.uses[cell as usize].is_optional &=
                        operands.iter().all(|it| program.operand_of(*it, Prim::Wrap(Tag::Left)).is_some());
                }
                operands.iter().for_each(|id| self.operand(*id, owner));
            }
        });
    }

    /// Decides on functions that were defined together, once all that can use them has been seen.
    fn group(&mut self, group: std::ops::Range<Fun>) {
        let program = self.program;
        if !group.clone().any(|fun| self.uses[program.function(fun).var as usize].is_used) {
            return;
        }
        for fun in group.clone() {
            self.roles[fun as usize] = FunctionRole::Closure;
            self.walk(program.function(fun).body, fun, fun);
        }
        if !self.make_blocks(group.clone()) && group.len() > 1 {
            for fun in group {
                self.make_blocks(fun..fun + 1);
            }
        }
    }

    fn make_blocks(&mut self, group: std::ops::Range<Fun>) -> bool {
        let mut entries = Vec::new();
        for fun in group.clone() {
            let uses = &self.uses[self.program.function(fun).var as usize];
            if uses.escapes {
                return false;
            }
            let continuations = uses.places.iter().map(|place| root(&mut self.merged_into, *place));
            entries.extend(continuations.filter(|it| !group.contains(it)));
        }
        let Some(&continuation) = entries.first().filter(|first| entries.iter().all(|entry| entry == *first))
        else {
            return false;
        };
        let host = root(&mut self.hosts, self.owners[continuation as usize]);
        if group.contains(&host) {
            return false;
        }
        for fun in group.clone() {
            self.roles[fun as usize] =
                FunctionRole::Block { has_one_entry: entries.len() == 1 && group.len() == 1 };
            self.merged_into[fun as usize] = continuation;
            self.hosts[fun as usize] = host;
        }
        true
    }

    fn storage(&mut self, var: usize) -> Storage {
        let uses = &self.uses[var];
        if self.program.variables[var] != BoundTo::NewCell || uses.escapes {
            return Storage::Value;
        }
        let mut hosts = uses.places.iter().map(|fun| root(&mut self.hosts, *fun));
        let maker = hosts.next();
        match hosts.all(|host| Some(host) == maker) {
            false => Storage::Value,
            true if uses.is_optional => Storage::OptionalRegister,
            true => Storage::Register,
        }
    }
}
