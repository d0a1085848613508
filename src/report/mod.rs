//! The result of each command as JSON or as text, for any front end.

pub(crate) mod check;
pub(crate) mod comparison;
pub(crate) mod equiv;
pub(crate) mod explanation;
#[cfg(feature = "cli")]
pub(crate) mod fuzz;
#[cfg(feature = "cli")]
pub(crate) mod grade;
pub(crate) mod json;
pub(crate) mod laws;
pub(crate) mod program;
pub(crate) mod written;
