//! How runs end, and what comes of comparing two.

use crate::lref::ast::Expr;
use crate::lref::value::Graph;
use crate::lref::{Settings, vm};
use crate::lwhile::ast::Program;
use crate::lwhile::eval;
use crate::lwhile::observer::Observer;
use crate::lwhile::state::{Start, State, Value};
use crate::source::limits::Limits;
use crate::source::{Cause, Error, ErrorKind, Name, Result, Span};
use crate::translate::read_back;

/// Whether two runs of a program agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// They print the same, and end in the same state or fail in the same way.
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
        let limits = limits.bounded_by_default(10_000_000);
        Budget { limits, least_ample: 1_000_000, stepper_steps: 100_000 }
    }

    pub fn for_generated(limits: &Limits) -> Budget {
        let limits = Limits { max_int_bits: 4_096, ..limits.bounded_by_default(2_000) };
        Budget { limits, least_ample: 0, stepper_steps: 300 }
    }

    pub(crate) fn fuel(&self) -> u64 {
        self.limits.fuel.unwrap_or(u64::MAX)
    }

    /// Limits under which a run ends if it does the work of `rounds`, at up to `cost` for each.
    pub(crate) fn ample(&self, rounds: u64, cost: u64) -> Limits {
        let fuel = rounds.saturating_add(1).saturating_mul(cost.max(10)).max(self.least_ample);
        let max_arithmetic = self.limits.max_arithmetic.map(|most| most.saturating_mul(4));
        Limits { fuel: Some(fuel.max(self.fuel())), max_arithmetic, ..self.limits.clone() }
    }
}

/// How one run ended.
#[derive(Clone, Debug)]
pub(crate) enum Ending {
    State(State),
    /// Rules allow each of these.
    States(Vec<State>),
    /// It failed, or was cut short.
    Error(Error),
    /// Another interpreter printed this wrong state, and seems not to have read the program. With advice.
    Unread(State, &'static str),
    /// Another interpreter reported a failure, in these words.
    Refused(String),
    /// The same, but it fails even on the simplest programs, so that this agrees with nothing.
    AlwaysRefused(String),
    /// Another interpreter gave no usable answer, for this reason.
    Broken(String),
    /// Another interpreter had to be stopped, for this reason.
    Killed(String),
}

impl Ending {
    pub(crate) fn of_translation(result: Result<Graph>) -> Ending {
        let state = result.map_err(read_back::error).and_then(|graph| read_back::state(&graph));
        state.map_or_else(Ending::Error, Ending::State)
    }

    /// `states` are in order, and not none.
    pub fn of_states(mut states: Vec<State>) -> Ending {
        if states.len() == 1 { Ending::State(states.remove(0)) } else { Ending::States(states) }
    }

    pub fn is_cut_short(&self) -> bool {
        matches!(self, Ending::Error(error) if error.kind().is_cut_short())
    }

    pub fn is_caused_by(&self, cause: &Cause) -> bool {
        matches!(self, Ending::Error(error) if error.cause() == cause)
    }

    pub(crate) fn is_limit(&self) -> bool {
        matches!(self, Ending::Error(error) if error.kind() == ErrorKind::Limit)
    }

    pub fn verdict(&self, actual: &Ending) -> Verdict {
        if self.is_limit() || actual.is_limit() || self.is_cut_short() && actual.is_cut_short() {
            return Verdict::Inconclusive;
        }
        let agrees = match (self, actual) {
            (Ending::State(expected), Ending::State(actual)) => expected == actual,
            (Ending::Error(expected), Ending::Error(actual)) => {
                (expected.kind(), expected.message()) == (actual.kind(), actual.message())
                    || actual.kind() == ErrorKind::Stuck && !self.is_cut_short()
            }
            (Ending::Error(_), Ending::Refused(_)) => true,
            _ => false,
        };
        if agrees { Verdict::Agree } else { Verdict::Disagree }
    }
}

/// All that can be seen of one run.
#[derive(Clone, Debug)]
pub(crate) struct Observed {
    pub ending: Ending,
    pub output: String,
    /// The standard error of another interpreter.
    pub errors: String,
    /// Of loops, if the L_While interpreter ran it.
    pub rounds: u64,
}

impl From<Ending> for Observed {
    fn from(ending: Ending) -> Observed {
        Observed { ending, output: String::new(), errors: String::new(), rounds: 0 }
    }
}

impl Observed {
    pub(crate) fn interpreting(program: &Program, start: &Start, limits: &Limits) -> Observed {
        Observed::watching(program, start, limits, &mut ())
    }

    pub(crate) fn watching<'p>(
        program: &'p Program,
        start: &Start,
        limits: &Limits,
        observer: &mut impl Observer<'p>,
    ) -> Observed {
        let (console, transcript) = start.console.recorded();
        let run = eval::run(program, &start.on(console), limits, observer);
        let ending = run.error.map_or(Ending::State(run.state), Ending::Error);
        Observed { output: transcript.take(), rounds: run.rounds, ..ending.into() }
    }

    /// A run of the interpreter that was cut short where its rival's was not is made again, with ample fuel for `rounds`.
    pub(super) fn caught_up_with(
        self,
        rival: &Ending,
        program: &Program,
        start: &Start,
        budget: &Budget,
        rounds: u64,
    ) -> Observed {
        if !self.ending.is_cut_short() || rival.is_cut_short() {
            return self;
        }
        Observed::interpreting(program, start, &budget.ample(rounds.max(budget.fuel()), 10))
    }

    pub(crate) fn on_the_vm(term: &Expr, start: &Start, limits: &Limits, is_typed: bool) -> Observed {
        let (console, transcript) = start.console.recorded();
        let ending = Ending::of_translation(vm::run(term, &Settings::new(limits, is_typed).on(console)));
        Observed { output: transcript.take(), ..ending.into() }
    }

    /// Whether the other run printed the same, or at least did so as far as either got.
    pub fn prints_like(&self, other: &Observed) -> bool {
        let may_go_on_to =
            |a: &Observed, b: &Observed| a.ending.is_cut_short() && b.output.starts_with(&a.output);
        self.output == other.output || may_go_on_to(self, other) || may_go_on_to(other, self)
    }
}

/// What runs are compared on, one by one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum RunEvent {
    /// A faulty translation may give the variable something that is no value.
    Assigns(Name, Option<Value>),
    Prints(String),
}

/// The first action at which two runs differ.
#[derive(Clone, Debug)]
pub(crate) struct Parting {
    /// Of this assignment or else of the next, from 1.
    pub number: u64,
    /// The statement, unless the interpreter had ended.
    pub span: Span,
    pub expected: Option<RunEvent>,
    pub actual: Option<RunEvent>,
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub verdict: Verdict,
    /// The run of the L_While interpreter.
    pub expected: Observed,
    pub actual: Observed,
    /// The evaluator that `actual` is from.
    pub rival: &'static str,
    /// If a disagreement showed before the endings.
    pub parting: Option<Parting>,
    pub evaluators: Vec<&'static str>,
    /// How many assignments were compared one by one.
    pub writes: u64,
    /// Of those, how many the stepper made, if its steps ran out.
    pub stepper_stopped_after: Option<u64>,
    /// If the rival is a set of rules: how often it used each.
    pub rules_used: Vec<(Name, u64)>,
}

impl Comparison {
    pub(crate) fn of(expected: Observed, actual: Observed, rival: &'static str) -> Comparison {
        let verdict = if expected.prints_like(&actual) {
            expected.ending.verdict(&actual.ending)
        } else {
            Verdict::Disagree
        };
        Comparison {
            verdict,
            expected,
            actual,
            rival,
            parting: None,
            evaluators: vec!["while", rival],
            writes: 0,
            stepper_stopped_after: None,
            rules_used: Vec::new(),
        }
    }
}
