//! The verdict on a written trace, in words and in JSON.

use serde_json::{Value as Json, json};
use similar::{Algorithm, DiffTag};
use unicode_width::UnicodeWidthStr;

use super::comparison::verdict;
use super::json;
use crate::differential::Verdict;
use crate::explain::check::{Advice, Checked, Finding};
use crate::explain::lines::{Ink, Lines};
use crate::explain::text::Screen;
use crate::source::Source;
use crate::source::render::{counted, printable};

const LABELS: [&str; 2] = ["  you wrote:   ", "  it could be: "];
/// Of a longer run of steps, the first and the last few are told.
const STEPS_TOLD: usize = 3;

pub fn as_json(checked: &Checked, source: &Source) -> Json {
    let (status, advice) = match &checked.finding {
        Finding::Right(_) => ("agree", None),
        Finding::Unfinished(advice) => ("unfinished", Some(advice)),
        Finding::Wrong(advice) => ("disagree", Some(advice)),
    };
    let fields = advice.map(|advice| {
        json!({"line": source.line_number(checked.place.start), "expected": advice.expected, "message": advice.reasons.join(" ")})
    });
    json::merged(
        json!({"status": status, "path": source.name(), "steps": checked.steps}),
        fields.unwrap_or_default(),
    )
}

pub fn text(checked: &Checked, source: &Source, screen: Screen) -> String {
    let [line, previous] = [checked.place, checked.previous].map(|span| source.line_number(span.start));
    let say = |sentence: &str| screen.set("  ", "  ", Lines::default().add(sentence, Ink::Plain));
    let (steps, name) = (counted(checked.steps as u64, "step"), printable(source.name()));
    match &checked.finding {
        Finding::Right(stuck) => {
            let end = stuck
                .as_ref()
                .map_or("a value".to_owned(), |error| format!("a term that is stuck ({})", error.message()));
            format!(
                "{name}: {}\n{}",
                verdict(Verdict::Agree, screen.paint),
                say(&format!("Every line is right. The trace takes {steps} to {end}."))
            )
        }
        Finding::Unfinished(advice) => [
            format!("{name}: {}\n", screen.paint.with(Ink::Failed.style(), "unfinished")),
            say(&format!("Every line is right, but the term of line {line} is not a value yet.")),
            advice
                .expected
                .as_ref()
                .map(|next| {
                    screen.set("  next line: ", "             ", Lines::default().add(next, Ink::Plain))
                })
                .unwrap_or_default(),
            route(advice, previous, screen),
        ]
        .concat(),
        Finding::Wrong(advice) => [
            format!("{name}: {} at line {line}\n", verdict(Verdict::Disagree, screen.paint)),
            advice
                .expected
                .as_ref()
                .map(|expected| difference([&advice.written, expected], screen))
                .unwrap_or_default(),
            say(&advice.reasons.join(" ")),
            route(advice, previous, screen),
        ]
        .concat(),
    }
}

fn route(Advice { steps, .. }: &Advice, line: usize, screen: Screen) -> String {
    let rule_width = steps.iter().map(|(rule, _)| rule.len() + 2).max().unwrap_or(0);
    let told = steps.iter().enumerate().filter_map(|(index, (rule, what))| match index {
        _ if index < STEPS_TOLD || index + STEPS_TOLD >= steps.len() => {
            let head =
                format!("    {}", screen.paint.with(Ink::Rule.style(), &format!("{rule:rule_width$}")));
            Some(screen.set(&head, &" ".repeat(rule_width + 4), Lines::default().add(what, Ink::Plain)))
        }
        STEPS_TOLD => Some("    …\n".to_owned()),
        _ => None,
    });
    let heading =
        format!("  From line {line}, the next {}:\n", if steps.len() == 1 { "step is" } else { "steps are" });
    steps.first().map(|_| heading).into_iter().chain(told).collect()
}

/// Each word, and each other character.
fn tokens(text: &str) -> Vec<&str> {
    let mut rest = text;
    let next = || {
        let word = rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len());
        let token;
        (token, rest) = rest.split_at(word.max(rest.chars().next()?.len_utf8()));
        Some(token)
    };
    std::iter::from_fn(next).collect()
}

/// The two lines from shortly before their first difference, with carets below what differs.
fn difference(lines: [&str; 2], screen: Screen) -> String {
    let room = screen.width - LABELS[0].len() - 2;
    let sides = lines.map(tokens);
    let mut differs = sides.each_ref().map(|side| vec![false; side.len()]);
    for change in similar::capture_diff_slices(Algorithm::Myers, &sides[0], &sides[1]) {
        differs[0][change.old_range()].fill(change.tag() != DiffTag::Equal);
        differs[1][change.new_range()].fill(change.tag() != DiffTag::Equal);
    }
    let mut start = 0;
    if lines.iter().any(|line| line.width() > room) {
        start = sides[0].iter().zip(&sides[1]).take_while(|(a, b)| a == b).count().saturating_sub(room / 8);
    }
    let mut text = String::new();
    for (((label, ink), side), differs) in
        LABELS.iter().zip([Ink::Failed, Ink::Changed]).zip(sides).zip(differs)
    {
        let (mut line, mut carets) =
            if start > 0 { ("…".to_owned(), " ".to_owned()) } else { Default::default() };
        for (token, differs) in side.into_iter().zip(differs).skip(start) {
            if carets.len() + token.width() > room {
                line.push('…');
                break;
            }
            line += &screen.paint.with(if differs { ink } else { Ink::Plain }.style(), token);
            carets += &if differs && token != " " { "^" } else { " " }.repeat(token.width());
        }
        text.extend([label, &*line, "\n"]);
        text.extend(
            carets.contains('^').then(|| format!("{}{}\n", " ".repeat(label.len()), carets.trim_end())),
        );
    }
    text
}
