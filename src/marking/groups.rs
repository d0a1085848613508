//! Gathers the programs that a submission failed under a few small counterexamples.
//!
//! A program counts with a counterexample only if it shrinks to one that is like it. Shrinking brings in no
//! feature that the program lacked, and keeps the way in which it failed, so that it does not slip to another fault.

use std::mem::{Discriminant, discriminant};

use super::exam::{Exam, Task, Topic};
use super::external::{Examinee, Patience};
use super::trials::{Needs, SentProgram, Trials};
use crate::dialect::features::Features;
use crate::differential::{Comparison, Ending};

/// How many runs of a submission the shrinking of one failure may take, and that of all.
const RUNS_FOR_ONE: usize = 60;
const RUNS_FOR_ALL: usize = 300;
/// In bytes. A longer file of the teacher's is not shrunk.
const LONGEST_SHRUNK: usize = 4_000;
/// By so many bytes a program may be longer than a counterexample, and yet be like it.
const SLACK: usize = 12;

pub(crate) struct Group {
    pub source: String,
    pub runs: Comparison,
    pub needs: Needs,
    /// What tells it from another counterexample.
    pub essence: Features,
    /// How many of the programs are counted with it.
    pub programs: u64,
}

fn manner(runs: &Comparison) -> [Discriminant<Ending>; 2] {
    [&runs.expected, &runs.actual].map(|run| discriminant(&run.ending))
}

/// What a counterexample mostly has just to make the rest show.
fn scaffold() -> Features {
    let names = Features::LOWER_CASE_NAMES | Features::CAPITAL_NAMES;
    Features::SKIP | Features::IF | Features::BOOLEAN_LITERALS | names
}

/// The operators of a loop are the way to make it go round, and a negative division has its signs from anywhere.
fn essence(used: Features, needed: Features) -> Features {
    let is_a_loop = used.has(Features::WHILE | Features::DO_WHILE | Features::FOR);
    let incidental = (Features::OPERATORS | Features::NEGATIVE_LITERALS)
        .when(is_a_loop || used.has(Features::NEGATIVE_DIVISION));
    (used - Features::OF_LAYOUT - scaffold() - incidental) | (used & needed)
}

impl Group {
    /// `missing` are the features on which the submission passed no program at all.
    fn is_like(&self, used: Features, text: &str, runs: &Comparison, missing: Features) -> bool {
        let is_refused = matches!(runs.actual.ending, Ending::Refused(_));
        let is_small =
            text.len() <= 2 * self.source.len() + SLACK && essence(used, self.needs.features) == self.essence;
        manner(runs) == manner(&self.runs)
            && (is_small || is_refused && used.has(self.needs.features & missing))
    }
}

/// The largest groups first, and how many failures are in none.
pub(super) fn of(
    exam: &Exam,
    mut failures: Vec<(&Task, Comparison)>,
    missing: Features,
    other: &dyn Examinee,
    may_shrink: bool,
) -> (Vec<Group>, u64) {
    failures.sort_by_key(|(question, _)| question.text.len());
    let trials = Trials::new(&exam.start, &exam.budget, other);
    let mut sorter = Sorter { groups: Vec::new(), trials, missing, may_shrink };
    let mut not_examined = 0;
    while !failures.is_empty() {
        // Those that no counterexample so far could explain come first, as they hold another fault.
        let next = failures.iter().position(|(question, _)| sorter.is_unexplained(question));
        let (question, runs) = failures.remove(next.unwrap_or(0));
        match sorter.examine(question, runs) {
            Some(index) => sorter.groups[index].programs += 1,
            None => not_examined += 1,
        }
    }
    sorter.groups.sort_by_key(|group| std::cmp::Reverse(group.programs));
    (sorter.groups, not_examined)
}

struct Sorter<'s> {
    groups: Vec<Group>,
    trials: Trials<'s>,
    missing: Features,
    may_shrink: bool,
}

impl Sorter<'_> {
    fn is_unexplained(&self, question: &Task) -> bool {
        !self.groups.iter().any(|group| group.essence.is_within(question.used))
    }

    fn group_like(&self, used: Features, text: &str, runs: &Comparison) -> Option<usize> {
        self.groups.iter().position(|group| group.is_like(used, text, runs, self.missing))
    }

    fn has_runs(&self) -> bool {
        self.may_shrink && self.trials.runs() < RUNS_FOR_ALL
    }

    /// The first failure makes a group even if no runs are left.
    fn gives_up(&self) -> bool {
        !self.has_runs() && !self.groups.is_empty()
    }

    /// Where a failure is counted, which may be in a new group. `None` if it is not examined.
    fn examine(&mut self, question: &Task, runs: Comparison) -> Option<usize> {
        // A question on a feature that is missing altogether is not worth shrinking again.
        if !matches!(question.topic, Topic::Own | Topic::Mixed)
            && let Some(known) = self.group_like(question.used, &question.text, &runs)
            && self.groups[known].needs.features.has(self.missing)
        {
            return Some(known);
        }
        if self.gives_up() {
            return None;
        }
        let Some(small) = self.shrunk(question, &runs) else {
            let source = question.text.trim_end().to_owned();
            let needs = Needs::default();
            self.groups.push(Group { source, runs, needs, essence: question.used, programs: 0 });
            return Some(self.groups.len() - 1);
        };
        if let Some(known) = self.group_like(small.used, &small.text, &small.runs) {
            return Some(known);
        }
        if self.gives_up() {
            return None;
        }
        // No option leaves out a file of the teacher's.
        let is_own = question.topic == Topic::Own;
        let needs = if is_own { Needs::default() } else { self.trials.needs(&small, &question.dialect) };
        let essence = essence(small.used, needs.features);
        self.groups.push(Group { source: small.text, runs: small.runs, needs, essence, programs: 0 });
        Some(self.groups.len() - 1)
    }

    fn shrunk(&self, question: &Task, runs: &Comparison) -> Option<SentProgram> {
        if !self.has_runs() || question.text.len() > LONGEST_SHRUNK {
            return None;
        }
        let most_runs = (self.trials.runs() + RUNS_FOR_ONE).min(RUNS_FOR_ALL);
        let is_alike = |trial: &SentProgram| manner(&trial.runs) == manner(runs);
        let is_known = |trial: &SentProgram| {
            self.groups.iter().any(|group| {
                trial.text.len() <= group.source.len() + SLACK
                    && group.is_like(trial.used, &trial.text, &trial.runs, self.missing)
            })
        };
        let allowed = question.dialect.features & (question.used | Features::OF_LAYOUT | scaffold());
        // The shrinker comes to the names last, when its runs may be used up.
        let plain = question.dialect.with(allowed - Features::LONG_NAMES - Features::KEYWORD_NAMES);
        let dialect = match self.trials.failure(&question.program, &plain, Patience::Hasty) {
            Some(trial) if is_alike(&trial) => plain,
            _ => question.dialect.with(allowed),
        };
        let program = dialect.fitted(question.program.clone());
        self.trials.shrunk((&program, &dialect), most_runs, is_alike, is_known)
    }
}
