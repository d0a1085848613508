//! Which set of rules a piece of work is judged by, if none is given.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::rc::Rc;

use super::read_trace::WhileTrace;
use super::read_tree::WrittenTree;
use super::tree::TreeVerdict;
use super::{Marker, steps};
use crate::lwhile::state::Start;
use crate::lwhile::{eval, parse};
use crate::rules::print::Printer;
use crate::rules::{Arrow, BUILT_IN, Goal, RuleSet, l_while};
use crate::source::{Error, Result, Source};
use crate::written::trace::AMPLE;
use crate::written::{Finding, TraceVerdict};

fn small_step_sets() -> impl Iterator<Item = Rc<RuleSet>> {
    BUILT_IN.iter().filter_map(|set| RuleSet::built_in(set.0)).filter(|set| set.arrow == Arrow::Small)
}

impl WhileTrace {
    pub fn verdict(&self, rules: Option<&RuleSet>, marker: &Marker, is_strict: bool) -> Result<TraceVerdict> {
        let (sets, endless) = (small_step_sets().collect::<Vec<_>>(), OnceCell::new());
        let by = |rules: &RuleSet, is_strict| {
            steps::check(self, rules, marker, is_strict, &|start| {
                rules.is_built_in() && *endless.get_or_init(|| outlasts_ample_fuel(start, rules, marker))
            })
        };
        let is_right = |verdict: &Result<TraceVerdict>| {
            matches!(verdict, Ok(TraceVerdict { finding: Finding::Right(_), .. }))
        };
        // A trace is said to be by the set whose single steps it takes, if there is one.
        let right_by_any = |is_strict| sets.iter().map(|set| by(set, is_strict)).find(is_right);
        if let Some(rules) = rules {
            let mut verdict = by(rules, is_strict)?;
            if !matches!(verdict.finding, Finding::Right(_)) && rules.constructs.is_empty() {
                verdict.right_by =
                    right_by_any(true).or_else(|| right_by_any(is_strict)).and_then(|it| it.ok()?.rules);
            }
            return Ok(verdict);
        }
        if let Some(right) = right_by_any(true) {
            return right;
        }
        let verdicts =
            sets.iter().map(|set| (by(set, is_strict), by(set, true).map_or(0, |it| it.place.start)));
        // A set that cannot tell may yet find it right. Otherwise the one that was meant gets furthest, in the fewest steps.
        let rank = |(verdict, strictly): &(Result<TraceVerdict>, u32)| match verdict {
            Ok(TraceVerdict { finding: Finding::Wrong(_), place, steps, .. }) => {
                (0, place.start, *strictly, Reverse(*steps))
            }
            Err(_) => (1, 0, 0, Reverse(0)),
            Ok(TraceVerdict { finding: Finding::Unfinished(_), steps, .. }) => {
                (2, 0, *strictly, Reverse(*steps))
            }
            Ok(TraceVerdict { steps, .. }) => (3, 0, *strictly, Reverse(*steps)),
        };
        verdicts
            .rev()
            .max_by_key(rank)
            .map_or_else(|| Err(Error::usage("there are no rules")), |(verdict, _)| verdict)
    }
}

fn outlasts_ample_fuel(start: &Goal, rules: &RuleSet, marker: &Marker) -> bool {
    let limits = marker.limits.with_fuel(None).bounded_by_default(AMPLE);
    let first = Start {
        state: l_while::state_of(&start.state),
        unset_is_zero: marker.unset_is_zero,
        ..Start::default()
    };
    parse::parse(&Printer::whole(rules).term(&start.term)).is_ok_and(|program| {
        eval::run(&program, &first, &limits, &mut ()).error.is_some_and(|error| error.kind().is_cut_short())
    })
}

impl WrittenTree {
    /// With no rules, it is by `big-step`, or if it is the tree of a small step, by the built-in set that it fits best.
    pub fn verdict(
        &self,
        rules: Option<Rc<RuleSet>>,
        marker: &Marker,
        source: &Source,
    ) -> Result<TreeVerdict> {
        let sets = match rules {
            None if self.is_of_a_small_step() => small_step_sets().collect(),
            rules => vec![rules.unwrap_or_else(RuleSet::big_step)],
        };
        let verdicts: Vec<_> =
            sets.into_iter().map(|set| self.check(set, marker, source)).collect::<Result<_>>()?;
        let best = verdicts.into_iter().min_by_key(|it| (it.faults().0, it.faults().1.len()));
        best.ok_or_else(|| Error::usage("there are no rules"))
    }
}
