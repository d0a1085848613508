//! Running a program on the chosen engine.

use super::by_rules::only_rules_can_run_it;
use super::{Answer, Engine, Language, Options, Outcome, Program, Tree};
use crate::lref::ast::Expr;
use crate::lref::value::Graph;
use crate::lref::{Settings, stepper, vm};
use crate::lwhile::{self, eval};
use crate::notations::{Evaluator, Lowered, Made};
use crate::source::limits::FuelUnit;
use crate::source::{Error, ErrorKind, Result};
use crate::translate::read_back;

pub(crate) enum RunResult {
    Finished(Outcome),
    /// With the state, or the bindings, as they stood, if the engine knows them.
    Stopped(Error, Option<Outcome>),
}

impl RunResult {
    fn of(outcome: Outcome, error: Option<Error>) -> RunResult {
        match error {
            Some(error) => RunResult::Stopped(error, Some(outcome)),
            None => RunResult::Finished(outcome),
        }
    }
}

impl Program {
    /// `made` is told of each top-level binding of Standard ML as it is made.
    pub(crate) fn run_as_far_as_possible(&self, options: &Options, made: &mut Made<'_>) -> RunResult {
        let run = self.accept(options).and_then(|()| match &self.tree {
            _ if let Some(by_rules) = self.by_rules()? => {
                let endings = by_rules.run(options)?;
                Ok(RunResult::of(Answer::Endings(endings.clone()).into(), endings.limit))
            }
            Tree::Extended(..) => Err(only_rules_can_run_it()),
            Tree::While(program, _) if options.engine.is_none_or(|engine| engine == Engine::While) => {
                let run = eval::run(program, &options.start, &options.limits, &mut ());
                Ok(RunResult::of(Answer::State(run.state).into(), run.error))
            }
            Tree::While(program, _) => self.run_translation(program, options),
            Tree::Ref(expr) => {
                let of_type = self.checked_type(options)?.filter(|_| options.trusts_types());
                let graph = self.evaluate(expr, options)?;
                let answer = Answer::Value(graph.show(Graph::ROOT)?, of_type);
                let store = options.wants_store.then(|| graph.with_labels(&|id| graph.pieces(id)));
                Ok(RunResult::Finished(Outcome { store: store.transpose()?, ..answer.into() }))
            }
            Tree::Notation(lowered) => Ok(self.run_notation(lowered, options, made)),
        });
        match run.unwrap_or_else(|error| RunResult::Stopped(error, None)) {
            RunResult::Stopped(error, so_far) => RunResult::Stopped(error.within(&self.source), so_far),
            finished => finished,
        }
    }

    pub(crate) fn settings(&self, options: &Options) -> Settings {
        let is_while = self.language == Language::While;
        let is_typed = is_while
            || self.language == Language::Sml
            || self.language == Language::Ref && options.trusts_types();
        Settings {
            fuel_unit: if is_while { FuelUnit::LoopRounds } else { FuelUnit::Calls },
            is_right_to_left: options.is_right_to_left,
            wants_store: options.wants_store,
            ..Settings::new(&options.limits, is_typed).on(options.start.console.clone())
        }
    }

    /// An error of the program's L_Ref term, in the words of its own language.
    pub(crate) fn reworded(&self, error: Error) -> Error {
        let error = match &self.tree {
            Tree::While(_, _) => read_back::error(error),
            Tree::Extended(..) | Tree::Ref(_) => error,
            Tree::Notation(lowered) => lowered.reworded(error, &self.source),
        };
        error.within(&self.source)
    }

    fn evaluate(&self, term: &Expr, options: &Options) -> Result<Graph> {
        let evaluate = if options.uses_the_stepper() { stepper::run } else { vm::run };
        evaluate(term, &self.settings(options)).map_err(|error| self.reworded(error))
    }

    fn run_translation(&self, program: &lwhile::ast::Program, options: &Options) -> Result<RunResult> {
        let graph = self.evaluate(&self.term(options)?, options).map_err(|error| {
            if error.kind().is_cut_short() || error.kind() == ErrorKind::DivisionByZero {
                return error;
            }
            // `fail` carries only a message. The interpreter knows the values, if it fails alike.
            let start = options.start.on(options.start.console.muted());
            match eval::run(program, &start, &options.limits, &mut ()).error {
                Some(again) if (again.message(), again.span()) == (error.message(), error.span()) => again,
                _ => error,
            }
        })?;
        Ok(RunResult::Finished(Answer::State(read_back::state(&graph)?).into()))
    }

    fn run_notation(&self, lowered: &Lowered, options: &Options, made: &mut Made<'_>) -> RunResult {
        let settings = self.settings(options);
        let mut machine = vm::Machine::new(&settings);
        let evaluator = match options.uses_the_stepper() {
            true => Evaluator::Stepper(&settings),
            false => Evaluator::Vm(&mut machine),
        };
        self.run_notation_on(lowered, evaluator, options.wants_store, made)
    }

    pub(super) fn run_notation_on(
        &self,
        lowered: &Lowered,
        evaluator: Evaluator<'_>,
        wants_store: bool,
        made: &mut Made<'_>,
    ) -> RunResult {
        let mut bindings = Vec::new();
        let result = lowered.run(evaluator, &mut |binding| {
            bindings.push(binding.clone());
            made(binding)
        });
        let bindings = (self.language == Language::Sml).then_some(Answer::Bindings(bindings));
        let finish = |graph: Graph| {
            let answer = match bindings.clone() {
                Some(bindings) => bindings,
                None => Answer::Value(lowered.show(&graph, Graph::ROOT)?, None),
            };
            let store = wants_store.then(|| lowered.with_labels(&graph)).transpose()?;
            Ok(Outcome { store, ..answer.into() })
        };
        match result.and_then(finish) {
            Ok(outcome) => RunResult::Finished(outcome),
            Err(error) => RunResult::Stopped(self.reworded(error), bindings.map(Outcome::from)),
        }
    }
}
