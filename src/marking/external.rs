//! Compares the L_While interpreter with someone else's.

use std::cell::Cell;

use crate::dialect::features::{self, Features};
use crate::dialect::{Dialect, Profile};
use crate::differential::{Budget, Comparison, Ending, Observed, Verdict};
use crate::generate::{shrink, while_programs};
use crate::lwhile::ast::Program;
use crate::lwhile::observer::Observer;
use crate::lwhile::parse::parse;
use crate::lwhile::state::Start;
use crate::source::console::Console;
use crate::source::{Error, Result, Source};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Patience {
    Full,
    /// It is taken to hang once it is far slower than it has ever been.
    Hasty,
}

pub(crate) trait Interpreter: Sync {
    /// Runs exactly this text. An error means that no program can be run at all.
    fn run(&self, program: &str, expected: &Ending, patience: Patience) -> Result<Observed>;
}

/// `text` is the program as the other interpreter is to read it. One that does not end, or that prints
/// or reads, is not sent.
pub(crate) fn compare<'p>(
    program: &'p Program,
    text: &str,
    start: &Start,
    budget: &Budget,
    (other, patience): (&dyn Interpreter, Patience),
    observer: &mut impl Observer<'p>,
) -> Result<Comparison> {
    let expected = Observed::interpreting(program, start, &budget.limits, observer);
    if expected.ending.is_cut_short() || program.prints() || program.reads() {
        return Ok(Comparison {
            verdict: Verdict::Inconclusive,
            evaluators: vec!["while"],
            ..Comparison::of(expected.clone(), expected, "command")
        });
    }
    let actual = other.run(text, &expected.ending, patience)?;
    Ok(Comparison::of(expected, actual, "command"))
}

/// With a dialect, the program is sent printed in that, and not as its text.
pub(crate) fn compare_file(
    (program, source): (&Program, &Source),
    dialect: Option<Dialect>,
    start: &Start,
    budget: &Budget,
    other: &dyn Interpreter,
) -> Result<Comparison> {
    let start = &start.on(Console::default());
    if let Some(why) = dialect.and_then(|dialect| dialect.objection(program, start, &budget.limits)) {
        return Err(Error::usage(format!("`{}` is outside the profile: {why}", source.name())));
    }
    let text = dialect.map_or_else(|| source.text().to_owned(), |dialect| dialect.print(program) + "\n");
    let text = dialect.unwrap_or_default().prelude(start) + &text;
    compare(program, &text, start, budget, (other, Patience::Full), &mut ())
}

/// What a counterexample cannot do without.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    pub features: Features,
    /// Whether the core profile would never have made it.
    pub is_beyond_the_core: bool,
}

/// A run that has to be killed takes about as long as so many others.
const RUNS_FOR_A_KILL: usize = 6;

/// Tries variants of a program on which another interpreter is wrong, within a number of runs.
pub(crate) struct Trials<'t> {
    dialect: Dialect,
    start: &'t Start,
    budget: &'t Budget,
    other: &'t dyn Interpreter,
    most_runs: usize,
    runs: Cell<usize>,
}

impl<'t> Trials<'t> {
    pub fn new(
        dialect: Dialect,
        start: &'t Start,
        budget: &'t Budget,
        other: &'t dyn Interpreter,
        most_runs: usize,
    ) -> Trials<'t> {
        Trials { dialect, start, budget, other, most_runs, runs: Cell::new(0) }
    }

    pub fn runs(&self) -> usize {
        self.runs.get()
    }

    fn disagreement(&self, program: &Program, dialect: Dialect, patience: Patience) -> Option<Comparison> {
        let (start, budget, text) = (self.start, self.budget, dialect.print(program));
        budget.limits.poll().ok()?;
        let sent = dialect.sent(start, &text);
        let runs =
            compare(&parse(&text).ok()?, &sent, start, budget, (self.other, patience), &mut ()).ok()?;
        self.runs.update(|count| {
            count + if matches!(runs.actual.ending, Ending::Killed(_)) { RUNS_FOR_A_KILL } else { 1 }
        });
        Some(runs).filter(|runs| runs.verdict == Verdict::Disagree && !budget.limits.is_interrupted())
    }

    /// `None` if the smallest does not fail again when it is given its full time.
    pub fn shrunk(&self, program: Program) -> Option<(Program, Comparison, Needs)> {
        let (start, limits) = (self.start, &self.budget.limits);
        let features_of =
            |program: &Program| features::used_by(program, start, limits).unwrap_or(Features::ALL);
        let small = shrink::shrink(program, start, limits, features_of, |candidate| {
            self.runs() < self.most_runs
                && self.dialect.admits(candidate, start, limits)
                && self.disagreement(candidate, self.dialect, Patience::Hasty).is_some()
        });
        let runs = self.disagreement(&small, self.dialect, Patience::Full)?;
        let mut plainer = self.dialect;
        for feature in self.dialect.layout_of(&small).each() {
            let without = plainer.with(plainer.features - feature);
            plainer = self.disagreement(&small, without, Patience::Hasty).map_or(plainer, |_| without);
        }
        let core =
            Dialect { profile: Profile::Core, ..plainer.with(plainer.features & Features::OF_THE_CORE) };
        let text = core.print(&small);
        let is_in_the_core = core.admits(&small, start, limits)
            && text == plainer.print(&small)
            && text.split(|c: char| " ;(){}".contains(c)).all(|word| {
                !small.names.iter().any(|name| &**name == word) || while_programs::is_ordinary(word)
            });
        let needs = Needs {
            features: features_of(&small) | plainer.layout_of(&small),
            is_beyond_the_core: !is_in_the_core,
        };
        Some((small, runs, needs))
    }
}
