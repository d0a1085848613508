//! The inputs that are worth trying, before anything is known of the runs.

use super::Point;
use crate::generate::random::Random;
use crate::int::{Arith, Int};

/// The powers of two at which machine integers and floating point give out.
const WORD_BITS: [u32; 9] = [7, 8, 15, 16, 31, 32, 53, 63, 64];
/// Sums and products of inputs are not made larger than this.
const MOST_BITS: usize = 256;
const MOST_PAIRS: usize = 100;

pub(crate) fn combined(operator: Arith, left: &Int, right: &Int) -> Int {
    Int::apply(operator, left, right).unwrap_or(Int::ZERO)
}

pub(crate) fn plus(value: &Int, step: i64) -> Int {
    combined(Arith::Add, value, &step.into())
}

fn power_of_two(bits: u32) -> Int {
    (0..bits).fold(1.into(), |power, _| combined(Arith::Add, &power, &power))
}

/// The numbers, and then more without end. Those are no larger than the last, or else constants, among
/// which a loop may be looking for its sentinel. After a 0 come only zeros.
pub(super) fn continued(numbers: Vec<Int>, constants: Vec<Int>) -> impl Iterator<Item = Int> + Send {
    let last =
        numbers.last().map_or(0, |last| if let Int::Small(n) = last { *n / 2 + *n % 2 } else { i64::MAX });
    let (seed, mut random) = (numbers.iter().map(Int::bits).sum::<usize>() as u64, None);
    let more = std::iter::repeat_with(move || {
        let random = random.get_or_insert_with(|| Random::new(seed, last as u64));
        match random.pick_any(&constants).filter(|_| last != 0 && random.percent(10)) {
            Some(constant) if random.percent(30) => constant.negated(),
            Some(constant) => constant,
            None => random.between(last.min(0), last.abs()).into(),
        }
    });
    numbers.into_iter().chain(more)
}

pub(crate) struct Values {
    /// For each place in a point.
    pub booleans: Vec<bool>,
    pub constants: Vec<Int>,
    edges: Vec<Int>,
}

impl Values {
    pub fn new(booleans: Vec<bool>, constants: Vec<Int>) -> Values {
        Values { booleans, constants, edges: WORD_BITS.map(power_of_two).into() }
    }

    pub fn integer_places(&self) -> Vec<usize> {
        (0..self.booleans.len()).filter(|&place| !self.booleans[place]).collect()
    }

    /// Every point, in the order of its highest rank, where 0, 1, -1, 2 and so on have ranks 0, 1, 2, 3.
    pub fn small(&self) -> impl Iterator<Item = Point> {
        let places = self.booleans.len();
        let highest = if self.booleans.contains(&false) { u64::MAX } else { 1 };
        let shell = move |rank: u64| {
            // By the first place that has this rank.
            (0..places).filter(move |&first| rank < 2 || !self.booleans[first]).flat_map(move |first| {
                let choices = move |place: usize| {
                    let count = if place == first { 1 } else { rank + u64::from(place > first) };
                    if self.booleans[place] { count.min(2) } else { count }
                };
                (0..(0..places).map(choices).fold(1, u64::saturating_mul)).map(move |mut index| {
                    let value = |place| {
                        let own = if place == first { rank } else { index % choices(place) } as i64;
                        index /= choices(place);
                        Int::from(if own % 2 == 1 { own / 2 + 1 } else { -own / 2 })
                    };
                    (0..places).map(value).collect()
                })
            })
        };
        [vec![Int::ZERO; places]].into_iter().chain((1..=highest).flat_map(shell))
    }

    /// Each constant and each edge of a word, and then their neighbours, in each place.
    pub fn notable(&self) -> impl Iterator<Item = Point> {
        let near = |values: &[Int], steps: &[i64]| -> Vec<Int> {
            let signed = |value: &Int| [value.clone(), value.negated()];
            steps.iter().flat_map(|step| values.iter().flat_map(signed).map(|it| plus(&it, *step))).collect()
        };
        let (constants, edges) = (near(&self.constants, &[0, 1, -1]), near(&self.edges, &[0, -1]));
        let rounds =
            [(constants.clone(), Some(1)), (edges, Some(1)), (constants.clone(), None), (constants, Some(0))];
        rounds.into_iter().flat_map(move |(values, others)| {
            values.into_iter().flat_map(move |value| {
                let other = others.map_or(value.clone(), Int::from);
                self.integer_places().into_iter().map(move |chosen| {
                    let at = |place: usize| match self.booleans[place] {
                        true => i64::from(others == Some(1)).into(),
                        false => if place == chosen { &value } else { &other }.clone(),
                    };
                    (0..self.booleans.len()).map(at).collect()
                })
            })
        })
    }

    /// Two inputs whose difference or sum is a constant, with one of them beyond a constant or small.
    pub fn related(&self) -> impl Iterator<Item = Point> {
        let places = self.integer_places();
        let pairs = places.iter().flat_map(|&a| places.iter().map(move |&b| [a, b]));
        let pairs: Vec<[usize; 2]> = pairs.filter(|[a, b]| a != b).take(MOST_PAIRS).collect();
        let beyond = self.constants.iter().rev().map(|constant| plus(constant, 1));
        let bases = beyond.chain([Int::ZERO]).flat_map(|base| [base.clone(), base.negated()]);
        let sums = bases.flat_map(|base| {
            self.constants.iter().rev().flat_map(move |constant| {
                [Arith::Add, Arith::Sub].map(|operator| (base.clone(), combined(operator, constant, &base)))
            })
        });
        sums.take(if pairs.is_empty() { 0 } else { usize::MAX }).flat_map(move |(base, other)| {
            pairs.clone().into_iter().map(move |[a, b]| {
                let mut point = vec![Int::from(1); self.booleans.len()];
                (point[a], point[b]) = (base.clone(), other.clone());
                point
            })
        })
    }

    pub fn fresh(&self, random: &mut Random) -> Point {
        // Some points are small throughout, or no loop over several inputs would ever end.
        let (low, high) = random.pick(&[(-8, 8), (0, 12), (0, 100), (-100, 100), (0, 3_000)]);
        let first =
            |is_boolean: &bool| if *is_boolean { random.between(0, 1) } else { random.between(low, high) };
        let mut point: Point = self.booleans.iter().map(first).map(Int::from).collect();
        for _ in 0..random.below(point.len().min(4) + 2) {
            self.vary(&mut point, random);
        }
        point
    }

    /// Changes one place.
    pub fn vary(&self, point: &mut Point, random: &mut Random) {
        let place = random.below(point.len());
        let value =
            if self.booleans[place] { random.between(0, 1).into() } else { self.any(point, place, random) };
        if value.bits() <= MOST_BITS || self.constants.contains(&value) {
            point[place] = value;
        }
    }

    fn any(&self, point: &Point, place: usize, random: &mut Random) -> Int {
        let constant = |random: &mut Random| random.pick_any(&self.constants).unwrap_or(Int::ZERO);
        let of_bits = |random: &mut Random, most| {
            let bits = random.between(4, most);
            Int::from(random.between(1 << (bits - 1), 1 << bits))
        };
        let operator = random.pick(&[Arith::Add, Arith::Add, Arith::Sub, Arith::Sub, Arith::Mul]);
        let nudge = random.pick(&[0, 0, 0, 1, -1]);
        let magnitude = match random.below(12) {
            0 => return plus(&point[place], random.between(-3, 3)),
            1 => return plus(&random.pick(point), nudge),
            2 => return combined(operator, &random.pick(point), &random.pick(point)),
            3 | 4 => return plus(&combined(operator, &random.pick(point), &constant(random)), nudge),
            5 => plus(&constant(random), nudge),
            6 => plus(&combined(operator, &constant(random), &constant(random)), nudge),
            7 => combined(Arith::Mul, &constant(random), &random.between(2, 40).into()),
            8 => {
                let root = random.between(2, 120);
                Int::from(root * random.pick(&[root, root, root + 2, root * root]))
            }
            9 if random.percent(50) => plus(&random.pick(&self.edges), nudge),
            9 => combined(Arith::Mul, &of_bits(random, 60), &of_bits(random, 20)),
            _ => of_bits(random, 20),
        };
        if random.percent(20) { magnitude.negated() } else { magnitude }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_points_come_once_each_and_smallest_first() {
        let points: Vec<Point> = Values::new(vec![false, true, false], Vec::new()).small().take(50).collect();
        let mut sorted = points.clone();
        sorted.sort();
        let all = (-2..=2)
            .flat_map(|x| (0..=1).flat_map(move |b| (-2..=2).map(move |y| [x, b, y].map(Int::from).into())));
        assert_eq!(sorted, all.collect::<Vec<Point>>());
        assert_eq!(Values::new(vec![true; 3], Vec::new()).small().count(), 8);
        assert_eq!(Values::new(Vec::new(), Vec::new()).small().count(), 1);
    }
}
