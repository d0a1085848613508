//! What must hold of the translation as a function, and of the plain translation.
//!
//! A generated program begins by setting its variables. Without those assignments it has inputs.

use super::soundness::Violation;
use crate::differential::{Budget, Comparison, Ending, Observed, Verdict};
use crate::lref::ast::{Expr as Term, Kind};
use crate::lref::build::NOWHERE;
use crate::lref::{parse, print, types};
use crate::lwhile::ast::{Program, Stmt, StmtKind};
use crate::lwhile::flow::{self, Kinds};
use crate::lwhile::state::{self, Start, State};
use crate::lwhile::{build, eval};
use crate::source::Result;
use crate::translate::forms::{self, Form};

pub(super) type Translator<'t> = &'t dyn Fn(&Program, &Start, Form) -> Result<Term>;

pub(super) fn ours(program: &Program, start: &Start, form: Form) -> Result<Term> {
    Ok(forms::translate(program, start, form)?.term)
}

pub(super) fn check(
    whole: &Program,
    start: &Start,
    budget: &Budget,
    translate: Translator<'_>,
) -> Result<(), Violation> {
    let statements = whole.body.sequence();
    let first = statements.iter().take_while(|stmt| matches!(stmt.kind, StmtKind::Assign(..))).count();
    let part = |part: &[Stmt]| Program::new(build::block(part.to_vec()), whole.names.clone());
    let (opening, rest) = statements.split_at(first.min(statements.len().saturating_sub(1)));
    let (values, rest) = (eval::run(&part(opening), start, &budget.limits, &mut ()).state, part(rest));
    // One plain form for each program keeps the search quick.
    let plain = match statements.len() % 3 {
        0 => (whole, "`--plain`", true, false),
        1 => (&rest, "`--plain`, without the opening assignments", true, false),
        _ => (&rest, "`--plain --as-function`, without the opening assignments", true, true),
    };
    let function = (&rest, "`--as-function`, without the opening assignments", false, true);
    for (program, property, is_plain, is_function) in [function, plain] {
        let violation = |expected: &str, actual: &str| Violation::new(property, expected, actual);
        let form = Form { is_plain, is_function };
        let text = match translate(program, start, form) {
            Ok(term) => print::line(&term),
            Err(_) if is_plain => continue,
            Err(error) => return Err(violation("a translation", error.message())),
        };
        let typed = parse::parse(&text).and_then(|term| types::type_of(&term).map(|_| term));
        let mut term = typed.map_err(|error| violation("a well-typed translation", error.message()))?;
        if is_plain && ["let fun ", ": ref["].iter().any(|frill| text.contains(frill)) {
            return Err(violation("no helper and no sum", &text));
        }
        let (inputs, mut given) = (inputs(program, start, form, &values), start.clone());
        if is_function {
            term = NOWHERE.term(Kind::Apply(term, forms::record(&inputs)));
        }
        given.state.extend(inputs);
        let mut expected = Observed::interpreting(program, &given, &budget.limits);
        if expected.ending.is_cut_short() {
            continue;
        }
        let calls = text.matches('(').count() as u64;
        let actual = Observed::on_the_vm(&term, start, &budget.ample(expected.rounds, calls), true);
        if is_plain
            && let (Ending::State(expected), Ending::State(actual)) = (&mut expected.ending, &actual.ending)
        {
            allow_for_plainness(program, start, form, expected, actual);
        }
        let runs = Comparison::of(expected, actual, "vm");
        if runs.verdict == Verdict::Disagree {
            return Err(violation(&described(&runs.expected), &described(&runs.actual)));
        }
    }
    Ok(())
}

/// A function gets the `values` that the opening assignments gave. A plain cell has 0 or `false`.
fn inputs(program: &Program, start: &Start, form: Form, values: &State) -> State {
    let inputs = flow::inputs(program, start).into_iter();
    let inputs = inputs.filter(|_| form.is_function || !start.unset_is_zero).map(|input| {
        let name = &program.names[input.var];
        let value = values.get(name).filter(|it| form.is_function && Kinds::of(it) == input.kind());
        (name.clone(), value.cloned().unwrap_or_else(|| input.kind().zero()))
    });
    inputs.collect()
}

/// Only the variables that the note names may differ, and only by 0 or `false` for unset.
fn allow_for_plainness(program: &Program, start: &Start, form: Form, expected: &mut State, actual: &State) {
    for name in forms::left_unset(program, start, form) {
        if let Some(value) = actual.get(&name) {
            expected.entry(name).or_insert_with(|| Kinds::of(value).zero());
        } else if !program.assigns(&name) {
            expected.remove(&name);
        }
    }
}

fn described(run: &Observed) -> String {
    match &run.ending {
        Ending::State(last) => run.output.clone() + &state::brief(last),
        Ending::Error(error) => format!("{}error[{}]: {}", run.output, error.kind().name(), error.message()),
        other => format!("{other:?}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::Dialect;
    use crate::generate::random::Random;
    use crate::generate::while_programs;
    use crate::source::limits::Limits;

    #[test]
    fn faults_in_each_form_are_found() {
        let budget = Budget::for_generated(&Limits::default());
        let programs: Vec<Program> = (0..400)
            .map(|index| while_programs::program(&mut Random::new(1, index), &Dialect::default(), 8, false))
            .map(|program| crate::lwhile::parse::parse(&Dialect::default().print(&program)).unwrap())
            .collect();
        for (is_plain, old, new) in [
            (false, "ref(input.", "ref(-input."),
            (false, "ref(right())", "ref(left(0))"),
            (true, "ref(0)", "ref(1)"),
            (true, "ref(false)", "ref(true)"),
            (true, "= ref(0)", ": ref[int] = ref(0)"),
        ] {
            let faulty = |program: &Program, start: &Start, form: Form| {
                let text = print::line(&ours(program, start, form)?);
                parse::parse(&if form.is_plain == is_plain { text.replace(old, new) } else { text })
            };
            let is_found = programs.iter().any(|it| check(it, &Start::default(), &budget, &faulty).is_err());
            assert!(is_found, "{old} as {new}");
        }
    }
}
