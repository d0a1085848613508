//! The verdict on a written tree.

use serde_json::{Value as Json, json};

use super::heading;
use crate::explain::lines::{Ink, Lines};
use crate::explain::text::Screen;
use crate::program::Examined;
use crate::source::render::{counted, shortened};
use crate::written::l_while::{TreeVerdict, WrittenTree};

const LONGEST_LINE_SHOWN: usize = 200;

pub fn status(checked: &TreeVerdict) -> &'static str {
    match checked.faults() {
        (true, _) => "disagree",
        (_, faults) if faults.is_empty() => "agree",
        _ => "unfinished",
    }
}

pub fn as_json(
    Examined { source, verdict: (tree, checked), .. }: &Examined<(WrittenTree, TreeVerdict)>,
) -> Json {
    let faults = checked
        .faults()
        .1
        .into_iter()
        .map(|(span, why)| json!({"line": source.line_number(span.start), "message": why}));
    let faults: Vec<Json> = faults.collect();
    let mut fields = json!({"status": status(checked), "path": source.name(), "rules": checked.rules.name(), "nodes": tree.nodes.len()});
    if let Some(first) = faults.first() {
        (fields["line"], fields["message"]) = (first["line"].clone(), first["message"].clone());
        fields["faults"] = faults.into();
    }
    fields
}

pub fn text(
    Examined { source, verdict: (tree, checked), .. }: &Examined<(WrittenTree, TreeVerdict)>,
    screen: Screen,
) -> String {
    let (is_wrong, faults) = checked.faults();
    let first = faults.first().filter(|_| is_wrong).map(|(span, _)| source.line_number(span.start));
    let mut text = heading(source, status(checked), first, screen);
    for (span, why) in &faults {
        let written =
            source.slice(*span).split_whitespace().filter(|word| *word != "│").collect::<Vec<_>>().join(" ");
        let mut lines = Lines::default();
        lines
            .add(&format!("line {}: ", source.line_number(span.start)), Ink::Faint)
            .add(&shortened(&written, LONGEST_LINE_SHOWN), Ink::Plain);
        text += &screen.set(
            "  ",
            "    ",
            lines.add("\n", Ink::Plain).add(why, if is_wrong { Ink::Failed } else { Ink::Plain }),
        );
    }
    if faults.is_empty() {
        let sentence = format!(
            "Each judgement follows from its premises by a rule of `{}`. The tree has {}.",
            checked.rules.name(),
            counted(tree.nodes.len() as u64, "judgement")
        );
        text += &screen.set("  ", "  ", Lines::default().add(&sentence, Ink::Plain));
    }
    text
}
