//! Shorthand for building L_While trees that come from no source text.

#[cfg(feature = "cli")]
mod generated;

use std::sync::Arc;

#[cfg(feature = "cli")]
pub(crate) use self::generated::*;
use super::ast::{Expr, Stmt, StmtKind};
use crate::source::Span;

pub(crate) fn stmt(kind: StmtKind) -> Stmt {
    Stmt::new(kind, Span::NONE)
}

pub(crate) fn skip() -> Stmt {
    stmt(StmtKind::Skip)
}

pub(crate) fn block(statements: Vec<Stmt>) -> Stmt {
    Stmt::block(statements, Span::NONE)
}

pub(crate) fn while_loop(test: Expr, body: Stmt) -> Stmt {
    stmt(StmtKind::While(test, Arc::new(body)))
}
