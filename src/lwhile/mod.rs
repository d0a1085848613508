//! L_While: statements over global variables.

pub(crate) mod ast;
pub(crate) mod build;
pub(crate) mod endless;
pub(crate) mod eval;
mod fast_path;
pub(crate) mod flow;
pub(crate) mod lints;
pub(crate) mod multiline;
pub(crate) mod observer;
pub(crate) mod parse;
pub(crate) mod print;
pub(crate) mod state;
pub(crate) mod store;
pub(crate) mod warnings;
pub(crate) mod words;
