//! A program as the candidate of `equiv`.

use super::{Options, Program, Tree};
use crate::equiv::{Candidate, Pair, Question};
use crate::lref::ast::{Base, Connective, Expr, Kind};
use crate::lref::types::{Type, TypeShape};
use crate::lwhile::flow::Kinds;
use crate::source::limits::preorder;
use crate::source::{Error, Name, Result};

/// The fields of a parameter that a record can be passed for.
pub(super) fn fields_of(parameter: &Type) -> Option<Vec<(Name, Type)>> {
    match parameter.shape() {
        TypeShape::Record(fields) => Some(fields.iter().cloned().collect()),
        _ => parameter.is(Base::Any).then(Vec::new),
    }
}

/// Whether a variable can be read back from a field of this type.
fn is_content(of_type: &Type) -> bool {
    let parts = preorder(of_type, |part| part.sides(Connective::Sum).into_iter().flat_map(<[_; 2]>::from));
    let mut leaves = parts.filter(|part| part.sides(Connective::Sum).is_none());
    leaves.all(|leaf| matches!(leaf.shape(), TypeShape::Base(base) if *base != Base::Str))
}

impl Program {
    pub(crate) fn paired<'p>(&'p self, question: &'p Question<'p>, options: &Options) -> Result<Pair<'p>> {
        match &self.tree {
            Tree::While(program, _) => Pair::new(question, Candidate::While(program), &[]),
            Tree::Ref(expr) if options.is_untyped => {
                Pair::new(question, Candidate::Function(expr, None), &[])
            }
            Tree::Ref(expr) => typed_pair(expr, &self.type_of(expr, options)?, question)
                .map_err(|error| error.within(&self.source)),
            Tree::Extended(..) => Err(super::by_rules::only_rules_can_run_it()),
            Tree::Notation(_) => Err(self.refusal("`equiv` takes L_While or L_Ref")),
        }
    }
}

fn typed_pair<'p>(expr: &'p Expr, found: &Type, question: &'p Question<'p>) -> Result<Pair<'p>> {
    let sides = found.sides(Connective::Function);
    let fields = sides.and_then(|(parameter, _)| fields_of(parameter));
    let kind = |of_type: &Type| if of_type.is(Base::Bool) { Kinds::BOOL } else { Kinds::INT };
    let result = sides.filter(|_| fields.is_some()).map_or(found, |(_, result)| result);
    let variables = fields_of(result).into_iter().flatten().filter(|(_, of_type)| is_content(of_type));
    let candidate = match &fields {
        Some(fields) => {
            let inputs = fields.iter().map(|(name, it)| (name.clone(), kind(it)));
            Candidate::Function(expr, Some(inputs.collect()))
        }
        None => Candidate::Record(expr),
    };
    let pair = Pair::new(question, candidate, &variables.map(|(name, _)| name).collect::<Vec<_>>())?;
    let refusal = |message: &str| -> Result<Error> {
        let inputs: Vec<String> =
            pair.inputs.iter().map(|(name, kind)| format!("{name}: {}", kind.name())).collect();
        let mut last = expr;
        while let Kind::Let(.., rest)
        | Kind::LetFun(_, rest)
        | Kind::LetRec(_, rest)
        | Kind::LetType(.., rest) = &last.kind
        {
            last = rest;
        }
        let inputs = inputs.join(", ");
        let help = format!("begin with `\\input: {{{inputs}}}.`, and end with a record of the variables");
        let label = format!("this has type `{}`", found.printed()?);
        Ok(Error::ill_typed(last.span, message).label(label).help(help))
    };
    let results = match result.shape() {
        TypeShape::Record(results) if fields.is_some() || pair.inputs.is_empty() => results.iter().collect(),
        TypeShape::Base(Base::Empty) if fields.is_some() => Vec::new(),
        _ => {
            let message = "a candidate is a function from a record of the inputs to a record of results";
            return Err(refusal(message)?);
        }
    };
    for (name, of_type) in fields.iter().flatten() {
        let given = question.start.state.get(name).map_or_else(|| pair.inputs[name], Kinds::of);
        if !of_type.is(Base::Any) && !of_type.is(if given == Kinds::BOOL { Base::Bool } else { Base::Int }) {
            let (wanted, taken) = (given.name(), of_type.printed()?);
            let message = format!("the input `{name}` has type `{wanted}`, and is taken as `{taken}`");
            return Err(refusal(&message)?);
        }
    }
    for (name, of_type) in results {
        if pair.observed.contains(name) && !is_content(of_type) {
            let message =
                format!("the result `{name}` has type `{}`, and not `int` or `bool`", of_type.printed()?);
            let is_cell = matches!(of_type.shape(), TypeShape::Mutable(..));
            let help = is_cell.then(|| format!("read the cell, as in `{name} = !{name}`"));
            return Err(refusal(&message)?.without_help().maybe_help(help));
        }
    }
    Ok(pair)
}
