//! The verdict on a written trace or tree, in words and in JSON.

use serde_json::{Value as Json, json};
use similar::{Algorithm, DiffTag};
use unicode_width::UnicodeWidthStr;

pub(crate) mod tree;

use super::comparison::verdict;
use super::json;
use crate::differential::Verdict;
use crate::explain::lines::{Ink, Lines};
use crate::explain::text::Screen;
use crate::source::Source;
use crate::source::render::{counted, printable};
use crate::written::{Advice, Finding, TraceVerdict};

const LABELS: [&str; 2] = ["  you wrote:   ", "  it could be: "];
/// Of a longer run of steps, the first and the last few are told.
const STEPS_TOLD: usize = 3;

pub fn status(checked: &TraceVerdict) -> &'static str {
    match checked.finding {
        Finding::Right(_) => "agree",
        Finding::Unfinished(_) => "unfinished",
        Finding::Wrong(_) => "disagree",
    }
}

pub fn as_json(checked: &TraceVerdict, source: &Source) -> Json {
    let mut fields = json!({"status": status(checked), "path": source.name(), "steps": checked.steps});
    if let Finding::Unfinished(advice) | Finding::Wrong(advice) = &checked.finding {
        let line = source.line_number(checked.place.start);
        fields = json::merged(
            fields,
            json!({"line": line, "expected": advice.expected, "message": advice.reasons.join(" ")}),
        );
    }
    let sets = [("rules", &checked.rules), ("right_by", &checked.right_by)];
    json::merged(fields, sets.into_iter().filter_map(|(field, set)| Some((field, set.as_deref()?))).collect())
}

/// The name of the file, the verdict, and the first wrong line.
fn heading(source: &Source, status: &str, line: Option<usize>, screen: Screen) -> String {
    let verdict = match status {
        "agree" => verdict(Verdict::Agree, screen.paint),
        "disagree" => verdict(Verdict::Disagree, screen.paint),
        _ => screen.paint.with(Ink::Failed.style(), status),
    };
    format!(
        "{}: {verdict}{}\n",
        printable(source.name()),
        line.map(|line| format!(" at line {line}")).unwrap_or_default()
    )
}

pub fn text(checked: &TraceVerdict, source: &Source, screen: Screen) -> String {
    let [line, previous] = [checked.place, checked.previous].map(|span| source.line_number(span.start));
    let say = |sentence: &str| screen.set("  ", "  ", Lines::default().add(sentence, Ink::Plain));
    let (steps, by) = (
        counted(checked.steps as u64, "step"),
        checked.rules.as_ref().map(|set| format!(" by `{set}`")).unwrap_or_default(),
    );
    let (term, end) =
        if checked.rules.is_some() { ("configuration", "its end") } else { ("term", "a value") };
    let body = match &checked.finding {
        Finding::Right(stuck) => {
            let end = stuck
                .as_ref()
                .map_or(end.to_owned(), |error| format!("a {term} that is stuck ({})", error.message()));
            say(&format!("Every line is right{by}. The trace takes {steps} to {end}."))
        }
        Finding::Unfinished(advice) => {
            let goal = if checked.rules.is_some() { "final" } else { end };
            let next = |next: &String| {
                screen.set("  next line: ", "             ", Lines::default().add(next, Ink::Plain))
            };
            say(&format!("Every line is right{by}, but the {term} of line {line} is not {goal} yet."))
                + &advice.expected.as_ref().map(next).unwrap_or_default()
                + &route(advice, previous, "", screen)
        }
        Finding::Wrong(advice) => {
            advice
                .expected
                .as_ref()
                .map(|expected| difference([&advice.written, expected], screen))
                .unwrap_or_default()
                + &say(&advice.reasons.join(" "))
                + &route(advice, previous, &by, screen)
        }
    };
    let elsewhere = checked.right_by.as_ref().map(|set| {
        say(&format!(
            "The whole trace is right by `{set}`. If your course has those rules, pass `--rules {set}`."
        ))
    });
    let wrong_line = matches!(checked.finding, Finding::Wrong(_)).then_some(line);
    heading(source, status(checked), wrong_line, screen) + &body + &elsewhere.unwrap_or_default()
}

fn route(Advice { steps, .. }: &Advice, line: usize, by: &str, screen: Screen) -> String {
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
    let heading = format!(
        "  From line {line}, the next {}:\n",
        if steps.len() == 1 { format!("step{by} is") } else { format!("steps{by} are") }
    );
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
