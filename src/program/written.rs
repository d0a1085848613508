//! Checking written work, with the options of the command line.

use std::rc::Rc;

use super::explain::bounded;
use super::{Language, Options, Program, Tree};
use crate::layout::{self, Manuscript};
use crate::rules::{Arrow, RuleSet, l_while};
use crate::source::{Error, ErrorKind, Result, Source, Warning};
use crate::written::l_while::{Marker, TreeVerdict, WhileTrace, WrittenTree};
use crate::written::{self, TraceVerdict, l_ref};

/// What written work is held to.
pub(crate) struct Examiner<'e> {
    /// As they were asked for.
    pub language: Option<Language>,
    pub rules: Option<Rc<RuleSet>>,
    pub options: &'e Options,
    pub is_strict: bool,
}

/// A verdict, with the text that its places are in.
pub(crate) struct Examined<V> {
    pub source: Source,
    pub warnings: Vec<Warning>,
    pub verdict: V,
}

impl Options {
    pub(crate) fn marker(&self) -> Marker {
        Marker {
            first_state: l_while::state(&self.start.state),
            unset_is_zero: self.start.unset_is_zero,
            limits: self.limits.clone(),
        }
    }
}

impl Examiner<'_> {
    /// Lays the text out, once, for `judge`, which is also given the rules whose constructs it may have.
    fn examine<V>(
        &self,
        source: &Source,
        judge: impl FnOnce(&Manuscript<'_>, &RuleSet, &Source) -> Result<(V, Vec<Warning>)>,
    ) -> Result<Examined<V>> {
        Language::Ref.measure(source.text())?;
        let (source, rules) = (
            Source::new(source.name(), &layout::plain(source.text())),
            self.rules.clone().unwrap_or_else(RuleSet::big_step),
        );
        let judged =
            written::manuscript(source.text(), &rules).and_then(|work| judge(&work, &rules, &source));
        let (verdict, warnings) = judged.map_err(|error| error.within(&source))?;
        Ok(Examined { source, warnings, verdict })
    }

    /// That of a trace, whatever was asked for.
    #[cfg(any(feature = "playground", not(feature = "cli")))]
    pub fn language_of(&self, source: &Source) -> Result<Language> {
        let is_while =
            self.examine(source, |work, rules, _| Ok((written::is_of_while(work, rules), Vec::new())))?;
        Ok(if is_while.verdict { Language::While } else { Language::Ref })
    }

    pub fn trace(&self, source: &Source) -> Result<Examined<TraceVerdict>> {
        match (self.language, &self.rules) {
            (Some(other), Some(_)) if other != Language::While => {
                return Err(Error::usage(format!("`--rules` cannot check a trace of {}", other.title())));
            }
            (Some(other), None) if other.notation().is_some() => {
                return Err(Error::usage(format!(
                    "`--check` reads L_Ref and L_While, and not a trace of {}",
                    other.title()
                )));
            }
            (_, Some(rules)) if rules.arrow == Arrow::Big => {
                return Err(Error::usage(format!(
                    "a trace needs small steps, and `{}` has big ones",
                    rules.name()
                ))
                .help("`derive --check` checks a tree"));
            }
            _ => {}
        }
        self.examine(source, |work, rules, source| {
            let may_be_while = || self.rules.is_some() || written::is_of_while(work, rules);
            if !self.language.map_or_else(may_be_while, |it| it == Language::While) {
                return Ok((self.trace_of_ref(work, source)?, Vec::new()));
            }
            let trace = WhileTrace::read(work, rules)?;
            Ok((
                trace.verdict(self.rules.as_deref(), &self.options.marker(), self.is_strict)?,
                trace.warnings,
            ))
        })
    }

    fn trace_of_ref(&self, work: &Manuscript<'_>, source: &Source) -> Result<TraceVerdict> {
        let (lines, size) = (l_ref::read(work)?, Language::Ref.measure(source.text())?);
        let tree = Tree::Ref(lines[0].term.clone());
        let program = Program { source: source.clone(), language: Language::Ref, tree, rules: None, size };
        match program.admit(self.options) {
            Ok(()) => l_ref::check(&lines, &program.settings(&bounded(self.options)), self.is_strict),
            Err(error) if error.kind() != ErrorKind::IllTyped => Err(error),
            Err(_) if let Some(doubt) = &lines[0].doubt => Err(doubt.clone()),
            Err(error) if error.diagnostic().help.concat().contains("--untyped") => Err(error),
            Err(error) => Err(error.help("to check the trace of a term that has no type, add `--untyped`")),
        }
    }

    pub fn tree(&self, source: &Source) -> Result<Examined<(WrittenTree, TreeVerdict)>> {
        self.examine(source, |work, rules, source| {
            let (tree, warnings) = WrittenTree::read(work, rules)?;
            let verdict = tree.verdict(self.rules.clone(), &self.options.marker(), source)?;
            Ok(((tree, verdict), warnings))
        })
    }
}
