//! Watches the candidate for the inputs that it reads before it assigns them.

use std::collections::BTreeSet;

use super::judge::RunPair;
use super::{Candidate, Pair, fuel};
use crate::int::Int;
use crate::lwhile::ast::{Expr, ExprKind, Stmt};
use crate::lwhile::eval;
use crate::lwhile::observer::Observer;
use crate::lwhile::store::Store;
use crate::source::console::Console;
use crate::source::{Name, Result};

struct EarlyReads<'e> {
    names: &'e [Name],
    is_assigned: Vec<bool>,
    unread: &'e mut BTreeSet<Name>,
}

impl Observer<'_> for EarlyReads<'_> {
    const WATCHES_EXPRESSIONS: bool = true;

    fn evaluating(&mut self, expr: &Expr, _: &Store<'_>) {
        if let ExprKind::Var(var) = expr.kind
            && !self.is_assigned[var]
        {
            self.unread.remove(&self.names[var]);
        }
    }

    fn finished(&mut self, stmt: &Stmt, _: &Store<'_>) -> Result<()> {
        if let Some(var) = stmt.target() {
            self.is_assigned[var] = true;
        }
        Ok(())
    }
}

impl Pair<'_> {
    /// Runs the candidate again as far as it got in `trial`, and takes the inputs that it reads out of `unread`.
    pub(super) fn note_reads(&self, point: &[Int], trial: &RunPair, unread: &mut BTreeSet<Name>) {
        let (Candidate::While(program), [_, run]) = (&self.candidate, &trial.runs[..]) else { return };
        let input = self.input(point, trial);
        let mut start = self.question.start.on(Console::reading(&input.text.unwrap_or_default()));
        start.state.extend(input.state);
        let (limits, _) = fuel::bounds(&self.question.limits, run.observed.rounds.max(fuel::FEW));
        let is_assigned = vec![false; program.names.len()];
        eval::run(program, &start, &limits, &mut EarlyReads { names: &program.names, is_assigned, unread });
    }
}
