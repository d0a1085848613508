//! Counts what the programs of a search did, so that the report can show what was really tested.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::lwhile::ast::{Expr, Stmt, StmtKind};
use crate::lwhile::observer::Observer;
use crate::lwhile::store::Store;
use crate::source::Result;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Counts(pub BTreeMap<Cow<'static, str>, u64>);

impl Counts {
    pub fn add(&mut self, name: impl Into<Cow<'static, str>>, count: u64) {
        *self.0.entry(name.into()).or_default() += count;
    }

    pub fn merge(&mut self, other: &Counts) {
        for (name, count) in &other.0 {
            self.add(name.clone(), *count);
        }
    }
}

const RULES: [&str; 9] =
    ["Skip", "Assign", "Seq", "If-False", "If-True", "While-False", "While-True", "Do-While", "For"];

/// How often each rule of L_While was applied: those of the first grammar, and any others.
#[derive(Default)]
pub(super) struct RuleCounter([u64; RULES.len()], Counts);

impl RuleCounter {
    pub fn counts(&self) -> Counts {
        Counts(RULES.into_iter().map(Cow::from).zip(self.0).chain(self.1.0.clone()).collect())
    }
}

impl Observer<'_> for RuleCounter {
    fn entered(&mut self, stmt: &Stmt, _: &Store<'_>) -> Result<()> {
        let [skip, assign, seq, .., do_while, for_loop] = &mut self.0;
        match &stmt.kind {
            StmtKind::Skip => *skip += 1,
            StmtKind::Assign(..) => *assign += 1,
            StmtKind::Block(statements) => *seq += statements.len().saturating_sub(1) as u64,
            StmtKind::DoWhile(..) => *do_while += 1,
            StmtKind::For(_) => *for_loop += 1,
            _ if let Some(rule) = stmt.simple_rule() => self.1.add(rule, 1),
            _ => {}
        }
        Ok(())
    }

    fn tested(&mut self, stmt: &Stmt, _: &Expr, holds: bool, _: &Store<'_>) -> Result<()> {
        let [_, _, _, if_false, if_true, while_false, while_true, ..] = &mut self.0;
        let [fails, succeeds] = if matches!(stmt.kind, StmtKind::If(..)) {
            [if_false, if_true]
        } else {
            [while_false, while_true]
        };
        *(if holds { succeeds } else { fails }) += 1;
        Ok(())
    }
}
