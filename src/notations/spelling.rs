//! The names and the values of a running L_Ref term, as its source would write them.

use rustc_hash::FxHashMap;

use super::names::Names;
use super::{Notation, scheme, sml};
use crate::lref::ast::{Expr, Kind};
use crate::source::Name;
use crate::source::render::{quoted, shortened};

const LONGEST_STRING: usize = 60;

/// The default is that of L_Ref itself.
#[derive(Default)]
pub(crate) struct Spelling {
    notation: Option<Notation>,
    names: FxHashMap<Name, Name>,
}

impl Spelling {
    pub(super) fn of(notation: Notation, names: &Names) -> Spelling {
        Spelling { notation: Some(notation), names: names.in_source() }
    }

    fn is_sml(&self) -> bool {
        self.notation == Some(Notation::Sml)
    }

    /// `None` for a name that only the translation has.
    pub fn name<'n>(&'n self, name: &'n Name) -> Option<&'n Name> {
        if self.notation.is_none() { Some(name).filter(|name| &***name != "_") } else { self.names.get(name) }
    }

    /// Whether the value of the term is that of the program.
    pub fn has_result(&self) -> bool {
        !self.is_sml()
    }

    /// The value without what the translation has put around it.
    pub fn unwrapped<'v>(&self, value: &'v Expr) -> &'v Expr {
        match &value.kind {
            Kind::Record(procedure) if self.notation == Some(Notation::Sexp) => &procedure[0].1,
            _ => value,
        }
    }

    /// Of a value that has no parts.
    pub fn constant(&self, value: &Expr) -> Option<String> {
        Some(match &value.kind {
            Kind::Int(int) if self.is_sml() => int.brief().replace('-', "~"),
            Kind::Int(int) => int.brief(),
            Kind::Bool(truth) if self.notation.is_some() && !self.is_sml() => {
                scheme::truth(*truth).to_owned()
            }
            Kind::Bool(truth) => truth.to_string(),
            Kind::Str(text) if self.is_sml() => sml::quoted(&shortened(text, LONGEST_STRING)),
            Kind::Str(text) => quoted(&shortened(text, LONGEST_STRING)),
            Kind::Unit => "()".to_owned(),
            Kind::Var(predefined) => predefined.to_string(),
            _ => return None,
        })
    }

    /// What a pair or a record is called, and its parts with their labels.
    pub fn parts<'v>(&self, value: &'v Expr) -> Option<(&'static str, Vec<(String, &'v Expr)>)> {
        match &value.kind {
            Kind::Record(fields) => {
                Some(("record", fields.iter().map(|(label, it)| (label.to_string(), it)).collect()))
            }
            Kind::Pair(..) if self.is_sml() => {
                // The pairs that make up one tuple share its place in the source.
                let (mut parts, mut rest) = (Vec::new(), value);
                while let (Kind::Pair(first, second), true) = (&rest.kind, rest.span == value.span) {
                    parts.push(first);
                    rest = second;
                }
                Some((
                    "tuple",
                    (1..).map(|number| format!("#{number}")).zip(parts.into_iter().chain([rest])).collect(),
                ))
            }
            Kind::Pair(first, second) => {
                Some(("pair", vec![("fst".to_owned(), first), ("snd".to_owned(), second)]))
            }
            _ => None,
        }
    }
}
