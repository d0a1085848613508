//! Where each value of a program can come from and go to.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::paths::{Edge, Node, Passage, Paths, ScopeSort};
use super::{Kinds, constants};
use crate::lwhile::ast::{Expr, ExprKind, LoopParts, Program, Stmt, StmtKind, Var};
use crate::lwhile::state::Start;
use crate::source::Span;
use crate::source::limits::deep;

pub(super) struct FlowGraph {
    paths: Paths,
    /// The kinds that arise at nodes, and do not flow in.
    sources: Vec<(Node, Kinds)>,
    entered_loops: FxHashSet<Span>,
    /// Where operands and tests go that must be integers, and booleans.
    sinks: [Node; 2],
    /// Where the two sides of each `==` and `!=` go.
    comparisons: Vec<Node>,
    pub assignments: Vec<(Var, Span, Node)>,
    pub reads: Vec<(Var, Span, Node)>,
    /// The node of each variable at the end of the program.
    pub ends: Vec<Node>,
    /// If they are wanted: the node of each variable that a loop assigns, at the end of its round.
    pub round_ends: Option<Vec<(Span, Var, Node)>>,
}

impl FlowGraph {
    pub fn of(program: &Program, start: &Start, given: &[Kinds], notes_rounds: bool) -> FlowGraph {
        let mut paths = Paths::new(given.len());
        let mut graph = FlowGraph {
            sinks: [paths.node(), paths.node()],
            paths,
            sources: given.iter().copied().enumerate().collect(),
            entered_loops: constants::entered_loops(program, start),
            comparisons: Vec::new(),
            assignments: Vec::new(),
            reads: Vec::new(),
            ends: Vec::new(),
            round_ends: notes_rounds.then(Vec::new),
        };
        graph.statement(&program.body);
        graph.ends = (0..given.len()).map(|var| *graph.paths.here(var)).collect();
        graph
    }

    fn statement(&mut self, stmt: &Stmt) {
        deep(|| match &stmt.kind {
            StmtKind::Assign(var, _) | StmtKind::Read(var) => {
                let node = self.paths.node();
                match stmt.expressions().next() {
                    Some(expr) => self.expression(expr, Some(node)),
                    None => self.sources.push((node, Kinds::INT)),
                }
                self.assignments.push((*var, stmt.span, node));
                *self.paths.here(*var) = node;
            }
            StmtKind::Print(_) => stmt.expressions().for_each(|expr| self.expression(expr, None)),
            StmtKind::Claim(_, test) => self.test(test),
            StmtKind::If(..) => {
                let (branches, last) = stmt.branches();
                branches.iter().for_each(|(_, test, _)| self.test(test));
                self.paths.open(ScopeSort::Choice(branches.len() + 1));
                for branch in branches.iter().map(|(.., then)| *then).chain(last) {
                    self.paths.open(ScopeSort::Branch);
                    self.statement(branch);
                    self.paths.close();
                }
                self.paths.close();
            }
            _ if let Some(parts) = stmt.as_loop() => self.repeat(stmt.span, parts),
            _ => stmt.children().for_each(|stmt| self.statement(stmt)),
        });
    }

    fn repeat(&mut self, span: Span, parts: LoopParts<'_>) {
        if let Some(start) = parts.start {
            self.statement(start);
        }
        if parts.is_body_first {
            self.paths.open(ScopeSort::DoLoop);
            parts.round().for_each(|stmt| self.statement(stmt));
            self.test(parts.test);
        } else {
            let is_entered = self.entered_loops.contains(&span);
            self.paths.open(if is_entered { ScopeSort::EnteredLoop } else { ScopeSort::Loop });
            self.test(parts.test);
            parts.round().for_each(|stmt| self.statement(stmt));
        }
        if let Some(ends) = &mut self.round_ends {
            let assigned: BTreeSet<Var> =
                parts.round().flat_map(Stmt::walk).filter_map(Stmt::target).collect();
            ends.extend(assigned.into_iter().map(|var| (span, var, *self.paths.here(var))));
        }
        self.paths.close();
    }

    fn sink(&self, kind: Kinds) -> Node {
        self.sinks[usize::from(kind == Kinds::BOOL)]
    }

    fn test(&mut self, test: &Expr) {
        self.expression(test, Some(self.sink(Kinds::BOOL)));
    }

    /// Notes the reads in an expression, and lets its value flow into `target`.
    fn expression(&mut self, expr: &Expr, target: Option<Node>) {
        let (needed, kinds) = Kinds::signature(expr);
        deep(|| match &expr.kind {
            ExprKind::Var(var) => {
                let from = *self.paths.here(*var);
                self.reads.push((*var, expr.span, from));
                self.paths.edges.extend(target.map(|to| Edge { from, to, passage: Passage::Read }));
            }
            ExprKind::If(parts) => {
                self.test(&parts[0]);
                parts[1..].iter().for_each(|branch| self.expression(branch, target));
            }
            _ => self.operands(expr, needed),
        });
        self.sources.extend(target.filter(|node| !self.sinks.contains(node)).map(|node| (node, kinds)));
    }

    fn operands(&mut self, expr: &Expr, needed: Option<Kinds>) {
        let target = match needed {
            Some(kind) => self.sink(kind),
            None => {
                let comparison = self.paths.node();
                self.comparisons.push(comparison);
                comparison
            }
        };
        expr.children().iter().for_each(|operand| self.expression(operand, Some(target)));
    }

    /// What each node can hold.
    pub fn kinds(&self, unset_is_zero: bool) -> Vec<Kinds> {
        let edges = self.paths.edges.iter().filter(|edge| !self.sinks.contains(&edge.to));
        let mut kinds = vec![Kinds::NONE; self.paths.nodes];
        for &(node, own) in &self.sources {
            kinds[node] = kinds[node] | own;
        }
        spread(kinds, edges.copied().collect(), unset_is_zero)
    }

    /// What the operators and the tests need that each node's value can reach.
    pub fn needs(&self, kinds: &[Kinds]) -> Vec<Kinds> {
        let mut needs = vec![Kinds::NONE; kinds.len()];
        (needs[self.sink(Kinds::INT)], needs[self.sink(Kinds::BOOL)]) = (Kinds::INT, Kinds::BOOL);
        for &node in &self.comparisons {
            needs[node] = kinds[node];
        }
        // What one side of a comparison must be, so must the other.
        let into_comparisons =
            self.paths.edges.iter().filter(|edge| self.comparisons.binary_search(&edge.to).is_ok());
        spread(needs, self.reversed().chain(into_comparisons.copied()).collect(), false)
    }

    /// What else can be wherever each node's value goes.
    pub fn company(&self, kinds: &[Kinds]) -> Vec<Kinds> {
        spread(kinds.iter().map(|kinds| kinds.when_read(false)).collect(), self.reversed().collect(), false)
    }

    fn reversed(&self) -> impl Iterator<Item = Edge> {
        self.paths.edges.iter().map(|edge| Edge { from: edge.to, to: edge.from, ..*edge })
    }
}

/// Lets kinds flow along the edges until nothing changes.
fn spread(mut kinds: Vec<Kinds>, mut edges: Vec<Edge>, unset_is_zero: bool) -> Vec<Kinds> {
    edges.sort_unstable_by_key(|edge| edge.from);
    let mut grown: Vec<Node> = (0..kinds.len()).filter(|&node| kinds[node] != Kinds::NONE).collect();
    while let Some(node) = grown.pop() {
        let first = edges.partition_point(|edge| edge.from < node);
        for edge in edges[first..].iter().take_while(|edge| edge.from == node) {
            let arriving = match edge.passage {
                Passage::Kept => kinds[node],
                passage => kinds[node].when_read(unset_is_zero && passage == Passage::Read),
            };
            if kinds[edge.to] | arriving != kinds[edge.to] {
                kinds[edge.to] = kinds[edge.to] | arriving;
                grown.push(edge.to);
            }
        }
    }
    kinds
}
