//! A set of rules for a slide: as many side by side as fit.

use super::math::{self, Row, Words};
use super::tree::{PREMISE_GAP, label, label_width, stacked};
use super::{Sheet, lines};
use crate::explain::derive::subscript;
use crate::rules::print::Printer;
use crate::rules::{Rule, RuleSet};

/// In ems, between two rules.
const GAP: f32 = 2.0;

/// `s1` as `s₁`. The word of a construct, such as `loop2`, stays as it is.
fn with_subscripts(text: &str, words: Words<'_>) -> String {
    let mut set = String::new();
    for piece in text.split_inclusive(|c| !math::is_in_word(c)) {
        let word = piece.trim_end_matches(|c| !math::is_in_word(c));
        let is_keyword = matches!(words, Words::While(own) if own.iter().any(|it| &**it == word));
        let is_a_name = word.starts_with(char::is_alphabetic) && !is_keyword;
        for c in piece.chars() {
            match c.to_digit(10) {
                Some(digit) if is_a_name => set += &subscript(digit as usize),
                _ => set.push(c),
            }
        }
    }
    set
}

/// With its width.
fn inference(rule: &Rule, printer: &Printer<'_>, words: Words<'_>, room: f32) -> (String, f32) {
    let room = room - label_width(&rule.name);
    let set = |text: String| math::rows(&with_subscripts(&text, words), 0..0, words, room);
    let mut rows: Vec<Row> = Vec::new();
    for row in rule.premises_as_written().into_iter().flat_map(|premise| set(printer.premise(premise))) {
        match rows.last_mut().filter(|last| last.width + PREMISE_GAP + row.width <= room) {
            Some(last) => {
                *last = Row {
                    latex: format!("{}\\hspace{{{PREMISE_GAP}em}}{}", last.latex, row.latex),
                    width: last.width + PREMISE_GAP + row.width,
                }
            }
            None => rows.push(row),
        }
    }
    let conclusion = set(printer.judgement(&rule.conclusion));
    let width = rows.iter().chain(&conclusion).map(|row| row.width).fold(0.0, f32::max);
    let above = if rows.is_empty() { String::new() } else { format!("  \\hypo{{{}}}\n", stacked(&rows).0) };
    let (count, below) = (usize::from(!rows.is_empty()), stacked(&conclusion).0);
    let latex = format!(
        "\\begin{{prooftree}}\n{above}  \\infer{{{count}}}[{}]{{{below}}}\n\\end{{prooftree}}",
        label(&rule.name)
    );
    (latex, width + label_width(&rule.name))
}

pub(crate) fn rules(set: &RuleSet, sheet: Sheet) -> String {
    let (keywords, printer, room) = (set.keywords(), Printer::whole(set), sheet.room());
    let words = Words::While(&keywords);
    let mut rows: Vec<(String, f32)> = Vec::new();
    for (latex, width) in set.rules.iter().map(|rule| inference(rule, &printer, words, room)) {
        match rows.last_mut().filter(|(_, used)| used + GAP + width <= room) {
            Some((row, used)) => (*row, *used) = (format!("{row}\\hfil\n{latex}"), *used + GAP + width),
            None => rows.push((latex, width)),
        }
    }
    let rows =
        rows.iter().map(|(row, _)| format!("\\par\\bigskip\\hbox to\\linewidth{{\\hfil{row}\\hfil}}\n"));
    let laws = set.laws.iter().map(|law| {
        format!(
            "\\par\\bigskip\n{}",
            lines("", &math::rows(&with_subscripts(&printer.law(law), words), 0..0, words, room))
        )
    });
    [sheet.begin()].into_iter().chain(rows).chain(laws).chain([sheet.end()]).collect()
}
