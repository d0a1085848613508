//! Joins the reads and the assignments of each variable by the paths between them.
//!
//! A variable pays only for the scopes in which its uses part. Any run of scopes between those is crossed
//! at once, by counting what sorts of scope it has. So the graph is linear in the size of the program.

use crate::lwhile::ast::Var;

/// The first nodes are the first values of the variables, in order.
pub(super) type Node = usize;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: Node,
    pub to: Node,
    pub passage: Passage,
}

/// What becomes of "unset" along an edge.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passage {
    Kept,
    /// It fails, or gives 0.
    Read,
    /// It cannot come this way.
    Dropped,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ScopeSort {
    /// Of so many branches, with any `else` that is not written.
    Choice(usize),
    Branch,
    Loop,
    /// It makes a round the first time that it is reached, and what that sets stays set.
    EnteredLoop,
    DoLoop,
}

#[derive(Clone, Copy, Default)]
struct PathScope {
    /// Scopes are numbered as they open.
    number: usize,
    depth: usize,
    branches: Option<usize>,
    /// Of this and the scopes around it, how many can repeat, can be passed by, and can be after a first visit.
    repeating: usize,
    optional: usize,
    later_optional: usize,
}

/// What part of a scope does to one variable.
#[derive(Clone, Copy)]
struct Stretch {
    scope: PathScope,
    entry: Node,
    exit: Node,
    /// How many branches it has joined, if the scope is a choice.
    branches: usize,
}

pub(super) struct Paths {
    pub nodes: usize,
    pub edges: Vec<Edge>,
    open: Vec<PathScope>,
    scopes: usize,
    /// For each variable, the stretches that are not yet joined, outer ones first.
    pending: Vec<Vec<Stretch>>,
}

impl Paths {
    pub fn new(variables: usize) -> Paths {
        let first =
            |node| vec![Stretch { scope: PathScope::default(), entry: node, exit: node, branches: 0 }];
        let pending = (0..variables).map(first).collect();
        Paths { nodes: variables, edges: Vec::new(), open: vec![PathScope::default()], scopes: 1, pending }
    }

    pub fn node(&mut self) -> Node {
        self.nodes += 1;
        self.nodes - 1
    }

    fn flows(&mut self, from: Node, to: Node) {
        self.edges.push(Edge { from, to, passage: Passage::Kept });
    }

    pub fn open(&mut self, sort: ScopeSort) {
        let outer = self.open[self.open.len() - 1];
        let counts = |sorts: &[ScopeSort]| usize::from(sorts.contains(&sort));
        self.open.push(PathScope {
            number: self.scopes,
            depth: outer.depth + 1,
            branches: if let ScopeSort::Choice(count) = sort { Some(count) } else { None },
            repeating: outer.repeating
                + counts(&[ScopeSort::Loop, ScopeSort::EnteredLoop, ScopeSort::DoLoop]),
            optional: outer.optional + counts(&[ScopeSort::Branch, ScopeSort::Loop]),
            later_optional: outer.later_optional + counts(&[ScopeSort::EnteredLoop]),
        });
        self.scopes += 1;
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    /// The node for what the variable holds here. An assignment puts another in its place.
    pub fn here(&mut self, var: Var) -> &mut Node {
        let mut pending = std::mem::take(&mut self.pending[var]);
        let latest = pending[pending.len() - 1].scope.number;
        let shared = self.open[self.open.partition_point(|scope| scope.number <= latest) - 1];
        while let Some(inner) = pending.pop_if(|stretch| stretch.scope.depth > shared.depth) {
            if pending[pending.len() - 1].scope.depth < shared.depth {
                pending.push(self.empty(shared));
            }
            let outer = pending.len() - 1;
            self.append(&mut pending[outer], inner);
        }
        let scope = self.open[self.open.len() - 1];
        if scope.depth > shared.depth {
            pending.push(self.empty(scope));
        }
        let last = pending.len() - 1;
        self.pending[var] = pending;
        &mut self.pending[var][last].exit
    }

    fn empty(&mut self, scope: PathScope) -> Stretch {
        let entry = self.node();
        let exit = if scope.branches.is_some() { self.node() } else { entry };
        Stretch { scope, entry, exit, branches: 0 }
    }

    fn append(&mut self, outer: &mut Stretch, Stretch { scope, entry, mut exit, branches }: Stretch) {
        let is_branch = outer.scope.branches.is_some();
        let before = if is_branch { outer.entry } else { outer.exit };
        self.flows(before, entry);
        if scope.repeating > outer.scope.repeating {
            self.flows(exit, entry);
        }
        let is_optional = scope.optional > outer.scope.optional + usize::from(is_branch)
            || scope.branches.is_some_and(|all| branches < all);
        if is_optional || scope.later_optional > outer.scope.later_optional {
            let (inner, passage) = (exit, if is_optional { Passage::Kept } else { Passage::Dropped });
            exit = self.node();
            self.flows(inner, exit);
            self.edges.push(Edge { from: before, to: exit, passage });
        }
        if is_branch {
            self.flows(exit, outer.exit);
            outer.branches += 1;
        } else {
            outer.exit = exit;
        }
    }
}
