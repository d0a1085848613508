//! The two other forms of the translation: a function of the inputs, and the plain one for a slide.

use super::{Translation, cells, translate_with};
use crate::lref::ast::Expr as Term;
use crate::lref::build::NOWHERE;
use crate::lwhile::ast::{Program, Var};
use crate::lwhile::flow::{self, Flow, Input, Kinds};
use crate::lwhile::state::{Start, State};
use crate::lwhile::warnings;
use crate::source::{Error, ErrorKind, Name, Result, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Form {
    pub is_plain: bool,
    pub is_function: bool,
}

const EXACT_WILL_DO: &str =
    "without `--plain`, the translation keeps the kinds apart and checks them as it runs";

/// Only the plain form can be refused.
pub(crate) fn translate(program: &Program, start: &Start, form: Form) -> Result<Translation> {
    let mut inputs = if form == Form::default() { Vec::new() } else { flow::inputs(program, start) };
    if start.unset_is_zero && !form.is_function {
        for input in &mut inputs {
            input.used_as = Kinds::INT;
        }
    }
    let flow = flow::analyse_given(program, start, &inputs);
    if form.is_plain {
        refuse_mixed_kinds(program, start, &flow, &inputs)?;
    }
    let translation = translate_with(program, start, &flow, &inputs, form);
    match translation.first_check {
        Some(span) if form.is_plain => {
            Err(refusal(Error::ill_typed(span, "this may be an integer or a boolean")))
        }
        _ => Ok(translation),
    }
}

fn refusal(error: Error) -> Error {
    error.with_kind(ErrorKind::IllTyped).note("so the program has no plain translation").help(EXACT_WILL_DO)
}

fn refuse_mixed_kinds(program: &Program, start: &Start, flow: &Flow, inputs: &[Input]) -> Result<()> {
    match flow.variables.iter().position(|variable| variable.holds == Kinds::BOTH) {
        Some(var) => Err(refusal(of_two_kinds(program, start, flow, inputs, var))),
        None => (warnings::of_operands(program, flow, start).into_iter().next())
            .map_or(Ok(()), |warning| Err(refusal(Error::rejecting(warning.diagnostic)))),
    }
}

fn of_two_kinds(program: &Program, start: &Start, flow: &Flow, inputs: &[Input], var: Var) -> Error {
    let name = &program.names[var];
    let given = start.state.get(name).map(|value| (Span::NONE, Kinds::of(value)));
    let input = inputs.iter().find(|input| input.var == var).map(|input| (input.span, input.kind()));
    let writes = flow.writes.iter().filter(|write| write.0 == var).map(|&(_, span, kinds)| (span, kinds));
    let mut values = given.into_iter().chain(input).chain(writes).filter(|(_, kinds)| *kinds != Kinds::NONE);
    let first = values.next().unwrap_or((Span::NONE, Kinds::BOTH));
    let other = values.find(|(_, kinds)| *kinds != first.1).filter(|_| first.1 != Kinds::BOTH);
    let label = |kinds: Kinds| match kinds {
        Kinds::INT => "an integer",
        Kinds::BOOL => "a boolean",
        _ => "either",
    };
    let (span, kinds) = other.unwrap_or(first);
    let error =
        Error::ill_typed(span, format!("`{name}` holds both integers and booleans")).label(label(kinds));
    match other {
        None => error,
        Some(_) if first.0 == Span::NONE => error.note(format!("`--set` gives it {}", label(first.1))),
        Some(_) => error.related(first.0, label(first.1)),
    }
}

/// The variables that L_While may leave or find unset, where the plain form has 0 or `false`.
pub(crate) fn left_unset(program: &Program, start: &Start, form: Form) -> Vec<Name> {
    let inputs = if form.is_function { flow::inputs(program, start) } else { Vec::new() };
    let flow = flow::analyse_given(program, start, &inputs);
    let unset =
        program.names.iter().zip(&flow.variables).filter(|(_, it)| {
            it.is_assigned && it.may_end_unset || it.may_be_read_unset && !start.unset_is_zero
        });
    let mut names: Vec<Name> = unset.map(|(name, _)| name.clone()).collect();
    names.sort();
    names
}

/// `{x = 1, y = true}`
pub(crate) fn record(state: &State) -> Term {
    NOWHERE.record(state.iter().map(|(name, value)| (name.clone(), cells::literal(value))).collect())
}

/// The function form, called on what `start` gives its inputs, and 0 or `false` for the others.
/// With it comes the start of the same run in L_While.
pub(crate) fn called(program: &Program, start: &Start, form: Form) -> Result<(Translation, Start)> {
    let mut fixed = start.clone();
    let mut arguments = State::new();
    for input in flow::inputs(program, &Start::default()) {
        let name = &program.names[input.var];
        // A value of another kind cannot be passed, so it stays a constant of the function.
        if start.state.get(name).is_some_and(|value| Kinds::of(value) == input.kind()) {
            arguments.extend(fixed.state.remove_entry(name));
        }
    }
    let inputs = flow::inputs(program, &fixed);
    let passed = inputs.iter().map(|input| {
        let name = &program.names[input.var];
        (name.clone(), arguments.remove(name).unwrap_or_else(|| input.kind().zero()))
    });
    let passed: State = passed.collect();
    fixed.state.extend(arguments);
    let (translation, name) = (translate(program, &fixed, form)?, Name::from("program"));
    let term = NOWHERE.let_in(&name, None, translation.term, NOWHERE.call(&name, [record(&passed)]));
    fixed.state.extend(passed);
    Ok((Translation { term, ..translation }, fixed))
}
