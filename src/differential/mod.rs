//! Differential testing: run one program in two ways, and see whether the runs part.

pub(crate) mod compare;
mod comparison;
mod lockstep;

pub(crate) use compare::{with_term, with_translation};
pub use comparison::Verdict;
pub(crate) use comparison::{Action, Budget, Comparison, Difference, Ending, Observed, Parting};
