//! More notations for state. Each is lowered into L_Ref, and none has an evaluator.

#![cfg_attr(not(feature = "cli"), expect(dead_code))]

mod eopl;
mod names;
mod resugar;
mod scheme;
mod sexp;
mod sml;
mod spelling;

use std::fmt;
use std::sync::Arc;

pub(crate) use self::eopl::syntax_errors::KEYWORDS as EOPL_KEYWORDS;
use self::names::Names;
pub(crate) use self::sml::syntax_errors::KEYWORDS as SML_KEYWORDS;
pub(crate) use self::spelling::Spelling;
use crate::lref::Settings;
use crate::lref::ast::Expr;
use crate::lref::helpers::{self, HelperDefinitions};
use crate::lref::stepper::{self, Stepper};
use crate::lref::value::{Graph, Id, Labelled, RunEffect, Value, ValuePiece};
use crate::lref::vm::{Machine, Watch};
use crate::source::{Error, Name, Result, Source, Warning};

static HELPERS: HelperDefinitions = HelperDefinitions::new(|| helpers::read(include_str!("helpers.ref")));

/// Each of EOPL's languages from the second on builds on the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub(crate) enum Notation {
    ExplicitRefs,
    ImplicitRefs,
    MutablePairs,
    CallByReference,
    CallByNeed,
    Sexp,
    Sml,
}

/// A top-level binding of Standard ML.
#[derive(Clone, Debug)]
pub(crate) struct TopLevelBinding {
    pub name: Name,
    pub value: String,
    pub of_type: String,
}

impl fmt::Display for TopLevelBinding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "val {} = {} : {}", self.name, self.value, self.of_type)
    }
}

/// Is told of each top-level binding as it is made.
pub(crate) type Made<'m> = dyn FnMut(&TopLevelBinding) -> Result<()> + 'm;

/// What earlier entries of a session have defined. For a program, that is nothing.
#[derive(Clone)]
pub(crate) enum NotationContext {
    Eopl(eopl::EoplContext),
    Sexp(sexp::SexpContext),
    Sml(Box<sml::SmlContext>),
}

impl NotationContext {
    pub fn new(notation: Notation) -> NotationContext {
        match notation {
            Notation::Sexp => NotationContext::Sexp(sexp::SexpContext::default()),
            Notation::Sml => NotationContext::Sml(Box::default()),
            _ => NotationContext::Eopl(eopl::EoplContext::new(notation)),
        }
    }

    /// The entry with which a session begins, if it needs one.
    pub fn prelude(&self) -> Option<String> {
        if let NotationContext::Eopl(context) = self { context.prelude() } else { None }
    }

    /// An entry, unlike a program, may be definitions alone.
    pub fn lower(&mut self, text: &str, is_entry: bool) -> Result<Lowered> {
        match self {
            NotationContext::Eopl(context) => context.lower(text, is_entry),
            NotationContext::Sexp(context) => context.lower(text, is_entry),
            NotationContext::Sml(context) => context.lower(text, is_entry),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Lowered {
    notation: Notation,
    /// Its spans point into the notation's source.
    pub term: Expr,
    /// If there are any, the term's value is the record of what these names of L_Ref now mean.
    pub defined: Vec<Name>,
    /// Whether the text uses a form of the notation, and is not just a number or a name.
    pub is_distinctive: bool,
    pub warnings: Vec<Warning>,
    names: Arc<Names>,
    top_level: Option<Arc<sml::TopLevel>>,
}

pub(crate) enum Evaluator<'e> {
    Vm(&'e mut Machine),
    Stepper(&'e Settings),
}

impl Lowered {
    fn new(
        notation: Notation,
        term: Expr,
        defined: Vec<Name>,
        is_distinctive: bool,
        names: &Names,
    ) -> Lowered {
        let names = Arc::new(names.clone());
        Lowered { notation, term, defined, is_distinctive, warnings: Vec::new(), names, top_level: None }
    }

    pub fn spelling(&self) -> Spelling {
        Spelling::of(self.notation, &self.names)
    }

    pub fn binding_types(&self) -> Option<Vec<(Name, String)>> {
        let bindings = self.top_level.as_ref()?.bindings.iter();
        Some(bindings.map(|binding| (binding.name.clone(), binding.of_type.clone())).collect())
    }

    pub fn run(&self, evaluator: Evaluator<'_>, made: &mut Made<'_>) -> Result<Graph> {
        let Some(top) = &self.top_level else {
            return match evaluator {
                Evaluator::Stepper(settings) => stepper::run(&self.term, settings),
                Evaluator::Vm(machine) => {
                    machine.load(&self.term, &Watch::Nothing);
                    machine.finish()
                }
            };
        };
        let (mut bindings, mut uncaught) = (top.bindings.iter(), None);
        let ending = Lowered::announcing(top, evaluator, |value| {
            if let Value::Left(_) = value.nodes[Graph::ROOT] {
                uncaught = Some(value);
                return Ok(());
            }
            bindings.next().map_or(Ok(()), |binding| made(&top.shown(binding, &value, &self.names)?))
        });
        match (ending, uncaught) {
            (Err(error), Some(exception)) => Err(top.with_argument(error, &exception, &self.names)),
            (ending, _) => ending,
        }
    }

    fn announcing(
        top: &sml::TopLevel,
        evaluator: Evaluator<'_>,
        mut announce: impl FnMut(Graph) -> Result<()>,
    ) -> Result<Graph> {
        match evaluator {
            Evaluator::Vm(machine) => {
                machine.load(&top.announcing, &Watch::Cell(top.herald.clone()));
                while let Some(effect) = machine.next_effect()? {
                    if let RunEffect::Wrote(..) = effect {
                        announce(machine.written()?)?;
                    }
                }
                machine.finish()
            }
            Evaluator::Stepper(settings) => {
                let mut stepper = Stepper::new(&top.announcing, settings);
                while let Some(step) = stepper.step()? {
                    // The herald is the first cell that is made.
                    if (step.rule, step.changed) == ("Assign", Some(0)) {
                        announce(stepper.export_value(&stepper.slots()[&0].contents()[0])?)?;
                    }
                }
                stepper.export()
            }
        }
    }

    /// The value of a name that the term defines, given what L_Ref binds it to.
    pub fn value_of_variable(&self, graph: &Graph, id: Id) -> Id {
        eopl::content_of_variable(self.notation, graph, id).unwrap_or(id)
    }

    /// A value, as the notation prints it. Standard ML prints bindings instead.
    pub fn show(&self, graph: &Graph, id: Id) -> Result<String> {
        graph.write(vec![ValuePiece::Part(id)], &|id| scheme::pieces(self.notation, graph, id))
    }

    pub fn with_labels(&self, graph: &Graph) -> Result<Labelled> {
        match &self.top_level {
            Some(top) => top.with_labels(graph, &self.names),
            None => graph.with_labels(&|id| scheme::pieces(self.notation, graph, id)),
        }
    }

    /// A run-time error of the L_Ref term, in the notation's own words.
    pub fn reworded(&self, error: Error, source: &Source) -> Error {
        match self.notation {
            Notation::Sml => sml::reworded(error),
            notation => scheme::reworded(notation, error, source),
        }
    }
}
