//! One self-contained HTML page that steps through a run.
//!
//! The page has no interpreter. It is given what the evaluators did, with each step holding only
//! what changed, and its script draws that.

mod boxes;
pub(crate) mod html;
mod of_ref;
mod of_while;
mod scopes;

use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

pub(crate) use of_ref::record as of_ref;
pub(crate) use of_while::record as of_while;

use super::Detail;
use super::derive::{Deduction, Derivation, Extent};
use crate::lref::ast::Expr;
use crate::lref::print::{self, Style};
use crate::lwhile::ast::{Stmt, StmtKind};
use crate::source::limits::deep;
use crate::source::{Error, Source, Span};

pub(crate) const DEFAULT_STEPS: usize = 5_000;
pub(crate) const EXTENT: Extent = Extent { depth: None, detail: Detail::LEGEND, opens_expressions: false };
/// A run is also cut when its steps take more than this on average, which keeps the page small.
const BYTES_FOR_EACH_STEP: usize = 900;

/// What the evaluators did.
pub(crate) struct Recording {
    /// What only this kind of page has.
    fields: Json,
    steps: Vec<Json>,
    most_steps: usize,
    bytes_left: usize,
    pub is_cut: bool,
    pub error: Option<Error>,
}

impl Recording {
    fn new(most_steps: usize) -> Recording {
        let bytes_left = most_steps.max(DEFAULT_STEPS).saturating_mul(BYTES_FOR_EACH_STEP);
        Recording { fields: json!({}), steps: Vec::new(), most_steps, bytes_left, is_cut: false, error: None }
    }

    /// Returns whether there was room for it. The first entry is the start, and no step.
    fn add(&mut self, step: Json) -> bool {
        match self.bytes_left.checked_sub(inert(&step).len()) {
            Some(bytes_left) if self.steps.len() <= self.most_steps => {
                self.bytes_left = bytes_left;
                self.steps.push(step);
            }
            _ => self.is_cut = true,
        }
        !self.is_cut
    }

    pub fn steps(&self) -> usize {
        self.steps.len().saturating_sub(1)
    }

    pub fn as_json(&self) -> Json {
        let mut run = self.fields.clone();
        run["steps"] = self.steps.clone().into();
        run["isCut"] = self.is_cut.into();
        run["error"] = json!(self.error.as_ref().map(ToString::to_string));
        run
    }
}

/// JSON that cannot end the `script` element that holds it.
fn inert(json: &Json) -> String {
    json.to_string().replace('<', "\\u003c")
}

/// Converts byte offsets to those of JavaScript's strings.
pub(crate) struct Utf16(Vec<(usize, usize)>);

impl Utf16 {
    pub fn of(text: &str) -> Utf16 {
        let mut saved = 0;
        let wide = text.char_indices().filter(|(_, c)| !c.is_ascii()).map(|(at, c)| {
            saved += c.len_utf8() - c.len_utf16();
            (at, saved)
        });
        Utf16(wide.collect())
    }

    pub fn range(&self, bytes: std::ops::Range<usize>) -> [usize; 2] {
        let before = |at: usize| self.0[..self.0.partition_point(|(wide, _)| *wide < at)].last();
        [bytes.start, bytes.end].map(|at| at - before(at).map_or(0, |(_, saved)| *saved))
    }
}

/// The statements and the tests: what can be pointed at, and what a step can be at.
pub(crate) fn regions(body: &Stmt) -> Vec<Span> {
    let mut spans = Vec::new();
    for stmt in body.walk().filter(|stmt| !matches!(stmt.kind, StmtKind::Block(_))) {
        spans.push(stmt.span);
        spans.extend(stmt.expressions().filter(|_| stmt.simple_rule().is_none()).map(|test| test.span));
    }
    spans
}

/// A translation as text, with the places in it that each of these parts of the source has become.
pub(crate) fn linked(term: &Expr, parts: &[Span], source: &Source, style: fn(usize) -> Style) -> Json {
    const WIDTH: usize = 64;
    let printed = print::marked(term, style(WIDTH), &|term| term.span != Span::NONE);
    let (in_source, in_translation) = (Utf16::of(source.text()), Utf16::of(&printed.text));
    let mut targets = FxHashMap::<Span, Vec<[usize; 2]>>::default();
    for (span, range) in printed.marks {
        targets.entry(span).or_default().push(in_translation.range(range));
    }
    let region = |span: &Span| json!({"source": in_source.range(span.range()), "targets": targets.get(span).map_or(&[][..], Vec::as_slice)});
    json!({"translation": printed.text, "regions": parts.iter().map(region).collect::<Json>()})
}

pub(crate) fn judgement_as_json(judgement: &Deduction) -> Json {
    let mut json = json!({"rule": judgement.rule, "judgement": judgement.text(), "cut": judgement.is_cut, "failure": judgement.failure});
    json["premises"] = deep(|| judgement.premises.iter().map(judgement_as_json).collect());
    json
}

pub(crate) fn tree(title: &str, mut derivation: Derivation) -> Json {
    let mut legend = derivation.abbreviate();
    legend.extend(derivation.definitions.iter().map(|(name, function)| (name.to_string(), function.text())));
    let mut tree = json!({"title": title, "legend": legend, "cutAt": derivation.cut_at});
    tree["root"] = judgement_as_json(&derivation.root);
    tree
}
