//! Which set of rules a piece of work is judged by, if none is given.

use std::cmp::Reverse;
use std::rc::Rc;

use super::read_trace::WhileTrace;
use super::read_tree::WrittenTree;
use super::tree::TreeVerdict;
use super::{Marker, names_in, steps};
use crate::rules::term::Term;
use crate::rules::{Arrow, BUILT_IN, RuleSet};
use crate::source::operator::Operator;
use crate::source::{Result, Source};
use crate::written::{Finding, TraceVerdict};

/// The built-in ones with this arrow, and for a program with `&&` or `||`, each again with both operands evaluated.
fn candidates(arrow: Arrow, program: Option<&Term>) -> Vec<Rc<RuleSet>> {
    let mut sets: Vec<_> =
        BUILT_IN.iter().filter_map(|set| RuleSet::built_in(set.0)).filter(|set| set.arrow == arrow).collect();
    if program
        .into_iter()
        .flat_map(Term::walk)
        .any(|it| matches!(it, Term::Operator(Operator::And | Operator::Or)))
    {
        sets.extend(sets.clone().iter().map(|set| set.evaluating_both()));
    }
    sets
}

/// Of the sets that the work fits best, its names aside, those that know most of its names judge it.
/// `check` is told whether to heed the names. The first part of a `fit` says how right the work is, and the second breaks a tie.
fn best<V, A: Ord, B: Ord>(
    sets: Vec<Rc<RuleSet>>,
    labels: &[String],
    check: impl Fn(&Rc<RuleSet>, bool) -> V,
    fit: impl Fn(&V) -> (A, B),
) -> V {
    let mut judged: Vec<_> = sets.iter().map(|set| (set, check(set, sets.len() == 1))).collect();
    if sets.len() > 1 && !labels.is_empty() {
        let claim = |(set, verdict): &(&Rc<RuleSet>, V)| (fit(verdict).0, names_in(labels, set).ours.len());
        let highest = judged.iter().map(claim).max();
        judged.retain(|it| Some(claim(it)) == highest);
        for (set, verdict) in &mut judged {
            *verdict = check(set, true);
        }
    }
    judged.into_iter().map(|(_, verdict)| verdict).rev().max_by_key(fit).expect("there is a set")
}

impl WhileTrace {
    pub fn verdict(&self, rules: Option<Rc<RuleSet>>, marker: &Marker) -> Result<TraceVerdict> {
        let sets = rules.map_or_else(
            || candidates(Arrow::Small, self.lines[0].configuration.term.as_ref()),
            |it| vec![it],
        );
        let labels: Vec<String> = self.lines.iter().flat_map(|line| line.labels.clone()).collect();
        // A set that cannot tell may yet find it right. Otherwise the one that was meant gets furthest, with the
        // least to object to, in the fewest steps.
        let fit = |verdict: &Result<TraceVerdict>| {
            let Ok(verdict) = verdict else { return ((1, 0), Reverse((0, 0, 0))) };
            let rightness = match verdict.finding {
                Finding::Wrong(_) => (0, verdict.place.start),
                Finding::Unknown(_) => (1, 0),
                Finding::Unfinished(_) => (2, 0),
                Finding::Right(_) => (3, 0),
            };
            let objections =
                if let Finding::Wrong(advice) = &verdict.finding { advice.reasons.len() } else { 0 };
            (rightness, Reverse((objections, verdict.long_lines.len(), verdict.steps)))
        };
        best(
            sets,
            &labels,
            |set, heeds_names| steps::check(self, set, marker, marker.is_strict, heeds_names),
            fit,
        )
    }
}

impl WrittenTree {
    pub fn verdict(
        &self,
        rules: Option<Rc<RuleSet>>,
        marker: &Marker,
        source: &Source,
    ) -> Result<TreeVerdict> {
        let arrow = if self.is_of_a_small_step() { Arrow::Small } else { Arrow::Big };
        let sets =
            rules.map_or_else(|| candidates(arrow, Some(&self.nodes[0].claim.goal.term)), |it| vec![it]);
        let labels: Vec<String> = self.nodes.iter().flat_map(|node| node.claim.labels.clone()).collect();
        let fit = |verdict: &Result<TreeVerdict>| {
            let faults = verdict.as_ref().ok().map(TreeVerdict::faults);
            (Reverse(faults.map(|(is_wrong, faults)| (is_wrong, faults.len()))), ())
        };
        best(sets, &labels, |set, heeds_names| self.check(set, marker, heeds_names, source), fit)
    }
}
