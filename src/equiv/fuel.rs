//! How long each input may run. Inputs of one size share an allowance, so that those that make a loop
//! endless cost little in all, and yet the first few of each size can run long.

use crate::int::Int;
use crate::source::limits::Limits;

/// Inputs up to this magnitude are of one size.
const SMALL: i64 = 8;
pub(super) const AMPLE: u64 = 20_000_000;
/// For a run that is not expected to end.
pub(super) const HASTY: u64 = 500_000;
/// The least fuel. A run that needs more needs many rounds.
pub(super) const FEW: u64 = 2_000;
/// What the least fuel can rise to, for programs that never end sooner.
const HIGHEST_LEAST: u64 = 50_000;
/// Inputs with more bits than this are of one size.
const MOST_BITS: usize = 21;
const MOST_MEMORY: usize = 256 << 20;

fn is_small(value: &Int) -> bool {
    (Int::from(-SMALL)..=Int::from(SMALL)).contains(value)
}

fn size_of(values: &[Int]) -> usize {
    values.iter().filter(|value| !is_small(value)).map(|value| value.bits().min(MOST_BITS)).max().unwrap_or(0)
}

pub(super) struct Fuel {
    given: Option<u64>,
    allowances: [u64; MOST_BITS + 1],
    shortest_run: Option<u64>,
}

impl Fuel {
    pub fn new(given: Option<u64>, constants: &[Int]) -> Fuel {
        let mut allowances = [1 << 18; MOST_BITS + 1];
        // A loop may have to count up to a constant of the programs.
        for size in constants.chunks(1).map(size_of).filter(|size| *size < MOST_BITS) {
            allowances[size] = allowances[size].max(16 << size);
        }
        allowances[0] = 1 << 22;
        Fuel { given, allowances, shortest_run: None }
    }

    pub fn for_input(&self, values: &[Int]) -> u64 {
        let least = (2 * self.shortest_run.unwrap_or(0)).clamp(FEW, HIGHEST_LEAST);
        self.given.unwrap_or(least.max(self.allowances[size_of(values)] / 4))
    }

    /// Whether inputs of this size have run so long that another is likely to be cut short.
    pub fn is_spent_on(&self, values: &[Int]) -> bool {
        self.allowances[size_of(values)] == 0
    }

    pub fn spend(&mut self, values: &[Int], rounds: u64, has_ended: bool) {
        let allowance = &mut self.allowances[size_of(values)];
        *allowance = allowance.saturating_sub(rounds);
        if has_ended {
            self.shortest_run = Some(self.shortest_run.map_or(rounds, |shortest| shortest.min(rounds)));
        }
    }
}

/// The fuel of one side, when the other has needed `rounds`.
pub(super) fn beside(rounds: u64, patience: u64) -> u64 {
    rounds.saturating_mul(4).saturating_add(patience)
}

/// The limits of one run, and the most that it may print. Huge numbers and output cost time as rounds do.
pub(super) fn bounds(given: &Limits, fuel: u64) -> (Limits, usize) {
    let limits = Limits {
        max_arithmetic: Some(fuel.saturating_mul(8).max(1 << 16)),
        max_memory: if given.fuel.is_some() { given.max_memory } else { given.max_memory.min(MOST_MEMORY) },
        ..given.with_fuel(Some(fuel))
    };
    (limits, fuel.saturating_mul(16).clamp(1 << 15, 1 << 22) as usize)
}
