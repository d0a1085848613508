//! Shows how a program runs: traces and derivations as data, and text, LaTeX and HTML views of them.

pub(crate) mod derive;
pub(crate) mod latex;
pub(crate) mod lines;
mod names;
pub(crate) mod of_rules;
pub(crate) mod outline;
mod pace;
pub(crate) mod page;
pub(crate) mod text;
pub(crate) mod trace;

use std::borrow::Cow;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use self::names::Namer;
use crate::lref::print::{self, Printed, Style};
use crate::lref::stepper::{FOCUS, ShownTerm, Slot, abridged};
use crate::lwhile::state::{State, Value};
use crate::notations::Spelling;
use crate::source::Name;
use crate::source::render::shortened;

/// The fuel of these commands when none is given.
pub(crate) const DEFAULT_FUEL: u64 = 10_000;

/// How much of a term, a state or a store is shown.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Detail {
    pub nodes: usize,
    characters: usize,
    cells: usize,
}

impl Detail {
    pub const JUDGEMENT: Detail = Detail { nodes: 24, characters: 60, cells: 6 };
    /// For a tree whose long parts go into a legend.
    pub const LEGEND: Detail = Detail { nodes: 120, characters: 600, cells: 12 };
    pub const STEP: Detail = Detail { nodes: 90, characters: 600, cells: 12 };
    const DEFINITION: Detail = Detail { nodes: 400, characters: 3_000, ..Detail::STEP };
    /// For JSON, which gives way to `STEP` when a term outgrows it.
    pub const GENEROUS: Detail = Detail { nodes: 1_000, characters: usize::MAX, cells: 200 };
    /// A term can hold one value very many times, so that even this has a bound.
    pub const WHOLE: Detail = Detail { nodes: 1 << 21, characters: usize::MAX, cells: usize::MAX };

    /// Whether a function that was bound to a name is shown as that name.
    pub fn names_functions(self) -> bool {
        self.characters < usize::MAX
    }

    /// Most of the nodes of a notation's values and patterns do not show.
    fn for_spelling(self, spelling: &Spelling) -> Detail {
        Detail { nodes: self.nodes * if spelling.is_a_notation() { 4 } else { 1 }, ..self }
    }

    fn cut(self, text: &str) -> Cow<'_, str> {
        if text.len() <= self.characters { text.into() } else { shortened(text, self.characters) }
    }

    fn value(self, value: &Value) -> String {
        if self.characters == usize::MAX { value.to_string() } else { value.brief() }
    }

    fn slot(self, slot: &Slot, namer: &mut Namer) -> String {
        let mut budget = self.nodes / 2;
        let most = budget;
        let part = |content| print::line(&namer.named(&abridged(content, &mut budget)));
        let mut parts: Vec<String> = slot.contents().iter().take(most).map(part).collect();
        parts.extend((slot.contents().len() > most).then(|| "…".to_owned()));
        self.cut(&namer.spelling.slot(slot, &parts)).into_owned()
    }

    /// The variables in order. If they are too many, the first few and the one that changed.
    fn state(self, state: &State, changed: Option<&Name>) -> Memory {
        let mut shown: Vec<(&Name, &Value)> = state.iter().take(self.cells.saturating_mul(2)).collect();
        let is_left_out = |name: &&Name| shown.last().is_some_and(|(last, _)| name > last);
        shown.extend(changed.filter(is_left_out).and_then(|name| state.get_key_value(name)));
        let cell = |&(name, value): &(&Name, &Value)| MemoryCell {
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
        namer: &mut Namer,
    ) -> Memory {
        let mut shown: Vec<usize> = slots.keys().rev().take(self.cells).copied().collect();
        shown.extend(changed.filter(|changed| shown.last().is_some_and(|oldest| changed < oldest)));
        let cell = |&location: &usize| MemoryCell {
            name: format!("ℓ{location}"),
            content: self.slot(&slots[&location], namer),
            is_changed: Some(location) == changed,
            is_garbage: is_garbage(location),
        };
        Memory { omitted: slots.len() - shown.len(), cells: shown.iter().rev().map(cell).collect() }
    }
}

/// A state of L_While or a store of L_Ref, as it is shown.
pub(crate) struct Memory {
    pub cells: Vec<MemoryCell>,
    pub omitted: usize,
}

pub(crate) struct MemoryCell {
    pub name: String,
    pub content: String,
    pub is_changed: bool,
    pub is_garbage: bool,
}

impl Memory {
    pub fn forget_garbage(&mut self) {
        for cell in &mut self.cells {
            cell.is_garbage = false;
        }
    }

    /// `{x ↦ 1, y ↦ 2}`, with the bytes of each cell.
    fn written(&self) -> (String, Vec<Range<usize>>) {
        let (mut text, mut ranges) = ("{".to_owned(), Vec::new());
        for MemoryCell { name, content, is_garbage, .. } in &self.cells {
            text.push_str(if ranges.is_empty() { "" } else { ", " });
            let start = text.len();
            text.extend([name.as_str(), " ↦ ", content, if *is_garbage { " (garbage)" } else { "" }]);
            ranges.push(start..text.len());
        }
        text.extend((self.omitted > 0).then(|| format!(", … {} more", self.omitted)));
        (text + "}", ranges)
    }
}

impl std::fmt::Display for Memory {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.written().0)
    }
}

/// A term as far as it is shown.
pub(crate) enum Excerpt {
    /// Of L_Ref, which each view prints at its own width.
    Term { shown: ShownTerm, most_bytes: usize },
    /// A statement, and the bytes of its next redex.
    Text((String, Range<usize>)),
}

impl Excerpt {
    fn of(shown: ShownTerm, detail: Detail, namer: &mut Namer) -> Excerpt {
        let shown = ShownTerm { term: namer.named(&shown.term), ..shown };
        Excerpt::Term { shown, most_bytes: detail.characters }
    }

    pub fn is_whole(&self) -> bool {
        let Excerpt::Term { shown, most_bytes } = self else { return true };
        shown.is_whole && (*most_bytes == usize::MAX || self.text().len() < *most_bytes)
    }

    pub fn text(&self) -> String {
        let (text, _) = self.line();
        text
    }

    /// The text, and the bytes of its next redex.
    pub fn line(&self) -> (String, Range<usize>) {
        self.printed(Style::Line, 1)
    }

    /// The same, on as many lines as a width asks for.
    fn within(&self, width: usize) -> (String, Range<usize>) {
        let (text, redex) = self.line();
        if text.width() <= width { (text, redex) } else { self.printed(Style::Dense(width), 2) }
    }

    /// It may take so many `times` its bytes.
    fn printed(&self, style: Style, times: usize) -> (String, Range<usize>) {
        let (shown, most) = match self {
            Excerpt::Term { shown, most_bytes } => (shown, most_bytes.saturating_mul(times)),
            Excerpt::Text((text, redex)) => {
                let width = if let Style::Dense(width) = style { width } else { usize::MAX };
                return (broken_at_semicolons(text, width), redex.clone());
            }
        };
        let Printed { text, marks } = print::marked(&shown.term, style, &|term| term.span == FOCUS);
        let redex = marks.first().map_or(0..0, |(_, range)| range.clone());
        let is_short = text.len() <= most;
        let start = if is_short { 0 } else { text.floor_char_boundary(redex.start.saturating_sub(most / 3)) };
        let end = if is_short { text.len() } else { text.floor_char_boundary(start + most) };
        let dots = |is_cut: bool, dots: &'static str| if is_cut || shown.is_inner_part { dots } else { "" };
        let (before, after) = (dots(start > 0, "… "), dots(end < text.len(), " …"));
        let moved = |at: usize| at.min(end) - start + before.len();
        (format!("{before}{}{after}", &text[start..end]), moved(redex.start)..moved(redex.end))
    }
}

/// A line end takes the place of a space, so that every byte stays where it was.
fn broken_at_semicolons(text: &str, width: usize) -> String {
    let (mut broken, mut used) = (String::new(), 0);
    for piece in text.split_inclusive("; ") {
        if used > 0 && used + piece.trim_end().width() > width {
            broken.replace_range(broken.len() - 1.., "\n");
            used = 0;
        }
        broken += piece;
        used += piece.width();
    }
    broken
}

/// A function or a loop that is shown by its name.
pub(crate) type Definition = (Name, Excerpt);
