//! Differential testing: run one program in two ways, and see whether the runs part.

mod compare;
mod comparison;
#[cfg(test)]
mod faults;
mod forms;
pub(crate) mod fuzz;
mod lockstep;
pub(crate) mod parallel;
mod soundness;
mod tally;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod written_traces;

pub(crate) use compare::{with_term, with_translation};
pub use comparison::Verdict;
pub(crate) use comparison::{Action, Budget, Comparison, Difference, Ending, Observed, Parting};
pub(crate) use tally::Counts;
