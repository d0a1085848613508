//! Runs the interpreter, the VM and the stepper together, and compares each assignment and each output.

use rustc_hash::FxHashMap;

use super::comparison::{Budget, Comparison, Ending, Observed, Parting, RunEvent, Verdict};
use crate::lref::Settings;
use crate::lref::ast::Expr;
use crate::lref::stepper::Stepper;
use crate::lref::value::{RunEffect, Scalar};
use crate::lref::vm::{Machine, Watch};
use crate::lwhile::ast::{Program, Stmt};
use crate::lwhile::observer::Observer;
use crate::lwhile::state::Start;
use crate::lwhile::store::Store;
use crate::source::console::Transcript;
use crate::source::{Name, Result, Span};
use crate::translate::{VariableCell, read_back};

/// Substituting through so many nodes counts as a step too.
const NODES_FOR_A_STEP: u64 = 50;

enum Event {
    Acted(RunEvent),
    Ended(Ending),
    OutOfSteps,
}

/// An evaluator of the translation, which runs one action each time that it is called.
type NextEvent<'c> = Box<dyn FnMut() -> Event + 'c>;

fn on_the_vm<'c>(term: &Expr, cells: &'c [VariableCell], settings: &Settings) -> NextEvent<'c> {
    let variables: FxHashMap<&Name, &Name> = cells.iter().map(|cell| (&cell.name, &cell.variable)).collect();
    let mut machine = Machine::new(settings);
    machine.load(term, &Watch::Everything);
    Box::new(move || match machine.next_effect() {
        Ok(Some(RunEffect::Wrote(cell, value))) => {
            let variable = variables.get(&cell).map_or(cell.clone(), |name| Name::clone(name));
            Event::Acted(RunEvent::Assigns(variable, value.map(read_back::scalar)))
        }
        Ok(Some(RunEffect::Printed(text))) => Event::Acted(RunEvent::Prints(text)),
        Ok(None) => Event::Ended(Ending::of_translation(machine.finish())),
        Err(error) => Event::Ended(Ending::of_translation(Err(error))),
    })
}

fn on_the_stepper(mut stepper: Stepper, cells: &[VariableCell], mut steps_left: u64) -> NextEvent<'_> {
    Box::new(move || {
        while steps_left > stepper.nodes_visited / NODES_FOR_A_STEP {
            steps_left -= 1;
            match stepper.step() {
                Ok(Some(step)) if let ("Assign", Some(location)) = (step.rule, step.changed) => {
                    let variable = cells.get(location).map(|cell| cell.variable.clone());
                    let variable = variable.unwrap_or_else(|| format!("ℓ{location}").into());
                    let value = Scalar::inside(&stepper.slots()[&location].contents()[0]);
                    return Event::Acted(RunEvent::Assigns(variable, value.map(read_back::scalar)));
                }
                Ok(Some(_)) if let Some(text) = stepper.printed.take() => {
                    return Event::Acted(RunEvent::Prints(text));
                }
                Ok(Some(_)) => {}
                Ok(None) => return Event::Ended(Ending::of_translation(stepper.export())),
                Err(error) => return Event::Ended(Ending::of_translation(Err(error))),
            }
        }
        Event::OutOfSteps
    })
}

struct Follower<'c> {
    name: &'static str,
    next: NextEvent<'c>,
    transcript: Transcript,
    ending: Option<Ending>,
    parting: Option<Parting>,
    stopped_after: Option<u64>,
}

impl Follower<'_> {
    /// Takes the next action, and notes it if it is not the expected one.
    fn follow(&mut self, expected: Option<&RunEvent>, number: u64, span: Span) {
        if self.ending.is_some() || self.parting.is_some() || self.stopped_after.is_some() {
            return;
        }
        let actual = match (self.next)() {
            Event::Acted(actual) => Some(actual),
            Event::OutOfSteps => {
                self.stopped_after = Some(number - 1);
                return;
            }
            Event::Ended(ending) => {
                let is_cut_short = ending.is_cut_short();
                self.ending = Some(ending);
                if is_cut_short {
                    return;
                }
                None
            }
        };
        if actual.as_ref() != expected {
            self.parting = Some(Parting { number, span, expected: expected.cloned(), actual });
        }
    }

    fn run_to_the_end(&mut self) -> Ending {
        if let Some(ending) = self.ending.take() {
            return ending;
        }
        loop {
            match (self.next)() {
                Event::Acted(_) => {}
                Event::Ended(ending) => return ending,
                Event::OutOfSteps => return Ending::Broken("it did not end within its steps".to_owned()),
            }
        }
    }
}

struct Leader<'l> {
    names: &'l [Name],
    rivals: [Follower<'l>; 2],
    writes: u64,
}

impl Leader<'_> {
    fn lead(&mut self, action: Option<&RunEvent>, span: Span) {
        for rival in &mut self.rivals {
            rival.follow(action, self.writes + 1, span);
        }
    }
}

impl Observer<'_> for Leader<'_> {
    fn printed(&mut self, stmt: &Stmt, text: &str) {
        self.lead(Some(&RunEvent::Prints(text.to_owned())), stmt.span);
    }

    fn finished(&mut self, stmt: &Stmt, store: &Store<'_>) -> Result<()> {
        if let Some(var) = stmt.target() {
            self.lead(Some(&RunEvent::Assigns(self.names[var].clone(), store.get(var).cloned())), stmt.span);
            self.writes += 1;
        }
        Ok(())
    }
}

/// `calls` is the most calls that one round of the translation can make.
pub(super) fn compare<'c>(
    program: &'c Program,
    start: &Start,
    term: &Expr,
    cells: &'c [VariableCell],
    budget: &Budget,
    calls: u64,
) -> Comparison {
    let rival = |name, evaluator: &dyn Fn(&Settings) -> NextEvent<'c>| {
        let (console, transcript) = start.console.recorded();
        let next = evaluator(&Settings::new(&budget.ample(budget.fuel(), calls), true).on(console));
        Follower { name, next, transcript, ending: None, parting: None, stopped_after: None }
    };
    let rivals = [
        rival("vm", &|settings| on_the_vm(term, cells, settings)),
        rival("stepper", &|settings| {
            on_the_stepper(Stepper::new(term, settings), cells, budget.stepper_steps)
        }),
    ];
    let mut leader = Leader { names: &program.names, rivals, writes: 0 };
    let expected = Observed::watching(program, start, &budget.limits, &mut leader);
    if !expected.ending.is_cut_short() {
        leader.lead(None, Span::NONE);
    }
    let Leader { rivals, writes, .. } = leader;
    let stepper_stopped_after = rivals[1].stopped_after;
    let compared = rivals.into_iter().filter(|rival| rival.stopped_after.is_none()).map(|mut rival| {
        let parting = rival.parting.take();
        let ending = match parting {
            Some(_) => rival.run_to_the_end(),
            None => rival.ending.unwrap_or_else(|| expected.ending.clone()),
        };
        let actual = Observed { output: rival.transcript.take(), ..ending.into() };
        let comparison = Comparison::of(expected.clone(), actual, rival.name);
        let verdict = if parting.is_some() { Verdict::Disagree } else { comparison.verdict };
        Comparison { verdict, parting, ..comparison }
    });
    let comparison =
        compared.min_by_key(|it| it.verdict != Verdict::Disagree).expect("the VM has no bound on its steps");
    Comparison { evaluators: vec!["while", "vm", "stepper"], writes, stepper_stopped_after, ..comparison }
}
