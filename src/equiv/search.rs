//! The order in which inputs are tried, and what is learnt from each.

use std::ops::ControlFlow::{self, Break, Continue};

use rustc_hash::FxHashMap;

use super::corners::corners;
use super::coverage::{Coverage, Gaps, Site};
use super::fuel::{FEW, Fuel};
use super::judge::Judgement;
use super::lag::{Diagnosis, Lags};
use super::values::{Values, plus};
use super::{Findings, Pair, Point, shrink};
use crate::generate::random::Random;
use crate::int::Int;

/// For each input that is to count, so many may be proposed that are excluded or have been tried.
const PROPOSALS_FOR_AN_INPUT: u64 = 30;
/// Enough to halve a gap of 32 bits down to nothing.
const MOST_STEPS_OF_AN_AIM: usize = 48;

struct Search<'s> {
    pair: &'s Pair<'s>,
    values: &'s Values,
    random: Random,
    fuel: Fuel,
    coverage: Coverage,
    seen: FxHashMap<Point, Gaps>,
    /// The inputs that did something new.
    kept: Vec<Point>,
    /// How much each comparison has had of the search, so that the neglected ones come next.
    attention: FxHashMap<Site, u64>,
    lags: Lags,
    /// The first input that the assumptions allow.
    first_allowed: Option<Point>,
    proposals: u64,
    findings: Findings,
}

impl Pair<'_> {
    pub fn search(&self) -> Findings {
        let values = &Values::new(self.booleans(), self.constants.clone());
        let mut search = Search {
            pair: self,
            values,
            random: Random::new(self.question.seed, 0),
            fuel: Fuel::new(self.question.limits.fuel, &values.constants),
            coverage: self.coverage(),
            seen: FxHashMap::default(),
            kept: Vec::new(),
            attention: FxHashMap::default(),
            lags: Lags::default(),
            first_allowed: None,
            proposals: 0,
            findings: Findings { has_compared: !self.observed.is_empty(), ..Findings::default() },
        };
        let _ = search.run();
        let (unreached, was_interrupted) =
            (search.coverage.unreached(), self.question.limits.is_interrupted());
        Findings { unreached, was_interrupted, ..search.findings }
    }
}

impl Search<'_> {
    fn run(&mut self) -> ControlFlow<()> {
        let (values, count) = (self.values, self.pair.question.count);
        if values.integer_places().is_empty() && values.booleans.len() as u32 <= count.max(1).ilog2() {
            return values.small().try_for_each(|point| self.attempt(&point));
        }
        self.phase(values.small(), count.div_ceil(3))?;
        self.phase(values.notable(), count / 6)?;
        self.phase(values.related(), count / 16)?;
        let mut has_corners = self.pair.assumes || !self.pair.question.assumptions.is_empty();
        loop {
            if let Some(inside) = self.first_allowed.as_ref().filter(|_| has_corners) {
                has_corners = false;
                self.phase(
                    corners(self.pair, inside, &values.integer_places()).into_iter(),
                    count.div_ceil(6),
                )?;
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
            self.attempt(&point)?;
            // Aiming again from a hit solves conditions that go together.
            let mut chance = 40;
            while self.random.percent(chance) && self.aim(&mut point)? {
                chance = 90;
            }
        }
    }

    fn phase(&mut self, points: impl Iterator<Item = Point>, share: u64) -> ControlFlow<()> {
        let end = self.findings.tried() + share;
        for point in points.take(usize::try_from(share).unwrap_or(usize::MAX).saturating_mul(10)) {
            if self.findings.tried() < end {
                self.attempt(&point)?;
            } else {
                break;
            }
        }
        Continue(())
    }

    /// Breaks when the search is over.
    fn attempt(&mut self, point: &Point) -> ControlFlow<()> {
        let question = self.pair.question;
        self.proposals += 1;
        if self.findings.tried() >= question.count
            || self.proposals / PROPOSALS_FOR_AN_INPUT >= question.count
            || question.limits.is_interrupted()
        {
            return Break(());
        }
        if self.seen.contains_key(point) {
            return Continue(());
        }
        let fuel = self.fuel.for_input(point);
        let trial = self.pair.judge(point, fuel, FEW, &mut self.coverage);
        self.fuel.spend(point, trial.rounds(), matches!(trial.judgement, Judgement::Agree));
        let findings = &mut self.findings;
        findings.has_compared |= trial.runs.iter().any(|run| !run.observed.output.is_empty());
        if !trial.runs.is_empty() {
            self.first_allowed.get_or_insert_with(|| point.clone());
        }
        let mut difference = None;
        match trial.judgement {
            Judgement::Excluded => findings.excluded += 1,
            Judgement::Agree => findings.agreed += 1,
            Judgement::BothFail => findings.both_failed += 1,
            Judgement::Neither => findings.inconclusive += 1,
            Judgement::Differ => difference = Some((point.clone(), trial)),
            Judgement::Lags(lag) => {
                match self.lags.diagnose(self.pair, point, &trial, lag, fuel) {
                    Diagnosis::Slow => findings.slow += 1,
                    Diagnosis::Neither => {}
                    Diagnosis::Undecided(input) => _ = findings.undecided.get_or_insert((lag.side, input)),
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
        gaps.iter()
            .filter(|(_, gap)| *gap == 0)
            .for_each(|(site, _)| *self.attention.entry(*site).or_default() += 1);
        self.kept.extend(is_new.then(|| point.clone()));
        self.seen.insert(point.clone(), gaps);
        Continue(())
    }

    /// Makes the two sides of some comparison equal, if it can, and keeps others equal if it can.
    fn aim(&mut self, point: &mut Point) -> ControlFlow<(), bool> {
        let mut open: Gaps = self.seen[point].iter().filter(|(_, gap)| *gap != 0).copied().collect();
        open.sort_by_key(|(site, _)| self.attention.get(site).copied().unwrap_or(0));
        open.truncate(if self.random.percent(50) { 1 } else { usize::MAX });
        let Some((site, gap)) = self.random.pick_any(&open) else { return Continue(false) };
        *self.attention.entry(site).or_default() += 1;
        let equalities = |gaps: &Gaps| gaps.iter().filter(|(_, gap)| *gap == 0).count();
        let (before, mut places, mut hit) =
            (equalities(&self.seen[point]), self.values.integer_places(), None);
        while !places.is_empty() && hit.as_ref().is_none_or(|hit| equalities(&self.seen[hit]) <= before) {
            let place = places.swap_remove(self.random.below(places.len()));
            hit = self.close_gap(point.clone(), place, site, gap)?.or(hit);
        }
        Continue(hit.map(|hit| *point = hit).is_some())
    }

    /// By moving one input.
    fn close_gap(
        &mut self,
        mut point: Point,
        place: usize,
        site: Site,
        gap: i128,
    ) -> ControlFlow<(), Option<Point>> {
        let Int::Small(from) = point[place] else { return Continue(None) };
        let (mut last, mut other_side) = ((i128::from(from), gap), None);
        let mut next = last.0 + self.random.pick(&[gap, -gap, 1]);
        for step in 0..MOST_STEPS_OF_AN_AIM {
            let Ok(value) = i64::try_from(next) else { break };
            point[place] = value.into();
            self.attempt(&point)?;
            let Some(&(_, gap)) = self.seen[&point].iter().find(|(own, _)| *own == site) else { break };
            if gap == 0 {
                for step in [1, -1] {
                    let mut beside = point.clone();
                    beside[place] = plus(&point[place], step);
                    self.attempt(&beside)?;
                }
                return Continue(Some(point));
            }
            // Along the line through two attempts, or halfway between two that lie on either side.
            other_side = if gap.signum() == last.1.signum() { other_side } else { Some(last) };
            let (at, its_gap) = other_side.unwrap_or(last);
            last = (next, gap);
            next = match gap.checked_mul(next - at).and_then(|product| product.checked_div(gap - its_gap)) {
                _ if other_side.is_some() && step % 2 == 1 => next.midpoint(at),
                Some(0) if other_side.is_some() => next.midpoint(at),
                Some(distance) if other_side.is_some() || step < 4 => next - distance,
                _ => break,
            };
            if next == last.0 || next == at {
                break;
            }
        }
        Continue(None)
    }
}
