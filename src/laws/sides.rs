//! Runs the two sides of one instance, and compares their sets of final states.
//!
//! Each side first gets a little fuel. One that needs more is run again: by the interpreter if it is plain
//! L_While, as that is faster and can show more loops to be endless, and otherwise by the rules.

use crate::differential::Ending;
use crate::int::Arith;
use crate::lwhile::ast::Program;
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
/// In rounds, for the interpreter. The few are enough to show most endless loops to be so.
const AMPLE: u64 = 200_000;
const FEW: u64 = 100;
const MOST_BITS: usize = 1_024;

/// What came of one side.
pub(super) struct Reached {
    states: Vec<Term>,
    /// Whether those are all its final states.
    is_complete: bool,
    obstacle: Option<Box<Obstacle>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Likeness {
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

/// How many more instances may be run again to no avail.
struct Chances {
    /// Where one side has ended, and the other may yet reach its state.
    when_one_lags: u64,
    otherwise: u64,
}

const ALL_CHANCES: Chances = Chances { when_one_lags: 20, otherwise: 10 };

pub(super) struct Sides<'r> {
    pub engine: Engine<'r>,
    pub limits: Limits,
    chances: Chances,
}

impl Reached {
    fn is_stuck(&self) -> bool {
        self.obstacle.as_ref().is_some_and(|it| !it.is_endless)
    }

    fn divides_by_zero(&self) -> bool {
        let is_a_division = |term: &Term| {
            matches!(term.parts(), [_, Term::Operator(Operator::Arith(Arith::Div | Arith::Rem)), _])
        };
        self.is_stuck() && self.obstacle.as_ref().is_some_and(|it| is_a_division(&it.goal.term))
    }

    fn lacks_a_state_of(&self, other: &Reached) -> bool {
        other.states.iter().any(|state| !self.states.contains(state))
    }

    fn can_never_match(&self, other: &Reached) -> bool {
        self.is_complete && self.lacks_a_state_of(other)
    }

    fn lags_behind(&self, other: &Reached) -> bool {
        !self.is_complete && other.is_complete && self.lacks_a_state_of(other)
    }
}

fn are_complete([left, right]: &[Reached; 2]) -> bool {
    left.is_complete && right.is_complete
}

fn one_lags([left, right]: &[Reached; 2]) -> bool {
    left.lags_behind(right) || right.lags_behind(left)
}

fn likeness(sides: &[Reached; 2]) -> Likeness {
    let [left, right] = sides;
    if left.divides_by_zero() || right.divides_by_zero() {
        Likeness::NotCounted
    } else if left.can_never_match(right) || right.can_never_match(left) {
        Likeness::Differ
    } else if one_lags(sides) {
        Likeness::Doubt
    } else if are_complete(sides) && !left.states.is_empty() {
        Likeness::Ended
    } else if left.is_stuck() || right.is_stuck() {
        Likeness::Stuck
    } else if are_complete(sides) {
        Likeness::Endless
    } else {
        Likeness::Unfinished
    }
}

impl<'r> Sides<'r> {
    pub fn new(rules: &'r RuleSet, size: usize, limits: &Limits) -> Sides<'r> {
        let limits = Limits { max_int_bits: MOST_BITS, ..limits.clone() };
        Sides { engine: Engine::new(rules, size, false, &limits), limits, chances: ALL_CHANCES }
    }

    pub fn renew_chances(&mut self) {
        self.chances = ALL_CHANCES;
    }

    /// From a state that is not `is_near` to 0 a long run is no surprise, so it is neither followed nor doubted.
    pub fn compare(&mut self, programs: &[Term; 2], state: &Term, is_near: bool) -> (Likeness, [Reached; 2]) {
        let mut sides = programs.each_ref().map(|program| self.by_the_rules(program, state, FIRST_FUEL));
        let lags = one_lags(&sides);
        let mut is_counted = true;
        if !are_complete(&sides) && *self.chances_left(lags) > 0 {
            is_counted = self.run_again(&mut sides, programs, state, is_near);
            // That the one side which lagged is only slow is an answer, and costs no chance.
            let was_in_vain = if is_counted { !are_complete(&sides) } else { !lags };
            if is_near && was_in_vain {
                *self.chances_left(lags) -= 1;
            }
        }
        let likeness = match likeness(&sides) {
            _ if !is_counted => Likeness::NotCounted,
            Likeness::Doubt | Likeness::Unfinished if !is_near => Likeness::NotCounted,
            likeness => likeness,
        };
        (likeness, sides)
    }

    fn chances_left(&mut self, one_lags: bool) -> &mut u64 {
        if one_lags { &mut self.chances.when_one_lags } else { &mut self.chances.otherwise }
    }

    /// Gives more fuel to each side that needs it, and says whether the instance counts.
    fn run_again(
        &mut self,
        sides: &mut [Reached; 2],
        programs: &[Term; 2],
        state: &Term,
        is_near: bool,
    ) -> bool {
        for (side, program) in sides.iter_mut().zip(programs).filter(|(side, _)| !side.is_complete) {
            if let Some(plain) = self.as_plain(program) {
                match self.by_the_interpreter(&plain, state, if is_near { AMPLE } else { FEW }) {
                    Some(reached) => *side = reached,
                    None => return false,
                }
            } else if is_near {
                *side = self.by_the_rules(program, state, MORE_FUEL);
            }
        }
        true
    }

    fn by_the_rules(&mut self, program: &Term, state: &Term, fuel: u64) -> Reached {
        let is_in_small_steps = self.engine.rules.arrow == Arrow::Small;
        self.engine.refuel(Some(if is_in_small_steps { fuel * FOR_SMALL_STEPS } else { fuel }));
        let mut found = Found::default();
        let run = self.engine.run(state.clone(), program.clone(), &mut found);
        let states = found.outcomes.into_iter().filter_map(|it| it.state).collect();
        Reached { states, is_complete: run.is_ok(), obstacle: found.obstacle }
    }

    /// The program for the interpreter, if the rules give it the same meaning.
    fn as_plain(&self, program: &Term) -> Option<Program> {
        if !self.engine.rules.keeps_l_while || program.has_a_construct() {
            return None;
        }
        parse::parse(&Printer::whole(self.engine.rules).term(program)).ok()
    }

    /// `None` if it divides by zero, or is long but on its way to an end.
    fn by_the_interpreter(&self, program: &Program, state: &Term, rounds: u64) -> Option<Reached> {
        let start = Start { state: l_while::state_of(state), ..Start::default() };
        let (run, fate) = endless::run(program, &start, &self.limits.with_fuel(Some(rounds)), false, &mut ());
        let (states, is_complete) = match (fate, run.error.map(|error| error.kind())) {
            (_, None) => (vec![l_while::state(&run.state)], true),
            (Fate::Endless, _) => (Vec::new(), true),
            (_, Some(ErrorKind::DivisionByZero)) => return None,
            (Fate::Unknown { is_closing: true }, Some(ErrorKind::OutOfFuel)) => return None,
            _ => (Vec::new(), false),
        };
        Some(Reached { states, is_complete, obstacle: None })
    }

    pub fn ending(&mut self, side: Reached) -> Ending {
        let mut states: Vec<_> = side.states.iter().map(l_while::state_of).collect();
        states.sort();
        states.dedup();
        if !states.is_empty() {
            return Ending::of_states(states);
        }
        Ending::Error(match side.obstacle {
            _ if !side.is_complete => Error::new(ErrorKind::OutOfFuel, "it has not ended within ample fuel"),
            Some(obstacle) => self.engine.error(&obstacle).without_place(),
            None => Error::new(ErrorKind::OutOfFuel, "the run never ends").because(Cause::Endless),
        })
    }
}
