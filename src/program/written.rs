//! Checking written work, with the options of the command line.

use std::rc::Rc;

use super::explain::bounded;
use super::{Language, Options, Program, Tree};
use crate::layout::{self, Manuscript};
use crate::rules::parse::terms::BareBodies;
use crate::rules::{Arrow, RuleSet, l_while};
use crate::source::{Error, ErrorKind, Result, Source, Warning};
use crate::written::l_while::{Marker, TreeVerdict, WhileTrace, WrittenTree};
use crate::written::{self, Assessment, Standing, TraceVerdict, l_ref};

/// What written work is held to.
#[derive(Clone, Default)]
pub(crate) struct Examiner {
    /// As they were asked for.
    pub language: Option<Language>,
    pub rules: Option<Rc<RuleSet>>,
    pub options: Options,
    pub is_strict: bool,
    /// The program that the work must start from.
    pub question: Option<Program>,
    pub bare_bodies: BareBodies,
}

/// A verdict, with the text that its places are in.
pub(crate) struct Examined<V> {
    pub source: Source,
    pub warnings: Vec<Warning>,
    pub verdict: V,
    /// The parts of the work that the verdict does not cover, each once.
    pub unchecked: Vec<String>,
    /// Another way of reading the work by which it is right, in a sentence. If that is a built-in set, its name too.
    pub near_reading: Option<String>,
    pub right_by: Option<String>,
}

/// What a judge is given: the work, the rules whose constructs it may have, and the text.
type JudgeWork<V> = fn(&Examiner, &Manuscript<'_>, &RuleSet, &Source) -> Result<(V, Vec<Warning>)>;

impl Examiner {
    pub fn marker(&self) -> Result<Marker> {
        let rules = self.rules.clone().unwrap_or_else(RuleSet::big_step);
        let read =
            |it: &Program| l_while::read(&rules, it.source.text()).map_err(|error| error.within(&it.source));
        Ok(Marker {
            first_state: l_while::state(&self.options.start.state),
            question: self.question.as_ref().map(read).transpose()?,
            unset_is_zero: self.options.start.unset_is_zero,
            is_strict: self.is_strict,
            limits: self.options.limits.clone(),
        })
    }

    /// That of a trace, whatever was asked for.
    #[cfg(any(feature = "playground", not(feature = "cli")))]
    pub fn language_of(&self, source: &Source) -> Language {
        let (text, rules) =
            (layout::plain(source.text()), self.rules.clone().unwrap_or_else(RuleSet::big_step));
        let is_while =
            written::manuscript(&text, &rules).is_ok_and(|work| written::is_of_while(&work, &rules));
        if is_while { Language::While } else { Language::Ref }
    }

    pub fn trace(&self, source: &Source) -> Result<Examined<TraceVerdict>> {
        let language = self.question.as_ref().map(|it| it.language).or(self.language);
        match (language, &self.rules) {
            (Some(other), Some(_)) if other != Language::While => {
                Err(Error::usage(format!("`--rules` cannot check a trace of {}", other.title())))
            }
            (Some(other), None) if other.notation().is_some() => Err(Error::usage(format!(
                "`--check` reads L_Ref and L_While, and not a trace of {}",
                other.title()
            ))),
            (_, Some(rules)) if rules.arrow == Arrow::Big => {
                Err(Error::usage(format!("a trace needs small steps, and `{}` has big ones", rules.name()))
                    .help("`derive --check` checks a tree"))
            }
            _ => Examiner { language, ..self.clone() }.with_near_readings(source, Examiner::judge_a_trace),
        }
    }

    pub fn tree(&self, source: &Source) -> Result<Examined<(WrittenTree, TreeVerdict)>> {
        if let Some(other) =
            self.question.as_ref().map(|it| it.language).or(self.language).filter(|it| *it != Language::While)
        {
            return Err(Error::usage(format!(
                "`derive --check` reads a tree of L_While, and not of {}",
                other.title()
            )));
        }
        self.with_near_readings(source, |examiner, work, rules, source| {
            let (tree, warnings) = WrittenTree::read(work, rules, examiner.bare_bodies)?;
            let verdict = tree.verdict(examiner.rules.clone(), &examiner.marker()?, source)?;
            Ok(((tree, verdict), warnings))
        })
    }

    fn judge_a_trace(
        &self,
        work: &Manuscript<'_>,
        rules: &RuleSet,
        source: &Source,
    ) -> Result<(TraceVerdict, Vec<Warning>)> {
        let may_be_while = || self.rules.is_some() || written::is_of_while(work, rules);
        if self.language.map_or_else(may_be_while, |it| it == Language::While) {
            let trace = WhileTrace::read(work, rules, self.bare_bodies)?;
            return Ok((trace.verdict(self.rules.clone(), &self.marker()?)?, trace.warnings));
        }
        let (lines, size) = (l_ref::read(work)?, Language::Ref.measure(source.text())?);
        let tree = Tree::Ref(lines[0].term.clone());
        let program = Program { source: source.clone(), language: Language::Ref, tree, rules: None, size };
        let question = self.question.as_ref().map(|it| it.term(&self.options)).transpose()?;
        let verdict = match program.admit(&self.options) {
            Ok(()) => l_ref::check(
                &lines,
                question.as_ref(),
                &program.settings(&bounded(&self.options)),
                self.is_strict,
            ),
            Err(error) if error.kind() != ErrorKind::IllTyped => Err(error),
            Err(_) if let Some(doubt) = &lines[0].doubt => Err(doubt.clone()),
            Err(error) if error.diagnostic().help.concat().contains("--untyped") => Err(error),
            Err(error) => Err(error.help("to check the trace of a term that has no type, add `--untyped`")),
        };
        Ok((verdict?, Vec::new()))
    }

    /// The text is `layout::plain`'s.
    fn examine<V: Assessment>(&self, source: &Source, judge: JudgeWork<V>) -> Result<Examined<V>> {
        let rules = self.rules.clone().unwrap_or_else(RuleSet::big_step);
        let work = written::manuscript(source.text(), &rules).map_err(|error| error.within(source))?;
        let (verdict, warnings) = judge(self, &work, &rules, source).map_err(|error| error.within(source))?;
        let (mut unchecked, mut seen) =
            ([verdict.unchecked(), &work.passed_over()].concat(), rustc_hash::FxHashSet::default());
        unchecked.retain(|part| seen.insert(part.clone()));
        Ok(Examined {
            source: source.clone(),
            warnings,
            verdict,
            unchecked,
            near_reading: None,
            right_by: None,
        })
    }

    /// Work that is wrong as it is read may be right in the notation of the writer's course.
    fn with_near_readings<V: Assessment>(&self, source: &Source, judge: JudgeWork<V>) -> Result<Examined<V>> {
        Language::Ref.measure(source.text())?;
        let source = &Source::new(source.name(), &layout::plain(source.text()));
        let right_by = |examiner: &Examiner, source: &Source| {
            examiner.examine(source, judge).ok().filter(|it| it.verdict.standing() == Standing::Right)
        };
        let in_the_other_language = || {
            let is_right = |language: &Language| {
                right_by(&Examiner { language: Some(*language), ..self.clone() }, source).is_some()
            };
            let other = [Language::While, Language::Ref]
                .into_iter()
                .filter(|_| V::MAY_BE_OF_REF && self.rules.is_none())
                .find(is_right)?;
            Some(format!("It is right as work in {}: pass `--lang {}`.", other.title(), other.name()))
        };
        let mut examined = match self.examine(source, judge) {
            Ok(examined) if matches!(examined.verdict.standing(), Standing::Wrong | Standing::Unfinished) => {
                examined
            }
            Err(error) if matches!(error.kind(), ErrorKind::Syntax | ErrorKind::IllTyped) => {
                return Err(error.maybe_help(in_the_other_language()));
            }
            settled => return settled,
        };
        if self.rules.as_ref().is_some_and(|rules| rules.constructs.is_empty())
            && let Some(other) =
                right_by(&Examiner { rules: None, language: Some(Language::While), ..self.clone() }, source)
            && let Some((set, evaluates_both)) = other.verdict.rules()
        {
            let advice = if evaluates_both {
                "leave out `--rules`".to_owned()
            } else {
                format!("pass `--rules {set}`")
            };
            let by = written::described((set, evaluates_both));
            examined.near_reading =
                Some(format!("It is all right by {by}. If your course has those rules, {advice}."));
            examined.right_by = Some(set.to_owned());
        } else if examined.verdict.standing() == Standing::Wrong {
            let mut readings =
                self.other_readings(source).into_iter().filter(|_| examined.verdict.rules().is_some());
            let right = readings.find(|(examiner, source, _)| right_by(examiner, source).is_some());
            examined.near_reading =
                right.map(|(.., sentence)| sentence.to_owned()).or_else(in_the_other_language);
        }
        Ok(examined)
    }

    /// Of work in L_While, each with what is said if the work is right by it.
    fn other_readings(&self, source: &Source) -> Vec<(Examiner, Source, &'static str)> {
        let (text, mut readings) = (source.text(), Vec::new());
        let own = Examiner { language: Some(Language::While), ..self.clone() };
        if !self.options.start.unset_is_zero {
            let sentence = "It is right with `--unset zero`, by which a variable that is not set reads as 0.";
            readings.push((
                Examiner { options: self.options.clone().unset_is_zero(), ..own.clone() },
                source.clone(),
                sentence,
            ));
        }
        for bare_bodies in
            [BareBodies::OfLoopsRunOn, BareBodies::RunOn].into_iter().filter(|_| text.contains(';'))
        {
            let sentence = "It is right if a body without braces runs on past `;`. Here it is one statement, so put braces around the body.";
            readings.push((Examiner { bare_bodies, ..own.clone() }, source.clone(), sentence));
        }
        let is_a_read =
            |at: usize| text[at..].starts_with('!') && text[at + 1..].starts_with(char::is_alphabetic);
        let without: String =
            text.char_indices().map(|(at, c)| if is_a_read(at) { ' ' } else { c }).collect();
        if without != text {
            let sentence =
                "It is right if `!x` reads the variable `x`. Here `!` means `not`, so leave it out.";
            readings.push((own, Source::new(source.name(), &without), sentence));
        }
        readings
    }
}
