//! The search for an input on which two programs differ.
//!
//! `pair` runs both programs on one input and judges them. `values` proposes inputs, and `probe` watches
//! the runs, so that `search` can keep the inputs that did something new and aim at comparisons that
//! have not come out equal. `fuel` shares out the time, and `shrink` moves a counterexample towards 0.

mod fuel;
mod pair;
mod probe;
mod search;
mod shrink;
mod values;

use std::collections::BTreeSet;

use super::comparison::{Observed, Verdict};
use crate::int::Int;
use crate::lref::ast::Expr as Term;
use crate::lwhile::ast::Program;
use crate::lwhile::flow::Kinds;
use crate::lwhile::state::{Start, State};
use crate::source::limits::Limits;
use crate::source::{Name, Span};

pub(crate) use pair::{Pair, observed};

/// Of inputs to try.
pub(crate) const DEFAULT_COUNT: u64 = 2_000;

/// What is asked of every candidate.
pub(crate) struct Question<'q> {
    pub reference: &'q Program,
    /// Each is one `assume`.
    pub assumptions: Vec<&'q Program>,
    /// The variables that are compared.
    pub observed: BTreeSet<Name>,
    pub start: Start,
    /// What `read` gets, unless that is to be searched for too.
    pub input_text: Option<String>,
    pub limits: Limits,
    pub count: u64,
    pub seed: u64,
}

pub(crate) enum Candidate<'c> {
    While(&'c Program),
    /// With the fields that its type asks for, if it is typed.
    Function(&'c Term, Option<Vec<(Name, Kinds)>>),
    /// The record of results itself, for a reference with no inputs.
    Record(&'c Term),
}

/// One value for each input, with 0 and 1 for the booleans, and then the numbers that `read` gets.
type Point = Vec<Int>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Side {
    Reference,
    Candidate,
    Assumption(usize),
}

#[derive(Default)]
pub(crate) struct Findings {
    /// Both ended well, and alike.
    pub agreed: u64,
    pub both_failed: u64,
    pub inconclusive: u64,
    /// By an assumption. These do not count as tried.
    pub excluded: u64,
    pub counterexample: Option<Counterexample>,
    /// Each test that was reached, with a value that it never had.
    pub unreached: Vec<(Side, Span, bool)>,
    pub was_interrupted: bool,
}

pub(crate) struct Counterexample {
    pub input: State,
    /// What `read` gets, if a program reads.
    pub input_text: Option<String>,
    /// Their states hold only what is compared.
    pub expected: Observed,
    pub actual: Observed,
}

impl Findings {
    pub fn tried(&self) -> u64 {
        self.agreed + self.both_failed + self.inconclusive + u64::from(self.counterexample.is_some())
    }

    pub fn verdict(&self) -> Verdict {
        match self.counterexample {
            Some(_) => Verdict::Disagree,
            None if self.agreed > 0 => Verdict::Agree,
            None => Verdict::Inconclusive,
        }
    }
}
