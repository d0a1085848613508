//! Tests of what users see: the binary and the public API.
//!
//! Those that are ignored are slow, or need programs beyond Rust, Python and a shell. `.ci/run` runs them too.

#![allow(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

#[cfg(unix)]
mod against;
mod cases;
mod commands;
mod console;
#[cfg(unix)]
mod dialects;
#[cfg(unix)]
mod docs;
mod equiv;
mod errors;
mod examples;
mod explain;
mod files;
#[cfg(unix)]
mod grade;
mod inputs;
mod latex;
mod laws;
mod limits;
mod notations;
mod proof;
mod recorded;
mod repl;
#[cfg(unix)]
mod rules;
mod signals;
#[path = "../../src/tests/size.rs"]
mod size;
mod sml;
mod sml_generator;
mod styles;
mod support;
mod transcripts;
mod what_if;
mod written;
mod written_while;
