//! Runs a program, and stops it when one of its loops is shown to be endless.
//!
//! Each time that the run has doubled its length, every running loop has a checkpoint. There `intervals`
//! tries to show that its test stays true. The state is also kept, as in Brent's search for a cycle: the
//! loop is endless if the variables that steer it come back to those values.

mod intervals;

use rustc_hash::{FxHashMap, FxHashSet};

use self::intervals::IntervalAnalysis;
use crate::int::Arith;
use crate::lwhile::ast::{Expr, ExprKind, Program, Stmt, StmtKind, Var};
use crate::lwhile::eval::{self, Execution};
use crate::lwhile::flow::Kinds;
use crate::lwhile::observer::Observer;
use crate::lwhile::state::{Start, Value};
use crate::lwhile::store::Store;
use crate::source::limits::Limits;
use crate::source::operator::Operator;
use crate::source::render::listed;
use crate::source::{Cause, Error, ErrorKind, Name, Result};

/// A run of fewer rounds has no checkpoint.
const FIRST_CHECKPOINT: u64 = 8;
const STEPS_OF_ANALYSIS_FOR_A_ROUND: u64 = 32;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fate {
    /// Well, or with an error.
    Ended,
    Endless,
    /// It was cut short. `is_closing` says that all its loops seemed to be on the way to their end.
    Unknown {
        is_closing: bool,
    },
}

/// `limits` should have fuel. `may_read_fail` is false only for an input that is all numbers and has no end.
/// `observer` is told of each statement that is entered, and of each test.
pub(crate) fn run<'p>(
    program: &'p Program,
    start: &Start,
    limits: &Limits,
    may_read_fail: bool,
    observer: &mut impl Observer<'p>,
) -> (Execution, Fate) {
    let mut loops =
        Divergence { names: &program.names, observer, may_read_fail, rounds: 0, running: Vec::new() };
    let run = eval::run(program, start, limits, &mut loops);
    let fate = match &run.error {
        Some(error) if *error.cause() == Cause::Endless => Fate::Endless,
        Some(error) if error.kind().is_cut_short() => {
            Fate::Unknown { is_closing: loops.running.iter().flat_map(|it| &it.last).all(|it| it.is_closing) }
        }
        _ => Fate::Ended,
    };
    (run, fate)
}

struct Divergence<'d, O> {
    names: &'d [Name],
    observer: &'d mut O,
    may_read_fail: bool,
    rounds: u64,
    /// Outermost first.
    running: Vec<Loop>,
}

struct Loop {
    next_checkpoint: u64,
    last: Option<Box<Checkpoint>>,
}

struct Checkpoint {
    steering: Vec<Var>,
    values: Vec<Option<Value>>,
    /// For each comparison in the test, how far apart its sides are, if they fit a word.
    gaps: Vec<Option<u64>>,
    /// Whether some gap has narrowed since each earlier checkpoint.
    is_closing: bool,
}

impl<O> Divergence<'_, O> {
    fn next_checkpoint(&self) -> u64 {
        (self.rounds + 1).next_power_of_two().max(FIRST_CHECKPOINT)
    }

    #[cold]
    fn checkpoint(&mut self, stmt: &Stmt, test: &Expr, store: &Store<'_>) -> Result<()> {
        let steps = usize::try_from(self.rounds * STEPS_OF_ANALYSIS_FOR_A_ROUND).unwrap_or(usize::MAX);
        let analysis = IntervalAnalysis { steps, may_read_fail: self.may_read_fail };
        if analysis.proves_endless(stmt, test, store.values()) {
            return Err(endless(test, "its test can never become false"));
        }
        let gap =
            |sides: &[Expr]| Some(store.peek_integer(&sides[0])?.abs_diff(store.peek_integer(&sides[1])?));
        let gaps: Vec<_> = test.walk().filter(|it| it.is_comparison()).map(|it| gap(it.children())).collect();
        let narrows = |(old, new): (&Option<u64>, &Option<u64>)| old.is_none() || new.is_some() && new < old;
        let last = self.running.pop().and_then(|it| it.last);
        let is_closing =
            last.as_ref().is_none_or(|it| it.is_closing && it.gaps.iter().zip(&gaps).any(narrows));
        let steering = last.map_or_else(|| steering(stmt, self.may_read_fail), |it| it.steering);
        let last = Some(Box::new(Checkpoint { steering, values: store.values().to_vec(), gaps, is_closing }));
        self.running.push(Loop { next_checkpoint: self.next_checkpoint(), last });
        Ok(())
    }
}

impl Checkpoint {
    /// The kinds count too, as a change of kind may yet lead to a type error.
    #[inline]
    fn has_come_back(&self, values: &[Option<Value>]) -> bool {
        let kind = |value: &Option<Value>| value.as_ref().map(Kinds::of);
        !self.steering.is_empty()
            && self.steering.iter().all(|var| self.values[*var] == values[*var])
            && self.values.iter().map(kind).eq(values.iter().map(kind))
    }
}

/// The backward slice of all that decides which way a loop goes, or whether it fails. It is empty if the
/// input has a part in that.
fn steering(stmt: &Stmt, may_read_fail: bool) -> Vec<Var> {
    let (mut pending, mut assignments) = (Vec::new(), FxHashMap::<Var, Vec<&Expr>>::default());
    for part in stmt.walk() {
        match &part.kind {
            StmtKind::Assign(var, expr) => assignments.entry(*var).or_default().push(expr),
            StmtKind::Print(_) => {}
            _ => pending.extend(part.expressions()),
        }
        pending.extend(part.expressions().flat_map(Expr::walk).filter_map(|expr| match expr.kind {
            ExprKind::If(_) | ExprKind::Binary(Operator::And | Operator::Or, _) => expr.children().first(),
            ExprKind::Binary(Operator::Arith(Arith::Div | Arith::Rem), _) => expr.children().last(),
            _ => None,
        }));
    }
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(expr) = pending.pop() {
        match expr.kind {
            ExprKind::Var(var) => {
                found.push(var);
                pending.extend(assignments.remove(&var).into_iter().flatten());
            }
            _ if seen.insert(std::ptr::from_ref(expr)) => pending.extend(expr.children()),
            _ => {}
        }
    }
    found.sort_unstable();
    found.dedup();
    let steers = |it: &Stmt| matches!(it.kind, StmtKind::Read(var) if may_read_fail || found.binary_search(&var).is_ok());
    if stmt.walk().any(steers) { Vec::new() } else { found }
}

fn endless(test: &Expr, reason: &str) -> Error {
    Error::new(ErrorKind::OutOfFuel, format!("this loop never ends: {reason}"))
        .because(Cause::Endless)
        .at(test.span)
}

impl<'p, O: Observer<'p>> Observer<'p> for Divergence<'_, O> {
    #[inline(always)]
    fn entered(&mut self, stmt: &'p Stmt, store: &Store<'_>) -> Result<()> {
        self.observer.entered(stmt, store)?;
        if stmt.is_loop() {
            self.running.push(Loop { next_checkpoint: self.next_checkpoint(), last: None });
        }
        Ok(())
    }

    #[inline(always)]
    fn tested(&mut self, stmt: &'p Stmt, test: &'p Expr, holds: bool, store: &Store<'_>) -> Result<()> {
        self.observer.tested(stmt, test, holds, store)?;
        let Some(current) = self.running.last().filter(|_| stmt.is_loop()) else { return Ok(()) };
        self.rounds += 1;
        if !holds {
            self.running.pop();
            return Ok(());
        }
        match &current.last {
            Some(last) if last.has_come_back(store.values()) => {
                let names = listed(last.steering.iter().map(|var| &self.names[*var]));
                let reason = format!("all that steers it ({names}) comes back to the same values");
                return Err(endless(test, &reason));
            }
            _ if self.rounds >= current.next_checkpoint => self.checkpoint(stmt, test, store)?,
            _ => {}
        }
        Ok(())
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use super::*;
    use crate::dialect::Dialect;
    use crate::generate::random::Random;
    use crate::generate::while_programs;
    use crate::lwhile::parse::parse;

    /// Changing one operator of a generated program makes many a loop endless, and many another long.
    #[test]
    fn no_run_that_ends_is_called_endless() {
        let limits = Limits { max_int_bits: 512, ..Limits::default().with_fuel(Some(5_000)) };
        let (dialect, mut shown, mut missed) = (Dialect::default(), 0, 0);
        for index in 0..4_000 {
            let mut random = Random::new(21, index);
            let mut text = dialect.print(&while_programs::program(&mut random, &dialect, 6, false));
            let (old, new) = random.pick(&[
                (" + ", " - "),
                (" - ", " * "),
                (" < ", " != "),
                (" + ", " % "),
                (" < ", " > "),
            ]);
            let places: Vec<usize> = text.match_indices(old).map(|(at, _)| at).collect();
            let Some(at) = random.pick_any(&places) else { continue };
            text.replace_range(at..at + old.len(), new);
            let Ok(program) = parse(&text) else { continue };
            let (_, fate) = run(&program, &Start::default(), &limits, true, &mut ());
            let is_cut_short = eval::run(&program, &Start::default(), &limits, &mut ())
                .error
                .is_some_and(|it| it.kind().is_cut_short());
            let is_endless = fate == Fate::Endless;
            assert!(is_cut_short || !is_endless, "{text}");
            (shown, missed) =
                (shown + usize::from(is_endless), missed + usize::from(is_cut_short && !is_endless));
        }
        assert!(shown > 50 && shown > 2 * missed, "{shown} {missed}");
    }
}
