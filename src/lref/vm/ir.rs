//! The form that the compiler works on: no types, no sugar, and a number for each variable.

use super::word::{Tag, Word};
use crate::int::{Arith, Order};
use crate::lref::ast::Builtin;
use crate::lref::predefined::Predefined;
use crate::source::Span;

/// An index into [`IrProgram::nodes`].
pub(super) type Id = u32;
/// An index into [`IrProgram::variables`].
pub(super) type Var = u32;
/// An index into [`IrProgram::functions`].
pub(super) type Fun = u32;

pub(super) const MAIN: Fun = 0;

#[derive(Default)]
pub(super) struct IrProgram {
    pub nodes: Vec<IrNode>,
    pub variables: Vec<BoundTo>,
    pub functions: Vec<IrFunction>,
    /// The operands of all the nodes that have a list of them.
    pub lists: Vec<Id>,
}

/// What a variable is known to be bound to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum BoundTo {
    Unknown,
    NewCell,
    Function(Fun),
}

pub(super) struct IrFunction {
    pub var: Var,
    /// `Closure` or `Thunk`.
    pub tag: Tag,
    pub params: Vec<Var>,
    pub body: Id,
    pub is_inlined: bool,
    /// Whether it has no place in the source.
    pub is_helper: bool,
}

#[derive(Clone, Copy)]
pub(super) struct IrNode {
    pub op: Op,
    pub span: Span,
    /// The number of nodes from here down.
    pub size: u32,
    /// Whether it holds an assignment or a call, and so may change a cell.
    pub writes: bool,
}

#[derive(Clone, Copy)]
pub(super) struct List {
    pub start: u32,
    pub length: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Op {
    Word(Word),
    Constant(u32),
    Var(Var),
    Let(Var, Id, Id),
    Seq(Id, Id),
    If(Id, Id, Id),
    Case(Id, [(Var, Id); 2]),
    /// Defines the functions from the first up to the second, which may call each other.
    Define(Fun, Fun, Id),
    /// The callee, then the parts of its argument.
    Call(Tag, List),
    Prim(Prim, List),
}

/// An operation that evaluates its operands from left to right, and then acts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Prim {
    Arith(Arith),
    Compare(Order),
    /// `==` when true, and `!=` when false.
    Equal(bool),
    Not,
    /// A `Cell`, a `Left` or a `Right`.
    Wrap(Tag),
    Pair,
    Record(u32),
    Part(u32),
    Field(u32),
    Deref,
    Assign,
    Index,
    SetIndex,
    /// One that is none of the above. `Attempting` ends an `attempt`.
    Builtin(Builtin),
    /// That of `attempt` only begins it, and gives back the function that is to be called.
    Predefined(Predefined),
    Tick,
    /// Reports that its operand was stored in the cell with this label.
    Report(u32),
    Raise(u32),
}

impl Prim {
    pub fn gives_a_value(self) -> bool {
        use Prim::{Assign, Raise, Report, SetIndex, Tick};
        !matches!(self, Assign | SetIndex | Tick | Report(_) | Raise(_) | Prim::Builtin(Builtin::Fail))
    }
}

impl IrProgram {
    pub fn node(&self, id: Id) -> &IrNode {
        &self.nodes[id as usize]
    }

    pub fn function(&self, fun: Fun) -> &IrFunction {
        &self.functions[fun as usize]
    }

    pub fn list(&self, list: List) -> &[Id] {
        &self.lists[list.start as usize..][..list.length as usize]
    }

    pub fn new_list(&mut self, ids: &[Id]) -> List {
        self.lists.extend_from_slice(ids);
        List { start: (self.lists.len() - ids.len()) as u32, length: ids.len() as u32 }
    }

    pub fn add(&mut self, op: Op, span: Span) -> Id {
        // A definition counts as huge, as nothing that holds one is copied or searched.
        let mut size = if matches!(op, Op::Define(..)) { u32::MAX } else { 1 };
        let mut writes = matches!(op, Op::Call(..) | Op::Prim(Prim::Assign, _));
        self.for_each_child(op, |child| {
            size = size.saturating_add(self.node(child).size);
            writes |= self.node(child).writes;
        });
        super::bytecode::pushed(&mut self.nodes, IrNode { op, span, size, writes })
    }

    pub fn for_each_child(&self, op: Op, mut visit: impl FnMut(Id)) {
        match op {
            Op::Word(_) | Op::Constant(_) | Op::Var(_) => {}
            Op::Define(_, _, body) => visit(body),
            Op::Let(_, first, second) | Op::Seq(first, second) => [first, second].into_iter().for_each(visit),
            Op::If(first, second, third) | Op::Case(first, [(_, second), (_, third)]) => {
                [first, second, third].into_iter().for_each(visit)
            }
            Op::Call(_, list) | Op::Prim(_, list) => self.list(list).iter().copied().for_each(visit),
        }
    }

    pub fn as_var(&self, id: Id) -> Option<Var> {
        if let Op::Var(var) = self.node(id).op { Some(var) } else { None }
    }

    pub fn as_word(&self, id: Id) -> Option<Word> {
        if let Op::Word(word) = self.node(id).op { Some(word) } else { None }
    }

    /// The only operand, if the node applies `prim`.
    pub fn operand_of(&self, id: Id, prim: Prim) -> Option<Id> {
        match self.node(id).op {
            Op::Prim(own, list) if own == prim => Some(self.list(list)[0]),
            _ => None,
        }
    }

    /// The function that a call surely calls, with just the parameters that it has.
    pub fn known_callee(&self, tag: Tag, call: List) -> Option<Fun> {
        let BoundTo::Function(fun) = self.variables[self.as_var(self.list(call)[0])? as usize] else {
            return None;
        };
        let function = self.function(fun);
        (function.tag == tag && function.params.len() + 1 == call.length as usize).then_some(fun)
    }
}
