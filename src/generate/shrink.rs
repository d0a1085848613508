//! Makes a counterexample as small as it can, one change at a time.
//!
//! Beside deleting and simplifying, it uses what the program really computed: any statement can be
//! run alone after assignments that recreate the state in which it ran. That cuts away the loops
//! and the arithmetic that only led up to the fault.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::greedy::{self, Offer};
use crate::dialect::features::Features;
use crate::int::{Arith, Int};
use crate::lwhile::ast::{Expr, ExprKind, Program, Stmt, StmtKind, Style, Sugar};
use crate::lwhile::build::{self, *};
use crate::lwhile::eval;
use crate::lwhile::observer::Observer;
use crate::lwhile::print::WhilePrinter;
use crate::lwhile::state::{Start, Value};
use crate::lwhile::store::Store;
use crate::source::limits::Limits;
use crate::source::{Name, Result};

const MOST_TRIES: usize = 3_000;
/// Of the states in which one statement ran, so many of the first and of the last are tried.
const STATES_AT_EACH_END: usize = 3;
/// A loop is harder to follow than its length shows.
const TOKENS_FOR_A_LOOP: usize = 6;
const SHORT_NAMES: [&str; 6] = ["x", "y", "z", "a", "b", "c"];

/// A step may drop one of the features that `features_of` sees, even at some length, and never adds one.
/// `still_fails` gives `None` to end the shrinking.
pub(crate) fn shrink(
    program: Program,
    start: &Start,
    limits: &Limits,
    features_of: impl Fn(&Program) -> Features,
    still_fails: impl FnMut(&Program) -> Option<bool>,
) -> Program {
    let mut tried = FxHashSet::default();
    let variants = |best: &Program, offer: Offer<'_, Program>| {
        let (bar, allowed) = (measure(best), features_of(best));
        candidates(best, start, limits, &mut |candidate| {
            let size = measure(&candidate);
            let is_better =
                |features: Features| features.is_within(allowed) && (features != allowed || size < bar);
            let may_be_better = size < bar || allowed != Features::NONE;
            if may_be_better && is_better(features_of(&candidate)) && !tried.contains(&size) {
                tried.insert(size);
                offer(candidate)?;
            }
            ControlFlow::Continue(())
        })
    };
    greedy::shrunk(program, MOST_TRIES, variants, still_fails)
}

/// Fewer tokens first, and then shorter and earlier text, and then a plainer style.
fn measure(program: &Program) -> (usize, usize, String, usize) {
    let text = WhilePrinter::new(&program.names).statement(&program.body);
    let sugar = program.body.walk().filter(|stmt| stmt.sugar != Sugar::None).count();
    let loops = program.body.walk().filter(|stmt| stmt.is_loop()).count();
    let frills = sugar + usize::from(program.style != Style::default());
    let tokens = loops * TOKENS_FOR_A_LOOP + text.split(' ').count() + text.matches(['(', ';']).count();
    (tokens, text.len(), text, frills)
}

fn candidates(
    program: &Program,
    start: &Start,
    limits: &Limits,
    offer: Offer<'_, Program>,
) -> ControlFlow<()> {
    offer(Program::new(program.body.clone(), program.names.clone()))?;
    let mut with_body =
        |body: Stmt| offer(Program { body, names: program.names.clone(), style: program.style });
    with_body(skip())?;
    with_body(rewritten(&program.body, &mut |_| None))?;
    let mut visits: Vec<Visit<'_>> = Vec::new();
    eval::run(program, start, limits, &mut visits);
    let mut alone: Vec<Stmt> = visits.iter().flat_map(|visit| visit.alone(&program.body)).collect();
    alone.sort_by_cached_key(|body| measure(&Program::new(body.clone(), program.names.clone())));
    alone.into_iter().try_for_each(&mut with_body)?;
    smaller_statements(&program.body, &mut with_body)?;
    without_a_variable(&program.body, &mut with_body)?;
    everywhere_at_once(&program.body, &mut with_body)?;
    let constant = |expr: &Expr| {
        let alone = Program::new(assign(0, expr.clone()), vec!["".into(); program.names.len().max(1)]);
        eval::run(&alone, &Start::default(), limits, &mut ()).state.values().next().map(literal)
    };
    each_expression(&program.body, &mut with_body, &|expr, offer| {
        smaller_expressions(expr, &constant, offer)
    })?;
    let is_free = |name: &Name| !program.names.contains(name) && !start.state.contains_key(name);
    if let Some(name) = SHORT_NAMES.map(Name::from).into_iter().find(is_free) {
        for var in 0..program.names.len() {
            let mut renamed = program.clone();
            renamed.names[var] = name.clone();
            offer(renamed)?;
        }
    }
    ControlFlow::Continue(())
}

type SeenValues = Vec<Option<Value>>;

/// A statement, with some of the states in which it began or tested.
struct Visit<'p> {
    stmt: &'p Stmt,
    states: Vec<SeenValues>,
}

impl<'p> Observer<'p> for Vec<Visit<'p>> {
    fn entered(&mut self, stmt: &'p Stmt, store: &Store<'_>) -> Result<()> {
        let place = self.iter().position(|visit| std::ptr::eq(visit.stmt, stmt)).unwrap_or(self.len());
        if place == self.len() {
            self.push(Visit { stmt, states: Vec::new() });
        }
        let states = &mut self[place].states;
        if states.len() == 2 * STATES_AT_EACH_END {
            states.remove(STATES_AT_EACH_END);
        }
        states.push(store.values().to_vec());
        Ok(())
    }

    fn tested(&mut self, stmt: &'p Stmt, _: &'p Expr, _: bool, store: &Store<'_>) -> Result<()> {
        if matches!(stmt.kind, StmtKind::While(..)) { self.entered(stmt, store) } else { Ok(()) }
    }
}

impl Visit<'_> {
    /// The statement by itself, and with all that follows it if it is at the top, after each state.
    fn alone(&self, body: &Stmt) -> Vec<Stmt> {
        let top = body.sequence();
        let rest = top.iter().position(|stmt| std::ptr::eq(stmt, self.stmt)).map(|at| &top[at..]);
        let after = |state: &SeenValues, statements: &[Stmt]| {
            let read: Vec<Expr> = statements.iter().flat_map(expressions_in).collect();
            let needed = state.iter().enumerate().filter(|(own, _)| read.contains(&var(*own)));
            let set = needed.filter_map(|(var, value)| Some(assign(var, literal(value.as_ref()?))));
            block(set.chain(statements.iter().cloned()).collect())
        };
        let runs = [Some(self.stmt.sequence()), rest].into_iter().flatten().filter(|run| !run.is_empty());
        runs.flat_map(|run| self.states.iter().map(move |state| after(state, run))).collect()
    }
}

/// Every expression in a statement, at any depth.
fn expressions_in(stmt: &Stmt) -> Vec<Expr> {
    let mut all = Vec::new();
    rewritten(stmt, &mut |expr| {
        all.push(expr.clone());
        None
    });
    all
}

/// With every expression for which `replace` has an answer replaced.
fn rewritten(stmt: &Stmt, replace: &mut dyn FnMut(&Expr) -> Option<Expr>) -> Stmt {
    fn within(expr: &Expr, replace: &mut dyn FnMut(&Expr) -> Option<Expr>) -> Expr {
        replace(expr).unwrap_or_else(|| {
            with_operands(expr, &expr.children().iter().map(|it| within(it, replace)).collect::<Vec<_>>())
        })
    }
    let (exprs, stmts) = parts(stmt);
    let exprs: Vec<Expr> = exprs.iter().map(|expr| within(expr, replace)).collect();
    with_parts(stmt, &exprs, &stmts.iter().map(|stmt| rewritten(stmt, replace)).collect::<Vec<_>>())
}

/// Offers the list with each variant of each item in that item's place.
fn varying_one<T: Clone>(
    items: &[T],
    variants: &dyn Fn(&T, Offer<'_, T>) -> ControlFlow<()>,
    offer: Offer<'_, Vec<T>>,
) -> ControlFlow<()> {
    items.iter().enumerate().try_for_each(|(at, item)| {
        variants(item, &mut |variant| offer([&items[..at], &[variant], &items[at + 1..]].concat()))
    })
}

fn smaller_statements(stmt: &Stmt, offer: Offer<'_, Stmt>) -> ControlFlow<()> {
    let (exprs, stmts) = parts(stmt);
    offer(skip())?;
    stmts.iter().cloned().try_for_each(&mut *offer)?;
    match &stmt.kind {
        StmtKind::Block(_) => {
            let lengths = [stmts.len() / 2, 2, 1];
            for length in lengths.into_iter().filter(|length| (1..stmts.len()).contains(length)) {
                for at in (0..=stmts.len() - length).rev() {
                    offer(block([&stmts[..at], &stmts[at + length..]].concat()))?;
                }
            }
            offer(block(stmts.iter().flat_map(Stmt::sequence).cloned().collect()))?;
        }
        StmtKind::Print(items) => {
            items.iter().try_for_each(|item| offer(build::stmt(StmtKind::Print([item.clone()].into()))))?
        }
        // The same question, without a boolean variable.
        StmtKind::Assign(var, value) => {
            offer(conditional(value.clone(), assign(*var, int(0)), Some(assign(*var, int(1)))))?
        }
        _ if let Some(start) = stmt.as_loop().and_then(|parts| parts.start) => {
            offer(block(vec![start.clone(), stmts[0].clone()]))?
        }
        _ if let ([test], [body, ..]) = (&exprs[..], &stmts[..]) => {
            for part in [test].into_iter().chain(test.children()) {
                offer(assign(0, part.clone()))?;
            }
            offer(conditional(test.clone(), assign(0, int(0)), Some(skip())))?;
            offer(conditional(test.clone(), body.clone(), None))?;
            offer(conditional(test.clone(), body.clone(), Some(skip())))?;
        }
        _ => {}
    }
    varying_one(&stmts, &smaller_statements, &mut |stmts| offer(with_parts(stmt, &exprs, &stmts)))
}

/// Drops an assignment at the top, and puts its expression where later statements read the variable.
fn without_a_variable(body: &Stmt, offer: Offer<'_, Stmt>) -> ControlFlow<()> {
    let top = body.sequence();
    for (at, stmt) in top.iter().enumerate().take(top.len().saturating_sub(1)) {
        if let StmtKind::Assign(var, value) = &stmt.kind {
            let inlined =
                |stmt| rewritten(stmt, &mut |expr| (expr.kind == ExprKind::Var(*var)).then(|| value.clone()));
            offer(block(top[..at].iter().cloned().chain(top[at + 1..].iter().map(inlined)).collect()))?;
        }
    }
    ControlFlow::Continue(())
}

/// Simplifies all the copies of an expression together, as a fault may need them to be equal.
fn everywhere_at_once(body: &Stmt, offer: Offer<'_, Stmt>) -> ControlFlow<()> {
    let all = expressions_in(body);
    for (_, repeated) in all.iter().enumerate().filter(|(at, expr)| all[at + 1..].contains(expr)) {
        [int(0), int(1)].iter().try_for_each(|simple| {
            offer(rewritten(body, &mut |expr| (expr == repeated).then(|| simple.clone())))
        })?;
    }
    ControlFlow::Continue(())
}

fn each_expression(
    stmt: &Stmt,
    offer: Offer<'_, Stmt>,
    variants: &dyn Fn(&Expr, Offer<'_, Expr>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let (exprs, stmts) = parts(stmt);
    varying_one(&exprs, variants, &mut |exprs| offer(with_parts(stmt, &exprs, &stmts)))?;
    varying_one(&stmts, &|inner, offer| each_expression(inner, offer, variants), &mut |stmts| {
        offer(with_parts(stmt, &exprs, &stmts))
    })
}

/// `constant` gives the value of an expression that needs no state.
fn smaller_expressions(
    whole: &Expr,
    constant: &dyn Fn(&Expr) -> Option<Expr>,
    offer: Offer<'_, Expr>,
) -> ControlFlow<()> {
    let simplest = [int(0), int(1), truth(true), truth(false), int(2), int(-1)];
    whole.children().iter().cloned().chain(constant(whole)).chain(simplest).try_for_each(&mut *offer)?;
    if let ExprKind::Int(value) = &whole.kind {
        let nearer = [(Arith::Div, 1 << 32), (Arith::Div, 10), (Arith::Div, 2)];
        let steps = nearer.into_iter().chain(Some((Arith::Sub, 1)).filter(|_| value.bits() < 8));
        for (operator, by) in steps {
            offer(int(Int::apply(operator, value, &by.into()).unwrap_or(Int::ZERO)))?;
        }
    }
    varying_one(whole.children(), &|part, offer| smaller_expressions(part, constant, offer), &mut |parts| {
        offer(with_operands(whole, &parts))
    })
}
