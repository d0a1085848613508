//! Counts what the programs of a search did, so that the report can show what was really tested.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::differential::Observed;
use crate::lwhile::ast::{Expr, Program, Stmt};
use crate::lwhile::observer::Observer;
use crate::lwhile::state::Start;
use crate::lwhile::store::Store;
use crate::source::Result;
use crate::source::limits::Limits;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Counts(pub BTreeMap<Cow<'static, str>, u64>);

impl Counts {
    pub fn add(&mut self, name: impl Into<Cow<'static, str>>, count: u64) {
        *self.0.entry(name.into()).or_default() += count;
    }
}

/// The rules of the first grammar, which are reported even if no program uses them.
const RULES: [&str; 9] =
    ["Skip", "Assign", "Seq", "If-False", "If-True", "While-False", "While-True", "Do-While", "For"];

/// How often each rule of L_While is applied in a run.
pub(super) fn rules_applied(program: &Program, start: &Start, limits: &Limits) -> Counts {
    let mut counts = Counts(RULES.into_iter().map(|rule| (rule.into(), 0)).collect());
    Observed::watching(program, start, limits, &mut counts);
    counts
}

impl Observer<'_> for Counts {
    fn entered(&mut self, stmt: &Stmt, _: &Store<'_>) -> Result<()> {
        match stmt.rule() {
            // Their tests choose their rules.
            "If" | "While" => {}
            "Seq" => self.add("Seq", stmt.sequence().len().saturating_sub(1) as u64),
            rule => self.add(rule, 1),
        }
        Ok(())
    }

    fn tested(&mut self, stmt: &Stmt, _: &Expr, holds: bool, _: &Store<'_>) -> Result<()> {
        self.add(stmt.rule_of_test(holds), 1);
        Ok(())
    }
}
