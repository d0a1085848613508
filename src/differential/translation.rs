//! Compares an L_While program with a translation of it.

use super::comparison::{Budget, Comparison, Ending, Observed, Verdict};
use super::lockstep;
use crate::lref;
use crate::lref::ast::Expr;
use crate::lref::print::{self, DEFAULT_WIDTH};
use crate::lwhile::ast::Program;
use crate::lwhile::state::Start;
use crate::source::Source;
use crate::source::limits::Limits;
use crate::translate::Translation;

/// What is compared is what is shown: the translation is printed, parsed back and checked first.
pub(crate) fn in_lockstep(
    program: &Program,
    translation: &Translation,
    start: &Start,
    budget: &Budget,
) -> Comparison {
    let source = Source::new("<translation>", &print::page(&translation.term, DEFAULT_WIDTH));
    let shown = lref::parse::parse(source.text()).and_then(|term| lref::types::type_of(&term).map(|_| term));
    let term = match shown {
        Ok(term) => term,
        Err(error) => {
            let expected = Observed::interpreting(program, start, &budget.limits);
            return Comparison::of(expected, Ending::Error(error.within(&source)).into(), "checker");
        }
    };
    // No round can make more calls than the text has.
    let calls = source.text().matches('(').count() as u64;
    let watched = lockstep::compare(program, start, &term, &translation.cells, budget, calls);
    // Reporting writes changes the code, so the code that `run` uses has its turn too.
    let plain = match watched.verdict {
        Verdict::Agree => {
            let unmetered = Limits { max_arithmetic: None, ..budget.limits.with_fuel(None) };
            Comparison::of(watched.expected, Observed::on_the_vm(&term, start, &unmetered, true), "vm")
        }
        Verdict::Disagree => return watched,
        _ if watched.expected.ending.is_limit() => return watched,
        _ => against_ending(watched.expected, program, start, &term, true, budget),
    };
    let Comparison { evaluators, writes, stepper_stopped_after, .. } = watched;
    Comparison { evaluators, writes, stepper_stopped_after, ..plain }
}

/// Compares only the endings, as a translation written by hand may arrange its cells as it likes.
pub(crate) fn against_ending(
    expected: Observed,
    program: &Program,
    start: &Start,
    term: &Expr,
    is_typed: bool,
    budget: &Budget,
) -> Comparison {
    let is_cut_short = expected.ending.is_cut_short();
    let limits = if is_cut_short { budget.limits.clone() } else { budget.ample(expected.rounds, 100) };
    let actual = Observed::on_the_vm(term, start, &limits, is_typed);
    let expected = expected.caught_up_with(&actual.ending, program, start, budget, 0);
    Comparison::of(expected, actual, "vm")
}
