//! Types and values as Standard ML prints them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::literals;
use super::types::{Constraint, Constructor, Node, Type, Types};
use crate::lref::value::{Graph, Id, Piece, Value, listed};
use crate::source::limits::deep;

/// Names the variables of some types in the order in which they appear.
pub(super) struct TypePrinter<'t> {
    types: &'t Types,
    names: FxHashMap<Type, usize>,
    uniques: FxHashMap<usize, usize>,
    most_bytes: usize,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Tightness {
    Function,
    Tuple,
    Applied,
}

fn letters(number: usize) -> String {
    let last = char::from(b'a' + (number % 26) as u8);
    if number < 26 { last.to_string() } else { format!("{}{last}", letters(number / 26 - 1)) }
}

impl<'t> TypePrinter<'t> {
    pub fn new(types: &'t Types, most_bytes: usize) -> TypePrinter<'t> {
        TypePrinter { types, names: FxHashMap::default(), uniques: FxHashMap::default(), most_bytes }
    }

    /// It stops soon after `most_bytes`.
    pub fn print(&mut self, of: Type) -> String {
        let mut text = String::new();
        self.write(of, Tightness::Function, &mut text);
        text
    }

    fn write(&mut self, of: Type, needed: Tightness, text: &mut String) {
        if text.len() > self.most_bytes {
            return;
        }
        let types: &'t Types = self.types;
        let mut joined = |parts: &[(Type, Tightness)], between: &str, own: Tightness, after: &str| {
            text.push_str(if own < needed { "(" } else { "" });
            for (index, (part, needed)) in parts.iter().enumerate() {
                text.push_str(if index > 0 { between } else { "" });
                deep(|| self.write(*part, *needed, text));
            }
            text.extend([after, if own < needed { ")" } else { "" }]);
        };
        let tight = |parts: &[Type]| parts.iter().map(|part| (*part, Tightness::Applied)).collect::<Vec<_>>();
        match types.node(of) {
            Node::Applied(Constructor::Function, parts) => {
                joined(
                    &[(parts[0], Tightness::Tuple), (parts[1], Tightness::Function)],
                    " -> ",
                    Tightness::Function,
                    "",
                );
            }
            Node::Applied(Constructor::Tuple, parts) if parts.is_empty() => text.push_str("unit"),
            Node::Applied(Constructor::Tuple, parts) => joined(&tight(parts), " * ", Tightness::Tuple, ""),
            Node::Applied(Constructor::Ref, parts) => joined(&tight(parts), "", Tightness::Applied, " ref"),
            Node::Applied(Constructor::Array, parts) => {
                joined(&tight(parts), "", Tightness::Applied, " array")
            }
            Node::Applied(Constructor::Int, _) => text.push_str("int"),
            Node::Applied(Constructor::Bool, _) => text.push_str("bool"),
            Node::Applied(Constructor::String, _) => text.push_str("string"),
            Node::Applied(Constructor::Unique { number, .. }, _) => {
                let next = self.uniques.len();
                text.extend(["_", &letters(*self.uniques.entry(*number).or_insert(next))]);
            }
            Node::Variable(variable) => match &variable.constraint {
                Constraint::Ordered => text.push_str("(int or string)"),
                Constraint::Parts(parts) => text.push_str(&format!(
                    "(a tuple with a part #{})",
                    parts.keys().max().map_or(1, |last| last + 1)
                )),
                Constraint::Written(name) if !variable.is_generic() => text.push_str(name),
                _ => {
                    let next = self.names.len();
                    let number = *self.names.entry(types.root(of)).or_insert(next);
                    text.extend([if variable.is_equality { "''" } else { "'" }, &letters(number)]);
                }
            },
            Node::Link(_) => unreachable!("`node` follows links"),
        }
    }
}

/// The parts of a tuple of some width, which L_Ref holds as nested pairs.
fn tuple(graph: &Graph, mut id: Id, width: usize) -> Vec<Id> {
    let mut parts = Vec::new();
    while let (true, Value::Pair(first, rest)) = (parts.len() + 1 < width, &graph.nodes[id]) {
        parts.push(*first);
        id = *rest;
    }
    parts.push(id);
    parts
}

/// How the nodes of a value print. Only the types tell `(1, 2, 3)` from `(1, (2, 3))`.
pub(super) fn pieces<'g>(
    graph: &'g Graph,
    types: &Types,
    mut typed: Vec<(Id, Type)>,
) -> impl Fn(Id) -> Vec<Piece<'g>> + use<'g> {
    let (mut widths, mut seen) = (FxHashMap::default(), FxHashSet::default());
    while let Some((id, of)) = typed.pop() {
        let (Node::Applied(_, parts), true) = (types.node(of), seen.insert(id)) else { continue };
        match &graph.nodes[id] {
            Value::Pair(..) => {
                widths.insert(id, parts.len());
                typed.extend(tuple(graph, id, parts.len()).into_iter().zip(parts.iter().copied()));
            }
            Value::Cell(content) => typed.extend(parts.first().map(|part| (*content, *part))),
            Value::Array(elements) => {
                typed.extend(parts.iter().flat_map(|part| elements.iter().map(|element| (*element, *part))))
            }
            _ => {}
        }
    }
    move |id| match &graph.nodes[id] {
        Value::Int(int) => vec![int.to_string().replace('-', "~").into()],
        Value::Str(text) => vec![literals::quoted(text).into()],
        Value::Pair(..) => listed("(", tuple(graph, id, widths.get(&id).copied().unwrap_or(2)), ",", ")"),
        Value::Cell(content) if matches!(graph.nodes[*content], Value::Cell(_)) => {
            listed("ref (", [*content], "", ")")
        }
        Value::Cell(content) => listed("ref ", [*content], "", ""),
        Value::Array(elements) => listed("[|", elements.iter().copied(), ",", "|]"),
        Value::Function => vec!["fn".into()],
        _ => graph.pieces(id),
    }
}
