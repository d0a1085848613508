//! Records the L_While interpreter and the stepper on its translation, side by side.

use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use super::{Recording, Utf16};
use crate::explain::Detail;
use crate::explain::trace::rule_of_test;
use crate::lref::Settings;
use crate::lref::stepper::Stepper;
use crate::lref::value::Scalar;
use crate::lwhile::ast::{Expr, Program, Stmt, StmtKind};
use crate::lwhile::eval::{self, Observer, Store};
use crate::lwhile::state::Start;
use crate::source::{Name, Result, Source, Span, limits};
use crate::translate::{self, read_back, side_by_side};

const WIDTH: usize = 64;

pub(crate) fn record(
    program: &Program,
    source: &Source,
    start: &Start,
    settings: &Settings,
    most_steps: usize,
) -> Recording {
    let translation = translate::translate(program, start);
    let printed = side_by_side::marked(&translation.term, WIDTH);
    let spans = regions(&program.body);
    let mut recorder = Recorder {
        recording: Recording::new(most_steps),
        regions: spans.iter().copied().zip(0..).collect(),
        names: &program.names,
        cells: &translation.cells,
        stepper: Stepper::new(&translation.term, settings).keeping_garbage(),
        agrees: true,
    };
    let (in_source, in_translation) = (Utf16::of(source.text()), Utf16::of(&printed.text));
    let mut targets = vec![Vec::new(); spans.len()];
    for (span, range) in printed.marks {
        recorder
            .regions
            .get(&span)
            .into_iter()
            .for_each(|index| targets[*index].push(in_translation.range(range.clone())));
    }
    let regions = spans
        .iter()
        .zip(targets)
        .map(|(span, targets)| json!({"source": in_source.range(span.range()), "targets": targets}));
    while recorder.stepper.slots().len() < translation.cells.len()
        && matches!(recorder.stepper.step(), Ok(Some(_)))
    {}
    let variables = translation.cells.iter().zip(recorder.stepper.slots().values()).map(|((variable, cell), slot)| {
        json!({"name": &**variable, "cell": &**cell, "value": start.state.get(variable).map(|value| value.brief()), "content": Detail::STEP.slot(slot)})
    });
    recorder.recording.fields = json!({"translation": printed.text, "regions": regions.collect::<Json>(), "variables": variables.collect::<Json>()});
    recorder.recording.add(json!({"agrees": true}));
    let run = eval::run(program, start, &settings.limits, &mut recorder);
    if !recorder.recording.is_cut {
        let ending = recorder.next_write().and_then(|write| {
            write.map_or_else(|| read_back::state(&recorder.stepper.export()?).map(Some), |_| Ok(None))
        });
        let agrees = match (&run.error, ending) {
            (None, Ok(state)) => state == Some(run.state),
            (Some(expected), Err(actual)) => expected.message() == actual.message(),
            _ => false,
        };
        recorder.recording.fields["endsAlike"] = (recorder.agrees && agrees).into();
        recorder.recording.error = run.error;
    }
    recorder.recording
}

/// The statements and the tests: what can be pointed at, and what a step can be at.
fn regions(body: &Stmt) -> Vec<Span> {
    let (mut spans, mut pending) = (Vec::new(), vec![body]);
    while let Some(stmt) = pending.pop() {
        pending.extend(stmt.children());
        match &stmt.kind {
            StmtKind::Block(_) => {}
            StmtKind::Skip | StmtKind::Assign(..) => spans.push(stmt.span),
            StmtKind::If(test, ..) | StmtKind::While(test, _) | StmtKind::DoWhile(_, test) => {
                spans.extend([stmt.span, test.span])
            }
            StmtKind::For(parts) => {
                spans.extend([stmt.span, parts.test.span, parts.start.span, parts.step.span])
            }
        }
    }
    spans
}

struct Recorder<'r> {
    recording: Recording,
    regions: FxHashMap<Span, usize>,
    names: &'r [Name],
    cells: &'r [(Name, Name)],
    stepper: Stepper,
    agrees: bool,
}

impl Recorder<'_> {
    /// Runs the translation up to its next assignment, and returns the location of that.
    fn next_write(&mut self) -> Result<Option<usize>> {
        while let Some(step) = self.stepper.step()? {
            if step.rule == "Assign" {
                return Ok(step.changed);
            }
        }
        Ok(None)
    }

    fn add(&mut self, rule: &str, span: Span, mut step: Json) -> Result<()> {
        (step["rule"], step["region"], step["agrees"]) =
            (rule.into(), self.regions[&span].into(), self.agrees.into());
        if self.recording.add(step) { Ok(()) } else { Err(limits::exceeded("the page is full")) }
    }
}

impl Observer<'_> for Recorder<'_> {
    fn tested(&mut self, stmt: &Stmt, test: &Expr, holds: bool, _: &Store<'_>) -> Result<()> {
        self.add(rule_of_test(stmt, holds), test.span, json!({}))
    }

    fn finished(&mut self, stmt: &Stmt, store: &Store<'_>) -> Result<()> {
        let var = match stmt.kind {
            StmtKind::Assign(var, _) => var,
            StmtKind::Skip => return self.add("Skip", stmt.span, json!({})),
            _ => return Ok(()),
        };
        let mut step = json!({"set": [&*self.names[var], store.get(var).map(|value| value.brief())]});
        let mut stored = None;
        if let Ok(Some(location)) = self.next_write() {
            let (slot, (variable, _)) = (&self.stepper.slots()[&location], &self.cells[location]);
            step["wrote"] = json!([&**variable, Detail::STEP.slot(slot)]);
            stored = Scalar::inside(&slot.contents()[0])
                .map(read_back::scalar)
                .filter(|_| *variable == self.names[var]);
        }
        self.agrees &= stored.as_ref() == store.get(var);
        self.add("Assign", stmt.span, step)
    }
}
