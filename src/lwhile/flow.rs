//! Flow analysis: what each variable can hold, at each read and at the end.
//!
//! Every test is taken to be able to go either way. The analysis builds a graph with a node for
//! each assignment and for each meeting of paths, and then lets kinds flow along its edges. A node
//! grows at most three times, so no loop is walked twice, however deep the nesting.

use std::ops::BitOr;

use rustc_hash::FxHashMap;

use super::ast::{Expr, ExprKind, Program, Stmt, StmtKind, Var};
use super::state::{Start, Value};
use crate::source::Span;
use crate::source::limits::deep;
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

    pub fn has(self, any_of: Kinds) -> bool {
        self.0 & any_of.0 != 0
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
pub(crate) struct Variable {
    /// Whether some statement assigns it, or the initial state holds it.
    pub is_assigned: bool,
    /// The kinds of all the values that it is given.
    pub holds: Kinds,
    pub may_be_read_unset: bool,
    pub may_end_unset: bool,
}

pub(crate) struct Flow {
    pub variables: Vec<Variable>,
    reads: FxHashMap<Span, Kinds>,
}

impl Flow {
    /// What the variable that is read at `span` can hold just then.
    pub fn at_read(&self, span: Span) -> Kinds {
        self.reads[&span]
    }
}

pub(crate) fn analyse(program: &Program, start: &Start) -> Flow {
    let mut graph = Graph::default();
    let mut variables = Vec::new();
    for name in &program.names {
        let given = start.state.get(name).map(Kinds::of);
        let node = graph.node(given.unwrap_or(Kinds::UNSET));
        graph.current.push(Definition { node, depth: 0 });
        variables.push(Variable {
            is_assigned: given.is_some(),
            holds: given.unwrap_or_default(),
            ..Variable::default()
        });
    }
    graph.statement(&program.body);
    let kinds = graph.solve(start.unset_is_zero);
    for &(var, node) in &graph.assignments {
        variables[var].is_assigned = true;
        variables[var].holds = variables[var].holds | kinds[node as usize];
    }
    for &(var, _, node) in &graph.reads {
        variables[var].may_be_read_unset |= kinds[node as usize].has(Kinds::UNSET);
    }
    for (variable, last) in variables.iter_mut().zip(&graph.current) {
        variable.may_end_unset = kinds[last.node as usize].has(Kinds::UNSET);
    }
    let reads = graph.reads.iter().map(|&(_, span, node)| (span, kinds[node as usize])).collect();
    Flow { variables, reads }
}

type Node = u32;

/// Where the value of a variable comes from, seen from `depth` loops deep.
#[derive(Clone, Copy)]
struct Definition {
    node: Node,
    depth: usize,
}

/// Where the value from before a loop meets the value from its last round.
struct Head {
    before: Node,
    node: Node,
}

struct Edge {
    from: Node,
    to: Node,
    is_read: bool,
}

#[derive(Default)]
struct Graph {
    kinds: Vec<Kinds>,
    edges: Vec<Edge>,
    current: Vec<Definition>,
    /// For each open loop, the head of each variable that it has touched so far.
    loops: Vec<FxHashMap<Var, Head>>,
    /// For each open branch or loop body, what the variables that it assigns held before.
    undo: Vec<FxHashMap<Var, Definition>>,
    assignments: Vec<(Var, Node)>,
    reads: Vec<(Var, Span, Node)>,
}

impl Graph {
    fn node(&mut self, kinds: Kinds) -> Node {
        self.kinds.push(kinds);
        self.kinds.len() as Node - 1
    }

    fn flows(&mut self, from: Node, to: Node) {
        self.edges.push(Edge { from, to, is_read: false });
    }

    /// The node for what a variable holds here. Each loop entered since it was defined gets a head.
    fn lookup(&mut self, var: Var) -> Node {
        let Definition { mut node, depth } = self.current[var];
        for level in depth..self.loops.len() {
            let head = self.node(Kinds::NONE);
            self.flows(node, head);
            self.loops[level].insert(var, Head { before: node, node: head });
            node = head;
        }
        self.current[var] = Definition { node, depth: self.loops.len() };
        node
    }

    fn define(&mut self, var: Var, node: Node) {
        self.lookup(var);
        let earlier = std::mem::replace(&mut self.current[var].node, node);
        if let Some(undo) = self.undo.last_mut() {
            undo.entry(var).or_insert(Definition { node: earlier, depth: self.loops.len() });
        }
    }

    fn statement(&mut self, stmt: &Stmt) {
        deep(|| match &stmt.kind {
            StmtKind::Skip => {}
            StmtKind::Assign(var, expr) => {
                let node = self.node(Kinds::NONE);
                self.expression(expr, Some(node));
                self.assignments.push((*var, node));
                self.define(*var, node);
            }
            StmtKind::Read(var) => {
                let node = self.node(Kinds::INT);
                self.assignments.push((*var, node));
                self.define(*var, node);
            }
            StmtKind::Print(_) | StmtKind::Claim(..) => {
                stmt.expressions().for_each(|expr| self.expression(expr, None))
            }
            StmtKind::Block(statements) => statements.iter().for_each(|stmt| self.statement(stmt)),
            StmtKind::If(..) => self.conditional(stmt),
            StmtKind::While(test, body) => self.repeat(false, |graph| {
                graph.expression(test, None);
                graph.statement(body);
            }),
            StmtKind::DoWhile(body, test) => self.repeat(true, |graph| {
                graph.statement(body);
                graph.expression(test, None);
            }),
            StmtKind::For(parts) => {
                self.statement(&parts.start);
                self.repeat(false, |graph| {
                    graph.expression(&parts.test, None);
                    graph.statement(&parts.body);
                    graph.statement(&parts.step);
                });
            }
        });
    }

    /// Walks one path, takes its assignments back, and returns them.
    fn path(&mut self, walk: impl FnOnce(&mut Graph)) -> Vec<(Var, Node)> {
        self.undo.push(FxHashMap::default());
        walk(self);
        let undo = self.undo.pop().unwrap_or_default();
        let restore = |(var, earlier): (Var, Definition)| {
            (var, std::mem::replace(&mut self.current[var], earlier).node)
        };
        undo.into_iter().map(restore).collect()
    }

    fn conditional(&mut self, stmt: &Stmt) {
        let (branches, last) = stmt.branches();
        let mut paths = Vec::new();
        for (_, test, then) in branches {
            self.expression(test, None);
            paths.push(self.path(|graph| graph.statement(then)));
        }
        paths.push(self.path(|graph| last.into_iter().for_each(|last| graph.statement(last))));
        let mut meetings: FxHashMap<Var, (Node, usize)> = FxHashMap::default();
        for &(var, node) in paths.iter().flatten() {
            let (meeting, count) = meetings.entry(var).or_insert_with(|| (self.node(Kinds::NONE), 0));
            *count += 1;
            self.flows(node, *meeting);
        }
        for (var, (meeting, count)) in meetings {
            if count < paths.len() {
                let before = self.lookup(var);
                self.flows(before, meeting);
            }
            self.define(var, meeting);
        }
    }

    fn repeat(&mut self, runs_at_least_once: bool, round: impl FnOnce(&mut Graph)) {
        self.loops.push(FxHashMap::default());
        let assigned = self.path(round);
        let heads = self.loops.pop().unwrap_or_default();
        for (&var, head) in &heads {
            self.current[var] = Definition { node: head.before, depth: self.loops.len() };
        }
        for (var, end) in assigned {
            let head = heads[&var].node;
            self.flows(end, head);
            self.define(var, if runs_at_least_once { end } else { head });
        }
    }

    /// Notes the reads in an expression, and lets its value flow into `target`.
    fn expression(&mut self, expr: &Expr, target: Option<Node>) {
        let kinds = deep(|| match &expr.kind {
            ExprKind::Var(var) => {
                let from = self.lookup(*var);
                self.reads.push((*var, expr.span, from));
                self.edges.extend(target.map(|to| Edge { from, to, is_read: true }));
                Kinds::NONE
            }
            ExprKind::If(parts) => {
                self.expression(&parts[0], None);
                parts[1..].iter().for_each(|branch| self.expression(branch, target));
                Kinds::NONE
            }
            other => {
                expr.children().iter().for_each(|operand| self.expression(operand, None));
                match other {
                    ExprKind::Int(_) | ExprKind::Negate(_) => Kinds::INT,
                    ExprKind::Binary(operator, _) => Kinds::result_of(*operator),
                    _ => Kinds::BOOL,
                }
            }
        });
        if let Some(target) = target {
            self.kinds[target as usize] = self.kinds[target as usize] | kinds;
        }
    }

    fn solve(&mut self, unset_is_zero: bool) -> Vec<Kinds> {
        let mut kinds = std::mem::take(&mut self.kinds);
        self.edges.sort_unstable_by_key(|edge| edge.from);
        let mut grown: Vec<Node> =
            (0..kinds.len() as Node).filter(|&node| kinds[node as usize] != Kinds::NONE).collect();
        while let Some(node) = grown.pop() {
            let first = self.edges.partition_point(|edge| edge.from < node);
            for edge in self.edges[first..].iter().take_while(|edge| edge.from == node) {
                let (held, before) = (kinds[node as usize], kinds[edge.to as usize]);
                let after = before | if edge.is_read { held.when_read(unset_is_zero) } else { held };
                if after != before {
                    kinds[edge.to as usize] = after;
                    grown.push(edge.to);
                }
            }
        }
        kinds
    }
}
