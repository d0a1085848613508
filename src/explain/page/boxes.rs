//! The cells, arrays, pairs and closures of a run, as the numbered boxes of a picture.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value as Json, json};

use crate::lref::ast::{Expr, Kind, Mention, Sugar};
use crate::lref::stepper::{Slot, Stepper, is_closure, is_helper, place_of, recursive_function};
use crate::notations::Spelling;
use crate::source::limits::preorder;
use crate::source::render::shortened;
use crate::source::{Name, Source, Span};

const MOST_ELEMENTS: usize = 64;
const MOST_ROWS: usize = 12;
const MOST_TAGS: usize = 3;

/// A value where a name or a box holds it. `•` in its text stands for the box that it points to.
#[derive(Clone)]
pub(super) struct Held {
    pub text: String,
    pub to: Option<usize>,
}

impl Held {
    pub fn labelled(&self, label: &str) -> Json {
        self.to.map_or_else(|| json!([label, self.text]), |to| json!([label, self.text, to]))
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Location(usize),
    Node(usize),
}

pub(super) struct Boxes<'b> {
    spelling: &'b Spelling,
    source: &'b Source,
    /// With the value, which is kept so that no other can take its identity.
    numbers: FxHashMap<Key, (usize, Expr)>,
    /// For each box, where each of its rows points.
    arrows: Vec<Vec<Option<usize>>>,
    /// Held by an element of an array that is too long to follow.
    pinned: Vec<usize>,
    pub in_use: Vec<usize>,
    undescribed: Vec<Expr>,
}

/// The names that substitution has replaced in a closure, with their values.
pub(super) fn captured(closure: &Expr) -> Vec<&Mention> {
    let is_open = |term: &Expr| term.mention.is_none() && !term.is_value;
    let within =
        |root| preorder(root, |term: &Expr| if is_open(term) { term.kind.children() } else { Vec::new() });
    let (terms, mut seen) = (closure.kind.children().into_iter().flat_map(within), FxHashSet::default());
    terms.filter_map(|term| term.mention.as_deref()).filter(|mention| seen.insert(&mention.name)).collect()
}

pub(super) fn parameters(closure: &Expr) -> Vec<&Name> {
    match recursive_function(closure) {
        Some(function) => function.params.iter().map(|param| &param.name.it).collect(),
        None => closure.kind.bound_in(0),
    }
}

/// A piece of the source on one line.
pub(super) fn excerpt(source: &Source, span: Span, most: usize) -> String {
    let words: Vec<&str> = source.slice(span).split_whitespace().take(most).collect();
    shortened(&words.join(" "), most).into_owned()
}

impl<'b> Boxes<'b> {
    pub fn new(spelling: &'b Spelling, source: &'b Source) -> Boxes<'b> {
        let (numbers, arrows, pinned, in_use, undescribed) = Default::default();
        Boxes { spelling, source, numbers, arrows, pinned, in_use, undescribed }
    }

    /// Whether a name stands for a function that the source has not written: a helper, or a loop.
    pub fn is_apparatus(&self, name: &Name, value: &Expr) -> bool {
        let is_its_own = recursive_function(value).is_some_and(|function| function.name.it == *name);
        is_helper(value) && self.spelling.may_name_a_helper(name)
            || is_its_own && self.spelling.name(name).is_none()
    }

    fn key(value: &Expr) -> Key {
        match (&value.kind, recursive_function(value)) {
            (Kind::Location(location), _) => Key::Location(*location),
            // Each call of a group makes new nodes for its members.
            (Kind::LetRec(..), Some(member)) => Key::Node(std::ptr::from_ref(member) as usize),
            _ => Key::Node(value.identity()),
        }
    }

    fn number(&mut self, value: &Expr) -> usize {
        let next = self.arrows.len();
        let (number, _) = self.numbers.entry(Boxes::key(value)).or_insert_with(|| (next, value.clone()));
        if *number == next {
            self.undescribed.push(value.clone());
            self.in_use.push(next);
            self.arrows.push(Vec::new());
        }
        *number
    }

    /// Gives it a box if it needs one and has none.
    pub fn held(&mut self, value: &Expr) -> Held {
        let (mut value, mut tags) = (self.spelling.unwrapped(value).original(), Vec::new());
        while let Kind::Builtin(side, inner) = &value.kind {
            tags.extend(self.spelling.tag(*side));
            value = self.spelling.unwrapped(inner).original();
        }
        let (mut text, to) = match self.spelling.constant(value) {
            Some(text) => (text, None),
            None => ("•".to_owned(), Some(self.number(value))),
        };
        if tags.len() > MOST_TAGS {
            text = format!("…{text}");
        }
        let text = tags.iter().take(MOST_TAGS).rfold(text, |inner, tag| match &*inner {
            // An arrow would cross a closing bracket.
            _ if to.is_some() => format!("{tag} {inner}"),
            "()" => format!("{tag}()"),
            _ if matches!(value.kind, Kind::Unit) && tags.len() == 1 => tag.to_string(),
            _ => format!("{tag}({inner})"),
        });
        Held { text, to }
    }

    /// The boxes within a value that waits for its turn. A pair of arguments is not worth one of its own.
    pub fn held_within(&mut self, value: &Expr) -> Vec<usize> {
        let (mut pending, mut found) = (vec![value], Vec::new());
        while let Some(value) = pending.pop() {
            let has_a_box = |value: &Expr| self.numbers.contains_key(&Boxes::key(value));
            match (&value.kind, &value.mention) {
                (Kind::Pair(first, second), None) if pending.len() < MOST_ROWS && !has_a_box(value) => {
                    pending.extend([second, first])
                }
                (_, Some(mention)) if self.is_apparatus(&mention.name, value) => {}
                // Nor is a function of the library that no name holds.
                _ if let Some(Sugar::Shown(call)) = value.sugar()
                    && is_helper(value)
                    && !has_a_box(value.original()) =>
                {
                    pending.extend(call.kind.children())
                }
                _ => found.extend(self.held(value).to),
            }
        }
        found
    }

    /// Notes that an element of a cell or an array now holds a value.
    pub fn written(&mut self, location: usize, index: usize, value: &Expr) -> Option<Json> {
        let (held, number) = (self.held(value), self.numbers.get(&Key::Location(location))?.0);
        // A box that is still to be described will have the new value.
        self.arrows[number].first()?;
        let Some(arrow) = self.arrows[number].get_mut(index) else {
            self.pinned.extend(held.to);
            return None;
        };
        *arrow = held.to;
        Some(json!({"box": number, "row": index, "value": held.labelled("")}))
    }

    /// The boxes that have been given out since this was last asked, in the order of their numbers.
    pub fn made(&mut self, stepper: &Stepper) -> Vec<Json> {
        let mut made = Vec::new();
        while !self.undescribed.is_empty() {
            for value in std::mem::take(&mut self.undescribed) {
                made.push(self.described(&value, stepper));
            }
        }
        made
    }

    fn described(&mut self, value: &Expr, stepper: &Stepper) -> Json {
        let (mut left_out, mut code, mut unshown) = (0, None, Vec::new());
        let (title, mut rows): (String, Vec<(String, &Expr)>) = match &value.kind {
            Kind::Location(location) => match &stepper.slots()[location] {
                Slot::Cell(content) => (format!("cell ℓ{location}"), vec![(String::new(), content)]),
                Slot::Array(elements) => {
                    left_out = elements.len().saturating_sub(MOST_ELEMENTS);
                    let rest = elements.get(MOST_ELEMENTS).and_then(|element| self.held(element).to);
                    self.pinned.extend(rest);
                    let labels = (0..MOST_ELEMENTS).map(|index| index.to_string());
                    (format!("array ℓ{location}"), labels.zip(elements).collect())
                }
            },
            _ if is_closure(value) => {
                code = Some(self.code(value));
                let mut rows = Vec::new();
                for Mention { name, value } in captured(value) {
                    match self.spelling.name(name) {
                        _ if self.is_apparatus(name, value) => {}
                        Some(name) => rows.push((name.to_string(), value)),
                        None => unshown.push(value),
                    }
                }
                ("closure".to_owned(), rows)
            }
            _ => self.spelling.parts(value).unwrap_or_default(),
        };
        if !matches!(value.kind, Kind::Location(_)) && rows.len() > MOST_ROWS {
            left_out = rows.len() - MOST_ROWS;
            unshown.extend(rows.drain(MOST_ROWS..).map(|(_, value)| value));
        }
        let rows: Vec<(String, Held)> =
            rows.into_iter().map(|(label, value)| (label, self.held(value))).collect();
        let unshown: Vec<Option<usize>> = unshown.into_iter().map(|value| self.held(value).to).collect();
        self.arrows[self.numbers[&Boxes::key(value)].0] =
            rows.iter().map(|(_, held)| held.to).chain(unshown).collect();
        let rows: Json = rows.iter().map(|(label, held)| held.labelled(label)).collect();
        json!({"title": title, "code": code, "rows": rows, "leftOut": left_out})
    }

    /// The beginning of a function as it was written, or its name and its parameters.
    fn code(&self, closure: &Expr) -> String {
        if place_of(closure) == Span::NONE {
            return "from the library".to_owned();
        }
        let text = excerpt(self.source, place_of(closure), 48);
        if text.contains([' ', '\\', 'λ', '(']) {
            return text;
        }
        let mut function = closure;
        while let Kind::TypeLambda(_, body) = &function.kind {
            function = body;
        }
        let parameters = parameters(function).into_iter().filter_map(|name| self.spelling.name(name));
        format!("{text}({})", shortened(&parameters.cloned().collect::<Vec<_>>().join(", "), 30))
    }

    /// Adds all that the roots lead to.
    pub fn reach(&self, roots: impl IntoIterator<Item = usize>, reached: &mut FxHashSet<usize>) {
        let mut pending: Vec<usize> = roots.into_iter().collect();
        while let Some(number) = pending.pop() {
            if reached.insert(number) {
                pending.extend(self.arrows[number].iter().flatten());
            }
        }
    }

    /// The boxes that have become garbage, given those that are reached.
    pub fn lost(&mut self, mut reached: FxHashSet<usize>) -> Vec<usize> {
        self.pinned.dedup();
        self.reach(self.pinned.iter().copied(), &mut reached);
        self.in_use.extract_if(.., |number| !reached.contains(number)).collect()
    }
}
