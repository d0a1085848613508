//! Runs both programs on one input, and says whether they agree there.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::coverage::Coverage;
use super::{Candidate, Counterexample, Pair, Side, TriedInput, fuel, values};
use crate::differential::{Ending, Observed};
use crate::int::Int;
use crate::lref::ast::{Expr as Term, Kind};
use crate::lref::build::At;
use crate::lref::{Settings, vm};
use crate::lwhile::ast::Program;
use crate::lwhile::endless::{self, Fate};
use crate::lwhile::flow::Kinds;
use crate::lwhile::state::{State, Value};
use crate::source::console::{Console, Reuse};
use crate::source::{Cause, Error, ErrorKind};
use crate::translate::{forms, read_back};

/// A round of a loop that was translated by hand may take several calls.
const CALLS_FOR_A_ROUND: u64 = 4;
/// Reading a number takes as long as so many rounds.
const ROUNDS_FOR_A_READ: u64 = 16;
/// Of the numbers that a run has read before it was cut short, so many are reported.
const MOST_READS_WITHOUT_AN_END: usize = 2_000;

pub(super) enum Agreement {
    Excluded,
    Agree,
    BothFail,
    /// Neither ends, as far as can be told.
    Neither,
    Lags(Lag),
    Differ,
}

/// How one side alone has run out of fuel.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Lag {
    pub side: Side,
    /// Whether its loops seemed to be on the way to their end.
    pub is_closing: bool,
    /// If not, the other side has ended.
    pub is_other_endless: bool,
}

pub(super) struct SideRun {
    pub observed: Observed,
    /// How many numbers it asked for.
    reads: usize,
    is_closing: bool,
}

impl SideRun {
    pub fn is_endless(&self) -> bool {
        self.observed.ending.is_caused_by(&Cause::Endless)
    }

    /// It was cut short, and might have ended.
    pub fn is_unfinished(&self) -> bool {
        self.observed.ending.is_cut_short() && !self.is_endless()
    }

    pub fn is_excluded(&self) -> bool {
        self.observed.ending.is_caused_by(&Cause::Assumption)
    }
}

/// What came of one input.
pub(super) struct RunPair {
    pub judgement: Agreement,
    /// Of the reference and of the candidate, unless the input is excluded.
    pub runs: Vec<SideRun>,
}

impl RunPair {
    pub fn rounds(&self) -> u64 {
        self.runs.iter().map(|run| run.observed.rounds).max().unwrap_or(0)
    }

    pub fn reads(&self) -> usize {
        let most = |run: &SideRun| {
            if run.observed.ending.is_cut_short() { MOST_READS_WITHOUT_AN_END } else { usize::MAX }
        };
        self.runs.iter().map(|run| run.reads.min(most(run))).max().unwrap_or(0)
    }
}

impl Pair<'_> {
    /// Each side has `fuel`, and one that alone runs out of it has at least `patience` more than the other needed.
    pub(super) fn judge(&self, point: &[Int], fuel: u64, patience: u64, coverage: &mut Coverage) -> RunPair {
        let excluded = RunPair { judgement: Agreement::Excluded, runs: Vec::new() };
        let Some(expected) = self.run_if_allowed(point, fuel, coverage) else { return excluded };
        let mut runs = vec![expected, self.run(Side::Candidate, point, fuel, coverage)];
        let lagging =
            |runs: &[SideRun]| (0..2).find(|&at| runs[at].is_unfinished() && !runs[1 - at].is_unfinished());
        let sides = [Side::Reference, Side::Candidate];
        if let Some(at) = lagging(&runs) {
            let more = fuel::beside(runs[1 - at].observed.rounds, patience);
            if more > fuel {
                runs[at] = self.run(sides[at], point, more, coverage);
            }
        }
        if runs[0].is_excluded() {
            return excluded;
        }
        let [expected, actual] = &mut runs[..] else { return excluded };
        self.keep_what_is_compared(&mut expected.observed.ending, &mut actual.observed.ending);
        let may_yet_be_excluded = self.assumes && expected.is_unfinished();
        let (expected, actual) = (&runs[0].observed, &runs[1].observed);
        let judgement = match (&expected.ending, &actual.ending, lagging(&runs)) {
            _ if self.question.limits.is_interrupted() => Agreement::Neither,
            _ if !expected.prints_like(actual) && !may_yet_be_excluded => Agreement::Differ,
            (.., Some(at)) => Agreement::Lags(Lag {
                side: sides[at],
                is_closing: runs[at].is_closing,
                is_other_endless: runs[1 - at].is_endless(),
            }),
            (a, b, _) if a.is_cut_short() && b.is_cut_short() => Agreement::Neither,
            (a, b, _) if a.is_cut_short() || b.is_cut_short() => Agreement::Differ,
            (Ending::Error(_), Ending::Error(_), _) => Agreement::BothFail,
            (Ending::State(a), Ending::State(b), _) if a == b => Agreement::Agree,
            _ => Agreement::Differ,
        };
        RunPair { judgement, runs }
    }

    /// The run of the reference, unless an assumption is false.
    pub(super) fn run_if_allowed(
        &self,
        point: &[Int],
        fuel: u64,
        coverage: &mut Coverage,
    ) -> Option<SideRun> {
        for index in 0..self.question.assumptions.len() {
            if let Ending::Error(_) = self.run(Side::Assumption(index), point, fuel, coverage).observed.ending
            {
                return None;
            }
        }
        let run = self.run(Side::Reference, point, fuel, coverage);
        if run.is_excluded() { None } else { Some(run) }
    }

    fn keep_what_is_compared(&self, expected: &mut Ending, actual: &mut Ending) {
        for ending in [&mut *expected, &mut *actual] {
            if let Ending::State(state) = ending {
                state.retain(|name, _| self.observed.contains(name));
            }
        }
        if let (Ending::State(expected), Ending::State(actual)) = (expected, actual)
            && !matches!(self.candidate, Candidate::While(_))
        {
            actual.retain(|name, _| expected.contains_key(name));
        }
    }

    fn state(&self, point: &[Int]) -> State {
        let value = |kind, n: &Int| {
            if kind == Kinds::BOOL { Value::Bool(*n != Int::ZERO) } else { Value::Int(n.clone()) }
        };
        self.inputs.iter().zip(point).map(|((name, kind), n)| (name.clone(), value(*kind, n))).collect()
    }

    /// All that `read` would get.
    pub(super) fn numbers(&self, point: &[Int]) -> impl Iterator<Item = Int> + Send + use<> {
        values::continued(point[self.inputs.len()..].to_vec(), self.constants.clone())
    }

    /// With as many numbers as were read.
    pub(super) fn input(&self, point: &[Int], trial: &RunPair) -> TriedInput {
        let numbers: Vec<String> = self.numbers(point).take(trial.reads()).map(|n| n.to_string()).collect();
        let searched = (self.reads + numbers.len() > 0).then(|| numbers.join(" "));
        TriedInput { state: self.state(point), text: self.question.input_text.clone().or(searched) }
    }

    pub(super) fn counterexample(&self, point: &[Int], trial: &RunPair) -> Counterexample {
        let [expected, actual] = [0, 1].map(|at| trial.runs[at].observed.clone());
        Counterexample { input: self.input(point, trial), expected, actual }
    }

    pub(super) fn run(&self, side: Side, point: &[Int], fuel: u64, coverage: &mut Coverage) -> SideRun {
        let (question, reads) = (self.question, Arc::new(AtomicUsize::new(0)));
        let console = question.input_text.as_deref().map(Console::reading).unwrap_or_else(|| {
            let (mut numbers, reads) = (self.numbers(point), reads.clone());
            let supply = move || {
                if reads.fetch_add(1, Ordering::Relaxed) as u64 > (fuel / ROUNDS_FOR_A_READ).max(fuel::FEW) {
                    return Err(Error::new(ErrorKind::OutOfFuel, "out of fuel: it reads on and on"));
                }
                Ok(numbers.next().map(|number| format!("{number} ")))
            };
            Console::supplied_by(supply, Reuse::Once)
        });
        let (limits, most_printed) = fuel::bounds(&question.limits, fuel);
        let (console, transcript) = console.recorded_up_to(most_printed);
        let mut start = question.start.on(console);
        start.state.extend(self.state(point));
        let mut interpret = |program: &Program| {
            let may_read_fail = question.input_text.is_some();
            let (run, fate) = endless::run(program, &start, &limits, may_read_fail, coverage.on(side));
            let ending = run.error.map_or(Ending::State(run.state), Ending::Error);
            (ending, run.rounds, fate == Fate::Unknown { is_closing: true })
        };
        let evaluate = |term: &Term, is_typed| {
            let limits = limits.with_fuel(Some(fuel.saturating_mul(CALLS_FOR_A_ROUND)));
            let result = vm::run(term, &Settings::new(&limits, is_typed).on(start.console.clone()));
            let state =
                result.and_then(|graph| read_back::variables(&graph, |name| self.observed.contains(name)));
            (state.map_or_else(Ending::Error, Ending::State), 0, false)
        };
        let (ending, rounds, is_closing) = match (side, &self.candidate) {
            (Side::Reference, _) => interpret(question.reference),
            (Side::Assumption(index), _) => interpret(question.assumptions[index]),
            (Side::Candidate, Candidate::While(program)) => interpret(program),
            (Side::Candidate, Candidate::Record(term)) => evaluate(term, true),
            (Side::Candidate, Candidate::Function(term, fields)) => {
                let call = Kind::Apply(Term::clone(term), forms::record(&start.state));
                evaluate(&At(term.span).term(call), fields.is_some())
            }
        };
        let observed = Observed { output: transcript.take(), rounds, ..ending.into() };
        let mut run = SideRun { observed, reads: reads.load(Ordering::Relaxed), is_closing };
        if run.is_unfinished() {
            run.observed.rounds = fuel;
        }
        run
    }
}
