//! Compares an L_While program with a translation of it.

use super::lockstep::{self, Parting};
use crate::lref::ast::Expr;
use crate::lref::print::{self, DEFAULT_WIDTH};
use crate::lref::value::Graph;
use crate::lref::{self, Settings, vm};
use crate::lwhile::ast::Program;
use crate::lwhile::eval;
use crate::lwhile::state::{Start, State};
use crate::source::limits::Limits;
use crate::source::{Error, ErrorKind, Result, Source};
use crate::translate::{self, Translation, read_back};

/// Whether two runs of a program agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// They end in the same state, or fail in the same way.
    Agree,
    /// They part.
    Disagree,
    /// They did not end within the limits, and had not parted by then.
    Inconclusive,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Verdict::Agree => "agree",
            Verdict::Disagree => "disagree",
            Verdict::Inconclusive => "inconclusive",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Budget {
    /// It always has fuel.
    pub limits: Limits,
    /// The least fuel that counts as ample for one side, once the other has ended.
    pub least_ample: u64,
    pub stepper_steps: u64,
}

impl Budget {
    pub fn for_files(limits: &Limits) -> Budget {
        Budget {
            limits: limits.bounded_by_default(10_000_000),
            least_ample: 1_000_000,
            stepper_steps: 100_000,
        }
    }

    pub fn for_generated(limits: &Limits) -> Budget {
        Budget {
            limits: Limits { max_int_bits: 4_096, ..limits.bounded_by_default(2_000) },
            least_ample: 0,
            stepper_steps: 300,
        }
    }

    pub(super) fn fuel(&self) -> u64 {
        self.limits.fuel.unwrap_or(u64::MAX)
    }

    /// Limits under which a run ends if it does the work of `rounds`, at up to `cost` for each.
    pub(super) fn ample(&self, rounds: u64, cost: u64) -> Limits {
        let fuel = rounds.saturating_add(1).saturating_mul(cost.max(10)).max(self.least_ample);
        let max_arithmetic = self.limits.max_arithmetic.map(|most| most.saturating_mul(4));
        Limits { fuel: Some(fuel.max(self.fuel())), max_arithmetic, ..self.limits.clone() }
    }
}

/// How one run ended.
#[derive(Clone, Debug)]
pub(crate) enum Ending {
    State(State),
    /// It failed, or was cut short.
    Error(Error),
    /// Another interpreter printed this wrong state, and seems not to have read the program.
    Unread(State),
    /// Another interpreter reported a failure, in these words.
    Refused(String),
    /// Another interpreter gave no usable answer, for this reason.
    Broken(String),
}

impl Ending {
    pub(super) fn of_run(run: eval::Run) -> Ending {
        run.error.map_or(Ending::State(run.state), Ending::Error)
    }

    pub(crate) fn of_translation(result: Result<Graph>) -> Ending {
        result
            .map_err(read_back::error)
            .and_then(|graph| read_back::state(&graph))
            .map_or_else(Ending::Error, Ending::State)
    }

    pub fn is_cut_short(&self) -> bool {
        matches!(self, Ending::Error(error) if error.kind().is_cut_short())
    }

    fn is_limit(&self) -> bool {
        matches!(self, Ending::Error(error) if error.kind() == ErrorKind::Limit)
    }

    pub fn verdict(&self, actual: &Ending) -> Verdict {
        match (self, actual) {
            _ if self.is_limit() || actual.is_limit() || self.is_cut_short() && actual.is_cut_short() => {
                Verdict::Inconclusive
            }
            (Ending::State(expected), Ending::State(actual)) if expected == actual => Verdict::Agree,
            (Ending::Error(expected), Ending::Error(actual))
                if (expected.kind(), expected.message()) == (actual.kind(), actual.message()) =>
            {
                Verdict::Agree
            }
            (Ending::Error(_), Ending::Refused(_)) => Verdict::Agree,
            _ => Verdict::Disagree,
        }
    }
}

/// Where a disagreement showed.
#[derive(Clone, Debug)]
pub(crate) enum Difference {
    /// The translation does not parse, or is ill-typed.
    Rejected,
    Write(Parting),
    Endings,
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub verdict: Verdict,
    /// The ending of the L_While interpreter.
    pub expected: Ending,
    pub actual: Ending,
    /// The evaluator that `actual` is from.
    pub rival: &'static str,
    pub difference: Option<Difference>,
    pub evaluators: Vec<&'static str>,
    /// How many assignments were compared one by one.
    pub writes: u64,
    /// Of those, how many the stepper made, if its steps ran out.
    pub stepper_stopped_after: Option<u64>,
}

impl Comparison {
    pub(super) fn of_endings(expected: Ending, actual: Ending, rival: &'static str) -> Comparison {
        let verdict = expected.verdict(&actual);
        let difference = (verdict == Verdict::Disagree).then_some(Difference::Endings);
        Comparison {
            verdict,
            expected,
            actual,
            rival,
            difference,
            evaluators: vec!["while", rival],
            writes: 0,
            stepper_stopped_after: None,
        }
    }
}

pub(crate) fn with_translation(program: &Program, start: &Start, budget: &Budget) -> Comparison {
    in_lockstep(program, &translate::translate(program, start), start, budget, &mut ())
}

/// What is compared is what is shown: the translation is printed, parsed back and checked first.
pub(super) fn in_lockstep<'p>(
    program: &'p Program,
    translation: &Translation,
    start: &Start,
    budget: &Budget,
    observer: &mut impl eval::Observer<'p>,
) -> Comparison {
    let source = Source::new("<translation>", &print::page(&translation.term, DEFAULT_WIDTH));
    let shown = lref::parse::parse(source.text()).and_then(|term| lref::types::type_of(&term).map(|_| term));
    let term = match shown {
        Ok(term) => term,
        Err(error) => {
            let expected = Ending::of_run(eval::run(program, start, &budget.limits, observer));
            let comparison =
                Comparison::of_endings(expected, Ending::Error(error.within(&source)), "checker");
            return Comparison {
                difference: comparison.difference.as_ref().map(|_| Difference::Rejected),
                ..comparison
            };
        }
    };
    // No round can make more calls than the text has.
    let calls = source.text().matches('(').count() as u64;
    let watched = lockstep::compare(program, start, &term, &translation.cells, budget, calls, observer);
    if watched.verdict == Verdict::Disagree {
        return watched;
    }
    // Reporting writes changes the code, so the code that `run` uses has its turn too.
    let plain = match watched.verdict {
        Verdict::Agree => {
            let actual = Ending::of_translation(vm::run(
                &term,
                &Settings::new(&Limits { max_arithmetic: None, ..budget.limits.with_fuel(None) }, true),
            ));
            Comparison::of_endings(watched.expected.clone(), actual, "vm")
        }
        _ if watched.expected.is_limit() => return watched,
        _ => against_ending(watched.expected.clone(), 0, program, start, &term, true, budget),
    };
    Comparison {
        evaluators: watched.evaluators,
        writes: watched.writes,
        stepper_stopped_after: watched.stepper_stopped_after,
        ..plain
    }
}

/// Compares only the endings, as a translation written by hand may arrange its cells as it likes.
pub(crate) fn with_term(
    program: &Program,
    start: &Start,
    term: &Expr,
    is_typed: bool,
    budget: &Budget,
) -> Comparison {
    let run = eval::run(program, start, &budget.limits, &mut ());
    let rounds = run.rounds;
    against_ending(Ending::of_run(run), rounds, program, start, term, is_typed, budget)
}

fn against_ending(
    mut expected: Ending,
    rounds: u64,
    program: &Program,
    start: &Start,
    term: &Expr,
    is_typed: bool,
    budget: &Budget,
) -> Comparison {
    let limits = if expected.is_cut_short() { budget.limits.clone() } else { budget.ample(rounds, 100) };
    let actual = Ending::of_translation(vm::run(term, &Settings::new(&limits, is_typed)));
    if expected.is_cut_short() && !actual.is_cut_short() {
        expected = Ending::of_run(eval::run(program, start, &budget.ample(budget.fuel(), 10), &mut ()));
    }
    Comparison::of_endings(expected, actual, "vm")
}
