//! Whether one judgement follows from its premises by one rule, and if not, what does not fit.
//!
//! Each rule is tried with the written premises in the place of the search. Only a premise that is not written is solved.

use super::read_tree::WrittenJudgement;
use super::{Marker, is_alike};
use crate::int::Int;
use crate::rules::attempts::{Attempt, AttemptEnd};
use crate::rules::print::Printer;
use crate::rules::search::{Engine, Outcomes};
use crate::rules::stuck::why_not;
use crate::rules::term::{Form, Term};
use crate::rules::{Arrow, Goal, Judgement, Outcome, RuleSet};
use crate::source::{Name, Result, Span};

pub(crate) enum NodeVerdict {
    /// With the name of the rule.
    Follows(Name),
    /// Nothing in it is wrong, but this is missing.
    Unfinished(String),
    Wrong(String),
}

pub(super) struct Judge<'j> {
    pub marker: &'j Marker,
    pub engine: Engine<'j>,
    pub printer: Printer<'j>,
    /// Whether a verdict says what is right, and not only what is wrong.
    pub tells: bool,
    /// Says where a premise stands, as in "line 3".
    pub place: &'j dyn Fn(Span) -> String,
}

/// How well one use of a rule fits what is written.
struct Fit<'f> {
    attempt: Attempt<'f>,
    /// Its premises that are not written, and the written ones that it has no use for.
    missing: Vec<Judgement>,
    extra: Vec<&'f WrittenJudgement>,
    has_the_outcome: bool,
}

/// Books disagree on arrows, so the rules decide. Only a set with both kinds for expressions goes by what was written.
pub(super) fn as_meant(rules: &RuleSet, written: &Goal) -> Goal {
    let has = |arrow| {
        rules
            .rules
            .iter()
            .map(|it| &it.conclusion.goal)
            .any(|it| it.arrow == arrow && !it.is_about_a_statement())
    };
    let other = if written.arrow == Arrow::Big { Arrow::Small } else { Arrow::Big };
    let arrow = if written.is_about_a_statement() {
        rules.arrow
    } else if has(written.arrow) {
        written.arrow
    } else {
        other
    };
    Goal { arrow, ..written.clone() }
}

/// The term as it is written, and then with `-3` as a negation, or its `;` grouped in each way that a premise suggests.
fn groupings(term: &Term, premises: &[&WrittenJudgement]) -> impl Iterator<Item = Term> {
    let regrouped = move || {
        let statements: Vec<Term> = term.statements().cloned().collect();
        let lengths = premises.iter().map(|it| it.goal.term.statements().count());
        let mut splits: Vec<usize> =
            lengths.flat_map(|it| [it, statements.len().saturating_sub(it)]).chain([1]).collect();
        splits.retain(|at| (1..statements.len()).contains(at));
        splits.dedup();
        splits.into_iter().take(8).map(move |at| {
            Term::node(
                Form::Seq,
                [&statements[..at], &statements[at..]].map(|it| Term::sequence(it.to_vec(), Span::NONE)),
                Span::NONE,
            )
        })
    };
    let negation = match term {
        Term::Int(n) if *n <= Int::ZERO => {
            Some(Term::node(Form::Negate, [Term::Int(n.negated())], Span::NONE))
        }
        _ => None,
    };
    std::iter::once(term.clone()).chain(negation).chain(std::iter::once_with(regrouped).flatten())
}

impl Fit<'_> {
    fn lacks_a_statement(&self) -> Option<&Judgement> {
        self.missing.iter().find(|it| it.goal.is_about_a_statement())
    }

    fn has_no_fault(&self) -> bool {
        self.has_the_outcome && self.extra.is_empty()
    }

    /// The smaller, the nearer.
    fn distance(&self) -> impl Ord + use<> {
        (self.extra.len(), usize::MAX - self.attempt.progress(), !self.has_the_outcome, self.missing.len())
    }
}

impl<'j> Judge<'j> {
    /// The goals have their arrows as the rules mean them.
    pub fn judge(
        &mut self,
        claim: &WrittenJudgement,
        outcome: &Outcome,
        premises: &[&WrittenJudgement],
    ) -> Result<NodeVerdict> {
        let rules = self.engine.rules;
        let label =
            claim.label.as_deref().filter(|label| rules.rules.iter().any(|rule| *rule.name == **label));
        let is_named = |fit: &Fit<'_>| label.is_none_or(|label| *fit.attempt.rule.name == *label);
        let (mut fits, mut is_undecided) = (Vec::new(), false);
        // A right node needs no statement to be run, whatever the other rules would have run.
        for runs_statements in [false, true] {
            fits.clear();
            for term in groupings(&claim.goal.term, premises) {
                let attempts = self.attempts(
                    &Goal { term, ..claim.goal.clone() },
                    premises,
                    runs_statements,
                    &mut is_undecided,
                )?;
                fits.extend(attempts.into_iter().map(|attempt| self.fit(attempt, outcome, premises)));
                if let Some(fit) = fits
                    .iter()
                    .find(|it| is_named(it) && it.has_no_fault() && it.lacks_a_statement().is_none())
                {
                    return Ok(NodeVerdict::Follows(fit.attempt.rule.name.clone()));
                }
            }
        }
        fits.sort_by_key(Fit::distance);
        let other = fits.first().filter(|it| it.has_no_fault() && self.tells).map(|it| &it.attempt.rule.name);
        let instead = other.map(|name| format!("; {name} would fit")).unwrap_or_default();
        let Some(fit) = fits.iter().find(|it| is_named(it)) else {
            return Ok(NodeVerdict::Wrong(
                match rules.rules.iter().find(|rule| Some(&*rule.name) == label) {
                    Some(rule) => format!(
                        "{} is only for `{}`{instead}",
                        rule.name,
                        self.printer.term(&rule.conclusion.goal.term)
                    ),
                    None => format!("no rule is about `{}`", self.printer.term(&claim.goal.term)),
                },
            ));
        };
        let missing = |premise: String| {
            NodeVerdict::Unfinished(format!("{} also needs the premise `{premise}`", fit.attempt.rule.name))
        };
        Ok(match (&fit.attempt.ending, fit.lacks_a_statement()) {
            (_, Some(premise)) if fit.has_no_fault() => missing(self.printer.judgement(premise)),
            (AttemptEnd::Mismatch(_, goal, found), _)
                if is_undecided && found.is_empty() && fit.extra.is_empty() =>
            {
                missing(format!("{} {} …", self.printer.goal(goal), goal.arrow.symbol()))
            }
            _ => NodeVerdict::Wrong(self.fault(fit, claim, outcome) + &instead),
        })
    }

    fn attempts(
        &mut self,
        goal: &Goal,
        premises: &[&WrittenJudgement],
        runs_statements: bool,
        is_undecided: &mut bool,
    ) -> Result<Vec<Attempt<'j>>> {
        let marker = self.marker;
        self.engine.refuel(marker.fuel());
        self.engine.attempts_with(goal, &mut |engine, needed, _| {
            let written = premises.iter().filter(|it| marker.is_same_goal(&it.goal, needed));
            let written: Outcomes = written.filter_map(|it| it.outcome.clone()).collect();
            match (written.is_empty(), needed.is_about_a_statement()) {
                (true, false) => Ok(engine.solve(needed)?.outcomes),
                (true, true) if runs_statements => {
                    let found = engine.solve_aside(needed, marker.fuel());
                    *is_undecided |= found.is_err();
                    Ok(found.unwrap_or_default().outcomes)
                }
                _ => Ok(written),
            }
        })
    }

    fn fit<'f>(&self, attempt: Attempt<'f>, outcome: &Outcome, premises: &[&'f WrittenJudgement]) -> Fit<'f> {
        let (mut extra, mut missing) = (premises.to_vec(), Vec::new());
        for needed in &attempt.premises {
            let is_it = |it: &&WrittenJudgement| {
                self.marker.is_same_goal(&it.goal, &needed.goal)
                    && it.outcome.as_ref().is_none_or(|it| self.marker.is_same_outcome(it, &needed.outcome))
            };
            match extra.iter().position(is_it) {
                Some(at) => {
                    extra.remove(at);
                }
                None => missing.push(needed.clone()),
            }
        }
        if let AttemptEnd::Mismatch(_, goal, _) = &attempt.ending {
            extra.retain(|it| !self.marker.is_same_goal(&it.goal, goal));
        }
        let has_the_outcome = attempt.outcome().is_some_and(|own| self.marker.is_same_outcome(own, outcome));
        Fit { attempt, missing, extra, has_the_outcome }
    }

    fn fault(&self, fit: &Fit<'_>, claim: &WrittenJudgement, written: &Outcome) -> String {
        let (rule, printer) = (&fit.attempt.rule.name, &self.printer);
        let Some(right) = fit.attempt.outcome() else { return why_not(&fit.attempt, printer) };
        if let Some(extra) = fit.extra.first() {
            let place = (self.place)(extra.span);
            let mut alike = fit
                .missing
                .iter()
                .map(|it| &it.goal)
                .filter(|it| it.is_about_a_statement() == extra.goal.is_about_a_statement());
            return match alike.clone().find(|it| is_alike(&it.term, &extra.goal.term)).or(alike.next()) {
                Some(needed) if is_alike(&needed.term, &extra.goal.term) => format!(
                    "the states do not join: for {rule}, the premise on {place} must start from {}, and not from {}",
                    printer.term(&needed.state),
                    printer.term(&extra.goal.state)
                ),
                Some(needed) => format!(
                    "{rule} needs a premise about `{}`, but {place} is about `{}`",
                    printer.term(&needed.term),
                    printer.term(&extra.goal.term)
                ),
                None => format!("{rule} has no premise like that on {place}"),
            };
        }
        let term = printer.term(&claim.goal.term);
        match (&right.state, &written.state, &right.term, &written.term) {
            (Some(right), Some(written), ..) if !self.marker.is_same_state(right, written) => {
                format!("by {rule}, {}", self.marker.differences(right, written, self.tells))
            }
            (None, None, Some(right), Some(written))
                if claim.goal.arrow == Arrow::Big && fit.attempt.premises.len() == fit.missing.len() =>
            {
                match self.tells {
                    true => format!(
                        "`{term}` has the value {}, and not {}",
                        printer.term(right),
                        printer.term(written)
                    ),
                    false => format!("`{term}` does not have the value {}", printer.term(written)),
                }
            }
            _ if self.tells => {
                format!("{rule} gives `{}`, and not `{}`", printer.outcome(right), printer.outcome(written))
            }
            _ => format!("{rule} does not give `{}`", printer.outcome(written)),
        }
    }
}
