//! Traces for a terminal.

use unicode_width::UnicodeWidthStr;

pub(crate) use super::lines::Paint;
use super::lines::{Ink, Lines};
use super::trace::{Entry, StepSubject, TraceView, printing};
use super::{Definition, Memory};
use crate::source::{Error, Source};

/// In a pipe.
pub(crate) const DEFAULT_WIDTH: usize = 100;
pub(crate) const LEAST_WIDTH: usize = 30;

const RULE_WIDTH: usize = 11;
const STATEMENT_WIDTH: usize = 24;
/// With less room than this beside its rule, a step goes below it.
const LEAST_ROOM: usize = 30;

/// The terminal that is written for.
#[derive(Clone, Copy)]
pub(crate) struct Screen {
    pub paint: Paint,
    pub width: usize,
    /// Whether a word stays whole even if it does not fit.
    pub keeps_words: bool,
}

impl Screen {
    /// `first` stands before the first line, and `margin` before the others.
    pub fn set(self, first: &str, margin: &str, lines: &Lines) -> String {
        let lines = lines.fitted(self.width.saturating_sub(margin.width()), !self.keeps_words, self.paint);
        let starts = std::iter::once(first).chain(std::iter::repeat(margin));
        starts.zip(&lines).flat_map(|(start, line)| [start, line, "\n"]).collect()
    }

    /// What the names in a trace or a tree stand for.
    pub(super) fn legend(self, definitions: &[Definition]) -> String {
        let mut legend = if definitions.is_empty() { String::new() } else { "where\n".to_owned() };
        for (name, term) in definitions {
            let (text, mut lines) = (term.within(self.width - 4).0, Lines::default());
            lines.add(name, Ink::Rule).add(" =", Ink::Plain);
            let is_short = !text.contains('\n') && lines.width() + text.width() < self.width - 4;
            lines.add(if is_short { " " } else { "\n" }, Ink::Plain).add(&text, Ink::Plain);
            legend += &self.set("  ", "    ", &lines);
        }
        legend
    }
}

pub(crate) struct TextTrace {
    screen: Screen,
    source: Source,
    definitions: Vec<Definition>,
}

impl TextTrace {
    pub fn new(screen: Screen, source: &Source) -> TextTrace {
        TextTrace { screen, source: source.clone(), definitions: Vec::new() }
    }
}

fn add_memory(lines: &mut Lines, memory: &Memory) {
    let (text, ranges) = memory.written();
    lines.add("{", Ink::Plain);
    for (cell, range) in memory.cells.iter().zip(&ranges) {
        if range.start > 1 {
            lines.add(",", Ink::Plain).joint();
        }
        let ink = if cell.is_changed { Ink::Changed } else { Ink::Plain };
        lines.add(&text[range.clone()], if cell.is_garbage { Ink::Faint } else { ink });
    }
    lines.add(&text[ranges.last().map_or(1, |last| last.end)..], Ink::Plain);
}

impl TraceView for TextTrace {
    fn entry(&mut self, entry: Entry) -> String {
        let Screen { paint, width, .. } = self.screen;
        let (rule, mut lines) = (entry.rule.as_deref().unwrap_or_default(), Lines::default());
        let (sign, ink) = match entry.subject {
            StepSubject::Statement(_, place) => {
                (format!("line {:<3}", self.source.line_number(place.start)), Ink::Faint)
            }
            _ if entry.rule.is_none() => (" ".to_owned(), Ink::Plain),
            StepSubject::Term(_) => ("↣".to_owned(), Ink::Plain),
            StepSubject::Configuration(_) => ("→".to_owned(), Ink::Plain),
        };
        let mut head = format!("{} {}", paint.with(ink.style(), &sign), paint.with(Ink::Rule.style(), rule));
        let mut margin = sign.width() + RULE_WIDTH + 2;
        if margin + LEAST_ROOM <= width && rule.width() > RULE_WIDTH {
            head += &format!("\n{:margin$}", "");
        } else if margin + LEAST_ROOM <= width {
            head += &" ".repeat(RULE_WIDTH + 1 - rule.width());
        } else {
            (head, margin) = (entry.rule.as_ref().map_or_else(String::new, |_| head + "\n") + "    ", 4);
        }
        let room = width - margin;
        match &entry.subject {
            StepSubject::Statement(text, _) => {
                let (padding, state) =
                    (STATEMENT_WIDTH.saturating_sub(text.width()) + 1, entry.memory.to_string());
                let fits = text.width() + padding + state.width() <= room;
                let gap = if fits { " ".repeat(padding) } else { "\n".into() };
                lines.add(text, Ink::Plain).add(&gap, Ink::Plain);
                add_memory(&mut lines, &entry.memory);
            }
            StepSubject::Configuration(None) => add_memory(&mut lines, &entry.memory),
            StepSubject::Term(term) | StepSubject::Configuration(Some(term)) => {
                add_memory(&mut lines, &entry.memory);
                let term = term.within(room);
                let fits = !term.0.contains('\n') && lines.width() + 2 + term.0.width() <= room;
                lines.add(if fits { ", " } else { ",\n" }, Ink::Plain).add_marked(&term, Ink::Redex);
            }
        }
        if let Some(output) = &entry.output {
            lines.joint().add(" ", Ink::Plain).add(&printing(output), Ink::Changed);
        }
        self.definitions.extend(entry.definitions);
        let comment =
            |choice| format!("{:margin$}{}\n", "", paint.with(Ink::Faint.style(), &format!("// {choice}")));
        self.screen.set(&head, &" ".repeat(margin), &lines) + &entry.choice.map(comment).unwrap_or_default()
    }

    fn end(&mut self, _: Option<&Error>) -> String {
        self.screen.legend(&self.definitions)
    }
}

pub(super) fn cut_notice(depth: usize) -> String {
    format!("The tree is cut at depth {depth}; --depth shows more.")
}
