//! Types as Standard ML prints them.

use rustc_hash::FxHashMap;

use super::types::{Constraint, Constructor, GENERIC, Type, TypeEntry, TypeVariable, Types};
use crate::source::Name;
use crate::source::limits::deep;

/// Names the variables of some types in the order in which they appear.
pub(super) struct TypePrinter<'t> {
    types: &'t Types,
    names: FxHashMap<Type, usize>,
    uniques: FxHashMap<usize, usize>,
    most_bytes: usize,
    text: String,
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

/// The next letters, unless it has some already.
fn letters_of(key: usize, numbers: &mut FxHashMap<usize, usize>) -> String {
    let next = numbers.len();
    letters(*numbers.entry(key).or_insert(next))
}

impl<'t> TypePrinter<'t> {
    pub fn new(types: &'t Types, most_bytes: usize) -> TypePrinter<'t> {
        let (names, uniques, text) = Default::default();
        TypePrinter { types, names, uniques, most_bytes, text }
    }

    /// It stops soon after `most_bytes`.
    pub fn print(&mut self, of: Type) -> String {
        self.write(of, Tightness::Function);
        std::mem::take(&mut self.text)
    }

    fn write(&mut self, of: Type, needed: Tightness) {
        if self.text.len() > self.most_bytes {
            return;
        }
        let own = match self.types.node(of) {
            TypeEntry::Applied(Constructor::Function, _) => Tightness::Function,
            TypeEntry::Applied(Constructor::Tuple, parts) if !parts.is_empty() => Tightness::Tuple,
            _ => Tightness::Applied,
        };
        self.text += if own < needed { "(" } else { "" };
        deep(|| match self.types.node(of) {
            TypeEntry::Applied(constructor, parts) => self.applied(constructor, parts),
            TypeEntry::Variable(variable) => self.variable(self.types.root(of), variable),
            TypeEntry::Link(_) => unreachable!("`node` follows links"),
        });
        self.text += if own < needed { ")" } else { "" };
    }

    fn joined(&mut self, parts: &[Type], between: &str, needed: Tightness) {
        for (index, part) in parts.iter().enumerate() {
            self.text += if index > 0 { between } else { "" };
            self.write(*part, needed);
        }
    }

    fn record<'n>(&mut self, fields: impl Iterator<Item = (&'n Name, &'n Type)>, close: &str) {
        self.text += "{";
        for (index, (label, field)) in fields.enumerate() {
            self.text.extend([if index > 0 { ", " } else { "" }, label, ":"]);
            self.write(*field, Tightness::Function);
        }
        self.text += close;
    }

    fn applied(&mut self, constructor: &Constructor, parts: &[Type]) {
        let name = match constructor {
            Constructor::Function => {
                self.write(parts[0], Tightness::Tuple);
                self.text += " -> ";
                return self.write(parts[1], Tightness::Function);
            }
            Constructor::Tuple if parts.is_empty() => "unit",
            Constructor::Tuple => return self.joined(parts, " * ", Tightness::Applied),
            Constructor::Record(labels) => return self.record(labels.iter().zip(parts), "}"),
            Constructor::Builtin(name) => name,
            Constructor::Data(index) => &self.types.datatypes[*index].name,
            Constructor::Unique { number, .. } => &format!("_{}", letters_of(*number, &mut self.uniques)),
        };
        let (open, needed, close) = match parts {
            [] => ("", Tightness::Applied, ""),
            [_] => ("", Tightness::Applied, " "),
            _ => ("(", Tightness::Function, ") "),
        };
        self.text += open;
        self.joined(parts, ",", needed);
        self.text.extend([close, name]);
    }

    fn variable(&mut self, root: Type, variable: &TypeVariable) {
        let quotes = if variable.is_equality { "''" } else { "'" };
        match &variable.constraint {
            Constraint::Ordered => self.text += "(int, char or string)",
            Constraint::Parts(parts, _) => self.record(parts.iter(), ", ...}"),
            Constraint::Written(name) if variable.level != GENERIC => self.text += name,
            _ => self.text.extend([quotes, &letters_of(root, &mut self.names)]),
        }
    }
}
