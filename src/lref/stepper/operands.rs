//! Takes values apart for the rules. A value of the wrong sort leaves the term stuck.

use super::show::abridged;
use super::{Stepper, member_of_group};
use crate::int::Int;
use crate::lref::ast::{Builtin, Expr, Kind};
use crate::lref::{print, runtime_errors};
use crate::source::render::shortened;
use crate::source::{Error, Name, Result, Sort};

impl Stepper {
    pub(super) fn sort(&self, value: &Expr) -> Sort {
        match &value.kind {
            Kind::Int(_) => Sort::Integer,
            Kind::Bool(_) => Sort::Boolean,
            Kind::Str(_) => Sort::String,
            Kind::Unit => Sort::Unit,
            Kind::Pair(..) => Sort::Pair,
            Kind::Builtin(..) => Sort::Sum,
            Kind::Record(_) => Sort::Record,
            Kind::Location(location) if self.store.is_array(*location) => Sort::Array,
            Kind::Location(_) => Sort::Cell,
            Kind::TypeLambda(..) => Sort::TypeAbstraction,
            _ if member_of_group(value).is_some_and(|(_, member)| !member.type_params.is_empty()) => {
                Sort::TypeAbstraction
            }
            _ => Sort::Function,
        }
    }

    pub(super) fn stuck(&self, expected: Sort, found: &Expr) -> Error {
        let shown = print::line(&abridged(found, &mut 20));
        runtime_errors::wrong_sort(expected, self.sort(found), &shortened(&shown, 80))
    }

    pub(super) fn unit(&self, value: &Expr) -> Result<()> {
        if value.kind == Kind::Unit { Ok(()) } else { Err(self.stuck(Sort::Unit, value)) }
    }

    pub(super) fn integer(&self, value: &Expr) -> Result<Int> {
        if let Kind::Int(int) = &value.kind { Ok(int.clone()) } else { Err(self.stuck(Sort::Integer, value)) }
    }

    pub(super) fn boolean(&self, value: &Expr) -> Result<bool> {
        if let Kind::Bool(truth) = value.kind { Ok(truth) } else { Err(self.stuck(Sort::Boolean, value)) }
    }

    pub(super) fn text<'v>(&self, value: &'v Expr) -> Result<&'v str> {
        if let Kind::Str(text) = &value.kind { Ok(text) } else { Err(self.stuck(Sort::String, value)) }
    }

    pub(super) fn pair<'v>(&self, value: &'v Expr) -> Result<[&'v Expr; 2]> {
        let Kind::Pair(first, second) = &value.kind else { return Err(self.stuck(Sort::Pair, value)) };
        Ok([first, second])
    }

    pub(super) fn field(&self, record: &Expr, label: &Name) -> Result<Expr> {
        let Kind::Record(fields) = &record.kind else { return Err(self.stuck(Sort::Record, record)) };
        let found = fields.iter().find(|(own, _)| own == label);
        found.map(|(_, field)| field.clone()).ok_or_else(|| runtime_errors::no_field(label))
    }

    fn location(&self, value: &Expr, expected: Sort) -> Result<usize> {
        match value.kind {
            Kind::Location(location) if self.sort(value) == expected => Ok(location),
            _ => Err(self.stuck(expected, value)),
        }
    }

    pub(super) fn cell(&self, value: &Expr) -> Result<usize> {
        self.location(value, Sort::Cell)
    }

    pub(super) fn element(&self, array: &Expr, index: &Expr) -> Result<(usize, usize)> {
        let (array, index) = (self.location(array, Sort::Array)?, self.integer(index)?);
        let length = self.store.contents(array).len();
        let position = index.to_index().filter(|at| *at < length);
        Ok((array, position.ok_or_else(|| runtime_errors::out_of_bounds(&index, length))?))
    }

    pub(super) fn length(&self, value: &Expr) -> Result<usize> {
        match &value.kind {
            Kind::Str(text) => Ok(text.chars().count()),
            Kind::Location(array) if self.sort(value) == Sort::Array => Ok(self.store.contents(*array).len()),
            _ => Err(self.stuck(Sort::ArrayOrString, value)),
        }
    }

    pub(super) fn character(&self, text: &Expr, index: &Expr) -> Result<char> {
        let (text, index) = (self.text(text)?, self.integer(index)?);
        let character = index.to_index().and_then(|at| text.chars().nth(at));
        character.ok_or_else(|| runtime_errors::out_of_bounds(&index, text.chars().count()))
    }

    /// Whether it is a `left`, and what it holds.
    pub(super) fn sum<'v>(&self, value: &'v Expr) -> Result<(bool, &'v Expr)> {
        let Kind::Builtin(side, content) = &value.kind else { return Err(self.stuck(Sort::Sum, value)) };
        Ok((*side == Builtin::Left, content))
    }
}
