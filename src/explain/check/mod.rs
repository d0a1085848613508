//! Checks a reduction sequence that someone wrote, by running the stepper until it holds each line.

mod advice;
mod alike;
mod naming;
mod read;

use rustc_hash::FxHashSet;

pub(crate) use self::advice::Advice;
use self::naming::Naming;
pub(crate) use self::read::{Line, read};
use super::trace::printed;
use crate::lref::Settings;
use crate::lref::stepper::{RULES, Stepper};
use crate::source::render::printable;
use crate::source::{Error, ErrorKind, Result, Span};

/// The search for one line compares at most so many nodes, whatever the fuel.
const MOST_WORK: usize = 20_000_000;

pub(crate) enum Finding {
    /// With the error, if it ends in a stuck term.
    Right(Option<Error>),
    Unfinished(Advice),
    Wrong(Advice),
}

pub(crate) struct Checked {
    pub finding: Finding,
    /// Of the first wrong line, or else of the last, and of the line before that.
    pub place: Span,
    pub previous: Span,
    /// That the right lines take.
    pub steps: usize,
}

/// What the steps since the last line have done.
#[derive(Default)]
struct Passage {
    steps: usize,
    rules: FxHashSet<&'static str>,
    output: String,
}

impl Passage {
    fn add(&mut self, rule: &'static str, stepper: &mut Stepper) {
        self.steps += 1;
        self.rules.insert(rule);
        self.output.extend(stepper.printed.take().filter(|_| self.output.len() < 1_000));
    }

    /// A name that the manual does not give to a step is taken for the course's own, and is not checked.
    fn has_rule(&self, line: &Line) -> bool {
        let Some(name) = &line.rule else { return true };
        let is_named = |rule: &str| rule == name || rule.split('-').next() == Some(name);
        self.rules.iter().copied().any(is_named) || !RULES.split(' ').any(is_named)
    }

    fn has_output(&self, line: &Line) -> bool {
        line.output.as_ref().is_none_or(|claimed| *claimed == printable(&printed(&self.output)))
    }
}

struct Checker {
    stepper: Stepper,
    naming: Naming,
    steps: usize,
}

impl Checker {
    fn new(start: &Line, settings: &Settings) -> Checker {
        Checker {
            stepper: Stepper::new(&start.term, settings).keeping_garbage(),
            naming: Naming::default(),
            steps: 0,
        }
    }

    /// Steps until the line holds. If it never does, says whether the run would have gone on.
    fn reach(&mut self, line: &Line, is_strict: bool) -> Result<Result<(), Option<usize>>> {
        let (mut passage, mark) = (Passage::default(), self.naming.mark());
        let cost = line.size + line.store.as_ref().map_or(0, Vec::len) + 10;
        while passage.steps < if is_strict { 1 } else { (MOST_WORK / cost).max(1) } {
            match self.stepper.step() {
                Ok(Some(step)) => passage.add(step.rule, &mut self.stepper),
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
                Err(error) if error.kind() == ErrorKind::OutOfFuel => break,
                _ => return Ok(Err(None)),
            }
            if self.naming.line(line, &mut self.stepper).is_ok()
                && passage.has_rule(line)
                && passage.has_output(line)
            {
                self.steps += passage.steps;
                return Ok(Ok(()));
            }
            self.naming.restore(mark);
        }
        Ok(Err(Some(passage.steps).filter(|_| !is_strict)))
    }

    /// Goes back to the last right line.
    fn rewound(self, start: &Line, settings: &Settings) -> Result<Checker> {
        let mut stepper = Checker::new(start, settings).stepper;
        (0..self.steps).try_for_each(|_| stepper.step().map(drop))?;
        Ok(Checker { stepper, ..self })
    }
}

/// With `is_strict`, each line must take one step.
pub(crate) fn check(lines: &[Line], settings: &Settings, is_strict: bool) -> Result<Checked> {
    let (mut checker, mut previous) = (Checker::new(&lines[0], settings), lines[0].span);
    for line in &lines[1..] {
        if let Err(gave_up_after) = checker.reach(line, is_strict)? {
            let (steps, checker) = (checker.steps, checker.rewound(&lines[0], settings)?);
            let advice = advice::on_a_wrong_line(checker, line, is_strict, gave_up_after);
            return Ok(Checked { finding: Finding::Wrong(advice), place: line.span, previous, steps });
        }
        previous = line.span;
    }
    let steps = checker.steps;
    let finding = match advice::on_the_next_step(checker) {
        Ok(Some(advice)) => Finding::Unfinished(advice),
        Ok(None) => Finding::Right(None),
        Err(error) if error.kind().is_cut_short() => Finding::Unfinished(Advice::default()),
        Err(error) => Finding::Right(Some(error)),
    };
    Ok(Checked { finding, place: previous, previous, steps })
}
