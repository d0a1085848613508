//! The search for a program on which two runs part.

pub(crate) mod forms;
pub(crate) mod soundness;
pub(crate) mod statistics;

use std::mem::discriminant;
use std::sync::atomic::{AtomicU64, Ordering};

use self::soundness::Violation;
use self::statistics::Counts;
use crate::dialect::Dialect;
use crate::dialect::features::Features;
use crate::differential::{Budget, Comparison, Ending, Verdict, rules, translation};
use crate::generate::exhaustive::Enumeration;
use crate::generate::random::Random;
use crate::generate::{ref_programs, shrink, while_programs};
use crate::lref::ast::Expr;
use crate::lref::{self, print};
use crate::lwhile::ast::Program;
use crate::lwhile::parse;
use crate::lwhile::state::Start;
use crate::marking::external::{self, Examinee, Patience};
use crate::marking::trials::{Needs, Trials};
use crate::parallel;
use crate::rules::{SharedRules, l_while};
use crate::source::{Error, ErrorKind, Result};
use crate::translate::{self, Translation};

/// Programs are judged in parallel, and counted in order, this many at a time.
const BATCH: u64 = 1_024;
/// How many programs are made before one that stays within its profile is given up on.
const MOST_ATTEMPTS: usize = 200;
const TYPED_STEPS: u64 = 150;

#[derive(Clone, Copy)]
pub(crate) enum Programs {
    While { count: u64 },
    UpToSize(usize),
    Ref { count: u64 },
}

/// What the L_While interpreter is compared with.
#[derive(Clone, Copy)]
pub(crate) enum Rival<'r> {
    Translation(&'r (dyn Fn(&Program, &Start) -> Translation + Sync)),
    External(&'r dyn Examinee),
    Rules(&'r SharedRules),
}

impl Rival<'_> {
    pub const OURS: Rival<'static> = Rival::Translation(&translate::translate);
}

pub(crate) struct FuzzSearch<'s> {
    pub programs: Programs,
    pub seed: u64,
    pub size: usize,
    pub dialect: Dialect,
    pub start: Start,
    pub budget: Budget,
    pub rival: Rival<'s>,
}

#[derive(Default)]
pub(crate) struct Report {
    pub programs: u64,
    pub inconclusive: u64,
    pub outcomes: Counts,
    pub rules: Counts,
    pub counterexample: Option<FailingProgram>,
    /// The shortest program that L_While ends, and that a set of rules does not within ample fuel.
    pub undecided: Option<Box<(String, Comparison)>>,
    pub was_interrupted: bool,
}

pub(crate) struct FailingProgram {
    /// Of the program that it was shrunk from, counted from 1.
    pub number: u64,
    /// How many programs a search must be asked for to reach that one.
    pub count: u64,
    /// In the syntax of the course, and in ours.
    pub source: String,
    pub ours: String,
    pub evidence: Evidence,
    /// If it is against another interpreter.
    pub needs: Option<Needs>,
}

pub(crate) enum Evidence {
    Runs(Box<Comparison>),
    Property(Violation),
}

enum Specimen {
    While(Program),
    Ref(Expr),
}

#[derive(Default)]
struct FuzzTrial {
    /// The kind of error with which the program ended, if it did not end well.
    error: Option<ErrorKind>,
    rules: Counts,
    failure: Option<Box<(Specimen, Evidence)>>,
    undecided: Option<Box<(String, Comparison)>>,
}

impl Programs {
    pub fn count(self) -> u64 {
        match self {
            Programs::While { count } | Programs::Ref { count } => count,
            Programs::UpToSize(size) => Enumeration::up_to(size).len(),
        }
    }
}

impl FuzzSearch<'_> {
    /// `progress` is told of each program. The report is the same however many threads there are.
    pub fn run(&self, progress: &(dyn Fn() + Sync)) -> Result<Report> {
        let enumeration =
            Enumeration::up_to(if let Programs::UpToSize(size) = self.programs { size } else { 0 });
        let (total, mut report, first_failure) =
            (self.programs.count(), Report::default(), AtomicU64::new(u64::MAX));
        for first in (0..total).step_by(BATCH as usize) {
            let trials = parallel::map(first..total.min(first.saturating_add(BATCH)), |index| {
                let is_wanted =
                    index < first_failure.load(Ordering::Relaxed) && !self.budget.limits.is_interrupted();
                let trial = if is_wanted { Some(self.trial(index, &enumeration)) } else { None };
                let trial = trial.filter(|_| !self.budget.limits.is_interrupted());
                if matches!(trial, Some(Err(_) | Ok(Some(FuzzTrial { failure: Some(_), .. })))) {
                    first_failure.fetch_min(index, Ordering::Relaxed);
                }
                progress();
                trial
            });
            for (count, trial) in (first + 1..).zip(trials) {
                let Some(trial) = trial.transpose()? else {
                    return Ok(Report { was_interrupted: true, ..report });
                };
                let Some(trial) = trial else { continue };
                if let Some((subject, evidence)) = report.count(trial) {
                    report.counterexample =
                        Some(self.counterexample(subject, evidence, report.programs, count));
                    return Ok(Report { was_interrupted: self.budget.limits.is_interrupted(), ..report });
                }
            }
        }
        Ok(report)
    }

    /// `None` when the program with this index is outside the profile.
    fn trial(&self, index: u64, enumeration: &Enumeration) -> Result<Option<FuzzTrial>> {
        let mut random = Random::new(self.seed, index);
        let admitted = |program: Program| {
            let is_sent = matches!(self.rival, Rival::External(_));
            Some(if is_sent { self.dialect.completed(&program, &self.start) } else { program })
                .filter(|program| self.dialect.admits(program, &self.start, &self.budget.limits))
        };
        let program = match self.programs {
            Programs::Ref { .. } => {
                return Ok(Some(self.ref_trial(ref_programs::program(&mut random, self.size))));
            }
            Programs::UpToSize(_) => admitted(enumeration.program(index)),
            Programs::While { .. } => (0..MOST_ATTEMPTS).find_map(|attempt| {
                let size = while_programs::size_at(attempt, self.size);
                admitted(while_programs::program(&mut random, &self.dialect, size, self.start.unset_is_zero))
            }),
        };
        program.map(|program| self.while_trial(program)).transpose()
    }

    fn while_trial(&self, generated: Program) -> Result<FuzzTrial> {
        let text = self.dialect.print_as_ours(&generated);
        let failure =
            |program: Program, evidence: Evidence| Some(Box::new((Specimen::While(program), evidence)));
        let program = match parse::parse(&text) {
            Ok(parsed) if parsed.is_same_as(&generated) => parsed,
            parsed => {
                let found = parsed.as_ref().map_or_else(Error::message, |_| "another tree");
                let evidence =
                    Evidence::Property(Violation::new("printing and parsing", "the same tree", found));
                return Ok(FuzzTrial { failure: failure(generated, evidence), ..FuzzTrial::default() });
            }
        };
        let (start, budget) = (&self.start, &self.budget);
        let comparison = match self.rival {
            Rival::Translation(translate) => {
                translation::in_lockstep(&program, &translate(&program, start), start, budget)
            }
            Rival::Rules(shared) => {
                let set = shared.get()?;
                rules::with_rules(&program, &l_while::read(&set, &text)?, &set, start, budget)
            }
            Rival::External(other) => {
                let sent = self.dialect.print(&program) + "\n";
                external::compare(&program, &sent, start, budget, (other, Patience::Full))?
            }
        };
        let error = match (&comparison.expected.ending, &comparison.actual.ending, comparison.verdict) {
            (_, Ending::Error(error), Verdict::Inconclusive) | (Ending::Error(error), ..) => {
                Some(error.kind())
            }
            _ => None,
        };
        let rules = match &comparison.rules_used[..] {
            [] => statistics::rules_applied(&program, start, &budget.limits),
            used => Counts(used.iter().map(|(name, count)| (name.to_string().into(), *count)).collect()),
        };
        let is_undecided = matches!(self.rival, Rival::Rules(_))
            && comparison.verdict == Verdict::Inconclusive
            && !comparison.expected.ending.is_cut_short();
        let undecided = is_undecided.then(|| Box::new((text, comparison.clone())));
        let failure = if comparison.verdict == Verdict::Disagree {
            failure(program, Evidence::Runs(Box::new(comparison)))
        } else if let Rival::Translation(_) = self.rival
            && let Err(violation) = forms::check(&program, start, budget, &forms::ours)
        {
            failure(program, Evidence::Property(violation))
        } else {
            None
        };
        Ok(FuzzTrial { error, rules, failure, undecided })
    }

    fn ref_trial(&self, term: Expr) -> FuzzTrial {
        let mut rules = Counts::default();
        let checked = soundness::check(&term, &self.budget.limits, TYPED_STEPS, &mut rules);
        let error = checked.as_ref().ok().copied().flatten();
        let failure = checked.err().map(|it| Box::new((Specimen::Ref(term), Evidence::Property(it))));
        FuzzTrial { error, rules, failure, undecided: None }
    }

    /// Shrinks a failure.
    fn counterexample(
        &self,
        subject: Specimen,
        evidence: Evidence,
        number: u64,
        count: u64,
    ) -> FailingProgram {
        let limits = &self.budget.limits;
        let evidence_of =
            |trial: FuzzTrial| trial.failure.map(|failure| failure.1).filter(|_| !limits.is_interrupted());
        let (program, evidence, needs) = match (subject, self.rival, &evidence) {
            (Specimen::Ref(term), ..) => {
                let fails = |term: &Expr| {
                    lref::types::type_of(term).ok().and_then(|_| evidence_of(self.ref_trial(term.clone())))
                };
                let small = soundness::shrink(term, |term| !limits.is_interrupted() && fails(term).is_some());
                let (source, evidence) = (print::line(&small), fails(&small).unwrap_or(evidence));
                return FailingProgram { number, count, ours: source.clone(), source, evidence, needs: None };
            }
            (Specimen::While(program), Rival::External(other), Evidence::Runs(_)) => {
                let trials = Trials::new(&self.start, &self.budget, other);
                match trials.shrunk((&program, &self.dialect), usize::MAX, |_| true, |_| false) {
                    Some(small) => {
                        let needs = trials.needs(&small, &self.dialect);
                        (small.program, Evidence::Runs(Box::new(small.runs)), Some(needs))
                    }
                    None => (program, evidence, None),
                }
            }
            (Specimen::While(program), ..) => {
                let fails = |program: &Program| {
                    if limits.is_interrupted() || !self.dialect.admits(program, &self.start, limits) {
                        return None;
                    }
                    evidence_of(self.while_trial(program.clone()).ok()?)
                };
                // A candidate that declares a name in the wrong block fails in another way.
                let fails_alike = |candidate: &Program| {
                    Some(fails(candidate).is_some_and(|own| discriminant(&own) == discriminant(&evidence)))
                };
                let small =
                    shrink::shrink(program.clone(), &self.start, limits, |_| Features::NONE, fails_alike);
                fails(&small).map_or((program, evidence, None), |evidence| (small, evidence, None))
            }
        };
        let (source, ours) = (self.dialect.print(&program), self.dialect.print_as_ours(&program));
        FailingProgram { number, count, source, ours, evidence, needs }
    }
}

impl Report {
    /// Returns what failed, if anything did.
    fn count(&mut self, trial: FuzzTrial) -> Option<(Specimen, Evidence)> {
        self.programs += 1;
        self.inconclusive +=
            u64::from(trial.failure.is_none() && trial.error.is_some_and(ErrorKind::is_cut_short));
        self.outcomes.add(trial.error.map_or("ok", ErrorKind::name), 1);
        for (name, count) in trial.rules.0 {
            self.rules.add(name, count);
        }
        self.undecided = self.undecided.take().into_iter().chain(trial.undecided).min_by_key(|it| it.0.len());
        trial.failure.map(|failure| *failure)
    }
}
