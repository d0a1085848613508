//! The trace, the derivation and the page of a program.

use serde_json::json;

use super::{Engine, Language, Options, Program, Tree};
use crate::explain::derive::{self, Derivation, Extent};
use crate::explain::page::{self, Recording};
use crate::explain::trace::{self, Sink, Watcher};
use crate::explain::{DEFAULT_FUEL, Detail};
use crate::lref::ast::Expr;
use crate::lref::stepper::Stepper;
use crate::lwhile::ast;
use crate::notations::Spelling;
use crate::source::{Error, Name, Result};
use crate::translate::Translation;
use crate::translate::forms::{self, Form};

/// Which derivation of a program.
#[derive(Clone, Copy)]
pub(crate) enum TreeOf {
    Run,
    /// The small step with this number, from 1.
    Step(u64),
    Typing,
}

pub(super) fn bounded(options: &Options) -> Options {
    Options { limits: options.limits.bounded_by_default(DEFAULT_FUEL), ..options.clone() }
}

impl Program {
    /// The L_While program, unless an engine of L_Ref is asked for. Only the stepper can show its steps.
    fn interpreted(&self, options: &Options) -> Option<&ast::Program> {
        match (&self.tree, options.engine) {
            (Tree::While(tree, _), None | Some(Engine::While)) => Some(tree),
            _ => None,
        }
    }

    /// Refuses a program that may not be run with these options.
    pub(crate) fn admit(&self, options: &Options) -> Result<()> {
        self.accept(options)?;
        self.checked_type(options)?;
        Ok(())
    }

    pub(super) fn spelling(&self) -> Spelling {
        if let Tree::Notation(lowered) = &self.tree { lowered.spelling() } else { Spelling::default() }
    }

    /// Refuses a program that cannot be traced. One that has rules gives the words of their constructs.
    pub(crate) fn admit_to_a_trace(&self, options: &Options) -> Result<Option<Vec<Name>>> {
        self.admit(options)?;
        let Some(by_rules) = self.by_rules()? else { return Ok(None) };
        by_rules.needs_small_steps("a trace").map(|()| Some(by_rules.rules.keywords()))
    }

    /// Of a program that has been admitted.
    pub(crate) fn trace(&self, options: &Options, detail: Detail, sink: Sink<'_>) -> Result<()> {
        if let Some(by_rules) = self.by_rules()? {
            return by_rules.trace(options, detail, sink);
        }
        let options = &bounded(options);
        let traced = match self.interpreted(options) {
            Some(tree) => trace::of_while(tree, &options.start, &options.limits, detail, sink),
            None => {
                let stepper = Stepper::new(&self.term(options)?, &self.settings(options));
                let spelling = if detail == Detail::WHOLE { Spelling::default() } else { self.spelling() };
                Watcher::new(stepper, detail, spelling).run(sink)
            }
        };
        traced.map_err(|error| self.reworded(error))
    }

    /// With a note, if there was more than one to choose from.
    pub(crate) fn tree_of(
        &self,
        subject: TreeOf,
        options: &Options,
        extent: Extent,
    ) -> Result<(Derivation, Option<String>)> {
        match (self.by_rules()?, subject) {
            (Some(by_rules), TreeOf::Step(number)) => by_rules.derivation(options, Some(number), extent),
            (Some(by_rules), _) => by_rules.derivation(options, None, extent),
            (None, _) => Ok((self.derivation(subject, options, extent)?, None)),
        }
    }

    pub(crate) fn derivation(
        &self,
        subject: TreeOf,
        options: &Options,
        extent: Extent,
    ) -> Result<Derivation> {
        if matches!(subject, TreeOf::Typing) { self.accept(options) } else { self.admit(options) }?;
        let options = &bounded(options);
        let derivation = match (subject, self.interpreted(options)) {
            (TreeOf::Run, Some(tree)) => derive::execution(tree, &options.start, &options.limits, extent),
            (TreeOf::Run, None) if extent.opens_expressions => {
                return Err(Error::usage("`--expressions` is for the interpreter of L_While")
                    .help("a derivation of L_Ref has the premises of its expressions already"));
            }
            (TreeOf::Run, None) => derive::evaluation(&self.term(options)?, &self.settings(options), extent),
            (TreeOf::Step(number), _) => {
                derive::small_step(&self.term(options)?, &self.settings(options), number, extent)
                    .map_err(|error| self.reworded(error))?
            }
            (TreeOf::Typing, _) if self.language.notation().is_some() => {
                let title = self.language.title();
                let error =
                    Error::usage(format!("{title} becomes untyped L_Ref, which has no typing derivation"));
                let help = "`check` prints the types that are inferred";
                return Err(if self.language == Language::Sml { error.help(help) } else { error });
            }
            (TreeOf::Typing, _) => derive::typing(&self.term(options)?, options.variance, extent),
        };
        Ok(Derivation { error: derivation.error.map(|error| self.reworded(error)), ..derivation })
    }

    /// How the run on a page begins, and the translation of an L_While program. A function is called.
    fn staged(&self, options: &Options) -> Result<(Options, Option<Translation>)> {
        self.admit(options)?;
        self.refuse_a_construct()?;
        let Tree::While(tree, _) = &self.tree else { return Ok((options.clone(), None)) };
        self.make_room_to_translate()?;
        let Options { start, form, .. } = options;
        let staged = match form.is_function {
            true => forms::called(tree, start, *form),
            false => forms::translate(tree, start, *form).map(|translation| (translation, start.clone())),
        };
        let (translation, start) = staged.map_err(|error| error.within(&self.source))?;
        Ok((Options { start, form: Form::default(), ..options.clone() }, Some(translation)))
    }

    /// The run as a page shows it, and the options with which that begins.
    pub(crate) fn recording(&self, options: &Options, most_steps: usize) -> Result<(Recording, Options)> {
        let (options, translation) = self.staged(options)?;
        // The steps bound the recording, unless fuel is given.
        let limits = bounded(&options).limits.with_fuel(options.limits.fuel);
        let (settings, source) = (self.settings(&Options { limits, ..options.clone() }), &self.source);
        let of_ref = |term: &Expr| page::of_ref(term, source, &self.spelling(), &settings, most_steps);
        let mut recording = match (self.interpreted(&options), &translation) {
            (Some(tree), Some(translation)) => {
                page::of_while(tree, translation, source, &options.start, &settings, most_steps)
            }
            (None, Some(translation)) => of_ref(&translation.term),
            _ => of_ref(&self.term(&options)?),
        };
        recording.error = recording.error.map(|error| self.reworded(error));
        Ok((recording, options))
    }

    /// The HTML, and the run that it shows.
    pub(crate) fn page(&self, options: &Options, most_steps: usize) -> Result<(String, Recording)> {
        let (recording, staged) = self.recording(options, most_steps)?;
        let mut trees = vec![page::tree("Derivation", self.derivation(TreeOf::Run, &staged, page::EXTENT)?)];
        if self.language.notation().is_none() && !options.is_untyped {
            let title = if self.language == Language::While { "Typing of the translation" } else { "Typing" };
            trees.push(page::tree(title, self.derivation(TreeOf::Typing, options, page::EXTENT)?));
        }
        let mut data = json!({
            "title": self.source.name(),
            "source": self.source.text(),
            "language": self.language.syntax(),
            "lRef": Language::Ref.syntax(),
        });
        (data["run"], data["trees"]) = (recording.as_json(), trees.into());
        Ok((page::html::document(&data), recording))
    }
}
