//! Types as Standard ML prints them.

use rustc_hash::FxHashMap;

use super::types::{Constraint, Constructor, Node, Type, Types};
use crate::source::Name;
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

    fn listed<'n>(
        &mut self,
        (open, between, close): (&str, &str, &str),
        parts: impl Iterator<Item = (Option<&'n Name>, Type)>,
        text: &mut String,
    ) {
        text.push_str(open);
        for (index, (label, part)) in parts.enumerate() {
            text.push_str(if index > 0 { between } else { "" });
            text.extend(label.map(|label| format!("{label}:")));
            deep(|| self.write(part, Tightness::Function, text));
        }
        text.push_str(close);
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
            Node::Applied(Constructor::Data(index), parts) => {
                let name = &types.datatypes[*index].name;
                match &parts[..] {
                    [] => text.push_str(name),
                    [_] => joined(&tight(parts), "", Tightness::Applied, &format!(" {name}")),
                    _ => {
                        self.listed(("(", ",", ") "), parts.iter().map(|part| (None, *part)), text);
                        text.push_str(name);
                    }
                }
            }
            Node::Applied(Constructor::Record(labels), parts) => {
                self.listed(("{", ", ", "}"), labels.iter().map(Some).zip(parts.iter().copied()), text)
            }
            Node::Applied(Constructor::Char, _) => text.push_str("char"),
            Node::Applied(Constructor::Exn, _) => text.push_str("exn"),
            Node::Applied(Constructor::Int, _) => text.push_str("int"),
            Node::Applied(Constructor::Bool, _) => text.push_str("bool"),
            Node::Applied(Constructor::String, _) => text.push_str("string"),
            Node::Applied(Constructor::Unique { number, .. }, _) => {
                let next = self.uniques.len();
                text.extend(["_", &letters(*self.uniques.entry(*number).or_insert(next))]);
            }
            Node::Variable(variable) => match &variable.constraint {
                Constraint::Ordered => text.push_str("(int, char or string)"),
                Constraint::Parts(parts, _) => self.listed(
                    ("{", ", ", ", ...}"),
                    parts.iter().map(|(label, part)| (Some(label), *part)),
                    text,
                ),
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
