//! The order in which inputs are tried, and what is learnt from each.

use std::ops::ControlFlow::{self, Break, Continue};

use rustc_hash::FxHashMap;

use super::fuel::{AMPLE, Fuel};
use super::pair::{Judgement, Pair};
use super::probe::{Gaps, Probe, Site};
use super::values::{Values, plus};
use super::{Findings, Point, shrink};
use crate::differential::random::Random;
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
    probe: Probe,
    seen: FxHashMap<Point, Gaps>,
    /// The inputs that did something new.
    kept: Vec<Point>,
    /// How much each comparison has had of the search, so that the neglected ones come next.
    attention: FxHashMap<Site, u64>,
    proposals: u64,
    findings: Findings,
}

impl Pair<'_> {
    pub fn search(&self) -> Findings {
        let values = &Values::new(self.booleans(), self.constants());
        let mut search = Search {
            pair: self,
            values,
            random: Random::new(self.question.seed, 0),
            fuel: Fuel::new(self.question.limits.fuel, &values.constants),
            probe: self.probe(),
            seen: FxHashMap::default(),
            kept: Vec::new(),
            attention: FxHashMap::default(),
            proposals: 0,
            findings: Findings::default(),
        };
        let _ = search.run();
        let (unreached, was_interrupted) = (search.probe.unreached(), self.question.limits.is_interrupted());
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
        loop {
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
        let ample = AMPLE.max(fuel.saturating_mul(10));
        let (judgement, rounds) = self.pair.judge(point, fuel, ample, &mut self.probe);
        self.fuel.spend(point, rounds, matches!(judgement, Judgement::Agree));
        match judgement {
            Judgement::Excluded => self.findings.excluded += 1,
            Judgement::Agree => self.findings.agreed += 1,
            Judgement::BothFail => self.findings.both_failed += 1,
            Judgement::Inconclusive => self.findings.inconclusive += 1,
            Judgement::Differ(found) => {
                let small = shrink::shrunk(self.pair, self.values, point, fuel, ample);
                self.findings.counterexample = Some(small.unwrap_or(*found));
                return Break(());
            }
        }
        let (gaps, is_new) = self.probe.take();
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
