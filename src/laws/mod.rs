//! Tests a law, such as `do s while b ⟺ s; while b do s`, by filling its placeholders and running both sides.
//!
//! `shapes` says what can stand for a placeholder, `instances` fills them, and `sides` compares the two runs.

mod instances;
mod shapes;
mod sides;

use std::hash::BuildHasher;
use std::ops::ControlFlow;

use rustc_hash::{FxBuildHasher, FxHashSet};

use self::instances::{Instance, Instances};
use self::shapes::Kind;
use self::sides::{Runner, Verdict as Trial};
use crate::differential::{Ending, Verdict};
use crate::generate::random::Random;
use crate::int::Int;
use crate::lwhile::state::State;
use crate::rules::print::Printer;
use crate::rules::term::{Form, Term};
use crate::rules::{Law, RuleSet, l_while};
use crate::source::limits::{self, Limits};
use crate::source::{Name, Result};

/// Unless a count is given, a search ends after so many instances, or so many uses of rules.
const DEFAULT_COUNT: u64 = 10_000;
const DEFAULT_USES: u64 = 2_000_000;
/// One instance in so many is one of the smallest.
const SHARE_OF_THE_SMALLEST: u64 = 4;
const MOST_PLACEHOLDERS: usize = 32;
/// While a counterexample is shrunk: the most runs, and how many other states each variant is tried from.
const MOST_SHRINKING: usize = 30_000;
const OTHER_STATES: usize = 3;

pub(crate) struct Example {
    /// What stands for each placeholder.
    pub fillers: Vec<(Name, String)>,
    pub state: State,
    pub programs: [String; 2],
    pub endings: [Ending; 2],
    /// Placeholders that it needs to be one variable.
    pub aliases: Vec<[Name; 2]>,
}

#[derive(Default)]
pub(crate) struct Findings {
    pub tried: u64,
    pub ended: u64,
    pub stuck: u64,
    /// On both sides, as was shown.
    endless: u64,
    pub counterexample: Option<Example>,
    /// An instance on which one side ended, and the other neither did nor was shown not to.
    pub doubt: Option<Example>,
    /// The file's own rules that no run used.
    pub unused: Vec<Name>,
    /// The law's constructs that no rule is about.
    pub undefined: Vec<String>,
}

impl Findings {
    pub fn verdict(&self) -> Verdict {
        match self {
            Findings { counterexample: Some(_), .. } => Verdict::Disagree,
            Findings { doubt: None, tried: 1.., .. } if self.undefined.is_empty() && self.has_compared() => {
                Verdict::Agree
            }
            _ => Verdict::Inconclusive,
        }
    }

    pub fn has_compared(&self) -> bool {
        self.ended > 0 || self.endless > 0 && self.stuck == 0
    }
}

struct Search<'s> {
    instances: Instances<'s>,
    runner: Runner<'s>,
    random: Random,
    limits: &'s Limits,
    findings: Findings,
    doubt: Option<Instance>,
}

pub(crate) fn test(
    rules: &RuleSet,
    law: &Law,
    (count, seed): (Option<u64>, u64),
    limits: &Limits,
) -> Result<Findings> {
    let instances = Instances::new(rules, law)?;
    if instances.places.len() > MOST_PLACEHOLDERS {
        return Err(limits::exceeded("a law may have at most 32 placeholders").at(law.span));
    }
    let runner = Runner::new(rules, law.sides.iter().map(Term::size).sum::<usize>() * 20, limits);
    let mut search = Search {
        instances,
        runner,
        random: Random::new(seed, 0),
        limits,
        findings: Findings::default(),
        doubt: None,
    };
    let found = search.find(count)?;
    let (mut findings, doubt) = (std::mem::take(&mut search.findings), search.doubt.take());
    let used = |name: &Name| {
        rules.rules.iter().zip(&search.runner.engine.uses).any(|(rule, uses)| rule.name == *name && *uses > 0)
    };
    findings.unused = rules
        .rules
        .iter()
        .filter(|it| !it.is_inherited && !rules.is_built_in() && !used(&it.name))
        .map(|it| it.name.clone())
        .collect();
    findings.unused.dedup();
    findings.undefined = undefined(rules, law);
    match found {
        Some(found) => findings.counterexample = Some(search.counterexample(found, count)?),
        None => findings.doubt = doubt.map(|doubt| search.example(&doubt)),
    }
    Ok(findings)
}

fn undefined(rules: &RuleSet, law: &Law) -> Vec<String> {
    let has = |terms: &mut dyn Iterator<Item = &Term>, form| {
        terms.flat_map(Term::walk).any(|it| it.form() == Some(form))
    };
    let is_undefined = |(number, _): &(usize, _)| {
        let form = Form::Own(*number as u16);
        has(&mut law.sides.iter(), form)
            && !has(&mut rules.rules.iter().map(|it| &it.conclusion.goal.term), form)
    };
    rules
        .constructs
        .iter()
        .enumerate()
        .filter(is_undefined)
        .map(|(_, it)| Printer::whole(rules).term(&it.pattern))
        .collect()
}

impl Search<'_> {
    /// The smallest instances, each from two states, and then random ones. None counts twice.
    fn find(&mut self, count: Option<u64>) -> Result<Option<Instance>> {
        let uses = |search: &Self| search.runner.engine.uses.iter().sum::<u64>();
        let (most_uses, count) =
            (count.map_or(uses(self) + DEFAULT_USES, |_| u64::MAX), count.unwrap_or(DEFAULT_COUNT));
        let (mut smallest, mut visited) = (Vec::new(), 0);
        let _ = self.instances.smallest(&mut |fillers| {
            smallest.extend(self.instances.allows(fillers).then(|| fillers.to_vec()));
            visited += 1;
            if 2 * smallest.len() as u64 >= count / SHARE_OF_THE_SMALLEST || visited > 20 * count {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        let mut smallest =
            smallest.into_iter().flat_map(|fillers| [(fillers.clone(), true), (fillers, false)]);
        let mut seen = FxHashSet::default();
        for _ in 0..count.saturating_mul(3) {
            self.limits.poll()?;
            let (fillers, is_from_zeros) =
                smallest.next().unwrap_or_else(|| (self.instances.random(&mut self.random), false));
            let values = if is_from_zeros {
                self.instances.zeros()
            } else {
                self.instances.random_values(&mut self.random)
            };
            let instance = Instance { fillers, values };
            if !seen.insert(FxBuildHasher.hash_one(self.instances.programs(&instance))) {
                continue;
            }
            let trial = self.trial(&instance);
            self.findings.tried += u64::from(trial != Trial::NotCounted);
            match trial {
                Trial::Differ => return Ok(Some(instance)),
                Trial::Ended => self.findings.ended += 1,
                Trial::Stuck => self.findings.stuck += 1,
                Trial::Doubt => {
                    self.doubt = self
                        .doubt
                        .take()
                        .into_iter()
                        .chain([instance])
                        .min_by_key(|it| self.instances.measure(it))
                }
                Trial::Endless => self.findings.endless += 1,
                Trial::Unfinished | Trial::NotCounted => {}
            }
            if self.findings.tried == count || uses(self) > most_uses {
                break;
            }
        }
        Ok(None)
    }

    fn trial(&mut self, instance: &Instance) -> Trial {
        let (programs, state) = self.instances.programs(instance);
        if self.instances.allows(&instance.fillers) {
            self.runner.compare(&programs, &state).0
        } else {
            Trial::NotCounted
        }
    }

    /// The pairs of variable placeholders.
    fn pairs(&self) -> Vec<[usize; 2]> {
        let variables: Vec<usize> = (0..self.instances.places.len())
            .filter(|&at| self.instances.places[at].1 == Kind::Variable)
            .collect();
        variables
            .iter()
            .flat_map(|&a| variables.iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
            .collect()
    }

    /// It has one variable for two placeholders only if the search finds none that does without.
    fn counterexample(&mut self, mut found: Instance, count: Option<u64>) -> Result<Example> {
        let (pairs, given) = (self.pairs(), self.instances.apart.len());
        self.instances.apart.extend(&pairs);
        if !self.instances.allows(&found.fillers) {
            match self.find(count)? {
                Some(without) => found = without,
                None => self.instances.apart.truncate(given),
            }
        }
        // Shrinking makes no more of them one.
        self.instances.apart.extend(pairs.iter().filter(|[a, b]| found.fillers[*a] != found.fillers[*b]));
        let small = self.shrunk(found);
        let names = |pair: &[usize; 2]| pair.map(|at| self.instances.places[at].0.clone());
        let aliases =
            pairs.iter().filter(|[a, b]| small.fillers[*a] == small.fillers[*b]).map(names).collect();
        Ok(Example { aliases, ..self.example(&small) })
    }

    fn shrunk(&mut self, mut best: Instance) -> Instance {
        let mut runs = 0..MOST_SHRINKING;
        self.runner.forget_doubts();
        loop {
            let mut candidates = self.instances.variants(&best);
            for variant in candidates.clone().into_iter().chain([best.clone()]) {
                let others = (0..OTHER_STATES)
                    .map(|_| self.instances.random_values(&mut self.random))
                    .chain([self.instances.zeros()]);
                candidates.extend(
                    others
                        .collect::<Vec<_>>()
                        .into_iter()
                        .map(|values| Instance { values, ..variant.clone() }),
                );
            }
            for (at, value) in
                (0..best.values.len()).flat_map(|at| [0, 1, -1, 2].map(|value| (at, Int::from(value))))
            {
                candidates.push(best.clone());
                candidates.last_mut().into_iter().for_each(|last| last.values[at] = value.clone());
            }
            let bar = self.instances.measure(&best);
            candidates.retain(|it| self.instances.measure(it) < bar);
            candidates.sort_by_cached_key(|it| self.instances.measure(it));
            match candidates.into_iter().zip(&mut runs).find(|(it, _)| self.trial(it) == Trial::Differ) {
                Some((smaller, _)) => best = smaller,
                None => return best,
            }
        }
    }

    fn example(&mut self, instance: &Instance) -> Example {
        let ((programs, state), printer) =
            (self.instances.programs(instance), Printer::whole(self.runner.engine.rules));
        self.runner.forget_doubts();
        let sides = self.runner.compare(&programs, &state).1;
        Example {
            fillers: self
                .instances
                .places
                .iter()
                .zip(&instance.fillers)
                .map(|((name, _), term)| (name.clone(), printer.term(term)))
                .collect(),
            state: l_while::state_of(&state),
            programs: programs.each_ref().map(|program| printer.term(program)),
            endings: sides.map(|side| self.runner.ending(side)),
            aliases: Vec::new(),
        }
    }
}
