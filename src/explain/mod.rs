//! Shows how a program runs: traces and derivations as data, and text, LaTeX and HTML views of them.

pub(crate) mod derive;
pub(crate) mod latex;
pub(crate) mod page;
pub(crate) mod text;
pub(crate) mod trace;

use std::borrow::Cow;

use crate::lref::print;
use crate::lref::stepper::{Slot, abridged};
use crate::lwhile::state::{State, Value};
use crate::source::Name;
use crate::source::render::shortened;

/// The fuel of these commands when none is given.
pub(crate) const DEFAULT_FUEL: u64 = 10_000;

/// How much of a term, a state or a store is shown.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Detail {
    nodes: usize,
    characters: usize,
    cells: usize,
}

impl Detail {
    pub const JUDGEMENT: Detail = Detail { nodes: 24, characters: 60, cells: 6 };
    pub const STEP: Detail = Detail { nodes: 70, characters: 400, cells: 12 };
    /// For JSON, which gives way to `STEP` when a term outgrows it.
    pub const GENEROUS: Detail = Detail { nodes: 1_000, characters: usize::MAX, cells: 200 };
    /// A term can hold one value very many times, so that even this has a bound.
    pub const WHOLE: Detail = Detail { nodes: 1 << 21, characters: usize::MAX, cells: usize::MAX };

    fn cut(self, text: &str) -> Cow<'_, str> {
        if text.len() <= self.characters { text.into() } else { shortened(text, self.characters) }
    }

    fn value(self, value: &Value) -> String {
        if self.characters == usize::MAX { value.to_string() } else { value.brief() }
    }

    fn slot(self, slot: &Slot) -> String {
        let mut budget = self.nodes / 2;
        let most = budget;
        let mut parts: Vec<String> =
            slot.contents().iter().take(most).map(|part| print::line(&abridged(part, &mut budget))).collect();
        parts.extend((slot.contents().len() > most).then(|| "…".to_owned()));
        let text = if let Slot::Array(_) = slot { format!("[{}]", parts.join(", ")) } else { parts.concat() };
        self.cut(&text).into_owned()
    }

    /// The variables in order. If they are too many, the first few and the one that changed.
    fn state(self, state: &State, changed: Option<&Name>) -> Memory {
        let mut shown: Vec<(&Name, &Value)> = state.iter().take(self.cells.saturating_mul(2)).collect();
        let is_left_out = |name: &&Name| shown.last().is_some_and(|(last, _)| name > last);
        shown.extend(changed.filter(is_left_out).and_then(|name| state.get_key_value(name)));
        let cell = |&(name, value): &(&Name, &Value)| Cell {
            name: name.to_string(),
            content: self.value(value),
            is_changed: Some(name) == changed,
            is_garbage: false,
        };
        Memory { omitted: state.len() - shown.len(), cells: shown.iter().map(cell).collect() }
    }

    /// The cells in order. If they are too many, the newest and the one that changed.
    fn store(
        self,
        slots: &std::collections::BTreeMap<usize, Slot>,
        changed: Option<usize>,
        is_garbage: impl Fn(usize) -> bool,
    ) -> Memory {
        let mut shown: Vec<usize> = slots.keys().rev().take(self.cells).copied().collect();
        shown.extend(changed.filter(|changed| shown.last().is_some_and(|oldest| changed < oldest)));
        let cell = |&location: &usize| Cell {
            name: format!("ℓ{location}"),
            content: self.slot(&slots[&location]),
            is_changed: Some(location) == changed,
            is_garbage: is_garbage(location),
        };
        Memory { omitted: slots.len() - shown.len(), cells: shown.iter().rev().map(cell).collect() }
    }
}

/// A state of L_While or a store of L_Ref, as it is shown.
pub(crate) struct Memory {
    pub cells: Vec<Cell>,
    pub omitted: usize,
}

pub(crate) struct Cell {
    pub name: String,
    pub content: String,
    pub is_changed: bool,
    pub is_garbage: bool,
}

impl Memory {
    /// `{x ↦ 1, y ↦ 2}`, with `write` given each cell and its text, and `plain` the rest.
    fn written(&self, plain: impl Fn(&str) -> String, write: impl Fn(&Cell, &str) -> String) -> String {
        let text = |cell: &Cell| {
            format!("{} ↦ {}{}", cell.name, cell.content, if cell.is_garbage { " (garbage)" } else { "" })
        };
        let mut cells: Vec<String> = self.cells.iter().map(|cell| write(cell, &text(cell))).collect();
        cells.extend((self.omitted > 0).then(|| plain(&format!("… {} more", self.omitted))));
        [plain("{"), cells.join(&plain(", ")), plain("}")].concat()
    }
}

impl std::fmt::Display for Memory {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.written(str::to_owned, |_, text| text.to_owned()))
    }
}
