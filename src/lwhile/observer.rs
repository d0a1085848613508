//! How traces, derivations and comparisons watch the interpreter. In a plain run it compiles to nothing.

use super::ast::{Expr, Item, Stmt};
use super::store::Store;
use crate::source::Result;

/// Is told of each part of a run as it happens. An error from it stops the run.
pub(crate) trait Observer<'p> {
    fn entered(&mut self, _stmt: &'p Stmt, _store: &Store<'_>) -> Result<()> {
        Ok(())
    }

    /// `stmt`, an `if` or a loop, has evaluated its test.
    fn tested(&mut self, _stmt: &'p Stmt, _test: &'p Expr, _holds: bool, _store: &Store<'_>) -> Result<()> {
        Ok(())
    }

    /// A `print` has written one of its items, with any line end that follows it.
    fn printed(&mut self, _stmt: &'p Stmt, _item: &'p Item, _text: &str, _store: &Store<'_>) -> Result<()> {
        Ok(())
    }

    fn finished(&mut self, _stmt: &'p Stmt, _store: &Store<'_>) -> Result<()> {
        Ok(())
    }
}

impl Observer<'_> for () {}
