//! Standard ML's types, and unification.
//!
//! A variable has the level of the innermost declaration that can see it, and a declaration
//! generalises the variables of its own level, so that no environment is ever searched.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::limits::{self, deep};
use crate::source::{Name, Result};

/// An index into [`Types::nodes`].
pub(super) type Type = usize;

pub(super) const INT: Type = 0;
pub(super) const BOOL: Type = 1;
pub(super) const STRING: Type = 2;
pub(super) const UNIT: Type = 3;

/// The level of a variable that has been generalised.
const GENERIC: usize = usize::MAX;
/// A short program can have types of any size.
const MAX_WORK: usize = 1 << 24;
const WORK_FOR_EACH_BYTE: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Constructor {
    Int,
    Bool,
    String,
    Ref,
    Array,
    Function,
    Tuple,
    /// What a variable becomes that is still free at the end of a top-level phrase.
    Unique {
        number: usize,
        is_equality: bool,
    },
}

#[derive(Clone, Debug, Default)]
pub(super) enum Constraint {
    #[default]
    None,
    /// `int` or `string`, for `<` and its kin.
    Ordered,
    /// A tuple with at least these parts, for `#n`.
    Parts(BTreeMap<usize, Type>),
    /// Written in the program, and so equal only to itself.
    Written(Name),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Variable {
    pub level: usize,
    pub is_equality: bool,
    pub constraint: Constraint,
}

#[derive(Clone, Debug)]
pub(super) enum Node {
    Link(Type),
    Variable(Variable),
    Applied(Constructor, Vec<Type>),
}

/// Why two types cannot be made equal.
pub(super) enum Clash {
    Differ,
    Circular,
    NoEquality,
    Written(Name),
}

#[derive(Clone)]
pub(super) struct Types {
    nodes: Vec<Node>,
    work_left: usize,
    uniques: usize,
}

impl Default for Types {
    fn default() -> Types {
        let base = [Constructor::Int, Constructor::Bool, Constructor::String, Constructor::Tuple];
        Types {
            nodes: base.map(|constructor| Node::Applied(constructor, Vec::new())).into(),
            work_left: 0,
            uniques: 0,
        }
    }
}

impl Types {
    pub fn allow_for(&mut self, source_bytes: usize) {
        self.work_left = MAX_WORK + WORK_FOR_EACH_BYTE * source_bytes;
    }

    /// Once the work is used up, the other methods return at once, with answers that mean nothing.
    pub fn within_limit(&self) -> Result<()> {
        if self.work_left == 0 {
            Err(limits::exceeded("inferring the types takes more than the limit of 2^24 steps"))
        } else {
            Ok(())
        }
    }

    fn has_work_left(&mut self) -> bool {
        self.work_left = self.work_left.saturating_sub(1);
        self.work_left > 0
    }

    fn add(&mut self, node: Node) -> Type {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn variable(&mut self, variable: Variable) -> Type {
        self.add(Node::Variable(variable))
    }

    pub fn applied(&mut self, constructor: Constructor, parts: Vec<Type>) -> Type {
        self.add(Node::Applied(constructor, parts))
    }

    pub fn function(&mut self, argument: Type, result: Type) -> Type {
        self.applied(Constructor::Function, vec![argument, result])
    }

    pub fn root(&self, mut of: Type) -> Type {
        while let Node::Link(next) = self.nodes[of] {
            of = next;
        }
        of
    }

    /// The same, and shortens the path for next time.
    fn find(&mut self, mut of: Type) -> Type {
        let root = self.root(of);
        while let Node::Link(next) = &mut self.nodes[of] {
            of = std::mem::replace(next, root);
        }
        root
    }

    pub fn node(&self, of: Type) -> &Node {
        &self.nodes[self.root(of)]
    }

    /// The parts, if it is built by `constructor`.
    pub fn parts(&self, of: Type, constructor: &Constructor) -> Option<&[Type]> {
        if let Node::Applied(own, parts) = self.node(of)
            && own == constructor
        {
            Some(parts)
        } else {
            None
        }
    }

    /// The variables in a type, each once. `enters` says whose parts are searched.
    fn variables_in(&mut self, of: Type, mut enters: impl FnMut(&Constructor) -> bool) -> Vec<Type> {
        let (mut pending, mut seen, mut found) = (vec![of], FxHashSet::default(), Vec::new());
        while let Some(next) = pending.pop()
            && self.has_work_left()
        {
            let next = self.find(next);
            match &self.nodes[next] {
                _ if !seen.insert(next) => {}
                Node::Applied(constructor, parts) if enters(constructor) => {
                    pending.extend(parts.iter().rev())
                }
                Node::Variable(variable) => {
                    found.push(next);
                    if let Constraint::Parts(parts) = &variable.constraint {
                        pending.extend(parts.values());
                    }
                }
                _ => {}
            }
        }
        found
    }

    fn variable_mut(&mut self, root: Type) -> &mut Variable {
        let Node::Variable(variable) = &mut self.nodes[root] else {
            unreachable!("it was found to be a variable")
        };
        variable
    }

    pub fn unify(&mut self, left: Type, right: Type) -> Result<(), Clash> {
        let (left, right) = (self.find(left), self.find(right));
        if left == right || !self.has_work_left() {
            return Ok(());
        }
        let is_free = |node: &Node| matches!(node, Node::Variable(it) if !matches!(it.constraint, Constraint::Written(_)));
        deep(|| match (&self.nodes[left], &self.nodes[right]) {
            (node, _) if is_free(node) => self.bind(left, right),
            (_, node) if is_free(node) => self.bind(right, left),
            (Node::Variable(Variable { constraint: Constraint::Written(name), .. }), _)
            | (_, Node::Variable(Variable { constraint: Constraint::Written(name), .. })) => {
                Err(Clash::Written(name.clone()))
            }
            (Node::Applied(a, left_parts), Node::Applied(b, right_parts))
                if a == b && left_parts.len() == right_parts.len() =>
            {
                let pairs: Vec<(Type, Type)> =
                    left_parts.iter().copied().zip(right_parts.iter().copied()).collect();
                pairs.into_iter().try_for_each(|(left, right)| self.unify(left, right))?;
                // They are now equal, so that shared parts need not be compared again.
                let (left, right) = (self.find(left), self.find(right));
                if left != right {
                    self.nodes[left.max(right)] = Node::Link(left.min(right));
                }
                Ok(())
            }
            _ => Err(Clash::Differ),
        })
    }

    fn bind(&mut self, variable: Type, to: Type) -> Result<(), Clash> {
        let Variable { level, is_equality, constraint } = self.variable_mut(variable).clone();
        let inside = self.variables_in(to, |_| true);
        if inside.contains(&variable) || self.variables_in(variable, |_| true).contains(&to) {
            return Err(Clash::Circular);
        }
        let mut pairs = Vec::new();
        match (constraint, &mut self.nodes[to]) {
            (Constraint::None, _)
            | (Constraint::Ordered, Node::Applied(Constructor::Int | Constructor::String, _)) => {}
            (Constraint::Ordered, Node::Variable(Variable { constraint: Constraint::Ordered, .. })) => {}
            (own, Node::Variable(Variable { constraint: other @ Constraint::None, .. })) => *other = own,
            (
                Constraint::Parts(own),
                Node::Variable(Variable { constraint: Constraint::Parts(other), .. }),
            ) => {
                pairs.extend(
                    own.into_iter().map(|(position, part)| (part, *other.entry(position).or_insert(part))),
                );
            }
            (Constraint::Parts(own), Node::Applied(Constructor::Tuple, parts))
                if own.keys().all(|position| *position < parts.len()) =>
            {
                pairs.extend(own.into_iter().map(|(position, part)| (part, parts[position])));
            }
            _ => return Err(Clash::Differ),
        }
        let (level, is_equality) = match &self.nodes[to] {
            Node::Variable(other) => (level.min(other.level), is_equality || other.is_equality),
            _ => (level, is_equality),
        };
        if is_equality {
            self.require_equality(to)?;
        }
        self.keep_within(to, level);
        self.nodes[variable] = Node::Link(to);
        pairs.into_iter().try_for_each(|(left, right)| self.unify(left, right))
    }

    fn require_equality(&mut self, of: Type) -> Result<(), Clash> {
        let mut admits = true;
        let variables = self.variables_in(of, |constructor| {
            admits &= !matches!(
                constructor,
                Constructor::Function | Constructor::Unique { is_equality: false, .. }
            );
            *constructor == Constructor::Tuple
        });
        for variable in variables {
            let variable = self.variable_mut(variable);
            admits &= variable.is_equality || !matches!(variable.constraint, Constraint::Written(_));
            variable.is_equality |= admits;
        }
        if admits { Ok(()) } else { Err(Clash::NoEquality) }
    }

    /// Keeps the variables of a type from being generalised by any declaration deeper than `level`.
    /// Says whether it has any.
    pub fn keep_within(&mut self, of: Type, level: usize) -> bool {
        let variables = self.variables_in(of, |_| true);
        for &variable in &variables {
            let variable = self.variable_mut(variable);
            variable.level = variable.level.min(level);
        }
        !variables.is_empty()
    }

    /// Generalises the variables deeper than `level`, and says whether there were any.
    pub fn generalise(&mut self, of: Type, level: usize) -> bool {
        let (variables, mut is_generic) = (self.variables_in(of, |_| true), false);
        // An overloaded operator or a selector has one type, which the rest of the phrase may settle.
        for &variable in &variables {
            if matches!(self.variable_mut(variable).constraint, Constraint::Ordered | Constraint::Parts(_)) {
                self.keep_within(variable, level);
            }
        }
        for variable in variables {
            let variable = self.variable_mut(variable);
            if variable.level > level {
                (variable.level, is_generic) = (GENERIC, true);
            }
        }
        is_generic
    }

    pub fn instantiate(&mut self, of: Type, level: usize, copies: &mut FxHashMap<Type, Type>) -> Type {
        let of = self.find(of);
        if let Some(copy) = copies.get(&of) {
            return *copy;
        }
        let copy = match self.nodes[of].clone() {
            _ if !self.has_work_left() => of,
            Node::Variable(Variable { level: GENERIC, is_equality, .. }) => {
                self.variable(Variable { level, is_equality, constraint: Constraint::None })
            }
            Node::Applied(constructor, parts) if !parts.is_empty() => {
                let parts =
                    deep(|| parts.into_iter().map(|part| self.instantiate(part, level, copies)).collect());
                self.applied(constructor, parts)
            }
            _ => of,
        };
        copies.insert(of, copy);
        copy
    }

    /// Gives each variable that is neither settled nor generalised a type of its own.
    pub fn close(&mut self, of: Type) {
        for root in self.variables_in(of, |_| true) {
            let Variable { level, is_equality, .. } = *self.variable_mut(root);
            if level != GENERIC {
                self.nodes[root] =
                    Node::Applied(Constructor::Unique { number: self.uniques, is_equality }, Vec::new());
                self.uniques += 1;
            }
        }
    }
}

impl Variable {
    pub fn is_generic(&self) -> bool {
        self.level == GENERIC
    }
}
