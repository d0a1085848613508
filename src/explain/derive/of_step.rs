//! Why one small step holds: a congruence rule for each level of its context, and the rule that fires.

use super::of_ref::{form, phrase};
use super::{Builder, Derivation, Extent, PartRole, READABLE, configuration};
use crate::explain::Excerpt;
use crate::explain::names::Namer;
use crate::lref::Settings;
use crate::lref::ast::Expr;
use crate::lref::stepper::{Phase, Stepper};
use crate::source::render::counted;
use crate::source::{Error, Result};

/// Those that lead to the focus, outermost first.
pub(crate) fn congruence_rules(stepper: &Stepper) -> impl DoubleEndedIterator<Item = String> {
    stepper.context().map(|(term, position, _)| format!("{}-{}", form(term), position + 1))
}

/// `number` counts from 1.
pub(crate) fn small_step(
    term: &Expr,
    settings: &Settings,
    number: u64,
    extent: Extent,
) -> Result<Derivation> {
    let (mut namer, detail) = (Namer::default(), extent.detail);
    let mut stepper = Stepper::new(term, settings).keeping_garbage().keeping_names(detail.names_functions());
    let mut taken = 0;
    while taken + 1 < number && stepper.step()?.is_some() {
        taken += 1;
    }
    stepper.find_redex();
    if stepper.phase() == Phase::Done {
        let message = format!("there is no step {number}: the run takes {}", counted(taken, "step"));
        return Err(Error::usage(message).help("`trace` prints them all"));
    }
    let mut describe = |stepper: &mut Stepper, level: usize, sign: &str| {
        let term = Excerpt::of(stepper.show_inside(level, detail.nodes), detail, &mut namer);
        let subject = match &term {
            Excerpt::Term { shown, .. } if !shown.is_inner_part => {
                phrase(PartRole::Term, &shown.term, detail)
            }
            _ => PartRole::Term.of(term.text()),
        };
        configuration(&detail.store(stepper.slots(), None, |_| false, &mut namer), subject, sign)
    };
    let mut rules: Vec<String> = congruence_rules(&stepper).collect();
    rules.push(form(&stepper.focused(1)));
    let (levels, mut tree) =
        (rules.len(), Builder::new(Extent { depth: extent.depth.or(Some(READABLE)), ..extent }));
    for (level, rule) in rules.into_iter().enumerate() {
        tree.open(|| (rule, describe(&mut stepper, level, " ↣ ")));
    }
    let step = stepper.advance();
    if let Ok(Some(step)) = step {
        tree.name_rule(step.rule);
        for level in (0..levels).rev() {
            tree.close(|| describe(&mut stepper, level, ""));
        }
    }
    Ok(Derivation { definitions: namer.definitions, ..tree.finish(step.err()) })
}
