//! Copies a value out of the machine.

use super::Machine;
use super::bytecode::RecordLabels;
use super::word::{Tag, Word};
use crate::lref::value::{self, Exporter, Graph, Value};
use crate::source::{Name, Result};

impl Machine {
    pub(super) fn shape(&self, record: Word) -> &RecordLabels {
        &self.code.shapes[self.heap.words[record.index()].header_id()]
    }

    pub(super) fn fields(&self, record: Word) -> impl Iterator<Item = (Name, Word)> {
        let labels = self.shape(record).labels.iter().map(|label| self.code.labels[*label as usize].clone());
        labels.zip(self.heap.parts(record).iter().copied())
    }

    pub(super) fn export(&self, root: Word) -> Result<Graph> {
        self.export_up_to(root, value::MAX_PARTS)
    }

    /// Short enough for a message.
    pub(super) fn brief(&self, word: Word) -> String {
        value::brief(self.export_up_to(word, value::BRIEF_PARTS), word.sort())
    }

    fn export_up_to(&self, root: Word, most: usize) -> Result<Graph> {
        let mut exporter = Exporter::new(root, most, |word: &Word| *word);
        while let Some(word) = exporter.next_part()? {
            let parts = if word.is_address() { self.heap.parts(word) } else { &[] };
            let node = match word.tag() {
                _ if let Some(int) = self.heap.int(word) => Value::Int(int),
                _ if let Some((text, _)) = self.heap.text(word) => exporter.text(&text)?,
                Some(Tag::Bool) => Value::Bool(word == Word::TRUE),
                Some(Tag::Cell) => Value::Cell(exporter.part(parts[0])),
                Some(Tag::Left) => Value::Left(exporter.part(parts[0])),
                Some(Tag::Right) => Value::Right(exporter.part(parts[0])),
                Some(Tag::Pair) => Value::Pair(exporter.part(parts[0]), exporter.part(parts[1])),
                Some(Tag::Array) => Value::Array(exporter.parts(parts)?),
                Some(Tag::Record) => Value::Record(
                    self.fields(word).map(|(label, field)| (label, exporter.part(field))).collect(),
                ),
                Some(Tag::Closure | Tag::Thunk) => {
                    exporter.parts(if self.settings.wants_store { parts } else { &[] })?;
                    Value::Function
                }
                _ => Value::Unit,
            };
            exporter.add(node, word.index());
        }
        Ok(exporter.finish())
    }
}
