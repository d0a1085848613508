//! How much of a long test is run: all of it if `FULL_SIZE` is set, and otherwise a small part.
//!
//! `tests/suite` compiles this file too.

use std::ops::Div;

/// The small part is one in this many.
const ONE_IN: u8 = 20;

#[allow(clippy::disallowed_methods)]
pub fn is_full_size() -> bool {
    std::env::var_os("FULL_SIZE").is_some()
}

fn one_in() -> u8 {
    if is_full_size() { 1 } else { ONE_IN }
}

/// A count or a length, given at its full size.
pub fn scaled<N: From<u8> + Div<Output = N>>(full: N) -> N {
    full / N::from(one_in())
}

/// The cases to run, of which the first is always one.
pub fn sampled<T>(cases: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    cases.into_iter().step_by(one_in().into())
}
