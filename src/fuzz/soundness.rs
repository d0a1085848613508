//! What must hold of every well-typed L_Ref program, and a shrinker for one of which it does not.

use std::ops::ControlFlow;

use super::statistics::Counts;
use crate::generate::greedy::{self, Offer};
use crate::generate::random::INPUT;
use crate::lref::ast::{Expr, Kind};
use crate::lref::build::NOWHERE;
use crate::lref::print::{self, DEFAULT_WIDTH};
use crate::lref::stepper::{self, Phase, Stepper};
use crate::lref::types::{self, Checker};
use crate::lref::value::{Graph, Labelled};
use crate::lref::{Settings, parse, vm};
use crate::source::console::Console;
use crate::source::limits::{Limits, preorder};
use crate::source::{Error, ErrorKind, Result};

const MOST_TRIES: usize = 5_000;

/// A property that fails, in the words of a report.
#[derive(Debug)]
pub(crate) struct Violation {
    pub property: &'static str,
    pub expected: String,
    pub actual: String,
}

impl Violation {
    pub(super) fn new(property: &'static str, expected: &str, actual: &str) -> Violation {
        Violation { property, expected: expected.to_owned(), actual: actual.to_owned() }
    }
}

fn violation(property: &'static str, expected: &str) -> impl FnOnce(Error) -> Violation {
    move |error| Violation::new(property, expected, &described(&Err(error)))
}

/// With labels, so that which cells are shared is compared too.
pub(crate) fn described(result: &Result<Graph>) -> String {
    match result.as_ref().map_err(Error::clone).and_then(|graph| graph.with_labels(&|id| graph.pieces(id))) {
        Ok(Labelled { value, store }) => {
            store.iter().fold(value, |text, (label, content)| format!("{text}, {label} ↦ {content}"))
        }
        Err(error) => format!("error[{}]: {}", error.kind().name(), error.message()),
    }
}

/// Checks everything, and returns the kind of error with which the program ends, if any.
pub(crate) fn check(
    generated: &Expr,
    limits: &Limits,
    typed_steps: u64,
    rules: &mut Counts,
) -> Result<Option<ErrorKind>, Violation> {
    let mut term = generated.clone();
    for text in [print::page(generated, DEFAULT_WIDTH), print::line(generated)] {
        term = parse::parse(&text).map_err(violation("printing and parsing", "the same tree"))?;
        if term != *generated {
            return Err(Violation::new("printing and parsing", "the same tree", "another tree"));
        }
    }
    let hinted = types::with_hints(&term).map_err(violation("type checking", "a type"))?;
    let (console, transcript) = Console::reading(INPUT).recorded();
    let settings = Settings::new(limits, true).on(console);
    let with_output = |result: &Result<Graph>| transcript.take() + &described(result);
    let result = stepper::run(&term, &settings);
    let (expected, ending) = (with_output(&result), result.as_ref().err().map(Error::kind));
    if matches!(ending, Some(ErrorKind::Type | ErrorKind::UnboundVariable)) {
        return Err(Violation::new("progress", "no stuck term", &expected));
    }
    let stressed = Settings { stresses_collector: true, ..settings.clone() };
    let unmetered = Settings { limits: limits.with_fuel(None), ..settings.clone() };
    let runs = [
        ("the VM", &settings),
        ("the VM, collecting at every allocation", &stressed),
        ("the VM without fuel", &unmetered),
    ];
    // The two reach a limit on size at slightly different points.
    let count = match ending {
        Some(ErrorKind::Limit) => 0,
        Some(kind) if kind.is_cut_short() => 2,
        _ => 3,
    };
    for (property, settings) in &runs[..count] {
        let actual = with_output(&vm::run(&term, settings));
        if actual != expected {
            return Err(Violation::new(property, &expected, &actual));
        }
    }
    if let Some((term, of_type)) = hinted {
        preservation(&term, &of_type, &stressed, typed_steps, rules)?;
    }
    Ok(ending)
}

/// After each step the term has the program's type, and each cell holds what the store's typing says.
pub(crate) fn preservation(
    term: &Expr,
    of_type: &types::Type,
    settings: &Settings,
    steps: u64,
    rules: &mut Counts,
) -> Result<(), Violation> {
    let (mut stepper, mut checker) = (Stepper::new(term, settings), Checker::for_running_terms());
    let wanted = format!("a term of type {of_type}");
    for _ in 0..steps {
        stepper.find_redex();
        let hint = if stepper.phase() == Phase::Contract { stepper.focused(1).hint.clone() } else { None };
        let Ok(Some(step)) = stepper.step() else { break };
        rules.add(step.rule, 1);
        let mut check_step = || -> Result<()> {
            if let Some(location) = step.changed {
                if let (Some(hint), "Ref" | "Array") = (&hint, step.rule) {
                    let of_location = checker.resolve(hint)?;
                    checker.locations.insert(location, of_location);
                }
                let held = checker.infer(&NOWHERE.term(Kind::Location(location)))?.held();
                for content in stepper.slots()[&location].contents() {
                    checker.check_against(content, &held)?;
                }
            }
            checker.check_against(&stepper.show(usize::MAX).term, of_type)
        };
        if let Some(error) = check_step().err().filter(|error| !error.kind().is_cut_short()) {
            return Err(violation("preservation", &wanted)(error));
        }
    }
    Ok(())
}

/// Puts a part, or a constant, in the place of one term after another, as long as `still_fails`.
pub(crate) fn shrink(term: Expr, mut still_fails: impl FnMut(&Expr) -> bool) -> Expr {
    // Each round begins at the position of the last change.
    let variants = |(best, last): &(Expr, isize), offer: Offer<'_, (Expr, isize)>| {
        let (bar, count) = (measure(best), parts_of(best).len() as isize);
        for position in (*last..count).chain(0..*last) {
            let mut options = if position == 0 { parts_of(best) } else { Vec::new() };
            edited(best, &mut { position }, &mut |part| {
                options.extend(simpler(part));
                part.clone()
            });
            for option in options {
                let variant = edited(best, &mut { position }, &mut |_| option.clone());
                if measure(&variant) < bar {
                    offer((variant, position))?;
                }
            }
        }
        ControlFlow::Continue(())
    };
    let (small, _) = greedy::shrunk((term, 0), MOST_TRIES, variants, |(term, _)| Some(still_fails(term)));
    small
}

/// All the terms in a term.
pub(crate) fn parts_of(term: &Expr) -> Vec<Expr> {
    preorder(term, |part| part.kind.children().into_iter().rev()).cloned().collect()
}

/// A constant counts as smaller than a variable, as it frees a term from what binds that.
fn measure(term: &Expr) -> (usize, usize) {
    (print::line(term).len(), parts_of(term).iter().filter(|part| matches!(part.kind, Kind::Var(_))).count())
}

fn simpler(part: &Expr) -> Vec<Expr> {
    let mut options = vec![NOWHERE.unit(), NOWHERE.int(0), NOWHERE.term(Kind::Bool(true))];
    options.extend(part.kind.children().into_iter().cloned());
    if let Kind::Record(fields) = &part.kind {
        let without = |at: usize| Kind::Record([&fields[..at], &fields[at + 1..]].concat());
        options.extend((0..fields.len()).map(|at| part.with_kind(without(at))));
    }
    options
}

/// With `edit` applied to the term that is `position` terms from the start.
pub(crate) fn edited(expr: &Expr, position: &mut isize, edit: &mut dyn FnMut(&Expr) -> Expr) -> Expr {
    *position -= 1;
    match *position {
        -1 => edit(expr),
        ..-1 => expr.clone(),
        _ => expr.with_kind(expr.kind.map_children(|child| edited(child, position, edit))),
    }
}
