//! Programs to test with: random ones of both languages, every small one, and smaller variants of one.

pub(crate) mod exhaustive;
pub(crate) mod greedy;
pub(crate) mod random;
pub(crate) mod ref_programs;
#[cfg(feature = "cli")]
pub(crate) mod shrink;
#[cfg(feature = "cli")]
pub(crate) mod while_programs;
