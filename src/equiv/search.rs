//! The order in which inputs are tried, and what is learnt from each.

use std::collections::BTreeSet;
use std::ops::ControlFlow::{self, Break, Continue};

use super::aim::{Aiming, Aims};
use super::corners::corners;
use super::coverage::Coverage;
use super::fuel::{FEW, Fuel};
use super::judge::Agreement;
use super::lag::{Diagnosis, Lags};
use super::values::Values;
use super::{EquivFindings, Pair, Point, shrink};
use crate::generate::random::Random;
use crate::source::Name;

/// For each input that is to count, so many may be proposed that are excluded or have been tried.
const PROPOSALS_FOR_AN_INPUT: u64 = 30;

struct InputSearch<'s> {
    pair: &'s Pair<'s>,
    values: &'s Values,
    random: Random,
    fuel: Fuel,
    coverage: Coverage,
    aims: Aims,
    /// The inputs that did something new.
    kept: Vec<Point>,
    lags: Lags,
    /// The first input that the assumptions allow.
    first_allowed: Option<Point>,
    proposals: u64,
    findings: EquivFindings,
    /// If the search is for reads of these inputs, and not for a difference.
    unread: Option<BTreeSet<Name>>,
}

impl Pair<'_> {
    pub fn search(&self) -> EquivFindings {
        let values = Values::new(self.booleans(), self.constants.clone());
        let mut search = InputSearch::new(self, &values);
        let _ = search.run();
        let (unreached, was_interrupted) =
            (search.coverage.unreached(), self.question.limits.is_interrupted());
        EquivFindings { unreached, was_interrupted, ..search.findings }
    }

    /// Those of `inputs` that no run of the candidate is found to read.
    pub(super) fn never_read(&self, inputs: BTreeSet<Name>) -> BTreeSet<Name> {
        let values = Values::new(self.booleans(), self.constants.clone());
        let mut search = InputSearch { unread: Some(inputs), ..InputSearch::new(self, &values) };
        let _ = search.run();
        search.unread.unwrap_or_default()
    }
}

impl<'s> InputSearch<'s> {
    fn new(pair: &'s Pair<'s>, values: &'s Values) -> InputSearch<'s> {
        InputSearch {
            pair,
            values,
            random: Random::new(pair.question.seed, 0),
            fuel: Fuel::new(pair.question.limits.fuel, &values.constants),
            coverage: pair.coverage(),
            aims: Aims::default(),
            kept: Vec::new(),
            lags: Lags::default(),
            first_allowed: None,
            proposals: 0,
            findings: EquivFindings { has_compared: !pair.observed.is_empty(), ..EquivFindings::default() },
            unread: None,
        }
    }

    fn run(&mut self) -> ControlFlow<()> {
        let (values, count) = (self.values, self.pair.question.count);
        let places = values.integer_places();
        if places.is_empty() && values.booleans.len() as u32 <= count.max(1).ilog2() {
            return values.small().try_for_each(|point| self.attempt(&point));
        }
        self.phase(values.small(), count.div_ceil(3))?;
        self.phase(values.notable(), count / 6)?;
        self.phase(values.related(), count / 16)?;
        let mut has_corners = self.pair.assumes || !self.pair.question.assumptions.is_empty();
        loop {
            if let Some(inside) = self.first_allowed.as_ref().filter(|_| has_corners) {
                has_corners = false;
                self.phase(corners(self.pair, inside, &places).into_iter(), count.div_ceil(6))?;
            }
            let mut point = match self.random.pick_any(&self.kept).filter(|_| self.random.percent(50)) {
                Some(kept) => kept,
                None => values.fresh(&mut self.random),
            };
            if self.random.percent(50) {
                values.vary(&mut point, &mut self.random);
            }
            if self.fuel.is_spent_on(&point) && self.random.percent(80) {
                continue;
            }
            self.pursue(point, &places, 40)?;
        }
    }

    fn phase(&mut self, points: impl Iterator<Item = Point>, share: u64) -> ControlFlow<()> {
        let end = self.findings.tried() + share;
        for point in points.take(usize::try_from(share).unwrap_or(usize::MAX).saturating_mul(10)) {
            if self.findings.tried() >= end {
                break;
            }
            self.attempt(&point)?;
        }
        Continue(())
    }
}

impl Aiming for InputSearch<'_> {
    fn aims(&mut self) -> &mut Aims {
        &mut self.aims
    }

    fn random(&mut self) -> &mut Random {
        &mut self.random
    }

    fn attempt(&mut self, point: &Point) -> ControlFlow<()> {
        let question = self.pair.question;
        self.proposals += 1;
        if self.findings.tried() >= question.count
            || self.proposals / PROPOSALS_FOR_AN_INPUT >= question.count
            || self.unread.as_ref().is_some_and(BTreeSet::is_empty)
            || question.limits.is_interrupted()
        {
            return Break(());
        }
        if self.aims.has_seen(point) {
            return Continue(());
        }
        let fuel = self.fuel.for_input(point);
        let trial = self.pair.judge(point, fuel, FEW, &mut self.coverage);
        self.fuel.spend(point, trial.rounds(), matches!(trial.judgement, Agreement::Agree));
        let findings = &mut self.findings;
        findings.has_compared |= trial.runs.iter().any(|run| !run.observed.output.is_empty());
        if !trial.runs.is_empty() && self.first_allowed.is_none() {
            self.first_allowed = Some(point.clone());
        }
        let mut difference = None;
        match trial.judgement {
            Agreement::Excluded => findings.excluded += 1,
            _ if let Some(unread) = &mut self.unread => {
                self.pair.note_reads(point, &trial, unread);
                findings.inconclusive += 1;
            }
            Agreement::Agree => findings.agreed += 1,
            Agreement::BothFail => findings.both_failed += 1,
            Agreement::Neither => findings.inconclusive += 1,
            Agreement::Differ => difference = Some((point.clone(), trial)),
            Agreement::Lags(lag) => {
                match self.lags.diagnose(self.pair, point, &trial, lag, fuel) {
                    Diagnosis::Slow => findings.slow += 1,
                    Diagnosis::Undecided(input) if findings.undecided.is_none() => {
                        findings.undecided = Some((lag.side, input))
                    }
                    Diagnosis::Undecided(_) | Diagnosis::Neither => {}
                    Diagnosis::Differ(point, trial) => difference = Some((point, trial)),
                }
                findings.inconclusive += u64::from(difference.is_none());
            }
        }
        if let Some((point, trial)) = difference {
            findings.counterexample = Some(shrink::counterexample(self.pair, &point, trial, fuel));
            return Break(());
        }
        let (gaps, is_new) = self.coverage.take();
        if is_new {
            self.kept.push(point.clone());
        }
        self.aims.note(point, gaps);
        Continue(())
    }
}
