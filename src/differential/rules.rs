//! Compares the L_While interpreter with a set of rules.

use super::comparison::{Budget, Comparison, Ending, Observed, Verdict};
use crate::lwhile::ast::Program;
use crate::lwhile::state::{Start, State};
use crate::rules::search::{Engine, Found};
use crate::rules::term::Term;
use crate::rules::{RuleSet, l_while};
use crate::source::limits::Limits;
use crate::source::{Cause, Error, Result};

/// In judgements: what the rules get for each part of the program in each round of a loop, and the least and the most.
const FOR_A_PART: u64 = 100;
const LEAST_FUEL: u64 = 50_000;
const MOST_FUEL: u64 = 200_000_000;

/// How a program can end by some rules.
#[derive(Clone, Debug)]
pub(crate) struct Endings {
    /// In order, and never none.
    pub states: Vec<State>,
    /// Whether some other choice of rules is stuck.
    pub may_get_stuck: bool,
    /// The limit that was met, if these may not be all.
    pub limit: Option<Error>,
}

pub(crate) fn engine<'r>(rules: &'r RuleSet, program: &Term, start: &Start, limits: &Limits) -> Engine<'r> {
    Engine::new(rules, program.size(), start.unset_is_zero, limits)
}

pub(crate) fn run(engine: &mut Engine<'_>, program: &Term, start: &State) -> Result<Endings> {
    let mut found = Found::default();
    let run = engine.run(l_while::state(start), program.clone(), &mut found);
    let mut states: Vec<State> =
        found.outcomes.iter().flat_map(|it| &it.state).map(l_while::state_of).collect();
    states.sort();
    match (run, found.obstacle) {
        (Err(limit), _) if states.is_empty() => Err(limit),
        (Err(limit), _) => Ok(Endings { states, may_get_stuck: false, limit: Some(limit) }),
        (_, Some(obstacle)) if states.is_empty() => Err(engine.error(&obstacle)),
        (_, obstacle) => {
            Ok(Endings { states, may_get_stuck: obstacle.is_some_and(|it| !it.is_endless), limit: None })
        }
    }
}

/// `term` is the program as the rules read it.
pub(crate) fn with_rules(
    program: &Program,
    term: &Term,
    rules: &RuleSet,
    start: &Start,
    budget: &Budget,
) -> Comparison {
    let expected = Observed::interpreting(program, start, &budget.limits);
    let rounds = if expected.ending.is_cut_short() { 0 } else { expected.rounds + 1 };
    let fuel = rounds.saturating_mul(FOR_A_PART * term.size() as u64).clamp(LEAST_FUEL, MOST_FUEL);
    let mut engine = engine(rules, term, start, &Limits { fuel: Some(fuel), ..budget.ample(0, 1) });
    let ending = match run(&mut engine, term, &start.state) {
        Err(error) | Ok(Endings { limit: Some(error), .. }) => Ending::Error(error),
        Ok(endings) => Ending::of_states(endings.states),
    };
    let expected = expected.caught_up_with(&ending, program, start, budget, fuel / 10);
    // Rules may be right and slow, as those that multiply by adding are.
    let is_undecided = ending.is_cut_short() && !ending.is_caused_by(&Cause::Endless);
    let mut comparison = Comparison::of(expected, ending.into(), "rules");
    if is_undecided {
        comparison.verdict = Verdict::Inconclusive;
    }
    for (rule, &count) in rules.rules.iter().zip(&engine.uses) {
        match comparison.rules_used.iter_mut().find(|(name, _)| *name == rule.name) {
            Some((_, total)) => *total += count,
            None => comparison.rules_used.push((rule.name.clone(), count)),
        }
    }
    comparison
}
