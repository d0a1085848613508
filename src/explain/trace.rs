//! A run as a stream of steps.

use rustc_hash::FxHashSet;

use super::names::Namer;
use super::{Definition, Detail, Excerpt, Memory};
use crate::lref::stepper::{Step, Stepper};
use crate::lwhile::ast::{Expr, Item, Program, Stmt, StmtKind};
use crate::lwhile::eval;
use crate::lwhile::observer::Observer;
use crate::lwhile::print::Printer;
use crate::lwhile::state::{Start, State};
use crate::lwhile::store::Store;
use crate::source::limits::Limits;
use crate::source::render::{quoted, shortened};
use crate::source::{Error, Name, Result, Span, bytes};

/// After a search for garbage gives up, so many steps pass before the next.
const STEPS_BETWEEN_FAILED_SEARCHES: usize = 64;

/// One step, with what holds after it.
pub(crate) struct Entry {
    /// `None` before the first step.
    pub rule: Option<&'static str>,
    pub memory: Memory,
    pub subject: Subject,
    /// What the step printed.
    pub output: Option<String>,
    /// Of the functions that are named here for the first time.
    pub definitions: Vec<Definition>,
}

pub(crate) enum Subject {
    /// The L_While statement or test that was run, and its place.
    Statement(String, Span),
    /// The L_Ref term that is left.
    Term(Excerpt),
}

/// Writes a trace as it goes.
pub(crate) trait View {
    fn begin(&mut self) -> String {
        String::new()
    }

    fn entry(&mut self, entry: Entry) -> String;

    fn end(&mut self, error: Option<&Error>) -> String;
}

pub(super) fn printing(text: &str) -> String {
    format!("prints {}", printed(text))
}

pub(super) fn printed(text: &str) -> String {
    quoted(&shortened(text, 200))
}

pub(crate) type Sink<'s> = &'s mut dyn FnMut(Entry) -> Result<()>;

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
        (self.sink)(Entry {
            rule: Some(rule),
            memory,
            subject: Subject::Statement(text, span),
            output: self.output.take(),
            definitions: Vec::new(),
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
    namer: Namer,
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
            stepper: stepper.keeping_garbage().keeping_names(detail.names_functions()),
            detail,
            namer: Namer::default(),
            garbage: FxHashSet::default(),
            in_use: Vec::new(),
            steps_until_search,
        }
    }

    pub fn run(mut self, sink: Sink<'_>) -> Result<()> {
        sink(self.entry(None))?;
        while let Some(step) = self.stepper.step()? {
            sink(self.entry(Some(step)))?;
        }
        Ok(())
    }

    fn find_garbage(&mut self, step: Option<Step>) {
        self.in_use
            .extend(step.filter(|step| matches!(step.rule, "Ref" | "Array")).and_then(|step| step.changed));
        self.steps_until_search = self.steps_until_search.saturating_sub(1);
        if self.steps_until_search > 0 || self.in_use.is_empty() {
            return;
        }
        let Some(reachable) = self.stepper.reachable() else {
            self.steps_until_search = STEPS_BETWEEN_FAILED_SEARCHES;
            return;
        };
        self.garbage.extend(self.in_use.extract_if(.., |location| !reachable.contains(location)));
    }

    /// What holds after a step, or at the start. It moves the focus to the next redex.
    pub fn entry(&mut self, step: Option<Step>) -> Entry {
        self.stepper.find_redex();
        let term = Excerpt::of(self.stepper.show(self.detail.nodes), self.detail, &mut self.namer);
        self.find_garbage(step);
        let (changed, is_garbage) = (step.and_then(|step| step.changed), |at| self.garbage.contains(&at));
        let memory = self.detail.store(self.stepper.slots(), changed, is_garbage, &mut self.namer);
        if self.detail == Detail::GENEROUS && !(term.is_whole() && memory.omitted == 0) {
            self.detail = Detail::STEP;
        }
        Entry {
            rule: step.map(|step| step.rule),
            memory,
            subject: Subject::Term(term),
            output: step.and(self.stepper.printed.take()).map(|text| bytes::decoded(&text)),
            definitions: std::mem::take(&mut self.namer.definitions),
        }
    }
}
