//! The result of each command as JSON or as text, for any front end.

pub(crate) mod comparison;
pub(crate) mod equiv;
pub(crate) mod explanation;
pub(crate) mod fuzz;
pub(crate) mod grade;
pub(crate) mod json;
pub(crate) mod program;
pub(crate) mod written;
