//! A derivation for a terminal.

use unicode_width::UnicodeWidthStr;

use super::derive::{Deduction, Derivation, PartRole};
use super::lines::{Ink, Lines};
use super::text::{LEAST_WIDTH, Screen, cut_notice};
use crate::source::limits::deep;

/// Each conclusion, with its premises indented below it.
pub(crate) fn derivation(derivation: &Derivation, screen: Screen) -> String {
    let mut text = String::new();
    outline(&derivation.root, "", &mut String::new(), screen, &mut text);
    text += &screen.legend(&derivation.definitions);
    text.extend(derivation.cut_at.map(|depth| cut_notice(depth) + "\n"));
    text
}

fn outline(judgement: &Deduction, first: &str, margin: &mut String, screen: Screen, text: &mut String) {
    let mut lines = Lines::default();
    lines.add(&format!("[{}] ", judgement.rule), Ink::Rule);
    for part in judgement.parts() {
        match part.text.strip_prefix(' ').filter(|_| part.role == PartRole::Sign) {
            Some(sign) => lines.joint().add(sign, Ink::Plain),
            None => lines.add(&part.text, Ink::Plain),
        };
    }
    if judgement.is_cut {
        lines.joint().add(" (premises cut)", Ink::Faint);
    }
    if let Some(why) = &judgement.failure {
        lines.joint().add(&format!(" ✗ fails: {why}"), Ink::Failed);
    }
    let below = format!("{margin}{}", if judgement.premises.is_empty() { "    " } else { "│   " });
    // The margin of a very deep tree leaves no room to fit anything into.
    let has_room = below.width() + LEAST_WIDTH <= screen.width;
    *text += &Screen { width: if has_room { screen.width } else { usize::MAX }, ..screen }
        .set(first, &below, &lines);
    for (index, premise) in judgement.premises.iter().enumerate() {
        let (is_last, length) = (index + 1 == judgement.premises.len(), margin.len());
        let first = format!("{margin}{}", if is_last { "└─ " } else { "├─ " });
        margin.push_str(if is_last { "   " } else { "│  " });
        deep(|| outline(premise, &first, margin, screen, text));
        margin.truncate(length);
    }
}
