//! What every language needs: source text, positions in it, errors and limits.

pub(crate) mod bytes;
mod cause;
pub(crate) mod console;
pub(crate) mod decode;
mod error;
#[cfg(test)]
pub(crate) mod grammar_words;
pub(crate) mod hints;
pub(crate) mod limits;
pub(crate) mod operator;
pub(crate) mod render;
pub(crate) mod scope;
pub(crate) mod size;
#[cfg(feature = "cli")]
pub(crate) mod stream;
pub(crate) mod syntax;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) use cause::{Cause, Sort};
pub(crate) use error::{Diagnostic, MOST_WARNINGS, Result, Warning};
pub use error::{Error, ErrorKind};

/// A variable, a label or a type name, in NFC.
pub(crate) type Name = Arc<str>;

/// The text of a program, and the name by which errors refer to it.
#[derive(Clone)]
pub struct Source {
    shared: Arc<Text>,
    /// Whether it was read as Windows-1252, which is a guess.
    pub(crate) is_legacy: bool,
}

struct Text {
    /// In order. A session has several, as it may load files.
    parts: Vec<SourcePart>,
    text: String,
    line_starts: OnceLock<Vec<u32>>,
}

/// A stretch of a text that has a name, and line numbers of its own.
#[derive(Clone)]
pub(crate) struct SourcePart {
    pub start: u32,
    pub name: Name,
    pub first_line: usize,
}

impl Source {
    /// Takes text that is already decoded. Any line ends will do.
    pub fn new(name: &str, text: &str) -> Source {
        Source::of_parts(vec![SourcePart { start: 0, name: name.into(), first_line: 1 }], text)
    }

    pub(crate) fn of_parts(parts: Vec<SourcePart>, text: &str) -> Source {
        let text = Text { parts, text: decode::normalized(text), line_starts: OnceLock::new() };
        Source { shared: Arc::new(text), is_legacy: false }
    }

    /// Decodes the bytes of a file in UTF-8, UTF-16 or Windows-1252.
    ///
    /// # Errors
    /// When the bytes are too many, or are not text.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Source> {
        let (text, is_legacy) = decode::decode(name, bytes)?;
        Ok(Source { is_legacy, ..Source::new(name, &text) })
    }

    pub(crate) fn name(&self) -> &str {
        &self.shared.parts[0].name
    }

    pub(crate) fn part_at(&self, offset: u32) -> &SourcePart {
        let parts = &self.shared.parts;
        &parts[parts.partition_point(|part| part.start <= offset) - 1]
    }

    pub(crate) fn text(&self) -> &str {
        &self.shared.text
    }

    fn line_starts(&self) -> &[u32] {
        self.shared.line_starts.get_or_init(|| {
            let after_breaks = self.text().match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(after_breaks).collect()
        })
    }

    /// The number of the line that holds a byte offset, from 1.
    pub(crate) fn line_number(&self, offset: u32) -> usize {
        let part = self.part_at(offset);
        self.lines_up_to(offset) - self.lines_up_to(part.start) + part.first_line
    }

    fn lines_up_to(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The line that holds a byte offset, without its line end.
    pub(crate) fn line_around(&self, offset: u32) -> Span {
        let (starts, number) = (self.line_starts(), self.lines_up_to(offset));
        let end = starts.get(number).map_or(self.text().len() as u32, |next| next - 1);
        Span { start: starts[number - 1], end }
    }

    /// The line and the column, in characters, both from 1.
    pub(crate) fn position(&self, offset: u32) -> (usize, usize) {
        let before = Span { end: offset, ..self.line_around(offset) };
        (self.line_number(offset), self.slice(before).chars().count() + 1)
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        self.text().get(span.range()).unwrap_or_default()
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Source").field(&self.name()).finish()
    }
}

/// A range of bytes in a source text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Default for Span {
    fn default() -> Span {
        Span::NONE
    }
}

impl Span {
    /// Of generated code that stands for nothing in the source. Its errors belong to its caller.
    pub const NONE: Span = Span { start: u32::MAX, end: u32::MAX };

    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn moved_by(self, offset: u32) -> Span {
        if self == Span::NONE { self } else { Span { start: self.start + offset, end: self.end + offset } }
    }

    pub fn or(self, fallback: Span) -> Span {
        if self == Span::NONE { fallback } else { self }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
