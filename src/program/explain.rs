//! The trace, the derivation and the page of a program.

use super::{Engine, Language, Options, Program, Tree};
use crate::explain::derive::{self, Derivation, Extent};
use crate::explain::page::{self, Recording};
use crate::explain::trace::{self, Sink, Watcher};
use crate::explain::{DEFAULT_FUEL, Detail};
use crate::lref::stepper::Stepper;
use crate::lwhile::ast;
use crate::lwhile::state::Start;
use crate::source::{Error, Result};
use crate::translate::Translation;
use crate::translate::forms::{self, Form};

fn bounded(options: &Options) -> Options {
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
        self.accept(options).and_then(|()| self.checked_type(options)).map(drop)
    }

    /// Of a program that has been admitted.
    pub(crate) fn trace(&self, options: &Options, detail: Detail, sink: Sink<'_>) -> Result<()> {
        let options = &bounded(options);
        let traced = match self.interpreted(options) {
            Some(tree) => trace::of_while(tree, &options.start, &options.limits, detail, sink),
            None => {
                Watcher::new(Stepper::new(&self.term(options)?, &self.settings(options)), detail).run(sink)
            }
        };
        traced.map_err(|error| self.reworded(error))
    }

    pub(crate) fn derivation(&self, options: &Options, extent: Extent) -> Result<Derivation> {
        self.admit(options)?;
        let options = &bounded(options);
        Ok(self.in_its_own_words(match self.interpreted(options) {
            Some(tree) => derive::execution(tree, &options.start, &options.limits, extent),
            None => derive::evaluation(&self.term(options)?, &self.settings(options), extent),
        }))
    }

    pub(crate) fn typing_derivation(&self, options: &Options, extent: Extent) -> Result<Derivation> {
        self.accept(options)?;
        if self.language.notation().is_some() {
            let message =
                format!("{} becomes untyped L_Ref, which has no typing derivation", self.language.title());
            let help = (self.language == Language::Sml)
                .then(|| "`check` prints the types that are inferred".to_owned());
            return Err(Error::usage(message).maybe_help(help));
        }
        Ok(self.in_its_own_words(derive::typing(&self.term(options)?, options.variance, extent)))
    }

    fn in_its_own_words(&self, derivation: Derivation) -> Derivation {
        Derivation { error: derivation.error.map(|error| self.reworded(error)), ..derivation }
    }

    /// The translation of an L_While program, and how its run begins. A function is called.
    fn shown_on_a_page(&self, Options { start, form, .. }: &Options) -> Result<Option<(Translation, Start)>> {
        let Tree::While(tree, _) = &self.tree else { return Ok(None) };
        self.make_room_to_translate()?;
        if form.is_function {
            return forms::called(tree, start, *form).map(Some);
        }
        Ok(Some((forms::translate(tree, start, *form)?, start.clone())))
    }

    /// The HTML, and the run that it shows.
    pub(crate) fn page(&self, options: &Options, most_steps: usize) -> Result<(String, Recording)> {
        let shown = self.shown_on_a_page(options).map_err(|error| error.within(&self.source))?;
        let start = shown.as_ref().map_or(&options.start, |(_, start)| start).clone();
        self.accept(options)?;
        let options = &Options { start, form: Form::default(), ..options.clone() };
        let derivation = self.derivation(options, Extent { depth: None, detail: Detail::JUDGEMENT })?;
        // The steps bound the recording, unless fuel is given.
        let limits = bounded(options).limits.with_fuel(options.limits.fuel);
        let settings = self.settings(&Options { limits, ..options.clone() });
        let mut recording = match (self.interpreted(options), &shown) {
            (Some(tree), Some((translation, start))) => {
                page::of_while(tree, translation, &self.source, start, &settings, most_steps)
            }
            (None, Some((translation, _))) => page::of_ref(&translation.term, &settings, most_steps),
            _ => page::of_ref(&self.term(options)?, &settings, most_steps),
        };
        recording.error = recording.error.map(|error| self.reworded(error));
        let language = (self.language.name(), self.language.title());
        Ok((page::html(&self.source, language, &recording, &derivation), recording))
    }
}
