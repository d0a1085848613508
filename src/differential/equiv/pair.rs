//! Two programs with their inputs, and whether they agree on one of them.

use std::collections::{BTreeMap, BTreeSet};

use super::probe::Probe;
use super::{Candidate, Counterexample, Question, Side, fuel};
use crate::differential::comparison::{Ending, Observed};
use crate::int::Int;
use crate::lref::ast::{Expr as Term, Kind};
use crate::lref::build::At;
use crate::lref::{Settings, vm};
use crate::lwhile::ast::{Expr, ExprKind, Program, Stmt, StmtKind};
use crate::lwhile::eval;
use crate::lwhile::flow::{self, Kinds};
use crate::lwhile::state::{Start, State, Value};
use crate::source::console::Console;
use crate::source::render::listed;
use crate::source::{Cause, Error, Name, Result, hints, syntax};
use crate::translate::{forms, read_back};

/// How many numbers a `read` in a loop is given.
const READS_IN_A_LOOP: usize = 8;
const MOST_READS: usize = 1_000;
/// A round of a loop that was translated by hand may take several calls.
const CALLS_FOR_A_ROUND: u64 = 4;

pub(crate) struct Pair<'p> {
    pub question: &'p Question<'p>,
    pub candidate: Candidate<'p>,
    pub inputs: BTreeMap<Name, Kinds>,
    /// How many numbers for `read` are searched for.
    pub reads: usize,
}

pub(super) enum Judgement {
    Excluded,
    Agree,
    BothFail,
    Inconclusive,
    Differ(Box<Counterexample>),
}

/// Those that are `asked` for, which must be the reference's, or else its inputs and all that it assigns.
pub(crate) fn observed(reference: &Program, start: &Start, asked: Option<&str>) -> Result<BTreeSet<Name>> {
    let names = &reference.names;
    let Some(asked) = asked else {
        let inputs = flow::inputs(reference, start).into_iter().map(|input| input.var);
        let assigned = reference.body.walk().filter_map(Stmt::target);
        return Ok(inputs.chain(assigned).map(|var| names[var].clone()).collect());
    };
    let asked: Vec<Name> =
        asked.split(',').map(str::trim).filter(|name| !name.is_empty()).map(syntax::normalized).collect();
    match asked.iter().find(|name| !names.contains(name)) {
        None => Ok(asked.into_iter().collect()),
        Some(name) => {
            Err(Error::usage(format!("`--observe` names `{name}`, and the reference has no such variable"))
                .maybe_help(hints::did_you_mean(name, names.iter().map(|name| &**name))))
        }
    }
}

impl<'p> Pair<'p> {
    pub fn new(question: &'p Question<'p>, candidate: Candidate<'p>) -> Result<Pair<'p>> {
        let mut pair = Pair { question, candidate, inputs: BTreeMap::new(), reads: 0 };
        let uses = |program: &'p Program| {
            let inputs = flow::inputs(program, &question.start).into_iter();
            inputs.map(|input| (program.names[input.var].clone(), input.used_as))
        };
        let mut inputs = BTreeMap::<Name, Kinds>::new();
        for (name, used_as) in pair.programs().flat_map(uses) {
            // The reference comes first, and has the last word.
            let known = inputs.entry(name).or_default();
            *known = if *known == Kinds::NONE { used_as } else { *known };
        }
        if let Candidate::Function(_, Some(fields)) = &pair.candidate {
            for (name, kind) in fields.iter().filter(|(name, _)| !question.start.state.contains_key(name)) {
                inputs.entry(name.clone()).or_insert(*kind);
            }
        }
        for (name, used_as) in question.assumptions.iter().copied().flat_map(uses) {
            let Some(known) = inputs.get_mut(&name) else {
                let known = if inputs.is_empty() { "none".to_owned() } else { listed(inputs.keys()) };
                return Err(Error::usage(format!(
                    "`--assume` speaks of `{name}`, which is not an input; the inputs are {known}"
                )));
            };
            *known = if *known == Kinds::NONE { used_as } else { *known };
        }
        pair.inputs = inputs.into_iter().map(|(name, used_as)| (name, used_as.of_an_input())).collect();
        let reads = pair.programs().map(|program| numbers_read(&program.body)).max().unwrap_or(0);
        pair.reads = if question.input_text.is_some() { 0 } else { reads.min(MOST_READS) };
        Ok(pair)
    }

    /// Those in L_While.
    fn programs(&self) -> impl Iterator<Item = &'p Program> + use<'p> {
        let candidate = if let Candidate::While(program) = self.candidate { Some(program) } else { None };
        [self.question.reference].into_iter().chain(candidate)
    }

    fn expressions(&self) -> impl Iterator<Item = &'p Expr> {
        let programs = self.programs().chain(self.question.assumptions.iter().copied());
        programs.flat_map(|program| program.body.walk()).flat_map(Stmt::expressions).flat_map(Expr::walk)
    }

    pub(super) fn probe(&self) -> Probe {
        Probe::new(self.expressions().filter(|expr| matches!(expr.kind, ExprKind::If(_))).count())
    }

    /// The literals of both programs and of the assumptions, in order.
    pub(super) fn constants(&self) -> Vec<Int> {
        let literal = |expr: &Expr| if let ExprKind::Int(n) = &expr.kind { Some(n.clone()) } else { None };
        let mut constants: BTreeSet<Int> = self.expressions().filter_map(literal).collect();
        let mut terms: Vec<&Term> = match self.candidate {
            Candidate::While(_) => Vec::new(),
            Candidate::Function(term, _) | Candidate::Record(term) => vec![term],
        };
        while let Some(term) = terms.pop() {
            constants.extend(if let Kind::Int(n) = &term.kind { Some(n.clone()) } else { None });
            term.kind.for_each_child(|child| terms.push(child));
        }
        constants.into_iter().collect()
    }

    /// For each place in a point, whether it is a boolean.
    pub(super) fn booleans(&self) -> Vec<bool> {
        self.inputs.values().map(|kind| *kind == Kinds::BOOL).chain(vec![false; self.reads]).collect()
    }

    /// Also gives the rounds that the reference took. `ample` is for a side that alone needs more than `fuel`.
    pub(super) fn judge(&self, point: &[Int], fuel: u64, ample: u64, probe: &mut Probe) -> (Judgement, u64) {
        let (named, read) = point.split_at(self.inputs.len());
        let value = |kind, n: &Int| {
            if kind == Kinds::BOOL { Value::Bool(*n != Int::ZERO) } else { Value::Int(n.clone()) }
        };
        let input: State =
            self.inputs.iter().zip(named).map(|((name, kind), n)| (name.clone(), value(*kind, n))).collect();
        let numbers = (self.reads > 0).then(|| read.iter().map(Int::to_string).collect::<Vec<_>>().join(" "));
        let input_text = numbers.or_else(|| self.question.input_text.clone());
        let mut start = self.question.start.on(Console::reading(input_text.as_deref().unwrap_or_default()));
        start.state.extend(input.clone());
        let mut run = |side, fuel| self.run(side, &start, fuel, probe);
        let is_error = |run: &Observed| matches!(run.ending, Ending::Error(_));
        if (0..self.question.assumptions.len()).any(|index| is_error(&run(Side::Assumption(index), fuel))) {
            return (Judgement::Excluded, 0);
        }
        let is_excluded =
            |run: &Observed| matches!(&run.ending, Ending::Error(it) if *it.cause() == Cause::Assumption);
        let is_small = read.iter().all(fuel::is_small)
            && start.state.values().all(|value| !matches!(value, Value::Int(n) if !fuel::is_small(n)));
        let mut expected = run(Side::Reference, fuel);
        let rounds = expected.rounds;
        if is_excluded(&expected) || expected.ending.is_cut_short() && !is_small {
            return (
                if is_excluded(&expected) { Judgement::Excluded } else { Judgement::Inconclusive },
                rounds,
            );
        }
        let mut actual = run(Side::Candidate, fuel);
        let spent = rounds.max(if actual.ending.is_cut_short() { fuel } else { actual.rounds });
        match (expected.ending.is_cut_short(), actual.ending.is_cut_short()) {
            (true, true) => return (Judgement::Inconclusive, spent),
            (true, false) => expected = run(Side::Reference, ample),
            (false, true) if is_small => actual = run(Side::Candidate, ample),
            (false, true) if is_error(&expected) || expected.prints_like(&actual) => {
                return (Judgement::Inconclusive, spent);
            }
            (false, _) => {}
        }
        let has_failed = |run: &Observed| is_error(run) && !run.ending.is_cut_short();
        self.keep_what_is_compared(&mut expected.ending, &mut actual.ending);
        let judgement = match (&expected.ending, &actual.ending) {
            _ if self.question.limits.is_interrupted() => Judgement::Inconclusive,
            _ if is_excluded(&expected) => Judgement::Excluded,
            _ if has_failed(&expected) && has_failed(&actual) => Judgement::BothFail,
            (Ending::State(a), Ending::State(b)) if a == b && expected.output == actual.output => {
                Judgement::Agree
            }
            _ => Judgement::Differ(Box::new(Counterexample { input, input_text, expected, actual })),
        };
        (judgement, spent)
    }

    fn keep_what_is_compared(&self, expected: &mut Ending, actual: &mut Ending) {
        for ending in [&mut *expected, &mut *actual] {
            if let Ending::State(state) = ending {
                state.retain(|name, _| self.question.observed.contains(name));
            }
        }
        if let (Ending::State(expected), Ending::State(actual)) = (expected, actual)
            && !matches!(self.candidate, Candidate::While(_))
        {
            actual.retain(|name, _| expected.contains_key(name));
        }
    }

    fn run(&self, side: Side, start: &Start, fuel: u64, probe: &mut Probe) -> Observed {
        let (limits, most_printed) = fuel::bounds(&self.question.limits, fuel);
        let (console, transcript) = start.console.recorded_up_to(most_printed);
        let mut interpret = |program| {
            let run = eval::run(program, &start.on(console.clone()), &limits, probe.on(side));
            (run.error.map_or(Ending::State(run.state), Ending::Error), run.rounds)
        };
        let evaluate = |term: &Term, is_typed| {
            let limits = limits.with_fuel(Some(fuel.saturating_mul(CALLS_FOR_A_ROUND)));
            let result = vm::run(term, &Settings::new(&limits, is_typed).on(console.clone()));
            let state = result
                .and_then(|graph| read_back::variables(&graph, |name| self.question.observed.contains(name)));
            (state.map_or_else(Ending::Error, Ending::State), 0)
        };
        let (ending, rounds) = match (side, &self.candidate) {
            (Side::Reference, _) => interpret(self.question.reference),
            (Side::Assumption(index), _) => interpret(self.question.assumptions[index]),
            (Side::Candidate, Candidate::While(program)) => interpret(program),
            (Side::Candidate, Candidate::Record(term)) => evaluate(term, true),
            (Side::Candidate, Candidate::Function(term, fields)) => {
                let call = Kind::Apply(Term::clone(term), forms::record(&start.state));
                evaluate(&At(term.span).term(call), fields.is_some())
            }
        };
        Observed { output: transcript.take(), rounds, ..ending.into() }
    }
}

fn numbers_read(body: &Stmt) -> usize {
    let (mut count, mut pending) = (0, vec![(body, 1)]);
    while let Some((stmt, times)) = pending.pop() {
        count += if matches!(stmt.kind, StmtKind::Read(_)) { times } else { 0 };
        pending.extend(stmt.parts().map(|part| (part, if stmt.is_loop() { READS_IN_A_LOOP } else { times })));
    }
    count
}
