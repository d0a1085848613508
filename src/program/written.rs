//! Checking written work: which language and which rules it is in.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::rc::Rc;

use super::explain::check_trace_of_ref;
use super::{Language, Options};
use crate::explain::check::{self, Checked, Finding};
use crate::explain::written::Marker;
use crate::explain::written::trace::{self, Trace};
use crate::explain::written::tree::{self, Tree};
use crate::lwhile::state::Start;
use crate::lwhile::{eval, parse};
use crate::rules::print::Printer;
use crate::rules::{Arrow, BUILT_IN, Goal, RuleSet, l_while};
use crate::source::{Error, Result, Source};

/// A run of so many rounds is taken to be endless.
const AMPLE: u64 = 20_000_000;

impl Options {
    pub(crate) fn marker(&self) -> Marker {
        Marker {
            first_state: l_while::state(&self.start.state),
            unset_is_zero: self.start.unset_is_zero,
            limits: self.limits.clone(),
        }
    }
}

fn small_step_sets() -> impl Iterator<Item = Rc<RuleSet>> {
    BUILT_IN.iter().filter_map(|set| RuleSet::built_in(set.0)).filter(|set| set.arrow == Arrow::Small)
}

/// The places are in the source that is returned. `language` and `rules` are as they were asked for.
pub(crate) fn check_trace(
    source: &Source,
    (language, rules): (Option<Language>, Option<&RuleSet>),
    options: &Options,
    is_strict: bool,
) -> Result<(Source, Checked)> {
    Language::Ref.measure(source.text())?;
    let source = Source::new(source.name(), &check::plain_trace(source.text()));
    let is_while = match language {
        Some(Language::Ref) if rules.is_none() => false,
        Some(other) if other != Language::While => {
            return Err(Error::usage(format!(
                "{} a trace of {}",
                if rules.is_some() {
                    "`--rules` cannot check"
                } else {
                    "`--check` reads L_Ref and L_While, and not"
                },
                other.title()
            )));
        }
        _ => language.is_some() || rules.is_some() || is_of_while(source.text()),
    };
    let checked = if is_while {
        check_trace_of_while(&source, rules, options, is_strict)
    } else {
        check_trace_of_ref(&source, options, is_strict)
    };
    checked.map(|checked| (source.clone(), checked)).map_err(|error| error.within(&source))
}

/// Whether a trace starts from an L_While program that is no closed term of L_Ref. The text is `plain_trace`'s.
pub(crate) fn is_of_while(text: &str) -> bool {
    let is_closed = |term| {
        crate::lref::types::type_of(&term)
            .err()
            .is_none_or(|it| !matches!(it.cause(), crate::source::Cause::Undefined(_)))
    };
    let has_a_word = |words: &[&str]| {
        text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| words.contains(&word))
    };
    // One that neither language can read gets the error of the one whose words it has.
    let is_read = || small_step_sets().next().is_some_and(|rules| Trace::start_of(text, &rules).is_ok());
    let is_like_while = has_a_word(&["while", "skip", "σ", "σ0"])
        || text.contains(":=") && !text.contains(['\\', 'λ']) && !has_a_word(&["array"]);
    !check::first_term(text).is_some_and(is_closed)
        && (is_read() || is_like_while && !has_a_word(&["let", "ref"]))
}

fn check_trace_of_while(
    source: &Source,
    rules: Option<&RuleSet>,
    options: &Options,
    is_strict: bool,
) -> Result<Checked> {
    if let Some(rules) = rules.filter(|rules| rules.arrow == Arrow::Big) {
        return Err(Error::usage(format!("a trace needs small steps, and `{}` has big ones", rules.name()))
            .help("`derive --check` checks a tree"));
    }
    let (sets, marker) = (small_step_sets().collect::<Vec<_>>(), options.marker());
    let trace = Trace::read(source.text(), rules.unwrap_or(&sets[0]))?;
    let endless = OnceCell::new();
    let by = |rules: &RuleSet, is_strict| {
        trace::check(&trace, rules, &marker, is_strict, &|start| {
            rules.is_built_in() && *endless.get_or_init(|| outlasts_ample_fuel(start, rules, options))
        })
    };
    let is_right =
        |checked: &Result<Checked>| matches!(checked, Ok(Checked { finding: Finding::Right(_), .. }));
    // A trace is said to be by the set whose single steps it takes, if there is one.
    let right_by_any = |is_strict| sets.iter().map(|set| by(set, is_strict)).find(is_right);
    if let Some(rules) = rules {
        let checked = by(rules, is_strict)?;
        let asks = !matches!(checked.finding, Finding::Right(_)) && rules.constructs.is_empty();
        let other = asks.then(|| right_by_any(true).or_else(|| right_by_any(is_strict))).flatten();
        return Ok(Checked { right_by: other.and_then(|it| it.ok()?.rules), ..checked });
    }
    if let Some(right) = right_by_any(true) {
        return right;
    }
    let verdicts = sets.iter().map(|set| (by(set, is_strict), by(set, true).map_or(0, |it| it.place.start)));
    // A set that cannot tell may yet find it right. Otherwise the one that was meant gets furthest, in the fewest steps.
    let rank = |(verdict, strictly): &(Result<Checked>, u32)| match verdict {
        Ok(Checked { finding: Finding::Wrong(_), place, steps, .. }) => {
            (0, place.start, *strictly, Reverse(*steps))
        }
        Err(_) => (1, 0, 0, Reverse(0)),
        Ok(Checked { finding: Finding::Unfinished(_), steps, .. }) => (2, 0, *strictly, Reverse(*steps)),
        Ok(Checked { steps, .. }) => (3, 0, *strictly, Reverse(*steps)),
    };
    verdicts
        .rev()
        .max_by_key(rank)
        .map_or_else(|| Err(Error::usage("there are no rules")), |(verdict, _)| verdict)
}

fn outlasts_ample_fuel(start: &Goal, rules: &RuleSet, options: &Options) -> bool {
    let limits = options.limits.with_fuel(None).bounded_by_default(AMPLE);
    let first = Start { state: l_while::state_of(&start.state), ..options.start.clone() };
    parse::parse(&Printer::whole(rules).term(&start.term)).is_ok_and(|program| {
        eval::run(&program, &first, &limits, &mut ()).error.is_some_and(|error| error.kind().is_cut_short())
    })
}

#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct CheckedTree {
    pub source: Source,
    pub tree: Tree,
    pub rules: Rc<RuleSet>,
    pub checked: tree::Checked,
}

/// With no rules, it is by `big-step`, or if it is the tree of a small step, by the built-in set that it fits best.
pub(crate) fn check_tree(
    source: &Source,
    rules: Option<Rc<RuleSet>>,
    options: &Options,
) -> Result<CheckedTree> {
    Language::Ref.measure(source.text())?;
    let source = Source::new(source.name(), &check::plain(source.text()));
    let mut sets: Vec<Rc<RuleSet>> = rules.clone().or(RuleSet::built_in(BUILT_IN[0].0)).into_iter().collect();
    let tree = Tree::read(source.text(), &sets[0]).map_err(|error| error.within(&source))?;
    if rules.is_none() && tree.is_of_a_small_step() {
        sets = small_step_sets().collect();
    }
    let by = |set: Rc<RuleSet>| Ok((tree.check(&set, &options.marker(), &source)?, set));
    let verdicts: Vec<_> =
        sets.into_iter().map(by).collect::<Result<_>>().map_err(|error| error.within(&source))?;
    let best = verdicts.into_iter().min_by_key(|(checked, _)| (checked.faults().0, checked.faults().1.len()));
    let (checked, rules) = best.ok_or_else(|| Error::usage("there are no rules"))?;
    Ok(CheckedTree { source, tree, rules, checked })
}
