//! States. An update makes a new one, so a rule can go back to an earlier state, or try two ways from it.

use std::rc::Rc;

use super::term::{Term, Variable, mixed};

#[derive(Clone, Debug, Default)]
pub(crate) struct State(Rc<Entries>);

#[derive(Debug, Default)]
struct Entries {
    /// In the order of their names. States that differ only in their values share these.
    variables: Rc<[Rc<Variable>]>,
    values: Vec<Term>,
    /// A sum over the entries, so that an update need not look at the others.
    hash: u64,
}

impl State {
    /// No variable stands twice.
    pub fn of(mut entries: Vec<(Rc<Variable>, Term)>) -> State {
        entries.sort_by(|a, b| a.0.name.cmp(&b.0.name));
        let shares = entries.iter().map(|(variable, value)| mixed(variable.hash, value.digest()));
        let hash = shares.fold(0, u64::wrapping_add);
        let (variables, values): (Vec<_>, _) = entries.into_iter().unzip();
        State(Rc::new(Entries { variables: variables.into(), values, hash }))
    }

    fn position(&self, variable: &Variable) -> Result<usize, usize> {
        self.0.variables.binary_search_by(|own| own.name.cmp(&variable.name))
    }

    pub fn get(&self, variable: &Variable) -> Option<&Term> {
        self.position(variable).ok().map(|at| &self.0.values[at])
    }

    /// `σ[x ↦ v]`. With no value, the variable is unset.
    pub fn updated(&self, variable: &Rc<Variable>, value: Option<Term>) -> State {
        let Entries { variables, values, hash } = &*self.0;
        let share = |value: Option<&Term>| value.map_or(0, |value| mixed(variable.hash, value.digest()));
        let (position, mut values) = (self.position(variable), values.clone());
        let hash =
            hash.wrapping_sub(share(position.ok().map(|at| &values[at]))).wrapping_add(share(value.as_ref()));
        let variables = match (position, value) {
            (Ok(at), Some(value)) => {
                values[at] = value;
                variables.clone()
            }
            (Err(at), Some(value)) => {
                values.insert(at, value);
                [&variables[..at], std::slice::from_ref(variable), &variables[at..]].concat().into()
            }
            (Ok(at), None) => {
                values.remove(at);
                [&variables[..at], &variables[at + 1..]].concat().into()
            }
            (Err(_), None) => variables.clone(),
        };
        State(Rc::new(Entries { variables, values, hash }))
    }

    pub fn entries(&self) -> impl ExactSizeIterator<Item = (&Rc<Variable>, &Term)> {
        self.0.variables.iter().zip(&self.0.values)
    }

    pub fn digest(&self) -> u64 {
        self.0.hash
    }
}

impl PartialEq for State {
    fn eq(&self, other: &State) -> bool {
        let has_the_names = || self.entries().zip(other.entries()).all(|(a, b)| a.0.name == b.0.name);
        Rc::ptr_eq(&self.0, &other.0)
            || self.0.hash == other.0.hash && self.0.values == other.0.values && has_the_names()
    }
}
