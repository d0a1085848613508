//! The trace of a run by small-step rules.

use rustc_hash::FxHashSet;

use super::derive::subscript;
use super::trace::{Entry, Sink, StepSubject};
use super::{Detail, Excerpt};
use crate::rules::attempts::RuleStep;
use crate::rules::l_while::state_of;
use crate::rules::print::Printer;
use crate::rules::search::{Engine, Obstacle};
use crate::rules::term::{Form, Term};
use crate::rules::{Goal, Premise, RuleSet};
use crate::source::render::listed;
use crate::source::{Name, Result};

/// Later loops are written out.
const MOST_NAMED: usize = 30;

/// One run, which takes the first rule wherever there is a choice, unless that goes round in a circle.
pub(crate) struct Walk<'w, 'r> {
    engine: &'w mut Engine<'r>,
    /// `None` after a step to a bare state.
    pub goal: Option<Goal>,
    seen: FxHashSet<Goal>,
    has_chosen: bool,
}

impl<'w, 'r> Walk<'w, 'r> {
    pub fn new(engine: &'w mut Engine<'r>, start: Goal) -> Walk<'w, 'r> {
        Walk { engine, goal: Some(start), seen: FxHashSet::default(), has_chosen: false }
    }

    /// `None` at the end of the run.
    pub fn step(&mut self) -> Result<Option<RuleStep<'r>>> {
        let Some(goal) = self.goal.clone() else { return Ok(None) };
        let elsewhere =
            self.has_chosen.then(|| "this is one choice of rules; `run` follows them all".to_owned());
        if !self.seen.insert(goal.clone()) {
            let span = goal.term.span();
            return Err(self.engine.error(&Obstacle { goal, is_endless: true, span }).maybe_help(elsewhere));
        }
        let found = self.engine.solve(&goal)?;
        let is_new = |outcome: &&_| goal.after(outcome).is_none_or(|next| !self.seen.contains(&next));
        let Some(outcome) = found.outcomes.iter().find(is_new).or(found.outcomes.first()) else {
            return found.obstacle.map_or(Ok(None), |it| Err(self.engine.error(&it).maybe_help(elsewhere)));
        };
        self.goal = goal.after(outcome);
        self.has_chosen |= found.outcomes.len() > 1;
        self.engine.first_step(&goal, Some(outcome))
    }
}

/// `while`, or a construct that one of its own rules has again.
pub(crate) fn is_a_loop(rules: &RuleSet, term: &Term) -> bool {
    let repeats = |rule: &&crate::rules::Rule| {
        let premises = rule.premises.iter().filter_map(|premise| match premise {
            Premise::Judgement(judgement) => Some(&judgement.goal.term),
            _ => None,
        });
        let own = &rule.conclusion.goal.term;
        own.form() == term.form()
            && premises.chain(&rule.conclusion.outcome.term).flat_map(Term::walk).any(|it| it == own)
    };
    term.form() == Some(Form::While)
        || matches!(term.form(), Some(Form::Own(_))) && rules.rules.iter().any(|it| repeats(&it))
}

/// The names of the loops, as they come up.
struct Loops<'r> {
    rules: &'r RuleSet,
    names: Vec<(Term, String)>,
    is_alone: bool,
    detail: Detail,
}

impl Loops<'_> {
    fn printer(&self) -> Printer<'_> {
        Printer { names: &self.names, most_bytes: self.detail.characters, ..Printer::whole(self.rules) }
    }

    /// Names those near the front of a term, and says what the new names stand for.
    fn name_those_in(&mut self, term: &Term) -> Vec<(Name, Excerpt)> {
        let known = self.names.len();
        for found in term.walk().take(self.detail.nodes * 4).filter(|it| is_a_loop(self.rules, it)) {
            if self.names.len() < MOST_NAMED && self.names.iter().all(|(named, _)| named != found) {
                let is_the_only = self.is_alone && self.names.is_empty();
                let number = if is_the_only { String::new() } else { subscript(self.names.len() + 1) };
                self.names.push((found.clone(), format!("W{number}")));
            }
        }
        let define = |at: usize| {
            let (others, (term, name)) =
                ([&self.names[..at], &self.names[at + 1..]].concat(), &self.names[at]);
            let printer =
                Printer { names: &others, most_bytes: Detail::DEFINITION.characters, ..self.printer() };
            (name.as_str().into(), Excerpt::Text(printer.marked(term, None)))
        };
        (known..self.names.len()).map(define).collect()
    }
}

pub(crate) fn trace(engine: &mut Engine<'_>, start: Goal, detail: Detail, sink: Sink<'_>) -> Result<()> {
    // JSON holds each configuration whole.
    let detail = if detail == Detail::GENEROUS { Detail::WHOLE } else { detail };
    let is_one =
        |it: &&Term| is_a_loop(engine.rules, it) || matches!(it.form(), Some(Form::DoWhile | Form::For));
    let is_alone = start.term.walk().filter(is_one).count() == 1;
    let mut loops = Loops { rules: engine.rules, names: Vec::new(), is_alone, detail };
    let (mut state, mut changed) = (state_of(&start.state), None);
    let (mut walk, mut taken) = (Walk::new(engine, start), None::<RuleStep<'_>>);
    loop {
        let term = walk.goal.as_ref().map(|goal| goal.term.clone());
        let next = walk.step();
        let redex = next.as_ref().ok().and_then(|step| Some(&step.as_ref()?.redex));
        let definitions =
            term.iter().filter(|_| detail.names_functions()).flat_map(|it| loops.name_those_in(it)).collect();
        let choice = taken.as_ref().and_then(|step| step.choice.split_first()).map(|(own, others)| {
            format!("by {}, and not {}", own.name, listed(others.iter().map(|it| &it.name)).replace('`', ""))
        });
        let rule = taken.as_ref().map(|step| step.rule.name.to_string());
        let subject =
            StepSubject::Configuration(term.map(|it| Excerpt::Text(loops.printer().marked(&it, redex))));
        let memory = detail.state(&state, changed.as_ref());
        sink(Entry { rule, memory, subject, output: None, choice, definitions })?;
        let Some(step) = next? else { return Ok(()) };
        let after = step.outcome.state.as_ref().map(state_of).unwrap_or_default();
        changed =
            after.iter().find(|(name, value)| state.get(*name) != Some(value)).map(|(name, _)| name.clone());
        (state, taken) = (after, Some(step));
    }
}
