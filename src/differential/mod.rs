//! Differential testing: run one program in two ways, and see whether the runs part.

mod comparison;
mod lockstep;
pub(crate) mod rules;
pub(crate) mod translation;

pub use comparison::Verdict;
pub(crate) use comparison::{Budget, Comparison, Ending, Observed, Parting, RunEvent};
