//! The corners of the range that the assumptions allow, where each input is as low or as high as it can be.

use super::values::{combined, plus};
use super::{Pair, Point};
use crate::int::{Arith, Int};

/// Of inputs that go to their ends one by one. Further ones go along with these.
const MOST_DIMENSIONS: usize = 6;
/// An input that can go this far has no end.
const MOST_BITS: usize = 80;
/// An `assume` of the reference is looked for in its first rounds.
const FUEL: u64 = 20;

/// `inside` is some allowed point, and `places` are those of its integers.
pub(super) fn corners(pair: &Pair<'_>, inside: &Point, places: &[usize]) -> Vec<Point> {
    let (mut coverage, places) = (pair.coverage(), &places[..places.len().min(4 * MOST_DIMENSIONS)]);
    let mut is_allowed = |point: &Point| pair.run_if_allowed(point, FUEL, &mut coverage).is_some();
    let mut corner = |ways: usize| {
        let mut point = inside.clone();
        // Twice, as the end of one input may depend on another.
        for (index, &place) in places.iter().enumerate().chain(places.iter().enumerate()) {
            let sign = if ways >> (index % MOST_DIMENSIONS) & 1 == 0 { 1 } else { -1 };
            let mut moved = point.clone();
            let end = furthest(&point[place], sign, &pair.constants, |value| {
                moved[place] = value.clone();
                is_allowed(&moved)
            });
            point[place] = end.unwrap_or_else(|| point[place].clone());
        }
        point
    };
    (0..1 << places.len().min(MOST_DIMENSIONS)).map(&mut corner).collect()
}

/// The last allowed value from `from` in the direction of `sign`, if there is a last.
fn furthest(
    from: &Int,
    sign: i64,
    constants: &[Int],
    mut is_allowed: impl FnMut(&Int) -> bool,
) -> Option<Int> {
    let along = |value: &Int| combined(Arith::Mul, value, &sign.into());
    // A range may have holes, so the constants come first.
    let signed = constants.iter().rev().take(MOST_BITS).flat_map(|it| [it.clone(), it.negated()]);
    let near = signed.flat_map(|it| [-2, -1, 0].map(|step| plus(&it, step)));
    let mut known: Vec<Int> = near.filter(|it| *it > along(from)).collect();
    known.sort();
    let mut end = known.into_iter().rev().find(|it| is_allowed(&along(it))).unwrap_or_else(|| along(from));
    let (mut step, mut operator) = (Int::from(1), Arith::Mul);
    while step != Int::ZERO {
        let next = combined(Arith::Add, &end, &step);
        match is_allowed(&along(&next)) {
            true if next.bits() > MOST_BITS => return None,
            true => end = next,
            false => operator = Arith::Div,
        }
        step = combined(operator, &step, &2.into());
    }
    Some(along(&end))
}
