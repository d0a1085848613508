//! The plainest cell that each variable can have.

use rustc_hash::FxHashSet;

use crate::lref::ast::{Base, Builtin, Connective, Expr as Term, Kind, Mutable, TypeExpr, TypeKind};
use crate::lref::build::{At, NOWHERE, hole};
use crate::lwhile::ast::Program;
use crate::lwhile::flow::{Flow, FlowVariable, Kinds};
use crate::lwhile::state::{Start, Value};
use crate::source::Name;

pub(crate) struct VariableCell {
    pub variable: Name,
    pub name: Name,
    /// `INT` for `int`, `BOOL` for `bool`, and `BOTH` for `int + bool`.
    pub holds: Kinds,
    /// Whether its type has a further `+ unit`.
    pub may_be_unset: bool,
    /// A variable that nothing assigns needs no cell, as every read of it fails.
    pub is_made: bool,
    pub is_in_state: bool,
    /// Its first value and the kind of that, if it has one.
    given: Option<(Term, Kinds)>,
}

/// The cells of the program's variables in order, and then those that only the initial state has.
pub(super) fn choose(
    program: &Program,
    flow: &Flow,
    start: &Start,
    mut rename: impl FnMut(&Name) -> Name,
) -> Vec<VariableCell> {
    let mentioned: FxHashSet<&Name> = program.names.iter().collect();
    let others = start.state.iter().filter(|(name, _)| !mentioned.contains(name));
    let others = others.map(|(name, value)| {
        (name, FlowVariable { is_assigned: true, holds: Kinds::of(value), ..FlowVariable::default() })
    });
    let cell = |(variable, facts): (&Name, FlowVariable)| {
        let reads_zero = start.unset_is_zero && facts.may_be_read_unset;
        let needs_int = reads_zero || facts.holds == Kinds::NONE;
        VariableCell {
            variable: variable.clone(),
            name: rename(variable),
            holds: if needs_int { facts.holds | Kinds::INT } else { facts.holds },
            may_be_unset: facts.is_assigned
                && (facts.may_end_unset || facts.may_be_read_unset && !reads_zero),
            is_made: facts.is_assigned || reads_zero,
            is_in_state: facts.is_assigned,
            given: start.state.get(variable).map(|value| (literal(value), Kinds::of(value))),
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

pub(super) fn final_state(cells: &[VariableCell]) -> Term {
    let read =
        |cell: &VariableCell| (cell.variable.clone(), NOWHERE.term(Kind::Deref(NOWHERE.var(&cell.name))));
    let mut fields: Vec<(Name, Term)> = cells.iter().filter(|cell| cell.is_in_state).map(read).collect();
    fields.sort_by(|a, b| a.0.cmp(&b.0));
    NOWHERE.record(fields)
}

pub(super) fn literal(value: &Value) -> Term {
    NOWHERE.term(match value {
        Value::Int(int) => Kind::Int(int.clone()),
        Value::Bool(truth) => Kind::Bool(*truth),
    })
}

fn base(base: Base) -> TypeExpr {
    TypeExpr::generated(TypeKind::Base(base))
}

fn sum(left: TypeExpr, right: TypeExpr) -> TypeExpr {
    TypeExpr::generated(TypeKind::Infix(Connective::Sum, left, right))
}

pub(super) fn type_of(kinds: Kinds) -> TypeExpr {
    match kinds {
        Kinds::INT => base(Base::Int),
        Kinds::BOOL => base(Base::Bool),
        _ => sum(base(Base::Int), base(Base::Bool)),
    }
}

impl VariableCell {
    /// Makes it start as a field of the function's parameter, if there is one.
    pub fn take_input(&mut self, parameter: Option<&Name>, kind: Kinds) {
        let field = |record| NOWHERE.term(Kind::Field(NOWHERE.var(record), self.variable.clone()));
        self.given = parameter.map(|record| (field(record), kind));
    }

    /// `x := value`, for a value of the kinds that the variable holds.
    pub fn assigned(&self, at: At, value: Term) -> Term {
        at.term(Kind::Assign(NOWHERE.var(&self.name), self.wrapped(value)))
    }

    fn wrapped(&self, value: Term) -> Term {
        if self.may_be_unset { NOWHERE.builtin(Builtin::Left, value) } else { value }
    }

    /// `let x = ref(…) in`
    pub fn made(&self) -> Term {
        let cell = NOWHERE.builtin(Builtin::Ref, self.first_content());
        NOWHERE.let_in(&self.name, self.annotation(), cell, hole())
    }

    fn first_content(&self) -> Term {
        let (first, has) = match self.given.clone() {
            Some(given) => given,
            None if self.may_be_unset => return NOWHERE.builtin(Builtin::Right, NOWHERE.unit()),
            None => (literal(&self.holds.zero()), self.holds.of_an_input()),
        };
        self.wrapped(if self.holds == Kinds::BOTH { injected(first, has) } else { first })
    }

    fn annotation(&self) -> Option<TypeExpr> {
        let value = type_of(self.holds);
        let content = if self.may_be_unset { sum(value, base(Base::Unit)) } else { value };
        let is_needed = self.may_be_unset || self.holds == Kinds::BOTH;
        is_needed.then(|| TypeExpr::generated(TypeKind::Mutable(Mutable::Ref, content)))
    }
}
