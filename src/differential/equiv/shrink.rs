//! Moves a counterexample towards 0.

use super::fuel::HASTY;
use super::pair::{Judgement, Pair};
use super::values::{Values, combined};
use super::{Counterexample, Point};
use crate::differential::Ending;
use crate::int::{Arith, Int};

/// In rounds, with each run counted as some even if it has no loop.
const MOST_WORK: u64 = 20_000_000;
const LEAST_WORK_OF_A_RUN: u64 = 2_000;
/// Below this, every value is tried.
const NEAR: i64 = 32;

fn magnitude(value: &Int) -> Int {
    if value.is_negative() { value.negated() } else { value.clone() }
}

/// A number comes just before its negative.
fn rank(value: &Int) -> (Int, bool) {
    (magnitude(value), value.is_negative())
}

/// `None` if nothing smaller is found.
pub(super) fn shrunk(
    pair: &Pair<'_>,
    values: &Values,
    found: &Point,
    fuel: u64,
    ample: u64,
) -> Option<Counterexample> {
    let (mut probe, mut work) = (pair.probe(), 0);
    let mut differs = |point: &[Int], ample: u64| {
        let (judgement, rounds) = pair.judge(point, fuel, ample, &mut probe);
        (if let Judgement::Differ(found) = judgement { Some(*found) } else { None }, rounds)
    };
    let mut best = found.clone();
    let mut is_better = |point: &Point| {
        let is_allowed = work < MOST_WORK && !pair.question.limits.is_interrupted();
        let (found, rounds) = if is_allowed { differs(point, HASTY.max(fuel)) } else { (None, 0) };
        work += rounds.max(LEAST_WORK_OF_A_RUN);
        found.is_some()
    };
    while let Some(better) = nearer(&best.clone(), values).find(&mut is_better) {
        best = better;
    }
    // Numbers that are not read are left out.
    let manner = |found: Option<Counterexample>| {
        found.map(|it| {
            [it.expected, it.actual].map(|run| (matches!(run.ending, Ending::State(_)), run.output))
        })
    };
    let whole = (pair.reads > 0).then(|| manner(differs(&best, HASTY.max(fuel)).0)).flatten();
    while whole.is_some()
        && best.len() > pair.inputs.len()
        && manner(differs(&best[..best.len() - 1], HASTY.max(fuel)).0) == whole
    {
        best.pop();
    }
    (best != *found).then(|| differs(&best, ample).0).flatten()
}

/// `distance`, and then half of it, and so on down to 1.
fn halvings(distance: Int) -> impl Iterator<Item = Int> {
    let half = |step: &Int| Some(combined(Arith::Div, step, &2.into()));
    std::iter::successors(Some(distance), half).take_while(|step| *step != Int::ZERO)
}

fn towards_zero(value: &Int, step: &Int) -> Int {
    combined(if value.is_negative() { Arith::Add } else { Arith::Sub }, value, step)
}

/// Points that are nearer to 0 in one place, or by the same distance in two.
fn nearer<'p>(point: &'p Point, values: &'p Values) -> impl Iterator<Item = Point> + use<'p> {
    let with = |changes: &[(usize, Int)]| {
        let mut changed = point.clone();
        changes.iter().for_each(|(place, value)| changed[*place] = value.clone());
        changed
    };
    let places = || (0..point.len()).filter(|&place| point[place] != Int::ZERO);
    let zeroed = places().map(move |place| with(&[(place, Int::ZERO)]));
    let alone = places().flat_map(move |place| {
        let own = &point[place];
        let small = (1..NEAR).flat_map(|n| [n, -n]).map(Int::from);
        let remainders = values.constants.iter().map(|constant| combined(Arith::Rem, own, constant));
        let steps = halvings(magnitude(own)).map(|step| towards_zero(own, &step));
        let all = small
            .chain(values.constants.iter().cloned())
            .chain([magnitude(own)])
            .chain(remainders)
            .chain(steps);
        all.filter(move |value| rank(value) < rank(own)).map(move |value| with(&[(place, value)]))
    });
    let pairs = places().flat_map(move |a| places().filter(move |b| a < *b).map(move |b| [a, b]));
    let together = pairs.flat_map(move |both| {
        halvings(magnitude(&point[both[0]]).min(magnitude(&point[both[1]])))
            .map(move |step| with(&both.map(|place| (place, towards_zero(&point[place], &step)))))
    });
    zeroed.chain(alone).chain(together)
}
