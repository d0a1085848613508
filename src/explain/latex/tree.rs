//! A derivation for `ebproof`. A tree that would not fit has parts set apart under names, as on a blackboard.

use std::collections::VecDeque;

use super::math::{self, Row, Words};
use super::{Sheet, legend, letters, lines, typed};
use crate::explain::derive::{Deduction, Derivation};
use crate::explain::text::cut_notice;
use crate::source::limits::deep;
use crate::source::render::printable;

/// In lines. A taller tree would not fit a slide.
const TALLEST: usize = 8;
/// In ems: what `ebproof` puts between premises, and the name of a part with its `=`.
pub(super) const PREMISE_GAP: f32 = 1.5;
const NAME: f32 = 2.2;
const NAME_AND_SIGN: f32 = 3.6;

/// The name of a rule, which may be a user's own.
pub(super) fn label(rule: &str) -> String {
    let letter = |c: char| match c {
        _ if c == '-' || c.is_ascii_alphanumeric() => c.to_string(),
        '?' | ' ' => c.to_string(),
        _ => format!("\\texttt{{{}}}", letters::as_text(c).0),
    };
    format!("\\wrrule{{{}}}", printable(rule).chars().map(letter).collect::<String>())
}

/// With the space before it.
pub(super) fn label_width(rule: &str) -> f32 {
    let letter = |c: char| {
        if c.is_ascii_uppercase() { letters::italic_width(c) } else { letters::as_text(c).1.max(0.57) }
    };
    0.5 + 0.92 * rule.chars().map(letter).sum::<f32>()
}

/// The room that a tree takes, and where in that its conclusion begins and ends.
#[derive(Clone, Copy, Default)]
pub(super) struct Footprint {
    width: f32,
    left: f32,
    right: f32,
    height: usize,
}

impl Footprint {
    fn of_text(width: f32, height: usize) -> Footprint {
        Footprint { width, left: 0.0, right: width, height }
    }

    fn beside(self, next: Footprint) -> Footprint {
        let offset = self.width + PREMISE_GAP;
        Footprint {
            width: offset + next.width,
            right: offset + next.right,
            height: self.height.max(next.height),
            ..self
        }
    }

    /// As `ebproof` does it: the conclusion is centred below those of the premises, and the label follows the line.
    fn above(self, conclusion: Footprint, label: f32) -> Footprint {
        let left = (self.left + self.right - conclusion.width) / 2.0;
        let (right, shift) = (left + conclusion.width, (-left).max(0.0));
        let width = shift + self.width.max(right.max(self.right) + label);
        Footprint { width, left: left + shift, right: right + shift, height: self.height + conclusion.height }
    }
}

enum Figure {
    Text(String),
    Rule(Vec<(Figure, Footprint)>, String),
    /// Trees that are set apart, and stand here by their names.
    Apart(Vec<Figure>),
}

pub(super) fn stacked(rows: &[Row]) -> (String, Footprint) {
    let shape = Footprint::of_text(rows.iter().map(|row| row.width).fold(0.0, f32::max), rows.len());
    let rows: Vec<&str> = rows.iter().map(|row| row.latex.as_str()).collect();
    match rows[..] {
        [only] => (only.to_owned(), shape),
        _ => (format!("\\begin{{array}}[b]{{@{{}}l@{{}}}}{{}}{}\\end{{array}}", rows.join("\\\\{}")), shape),
    }
}

fn figure(judgement: &Deduction, words: Words, room: f32) -> (Figure, Footprint) {
    let label = label_width(&judgement.rule);
    let mut premises: Vec<_> = deep(|| judgement.premises.iter().map(|it| figure(it, words, room)).collect());
    if judgement.is_cut {
        premises.push((Figure::Text("\\vdots".into()), Footprint::of_text(0.5, 1)));
    }
    premises.extend(judgement.failure.iter().map(|why| {
        let (latex, shape) =
            stacked(&typed(&format!("fails: {why}"), room - label - 2.0 * (NAME + PREMISE_GAP)));
        (Figure::Text(latex), shape)
    }));
    let (conclusion, own) = stacked(&math::rows(&judgement.text(), words, room - label));
    let shape = |premises: &[(Figure, Footprint)]| {
        premises
            .iter()
            .map(|(_, shape)| *shape)
            .reduce(Footprint::beside)
            .unwrap_or_default()
            .above(own, label)
    };
    let apart =
        |figures: Vec<Figure>, names: f32| (Figure::Apart(figures), Footprint::of_text(names * NAME, 1));
    let is_tree = |figure: &Figure| matches!(figure, Figure::Rule(..));
    if premises.len() as f32 * (NAME + PREMISE_GAP) > room - label {
        let trees =
            premises.extract_if(.., |(figure, _)| is_tree(figure)).map(|(figure, _)| figure).collect();
        premises.insert(0, apart(trees, 3.0));
    }
    loop {
        let is_too_wide = shape(&premises).width > room;
        let is_too_large = |shape: &Footprint| is_too_wide || shape.height >= TALLEST;
        let trees = premises.iter_mut().filter(|(figure, shape)| is_tree(figure) && is_too_large(shape));
        let Some(largest) = trees.max_by(|a, b| a.1.width.total_cmp(&b.1.width)) else { break };
        let (tree, _) = std::mem::replace(largest, apart(Vec::new(), 1.0));
        largest.0 = Figure::Apart(vec![tree]);
    }
    let shape = shape(&premises);
    let inference =
        format!("\\infer{{{}}}[{}]{{{conclusion}}}", premises.len(), self::label(&judgement.rule));
    (Figure::Rule(premises, inference), shape)
}

#[derive(Default)]
struct TreeWriter {
    latex: String,
    pending: VecDeque<(String, Figure)>,
    names: usize,
}

impl TreeWriter {
    fn write(&mut self, figure: Figure, depth: usize) {
        let line = match figure {
            Figure::Text(latex) => format!("\\hypo{{{latex}}}"),
            Figure::Rule(premises, inference) => {
                premises.into_iter().for_each(|(premise, _)| self.write(premise, depth + 1));
                inference
            }
            Figure::Apart(trees) => {
                let (name, first) = (|number: usize| format!("\\mathcal{{D}}_{{{number}}}"), self.names + 1);
                for tree in trees {
                    self.names += 1;
                    self.pending.push_back((format!("${} = {{}}$", name(self.names)), tree));
                }
                let others =
                    if self.names > first { format!(" \\cdots {}", name(self.names)) } else { String::new() };
                format!("\\hypo{{{}{others}}}", name(first))
            }
        };
        self.latex.extend([&"  ".repeat(depth), &line, "\n"]);
    }
}

pub(crate) fn derivation(derivation: &mut Derivation, sheet: Sheet) -> String {
    let keywords = derivation.keywords.clone();
    let words = keywords.as_deref().map_or(Words::Ref, Words::While);
    let (names, room) = (derivation.abbreviate(), sheet.room());
    let mut root = figure(&derivation.root, words, room);
    if has_parts(&root.0) {
        root = figure(&derivation.root, words, room - NAME_AND_SIGN);
    }
    let mut writer = TreeWriter { latex: sheet.begin(), ..TreeWriter::default() };
    writer.pending.push_back((String::new(), root.0));
    while let Some((name, figure)) = writer.pending.pop_front() {
        writer.latex.extend(["\\par\\bigskip\\hbox to\\linewidth{\\hfil", &name, "\\begin{prooftree}\n"]);
        writer.write(figure, 1);
        writer.latex.push_str("\\end{prooftree}\\hfil}\n");
    }
    let notice =
        derivation.cut_at.map(|depth| lines("", &typed(&cut_notice(depth), room))).unwrap_or_default();
    [writer.latex, legend(&names, &derivation.definitions, words, room), notice, sheet.end()].concat()
}

fn has_parts(figure: &Figure) -> bool {
    match figure {
        Figure::Text(_) => false,
        Figure::Rule(premises, _) => premises.iter().any(|(premise, _)| has_parts(premise)),
        Figure::Apart(_) => true,
    }
}
