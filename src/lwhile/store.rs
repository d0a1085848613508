//! The state σ during a run, and the memory that its big integers take.

use super::ast::Var;
use super::state::{self, Start, State, Value};
use crate::int::Int;
use crate::source::limits::Limits;
use crate::source::{Cause, Error, ErrorKind, Name, Result, Span};

pub(crate) struct Store<'r> {
    /// Only a value that takes no memory of its own may be changed without [`Store::set`].
    pub(super) values: Vec<Option<Value>>,
    names: &'r [Name],
    start: &'r Start,
    limits: &'r Limits,
    big_bytes: usize,
}

impl<'r> Store<'r> {
    pub(super) fn new(names: &'r [Name], start: &'r Start, limits: &'r Limits) -> Store<'r> {
        let values: Vec<Option<Value>> = names.iter().map(|name| start.state.get(name).cloned()).collect();
        Store { big_bytes: values.iter().map(heap_bytes).sum(), values, names, start, limits }
    }

    pub fn values(&self) -> &[Option<Value>] {
        &self.values
    }

    pub fn get(&self, var: Var) -> Option<&Value> {
        self.values[var].as_ref()
    }

    /// `σ(x)`, for the read at `span`.
    pub(super) fn read(&self, var: Var, span: Span) -> Result<Value> {
        match self.get(var) {
            Some(value) => Ok(value.clone()),
            None if self.start.unset_is_zero => Ok(Value::Int(Int::ZERO)),
            None => Err(self.unset(var).at(span)),
        }
    }

    /// `σ[x ↦ v]`, for the value that was made at `span`.
    #[inline(never)]
    pub(super) fn set(&mut self, var: Var, value: Value, span: Span) -> Result<()> {
        let (new, old) = (Some(value), &mut self.values[var]);
        self.big_bytes = self.big_bytes + heap_bytes(&new) - heap_bytes(old);
        if self.big_bytes > self.limits.max_memory {
            return Err(self.limits.out_of_memory().at(span));
        }
        *old = new;
        Ok(())
    }

    pub fn to_state(&self) -> State {
        let mut state = self.start.state.clone();
        let variables = self.names.iter().zip(&self.values);
        state.extend(variables.filter_map(|(name, value)| Some((name.clone(), value.clone()?))));
        state
    }

    #[cold]
    fn unset(&self, var: Var) -> Error {
        let (name, state) = (&self.names[var], self.to_state());
        Error::new(ErrorKind::UnboundVariable, format!("`{name}{}", state::READ_TOO_EARLY))
            .because(Cause::Undefined(name.clone()))
            .label("it has no value yet")
            .help(state::advice_on_unset(name, state.keys().map(|name| &**name)))
    }
}

fn heap_bytes(value: &Option<Value>) -> usize {
    match value {
        Some(Value::Int(int)) => int.heap_bytes(),
        _ => 0,
    }
}
