//! Puts the focus back into its context, to give the term that a trace shows.

use rustc_hash::FxHashSet;

use super::store::{NODE_BYTES, TermSearch};
use super::substitute::Substitution;
use super::{Focus, Frame, Phase, Stepper, is_closure};
use crate::lref::ast::{Expr, Kind, Sugar};
use crate::source::Span;
use crate::source::limits::deep;
use crate::source::render::shortened;

/// Looking for garbage at each step would make the trace of a larger term take quadratic time.
const MOST_NODES_SEARCHED: usize = 3_000;

/// In bits or bytes.
const LONGEST_LITERAL: usize = 100_000;

/// Takes the place of the span of the redex, in a term that is shown.
pub(crate) const FOCUS: Span = Span { start: u32::MAX - 1, end: u32::MAX - 1 };

/// The term with `…` for what is left once `budget` nodes are spent. A function that remembers
/// its name becomes that name.
pub(crate) fn abridged(expr: &Expr, budget: &mut usize) -> Expr {
    let ellipsis = || Expr::new(Kind::Var("…".into()), expr.span);
    let had_budget = *budget > 0;
    *budget = budget.saturating_sub(1);
    match &expr.kind {
        _ if *budget > usize::MAX / 2 => expr.clone(),
        _ if let Some(Sugar::Shown(name)) = expr.sugar()
            && matches!(name.kind, Kind::Var(_)) =>
        {
            expr.clone().edited(|node| (node.kind, node.mention) = (name.kind.clone(), None))
        }
        kind if let Some(mention) = &expr.mention
            && (is_closure(expr) || matches!(kind, Kind::Var(_)) && is_closure(&mention.value)) =>
        {
            expr.clone().edited(|node| node.kind = Kind::Var(mention.name.clone()))
        }
        _ if let Some(Sugar::Shown(call)) = expr.sugar() => abridged(call, budget),
        Kind::Int(int) if int.bits() > LONGEST_LITERAL => expr.with_kind(Kind::Var(int.brief().into())),
        Kind::Str(text) if text.len() > LONGEST_LITERAL => {
            expr.with_kind(Kind::Str(shortened(text, LONGEST_LITERAL / 4).into()))
        }
        kind if kind.is_literal() || matches!(kind, Kind::Var(_)) => expr.clone(),
        _ if !had_budget => ellipsis(),
        Kind::Record(fields) if fields.len() > *budget + 1 => {
            let kept =
                fields[..*budget / 2].iter().map(|(label, field)| (label.clone(), abridged(field, budget)));
            expr.with_kind(Kind::Record(kept.chain([("…".into(), ellipsis())]).collect()))
        }
        kind => expr.with_kind(deep(|| kind.map_children(|child| abridged(child, budget)))),
    }
}

pub(crate) struct ShownTerm {
    /// If the focus is at a redex, that has the span [`FOCUS`].
    pub term: Expr,
    /// Whether the outer part of the context is left out.
    pub is_inner_part: bool,
    pub is_whole: bool,
}

fn substituted(pending: &mut Option<Box<Substitution>>, term: Expr) -> Expr {
    if let Some(substitution) = pending { substitution.apply(&term) } else { term }
}

impl Frame {
    /// Its term with the values that it has, and `hole` for the operand that is being evaluated.
    pub(super) fn plugged(&mut self, mut hole: Option<Expr>, budget: &mut usize) -> Expr {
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
    pub fn show(&mut self, budget: usize) -> ShownTerm {
        self.show_inside(0, budget)
    }

    /// The same without the `outer` outermost levels of the context.
    pub fn show_inside(&mut self, outer: usize, mut budget: usize) -> ShownTerm {
        let (mut term, mut is_inner_part) = (self.focused_within(&mut budget), false);
        if self.phase() == Phase::Contract {
            term = term.edited(|node| node.span = FOCUS);
        }
        // Some context is shown even around a large redex.
        for (levels, frame) in self.context[outer..].iter_mut().rev().enumerate() {
            is_inner_part = budget == 0 && levels >= 3;
            if is_inner_part {
                break;
            }
            term = frame.plugged(Some(term), &mut budget);
        }
        ShownTerm { term, is_inner_part, is_whole: budget > 0 }
    }

    /// The locations that the term can still reach, unless it is too large to tell quickly.
    pub fn reachable(&mut self) -> Option<FxHashSet<usize>> {
        self.live(MOST_NODES_SEARCHED * NODE_BYTES)?;
        let term = self.show(usize::MAX).term;
        let mut search = TermSearch::through(Some(&self.store));
        search.visit(&term, usize::MAX);
        Some(search.locations)
    }
}
