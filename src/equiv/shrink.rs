//! Moves an input towards 0.

use super::fuel::FEW;
use super::judge::{Agreement, RunPair};
use super::values::combined;
use super::{Counterexample, Pair, Point};
use crate::generate::greedy::{self, Offer};
use crate::int::{Arith, Int};

/// In rounds, with each run counted as some even if it has no loop.
const MOST_WORK: u64 = 20_000_000;
const LEAST_WORK_OF_A_RUN: u64 = 500;
/// Below this, every value is tried.
const NEAR: i64 = 32;
/// Up to so many of the numbers that were read are shrunk one by one.
const MOST_NUMBERS: usize = 100;

pub(crate) fn magnitude(value: &Int) -> Int {
    if value.is_negative() { value.negated() } else { value.clone() }
}

/// A number comes just before its negative.
fn rank(value: &Int) -> (Int, bool) {
    (magnitude(value), value.is_negative())
}

/// The point nearest to 0 that can be found from `start`. `keeps` also gives the rounds that it took.
pub(super) fn smallest(
    pair: &Pair<'_>,
    start: &Point,
    work: &mut u64,
    mut keeps: impl FnMut(&Point) -> (bool, u64),
) -> Point {
    let most = *work + MOST_WORK;
    let variants = |best: &Point, offer: Offer<'_, Point>| nearer(best, &pair.constants).try_for_each(offer);
    greedy::shrunk(start.clone(), usize::MAX, variants, |point| {
        let (is_kept, rounds) = keeps(point);
        *work += rounds.max(LEAST_WORK_OF_A_RUN);
        if *work >= most || pair.question.limits.is_interrupted() { None } else { Some(is_kept) }
    })
}

/// The smallest that can be found from a point on which the programs differ.
pub(super) fn counterexample(
    pair: &Pair<'_>,
    found: &Point,
    mut trial: RunPair,
    fuel: u64,
) -> Counterexample {
    let (mut start, inputs) = (found.clone(), pair.inputs.len());
    if (found.len() - inputs..=MOST_NUMBERS).contains(&trial.reads()) {
        start.truncate(inputs);
        start.extend(pair.numbers(found).take(trial.reads()).chain([Int::ZERO]));
    }
    let (mut coverage, patience) = (pair.coverage(), trial.rounds().min(fuel.saturating_mul(100)).max(FEW));
    let mut best = found.clone();
    smallest(pair, &start, &mut 0, |point| {
        let tried = pair.judge(point, fuel, patience, &mut coverage);
        let (differs, rounds) = (matches!(tried.judgement, Agreement::Differ), tried.rounds());
        if differs {
            (best, trial) = (point.clone(), tried);
        }
        (differs, rounds)
    });
    pair.counterexample(&best, &trial)
}

/// `distance`, and then half of it, and so on down to 1.
fn halvings(distance: Int) -> impl Iterator<Item = Int> {
    let half = |step: &Int| Some(combined(Arith::Div, step, &2.into()));
    std::iter::successors(Some(distance), half).take_while(|step| *step != Int::ZERO)
}

pub(super) fn towards_zero(value: &Int, step: &Int) -> Int {
    combined(if value.is_negative() { Arith::Add } else { Arith::Sub }, value, step)
}

/// Points that are nearer to 0 in one place, or by the same distance in two.
pub(crate) fn nearer<'p>(point: &'p Point, constants: &'p [Int]) -> impl Iterator<Item = Point> + use<'p> {
    let with = |changes: &[(usize, Int)]| {
        let mut changed = point.clone();
        for (place, value) in changes {
            changed[*place] = value.clone();
        }
        changed
    };
    let places = || (0..point.len()).filter(|&place| point[place] != Int::ZERO);
    let zeroed = places().map(move |place| with(&[(place, Int::ZERO)]));
    let alone = places().flat_map(move |place| {
        let own = &point[place];
        let small = (1..NEAR).flat_map(|n| [n, -n]).map(Int::from);
        let remainders = constants.iter().map(|constant| combined(Arith::Rem, own, constant));
        let steps = halvings(magnitude(own)).map(|step| towards_zero(own, &step));
        let all =
            small.chain(constants.iter().cloned()).chain([magnitude(own)]).chain(remainders).chain(steps);
        all.filter(move |value| rank(value) < rank(own)).map(move |value| with(&[(place, value)]))
    });
    let pairs = places().flat_map(move |a| places().filter(move |b| a < *b).map(move |b| [a, b]));
    let together = pairs.flat_map(move |both| {
        halvings(magnitude(&point[both[0]]).min(magnitude(&point[both[1]])))
            .map(move |step| with(&both.map(|place| (place, towards_zero(&point[place], &step)))))
    });
    zeroed.chain(alone).chain(together)
}
