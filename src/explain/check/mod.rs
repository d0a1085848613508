//! Checks a reduction sequence that someone wrote, by running the stepper until it holds each line.

mod advice;
mod alpha;
mod doubts;
mod garbage;
mod locations;
mod plain;
mod read;

use rustc_hash::FxHashSet;

pub(crate) use self::advice::Advice;
use self::locations::{Mismatch, Naming};
pub(crate) use self::plain::{plain, plain_trace};
pub(crate) use self::read::{Line, first_term, read, refuse_a_count};
use super::derive::congruence_rules;
use super::trace::printed;
use crate::int::Int;
use crate::lref::ast::Kind;
use crate::lref::stepper::{RULES, Stepper};
use crate::lref::{Settings, print, vm};
use crate::source::limits::{self, Limits};
use crate::source::render::{counted, printable};
use crate::source::{Error, ErrorKind, Result, Span};

/// Those of the manual, apart from Record-1, Record-2 and so on.
const CONGRUENCES: &str = "Ref-1 Deref-1 Assign-1 Assign-2 Arith-1 Arith-2 Seq-1 If-1 Let-1 App-1 App-2 Case-1 \
    Type-App-1 Not-1 Neg-1 Field-1 Annot-1 Compare-1 Compare-2 Equal-1 Equal-2 Pair-1 Pair-2 Array-Get-1 Array-Get-2 \
    Array-Set-1 Array-Set-2 Array-Set-3 And-1 And-2 Or-1 Or-2 Array-1 Fst-1 Snd-1 Left-1 Right-1 Length-1 Index-1 \
    Concat-1 Same-1 Fail-1 Attempt-1";
/// A run that outlasts so many calls on the VM is taken to be endless.
const AMPLE: u64 = 20_000_000;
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
    /// Of a trace of L_While: the rules that it was checked by, and others that it is right by, if it is not by these.
    pub rules: Option<String>,
    pub right_by: Option<String>,
}

/// What the steps since the last line have done.
#[derive(Default)]
struct Passage {
    steps: usize,
    /// Those from `-(3)` to `-3`, which a writer may not see as steps.
    silent_steps: usize,
    rules: FxHashSet<&'static str>,
    congruences: FxHashSet<String>,
    output: String,
}

fn is_a_congruence(name: &str) -> bool {
    CONGRUENCES.split(' ').any(|rule| rule == name)
        || name.strip_prefix("Record-").is_some_and(|field| field.parse::<u32>().is_ok())
}

impl Passage {
    /// Notes the step that the stepper has just taken towards `line`.
    fn add(&mut self, rule: &'static str, stepper: &mut Stepper, line: &Line) {
        self.steps += 1;
        self.silent_steps += usize::from(was_silent(rule, stepper));
        self.rules.insert(rule);
        if line.rules.iter().any(|name| is_a_congruence(name) && !self.congruences.contains(name)) {
            self.congruences.extend(congruence_rules(stepper).rev().take(line.size + 100));
        }
        self.output.extend(stepper.printed.take().filter(|_| self.output.len() < 1_000));
    }

    /// A name that the manual does not give to a rule is taken for the course's own, and is not checked.
    fn unused_rule<'l>(&self, line: &'l Line) -> Option<&'l String> {
        line.rules.iter().find(|name| {
            let is_named = |rule: &str| rule == *name || rule.split('-').next() == Some(name);
            match is_a_congruence(name) {
                true => !self.congruences.contains(*name),
                false => RULES.split(' ').any(is_named) && !self.rules.iter().copied().any(is_named),
            }
        })
    }

    fn has_output(&self, line: &Line) -> bool {
        line.output.as_ref().is_none_or(|claimed| *claimed == printable(&printed(&self.output)))
    }
}

fn was_silent(rule: &str, stepper: &Stepper) -> bool {
    rule == "Neg" && matches!(&stepper.focus().0.kind, Kind::Int(n) if *n <= Int::ZERO)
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

    /// Whether the stepper holds the line, which is then accepted.
    fn holds(&mut self, line: &Line, passage: &Passage) -> Result<bool> {
        let mark = self.naming.mark();
        match self.naming.line(line, &mut self.stepper) {
            Ok(found) if passage.unused_rule(line).is_none() && passage.has_output(line) => {
                self.naming.accept(found);
                self.steps += passage.steps;
                return Ok(true);
            }
            Err(Mismatch::TooManyGuesses) => {
                return Err(limits::exceeded(
                    "this store lists too much garbage that is alike to be checked",
                )
                .at(line.span)
                .help("leave out the cells that the term can no longer reach"));
            }
            _ => self.naming.restore(mark),
        }
        Ok(false)
    }

    /// Steps until the line holds. If it never does, says whether the run would have gone on.
    fn reach(&mut self, line: &Line, is_strict: bool) -> Result<Result<(), Option<usize>>> {
        let mut passage = Passage::default();
        let most = MOST_WORK / (line.size + line.store.as_ref().map_or(0, Vec::len) + 10);
        while passage.steps - passage.silent_steps < if is_strict { 1 } else { most.max(1) } {
            if passage.steps == 0 && line.has_star && !is_strict && self.holds(line, &passage)? {
                return Ok(Ok(()));
            }
            match self.stepper.step() {
                Ok(Some(step)) => passage.add(step.rule, &mut self.stepper, line),
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
                Err(error) if error.kind() == ErrorKind::OutOfFuel => break,
                _ => return Ok(Err(None)),
            }
            if self.holds(line, &passage)? {
                return Ok(Ok(()));
            }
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
    for (index, line) in lines.iter().enumerate().skip(1) {
        if let Err(gave_up_after) = checker.reach(line, is_strict)? {
            if let Some(doubt) = lines[0].doubt.iter().filter(|_| index == 1).chain(&line.doubt).next() {
                return Err(doubt.clone());
            }
            if let Some(steps) = gave_up_after.filter(|_| ends(&lines[0], settings)) {
                let message =
                    format!("cannot tell: this line has not come up in {}", counted(steps as u64, "step"));
                return Err(Error::new(ErrorKind::OutOfFuel, message)
                    .at(line.span)
                    .note("the run goes on for longer, so the line may yet be right")
                    .help("write some of the lines in between, or allow more calls with `--fuel`"));
            }
            let (steps, checker) = (checker.steps, checker.rewound(&lines[0], settings)?);
            let advice = advice::on_a_wrong_line(checker, line, is_strict, gave_up_after);
            return Ok(Checked {
                finding: Finding::Wrong(advice),
                place: line.span,
                previous,
                steps,
                rules: None,
                right_by: None,
            });
        }
        previous = line.span;
    }
    let has_negation = lines.last().is_some_and(|last| print::line(&last.term).contains("-("));
    let steps = checker.steps;
    let finding = match advice::on_the_next_step(checker, !has_negation) {
        Ok(Some(advice)) => Finding::Unfinished(advice),
        Ok(None) => Finding::Right(None),
        Err(error) if error.kind().is_cut_short() => Finding::Unfinished(Advice::default()),
        Err(error) => Finding::Right(Some(error)),
    };
    Ok(Checked { finding, place: previous, previous, steps, rules: None, right_by: None })
}

fn ends(start: &Line, settings: &Settings) -> bool {
    let limits = Limits {
        max_memory: settings.limits.max_memory.min(256 << 20),
        ..settings.limits.with_fuel(Some(AMPLE))
    };
    let settings =
        Settings { limits, is_right_to_left: false, ..settings.clone() }.on(settings.console.muted());
    !vm::run(&start.term, &settings).is_err_and(|error| error.kind().is_cut_short())
}
