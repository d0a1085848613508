//! Coloured text for a terminal, broken into lines that fit it.

use std::ops::Range;

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthChar;

use crate::source::render::printable;

/// Applies styles, or not.
#[derive(Clone, Copy)]
pub(crate) struct Paint(pub bool);

impl Paint {
    pub fn with(self, style: Style, text: &str) -> String {
        let text = printable(text);
        if self.0 && !text.is_empty() { format!("{style}{text}{style:#}") } else { text.into_owned() }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ink {
    Plain,
    Rule,
    Redex,
    Changed,
    Failed,
    Faint,
}

impl Ink {
    pub fn style(self) -> Style {
        match self {
            Ink::Plain => Style::new(),
            Ink::Rule => AnsiColor::Cyan.on_default(),
            Ink::Redex => AnsiColor::Yellow.on_default().bold().underline(),
            Ink::Changed => AnsiColor::Green.on_default().bold(),
            Ink::Failed => AnsiColor::Red.on_default().bold(),
            Ink::Faint => Style::new().dimmed(),
        }
    }
}

#[derive(Clone, Copy)]
struct Letter {
    c: char,
    ink: Ink,
    /// Whether it is a space at which a line had best be broken.
    is_joint: bool,
}

fn width(letters: &[Letter]) -> usize {
    letters.iter().map(|letter| letter.c.width().unwrap_or(1)).sum()
}

#[derive(Default)]
pub(crate) struct Lines(Vec<Letter>);

impl Lines {
    pub fn add(&mut self, text: &str, ink: Ink) -> &mut Lines {
        self.0.extend(text.chars().map(|c| Letter { c, ink, is_joint: false }));
        self
    }

    pub fn add_marked(&mut self, (text, mark): &(String, Range<usize>), ink: Ink) -> &mut Lines {
        self.add(&text[..mark.start], Ink::Plain)
            .add(&text[mark.clone()], ink)
            .add(&text[mark.end..], Ink::Plain)
    }

    /// A space at which a line is broken sooner than at any other.
    pub fn joint(&mut self) -> &mut Lines {
        self.0.push(Letter { c: ' ', ink: Ink::Plain, is_joint: true });
        self
    }

    pub fn width(&self) -> usize {
        width(&self.0)
    }

    /// Breaks the lines that are too wide, at spaces outside strings. A word that is still too wide is
    /// split only if `splits_words`, as the text can then no longer be read back.
    pub fn fitted(&self, room: usize, splits_words: bool, paint: Paint) -> Vec<String> {
        let spaces_before = |line: &[Letter]| line.iter().take_while(|letter| letter.c == ' ').count();
        let painted = |hanging: usize, line: &[Letter]| {
            let indent = spaces_before(line);
            let mut text = " ".repeat(hanging + indent);
            for run in line[indent..].chunk_by(|a, b| a.ink == b.ink) {
                text += &paint.with(run[0].ink.style(), &run.iter().map(|it| it.c).collect::<String>());
            }
            text
        };
        let mut lines = Vec::new();
        for mut rest in self.0.split(|letter| letter.c == '\n') {
            let own = spaces_before(rest);
            let hanging = if own > 0 { (own + 4).min(room / 3) } else { 0 };
            let (mut indent, mut is_in_string) = (0, false);
            while let Some((line, after)) = first_line(rest, room - indent, splits_words, &mut is_in_string) {
                lines.push(painted(indent, line));
                (rest, indent) = (after, hanging);
            }
            lines.push(painted(indent, rest));
        }
        lines
    }
}

/// Where to break a line that is too wide.
fn first_line<'l>(
    line: &'l [Letter],
    room: usize,
    splits_words: bool,
    begins_in_string: &mut bool,
) -> Option<(&'l [Letter], &'l [Letter])> {
    let (mut used, mut joint, mut space) = (0, None, None);
    let (mut is_in_string, mut is_escaped, mut has_begun) = (*begins_in_string, false, false);
    for (at, letter) in line.iter().enumerate() {
        // A line of a trace that began with an arrow would read as a step.
        let is_before_an_arrow = matches!(line[at + 1..], [a, b, ..] if (a.c, b.c) == ('-', '>'));
        if letter.c == ' ' && has_begun && !is_in_string && !is_before_an_arrow {
            (space, joint) = (Some(at), Some(at).filter(|_| letter.is_joint).or(joint));
        }
        used += width(&[*letter]);
        if used > room && at > 0 {
            if let Some(at) = joint.or(space) {
                *begins_in_string = false;
                let gap = line[at..].iter().take_while(|letter| letter.c == ' ').count();
                let end = line[..at].iter().rposition(|letter| letter.c != ' ').map_or(at, |last| last + 1);
                return Some((&line[..end], &line[at + gap..]));
            } else if splits_words {
                *begins_in_string = is_in_string;
                return Some(line.split_at(at));
            }
        }
        has_begun |= letter.c != ' ';
        is_in_string ^= letter.c == '"' && !is_escaped;
        is_escaped = is_in_string && !is_escaped && letter.c == '\\';
    }
    None
}
