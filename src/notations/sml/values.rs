//! Values as Standard ML prints them. Only the types tell `#"a"` from `"a"`, and `(1, 2, 3)` from `(1, (2, 3))`.
//!
//! One node of a value may be met at several types. So the value is copied, with a node for each.

use rustc_hash::FxHashMap;

use super::types::{Constructor, Type, TypeEntry, Types};
use super::{constructor_name, literals};
use crate::lref::value::{Graph, Id, Value, ValuePiece, listed};
use crate::notations::names::Names;
use crate::source::Name;

/// A type, and which of the copier's instances says what its variables stand for.
type Typed = (Type, usize);
/// A node of the value, its type if that is known, and whether it is the argument of a constructor.
type Wanted = (Id, Option<Typed>, bool);

pub(super) struct Printable {
    pub graph: Graph,
    pieces: Vec<Vec<ValuePiece<'static>>>,
}

impl Printable {
    pub fn pieces(&self, id: Id) -> Vec<ValuePiece<'static>> {
        self.pieces[id].clone()
    }
}

struct Copier<'c> {
    graph: &'c Graph,
    types: &'c Types,
    names: &'c Names,
    wanted: Vec<Wanted>,
    ids: FxHashMap<Wanted, Id>,
    /// Each is a datatype with its arguments.
    instances: Vec<(usize, Vec<Typed>)>,
    instance_ids: FxHashMap<(usize, Vec<Typed>), usize>,
}

/// The value has the type `of`, or else is the record of the names that have these types.
pub(super) fn printable(
    graph: &Graph,
    root: Id,
    of: Result<Type, &FxHashMap<&Name, Type>>,
    types: &Types,
    names: &Names,
) -> Printable {
    let (wanted, ids, instance_ids) = Default::default();
    let mut copier =
        Copier { graph, types, names, wanted, ids, instances: vec![(usize::MAX, Vec::new())], instance_ids };
    let mut copy = Printable { graph: Graph::default(), pieces: Vec::new() };
    copier.part(root, of.ok().map(|of| (of, 0)), false);
    // Cells that only a function holds come last, so that the others have their types.
    let mut cells = graph.locations.iter();
    loop {
        while let Some(&(id, typed, is_argument)) = copier.wanted.get(copy.pieces.len()) {
            let pieces = match (of, &graph.nodes[id]) {
                (Err(of_names), Value::Record(fields)) if copy.pieces.is_empty() => {
                    let typed = |label: &Name| of_names.get(label).map(|of| (*of, 0));
                    let fields = fields.iter().map(|(label, field)| (label.clone(), *field, typed(label)));
                    copier.fields(fields.collect(), ", ", " = ")
                }
                _ => copier.pieces(id, typed, is_argument),
            };
            copy.graph.nodes.push(match &graph.nodes[id] {
                Value::Cell(content) if !is_argument => {
                    Value::Cell(copier.part(*content, copier.argument(typed, 0), false))
                }
                Value::Array(_) => Value::Array(Vec::new()),
                _ => Value::Unit,
            });
            copy.pieces.push(pieces);
        }
        let Some(cell) = cells.next() else { return copy };
        copy.graph.locations.push(copier.part(*cell, None, false));
    }
}

impl Copier<'_> {
    fn part(&mut self, id: Id, typed: Option<Typed>, is_argument: bool) -> Id {
        let (typed, node) = (typed.map(|typed| self.resolved(typed)), &self.graph.nodes[id]);
        let is_argument = is_argument && matches!(node, Value::Cell(_) | Value::Pair(..));
        // A cell has one type, and must stay one node.
        let key = (id, typed.filter(|_| !matches!(node, Value::Cell(_) | Value::Array(_))), is_argument);
        *self.ids.entry(key).or_insert_with(|| {
            self.wanted.push((id, typed, is_argument));
            self.wanted.len() - 1
        })
    }

    fn instance(&mut self, instance: (usize, Vec<Typed>)) -> usize {
        *self.instance_ids.entry(instance).or_insert_with_key(|instance| {
            self.instances.push(instance.clone());
            self.instances.len() - 1
        })
    }

    fn resolved(&self, (of, instance): Typed) -> Typed {
        let (root, (datatype, arguments)) = (self.types.root(of), &self.instances[instance]);
        let params = self.types.datatypes.get(*datatype).map_or(&[][..], |datatype| &datatype.params);
        let position = params.iter().position(|param| *param == root);
        position.map_or((root, instance), |position| arguments[position])
    }

    fn argument(&self, typed: Option<Typed>, position: usize) -> Option<Typed> {
        let (of, instance) = typed?;
        let TypeEntry::Applied(_, parts) = self.types.node(of) else { return None };
        Some(self.resolved((*parts.get(position)?, instance)))
    }

    fn fields(
        &mut self,
        fields: Vec<(Name, Id, Option<Typed>)>,
        between: &'static str,
        sign: &str,
    ) -> Vec<ValuePiece<'static>> {
        let fields = fields.into_iter().flat_map(|(label, id, typed)| {
            [between.into(), format!("{label}{sign}").into(), ValuePiece::Part(self.part(id, typed, false))]
        });
        std::iter::once("{".into()).chain(fields.skip(1)).chain(["}".into()]).collect()
    }

    /// The parts of a tuple of some width, which L_Ref holds as nested pairs.
    fn tuple(&self, mut id: Id, width: usize) -> Vec<Id> {
        let mut parts = Vec::new();
        while let (true, Value::Pair(first, rest)) = (parts.len() + 1 < width, &self.graph.nodes[id]) {
            parts.push(*first);
            id = *rest;
        }
        parts.push(id);
        parts
    }

    /// The tag and the argument of a constructor.
    fn tagged(&self, id: Id) -> Option<(&str, Id)> {
        let Value::Pair(tag, argument) = self.graph.nodes[id] else { return None };
        if let Value::Str(tag) = &self.graph.nodes[tag] { Some((tag, argument)) } else { None }
    }

    fn elements(&mut self, mut list: Id, typed: Option<Typed>) -> Vec<Id> {
        let mut elements = Vec::new();
        while let Some(("::", operands)) = self.tagged(list)
            && let [head, tail] = self.tuple(operands, 2)[..]
        {
            elements.push(self.part(head, typed, false));
            list = tail;
        }
        elements
    }

    fn pieces(&mut self, id: Id, typed: Option<Typed>, is_argument: bool) -> Vec<ValuePiece<'static>> {
        let (graph, types, first) = (self.graph, self.types, self.argument(typed, 0));
        let (constructor, width) = match typed.map(|(of, _)| types.node(of)) {
            Some(TypeEntry::Applied(constructor, parts)) => (Some(constructor), parts.len()),
            _ => (None, 2),
        };
        match (&graph.nodes[id], constructor) {
            (Value::Int(int), _) => vec![int.to_string().replace('-', "~").into()],
            (Value::Str(text), Some(Constructor::Builtin("char"))) => {
                vec![format!("#{}", literals::quoted(text)).into()]
            }
            (Value::Str(text), _) => vec![literals::quoted(text).into()],
            (Value::Bool(truth), _) => vec![truth.to_string().into()],
            (Value::Function, _) => vec!["fn".into()],
            (Value::Cell(_), _) if is_argument => listed("(", [self.part(id, typed, false)], "", ")"),
            (Value::Cell(content), _) => listed("ref ", [self.part(*content, first, true)], "", ""),
            (Value::Array(elements), _) => {
                listed("[|", elements.iter().map(|it| self.part(*it, first, false)), ",", "|]")
            }
            (Value::Record(fields), Some(Constructor::Record(labels))) => {
                let field = |(position, label): (usize, &Name)| {
                    let (_, id) = fields.iter().find(|(own, _)| Some(own) == self.names.known(label))?;
                    Some((label.clone(), *id, self.argument(typed, position)))
                };
                self.fields(labels.iter().enumerate().filter_map(field).collect(), ",", "=")
            }
            (Value::Record(fields), _) => {
                self.fields(fields.iter().map(|(label, id)| (label.clone(), *id, None)).collect(), ",", "=")
            }
            (Value::Pair(..), Some(Constructor::Data(_) | Constructor::Builtin("exn"))) => {
                self.constructed(id, typed, is_argument).unwrap_or_default()
            }
            (Value::Pair(..), _) => {
                let parts = self.tuple(id, width).into_iter().enumerate();
                let parts =
                    parts.map(|(position, part)| self.part(part, self.argument(typed, position), false));
                listed("(", parts, ",", ")")
            }
            _ => vec!["()".into()],
        }
    }

    fn constructed(
        &mut self,
        id: Id,
        typed: Option<Typed>,
        is_argument: bool,
    ) -> Option<Vec<ValuePiece<'static>>> {
        let (types, first, (tag, mut argument)) = (self.types, self.argument(typed, 0), self.tagged(id)?);
        let (of, _) = typed?;
        let TypeEntry::Applied(constructor, parts) = types.node(of) else { return None };
        let (variant, instance) = match (tag, constructor) {
            ("nil" | "::", _) => return Some(listed("[", self.elements(id, first), ",", "]")),
            ("Hidden.Vector", _) => return Some(listed("#[", self.elements(argument, first), ",", "]")),
            (_, Constructor::Data(index)) => {
                let mut variants = types.datatypes[*index].variants.iter().map(|it| &types.variants[*it]);
                let variant = variants.find(|it| *it.tag == *tag)?;
                let arguments = (0..parts.len()).filter_map(|position| self.argument(typed, position));
                (variant, self.instance((*index, arguments.collect())))
            }
            _ => (types.variants.iter().find(|it| it.result == of && *it.tag == *tag)?, 0),
        };
        let name = constructor_name(&variant.tag).to_owned();
        let Some(of_argument) = variant.argument else { return Some(vec![name.into()]) };
        if variant.is_local {
            argument = *self.tuple(argument, 2).last()?;
        }
        let (open, close) = if is_argument { ("(", ")") } else { ("", "") };
        let argument = self.part(argument, Some((of_argument, instance)), true);
        Some(vec![format!("{open}{name} ").into(), ValuePiece::Part(argument), close.into()])
    }
}
