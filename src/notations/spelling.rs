//! The names and the values of a running L_Ref term, as its source would write them.

use rustc_hash::FxHashMap;

use super::names::Names;
use super::{Notation, scheme, sml};
use crate::lref::ast::{Builtin, Expr, Kind, Sugar};
use crate::lref::stepper::Slot;
use crate::source::Name;
use crate::source::render::{quoted, shortened};

const LONGEST_STRING: usize = 60;
const LONGEST_COMPOUND: usize = 16;

/// The default is that of L_Ref itself.
#[derive(Clone, Default)]
pub(crate) struct Spelling {
    pub(super) notation: Option<Notation>,
    names: FxHashMap<Name, Name>,
    pub(super) of_library: FxHashMap<Name, Name>,
}

/// Whether it stands for the argument of a constructor that takes none.
fn is_absent(argument: &Expr) -> bool {
    argument.kind == Kind::Unit && matches!(argument.sugar(), Some(Sugar::Hidden))
}

impl Spelling {
    pub(super) fn of(notation: Notation, names: &Names) -> Spelling {
        let mut in_source = names.in_source();
        // The cell is in the store, so the picture says what it is for.
        in_source.extend(names.known_own(sml::RAISED).map(|cell| (cell.clone(), "(raised)".into())));
        Spelling { notation: Some(notation), names: in_source, of_library: names.of_library.clone() }
    }

    pub fn is_a_notation(&self) -> bool {
        self.notation.is_some()
    }

    pub(super) fn is_sml(&self) -> bool {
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

    /// What is written for `left` or `right` around a value, if anything is.
    pub fn tag(&self, side: Builtin) -> Option<&'static str> {
        match (self.notation, side) {
            (None, _) => Some(side.name()),
            (_, Builtin::Left) => None,
            (Some(Notation::Sexp), _) => Some("undefined"),
            _ => Some("delayed"),
        }
    }

    /// The name and the argument of a constructor of Standard ML. A local exception has its identity between them.
    pub(super) fn constructor<'v>(&self, value: &'v Expr) -> Option<(&'v str, &'v Expr)> {
        let (Kind::Pair(tag, rest), Some(Sugar::Constructor)) = (&value.kind, value.sugar()) else {
            return None;
        };
        let Kind::Str(tag) = &tag.kind else { return None };
        let is_local = matches!(rest.sugar(), Some(Sugar::Rest));
        Some((sml::constructor_name(tag), rest.kind.child(1).filter(|_| is_local).unwrap_or(rest)))
    }

    /// The parts of a tuple, which is nested pairs.
    pub(super) fn items<'v>(&self, tuple: &'v Expr) -> Vec<&'v Expr> {
        let (mut items, mut rest) = (Vec::new(), tuple);
        while let Kind::Pair(first, second) = &rest.kind
            && (items.is_empty() || matches!(rest.sugar(), Some(Sugar::Rest)))
        {
            items.push(first);
            rest = second;
        }
        items.push(rest);
        items
    }

    /// What a cell or an array holds, given the text of each part.
    pub fn slot(&self, slot: &Slot, parts: &[String]) -> String {
        match slot {
            Slot::Array(_) if self.is_sml() => format!("[|{}|]", parts.join(",")),
            Slot::Array(_) => format!("[{}]", parts.join(", ")),
            Slot::Cell(content) if content.kind == Kind::Unit => self.atom(content).unwrap_or_default(),
            Slot::Cell(_) => parts.concat(),
        }
    }

    /// Of a value that needs no box: one with no parts, or a short one of Standard ML such as `SOME 2` or `(1,2)`.
    pub fn constant(&self, value: &Expr) -> Option<String> {
        self.atom(value).or_else(|| {
            let (title, parts) =
                self.parts(value).filter(|_| self.is_sml() && matches!(value.kind, Kind::Pair(..)))?;
            let parts = parts
                .iter()
                .map(|(label, part)| self.atom(part).filter(|_| label.is_empty() || label.starts_with('#')));
            let text = match (&parts.collect::<Option<Vec<_>>>()?[..], self.constructor(value)) {
                ([only], _) => format!("{title} {only}"),
                (parts, Some(_)) => format!("{title} ({})", parts.join(",")),
                (parts, None) => format!("({})", parts.join(",")),
            };
            Some(text).filter(|text| text.len() <= LONGEST_COMPOUND)
        })
    }

    pub(super) fn atom(&self, value: &Expr) -> Option<String> {
        Some(match &value.kind {
            Kind::Int(int) if self.is_sml() => int.brief().replace('-', "~"),
            Kind::Int(int) => int.brief(),
            Kind::Bool(truth) if self.notation.is_some() && !self.is_sml() => {
                scheme::truth(*truth).to_owned()
            }
            Kind::Bool(truth) => truth.to_string(),
            Kind::Str(text) if let Some(Sugar::Character) = value.sugar() => {
                format!("#{}", sml::quoted(text))
            }
            Kind::Str(text) if self.is_sml() => sml::quoted(&shortened(text, LONGEST_STRING)),
            Kind::Str(text) => quoted(&shortened(text, LONGEST_STRING)),
            Kind::Unit if self.notation == Some(Notation::Sexp) => scheme::FREED.to_owned(),
            Kind::Unit => "()".to_owned(),
            Kind::Pair(..) => match self.constructor(value).filter(|(_, argument)| is_absent(argument))?.0 {
                "nil" => "[]".to_owned(),
                name => name.to_owned(),
            },
            Kind::Var(predefined) => predefined.to_string(),
            _ => return None,
        })
    }

    /// What a pair or a record is called, and its parts with their labels.
    pub fn parts<'v>(&self, value: &'v Expr) -> Option<(String, Vec<(String, &'v Expr)>)> {
        let labelled = |labels: &[&str], parts: &[&'v Expr]| {
            labels.iter().map(|it| it.to_string()).zip(parts.iter().copied()).collect()
        };
        Some(match (&value.kind, self.constructor(value)) {
            (Kind::Record(fields), _) => {
                let title = if self.notation.is_none() || self.is_sml() { "record" } else { "pair" };
                let label =
                    |label: &Name| self.name(label).filter(|_| self.is_sml()).unwrap_or(label).to_string();
                (title.to_owned(), fields.iter().map(|(own, field)| (label(own), field)).collect())
            }
            (_, Some((name, argument))) => match (&argument.kind, name) {
                (Kind::Pair(head, tail), "::") => ("list".to_owned(), labelled(&["hd", "tl"], &[head, tail])),
                // A tuple or a record that is written as its argument shares its box.
                _ => {
                    let is_own = argument.mention.is_none() && self.constructor(argument).is_none();
                    let parts = self.parts(argument).filter(|_| is_own).map(|(_, parts)| parts);
                    (name.to_owned(), parts.unwrap_or_else(|| labelled(&[""], &[argument])))
                }
            },
            (Kind::Pair(..), _) if self.is_sml() => (
                "tuple".to_owned(),
                (1..).map(|number| format!("#{number}")).zip(self.items(value)).collect(),
            ),
            (Kind::Pair(first, second), _) => {
                ("pair".to_owned(), labelled(&["fst", "snd"], &[first, second]))
            }
            _ => return None,
        })
    }

    /// Whether a function with no place in the source is a helper, if it is bound to this name.
    pub fn may_name_a_helper(&self, name: &Name) -> bool {
        self.notation.is_none() || self.name(name).is_none()
    }
}
