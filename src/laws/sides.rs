//! Runs the two sides of one instance, and compares their sets of final states.

use crate::differential::Ending;
use crate::int::Arith;
use crate::lwhile::endless::{self, Fate};
use crate::lwhile::parse;
use crate::lwhile::state::Start;
use crate::rules::print::Printer;
use crate::rules::search::{Engine, Found, Obstacle};
use crate::rules::term::Term;
use crate::rules::{Arrow, RuleSet, l_while};
use crate::source::limits::Limits;
use crate::source::operator::Operator;
use crate::source::{Cause, Error, ErrorKind};

/// In judgements: for a side at first, and if that was too little. Small steps get some times as many.
const FIRST_FUEL: u64 = 300;
const MORE_FUEL: u64 = 30_000;
const FOR_SMALL_STEPS: u64 = 3;
/// In rounds, for the interpreter.
const AMPLE: u64 = 200_000;
const MOST_BITS: usize = 1_024;
/// After so many instances on which more fuel was of no use, no side gets any: where the other has ended, and where not.
const MOST_IN_VAIN: [u64; 2] = [20, 10];

/// What came of one side.
pub(super) struct Side {
    states: Vec<Term>,
    /// Whether those are all its final states.
    is_complete: bool,
    obstacle: Option<Box<Obstacle>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    /// Both sides have the same final states, and have some.
    Ended,
    /// Both were shown never to end.
    Endless,
    /// They were stopped before their ends, and nothing so far tells them apart.
    Unfinished,
    /// Neither has a final state, and no rule applies to one of them.
    Stuck,
    Differ,
    /// One side ended, and the other neither did nor was shown not to.
    Doubt,
    /// It divides by zero, or one side is only slow.
    NotCounted,
}

pub(super) struct Runner<'r> {
    pub engine: Engine<'r>,
    in_vain: [u64; 2],
}

impl Side {
    fn is_stuck(&self) -> bool {
        self.obstacle.as_ref().is_some_and(|it| !it.is_endless)
    }

    fn divides_by_zero(&self) -> bool {
        let is_a_division = |term: &Term| {
            matches!(term.parts(), [_, Term::Operator(Operator::Arith(Arith::Div | Arith::Rem)), _])
        };
        self.is_stuck() && self.obstacle.as_ref().is_some_and(|it| is_a_division(&it.goal.term))
    }

    fn has_more_than(&self, other: &Side) -> bool {
        self.states.iter().any(|state| !other.states.contains(state))
    }
}

impl<'r> Runner<'r> {
    pub fn new(rules: &'r RuleSet, size: usize, limits: &Limits) -> Runner<'r> {
        Runner {
            engine: Engine::new(rules, size, false, &Limits { max_int_bits: MOST_BITS, ..limits.clone() }),
            in_vain: [0; 2],
        }
    }

    fn run(&mut self, program: &Term, state: &Term, fuel: u64) -> Side {
        let mut found = Found::default();
        self.engine.refuel(Some(if self.engine.rules.arrow == Arrow::Small {
            fuel * FOR_SMALL_STEPS
        } else {
            fuel
        }));
        let is_complete = self.engine.run(state.clone(), program.clone(), &mut found).is_ok();
        Side {
            states: found.outcomes.into_iter().filter_map(|it| it.state).collect(),
            is_complete,
            obstacle: found.obstacle,
        }
    }

    /// For a side that the first fuel was too little for. `None` if it is long, but on its way to an end.
    fn run_again(&mut self, program: &Term, state: &Term) -> Option<Side> {
        let is_plain = self.engine.rules.keeps_l_while && !program.has_a_construct();
        let Some(plain) =
            is_plain.then(|| parse::parse(&Printer::whole(self.engine.rules).term(program)).ok()).flatten()
        else {
            return Some(self.run(program, state, MORE_FUEL));
        };
        let start = Start { state: l_while::state_of(state), ..Start::default() };
        let limits = Limits { max_int_bits: MOST_BITS, ..Limits::default().with_fuel(Some(AMPLE)) };
        let (run, fate) = endless::run(&plain, &start, &limits, false, &mut ());
        let (states, is_complete) = match run.error {
            None => (vec![l_while::state(&run.state)], true),
            Some(_) if fate == Fate::Endless => (Vec::new(), true),
            Some(error)
                if error.kind() == ErrorKind::DivisionByZero
                    || error.kind() == ErrorKind::OutOfFuel
                        && fate == (Fate::Unknown { is_closing: true }) =>
            {
                return None;
            }
            Some(_) => (Vec::new(), false),
        };
        Some(Side { states, is_complete, obstacle: None })
    }

    pub fn compare(&mut self, programs: &[Term; 2], state: &Term) -> (Verdict, [Side; 2]) {
        let mut sides = programs.each_ref().map(|program| self.run(program, state, FIRST_FUEL));
        let lags = |sides: &[Side; 2], at: usize| {
            !sides[at].is_complete && sides[1 - at].is_complete && sides[1 - at].has_more_than(&sides[at])
        };
        let kind = usize::from(!lags(&sides, 0) && !lags(&sides, 1));
        let short: Vec<usize> = (0..2).filter(|&at| !sides[at].is_complete).collect();
        if !short.is_empty() && self.in_vain[kind] < MOST_IN_VAIN[kind] {
            for at in short {
                let Some(again) = self.run_again(&programs[at], state) else {
                    self.in_vain[1] += kind as u64;
                    return (Verdict::NotCounted, sides);
                };
                sides[at] = again;
            }
            self.in_vain[kind] += u64::from(sides.iter().any(|side| !side.is_complete));
        }
        let verdict = match &sides {
            _ if sides.iter().any(Side::divides_by_zero) => Verdict::NotCounted,
            [a, b] if b.is_complete && a.has_more_than(b) || a.is_complete && b.has_more_than(a) => {
                Verdict::Differ
            }
            _ if lags(&sides, 0) || lags(&sides, 1) => Verdict::Doubt,
            [a, b] if a.is_complete && b.is_complete && !a.states.is_empty() => Verdict::Ended,
            _ if sides.iter().any(Side::is_stuck) => Verdict::Stuck,
            [a, b] if a.is_complete && b.is_complete => Verdict::Endless,
            _ => Verdict::Unfinished,
        };
        (verdict, sides)
    }

    pub fn forget_doubts(&mut self) {
        self.in_vain = [0; 2];
    }

    pub fn ending(&mut self, side: Side) -> Ending {
        let mut states: Vec<_> = side.states.iter().map(l_while::state_of).collect();
        states.sort();
        states.dedup();
        match (states.len(), side.obstacle) {
            (0, _) if !side.is_complete => {
                Ending::Error(Error::new(ErrorKind::OutOfFuel, "it has not ended within ample fuel"))
            }
            (0, Some(obstacle)) => Ending::Error(self.engine.error(&obstacle).without_place()),
            (0, None) => {
                Ending::Error(Error::new(ErrorKind::OutOfFuel, "the run never ends").because(Cause::Endless))
            }
            (1, _) => Ending::State(states.remove(0)),
            _ => Ending::States(states),
        }
    }
}
