//! Checks each node of a written tree.

use std::rc::Rc;

use super::judge::{Judge, NodeVerdict, as_meant};
use super::read_tree::WrittenJudgement;
use super::read_tree::WrittenTree;
use super::{Marker, printer};
use crate::explain::derive::{Derivation, Extent, Recorder};
use crate::rules::print::Printer;
use crate::rules::term::Term;
use crate::rules::{Arrow, Outcome, RuleSet};
use crate::source::limits::deep;
use crate::source::{Result, Source, Span};

pub(crate) struct TreeVerdict {
    pub rules: Rc<RuleSet>,
    /// On each node in the order of the lines, and then on each side condition that does not hold.
    pub verdicts: Vec<(Span, NodeVerdict)>,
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

    pub(super) fn check(&self, set: Rc<RuleSet>, marker: &Marker, source: &Source) -> Result<TreeVerdict> {
        let rules = &*set;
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
        let mut verdicts = Vec::new();
        for (node, claim) in self.nodes.iter().zip(&claims) {
            let premises: Vec<&WrittenJudgement> = node.premises.iter().map(|&at| &claims[at]).collect();
            let verdict = match &claim.outcome {
                Some(outcome) => judge.judge(claim, outcome, &premises),
                None if self.is_stuck => has_no_outcome(&mut judge, claim),
                None => Ok(NodeVerdict::Unfinished("its result is left open".to_owned())),
            };
            verdicts.push((claim.span, verdict.map_err(|error| error.without_place().at(claim.span))?));
        }
        for (span, test) in self.nodes.iter().flat_map(|node| &node.conditions) {
            if judge.engine.value_of(test) != Some(Term::Bool(true)) {
                verdicts.push((*span, NodeVerdict::Wrong("this condition does not hold".to_owned())));
            }
        }
        Ok(TreeVerdict { rules: set.clone(), verdicts })
    }

    /// A right tree as it was written. A node with no name gets that of its rule.
    pub fn derivation(&self, checked: &TreeVerdict, extent: Extent) -> Derivation {
        let mut recorder = Recorder::new(&checked.rules, extent);
        self.record(0, checked, &mut recorder);
        recorder.finish(None)
    }

    fn record(&self, at: usize, checked: &TreeVerdict, recorder: &mut Recorder<'_>) {
        let WrittenJudgement { label, goal, outcome, .. } = &self.nodes[at].claim;
        let found = match &checked.verdicts[at].1 {
            NodeVerdict::Follows(rule)
                if goal.is_about_a_statement() || !self.nodes[at].premises.is_empty() =>
            {
                rule
            }
            _ => "Expr",
        };
        if recorder.open(label.as_deref().unwrap_or(found), &as_meant(&checked.rules, goal)) {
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

fn has_no_outcome(judge: &mut Judge<'_>, claim: &WrittenJudgement) -> Result<NodeVerdict> {
    judge.engine.refuel(judge.marker.fuel());
    let outcome: Option<Outcome> = judge.engine.solve(&claim.goal)?.outcomes.pop();
    Ok(outcome.map_or(NodeVerdict::Follows("?".into()), |it| {
        NodeVerdict::Wrong(format!("it does not fail, but gives `{}`", judge.printer.outcome(&it)))
    }))
}
