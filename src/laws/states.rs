//! The states from which instances start. They are proposed, and aimed, as `equiv` does with inputs.

use crate::equiv::coverage::{Coverage, Gaps};
use crate::equiv::shrink::magnitude;
use crate::equiv::values::{Values, plus};
use crate::equiv::{Point, Side};
use crate::generate::random::Random;
use crate::int::Int;
use crate::lwhile::ast::Program;
use crate::lwhile::state::Start;
use crate::lwhile::{eval, parse};
use crate::rules::print::Printer;
use crate::rules::term::{Form, Sort, Term};
use crate::rules::{RuleSet, l_while};
use crate::source::Span;
use crate::source::limits::{Limits, deep};

/// Most instances start with each variable at one of the so many smallest values, where the tests in them turn.
const SMALL_VALUES: usize = 6;
const MOST_LISTED: usize = 2_000;
/// Further from 0 than this, and not next to a number of the law, a value may make any loop long.
const NEAR: i64 = 16;
/// Comparisons are measured in the first rounds of a run.
const MEASURED_ROUNDS: u64 = 50;

pub(super) struct States {
    pub values: Values,
    small: Vec<Point>,
    notable: Vec<Point>,
}

impl States {
    pub fn new(variables: usize, constants: Vec<Int>) -> States {
        let values = Values::new(vec![false; variables], constants);
        let small = values.small().take(SMALL_VALUES.saturating_pow(variables as u32).min(MOST_LISTED));
        States { small: small.collect(), notable: values.notable().take(MOST_LISTED).collect(), values }
    }

    pub fn zeros(&self) -> Point {
        self.small[0].clone()
    }

    pub fn small(&self, random: &mut Random) -> Point {
        early_one(&self.small, random)
    }

    pub fn any(&self, random: &mut Random) -> Point {
        match random.below(10) {
            0 => early_one(&self.notable, random),
            1 => self.values.fresh(random),
            _ => self.small(random),
        }
    }

    /// Whether a long run from this state is worth following.
    pub fn is_near(&self, state: &Term) -> bool {
        let is_beside = |n: &Int, constant| (plus(constant, -1)..=plus(constant, 1)).contains(n);
        let is_near =
            |n| magnitude(n) <= NEAR.into() || self.values.constants.iter().any(|it| is_beside(n, it));
        let Term::State(state) = state else { return true };
        state.entries().all(|(_, value)| matches!(value, Term::Int(n) if is_near(n)))
    }
}

/// The earlier, the likelier.
fn early_one(points: &[Point], random: &mut Random) -> Point {
    let last = random.below(points.len());
    random.pick(&points[..=last])
}

/// The two sides of an instance as plain L_While, on which the interpreter measures comparisons.
/// A sketch only guides the search, and no verdict rests on it.
pub(super) struct Sketch([Program; 2]);

impl Sketch {
    pub fn of(rules: &RuleSet, [left, right]: &[Term; 2]) -> Option<Sketch> {
        let plain = |side| parse::parse(&Printer::whole(rules).term(&without_constructs(side))).ok();
        Some(Sketch([plain(left)?, plain(right)?]))
    }

    pub fn gaps(&self, state: &Term, limits: &Limits) -> Gaps {
        let start = Start { state: l_while::state_of(state), ..Start::default() };
        let (limits, mut coverage) = (limits.with_fuel(Some(MEASURED_ROUNDS)), Coverage::new(0));
        for (program, side) in self.0.iter().zip([Side::Reference, Side::Candidate]) {
            eval::run(program, &start, &limits, coverage.on(side));
        }
        let (gaps, _) = coverage.take();
        gaps
    }
}

/// A construct becomes its parts, one after another. An expression among them is assigned to a spare variable.
fn without_constructs(term: &Term) -> Term {
    let Some(form) = term.form() else { return term.clone() };
    let parts = term.parts().iter().map(|part| deep(|| without_constructs(part)));
    if !matches!(form, Form::Own(_)) {
        return Term::node(form, parts.collect::<Vec<_>>(), Span::NONE);
    }
    let as_statement = |part: Term| match part.sort() {
        Sort::Statement => part,
        _ => Term::node(Form::Assign, [Term::variable("spare".into(), Span::NONE), part], Span::NONE),
    };
    Term::sequence(parts.map(as_statement).collect(), Span::NONE)
}
