//! Checks a trace, by following every choice of rules from each line until the next one comes up.

use rustc_hash::FxHashSet;

use super::read_trace::{WhileLine, WhileTrace};
use super::{Marker, is_alike, printer};
use crate::rules::print::Printer;
use crate::rules::search::Engine;
use crate::rules::term::{Form, Term};
use crate::rules::{Arrow, Goal, Outcome, RuleSet};
use crate::source::{ErrorKind, Name, Result, Span};
use crate::written::trace::{Advice, Finding, Reach, Semantics, TraceVerdict, judge};

/// Of one line. Fuel is given by the judgement, and a search must also fit the memory.
const MOST_VISITS: usize = 2_000_000;
/// How many configurations are searched for one that is like a wrong line.
const SEARCHED: usize = 200;

/// A configuration that the search has come to.
struct Visit {
    at: Outcome,
    /// The visit that it is a step from.
    from: Option<usize>,
    steps: usize,
}

enum Sighting {
    /// With the number of the visit.
    Found(usize),
    /// The run has ended, or come round, or may take only one step.
    Absent,
    GaveUp,
}

struct RunByRules<'c> {
    marker: &'c Marker,
    engine: Engine<'c>,
    printer: Printer<'c>,
    is_strict: bool,
    /// Asked only if a line does not come up within the fuel.
    is_endless: &'c dyn Fn() -> bool,
    /// Of the search for the present line. The first are what the last right line can stand for.
    visits: Vec<Visit>,
    /// A name that the line gives to a rule which its steps do not use, if it is right but for that.
    misnamed: Option<String>,
}

fn goal(configuration: &Outcome) -> Option<Goal> {
    Some(Goal { state: configuration.state.clone()?, term: configuration.term.clone()?, arrow: Arrow::Small })
}

pub(crate) fn check(
    trace: &WhileTrace,
    rules: &RuleSet,
    marker: &Marker,
    is_strict: bool,
    is_endless: &dyn Fn(&Goal) -> bool,
) -> Result<TraceVerdict> {
    let first = &trace.lines[0];
    let start = Outcome {
        state: first.configuration.state.clone().or(Some(marker.first_state.clone())),
        ..first.configuration.clone()
    };
    let run = RunByRules {
        marker,
        engine: marker.engine(rules, start.term.as_ref().map_or(0, Term::size)),
        printer: printer(rules, &trace.abbreviations),
        is_strict,
        is_endless: &|| goal(&start).is_some_and(|start| is_endless(&start)),
        visits: vec![Visit { at: start.clone(), from: None, steps: 0 }],
        misnamed: None,
    };
    Ok(TraceVerdict { rules: Some(rules.name().to_owned()), ..judge(run, &trace.lines)? })
}

impl Semantics for RunByRules<'_> {
    type Line = WhileLine;
    const FUEL: &'static str = "judgements";

    fn span_of(line: &WhileLine) -> Span {
        line.span
    }

    fn reach(&mut self, line: &WhileLine) -> Result<Reach> {
        Ok(match self.search(line).map_err(|error| error.without_place().at(line.span))? {
            Sighting::Found(at) => Reach::After(self.accept(at, line)?),
            Sighting::Absent => Reach::Never,
            Sighting::GaveUp => Reach::NotYet(self.visits.last().map_or(0, |last| last.steps)),
        })
    }

    fn is_endless(&mut self, line: &WhileLine) -> bool {
        !line.has_star && (self.is_endless)()
    }

    fn advice(mut self, line: &WhileLine, _: Option<usize>) -> Result<Advice> {
        self.on_a_wrong_line(line)
    }

    fn ending(mut self, _: &WhileLine) -> Result<Finding> {
        self.what_follows()
    }
}

impl RunByRules<'_> {
    fn search(&mut self, line: &WhileLine) -> Result<Sighting> {
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        self.misnamed = None;
        self.engine.refuel(self.marker.fuel());
        if line.has_star
            && !self.is_strict
            && self.marker.is_same_outcome(&self.visits[0].at, &line.configuration)
        {
            return Ok(Sighting::Found(0));
        }
        while let Some(visit) = self.visits.get(next).filter(|it| it.steps == 0 || !self.is_strict) {
            let (from, steps, Some(goal)) = (next, visit.steps + 1, goal(&visit.at)) else {
                next += 1;
                continue;
            };
            next += 1;
            let found = match self.engine.solve(&goal) {
                Err(error) if error.kind() == ErrorKind::OutOfFuel && !self.is_strict => {
                    return Ok(Sighting::GaveUp);
                }
                found => found?,
            };
            // Where a run ends in `skip`, its final state may stand for that.
            let has_ended = found.outcomes.is_empty() && found.obstacle.is_none() && !self.is_strict;
            if has_ended
                && line.configuration.term.is_none()
                && line
                    .configuration
                    .state
                    .as_ref()
                    .is_some_and(|it| self.marker.is_same_state(it, &goal.state))
            {
                self.visits.push(Visit {
                    at: Outcome { state: Some(goal.state), term: None },
                    from: Some(from),
                    steps: steps - 1,
                });
                return Ok(Sighting::Found(self.visits.len() - 1));
            }
            for at in found.outcomes.into_iter().filter(|it| seen.insert(it.clone())) {
                let is_the_line = self.marker.is_same_outcome(&at, &line.configuration);
                self.visits.push(Visit { at, from: Some(from), steps });
                if is_the_line && self.uses_the_rules_named(self.visits.len() - 1, line)? {
                    return Ok(Sighting::Found(self.visits.len() - 1));
                }
            }
            if self.visits.len() > MOST_VISITS {
                return Ok(Sighting::GaveUp);
            }
        }
        Ok(Sighting::Absent)
    }

    /// The visits from the last right line to this one.
    fn path(&self, to: usize) -> Vec<usize> {
        let mut path: Vec<usize> = std::iter::successors(Some(to), |&at| self.visits[at].from).collect();
        path.reverse();
        path
    }

    /// A name that no rule of the set has is taken for the course's own.
    fn uses_the_rules_named(&mut self, at: usize, line: &WhileLine) -> Result<bool> {
        let names = line.labels.iter().flat_map(|label| label.split([',', '+'])).map(str::trim);
        let mut unused: Vec<&str> =
            names.filter(|name| self.engine.rules.rules.iter().any(|rule| *rule.name == **name)).collect();
        for pair in self.path(at).windows(2).take_while(|_| !line.labels.is_empty()) {
            let mut pending: Vec<(Goal, Outcome)> = goal(&self.visits[pair[0]].at)
                .map(|it| (it, self.visits[pair[1]].at.clone()))
                .into_iter()
                .collect();
            let mut seen = FxHashSet::default();
            while let Some((goal, outcome)) = pending.pop().filter(|_| !unused.is_empty()) {
                for attempt in
                    self.engine.attempts(&goal)?.into_iter().filter(|it| it.outcome() == Some(&outcome))
                {
                    unused.retain(|name| **name != *attempt.rule.name);
                    pending.extend(
                        attempt
                            .premises
                            .into_iter()
                            .map(|it| (it.goal, it.outcome))
                            .filter(|it| seen.insert(it.clone())),
                    );
                }
            }
        }
        self.misnamed = self.misnamed.take().or(unused.first().map(|name| (*name).to_owned()));
        Ok(unused.is_empty())
    }

    /// Goes on from a visit, and gives the number of steps to it. A writer may not see the step from `-(3)` to `-3`.
    fn accept(&mut self, at: usize, line: &WhileLine) -> Result<usize> {
        let Visit { at, steps, .. } = self.visits.swap_remove(at);
        self.visits = vec![Visit { at, from: None, steps: 0 }];
        while let Some(goal) = self
            .visits
            .last()
            .and_then(|last| goal(&last.at))
            .filter(|it| self.is_strict && has_a_negation(&it.term))
        {
            let is_silent = |it: &Outcome| {
                self.marker.is_same_outcome(it, &line.configuration)
                    && it.term.as_ref().is_some_and(|it| it.size() < goal.term.size())
            };
            let Some(at) = self.engine.solve(&goal)?.outcomes.into_iter().find(is_silent) else { break };
            self.visits.push(Visit { at, from: None, steps: 0 });
        }
        Ok(steps)
    }

    /// Each step to a visit: its rule, and what it works on.
    fn steps_to(&mut self, to: usize) -> Result<Vec<(Name, String)>> {
        let mut steps = Vec::new();
        for pair in self.path(to).windows(2) {
            let Some(goal) = goal(&self.visits[pair[0]].at) else { break };
            let step = self.engine.first_step(&goal, Some(&self.visits[pair[1]].at))?;
            let brief = Printer { most_bytes: 70, ..self.printer };
            steps.extend(
                step.map(|step| (step.rule.name.clone(), format!("on `{}`", brief.term(&step.redex)))),
            );
        }
        Ok(steps)
    }

    fn what_follows(&mut self) -> Result<Finding> {
        let last = self.visits.len() - 1;
        let Some(goal) = goal(&self.visits[last].at) else { return Ok(Finding::Right(None)) };
        self.engine.refuel(self.marker.fuel());
        let mut found = self.engine.solve(&goal)?;
        let Some(next) = found.outcomes.drain(..).next() else {
            return match found.obstacle.map(|it| self.engine.error(&it)) {
                Some(error) if error.kind() != ErrorKind::Stuck => Err(error),
                stuck => Ok(Finding::Right(stuck)),
            };
        };
        let expected = Some(self.printer.outcome(&next));
        self.visits.push(Visit { at: next, from: Some(last), steps: 1 });
        Ok(Finding::Unfinished(Advice { expected, steps: self.steps_to(last + 1)?, ..Advice::default() }))
    }

    fn on_a_wrong_line(&mut self, line: &WhileLine) -> Result<Advice> {
        let (written, misnamed, was_strict) =
            (&line.configuration, self.misnamed.take(), std::mem::replace(&mut self.is_strict, false));
        if was_strict {
            self.visits.retain(|visit| visit.from.is_none());
            self.search(&WhileLine {
                labels: Vec::new(),
                has_star: false,
                configuration: written.clone(),
                span: line.span,
            })?;
        }
        self.engine.refuel(self.marker.fuel());
        let likeness = |visit: &Visit| {
            let has_the_term = written
                .term
                .as_ref()
                .zip(visit.at.term.as_ref())
                .map_or(written.term == visit.at.term, |(a, b)| is_alike(a, b));
            let has_the_state =
                written.state.iter().zip(&visit.at.state).any(|(a, b)| self.marker.is_same_state(a, b));
            (has_the_term, has_the_state)
        };
        let later = self.visits.iter().enumerate().filter(|(_, it)| it.from.is_some()).take(SEARCHED);
        let skipped = later
            .clone()
            .find(|(_, it)| was_strict && it.steps > 1 && likeness(it) == (true, true))
            .map(|(_, it)| it.steps);
        let nearest = later
            .filter(|(_, it)| !was_strict || it.steps == 1)
            .min_by_key(|(_, it)| (!likeness(it).0, it.steps, !likeness(it).1));
        let mut advice = Advice { written: self.printer.outcome(written), ..Advice::default() };
        let Some((number, right)) = nearest.map(|(number, it)| (number, it.at.clone())) else {
            let stuck = if let Finding::Right(stuck) = self.what_follows()? { stuck } else { None };
            advice.reasons.push(stuck.map_or("The run has ended on the line before.".to_owned(), |error| {
                format!("The line before is stuck: {}.", error.message())
            }));
            return Ok(advice);
        };
        let (has_the_term, has_the_state) = likeness(&self.visits[number]);
        advice.reasons.extend(match (misnamed, skipped) {
            (Some(name), _) => vec![format!("The configuration is right, but no step to it uses {name}.")],
            (_, Some(steps)) => vec![format!("This line takes {steps} steps, and `--strict` allows one.")],
            _ => {
                let states = right.state.iter().zip(&written.state).filter(|_| !has_the_state);
                let term = match (&right.term, &written.term) {
                    _ if has_the_term => None,
                    (None, _) => Some("By these rules, this step leaves a bare state."),
                    (_, None) => Some("By these rules, this step leaves a statement too."),
                    _ => Some("The rules do not lead to this statement."),
                };
                term.map(str::to_owned)
                    .into_iter()
                    .chain(states.map(|(right, written)| self.marker.differences(right, written, true) + "."))
                    .collect()
            }
        });
        Ok(Advice { expected: Some(self.printer.outcome(&right)), steps: self.steps_to(number)?, ..advice })
    }
}

/// Whether it has a `-(3)` near its front.
fn has_a_negation(term: &Term) -> bool {
    term.walk()
        .take(SEARCHED)
        .any(|it| it.form() == Some(Form::Negate) && matches!(it.parts(), [Term::Int(_)]))
}
