//! Checks each node of a written tree.

use std::rc::Rc;

use super::judge::{Judge, NodeVerdict, Support, as_meant};
use super::read_tree::WrittenJudgement;
use super::read_tree::WrittenTree;
use super::{Marker, names_in, printer};
use crate::explain::derive::{Derivation, Extent, Recorder};
use crate::rules::print::Printer;
use crate::rules::term::Term;
use crate::rules::{Arrow, RuleSet};
use crate::source::limits::deep;
use crate::source::{Result, Source, Span};
use crate::written::{Assessment, Standing};

pub(crate) struct TreeVerdict {
    pub rules: Rc<RuleSet>,
    /// On each node in the order of the lines, and then on each side condition that does not hold.
    pub verdicts: Vec<(Span, NodeVerdict)>,
    unchecked: Vec<String>,
}

impl Assessment for (WrittenTree, TreeVerdict) {
    const MAY_BE_OF_REF: bool = false;

    fn standing(&self) -> Standing {
        match self.1.faults() {
            (true, _) => Standing::Wrong,
            (_, faults) if faults.is_empty() => Standing::Right,
            _ => Standing::Unfinished,
        }
    }

    fn rules(&self) -> Option<(&str, bool)> {
        Some((self.1.rules.name(), self.1.rules.evaluates_both))
    }

    fn unchecked(&self) -> &[String] {
        &self.1.unchecked
    }
}

impl TreeVerdict {
    /// The nodes that are wrong, or if there are none, those that are unfinished. It also says which.
    pub fn faults(&self) -> (bool, Vec<(Span, &str)>) {
        let is_wrong = self.verdicts.iter().any(|(_, verdict)| matches!(verdict, NodeVerdict::Wrong(_)));
        let faults = self.verdicts.iter().filter_map(|(span, verdict)| match verdict {
            NodeVerdict::Wrong(why) => Some((*span, why.as_str())),
            NodeVerdict::Unfinished(why) if !is_wrong => Some((*span, why.as_str())),
            _ => None,
        });
        let mut faults: Vec<_> = faults.collect();
        faults.sort_by_key(|(span, _)| span.start);
        (is_wrong, faults)
    }
}

impl WrittenTree {
    /// Whether its root says that a statement steps to another, or with a small arrow that it is stuck.
    pub fn is_of_a_small_step(&self) -> bool {
        let root = &self.nodes[0].claim;
        root.goal.is_about_a_statement()
            && root
                .outcome
                .as_ref()
                .map_or(root.goal.arrow == Arrow::Small && self.is_stuck, |it| it.term.is_some())
    }

    pub(super) fn check(
        &self,
        set: &Rc<RuleSet>,
        marker: &Marker,
        heeds_names: bool,
        source: &Source,
    ) -> Result<TreeVerdict> {
        let rules = &**set;
        let claims: Vec<WrittenJudgement> = self
            .nodes
            .iter()
            .map(|it| WrittenJudgement { goal: as_meant(rules, &it.claim.goal), ..it.claim.clone() })
            .collect();
        let mut judge = Judge {
            marker,
            engine: marker.engine(rules, claims.iter().map(|it| it.goal.term.size()).max().unwrap_or(0)),
            printer: Printer { most_bytes: 200, ..printer(rules, &self.abbreviations) },
            tells: true,
            place: &|span| format!("line {}", source.line_number(span.start)),
        };
        let (mut verdicts, mut unchecked, mut is_sound) = (Vec::new(), Vec::new(), vec![true; claims.len()]);
        // The premises come first, so that no advice rests on a wrong one.
        for (at, (node, claim)) in self.nodes.iter().zip(&claims).enumerate().rev() {
            let (premises, names) = (
                node.premises.iter().map(|&at| &claims[at]).collect::<Vec<_>>(),
                names_in(&claim.labels, rules),
            );
            let support = Support {
                premises: &premises,
                are_sound: node.premises.iter().all(|&at| is_sound[at]),
                names: if heeds_names { &names.ours } else { &[] },
            };
            let verdict = match &claim.outcome {
                Some(outcome) => judge.judge(claim, outcome, &support),
                None if self.is_stuck => judge.judge_a_failure(claim, &support),
                None => Ok(NodeVerdict::Unfinished("its result is left open".to_owned())),
            };
            let verdict = verdict.map_err(|error| error.without_place().at(claim.span))?;
            is_sound[at] = support.are_sound && !matches!(verdict, NodeVerdict::Wrong(_));
            verdicts.push((claim.span, verdict));
            unchecked.extend(names.unknown);
        }
        verdicts.reverse();
        unchecked.reverse();
        if let Some((asked, reason)) = marker.objection_to_the_start(&claims[0].goal) {
            verdicts[0].1 = NodeVerdict::Wrong(format!(
                "this {reason}; the tree should start from `{}`",
                judge.printer.goal(&asked)
            ));
        }
        for (span, test) in self.nodes.iter().flat_map(|node| &node.conditions) {
            if judge.engine.value_of(test) != Some(Term::Bool(true)) {
                verdicts.push((*span, NodeVerdict::Wrong("this condition does not hold".to_owned())));
            }
        }
        Ok(TreeVerdict { rules: set.clone(), verdicts, unchecked })
    }

    /// A right tree as it was written. A node has the course's own name for its rule, or else ours.
    pub fn derivation(&self, checked: &TreeVerdict, extent: Extent) -> Derivation {
        let mut recorder = Recorder::new(&checked.rules, extent);
        self.record(0, checked, &mut recorder);
        recorder.finish(None)
    }

    fn record(&self, at: usize, checked: &TreeVerdict, recorder: &mut Recorder<'_>) {
        let WrittenJudgement { labels, goal, outcome, .. } = &self.nodes[at].claim;
        let found = match &checked.verdicts[at].1 {
            NodeVerdict::Follows(rule)
                if goal.is_about_a_statement()
                    || !self.nodes[at].premises.is_empty()
                    || !labels.is_empty() =>
            {
                rule
            }
            _ => "Expr",
        };
        let own = names_in(labels, &checked.rules).unknown.pop();
        if recorder.open(own.as_deref().unwrap_or(found), &as_meant(&checked.rules, goal)) {
            self.nodes[at]
                .premises
                .iter()
                .for_each(|&premise| deep(|| self.record(premise, checked, recorder)));
        }
        if let Some(outcome) = outcome {
            recorder.close(outcome);
        }
    }
}
