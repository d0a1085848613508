//! Watches runs for the branches that they take, and for how near each comparison comes to equality.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Side;
use crate::lwhile::ast::{Expr, ExprKind, Stmt};
use crate::lwhile::observer::Observer;
use crate::lwhile::store::Store;
use crate::source::limits::deep;
use crate::source::operator::Operator;
use crate::source::{Result, Span};

/// Comparisons are measured in the first so many statements of a run.
const MOST_MEASURED: u32 = 100;
const MOST_GAPS: usize = 64;
const FAMILIAR: usize = 128;

pub(crate) type Site = (Side, Span);
/// For each comparison, the left side less the right, when that was nearest to 0.
pub(crate) type Gaps = Vec<(Site, i128)>;

pub(crate) struct Coverage {
    side: Side,
    /// Whether each test has been false, and true.
    branches: FxHashMap<Site, [bool; 2]>,
    /// Each way in which the comparisons of an expression have come out together.
    patterns: FxHashSet<u64>,
    measured: u32,
    /// How many branches of `if` expressions are still to be taken. Those are watched to the end of a run.
    open_choices: usize,
    /// Some branches that are known to be taken, by address, so that a long loop need not look them up.
    familiar: [usize; FAMILIAR],
    gaps: Gaps,
    is_new: bool,
}

impl Coverage {
    pub fn new(choices: usize) -> Coverage {
        let (branches, patterns, gaps) = Default::default();
        Coverage {
            side: Side::Reference,
            branches,
            patterns,
            measured: 0,
            open_choices: 2 * choices,
            familiar: [0; FAMILIAR],
            gaps,
            is_new: false,
        }
    }

    pub fn on(&mut self, side: Side) -> &mut Coverage {
        (self.side, self.measured) = (side, 0);
        self
    }

    /// What the runs since the last call have shown, and whether they did something new.
    pub fn take(&mut self) -> (Gaps, bool) {
        (std::mem::take(&mut self.gaps), std::mem::take(&mut self.is_new))
    }

    pub fn unreached(&self) -> Vec<(Side, Span, bool)> {
        let one_way = self.branches.iter().filter(|(_, taken)| taken[0] != taken[1]);
        let mut unreached: Vec<_> = one_way.map(|(&(side, span), taken)| (side, span, taken[0])).collect();
        unreached.sort_by_key(|(side, span, _)| (*side, span.start, span.end));
        unreached
    }

    /// Says whether this is the first time.
    fn took(&mut self, test: &Expr, holds: bool) -> bool {
        let taken = &mut self.branches.entry((self.side, test.span)).or_default()[usize::from(holds)];
        let is_first = !std::mem::replace(taken, true);
        self.is_new |= is_first;
        is_first
    }

    fn is_watching(&self) -> bool {
        self.measured < MOST_MEASURED || self.open_choices > 0
    }

    #[inline(never)]
    fn examine(&mut self, expr: &Expr, store: &Store<'_>) {
        if self.measured < MOST_MEASURED || has_a_choice(expr) {
            self.measured = self.measured.saturating_add(1);
            let pattern = self.pattern(expr, store, true, 0);
            if pattern != 0 {
                self.is_new |= self.patterns.insert(pattern);
            }
        }
    }

    /// An operand that a short circuit skips is measured too, but takes no branch.
    fn pattern(&mut self, expr: &Expr, store: &Store<'_>, is_evaluated: bool, mut pattern: u64) -> u64 {
        let (parts, mut is_taken) = (expr.children(), [is_evaluated; 3]);
        match &expr.kind {
            _ if expr.height == 0 => return pattern,
            ExprKind::If(_) => {
                let holds = store.peek_boolean(&parts[0]);
                for way in [true, false] {
                    is_taken[2 - usize::from(way)] &= holds != Some(!way);
                    if is_taken[2 - usize::from(way)] && self.took(&parts[0], way) {
                        self.open_choices = self.open_choices.saturating_sub(1);
                    }
                }
            }
            ExprKind::Binary(operator @ (Operator::And | Operator::Or), _) => {
                is_taken[1] &= store.peek_boolean(&parts[0]) != Some(*operator == Operator::Or);
            }
            _ if expr.is_comparison() => {
                if let Some((left, right)) = store.peek_integer(&parts[0]).zip(store.peek_integer(&parts[1]))
                {
                    let (site, gap) = ((self.side, expr.span), i128::from(left) - i128::from(right));
                    pattern = FxBuildHasher.hash_one((pattern, site, gap.signum()));
                    self.note(site, gap);
                }
            }
            _ => {}
        }
        let mut next = |pattern, (part, is_taken)| self.pattern(part, store, is_taken, pattern);
        let mut all = || parts.iter().zip(is_taken).fold(pattern, &mut next);
        if expr.height < 16 { all() } else { deep(all) }
    }

    fn note(&mut self, site: Site, gap: i128) {
        match self.gaps.iter().position(|(own, _)| *own == site) {
            Some(at) if gap.abs() < self.gaps[at].1.abs() => self.gaps[at].1 = gap,
            None if self.gaps.len() < MOST_GAPS => self.gaps.push((site, gap)),
            _ => {}
        }
    }
}

fn has_a_choice(expr: &Expr) -> bool {
    expr.height > 16 || matches!(expr.kind, ExprKind::If(_)) || expr.children().iter().any(has_a_choice)
}

impl Observer<'_> for Coverage {
    #[inline(always)]
    fn entered(&mut self, stmt: &Stmt, store: &Store<'_>) -> Result<()> {
        if self.is_watching() && stmt.simple_rule().is_some() {
            for expr in stmt.expressions().filter(|expr| expr.height > 0) {
                self.examine(expr, store);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn tested(&mut self, _: &Stmt, test: &Expr, holds: bool, store: &Store<'_>) -> Result<()> {
        let branch = std::ptr::from_ref(test).addr() / 4 + usize::from(holds);
        if std::mem::replace(&mut self.familiar[branch % FAMILIAR], branch) != branch
            && !matches!(test.kind, ExprKind::Bool(_))
        {
            self.took(test, holds);
        }
        if self.is_watching() {
            self.examine(test, store);
        }
        Ok(())
    }
}
