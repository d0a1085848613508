//! A run as a stream of steps.

use rustc_hash::FxHashSet;

use super::names::Namer;
use super::pace::Pace;
use super::{Definition, Detail, Excerpt, Memory};
use crate::lref::ast::Sugar;
use crate::lref::stepper::{Phase, Step, Stepper};
use crate::lwhile::ast::{Expr, Program, Stmt};
use crate::lwhile::eval;
use crate::lwhile::observer::Observer;
use crate::lwhile::print::WhilePrinter;
use crate::lwhile::state::{Start, State};
use crate::lwhile::store::Store;
use crate::notations::Spelling;
use crate::source::limits::Limits;
use crate::source::render::{quoted, shortened};
use crate::source::{Error, Name, Result, Span, bytes};

/// After a search for garbage gives up, so many steps pass before the next.
const STEPS_BETWEEN_FAILED_SEARCHES: usize = 64;

/// One step, with what holds after it.
pub(crate) struct Entry {
    /// `None` before the first step.
    pub rule: Option<String>,
    pub memory: Memory,
    pub subject: StepSubject,
    /// What the step printed.
    pub output: Option<String>,
    /// Which rule was taken, if others applied too.
    pub choice: Option<String>,
    /// Of the functions or the loops that are named here for the first time.
    pub definitions: Vec<Definition>,
}

pub(crate) enum StepSubject {
    /// The L_While statement or test that was run, and its place.
    Statement(String, Span),
    /// The L_Ref term that is left.
    Term(Excerpt),
    /// The L_While statement that is left, unless only the state is.
    Configuration(Option<Excerpt>),
}

/// Writes a trace as it goes.
pub(crate) trait TraceView {
    fn begin(&mut self) -> String {
        String::new()
    }

    fn entry(&mut self, entry: Entry) -> String;

    fn end(&mut self, error: Option<&Error>) -> String;
}

pub(super) fn printing(text: &str) -> String {
    format!("prints {}", printed(text))
}

pub(crate) fn printed(text: &str) -> String {
    quoted(&shortened(text, 200))
}

pub(crate) type Sink<'s> = &'s mut dyn FnMut(Entry) -> Result<()>;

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
        Tracer { printer: WhilePrinter::of(program), state: start.state.clone(), detail, output: None, sink };
    eval::run(program, start, limits, &mut tracer).error.map_or(Ok(()), Err)
}

struct Tracer<'t> {
    printer: WhilePrinter<'t>,
    /// Kept in order, so that a step costs little however many variables there are.
    state: State,
    detail: Detail,
    /// By the statement that is running.
    output: Option<String>,
    sink: Sink<'t>,
}

impl Tracer<'_> {
    fn emit(&mut self, rule: &'static str, text: &str, span: Span, changed: Option<&Name>) -> Result<()> {
        let (rule, memory) = (Some(rule.to_owned()), self.detail.state(&self.state, changed));
        let subject = StepSubject::Statement(self.detail.cut(text).into_owned(), span);
        let output = self.output.take();
        (self.sink)(Entry { rule, memory, subject, output, choice: None, definitions: Vec::new() })
    }
}

impl Observer<'_> for Tracer<'_> {
    fn tested(&mut self, stmt: &Stmt, test: &Expr, holds: bool, _: &Store<'_>) -> Result<()> {
        self.emit(stmt.rule_of_test(holds), &self.printer.expression(test), stmt.span, None)
    }

    fn printed(&mut self, _: &Stmt, text: &str) {
        self.output.get_or_insert_default().push_str(text);
    }

    fn finished(&mut self, stmt: &Stmt, store: &Store<'_>) -> Result<()> {
        let Some(rule) = stmt.simple_rule() else { return Ok(()) };
        let name = stmt.target().map(|var| &self.printer.names[var]);
        self.state.extend(name.cloned().zip(stmt.target().and_then(|var| store.get(var).cloned())));
        self.emit(rule, &self.printer.head(stmt), stmt.span, name)
    }
}

/// What the rules of one step have done. Only the program's own code prints, so at most one of them does.
#[derive(Default)]
struct Taken {
    rule: Option<&'static str>,
    changed: Option<usize>,
    output: Option<String>,
}

/// Takes the steps of a stepper, and describes what it holds between them.
pub(crate) struct Watcher {
    pub stepper: Stepper,
    detail: Detail,
    namer: Namer,
    pace: Pace,
    /// The cell that only a translation has, if there is one.
    hidden: Option<usize>,
    garbage: FxHashSet<usize>,
    /// The cells not yet known to be garbage. Garbage stays garbage.
    in_use: Vec<usize>,
    steps_until_search: usize,
}

impl Watcher {
    /// It shows the values and the steps of a notation, and not those of its translation.
    pub fn new(stepper: Stepper, detail: Detail, spelling: Spelling) -> Watcher {
        let is_a_notation = spelling.is_a_notation();
        // Cells from before the run may be held by names that the term does not mention.
        let steps_until_search = if stepper.slots().is_empty() { 0 } else { usize::MAX };
        let stepper = stepper.keeping_garbage().keeping_names(detail.names_functions());
        Watcher {
            stepper: stepper.keeping_sugar(is_a_notation),
            detail,
            namer: Namer::of(spelling),
            pace: Pace::new(is_a_notation),
            hidden: None,
            garbage: FxHashSet::default(),
            in_use: Vec::new(),
            steps_until_search,
        }
    }

    pub fn run(mut self, sink: Sink<'_>) -> Result<()> {
        let mut taken = Taken::default();
        let mut ending = self.go_on(&mut taken);
        sink(self.entry(Taken::default()))?;
        while ending.is_ok() && self.stepper.phase() != Phase::Done {
            self.pace.begin(&self.stepper);
            taken = Taken::default();
            self.advance(&mut taken)?;
            ending = self.go_on(&mut taken);
            // A call of the library that fails leaves no term worth showing.
            if ending.is_ok() || !self.pace.is_in_library() {
                sink(self.entry(Taken { rule: self.pace.name.or(taken.rule), ..taken }))?;
            }
        }
        ending
    }

    /// Takes the rest of a step, and moves the focus to the next redex.
    fn go_on(&mut self, taken: &mut Taken) -> Result<()> {
        self.stepper.find_redex();
        while self.pace.goes_on(&self.stepper) {
            self.advance(taken)?;
            self.stepper.find_redex();
        }
        Ok(())
    }

    fn advance(&mut self, taken: &mut Taken) -> Result<()> {
        let is_hidden = matches!(self.stepper.focus().0.sugar(), Some(Sugar::Hidden));
        let Some(Step { rule, changed, .. }) = self.stepper.advance()? else { return Ok(()) };
        match rule {
            "Ref" if is_hidden && self.namer.spelling.is_a_notation() => self.hidden = changed,
            "Ref" | "Array" => self.in_use.extend(changed),
            _ => {}
        }
        taken.rule.get_or_insert(rule);
        taken.changed = changed.filter(|_| changed != self.hidden).or(taken.changed);
        taken.output = taken.output.take().or(self.stepper.printed.take());
        Ok(())
    }

    fn find_garbage(&mut self) {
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

    /// What holds after a step, or at the start.
    fn entry(&mut self, Taken { rule, changed, output }: Taken) -> Entry {
        let detail = self.detail.for_spelling(&self.namer.spelling);
        let term = Excerpt::of(self.stepper.show(detail.nodes), detail, &mut self.namer);
        self.find_garbage();
        let mut memory =
            detail.store(self.stepper.slots(), changed, |at| self.garbage.contains(&at), &mut self.namer);
        memory.cells.retain(|cell| self.hidden.is_none_or(|hidden| cell.name != format!("ℓ{hidden}")));
        if self.detail == Detail::GENEROUS && !(term.is_whole() && memory.omitted == 0) {
            self.detail = Detail::STEP;
        }
        Entry {
            rule: rule.map(str::to_owned),
            choice: None,
            memory,
            subject: StepSubject::Term(term),
            output: output.map(|text| bytes::decoded(&text)),
            definitions: std::mem::take(&mut self.namer.definitions),
        }
    }
}
