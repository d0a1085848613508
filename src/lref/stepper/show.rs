//! Puts the focus back into its context, to give the term that a trace shows.

use rustc_hash::FxHashSet;

use super::store::{NODE_BYTES, Search};
use super::substitute::Substitution;
use super::{Focus, Frame, Stepper};
use crate::lref::ast::{Expr, Kind};
use crate::source::limits::deep;
use crate::source::render::shortened;

/// Looking for garbage at each step would make the trace of a larger term take quadratic time.
const MOST_NODES_SEARCHED: usize = 3_000;

/// In bits or bytes.
const LONGEST_LITERAL: usize = 100_000;

/// The term with `…` for what is left once `budget` nodes are spent.
pub(crate) fn abridged(expr: &Expr, budget: &mut usize) -> Expr {
    let ellipsis = || Expr::new(Kind::Var("…".into()), expr.span);
    let had_budget = *budget > 0;
    *budget = budget.saturating_sub(1);
    match &expr.kind {
        _ if *budget > usize::MAX / 2 => expr.clone(),
        Kind::Int(int) if int.bits() > LONGEST_LITERAL => expr.with_kind(Kind::Var(int.brief().into())),
        Kind::Str(text) if text.len() > LONGEST_LITERAL => {
            expr.with_kind(Kind::Str(shortened(text, LONGEST_LITERAL / 4).into()))
        }
        Kind::Int(_) | Kind::Bool(_) | Kind::Str(_) | Kind::Unit | Kind::Var(_) | Kind::Location(_) => {
            expr.clone()
        }
        _ if !had_budget => ellipsis(),
        Kind::Record(fields) if fields.len() > *budget + 1 => {
            let kept =
                fields[..*budget / 2].iter().map(|(label, field)| (label.clone(), abridged(field, budget)));
            expr.with_kind(Kind::Record(kept.chain([("…".into(), ellipsis())]).collect()))
        }
        kind => expr.with_kind(deep(|| kind.map_children(|child| abridged(child, budget)))),
    }
}

/// The locations that a term mentions, once for each time, up to `most`.
pub(crate) fn locations_in(terms: &[Expr], most: usize) -> Vec<usize> {
    let (mut pending, mut seen, mut found) =
        (terms.iter().rev().collect::<Vec<_>>(), FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop().filter(|_| found.len() < most && seen.len() < MOST_NODES_SEARCHED) {
        if let Kind::Location(location) = term.kind {
            found.push(location);
        } else if seen.insert(term.identity()) {
            let first = pending.len();
            term.kind.for_each_child(|child| pending.push(child));
            pending[first..].reverse();
        }
    }
    found
}

pub(crate) struct Shown {
    pub term: Expr,
    /// The very node within it that is in focus.
    pub focus: Expr,
    /// Whether the outer part of the context is left out.
    pub is_inner_part: bool,
    pub is_whole: bool,
}

fn substituted(pending: &mut Option<Box<Substitution>>, term: Expr) -> Expr {
    match pending {
        Some(substitution) => substitution.apply(&term),
        None => term,
    }
}

impl Frame {
    /// Its term with the values that it has, and `hole` for the operand that is being evaluated.
    fn plugged(&mut self, mut hole: Option<Expr>, budget: &mut usize) -> Expr {
        let (filled, mut spare) = (self.values.len() + usize::from(hole.is_some()), *budget);
        let mut turns = (0..).map_while(|position| self.turn(position));
        let rest = self.term.kind.map_children(|child| match turns.next() {
            Some(turn) if turn < filled => Expr::new(Kind::Unit, child.span),
            _ => abridged(child, &mut spare),
        });
        let rest = substituted(&mut self.pending, self.term.with_kind(rest));
        let mut turns = (0..).map_while(|position| self.turn(position));
        *budget = budget.saturating_sub(1);
        rest.with_kind(rest.kind.map_children(|child| {
            let turn = turns.next().unwrap_or(usize::MAX);
            let hole = hole.take_if(|_| turn == self.values.len());
            hole.unwrap_or_else(|| abridged(self.values.get(turn).unwrap_or(child), budget))
        }))
    }
}

impl Stepper {
    /// The term in focus, in about `budget` nodes. `usize::MAX` gives all of it.
    pub fn focused(&mut self, mut budget: usize) -> Expr {
        self.focused_within(&mut budget)
    }

    fn focused_within(&mut self, budget: &mut usize) -> Expr {
        match &mut self.focus {
            Focus::Term(term, pending) => {
                abridged(&substituted(pending, abridged(term, &mut { *budget })), budget)
            }
            Focus::Value(value) => abridged(value, budget),
            Focus::Redex(frame) => frame.plugged(None, budget),
        }
    }

    /// The whole term if it has at most `budget` nodes, and otherwise the part around the focus.
    pub fn show(&mut self, mut budget: usize) -> Shown {
        let focus = self.focused_within(&mut budget);
        let focus = focus.with_kind(focus.kind.clone());
        let mut shown = Shown { term: focus.clone(), focus, is_inner_part: false, is_whole: false };
        // Some context is shown even around a large redex.
        for (levels, frame) in self.context.iter_mut().rev().enumerate() {
            if budget == 0 && levels >= 3 {
                shown.is_inner_part = true;
                break;
            }
            shown.term = frame.plugged(Some(shown.term), &mut budget);
        }
        Shown { is_whole: budget > 0, ..shown }
    }

    /// The locations that the term can still reach, unless it is too large to tell quickly.
    pub fn reachable(&mut self) -> Option<FxHashSet<usize>> {
        self.live(MOST_NODES_SEARCHED * NODE_BYTES)?;
        let term = self.show(usize::MAX).term;
        let mut search = Search::through(Some(&self.store));
        search.visit(&term, usize::MAX);
        Some(search.locations)
    }
}
