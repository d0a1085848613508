//! The verdict on a written tree.

use serde_json::{Value as Json, json};

use super::{fields, framed, paragraph};
use crate::explain::lines::{Ink, Lines};
use crate::explain::text::Screen;
use crate::program::Examined;
use crate::rules::Arrow;
use crate::source::render::{counted, shortened};
use crate::written::described;
use crate::written::l_while::{TreeVerdict, WrittenTree};

const LONGEST_LINE_SHOWN: usize = 200;

pub fn as_json(work: &Examined<(WrittenTree, TreeVerdict)>) -> Json {
    let Examined { source, verdict: (tree, checked), .. } = work;
    let faults = checked
        .faults()
        .1
        .into_iter()
        .map(|(span, why)| json!({"line": source.line_number(span.start), "message": why}));
    let faults: Vec<Json> = faults.collect();
    let mut fields = fields(work);
    fields["nodes"] = tree.nodes.len().into();
    if let Some(first) = faults.first() {
        (fields["line"], fields["message"]) = (first["line"].clone(), first["message"].clone());
        fields["faults"] = faults.into();
    }
    fields
}

pub fn text(work: &Examined<(WrittenTree, TreeVerdict)>, screen: Screen) -> String {
    let Examined { source, verdict: (tree, checked), .. } = work;
    let ((is_wrong, faults), mut text) = (checked.faults(), String::new());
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
        let scope = if checked.rules.arrow == Arrow::Small { ", and shows one small step" } else { "" };
        let sentence = format!(
            "Each judgement follows from its premises by a rule of {}. The tree has {}{scope}.",
            described((checked.rules.name(), checked.rules.evaluates_both)),
            counted(tree.nodes.len() as u64, "judgement")
        );
        text += &paragraph(&sentence, screen);
    }
    framed(work, faults.first().map_or(0, |(span, _)| source.line_number(span.start)), &text, screen)
}
