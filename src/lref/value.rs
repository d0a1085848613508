//! The result of a run, copied out of the evaluator that made it, and how it prints.

use std::borrow::Cow;
use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ast::{Expr, Kind};
use crate::int::Int;
use crate::source::limits::{self, MAX_PRINTED_BYTES};
use crate::source::render::{quoted_value, shortened};
use crate::source::{Name, Result, Sort};

/// An index into [`Graph::nodes`].
pub(crate) type Id = usize;

/// Each part prints as two bytes or more, so that a value with more could not be printed.
pub(crate) const MAX_PARTS: usize = MAX_PRINTED_BYTES / 2;
/// The most parts of a value that a message shows.
pub(crate) const BRIEF_PARTS: usize = 64;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Int(Int),
    Bool(bool),
    Str(Arc<str>),
    Unit,
    Pair(Id, Id),
    Left(Id),
    Right(Id),
    Record(Vec<(Name, Id)>),
    Cell(Id),
    Array(Vec<Id>),
    Function,
}

/// A value with its sharing and its cycles. The value itself is the first node.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub nodes: Vec<Value>,
    /// The cells and arrays, in the order in which they were made.
    pub locations: Vec<Id>,
}

/// Builds a [`Graph`] from an evaluator's own values, of type `V`, which `K` tells apart.
pub(crate) struct Exporter<V, K> {
    graph: Graph,
    found: Vec<V>,
    ids: FxHashMap<K, Id>,
    key: fn(&V) -> K,
    ages: Vec<(usize, Id)>,
    budget: usize,
}

impl<V: Clone, K: Hash + Eq> Exporter<V, K> {
    pub fn new(root: V, budget: usize, key: fn(&V) -> K) -> Self {
        let ids = FxHashMap::from_iter([(key(&root), Graph::ROOT)]);
        Exporter { graph: Graph::default(), found: vec![root], ids, key, ages: Vec::new(), budget }
    }

    fn spend(&mut self, parts: usize) -> Result<()> {
        self.budget = self.budget.checked_sub(parts).ok_or_else(|| limits::too_long_to_print("the value"))?;
        Ok(())
    }

    /// The next value to describe with [`Exporter::add`].
    pub fn next_part(&mut self) -> Result<Option<V>> {
        self.spend(1)?;
        Ok(self.found.get(self.graph.nodes.len()).cloned())
    }

    pub fn part(&mut self, value: V) -> Id {
        *self.ids.entry((self.key)(&value)).or_insert_with(|| {
            self.found.push(value);
            self.found.len() - 1
        })
    }

    pub fn parts(&mut self, values: &[V]) -> Result<Vec<Id>> {
        self.spend(values.len())?;
        Ok(values.iter().map(|value| self.part(value.clone())).collect())
    }

    pub fn text(&mut self, text: &str) -> Result<Value> {
        self.spend(text.len() / 2)?;
        Ok(Value::Str(text.into()))
    }

    /// `age` orders the cells and the arrays by when they were made.
    pub fn add(&mut self, node: Value, age: usize) {
        if matches!(node, Value::Cell(_) | Value::Array(_)) {
            self.ages.push((age, self.graph.nodes.len()));
        }
        self.graph.nodes.push(node);
    }

    pub fn finish(mut self) -> Graph {
        self.ages.sort_unstable();
        Graph { locations: self.ages.into_iter().map(|(_, id)| id).collect(), ..self.graph }
    }
}

/// A value for a message, or only its sort if it is too large.
pub(crate) fn brief(graph: Result<Graph>, sort: Sort) -> String {
    let short = |graph: Graph| {
        let pieces = |id: Id| match &graph.nodes[id] {
            Value::Int(int) => vec![int.brief().into()],
            _ => graph.pieces(id),
        };
        graph.write(vec![ValuePiece::Part(Graph::ROOT)], &pieces)
    };
    graph.and_then(short).map_or_else(|_| sort.name().to_owned(), |text| shortened(&text, 80).into_owned())
}

#[derive(Clone)]
pub(crate) enum ValuePiece<'g> {
    Text(Cow<'g, str>),
    Part(Id),
}

impl<'g, T: Into<Cow<'g, str>>> From<T> for ValuePiece<'g> {
    fn from(text: T) -> ValuePiece<'g> {
        ValuePiece::Text(text.into())
    }
}

/// `open`, the parts with `between` them, and `close`.
pub(crate) fn listed<'g>(
    open: &'g str,
    parts: impl IntoIterator<Item = Id>,
    between: &'g str,
    close: &'g str,
) -> Vec<ValuePiece<'g>> {
    let parts = parts.into_iter().flat_map(|part| [between.into(), ValuePiece::Part(part)]).skip(1);
    std::iter::once(open.into()).chain(parts).chain([close.into()]).collect()
}

impl Graph {
    pub const ROOT: Id = 0;

    /// One node as L_Ref writes it.
    pub fn pieces(&self, id: Id) -> Vec<ValuePiece<'_>> {
        match &self.nodes[id] {
            Value::Int(int) => vec![int.to_string().into()],
            Value::Bool(truth) => vec![truth.to_string().into()],
            Value::Str(text) => vec![quoted_value(text).into()],
            Value::Unit => vec!["()".into()],
            Value::Pair(first, second) => listed("(", [*first, *second], ", ", ")"),
            Value::Left(inner) => listed("left(", [*inner], "", ")"),
            Value::Right(inner) => listed("right(", [*inner], "", ")"),
            Value::Cell(content) => listed("ref(", [*content], "", ")"),
            Value::Array(elements) => listed("[", elements.iter().copied(), ", ", "]"),
            Value::Function => vec!["<fun>".into()],
            Value::Record(fields) => {
                let fields = fields.iter().flat_map(|(label, field)| {
                    [", ".into(), (&**label).into(), " = ".into(), ValuePiece::Part(*field)]
                });
                std::iter::once("{".into()).chain(fields.skip(1)).chain(["}".into()]).collect()
            }
        }
    }

    pub fn show(&self, id: Id) -> Result<String> {
        self.write(vec![ValuePiece::Part(id)], &|id| self.pieces(id))
    }

    /// Writes out `start`, asking `pieces` for each node. A node met again inside itself is `...`.
    pub fn write<'g>(
        &'g self,
        start: Vec<ValuePiece<'g>>,
        pieces: &dyn Fn(Id) -> Vec<ValuePiece<'g>>,
    ) -> Result<String> {
        let mut text = String::new();
        let mut is_open = FxHashMap::<Id, usize>::default();
        // Where a node was written before, unless a cycle made that text depend on its surroundings.
        let mut written = FxHashMap::<Id, std::ops::Range<usize>>::default();
        let mut last_cycle = None;
        let mut open = vec![(None, start.into_iter())];
        while let Some((owner, rest)) = open.last_mut() {
            match rest.next() {
                Some(ValuePiece::Text(piece)) => text.push_str(&piece),
                Some(ValuePiece::Part(id)) if let Some(range) = written.get(&id) => {
                    text.extend_from_within(range.clone())
                }
                Some(ValuePiece::Part(id)) if self.is_location(id) && is_open.contains_key(&id) => {
                    last_cycle = Some(text.len());
                    text.push_str("...");
                }
                Some(ValuePiece::Part(id)) => {
                    is_open.insert(id, text.len());
                    open.push((Some(id), pieces(id).into_iter()));
                }
                None => {
                    if let Some(id) = *owner
                        && let Some(from) = is_open.remove(&id)
                        && last_cycle < Some(from)
                        && text.len() - from > 8
                    {
                        written.insert(id, from..text.len());
                    }
                    open.pop();
                }
            }
            if text.len() > MAX_PRINTED_BYTES {
                return Err(limits::too_long_to_print("the value"));
            }
        }
        Ok(text)
    }

    fn is_location(&self, id: Id) -> bool {
        matches!(self.nodes[id], Value::Cell(_) | Value::Array(_))
    }

    /// The value with a label in the place of each cell and array, and what each of those holds.
    pub fn with_labels<'g>(&'g self, pieces: &dyn Fn(Id) -> Vec<ValuePiece<'g>>) -> Result<Labelled> {
        let labels: FxHashMap<Id, String> =
            self.locations.iter().enumerate().map(|(n, id)| (*id, format!("ℓ{n}"))).collect();
        let labelled =
            |id: Id| labels.get(&id).map_or_else(|| pieces(id), |label| vec![label.clone().into()]);
        let (mut store, mut size) = (Vec::new(), 0);
        for &id in &self.locations {
            let content = match self.nodes[id] {
                Value::Cell(content) => vec![ValuePiece::Part(content)],
                _ => pieces(id),
            };
            let content = self.write(content, &labelled)?;
            size += content.len();
            if size > MAX_PRINTED_BYTES {
                return Err(limits::too_long_to_print("the store"));
            }
            store.push((labels[&id].clone(), content));
        }
        Ok(Labelled { value: self.write(vec![ValuePiece::Part(Graph::ROOT)], &labelled)?, store })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Labelled {
    pub value: String,
    pub store: Vec<(String, String)>,
}

/// What a run does that a comparison can watch.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum RunEffect {
    /// The name by which the program reached a cell, and what it stored there inside any `left`
    /// and `right`, if that is an integer or a boolean.
    Wrote(Name, Option<Scalar>),
    Printed(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Scalar {
    Int(Int),
    Bool(bool),
}

impl Scalar {
    pub fn inside(mut value: &Expr) -> Option<Scalar> {
        loop {
            match &value.kind {
                Kind::Builtin(_, inner) => value = inner,
                Kind::Int(int) => return Some(Scalar::Int(int.clone())),
                Kind::Bool(truth) => return Some(Scalar::Bool(*truth)),
                _ => return None,
            }
        }
    }
}
