//! Tells whether a side that alone runs out of fuel is endless, or only slow.
//!
//! The input is shrunk for as long as that side lags. If it ends there, given ample fuel, it is slow. If it
//! does not, though it needs only a few rounds on each smaller neighbour, it is taken to be endless.

use super::coverage::Coverage;
use super::fuel::{AMPLE, FEW, HASTY};
use super::judge::{Agreement, Lag, RunPair, SideRun};
use super::shrink::{self, magnitude, towards_zero};
use super::{Pair, Point, Side, TriedInput, fuel};
use crate::int::Int;
use crate::lwhile::state::Value;

/// In rounds, for all the inputs of a search.
const MOST_WORK: u64 = 100_000_000;

pub(super) enum Diagnosis {
    Slow,
    Neither,
    Undecided(TriedInput),
    Differ(Point, RunPair),
}

#[derive(Default)]
pub(super) struct Lags {
    known: Vec<Precedent>,
    work: u64,
}

/// A smallest input that has been looked into. It speaks for all those beyond it that lag in the same way.
struct Precedent {
    lag: Lag,
    point: Point,
    is_slow: bool,
}

/// Whether `point` is at least as far from 0 as `near` in each place, and on the same side.
fn is_beyond(point: &Point, near: &Point) -> bool {
    point.iter().zip(near).all(|(own, near)| match near.is_negative() {
        true => own <= near,
        false => *near == Int::ZERO || own >= near,
    })
}

impl Lags {
    pub fn diagnose(
        &mut self,
        pair: &Pair<'_>,
        point: &Point,
        trial: &RunPair,
        lag: Lag,
        fuel: u64,
    ) -> Diagnosis {
        if let Some(known) =
            self.known.iter().find(|known| known.lag == lag && is_beyond(point, &known.point))
        {
            return if known.is_slow { Diagnosis::Slow } else { Diagnosis::Neither };
        }
        if self.work > MOST_WORK {
            // There is no time left for more runs, so only the plain cases are decided.
            return match lag {
                Lag { is_closing: true, is_other_endless: false, .. } => Diagnosis::Slow,
                Lag { is_closing: false, is_other_endless: true, .. } => Diagnosis::Neither,
                _ => Diagnosis::Undecided(pair.input(point, trial)),
            };
        }
        let other = if lag.side == Side::Reference { &trial.runs[1] } else { &trial.runs[0] };
        let seems_endless = lag.is_other_endless && !lag.is_closing;
        let mut inquiry = Inquiry {
            pair,
            coverage: pair.coverage(),
            work: &mut self.work,
            usual_fuel: fuel,
            other_rounds: other.observed.rounds,
            ample: if seems_endless { HASTY } else { AMPLE.max(fuel.saturating_mul(10)) },
        };
        let smallest = inquiry.smallest(point, lag);
        let diagnosis = inquiry.diagnose(&smallest);
        self.known.push(Precedent { lag, point: smallest, is_slow: matches!(diagnosis, Diagnosis::Slow) });
        diagnosis
    }
}

/// The runs that look into one lag.
struct Inquiry<'i> {
    pair: &'i Pair<'i>,
    coverage: Coverage,
    work: &'i mut u64,
    /// What the search gave the input, and what the side that does not lag needed.
    usual_fuel: u64,
    other_rounds: u64,
    ample: u64,
}

impl Inquiry<'_> {
    /// As little as the other side needs.
    fn least_fuel(&self) -> u64 {
        self.usual_fuel.min(FEW).max(self.other_rounds + 1)
    }

    fn smallest(&mut self, point: &Point, lag: Lag) -> Point {
        let fuel = self.least_fuel();
        shrink::smallest(self.pair, point, self.work, |point| {
            let trial = self.pair.judge(point, fuel, FEW, &mut self.coverage);
            (matches!(trial.judgement, Agreement::Lags(own) if own == lag), trial.rounds())
        })
    }

    fn diagnose(&mut self, smallest: &Point) -> Diagnosis {
        let mut trial = self.pair.judge(smallest, self.least_fuel(), self.ample, &mut self.coverage);
        if matches!(trial.judgement, Agreement::Neither) {
            trial = self.pair.judge(smallest, self.usual_fuel, self.ample, &mut self.coverage);
        }
        *self.work += trial.rounds();
        match trial.judgement {
            Agreement::Differ => Diagnosis::Differ(smallest.clone(), trial),
            Agreement::Agree | Agreement::BothFail => Diagnosis::Slow,
            Agreement::Neither | Agreement::Excluded => Diagnosis::Neither,
            Agreement::Lags(lag) if !lag.is_other_endless => self.ask_the_neighbours(smallest, lag, trial),
            Agreement::Lags(lag) if lag.is_closing => Diagnosis::Undecided(self.pair.input(smallest, &trial)),
            Agreement::Lags(_) => Diagnosis::Neither,
        }
    }

    /// For a side that outlasts ample fuel where the other ends.
    fn ask_the_neighbours(&mut self, smallest: &Point, lag: Lag, trial: RunPair) -> Diagnosis {
        let (mut long, mut has_a_short_one) = (Vec::new(), false);
        for neighbour in neighbours(smallest) {
            let run = self.run(lag.side, &neighbour, fuel::beside(self.other_rounds, FEW));
            if run.is_unfinished() {
                long.push(neighbour);
            } else if !run.is_excluded() && !run.is_endless() {
                has_a_short_one = true;
            }
        }
        let is_origin = !smallest.is_empty() && smallest.iter().all(|value| *value == Int::ZERO);
        let should_be_short = has_a_short_one || is_origin && has_only_small_numbers(self.pair);
        if long.is_empty() && !lag.is_closing && should_be_short {
            return Diagnosis::Differ(smallest.clone(), trial);
        }
        if !long.is_empty() && lag.is_closing {
            return Diagnosis::Slow;
        }
        // A side that is only slow on a neighbour is taken to be so here.
        for neighbour in long.iter().take(2) {
            if !self.run(lag.side, neighbour, self.ample).observed.ending.is_cut_short() {
                return Diagnosis::Slow;
            }
        }
        Diagnosis::Undecided(self.pair.input(smallest, &trial))
    }

    fn run(&mut self, side: Side, point: &Point, fuel: u64) -> SideRun {
        let run = self.pair.run(side, point, fuel, &mut self.coverage);
        *self.work += run.observed.rounds;
        run
    }
}

/// The points that are one nearer to 0 in one place.
fn neighbours(point: &Point) -> impl Iterator<Item = Point> {
    (0..point.len()).filter(|&place| point[place] != Int::ZERO).map(|place| {
        let mut nearer = point.clone();
        nearer[place] = towards_zero(&point[place], &1.into());
        nearer
    })
}

/// Then nothing accounts for a long run on inputs that are all 0.
fn has_only_small_numbers(pair: &Pair<'_>) -> bool {
    let is_small = |n: &Int| magnitude(n) <= Int::from(FEW as i64);
    pair.question.input_text.is_none()
        && pair.question.start.state.values().all(|it| !matches!(it, Value::Int(n) if !is_small(n)))
        && pair.constants.iter().all(is_small)
}
