//! Traces and derivations for a terminal.

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use super::derive::{Derivation, Judgement};
use super::trace::Entry;
use crate::source::Source;
use crate::source::limits::deep;
use crate::source::render::printable;

const RULE: Style = AnsiColor::Cyan.on_default();
const REDEX: Style = AnsiColor::Yellow.on_default().bold().underline();
const CHANGED: Style = AnsiColor::Green.on_default().bold();
const FAILED: Style = AnsiColor::Red.on_default().bold();
const FAINT: Style = Style::new().dimmed();

const RULE_WIDTH: usize = 11;
const STATEMENT_WIDTH: usize = 24;
/// A longer step has its store and its term on lines of their own.
const LINE_WIDTH: usize = 100;

/// Applies styles, or not.
#[derive(Clone, Copy)]
pub(crate) struct Paint(pub bool);

impl Paint {
    pub fn with(self, style: Style, text: &str) -> String {
        let text = printable(text);
        if self.0 && !text.is_empty() { format!("{style}{text}{style:#}") } else { text.into_owned() }
    }
}

pub(crate) fn entry(entry: &Entry, source: &Source, paint: Paint) -> String {
    let plain = |text: &str| paint.with(Style::new(), text);
    let memory = entry.memory.written(plain, |cell, text| match (cell.is_garbage, cell.is_changed) {
        (true, _) => paint.with(FAINT, text),
        (_, true) => paint.with(CHANGED, text),
        _ => plain(text),
    });
    let (text, redex) = (&entry.text, entry.redex.clone());
    let rule = paint.with(RULE, &format!("{:RULE_WIDTH$}", entry.rule.unwrap_or_default()));
    let remark = paint.with(CHANGED, &entry.remark());
    if let Some(place) = entry.place {
        let line = paint.with(FAINT, &format!("line {:<3}", source.line_number(place.start)));
        return format!(
            "{line} {rule} {}{} {memory}{remark}\n",
            plain(text),
            " ".repeat(STATEMENT_WIDTH.saturating_sub(text.width()))
        );
    }
    let term =
        [plain(&text[..redex.start]), paint.with(REDEX, &text[redex.clone()]), plain(&text[redex.end..])]
            .concat();
    let is_long = !entry.memory.cells.is_empty()
        && RULE_WIDTH + entry.memory.to_string().width() + text.width() > LINE_WIDTH;
    let gap = if is_long { format!("\n{}", " ".repeat(RULE_WIDTH + 3)) } else { " ".to_owned() };
    format!("{} {rule} {memory},{gap}{term}{remark}\n", if entry.rule.is_some() { "↣" } else { " " })
}

pub(super) fn cut_notice(depth: usize) -> String {
    format!("The tree is cut at depth {depth}; --depth shows more.")
}

/// Each conclusion, with its premises indented below it.
pub(crate) fn derivation(derivation: &Derivation, paint: Paint) -> String {
    let mut text = String::new();
    outline(&derivation.root, &mut String::new(), paint, &mut text);
    text.extend(derivation.cut_at.map(|depth| cut_notice(depth) + "\n"));
    text
}

fn outline(judgement: &Judgement, margin: &mut String, paint: Paint, text: &mut String) {
    text.extend([&paint.with(RULE, &format!("[{}]", judgement.rule)), " ", &printable(&judgement.text())]);
    text.extend(judgement.is_cut.then(|| paint.with(FAINT, "  (premises cut)")));
    text.extend(judgement.failure.as_ref().map(|why| paint.with(FAILED, &format!("  ✗ fails: {why}"))));
    text.push('\n');
    for (index, premise) in judgement.premises.iter().enumerate() {
        let (is_last, length) = (index + 1 == judgement.premises.len(), margin.len());
        text.extend([margin.as_str(), if is_last { "└─ " } else { "├─ " }]);
        margin.push_str(if is_last { "   " } else { "│  " });
        deep(|| outline(premise, margin, paint, text));
        margin.truncate(length);
    }
}
