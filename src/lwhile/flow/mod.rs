//! Flow analysis: what each variable can hold, at each read and at the end.
//!
//! Every test is taken to be able to go either way, unless `constants` shows that a loop is entered.
//! The analysis builds a `graph` with a node for each assignment and for each meeting of paths, and
//! then lets kinds flow along its edges. A node grows at most three times, so no loop is walked twice,
//! however deep the nesting.

mod constants;
mod graph;
mod paths;

use std::ops::BitOr;

use rustc_hash::FxHashMap;

use self::graph::FlowGraph;
use super::ast::{Expr, ExprKind, Program, Var};
use super::state::{Start, Value};
use crate::source::Span;
use crate::source::operator::Operator;

/// A set of the possibilities integer, boolean and unset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Kinds(u8);

impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    pub const INT: Kinds = Kinds(1);
    pub const BOOL: Kinds = Kinds(2);
    pub const BOTH: Kinds = Kinds(3);
    pub const UNSET: Kinds = Kinds(4);

    pub fn of(value: &Value) -> Kinds {
        match value {
            Value::Int(_) => Kinds::INT,
            Value::Bool(_) => Kinds::BOOL,
        }
    }

    /// The kind that an operator gives.
    pub fn result_of(operator: Operator) -> Kinds {
        if matches!(operator, Operator::Arith(_)) { Kinds::INT } else { Kinds::BOOL }
    }

    /// The kind that an operator needs, unless either will do.
    pub fn operand_of(operator: Operator) -> Option<Kinds> {
        match operator {
            Operator::Arith(_) | Operator::Order(_) => Some(Kinds::INT),
            Operator::And | Operator::Or => Some(Kinds::BOOL),
            Operator::Equal | Operator::NotEqual => None,
        }
    }

    /// The kind that an expression needs of its operands, unless either will do, and the kind that it gives.
    /// Of an `if` it tells only what the test needs, and of a variable nothing.
    pub fn signature(expr: &Expr) -> (Option<Kinds>, Kinds) {
        match expr.kind {
            ExprKind::Var(_) => (None, Kinds::NONE),
            ExprKind::Int(_) | ExprKind::Negate(_) => (Some(Kinds::INT), Kinds::INT),
            ExprKind::Bool(_) | ExprKind::Not(_) => (Some(Kinds::BOOL), Kinds::BOOL),
            ExprKind::Binary(operator, _) => (Kinds::operand_of(operator), Kinds::result_of(operator)),
            ExprKind::If(_) => (Some(Kinds::BOOL), Kinds::NONE),
        }
    }

    pub fn has(self, any_of: Kinds) -> bool {
        self.0 & any_of.0 != 0
    }

    /// The kind of an input that is used in these ways.
    pub fn of_an_input(self) -> Kinds {
        if self == Kinds::BOOL { Kinds::BOOL } else { Kinds::INT }
    }

    /// 0, or `false` for booleans alone.
    pub fn zero(self) -> Value {
        if self == Kinds::BOOL { Value::Bool(false) } else { Value::Int(0.into()) }
    }

    pub fn name(self) -> &'static str {
        match self {
            Kinds::INT => "int",
            Kinds::BOOL => "bool",
            _ => "int or bool",
        }
    }

    /// What a read gives, when it does not fail.
    pub fn when_read(self, unset_is_zero: bool) -> Kinds {
        let zero = if unset_is_zero && self.has(Kinds::UNSET) { Kinds::INT } else { Kinds::NONE };
        Kinds(self.0 & Kinds::BOTH.0) | zero
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FlowVariable {
    /// Whether some statement assigns it, or the initial state holds it.
    pub is_assigned: bool,
    /// The kinds of all the values that it is given.
    pub holds: Kinds,
    pub may_be_read_unset: bool,
    pub may_end_unset: bool,
}

pub(crate) struct Flow {
    pub variables: Vec<FlowVariable>,
    /// Each assignment, with the kinds that it can give.
    pub writes: Vec<(Var, Span, Kinds)>,
    reads: FxHashMap<Span, Kinds>,
}

impl Flow {
    /// What the variable that is read at `span` can hold just then.
    pub fn at_read(&self, span: Span) -> Kinds {
        self.reads[&span]
    }
}

pub(crate) fn analyse(program: &Program, start: &Start) -> Flow {
    analyse_given(program, start, &[])
}

/// The same, for a program whose inputs have values.
pub(crate) fn analyse_given(program: &Program, start: &Start, inputs: &[Input]) -> Flow {
    let given = given_kinds(program, start, inputs);
    let graph = FlowGraph::of(program, start, &given, false);
    let kinds = graph.kinds(start.unset_is_zero);
    let mut variables: Vec<FlowVariable> = (given.iter().zip(&graph.ends))
        .map(|(&given, &end)| FlowVariable {
            is_assigned: given != Kinds::UNSET,
            holds: given.when_read(false),
            may_be_read_unset: false,
            may_end_unset: kinds[end].has(Kinds::UNSET),
        })
        .collect();
    for &(var, _, node) in &graph.assignments {
        variables[var].is_assigned = true;
        variables[var].holds = variables[var].holds | kinds[node];
    }
    for &(var, _, node) in &graph.reads {
        variables[var].may_be_read_unset |= kinds[node].has(Kinds::UNSET);
    }
    let reads = graph.reads.iter().map(|&(_, span, node)| (span, kinds[node])).collect();
    let writes = graph.assignments.iter().map(|&(var, span, node)| (var, span, kinds[node])).collect();
    Flow { variables, writes, reads }
}

/// For each loop, what the variables that it assigns can hold at the end of a round.
pub(crate) fn after_rounds(
    program: &Program,
    start: &Start,
    inputs: &[Input],
) -> FxHashMap<Span, Vec<(Var, Kinds)>> {
    let graph = FlowGraph::of(program, start, &given_kinds(program, start, inputs), true);
    let (kinds, mut rounds) = (graph.kinds(start.unset_is_zero), FxHashMap::<_, Vec<_>>::default());
    for (span, var, node) in graph.round_ends.into_iter().flatten() {
        rounds.entry(span).or_default().push((var, kinds[node]));
    }
    rounds
}

fn given_kinds(program: &Program, start: &Start, inputs: &[Input]) -> Vec<Kinds> {
    let mut given: Vec<_> =
        program.names.iter().map(|name| start.state.get(name).map_or(Kinds::UNSET, Kinds::of)).collect();
    for input in inputs {
        given[input.var] = input.kind();
    }
    given
}

/// A variable that the program may read before it assigns it.
#[derive(Clone, Copy)]
pub(crate) struct Input {
    pub var: Var,
    /// The first such read in the text.
    pub span: Span,
    /// The kinds that its uses call for.
    pub used_as: Kinds,
}

impl Input {
    pub fn kind(&self) -> Kinds {
        self.used_as.of_an_input()
    }
}

/// In the order of their names.
pub(crate) fn inputs(program: &Program, start: &Start) -> Vec<Input> {
    let graph = FlowGraph::of(program, start, &given_kinds(program, start, &[]), false);
    let kinds = graph.kinds(false);
    let early = graph.reads.iter().filter(|read| kinds[read.2].has(Kinds::UNSET));
    let mut inputs: Vec<Input> =
        early.map(|&(var, span, _)| Input { var, span, used_as: Kinds::NONE }).collect();
    inputs.sort_by_key(|input| (&program.names[input.var], input.span.start));
    inputs.dedup_by_key(|input| input.var);
    if inputs.is_empty() {
        return inputs;
    }
    let mut assigned = vec![Kinds::NONE; program.names.len()];
    for &(var, _, node) in &graph.assignments {
        assigned[var] = assigned[var] | kinds[node];
    }
    // A value that no operator takes may still share a variable with other values.
    let evidence = [graph.needs(&kinds), graph.company(&kinds), assigned];
    for input in &mut inputs {
        let mut found = evidence.iter().map(|kinds| kinds[input.var]);
        input.used_as = found.find(|kinds| *kinds != Kinds::NONE).unwrap_or_default();
    }
    inputs
}
