//! Where each value of a program can come from and go to.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Kinds, constants};
use crate::lwhile::ast::{Expr, ExprKind, Program, Stmt, StmtKind, Var};
use crate::lwhile::state::Start;
use crate::source::Span;
use crate::source::limits::deep;

/// The first nodes are the first values of the variables, in order.
type Node = usize;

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

#[derive(Clone, Copy)]
struct Edge {
    from: Node,
    to: Node,
    passage: Passage,
}

/// What becomes of "unset" along an edge.
#[derive(Clone, Copy, PartialEq)]
enum Passage {
    Kept,
    /// It fails, or gives 0.
    Read,
    /// It cannot come this way.
    Dropped,
}

#[derive(Default)]
pub(super) struct Graph {
    entered_loops: FxHashSet<Span>,
    /// Where operands and tests go that must be integers, and booleans.
    sinks: [Node; 2],
    /// Where the two sides of each `==` and `!=` go.
    comparisons: Vec<Node>,
    kinds: Vec<Kinds>,
    edges: Vec<Edge>,
    current: Vec<Definition>,
    /// For each open loop, the head of each variable that it has touched so far.
    loops: Vec<FxHashMap<Var, Head>>,
    /// For each open branch or loop body, what the variables that it assigns held before.
    undo: Vec<FxHashMap<Var, Definition>>,
    pub assignments: Vec<(Var, Span, Node)>,
    pub reads: Vec<(Var, Span, Node)>,
}

impl Graph {
    pub fn of(program: &Program, start: &Start, given: &[Kinds]) -> Graph {
        let mut graph = Graph {
            entered_loops: constants::entered_loops(program, start),
            kinds: given.to_vec(),
            current: (0..given.len()).map(|node| Definition { node, depth: 0 }).collect(),
            ..Graph::default()
        };
        graph.sinks = [graph.node(Kinds::NONE), graph.node(Kinds::NONE)];
        graph.statement(&program.body);
        graph
    }

    /// The node of each variable at the end of the program.
    pub fn ends(&self) -> impl Iterator<Item = Node> {
        self.current.iter().map(|last| last.node)
    }

    fn node(&mut self, kinds: Kinds) -> Node {
        self.kinds.push(kinds);
        self.kinds.len() - 1
    }

    fn flows(&mut self, from: Node, to: Node) {
        self.edges.push(Edge { from, to, passage: Passage::Kept });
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
                self.assignments.push((*var, stmt.span, node));
                self.define(*var, node);
            }
            StmtKind::Read(var) => {
                let node = self.node(Kinds::INT);
                self.assignments.push((*var, stmt.span, node));
                self.define(*var, node);
            }
            StmtKind::Print(_) => stmt.expressions().for_each(|expr| self.expression(expr, None)),
            StmtKind::Claim(_, test) => self.test(test),
            StmtKind::Block(statements) => statements.iter().for_each(|stmt| self.statement(stmt)),
            StmtKind::If(..) => self.conditional(stmt),
            StmtKind::While(test, body) => self.repeat(stmt, |graph| {
                graph.test(test);
                graph.statement(body);
            }),
            StmtKind::DoWhile(body, test) => self.repeat(stmt, |graph| {
                graph.statement(body);
                graph.test(test);
            }),
            StmtKind::For(parts) => {
                self.statement(&parts.start);
                self.repeat(stmt, |graph| {
                    graph.test(&parts.test);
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
            self.test(test);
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

    fn repeat(&mut self, stmt: &Stmt, round: impl FnOnce(&mut Graph)) {
        self.loops.push(FxHashMap::default());
        let assigned = self.path(round);
        let heads = self.loops.pop().unwrap_or_default();
        for (&var, head) in &heads {
            self.current[var] = Definition { node: head.before, depth: self.loops.len() };
        }
        for (var, end) in assigned {
            let head = heads[&var].node;
            self.flows(end, head);
            let after = match stmt.kind {
                StmtKind::DoWhile(..) => end,
                // It may be passed by later, but what its first round has set stays set.
                _ if self.entered_loops.contains(&stmt.span) => {
                    let after = self.node(Kinds::NONE);
                    self.flows(end, after);
                    self.edges.push(Edge { from: head, to: after, passage: Passage::Dropped });
                    after
                }
                _ => head,
            };
            self.define(var, after);
        }
    }

    fn sink(&self, kind: Kinds) -> Node {
        self.sinks[usize::from(kind == Kinds::BOOL)]
    }

    fn test(&mut self, test: &Expr) {
        self.expression(test, Some(self.sink(Kinds::BOOL)));
    }

    /// Notes the reads in an expression, and lets its value flow into `target`.
    fn expression(&mut self, expr: &Expr, target: Option<Node>) {
        let kinds = deep(|| match &expr.kind {
            ExprKind::Var(var) => {
                let from = self.lookup(*var);
                self.reads.push((*var, expr.span, from));
                self.edges.extend(target.map(|to| Edge { from, to, passage: Passage::Read }));
                Kinds::NONE
            }
            ExprKind::If(parts) => {
                self.test(&parts[0]);
                parts[1..].iter().for_each(|branch| self.expression(branch, target));
                Kinds::NONE
            }
            ExprKind::Int(_) => Kinds::INT,
            ExprKind::Bool(_) => Kinds::BOOL,
            ExprKind::Negate(_) => self.operands(expr, Some(Kinds::INT), Kinds::INT),
            ExprKind::Not(_) => self.operands(expr, Some(Kinds::BOOL), Kinds::BOOL),
            ExprKind::Binary(operator, _) => {
                self.operands(expr, Kinds::operand_of(*operator), Kinds::result_of(*operator))
            }
        });
        if let Some(target) = target {
            self.kinds[target] = self.kinds[target] | kinds;
        }
    }

    fn operands(&mut self, expr: &Expr, needed: Option<Kinds>, result: Kinds) -> Kinds {
        let target = needed.map(|kind| self.sink(kind)).unwrap_or_else(|| {
            self.comparisons.push(self.kinds.len());
            self.node(Kinds::NONE)
        });
        expr.children().iter().for_each(|operand| self.expression(operand, Some(target)));
        result
    }

    /// What each node can hold.
    pub fn kinds(&self, unset_is_zero: bool) -> Vec<Kinds> {
        let edges = self.edges.iter().filter(|edge| !self.sinks.contains(&edge.to));
        spread(self.kinds.clone(), edges.copied().collect(), unset_is_zero)
    }

    /// What the operators and the tests need that each node's value can reach.
    pub fn needs(&self, kinds: &[Kinds]) -> Vec<Kinds> {
        let mut needs = vec![Kinds::NONE; kinds.len()];
        [Kinds::INT, Kinds::BOOL].into_iter().for_each(|kind| needs[self.sink(kind)] = kind);
        self.comparisons.iter().for_each(|&node| needs[node] = kinds[node]);
        // What one side of a comparison must be, so must the other.
        let into_comparisons =
            self.edges.iter().filter(|edge| self.comparisons.binary_search(&edge.to).is_ok());
        spread(needs, self.reversed().chain(into_comparisons.copied()).collect(), false)
    }

    /// What else can be wherever each node's value goes.
    pub fn company(&self, kinds: &[Kinds]) -> Vec<Kinds> {
        spread(kinds.iter().map(|kinds| kinds.when_read(false)).collect(), self.reversed().collect(), false)
    }

    fn reversed(&self) -> impl Iterator<Item = Edge> {
        self.edges.iter().map(|edge| Edge { from: edge.to, to: edge.from, ..*edge })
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
