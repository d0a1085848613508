//! Moves an input until the two sides of a comparison are equal, where programs most often part.

use std::ops::ControlFlow::{self, Continue};

use rustc_hash::FxHashMap;

use super::Point;
use super::coverage::{Gaps, Site};
use super::values::plus;
use crate::generate::random::Random;
use crate::int::Int;

/// Enough to halve a gap of 32 bits down to nothing.
const MOST_STEPS_OF_AN_AIM: usize = 48;

#[derive(Default)]
pub(crate) struct Aims {
    seen: FxHashMap<Point, Gaps>,
    /// How much each comparison has had of the search, so that the neglected ones come next.
    attention: FxHashMap<Site, u64>,
}

impl Aims {
    pub fn has_seen(&self, point: &Point) -> bool {
        self.seen.contains_key(point)
    }

    pub fn note(&mut self, point: &Point, gaps: Gaps) {
        for (site, _) in gaps.iter().filter(|(_, gap)| *gap == 0) {
            *self.attention.entry(*site).or_default() += 1;
        }
        self.seen.insert(point.clone(), gaps);
    }

    fn equalities(&self, point: &Point) -> usize {
        self.seen[point].iter().filter(|(_, gap)| *gap == 0).count()
    }
}

/// A search that can aim.
pub(crate) trait Aiming {
    fn aims(&mut self) -> &mut Aims;

    fn random(&mut self) -> &mut Random;

    /// Tries a point, and notes its gaps in `aims`. Breaks when the search is over.
    fn attempt(&mut self, point: &Point) -> ControlFlow<()>;

    /// Tries a point, and with this chance in a hundred aims from it by moving some of `places`.
    fn pursue(&mut self, mut point: Point, places: &[usize], mut chance: u32) -> ControlFlow<()> {
        self.attempt(&point)?;
        while self.random().percent(chance)
            && let Some(hit) = self.aim(&point, places.to_vec())?
        {
            // Aiming again from a hit solves conditions that go together.
            (point, chance) = (hit, 90);
        }
        Continue(())
    }

    /// Makes the two sides of some comparison equal, if it can, and keeps others equal if it can.
    fn aim(&mut self, point: &Point, mut places: Vec<usize>) -> ControlFlow<(), Option<Point>> {
        let aims = self.aims();
        let mut open: Gaps = aims.seen[point].iter().filter(|(_, gap)| *gap != 0).copied().collect();
        open.sort_by_key(|(site, _)| aims.attention.get(site).copied().unwrap_or(0));
        open.truncate(if self.random().percent(50) { 1 } else { usize::MAX });
        let Some((site, gap)) = self.random().pick_any(&open) else { return Continue(None) };
        *self.aims().attention.entry(site).or_default() += 1;
        let (before, mut hit) = (self.aims().equalities(point), None);
        while !places.is_empty() && hit.as_ref().is_none_or(|hit| self.aims().equalities(hit) <= before) {
            let place = places.swap_remove(self.random().below(places.len()));
            hit = self.close_gap(point.clone(), place, site, gap)?.or(hit);
        }
        Continue(hit)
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
        let mut next = last.0 + self.random().pick(&[gap, -gap, 1]);
        for step in 0..MOST_STEPS_OF_AN_AIM {
            let Ok(value) = i64::try_from(next) else { break };
            point[place] = value.into();
            self.attempt(&point)?;
            let Some(&(_, gap)) = self.aims().seen[&point].iter().find(|(own, _)| *own == site) else {
                break;
            };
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
