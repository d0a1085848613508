//! Runs L_While and L_Ref, translates one into the other, and tests that both runs agree.
//!
//! ```
//! use whileref::{Language, Options, Program, Source, Verdict};
//!
//! let source = Source::new("sum.while", "s := 0; for (i in 1..n) s := s + i");
//! let program = Program::parse(&source, Language::While)?;
//! let options = Options::default().set("n", "10")?;
//!
//! assert_eq!(program.run(&options)?.variable("s").as_deref(), Some("55"));
//! assert!(program.translate(&options)?.contains("let rec loop(): unit ="));
//! assert_eq!(program.compare(&options)?, Verdict::Agree);
//! # Ok::<(), whileref::Error>(())
//! ```
//!
//! `docs/architecture.md` has the map of the modules.

#![warn(missing_docs)]
// Much is only for the command line, and is no part of the public API.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
mod cli;
mod dialect;
mod differential;
mod equiv;
mod explain;
mod fuzz;
mod generate;
mod int;
mod lref;
mod lwhile;
mod marking;
mod notations;
mod parallel;
#[cfg(feature = "playground")]
mod playground;
mod program;
mod report;
mod source;
#[cfg(test)]
mod tests;
mod translate;

/// The whole of the `whileref` binary. It is no part of the library's API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as command_line;
pub use differential::Verdict;
/// Answers a request of the playground. It is no part of the library's API.
#[cfg(feature = "playground")]
#[doc(hidden)]
pub use playground::answer as playground_answer;
pub use program::{Engine, Language, Options, Outcome, Program};
pub use source::{Error, ErrorKind, Source};
