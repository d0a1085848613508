//! The search for an input on which two programs differ.
//!
//! `pair` finds the inputs and what is compared, and `judge` runs both programs on one input. `values` and
//! `corners` propose inputs, and `coverage` watches the runs, so that `search` can keep the inputs that did
//! something new, and `aim` can go for comparisons that have not come out equal. `lag` looks into runs that
//! only seem endless. `fuel` shares out the time, and `shrink` moves an input towards 0. `unread` tells
//! whether any run reads an input that only the candidate has.

pub(crate) mod aim;
mod corners;
pub(crate) mod coverage;
mod fuel;
mod judge;
mod lag;
mod pair;
mod search;
pub(crate) mod shrink;
mod unread;
pub(crate) mod values;

use std::collections::BTreeSet;

use crate::differential::{Observed, Verdict};
use crate::int::Int;
use crate::lref::ast::Expr as Term;
use crate::lwhile::ast::Program;
use crate::lwhile::flow::Kinds;
use crate::lwhile::state::{Start, State};
use crate::source::limits::Limits;
use crate::source::{Name, Span, syntax};

pub(crate) use pair::Pair;

/// Of inputs to try.
pub(crate) const DEFAULT_COUNT: u64 = 2_000;

/// What is asked of every candidate.
pub(crate) struct Question<'q> {
    pub reference: &'q Program,
    /// Each is one `assume`.
    pub assumptions: Vec<&'q Program>,
    pub scope: Scope,
    pub start: Start,
    /// What `read` gets, unless that is to be searched for too.
    pub input_text: Option<String>,
    pub limits: Limits,
    pub count: u64,
    pub seed: u64,
}

/// Which variables are compared.
#[derive(PartialEq)]
pub(crate) enum Scope {
    /// The inputs of both programs, and all that the reference assigns.
    Usual,
    Named(BTreeSet<Name>),
    /// Every variable of either program. Each is an input too.
    WholeState,
}

impl Scope {
    /// `names` has commas between them.
    pub fn of(is_whole: bool, names: Option<&str>) -> Scope {
        match names.map(|all| all.split(',').map(str::trim).filter(|it| !it.is_empty())) {
            _ if is_whole => Scope::WholeState,
            Some(names) => Scope::Named(names.map(syntax::normalized).collect()),
            None => Scope::Usual,
        }
    }
}

pub(crate) enum Candidate<'c> {
    While(&'c Program),
    /// With the fields that its type asks for, if it is typed.
    Function(&'c Term, Option<Vec<(Name, Kinds)>>),
    /// The record of results itself, for a reference with no inputs.
    Record(&'c Term),
}

/// One value for each input, with 0 and 1 for the booleans, and then the first numbers that `read` gets.
pub(crate) type Point = Vec<Int>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Side {
    Reference,
    Candidate,
    Assumption(usize),
}

#[derive(Default)]
pub(crate) struct EquivFindings {
    /// Both ended well, and alike.
    pub agreed: u64,
    pub both_failed: u64,
    /// One or both did not end.
    pub inconclusive: u64,
    /// Of those, where one side ended and the other is only slow.
    pub slow: u64,
    /// The first input on which it cannot be told whether this side is slow or endless.
    pub undecided: Option<(Side, TriedInput)>,
    /// Whether some variable is observed, or something was printed.
    pub has_compared: bool,
    /// By an assumption. These do not count as tried.
    pub excluded: u64,
    pub counterexample: Option<Counterexample>,
    /// Each test that was reached, with a value that it never had.
    pub unreached: Vec<(Side, Span, bool)>,
    pub was_interrupted: bool,
}

pub(crate) struct TriedInput {
    pub state: State,
    /// What `read` gets, if a program reads.
    pub text: Option<String>,
}

pub(crate) struct Counterexample {
    pub input: TriedInput,
    /// Their states hold only what is compared.
    pub expected: Observed,
    pub actual: Observed,
}

impl EquivFindings {
    pub fn tried(&self) -> u64 {
        self.agreed + self.both_failed + self.inconclusive + u64::from(self.counterexample.is_some())
    }

    pub fn verdict(&self) -> Verdict {
        match self.counterexample {
            Some(_) => Verdict::Disagree,
            None if self.agreed > 0 && self.has_compared && self.undecided.is_none() => Verdict::Agree,
            None => Verdict::Inconclusive,
        }
    }
}
