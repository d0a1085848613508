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
use crate::program::Examined;
use crate::source::Diagnostic;
use crate::source::render::{counted, listed, printable, shortened};
use crate::written::{Advice, Assessment, Finding, Standing, TraceVerdict, described};

const LABELS: [&str; 2] = ["  you wrote:   ", "  it could be: "];
/// Of a longer run of steps, the first and the last few are told.
const STEPS_TOLD: usize = 3;
const MOST_LISTED: usize = 12;

/// The fields that a trace and a tree share.
fn fields<V: Assessment>(work: &Examined<V>) -> Json {
    let mut fields = json!({"status": work.verdict.standing().name(), "path": work.source.name(), "unchecked": work.unchecked});
    if let Some((set, evaluates_both)) = work.verdict.rules() {
        (fields["rules"], fields["both_operands"]) = (set.into(), evaluates_both.into());
    }
    let optional = [("near_reading", &work.near_reading), ("right_by", &work.right_by)];
    json::merged(
        fields,
        optional.into_iter().filter_map(|(field, text)| Some((field, text.as_deref()?))).collect(),
    )
}

fn long_lines(Examined { source, verdict, .. }: &Examined<TraceVerdict>) -> Vec<usize> {
    let mut lines: Vec<usize> =
        verdict.long_lines.iter().map(|span| source.line_number(span.start)).collect();
    lines.dedup();
    lines
}

pub fn as_json(work: &Examined<TraceVerdict>) -> Json {
    let (line, verdict) = (work.source.line_number(work.verdict.place.start), &work.verdict);
    let of_the_finding = match &verdict.finding {
        Finding::Right(_) => json::object(),
        Finding::Unfinished(advice) | Finding::Wrong(advice) => {
            json!({"line": line, "expected": advice.expected, "message": advice.reasons.join(" ")})
        }
        Finding::Unknown(error) => {
            json!({"line": line, "message": error.message(), "error": json::failure(&error.clone().within(&work.source))["error"]})
        }
    };
    json::merged(
        json::merged(fields(work), json!({"steps": verdict.steps, "several_steps": long_lines(work)})),
        of_the_finding,
    )
}

fn paragraph(sentence: &str, screen: Screen) -> String {
    screen.set("  ", "  ", Lines::default().add(sentence, Ink::Plain))
}

/// The name of the file, the verdict with the first wrong line, and any near reading. After the `body`, what was not checked.
fn framed<V: Assessment>(work: &Examined<V>, line: usize, body: &str, screen: Screen) -> String {
    let verdict = match work.verdict.standing() {
        Standing::Right => verdict(Verdict::Agree, screen.paint),
        Standing::Wrong => format!("{} at line {line}", verdict(Verdict::Disagree, screen.paint)),
        Standing::Unknown => format!("{} at line {line}", verdict(Verdict::Inconclusive, screen.paint)),
        unfinished => screen.paint.with(Ink::Failed.style(), unfinished.name()),
    };
    let mut text = format!("{}: {verdict}\n", printable(work.source.name()));
    if let Some(sentence) = &work.near_reading {
        text += &paragraph(&format!("{sentence} As it stands:"), screen);
    }
    text += body;
    if !work.unchecked.is_empty() {
        let parts = work.unchecked.iter().take(MOST_LISTED).map(|part| shortened(part, 60));
        let more =
            work.unchecked.len().checked_sub(MOST_LISTED + 1).map(|more| format!(", with {} more", more + 1));
        text += &paragraph(&format!("Not checked: {}{}.", listed(parts), more.unwrap_or_default()), screen);
    }
    text
}

pub fn text(work: &Examined<TraceVerdict>, screen: Screen) -> String {
    let Examined { source, verdict, .. } = work;
    let [line, previous] = [verdict.place, verdict.previous].map(|span| source.line_number(span.start));
    let say = |sentence: &str| paragraph(sentence, screen);
    let by = verdict.rules().map(|set| format!(" by {}", described(set))).unwrap_or_default();
    let (term, end) =
        if verdict.rules.is_some() { ("configuration", "its end") } else { ("term", "a value") };
    let mut body = match &verdict.finding {
        Finding::Right(stuck) => {
            let end = stuck
                .as_ref()
                .map_or(end.to_owned(), |error| format!("a {term} that is stuck ({})", error.message()));
            say(&format!(
                "Every line is right{by}. The trace takes {} to {end}.",
                counted(verdict.steps as u64, "step")
            ))
        }
        Finding::Unfinished(advice) => {
            let goal = if verdict.rules.is_some() { "final" } else { end };
            let next = |next: &String| {
                screen.set("  next line: ", "             ", Lines::default().add(next, Ink::Plain))
            };
            say(&format!("Every line is right{by}, but the {term} of line {line} is not {goal} yet."))
                + &advice.expected.as_ref().map(next).unwrap_or_default()
                + &route(advice, previous, "", screen)
        }
        Finding::Wrong(advice) => {
            let expected = advice.expected.as_ref().filter(|expected| **expected != advice.written);
            let both = expected.map(|expected| difference([&advice.written, expected], screen));
            both.unwrap_or_default() + &say(&advice.reasons.join(" ")) + &route(advice, previous, &by, screen)
        }
        Finding::Unknown(error) => {
            let Diagnostic { message, notes, help, .. } = error.diagnostic();
            say(&format!("The tool {message}, and {}. To settle it, {}.", notes.concat(), help.concat()))
        }
    };
    let long: Vec<String> = long_lines(work).iter().map(usize::to_string).collect();
    match &long[..] {
        [] => {}
        [only] => body += &say(&format!("Line {only} takes several steps.")),
        [others @ .., last] if others.len() < MOST_LISTED => {
            body += &say(&format!("Lines {} and {last} take several steps.", others.join(", ")))
        }
        all => {
            body += &say(&format!(
                "Lines {} and {} more take several steps.",
                all[..MOST_LISTED].join(", "),
                all.len() - MOST_LISTED
            ))
        }
    }
    framed(work, line, &body, screen)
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
