//! A trace: one step a line, with the name of its rule at the right.

use super::math::{self, Row, Words};
use super::{Sheet, legend, lines, term, typed};
use crate::explain::derive::subscript;
use crate::explain::trace::{Entry, StepSubject, TraceView, printing};
use crate::explain::{Definition, Memory};
use crate::source::render::shortened;
use crate::source::{Error, Name};

/// In ems: the arrow, and the widest store that is written out beside a term.
const ARROW: f32 = 2.0;
const WIDEST_STORE: f32 = 10.0;
const BESIDE_THE_ARROW: &str = "\\hspace*{2em}";

pub(crate) struct LatexTrace {
    sheet: Sheet,
    /// The last store that was given a name, and how many have been.
    store: (String, usize),
    definitions: Vec<Definition>,
    /// If it is a trace by rules: the words of their constructs.
    keywords: Option<Vec<Name>>,
}

fn memory(before: &str, memory: &Memory, words: Words, room: f32) -> Vec<Row> {
    let (text, ranges) = memory.written();
    let changed = memory.cells.iter().zip(ranges).find(|(cell, _)| cell.is_changed);
    let mark = changed.map_or(0..0, |(_, range)| range.start + before.len()..range.end + before.len());
    math::marked_rows(&[before, &text].concat(), mark, words, room)
}

/// Puts `first` before the rows, which it pushes to the right.
fn joined(first: &Row, gap: &str, rows: Vec<Row>) -> Vec<Row> {
    let (start, blank) = (format!("{}{gap}", first.latex), format!("\\hphantom{{{}{gap}}}", first.latex));
    let starts = std::iter::once(start).chain(std::iter::repeat(blank));
    rows.into_iter().zip(starts).map(|(row, start)| Row { latex: start + &row.latex, ..row }).collect()
}

impl LatexTrace {
    pub fn new(sheet: Sheet, keywords: Option<Vec<Name>>) -> LatexTrace {
        LatexTrace { sheet, keywords, store: (String::new(), 0), definitions: Vec::new() }
    }

    fn words(&self) -> Words<'_> {
        self.keywords.as_deref().map_or(Words::Ref, Words::While)
    }

    /// A store as it stands beside its term, and the definition of its name if that is new.
    fn store(&mut self, store: &Memory, room: f32) -> (Row, Vec<Row>) {
        let mut written = memory("", store, self.words(), WIDEST_STORE.min(room / 2.0));
        if written.len() == 1 {
            return (written.remove(0), Vec::new());
        }
        let text = store.to_string();
        let is_new = self.store.0 != text;
        self.store = (text, self.store.1 + usize::from(is_new));
        let name = format!("σ{}", subscript(self.store.1));
        let definition =
            if is_new { memory(&format!("{name} = "), store, self.words(), room) } else { Vec::new() };
        (math::rows(&name, Words::Ref, room).remove(0), definition)
    }
}

impl TraceView for LatexTrace {
    fn begin(&mut self) -> String {
        self.sheet.begin()
    }

    fn entry(&mut self, mut entry: Entry) -> String {
        entry.memory.forget_garbage();
        let rule = entry.rule.as_deref().unwrap_or_default();
        let room = self.sheet.room() - super::tree::label_width(rule) - 0.5;
        let arrow = match (&entry.rule, &self.keywords) {
            (None, _) => BESIDE_THE_ARROW,
            (_, None) => "\\makebox[2em][l]{$\\wrarrow$}",
            _ => "\\makebox[2em][l]{$\\to$}",
        };
        let (start, margin, mut rows) = match &entry.subject {
            StepSubject::Statement(text, _) => {
                let column = (self.sheet.room() / 3.0).floor();
                let mut rows = math::rows(text, Words::While(&[]), room);
                let state = memory("", &entry.memory, Words::While(&[]), room - column);
                let beside = rows.pop_if(|last| last.width + 0.5 < column).unwrap_or_default();
                let latex = format!("\\makebox[{column}em][l]{{${}{{}}$}}", beside.latex);
                let boxed = Row { latex, width: column };
                rows.extend(joined(&boxed, "", state));
                ("", "", rows)
            }
            StepSubject::Configuration(None) => {
                (arrow, BESIDE_THE_ARROW, memory("", &entry.memory, self.words(), room - ARROW))
            }
            StepSubject::Term(shown) | StepSubject::Configuration(Some(shown)) => {
                let (store, definition) = self.store(&entry.memory, self.sheet.room() - ARROW - 4.0);
                let beside = term(shown, self.words(), (room - ARROW - store.width - 0.7).max(6.0));
                let mut rows = joined(&store, ",\\, ", beside);
                rows.extend(joined(&Row { latex: "\\mbox{where }".into(), width: 3.0 }, "", definition));
                (arrow, BESIDE_THE_ARROW, rows)
            }
        };
        rows.extend(entry.output.iter().flat_map(|output| typed(&printing(output), room - ARROW)));
        rows.extend(entry.choice.iter().flat_map(|choice| typed(choice, room - ARROW)));
        self.definitions.extend(entry.definitions);
        let label =
            entry.rule.map(|rule| format!("\\hfill{{{}}}", super::tree::label(&rule))).unwrap_or_default();
        format!("\\wrstep{start}${}${label}\n{}", rows[0].latex, lines(margin, &rows[1..]))
    }

    fn end(&mut self, error: Option<&Error>) -> String {
        let room = self.sheet.room();
        let failure = error.map(|error| typed(&format!("fails: {}", shortened(error.message(), 400)), room));
        let legend = legend(&[], &self.definitions, self.words(), room);
        [lines("", &failure.unwrap_or_default()), legend, self.sheet.end()].concat()
    }
}
