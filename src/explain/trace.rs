//! A run as a stream of steps.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Detail, Memory};
use crate::lref::print::{self, Style};
use crate::lref::stepper::{Phase, Step, Stepper};
use crate::lwhile::ast::{Expr, Item, Program, Stmt, StmtKind};
use crate::lwhile::eval;
use crate::lwhile::observer::Observer;
use crate::lwhile::print::Printer;
use crate::lwhile::state::{Start, State};
use crate::lwhile::store::Store;
use crate::source::limits::Limits;
use crate::source::render::{quoted, shortened};
use crate::source::{Name, Result, Span};

/// After a search for garbage gives up, so many steps pass before the next.
const STEPS_BETWEEN_FAILED_SEARCHES: usize = 64;

/// One step, with what holds after it.
pub(crate) struct Entry {
    /// `None` before the first step.
    pub rule: Option<&'static str>,
    pub memory: Memory,
    /// The L_Ref term, or the L_While statement or test.
    pub text: String,
    /// The part of an L_Ref term that the next step replaces.
    pub redex: Range<usize>,
    pub is_whole: bool,
    /// Of the L_While statement or test.
    pub place: Option<Span>,
    /// What the step printed.
    pub output: Option<String>,
}

impl Entry {
    /// What the step printed, as a remark to follow it.
    pub(super) fn remark(&self) -> String {
        self.output.as_deref().map(|text| format!("  {}", printing(text))).unwrap_or_default()
    }
}

pub(super) fn printing(text: &str) -> String {
    format!("prints {}", quoted(&shortened(text, 200)))
}

pub(crate) type Sink<'s> = &'s mut dyn FnMut(&Entry) -> Result<()>;

pub(super) fn rule_of_test(stmt: &Stmt, holds: bool) -> &'static str {
    match (&stmt.kind, holds) {
        (StmtKind::If(..), true) => "If-True",
        (StmtKind::If(..), false) => "If-False",
        (_, true) => "While-True",
        (_, false) => "While-False",
    }
}

pub(crate) fn of_while(
    program: &Program,
    start: &Start,
    limits: &Limits,
    detail: Detail,
    sink: Sink<'_>,
) -> Result<()> {
    // JSON holds each state whole.
    let detail = if detail == Detail::GENEROUS { Detail::WHOLE } else { detail };
    let mut tracer =
        Tracer { printer: Printer::of(program), state: start.state.clone(), detail, output: None, sink };
    eval::run(program, start, limits, &mut tracer).error.map_or(Ok(()), Err)
}

struct Tracer<'t> {
    printer: Printer<'t>,
    /// Kept in order, so that a step costs little however many variables there are.
    state: State,
    detail: Detail,
    /// By the statement that is running.
    output: Option<String>,
    sink: Sink<'t>,
}

impl Tracer<'_> {
    fn emit(&mut self, rule: &'static str, text: &str, span: Span, changed: Option<&Name>) -> Result<()> {
        let (memory, text) = (self.detail.state(&self.state, changed), self.detail.cut(text).into_owned());
        (self.sink)(&Entry {
            rule: Some(rule),
            is_whole: memory.omitted == 0,
            memory,
            text,
            redex: 0..0,
            place: Some(span),
            output: self.output.take(),
        })
    }
}

impl Observer<'_> for Tracer<'_> {
    fn tested(&mut self, stmt: &Stmt, test: &Expr, holds: bool, _: &Store<'_>) -> Result<()> {
        self.emit(rule_of_test(stmt, holds), &self.printer.expression(test), stmt.span, None)
    }

    fn printed(&mut self, _: &Stmt, _: &Item, text: &str, _: &Store<'_>) -> Result<()> {
        self.output.get_or_insert_default().push_str(text);
        Ok(())
    }

    fn finished(&mut self, stmt: &Stmt, store: &Store<'_>) -> Result<()> {
        let Some(rule) = stmt.simple_rule() else { return Ok(()) };
        let name = stmt.target().map(|var| &self.printer.names[var]);
        self.state.extend(name.cloned().zip(stmt.target().and_then(|var| store.get(var).cloned())));
        self.emit(rule, &self.printer.head(stmt), stmt.span, name)
    }
}

/// Takes the steps of a stepper, and describes what it holds between them.
pub(crate) struct Watcher {
    pub stepper: Stepper,
    detail: Detail,
    garbage: FxHashSet<usize>,
    /// The cells not yet known to be garbage. Garbage stays garbage.
    in_use: Vec<usize>,
    steps_until_search: usize,
}

impl Watcher {
    pub fn new(stepper: Stepper, detail: Detail) -> Watcher {
        // Cells from before the run may be held by names that the term does not mention.
        let steps_until_search = if stepper.slots().is_empty() { 0 } else { usize::MAX };
        Watcher {
            stepper: stepper.keeping_garbage(),
            detail,
            garbage: FxHashSet::default(),
            in_use: Vec::new(),
            steps_until_search,
        }
    }

    pub fn run(mut self, sink: Sink<'_>) -> Result<()> {
        sink(&self.entry(None))?;
        while let Some(step) = self.stepper.step()? {
            sink(&self.entry(Some(step)))?;
        }
        Ok(())
    }

    /// Returns the cells that have become garbage.
    pub(super) fn find_garbage(&mut self, step: Option<Step>) -> Vec<usize> {
        self.in_use
            .extend(step.filter(|step| matches!(step.rule, "Ref" | "Array")).and_then(|step| step.changed));
        self.steps_until_search = self.steps_until_search.saturating_sub(1);
        if self.steps_until_search > 0 || self.in_use.is_empty() {
            return Vec::new();
        }
        let Some(reachable) = self.stepper.reachable() else {
            self.steps_until_search = STEPS_BETWEEN_FAILED_SEARCHES;
            return Vec::new();
        };
        let lost: Vec<usize> = self.in_use.extract_if(.., |location| !reachable.contains(location)).collect();
        self.garbage.extend(&lost);
        lost
    }

    /// The term as text, the range of its next redex, and whether nothing is left out.
    pub(super) fn term(&mut self) -> (String, Range<usize>, bool) {
        self.stepper.find_redex();
        let shown = self.stepper.show(self.detail.nodes);
        let has_redex = self.stepper.phase() == Phase::Contract;
        let printed = print::marked(&shown.term, Style::Line, &|term| {
            has_redex && term.identity() == shown.focus.identity()
        });
        let redex = printed.marks.first().map_or(0..0, |(_, range)| range.clone());
        let (text, most) = (&printed.text, self.detail.characters);
        let is_short = text.len() <= most;
        let start = if is_short { 0 } else { text.floor_char_boundary(redex.start.saturating_sub(most / 3)) };
        let end = if is_short { text.len() } else { text.floor_char_boundary(start + most) };
        let dots = |is_cut: bool, dots: &'static str| if is_cut || shown.is_inner_part { dots } else { "" };
        let (before, after) = (dots(start > 0, "… "), dots(end < text.len(), " …"));
        let moved = |at: usize| at.min(end) - start + before.len();
        (
            format!("{before}{}{after}", &text[start..end]),
            moved(redex.start)..moved(redex.end),
            is_short && shown.is_whole,
        )
    }

    fn entry(&mut self, step: Option<Step>) -> Entry {
        let (text, redex, is_whole) = self.term();
        self.find_garbage(step);
        let memory =
            self.detail.store(self.stepper.slots(), step.and_then(|step| step.changed), |location| {
                self.garbage.contains(&location)
            });
        let is_whole = is_whole && memory.omitted == 0;
        if !is_whole && self.detail == Detail::GENEROUS {
            self.detail = Detail::STEP;
        }
        let output = step.and(self.stepper.printed.take());
        Entry { rule: step.map(|step| step.rule), memory, text, redex, is_whole, place: None, output }
    }
}
