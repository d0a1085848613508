//! Gathers the programs that a submission failed under a few small counterexamples.
//!
//! A program counts with a counterexample only if it shrinks to one that is like it. Shrinking brings in no
//! feature that the program lacked, and keeps the way in which it failed, so that it does not slip to another fault.

use std::mem::{Discriminant, discriminant};

use super::exam::{Exam, Question, Topic};
use super::external::{Interpreter, Patience};
use super::trials::{Needs, Trial, Trials};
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
    Features::SKIP
        | Features::IF
        | Features::BOOLEAN_LITERALS
        | Features::LOWER_CASE_NAMES
        | Features::CAPITAL_NAMES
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
    mut failures: Vec<(&Question, Comparison)>,
    missing: Features,
    other: &dyn Interpreter,
    may_shrink: bool,
) -> (Vec<Group>, u64) {
    failures.sort_by_key(|(question, _)| question.text.len());
    let (mut groups, mut not_examined) = (Vec::<Group>::new(), 0);
    let trials = Trials::new(&exam.start, &exam.budget, other);
    while !failures.is_empty() {
        // Those that no counterexample so far could explain come first, as they hold another fault.
        let is_new = |(question, _): &(&Question, _)| {
            !groups.iter().any(|group| group.essence.is_within(question.used))
        };
        let (question, runs) = failures.remove(failures.iter().position(is_new).unwrap_or(0));
        let like = |used, text: &str, runs: &Comparison| {
            groups.iter().position(|group| group.is_like(used, text, runs, missing))
        };
        let is_topical = question.topic != Topic::Own && question.topic != Topic::Mixed;
        if let Some(known) = like(question.used, &question.text, &runs)
            .filter(|at| is_topical && groups[*at].needs.features.has(missing))
        {
            groups[known].programs += 1;
            continue;
        }
        let has_runs = may_shrink && trials.runs() < RUNS_FOR_ALL;
        if !has_runs && !groups.is_empty() {
            not_examined += 1;
            continue;
        }
        let most_runs = (trials.runs() + RUNS_FOR_ONE).min(RUNS_FOR_ALL);
        let is_known = |trial: &Trial| {
            groups.iter().any(|it| {
                trial.text.len() <= it.source.len() + SLACK
                    && it.is_like(trial.used, &trial.text, &trial.runs, missing)
            })
        };
        let is_alike = |trial: &Trial| manner(&trial.runs) == manner(&runs);
        let shrunk = (has_runs && question.text.len() <= LONGEST_SHRUNK).then(|| {
            let dialect = question
                .dialect
                .with(question.dialect.features & (question.used | Features::OF_LAYOUT | scaffold()));
            // The shrinker comes to the names last, when its runs may be used up.
            let plain = dialect.with(dialect.features - Features::LONG_NAMES - Features::KEYWORD_NAMES);
            let is_plain =
                trials.failure(&question.program, &plain, Patience::Hasty).is_some_and(|it| is_alike(&it));
            let dialect = if is_plain { plain } else { dialect };
            trials.shrunk(
                (&dialect.fitted(question.program.clone()), &dialect),
                most_runs,
                is_alike,
                is_known,
            )
        });
        let group = match shrunk.flatten() {
            Some(small) if let Some(known) = like(small.used, &small.text, &small.runs) => {
                groups[known].programs += 1;
                continue;
            }
            Some(_) if trials.runs() >= RUNS_FOR_ALL && !groups.is_empty() => {
                not_examined += 1;
                continue;
            }
            Some(small) => {
                // No option leaves out a file of the teacher's.
                let is_own = question.topic == Topic::Own;
                let needs = if is_own { Needs::default() } else { trials.needs(&small, &question.dialect) };
                Group {
                    essence: essence(small.used, needs.features),
                    source: small.text,
                    runs: small.runs,
                    needs,
                    programs: 1,
                }
            }
            None => {
                let source = question.text.trim_end().to_owned();
                Group { source, runs, needs: Needs::default(), essence: question.used, programs: 1 }
            }
        };
        groups.push(group);
    }
    groups.sort_by_key(|group| std::cmp::Reverse(group.programs));
    (groups, not_examined)
}
