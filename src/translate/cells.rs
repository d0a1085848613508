//! The plainest cell that each variable can have.

use rustc_hash::FxHashSet;

use crate::lref::ast::{Base, Builtin, Connective, Expr as Term, Kind, Mutable, TypeExpr, TypeKind};
use crate::lref::build::{At, NOWHERE};
use crate::lwhile::ast::Program;
use crate::lwhile::flow::{Flow, Kinds, Variable};
use crate::lwhile::state::{Start, Value};
use crate::source::Name;

pub(super) struct Cell {
    pub variable: Name,
    pub name: Name,
    /// `INT` for `int`, `BOOL` for `bool`, and `BOTH` for `int + bool`.
    pub holds: Kinds,
    /// Whether its type has a further `+ unit`.
    pub may_be_unset: bool,
    /// A variable that nothing assigns needs no cell, as every read of it fails.
    pub is_made: bool,
    is_in_state: bool,
    given: Option<Value>,
}

/// The cells of the program's variables in order, and then those that only the initial state has.
pub(super) fn choose(
    program: &Program,
    flow: &Flow,
    start: &Start,
    mut rename: impl FnMut(&Name) -> Name,
) -> Vec<Cell> {
    let mentioned: FxHashSet<&Name> = program.names.iter().collect();
    let others = start.state.iter().filter(|(name, _)| !mentioned.contains(name));
    let others = others.map(|(name, value)| {
        (name, Variable { is_assigned: true, holds: Kinds::of(value), ..Variable::default() })
    });
    let cell = |(variable, facts): (&Name, Variable)| {
        let reads_zero = start.unset_is_zero && facts.may_be_read_unset;
        Cell {
            variable: variable.clone(),
            name: rename(variable),
            holds: if reads_zero || facts.holds == Kinds::NONE {
                facts.holds | Kinds::INT
            } else {
                facts.holds
            },
            may_be_unset: facts.is_assigned
                && (facts.may_end_unset || facts.may_be_read_unset && !reads_zero),
            is_made: facts.is_assigned || reads_zero,
            is_in_state: facts.is_assigned,
            given: start.state.get(variable).cloned(),
        }
    };
    program.names.iter().zip(flow.variables.iter().copied()).chain(others).map(cell).collect()
}

/// A term of the given kinds, as an `int + bool`.
pub(super) fn injected(term: Term, has: Kinds) -> Term {
    match has {
        Kinds::INT => NOWHERE.builtin(Builtin::Left, term),
        Kinds::BOOL => NOWHERE.builtin(Builtin::Right, term),
        _ => term,
    }
}

pub(super) fn final_state(cells: &[Cell]) -> Term {
    let read = |cell: &Cell| (cell.variable.clone(), NOWHERE.term(Kind::Deref(NOWHERE.var(&cell.name))));
    let mut fields: Vec<(Name, Term)> = cells.iter().filter(|cell| cell.is_in_state).map(read).collect();
    fields.sort_by(|a, b| a.0.cmp(&b.0));
    NOWHERE.term(Kind::Record(fields))
}

impl Cell {
    /// `x := value`, for a value of the kinds that the variable holds.
    pub fn assigned(&self, at: At, value: Term) -> Term {
        at.term(Kind::Assign(NOWHERE.var(&self.name), self.wrapped(value)))
    }

    fn wrapped(&self, value: Term) -> Term {
        if self.may_be_unset { NOWHERE.builtin(Builtin::Left, value) } else { value }
    }

    /// `let x = ref(…) in body`
    pub fn made_in(&self, body: Term) -> Term {
        NOWHERE.let_in(
            &self.name,
            self.annotation(),
            NOWHERE.builtin(Builtin::Ref, self.first_content()),
            body,
        )
    }

    fn first_content(&self) -> Term {
        let (literal, has) = match &self.given {
            None if self.may_be_unset => return NOWHERE.builtin(Builtin::Right, NOWHERE.unit()),
            None if self.holds == Kinds::BOOL => (Kind::Bool(false), Kinds::BOOL),
            None => (Kind::Int(0.into()), Kinds::INT),
            Some(Value::Int(int)) => (Kind::Int(int.clone()), Kinds::INT),
            Some(Value::Bool(truth)) => (Kind::Bool(*truth), Kinds::BOOL),
        };
        let literal = NOWHERE.term(literal);
        self.wrapped(if self.holds == Kinds::BOTH { injected(literal, has) } else { literal })
    }

    fn annotation(&self) -> Option<TypeExpr> {
        let base = |base: Base| TypeExpr::generated(TypeKind::Base(base));
        let sum = |left, right| TypeExpr::generated(TypeKind::Infix(Connective::Sum, left, right));
        let value = match self.holds {
            Kinds::BOTH => sum(base(Base::Int), base(Base::Bool)),
            _ if !self.may_be_unset => return None,
            Kinds::INT => base(Base::Int),
            _ => base(Base::Bool),
        };
        let content = if self.may_be_unset { sum(value, base(Base::Unit)) } else { value };
        Some(TypeExpr::generated(TypeKind::Mutable(Mutable::Ref, content)))
    }
}
