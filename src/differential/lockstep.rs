//! Runs the interpreter, the VM and the stepper together, and compares each assignment and each output.

use rustc_hash::FxHashMap;

use super::comparison::{Action, Budget, Comparison, Difference, Ending, Observed, Parting, Verdict};
use crate::lref::Settings;
use crate::lref::ast::Expr;
use crate::lref::stepper::Stepper;
use crate::lref::value::{RunEffect, Scalar};
use crate::lref::vm::{Machine, Watch};
use crate::lwhile::ast::{self, Item, Program, Stmt};
use crate::lwhile::observer::Observer;
use crate::lwhile::state::Start;
use crate::lwhile::store::Store;
use crate::source::console::Transcript;
use crate::source::{Name, Result, Span};
use crate::translate::{VariableCell, read_back};

/// Substituting through so many nodes counts as a step too.
const NODES_FOR_A_STEP: u64 = 50;

enum Event {
    Acted(Action),
    Ended(Ending),
    OutOfSteps,
}

/// An evaluator of the translation, which runs one action at a time.
trait Follower {
    fn next(&mut self) -> Event;
}

struct OnVm<'c> {
    machine: Machine,
    variables: FxHashMap<&'c Name, &'c Name>,
}

impl Follower for OnVm<'_> {
    fn next(&mut self) -> Event {
        match self.machine.next_effect() {
            Ok(Some(RunEffect::Wrote(cell, value))) => {
                let variable = self.variables.get(&cell).map_or(cell.clone(), |name| Name::clone(name));
                Event::Acted(Action::Assigns(variable, value.map(read_back::scalar)))
            }
            Ok(Some(RunEffect::Printed(text))) => Event::Acted(Action::Prints(text)),
            Ok(None) => Event::Ended(Ending::of_translation(self.machine.finish())),
            Err(error) => Event::Ended(Ending::of_translation(Err(error))),
        }
    }
}

struct OnStepper<'c> {
    stepper: Stepper,
    cells: &'c [VariableCell],
    steps_left: u64,
}

impl Follower for OnStepper<'_> {
    fn next(&mut self) -> Event {
        while self.steps_left > self.stepper.nodes_visited / NODES_FOR_A_STEP {
            self.steps_left -= 1;
            match self.stepper.step() {
                Ok(Some(step)) if let ("Assign", Some(location)) = (step.rule, step.changed) => {
                    let variable = self
                        .cells
                        .get(location)
                        .map_or_else(|| format!("ℓ{location}").into(), |cell| cell.variable.clone());
                    let value = Scalar::inside(&self.stepper.slots()[&location].contents()[0]);
                    return Event::Acted(Action::Assigns(variable, value.map(read_back::scalar)));
                }
                Ok(Some(_)) if let Some(text) = self.stepper.printed.take() => {
                    return Event::Acted(Action::Prints(text));
                }
                Ok(Some(_)) => {}
                Ok(None) => return Event::Ended(Ending::of_translation(self.stepper.export())),
                Err(error) => return Event::Ended(Ending::of_translation(Err(error))),
            }
        }
        Event::OutOfSteps
    }
}

struct Rival<'c> {
    name: &'static str,
    follower: Box<dyn Follower + 'c>,
    transcript: Transcript,
    ending: Option<Ending>,
    parting: Option<Parting>,
    stopped_after: Option<u64>,
}

impl Rival<'_> {
    /// Takes the next action, and notes it if it is not the expected one.
    fn follow(&mut self, expected: Option<&Action>, number: u64, span: Span) {
        if self.ending.is_some() || self.parting.is_some() || self.stopped_after.is_some() {
            return;
        }
        let actual = match self.follower.next() {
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
            match self.follower.next() {
                Event::Acted(_) => {}
                Event::Ended(ending) => return ending,
                Event::OutOfSteps => return Ending::Broken("it did not end within its steps".to_owned()),
            }
        }
    }
}

struct Leader<'l, O> {
    names: &'l [Name],
    rivals: [Rival<'l>; 2],
    writes: u64,
    observer: &'l mut O,
}

impl<'p, O: Observer<'p>> Observer<'p> for Leader<'_, O> {
    fn entered(&mut self, stmt: &'p Stmt, store: &Store<'_>) -> Result<()> {
        self.observer.entered(stmt, store)
    }

    fn tested(&mut self, stmt: &'p Stmt, test: &'p ast::Expr, holds: bool, store: &Store<'_>) -> Result<()> {
        self.observer.tested(stmt, test, holds, store)
    }

    fn printed(&mut self, stmt: &'p Stmt, item: &'p Item, text: &str, store: &Store<'_>) -> Result<()> {
        let expected = Action::Prints(text.to_owned());
        for rival in &mut self.rivals {
            rival.follow(Some(&expected), self.writes + 1, stmt.span);
        }
        self.observer.printed(stmt, item, text, store)
    }

    fn finished(&mut self, stmt: &'p Stmt, store: &Store<'_>) -> Result<()> {
        if let Some(var) = stmt.target() {
            self.writes += 1;
            let expected = Action::Assigns(self.names[var].clone(), store.get(var).cloned());
            for rival in &mut self.rivals {
                rival.follow(Some(&expected), self.writes, stmt.span);
            }
        }
        self.observer.finished(stmt, store)
    }
}

/// `calls` is the most calls that one round of the translation can make.
pub(super) fn compare<'p, 'c>(
    program: &'p Program,
    start: &Start,
    term: &Expr,
    cells: &'c [VariableCell],
    budget: &Budget,
    calls: u64,
    observer: &mut impl Observer<'p>,
) -> Comparison {
    let rival = |name, follower: &dyn Fn(&Settings) -> Box<dyn Follower + 'c>| {
        let (console, transcript) = start.console.recorded();
        let follower = follower(&Settings::new(&budget.ample(budget.fuel(), calls), true).on(console));
        Rival { name, follower, transcript, ending: None, parting: None, stopped_after: None }
    };
    let rivals = [
        rival("vm", &|settings| {
            let mut machine = Machine::new(settings);
            machine.load(term, &Watch::Everything);
            Box::new(OnVm {
                machine,
                variables: cells.iter().map(|cell| (&cell.name, &cell.variable)).collect(),
            })
        }),
        rival("stepper", &|settings| {
            Box::new(OnStepper {
                stepper: Stepper::new(term, settings),
                cells,
                steps_left: budget.stepper_steps,
            })
        }),
    ];
    let mut leader = Leader { names: &program.names, rivals, writes: 0, observer };
    let expected = Observed::interpreting(program, start, &budget.limits, &mut leader);
    let Leader { mut rivals, writes, .. } = leader;
    if !expected.ending.is_cut_short() {
        for rival in &mut rivals {
            rival.follow(None, writes + 1, Span::NONE);
        }
    }
    let stepper_stopped_after = rivals[1].stopped_after;
    let compared = rivals.into_iter().filter(|rival| rival.stopped_after.is_none()).map(|mut rival| {
        let parting = rival.parting.take();
        let ending = match parting {
            Some(_) => rival.run_to_the_end(),
            None => rival.ending.unwrap_or_else(|| expected.ending.clone()),
        };
        let actual = Observed { output: rival.transcript.take(), ..ending.into() };
        let comparison = Comparison::of(expected.clone(), actual, rival.name);
        match parting {
            Some(parting) => Comparison {
                verdict: Verdict::Disagree,
                difference: Some(Difference::Write(parting)),
                ..comparison
            },
            None => comparison,
        }
    });
    let comparison =
        compared.min_by_key(|it| it.verdict != Verdict::Disagree).expect("the VM has no bound on its steps");
    Comparison { evaluators: vec!["while", "vm", "stepper"], writes, stepper_stopped_after, ..comparison }
}
