//! L_Ref: a typed functional language with reference cells.

#![cfg_attr(not(feature = "cli"), expect(dead_code))]

pub(crate) mod ast;
pub(crate) mod binders;
pub(crate) mod build;
pub(crate) mod grammar;
pub(crate) mod helpers;
pub(crate) mod parse;
pub(crate) mod predefined;
pub(crate) mod print;
pub(crate) mod runtime_errors;
pub(crate) mod stepper;
mod syntax_errors;
pub(crate) mod types;
pub(crate) mod value;
pub(crate) mod vm;

use crate::source::console::Console;
use crate::source::limits::{FuelUnit, Limits};

/// How either evaluator is to run a program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub limits: Limits,
    pub console: Console,
    /// With `LoopRounds`, only terms that are marked as beginning a round spend fuel.
    pub fuel_unit: FuelUnit,
    /// Whether the type checker has accepted the program.
    pub is_typed: bool,
    /// Whether operands are evaluated from the right. Only the stepper can.
    pub is_right_to_left: bool,
    /// Whether the result includes the cells that only its functions can reach.
    pub wants_store: bool,
    /// Collects at every allocation, to test the collector.
    pub stresses_collector: bool,
}

impl Settings {
    pub fn new(limits: &Limits, is_typed: bool) -> Settings {
        Settings { limits: limits.clone(), is_typed, ..Settings::default() }
    }

    pub fn on(self, console: Console) -> Settings {
        Settings { console, ..self }
    }
}
