//! Standard ML's types, and unification.
//!
//! A variable has the level of the innermost declaration that can see it, and a declaration
//! generalises the variables of its own level, so that no environment is ever searched.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::limits::{self, deep};
use crate::source::{Name, Result, Span};

/// An index into [`Types::nodes`].
pub(super) type Type = usize;

/// The first types of all, which the constants below stand for.
pub(super) const BASES: [&str; 6] = ["int", "bool", "string", "unit", "char", "exn"];
pub(super) const INT: Type = 0;
pub(super) const BOOL: Type = 1;
pub(super) const STRING: Type = 2;
pub(super) const UNIT: Type = 3;
pub(super) const CHAR: Type = 4;
pub(super) const EXN: Type = 5;

/// The level of a variable that has been generalised.
pub(super) const GENERIC: usize = usize::MAX;
/// A short program can have types of any size.
const MAX_WORK: usize = 1 << 24;
const WORK_FOR_EACH_BYTE: usize = 16;
const MAX_NODES: usize = 1 << 19;
const NODES_FOR_EACH_OF_SYNTAX: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Constructor {
    /// One of `BASES`, or `ref` or `array`.
    Builtin(&'static str),
    Function,
    Tuple,
    /// With its labels in order. One whose labels are 1, 2 and so on is a tuple.
    Record(Arc<[Name]>),
    /// An index into [`Types::datatypes`].
    Data(usize),
    /// What a variable becomes that is still free at the end of a top-level phrase.
    Unique {
        number: usize,
        is_equality: bool,
    },
}

#[derive(Clone, Debug)]
pub(super) enum Constraint {
    None,
    /// `int`, `char` or `string`, for `<` and its kin.
    Ordered,
    /// A record with at least these fields, for `#label` and `...`. The fields may be polymorphic, but all
    /// instances have the same labels: the second type is never generalised, and becomes a record of no parts.
    Parts(BTreeMap<Name, Type>, Type),
    /// Written in the program, and so equal only to itself.
    Written(Name),
}

#[derive(Clone, Debug)]
pub(super) struct TypeVariable {
    pub level: usize,
    pub is_equality: bool,
    pub constraint: Constraint,
    /// It may stand only for a type whose datatypes are among the first so many, which are older than it.
    pub datatypes: usize,
}

#[derive(Clone, Debug)]
pub(super) enum TypeEntry {
    Link(Type),
    Variable(TypeVariable),
    Applied(Constructor, Vec<Type>),
}

/// Why two types cannot be made equal.
pub(super) enum Clash {
    Differ,
    Circular,
    NoEquality,
    Written(Name),
    /// A variable would stand for this datatype, which is declared after it.
    Younger(Name),
}

#[derive(Clone)]
pub(super) struct Datatype {
    pub name: Name,
    pub params: Vec<Type>,
    /// Indices into [`Types::variants`].
    pub variants: Vec<usize>,
    pub admits_equality: bool,
}

/// A constructor of a datatype, or an exception.
#[derive(Clone)]
pub(super) struct Variant {
    /// Its name, and after a space what tells it from an earlier exception of that name.
    pub tag: Name,
    pub argument: Option<Type>,
    pub result: Type,
    /// Of an exception that is made afresh each time that its declaration runs.
    pub is_local: bool,
}

#[derive(Clone, Default)]
pub(super) struct Types {
    nodes: Vec<TypeEntry>,
    pub datatypes: Vec<Datatype>,
    pub variants: Vec<Variant>,
    /// The variables of this phrase that stand for records, each with a place that selects from it.
    records: Vec<(Type, Span)>,
    work_left: usize,
    most_nodes: usize,
    uniques: usize,
}

impl Types {
    pub fn allow_for(&mut self, source_bytes: usize, syntax_nodes: usize) {
        self.most_nodes = self.nodes.len() + MAX_NODES + NODES_FOR_EACH_OF_SYNTAX * syntax_nodes;
        self.work_left = MAX_WORK + WORK_FOR_EACH_BYTE * source_bytes;
    }

    /// Once the work is used up, the other methods return at once, with answers that mean nothing.
    pub fn within_limit(&self) -> Result<()> {
        if self.nodes.len() > self.most_nodes {
            Err(limits::exceeded("the types are larger than the limit of 2^19 parts"))
        } else if self.work_left == 0 {
            Err(limits::exceeded("inferring the types takes more than the limit of 2^24 steps"))
        } else {
            Ok(())
        }
    }

    fn has_work_left(&mut self) -> bool {
        self.work_left = self.work_left.saturating_sub(1);
        self.work_left > 0 && self.nodes.len() <= self.most_nodes
    }

    fn add(&mut self, node: TypeEntry) -> Type {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn variable(&mut self, level: usize, is_equality: bool, constraint: Constraint) -> Type {
        self.add(TypeEntry::Variable(TypeVariable {
            level,
            is_equality,
            constraint,
            datatypes: self.datatypes.len(),
        }))
    }

    pub fn fresh(&mut self, level: usize) -> Type {
        self.variable(level, false, Constraint::None)
    }

    pub fn applied(&mut self, constructor: Constructor, parts: Vec<Type>) -> Type {
        self.add(TypeEntry::Applied(constructor, parts))
    }

    pub fn function(&mut self, argument: Type, result: Type) -> Type {
        self.applied(Constructor::Function, vec![argument, result])
    }

    pub fn record(&mut self, mut fields: Vec<(Name, Type)>) -> Type {
        let is_numeric = |label: &str| label.starts_with(|c: char| c.is_ascii_digit());
        fields.sort_by_cached_key(|(label, _)| {
            (if is_numeric(label) { label.len() } else { usize::MAX }, label.clone())
        });
        let (labels, parts): (Vec<Name>, Vec<Type>) = fields.into_iter().unzip();
        let is_tuple = labels.len() != 1
            && labels.iter().zip(1..).all(|(label, number): (_, usize)| **label == number.to_string());
        self.applied(if is_tuple { Constructor::Tuple } else { Constructor::Record(labels.into()) }, parts)
    }

    /// The labels of a record or a tuple, in order.
    pub fn labels(&self, of: Type) -> Option<Arc<[Name]>> {
        match self.node(of) {
            TypeEntry::Applied(Constructor::Record(labels), _) => Some(labels.clone()),
            TypeEntry::Applied(Constructor::Tuple, parts) => {
                Some((1..=parts.len()).map(|number| number.to_string().into()).collect())
            }
            _ => None,
        }
    }

    /// Some record with these fields.
    pub fn record_with(&mut self, fields: BTreeMap<Name, Type>, level: usize, span: Span) -> Type {
        let constraint = Constraint::Parts(fields, self.fresh(0));
        let record = self.variable(level, false, constraint);
        self.records.push((record, span));
        record
    }

    /// Gives each record of the phrase all its fields, or else says where its labels are unknown or too few.
    pub fn settle_records(&mut self) -> Result<(), Span> {
        for (record, span) in std::mem::take(&mut self.records) {
            let root = self.find(record);
            let TypeEntry::Variable(
                ref own @ TypeVariable { constraint: Constraint::Parts(ref known, shape), .. },
            ) = self.nodes[root].clone()
            else {
                continue;
            };
            let labels = self.labels(shape).ok_or(span)?;
            let (mut known, unknown) =
                (known.clone(), TypeEntry::Variable(TypeVariable { constraint: Constraint::None, ..*own }));
            let field = |label: &Name| {
                (label.clone(), known.remove(label).unwrap_or_else(|| self.add(unknown.clone())))
            };
            let fields = labels.iter().map(field).collect();
            self.nodes[root] = TypeEntry::Link(self.record(fields));
            if !known.is_empty() {
                return Err(span);
            }
        }
        Ok(())
    }

    pub fn root(&self, mut of: Type) -> Type {
        while let TypeEntry::Link(next) = self.nodes[of] {
            of = next;
        }
        of
    }

    /// The same, and shortens the path for next time.
    fn find(&mut self, mut of: Type) -> Type {
        let root = self.root(of);
        while let TypeEntry::Link(next) = &mut self.nodes[of] {
            of = std::mem::replace(next, root);
        }
        root
    }

    pub fn node(&self, of: Type) -> &TypeEntry {
        &self.nodes[self.root(of)]
    }

    /// The parts, if it is built by `constructor`.
    pub fn parts(&self, of: Type, constructor: &Constructor) -> Option<&[Type]> {
        let TypeEntry::Applied(own, parts) = self.node(of) else { return None };
        (own == constructor).then_some(parts)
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
                TypeEntry::Applied(constructor, parts) if enters(constructor) => {
                    pending.extend(parts.iter().rev())
                }
                TypeEntry::Variable(variable) => {
                    found.push(next);
                    if let Constraint::Parts(parts, _) = &variable.constraint {
                        pending.extend(parts.values());
                    }
                }
                _ => {}
            }
        }
        found
    }

    /// Keeps a type to the first so many datatypes, now and later, or else names one that it has beyond them.
    pub fn keep_older(&mut self, of: Type, datatypes: usize) -> Result<(), Name> {
        if datatypes == self.datatypes.len() {
            return Ok(());
        }
        let mut younger = None;
        let variables = self.variables_in(of, |constructor| {
            if let Constructor::Data(index) = constructor
                && *index >= datatypes
            {
                younger = Some(*index);
            }
            true
        });
        for variable in variables {
            let variable = self.variable_mut(variable);
            variable.datatypes = variable.datatypes.min(datatypes);
        }
        younger.map_or(Ok(()), |index| Err(self.datatypes[index].name.clone()))
    }

    fn variable_mut(&mut self, root: Type) -> &mut TypeVariable {
        let TypeEntry::Variable(variable) = &mut self.nodes[root] else {
            unreachable!("it was found to be a variable")
        };
        variable
    }

    pub fn unify(&mut self, left: Type, right: Type) -> Result<(), Clash> {
        let (left, right) = (self.find(left), self.find(right));
        if left == right || !self.has_work_left() {
            return Ok(());
        }
        let is_free = |node: &TypeEntry| matches!(node, TypeEntry::Variable(it) if !matches!(it.constraint, Constraint::Written(_)));
        deep(|| match (&self.nodes[left], &self.nodes[right]) {
            (node, _) if is_free(node) => self.bind(left, right),
            (_, node) if is_free(node) => self.bind(right, left),
            (TypeEntry::Variable(TypeVariable { constraint: Constraint::Written(name), .. }), _)
            | (_, TypeEntry::Variable(TypeVariable { constraint: Constraint::Written(name), .. })) => {
                Err(Clash::Written(name.clone()))
            }
            (TypeEntry::Applied(a, left_parts), TypeEntry::Applied(b, right_parts))
                if a == b && left_parts.len() == right_parts.len() =>
            {
                let pairs: Vec<(Type, Type)> =
                    left_parts.iter().copied().zip(right_parts.iter().copied()).collect();
                pairs.into_iter().try_for_each(|(left, right)| self.unify(left, right))?;
                // They are now equal, so that shared parts need not be compared again.
                let (left, right) = (self.find(left), self.find(right));
                if left != right {
                    self.nodes[left.max(right)] = TypeEntry::Link(left.min(right));
                }
                Ok(())
            }
            _ => Err(Clash::Differ),
        })
    }

    fn bind(&mut self, variable: Type, to: Type) -> Result<(), Clash> {
        let TypeVariable { level, is_equality, constraint, datatypes } = self.variable_mut(variable).clone();
        let inside = self.variables_in(to, |_| true);
        if inside.contains(&variable) || self.variables_in(variable, |_| true).contains(&to) {
            return Err(Clash::Circular);
        }
        let mut pairs = Vec::new();
        let labels = self.labels(to).filter(|_| matches!(constraint, Constraint::Parts(..)));
        let shape = labels.clone().map(|labels| self.applied(Constructor::Record(labels), Vec::new()));
        match (constraint, &mut self.nodes[to]) {
            (Constraint::None, _) => {}
            (Constraint::Ordered, TypeEntry::Applied(Constructor::Builtin("int" | "char" | "string"), _)) => {
            }
            (
                Constraint::Ordered,
                TypeEntry::Variable(TypeVariable { constraint: Constraint::Ordered, .. }),
            ) => {}
            (own, TypeEntry::Variable(TypeVariable { constraint: other @ Constraint::None, .. })) => {
                *other = own
            }
            (
                Constraint::Parts(own, shape),
                TypeEntry::Variable(TypeVariable { constraint: Constraint::Parts(other, its_shape), .. }),
            ) => {
                pairs.push((shape, *its_shape));
                pairs
                    .extend(own.into_iter().map(|(label, part)| (part, *other.entry(label).or_insert(part))));
            }
            (Constraint::Parts(own, own_shape), TypeEntry::Applied(_, parts))
                if let Some((labels, shape)) = labels.zip(shape) =>
            {
                pairs.push((own_shape, shape));
                for (label, part) in own {
                    pairs
                        .push((part, parts[labels.iter().position(|it| *it == label).ok_or(Clash::Differ)?]));
                }
            }
            _ => return Err(Clash::Differ),
        }
        let (level, is_equality, datatypes) = match &self.nodes[to] {
            TypeEntry::Variable(other) => {
                (level.min(other.level), is_equality || other.is_equality, datatypes.min(other.datatypes))
            }
            _ => (level, is_equality, datatypes),
        };
        self.keep_older(to, datatypes).map_err(Clash::Younger)?;
        if is_equality {
            self.require_equality(to)?;
        }
        self.keep_within(to, level);
        self.nodes[variable] = TypeEntry::Link(to);
        pairs.into_iter().try_for_each(|(left, right)| self.unify(left, right))
    }

    /// Whether `=` works on it if it works on these variables.
    pub fn needs_for_equality(&mut self, of: Type) -> (bool, Vec<Type>) {
        let (mut admits, datatypes) = (true, std::mem::take(&mut self.datatypes));
        let variables = self.variables_in(of, |constructor| {
            admits &= match constructor {
                Constructor::Function | Constructor::Builtin("exn") => false,
                Constructor::Unique { is_equality, .. } => *is_equality,
                Constructor::Data(index) => datatypes[*index].admits_equality,
                _ => true,
            };
            !matches!(constructor, Constructor::Builtin("ref" | "array"))
        });
        self.datatypes = datatypes;
        (admits, variables)
    }

    fn require_equality(&mut self, of: Type) -> Result<(), Clash> {
        let (mut admits, variables) = self.needs_for_equality(of);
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
        // An overloaded operator has one type, which the rest of the phrase may settle.
        for &variable in &variables {
            if matches!(self.variable_mut(variable).constraint, Constraint::Ordered) {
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
        if !self.has_work_left() {
            return of;
        } else if let Some(copy) = copies.get(&of) {
            return *copy;
        }
        let copy = match self.nodes[of].clone() {
            TypeEntry::Variable(TypeVariable { level: GENERIC, is_equality, constraint, .. }) => {
                match constraint {
                    Constraint::Parts(mut parts, shape) => {
                        for part in parts.values_mut() {
                            *part = deep(|| self.instantiate(*part, level, copies));
                        }
                        let copy = self.variable(level, is_equality, Constraint::Parts(parts, shape));
                        let place = self.records.iter().rev().find(|(record, _)| self.root(*record) == of);
                        self.records.push((copy, place.map_or(Span::NONE, |(_, span)| *span)));
                        copy
                    }
                    _ => self.variable(level, is_equality, Constraint::None),
                }
            }
            TypeEntry::Applied(constructor, parts) => {
                let copied: Vec<Type> =
                    deep(|| parts.iter().map(|part| self.instantiate(*part, level, copies)).collect());
                let is_same = parts.iter().zip(&copied).all(|(part, copy)| self.root(*part) == *copy);
                if is_same { of } else { self.applied(constructor, copied) }
            }
            _ => of,
        };
        copies.insert(of, copy);
        copy
    }

    /// Gives each variable that is neither settled nor generalised a type of its own. Says whether there was one.
    pub fn close(&mut self, of: Type) -> bool {
        let before = self.uniques;
        for root in self.variables_in(of, |_| true) {
            let TypeVariable { level, is_equality, .. } = *self.variable_mut(root);
            if level != GENERIC {
                self.nodes[root] =
                    TypeEntry::Applied(Constructor::Unique { number: self.uniques, is_equality }, Vec::new());
                self.uniques += 1;
            }
        }
        self.uniques > before
    }
}
