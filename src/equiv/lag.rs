//! Tells whether a side that alone runs out of fuel is endless, or only slow.
//!
//! The input is shrunk for as long as that side lags. If it ends there, given ample fuel, it is slow. If it
//! does not, though it needs only a few rounds on each smaller neighbour, it is taken to be endless.

use super::coverage::Coverage;
use super::fuel::{AMPLE, FEW, HASTY};
use super::judge::{Judgement, Lag, Run, Trial};
use super::shrink::{self, magnitude, towards_zero};
use super::{Input, Pair, Point, Side, fuel};
use crate::int::Int;
use crate::lwhile::state::Value;

/// In rounds, for all the inputs of a search.
const MOST_WORK: u64 = 100_000_000;

pub(super) enum Diagnosis {
    Slow,
    Neither,
    Undecided(Input),
    Differ(Point, Trial),
}

#[derive(Default)]
pub(super) struct Lags {
    /// The smallest inputs that have been looked into, and whether the side was slow there.
    known: Vec<(Lag, Point, bool)>,
    work: u64,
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
        trial: &Trial,
        lag: Lag,
        fuel: u64,
    ) -> Diagnosis {
        if let Some((.., is_slow)) =
            self.known.iter().find(|(own, near, _)| *own == lag && is_beyond(point, near))
        {
            return if *is_slow { Diagnosis::Slow } else { Diagnosis::Neither };
        }
        if self.work > MOST_WORK {
            return match lag {
                Lag { is_closing: true, is_other_endless: false, .. } => Diagnosis::Slow,
                Lag { is_closing: false, is_other_endless: true, .. } => Diagnosis::Neither,
                _ => Diagnosis::Undecided(pair.input(point, trial)),
            };
        }
        // The other side keeps the fuel that it has needed.
        let other = trial.runs[usize::from(lag.side == Side::Reference)].observed.rounds;
        let (coverage, least) = (&mut pair.coverage(), fuel.min(FEW).max(other + 1));
        let smallest = shrink::smallest(pair, point, &mut self.work, |point| {
            let trial = pair.judge(point, least, FEW, coverage);
            (matches!(trial.judgement, Judgement::Lags(own) if own == lag), trial.rounds())
        });
        let ample =
            if lag.is_other_endless && !lag.is_closing { HASTY } else { AMPLE.max(fuel.saturating_mul(10)) };
        let mut trial = pair.judge(&smallest, least, ample, coverage);
        if matches!(trial.judgement, Judgement::Neither) {
            trial = pair.judge(&smallest, fuel, ample, coverage);
        }
        self.work += trial.rounds();
        let undecided = Diagnosis::Undecided(pair.input(&smallest, &trial));
        let diagnosis = match trial.judgement {
            Judgement::Differ => Diagnosis::Differ(smallest.clone(), trial),
            Judgement::Agree | Judgement::BothFail => Diagnosis::Slow,
            Judgement::Neither | Judgement::Excluded => Diagnosis::Neither,
            Judgement::Lags(Lag { is_other_endless: true, is_closing: false, .. }) => Diagnosis::Neither,
            Judgement::Lags(Lag { is_other_endless: true, .. }) => undecided,
            Judgement::Lags(Lag { side, is_closing, .. }) => {
                let mut run = |point: &Point, fuel| self.run(pair, side, point, fuel, coverage);
                let few = fuel::beside(other, FEW);
                let neighbours = neighbours(&smallest).map(|point| (run(&point, few), point));
                let (long, short): (Vec<_>, Vec<_>) = neighbours
                    .filter(|(run, _)| !run.is_excluded() && !run.is_endless())
                    .partition(|(run, _)| run.is_unfinished());
                let is_origin = !smallest.is_empty() && smallest.iter().all(|value| *value == Int::ZERO);
                match (long.is_empty(), is_closing) {
                    (true, false) if !short.is_empty() || is_origin && has_only_small_numbers(pair) => {
                        Diagnosis::Differ(smallest.clone(), trial)
                    }
                    (false, true) => Diagnosis::Slow,
                    _ if long
                        .iter()
                        .take(2)
                        .any(|(_, it)| !run(it, ample).observed.ending.is_cut_short()) =>
                    {
                        Diagnosis::Slow
                    }
                    _ => undecided,
                }
            }
        };
        self.known.push((lag, smallest, matches!(diagnosis, Diagnosis::Slow)));
        diagnosis
    }

    fn run(&mut self, pair: &Pair<'_>, side: Side, point: &Point, fuel: u64, coverage: &mut Coverage) -> Run {
        let run = pair.run(side, point, fuel, coverage);
        self.work += run.observed.rounds;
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
    let given = pair
        .question
        .start
        .state
        .values()
        .filter_map(|it| if let Value::Int(n) = it { Some(n) } else { None });
    pair.question.input_text.is_none()
        && given.chain(&pair.constants).all(|n| magnitude(n) <= Int::from(FEW as i64))
}
