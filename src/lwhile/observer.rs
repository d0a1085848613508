//! How traces, derivations and comparisons watch the interpreter. In a plain run it compiles to nothing.

use super::ast::{Expr, Stmt};
use super::state::Value;
use super::store::Store;
use crate::source::Result;

/// Is told of each part of a run as it happens. An error from it stops the run.
pub(crate) trait Observer<'p> {
    /// Whether it must be told of every expression, which rules out the short cuts of `fast_path.rs`.
    const WATCHES_EXPRESSIONS: bool = false;

    fn evaluating(&mut self, _expr: &Expr, _store: &Store<'_>) {}

    fn evaluated(&mut self, _value: &Value) {}

    fn entered(&mut self, _stmt: &'p Stmt, _store: &Store<'_>) -> Result<()> {
        Ok(())
    }

    /// `stmt`, an `if` or a loop, has evaluated its test.
    fn tested(&mut self, _stmt: &'p Stmt, _test: &'p Expr, _holds: bool, _store: &Store<'_>) -> Result<()> {
        Ok(())
    }

    /// A `print` has written one of its items, with any line end that follows it.
    fn printed(&mut self, _stmt: &Stmt, _text: &str) {}

    fn finished(&mut self, _stmt: &'p Stmt, _store: &Store<'_>) -> Result<()> {
        Ok(())
    }
}

impl Observer<'_> for () {}
